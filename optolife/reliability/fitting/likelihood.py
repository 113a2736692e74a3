"""Maximum likelihood for censored log-lives, y = x·β + σ·ε.

In θ = (β/σ, 1/σ) the standard score z = y/σ − x·β/σ is linear and the log-likelihood is concave (Pratt, 1981), so
Newton's method with a line search reaches the one optimum from any start.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import scipy

from optolife.arrays import Floats
from optolife.errors import ConvergenceError

Family = Literal["lognormal", "weibull"]
_MAX_STEPS = 200


class NoOptimumError(ConvergenceError):
    """The likelihood keeps rising as some parameter goes to infinity."""

    def __init__(self, of_scatter: bool) -> None:
        super().__init__("the likelihood has no maximum.")
        self.of_scatter = of_scatter


@dataclass(frozen=True)
class Optimum:
    beta: Floats
    sigma: float
    #: Of β and then σ, from the observed information. A fixed σ has none.
    covariance: Floats
    log_likelihood: float


def maximise(
    family: Family, x: Floats, lower: Floats, upper: Floats, count: Floats, sigma: float | None = None
) -> Optimum:
    """Each y lies between `lower` and `upper`, which are equal where it is known. The first column of x is ones."""
    known = np.where(np.isfinite(upper), upper, lower)
    centre, spread = np.average(x, axis=0, weights=count), x.std(axis=0)
    centre[0], spread[0] = 0, 1
    middle = float(np.average(known, weights=count))
    problem = _Problem(family, (x - centre) / spread, lower - middle, upper - middle, count)
    free = x.shape[1] + (sigma is None)
    problem.refuse_unbounded(free)

    theta = np.append(np.zeros(x.shape[1]), 1 / (sigma or max(np.ptp(known), 0.01)))
    theta[0] = theta[-1] * (known.max() - middle)
    value, slope, curvature = problem.evaluate(theta)
    for _ in range(_MAX_STEPS):
        step = np.zeros_like(theta)
        step[:free] = np.linalg.solve(1e-12 * np.eye(free) - curvature[:free, :free], slope[:free])
        gain = step @ slope
        if gain < 1e-15 * max(abs(value), 1):
            break
        for share in 0.5 ** np.arange(60):
            trial = problem.evaluate(theta + share * step)
            if trial[0] >= value + 0.1 * share * gain - 1e-13 * abs(value):
                theta = theta + share * step
                value, slope, curvature = trial
                break
    else:
        raise NoOptimumError(of_scatter=True)
    if theta[-1] <= 0:
        raise NoOptimumError(of_scatter=True)

    found = 1 / theta[-1]
    of_theta = np.zeros_like(curvature)
    of_theta[:free, :free] = np.linalg.inv(-curvature[:free, :free])
    scaled = np.append(theta[:-1] * found, found)
    to_scaled = found * np.eye(len(theta))
    to_scaled[:, -1] = -found * scaled
    to_given = np.diag(np.append(1 / spread, 1))
    to_given[0, 1:-1] = -centre[1:] / spread[1:]
    beta = (to_given @ scaled)[:-1]
    jacobian = to_given @ to_scaled
    beta[0] += middle
    return Optimum(beta, float(found), jacobian @ of_theta @ jacobian.T, value)


class _Problem:
    def __init__(self, family: Family, x: Floats, lower: Floats, upper: Floats, count: Floats) -> None:
        self._family = family
        exact = lower == upper
        # Each row of these, times θ, is a standard score; an open end's row is never used.
        from_lower, from_upper = (np.column_stack([-x, np.where(np.isfinite(y), y, 0)]) for y in (lower, upper))
        self._exact, self._exact_count = from_lower[exact], count[exact]
        self._lower, self._upper, self._count = from_lower[~exact], from_upper[~exact], count[~exact]
        self._has_lower, self._has_upper = np.isfinite(lower[~exact]), np.isfinite(upper[~exact])

    def evaluate(self, theta: Floats) -> tuple[float, Floats, Floats]:
        """The log-likelihood with its gradient and Hessian; minus infinity where θ is impossible."""
        with np.errstate(all="ignore"):
            value, slope, curvature = self._of_censored(theta)
            weight = self._exact_count
            if len(weight):
                density, first, second = log_density(self._family, self._exact @ theta)
                value += weight @ density + weight.sum() * np.log(theta[-1])
                slope += self._exact.T @ (weight * first)
                curvature += (self._exact.T * (weight * second)) @ self._exact
                slope[-1] += weight.sum() / theta[-1]
                curvature[-1, -1] -= weight.sum() / theta[-1] ** 2
        return float(value) if np.isfinite(value + curvature.sum()) else -np.inf, slope, curvature

    def refuse_unbounded(self, free: int) -> None:
        """Look for a direction in which no observation becomes less likely."""
        exact = self._exact[:, :free]
        if len(exact) >= free and np.linalg.matrix_rank(exact, 1e-9 * np.sqrt(len(exact))) == free:
            return
        from scipy.optimize import linprog

        scatter_is_free = free == self._exact.shape[1]
        gains = np.unique(np.vstack([-self._lower[self._has_lower], self._upper[self._has_upper]])[:, :free], axis=0)
        if np.linalg.matrix_rank(np.vstack([exact, gains]), 1e-9 * np.sqrt(len(exact) + len(gains))) < free:
            raise NoOptimumError(of_scatter=scatter_is_free)
        limits = [(-1, 1)] * free
        goal = gains.sum(axis=0)
        if scatter_is_free:
            limits[-1] = (0, 1)
            goal[-1] += 1
        held = {"A_eq": exact, "b_eq": np.zeros(len(exact))} if len(exact) else {}
        found = linprog(-goal, A_ub=-gains, b_ub=np.zeros(len(gains)), bounds=limits, **held)
        if found.status == 0 and -found.fun > 1e-6:
            raise NoOptimumError(of_scatter=scatter_is_free and found.x[-1] > 1e-6)

    def _of_censored(self, theta: Floats) -> tuple[float, Floats, Floats]:
        low, high = self._lower @ theta, self._upper @ theta
        chance = log_between(
            self._family, np.where(self._has_lower, low, -np.inf), np.where(self._has_upper, high, np.inf)
        )
        slopes, curvature = np.zeros_like(self._lower), np.zeros((len(theta), len(theta)))
        for rows, z, closed, sign in ((self._lower, low, self._has_lower, -1), (self._upper, high, self._has_upper, 1)):
            density, first, _ = log_density(self._family, z)
            pull = np.where(closed, sign * np.exp(density - chance), 0)
            slopes += rows * pull[:, np.newaxis]
            curvature += (rows.T * (self._count * np.where(pull == 0, 0, pull * first))) @ rows
        return self._count @ chance, self._count @ slopes, curvature - (slopes.T * self._count) @ slopes


def log_density(family: Family, z: Floats) -> tuple[Floats, Floats, Floats]:
    """That of a standard log-life, with its first and second derivatives."""
    if family == "lognormal":
        return -(z**2 + np.log(2 * np.pi)) / 2, -z, -np.ones_like(z)
    hazard = np.exp(z)
    return z - hazard, 1 - hazard, -hazard


def log_between(family: Family, low: Floats, high: Floats) -> Floats:
    """The logarithm of the chance that a standard log-life lies between two values."""
    if family == "weibull":
        return -np.exp(low) + np.log(-np.expm1(np.exp(low) - np.exp(high)))
    # Differences are taken in the nearer tail, where they keep their digits.
    flip = low > -high
    larger = scipy.special.log_ndtr(np.where(flip, -low, high))
    smaller = scipy.special.log_ndtr(np.where(flip, -high, low))
    return larger + np.log(-np.expm1(smaller - larger))
