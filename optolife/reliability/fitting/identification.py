"""Whether degradation readings identify a life, so that a fit's estimates and bounds can be trusted."""

import numpy as np
import scipy

from optolife.arrays import Bools, Floats
from optolife.errors import ConvergenceError
from optolife.reliability.fitting.drift import EXPONENT_RANGE
from optolife.reliability.fitting.mixed_model import EXPONENT, SIGMA, Maximum, MixedModel
from optolife.reliability.fitting.readout_errors import covariance_from_readouts

MORE_DATA = "Test for longer, under more stress or with more units"
#: Relative errors up to which the bounds hold in benchmarks/accuracy/degradation_coverage.py.
_MOST_DRIFT_ERROR, _MOST_EXPONENT_ERROR, _MOST_SIGMA_ERROR = 0.7, 0.3, 1.0
#: The chance of taking noise alone for drift.
_FALSE_ALARM = 1e-3
#: A search that ends with no maximum and a sigma below this was on its way to zero.
_VANISHING_SIGMA = 0.05
#: A gain with this squared ratio to its error is as good as exact, and sums of larger ones would lose their digits.
_EXACT = 1e6


def not_identified(why: str) -> ConvergenceError:
    return ConvergenceError(f"life is not identified: {why}")


def identified_covariance(mixed: MixedModel, best: Maximum, free: Bools) -> Floats:
    """That of the maximum's values, or else a refusal that says what the readings lack."""
    terms, fits_sigma = mixed.x.shape[1], free[SIGMA]
    known = "sigma=0.5" if mixed.family == "lognormal" else "shape=2"
    no_scatter = not_identified(
        f"the readings do not show how much the units' lives differ. {MORE_DATA}, or give that, as in --fix {known}."
    )
    with np.errstate(all="ignore"):
        if not _no_drift_p_value(mixed, best.values) < _FALSE_ALARM:
            raise not_identified(f"the drift is lost in the readings' noise. {MORE_DATA}.")
        if not _drift_error(mixed, best.values) < _MOST_DRIFT_ERROR:
            raise not_identified(
                "the drift stands out from the noise at too few conditions to show how stress speeds it. "
                f"{MORE_DATA}, or give that, as in --fix Ea=0.4."
            )
    if fits_sigma and len(mixed.x) <= terms:
        raise no_scatter
    with np.errstate(all="ignore"):
        of_readouts = covariance_from_readouts(mixed, best, free)
    covariance = of_readouts if best.covariance is None else best.covariance + of_readouts
    errors, exponent = np.sqrt(np.diag(covariance)), mixed.exponents[0] * np.exp(best.values[EXPONENT])
    if not _log_gain_error(mixed, best.values, of_readouts) < _MOST_DRIFT_ERROR:
        raise not_identified("whole readouts stray from the paths by as much as the units drift. Check the tester.")
    if not EXPONENT_RANGE[0] < exponent < EXPONENT_RANGE[1] or errors[EXPONENT] > _MOST_EXPONENT_ERROR:
        raise not_identified(
            f"the readings do not show how the drift grows with time. {MORE_DATA}, or give that, as in --path linear."
        )
    has_vanished = fits_sigma and best.covariance is None and np.exp(best.values[SIGMA]) < _VANISHING_SIGMA
    if has_vanished or errors[SIGMA] > _MOST_SIGMA_ERROR:
        raise no_scatter
    if best.covariance is None:
        raise not_identified(f"the likelihood has no clear maximum. {MORE_DATA}, or try another --path.")
    return covariance


def _log_gain_error(mixed: MixedModel, values: Floats, covariance: Floats) -> float:
    """The error that this covariance leaves in m · ln(T / L), the logarithm of a typical unit's gain."""
    exponent = np.median(mixed.shared(values).exponent)
    slopes = np.zeros(len(values))
    slopes[0] = -exponent
    slopes[EXPONENT] = exponent * np.mean(np.log(mixed.drift.last) - mixed.locations(values)[mixed.has_path])
    return float(np.sqrt(abs(slopes @ covariance @ slopes)))


def _no_drift_p_value(mixed: MixedModel, values: Floats) -> float:
    """The likelihood-ratio test against gains of zero. Besides β, the fit had sigma and an exponent to choose."""
    gains, scores = mixed.scores(values)
    ratio = (2 * scores.log_integral + gains.best**2 / gains.variance).sum()
    return float(scipy.special.chdtrc(mixed.x.shape[1] + 2, max(ratio, 0)))


def _drift_error(mixed: MixedModel, values: Floats) -> float:
    """The relative error that noise leaves in the drift, at the conditions on which the model rests.

    It is √Σ h q over the units, where q is the variance of a unit's fitted ln(gain) and h its leverage. With as many
    conditions as terms, that is the root of the sum of each condition's squared relative error. A condition that is
    too mild to drift adds little, provided that the others fix the model without it.
    """
    gains, scores = mixed.scores(values)
    weights = np.zeros(len(mixed.x))
    weights[mixed.has_path] = np.minimum(scores.mean(scores.gains) ** 2 / gains.variance, _EXACT)
    weights[~mixed.has_path] = np.where(np.isfinite(mixed.upper), _EXACT, 0)
    information = (mixed.x.T * weights) @ mixed.x
    if not np.isfinite(information).all() or np.linalg.matrix_rank(information) < len(information):
        return np.inf
    variances = (mixed.x @ np.linalg.inv(information) * mixed.x).sum(axis=1)
    return float(np.sqrt(weights @ variances**2))
