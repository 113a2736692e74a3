"""Which solid owns each block of space, once overlaps are settled."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from optolife.arrays import Floats
from optolife.errors import InputError
from optolife.geometries.shapes.solids import Box, Solid

OUTSIDE = -1
MAX_BLOCKS = 4_000_000


@dataclass(frozen=True, eq=False)
class Layout:
    """Space cut by `planes` along each axis; `owner` holds each block's index into the solids, or OUTSIDE."""

    planes: tuple[Floats, ...]
    owner: NDArray[np.int32]
    tolerance: float

    def blocks(self, box: Box) -> tuple[slice, ...]:
        """The blocks that a box covers, given that its faces lie on planes."""
        return tuple(
            slice(*(int(np.abs(planes - x).argmin()) for x in (box.at[axis], box.end[axis])))
            for axis, planes in enumerate(self.planes)
        )

    def with_planes(self, planes: Sequence[Floats]) -> "Layout":
        """The same space cut more finely. `planes` must include every plane at which the owner changes."""
        parents = [
            np.searchsorted(old, (new[1:] + new[:-1]) / 2) - 1 for old, new in zip(self.planes, planes, strict=True)
        ]
        return Layout(tuple(planes), self.owner[np.ix_(*parents)], self.tolerance)


def planes_of(solids: Sequence[Solid], also_follow: Sequence[Box] = ()) -> tuple[tuple[Floats, ...], float]:
    """The distinct planes along each axis, and the distance within which two are the same."""
    corners = np.array([corner for solid in solids for box in solid.boxes for corner in (box.at, box.end)])
    low, high = corners.min(axis=0), corners.max(axis=0)
    thinnest = min(solids, key=lambda solid: min(solid.box.size))
    if min(thinnest.box.size) < 1e-9 * np.abs(corners).max():
        raise InputError(
            f"solid '{thinnest.name}' is under a billionth of the model's size, too thin to resolve. Check its size."
        )
    # Planes that differ by rounding alone would leave slivers, or gaps that insulate.
    tolerance = min(1e-6 * float((high - low).max()), 1e-3 * min(thinnest.box.size))
    extra = np.clip(np.reshape([(box.at, box.end) for box in also_follow], (-1, 3)), low, high)
    every = np.sort(np.concatenate([corners, extra]), axis=0)
    return tuple(column[np.diff(column, prepend=-np.inf) > tolerance] for column in every.T), tolerance


def lay_out(solids: Sequence[Solid], also_follow: Sequence[Box] = ()) -> Layout:
    """The coarsest layout that follows every face of the solids, and of `also_follow` where it cuts them."""
    planes, tolerance = planes_of(solids, also_follow)
    shape = [len(along) - 1 for along in planes]
    if np.prod(shape, dtype=float) > MAX_BLOCKS:
        raise InputError(
            f"the solids' faces cut space into {' × '.join(map(str, shape))} blocks, over the limit of {MAX_BLOCKS:,}. "
            "Line up nearly equal faces, or leave out small unpowered solids."
        )
    layout = Layout(planes, np.full(shape, OUTSIDE, dtype=np.int32), tolerance)
    yields = is_gap(solids)
    for index, solid in enumerate(solids):
        for box in solid.boxes:
            covered = layout.owner[layout.blocks(box)]
            covered[yields[covered] if solid.fills_gaps else ...] = OUTSIDE if solid.cut else index
    return layout


def is_gap(solids: Sequence[Solid]) -> NDArray[np.bool_]:
    """Indexed by owner: whether a block is empty or transparent."""
    return np.array([solid.material.transparent for solid in solids] + [True])
