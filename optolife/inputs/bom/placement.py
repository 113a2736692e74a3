"""Where each part sits on the board, from a placement file or from the bill of materials itself."""

import re
from dataclasses import replace

from optolife.inputs.bom import lines
from optolife.inputs.bom.rates import Keys
from optolife.inputs.case.referenced_files import ReferencedFiles
from optolife.inputs.case.schema.parts import BomTable
from optolife.inputs.tables import Table
from optolife.inputs.tables.column_units import normalised

_SIDES = dict.fromkeys(("", "top", "t", "toplayer", "f", "fcu", "front"), "top")
_SIDES |= dict.fromkeys(("bottom", "b", "bot", "bottomlayer", "bcu", "back"), "bottom")


def read_placement(bom: BomTable, files: ReferencedFiles) -> dict[str, Keys]:
    if not bom.placement:
        return {}
    columns = {"designators": replace(lines.DESIGNATORS, names=f"{lines.DESIGNATORS.names},name"), **lines.PLACES}
    with files.table(bom.placement, columns, [["designators"], ["x"], ["y"]]) as table:
        preamble = " ".join(str(cell) for row in table.preamble for cell in row)
        if stated := re.search(r"Units?(?: used)? ?[=:] ?(mm|mil|inch)", preamble):
            table.units |= {role: table.units[role] or stated[1] for role in "xy"}
        found: dict[str, Keys] = {}
        for row, name, place in zip(table.rows, table.texts("designators"), row_places(table, bom), strict=True):
            if found.setdefault(name.upper(), place) != place and name and "*" not in name:
                raise table.refusal(row, "designators", f"{name} has been placed already. Keep one row.")
        return found


def row_places(table: Table, bom: BomTable) -> list[Keys]:
    """Each row's position in the case's mm, its side, and whether its length runs along y."""
    places: list[Keys] = []
    texts = zip(*map(table.texts, ("side", "rotation", "mirror")), strict=True)
    xs, ys = map(table.optional_numbers, "xy")
    for row, (side, rotation, mirror), x, y in zip(table.rows, texts, xs, ys, strict=True):
        if x is None or y is None:
            places.append({})
            continue
        if normalised(side) not in _SIDES:
            raise table.refusal(row, "side", f"'{side}' is not a side. Write top or bottom.")
        # Eagle writes MR90 for a part that is turned and mirrored to the bottom.
        if not (angle := re.fullmatch(r"([SM]*)R?([-+]?\d{1,4})(?:[.,]\d*)?°?", rotation or "0")):
            raise table.refusal(row, "rotation", f"'{rotation}' is not an angle. Give it in degrees.")
        side = (
            "bottom" if "M" in angle[1] or normalised(mirror) in ("yes", "y", "true", "1") else _SIDES[normalised(side)]
        )
        at = complex(*bom.origin) + complex(x, y) * 1j ** (bom.turn // 90)
        turned = round((int(angle[2]) + bom.turn) / 90) % 2 == 1
        places.append({"position": [1e3 * at.real, 1e3 * at.imag], "side": side, "turned": turned})
    return places
