"""Life distributions, accurate far into the tails.

An `age` is time over the distribution's scale: the median of a lognormal, the characteristic life of a Weibull.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from optolife.arrays import Floats


class Distribution(ABC):
    @abstractmethod
    def age_at(self, fraction_failed: float) -> float:
        """The age by which that share has failed."""

    @abstractmethod
    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        """−ln(survival)."""

    @abstractmethod
    def hazard(self, age: ArrayLike) -> Floats:
        """Failures per survivor and per unit of age."""

    @abstractmethod
    def highest_hazard(self, age: float) -> float:
        """Up to that age. Where it is infinite at the start, the mean stands in."""

    @abstractmethod
    def with_sigma(self, sigma: float) -> "Distribution":
        """The same family with this scale of the log-life, which for a Weibull is 1 / shape."""

    def failed(self, age: ArrayLike) -> Floats:
        """The share that has failed by that age."""
        return -np.expm1(-self.cumulative_hazard(age))


@dataclass(frozen=True)
class Lognormal(Distribution):
    """Lives whose logarithm is normal: F = Φ(ln(age) / sigma), where an age is a time over the median.

    Attributes:
        sigma: The standard deviation of ln(life).

    Examples:
        >>> f"{Lognormal(0.5).failed(0.01):.3e}"
        '1.625e-20'
    """

    sigma: float

    def with_sigma(self, sigma: float) -> Distribution:
        return Lognormal(sigma)

    def age_at(self, fraction_failed: float) -> float:
        return float(np.exp(self.sigma * scipy.special.ndtri(fraction_failed)))

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        return -scipy.special.log_ndtr(-np.log(age) / self.sigma)

    def hazard(self, age: ArrayLike) -> Floats:
        z = np.log(age) / self.sigma
        return np.sqrt(2 / np.pi) / scipy.special.erfcx(z / np.sqrt(2)) / self.sigma / np.asarray(age, dtype=float)

    def highest_hazard(self, age: float) -> float:
        # The hazard rises while the standard normal's own hazard exceeds z + sigma, and then falls.
        def rising(z: float) -> float:
            return np.sqrt(2 / np.pi) / scipy.special.erfcx(z / np.sqrt(2)) - z - self.sigma

        z = np.log(age) / self.sigma
        if rising(z) < 0:
            age = np.exp(self.sigma * scipy.optimize.brentq(rising, -self.sigma - 1, z))
        return float(self.hazard(age))


@dataclass(frozen=True)
class Weibull(Distribution):
    """Lives with F = 1 − exp(−age^shape), where an age is a time over the characteristic life.

    Attributes:
        shape: β. Above 1 the hazard rises with age.
    """

    shape: float

    def with_sigma(self, sigma: float) -> Distribution:
        return Weibull(1 / sigma)

    def age_at(self, fraction_failed: float) -> float:
        return float((-np.log1p(-fraction_failed)) ** (1 / self.shape))

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        # The cap only keeps a population that is long dead from overflowing.
        return np.exp(np.minimum(self.shape * np.log(age), 300))

    def hazard(self, age: ArrayLike) -> Floats:
        return self.shape * self.cumulative_hazard(age) / np.asarray(age, dtype=float)

    def highest_hazard(self, age: float) -> float:
        return float(self.hazard(age)) / min(self.shape, 1)
