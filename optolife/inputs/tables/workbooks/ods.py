"""LibreOffice's ODS, through odfdo."""

from collections.abc import Iterator
from datetime import timedelta
from functools import partial
from itertools import product
from typing import Any

from pydantic import TypeAdapter

from optolife.errors import InputError
from optolife.inputs.tables.cells import MAX_COLUMNS, MAX_ROWS, Cell, Unreadable, error_cell, text_cell, unsaved_formula
from optolife.inputs.tables.numbers import clock_hours
from optolife.inputs.tables.workbooks.grid import Grid, Worksheet, address, excel_cell

_DURATION = TypeAdapter(timedelta)


def worksheets(content: bytes) -> list[Worksheet]:
    """From an ODS file's content.xml, or from a flat file, of which odfdo's Document takes twenty times as long."""
    from lxml import etree
    from odfdo import Element

    root: Any = Element.from_tag(etree.fromstring(content, etree.XMLParser(resolve_entities=False)))
    # A run of spaces is stored as its length, and odfdo would spell it out.
    if root.xpath("self::*[sum(.//text:s/@text:c) > 10000000]"):
        raise InputError("its cells hold over 10 million spaces. Copy the table to its own file.")
    hidden = set(map(str, root.xpath("//style:style[*/@table:display='false']/@style:name")))
    sheets = root.get_elements("office:body/office:spreadsheet/table:table")
    return [Worksheet(sheet.name or "", sheet.style not in hidden, partial(_grid, sheet)) for sheet in sheets]


def _grid(sheet: Any) -> Grid:
    grid = Grid()
    for element, columns in _repeated(sheet.get_elements(".//table:table-column"), MAX_COLUMNS):
        if _is_hidden(element):
            grid.hide_columns(columns)
    for line, rows in _repeated(sheet.get_elements(".//table:table-row"), MAX_ROWS):
        if _is_hidden(line):
            grid.hidden_rows.update(rows)
        for cell, columns in _repeated(line.children, MAX_COLUMNS):
            width, height = (max(extent, 1) for extent in cell.span_area())
            if not (cell.children or cell.type or cell.formula or width * height > 1):
                continue
            for row, column in product(rows, columns):
                grid.put(row, column, _cell(cell, row, column))
                if width * height > 1:
                    grid.merges.append((range(row, row + height), range(column, column + width)))
    return grid


def _repeated(elements: list[Any], most: int) -> Iterator[tuple[Any, range]]:
    """Each with the rows or columns that it stands for. odfdo's own iterators copy it for each of a million."""
    start = 0
    for element in elements:
        count = element.repeated or 1
        yield element, range(start, min(start + count, max(start, most) + 1))
        start += count


def _is_hidden(element: Any) -> bool:
    return element.get_attribute("table:visibility") in ("collapse", "filter")


def _cell(cell: Any, row: int, column: int) -> Cell:
    paragraphs, at = cell.get_elements("text:p"), address(row, column)
    shown = text_cell("\n".join(paragraph.inner_text for paragraph in paragraphs), at)
    # Older versions save an error as the number 0, and only show its name.
    if cell.get_attribute("calcext:value-type") == "error" or (isinstance(shown, Unreadable) and shown.strip("#")):
        return error_cell(shown, at)
    try:
        value = _value(cell)
    except (ValueError, OverflowError):
        return error_cell("#VALUE!", at)
    if cell.formula and not paragraphs and not value and cell.get_attribute("office:string-value") is None:
        return unsaved_formula(at)
    if value is None:
        return shown
    if isinstance(value, timedelta) and value < timedelta(days=1):
        reading = clock_hours(shown) if shown.count(":") == 1 else None
        if reading is not None and abs(60 * reading - value.total_seconds()) < 1:
            return excel_cell(value, "mm:ss", row, column)
        # Under a day it may be a time of day, which only the rest of its column can tell.
        value = str(value)
    return excel_cell(value, "0%" if cell.type == "percentage" else "", row, column)


def _value(cell: Any) -> object:
    if number := cell.get_attribute("office:value"):
        return cell.value if cell.type == "string" else float(number)
    # odfdo drops the decimal point from the seconds, and would make 15 s of 1.5 s.
    if duration := cell.get_attribute("office:time-value"):
        return _DURATION.validate_python(duration)
    return cell.value
