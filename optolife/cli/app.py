"""The `optolife` command. Each command imports what it needs when it runs, so that `--help` is quick."""

import atexit
import gc
import io
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from optolife.cli import aging, geometry, improving, reading, session
from optolife.version import __version__

if TYPE_CHECKING:
    from optolife.studies.bom import Bom

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"optolife {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Print the version.")] = False,
) -> None:
    """How hot each part of an optical transceiver runs, and how long the module lasts."""


@app.command()
def init(
    name: Annotated[str | None, typer.Argument(help="The one to copy. Leave it out to list them.")] = None,
    to: Annotated[Path | None, typer.Argument(help="The new file or its folder.", show_default="its own name")] = None,
) -> None:
    """List the shipped cases and example tables, or copy one to start from."""
    from optolife.inputs.shipped import copy_shipped, next_step, shipped, title_of

    known = shipped()
    if name is None:
        for each, path in known.items():
            print(f"{each:<{max(map(len, known))}}  {title_of(path)}")
        print("\nCopy one with: optolife init NAME")
        return
    with session.reporting():
        written = copy_shipped(name, to)
    print(f"Wrote {', '.join(map(str, written))}. Next: {next_step(written[0])}")


@app.command()
def check(case: session.CaseArgument, as_json: session.JsonOption = False) -> None:
    """Validate and summarise a case without solving it."""
    from rich.console import Console

    from optolife.inputs.case import load_case
    from optolife.outputs.documents import to_json
    from optolife.outputs.overview import overview, print_overview
    from optolife.studies.results import pooled

    with session.reporting():
        document = overview(load_case(case))
    if as_json:
        sys.stdout.write(to_json(document, ascii_only=True))
    else:
        print_overview(Console(), document)
    for message in pooled({variant["variant"]: variant["warnings"] for variant in document["variants"]}):
        session.say("warning", message)


@app.command()
def run(
    case: session.CaseArgument,
    accuracy: session.AccuracyOption = "normal",
    solver: Annotated[Literal["pyamg", "fipy"], typer.Option(help="fipy is a slower, independent check.")] = "pyamg",
    out: session.OutOption = None,
    as_json: session.JsonOption = False,
    strict: session.StrictOption = False,
    kelvin: session.KelvinOption = False,
    pictures: session.PicturesOption = True,
) -> None:
    """Temperatures, FIT and MTBF of every variant and environment."""
    import optolife
    from optolife.outputs.terminal import print_run

    results = session.present(
        lambda progress: optolife.run(case, accuracy, solver, progress),
        print_run,
        session.Output(case, out, as_json, kelvin, pictures),
    )
    if strict:
        session.exit_if_missed([f"{result.label}: {miss}" for result in results.results for miss in result.missed])


@app.command()
def life(
    case: session.CaseArgument,
    max_fit: Annotated[
        float | None,
        typer.Option(metavar="FIT", help="Find the highest current and ambient that keep a laser within this."),
    ] = None,
    quantile: session.QuantileOption = None,
    accuracy: session.AccuracyOption = "normal",
    out: session.OutOption = None,
    as_json: session.JsonOption = False,
    strict: session.StrictOption = False,
    kelvin: session.KelvinOption = False,
    pictures: session.PicturesOption = True,
) -> None:
    """Junction temperature, wear-out and survival over the mission."""
    import optolife
    from optolife.outputs.life_terminal import print_life

    results = session.present(
        lambda progress: optolife.life(case, max_fit, session.shares(quantile), accuracy, progress),
        print_life,
        session.Output(case, out, as_json, kelvin, pictures),
    )
    if strict:
        session.exit_if_missed(
            [f"{result.design.name}: {miss}" for result in results.results for miss in result.missed]
        )


@app.command()
def transient(
    case: session.CaseArgument,
    accuracy: session.AccuracyOption = "normal",
    out: session.OutOption = None,
    as_json: session.JsonOption = False,
    strict: session.StrictOption = False,
    kelvin: session.KelvinOption = False,
    pictures: session.PicturesOption = True,
) -> None:
    """Temperatures against time: warm-up, power steps and thermal impedance."""
    import optolife
    from optolife.outputs.transients import print_transient

    output = session.Output(case, out, as_json, kelvin, pictures)
    results = session.present(lambda progress: optolife.transient(case, accuracy, progress), print_transient, output)
    if strict:
        session.exit_if_missed([f"{result.label}: {miss}" for result in results.results for miss in result.missed])


@app.command()
def bom(
    table: Annotated[Path, typer.Argument(help="A bill of materials: CSV, TSV or XLSX.")],
    rates: Annotated[Path | None, typer.Option(metavar="FILE.csv", help="Write a rate table to fill in.")] = None,
    columns: reading.Columns = None,
    units: reading.Units = None,
    decimal: reading.Decimal = None,
    sheet: reading.Sheet = None,
    encoding: reading.Encoding = None,
    out: session.OutOption = None,
    as_json: session.JsonOption = False,
) -> None:
    """Show how a bill of materials is read."""
    import optolife
    from optolife.outputs.boms import print_bom, write_rate_template

    def work(_: object) -> "Bom":
        read = optolife.read_bom(table, reading=reading.options(columns, units, decimal, sheet, encoding))
        if rates:
            write_rate_template(read, rates)
        return read

    session.present(work, print_bom, session.Output(None, out, as_json))
    if rates and not as_json:
        print(
            f"Wrote {rates}. Fill in the rows that you have rates for; a blank one gives way to its category or prefix."
        )


@app.command()
def schema() -> None:
    """Print the JSON Schema of case files, for an editor."""
    from optolife.inputs.json_schema import schema_text

    sys.stdout.write(schema_text())


app.command()(improving.advise)
app.command()(improving.sweep)
app.command()(geometry.view)
app.command("import")(geometry.import_)
app.command()(aging.fit)
app.add_typer(aging.plan, name="plan")
app.command()(aging.learn)
app.command()(aging.predict)


def main() -> None:
    # A name or a unit that the console's code page lacks must not end the run.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    # Imports make many objects and free none, and the collector would go over them again and again.
    gc.set_threshold(100_000, 2, 2)
    atexit.register(gc.freeze)
    app(prog_name="optolife")
