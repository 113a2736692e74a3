"""Everything that `envelope` leaves in its output folder."""

from pathlib import Path

from optolife.outputs.common.case_folder import case_staging
from optolife.outputs.common.documents import write_csv
from optolife.outputs.envelope.json import envelope_document as document_of
from optolife.studies.envelope import Envelope

_EDGES = ("highest_ambient", "highest_case", "least_air")


def save(done: Envelope, folder: Path, pictures: bool, kelvin: bool) -> None:
    document = document_of(done)
    rows = [
        {"variant": result["variant"], "environment": result["environment"], "edge": name} | result[name]
        for result in document["results"]
        for name in _EDGES
        if result[name]
    ]
    with case_staging(folder, done.study, document, done.case) as stage:
        for name, table in (("envelope.csv", rows), ("envelope-unsolved.csv", document["unsolved"])):
            if table:
                write_csv(table, stage / name)
        if pictures and rows:
            from optolife.outputs.envelope.plots import draw_envelope

            draw_envelope(document, stage / "envelope.png", kelvin)
