"""What the handbook's families have in common. Their constants are in failures per 10⁶ h, as it prints them."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

COMMERCIAL, VITA = "commercial", "VITA 51.1"
ENVIRONMENTS = ("GB", "GF", "GM")
#: The handbook's own rounding of Boltzmann's constant, in eV/K.
BOLTZMANN = 8.617e-5
#: What VITA 51.1 takes for a stress that is not known.
_VITA_STRESS = 0.5


class Addend(NamedTuple):
    """One term of a model, without πQ: `base` at the `reference` in °C, with an activation energy in eV."""

    base: float
    energy: float = 0.0
    has_environment: bool = True
    reference: float = 25.0


class Model(NamedTuple):
    factors: dict[str, float]
    addends: tuple[Addend, ...]


def product(energy: float, factors: dict[str, float]) -> Model:
    return Model(factors, (Addend(math.prod(factors.values()), energy),))


@dataclass
class Parameters:
    """What is known of a part. It keeps each value that a model asks for, and notes those that had to be assumed."""

    known: Mapping[str, Any]
    is_vita: bool = False
    used: dict[str, Any] = field(default_factory=dict)
    assumed: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def get(self, name: str, usual: Any, is_guess: bool = True) -> Any:
        if is_guess and name not in self.known:
            self.assumed.append(name)
        self.used[name] = self.known.get(name, usual)
        return self.used[name]

    def banded(self, name: str, usual: float, bands: Mapping[float, float]) -> float:
        """The bands' keys are their upper limits."""
        value = self.get(name, usual)
        if value > max(bands):
            self.doubts.append(f"have more {name} than the handbook's last band, which is used")
        return bands[min((limit for limit in bands if value <= limit), default=max(bands))]

    def stress(self, usual: float) -> float:
        return float(self.get("stress", _VITA_STRESS if self.is_vita else usual))


@dataclass(frozen=True)
class Family:
    section: str
    formula: str
    #: The handbook's "ambient" of a capacitor or a relay is the temperature of the part itself, so it is "case".
    refers_to: Literal["junction", "case"]
    #: πE in each of ENVIRONMENTS, and πQ by level.
    environments: tuple[float, float, float]
    qualities: Mapping[str, float]
    model: Callable[[Parameters], Model]
    #: Where its table of temperatures ends, in °C.
    hottest: float = math.inf
