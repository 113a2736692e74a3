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
    """The results as plain dictionaries and lists: the document that the command prints with `--json`.

    Args:
        results: What any study returned, such as `run`, `life` or `fit`.

    Returns:
        The document. Its keys end in their unit, and a value that does not apply is None.
    """
    return dict(_writer(results).document_of(results))


def save(results: StudyResults, folder: str | os.PathLike[str], pictures: bool = True, kelvin: bool = False) -> None:
    """Write the files that the command would: JSON, tables, fields, pictures and the report.

    Earlier results in the folder stay whole until all of the new files are ready. The report also gathers what
    `run`, `life` and `advise` have saved there for the same case. Results of an older version of it move to `outdated`.

    Args:
        results: What any study returned.
        folder: Where the files go. It is made if need be.
        pictures: Whether to draw the pictures. The report is written either way.
        kelvin: Whether pictures and the report show K in place of °C.

    Raises:
        InputError: The folder cannot be written, or a result would overwrite an input.
    """
    _writer(results).save(results, Path(folder), pictures, kelvin)


def _writer(results: StudyResults) -> _Writer:
    if not isinstance(results, StudyResults):
        raise TypeError(f"{type(results).__name__} is not a result of optolife")
    # Importing every study's writer would cost a quick command more than its work does.
    return cast(_Writer, import_module(f"optolife.outputs.{results.study}.files"))


def _notebook_html(results: Any) -> str:
    from optolife.outputs.report.chapters import contents_of
    from optolife.outputs.report.page import notebook_html

    return notebook_html(contents_of(results))


NotebookDisplay.renderer = _notebook_html
