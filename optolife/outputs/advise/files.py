"""Everything that `advise` leaves in its output folder."""

from pathlib import Path

from optolife.inputs.case.editing import with_paths_moved
from optolife.outputs.advise.json import advice_document
from optolife.outputs.common.atomic_files import staging
from optolife.outputs.common.documents import Document, plain_values, write_csv
from optolife.studies.advise.results import Advice

NEW_CASE = "advised.toml"


def document_of(advice: Advice) -> Document:
    return advice_document(advice)


def save(advice: Advice, folder: Path, pictures: bool, kelvin: bool) -> None:
    from optolife.outputs.scene.vtu import write_vtu

    document, found = advice_document(advice), advice.sensitivities
    with staging(folder, "advice.json", document, advice.case.inputs) as stage:
        text = with_paths_moved(advice.run.case.text, advice.case.path.parent, folder)
        (stage / NEW_CASE).write_bytes(text.encode())
        tables = {
            "sensitivities": [
                {"of": group, "name": name, **entry}
                for group, entries in document["sensitivities"].items()
                for name, entry in entries.items()
            ],
            "proposals": [
                plain_values(each) | {key: each[key] for key in ("brought_under", "still_over")}
                for each in document["proposals"]
            ],
        }
        for name, rows in tables.items():
            if rows:
                write_csv(rows, stage / f"advice-{name}.csv")
        write_vtu(found.grid, stage / "advice-map.vtu", {"fit_saved_per_mm3_per_W_per_mK": found.gain * 1e-9})
        if pictures:
            from optolife.outputs.advise.plots import draw_map
            from optolife.outputs.report.files import write_report

            draw_map(advice, stage / "advice-map.png")
            write_report(advice.run, stage, kelvin, advice)
