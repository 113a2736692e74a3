"""Turning a study's results into what the command prints with --json and writes with --out."""

import os
from pathlib import Path
from typing import Any

from optolife.outputs.documents import run_document
from optolife.outputs.run_files import save_run
from optolife.studies.results import Run


def as_dict(results: Run) -> dict[str, Any]:
    """The results as the JSON document holds them."""
    return run_document(results)


def save(results: Run, folder: str | os.PathLike[str], pictures: bool = True, kelvin: bool = False) -> None:
    """Write the JSON, CSV, fields and pictures. Earlier results stay whole until all of these are ready."""
    save_run(results, Path(folder), pictures, kelvin)
