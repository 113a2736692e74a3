"""The report's tables as a spreadsheet."""

from pathlib import Path

from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from optolife.outputs.common.documents import FORMAT, Document
from optolife.outputs.common.text import MTBF_NOTE, printable, temperature_scale
from optolife.outputs.report.contents import ReportContents
from optolife.outputs.report.tables import is_temperature
from optolife.version import __version__


def write_workbook(review: ReportContents, path: Path, kelvin: bool) -> None:
    case, verdict = review.case, review.verdict
    about = [
        ("title", case.title),
        ("verdict", ". ".join([verdict.headline, *filter(None, [verdict.of_the_solved]), verdict.basis])),
        *(("caution", message) for message in [*review.cautions, *verdict.cautions]),
        ("case", case.path.name),
        ("accuracy", ", ".join(dict.fromkeys(own.accuracy for own in review.findings.values()))),
        *((study, f"{own.date}; {own.settings}") for study, own in review.findings.items()),
        ("optolife", __version__),
        ("format", FORMAT),
        ("note", f"{MTBF_NOTE} Errors are estimated grid errors, not those of the inputs."),
        *(("warning", message) for message in review.warnings),
    ]
    book = Workbook()
    book.remove(book.active)
    _add_sheet(book, "about", [{"item": item, "value": value} for item, value in about])
    for name, rows in review.tables.items():
        _add_sheet(book, name, [_on_scale(row, *temperature_scale(kelvin)) for row in rows])
    texts = {"case_file": case.text} | ({"advised_case_file": review.advice.case_text} if review.advice else {})
    for name, text in texts.items():
        _add_sheet(book, name, [{"line": line.expandtabs()} for line in text.splitlines()])
    book.save(path)


def _on_scale(row: Document, unit: str, zero: float) -> Document:
    return {
        key[:-1] + unit if is_temperature(key) else key: value - zero if value and is_temperature(key) else value
        for key, value in row.items()
    }


def _add_sheet(book: Workbook, name: str, rows: list[Document]) -> None:
    sheet = book.create_sheet(name)
    sheet.freeze_panes = "A2"
    for column, key in enumerate(dict.fromkeys(key for row in rows for key in row), 1):
        sheet.cell(1, column, key).font = Font(bold=True)
        values = [row.get(key) for row in rows]
        for line, value in enumerate(values, 2):
            cell = sheet.cell(line, column, printable(value) if isinstance(value, str) else value)
            if isinstance(value, str):
                # Otherwise text that starts with = is stored as a formula, or becomes one when it is edited.
                cell.data_type, cell.quotePrefix = "s", True
        widest = max([len(key), 10, *(len(value) for value in values if isinstance(value, str))])
        sheet.column_dimensions[get_column_letter(column)].width = min(widest + 2, 120)
