"""LibreOffice's ODS, from its XML: calamine would lose its errors, merges, percentages and hidden rows."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import product
from xml.etree.ElementTree import Element

from defusedxml import ElementTree

from optolife.inputs.tables.cells import (
    MAX_COLUMNS,
    MAX_ROWS,
    Cell,
    Measure,
    Unreadable,
    error_cell,
    text_cell,
    unsaved_formula,
)
from optolife.inputs.tables.workbooks.grid import Grid, Worksheet, address, percentage

_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text", "style")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_VALUES = {"date": "date-value", "time": "time-value", "boolean": "boolean-value"}


def worksheets(content: bytes) -> list[Worksheet]:
    root = ElementTree.fromstring(content)
    hidden = {
        style.get(f"{_STYLE}name")
        for style in root.iter(f"{_STYLE}style")
        if any(part.get(f"{_TABLE}display") == "false" for part in style)
    }
    return [
        Worksheet(sheet.get(f"{_TABLE}name", ""), sheet.get(f"{_TABLE}style-name") not in hidden, partial(_grid, sheet))
        for sheet in root.findall(f"{_OFFICE}body/{_OFFICE}spreadsheet/{_TABLE}table")
    ]


def _grid(sheet: Element) -> Grid:
    grid = Grid()
    for element, columns in _repeated(sheet.iter(f"{_TABLE}table-column"), "columns", MAX_COLUMNS):
        grid.hide_columns(columns if _is_hidden(element) else range(0))
    for line, rows in _repeated(sheet.iter(f"{_TABLE}table-row"), "rows", MAX_ROWS):
        grid.hidden_rows.update(rows if _is_hidden(line) else ())
        cells = (each for each in line if each.tag.endswith("table-cell"))
        for element, columns in _repeated(cells, "columns", MAX_COLUMNS):
            height, width = (int(element.get(f"{_TABLE}number-{way}-spanned", 1)) for way in ("rows", "columns"))
            if not (len(element) or element.keys()) or (_cell(element, "") == "" and height * width == 1):
                continue
            for row, column in product(rows, columns):
                grid.put(row, column, _cell(element, address(row, column)))
                if height * width > 1:
                    grid.merges.append((range(row, row + height), range(column, column + width)))
    return grid


def _repeated(elements: Iterator[Element], way: str, most: int) -> Iterator[tuple[Element, range]]:
    """Each with the rows or columns that it stands for, up to the first that is over the limit."""
    start = 0
    for element in elements:
        count = int(element.get(f"{_TABLE}number-{way}-repeated", 1))
        yield element, range(start, min(start + count, max(start, most) + 1))
        start += count


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility") in ("collapse", "filter")


def _cell(element: Element, at: str) -> Cell:
    paragraphs = element.findall(f"{_TEXT}p")
    shown, kind = text_cell("\n".join(map(_words, paragraphs)), at), element.get(f"{_OFFICE}value-type")
    if element.get(f"{_CALC}value-type") == "error":
        return error_cell(shown, at)
    # Older versions save an error as the number 0, and show its name.
    if isinstance(shown, Unreadable) and shown.strip("#"):
        return shown
    value = element.get(_OFFICE + ("string-value" if kind == "string" else _VALUES.get(kind or "", "value")))
    if element.get(f"{_TABLE}formula") and not paragraphs and (value is None or value in ("0", "0.0")):
        return unsaved_formula(at)
    if not value or not kind:
        return shown
    if kind == "time":
        return _time(value)
    if kind in ("string", "date", "boolean"):
        return value.title() if kind == "boolean" else text_cell(value, at)
    return percentage(float(value)) if kind == "percentage" else float(value)


def _words(element: Element) -> str:
    if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        return " "
    return (element.text or "") + "".join(_words(part) + (part.tail or "") for part in element)


def _time(value: str) -> Cell:
    if not (found := _DURATION.fullmatch(value)):
        return value
    days, hours, minutes, seconds = (float(part or 0) for part in found.groups()[1:])
    hours += 24 * days
    # Under a day it may be a time of day, which only the rest of its column can tell.
    if hours + minutes / 60 + seconds / 3600 < 24:
        return f"{found[1]}{hours:02.0f}:{minutes:02.0f}:{seconds:06.3f}".removesuffix(".000")
    return Measure((hours + minutes / 60 + seconds / 3600) * (-1 if found[1] else 1), "h")
