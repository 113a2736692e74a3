"""Hairline gaps: where two solids face each other with nothing between them, too closely for that to be meant."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from optolife.arrays import Floats
from optolife.geometries.shapes.solids import Solid
from optolife.thermal.mesh.cells import Cells

#: A gap of up to this, in m, is closed, unless it is over a tenth of the narrower solid's width.
WIDEST_CLOSED, _CLOSED_SHARE = 10e-6, 0.1
#: A wider one is still a hairline if it is under both this and a hundredth of that width.
_WIDEST_HAIRLINE, _HAIRLINE_SHARE = 100e-6, 0.01
# Faces that meet at a shallow angle leave a thin wedge, which is no slip.
_PARALLEL, _LEAST_AREA = math.cos(math.radians(2)), 1e-3
_MOUTH = 0.5e-3


class Hairline(NamedTuple):
    """As it is seen from the solid `near`, at points on its surface. Solids are given by their indices."""

    near: int
    far: int
    points: Floats
    normals: Floats
    widths: Floats

    @property
    def width(self) -> float:
        return float(np.median(self.widths))

    @property
    def can_be_closed(self) -> bool:
        return self.width <= WIDEST_CLOSED * (1 + 1e-6)

    def from_far_side(self) -> "Hairline":
        across = self.points + self.widths[:, np.newaxis] * self.normals
        return Hairline(self.far, self.near, across, -self.normals, self.widths)


def hairlines_of(cells: Cells) -> list[Hairline]:
    """One for each two solids."""
    solids = cells.problem.solids
    sights = cells.sights(cells.exposed)
    near, far = cells.owner[cells.exposed.cell[sights.face]], cells.owner[sights.ahead]
    widths = np.array([sorted(solid.box.size)[1] for solid in solids])
    narrower = np.minimum(widths[near], widths[far])
    closed_up_to = np.minimum(WIDEST_CLOSED * (1 + 1e-6), _CLOSED_SHARE * narrower)
    widest = np.maximum(closed_up_to, np.minimum(_WIDEST_HAIRLINE * (1 - 1e-6), _HAIRLINE_SHARE * narrower))
    chosen = np.flatnonzero((sights.distance <= widest) & (sights.squareness > _PARALLEL) & (near != far))
    chosen = chosen[_is_clear_of_poured_air(sights.point[chosen], solids)]
    found: dict[frozenset[int], Hairline] = {}
    # The narrower solid's faces have the more samples for their size, so its view is kept.
    pairs = np.unique([near[chosen], far[chosen]], axis=1).T.tolist()
    for one, other in sorted(pairs, key=lambda pair: -widths[pair[0]]):
        own = chosen[(near[chosen] == one) & (far[chosen] == other)]
        if sights.area[own].sum() > _LEAST_AREA * min(widths[one], widths[other]) ** 2:
            hairline = Hairline(one, other, sights.point[own], sights.normal[own], sights.distance[own])
            found[frozenset((one, other))] = hairline
    return list(found.values())


def _is_clear_of_poured_air(points: Floats, solids: Sequence[Solid]) -> np.ndarray:
    """Air that was poured into a slit ends just short of its mouth."""
    is_clear = np.ones(len(points), dtype=bool)
    for solid in solids:
        for box in solid.boxes if solid.fills_gaps and solid.material.transparent else ():
            is_clear &= ((points + _MOUTH < box.at) | (points - _MOUTH > box.end)).any(axis=1)
    return is_clear


def with_hairlines_closed(solids: Sequence[Solid], hairlines: Sequence[Hairline]) -> tuple[Solid, ...]:
    """The near solid grows across each gap, or else the far one does."""
    from optolife.geometries.shapes.growing import grown_at

    closed = list(solids)
    for hairline in hairlines:
        for side in (hairline, hairline.from_far_side()):
            # A board's copper is tied to its faces as they are.
            grown = None if solids[side.near].board else grown_at(closed[side.near], *side[2:])
            if grown:
                closed[side.near] = grown
                break
    return tuple(closed)
