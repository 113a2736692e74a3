"""Excel's XLSX. openpyxl gives the values, and the sheet's own XML says which of them are missing, merged or hidden."""

import io
import warnings
from functools import partial
from typing import IO, Any

from defusedxml import ElementTree

from optolife.inputs.tables.cells import error_cell, unsaved_formula
from optolife.inputs.tables.workbooks.grid import Grid, Worksheet, address, excel_cell

_TRUE = ("1", "true")


def worksheets(data: bytes) -> list[Worksheet]:
    from openpyxl.reader.excel import ExcelReader

    with warnings.catch_warnings(action="ignore"):
        reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=True)
        reader.read()
        parts = {sheet.name: relation.target for sheet, relation in reader.parser.find_sheets()}
    settings = ElementTree.fromstring(reader.archive.read(reader.parser.workbook_part_name)).find("{*}calcPr")
    to_calculate = settings is not None and settings.get("fullCalcOnLoad") in _TRUE

    def load(sheet: Any) -> Grid:
        grid = _values(sheet)
        with reader.archive.open(parts[sheet.title]) as xml:
            _add_layout_and_formulas(grid, xml, to_calculate)
        return grid

    return [Worksheet(each.title, each.sheet_state == "visible", partial(load, each)) for each in reader.wb.worksheets]


def _values(sheet: Any) -> Grid:
    grid = Grid()
    # The size that a workbook states is often wrong.
    sheet.reset_dimensions()
    with warnings.catch_warnings(action="ignore"):
        for row, cells in enumerate(sheet.iter_rows()):
            for column, cell in enumerate(cells):
                if cell.value is not None and cell.data_type == "e":
                    grid.put(row, column, error_cell(cell.value, address(row, column)))
                elif cell.value is not None:
                    grid.put(row, column, excel_cell(cell.value, cell.number_format or "", row, column))
    return grid


def _add_layout_and_formulas(grid: Grid, xml: IO[bytes], to_calculate: bool) -> None:
    from openpyxl.utils import coordinate_to_tuple, range_boundaries

    row, unsaved, zeros, calculated = -1, [], [], False
    for _, element in ElementTree.iterparse(xml):
        tag = element.tag.rpartition("}")[2]
        if tag == "row":
            row, column = int(float(element.get("r", row + 2))) - 1, -1
            if _is_hidden(element, "ht"):
                grid.hidden_rows.add(row)
            for cell in element:
                column = coordinate_to_tuple(cell.get("r"))[1] - 1 if cell.get("r") else column + 1
                if not len(cell) or cell.find("{*}f") is None or cell.find("{*}is") is not None:
                    continue
                saved = cell.findtext("{*}v")
                # A formula may well give empty text, which is saved as such.
                if saved is None or (not saved and cell.get("t") != "str"):
                    unsaved.append((row, column))
                elif saved == "0":
                    zeros.append((row, column))
                else:
                    calculated = True
            element.clear()
        elif tag == "col" and _is_hidden(element, "width"):
            grid.hide_columns(range(int(element.get("min")) - 1, int(element.get("max"))))
        elif tag == "mergeCell":
            left, top, right, bottom = range_boundaries(element.get("ref"))
            grid.merges.append((range((top or 1) - 1, bottom or 2**20), range((left or 1) - 1, right or 2**14)))
    # Libraries that cannot calculate, such as XlsxWriter, save 0 for every formula and ask Excel to put it right.
    for row, column in unsaved + zeros * (to_calculate and not calculated):
        grid.put(row, column, unsaved_formula(address(row, column)))


def _is_hidden(element: Any, extent: str) -> bool:
    return element.get("hidden") in _TRUE or float(element.get(extent, 1)) == 0
