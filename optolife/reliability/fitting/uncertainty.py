"""Confidence in a fitted life model, from the covariance of its parameters and the number of failures.

The estimates are treated as those of a complete normal sample that has the same covariance. For complete lognormal
data that gives the exact t, chi-square and noncentral t bounds, where plain normal ones are too narrow.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy
from numpy.typing import ArrayLike

from optolife.arrays import Floats


@dataclass(frozen=True)
class Uncertainty:
    """`covariance` is of ln(median life), Ea in eV, the stress exponent and `sigma`, the scale of the log-life.

    The median is that at the model's reference. A parameter that was not fitted has a row of zeros.
    """

    sigma: float
    covariance: tuple[tuple[float, ...], ...]
    failures: float

    def std_error(self, weights: ArrayLike) -> float:
        """Of a weighted sum of the four parameters."""
        return float(np.sqrt(max(np.asarray(weights) @ self._matrix @ np.asarray(weights), 0)))

    def margins(self, weights: ArrayLike, confidence: float) -> tuple[float, float]:
        """What to add to such a sum's estimate for its two-sided bounds."""
        tails, error = np.array([1 - confidence, 1 + confidence]) / 2, self.std_error(weights)
        if not self._matrix[3, 3] or not error:
            low, high = error * scipy.special.ndtri(tails)
            return float(low), float(high)
        size, freedom = self._sample
        with_sigma = np.asarray(weights) @ self._matrix[3] / self._matrix[3, 3]
        rest = np.sqrt(max(error**2 - with_sigma**2 * self._matrix[3, 3], 0))
        centre = with_sigma * self.sigma
        if abs(centre) > 1e3 * rest:
            low, high = np.sort(centre * (np.sqrt(size / scipy.special.chdtri(freedom, tails)) - 1))
        else:
            low, high = rest * np.sqrt(size / freedom) * scipy.special.nctdtrit(freedom, centre / rest, tails) - centre
        return float(low), float(high)

    def draws(self, count: int) -> Floats:
        """Seeded changes to the four parameters, one set in each row, that spread as `margins` do."""
        random = np.random.default_rng(0)
        matrix = self._matrix
        ratio = np.ones(count)
        with_sigma = matrix[3] / (matrix[3, 3] or 1)
        if matrix[3, 3]:
            size, freedom = self._sample
            ratio = np.sqrt(size / scipy.special.chdtri(freedom, (np.arange(count) + 0.5) / count))
        values, axes = np.linalg.eigh(matrix - np.outer(with_sigma, matrix[3]))
        rest = random.standard_normal((count, 4)) * np.sqrt(values.clip(0)) @ axes.T
        rest[:, 3] = 0
        return ratio[:, np.newaxis] * rest + np.outer((ratio - 1) * self.sigma, with_sigma)

    @cached_property
    def _matrix(self) -> Floats:
        return np.array(self.covariance)

    @property
    def _sample(self) -> tuple[float, float]:
        """The size of the complete sample that would know sigma as well, and its degrees of freedom."""
        fitted, size = int(np.count_nonzero(np.diag(self._matrix)[:3])), self.sigma**2 / (2 * self.covariance[3][3])
        # Each other parameter uses up one failure's worth of that knowledge.
        freedom = size * max(self.failures - fitted, 1) / max(self.failures, fitted + 1)
        return max(size, size / freedom), max(freedom, 1)
