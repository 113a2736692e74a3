"""The report as files: its page, its workbook, and the findings that each command keeps for the next."""

import hashlib
import json
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from optolife.inputs.case.loading import Case
from optolife.outputs.common.case_folder import case_staging, holds_results
from optolife.outputs.common.documents import Document
from optolife.outputs.report.chapters import Reported, findings_of
from optolife.outputs.report.contents import STUDIES, Findings, ReportContents
from optolife.outputs.report.page import report_html
from optolife.outputs.report.workbook import write_workbook
from optolife.version import __version__

#: Of the kept findings: a line that says what they are of, and a line of JSON.
FORMAT = 1
_KEPT = ".report-{}.jsonl"


@contextmanager
def staging_with_report(
    results: Reported, document: Document, folder: Path, pictures: bool, kelvin: bool
) -> Iterator[tuple[Path, ExitStack]]:
    """A stage for a study's own files, to which the report is added when the block ends.

    Whatever is put on the stack goes on while the report's chapters are drawn.
    """
    case = results.case

    def finish(stage: Path, home: Path, notices: list[str]) -> None:
        _write_report(case, found, kelvin, stage, home, notices)

    with case_staging(folder, results.study, document, case, finish) as stage, ExitStack() as meanwhile:
        yield stage, meanwhile
        # `run` works out the mission only if `life` has not left it here.
        found = findings_of(results, results.study == "run" and not _kept(folder, "life", case), pictures)


def _write_report(case: Case, found: Findings, kelvin: bool, stage: Path, folder: Path, notices: list[str]) -> None:
    """Of these findings, and of those that other commands have kept in `folder` for this version of the case."""
    body = json.dumps(found, default=_plain, separators=(",", ":")).encode()
    (stage / _KEPT.format(found.study)).write_bytes(json.dumps(_heading(case, body)).encode() + b"\n" + body)
    kept = {study: found if study == found.study else _kept(folder, study, case) for study in STUDIES}
    notices = notices + [
        f"What `{study}` found is left out, as the file that kept it is missing or damaged. Run `{study}` again."
        for study, own in kept.items()
        if not own and holds_results(folder, study, case)
    ]
    review = ReportContents(case, {study: own for study, own in kept.items() if own}, notices)
    (stage / "report.html").write_text(report_html(review, kelvin), encoding="utf-8")
    write_workbook(review, stage / "report.xlsx", kelvin)


def _kept(folder: Path, study: str, case: Case) -> Findings | None:
    with suppress(OSError, ValueError, RecursionError):
        heading, _, body = (folder / _KEPT.format(study)).read_bytes().partition(b"\n")
        if json.loads(heading) == _heading(case, body):
            found = TypeAdapter(Findings).validate_python(json.loads(body))
            return found if found.study == study else None
    return None


def _heading(case: Case, body: bytes) -> Document:
    checksum = hashlib.sha256(body).hexdigest()
    return {"format": FORMAT, "optolife": __version__, "fingerprint": case.fingerprint, "sha256": checksum}


def _plain(value: Any) -> Any:
    """A dataclass, or one of NumPy's scalars, as JSON has it."""
    return {each.name: getattr(value, each.name) for each in fields(value)} if is_dataclass(value) else value.item()
