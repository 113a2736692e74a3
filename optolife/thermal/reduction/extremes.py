"""Rows for what happens between a history's rows: each reading's extremes, and its first arrival at any level.

A reading first reaches a level while it is setting a record. If straight lines between the rows follow it wherever it
does that, they give the time to any limit, and pass the same limits as it does.
"""

import numpy as np

from optolife.arrays import Floats, Ints
from optolife.thermal.reduction.history import ReducedHistory
from optolife.thermal.reduction.readout import Points

#: Where each step is looked at. Loads change at the rows, so whatever is quick happens early in a step.
_SHARES = np.r_[2.0 ** np.arange(-13, -3), np.arange(1, 8) / 8]
#: As shares of a reading's own range: how closely its records are followed, and its extreme found.
_OF_RECORDS, _OF_EXTREME = 1e-3, 1e-5
#: In K. Nothing smaller is worth a row.
_LEAST_OF_RECORDS, _LEAST_OF_EXTREME = 1e-3, 1e-4
_MOST_ROUNDS, _MOST_ADDED_TIMES = 8, 3000


def add_extremes(history: ReducedHistory, points: Points) -> None:
    """Each step's course is known exactly, so the search costs no solves."""
    steps, room = np.arange(len(history.times) - 1), _MOST_ADDED_TIMES
    for _ in range(_MOST_ROUNDS):
        extremes, records = _wanted_times(history, points, steps)
        wanted = np.append(extremes, records[:room])
        if not len(wanted):
            return
        room = max(room - len(records), 0)
        history.insert(wanted)
        rows = np.searchsorted(history.times, wanted)
        steps = np.union1d(rows - 1, rows)


def _wanted_times(history: ReducedHistory, points: Points, steps: Ints) -> tuple[Floats, Floats]:
    """Within those steps: the times of extremes that the rows miss, and those of missed records, the worst first."""
    rows = _both_ways(history.means, points.at(history.path.weights))
    ranges, records = np.ptp(rows, axis=0), np.maximum.accumulate(rows)[steps]
    starts, ends = rows[steps], rows[steps + 1]
    begun, spans = history.times[steps], np.diff(history.times)[steps]
    highest = rows.max(axis=0) + np.maximum(_OF_EXTREME * ranges, _LEAST_OF_EXTREME)
    allowed = np.maximum(_OF_RECORDS * ranges, _LEAST_OF_RECORDS)
    of_highest, worst, of_worst = np.full(len(highest), np.nan), np.ones(len(steps)), np.full(len(steps), np.nan)
    for share in _SHARES.tolist():
        weights, times = history.path.within(steps, share), begun + share * spans
        values = _both_ways(history.means_within(steps, share, weights), points.at(weights))
        is_higher = values.max(axis=0) > highest
        of_highest[is_higher] = times[values.argmax(axis=0)[is_higher]]
        highest = np.maximum(highest, values.max(axis=0))

        straight = starts + share * (ends - starts)
        misses = (np.abs(np.maximum(values, records) - np.maximum(straight, records)) / allowed).max(axis=1)
        of_worst[misses > worst] = times[misses > worst]
        worst = np.maximum(worst, misses)
    by_size = of_worst[np.argsort(-worst)]
    return np.unique(of_highest[~np.isnan(of_highest)]), by_size[~np.isnan(by_size)]


def _both_ways(means: Floats, points: Floats) -> Floats:
    """A reading's lowest is the highest of its negative."""
    return np.hstack([means, points, -means, -points])
