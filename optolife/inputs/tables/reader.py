"""Finding a table in a file: its header, its roles and its rows."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from optolife.errors import InputError, shortened, suggestion
from optolife.inputs.tables import numbers
from optolife.inputs.tables.column_units import normalised
from optolife.inputs.tables.headers import Column
from optolife.inputs.tables.options import TableOptions
from optolife.inputs.tables.sheets import MAX_COLUMNS, Cell, Sheet, sheets
from optolife.inputs.tables.table import Row, Table

_HEADER_ROWS = 100
_TOTAL = re.compile(
    r"((grand |sub-? ?)?totals?|sum|summe|gesamt|mean|average|median|count|合计|总计|小计)( [a-z]+)?\W*", re.IGNORECASE
)
Line = tuple[int, list[Cell]]
#: For each role, the rank, place and unit of every header that could have it.
Matches = dict[str, list[tuple[int, int, str]]]


class _HeaderCandidate(NamedTuple):
    sheet: Sheet
    top: list[Line]
    at: int
    matches: Matches
    missing: list[str]
    fault: InputError | None


def read_table(
    path: Path, columns: Mapping[str, Column], needed: Sequence[Collection[str]], options: TableOptions
) -> Table:
    """The header is the row that names most columns, among them one role from each group in `needed`."""
    for role in (*options.columns, *options.units):
        if role not in columns:
            raise InputError(f"'{role}' is not a column that this table can have. {suggestion(role, columns)}")
    if options.decimal not in (None, "point", "comma"):
        raise InputError(f"the decimal mark is '{options.decimal}'. Use point or comma.")
    found = _choose(
        [_best_header(sheet, columns, needed, options) for sheet in sheets(path, options)], columns, options
    )
    sheet, (line, cells) = found.sheet, found.top[found.at]
    if len(cells) > MAX_COLUMNS:
        raise InputError(f"it has over {MAX_COLUMNS} columns, which is the limit. Remove those that are not needed.")
    headers = [" ".join(_text(cell).split()) for cell in cells]
    preamble = [cells for _, cells in found.top[: found.at]]
    table = Table(columns, options, headers, {}, {}, [], preamble, sheet.delimiter)
    table.notes.append(f"Read as {sheet.description}, with the header in row {line}.")
    if sheet.guessed_encoding:
        table.notes.append(f"If names look wrong, name the code page: {options.spelt('encoding', 'cp1251')}.")
    _assign_roles(table, found.matches)
    _collect_rows(table, chain(found.top[found.at + 1 :], sheet.rows))
    if not table.rows:
        raise InputError(f"there are no rows under the header in row {line}. Add some.")
    return table


def _text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def _best_header(
    sheet: Sheet, columns: Mapping[str, Column], needed: Sequence[Collection[str]], options: TableOptions
) -> _HeaderCandidate:
    top: list[Line] = []
    fault = None
    try:
        top += islice(((line, cells) for line, cells in sheet.rows if any(c != "" for c in cells)), _HEADER_ROWS)
    # A wrong delimiter may well leave a quotation open, so this counts only if the sheet is chosen.
    except InputError as error:
        fault = error
    pointed = [[role] for role, header in options.columns.items() if header]
    best = _HeaderCandidate(sheet, top, 0, {}, [next(iter(group)) for group in (*needed, *pointed)], fault)
    for at, (_, cells) in enumerate(top):
        matches = _matches(cells[:MAX_COLUMNS], columns, options)
        missing = [next(iter(group)) for group in (*needed, *pointed) if not matches.keys() & group]
        best = max(best, _HeaderCandidate(sheet, top, at, matches, missing, fault), key=_header_score)
    return best


def _header_score(found: _HeaderCandidate) -> tuple[int, float]:
    # Any line of prose splits at spaces, so that counts only where nothing else serves.
    return -len(found.missing), len(found.matches) * (found.sheet.delimiter != " ") + len(found.matches) / 100


def _matches(cells: list[Cell], columns: Mapping[str, Column], options: TableOptions) -> Matches:
    matches: Matches = {}
    pointed = {normalised(header) or header: role for role, header in options.columns.items() if header}
    for place, cell in enumerate(cells):
        if not isinstance(cell, str) or not cell or len(cell) > 120:
            continue
        if role := pointed.get(normalised(cell) or cell):
            matches.setdefault(role, []).append((0, place, columns[role].unit_in(cell)))
        elif not cell[0].isdigit():
            fits = {
                role: match for role in columns if role not in options.columns and (match := columns[role].match(cell))
            }
            if fits:
                # "t (h)" is a time and "T (K)" a temperature.
                role = max(fits, key=lambda role: normalised(fits[role][1]) in columns[role].units)
                matches.setdefault(role, []).append((fits[role][0], place, fits[role][1]))
    taken = {place for own in matches.values() for _, place, _ in own}
    for role, column in columns.items():
        if column.by_unit and matches and role not in matches and role not in options.columns:
            named = ((place, cell) for place, cell in enumerate(cells) if isinstance(cell, str) and place not in taken)
            found = [
                (0, place, unit)
                for place, cell in named
                if re.match(r"[^\W\d].", cell) and (unit := column.unit_in(cell))
            ]
            matches |= {role: found} if found else {}
    return matches


def _choose(
    candidates: list[_HeaderCandidate], columns: Mapping[str, Column], options: TableOptions
) -> _HeaderCandidate:
    spaced = [
        found for found in candidates if found.sheet.delimiter == " " and (found.missing or len(found.matches) < 3)
    ]
    best = max((found for found in candidates if not any(found is each for each in spaced)), key=_header_score)
    if best.fault:
        raise best.fault
    if best.missing:
        role = best.missing[0]
        there = ", ".join(f"'{_text(cell)[:30]}'" for cell in best.top[best.at][1][:12]) if best.top else "nothing"
        if options.columns.get(role):
            raise InputError(f"there is no column '{options.columns[role]}'. The likeliest header row has {there}.")
        raise InputError(
            f"no column is headed '{columns[role].example}' or the like; the likeliest header row has {there}. "
            f"Add or rename one, or point to it with {options.spelt('column', 'HEADER', role)}."
        )
    names = [found.sheet.name for found in candidates if found.sheet.name and not found.missing]
    if len(names) > 1:
        listed = ", ".join(f"'{name}'" for name in names)
        raise InputError(f"the sheets {listed} each hold such a table. Choose with {options.spelt('sheet', names[0])}.")
    return best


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


def _collect_rows(table: Table, lines: Iterable[Line]) -> None:
    width, repeat = len(table.headers), 0
    heading, skipped = [normalised(header) for header in table.headers], []
    for line, cells in lines:
        filled = [cell for cell in cells if cell != ""]
        if not filled:
            continue
        beyond, cells = cells[width:], cells[:width] + [""] * (width - len(cells))
        first = _text(filled[0])
        if normalised(first) in heading and [normalised(_text(cell)) for cell in cells] == heading:
            repeat += 1
        elif not table.rows and _take_units(table, cells):
            table.notes.append(f"Row {line} gives the units.")
        elif _is_remark(first, len(filled), table, cells):
            table.remarks.append(first)
            skipped.append(f"{line} ('{first[:20]}')")
        elif table.delimiter == " " and len(filled) != width:
            raise InputError(f"row {line}: its words do not match the header's one for one. Export the table as CSV.")
        elif table.delimiter and any(cell != "" for cell in beyond):
            raise InputError(f"row {line}: it has more cells than the header. Check its separators and quotes.")
        else:
            table.rows.append(Row(line, cells, repeat))
    if skipped:
        table.notes.append(f"Passed over as totals or remarks: row {shortened(skipped)}.")


def _is_remark(first: str, filled: int, table: Table, cells: list[Cell]) -> bool:
    if _TOTAL.fullmatch(first) or first.startswith(("# ", "##", "//")):
        return True
    patterns = {place: table.columns[role].enough for role, place in table.places.items()}
    enough = any(pattern and re.fullmatch(pattern, _text(cells[place])) for place, pattern in patterns.items())
    return filled == 1 and not (numbers.split_number(first) or enough)


def _take_units(table: Table, cells: list[Cell]) -> bool:
    """A second header row that holds only units."""
    given = {role: _text(cells[place]).strip("()[] ") for role, place in table.places.items()}
    units = {role: unit for role, unit in given.items() if normalised(unit) in table.columns[role].units}
    if not (units or {*given.values()} <= {"", "-"}) or any(numbers.split_number(text) for text in given.values()):
        return False
    table.units |= {role: unit for role, unit in units.items() if role not in table.options.units}
    return True
