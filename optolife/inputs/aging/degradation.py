"""Tables of readings that drift towards a limit, unit by unit."""

from dataclasses import dataclass, replace

import numpy as np

from optolife.arrays import Floats, Ints
from optolife.errors import InputError, shortened
from optolife.inputs.aging.censoring import STATE_COLUMNS, failure_states
from optolife.inputs.aging.failure_limit import progress_to
from optolife.inputs.aging.stresses import CONDITIONS, TIME, UNIT, Stresses, stresses
from optolife.inputs.tables import Column, Table
from optolife.reliability.fitting.life_fit import varies

# The corner of a log may name both of its edges, as in "Unit \ hours".
_CORNERS = ",".join(
    f"{unit} {time}" for unit in ("unit", "serial", "sn", "device", "dut", "sample") for time in ("time", "hours=h")
)
READING_COLUMNS = {
    "time": replace(TIME, names=f"{TIME.names},test time,test hours=h,duration,readout,{_CORNERS}"),
    "unit": UNIT,
    **CONDITIONS,
    "failed": STATE_COLUMNS["failed"],
    "reading": Column("reading,value", numeric=True, any_unit=True),
}


@dataclass(frozen=True, eq=False)
class Readings:
    """`progress` is a share of the way to the `limit`, for each reading of the units that drift."""

    name: str
    #: Those that drift, and then those that failed suddenly; `stresses` follows this order.
    units: list[str]
    unit: Ints
    hours: Floats
    progress: Floats
    #: The readouts between which each sudden failure came.
    sudden: list[tuple[float, float]]
    limit: str
    stresses: Stresses


def degradation_readings(table: Table, limit: str) -> Readings:
    _find_reading(table)
    values = np.array(table.optional_numbers("reading"), dtype=float)
    read = ~np.isnan(values)
    if not read.any():
        raise InputError(f"the column '{table.header('reading')}' has no readings. Fill it in.")
    hours = np.array(table.numbers("time"))
    by_row = stresses(table)
    if hours.min() < 0:
        raise table.refusal(table.rows[hours.argmin()], "time", "it is negative. Count from the start of the test.")
    names, unit = _units(table, hours, by_row)
    heading = f"{table.header('reading')} {table.units['reading']}".strip()
    progress = np.full(len(values), np.nan)
    progress[read], meaning = progress_to(limit, heading, names, unit[read], hours[read], values[read])
    states = failure_states(table, True) if "failed" in table else [None] * len(hours)
    dead = np.array([state == "failed" for state in states])

    by_unit = np.split(np.lexsort((hours, unit)), np.cumsum(np.bincount(unit))[:-1])
    sudden = {n: span for n, rows in enumerate(by_unit) if (span := _sudden(hours[rows], progress[rows], dead[rows]))}
    gradual = [n for n in range(len(names)) if n not in sudden]
    if not gradual:
        raise InputError("every unit failed suddenly, so there are no paths. Fit their times, without --limit.")
    read_later = read & (hours > 0)
    for n in gradual:
        if not read_later[by_unit[n]].any():
            raise InputError(f"unit '{names[n]}' has no reading after time 0. Add some, or mark it as failed.")
    order = [*gradual, *sudden]
    if sudden:
        listed = shortened(names[n] for n in sudden)
        table.warnings.append(f"These units failed suddenly, and count as failed between two readouts: {listed}.")
    used = read & ~np.isin(unit, list(sudden))
    gaps = [names[n] for n in np.unique(unit[~read]) if n not in sudden]
    if gaps:
        table.warnings.append(
            f"These units lack readings; if they died, say so in a 'state' column: {shortened(gaps)}."
        )

    def of_units(per_row: Floats | None) -> Floats | None:
        return None if per_row is None else (np.bincount(unit, per_row) / np.bincount(unit))[order]

    held_at = replace(by_row, temperature=of_units(by_row.temperature), stress=of_units(by_row.stress))
    renumbered = np.argsort(order)[unit[used]]
    ordered = [names[n] for n in order]
    return Readings(
        table.header("reading"), ordered, renumbered, hours[used], progress[used], [*sudden.values()], meaning, held_at
    )


def _sudden(hours: Floats, progress: Floats, dead: np.ndarray) -> tuple[float, float] | None:
    """Where a unit is marked as failed short of its limit, or leaps past it far ahead of its own trend."""
    over = np.flatnonzero((dead | (progress >= 1)) & (hours > 0))
    if not len(over):
        return None
    at = over[0]
    before = np.flatnonzero((hours < hours[at]) & (hours > 0) & ~np.isnan(progress))
    last = float(hours[before[-1]]) if len(before) else 0.0
    leaps = bool(last) and progress[at] > 2 * max(progress[before[-1]], 0) * (hours[at] / last) ** 1.5
    return (last, float(hours[at])) if leaps or not progress[at] >= 1 else None


def _find_reading(table: Table) -> None:
    """It is the one numeric column with no other role that drifts, or else a current or voltage that does."""
    if "reading" in table:
        return
    units = table.texts("unit")

    def drifts(place: int) -> bool:
        return len(set(zip(units, table.texts_at(place), strict=True))) > 1.5 * len(set(units))

    spare = [place for place in table.spare if table.is_numeric(place)]
    supplies = [table.places[role] for role in ("current", "voltage") if role in table]
    places = [*filter(drifts, spare)] or [*filter(drifts, supplies)] or spare
    if not places:
        raise InputError("no column holds readings. Add one, or leave --limit out if these are failure times.")
    if len(places) > 1:
        choices, example = " or ".join(f"'{table.headers[place]}'" for place in places), table.headers[places[0]]
        raise InputError(
            f"the reading could be {choices}. Name it, as in {table.options.spelt('column', example, 'reading')}."
        )
    table.places = {role: place for role, place in table.places.items() if place != places[0]} | {"reading": places[0]}
    table.units["reading"] = ""


def _units(table: Table, hours: Floats, by_row: Stresses) -> tuple[list[str], Ints]:
    """A name that is used again in another oven, from the start, is another unit."""
    rows: dict[str, list[int]] = {}
    for index, name in enumerate(table.texts("unit")):
        if not name:
            raise table.refusal(table.rows[index], "unit", "the cell is empty. Name the unit in every row.")
        rows.setdefault(name, []).append(index)
    conditions = [each for each in (by_row.temperature, by_row.stress) if each is not None]
    names: list[str] = []
    unit = np.zeros(len(hours), dtype=np.intp)
    for name, own in rows.items():
        groups: dict[tuple[float, ...], list[int]] = {(): own}
        if any(varies(*(None if each is None else each[own] for each in (by_row.temperature, by_row.stress)))):
            groups = {}
            for index in own:
                groups.setdefault(tuple(each[index] for each in conditions), []).append(index)
            if max(hours[group].min() for group in groups.values()) >= min(hours[g].max() for g in groups.values()):
                raise InputError(
                    f"unit '{name}' changes its temperature or stress during the test, which a path cannot follow. "
                    "Give each unit its one nominal condition or, if that column is the reading, set "
                    "--column reading=HEADER."
                )
        for group in groups.values():
            unit[group] = len(names)
            names.append(name)
    return names, unit
