"""Turning a study's results into what the command prints with --json and writes with --out."""

import os
from pathlib import Path
from typing import Any

from optolife.outputs import files, table_files
from optolife.outputs.advice import advice_document, save_advice
from optolife.outputs.documents import run_document
from optolife.outputs.life_documents import life_document
from optolife.outputs.sweep_documents import save_sweep, sweep_document
from optolife.outputs.transients import save_transient, transient_document
from optolife.studies.advise import Advice
from optolife.studies.life_results import Life
from optolife.studies.results import Run
from optolife.studies.sweeps.results import Sweep
from optolife.studies.transient import Transient

Results = Run | Life | Transient | Advice | Sweep | table_files.TableResults


def as_dict(results: Results) -> dict[str, Any]:
    """The results as the JSON document holds them."""
    if isinstance(results, Run):
        return run_document(results)
    if isinstance(results, Advice):
        return advice_document(results)
    if isinstance(results, Sweep):
        return sweep_document(results)
    if isinstance(results, Transient):
        return transient_document(results)
    return life_document(results) if isinstance(results, Life) else table_files.document_of(results)


def save(results: Results, folder: str | os.PathLike[str], pictures: bool = True, kelvin: bool = False) -> None:
    """Write the JSON, tables, fields, pictures and report. Earlier results stay whole until all of these are ready."""
    if isinstance(results, Run):
        files.save_run(results, Path(folder), pictures, kelvin)
    elif isinstance(results, Life):
        files.save_life(results, Path(folder), pictures, kelvin)
    elif isinstance(results, Transient):
        save_transient(results, Path(folder), pictures, kelvin)
    elif isinstance(results, Advice):
        save_advice(results, Path(folder), pictures, kelvin)
    elif isinstance(results, Sweep):
        save_sweep(results, Path(folder), pictures, kelvin)
    else:
        table_files.save(results, Path(folder), pictures, kelvin)
