"""Where each part sits on the board, from a placement file or from the bill of materials itself."""

import re
from dataclasses import replace
from typing import NamedTuple

from optolife.errors import InputError
from optolife.inputs.bom import lines
from optolife.inputs.bom.rates import Keys
from optolife.inputs.case.schema.parts import BomTable
from optolife.inputs.tables import Row, Table
from optolife.inputs.tables.column_units import normalised

COLUMNS = {"designators": replace(lines.DESIGNATORS, names=f"{lines.DESIGNATORS.names},name"), **lines.PLACES}
NEEDED = [["designators"], ["x"], ["y"]]
_SIDES = dict.fromkeys(("", "top", "t", "toplayer", "f", "fcu", "front"), "top")
_SIDES |= dict.fromkeys(("bottom", "b", "bot", "bottomlayer", "bcu", "back"), "bottom")
NEGATED_BACK = "The bottom side's X is negated back."


class Place(NamedTuple):
    """As the file has it, in metres and degrees."""

    x: float
    y: float
    side: str
    rotation: float

    def x_from_above(self, is_bottom_negated: bool) -> float:
        return -self.x if is_bottom_negated and self.side == "bottom" else self.x

    def in_case(self, bom: BomTable) -> tuple[float, float]:
        at = complex(*bom.origin) + complex(self.x_from_above(bool(bom.bottom_x_negated)), self.y) * 1j ** (
            bom.turn // 90
        )
        return at.real, at.imag

    def on_board(self, bom: BomTable) -> tuple[Keys, bool]:
        """A part's keys, in the case's mm, and whether its length runs along y."""
        turned = round((self.rotation + bom.turn) / 90) % 2 == 1
        return {"position": [1e3 * own for own in self.in_case(bom)], "side": self.side}, turned


def read_placement(table: Table) -> dict[str, Place | None]:
    """By designator, in capitals."""
    take_stated_unit(table)
    _refuse_unread_sides(table)
    found: dict[str, Place | None] = {}
    for row in table.rows:
        name, place = table.text(row, "designators"), row_place(table, row)
        if found.setdefault(name.upper(), place) != place and name and "*" not in name:
            raise table.refusal(row, "designators", f"{name} has been placed already. Keep one row.")
    return found


def _refuse_unread_sides(table: Table) -> None:
    for place in () if table.places.keys() & {"side", "mirror"} or "side" in table.options.columns else table.spare:
        if {_SIDES.get(normalised(text)) for text in table.texts_at(place)} in ({"bottom"}, {"top", "bottom"}):
            header = table.headers[place]
            raise InputError(
                f"the column '{header}' seems to give each part's side. "
                f'If it does, set {table.options.spelt("column", header, "side")}; if not, set it to "".'
            )


def take_stated_unit(table: Table) -> None:
    """KiCad and Altium give the unit above the header."""
    if stated := re.search(r"Units?(?: used)? ?[=:]? ?(mm|mil|inch|in\b)", table.title, re.IGNORECASE):
        table.units |= {role: table.units[role] or stated[1] for role in "xy" if role in table}


def row_place(table: Table, row: Row) -> Place | None:
    x, y = table.number(row, "x"), table.number(row, "y")
    if x is None or y is None:
        return None
    side, rotation, mirror = (table.text(row, role) for role in ("side", "rotation", "mirror"))
    if normalised(side) not in _SIDES:
        raise table.refusal(row, "side", f"'{side}' is not a side. Write top or bottom.")
    # Eagle writes MR90 for a part that is turned and mirrored to the bottom.
    angle = re.fullmatch(r"([SM]*)R?([-+]?\d{1,4}(?:[.,]\d*)?(?:[eE][-+]?\d\d?)?)°?", rotation or "0")
    if not angle:
        raise table.refusal(row, "rotation", f"'{rotation}' is not an angle. Give it in degrees.")
    mirrored = "M" in angle[1] or normalised(mirror) in ("yes", "y", "true", "1")
    return Place(x, y, "bottom" if mirrored else _SIDES[normalised(side)], float(angle[2].replace(",", ".")))


def unsettled_negation(key: str) -> InputError:
    return InputError(
        "the parts on the bottom fit the board as well with their X negated as without, and KiCad may write it either "
        f"way. Set {key} = true if the file negates it, or false if its positions are as seen from above."
    )
