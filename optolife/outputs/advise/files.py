"""Everything that `advise` leaves in its output folder."""

from pathlib import Path

from optolife.inputs.case.editing import with_paths_moved
from optolife.outputs.advise.json import advice_document as document_of
from optolife.outputs.advise.json import advice_tables
from optolife.outputs.common.documents import write_csv
from optolife.outputs.report.files import staging_with_report
from optolife.studies.advise.results import Advice

NEW_CASE = "advised.toml"


def save(advice: Advice, folder: Path, pictures: bool, kelvin: bool) -> None:
    from optolife.outputs.scene.vtu import write_vtu

    document, found = document_of(advice), advice.of_goal
    with staging_with_report(advice, document, folder, pictures, kelvin) as (stage, _):
        text = with_paths_moved(advice.run.case.text, advice.case.path.parent, folder)
        (stage / NEW_CASE).write_bytes(text.encode())
        for name, rows in advice_tables(document).items():
            write_csv(rows, stage / f"advice-{name}.csv")
        write_vtu(found.grid, stage / "advice-map.vtu", {"fit_saved_per_mm3_per_W_per_mK": found.gain * 1e-9})
        if pictures:
            from optolife.outputs.advise.plots import draw_map

            draw_map(advice, stage / "advice-map.png")
