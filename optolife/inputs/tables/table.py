"""A table whose columns have been given their roles."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple
from unicodedata import normalize

from optolife.errors import InputError
from optolife.inputs.tables import numbers
from optolife.inputs.tables.cells import Cell, Measure, Unreadable, text_of
from optolife.inputs.tables.column_units import (
    HOURS_AND_MINUTES,
    MINUTES_AND_SECONDS,
    TEMPERATURE,
    TIME,
    Unit,
    normalised,
)
from optolife.inputs.tables.headers import Column
from optolife.inputs.tables.options import TableOptions

_NOTHING = {"", "-", "–", "—", "na", "n/a", "nan", "none", "null"}
#: Columns that optolife writes into its own tables, only for people to read.
_OUR_OWN = ("used by", "format")


class Row(NamedTuple):
    """`cells` is as long as the header. `repeat` counts the headers that came before this row, less one."""

    line: int
    cells: list[Cell]
    repeat: int = 0
    #: The places whose cells are merged with those of the row above.
    merged: frozenset[int] = frozenset()
    #: In a table that was rearranged, where each role's cell was in the file.
    origins: Mapping[str, str] | None = None


@dataclass
class Table:
    columns: Mapping[str, Column]
    options: TableOptions
    headers: list[str]
    #: Each role's place among the headers, and the unit that its header or the options give.
    places: dict[str, int]
    units: dict[str, str]
    rows: list[Row]
    #: The rows above the header.
    preamble: list[list[Cell]]
    delimiter: str
    #: The first cell of each row that was passed over, by its number.
    remarks: dict[int, str] = field(default_factory=dict)
    #: What is to be said of an encoding that was guessed.
    doubt: str = ""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def __contains__(self, role: str) -> bool:
        return role in self.places

    def header(self, role: str) -> str:
        return self.headers[self.places[role]]

    @property
    def title(self) -> str:
        """All that stands above the header."""
        return " ".join(text_of(cell) for row in self.preamble for cell in row if cell != "")

    @property
    def spare(self) -> list[int]:
        """The places of the columns that have no role, and hold something."""
        unused = (place for place in range(len(self.headers)) if place not in self.places.values())
        return [place for place in unused if any(row.cells[place] != "" for row in self.rows)]

    @property
    def unused(self) -> str:
        """The spare columns, as a list for the user."""
        places = (place for place in self.spare if self.headers[place] not in _OUR_OWN)
        return ", ".join(f"'{self.headers[at]}'" if self.headers[at] else f"column {at + 1}" for at in places)

    @property
    def warnings_with_unused(self) -> list[str]:
        """For a command that does not show how the table was understood."""
        return [*self.warnings, f"These columns are not used: {self.unused}."] if self.unused else self.warnings

    def is_numeric(self, place: int) -> bool:
        cells = [row.cells[place] for row in self.rows if not is_blank(row.cells[place])]
        return 2 * sum(map(is_number, cells)) > len(cells)

    def texts(self, role: str) -> list[str]:
        return [self.text(row, role) for row in self.rows]

    def text(self, row: Row, role: str) -> str:
        return _plain_text(self._readable(row, role)) if role in self else ""

    def texts_at(self, place: int) -> list[str]:
        """Of any column, with a cell that cannot be read as it shows."""
        return [_plain_text(row.cells[place]) for row in self.rows]

    def numbers(self, role: str) -> list[float]:
        """In inside units."""
        values = self.optional_numbers(role)
        for row, value in zip(self.rows, values, strict=True):
            if value is None:
                raise self.refusal(row, role, "the cell has no number. Fill it in.")
        return [value for value in values if value is not None]

    def optional_numbers(self, role: str) -> list[float | None]:
        return [self.number(row, role) for row in self.rows]

    def refusal(self, row: Row, role: str, cause: str) -> InputError:
        where = (row.origins or {}).get(role) or f"row {row.line}, column '{self.header(role)}'"
        is_garbled = self.doubt and not cause.isascii()
        return InputError(f"{where}: {cause} {self.doubt}" if is_garbled else f"{where}: {cause}")

    @property
    def understood(self) -> list[str]:
        """How the file was read, once its numbers have been."""
        roles = [
            f"'{self.header(role)}' is {role.replace('_', ' ')}" + (f" in {unit.name}" if unit else "")
            for role in sorted(self.places, key=self.places.__getitem__)
            for unit in [self.columns[role].units.get(normalised(self.units[role]))]
        ]
        unused = [f"Not used: {self.unused}."] if self.unused else []
        return [*self.notes, f"Columns: {'; '.join(roles)}.", *unused]

    def number(self, row: Row, role: str) -> float | None:
        """In inside units; None if the cell is blank, or there is no such column."""
        if role not in self:
            return None
        cell = self._readable(row, role)
        if is_blank(cell):
            return None
        column = self.columns[role]
        if column.sums and self.places[role] in row.merged:
            raise self.refusal(row, role, "a merged cell could be each row's count or their sum. Give each its own.")
        number, written = self._as_written(row, role, cell)
        if not column.units:
            return self._plain(row, role, number, written)
        if written and normalised(written) not in column.units:
            raise self.refusal(row, role, f"'{text_of(cell)}' is not a number in a known unit. Use {_choices(column)}.")
        unit = column.units[normalised(written)] if written else self._unit(role)
        number = number * unit.scale + unit.offset
        if column.units is TEMPERATURE and not 0 < number < 1e4:
            raise self.refusal(row, role, f"'{cell}' is not a possible temperature in {unit.name}. Check its unit.")
        return number

    def _readable(self, row: Row, role: str) -> Cell:
        cell = row.cells[self.places[role]]
        if isinstance(cell, Unreadable):
            raise self.refusal(row, role, cell.cause)
        return cell

    def _as_written(self, row: Row, role: str, cell: Cell) -> tuple[float, str]:
        is_time = self.columns[role].units is TIME
        hours = self._clock_hours(row, role, cell) if is_time else None
        if hours is not None:
            return hours, "h"
        if not isinstance(cell, str):
            found: tuple[float, str] | None = float(cell), getattr(cell, "unit", "")
        elif numbers.is_date(cell):
            remedy = "Give the hours since the start." if is_time else "Type the number, and format the cell as one."
            raise self.refusal(row, role, f"'{cell}' is a date. {remedy}")
        else:
            found = numbers.value(cell, self._decimal)
        if not found:
            raise self.refusal(row, role, f"'{cell}' is not a number. Correct it.")
        if is_time and found[0] and not found[1] and self._dial(role):
            cause = f"'{text_of(cell)}' is not written as {self.units[role]}. Correct the cell or the heading."
            raise self.refusal(row, role, cause)
        return found

    def _clock_hours(self, row: Row, role: str, cell: Cell) -> float | None:
        """Of a time that is written with colons, or else None."""
        text = text_of(cell)
        has_hours = text.count(":") == 2 or getattr(cell, "unit", "") == "h"
        if has_hours and self._dial(role) == MINUTES_AND_SECONDS:
            cause = (
                f"'{text}' holds hours, under a heading of minutes and seconds. A spreadsheet takes a typed 15:00 for "
                "15 h, so give the times as numbers."
            )
            raise self.refusal(row, role, cause)
        reading = numbers.clock_hours(text)
        if reading is None:
            return None
        # The unit is asked for even where it scales nothing, so that one such as dd:hh:mm is refused.
        unit = TIME["h"] if has_hours and not self.units[role] else self._unit(role)
        if not (role in self._durations and (has_hours or self._dial(role) or unit == TIME["h"])):
            raise self.refusal(row, role, f"'{text}' could be a time of day, or minutes. Give it as a number.")
        return reading if has_hours else reading * unit.scale

    def _dial(self, role: str) -> Unit | None:
        unit = TIME.get(normalised(self.units[role]))
        return unit if unit in (HOURS_AND_MINUTES, MINUTES_AND_SECONDS) else None

    def _plain(self, row: Row, role: str, number: float, written: str) -> float:
        """A number in a column that has no units of its own."""
        cell = row.cells[self.places[role]]
        if not self.columns[role].any_unit:
            if written != "%" and not re.fullmatch(r"(?![kKM]$)[^\W\d]{0,3}\.?|pieces?|units?", written):
                raise self.refusal(row, role, f"'{text_of(cell)}' is not a plain number. Correct it.")
            return number / 100 if written == "%" else number
        if re.fullmatch(r"%|[^\W\d]{1,3}", written):
            self.units[role] = self.units[role] or written
        if written and normalised(written) != normalised(self.units[role]):
            raise self.refusal(row, role, f"'{text_of(cell)}' is not a plain number. Correct it.")
        if number and not written and role in self._percentages and "%" not in self.header(role):
            raise self.refusal(row, role, "other cells are percentages, and this is not. Format them all alike.")
        return number

    @cached_property
    def _percentages(self) -> set[str]:
        return {role for role in self.places if any(unit == "%" for _, unit in self._measures(role))}

    @cached_property
    def _durations(self) -> set[str]:
        """The roles whose times cannot be those of a clock that goes round."""
        return set(filter(self._is_duration, self.places))

    def _is_duration(self, role: str) -> bool:
        readings = [each for each in map(numbers.clock_hours, self.texts_at(self.places[role])) if each is not None]
        turn = 60 if self._dial(role) == MINUTES_AND_SECONDS else 24
        if any(unit == "h" for _, unit in self._measures(role)) or max(readings, default=0) >= turn:
            return True
        heading = self.header(role).lower()
        counts_from_start = readings[:1] == [0] or turn == 60 or "elapsed" in heading
        if "duration" in heading:
            return bool(self._dial(role))
        return bool(self._dial(role)) and counts_from_start and readings == sorted(readings)

    def _measures(self, role: str) -> list[tuple[float, str]]:
        cells = (row.cells[self.places[role]] for row in self.rows)
        return [(cell, cell.unit) for cell in cells if isinstance(cell, Measure)]

    def _unit(self, role: str) -> Unit:
        column, header = self.columns[role], self.header(role)
        remedy = self.options.spelt("unit", column.usual or next(iter(column.units.values())).name.strip("°"), role)
        if not self.units[role] and column.usual:
            self.units[role] = column.usual
            if column.doubtful:
                self.warnings.append(f"The column '{header}' has no unit, so {column.usual} is assumed. Set {remedy}.")
        if not self.units[role]:
            raise InputError(
                f"the column '{header}' has no unit, and could be in {_choices(column)}. "
                f"Put the unit in its header, or say which, as in {remedy}."
            )
        unit = column.units.get(normalised(self.units[role]))
        if unit is None:
            raise InputError(
                f"the column '{header}' is in '{self.units[role]}', which is not known. "
                f"Use {_choices(column)}, as in {remedy}. {self.doubt}".strip()
            )
        return unit

    @cached_property
    def _decimal(self) -> str:
        if self.options.decimal:
            return {"point": ".", "comma": ","}[self.options.decimal]
        numeric = [at for role, at in self.places.items() if self.columns[role].units or self.columns[role].numeric]
        columns = ([row.cells[place] for row in self.rows] for place in numeric)
        texts = ([cell for cell in column if isinstance(cell, str)] for column in columns)
        proofs, either_way = numbers.decimal_marks(texts)
        remedy = f"Say which mark is the decimal one: {self.options.spelt('decimal', 'point')} or comma."
        if len(proofs) > 1:
            raise InputError(f"'{proofs['.']}' and '{proofs[',']}' use different decimal marks. Make them alike.")
        # Where cells are split at commas or spaces, numbers have points. Elsewhere a comma that is never followed by
        # anything but three digits, beside whole numbers under 1,000, is most likely a thousands separator.
        if either_way and not proofs and self.delimiter not in (",", " ") and not self._counts_thousands(either_way):
            raise InputError(f"'{either_way}' is ambiguous: its mark could be a decimal or a thousands one. {remedy}")
        if "," in proofs:
            self.notes.append("Commas in numbers are decimal marks.")
        elif either_way and "," in either_way:
            self.notes.append("Commas in numbers separate thousands.")
            if not proofs:
                self.warnings.append(f"The comma in '{either_way}' is taken to separate thousands. {remedy}")
        return next(iter(proofs), ".")

    def _counts_thousands(self, cell: str) -> bool:
        columns = map(self.texts_at, self.places.values())
        column = next((texts for texts in columns if cell in texts), [])
        whole = [text for text in column if text.isdigit() and text != "0"]
        return "," in cell and self.delimiter != ";" and bool(whole) and max(map(len, whole)) < 4


def is_number(cell: Cell) -> bool:
    """Whether it looks like one, with or without a unit. A formula that has failed is taken to."""
    if not isinstance(cell, str) or isinstance(cell, Unreadable):
        return True
    return bool(numbers.split_number(cell)) and not numbers.is_date(cell) and numbers.clock_hours(cell) is None


def _plain_text(cell: Cell) -> str:
    """With full-width letters, odd spaces and line breaks made plain."""
    return " ".join(normalize("NFKC", text_of(cell)).split())


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _NOTHING


def _choices(column: Column) -> str:
    *others, last = dict.fromkeys(unit.name for unit in column.units.values())
    return f"{', '.join(others)} or {last}"
