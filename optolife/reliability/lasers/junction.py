"""A laser's junction temperature above its substrate. Amperes, watts and kelvin."""

from dataclasses import dataclass, replace

from optolife.errors import InputError, RunawayError
from optolife.reliability.lasers.emitters import Emitter, Polynomial

#: A search for a stable point that passes this has run away.
RUNAWAY_K = 1200.0
_ROOM_K = 298.15


@dataclass(frozen=True)
class ThermalResistance:
    """From a laser's junction to its substrate at Ts: Rth = value · (Ts / reference)^exponent · (c0 + c1·I + …).

    Attributes:
        value: In K/W.
        reference_temperature: In K.
        temperature_exponent: The power of Ts / reference.
        current_factor: c0, c1, …, for I in mA, as vendors fit it.

    Examples:
        >>> round(ThermalResistance(1950, 293.15, 1.067, (0.9636, 0.01754)).at(6e-3, 253.15), 1)
        1782.2
    """

    value: float
    reference_temperature: float = _ROOM_K
    temperature_exponent: float = 0.0
    current_factor: tuple[float, ...] = (1.0,)

    def at(self, current: float, substrate: float) -> float:
        """In K/W, at a current in A and a substrate temperature in K."""
        by_current = sum(c * (current * 1e3) ** power for power, c in enumerate(self.current_factor))
        return self.value * (substrate / self.reference_temperature) ** self.temperature_exponent * by_current


@dataclass(frozen=True)
class ProportionalRise:
    """The shortcut for a junction's rise: in proportion to current, and the same at every temperature.

    Attributes:
        rise: In K.
        current: The current at which that rise holds, in A.
    """

    rise: float
    current: float


@dataclass(frozen=True)
class OperatingPoint:
    """A laser at one temperature. The last three are None where its model does not give them.

    Attributes:
        substrate: In K.
        junction: In K.
        current: In A.
        heat: In W.
        light: In W.
        thermal_resistance: In K/W.
    """

    substrate: float
    junction: float
    current: float
    heat: float | None = None
    light: float | None = None
    thermal_resistance: float | None = None


@dataclass(frozen=True)
class Laser:
    """A laser's drive and heat, from which its junction temperature follows. Give `current` or `optical_power`.

    Attributes:
        current: In A, if that is held.
        optical_power: In W, if that is held. It needs an emitter that models light.
        emitter: The source of its heat: a `Polynomial`, a `MeasuredLiv` or a `Diode`.
        thermal_resistance: From junction to substrate. It needs an emitter, and takes precedence over `self_heating`.
        self_heating: The shortcut for the junction's rise.
    """

    current: float | None = None
    optical_power: float | None = None
    emitter: Emitter | None = None
    thermal_resistance: ThermalResistance | None = None
    self_heating: ProportionalRise | None = None

    def __post_init__(self) -> None:
        if (self.current is None) == (self.optical_power is None):
            raise InputError("give either current or optical_power.")
        if self.optical_power and (self.emitter is None or isinstance(self.emitter, Polynomial)):
            raise InputError("optical_power needs a model of the light. Add liv or diode.")
        if self.thermal_resistance and not self.emitter:
            raise InputError("thermal_resistance needs the heat that crosses it. Add dissipation, liv or diode.")

    @property
    def drive(self) -> float:
        """Whichever is held: the current or the optical power."""
        return self.current or self.optical_power or 0.0

    def driven(self, drive: float) -> "Laser":
        return replace(self, current=drive) if self.current else replace(self, optical_power=drive)

    def operate(self, substrate: float) -> OperatingPoint:
        """The laser on a substrate at this temperature in K: its coolest self-consistent point, which is the stable
        one.

        Raises:
            ConvergenceError: No point is stable, so the laser runs away thermally.
        """
        junction = substrate
        for _ in range(300):
            point = self._response(substrate, junction)
            excess = point.junction - junction
            if abs(excess) < 1e-9:
                return point
            gain = (self._response(substrate, junction + 1e-4).junction - point.junction) / 1e-4
            junction += excess / (1 - gain) if gain < 1 else max(excess, 1.0)
            if junction > RUNAWAY_K:
                break
        raise RunawayError("no junction temperature is stable")

    def substrate_under(self, junction: float, current: float) -> float:
        """The substrate temperature at which this current in A puts the junction at this temperature, both in K."""
        driven, substrate = replace(self, current=current, optical_power=None), junction
        for _ in range(50):
            excess = driven._response(substrate, junction).junction - junction
            if abs(excess) < 1e-9:
                break
            slope = (driven._response(substrate + 1e-4, junction).junction - junction - excess) / 1e-4
            substrate -= excess / slope
        return substrate

    def shortcut(self) -> "Laser | None":
        """The same laser with a proportional rise: its `self_heating`, or else its own rise at room temperature."""
        if not self.thermal_resistance:
            return None
        rise = self.self_heating
        if not rise:
            cool = self.operate(self.thermal_resistance.reference_temperature)
            rise = ProportionalRise(cool.junction - cool.substrate, cool.current)
        return replace(self, thermal_resistance=None, self_heating=rise)

    def _response(self, substrate: float, junction: float) -> OperatingPoint:
        """The point that would follow if the junction were at this temperature."""
        emitter, current, light = self.emitter, self.drive, None
        if emitter and not isinstance(emitter, Polynomial):
            if self.optical_power:
                current = emitter.current_for(self.optical_power, substrate, junction)
            light = emitter.light(current, substrate, junction)
        heat = emitter.heat(current, substrate, junction) if emitter else None
        resistance = self.thermal_resistance.at(current, substrate) if self.thermal_resistance else None
        for name, value in (("current", current), ("dissipation", heat), ("thermal resistance", resistance)):
            if value is not None and value < 0:
                raise InputError(
                    f"its {name} comes out negative at {current * 1e3:.4g} mA and a {substrate:.1f} K substrate, "
                    "which is outside what its model can describe. Check the model's values and units."
                )
        if resistance is not None and heat is not None:
            rise = resistance * heat
        else:
            rise = self.self_heating.rise * current / self.self_heating.current if self.self_heating else 0.0
        return OperatingPoint(substrate, substrate + rise, current, heat, light, resistance)
