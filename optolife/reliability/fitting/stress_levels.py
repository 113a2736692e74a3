"""Each test condition on its own, with no model of acceleration: for plots, and to check that model."""

from dataclasses import dataclass

import numpy as np
import scipy

from optolife.arrays import Floats, Ints
from optolife.reliability.fitting.life_fit import SAME_STRESS, SAME_TEMPERATURE, LifeData, LifeFit
from optolife.reliability.fitting.likelihood import Family, NoOptimumError, maximise

MOST_LEVELS, _MOST_STEPS = 40, 300


@dataclass(frozen=True, eq=False)
class LevelLives:
    """ln(scale) of each level that has failures, with one sigma for all."""

    levels: Ints
    logs: Floats
    variances: Floats
    log_likelihood: float


def level_numbers(data: LifeData) -> Ints:
    """Numbers each row's condition from 0, by rising temperature and then stress."""
    keys: list[Ints] = [np.zeros(len(data.count), dtype=np.intp)]
    keys += [] if data.temperature is None else [clusters(data.temperature, SAME_TEMPERATURE)]
    keys += [] if data.stress is None else [clusters(np.log(data.stress), SAME_STRESS)]
    return np.unique(np.column_stack(keys), axis=0, return_inverse=True)[1].ravel()


def clusters(values: Floats, width: float) -> Ints:
    starts: list[float] = []
    for value in np.unique(values).tolist():
        if not starts or value - starts[-1] > width:
            starts.append(value)
    return np.searchsorted(starts, values, side="right") - 1


def lives_by_level(data: LifeData, level: Ints, family: Family, sigma: float | None = None) -> LevelLives | None:
    """None if the levels are too many, or too thinly filled, to be fitted one by one."""
    failing = np.unique(level[data.failed])
    rows = np.isin(level, failing) & (data.count > 0)
    if not 0 < len(failing) <= MOST_LEVELS:
        return None
    design = np.eye(len(failing))
    design[:, 0] = 1
    with np.errstate(divide="ignore"):
        lower = np.log(data.lower[rows])
        upper = np.log(data.upper[rows])
        count = data.count[rows]
    try:
        best = maximise(family, design[np.searchsorted(failing, level[rows])], lower, upper, count, sigma)
    except NoOptimumError:
        return None
    of_hours = best.log_likelihood - float(count[lower == upper] @ upper[lower == upper])
    return LevelLives(failing, design @ best.beta, np.diag(design @ best.covariance[:-1, :-1] @ design.T), of_hours)


def lack_of_fit_p_value(data: LifeData, fit: LifeFit) -> float | None:
    """The likelihood-ratio test of the acceleration model against a life of its own at each level."""
    variances = np.diag(fit.uncertainty.covariance)
    by_level = lives_by_level(data, level_numbers(data), fit.family, None if variances[3] else fit.uncertainty.sigma)
    if not by_level:
        return None
    levels = len(by_level.levels)
    extra = levels - int(np.count_nonzero(variances[:3]))
    if extra < 1:
        return None
    return ratio_p_value(by_level.log_likelihood - fit.log_likelihood, levels, extra, fit.uncertainty.failures)


def ratio_p_value(gain: float, levels: int, extra: int, failures: float) -> float:
    """The chance of such a gain in log-likelihood from `extra` needless terms, which make one for each level."""
    # Bartlett's factor keeps small samples from crying wolf.
    factor = max(failures - levels + extra / 2 - 1, 0) / failures
    return float(scipy.special.chdtrc(extra, max(2 * factor * gain, 0)))


def turnbull_points(lower: Floats, upper: Floats, count: Floats) -> tuple[Floats, Floats]:
    """Times, and the share failed by each, from Turnbull's estimator; halfway up its step if failures are timed."""
    ends = np.unique(np.concatenate([lower[lower > 0], upper[np.isfinite(upper)]]))
    ends = np.append(ends if len(ends) <= _MOST_STEPS else np.geomspace(ends[0], ends[-1], _MOST_STEPS), np.inf)
    last = np.searchsorted(ends, upper * (1 - 1e-12))
    first = np.minimum(np.searchsorted(ends, lower * (1 + 1e-12)), last)
    spans, which = np.unique(np.column_stack([first, last]), axis=0, return_inverse=True)
    weight, steps = np.bincount(which.ravel(), count), np.arange(len(ends))
    allowed = (spans[:, :1] <= steps) & (steps <= spans[:, 1:])
    mass = np.full(len(ends), 1 / len(ends))
    for _ in range(1000):
        mass *= allowed.T @ (weight / (allowed @ mass)) / weight.sum()
    failed = np.cumsum(mass) - mass / 2 * np.isin(steps, last[lower == upper])
    shown = np.isin(steps, last[np.isfinite(upper)]) & (failed > 1e-6) & (failed < 1 - 1e-6)
    return ends[shown], failed[shown]
