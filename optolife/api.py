"""Turning a study's results into what the command prints with --json and writes with --out."""

import os
from pathlib import Path
from typing import Any

from optolife.outputs.documents import run_document
from optolife.outputs.files import save_life, save_run
from optolife.outputs.life_documents import life_document
from optolife.studies.life_results import Life
from optolife.studies.results import Run


def as_dict(results: Run | Life) -> dict[str, Any]:
    """The results as the JSON document holds them."""
    return run_document(results) if isinstance(results, Run) else life_document(results)


def save(results: Run | Life, folder: str | os.PathLike[str], pictures: bool = True, kelvin: bool = False) -> None:
    """Write the JSON, tables, fields, pictures and report. Earlier results stay whole until all of these are ready."""
    if isinstance(results, Run):
        save_run(results, Path(folder), pictures, kelvin)
    else:
        save_life(results, Path(folder), pictures, kelvin)
