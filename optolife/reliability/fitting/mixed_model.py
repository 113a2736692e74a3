"""The likelihood of all the readings of a degradation test at once, and its maximum.

It is a nonlinear mixed-effects model (Meeker, Escobar and Lu, 1998). A unit of life L reads start + (t / L)^m + noise.
Its start is normal, and its ln L is offset + x·β + σ z. Both are integrated out. Units that have no path count by the
chance of their lives' lying between two times.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from optolife.arrays import Bools, Floats
from optolife.reliability.fitting.drift import Drift, Gains, Shared
from optolife.reliability.fitting.likelihood import Family, log_between, log_density
from optolife.reliability.fitting.unit_lives import Scores, unit_scores

#: The places of the parameters that follow β. The first three are logarithms; the exponent's is of a factor on it.
SIGMA, EXPONENT, NOISE, START_SPREAD, MEAN_START = range(-5, 0)
_COMPLEX_STEP, _DIFFERENCE, _ATTEMPTS = 1e-30, 1e-2, 3
#: A maximum is found when Newton's step to it is this many standard errors long.
_CLOSE = 0.02


@dataclass(frozen=True, eq=False)
class Maximum:
    values: Floats
    log_likelihood: float
    #: From the observed information. It is None if no true maximum was found.
    covariance: Floats | None


@dataclass(frozen=True, eq=False)
class MixedModel:
    """`x`, `offset` and `has_path` have a row for each unit. The bounds of ln(life) are of those with no path."""

    family: Family
    drift: Drift
    exponents: Floats
    #: As for `Drift.gains`.
    pivots: Floats | None
    x: Floats
    offset: Floats
    has_path: Bools
    lower: Floats
    upper: Floats

    def shared(self, values: Floats) -> Shared:
        noise = np.sqrt(self.drift.least_noise**2 + np.exp(2 * values[NOISE]))
        return Shared(self.exponents * np.exp(values[EXPONENT]), noise, values[START_SPREAD], values[MEAN_START])

    def locations(self, values: Floats) -> Floats:
        return self.offset + self.x @ values[:SIGMA]

    def scores(self, values: Floats) -> tuple[Gains, Scores]:
        shared = self.shared(values)
        gains, exponents = self.drift.gains(shared, self.pivots), np.asarray(shared.exponent)
        log_gain = exponents * (np.log(self.drift.last) - self.locations(values)[self.has_path])
        return gains, unit_scores(self.family, gains, log_gain, exponents * np.exp(values[SIGMA]))

    def evaluate(self, values: Floats, free: Bools) -> tuple[float, Floats]:
        """The log-likelihood, and its gradient in the free parameters.

        The gradient is the mean, over what each unit's life may be, of the gradient were it known (Fisher's identity).
        """
        sigma, locations = np.exp(values[SIGMA]), self.locations(values)
        gains, scores = self.scores(values)
        slopes = np.where(scores.chances > 0, log_density(self.family, scores.z)[1], 0)
        by_location, gradient = np.zeros(len(locations)), np.zeros(len(values))
        by_location[self.has_path] = -scores.mean(slopes) / sigma
        gradient[SIGMA] = -(1 + scores.mean(slopes * scores.z)).sum()
        ages = locations[self.has_path] - np.log(self.drift.last)
        gradient[EXPONENT] = gradient[SIGMA] + by_location[self.has_path] @ ages

        misses = (scores.gains - gains.best[:, np.newaxis]) / gains.variance[:, np.newaxis]
        by_best, by_variance = scores.mean(misses), scores.mean(misses**2) / 2
        for place in range(EXPONENT, 0):
            if free[place]:
                stepped = values.astype(complex)
                stepped[place] += 1j * _COMPLEX_STEP
                moved = self.drift.gains(self.shared(stepped), self.pivots)
                change = moved.at_best.sum() + by_best @ moved.best + by_variance @ moved.variance
                gradient[place] += change.imag / _COMPLEX_STEP

        low, high = ((end - locations[~self.has_path]) / sigma for end in (self.lower, self.upper))
        chances = log_between(self.family, low, high)
        for end, sign in ((low, 1), (high, -1)):
            z = np.where(np.isfinite(end), end, 0)
            pull = np.where(np.isfinite(end), sign * np.exp(log_density(self.family, z)[0] - chances), 0)
            by_location[~self.has_path] += pull / sigma
            gradient[SIGMA] += pull @ z
        gradient[:SIGMA] = by_location @ self.x
        return float((gains.at_best + scores.log_integral).sum() + chances.sum()), gradient[free]

    def maximise(self, start: Floats, free: Bools) -> Maximum:
        with np.errstate(all="ignore"):
            for _ in range(_ATTEMPTS):
                found = self._climb(start, free)
                if found.covariance is not None:
                    break
                start = found.values
        return found

    def _climb(self, start: Floats, free: Bools) -> Maximum:
        scales = self._rough_errors(start)[free]
        to_values = np.eye(len(start))[:, free] * scales

        def misfit(steps: Floats) -> tuple[float, Floats]:
            value, gradient = self.evaluate(start + to_values @ steps, free)
            return (-value, -gradient * scales) if np.isfinite(value + gradient.sum()) else (np.inf, 0 * scales)

        options = {"gtol": 1e-3, "maxiter": 100}
        found = scipy.optimize.minimize(misfit, 0 * scales, jac=True, method="BFGS", options=options)
        nudges = _DIFFERENCE * np.eye(len(scales))
        curvature = np.array([misfit(found.x + nudge)[1] - misfit(found.x - nudge)[1] for nudge in nudges])
        curvature = (curvature + curvature.T) / (4 * _DIFFERENCE)
        # Readings may have no noise, or be too few to tell it from the starts' spread. Life need not depend on either.
        is_nuisance = np.isin(np.arange(-len(start), 0), (NOISE, START_SPREAD))[free]
        curvature += np.diag(0.01 * is_nuisance)
        covariance = None
        if np.isfinite(found.fun) and np.linalg.eigvalsh(curvature).min() > 1e-9:
            inverse = np.linalg.inv(curvature)
            if found.jac @ inverse @ found.jac < _CLOSE**2:
                covariance = to_values @ inverse @ to_values.T
        return Maximum(start + to_values @ found.x, -float(found.fun), covariance)

    def _rough_errors(self, values: Floats) -> Floats:
        """Roughly each parameter's standard error. They differ by many powers of ten if the readings are quiet."""
        shared, units = self.shared(values), len(self.x)
        gains = self.drift.gains(shared, self.pivots)
        blur = np.median(gains.variance / np.maximum(gains.best**2, gains.variance) / np.square(shared.exponent))
        errors = np.empty(len(values))
        errors[:SIGMA] = np.sqrt((np.exp(2 * values[SIGMA]) + blur) / (self.x**2).sum(axis=0))
        errors[SIGMA] = 1 / np.sqrt(units)
        errors[EXPONENT] = min(3 * shared.noise / np.linalg.norm(self.drift.progress), 0.1)
        errors[NOISE] = 1 / np.sqrt(2 * len(self.drift.unit))
        errors[[START_SPREAD, MEAN_START]] = np.hypot(shared.noise, shared.start_spread) / np.sqrt(units)
        return errors
