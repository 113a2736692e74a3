"""What `plan` leaves in its output folder."""

from pathlib import Path
from typing import TYPE_CHECKING

from optolife.outputs.common.atomic_files import staging
from optolife.outputs.common.documents import Document, write_row_lists
from optolife.outputs.plan.json import mission_document, samples_document, swift_document
from optolife.studies.plan import SamplePlan, SwiftPlan

if TYPE_CHECKING:
    from optolife.studies.plan_mission import MissionPlan


def document_of(plan: "SwiftPlan | SamplePlan | MissionPlan") -> Document:
    if isinstance(plan, SwiftPlan):
        return swift_document(plan)
    return samples_document(plan) if isinstance(plan, SamplePlan) else mission_document(plan)


def save(plan: "SwiftPlan | SamplePlan | MissionPlan", folder: Path, pictures: bool, kelvin: bool) -> None:
    document = document_of(plan)
    if isinstance(plan, SwiftPlan | SamplePlan):
        name = "swift" if isinstance(plan, SwiftPlan) else "samples"
        inputs = set(plan.inputs)
        rows = document
    else:
        name, inputs = "mission", set(plan.case.checksums)
        rows = {
            test: [{"variant": result["variant"]} | result[test] for result in document["results"] if result[test]]
            for test in ("cycling_test", "damp_test")
        }
    with staging(folder, f"{name}.json", document, inputs) as stage:
        write_row_lists(rows, stage, name)
