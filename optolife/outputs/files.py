"""Everything that `run` and `life` leave in their output folder."""

import warnings
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from optolife.errors import OptolifeWarning
from optolife.outputs.documents import run_document, run_tables, write_csv
from optolife.outputs.folder import staging
from optolife.outputs.highlights import solved_by_environment
from optolife.outputs.life_documents import life_document, life_tables
from optolife.outputs.text import file_stems
from optolife.studies.life_results import Life
from optolife.studies.results import Run

if TYPE_CHECKING:
    from optolife.studies.advise import Advice


def save_run(run: Run, folder: Path, pictures: bool, kelvin: bool) -> None:
    document = run_document(run)
    with staging(folder, "results.json", document, run.case.inputs) as stage:
        for name, rows in run_tables(document).items():
            write_csv(rows, stage / f"{name}.csv")
        fields = _write_fields(run, stage)
        if pictures:
            with _cutaway_meanwhile(run, fields, stage / "cutaway.png", kelvin):
                _draw_sections(run, stage, kelvin)
                write_report(run, stage, kelvin)


def save_life(life: Life, folder: Path, pictures: bool, kelvin: bool) -> None:
    document = life_document(life)
    with staging(folder, "life.json", document, life.case.inputs) as stage:
        for name, rows in life_tables(document).items():
            write_csv(rows, stage / f"life-{name}.csv")
        if pictures:
            from optolife.outputs.life_plots import draw_bathtub, draw_junctions, draw_rates

            draw_junctions(life, stage / "life-junction.png", kelvin)
            draw_rates(life, stage / "life-current.png")
            draw_bathtub(life, stage / "life-bathtub.png")
            write_report(life, stage, kelvin)


def write_report(results: Run | Life, stage: Path, kelvin: bool, advice: "Advice | None" = None) -> None:
    from optolife.outputs.report import report_html
    from optolife.outputs.report.review import Review, review_of
    from optolife.outputs.report.workbook import write_workbook

    review = (
        Review(advice.run, None, advice.warnings, advice=advice) if advice else review_of(results, fly_mission=True)
    )
    (stage / "report.html").write_text(report_html(review, kelvin), encoding="utf-8")
    write_workbook(review, stage / "report.xlsx", kelvin)


def _write_fields(run: Run, stage: Path) -> dict[int, Path]:
    from optolife.outputs.vtu import write_vtu

    stems = file_stems(f"{result.design.name}-{result.environment.name}" for result in run.results)
    paths = {}
    for result, stem in zip(run.results, stems, strict=True):
        if result.thermal:
            paths[id(result)] = stage / f"field-{stem}.vtu"
            write_vtu(result.thermal.field, paths[id(result)])
    return paths


def _draw_sections(run: Run, stage: Path, kelvin: bool) -> None:
    from optolife.outputs.sections import draw_sections

    groups = solved_by_environment(run)
    for (name, results), stem in zip(groups.items(), file_stems(groups), strict=True):
        draw_sections(results, f"{run.case.title}: {name}", stage / f"sections-{stem}.png", kelvin)
        if flowing := [each for each in results if each.thermal and np.any(each.thermal.field.velocity)]:
            from optolife.outputs.streamlines import draw_airflow

            draw_airflow(flowing, f"{run.case.title}: {name}", stage / f"airflow-{stem}.png", kelvin)


@contextmanager
def _cutaway_meanwhile(run: Run, fields: dict[int, Path], path: Path, kelvin: bool) -> Iterator[None]:
    from optolife.outputs.cutaway import NO_OPENGL, draw_cutaway

    first = next(iter(solved_by_environment(run).values()), None)
    with ThreadPoolExecutor(1) as background:
        drawn = background.submit(draw_cutaway, first, [fields[id(r)] for r in first], path, kelvin) if first else None
        yield
    if drawn and not drawn.result():
        path.unlink(missing_ok=True)
        warnings.warn(NO_OPENGL, OptolifeWarning, stacklevel=5)
