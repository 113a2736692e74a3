"""Everything that `calibrate` leaves in its output folder."""

from pathlib import Path

from optolife.inputs.case.editing import with_paths_moved
from optolife.outputs.calibrate.json import calibration_document as document_of
from optolife.outputs.calibrate.json import calibration_tables
from optolife.outputs.common.case_folder import case_staging
from optolife.outputs.common.documents import write_csv
from optolife.studies.calibrate.results import Calibration

NEW_CASE = "calibrated.toml"


def save(done: Calibration, folder: Path, pictures: bool, kelvin: bool) -> None:
    document = document_of(done)
    with case_staging(folder, done.study, document, done.case) as stage:
        if done.calibrated:
            (stage / NEW_CASE).write_bytes(
                with_paths_moved(done.calibrated.text, done.case.path.parent, folder).encode()
            )
        for name, rows in calibration_tables(document).items():
            write_csv(rows, stage / f"calibration-{name}.csv")
        if pictures:
            from optolife.outputs.calibrate.plots import draw_residuals

            draw_residuals(done, stage / "calibration.png")
