"""Excel's old XLS, through xlrd."""

import io
import struct
from functools import partial
from typing import Any

from optolife.inputs.tables.cells import Cell, error_cell, unsaved_formula
from optolife.inputs.tables.workbooks.grid import Grid, Worksheet, address, excel_cell

#: The start of the record in which Excel and LibreOffice name the engine that calculated the workbook.
_CALCULATED = b"\xc1\x01\x08\x00\xc1\x01"


def worksheets(data: bytes) -> list[Worksheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
    )
    return [
        Worksheet(name, not book._sheet_visibility[index], partial(_grid, book, index, _CALCULATED in data))
        for index, name in enumerate(book.sheet_names())
    ]


def _grid(book: Any, index: int, calculated: bool) -> Grid:
    grid = Grid()
    sheet, formulas = _sheet_and_formulas(book, index)
    for row in range(sheet.nrows):
        for column, cell in enumerate(sheet.row(row)):
            if cell.value != "":
                grid.put(row, column, _cell(book, cell, row, column))
    # Libraries that cannot calculate save 0 or empty text for every formula.
    if not calculated and not any(sheet.cell_value(*place) for place in formulas):
        for row, column in formulas:
            grid.put(row, column, unsaved_formula(address(row, column)))
    grid.merges += [(range(top, bottom), range(left, right)) for top, bottom, left, right in sheet.merged_cells]
    grid.hidden_rows.update(row for row, own in sheet.rowinfo_map.items() if own.hidden)
    grid.hidden_columns.update(column for column, own in sheet.colinfo_map.items() if own.hidden or not own.width)
    return grid


def _sheet_and_formulas(book: Any, index: int) -> tuple[Any, list[tuple[int, int]]]:
    """xlrd does not say which cells are formulas, so their places are noted as it reads them."""
    from xlrd.biffh import XL_FORMULA_OPCODES

    formulas = []

    def next_record() -> tuple[int, int, bytes]:
        kind, length, body = type(book).get_record_parts(book)
        if kind in XL_FORMULA_OPCODES:
            formulas.append(struct.unpack_from("<2H", body))
        return kind, length, body

    book.get_record_parts = next_record
    return book.sheet_by_index(index), formulas


def _cell(book: Any, cell: Any, row: int, column: int) -> Cell:
    import xlrd
    from openpyxl.styles.numbers import is_timedelta_format
    from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_cell(xlrd.error_text_from_code.get(cell.value, "#VALUE!"), address(row, column))
    value = bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
    shown = book.format_map[book.xf_list[cell.xf_index].format_key].format_str or ""
    is_duration = isinstance(value, float) and is_timedelta_format(shown)
    if is_duration or cell.ctype == xlrd.XL_CELL_DATE:
        try:
            value = from_excel(value, MAC_EPOCH if book.datemode else WINDOWS_EPOCH, is_duration)
        except (OverflowError, ValueError):
            return error_cell("#####", address(row, column))
    return excel_cell(value, shown, row, column)
