"""Finding a table's header, among a file's sheets and each way of splitting its text."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, zip_longest

from optolife.errors import InputError, suggestion
from optolife.inputs.tables import fixed_width, numbers
from optolife.inputs.tables.cells import MAX_COLUMNS, Cell, Line, text_of
from optolife.inputs.tables.column_units import normalised
from optolife.inputs.tables.headers import Column, split_header
from optolife.inputs.tables.options import TableOptions
from optolife.inputs.tables.sheets import Sheet, sheets

_HEADER_ROWS = 100
#: For each role, the rank, place and unit of every header that could have it.
Matches = dict[str, list[tuple[int, int, str]]]


@dataclass(frozen=True)
class Found:
    """A header, with the lines around it."""

    sheet: Sheet
    above: list[Line]
    header: Line
    below: list[Line]
    matches: Matches
    #: Of a header in several rows, what stands over each place's own heading.
    groups: dict[int, str] = field(default_factory=dict)
    fault: InputError | None = None


def find_header(
    data: bytes, columns: Mapping[str, Column], needed: Sequence[Collection[str]], options: TableOptions
) -> Found:
    """The header is the row that names most columns, among them one role from each group in `needed`."""
    for role in (*options.columns, *options.units):
        if role not in columns:
            raise InputError(f"'{role}' is not a column that this table can have. {suggestion(role, columns)}")
    if options.decimal not in (None, "point", "comma"):
        raise InputError(f"the decimal mark is '{options.decimal}'. Use point or comma.")
    search = _Search(columns, [*needed, *([role] for role, header in options.columns.items() if header)], options)
    found = search.choose([search.best_of(sheet) for sheet in sheets(data, options)])
    if len(found.header.cells) > MAX_COLUMNS:
        raise InputError(f"it has over {MAX_COLUMNS} columns, which is the limit. Remove those that are not needed.")
    found = replace(found, below=[*found.below, *found.sheet.lines])
    if found.sheet.delimiter == " ":
        header, below = fixed_width.in_columns(found.header, found.below, search.is_known)
        found = replace(found, header=header, below=below, matches=_matches(header.cells, columns, options))
        search.refuse_incomplete(found)
    return found


@dataclass(frozen=True)
class _Search:
    columns: Mapping[str, Column]
    needed: Sequence[Collection[str]]
    options: TableOptions

    def best_of(self, sheet: Sheet) -> Found:
        top: list[Line] = []
        fault = None
        try:
            top += islice(sheet.lines, _HEADER_ROWS)
        # A wrong delimiter may well leave a quotation open, so this counts only if the sheet is chosen.
        except InputError as error:
            fault = error
        found = [Found(sheet, [], top[0] if top else Line(1, []), [], {}, fault=fault)]
        for at, line in enumerate(top):
            if sheet.delimiter == " ":
                line = line._replace(cells=fixed_width.headings(line, self.is_known))
            own: list[Cell] = ["" if place in line.from_left else cell for place, cell in enumerate(line.cells)]
            matches = _matches(own[:MAX_COLUMNS], self.columns, self.options)
            found.append(self._with_subheadings(Found(sheet, top[:at], line, top[at + 1 :], matches, fault=fault)))
        return max(found, key=self._score)

    def choose(self, candidates: list[Found]) -> Found:
        best = max((each for each in candidates if each.sheet.delimiter != " " or self._is_list(each)), key=self._score)
        if best.fault:
            raise best.fault
        # A sheet that could not be read at all may be the one that holds the table.
        for unread in (each for each in candidates if each.sheet.name and each.fault and not each.header.cells):
            raise InputError(f"{unread.sheet.description}: {unread.fault}")
        self.refuse_incomplete(best)
        names = [found.sheet.name for found in candidates if found.sheet.name and not self._missing(found)]
        if len(names) > 1:
            listed, remedy = ", ".join(f"'{name}'" for name in names), self.options.spelt("sheet", names[0])
            raise InputError(f"the sheets {listed} each hold such a table. Choose with {remedy}.")
        return best

    def refuse_incomplete(self, found: Found) -> None:
        for role in self._missing(found):
            there = ", ".join(f"'{text_of(cell)[:30]}'" for cell in found.header.cells[:12]) or "nothing"
            if pointed := self.options.columns.get(role):
                raise InputError(f"there is no column '{pointed}'. The likeliest header row has {there}.")
            raise InputError(
                f"no column is headed '{self.columns[role].example}' or the like; the likeliest header row has "
                f"{there}. Add or rename one, or point to it with {self.options.spelt('column', 'HEADER', role)}. "
                f"{found.sheet.doubt}".strip()
            )

    def is_known(self, words: str) -> bool:
        return bool(_matches([words], self.columns, self.options))

    def _missing(self, found: Found) -> list[str]:
        return [next(iter(group)) for group in self.needed if not found.matches.keys() & group]

    def _score(self, found: Found) -> tuple[int, float]:
        # Any line of prose splits at spaces, so that counts only where nothing else serves.
        return -len(self._missing(found)), len(found.matches) * ((found.sheet.delimiter != " ") + 0.01)

    def _is_list(self, found: Found) -> bool:
        """Whether a line that was split at spaces is more than prose which happens to name a column or two."""
        header, first = found.header, found.below[0].cells if found.below else []
        numeric = 2 * sum(bool(numbers.split_number(text_of(cell))) for cell in first) > len(header.cells) > 1
        spaced = len(found.matches) > 2 or "  " in header.raw.strip() or numeric
        return spaced and not self._missing(found)

    def _with_subheadings(self, found: Found) -> Found:
        """A heading that is merged downwards shows that the header goes on in the next row."""
        places = {place for own in found.matches.values() for _, place, _ in own}
        if not (found.below and places & found.below[0].from_above):
            return found
        upper, lower = found.header, found.below[0]
        cells: list[Cell] = []
        groups = dict(found.groups)
        for place, (over, under) in enumerate(zip_longest(upper.cells, lower.cells, fillvalue="")):
            name, unit = split_header(text_of(over))
            if under == "" or over == "" or place in lower.from_above:
                cells.append(over if under == "" else under)
            elif self._is_unit(text_of(under)):
                cells.append(f"{name} ({text_of(under).strip('()[] ')})")
            else:
                groups[place] = text_of(over)
                cells.append(f"{text_of(under)} ({unit})" if unit and not split_header(text_of(under))[1] else under)
        copies = lower.from_left | {at for at in upper.from_left if lower.cells[at : at + 1] in ([], [""])}
        # Under "Dissipation", the columns "typ" and "max" could each be the dissipation.
        names = [
            "" if place in copies else cell if self.is_known(text_of(cell)) else groups.get(place, cell)
            for place, cell in enumerate(cells[:MAX_COLUMNS])
        ]
        header, matches = upper._replace(cells=cells, from_left=copies), _matches(names, self.columns, self.options)
        return self._with_subheadings(
            replace(found, header=header, below=found.below[1:], matches=matches, groups=groups)
        )

    def _is_unit(self, text: str) -> bool:
        return any(normalised(text) in column.units for column in self.columns.values())


def _matches(cells: list[Cell], columns: Mapping[str, Column], options: TableOptions) -> Matches:
    matches: Matches = {}
    pointed = {normalised(header) or header: role for role, header in options.columns.items() if header}
    free = {role: column for role, column in columns.items() if role not in options.columns}
    for place, cell in enumerate(cells):
        if not isinstance(cell, str) or not cell or len(cell) > 120:
            continue
        if role := pointed.get(normalised(cell) or cell):
            matches.setdefault(role, []).append((0, place, columns[role].unit_in(cell)))
        elif not cell[0].isdigit():
            fits = {role: match for role, column in free.items() if (match := column.match(cell))}
            if fits:
                # "t (h)" is a time and "T (K)" a temperature.
                role = max(fits, key=lambda role: normalised(fits[role][1]) in columns[role].units)
                matches.setdefault(role, []).append((fits[role][0], place, fits[role][1]))
    taken = {place for of_role in matches.values() for _, place, _ in of_role}
    for role, column in free.items():
        if column.by_unit and matches and role not in matches:
            for place, cell in enumerate(cells):
                is_spare = isinstance(cell, str) and place not in taken and re.match(r"[^\W\d].", cell)
                unit = column.unit_in(str(cell)) if is_spare else ""
                if unit:
                    matches.setdefault(role, []).append((0, place, unit))
    return matches
