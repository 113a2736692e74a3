"""Errors that a whole readout shares, as when the tester or the room differs from one day to the next.

More units do not average them away. Their variance comes from the residuals' means at each readout, by analysis of
variance, and is carried to the parameters through the slope of the likelihood's gradient.
"""

from dataclasses import replace

import numpy as np
import scipy

from optolife.arrays import Bools, Floats
from optolife.reliability.fitting.drift import Drift
from optolife.reliability.fitting.mixed_model import EXPONENT, Maximum, MixedModel

#: This many patterns of error are exact for as many readouts, and an unbiased sample for more.
_PATTERNS = 32
_FEWEST_UNITS, _FALSE_ALARM, _NUDGE = 3, 0.05, 1e-3


def covariance_from_readouts(mixed: MixedModel, best: Maximum, free: Bools) -> Floats:
    """What they add to the covariance of the maximum's values. It is zero unless the residuals show them."""
    drift, none = mixed.drift, np.zeros((len(free), len(free)))
    readout = np.unique(drift.hours, return_inverse=True)[1]
    counts = np.bincount(readout)
    # The starts, the gains and any exponent each take up one readout's worth of the errors.
    freedom = len(counts) - (3 if free[EXPONENT] or mixed.pivots is not None else 2)
    if best.covariance is None or freedom < 1 or counts.mean() < _FEWEST_UNITS:
        return none
    noise, residuals = mixed.shared(best.values).noise, _residuals(mixed, best.values)
    squares = (np.bincount(readout, residuals) ** 2 / counts).sum()
    if scipy.special.chdtrc(freedom, squares / noise**2) > _FALSE_ALARM:
        return none
    # Few readouts say little of this variance, so it is widened as Student's t is.
    widening = (scipy.special.stdtrit(freedom, 0.95) / scipy.special.ndtri(0.95)) ** 2
    variance = widening * (squares / freedom - noise**2) / counts.mean()

    signs = np.random.default_rng(0).choice([-1, 1], len(counts) + 1)
    patterns = scipy.linalg.hadamard(_PATTERNS)[:, np.arange(len(signs)) % _PATTERNS] * signs
    gradient, slopes = mixed.evaluate(best.values, free)[1], []
    for pattern in patterns:
        # With no readings at time 0, the others were measured from that readout, and hold its error too.
        errors = pattern[readout] - (pattern[-1] if drift.hours.min() > 0 else 0)
        nudged = Drift(drift.unit, drift.hours, drift.progress + _NUDGE * noise * errors)
        slopes.append((replace(mixed, drift=nudged).evaluate(best.values, free)[1] - gradient) / (_NUDGE * noise))
    moves = np.array(slopes) @ best.covariance[free]
    return np.asarray(variance * moves.T @ moves / _PATTERNS)


def _residuals(mixed: MixedModel, values: Floats) -> Floats:
    """About each unit's own best gain and start."""
    drift, shared = mixed.drift, mixed.shared(values)
    gains = (1 - shared.mean_start) * drift.gains(shared).best
    left = drift.progress - gains[drift.unit] * drift.shape(shared.exponent)
    return np.asarray(left - (drift.total(left) / drift.counts)[drift.unit])
