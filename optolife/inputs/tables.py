"""Numeric columns from a delimited text file, found by their headers."""

import csv
import io
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

from optolife.errors import InputError
from optolife.inputs.messages import naming
from optolife.inputs.text import read_text

_HEADER = re.compile(r"(.*?)\s*(?:[(\[]\s*(.+?)\s*[)\]]|[_/, ]\s*([^\s_/,]+))")

# In a header typed in capitals these are not mega.
_CAPITALISED = {"MA": "mA", "MW": "mW", "MV": "mV"}


@dataclass(frozen=True)
class Column:
    """The lower-case names that its header may have, and how a number with the header's unit is read."""

    names: tuple[str, ...]
    example: str
    read: Callable[[str], float]


def read_columns(path: Path, wanted: Mapping[str, Column]) -> dict[str, list[float]]:
    """Every header must carry its unit. Title rows, blank rows and other columns are passed over."""
    with naming(path.name):
        rows, start, places, delimiter = _find_header(read_text(path), wanted)
        values: dict[str, list[float]] = {key: [] for key in wanted}
        for line, row in enumerate(rows[start + 1 :], start + 2):
            if not any(cell.strip() for cell in row):
                continue
            if any(cell.strip() for cell in row[len(rows[start]) :]):
                raise InputError(f"row {line}: it has more cells than the header. Check its separators and quotes.")
            for key, (place, unit) in places.items():
                cell = row[place].strip() if place < len(row) else ""
                try:
                    values[key].append(wanted[key].read(f"{_with_point(cell, delimiter)} {unit}"))
                except ValueError as error:
                    raise InputError(f"row {line}, column '{rows[start][place].strip()}': {error}") from None
        return values


def _with_point(cell: str, delimiter: str) -> str:
    if not cell:
        raise ValueError("the cell is empty. Fill it in, or remove the row.")
    # Only semicolons show that commas are decimal; elsewhere 1,250 could be either.
    ambiguous = delimiter != ";" and re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", cell)
    return cell if ambiguous or "." in cell else cell.replace(",", ".")


def _find_header(
    text: str, wanted: Mapping[str, Column]
) -> tuple[list[list[str]], int, dict[str, tuple[int, str]], str]:
    nearest: dict[str, tuple[int, str]] = {}
    for delimiter in ",;\t":
        try:
            rows = list(csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            continue
        for start, row in enumerate(rows[:50]):
            places = _places(row, wanted)
            if len(places) == len(wanted):
                for key, (place, unit) in places.items():
                    if not unit:
                        raise InputError(f"the column '{row[place]}' has no unit. Head it '{wanted[key].example}'.")
                return rows, start, places, delimiter
            nearest = max(nearest, places, key=len)
    missing = ", ".join(f"'{column.example}'" for key, column in wanted.items() if key not in nearest)
    raise InputError(f"no header row has all the columns. Add {missing}, in a file saved as CSV.")


def _places(row: list[str], wanted: Mapping[str, Column]) -> dict[str, tuple[int, str]]:
    places: dict[str, tuple[int, str]] = {}
    for place, cell in enumerate(row):
        header = " ".join(cell.split())
        readings = [(header, "")] + ([(found[1], found[2] or found[3])] if (found := _HEADER.fullmatch(header)) else [])
        for key, column in wanted.items():
            unit = next((unit for name, unit in readings if name.lower().replace("_", " ") in column.names), None)
            if unit is not None and key in places:
                raise InputError(f"'{row[places[key][0]]}' and '{cell}' could both be the {key}. Rename one of them.")
            if unit is not None:
                places[key] = (place, _CAPITALISED.get(unit, unit))
    return places
