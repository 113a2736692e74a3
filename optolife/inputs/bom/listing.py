"""The fitted parts of a bill of materials, each with what its row says of its heat, its size and its place."""

from typing import NamedTuple

from optolife.inputs.bom.designators import prefix
from optolife.inputs.bom.lines import Line, bom_lines
from optolife.inputs.bom.placement import Place, row_place, take_stated_unit
from optolife.inputs.bom.rates import Keys
from optolife.inputs.tables import Row, Table
from optolife.inputs.tables.column_units import normalised

_RATINGS = (0.05, 0.0625, 0.063, 0.1, 0.125, 0.25, 0.5, 1.0)


class Listed(NamedTuple):
    name: str
    line: Line
    keys: Keys
    #: Its length, width and height in metres, or nothing unless all are given.
    size: list[float]
    place: Place | None
    footprint: str


class Listing(NamedTuple):
    fitted: list[Listed]
    #: In capitals, with those that are not fitted.
    designators: set[str]


def read_listing(table: Table) -> Listing:
    take_stated_unit(table)
    every = bom_lines(table)
    for together in ({"x", "y"}, {"length", "width", "height"}):
        if not together <= table.places.keys():
            table.places = {role: place for role, place in table.places.items() if role not in together}
    fitted: dict[str, Listed] = {}
    for line in (line for line in every if line.quantity):
        row = table.rows[line.row]
        given = {role: table.number(row, role) for role in ("power", "stress", "duty_cycle")}
        _refuse_rating(table, row, line, given["power"])
        if table.text(row, "power").lower() == "nan":
            table.warnings.append(f"Row {row.line} has NaN for its power, and is taken to give no heat.")
        named = {role: table.text(row, role) for role in ("region", "solid")}
        keys: Keys = {role: value for role, value in (given | named).items() if value not in (None, "")}
        if not line.designators:
            keys["quantity"] = line.quantity
        sides = [table.number(row, role) for role in ("length", "width", "height")]
        size = [side for side in sides if side is not None]
        if len(size) < 3:
            size = []
        place = row_place(table, row)
        if place and line.quantity > 1:
            raise table.refusal(
                row, "x", "one position cannot serve several parts. Give each its own row, or a region."
            )
        for name in line.fitted or [line.label if line.label not in fitted else f"{line.label} (row {row.line})"]:
            fitted[name] = Listed(name, line, keys, size, place, table.text(row, "footprint"))
    return Listing(list(fitted.values()), {name.upper() for line in every for name in line.designators})


def _refuse_rating(table: Table, row: Row, line: Line, power: float | None) -> None:
    is_resistor = prefix(line.designators[0]) == "R" if line.designators else "resistor" in line.label.lower()
    if power in _RATINGS and is_resistor and normalised(table.header("power")) in ("power", "powerw"):
        raise table.refusal(
            row,
            "power",
            'this looks like a rating. Head it "dissipation" if it is heat, or else set columns.power = "".',
        )
