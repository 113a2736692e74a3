"""The `life` command."""

from typing import Annotated

import typer

from optolife.cli import session


def life(
    case: session.CaseArgument,
    max_fit: Annotated[
        float | None,
        typer.Option(metavar="FIT", help="Find the highest current and ambient that keep a laser within this rate."),
    ] = None,
    quantile: session.QuantileOption = None,
    accuracy: session.AccuracyOption = "normal",
    memory: session.MemoryOption = None,
    out: session.OutOption = None,
    as_json: session.JsonOption = False,
    strict: session.StrictOption = False,
    kelvin: session.KelvinOption = False,
    pictures: session.ReportPicturesOption = True,
) -> None:
    """Find junction temperatures, wear-out and survival over the mission."""
    import optolife
    from optolife.outputs.life.terminal import print_life

    results = session.present(
        lambda progress: optolife.life(case, max_fit, session.shares(quantile), accuracy, progress),
        print_life,
        session.Output(case, out, as_json, kelvin, pictures),
        memory,
    )
    missed = [f"{result.design.name}: {miss}" for result in results.results for miss in result.missed]
    session.conclude(results.unsolved, missed, strict)
