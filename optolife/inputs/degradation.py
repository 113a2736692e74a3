"""Tables of readings that drift towards a limit, unit by unit."""

import re
from dataclasses import dataclass, replace

import numpy as np

from optolife.errors import InputError
from optolife.geometries.materials import Floats
from optolife.inputs.aging import CONDITIONS, TIME, UNIT, Stresses, stresses
from optolife.inputs.tables import Column, Table, measures
from optolife.reliability.fitting.levels import Ints
from optolife.reliability.fitting.life_fit import varies

READING_COLUMNS = {"time": TIME, "unit": UNIT, **CONDITIONS, "reading": Column("reading,value", numeric=True)}
_CHANGE = re.compile(r"increase|decrease|change|delta|δ|drift|degrad|shift|loss|drop|rise|变化")


@dataclass(frozen=True, eq=False)
class Readings:
    """`progress` is a share of the way to the `limit`. `stresses` has one entry for each unit."""

    name: str
    units: list[str]
    unit: Ints
    hours: Floats
    progress: Floats
    limit: str
    stresses: Stresses


def readings(table: Table, limit: str) -> Readings:
    _find_reading(table)
    values = np.array(table.optional_numbers("reading"), dtype=float)
    if missing := int(np.isnan(values).sum()):
        table.warnings.append(f"{missing} of the rows have no reading, and are passed over.")
        table.rows, values = [r for r, v in zip(table.rows, values, strict=True) if v == v], values[~np.isnan(values)]
    if not table.rows:
        raise InputError(f"the column '{table.header('reading')}' has no readings. Fill it in.")
    hours, by_row = np.array(table.numbers("time")), stresses(table)
    if hours.min() < 0:
        raise table.refusal(table.rows[hours.argmin()], "time", "it is negative. Count from the start of the test.")
    names, unit = _units(table, hours, by_row)
    change, reach, meaning = _changes(table, limit, names, unit, hours, values)

    def of_units(per_row: Floats | None) -> Floats | None:
        return None if per_row is None else np.bincount(unit, per_row) / np.bincount(unit)

    own = replace(by_row, temperature=of_units(by_row.temperature), stress=of_units(by_row.stress))
    return Readings(table.header("reading"), names, unit, hours, change / reach, meaning, own)


def _find_reading(table: Table) -> None:
    """It is the one numeric column that has no other role, or else a current or voltage that drifts."""
    if "reading" in table:
        return
    distinct = len(set(table.texts("unit")))
    drifting = [
        role
        for role in ("current", "voltage")
        if len(set(zip(*map(table.texts, ("unit", role)), strict=True))) > 2 * distinct
    ]
    places = [place for place in table.spare if table.is_numeric(place)] or [table.places[role] for role in drifting]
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
                    "Give each unit its one nominal condition."
                )
        for group in groups.values():
            if hours[group].max() == 0:
                raise InputError(f"unit '{name}' has no reading after time 0. Add some, or remove it.")
            unit[group] = len(names)
            names.append(name)
    return names, unit


def _changes(
    table: Table, limit: str, names: list[str], unit: Ints, hours: Floats, values: Floats
) -> tuple[Floats, Floats, str]:
    """Each reading's change, the change at which its unit fails, and that limit in words."""
    if not (found := re.fullmatch(r"\s*([-+−]?)\s*(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?\s*(%?)\s*", limit)):
        raise InputError(
            f"--limit: '{limit}' is not a limit. Write a number in the readings' unit, or one such as +20%."
        )
    sign, size, in_percent = {"": 0, "+": 1}.get(found[1], -1), float(found[2] + (found[3] or "")), bool(found[4])
    header, at_start = table.header("reading"), hours == 0
    percent_column = bool(re.search("pct|percent", measures.squashed(header + table.units["reading"])))
    looks = np.bincount(unit, at_start)
    starts = np.bincount(unit, values * at_start) / np.maximum(looks, 1)
    small_starts = np.abs(starts).max() <= 0.2 * np.abs(values).max()
    named_so = _CHANGE.search(header.casefold()) or (percent_column and abs(np.median(values)) < 50)
    is_change = small_starts and bool(looks.any() or named_so)
    if not is_change and not (looks.all() and starts.all()):
        raise InputError(
            f"unit '{names[(looks * np.abs(starts)).argmin()]}' has no reading at time 0 to measure its change from. "
            f"Add it; or, if '{header}' is already a change, put the word 'change' in that header."
        )
    start = 0 * values if is_change else starts[unit]
    drift = np.sign(np.median((values - start)[~at_start])) or 1
    if in_percent and (not percent_column if is_change else percent_column and not sign):
        raise InputError(
            f"--limit: {limit} could be a level or a change of '{header}'. Leave out the %, or add a sign."
        )
    if is_change or sign or in_percent:
        reach = np.full(len(values), (sign or drift) * size)
        change = 100 * (values / start - 1) if in_percent and not is_change else values - start
        meaning = f"a change of {reach[0]:+g}{' %' * (in_percent or percent_column)}"
    else:
        change, reach, meaning = values - start, size - start, f"a level of {size:g}"
    if not reach.all() or (np.sign(reach) != drift).any():
        raise InputError(
            f"--limit: {meaning} is not ahead of every unit, as '{header}' {'rises' if drift > 0 else 'falls'}. "
            f"Write a change with its sign, as in {'+' if drift > 0 else '-'}{size or 10:g}."
        )
    return change, reach, meaning
