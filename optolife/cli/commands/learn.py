"""The `learn` and `predict` commands."""

from pathlib import Path
from typing import Annotated

import typer

import optolife
from optolife.cli import session, table_options
from optolife.cli.session import condition_option


def learn(
    table: Annotated[
        Path | None, typer.Argument(help="A table of lasers and their MTTF.", show_default="a synthetic DFB")
    ] = None,
    seed: Annotated[int, typer.Option(help="The seed of the data, the split and the training.")] = 0,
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
    """Train a network to predict MTTF, and compare it with simpler methods."""
    from optolife.outputs.learn.terminal import print_learned

    session.present(
        lambda _: optolife.learn(
            table, seed=seed, reading=table_options.options(columns, units, decimal, sheet, encoding)
        ),
        print_learned,
        session.Output(table or Path("dfb"), out, as_json, kelvin, pictures),
    )


def predict(
    model: Annotated[Path, typer.Argument(help="The model.json that `learn` wrote.")],
    table: Annotated[Path | None, typer.Argument(help="A table of lasers, with the model's inputs.")] = None,
    at: Annotated[
        list[str] | None, condition_option('For the synthetic DFB: a case temperature and a power, as "60 °C, 8 mW".')
    ] = None,
    columns: table_options.Columns = None,
    units: table_options.Units = None,
    decimal: table_options.Decimal = None,
    sheet: table_options.Sheet = None,
    encoding: table_options.Encoding = None,
    out: session.OutOption = None,
    as_json: session.JsonOption = False,
) -> None:
    """Predict MTTF with a learned model."""
    from optolife.outputs.learn.terminal import print_prediction

    session.present(
        lambda _: optolife.predict(
            model, table, at=at or (), reading=table_options.options(columns, units, decimal, sheet, encoding)
        ),
        print_prediction,
        session.Output(table, out, as_json),
    )
