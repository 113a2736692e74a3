"""How well lifetimes are predicted."""

from dataclasses import dataclass

import numpy as np

from optolife.arrays import Floats
from optolife.reliability.lasers.wearout import HOURS_PER_YEAR


@dataclass(frozen=True)
class Scores:
    points: int
    median_error: float
    worst_years: float
    mse_years2: float
    #: None if it overflows.
    score: float | None


def scores(predicted: Floats, true: Floats) -> Scores | None:
    """From hours. The score, of Abdelli et al. (2020), weighs a life that is too long more than one too short.

    >>> round(scores(np.array([30, 7]) * 8766, np.array([20, 20]) * 8766).score, 3)
    3.437
    """
    if not len(true):
        return None
    years = (predicted - true) / HOURS_PER_YEAR
    exponents = np.where(years < 0, -years / 13, years / 10)
    return Scores(
        len(true),
        float(np.median(np.abs(predicted / true - 1))),
        float(np.abs(years).max()),
        float(np.mean(years**2)),
        float(np.expm1(exponents).sum()) if exponents.max() < 600 else None,
    )
