"""What `fit` leaves in its output folder."""

from pathlib import Path

from optolife.outputs.common.atomic_files import staging
from optolife.outputs.common.documents import Document, write_row_lists
from optolife.outputs.fit.json import bound_document, fit_document, wearout_block, why_no_wearout
from optolife.studies.fit.results import Fit, RateBound


def document_of(results: Fit | RateBound) -> Document:
    return fit_document(results) if isinstance(results, Fit) else bound_document(results)


def save(results: Fit | RateBound, folder: Path, pictures: bool, kelvin: bool) -> None:
    name, document = "fit" if isinstance(results, Fit) else "bound", document_of(results)
    with staging(folder, f"{name}.json", document, results.inputs) as stage:
        write_row_lists(document, stage, name)
        write_row_lists(document.get("degradation") or {}, stage, name)
        if isinstance(results, Fit) and not why_no_wearout(results):
            (stage / "wearout.toml").write_text(wearout_block(results), encoding="utf-8")
        if isinstance(results, Fit) and pictures:
            from optolife.outputs.fit.plots import draw_fit

            draw_fit(results, stage, kelvin)
