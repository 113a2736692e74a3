"""Tables of failure times, inspections and survivors."""

import re

import numpy as np

from optolife.arrays import Floats
from optolife.errors import InputError
from optolife.inputs.aging.censoring import STATE_COLUMNS, State, failure_states
from optolife.inputs.aging.implied_outcomes import lot_outcomes, unmarked_survivors
from optolife.inputs.aging.stresses import CONDITIONS, TIME, UNIT, Stresses, stresses, time_column
from optolife.inputs.tables import Column, Row, Table
from optolife.reliability import LifeData


def _bound(*words: str) -> Column:
    stems = ("hours", "time", "")
    names = [
        f"{name}=h" if stem == "hours" else name
        for stem in stems
        for word in words
        for name in (f"{stem} {word}".strip(), f"{word} {stem}".strip(), f"interval {word} {stem}".strip())
    ]
    return time_column(",".join(names))


_STOPS = ("stop", "finish", "until")
FAILURE_COLUMNS = {
    "time": TIME,
    "test_time": time_column("test time,test hours=h,test duration,duration,time on test,total hours=h,test length"),
    "lower": _bound("lower", "from", "start", "left", "low", "lo", "min", "last good", "last inspected", "lower bound"),
    "upper": _bound(
        "upper", "to", "end", *_STOPS, "right", "high", "hi", "max", "first failed", "first fail", "upper bound"
    ),
    **CONDITIONS,
    **STATE_COLUMNS,
    "failures": Column(
        "failures,fails,rejects,number failed,no failed,qty failed,number of failures,失效数", numeric=True, sums=True
    ),
    "count": Column(
        "count,quantity,qty,n,number,units,number of units,number in state,frequency,freq,weight,devices,sample size,"
        "samples,ss,units on test,units tested,tested,no of units,qty tested,lot size,anzahl,数量",
        numeric=True,
        sums=True,
    ),
    "unit": UNIT,
}
TIMES = ["time", "test_time", "upper", "lower"]


def failure_times(table: Table) -> tuple[LifeData, Stresses]:
    _settle_stop(table)
    _check_layout(table)
    beyond = _take_survivor_marks(table)
    implied = any(beyond) or "upper" in table or "failures" in table or {"time", "test_time"} <= table.places.keys()
    said = failure_states(table, may_be_blank=implied)
    times, lengths, lowers, uppers = (table.optional_numbers(role) for role in ("time", "test_time", "lower", "upper"))
    spans = []
    for row, state, marked, time, length, *ends in zip(
        table.rows, said, beyond, times, lengths, lowers, uppers, strict=True
    ):
        outlived = marked or ("time" in table and time is None and length is not None)
        spans.append(
            _span(table, row, state or ("survived" if outlived else None), length if time is None else time, *ends)
        )
    lower, upper = np.array(spans).T
    count = _whole(table, "count")
    found = stresses(table)
    rows = np.arange(len(count))
    if not (implied or STATE_COLUMNS.keys() & table.places.keys()):
        upper = np.where(unmarked_survivors(table, lower, count, found), np.inf, upper)
    if "failures" in table:
        failures = _whole(table, "failures")
        if (failures > count).any():
            raise table.refusal(
                table.rows[(count - failures).argmin()], "failures", "it exceeds the units tested. Add a count column."
            )
        since, failures, survivors = lot_outcomes(table, lower, count, failures, found)
        lower, upper = np.append(since, lower), np.append(upper, np.full(len(count), np.inf))
        rows, count = np.tile(rows, 2), np.append(failures, survivors)
    kept = count > 0
    if not kept.any():
        raise InputError("every count is zero. Give the number of units in each row.")
    temperature = None if found.temperature is None else found.temperature[rows][kept]
    stress = None if found.stress is None else found.stress[rows][kept]
    return LifeData(lower[kept], upper[kept], count[kept], temperature, stress), found


def _settle_stop(table: Table) -> None:
    """It ends an interval only where one starts. Alone it is the unit's time, and beside that it is the test's."""
    if "upper" not in table or "upper" in table.options.columns:
        return
    if not any(word in table.header("upper").lower() for word in _STOPS):
        return
    if "time" in table:
        del table.places["upper"]
    elif "lower" not in table:
        table.places["time"], table.units["time"] = table.places.pop("upper"), table.units["upper"]
        table.units["time"] = table.options.units.get("time", table.units["time"])


def _check_layout(table: Table) -> None:
    numeric = [place for place in table.spare if table.is_numeric(place)]
    repeated = "unit" in table and len(set(table.texts("unit"))) <= len(table.rows) / 2
    if repeated and not {*STATE_COLUMNS, "failures"} & table.places.keys() and (numeric or "current" in table):
        raise InputError("units have several rows each, as degradation readings do. Give their limit with --limit.")
    both = {*STATE_COLUMNS, "lower", "upper"} & table.places.keys()
    if "failures" in table and both:
        raise InputError(
            f"it has both '{table.header('failures')}' and '{table.header(min(both))}'. "
            "Keep one way of giving failures."
        )
    if "lower" in table and not {"upper", "time"} & table.places.keys():
        raise InputError(
            f"'{table.header('lower')}' starts an interval that no column ends. "
            f"Set {table.options.spelt('column', 'HEADER', 'upper')}."
        )
    if "lower" in table and "start" in table.header("lower").lower():
        table.warnings.append(
            "Start and end are taken as the inspections between which a unit failed, in hours of its own age."
        )
    for place in numeric:
        distinct = len(set(table.texts_at(place)))
        if 1 < distinct <= len(table.rows) / 2 or ("count" not in table and (distinct == 1 or len(table.rows) < 6)):
            table.warnings.append(
                f"The column '{table.headers[place]}' is not used. If it is a stress or a count, give it that role "
                f"with {table.options.spelt('column', table.headers[place], 'ROLE')}."
            )


def _take_survivor_marks(table: Table) -> list[bool]:
    """Which rows' times are written as >5000 or 5000+. The marks are taken off."""
    marked = [False] * len(table.rows)
    for index, row in enumerate(table.rows if "time" in table else ()):
        cell = row.cells[table.places["time"]]
        found = re.fullmatch(r"[>≥]=? ?(.+)|(.+?) ?\+", cell) if isinstance(cell, str) else None
        if found:
            row.cells[table.places["time"]] = found[1] or found[2]
            marked[index] = True
    return marked


def _whole(table: Table, role: str) -> Floats:
    values = np.array(table.numbers(role)) if role in table else np.ones(len(table.rows))
    odd = np.flatnonzero((values < 0) | (values != values.round()) | (values > 1e9))
    if len(odd):
        raise table.refusal(table.rows[odd[0]], role, "it must be a whole number of units. Correct it.")
    return values


def _span(
    table: Table, row: Row, state: State | None, time: float | None, lower: float | None, upper: float | None
) -> tuple[float, float]:
    role = next(role for role in TIMES if role in table)
    if time is not None and upper is not None and lower is None:
        time, lower = None, time
    if time is not None and upper is None:
        timed = state or ("survived" if "upper" in table and "lower" not in table else "failed")
        lower, upper = {"failed": (lower or time, time), "survived": (time, None), "earlier": (0, time)}[timed]
    elif state == "survived":
        lower, upper = upper if lower is None else max(lower, upper or 0), None
    elif state and upper is None:
        lower, upper = (lower, lower) if state == "failed" else (0, lower)
    if lower is None and upper is None:
        raise table.refusal(row, role, "the row has no time. For a survivor, give how long it ran.")
    ends = lower or 0.0, np.inf if upper is None else upper
    if ends[0] < 0 or ends[1] <= 0 or ends == (0, np.inf):
        raise table.refusal(row, role, "a time must be above zero. Leave out units that were dead at the start.")
    if ends[0] > ends[1]:
        raise table.refusal(row, role, "the interval ends before it starts. Swap its ends.")
    return ends
