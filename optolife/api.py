"""Turning a study's results into what the command prints with --json and writes with --out."""

import os
from importlib import import_module
from pathlib import Path
from typing import Any, Protocol, cast

from optolife.studies.common import NotebookDisplay, StudyResults


class _Writer(Protocol):
    """The module `files` in a study's folder of `optolife.outputs`."""

    def document_of(self, results: StudyResults) -> dict[str, Any]: ...

    def save(self, results: StudyResults, folder: Path, pictures: bool, kelvin: bool) -> None: ...


def as_dict(results: StudyResults) -> dict[str, Any]:
    """The results as the JSON document holds them."""
    return dict(_writer(results).document_of(results))


def save(results: StudyResults, folder: str | os.PathLike[str], pictures: bool = True, kelvin: bool = False) -> None:
    """Write the JSON, tables, fields, pictures and report. Earlier results stay whole until all of these are ready."""
    _writer(results).save(results, Path(folder), pictures, kelvin)


def _writer(results: StudyResults) -> _Writer:
    if not isinstance(results, StudyResults):
        raise TypeError(f"{type(results).__name__} is not a result of optolife")
    # Importing every study's writer would cost a quick command more than its work does.
    return cast(_Writer, import_module(f"optolife.outputs.{results.study}.files"))


def _notebook_html(results: Any) -> str:
    from optolife.outputs.report.page import notebook_html

    return notebook_html(results)


NotebookDisplay.renderer = _notebook_html
