"""A reduced history's means, peaks and probes at every time, from reading its whole field at a few."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from optolife.arrays import Bools, Floats
from optolife.thermal.reduction.history import ReducedHistory
from optolife.thermal.schemes.readings import Readings
from optolife.thermal.solvers.discretisation import GridSolution

_READ, _MOST_READ, _HELD_BACK = 16, 96, 4


class Points:
    """Each peak or probe as the hottest of the cells that it has been seen in, for any weights of the basis."""

    def __init__(self, history: ReducedHistory, solved: list[Readings]) -> None:
        cells, columns = np.unique([own.point_cells for own in solved], return_inverse=True)
        self._in_cells = history.in_cells(cells)
        self._columns = [np.unique(own) for own in columns.reshape(len(solved), -1).T]

    def at(self, weights: Floats) -> Floats:
        in_cells = weights @ self._in_cells[:-1] + self._in_cells[-1]
        return np.column_stack([in_cells[:, own].max(axis=1) for own in self._columns])


@dataclass(frozen=True, eq=False)
class Readout:
    #: Schemes × times × `Readings.temperatures`.
    temperatures: Floats
    #: For each reading, how far carrying it between the times that were read may put it out.
    errors: Floats
    error_shares: tuple[float, float]
    points: Points

    @cached_property
    def middle(self) -> Floats:
        """Midway between the schemes."""
        return np.asarray(self.temperatures.mean(axis=0))


def field_at(history: ReducedHistory, row: int) -> GridSolution:
    state, load = history.state(row)
    if not (row or history.timeline.scenario.steady):
        even = history.even
        state, load = (
            np.full_like(state, even),
            replace(load, powers=0 * load.powers, sinks=0 * load.sinks + even, reference=even),
        )
    return history.system.read(state, load)


def read_out(history: ReducedHistory, judged: Bools, allowed: float) -> Readout:
    """A peak or a probe is its hottest cell's temperature, which is linear in the weights, and a small remainder."""
    means, scatter, first = history.means, history.scatter(), int(not history.timeline.scenario.steady)
    scatter.points[0] = scatter.points[first]
    order, solved = scatter.spread(_MOST_READ, [len(means) - 1, first]).clip(first), list[Readings]()
    for count in (_READ, 2 * _READ, _MOST_READ):
        rows = order[:count]
        solved += [field_at(history, row).readings for row in rows[len(solved) :]]
        points = Points(history, solved)
        linear = np.hstack([means, points.at(history.path.weights)])
        rest = np.hstack([np.array([own.temperatures[scheme] for own in solved]) - linear[rows] for scheme in (0, 1)])
        carried = scatter.through(rows, rest)
        errors = np.zeros(linear.shape[1])
        if len(rows) == count:
            missed = scatter.through(rows[:-_HELD_BACK], rest[:-_HELD_BACK]) - carried
            errors = np.abs(sum(np.split(missed, 2, axis=1))).max(axis=0) / 2
        if errors[judged].max() <= allowed:
            break
    temperatures = linear + np.array(np.split(carried, 2, axis=1))
    temperatures[:, 0] = temperatures[:, 0] if not first else history.even * (temperatures[:, -1] > 0)
    return Readout(temperatures, errors, solved[0].error_shares, points)


def error_indicators(history: ReducedHistory, readout: Readout, judged: Bools, scales: Floats) -> list[Floats]:
    """From the time at which the schemes differ most, and from the end."""
    gaps = np.abs(readout.temperatures[0] - readout.temperatures[1]) * judged / scales[:, np.newaxis]
    found: list[Floats] = []
    for row in dict.fromkeys((max(int(gaps.max(axis=1).argmax()), 1), len(gaps) - 1)):
        history.system.shift_by(2 / history.times[row])
        worst = gaps[row].max() or 1
        own = history.system.grid.error_indicators(
            field_at(history, row), judged * (0.05 + (gaps[row] / worst) ** 2), 0.1
        )
        found = [each * worst + (found[axis] if found else 0) for axis, each in enumerate(own)]
    return found
