"""Excel's XLSX, through openpyxl."""

import io
import re
import warnings
from functools import partial
from typing import Any

from optolife.inputs.tables.cells import error_cell, unsaved_formula
from optolife.inputs.tables.workbooks.grid import Grid, Worksheet, address, excel_cell

_TRUE = ("1", "true")


def worksheets(data: bytes) -> list[Worksheet]:
    from openpyxl.reader.excel import ExcelReader

    with warnings.catch_warnings(action="ignore"):
        reader = ExcelReader(io.BytesIO(data), read_only=True, keep_links=False)
        reader.read()
    # openpyxl takes this setting to be on where it is absent.
    stale = bool(re.search(rb'fullCalcOnLoad="(1|true)"', reader.archive.read(reader.parser.workbook_part_name)))
    sheets = reader.wb.worksheets
    return [Worksheet(each.title, each.sheet_state == "visible", partial(_grid, each, stale)) for each in sheets]


def _grid(sheet: Any, stale: bool) -> Grid:
    from openpyxl.cell.read_only import ReadOnlyCell

    grid, parser = Grid(), _parser(sheet)
    results: dict[tuple[int, int], object] = {}
    with warnings.catch_warnings(action="ignore"), parser.source:
        for cell in (cell for _, cells in parser.parse() for cell in cells):
            row, column, value = cell["row"] - 1, cell["column"] - 1, cell["value"]
            if cell.pop("is_formula"):
                results[row, column] = "" if value is None and cell["data_type"] == "str" else value
            if value is not None and cell["data_type"] == "e":
                grid.put(row, column, error_cell(value, address(row, column)))
            elif value is not None:
                grid.put(row, column, excel_cell(value, ReadOnlyCell(sheet, **cell).number_format or "", row, column))
    # Libraries that cannot calculate, such as XlsxWriter, save 0 for every formula and ask Excel to put it right.
    placeholders = stale and not any(results.values())
    for (row, column), result in results.items():
        if result is None or (placeholders and result == 0):
            grid.put(row, column, unsaved_formula(address(row, column)))
    _add_layout(grid, parser)
    return grid


def _parser(sheet: Any) -> Any:
    """openpyxl's public sheets give a formula or its value, and only its parser sees both in one reading."""
    from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

    class Parser(WorkSheetParser):
        def parse_cell(self, element: Any) -> dict[str, Any]:
            return super().parse_cell(element) | {"is_formula": element.find(FORMULA_TAG) is not None}

    book = sheet.parent
    return Parser(
        sheet._get_source(), sheet._shared_strings, True, book.epoch, book._date_formats, book._timedelta_formats
    )


def _add_layout(grid: Grid, parser: Any) -> None:
    grid.hidden_rows.update(int(row) - 1 for row, own in parser.row_dimensions.items() if _is_hidden(own, "ht"))
    for own in parser.column_dimensions.values():
        if _is_hidden(own, "width"):
            grid.hide_columns(range(int(own["min"]) - 1, int(own["max"])))
    for merge in parser.merged_cells.mergeCell if parser.merged_cells else ():
        grid.merges.append((range(merge.min_row - 1, merge.max_row), range(merge.min_col - 1, merge.max_col)))


def _is_hidden(attributes: dict[str, str], extent: str) -> bool:
    return attributes.get("hidden") in _TRUE or float(attributes.get(extent, 1)) == 0
