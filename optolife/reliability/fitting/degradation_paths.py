"""A life model from readings that drift towards a limit, with each unit's path; or the reason that there is none."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import scipy

from optolife.arrays import Bools, Floats, Ints
from optolife.errors import InputError
from optolife.reliability.fitting.drift import EXPONENT_RANGE, Drift, Shared
from optolife.reliability.fitting.identification import MORE_DATA, identified_covariance, not_identified
from optolife.reliability.fitting.life_fit import LifeData, LifeFit, Regression
from optolife.reliability.fitting.likelihood import Family, Optimum
from optolife.reliability.fitting.mixed_model import EXPONENT, MEAN_START, NOISE, SIGMA, START_SPREAD, MixedModel
from optolife.reliability.fitting.stress_levels import MOST_LEVELS, level_numbers, ratio_p_value

#: `power` has one exponent for all units, and `free` one for each.
Path = Literal["linear", "sqrt", "power", "free"]
PATHS: tuple[Path, ...] = ("power", "linear", "sqrt", "free")
#: The largest error of a unit's own ln(exponent) that may be taken to first order.
_MOST_OWN_EXPONENT_ERROR = 0.2
#: The chance that noise alone makes any unit of a test seem to move away from its limit.
_FALSE_ALARM = 1e-3


@dataclass(frozen=True, eq=False)
class Paths:
    """Each unit's path, as a share of the way to its limit. Noisy readings draw it towards the others'."""

    path: Path
    exponents: Floats
    starts: Floats
    #: The fitted gain from the start to the unit's last reading, and the time of that.
    gained: Floats
    last: Floats
    #: The root mean square of the readings about the paths.
    scatter: float
    #: In hours. It is infinite for a unit that moves away from its limit.
    lives: Floats
    #: The standard deviation of each ln(life), given the readings and the model.
    life_errors: Floats
    #: The standard deviation of a reading. It is None if they are too few to show it.
    noise: float | None

    def at(self, unit: int, hours: Floats) -> Floats:
        return self.starts[unit] + self.gained[unit] * (hours / self.last[unit]) ** self.exponents[unit]


def fit_paths(unit: np.ndarray, hours: Floats, progress: Floats, path: Path = "power") -> Paths:
    """Fit the degradation of units that were tested at one condition, to find when each reaches its limit.

    All the readings are fitted at once, with lognormal lives, normal starts and normal noise. For a life model use
    `optolife.fit`: noisy units' estimates are drawn together, so they scatter less than the true lives do.

    Args:
        unit: For each reading, the number of its unit, from 0.
        hours: The time of each reading.
        progress: Each reading as a share of the way to the limit, so that 1 is failure.
        path: `"power"` with one exponent for all units, `"linear"`, `"sqrt"`, or `"free"` with an exponent for each.

    Returns:
        The paths. Their `lives` are each unit's hours to the limit.

    Raises:
        ConvergenceError: The readings do not identify the lives. The message says why.
    """
    ones = np.ones(int(unit.max()) + 1)
    # One unit has no scatter to fit, and a wide one leaves its life to its own readings.
    sigma = 3.0 if len(ones) == 1 else None
    return DegradationFit(unit, hours, progress, LifeData(0 * ones, np.inf * ones, ones), path, sigma=sigma).paths


class DegradationFit:
    """The maximum-likelihood fit of `MixedModel`.

    `units` has a row for each unit, with its conditions. Those that have readings come first, and their times are not
    read. The rest failed between their two times.

    Attributes:
        model: The life model.
        paths: Those of the units that have readings.
        data: The `units`, with each one's estimated life.
    """

    def __init__(
        self,
        unit: Ints,
        hours: Floats,
        progress: Floats,
        units: LifeData,
        path: Path,
        family: Family = "lognormal",
        activation_energy: float | None = None,
        stress_exponent: float | None = None,
        sigma: float | None = None,
    ) -> None:
        self._path, self._sigma = path, sigma
        self._all, self._fits_start = _drift_of(unit, hours, progress, path)
        self._find_own_paths()
        self.data = _with_lives(units, self._all.last, np.where(self._advancing, self._all.last, np.inf))
        law = Regression(self.data, family, activation_energy, stress_exponent)
        self._mixed = self._mixed_model(family, law)
        self._best = self._mixed.maximise(self._first_guess(), self._free(law.x.shape[1]))
        self.model: LifeFit = law.model(self._optimum())
        self.paths = self._paths()
        self.data = _with_lives(units, self._all.last, self.paths.lives)

    def lack_of_fit_p_value(self) -> float | None:
        """The likelihood-ratio test of the acceleration model against a life of its own at each level."""
        level, mixed = level_numbers(self.data), self._mixed
        count = int(level.max()) + 1
        extra = count - mixed.x.shape[1]
        if extra < 1 or count > MOST_LEVELS:
            return None
        by_level = replace(mixed, x=np.eye(count)[level], offset=mixed.locations(self._best.values))
        own = by_level.maximise(np.append(np.zeros(count), self._best.values[SIGMA:]), self._free(count))
        return ratio_p_value(own.log_likelihood - self._best.log_likelihood, count, extra, len(level))

    def one_exponent_p_value(self) -> float:
        """The F test of one exponent for all units against one for each, by least squares."""
        drift = self._mixed.drift
        count, freedom = len(drift.counts), len(drift.unit) - 2 * len(drift.counts)
        one, each = (
            drift.gains(Shared(drift.closest_exponents(for_each), 1, 1)).squares.sum() for for_each in (False, True)
        )
        if freedom < 1 or count < 2:
            return 1.0
        noise = max(each / freedom, drift.least_noise**2)
        return float(scipy.special.fdtrc(count - 1, freedom, max(one - each, 0) / (count - 1) / noise))

    def _find_own_paths(self) -> None:
        """Least squares for each unit alone: a place to start, and the way to tell those that move away."""
        drift, path, count = self._all, self._path, len(self._all.counts)
        if path in ("power", "free"):
            self._exponents = drift.closest_exponents(for_each=path == "free")
        else:
            self._exponents = np.full(count, 1.0 if path == "linear" else 0.5)
        own = drift.gains(Shared(self._exponents, 1, 1))
        freedom = len(drift.unit) - count - {"power": 1, "free": count}.get(path, 0)
        self._shows_noise = freedom > 0
        self._noise = float(np.sqrt(own.squares.sum() / freedom)) if self._shows_noise else 0.0
        doubt = -scipy.special.stdtrit(max(freedom, 1), _FALSE_ALARM / count) * self._noise * np.sqrt(own.variance)
        self._own_gains, self._advancing = own.best, own.best + doubt > drift.least_noise
        if not self._shows_noise and not self._advancing.all():
            raise not_identified(
                "some units do not move towards the limit, and the readings are too few to tell noise from drift. "
                "Add more readouts."
            )
        if not (own.best[self._advancing] > 0).any():
            raise not_identified(f"no unit moves towards the limit. Check --limit. {MORE_DATA}.")

    def _mixed_model(self, family: Family, law: Regression) -> MixedModel:
        drift, exponents = self._all.only(self._advancing), self._exponents[self._advancing]
        pivots = None
        if self._path == "free":
            gains = self._own_gains[self._advancing]
            if gains.min() <= 0 or self._own_exponent_errors(drift, exponents).max() > _MOST_OWN_EXPONENT_ERROR:
                raise not_identified("the noise hides some units' own exponents. Use --path power.")
            pivots = -np.log(gains) / exponents
        has_path = np.pad(self._advancing, (0, len(self.data.count) - len(self._advancing)))
        with np.errstate(divide="ignore"):
            lower, upper = np.log(self.data.lower[~has_path]), np.log(self.data.upper[~has_path])
        return MixedModel(family, drift, exponents, pivots, law.x, law.offset, has_path, lower, upper)

    def _own_exponent_errors(self, drift: Drift, exponents: Floats) -> Floats:
        """Of each ln(exponent), from the curvature of its unit's sum of squares; infinite at the end of its range."""
        step = 0.01
        less, same, more = (drift.gains(Shared(exponents * np.exp(by), 1, 1)).squares for by in (-step, 0, step))
        curvature = ((less - 2 * same + more) / (2 * step**2)).clip(1e-300)
        is_at_end = np.isclose(exponents[:, np.newaxis], EXPONENT_RANGE).any(axis=1)
        return np.where(is_at_end, np.inf, self._noise / np.sqrt(curvature))

    def _free(self, terms: int) -> Bools:
        free = np.ones(terms - SIGMA, dtype=bool)
        free[SIGMA], free[EXPONENT], free[MEAN_START] = self._sigma is None, self._path == "power", self._fits_start
        free[[NOISE, START_SPREAD]] = self._shows_noise
        return free

    def _first_guess(self) -> Floats:
        """A line through the units' own lives, in which a gain that is lost in the noise counts as that noise."""
        mixed = self._mixed
        values = np.zeros(mixed.x.shape[1] - SIGMA)
        values[NOISE], values[START_SPREAD] = np.log(max(self._noise, mixed.drift.least_noise / 1e3)), self._noise
        gains = mixed.drift.gains(mixed.shared(values))
        logs = np.log(np.where(self.data.failed, self.data.upper, self.data.lower))
        logs[mixed.has_path] -= np.log(np.maximum(gains.best, np.sqrt(gains.variance))) / mixed.exponents
        values[:SIGMA] = np.linalg.lstsq(mixed.x, logs - mixed.offset)[0]
        residuals = logs - mixed.locations(values)
        values[SIGMA] = np.log(self._sigma or max(residuals.std(), residuals.max() / 3, 0.01))
        return values

    def _optimum(self) -> Optimum:
        best, sigma = self._best, float(np.exp(self._best.values[SIGMA]))
        from_logs = np.append(np.ones(self._mixed.x.shape[1]), sigma)
        of_logs = identified_covariance(self._mixed, best, self._free(len(from_logs) - 1))[:EXPONENT, :EXPONENT]
        return Optimum(best.values[:SIGMA], sigma, of_logs * np.outer(from_logs, from_logs), best.log_likelihood)

    def _paths(self) -> Paths:
        mixed, values, drift, advancing = self._mixed, self._best.values, self._all, self._advancing
        shared, sigma = mixed.shared(values), np.exp(values[SIGMA])
        with np.errstate(over="ignore"):
            _, scores = mixed.scores(values)
        middle = scores.mean(scores.z)
        lives, errors = np.full(len(advancing), np.inf), np.zeros(len(advancing))
        lives[advancing] = np.exp(mixed.locations(values)[mixed.has_path] + sigma * middle)
        errors[advancing] = sigma * np.sqrt(scores.mean((scores.z - middle[:, np.newaxis]) ** 2))
        exponents = self._exponents * np.exp(values[EXPONENT])
        gained = np.where(advancing, (1 - shared.mean_start) * (drift.last / lives) ** exponents, self._own_gains)
        if self._path == "free":
            gained = self._own_gains
        left = drift.progress - shared.mean_start - gained[drift.unit] * drift.shape(exponents)
        own_starts = (
            drift.total(left) * shared.start_spread**2 / (shared.noise**2 + drift.counts * shared.start_spread**2)
        )
        scatter = float(np.sqrt(np.mean((left - own_starts[drift.unit]) ** 2)))
        noise = float(shared.noise) if self._shows_noise else None
        starts = shared.mean_start + own_starts
        return Paths(self._path, exponents, starts, gained, drift.last, scatter, lives, errors, noise)


def _drift_of(unit: Ints, hours: Floats, progress: Floats, path: Path) -> tuple[Drift, bool]:
    """The readings that count, and whether the mean of the starts is to be fitted and not taken as zero."""
    later = hours > 0
    looks = np.bincount(np.unique(unit[later] + 1j * hours[later]).real.astype(int), minlength=unit.max() + 1)
    if looks.min() < (2 if path == "free" else 1) or (path == "power" and looks.max() < 2):
        raise InputError(
            f"a unit has too few readings after the start for a {path} path. Add some, or use a linear one."
        )
    if later.all():
        return Drift(unit, hours, progress), bool(path == "linear" and looks.min() > 2)
    if np.abs(np.bincount(unit[~later], progress[~later])).max() > 1e-9:
        return Drift(unit, hours, progress), True
    # Changes are measured from the reading at time 0, so its error is in all the others, as their start.
    return Drift(unit[later], hours[later], progress[later]), False


def _with_lives(units: LifeData, last: Floats, lives: Floats) -> LifeData:
    """A unit that never gets there is a survivor of the test."""
    lower = np.append(np.where(np.isfinite(lives), lives, last), units.lower[len(lives) :])
    return replace(units, lower=lower, upper=np.append(lives, units.upper[len(lives) :]))
