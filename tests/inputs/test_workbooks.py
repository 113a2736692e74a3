"""One sheet, saved as XLSX, XLS and ODS."""

import io
import zipfile
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

import openpyxl
import pytest
import xlwt
from hypothesis import given
from hypothesis import strategies as st
from odf import opendocument, table, text

import optolife
from optolife.errors import InputError
from optolife.inputs.aging.failure_times import FAILURE_COLUMNS, failure_times
from optolife.inputs.aging.layouts import read_readings
from optolife.inputs.bom.lines import COLUMNS, NEEDED
from optolife.inputs.bom.listing import read_listing
from optolife.inputs.tables import TableOptions, table_in
from optolife.inputs.tables.workbooks.grid import address

ERRORS = {"#NULL!": 0, "#DIV/0!": 7, "#VALUE!": 15, "#REF!": 23, "#NAME?": 29, "#NUM!": 36, "#N/A": 42}


class Shown(NamedTuple):
    value: float
    format: str


@dataclass
class Sheet:
    """Each merge is its first and last row, and its first and last column, from 0."""

    rows: list
    merges: list = field(default_factory=list)
    hidden_rows: tuple = ()
    hidden_columns: tuple = ()

    def cells(self):
        return [(r, c, cell) for r, row in enumerate(self.rows) for c, cell in enumerate(row) if cell is not None]


def saved(book):
    book.save(file := io.BytesIO())
    return file.getvalue()


def as_xlsx(sheet):
    own = (book := openpyxl.Workbook()).active
    for row, column, cell in sheet.cells():
        value, shown = cell if isinstance(cell, Shown) else (cell, "General")
        own.cell(row + 1, column + 1, value).number_format = shown
    for top, bottom, left, right in sheet.merges:
        own.merge_cells(f"{address(top, left)}:{address(bottom, right)}")
    for row in sheet.hidden_rows:
        own.row_dimensions[row + 1].hidden = True
    for column in sheet.hidden_columns:
        own.column_dimensions[address(0, column)[:-1]].hidden = True
    return saved(book)


def as_xls(sheet):
    own = (book := xlwt.Workbook()).add_sheet("Sheet")
    for row, column, cell in sheet.cells():
        if isinstance(cell, Shown):
            own.write(row, column, cell.value, xlwt.easyxf(num_format_str=cell.format))
        elif cell in ERRORS:
            own.row(row).set_cell_error(column, ERRORS[cell])
        else:
            own.write(row, column, xlwt.Formula(cell[1:]) if str(cell).startswith("=") else cell)
    own.merged_ranges.extend(sheet.merges)
    for hidden in (*map(own.row, sheet.hidden_rows), *map(own.col, sheet.hidden_columns)):
        hidden.hidden = True
    return saved(book)


def as_ods(sheet):
    book, own = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Sheet")
    for column in range(max(map(len, sheet.rows))):
        own.addElement(table.TableColumn(visibility="collapse" if column in sheet.hidden_columns else "visible"))
    spans = {(r, c): {"numberrowsspanned": s - r + 1, "numbercolumnsspanned": d - c + 1} for r, s, c, d in sheet.merges}
    for row, cells in enumerate(sheet.rows):
        own.addElement(line := table.TableRow(visibility="filter" if row in sheet.hidden_rows else "visible"))
        for column, cell in enumerate(cells):
            line.addElement(ods_cell(cell, spans.get((row, column), {})))
        line.addElement(table.TableCell(numbercolumnsrepeated=16000))
    own.addElement(rest := table.TableRow(numberrowsrepeated=1_000_000))
    rest.addElement(table.TableCell(numbercolumnsrepeated=16000))
    book.spreadsheet.addElement(own)
    return saved(book)


def ods_cell(cell, span):
    value, shown = cell if isinstance(cell, Shown) else (cell, "")
    if value is None:
        return table.CoveredTableCell()
    if str(value).startswith("="):
        return table.TableCell(formula=f"of:{value}")
    if value in ERRORS:
        span |= {"formula": "of:=NA()", "valuetype": "float", "value": 0}
    elif shown == "[h]:mm":
        span |= {"valuetype": "time", "timevalue": f"PT{int(value * 24)}H{round(value * 1440 % 60)}M00S"}
    elif shown == "mm:ss.0":
        minutes, seconds = divmod(value * 86400, 60)
        span |= {"valuetype": "time", "timevalue": f"PT00H{minutes:02.0f}M{seconds:04.1f}S"}
        value = f"{minutes:02.0f}:{seconds:04.1f}"
    elif not isinstance(value, str):
        span |= {"valuetype": "percentage" if shown in ("0%", "0.0%;-0.0%") else "float", "value": value}
    (found := table.TableCell(**span)).addElement(text.P(text=str(value)))
    return found


@pytest.fixture(params=[as_xlsx, as_xls, as_ods])
def save(request):
    return lambda *rows, **more: request.param(Sheet(list(rows), **more))


def parts(data):
    read = table_in(data, COLUMNS, NEEDED, TableOptions())
    return {each.name: each.keys for each in read_listing(read).fitted}, read.warnings


def lives(data):
    return failure_times(table_in(data, FAILURE_COLUMNS, [["time"]], TableOptions()))[0]


HEAD = ["Designator", "Value", "Dissipation (W)", "DNP", "Price"]


def test_a_workbook_is_known_by_its_content(save, tmp_path):
    (path := tmp_path / "bom.csv").write_bytes(save(["Parts"], [], [None, *HEAD], [None, "R1, R2", "10 kΩ", 0.25]))
    ((row, line),) = optolife.read_bom(path).lines
    assert (row, line.designators, line.value) == (4, ("R1", "R2"), "10 kΩ")


@pytest.mark.parametrize("fault", ["=3.3*0.3", *ERRORS])
def test_a_cell_with_no_value_is_refused_where_it_matters(save, fault):
    with pytest.raises(
        InputError, match=r"row 3, column 'Dissipation \(W\)': cell C3 (is a formula|holds the)"
    ) as error:
        parts(save(HEAD, ["U1", "a", 1], ["U2", "b", fault]))
    assert fault in str(error.value) or fault.startswith("=")


@pytest.mark.parametrize("fault", ["=1+1", "#N/A"])
def test_it_does_not_matter_in_a_spare_column_a_total_or_a_part_that_is_not_fitted(save, fault):
    rows = (
        ["U1", "a", 1, None, fault],
        ["U2", fault, fault, "DNP"],
        [None, None, fault, None, fault],
        ["Total", None, fault],
    )
    assert parts(save(HEAD, *rows)) == ({"U1": {"power": 1}}, [])
    for row in ([fault, "b"], ["U2", fault], ["U2", "b", 1, fault], [None, fault]):
        with pytest.raises(InputError, match=r"cell [A-D]3"):
            parts(save(HEAD, rows[0], row))


@pytest.mark.parametrize("error", ["#N/A", "#DIV/0!", "#NV", "#WERT!", "#SPILL!", "Err:502", "#####"])
def test_an_error_stays_one_when_it_is_saved_as_text(error):
    with pytest.raises(InputError, match="row 2, column 'upper': the cell holds the spreadsheet error"):
        lives(f"upper,hours\n{error},100\n300,200".encode())


@pytest.mark.parametrize(
    ("cell", "keys"),
    [("><f>3.3*0.3</f><v>0.99</v>", {"power": 0.99}), (' t="str"><f>""</f><v></v>', {}), ("><f>1+1</f><v>0</v>", None)],
)
def test_a_saved_value_is_used_unless_it_is_a_library_s_placeholder(cell, keys):
    source = zipfile.ZipFile(io.BytesIO(as_xlsx(Sheet([HEAD, ["U1", "a", 777]]))))
    with zipfile.ZipFile(file := io.BytesIO(), "w") as patched:
        for name in source.namelist():
            patched.writestr(name, source.read(name).replace(b' t="n"><v>777</v>', cell.encode()))
    if keys is None:
        with pytest.raises(InputError, match="C2 is a formula with no saved value"):
            parts(file.getvalue())
    else:
        assert parts(file.getvalue())[0] == {"U1": keys}


def test_a_merged_cell_holds_for_all_that_it_spans(save):
    rows = [
        ["Receiver"],
        HEAD,
        ["Amplifiers"],
        *(["U1", "a", 0.5], ["U2", None, None], ["U3", "b", 1, "DNP"], ["U4", "c", 1, None], ["U5", "DNP", None, None]),
    ]
    merges = [(0, 0, 0, 4), (2, 2, 0, 4), (3, 4, 1, 1), (3, 4, 2, 2), (5, 6, 3, 3), (7, 7, 1, 3)]
    assert parts(save(*rows, merges=merges)) == ({"U1": {"power": 0.5}, "U2": {"power": 0.5}}, [])


def test_a_header_may_be_merged_across_rows_and_columns(save):
    rows = (
        ["Designator", None, "Dissipation", "Size (mil)", None, None],
        [None, None, "mW", "Length", "Width", "Height"],
        ["U1", None, 500, 100, 50, 10],
    )
    read = table_in(save(*rows, merges=[(0, 1, 0, 1), (0, 0, 3, 5), (2, 2, 0, 1)]), COLUMNS, NEEDED, TableOptions())
    (part,) = read_listing(read).fitted
    assert (part.keys, part.size, read.warnings) == ({"power": 0.5}, pytest.approx([2.54e-3, 1.27e-3, 2.54e-4]), [])


def test_one_heading_over_two_columns_is_not_guessed_at(save):
    rows = ["Designator", "Dissipation (W)", None], [None, "typ", "max"], ["U1", 1, 2]
    with pytest.raises(InputError, match=r"'typ \(W\)' and 'max \(W\)' could both be the power"):
        parts(save(*rows, merges=[(0, 1, 0, 0), (0, 0, 1, 2)]))
    with pytest.raises(InputError, match="its own heading"):
        parts(save(rows[0], rows[2], merges=[(0, 0, 1, 2)]))


def test_merging_counts_nothing_twice(save):
    head = ["Temp (°C)", "hours", "count"]
    tall = [(1, 2, column, column) for column in range(3)]
    assert lives(save(head, [85, 100, 2], [None] * 3, [85, 200, 1], merges=tall)).count.tolist() == [2, 1]
    assert lives(save(head, [85, 100, 2], [None, 200, 1], merges=tall[:1])).temperature.tolist() == [358.15] * 2
    with pytest.raises(InputError, match="each row's count or their sum"):
        lives(save(head, [85, 100, 2], [85, 200, None], merges=tall[2:]))
    assert parts(save(["Ref", "Value", "Qty"], ["R1", "a", 2], ["R2", "a"], merges=tall[2:])) == (
        {"R1": {}, "R2": {}},
        [],
    )


def test_an_oven_merged_over_its_units(save, tmp_path):
    rows = ["Hours", "85 °C", None, "100 °C", None], [None, "A1", "A2", "B1", "B2"], [0, 1, 1, 1, 1], [9, 2, 3, 4, 5]
    (path := tmp_path / "log").write_bytes(save(*rows, merges=[(0, 1, 0, 0), (0, 0, 1, 2), (0, 0, 3, 4)]))
    assert read_readings(path, TableOptions()).numbers("temperature") == [358.15] * 4 + [373.15] * 4


def test_what_is_hidden_counts_and_is_warned_of(save):
    found, warnings = parts(save(HEAD, ["U1", "a", 1], ["U2", "b", 2], hidden_rows=[2], hidden_columns=[2, 4]))
    assert (found["U2"], len(warnings)) == ({"power": 2}, 2)
    assert "filtered out are counted: row 3." in warnings[0]
    assert "columns are used: 'Dissipation (W)'." in warnings[1]


def test_only_a_true_percent_sign_scales_a_number(save):
    cells = [
        Shown(0.5, "0%"),
        Shown(0.5, "0.0%;-0.0%"),
        *(Shown(50, f"0.0{end}") for end in ('"%"', "\\%", "_%", "*%")),
    ]
    found, _ = parts(save(["Ref", "Stress (%)"], *([f"U{n}", cell] for n, cell in enumerate(cells))))
    assert [keys["stress"] for keys in found.values()] == [0.5] * 6


def test_a_duration_is_in_hours_whatever_the_header_says(save):
    rows = ([Shown(hours / 24, "[h]:mm"), "F"] for hours in (1000.5, 12, 24))
    assert lives(save(["Time (days)", "state"], *rows)).upper == pytest.approx([1000.5, 12, 24])


def test_minutes_and_seconds_are_read_as_they_are_shown(save):
    rows = ([Shown(seconds / 86400, "mm:ss.0"), "F"] for seconds in (901.5, 30))
    assert lives(save(["Time (mm:ss)", "state"], *rows)).upper * 3600 == pytest.approx([901.5, 30])


def test_minutes_that_a_spreadsheet_took_for_hours_are_refused(save):
    with pytest.raises(InputError, match="holds hours, under a heading of minutes"):
        lives(save(["Time (mm:ss)", "state"], [Shown(30 / 24, "[h]:mm"), "F"]))


def test_totals_and_signatures_under_a_template_are_no_parts(save):
    rows = (
        [None, "#", "Description", "Designator", "Quantity"],
        [None, 1, "Resistor", "R1, R2", 2],
        [None, None, None, None, "=SUM(E2:E2)"],
        [None, "Approved", "Notes"],
        [None, None, "pcs:", None, 20],
    )
    assert parts(save(*rows)) == ({"R1": {}, "R2": {}}, [])


@pytest.mark.parametrize("save", [as_xlsx, as_xls])
@pytest.mark.parametrize(
    ("cell", "words"), [(Shown(45000, "yyyy-mm-dd"), "is a date"), (Shown(0.5, "h:mm"), "time of day")]
)
def test_a_date_or_a_time_of_day_is_no_age(save, cell, words):
    with pytest.raises(InputError, match=words):
        lives(save(Sheet([["hours", "state"], [cell, "F"]])))


def test_a_long_xls_file_keeps_its_errors():
    rows = [HEAD, *([f"U{n}", "a", 0.5] for n in range(1, 900)), ["R1", "b", "#REF!"]]
    with pytest.raises(InputError, match="C901"):
        parts(as_xls(Sheet(rows)))


@pytest.mark.parametrize("start", [b"<html><table>", b'<?xml version="1.0"?><Workbook>'])
def test_a_web_page_that_is_named_as_a_workbook_is_called_one(start):
    with pytest.raises(InputError, match="web page or XML"):
        parts(start)


WHOLE = [write(Sheet([HEAD, ["U1", "a", 1]])) for write in (as_xlsx, as_xls, as_ods)]


@given(st.sampled_from(range(3)), st.floats(0, 1))
def test_a_workbook_that_is_cut_short_gives_a_message_or_the_same_parts(which, share):
    with suppress(InputError):
        assert parts(WHOLE[which][: int(share * len(WHOLE[which]))])[0] == {"U1": {"power": 1}}
