"""What a unit's readings and the population's scatter together say of its life.

If z is the standard score of its log-life, its gain is b = exp(A − B z). The likelihood of its readings is the integral
over z of exp(−(b − best)² / (2 variance)) times the density of z (Lu and Meeker, 1993).
"""

from typing import NamedTuple

import numpy as np

from optolife.arrays import Floats
from optolife.reliability.fitting.drift import Gains
from optolife.reliability.fitting.likelihood import Family, log_density

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(5)
_POPULATION_EDGES = np.array([-20, -11, -6, -3.5, -1.7, 0, 1.5, 3, 6])
_PEAK_EDGES = np.array([-7, -4, -2, 0, 2, 4, 7])
_READING_EDGES = np.array([-3, 0, 2.5, 6])
_STEPS_TO_PEAK = 6


class Scores(NamedTuple):
    """A row for each unit: values of z, the gains that they mean, and their chances given the readings."""

    z: Floats
    gains: Floats
    chances: Floats
    log_integral: Floats

    def mean(self, values: Floats) -> Floats:
        return np.asarray(np.einsum("ij,ij->i", self.chances, values))


def unit_scores(family: Family, gains: Gains, log_gain: Floats, steepness: Floats) -> Scores:
    """`log_gain` is A, and `steepness` is B.

    The integrand is a spike if the readings are quiet, the population's density if they are noisy, and may have two
    humps between. Gauss's rule is therefore applied on panels whose edges follow each factor, and their product's peak.
    """
    best, error, log_gain, steepness = (
        each[:, np.newaxis] for each in (gains.best, np.sqrt(gains.variance), log_gain, steepness)
    )
    peak, width = _peak(family, best, error, log_gain, steepness)
    likely_gains = np.maximum(best.clip(0) + error * _READING_EDGES, error / 5)
    of_readings = ((log_gain - np.log(likely_gains)) / steepness).clip(*_POPULATION_EDGES[[0, -1]])
    of_population = np.tile(_POPULATION_EDGES, (len(best), 1))
    edges = np.sort(np.hstack([peak + width * _PEAK_EDGES, of_readings, of_population]))[..., np.newaxis]
    halves = np.diff(edges, axis=1) / 2
    z = (edges[:, :-1] + halves * (1 + _NODES)).reshape(len(best), -1)
    tried = np.exp(np.minimum(log_gain - steepness * z, 100))
    logs = log_density(family, z)[0] - ((tried - best) / error) ** 2 / 2
    top = logs.max(axis=1, keepdims=True)
    parts = np.exp(logs - top) * (halves * _WEIGHTS).reshape(z.shape)
    integral = parts.sum(axis=1, keepdims=True)
    return Scores(z, tried, parts / integral, (top + np.log(integral))[:, 0])


def _peak(family: Family, best: Floats, error: Floats, log_gain: Floats, steepness: Floats) -> tuple[Floats, Floats]:
    """The integrand's highest point and its width there, by Newton's method from a mean of the two factors' peaks."""
    clear = np.maximum(best, error)
    precision = (steepness * clear / error) ** 2
    own = (log_gain - np.log(clear)) / steepness
    z = np.where(best > error, own, own.clip(0)) * precision / (1 + precision)
    for _ in range(_STEPS_TO_PEAK):
        gain = np.exp(log_gain - steepness * z)
        _, slope, bend = log_density(family, z)
        excess = gain * (gain - best) / error**2
        curvature = steepness**2 * ((gain / error) ** 2 + excess.clip(0)) + np.maximum(-bend, 0.3)
        z = z + ((slope + steepness * excess) / curvature).clip(-2, 2)
    return z, 1 / np.sqrt(curvature)
