"""A worksheet as its user sees it."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from itertools import product
from typing import NamedTuple

from optolife.errors import InputError
from optolife.inputs.tables.cells import MAX_COLUMNS, Cell, Line, Measure, text_cell

MAX_CELLS = 5_000_000
# In a number format: quoted text, an escaped character, a space as wide as one, a fill, and a colour or a locale.
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')
_MINUTES_FIRST = re.compile(r"\[?m+\]?:s", re.IGNORECASE)


@dataclass
class Grid:
    """Rows and columns count from 0."""

    rows: defaultdict[int, dict[int, Cell]] = field(default_factory=lambda: defaultdict(dict))
    merges: list[tuple[range, range]] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    _filled: int = 0

    def put(self, row: int, column: int, cell: Cell) -> None:
        # One column past the limit is kept, so that a header which reaches it is refused.
        if cell != "" and column <= MAX_COLUMNS:
            self._count(1)
            self.rows[row][column] = cell

    def hide_columns(self, columns: range) -> None:
        self.hidden_columns.update(columns[:MAX_COLUMNS])

    def lines(self) -> Iterator[Line]:
        """A merged cell holds for every row and column that it spans. Rows with nothing of their own are left out."""
        origins = self._origins()
        hidden_places = frozenset(self.hidden_columns)
        for row in sorted(self.rows):
            merged = origins.get(row, {})
            own = {column: cell for column, cell in self.rows[row].items() if column not in merged}
            if not own:
                continue
            above = {column for column, (first, _) in merged.items() if first < row}
            # A title across the table is one cell, and not a row of data.
            merged = merged if above or len(own) > 1 else {}
            cells = own | {column: self.rows.get(r, {}).get(c, "") for column, (r, c) in merged.items()}
            yield Line(
                row + 1,
                [cells.get(column, "") for column in range(max(cells) + 1)],
                from_above=frozenset(above),
                from_left=frozenset(column for column, (_, first) in merged.items() if first < column),
                hidden=row in self.hidden_rows,
                hidden_places=hidden_places,
            )

    def _origins(self) -> dict[int, dict[int, tuple[int, int]]]:
        """For each cell that a merged one covers, where that starts."""
        height = max(self.rows, default=0) + 1
        width = max((max(cells) for cells in self.rows.values()), default=0) + 1
        origins: defaultdict[int, dict[int, tuple[int, int]]] = defaultdict(dict)
        for rows, columns in self.merges:
            rows, columns = range(rows.start, min(rows.stop, height)), range(columns.start, min(columns.stop, width))
            self._count(len(rows) * len(columns))
            for row, column in product(rows, columns):
                if (row, column) != (rows.start, columns.start):
                    origins[row][column] = rows.start, columns.start
        return origins

    def _count(self, more: int) -> None:
        self._filled += more
        if self._filled > MAX_CELLS:
            raise InputError(f"a sheet has over {MAX_CELLS:,} cells. Copy the table to its own file.")


class Worksheet(NamedTuple):
    name: str
    visible: bool
    load: Callable[[], Grid]


def address(row: int, column: int) -> str:
    """
    >>> address(0, 2), address(9, 27)
    ('C1', 'AB10')
    """
    from openpyxl.utils import get_column_letter

    return f"{get_column_letter(column + 1)}{row + 1}"


def excel_cell(value: object, number_format: str, row: int, column: int) -> Cell:
    if isinstance(value, time | timedelta) and _MINUTES_FIRST.match(number_format):
        if isinstance(value, time):
            value = datetime.combine(datetime.min, value) - datetime.min
        return Measure(value / timedelta(minutes=1), "min")
    if isinstance(value, timedelta):
        return Measure(value / timedelta(hours=1), "h")
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else text_cell(str(value), address(row, column))
    # The sections are for positive and for negative numbers.
    sections = _LITERALS.sub("", number_format).split(";")
    return percentage(value) if "%" in sections[value < 0 and len(sections) > 1] else float(value)


def percentage(share: float) -> Measure:
    return Measure(float(f"{share * 100:.15g}"), "%")
