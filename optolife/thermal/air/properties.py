"""Dry air as an ideal gas."""

from dataclasses import dataclass

from optolife.geometries.materials.library import MATERIALS

GRAVITY = 9.80665
SPECIFIC_HEAT = 1007.0
_GAS_CONSTANT = 287.05


@dataclass(frozen=True)
class Air:
    """At a `temperature` (K) and a `pressure` (Pa).

    >>> air = Air(300, 101325)
    >>> round(air.density, 3), round(air.prandtl, 2)
    (1.177, 0.7)
    """

    temperature: float
    pressure: float

    @property
    def density(self) -> float:
        return self.pressure / (_GAS_CONSTANT * self.temperature)

    @property
    def viscosity(self) -> float:
        """Kinematic, in m²/s."""
        from fluids.atmosphere import ATMOSPHERE_1976

        return float(ATMOSPHERE_1976.viscosity(self.temperature)) / self.density

    @property
    def conductivity(self) -> float:
        material = MATERIALS["air"]
        assert material.law
        return material.conductivity[0] * float(material.law.factor(self.temperature))  # type: ignore[arg-type]

    @property
    def heat_capacity(self) -> float:
        """In J/(m³·K)."""
        return self.density * SPECIFIC_HEAT

    @property
    def prandtl(self) -> float:
        return self.viscosity * self.heat_capacity / self.conductivity

    def rayleigh(self, difference: float, length: float) -> float:
        return GRAVITY * abs(difference) / self.temperature * length**3 * self.prandtl / self.viscosity**2


def pressure_at(altitude: float) -> float:
    """In Pa, at an altitude in m, in the US Standard Atmosphere of 1976."""
    from fluids.atmosphere import ATMOSPHERE_1976

    return float(ATMOSPHERE_1976(altitude).P)
