"""Everything that `life` leaves in its output folder."""

from pathlib import Path

from optolife.outputs.common.documents import write_csv
from optolife.outputs.life.json import life_document as document_of
from optolife.outputs.life.json import life_tables
from optolife.studies.life.results import Life


def save(life: Life, folder: Path, pictures: bool, kelvin: bool) -> None:
    from optolife.outputs.report.files import staging_with_report

    document = document_of(life)
    with staging_with_report(life, document, folder, pictures, kelvin) as (stage, _):
        for name, rows in life_tables(document).items():
            write_csv(rows, stage / f"life-{name}.csv")
        if pictures:
            from optolife.outputs.life.plots import draw_bathtub, draw_causes, draw_junctions, draw_rates

            draw_junctions(life, stage / "life-junction.png", kelvin)
            draw_rates(life, stage / "life-current.png")
            draw_bathtub(life, stage / "life-bathtub.png")
            draw_causes(life, stage / "life-causes.png")
