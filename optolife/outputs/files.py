"""Everything that `run` and `life` leave in their output folder."""

import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from optolife.errors import OptolifeWarning
from optolife.outputs.documents import run_document, run_tables, write_csv
from optolife.outputs.folder import staging
from optolife.outputs.life_documents import life_document, life_tables
from optolife.outputs.text import file_stems
from optolife.studies.life_results import Life
from optolife.studies.results import Run


def save_run(run: Run, folder: Path, pictures: bool, kelvin: bool) -> None:
    document = run_document(run)
    with staging(folder, "results.json", document, run.case.inputs) as stage:
        for name, rows in run_tables(document).items():
            write_csv(rows, stage / f"{name}.csv")
        fields = _write_fields(run, stage)
        if fields and pictures:
            _draw(run, fields, stage, kelvin)


def save_life(life: Life, folder: Path, pictures: bool, kelvin: bool) -> None:
    document = life_document(life)
    with staging(folder, "life.json", document, life.case.inputs) as stage:
        for name, rows in life_tables(document).items():
            write_csv(rows, stage / f"life-{name}.csv")
        if pictures:
            from optolife.outputs.life_plots import draw_life

            draw_life(life, stage, kelvin)


def _write_fields(run: Run, stage: Path) -> dict[int, Path]:
    from optolife.outputs.vtu import write_vtu

    stems = file_stems(f"{result.design.name}-{result.environment.name}" for result in run.results)
    paths = {}
    for result, stem in zip(run.results, stems, strict=True):
        if result.thermal:
            paths[id(result)] = stage / f"field-{stem}.vtu"
            write_vtu(result.thermal.field, paths[id(result)])
    return paths


def _draw(run: Run, fields: dict[int, Path], stage: Path, kelvin: bool) -> None:
    from optolife.outputs.cutaway import NO_OPENGL, draw_cutaway
    from optolife.outputs.sections import draw_sections

    groups = {
        name: solved for name, results in run.by_environment.items() if (solved := [r for r in results if r.thermal])
    }
    first = next(iter(groups.values()))
    with ThreadPoolExecutor(1) as background:
        cutaway = background.submit(draw_cutaway, first, [fields[id(r)] for r in first], stage / "cutaway.png", kelvin)
        for (name, results), stem in zip(groups.items(), file_stems(groups), strict=True):
            draw_sections(results, f"{run.case.title}: {name}", stage / f"sections-{stem}.png", kelvin)
    if not cutaway.result():
        (stage / "cutaway.png").unlink(missing_ok=True)
        warnings.warn(NO_OPENGL, OptolifeWarning, stacklevel=4)
