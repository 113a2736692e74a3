"""Everything that `sweep` leaves in its output folder."""

from pathlib import Path

from optolife.outputs.common.case_folder import case_staging
from optolife.outputs.common.documents import write_csv
from optolife.outputs.sweep.json import point_rows, summary_tables
from optolife.outputs.sweep.json import sweep_document as document_of
from optolife.studies.sweep.results import Sweep


def save(sweep: Sweep, folder: Path, pictures: bool, kelvin: bool) -> None:
    document = document_of(sweep, with_points=False)
    with case_staging(folder, sweep.study, document, sweep.case) as stage:
        write_csv([row for series in sweep.series for row in point_rows(series)], stage / "sweep-points.csv")
        for name, rows in summary_tables(document).items():
            write_csv(rows, stage / f"sweep-{name}.csv")
        if pictures:
            from optolife.outputs.sweep.plots import draw_sweep

            draw_sweep(sweep, stage, kelvin)
    # A sweep that is run again for its unsolved series need not solve the others again.
    if sweep.journal and not sweep.unsolved:
        sweep.journal.unlink(missing_ok=True)
