"""The `fit` command."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer

import optolife
from optolife.cli import session, table_options
from optolife.cli.session import Confidence, condition_option
from optolife.errors import InputError


def fit(
    table: Annotated[
        Path, typer.Argument(help="Failure times, or with --limit degradation readings: CSV, XLSX, XLS or ODS.")
    ],
    distribution: Annotated[Literal["lognormal", "weibull"], typer.Option(help="How the lives scatter.")] = "lognormal",
    limit: Annotated[
        str | None, typer.Option(help="The reading at which a unit fails: 10, or +20% of its start.")
    ] = None,
    path: Annotated[
        Literal["power", "linear", "sqrt", "free"] | None,
        typer.Option(
            help="How readings change with time. power shares one exponent, and free has one for each unit.",
            show_default="power",
        ),
    ] = None,
    at: Annotated[list[str] | None, condition_option('The use condition, such as "55 °C, 6 mA".')] = None,
    fix: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=VALUE", help="Hold Ea, n, sigma or shape at a value, as in Ea=0.4."),
    ] = None,
    self_heating: Annotated[
        str | None,
        typer.Option(metavar="RISE|CASE", help='Fit in junction temperature: "14 K", "25 K at 7.5 mA" or a case.'),
    ] = None,
    laser: Annotated[str | None, typer.Option(metavar="NAME", help="Which of that case's lasers.")] = None,
    bound: Annotated[
        bool, typer.Option("--bound", help="Give the chi-square bound on a constant rate instead.")
    ] = False,
    confidence: Confidence = "90%",
    quantile: session.QuantileOption = None,
    columns: table_options.Columns = None,
    units: table_options.Units = None,
    decimal: table_options.Decimal = None,
    sheet: table_options.Sheet = None,
    encoding: table_options.Encoding = None,
    out: session.OutOption = None,
    as_json: session.JsonOption = False,
    kelvin: session.KelvinOption = False,
    pictures: session.PicturesOption = True,
) -> None:
    """Fit a life model to aging data."""
    from optolife.inputs.options import option_value
    from optolife.inputs.units import RATIO
    from optolife.outputs.fit.terminal import print_bound, print_fit

    with session.reporting():
        if (path and limit is None) or (bound and limit is not None):
            raise InputError("--path goes with --limit, and --bound without it. Add or remove --limit.")
        shared: dict[str, Any] = {
            "at": ", ".join(at) if at else None,
            "fix": table_options.pairs(fix, "--fix"),
            "self_heating": self_heating,
            "laser": laser,
            "confidence": option_value(confidence, RATIO, "--confidence", 0, 1),
            "reading": table_options.options(columns, units, decimal, sheet, encoding),
        }
    output = session.Output(table, out, as_json, kelvin, pictures)
    if bound:
        session.present(lambda _: optolife.rate_bound(table, **shared), print_bound, output)
        return
    shared |= {"limit": limit, "path": path or "power", "quantiles": session.shares(quantile)}
    session.present(lambda _: optolife.fit(table, distribution, **shared), print_fit, output)
