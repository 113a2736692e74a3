"""What `learn` and `predict` leave in their output folder."""

import json
from pathlib import Path

from optolife.outputs.common.atomic_files import staging
from optolife.outputs.common.documents import Document, write_row_lists
from optolife.outputs.learn.json import learned_document, prediction_document
from optolife.studies.learn import Learned, Prediction


def document_of(results: Learned | Prediction) -> Document:
    return learned_document(results) if isinstance(results, Learned) else prediction_document(results)


def save(results: Learned | Prediction, folder: Path, pictures: bool, kelvin: bool) -> None:
    name, document = "learn" if isinstance(results, Learned) else "predict", document_of(results)
    with staging(folder, f"{name}.json", document, results.inputs) as stage:
        write_row_lists(document, stage, name)
        write_row_lists(document.get("trials", {}), stage, name)
        if isinstance(results, Learned):
            (stage / "model.json").write_text(json.dumps(results.model.as_data(), allow_nan=False), encoding="utf-8")
        if isinstance(results, Learned) and pictures:
            from optolife.outputs.learn.plots import draw_learned

            draw_learned(results, stage / "learn-errors.png")
