"""Everything that `run` leaves in its output folder."""

import warnings
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from optolife.errors import OptolifeWarning
from optolife.outputs.common.documents import write_csv
from optolife.outputs.common.text import file_stems
from optolife.outputs.run.highlights import solved_by_environment
from optolife.outputs.run.json import run_document as document_of
from optolife.outputs.run.tables import run_tables
from optolife.studies.run.results import Run


def save(run: Run, folder: Path, pictures: bool, kelvin: bool) -> None:
    from optolife.outputs.report.files import staging_with_report

    document = document_of(run)
    with staging_with_report(run, document, folder, pictures, kelvin) as (stage, meanwhile):
        for name, rows in run_tables(document).items():
            write_csv(rows, stage / f"{name}.csv")
        fields = _write_fields(run, stage)
        if pictures:
            meanwhile.enter_context(_cutaway_meanwhile(run, fields, stage / "cutaway.png", kelvin))
            _draw_sections(run, stage, kelvin)
            if any(result.design.from_files.boards for result in run.results):
                _draw_boards(run, stage)


def _write_fields(run: Run, stage: Path) -> dict[int, Path]:
    from optolife.outputs.scene.vtu import write_vtu

    stems = file_stems(f"{result.design.name}-{result.environment.name}" for result in run.results)
    paths = {}
    for result, stem in zip(run.results, stems, strict=True):
        if result.thermal:
            paths[id(result)] = stage / f"field-{stem}.vtu"
            write_vtu(result.thermal.field, paths[id(result)])
    return paths


def _draw_sections(run: Run, stage: Path, kelvin: bool) -> None:
    from optolife.outputs.scene.sections import draw_sections

    groups = solved_by_environment(run)
    for (name, results), stem in zip(groups.items(), file_stems(groups), strict=True):
        title = f"{run.case.title}: {name}"
        missing = ", ".join(f"{unsolved.variant} {unsolved.outcome}" for unsolved in run.unsolved_in(name))
        if missing:
            title += f" ({missing})"
        draw_sections(results, title, stage / f"sections-{stem}.png", kelvin)
        flowing = [
            result
            for result in results
            if result.thermal and result.thermal.field.air and result.thermal.field.air.velocity.any()
        ]
        if flowing:
            from optolife.outputs.scene.streamlines import draw_airflow

            draw_airflow(flowing, title, stage / f"airflow-{stem}.png", kelvin)


def _draw_boards(run: Run, stage: Path) -> None:
    from optolife.outputs.scene.board_maps import draw_temperatures, maps_of

    maps = maps_of(run.results)
    for shown, stem in zip(maps, file_stems(own.label.replace(", ", "-") for own in maps), strict=True):
        draw_temperatures(shown, stage / f"map-{stem}.png")


@contextmanager
def _cutaway_meanwhile(run: Run, fields: dict[int, Path], path: Path, kelvin: bool) -> Iterator[None]:
    from optolife.outputs.scene.cutaway import NO_OPENGL, draw_cutaway

    first = next(iter(solved_by_environment(run).values()), None)
    with ThreadPoolExecutor(1) as background:
        drawn = background.submit(draw_cutaway, first, [fields[id(r)] for r in first], path, kelvin) if first else None
        yield
    if drawn and not drawn.result():
        path.unlink(missing_ok=True)
        warnings.warn(NO_OPENGL, OptolifeWarning, stacklevel=5)
