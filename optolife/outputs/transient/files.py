"""Everything that `transient` leaves in its output folder."""

from pathlib import Path

from optolife.outputs.common.case_folder import case_staging
from optolife.outputs.common.documents import write_csv
from optolife.outputs.common.text import file_stems
from optolife.outputs.transient.json import transient_document as document_of
from optolife.outputs.transient.plots import draw_history
from optolife.studies.transient import Transient


def save(done: Transient, folder: Path, pictures: bool, kelvin: bool) -> None:
    from optolife.outputs.scene.vtu import write_series

    document = document_of(done)
    stems = file_stems(f"{result.design.name}-{result.environment.name}" for result in done.results)
    with case_staging(folder, done.study, document, done.case) as stage:
        for group in ("solids", "probes", "lasers", "coolers"):
            rows = [
                {"variant": result["variant"], "environment": result["environment"], "name": name, "time_s": time}
                | {key: values and values[index] for key, values in columns.items()}
                for result in document["results"]
                for name, columns in result[group].items()
                for index, time in enumerate(result["time_s"])
            ]
            if rows:
                write_csv(rows, stage / f"transient-{group}.csv")
        if done.unsolved:
            write_csv(document["unsolved"], stage / "transient-unsolved.csv")
        for result, stem in zip(done.results, stems, strict=True):
            write_series(result.history.fields, stage / f"transient-{stem}.pvd")
            if pictures:
                draw_history(result, f"{done.case.title}: {result.label}", stage / f"transient-{stem}.png", kelvin)
