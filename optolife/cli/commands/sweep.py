"""The `sweep` command."""

from typing import Annotated, Literal

import typer

from optolife.cli import session


def sweep(
    case: session.CaseArgument,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=VALUES",
            help='A key of the case and its values, such as "boundaries.outside.h=10,20,40", "ambient=0..70 °C" or '
            '"components.*.power=normal(10 %)".',
            show_default="the case's [sweep]",
        ),
    ] = None,
    samples: Annotated[
        int | None,
        typer.Option(metavar="N", help="How many samples of the distributions (1000) or, with none, of the ranges."),
    ] = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="The seed of the samples.", show_default="0")] = None,
    variant: Annotated[list[str] | None, typer.Option(metavar="NAME", help="Sweep only this variant.")] = None,
    environment: Annotated[list[str] | None, typer.Option(metavar="NAME", help="Sweep only this environment.")] = None,
    method: Annotated[
        Literal["auto", "reduced", "full"],
        typer.Option(help="Use a checked reduced model, or solve every point in full."),
    ] = "auto",
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Solve on this Dask cluster, such as tls://HOST:8786.")
    ] = None,
    workers: Annotated[
        int | None,
        typer.Option(
            metavar="N", help="How many local processes solve; 0 solves in this one.", show_default="one for each core"
        ),
    ] = None,
    accuracy: session.AccuracyOption = "normal",
    memory: session.MemoryOption = None,
    out: session.OutOption = None,
    as_json: session.JsonOption = False,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit with 1 if any point fails or misses a requirement.")
    ] = False,
    kelvin: session.KelvinOption = False,
    pictures: Annotated[bool, typer.Option(help="Draw the plots.")] = True,
) -> None:
    """Vary any values of a case: over a grid, by sampling, or by their uncertainty."""
    import optolife
    from optolife.outputs.sweep.terminal import print_sweep

    pairs = [option.partition("=") for option in vary or ()]
    if not all(key.strip() and equals for key, equals, _ in pairs):
        raise typer.BadParameter('write KEY=VALUES, such as "boundaries.outside.h=10,20,40".', param_hint="--vary")
    values = {key.strip(): text for key, _, text in pairs}
    if len(values) < len(pairs):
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
        memory,
    )
    counts = {series.points.label: int((series.failed | (series.missed > 0)).sum()) for series in done.series}
    missed = [f"{label}: {n:,} points fail or miss a requirement" for label, n in counts.items() if n]
    session.conclude(done.unsolved, missed, strict)
