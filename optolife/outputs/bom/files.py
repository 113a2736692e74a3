"""What `bom` leaves in its output folder."""

from pathlib import Path

from optolife.outputs.bom.json import bom_document
from optolife.outputs.common.atomic_files import staging
from optolife.outputs.common.documents import Document, write_row_lists
from optolife.studies.bom import Bom


def document_of(bom: Bom) -> Document:
    return bom_document(bom)


def save(bom: Bom, folder: Path, pictures: bool, kelvin: bool) -> None:
    document = bom_document(bom)
    with staging(folder, "bom.json", document, bom.inputs) as stage:
        write_row_lists(document, stage, "bom")
