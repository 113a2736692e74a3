"""A current exponent that steps up with current, as Huang et al. (2016) found for EMLs. Currents are in amperes."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from optolife.arrays import Floats
from optolife.errors import InputError

# Neighbouring slopes are one regime unless they differ by both this share and this many standard errors.
_SAME_SHARE, _SAME_ERRORS = 0.25, 2.5


@dataclass(frozen=True)
class Regimes:
    """Life ∝ I^−n, with an exponent n that steps up with the current.

    Attributes:
        exponents: Each holds up to and including the edge of the same index, and the last one beyond.
        edges: The currents between them, in A, rising.

    Examples:
        >>> huang = Regimes((2, 6, 12), (0.125, 0.150))
        >>> round(huang.piecewise(0.060, 0.150), 1), round(huang.single(0.060, 0.150), 1)
        (13.0, 244.1)
    """

    exponents: tuple[float, ...]
    edges: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        if len(self.exponents) != len(self.edges) + 1 or any(a >= b for a, b in pairwise((0, *self.edges))):
            raise InputError("regimes need rising currents, and one more exponent than currents.")

    def exponent(self, current: float) -> float:
        return self.exponents[bisect_left(self.edges, current * (1 - 1e-9))]

    def piecewise(self, use: float, test: float) -> float:
        """The acceleration with each regime's exponent over its own span of current."""
        low, high = sorted((use, test))
        stops = [low, *(edge for edge in self.edges if low < edge < high), high]
        factor = math.prod((end / start) ** self.exponent(end) for start, end in pairwise(stops))
        return factor if test >= use else 1 / factor

    def single(self, use: float, test: float) -> float:
        """The acceleration with the test's own exponent all the way from the use current, as the paper has it."""
        return (test / use) ** self.exponent(test)


def find_regimes(currents: Floats, log_lives: Floats, variances: Floats) -> Regimes:
    """From ln(life) at rising currents and one temperature, by joining neighbouring spans whose slopes agree."""
    x = np.log(currents)

    def slope(first: int, last: int) -> tuple[float, float]:
        centred = x[first : last + 1] - x[first : last + 1].mean()
        weights = centred / (centred @ centred)
        return float(-weights @ log_lives[first : last + 1]), float(weights**2 @ variances[first : last + 1])

    def contrast(index: int) -> float:
        one, a = slope(*stops[index - 1 : index + 1])
        other, b = slope(*stops[index : index + 2])
        # The two slopes share a point, so their errors can add in full.
        allowed = max(_SAME_SHARE * max(abs(one), abs(other)), _SAME_ERRORS * (math.sqrt(a) + math.sqrt(b)), 1e-9)
        return abs(one - other) / allowed

    stops = list(range(len(currents)))
    while len(stops) > 2:
        weakest = min(range(1, len(stops) - 1), key=contrast)
        if not contrast(weakest) < 1:
            break
        del stops[weakest]
    return Regimes(tuple(slope(*span)[0] for span in pairwise(stops)), tuple(currents[stops[1:-1]].tolist()))
