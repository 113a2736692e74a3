"""Excel's old XLS. calamine gives the values, with errors as blanks; the rest is in the records of [MS-XLS]."""

import io
import struct
from collections.abc import Iterator
from functools import partial
from typing import Any

from optolife.errors import InputError
from optolife.inputs.tables.cells import error_cell, unsaved_formula
from optolife.inputs.tables.workbooks import compound_file
from optolife.inputs.tables.workbooks.grid import Grid, Worksheet, address, excel_cell

_BOF, _EOF, _PASSWORD, _SHEET, _FORMAT, _STYLE, _RECALCULATED = 0x809, 0x0A, 0x2F, 0x85, 0x41E, 0xE0, 0x1C1
_ROW, _COLUMNS, _MERGES = 0x208, 0x7D, 0xE5
_NUMBER, _SHORT_NUMBER, _SHORT_NUMBERS, _FORMULA, _FLAG_OR_ERROR = 0x203, 0x27E, 0xBD, 0x06, 0x205
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_EXCEL_97 = b"\x00\x06"


def worksheets(data: bytes) -> list[Worksheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    stream = compound_file.stream(data, ("workbook", "book"))
    if not stream or any(kind == _PASSWORD for kind, _ in _records(stream, 0)):
        raise InputError("it has a password, or is not a workbook. Save the table as XLSX or CSV, with no password.")
    formats, styles, starts, calculated = {9: "0%", 10: "0.00%"}, [], [], False
    for kind, body in _records(stream, 0):
        if kind == _FORMAT:
            wide = stream[4:6] == _EXCEL_97 and body[4] & 1
            text = body[5 if stream[4:6] == _EXCEL_97 else 3 :].decode("utf-16-le" if wide else "latin-1", "ignore")
            formats[struct.unpack_from("<H", body)[0]] = text
        elif kind == _STYLE:
            styles.append(struct.unpack_from("<2xH", body)[0])
        elif kind == _SHEET:
            starts.append(struct.unpack_from("<I", body)[0])
        calculated |= kind == _RECALCULATED
    by_style = {style: formats.get(number, "") for style, number in enumerate(styles)}
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))

    def load(index: int) -> Grid:
        records = list(_records(stream, starts[index]))
        grid = _values(book.get_sheet_by_index(index), {at: by_style.get(own, "") for at, own in _styles(records)})
        _add_layout(grid, records)
        _add_faults(grid, records, calculated)
        return grid

    return [
        Worksheet(sheet.name, sheet.visible == SheetVisibleEnum.Visible, partial(load, index))
        for index, sheet in enumerate(book.sheets_metadata)
        if sheet.typ == SheetTypeEnum.WorkSheet
    ]


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Those of the part that starts there, without those of any chart inside it."""
    depth = 0
    while True:
        kind, length = struct.unpack_from("<HH", stream, at)
        depth += (kind == _BOF) - (kind == _EOF)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + length]
        at += 4 + length


def _styles(records: list[tuple[int, bytes]]) -> Iterator[tuple[tuple[int, int], int]]:
    for kind, body in records:
        if kind in (_NUMBER, _SHORT_NUMBER, _FORMULA):
            row, column, style = struct.unpack_from("<3H", body)
            yield (row, column), style
        elif kind == _SHORT_NUMBERS:
            row, first = struct.unpack_from("<2H", body)
            for column, (style,) in enumerate(struct.iter_unpack("<H4x", body[4:-2]), first):
                yield (row, column), style


def _values(sheet: Any, formats: dict[tuple[int, int], str]) -> Grid:
    grid = Grid()
    for row, values in enumerate(sheet.to_python(skip_empty_area=False)):
        for column, value in enumerate(values):
            if value != "":
                grid.put(row, column, excel_cell(value, formats.get((row, column), ""), row, column))
    return grid


def _add_layout(grid: Grid, records: list[tuple[int, bytes]]) -> None:
    for kind, body in records:
        if kind == _ROW and body[12] & 0x20:
            grid.hidden_rows.add(struct.unpack_from("<H", body)[0])
        elif kind == _COLUMNS:
            first, last, width, _, flags = struct.unpack_from("<5H", body)
            grid.hide_columns(range(first, last + 1) if flags & 1 or not width else range(0))
        elif kind == _MERGES:
            for top, bottom, left, right in struct.iter_unpack("<4H", body[2:]):
                grid.merges.append((range(top, bottom + 1), range(left, right + 1)))


def _add_faults(grid: Grid, records: list[tuple[int, bytes]], calculated: bool) -> None:
    empty = []
    for kind, body in records:
        if kind not in (_FORMULA, _FLAG_OR_ERROR):
            continue
        (row, column), result = struct.unpack_from("<2H", body), body[6:14]
        # A formula's result is a number, unless it ends so; its first byte then says what it is.
        other = result[0] if result[6:] == b"\xff\xff" else None
        if other == 2 or (kind == _FLAG_OR_ERROR and result[1]):
            shown = _ERRORS.get(result[2 if kind == _FORMULA else 0], "#VALUE!")
            grid.put(row, column, error_cell(shown, address(row, column)))
        elif kind == _FORMULA and (other == 3 or not any(result)):
            empty.append((row, column))
        elif kind == _FORMULA:
            calculated = True
    # Libraries that cannot calculate save 0 or empty text for every formula.
    for row, column in empty * (not calculated):
        grid.put(row, column, unsaved_formula(address(row, column)))
