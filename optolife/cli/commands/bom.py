"""The `bom` command."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from optolife.cli import session, table_options

if TYPE_CHECKING:
    from optolife.studies.bom import Bom


def bom(
    table: Annotated[Path, typer.Argument(help="A bill of materials: CSV or other text, XLSX, XLS or ODS.")],
    rates: Annotated[Path | None, typer.Option(metavar="FILE.csv", help="Write a rate table to fill in.")] = None,
    columns: table_options.Columns = None,
    units: table_options.Units = None,
    decimal: table_options.Decimal = None,
    sheet: table_options.Sheet = None,
    encoding: table_options.Encoding = None,
    out: session.OutOption = None,
    as_json: session.JsonOption = False,
) -> None:
    """Show how a bill of materials is read."""
    import optolife
    from optolife.outputs.bom.rate_template import write_rate_template
    from optolife.outputs.bom.terminal import print_bom

    def work(_: object) -> "Bom":
        read = optolife.read_bom(table, reading=table_options.options(columns, units, decimal, sheet, encoding))
        if rates:
            write_rate_template(read, rates)
        return read

    session.present(work, print_bom, session.Output(None, out, as_json))
    if rates and not as_json:
        print(
            f"Wrote {rates}. Fill in the rows that you have rates for; a blank one gives way to its category or prefix."
        )
