"""What every JSON document and CSV file shares."""

import csv
import json
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from optolife.inputs.case.loading import Case
from optolife.outputs.common.text import formula_safe
from optolife.studies.unsolved import Unsolved
from optolife.thermal.solution import Estimate
from optolife.version import __version__

FORMAT = 1
Document = dict[str, Any]
STAMP = {"format": FORMAT, "optolife": __version__}


def understood(case: Case) -> Document:
    return {path.name: lines for path, lines in case.understood.items() if lines}


def heading(name: str, title: str) -> Document:
    return {**STAMP, "case": name, "title": title}


def unsolved_entries(unsolved: Iterable[Unsolved]) -> list[Document]:
    """A list of their own, so that every entry of `results` has its figures."""
    return [asdict(each) for each in unsolved]


def to_json(document: Document, ascii_only: bool = False) -> str:
    return json.dumps(document, indent=2, ensure_ascii=ascii_only, allow_nan=False) + "\n"


def value_and_error(value_key: str, error_key: str, estimate: Estimate | None) -> Document:
    return {value_key: estimate and estimate.value, error_key: estimate and estimate.error}


def plain_values(entry: Document) -> Document:
    return {key: value for key, value in entry.items() if not isinstance(value, dict | list)}


def write_csv(rows: list[Document], path: Path) -> None:
    # Without a byte-order mark Excel reads UTF-8 as the local code page.
    with path.open("w", newline="", encoding="utf-8-sig") as file:
        writer = csv.DictWriter(file, [*dict.fromkeys(key for row in rows for key in row), "format"])
        writer.writeheader()
        for row in rows:
            cells = {key: _cell(value) for key, value in row.items()}
            writer.writerow(cells | {"format": FORMAT})


def _cell(value: object) -> object:
    value = " ".join(value) if isinstance(value, list) else value
    return formula_safe(value) if isinstance(value, str) else value


def write_row_lists(document: Document, folder: Path, prefix: str) -> None:
    """A CSV file for each list of rows at the top of a document."""
    for key, rows in document.items():
        if isinstance(rows, list) and rows and isinstance(rows[0], dict):
            write_csv(rows, folder / f"{prefix}-{key}.csv")
