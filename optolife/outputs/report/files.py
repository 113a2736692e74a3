"""The report's page and workbook, as files."""

from pathlib import Path
from typing import TYPE_CHECKING

from optolife.studies.life.results import Life
from optolife.studies.run.results import Run

if TYPE_CHECKING:
    from optolife.studies.advise.results import Advice


def write_report(results: Run | Life, stage: Path, kelvin: bool, advice: "Advice | None" = None) -> None:
    from optolife.outputs.report.contents import ReportContents, contents_of
    from optolife.outputs.report.page import report_html
    from optolife.outputs.report.workbook import write_workbook

    review = (
        ReportContents(advice.run, None, advice.warnings, advice=advice)
        if advice
        else contents_of(results, with_mission=True)
    )
    (stage / "report.html").write_text(report_html(review, kelvin), encoding="utf-8")
    write_workbook(review, stage / "report.xlsx", kelvin)
