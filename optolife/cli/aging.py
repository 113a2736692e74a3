"""The commands that start from aging data: fit, plan, learn and predict."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer

import optolife
from optolife.cli import reading, session
from optolife.errors import InputError

plan = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Plan a life test: a swift one, or its size.")
Confidence = Annotated[str, typer.Option(metavar="SHARE", help='As 0.9 or "90%".')]
Energy = Annotated[str, typer.Option(metavar="EV", help="The activation energy.")]


def _condition(text: str) -> Any:
    return typer.Option(metavar="CONDITION", help=text)


def fit(
    table: Annotated[Path, typer.Argument(help="Failure times, or with --limit degradation readings: CSV or XLSX.")],
    distribution: Annotated[Literal["lognormal", "weibull"], typer.Option(help="Of the lives.")] = "lognormal",
    limit: Annotated[
        str | None, typer.Option(help="The reading at which a unit fails: 10, or +20% of its start.")
    ] = None,
    path: Annotated[
        Literal["power", "linear", "sqrt", "free"] | None,
        typer.Option(
            help="Of the readings; power shares one exponent, free has one for each unit.", show_default="power"
        ),
    ] = None,
    at: Annotated[list[str] | None, _condition('The use condition, such as "55 °C, 6 mA".')] = None,
    fix: Annotated[list[str] | None, typer.Option(metavar="NAME=VALUE", help="Hold Ea, n, sigma or shape.")] = None,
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
    columns: reading.Columns = None,
    units: reading.Units = None,
    decimal: reading.Decimal = None,
    sheet: reading.Sheet = None,
    encoding: reading.Encoding = None,
    out: session.OutOption = None,
    as_json: session.JsonOption = False,
    kelvin: session.KelvinOption = False,
    pictures: session.PicturesOption = True,
) -> None:
    """A life model from aging data."""
    from optolife.inputs.conditions import option_value
    from optolife.inputs.units import RATIO
    from optolife.outputs.fit_terminal import print_bound, print_fit

    with session.reporting():
        if (path and limit is None) or (bound and limit is not None):
            raise InputError("--path goes with --limit, and --bound without it. Add or remove --limit.")
        shared: dict[str, Any] = {
            "at": ", ".join(at) if at else None,
            "fix": reading.pairs(fix, "--fix"),
            "self_heating": self_heating,
            "laser": laser,
            "confidence": option_value(confidence, RATIO, "--confidence", 0, 1),
            "reading": reading.options(columns, units, decimal, sheet, encoding),
        }
    output = session.Output(table, out, as_json, kelvin, pictures)
    if bound:
        session.present(lambda _: optolife.rate_bound(table, **shared), print_bound, output)
        return
    shared |= {"limit": limit, "path": path or "power", "quantiles": session.shares(quantile)}
    session.present(lambda _: optolife.fit(table, distribution, **shared), print_fit, output)


@plan.command()
def swift(
    use: Annotated[str, _condition("In service.")] = "45 °C, 60 mA",
    traditional: Annotated[str, _condition("The usual test.")] = "85 °C, 85 mA",
    swift: Annotated[str, _condition("The swift test.")] = "100 °C, 150 mA",
    activation_energy: Energy = "0.4",
    regimes: Annotated[
        str | None,
        typer.Option(
            metavar="LIST", help="Exponents and the currents between.", show_default="2, 125 mA, 6, 150 mA, 12"
        ),
    ] = None,
    data: Annotated[
        Path | None, typer.Option(metavar="TABLE", help="Find the regimes from lives at several currents.")
    ] = None,
    overstress: Annotated[
        str | None, typer.Option(metavar="CURRENT", help="Warn above this.", show_default="where the exponent passes 9")
    ] = None,
    method: Annotated[Literal["piecewise", "single"], typer.Option(help="single is the paper's.")] = "piecewise",
    columns: reading.Columns = None,
    units: reading.Units = None,
    decimal: reading.Decimal = None,
    sheet: reading.Sheet = None,
    encoding: reading.Encoding = None,
    out: session.OutOption = None,
    as_json: session.JsonOption = False,
    kelvin: session.KelvinOption = False,
) -> None:
    """The hours of a swift test that equal a traditional one. The defaults are the EML of Huang et al. (2016)."""
    from optolife.outputs.plans import print_swift

    session.present(
        lambda _: optolife.plan_swift(
            use,
            traditional,
            swift,
            activation_energy=activation_energy,
            regimes=regimes,
            data=data,
            overstress=overstress,
            method=method,
            reading=reading.options(columns, units, decimal, sheet, encoding),
        ),
        print_swift,
        session.Output(None, out, as_json, kelvin),
    )


@plan.command()
def samples(
    fit: Annotated[float | None, typer.Option(help="The constant rate to demonstrate.")] = None,
    ltpd: Annotated[str | None, typer.Option(metavar="SHARE", help='Or the share failing to rule out: "10%".')] = None,
    confidence: Confidence = "90%",
    acceleration: Annotated[float, typer.Option(help="Of the test over use; `plan swift` gives it.")] = 1.0,
    units: Annotated[int | None, typer.Option(help="For a FIT: the units on test, to find the hours.")] = None,
    hours: Annotated[
        str | None, typer.Option(metavar="TIME", help="For a FIT: the test's length, to find the units.")
    ] = None,
    service: Annotated[
        str | None, typer.Option(metavar="TIME", help='For an LTPD: the life to cover, as "20 years".')
    ] = None,
    failures: Annotated[int, typer.Option(help="List plans that allow up to this many.")] = 2,
    out: session.OutOption = None,
    as_json: session.JsonOption = False,
) -> None:
    """The units and hours that demonstrate a FIT or an LTPD."""
    from optolife.outputs.plans import print_samples

    session.present(
        lambda _: optolife.plan_samples(
            fit=fit,
            ltpd=ltpd,
            confidence=confidence,
            acceleration=acceleration,
            units_on_test=units,
            hours=hours,
            service=service,
            failures=failures,
        ),
        print_samples,
        session.Output(None, out, as_json),
    )


def learn(
    table: Annotated[Path | None, typer.Argument(help="Lasers and their MTTF.", show_default="a synthetic DFB")] = None,
    seed: Annotated[int, typer.Option(help="For the data, the split and the training.")] = 0,
    columns: reading.Columns = None,
    units: reading.Units = None,
    decimal: reading.Decimal = None,
    sheet: reading.Sheet = None,
    encoding: reading.Encoding = None,
    out: session.OutOption = None,
    as_json: session.JsonOption = False,
    kelvin: session.KelvinOption = False,
    pictures: session.PicturesOption = True,
) -> None:
    """Train a network to predict MTTF, and compare it with simpler methods."""
    from optolife.outputs.learning import print_learned

    session.present(
        lambda _: optolife.learn(table, seed=seed, reading=reading.options(columns, units, decimal, sheet, encoding)),
        print_learned,
        session.Output(table or Path("dfb"), out, as_json, kelvin, pictures),
    )


def predict(
    model: Annotated[Path, typer.Argument(help="The model.json that `learn` wrote.")],
    table: Annotated[Path | None, typer.Argument(help="Lasers, with the model's inputs.")] = None,
    at: Annotated[list[str] | None, _condition('For the synthetic DFB: a case and a power, as "60 °C, 8 mW".')] = None,
    columns: reading.Columns = None,
    units: reading.Units = None,
    decimal: reading.Decimal = None,
    sheet: reading.Sheet = None,
    encoding: reading.Encoding = None,
    out: session.OutOption = None,
    as_json: session.JsonOption = False,
) -> None:
    """MTTF from a learned model."""
    from optolife.outputs.learning import print_prediction

    session.present(
        lambda _: optolife.predict(
            model, table, at=at or (), reading=reading.options(columns, units, decimal, sheet, encoding)
        ),
        print_prediction,
        session.Output(table, out, as_json),
    )
