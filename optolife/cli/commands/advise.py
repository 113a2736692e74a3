"""The `advise` command."""

from typing import Annotated, Any

import typer

from optolife.cli import session


def advise(
    case: session.CaseArgument,
    pads: Annotated[int | None, typer.Option(metavar="N", help="The most pads to add.", show_default="2")] = None,
    material: Annotated[
        str | None, typer.Option(metavar="NAME", help="The pads' material.", show_default="gap_pad")
    ] = None,
    thickness: Annotated[
        str | None, typer.Option(metavar="LENGTH", help="A pad's compressed thickness.", show_default="0.5 mm")
    ] = None,
    volume: Annotated[str | None, typer.Option(metavar="MM3", help="The most pad material in all, in mm³.")] = None,
    avoid: Annotated[
        list[str] | None, typer.Option(metavar="SOLID", help="A solid that no pad or boss may touch.")
    ] = None,
    keep_out: Annotated[
        list[str] | None, typer.Option(metavar="X,Y,Z,DX,DY,DZ", help="Keep out of this box: its corner and its size.")
    ] = None,
    variant: Annotated[str, typer.Option(metavar="NAME", help="The variant to improve.")] = "baseline",
    environment: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The environment in which to improve it.", show_default="the harshest"),
    ] = None,
    accuracy: session.AccuracyOption = "normal",
    memory: session.MemoryOption = None,
    out: session.OutOption = None,
    as_json: session.JsonOption = False,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit with 1 if even the best proposal misses a requirement.")
    ] = False,
    kelvin: session.KelvinOption = False,
    pictures: session.ReportPicturesOption = True,
) -> None:
    """Find what moves the failure rate, and the pads and bosses that lower it most."""
    import optolife
    from optolife.outputs.advise.files import NEW_CASE
    from optolife.outputs.advise.terminal import print_advice
    from optolife.outputs.common.text import printable

    zones = [zone.split(",") for zone in keep_out or ()]
    if any(len(zone) != 6 for zone in zones):
        raise typer.BadParameter("give six lengths, such as 30,2,4,10,5,4.", param_hint="--keep-out")
    given: dict[str, Any] = {"pads": pads, "material": material, "thickness": thickness, "volume": volume}
    given |= {"avoid": avoid or None, "keep_out": [{"at": zone[:3], "size": zone[3:]} for zone in zones] or None}
    rules = {key: value for key, value in given.items() if value is not None}
    output = session.Output(case, out, as_json, kelvin, pictures)
    advice = session.present(
        lambda progress: optolife.advise(case, rules, variant, environment, accuracy, progress),
        print_advice,
        output,
        memory,
    )
    if output.folder and advice.proposals and not as_json:
        print(printable(f"The proposals are the variants of {output.folder / NEW_CASE}"))
    best = advice.proposals[0].results if advice.proposals else advice.run.results
    session.conclude(advice.unsolved, [f"{each.label}: {miss}" for each in best for miss in each.missed], strict)
