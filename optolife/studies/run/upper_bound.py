"""The upper bound on a sum of failure rates."""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from optolife.reliability.rates.telcordia import PREDICTION_SHAPE, upper_fit


class UncertainRate(NamedTuple):
    """In FIT. Rates of one `origin` err together, and `std` is None where nothing gives it."""

    mean: float
    std: float | None
    origin: Hashable = None


def upper_bound(rates: Sequence[UncertainRate], confidence: float) -> float | None:
    """None if no rate's spread is known. Those that lack one err together, as widely as any prediction does."""
    if all(rate.std is None for rate in rates):
        return None
    exact, uncertain = 0.0, 0.0
    by_origin: dict[Hashable, float] = defaultdict(float)
    for rate in rates:
        if rate.std == 0:
            exact += rate.mean
            continue
        uncertain += rate.mean
        if rate.std is None:
            by_origin[None] += rate.mean / math.sqrt(PREDICTION_SHAPE)
        else:
            by_origin[rate.origin] += rate.std
    return exact + upper_fit(uncertain, math.hypot(*by_origin.values()), confidence)
