"""From an oven's log to a table with a row for each reading."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from optolife.errors import InputError, shortened
from optolife.inputs.aging.degradation import READING_COLUMNS
from optolife.inputs.aging.stresses import CONDITIONS
from optolife.inputs.aging.wide import conditions, labels
from optolife.inputs.aging.wide.conditions import Given
from optolife.inputs.aging.wide.log import Log, header_roles
from optolife.inputs.tables import Row, Table, TableOptions, column_units
from optolife.inputs.tables.cells import Cell, Unreadable, text_of
from optolife.inputs.tables.column_units import normalised
from optolife.inputs.tables.reader import empty_table, warn_of_hidden
from optolife.inputs.tables.table import is_blank, is_number

_DEAD = re.compile(r"f|fail(ed|ure)?|dead|ng|失效", re.IGNORECASE)


@dataclass
class _Rows:
    """A log's rows, by what they hold."""

    readouts: list[int] = field(default_factory=list)
    #: With the unit that the label gives.
    of_role: dict[str, tuple[int, str]] = field(default_factory=dict)
    unlabelled: list[int] = field(default_factory=list)


def unstacked(log: Log, options: TableOptions) -> Table:
    table = empty_table(log.found, READING_COLUMNS, options)
    roles = {} if log.turned else header_roles(log.cells[log.names], options)
    candidates = [column for column in range(len(log.cells[0])) if column != log.labels and column not in roles]
    rows = _sort_rows(log, table, candidates)
    units = _units(log, table, candidates, rows.readouts)
    given = _given(log, table, rows, roles, units)
    given |= conditions.from_labels(log, units, rows.unlabelled, given.keys())
    if log.turned:
        _note_unused(log, table, rows.unlabelled, given)
    given["time"] = conditions.from_times(log, rows.readouts)._replace(unit=_time_unit(log, options))
    status = given.pop("failed", None)
    table.headers = [*(source.heading for source in given.values()), "state", _measure(log, rows, units)]
    table.places = {role: place for place, role in enumerate([*given, "failed", "reading"])}
    table.units = {
        role: options.units.get(role) or (given[role].unit if role in given else "") for role in table.places
    }
    for role, source in given.items():
        known = READING_COLUMNS[role].units
        if known.get(normalised(source.unit)) not in (None, known.get(normalised(table.units[role]))):
            raise InputError(f"'{source.heading}' is not in {table.units[role]}. Correct the one or the other.")
    seen: set[tuple[Cell, ...]] = set()
    for row in (row for column in units for row in _readings(log, given, status, rows.readouts, column)):
        key = tuple(row.cells[:-2])
        if key in seen:
            raise table.refusal(
                row, "reading", "this unit has been read at this time already. Give each unit a name of its own."
            )
        seen.add(key)
        table.rows.append(row)
    if not any(row.cells[-2] != "" for row in table.rows):
        del table.places["failed"]
    _describe(log, table, rows.readouts, units)
    return table


def _note_unused(log: Log, table: Table, worded: list[int], given: dict[str, Given]) -> None:
    """Of a log with a row for each unit, the columns of words that gave no condition."""
    used = {row for source in given.values() for (row, _), _ in source.cells.values()}
    names = [f"'{text_of(log.cells[row][log.labels])}'" for row in worded if row not in used]
    if names:
        table.notes.append(f"Not used: {', '.join(names)}.")


def _sort_rows(log: Log, table: Table, candidates: list[int]) -> _Rows:
    rows, unused = _Rows(), []
    for row, cells in enumerate(log.cells):
        values = [cells[column] for column in candidates if not is_blank(cells[column])]
        label = cells[log.labels]
        filled = [cell for cell in cells if cell != ""]
        if row < log.names and not log.turned and len(filled) == 2 and labels.role_of(filled[0], table.options):
            # A setting for the whole test, with its value beside it.
            label, values = filled[0], filled[1:]
        if row == log.names or cells == log.cells[log.names] or not (values or label != ""):
            continue
        if (log.turned or row > log.names) and label != "" and labels.readout_time(label) is not None:
            if values:
                rows.readouts.append(row)
            continue
        # A row's label may stand under any heading that is not a unit's.
        label = label or next(
            (cell for column, cell in enumerate(cells) if column not in candidates and cell != ""), ""
        )
        role, unit = labels.role_of(label, table.options) or ("", "")
        is_statistic = labels.STATISTIC.search(text_of(label))
        if role in (*CONDITIONS, "failed", "unit") and values:
            if rows.of_role.setdefault(role, (row, unit))[0] != row:
                raise InputError(f"{log.where(row, log.labels)}: the {role} is given a second time. Keep one.")
        elif any(map(_is_plain_number, values)) and not is_statistic:
            unused.append((row, label))
        elif values and not is_statistic and (log.turned or not rows.readouts):
            rows.unlabelled.append(row)
        elif not log.turned and rows.readouts and any(map(labels.conditions_in, cells)):
            raise InputError(
                f"{log.where(row, log.labels)}: another condition starts here. Give it in a column, in every row."
            )
    if not rows.readouts:
        raise InputError("no readout has any readings. Fill them in.")
    for row, label in unused:
        unnamed = not text_of(label)[:1].isalpha() and (log.turned or row > log.names)
        if unnamed or rows.readouts[0] < row < rows.readouts[-1]:
            cause = getattr(label, "cause", f"'{text_of(label)}' is not the time of a readout. Correct it.")
            raise InputError(f"{log.where(row, log.labels)}: {cause}")
    if unused:
        names = [f"'{text_of(label)}'" if label != "" else f"row {log.line(row, 0).number}" for row, label in unused]
        table.warnings.append(
            f"These are not used: {shortened(names)}. If one is a condition, label it as in 'temperature (°C)'."
        )
    return rows


def _is_plain_number(cell: Cell) -> bool:
    return is_number(cell) and not labels.conditions_in(cell)


def _units(log: Log, table: Table, candidates: list[int], readouts: list[int]) -> list[int]:
    """The columns that hold a unit's readings."""
    names = {column: text_of(log.cells[log.names][column]) for column in candidates}
    columns = {column: [cells[column] for cells in log.cells] for column in candidates}
    row_labels = [cells[log.labels] for cells in log.cells]
    distinct = {column: cells for column, cells in columns.items() if cells != row_labels}
    read = [
        column
        for column, cells in distinct.items()
        if any(is_number(cells[row]) or _DEAD.fullmatch(text_of(cells[row])) for row in readouts)
    ]
    summaries = [column for column in read if labels.STATISTIC.search(names[column])]
    units = [column for column in read if column not in summaries]
    for column in units:
        name = log.cells[log.names][column]
        is_heading = log.turned and len(names[column]) > 1 and labels.role_of(name, table.options)
        if name == "" or isinstance(name, Unreadable) or is_heading:
            cause = getattr(name, "cause", "these readings are of no unit. Name it, or remove them.")
            raise InputError(f"{log.where(log.names, column)}: {cause}")
    if not log.turned and table.options.columns.get("unit") != "":
        others = [column for column in units if not labels.is_serial(names[column])]
        units = [column for column in units if column not in others]
        remedy = f"If each is a unit's readings, set {table.options.spelt('column', '', 'unit')}."
        listed = shortened(f"'{names[column]}'" for column in others)
        if len(units) < 2:
            unlike = f", nor do {listed} look like units" if others else ""
            raise InputError(f"no column is headed 'unit'{unlike}. Add one that names them. {remedy}")
        if others:
            table.warnings.append(f"These columns do not look like units, and are not used: {listed}. {remedy}")
        odd = labels.unlike_the_rest([names[column] for column in units])
        if odd:
            table.warnings.append(f"These are named unlike the rest, and are taken as units too: {shortened(odd)}.")
    if not units:
        raise InputError("no unit has any readings. Fill them in.")
    if summaries:
        table.notes.append(f"Passed over as summaries: {shortened(names[at] for at in summaries)}.")
    unread = [names[at] for at in candidates if at not in read and labels.is_serial(names[at])]
    if unread:
        table.notes.append(f"Passed over, as they have no readings: {shortened(unread)}.")
    worded = [names[column] for column in distinct if column not in read]
    remarks = [f"'{name}'" for name in worded if name and name not in unread]
    if remarks and not log.turned:
        table.notes.append(f"Not used: {', '.join(remarks)}.")
    return units


def _given(
    log: Log, table: Table, rows: _Rows, roles: dict[int, tuple[str, str]], units: list[int]
) -> dict[str, Given]:
    """What has a label of its own: a column, with a value for each readout, or a row, with one for each unit."""
    given = {"unit": conditions.from_row(log, table, log.names, units, "unit", "", spread=False)}
    for role, (row, unit) in rows.of_role.items():
        heading = text_of(next(cell for cell in log.cells[row] if labels.role_of(cell, table.options)))
        if role != "unit":
            given[role] = conditions.from_row(log, table, row, units, heading, unit, spread=role != "failed")
    for column, (role, unit) in roles.items():
        heading = text_of(log.cells[log.names][column])
        if column != log.labels and (role in given or role not in CONDITIONS):
            raise InputError(
                f"the column '{heading}' gives a second {role}, or one that is not a unit's own. Remove it, or give "
                "each reading a row, with columns for its unit and its time."
            )
        if column != log.labels:
            cells = {row: ((row, column), log.cells[row][column]) for row in rows.readouts}
            given[role] = Given(heading, unit, cells, by_row=True)
    return given


def _time_unit(log: Log, options: TableOptions) -> str:
    """From the corner, from a heading over the times, or from a row of units."""
    near = [log.cells[log.names][log.labels]]
    if log.turned:
        near += [*log.found.groups.values(), *(cell for line in log.found.above[-1:] for cell in line.cells)]
    else:
        near += [cells[log.labels] for cells in log.cells[: log.names + 3]]
    for cell in near:
        role, unit = labels.role_of(cell, options) or ("", "")
        if role == "time" and unit:
            return unit
        if normalised(text_of(cell)) in column_units.TIME:
            return text_of(cell)
    return ""


def _measure(log: Log, rows: _Rows, units: list[int]) -> str:
    """A heading for the readings, which tells --limit whether they are changes, percentages or decibels."""
    places = rows.readouts if log.turned else units
    said = []
    for place in places:
        over = [] if log.turned else [log.cells[row][place] for row in rows.unlabelled]
        # A row of units has them with no brackets.
        over = [f"({text_of(cell)})" if re.fullmatch(r"(?s)[^(].{1,2}", text_of(cell)) else cell for cell in over]
        words = [log.found.groups.get(place, ""), log.found.header.cells[place], *over]
        said.append(" ".join(dict.fromkeys(filter(None, map(labels.measure_in, words)))))
    kinds = [*dict.fromkeys(filter(None, said))]
    if len(kinds) > 1:
        raise InputError(f"it has readings of both '{kinds[0]}' and '{kinds[1]}'. Keep those of one quantity.")
    titles = [text_of(cell) for line in log.found.above for cell in line.cells if labels.SCALE.search(text_of(cell))]
    scale = [
        f"({found[0].lstrip('([ ').removeprefix('in ')})" for title in titles for found in labels.SCALE.finditer(title)
    ]
    return " ".join([*(kinds or ["reading"]), *(word for word in dict.fromkeys(scale) if word not in "".join(kinds))])


def _readings(
    log: Log, given: dict[str, Given], status: Given | None, readouts: list[int], column: int
) -> Iterator[Row]:
    conditions_at = {
        row: {role: source.cells[row if source.by_row else column] for role, source in given.items()}
        for row in readouts
    }
    ovens = {row: [cell for role, (_, cell) in cells.items() if role != "time"] for row, cells in conditions_at.items()}
    read = [row for row in readouts if not is_blank(log.cells[row][column])]
    # Where ovens are logged one under another, a unit is blank in those that it was not in.
    rows = [row for row in readouts if row in read or any(ovens[row] == ovens[other] for other in read)]
    # A unit's own state is that at the first readout which it missed, or else at its last.
    ending = next((row for row in rows if row > read[-1]), read[-1])
    for row in rows:
        cell = log.cells[row][column]
        place, state = status.cells[column] if status and row == ending else (None, "")
        cell, state = ("", "failed") if _DEAD.fullmatch(text_of(cell)) else (cell, state)
        places = {role: at for role, (at, _) in conditions_at[row].items()} | {"reading": (row, column)}
        origins = {role: log.where(*at) for role, at in (places | ({"failed": place} if place else {})).items()}
        yield Row(
            log.line(row, column).number,
            [*(cell for _, cell in conditions_at[row].values()), state, cell],
            origins=origins,
        )


def _describe(log: Log, table: Table, readouts: list[int], units: list[int]) -> None:
    each = "a row for each unit and a column for each readout" if log.turned else "a column for each unit"
    names = shortened((text_of(log.cells[log.names][column]) for column in units), 4)
    table.notes.append(f"It has {each}: {len(units)} units ({names}), and {len(readouts)} readouts.")
    if log.doubtful:
        table.warnings.append(
            f"Both the header and the first column could be times. It is read with {each}, the units being {names}. "
            "To be sure, write the times with their unit, as in '250 h'."
        )
    lines, places = (units, readouts) if log.turned else (readouts, units)
    warn_of_hidden(table, log.found.header, [log.lines[at] for at in lines], places)
