"""From a part's keys and its footprint to its solder joints."""

import math
from typing import TYPE_CHECKING

import numpy as np

from optolife.errors import InputError
from optolife.geometries.boards.joints import THROUGH_HOLE, joint_shape, style_in_name
from optolife.inputs.bom.designators import prefix
from optolife.inputs.case.schema.missions import SolderTable
from optolife.inputs.case.schema.parts import JointTable, PartTable
from optolife.reliability import Joint

if TYPE_CHECKING:
    from optolife.geometries.boards.layouts import Footprint

#: Assumed for a gull-wing lead: its stiffness in N/mm, and the area of its joint in mm².
_LEAD_STIFFNESS, _LEAD_AREA = 10.0, 0.3
_RESISTORS, _NOT_CHIPS = ("R", "RN", "RM", "RA", "RT", "TH", "F"), ("U", "IC", "J", "P", "CN", "SW", "K")


def joint_style(name: str, table: PartTable, on_board: "Footprint | None") -> str | None:
    """None if nothing shows it."""
    if table.joints and table.joints.style:
        return table.joints.style
    found = style_in_name(_package(table, on_board), prefix(name).upper() not in _NOT_CHIPS)
    return found or ("leadless" if table.joints else None)


def build_joint(name: str, table: PartTable, on_board: "Footprint | None", solder: SolderTable) -> Joint | None:
    style = joint_style(name, table, on_board)
    if not style or style == THROUGH_HOLE:
        return None
    is_resistor = prefix(name).upper() in _RESISTORS or bool(table.handbook and "resistor" in table.handbook.family)
    given = table.joints or JointTable()
    usual = joint_shape(_package(table, on_board), style, is_resistor)
    has_leads = style == "leaded"
    of_body = table.size and math.hypot(*table.size[:2]) / 2
    by_pads = _reach_of_pads(on_board) if style != "chip" or not usual.reach else None
    reach = given.reach or by_pads or usual.reach or of_body
    if not reach:
        if table.joints:
            raise InputError("joints: nothing gives the package's size. Add reach, or a footprint with a size.")
        return None
    return Joint(
        reach,
        given.height or usual.height,
        1e-6 * (given.expansion_ppm or usual.expansion),
        1e-6 * solder.board_expansion_ppm,
        1e3 * (given.lead_stiffness_N_per_mm or _LEAD_STIFFNESS) if has_leads else None,
        1e-6 * (given.area_mm2 or _LEAD_AREA),
        given.factor or 1.0,
        given.shape or (2.0 if has_leads else 3.0),
    )


def _package(table: PartTable, on_board: "Footprint | None") -> str:
    return " ".join(filter(None, (table.footprint, on_board.package if on_board else None)))


def _reach_of_pads(footprint: "Footprint | None") -> float | None:
    if not footprint or len(footprint.pads) < 2:
        return None
    places = np.array([pad.centroid.coords[0] for pad in footprint.pads])
    return float(np.linalg.norm(places - (places.min(axis=0) + places.max(axis=0)) / 2, axis=1).max()) or None
