"""What `plan` leaves in its output folder."""

from pathlib import Path

from optolife.outputs.common.atomic_files import staging
from optolife.outputs.common.documents import Document, write_row_lists
from optolife.outputs.plan.json import samples_document, swift_document
from optolife.studies.plan import SamplePlan, SwiftPlan


def document_of(plan: SwiftPlan | SamplePlan) -> Document:
    return swift_document(plan) if isinstance(plan, SwiftPlan) else samples_document(plan)


def save(plan: SwiftPlan | SamplePlan, folder: Path, pictures: bool, kelvin: bool) -> None:
    name, document = "swift" if isinstance(plan, SwiftPlan) else "samples", document_of(plan)
    with staging(folder, f"{name}.json", document, plan.inputs) as stage:
        write_row_lists(document, stage, name)
