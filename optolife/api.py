"""Turning a study's results into what the command prints with --json and writes with --out."""

import os
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from optolife.outputs.table_files import TableResults
    from optolife.studies.advise import Advice
    from optolife.studies.life_results import Life
    from optolife.studies.results import Run
    from optolife.studies.sweeps.results import Sweep
    from optolife.studies.transient import Transient

    Results = Run | Life | Transient | Advice | Sweep | TableResults

# For each kind of result, where in `outputs` its document is made and its files are written. Importing them all would
# cost a quick command more than its work does.
_WRITERS = {
    "Run": ("documents.run_document", "files.save_run"),
    "Life": ("life_documents.life_document", "files.save_life"),
    "Transient": ("transients.transient_document", "transients.save_transient"),
    "Advice": ("advice.advice_document", "advice.save_advice"),
    "Sweep": ("sweep_documents.sweep_document", "sweep_documents.save_sweep"),
}
_OF_TABLES = ("table_files.document_of", "table_files.save")


def as_dict(results: "Results") -> dict[str, Any]:
    """The results as the JSON document holds them."""
    return dict(_writer(results, 0)(results))


def save(results: "Results", folder: str | os.PathLike[str], pictures: bool = True, kelvin: bool = False) -> None:
    """Write the JSON, tables, fields, pictures and report. Earlier results stay whole until all of these are ready."""
    _writer(results, 1)(results, Path(folder), pictures, kelvin)


def _writer(results: "Results", which: int) -> Any:
    known = (_WRITERS[kind.__name__] for kind in type(results).__mro__ if kind.__name__ in _WRITERS)
    module, name = next(known, _OF_TABLES)[which].split(".")
    return getattr(import_module(f"optolife.outputs.{module}"), name)
