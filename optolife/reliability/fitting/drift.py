"""What each unit's own readings say of its drift, by generalised least squares.

A reading is start + gain · (t / T)^m + noise, as a share of the way to the limit, where T is the time of the unit's
last reading. The starts are normal, so they can be integrated out exactly: taking the share 1 − 1/√(1 + n τ²/s²) of a
unit's mean from each of its n readings leaves independent errors (Fuller and Battese, 1973). Here τ is the spread of
the starts, and s the noise.
"""

from typing import NamedTuple

import numpy as np

from optolife.arrays import Bools, Floats, Ints

EXPONENT_RANGE = (0.05, 5.0)
#: Readings that follow their paths exactly are given this much noise, as a share of their size.
_LEAST_NOISE = 1e-7


class Shared(NamedTuple):
    """What the paths have in common. Any of these may be complex, for a derivative by a complex step."""

    exponent: float | Floats
    noise: float
    start_spread: float
    mean_start: float = 0.0


class Gains(NamedTuple):
    """The log-likelihood of a unit's readings, if its gain is b, is `at_best` − (b − `best`)² / (2 `variance`)."""

    best: Floats
    variance: Floats
    at_best: Floats
    #: The sum of the squared residuals at the best gain.
    squares: Floats


class Drift:
    """The readings of units that are numbered from 0."""

    def __init__(self, unit: Ints, hours: Floats, progress: Floats) -> None:
        order = np.lexsort((hours, unit))
        self.unit, self.hours, self.progress = unit[order], hours[order], progress[order]
        self.counts = np.bincount(self.unit)
        self._firsts = np.cumsum(self.counts) - self.counts
        self.last: Floats = self.hours[self._firsts + self.counts - 1]
        self._aged = self.hours > 0
        self._log_age = np.log(np.where(self._aged, self.hours / self.last[self.unit], 1))
        self.least_noise = _LEAST_NOISE * (float(np.sqrt(np.mean(progress**2))) or 1)

    def only(self, units: Bools) -> "Drift":
        rows = units[self.unit]
        return Drift((np.cumsum(units) - 1)[self.unit[rows]], self.hours[rows], self.progress[rows])

    def total(self, values: Floats) -> Floats:
        """For each unit."""
        return np.add.reduceat(values, self._firsts)

    def shape(self, exponent: float | Floats) -> Floats:
        """(t / T)^m for each reading."""
        of_readings = np.broadcast_to(exponent, self.counts.shape)[self.unit]
        return np.where(self._aged, np.exp(of_readings * self._log_age), 0)

    def gains(self, shared: Shared, pivots: Floats | None = None) -> Gains:
        """With `pivots`, each unit's exponent is unknown too, and its path may turn about that ln(t / T).

        A path that turns about the point where it meets the limit keeps its life. The gain's variance then holds all
        that the unknown exponent adds to the doubt about that life, to first order.
        """
        widening = 1 + self.counts * (shared.start_spread / shared.noise) ** 2
        taken = (1 - 1 / np.sqrt(widening)) / self.counts

        def independent(values: Floats) -> Floats:
            return values - (taken * self.total(values))[self.unit]

        def without(values: Floats, other: Floats) -> Floats:
            return values - (self.total(values * other) / self.total(other**2))[self.unit] * other

        plain = self.shape(shared.exponent)
        shape, seen = independent((1 - shared.mean_start) * plain), independent(self.progress - shared.mean_start)
        log_variance = np.log(2 * np.pi * shared.noise**2)
        log_volume = self.counts * log_variance + np.log(widening)
        if pivots is not None:
            turn = independent(plain * (self._log_age - pivots[self.unit]))
            shape, seen = without(shape, turn), without(seen, turn)
            log_volume = log_volume + np.log(self.total(turn**2)) - log_variance
        weight = self.total(shape**2)
        best = self.total(shape * seen) / weight
        squares = self.total((seen - best[self.unit] * shape) ** 2)
        return Gains(best, shared.noise**2 / weight, -(log_volume + squares / shared.noise**2) / 2, squares)

    def closest_exponents(self, for_each: bool) -> Floats:
        """By least squares, with starts that scatter as the noise does: one for each unit, or the same for all."""
        ends, units = np.log(EXPONENT_RANGE), np.arange(len(self.counts))
        best, reach = np.full(len(units), ends.mean()), np.ptp(ends) / 2
        # A scan that closes in, for all units at once, cannot settle in a poor local minimum as a descent could.
        for _ in range(15):
            tried = np.clip(best + reach * np.linspace(-1, 1, 9)[:, np.newaxis], *ends)
            squares = np.array([self.gains(Shared(np.exp(row), 1, 1)).squares for row in tried])
            closest = squares.argmin(axis=0) if for_each else squares.sum(axis=1).argmin()
            best, reach = tried[closest, units], reach / 4
        return np.exp(best)
