"""A table from a file: its columns' roles and its rows."""

import re
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

from optolife.errors import InputError, shortened
from optolife.inputs.tables import numbers
from optolife.inputs.tables.cells import MAX_COLUMNS, Cell, Line, Unreadable, text_of
from optolife.inputs.tables.column_units import normalised
from optolife.inputs.tables.extra_cells import refuse_shifted
from optolife.inputs.tables.header_search import Found, Matches, find_header
from optolife.inputs.tables.headers import Column
from optolife.inputs.tables.options import TableOptions
from optolife.inputs.tables.table import Row, Table
from optolife.inputs.text import read_bytes

_TOTAL = re.compile(
    r"((grand |sub-? ?)?totals?|sum|summe|gesamt|mean|average|median|count|合计|总计|小计)( [a-z]+)?\W*", re.IGNORECASE
)


def read_table(
    path: Path, columns: Mapping[str, Column], needed: Sequence[Collection[str]], options: TableOptions
) -> Table:
    return table_in(read_bytes(path), columns, needed, options)


def table_in(
    data: bytes, columns: Mapping[str, Column], needed: Sequence[Collection[str]], options: TableOptions
) -> Table:
    """It must have one role from each group in `needed`."""
    found = find_header(data, columns, needed, options)
    table = empty_table(found, columns, options)
    _assign_roles(table, found.matches)
    lines = _data_lines(table, found.below)
    if not lines:
        raise InputError(f"there are no rows under the header in row {found.header.number}. Add some.")
    _check_shape(table, found.header, [line for line, _ in lines])
    width = min(max(len(line.cells) for line, _ in lines), MAX_COLUMNS)
    table.headers += [""] * (width - len(table.headers))
    table.rows += [Row(line.number, _padded(line, table), repeat, line.from_above) for line, repeat in lines]
    warn_of_hidden(table, found.header, [line for line, _ in lines], table.places.values())
    return table


def empty_table(found: Found, columns: Mapping[str, Column], options: TableOptions) -> Table:
    sheet, header = found.sheet, found.header
    headers = [" ".join(text_of(cell).split()) for cell in header.cells]
    table = Table(columns, options, headers, {}, {}, [], [line.cells for line in found.above], sheet.delimiter)
    table.notes.append(f"Read as {sheet.description}, with the header in row {header.number}.")
    if sheet.doubt:
        table.doubt = sheet.doubt
        table.warnings.append(sheet.doubt)
    unread = (cell for cell in header.cells if isinstance(cell, Unreadable))
    table.warnings += [f"A column is not used, as its heading cannot be read: {cell.cause}" for cell in unread]
    return table


def warn_of_hidden(table: Table, header: Line, lines: Sequence[Line], places: Collection[int]) -> None:
    """A row is hidden as often to tidy the view as to strike it out, so the user must say which."""
    rows = [str(line.number) for line in lines if line.hidden]
    if rows:
        table.warnings.append(
            f"Rows that are hidden or filtered out are counted: row {shortened(rows)}. Delete any that should not be."
        )
    hidden = [f"'{text_of(header.cells[place])}'" for place in sorted(header.hidden_places & {*places})]
    if hidden:
        table.warnings.append(f"Hidden columns are used: {shortened(hidden)}. Delete any that should not be.")


def unsettled_row(line: Line) -> InputError:
    return InputError(
        f"row {line.number}: its words neither line up with the header's nor match them one for one. "
        "Line them up, or export the table as CSV."
    )


def _assign_roles(table: Table, matches: Matches) -> None:
    for role, own in matches.items():
        (_, place, unit), *others = sorted(own)
        if others and not table.columns[role].yields:
            header = table.headers[place]
            raise InputError(
                f"the columns '{header}' and '{table.headers[others[0][1]]}' could both be the {role}. "
                f"Rename one, or choose with {table.options.spelt('column', header, role)}."
            )
        stated, known = table.options.units.get(role), table.columns[role].units
        if stated and known.get(normalised(unit)) not in (None, known.get(normalised(stated))):
            raise InputError(f"the column '{table.headers[place]}' is not in {stated}. Correct the one or the other.")
        table.places[role], table.units[role] = place, stated or unit


def _padded(line: Line, table: Table) -> list[Cell]:
    width = len(table.headers)
    return line.cells[:width] + [""] * (width - len(line.cells))


def _data_lines(table: Table, lines: Sequence[Line]) -> list[tuple[Line, int]]:
    """Each with the number of times that the header has come again before it."""
    heading, repeat, skipped = [normalised(header) for header in table.headers], 0, []
    kept: list[tuple[Line, int]] = []
    for line in lines:
        cells = _padded(line, table)
        first = next(text_of(cell) for cell in line.cells if cell != "")
        if normalised(first) in heading and [normalised(text_of(cell)) for cell in cells] == heading:
            repeat += 1
        elif not kept and not line.unsettled and _take_units(table, cells):
            table.notes.append(f"Row {line.number} gives the units.")
        elif _is_remark(first, line, table):
            table.remarks[line.number] = first
            skipped.append(f"{line.number} ('{first[:20]}')")
        elif line.unsettled:
            raise unsettled_row(line)
        else:
            kept.append((line, repeat))
    if skipped:
        table.notes.append(f"Passed over as totals or remarks: row {shortened(skipped)}.")
    return kept


def _check_shape(table: Table, header: Line, lines: list[Line]) -> None:
    roles = {place: table.columns[role] for role, place in table.places.items()}
    if table.delimiter.strip(" "):
        refuse_shifted(header, lines, roles, table.delimiter)
    for place in sorted(header.from_left):
        first = max(set(range(place)) - header.from_left)
        for line in lines if first in roles else ():
            if place not in line.from_left and line.cells[place : place + 1] not in ([], [""]):
                raise InputError(
                    f"row {line.number}: the merged heading '{table.headers[first]}' stands over more than one column "
                    "of cells. Give each column its own heading."
                )
    merged = [str(line.number) for line in lines if (line.from_above | line.from_left - header.from_left) & {*roles}]
    if merged:
        table.notes.append(f"A merged cell holds for each row and column that it spans: row {shortened(merged)}.")


def _is_remark(first: str, line: Line, table: Table) -> bool:
    cells = _padded(line, table)
    overflowed = isinstance(first, Unreadable) and sum(cell != "" for cell in cells) > 1 and not line.unsettled
    is_total = _TOTAL.fullmatch(first) and not any(column.keeps_totals for column in table.columns.values())
    if is_total or (first.startswith(("# ", "##", "//")) and not overflowed):
        return True
    if any(isinstance(cells[place], Unreadable) for place in table.places.values()):
        return False
    patterns = {place: table.columns[role].enough for role, place in table.places.items()}
    enough = any(pattern and re.fullmatch(pattern, text_of(cells[place])) for place, pattern in patterns.items())
    # Formulas are often filled down past the last row.
    filled = sum(cell != "" and not isinstance(cell, Unreadable) for cell in line.cells)
    return filled <= 1 and not (numbers.split_number(first) or enough)


def _take_units(table: Table, cells: list[Cell]) -> bool:
    """A second header row that holds only units."""
    if any(isinstance(cells[place], Unreadable) for place in table.places.values()):
        return False
    given = {role: text_of(cells[place]).strip("()[] ") for role, place in table.places.items()}
    units = {role: unit for role, unit in given.items() if normalised(unit) in table.columns[role].units}
    if not (units or {*given.values()} <= {"", "-"}) or any(numbers.split_number(text) for text in given.values()):
        return False
    table.units |= {role: unit for role, unit in units.items() if role not in table.options.units}
    return True
