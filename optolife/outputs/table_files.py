"""What the commands that take no case leave in their output folder."""

import json
from pathlib import Path

from optolife.outputs.boms import bom_document
from optolife.outputs.documents import Document, write_csv
from optolife.outputs.fit_documents import bound_document, fit_document, wearout_block, why_no_wearout
from optolife.outputs.folder import staging
from optolife.outputs.learning import draw_learned, learned_document, prediction_document
from optolife.outputs.plans import samples_document, swift_document
from optolife.studies.bom import Bom
from optolife.studies.fit_results import Fit, RateBound
from optolife.studies.learn import Learned, Prediction
from optolife.studies.plan import SamplePlan, SwiftPlan

TableResults = Bom | Fit | RateBound | SwiftPlan | SamplePlan | Learned | Prediction


def document_of(results: TableResults) -> Document:
    return _named(results)[1]


def _named(results: TableResults) -> tuple[str, Document]:
    match results:
        case Bom():
            return "bom", bom_document(results)
        case Fit():
            return "fit", fit_document(results)
        case RateBound():
            return "bound", bound_document(results)
        case SwiftPlan():
            return "swift", swift_document(results)
        case SamplePlan():
            return "samples", samples_document(results)
        case Learned():
            return "learn", learned_document(results)
        case Prediction():
            return "predict", prediction_document(results)
    raise TypeError(f"{type(results).__name__} is not a result of optolife")


def save(results: TableResults, folder: Path, pictures: bool, kelvin: bool) -> None:
    name, document = _named(results)
    with staging(folder, f"{name}.json", document, results.inputs) as stage:
        for group in (document, document.get("degradation") or {}, document.get("trials", {})):
            for key, rows in group.items():
                if isinstance(rows, list) and rows and isinstance(rows[0], dict):
                    write_csv(rows, stage / f"{name}-{key}.csv")
        if isinstance(results, Fit) and not why_no_wearout(results):
            (stage / "wearout.toml").write_text(wearout_block(results), encoding="utf-8")
        if isinstance(results, Fit) and pictures:
            from optolife.outputs.fit_plots import draw_fit

            draw_fit(results, stage, kelvin)
        if isinstance(results, Learned):
            (stage / "model.json").write_text(json.dumps(results.model.as_data(), allow_nan=False), encoding="utf-8")
        if isinstance(results, Learned) and pictures:
            draw_learned(results, stage / "learn-errors.png")
