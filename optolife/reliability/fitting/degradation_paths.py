"""Degradation paths, change = start + rate · hours^exponent, and the times at which they reach a limit."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from optolife.arrays import Floats
from optolife.errors import InputError

#: `power` has one exponent for all units, and `free` one for each.
Path = Literal["linear", "sqrt", "power", "free"]
PATHS: tuple[Path, ...] = ("power", "linear", "sqrt", "free")
EXPONENT_RANGE = (0.05, 5.0)


@dataclass(frozen=True, eq=False)
class Paths:
    """Each unit's path, as a share of the way to its limit."""

    path: Path
    exponents: Floats
    starts: Floats
    #: The fitted gain from the start to the unit's last reading, and the time of that.
    gained: Floats
    last: Floats
    #: The root mean square of the readings about the paths.
    scatter: float

    @property
    def lives(self) -> Floats:
        """Infinite for a unit that does not move towards its limit."""
        with np.errstate(divide="ignore", over="ignore"):
            return self.last * (self.gained.clip(0) / (1 - self.starts)) ** (-1 / self.exponents)

    def at(self, unit: int, hours: Floats) -> Floats:
        return self.starts[unit] + self.gained[unit] * (hours / self.last[unit]) ** self.exponents[unit]


def fit_paths(unit: np.ndarray, hours: Floats, progress: Floats, path: Path = "power") -> Paths:
    """Fit each unit's degradation against time, to find when it reaches its limit.

    Paths are least-squares fits through the origin, with two exceptions that follow common practice: lines have their
    own starts if no reading is at time 0, and free exponents are fitted in logarithms if every reading has moved.

    Args:
        unit: For each reading, the number of its unit, from 0.
        hours: The time of each reading.
        progress: Each reading as a share of the way to the limit, so that 1 is failure.
        path: `"power"` with one exponent for all units, `"linear"`, `"sqrt"`, or `"free"` with an exponent for each.

    Returns:
        The paths. Their `lives` are each unit's hours to the limit.
    """
    count, anchored = int(unit.max()) + 1, bool((hours == 0).any())
    unit, hours, progress = unit[hours > 0], hours[hours > 0], progress[hours > 0]
    last = np.zeros(count)
    np.maximum.at(last, unit, hours)
    looks = np.bincount(np.unique(np.column_stack([unit, hours]), axis=0)[:, 0].astype(int), minlength=count)
    if looks.min() < 1 + (path == "free") or (path == "power" and looks.max() < 2):
        raise InputError(
            f"a unit has too few readings after the start for a {path} path. Add some, or use a linear one."
        )
    age = hours / last[unit]

    def fitted(exponents: Floats) -> tuple[Floats, Floats]:
        shape = age ** exponents[unit]
        reached = np.bincount(unit, shape * progress) / np.bincount(unit, shape**2)
        return reached, np.bincount(unit, (progress - reached[unit] * shape) ** 2).astype(float)

    def misfit(logs: Floats) -> Floats:
        squares = fitted(np.exp(logs))[1]
        return squares if path == "free" else np.full(count, squares.sum())

    def lines(x: Floats, y: Floats) -> tuple[Floats, Floats]:
        middle, level = (np.bincount(unit, each) / np.bincount(unit) for each in (x, y))
        slope = np.bincount(unit, (x - middle[unit]) * y) / np.bincount(unit, (x - middle[unit]) ** 2)
        return level - slope * middle, slope

    exponents, starts, gained = np.full(count, 1.0 if path == "linear" else 0.5), np.zeros(count), None
    if path == "linear" and not anchored and looks.min() > 2 and (own := lines(age, progress))[0].max() < 1:
        starts, gained = own
    elif (
        path == "free"
        and progress.min() > 0
        and (own := lines(np.log(age), np.log(progress)))[1].min() > EXPONENT_RANGE[0]
    ):
        gained, exponents = np.exp(own[0]), own[1]
    elif path in ("power", "free"):
        best, reach = np.full(count, np.log(EXPONENT_RANGE).mean()), np.ptp(np.log(EXPONENT_RANGE)) / 2
        # A scan that closes in, for all units at once, cannot settle in a poor local minimum as a descent could.
        for _ in range(9):
            tried = np.clip(best + reach * np.linspace(-1, 1, 21)[:, np.newaxis], *np.log(EXPONENT_RANGE))
            best, reach = tried[np.argmin([misfit(row) for row in tried], axis=0), np.arange(count)], reach / 10
        exponents = np.exp(best)
    gained = fitted(exponents)[0] if gained is None else gained
    residuals = progress - starts[unit] - gained[unit] * age ** exponents[unit]
    return Paths(path, exponents, starts, gained, last, float(np.sqrt(np.mean(residuals**2))))
