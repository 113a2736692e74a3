"""The `run` command."""

from typing import Annotated, Literal

import typer

from optolife.cli import session


def run(
    case: session.CaseArgument,
    accuracy: session.AccuracyOption = "normal",
    solver: Annotated[
        Literal["pyamg", "fipy"],
        typer.Option(help="pyamg is optolife's own. fipy solves the final grid again, as a slower cross-check."),
    ] = "pyamg",
    what_if: Annotated[
        bool,
        typer.Option("--what-if", help="Give the report sliders for powers, ambient and cooling. It takes longer."),
    ] = False,
    memory: session.MemoryOption = None,
    out: session.OutOption = None,
    as_json: session.JsonOption = False,
    strict: session.StrictOption = False,
    kelvin: session.KelvinOption = False,
    pictures: session.ReportPicturesOption = True,
) -> None:
    """Find the temperatures, FIT and MTBF of every variant and environment."""
    import optolife
    from optolife.outputs.run.terminal import print_run

    results = session.present(
        lambda progress: optolife.run(case, accuracy, solver, progress, what_if),
        print_run,
        session.Output(case, out, as_json, kelvin, pictures),
        memory,
    )
    missed = [f"{result.label}: {miss}" for result in results.results for miss in result.missed]
    session.conclude(results.unsolved, missed, strict)
