"""The cells and lines of a file, whatever its format."""

import re
from typing import NamedTuple, Self

MAX_ROWS, MAX_COLUMNS = 100_000, 500
#: Only a workbook holds numbers as such.
Cell = str | float
# Spreadsheets write these into CSV too, in the user's language. A row of # is a column too narrow for its number.
_ERROR = re.compile(
    r"#(N/A|N/D|N/B|NV|Н/Д|SAKNAS!?|PUUTTUU!|GETTING_DATA|[¡¿]?[^\W\d]{3,}(/0)?[!?])|#{3,}|(Err|Fehler): ?\d{3}",
    re.IGNORECASE,
)
_INVISIBLE = re.compile("[\u200b\ufeff\u200e\u200f\x1a]")


class Unreadable(str):
    """A cell that should hold a value and does not. That is an error only where the cell is used."""

    cause: str

    def __new__(cls, shown: str, cause: str = "") -> Self:
        cell = super().__new__(cls, shown)
        cell.cause = cause
        return cell


class Measure(float):
    """A number whose format gives it a unit, as a percentage or a duration has."""

    unit: str

    def __new__(cls, number: float, unit: str = "") -> Self:
        cell = super().__new__(cls, number)
        cell.unit = unit
        return cell


class Line(NamedTuple):
    number: int
    cells: list[Cell]
    #: As a text file has it.
    raw: str = ""
    #: The places that a merged cell fills from an earlier row, and from an earlier column.
    from_above: frozenset[int] = frozenset()
    from_left: frozenset[int] = frozenset()
    hidden: bool = False
    hidden_places: frozenset[int] = frozenset()
    #: Whether it is split at spaces, and its words could not be given to the columns.
    unsettled: bool = False


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g} {getattr(cell, 'unit', '')}".strip()


def text_cell(text: str, address: str = "") -> str:
    text = _INVISIBLE.sub("", text).strip()
    # Some exporters write ="0402" to keep Excel from dropping the zero.
    text = text[2:-1] if text.startswith('="') and text.endswith('"') else text
    return error_cell(text, address) if _ERROR.fullmatch(text) else text


def error_cell(shown: str, address: str) -> Unreadable:
    cell = f"cell {address}" if address else "the cell"
    return Unreadable(shown, f"{cell} holds the spreadsheet error {shown}. Correct its formula, or type the value.")


def unsaved_formula(address: str) -> Unreadable:
    return Unreadable(
        "=…",
        f"cell {address} is a formula with no saved value. "
        "Recalculate and save the workbook in Excel or LibreOffice, or type the value.",
    )
