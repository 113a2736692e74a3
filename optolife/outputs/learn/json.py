"""A learned model's scores, and its predictions, as JSON."""

from optolife.outputs.common.documents import STAMP, Document
from optolife.reliability.lasers.wearout import HOURS_PER_YEAR
from optolife.studies.learn import SYNTHETIC, Learned, Prediction


def learned_document(learned: Learned) -> Document:
    return {
        **STAMP,
        "table": learned.model.table,
        "synthetic": not learned.table,
        "note": None if learned.table else SYNTHETIC,
        "rows": learned.rows,
        "inputs": list(learned.model.inputs),
        "band_left_out_K": learned.band and list(learned.band),
        "trials": {
            trial: [{"method": name, **vars(own)} for name, own in ranked.items()]
            for trial, ranked in learned.trials.items()
        },
        "understood": learned.understood,
        "warnings": learned.warnings,
    }


def prediction_document(found: Prediction) -> Document:
    return {
        **STAMP,
        "synthetic": not found.model.table,
        "note": None if found.model.table else SYNTHETIC,
        "median_error": found.model.median_error,
        "predictions": [
            {"name": name, "mttf_h": hours, "mttf_years": hours / HOURS_PER_YEAR, "outside_training": why or None}
            for name, hours, why in zip(found.names, found.hours, found.outside, strict=True)
        ],
        "understood": found.understood,
        "warnings": found.warnings,
    }
