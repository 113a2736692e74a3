"""Outcomes that a table of failure times implies and does not state: who survived, and which rows are one lot."""

import re
from collections import Counter, defaultdict

import numpy as np

from optolife.arrays import Bools, Floats, Ints
from optolife.errors import shortened
from optolife.inputs.aging.stresses import Stresses
from optolife.inputs.tables import Table
from optolife.reliability import LifeData
from optolife.reliability.fitting.stress_levels import level_numbers

#: So many units do not fail at the same moment.
_TIED = 3
_LOT = re.compile(r"\b(lot|batch|group|wafer|leg|cell)", re.IGNORECASE)


def unmarked_survivors(table: Table, hours: Floats, count: Floats, found: Stresses) -> Bools:
    """With no states, they are the many that share a condition's last time, if all other failures are timed apart."""
    times, which = np.unique(hours, return_inverse=True)
    level = _levels(hours, count, found)
    last = np.zeros(level.max() + 1)
    np.maximum.at(last, level, hours)
    is_tied = (np.bincount(which, count) >= _TIED)[which]
    if is_tied.all() or not is_tied.any() or (hours < last[level])[is_tied].any():
        table.warnings.append("No column says which units failed, so all are taken to have.")
        return np.zeros(len(hours), dtype=bool)
    ends = shortened(f"{time:g}" for time in times[np.unique(which[is_tied])])
    table.warnings.append(
        f"No column says which units failed. The {count[is_tied].sum():g} that end together at {ends} h are taken to "
        "have survived the test, and the rest to have failed."
    )
    return is_tied


def lot_outcomes(
    table: Table, hours: Floats, count: Floats, failures: Floats, found: Stresses
) -> tuple[Floats, Floats, Floats]:
    """For each row of a summary: the time since which its failures came, how many are new, and how many survive it.

    A lot's failures came at some time before its readout; a single unit's is timed.
    """
    since = np.where(count == 1, hours, 0.0)
    new = failures.copy()
    survivors = count - failures
    merged = []
    for rows in _possible_lots(table, hours, count, found):
        is_shrinking = (count[rows[1:]] == survivors[rows[:-1]]).all()
        is_level = (count[rows] == count[rows[0]]).all()
        if is_level and (np.diff(failures[rows]) >= 0).all():
            new[rows] = np.diff(failures[rows], prepend=0)
        elif not (is_shrinking or (is_level and failures[rows].sum() <= count[rows[0]])):
            continue
        since[rows[1:]], survivors[rows] = hours[rows[:-1]], 0
        survivors[rows[-1]] = count[rows[0]] - new[rows].sum()
        merged += [table.rows[row].line for row in rows]
    if merged:
        table.warnings.append(
            f"Rows {shortened(map(str, sorted(merged)))} are taken as successive readouts of the same units. "
            "If they are of different lots, name those in a column 'lot'."
        )
    return since, new, survivors


def _possible_lots(table: Table, hours: Floats, count: Floats, found: Stresses) -> list[Ints]:
    """Rows of one condition and name, in order of time. A time that comes again belongs to the next lot."""
    labels = [table.texts_at(place) for place in table.spare if _LOT.search(table.headers[place])]
    keys = zip(_levels(hours, count, found).tolist(), table.texts("unit"), *labels, strict=True)
    seen: Counter[tuple[object, float]] = Counter()
    lots = defaultdict(list)
    for row, key in enumerate(keys):
        if count[row] > 1:
            seen[key, hours[row]] += 1
            lots[key, seen[key, hours[row]]].append(row)
    return [np.array(rows)[np.argsort(hours[rows])] for rows in lots.values() if len(rows) > 1]


def _levels(hours: Floats, count: Floats, found: Stresses) -> Ints:
    return level_numbers(LifeData(hours, hours, count, found.temperature, found.stress))
