"""A thermoelectric cooler. Amperes, volts, watts and kelvin."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Cooler:
    """A thermoelectric cooler, which pumps Qc = S I Tc − I²R/2 − K (Th − Tc), with S, R and K constant.

    Currents are in A and temperatures in K. A negative current heats the cold side.

    Attributes:
        seebeck: S, in V/K.
        resistance: R, in ohms.
        conductance: K, in W/K.
    """

    seebeck: float
    resistance: float
    conductance: float

    @classmethod
    def from_datasheet(cls, max_current: float, max_voltage: float, max_difference: float, hot_side: float) -> "Cooler":
        """From Imax, Vmax and ΔTmax, rated at a `hot_side` temperature.

        >>> round(Cooler.from_datasheet(2.8, 1.9, 72, 298.15).pumped(2.8, 298.15, 298.15), 2)
        3.3
        """
        cold_share = (hot_side - max_difference) / hot_side
        return cls(
            seebeck=max_voltage / hot_side,
            resistance=max_voltage * cold_share / max_current,
            conductance=max_voltage * max_current * cold_share / (2 * max_difference),
        )

    def sources(self, current: float, cold: float, hot: float) -> tuple[float, float]:
        """The Peltier and Joule heat released at the cold and hot plates; conduction between them comes on top."""
        joule = current**2 * self.resistance / 2
        return joule - self.seebeck * current * cold, joule + self.seebeck * current * hot

    def pumped(self, current: float, cold: float, hot: float) -> float:
        """The heat taken from whatever is on the cold side."""
        return -self.sources(current, cold, hot)[0] - self.conductance * (hot - cold)

    def voltage(self, current: float, cold: float, hot: float) -> float:
        """The voltage across it, in V."""
        return current * self.resistance + self.seebeck * (hot - cold)
