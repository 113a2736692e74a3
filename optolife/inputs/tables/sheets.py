"""A file's cells, under each way in which it might be split."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass

from optolife.errors import InputError, suggestion
from optolife.inputs.tables import fixed_width
from optolife.inputs.tables.cells import MAX_ROWS, Line, text_cell
from optolife.inputs.tables.options import TableOptions
from optolife.inputs.tables.workbooks import formats
from optolife.inputs.tables.workbooks.grid import Worksheet
from optolife.inputs.text import decode

DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}


@dataclass(frozen=True)
class Sheet:
    """`lines` can be walked once, and has none that is empty."""

    lines: Iterator[Line]
    description: str
    delimiter: str = ""
    name: str = ""
    #: What to tell the user, if the encoding was guessed and another would give other words.
    doubt: str = ""


def sheets(data: bytes, options: TableOptions) -> list[Sheet]:
    book = formats.worksheets(data)
    if book is not None:
        return _chosen(book, options)
    text, encoding, guessed = decode(data, options.encoding)
    if not text.strip():
        raise InputError("it is empty. Add a header row and some rows of data.")
    if text.count("\n") > MAX_ROWS:
        raise _too_many_rows()
    doubt = _doubt(text, encoding, options) if guessed else ""
    return [
        Sheet(_filled(_split(text, delimiter)), f"{encoding} text split at {name}", delimiter, doubt=doubt)
        for delimiter, name in DELIMITERS.items()
    ]


def _doubt(text: str, encoding: str, options: TableOptions) -> str:
    found = re.search(r"[^\x00-\x7f°µ±℃][^\s,;]{0,9}", text)
    if not found:
        return ""
    return (
        f"The encoding is guessed to be {encoding}, which gives '{found[0]}'. "
        f"If that is wrong, save the file as UTF-8, or name its own, as in {options.spelt('encoding', 'gbk')}."
    )


def _chosen(book: list[Worksheet], options: TableOptions) -> list[Sheet]:
    named = {sheet.name: sheet for sheet in book}
    if options.sheet is not None and options.sheet not in named:
        raise InputError(f"there is no sheet '{options.sheet}'. {suggestion(options.sheet, named)}")
    chosen = [named[options.sheet]] if options.sheet else [sheet for sheet in book if sheet.visible]
    if not chosen:
        raise InputError("it has no visible worksheet. Save the table as XLSX or CSV.")
    return [Sheet(_filled(formats.lines(sheet)), f"sheet '{sheet.name}'", name=sheet.name) for sheet in chosen]


def _split(text: str, delimiter: str) -> Iterator[Line]:
    if delimiter == " ":
        yield from fixed_width.lines(text)
        return
    raw = [f"{line}\n" for line in text.split("\n")]
    reader = csv.reader(raw, delimiter=delimiter, skipinitialspace=True)
    start = 1
    try:
        for row in reader:
            if any(cell.count("\n") > 20 or (cell.endswith("\n") and delimiter in cell) for cell in row):
                raise csv.Error
            yield Line(start, [text_cell(cell) for cell in row], "".join(raw[start - 1 : reader.line_num])[:-1])
            start = reader.line_num + 1
    except csv.Error:
        raise InputError(f"row {start}: a quotation mark is never closed. Close it, or remove it.") from None


def _filled(lines: Iterator[Line]) -> Iterator[Line]:
    for line in lines:
        if any(cell != "" for cell in line.cells) and not _is_rule(line.raw):
            if line.number > MAX_ROWS:
                raise _too_many_rows()
            yield line


def _is_rule(raw: str) -> bool:
    return not raw.strip("-=_+|:,; \t") and bool(re.search("[-=_]{3}", raw))


def _too_many_rows() -> InputError:
    return InputError(f"it has over {MAX_ROWS:,} rows, which is the limit. Group equal rows, or split the table.")
