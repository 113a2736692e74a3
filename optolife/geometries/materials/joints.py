"""The joints that are assumed where a design states none. Resistances are in m²·K/W."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from optolife.geometries.shapes.solids import Contact, Solid

#: Both faces of a gap pad together. Fujipoly's NR-c pad, measured at four thicknesses under 100 to 500 kPa,
#: extrapolates to between 1.5 and 1.8 K·cm²/W at no thickness.
PAD_CONTACT = 1.6e-4
#: Two machined metal faces under light pressure: between the 3.2 K·cm²/W of Mack and Graham (2016) and the 3.9 of
#: Yovanovich's (2005) laws.
DRY_JOINT = 3.5e-4
#: A circuit board that rests on metal. It is assumed, as about 25 µm of air.
BOARD_ON_METAL = 10e-4


def as_pad(solid: Solid, both_faces: float | None = None) -> Solid:
    """With half of a pad's contact resistance on each of its faces."""
    is_assumed = both_faces is None
    resistance = (PAD_CONTACT if both_faces is None else both_faces) / 2
    if not resistance:
        return solid
    faces = Contact(f"{solid.name} faces", (solid.name,), (), resistance, required=False, assumed=is_assumed)
    return replace(solid, contact=faces)


def board_seat(board: Solid, metals: Sequence[Solid]) -> Contact:
    names = tuple(solid.name for solid in metals)
    return Contact(f"{board.name} to metal", (board.name,), names, BOARD_ON_METAL, required=False, assumed=True)


def dry_joints(metals: Sequence[Solid]) -> list[Contact]:
    """One between each two of these solids that are near enough to touch."""
    low = np.array([solid.box.at for solid in metals])
    high = np.array([solid.box.end for solid in metals])
    joints = []
    for index, one in enumerate(metals):
        slack = 0.01 * max(one.box.size)
        is_near = ((low[:index] <= high[index] + slack) & (high[:index] >= low[index] - slack)).all(axis=1)
        for other in (metals[at] for at in np.flatnonzero(is_near).tolist()):
            name = f"{other.name} to {one.name}"
            joints.append(Contact(name, (other.name,), (one.name,), DRY_JOINT, required=False, assumed=True))
    return joints
