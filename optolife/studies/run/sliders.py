"""What the report's sliders are drawn from."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

if TYPE_CHECKING:
    from optolife.studies.sweep.reduced_model import Surface


@dataclass(frozen=True)
class Slider:
    """Its value is in K, in W, or a factor on the case's own film coefficients or air speeds."""

    name: str
    kind: Literal["ambient", "power", "h", "speed"]
    low: float
    usual: float
    high: float
    solids: tuple[str, ...] = ()

    @property
    def exponent(self) -> float:
        """A rise is nearly straight against this power of the value."""
        return {"h": -1.0, "speed": -0.5}.get(self.kind, 1.0)

    def input_of(self, value: float) -> float:
        low, at, high = (own**self.exponent for own in (self.low, value, self.high))
        return float(2 * (at - low) / (high - low) - 1)

    def value_of(self, given: float) -> float:
        ends = (self.low**self.exponent, self.high**self.exponent)
        return float(np.interp(given, (-1, 1), ends) ** (1 / self.exponent))


@dataclass(frozen=True, eq=False)
class WhatIf:
    """The `surface` gives the hottest point of each of the `shown` solids and junctions, and then each part's."""

    #: The one whose result the sliders start from.
    environment: str
    sliders: tuple[Slider, ...]
    shown: tuple[str, ...]
    surface: "Surface"
    solves: int
    #: The worst of its checks against full solves, in K.
    error: float
    #: Those of any full solve within the sliders' ranges.
    cautions: tuple[str, ...]
