"""Where each part sits on the board, from a placement file or from the bill of materials itself."""

import re
from collections.abc import Collection
from dataclasses import replace
from statistics import fmean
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
_OLD_KICAD = re.compile(r"Module positions|version (kicad )?\(?[45]\.", re.IGNORECASE)


class Place(NamedTuple):
    """As the file has it, in metres and degrees."""

    x: float
    y: float
    side: str
    rotation: float

    def on_board(self, bom: BomTable) -> tuple[Keys, bool]:
        """A part's keys, in the case's mm, and whether its length runs along y."""
        x = -self.x if self.side == "bottom" and bom.bottom_x_negated else self.x
        at = complex(*bom.origin) + complex(x, self.y) * 1j ** (bom.turn // 90)
        turned = round((self.rotation + bom.turn) / 90) % 2 == 1
        return {"position": [1e3 * at.real, 1e3 * at.imag], "side": self.side}, turned


def read_placement(table: Table, bottom_x_negated: bool | None) -> dict[str, Place | None]:
    """By designator, in capitals."""
    take_stated_unit(table)
    _refuse_unread_sides(table)
    found: dict[str, Place | None] = {}
    for row in table.rows:
        name, place = table.text(row, "designators"), row_place(table, row)
        if found.setdefault(name.upper(), place) != place and name and "*" not in name:
            raise table.refusal(row, "designators", f"{name} has been placed already. Keep one row.")
    check_bottom_side(table, found.values(), bottom_x_negated)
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
    if not (angle := re.fullmatch(r"([SM]*)R?([-+]?\d{1,4}(?:[.,]\d*)?(?:[eE][-+]?\d\d?)?)°?", rotation or "0")):
        raise table.refusal(row, "rotation", f"'{rotation}' is not an angle. Give it in degrees.")
    mirrored = "M" in angle[1] or normalised(mirror) in ("yes", "y", "true", "1")
    return Place(x, y, "bottom" if mirrored else _SIDES[normalised(side)], float(angle[2].replace(",", ".")))


def check_bottom_side(table: Table, places: Collection[Place | None], negated: bool | None) -> None:
    """No file says whether its bottom side's X is negated, so where the case does not either, look for signs of it."""
    top, bottom = ([place.x for place in places if place and place.side == side] for side in ("top", "bottom"))
    if negated and bottom:
        table.notes.append("The bottom side's X is negated back.")
    if negated is not None or not any(bottom):
        return
    flipped = [-x for x in bottom]
    if _fits_better(flipped, bottom, top):
        sign = "its parts would lie among those on top if their X were negated"
    elif _OLD_KICAD.search(table.title) and not _fits_better(bottom, flipped, top):
        sign = "the file is from an old KiCad"
    elif not top and max(bottom) <= 0:
        sign = "every X is negative"
    elif top and normalised(table.header("x")) == "posx" and min(top) < 0 < max(top):
        sign = "the origin lies inside the board, so the positions cannot show it"
    else:
        return
    table.warnings.append(
        f"The bottom side's X may be negated, as KiCad writes it: {sign}. It is read as it stands. "
        "Set bom.bottom_x_negated = true to undo that, or false if the positions are right."
    )


def _fits_better(one: list[float], other: list[float], top: list[float]) -> bool:
    if not top:
        return False
    low, high = min(top), max(top)
    if low * high >= 0 and all(x * (low + high) >= 0 for x in one) and low + high:
        return True
    beyond, beyond_other = (fmean(max(low - x, x - high, 0) for x in xs) for xs in (one, other))
    return 2 * beyond < beyond_other
