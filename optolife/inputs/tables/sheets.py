"""A file's cells, under each way in which it might be split."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from optolife.errors import InputError, suggestion
from optolife.inputs.tables.options import TableOptions
from optolife.inputs.text import decode, read_bytes

MAX_ROWS, MAX_COLUMNS, MAX_UNPACKED_BYTES = 100_000, 500, 100_000_000
DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}
#: Only a workbook holds numbers as such.
Cell = str | float


@dataclass(frozen=True)
class Sheet:
    """`rows` can be walked once, and gives each row's number with its cells."""

    rows: Iterator[tuple[int, list[Cell]]]
    description: str
    delimiter: str = ""
    name: str = ""
    guessed_encoding: str = ""


def sheets(path: Path, options: TableOptions) -> list[Sheet]:
    data = read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        return _worksheets(data, options)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("it is an old or a password-protected Excel file. Save it as plain XLSX, or as CSV.")
    text, encoding, guessed = decode(data, options.encoding)
    if not text.strip():
        raise InputError("it is empty. Add a header row and some rows of data.")
    if text.count("\n") > MAX_ROWS:
        raise _too_many_rows()
    return [
        Sheet(_split(text, delimiter), f"{encoding} text split at {name}", delimiter, "", encoding * guessed)
        for delimiter, name in DELIMITERS.items()
    ]


def _split(text: str, delimiter: str) -> Iterator[tuple[int, list[Cell]]]:
    # KiCad starts the header of its space-aligned files with #.
    text = re.sub(r"(?m)^# (?=Ref )| +$", "", text) if delimiter == " " else text
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    start = 1
    try:
        for row in reader:
            if any(cell.count("\n") > 20 or (cell.endswith("\n") and delimiter in cell) for cell in row):
                raise csv.Error
            yield start, [_tidy(cell) for cell in row]
            start = reader.line_num + 1
    except csv.Error:
        raise InputError(f"row {start}: a quotation mark is never closed. Close it, or remove it.") from None


def _tidy(cell: str) -> str:
    # Some exporters write ="0402" to keep Excel from dropping the zero.
    return re.sub(r'^="(.*)"$', r"\1", re.sub("[\u200b\ufeff\u200e\u200f\x1a]", "", cell).strip())


def _worksheets(data: bytes, options: TableOptions) -> list[Sheet]:
    import openpyxl

    try:
        if sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"it unpacks to over {MAX_UNPACKED_BYTES // 10**6} MB. Copy the table to its own file.")
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    except InputError:
        raise
    # openpyxl raises many unrelated types on a damaged file.
    except Exception:
        raise InputError("it is damaged, or is not an XLSX workbook. Save it again as XLSX or CSV.") from None
    named = {sheet.title: sheet for sheet in book.worksheets}
    if options.sheet is not None and options.sheet not in named:
        raise InputError(f"there is no sheet '{options.sheet}'. {suggestion(options.sheet, named)}")
    chosen = [options.sheet] if options.sheet else [name for name in named if named[name].sheet_state == "visible"]
    return [Sheet(_cells(named[name]), f"sheet '{name}'", name=name) for name in chosen]


def _cells(sheet: Any) -> Iterator[tuple[int, list[Cell]]]:
    # The size that a workbook states is often wrong.
    sheet.reset_dimensions()
    try:
        for number, row in enumerate(sheet.iter_rows(), 1):
            cells = [_value(cell) for cell in islice(row, MAX_COLUMNS)]
            if any(cell != "" for cell in cells):
                if number > MAX_ROWS:
                    raise _too_many_rows()
                yield number, cells
    except InputError:
        raise
    except Exception:
        raise InputError("a sheet is damaged. Save the workbook again as XLSX or CSV.") from None


def _value(cell: object) -> Cell:
    value = getattr(cell, "value", None)
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else _tidy(str(value))
    shown = re.sub(r'"[^"]*"|\\.', "", getattr(cell, "number_format", None) or "")
    return f"{value * 100:.12e} %" if "%" in shown else float(value)


def _too_many_rows() -> InputError:
    return InputError(f"it has over {MAX_ROWS:,} rows, which is the limit. Group equal rows, or split the table.")
