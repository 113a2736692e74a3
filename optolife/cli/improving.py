"""The commands that say what to change."""

from typing import Annotated, Any, Literal

import typer

from optolife.cli import session


def advise(
    case: session.CaseArgument,
    pads: Annotated[int | None, typer.Option(metavar="N", help="The most pads to add.", show_default="2")] = None,
    material: Annotated[str | None, typer.Option(metavar="NAME", help="The pads'.", show_default="gap_pad")] = None,
    thickness: Annotated[
        str | None, typer.Option(metavar="LENGTH", help="Of a pad once compressed.", show_default="0.5 mm")
    ] = None,
    volume: Annotated[str | None, typer.Option(metavar="MM3", help="The most pad material in all.")] = None,
    avoid: Annotated[list[str] | None, typer.Option(metavar="SOLID", help="Touch this with no pad or boss.")] = None,
    keep_out: Annotated[
        list[str] | None, typer.Option(metavar="X,Y,Z,DX,DY,DZ", help="Keep out of this box: its corner and its size.")
    ] = None,
    variant: Annotated[str, typer.Option(metavar="NAME", help="The variant to improve.")] = "baseline",
    environment: Annotated[
        str | None, typer.Option(metavar="NAME", help="Where to improve it.", show_default="the harshest")
    ] = None,
    accuracy: session.AccuracyOption = "normal",
    out: session.OutOption = None,
    as_json: session.JsonOption = False,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 1 if even the best proposal misses.")] = False,
    kelvin: session.KelvinOption = False,
    pictures: session.PicturesOption = True,
) -> None:
    """What moves the failure rate, and the pads and bosses that lower it most."""
    import optolife
    from optolife.outputs.advice import NEW_CASE, print_advice
    from optolife.outputs.text import printable

    zones = [zone.split(",") for zone in keep_out or ()]
    if any(len(zone) != 6 for zone in zones):
        raise typer.BadParameter("give six lengths, such as 30,2,4,10,5,4.", param_hint="--keep-out")
    given: dict[str, Any] = {"pads": pads, "material": material, "thickness": thickness, "volume": volume}
    given |= {"avoid": avoid or None, "keep_out": [{"at": zone[:3], "size": zone[3:]} for zone in zones] or None}
    rules = {key: value for key, value in given.items() if value is not None}
    output = session.Output(case, out, as_json, kelvin, pictures)
    advice = session.present(
        lambda progress: optolife.advise(case, rules, variant, environment, accuracy, progress), print_advice, output
    )
    if output.folder and advice.proposals and not as_json:
        print(printable(f"The proposals are the variants of {output.folder / NEW_CASE}"))
    if strict:
        best = advice.proposals[0].results if advice.proposals else advice.run.results
        session.exit_if_missed([f"{result.label}: {miss}" for result in best for miss in result.missed])


def sweep(
    case: session.CaseArgument,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=VALUES",
            help='Such as "boundaries.outside.h=10,20,40", "ambient=0..70 °C" or "components.*.power=normal(10 %)".',
            show_default="the case's [sweep]",
        ),
    ] = None,
    samples: Annotated[
        int | None, typer.Option(metavar="N", help="Of the distributions (1000); with none, of the ranges.")
    ] = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="Of the samples.", show_default="0")] = None,
    variant: Annotated[list[str] | None, typer.Option(metavar="NAME", help="Sweep only this one.")] = None,
    environment: Annotated[list[str] | None, typer.Option(metavar="NAME", help="Sweep only this one.")] = None,
    method: Annotated[
        Literal["auto", "reduced", "full"], typer.Option(help="A checked reduced model, or a full solve a point.")
    ] = "auto",
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Solve on this Dask cluster.")] = None,
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="Local processes; 0 for none.", show_default="one a core")
    ] = None,
    accuracy: session.AccuracyOption = "normal",
    out: session.OutOption = None,
    as_json: session.JsonOption = False,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 1 if any point fails or misses.")] = False,
    kelvin: session.KelvinOption = False,
    pictures: Annotated[bool, typer.Option(help="Draw the plots.")] = True,
) -> None:
    """Vary any values of a case: over a grid, by sampling, or by their uncertainty."""
    import optolife
    from optolife.outputs.sweep_terminal import print_sweep

    pairs = [each.partition("=") for each in vary or ()]
    if not all(key.strip() and equals for key, equals, _ in pairs):
        raise typer.BadParameter('write KEY=VALUES, such as "boundaries.outside.h=10,20,40".', param_hint="--vary")
    if len(values := {key.strip(): text for key, _, text in pairs}) < len(pairs):
        raise typer.BadParameter("a key is given twice. Give all its values at once.", param_hint="--vary")
    output = session.Output(case, out, as_json, kelvin, pictures)
    done = session.present(
        lambda progress: optolife.sweep(
            case,
            values,
            samples=samples,
            seed=seed,
            variants=variant,
            environments=environment,
            method=method,
            accuracy=accuracy,
            scheduler=scheduler,
            workers=workers,
            resume_in=output.folder,
            progress=progress,
        ),
        print_sweep,
        output,
    )
    if strict:
        counts = {each.points.label: int((each.failed | (each.missed > 0)).sum()) for each in done.series}
        session.exit_if_missed(
            [f"{label}: {n:,} points fail or miss a requirement" for label, n in counts.items() if n]
        )
