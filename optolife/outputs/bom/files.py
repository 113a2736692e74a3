"""What `bom` leaves in its output folder."""

from pathlib import Path

from optolife.outputs.bom.json import bom_document as document_of
from optolife.outputs.common.atomic_files import staging
from optolife.outputs.common.documents import write_row_lists
from optolife.studies.bom import Bom


def save(bom: Bom, folder: Path, pictures: bool, kelvin: bool) -> None:
    document = document_of(bom)
    with staging(folder, "bom.json", document, bom.inputs) as stage:
        write_row_lists(document, stage, "bom")
