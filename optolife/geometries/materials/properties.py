"""Materials, and how their conductivity follows temperature."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from optolife.arrays import Floats

DEFAULT_EMISSIVITY = 0.8


@dataclass(frozen=True)
class PowerLaw:
    """A conductivity that varies as k(T) = k · (T / reference)^exponent.

    Attributes:
        exponent: The power of the temperature.
        reference: The temperature at which the material's own conductivity holds, in K.
        valid: The range over which the law holds, in K. Outside it there is a warning.
    """

    exponent: float
    reference: float = 300.0
    valid: tuple[float, float] = (0.0, float("inf"))

    def factor(self, temperature: Floats) -> Floats:
        return (temperature / self.reference) ** self.exponent

    def potential(self, temperature: Floats) -> Floats:
        """Kirchhoff's transform: the integral of `factor` over temperature, from any origin."""
        log_ratio, power = np.log(temperature / self.reference), self.exponent + 1
        if abs(power) > 0.1:
            return (np.exp(power * log_ratio) - 1) * (self.reference / power)
        return self.reference * (np.expm1(power * log_ratio) / power if power else log_ratio)


@dataclass(frozen=True)
class ConductivityTable:
    """A conductivity that varies as k(T) = k · factor, linear between the rows and constant beyond them.

    Attributes:
        temperatures: In K, rising.
        factors: The factor at each temperature.
    """

    temperatures: tuple[float, ...]
    factors: tuple[float, ...]

    @property
    def valid(self) -> tuple[float, float]:
        return (self.temperatures[0], self.temperatures[-1])

    def factor(self, temperature: Floats) -> Floats:
        return np.interp(temperature, self.temperatures, self.factors)

    def potential(self, temperature: Floats) -> Floats:
        """Kirchhoff's transform: the integral of `factor` over temperature, from any origin."""
        knots, factors = np.array(self.temperatures), np.array(self.factors)
        at_knots = np.concatenate([[0], np.cumsum(np.diff(knots) * (factors[1:] + factors[:-1]) / 2)])
        inside = np.clip(temperature, *self.valid)
        below = np.searchsorted(knots, inside, side="right") - 1
        here = self.factor(inside)
        return at_knots[below] + (inside - knots[below]) * (factors[below] + here) / 2 + (temperature - inside) * here


Law = PowerLaw | ConductivityTable
MaterialKind = Literal["metal", "pad", "laminate", "other"]


@dataclass(frozen=True)
class Material:
    """The thermal properties of a material.

    Attributes:
        name: What results call it.
        conductivity: Along x, y and z, in W/(m·K).
        emissivity: That of its surfaces which face a transparent material.
        transparent: Whether radiation crosses it.
        law: A `PowerLaw` or a `ConductivityTable`, which scales all three conductivities with temperature.
        source: Where the values came from.
        heat_capacity: Density times specific heat, in J/(m³·K). Only a transient needs it.
        kind: What a case assumes of it. Bodies of `"metal"` meet through dry joints, a body of `"pad"` has contact
            resistance, and a sheet of `"laminate"` has its z across it. Of `"other"`, nothing is assumed.
    """

    name: str
    conductivity: tuple[float, float, float]
    emissivity: float | None = None
    transparent: bool = False
    law: Law | None = None
    source: str = ""
    heat_capacity: float | None = None
    kind: MaterialKind | None = None


#: Stands in for the material of a cut, which has none.
NOTHING = Material("nothing", (1.0, 1.0, 1.0), transparent=True)
