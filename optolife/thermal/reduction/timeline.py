"""A scenario's loads against time, and the times at which a history starts by being read."""

import numpy as np

from optolife.arrays import Floats, Ints
from optolife.thermal.load import Load, load_of
from optolife.thermal.problem import Problem
from optolife.thermal.scenario import Scenario

_SNAPSHOTS, _EVEN_STEPS, _FIRST_STEP, _EARLY_STEPS = 16, 32, 1e-4, 24


class Timeline:
    """Values have a column for each schedule: the powers, and then the temperatures."""

    def __init__(self, problem: Problem, scenario: Scenario, ambient: float | None) -> None:
        self.scenario, self._problem, self._ambient = scenario, problem, ambient
        self._schedules = [np.array(own).T for own in (*scenario.powers.values(), *scenario.temperatures.values())]
        duration = scenario.duration
        #: When the whole field is kept.
        self.snapshots = sorted(
            {0, duration, *(float(f"{duration * (n / _SNAPSHOTS) ** 2:.3g}") for n in range(_SNAPSHOTS))}
        )
        corners = np.concatenate([self.snapshots, *(own[0] for own in self._schedules)])
        corners = np.unique(corners[(corners >= 0) & (corners <= duration)])
        others = duration * np.r_[np.linspace(0, 1, _EVEN_STEPS + 1), np.geomspace(_FIRST_STEP, 1 / 40, _EARLY_STEPS)]
        is_apart = (
            np.abs(corners[np.searchsorted(corners, others).clip(1) - np.c_[[0, 1]]] - others).min(axis=0)
            > 0.02 * others
        )
        #: The quickest change that is worth resolving, in s.
        self.shortest = float(
            np.clip(np.diff(corners).min() / 8, 1e-3 * _FIRST_STEP * duration, _FIRST_STEP * duration)
        )
        # A row holds the load just before its time, so a top that is jumped to needs one just after.
        after_jumps = np.array([time for own in self._schedules for time in _jumped_tops(own, duration)])
        self.first_times = np.union1d(corners, np.append(others[is_apart], after_jumps + self.shortest / 100))
        self.at_start = self._values(np.array([-1e-300]))[0]

    def _values(self, times: Floats) -> Floats:
        return np.reshape([np.interp(times, *own) for own in self._schedules], (-1, len(times))).T

    def ends(self, times: Floats) -> tuple[Floats, Floats]:
        """The values just after the start of each step, and just before its end. No corner may lie inside a step."""
        early, late = (self._values(times[:-1] + share * np.diff(times)) for share in (0.25, 0.75))
        return early + (early - late) / 2, late + (late - early) / 2

    def settling(self, times: Floats) -> Ints:
        """The rows that are well clear of the load's last change, or else just before its next."""
        changes = np.unique(np.concatenate([[0, times[-1]], *(own[0] for own in self._schedules)]))
        after = np.searchsorted(changes, times).clip(1, len(changes) - 1)
        age = times - changes[after - 1]
        return np.flatnonzero(((age >= times[-1] / 300) | (times == changes[after])) & (times >= times[-1] / 300))

    def before(self, times: Floats) -> Floats:
        return np.vstack([self.at_start, self.ends(times)[1]])

    def mean(self) -> Floats:
        return np.asarray(np.average(sum(self.ends(self.first_times)) / 2, axis=0, weights=np.diff(self.first_times)))

    def load(self, values: Floats) -> Load:
        powers, temperatures = self.scenario.powers, self.scenario.temperatures
        given = dict(zip(powers, values.tolist(), strict=False))
        sinks = dict(zip(temperatures, values[len(powers) :].tolist(), strict=True))
        return load_of(self._problem, self._ambient, given, sinks)


def _jumped_tops(schedule: Floats, duration: float) -> Floats:
    """The times of the jumps from which a schedule at once falls away, each higher than the last. The start is one."""
    times, values = schedule
    is_jump = np.append(False, (times[1:] == times[:-1]) & (values[1:] > values[:-1])) | (times == 0)
    is_top = (
        is_jump & np.append(values[1:] < values[:-1], False) & (times >= 0) & (times < (1 - _FIRST_STEP) * duration)
    )
    records = np.maximum.accumulate(values[is_top])
    return times[is_top][np.diff(records, prepend=-np.inf) > 0]
