"""The options that settle how a table is read."""

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from optolife.errors import InputError

if TYPE_CHECKING:
    from optolife.inputs.tables import TableOptions


Columns = Annotated[
    list[str] | None,
    typer.Option("--column", metavar="ROLE=HEADER", help="Say which column has a role; with no header, that none has."),
]
Units = Annotated[list[str] | None, typer.Option("--unit", metavar="ROLE=UNIT", help="A column's unit: temperature=C.")]
Decimal = Annotated[Literal["point", "comma"] | None, typer.Option(help="The table's decimal mark.")]
Sheet = Annotated[str | None, typer.Option(metavar="NAME", help="The workbook's sheet.")]
Encoding = Annotated[str | None, typer.Option(metavar="NAME", help="The text's code page, such as cp1251.")]


def pairs(given: list[str] | None, option: str) -> dict[str, str]:
    odd = [text for text in given or () if "=" not in text]
    if odd:
        raise InputError(f"{option}: '{odd[0]}' has no '='. Write NAME=VALUE.")
    return {name.strip(): value.strip() for name, _, value in (text.partition("=") for text in given or ())}


def options(columns: Columns, units: Units, decimal: Decimal, sheet: Sheet, encoding: Encoding) -> "TableOptions":
    from optolife.inputs.tables import TableOptions

    return TableOptions(pairs(columns, "--column"), pairs(units, "--unit"), decimal, sheet, encoding)
