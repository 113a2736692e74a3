"""Where the grid's planes go: first from the solids' sizes, then from the error that each slab contributes."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from optolife.arrays import Bools, Floats
from optolife.errors import InputError
from optolife.geometries.shapes.layout import MAX_BLOCKS, OUTSIDE, Layout, lay_out
from optolife.geometries.shapes.solids import Box, Solid
from optolife.thermal.mesh.tensor_cells import TensorCells
from optolife.thermal.problem import Problem

_SEED_GROWTH = 1.5
_SAMPLES_PER_SLAB = 8
# A slab's error goes as the square of its width where the field is smooth, and more slowly beside an edge.
_ORDER = 1.5
_MAX_SPLIT = 5.0
_NARROWEST = 10
# Measured by benchmarks/memory.py. Blocks outside the solids cost a little too.
BYTES_PER_CELL, _BYTES_PER_BLOCK = 1_700, 100


class SizeLimit(NamedTuple):
    """The widest that a first grid's cells may be along an axis, between two planes or beside one."""

    axis: int
    low: float
    high: float
    size: float

    def covers(self, x: Floats) -> Bools:
        return (self.low <= x) & (x <= self.high)


@dataclass(frozen=True, eq=False)
class TensorMesh:
    """A `layout` that has at least the planes of the `coarsest` cells, which follow the solids."""

    coarsest: TensorCells
    layout: Layout

    @classmethod
    def of(cls, problem: Problem, also_follow: Sequence[Box] = ()) -> "TensorMesh":
        cells = TensorCells(problem, lay_out(problem.solids, also_follow)).without_stranded()
        return cls(cells, cells.layout)

    @property
    def cell_count(self) -> int:
        return int(np.count_nonzero(self.layout.owner != OUTSIDE))

    @property
    def solve_bytes(self) -> float:
        return BYTES_PER_CELL * self.cell_count + _BYTES_PER_BLOCK * self.layout.owner.size

    def cells(self, problem: Problem) -> TensorCells:
        is_known = self.layout is self.coarsest.layout and problem is self.coarsest.problem
        return self.coarsest if is_known else TensorCells(problem, self.layout)

    def with_planes(self, planes: Sequence[Floats]) -> "TensorMesh":
        return TensorMesh(self.coarsest, self.coarsest.layout.with_planes(planes))

    def first_mesh(self, solids: Sequence[Solid], limits: Sequence[SizeLimit] = ()) -> "TensorMesh":
        return TensorMesh(self.coarsest, first_grid(self.coarsest.layout, solids, limits))

    def graded_like(self, other: object) -> "TensorMesh | None":
        if not isinstance(other, TensorMesh):
            return None
        graded = []
        for required, planes in zip(self.coarsest.layout.planes, other.layout.planes, strict=True):
            pieces = [required[:1]]
            for low, high in pairwise(required):
                edges = np.concatenate([[low], planes[(planes > low) & (planes < high)], [high]])
                slabs = (np.searchsorted(planes, (edges[1:] + edges[:-1]) / 2) - 1).clip(0, len(planes) - 2)
                pieces.append(graded_planes(edges, np.diff(planes)[slabs]))
            graded.append(np.concatenate(pieces))
        return self.with_planes(graded)

    def refined(self, errors: Sequence[Floats], gain: float) -> "TensorMesh":
        """`errors` are each slab's along each axis, and should fall by the factor `gain`."""
        return TensorMesh(self.coarsest, refine(self.coarsest.layout, self.layout, errors, gain))


def first_grid(layout: Layout, solids: Sequence[Solid], limits: Sequence[SizeLimit] = ()) -> Layout:
    """A first grid: heated solids get two cells each way, and cells grow steadily away from them."""
    graded = []
    for axis, planes in enumerate(layout.planes):
        widest = (planes[-1] - planes[0]) / 3
        at_plane = np.full(len(planes), widest)
        for solid in solids:
            size = solid.box.size[axis] / 2 if solid.power else 2 * solid.box.size[axis]
            distance = np.maximum(np.maximum(solid.box.at[axis] - planes, planes - solid.box.end[axis]), 0)
            at_plane = np.minimum(at_plane, size + _SEED_GROWTH * distance)
        own = [each for each in limits if each.axis == axis]
        for limit in own:
            at_plane = np.where(limit.covers(planes), np.minimum(at_plane, limit.size), at_plane)
        pieces = [planes[:1]]
        for (low, high), (low_size, high_size) in zip(pairwise(planes), pairwise(at_plane), strict=True):
            near_end = np.geomspace(min(low_size, high_size, high - low) / 16, (high - low) / 2, 64)
            edges = np.concatenate([[low], low + near_end, high - near_end[-2::-1], [high]])
            x = (edges[1:] + edges[:-1]) / 2
            size = np.minimum(low_size + _SEED_GROWTH * (x - low), high_size + _SEED_GROWTH * (high - x))
            pieces.append(
                graded_planes(edges, np.minimum(size, min([widest, *(each.size for each in own if each.covers(x[0]))])))
            )
        graded.append(np.concatenate(pieces))
    shape = [len(planes) - 1 for planes in graded]
    if np.prod(shape, dtype=float) > MAX_BLOCKS:
        raise InputError(
            f"the first grid would have {' × '.join(map(str, shape))} cells, over the limit of {MAX_BLOCKS:,}. "
            "Line up nearly equal faces, or give small parts a position and no solid."
        )
    return layout.with_planes(graded)


def refine(layout: Layout, current: Layout, slab_errors: Sequence[Floats], gain: float) -> Layout:
    """A grid on `layout` whose error should be `gain` times smaller than `current`'s, for the fewest cells."""
    # Where two conductors meet along an edge the error never vanishes, and refinement must not chase it.
    slab_errors = [
        np.where(np.diff(planes) > _NARROWEST * layout.tolerance, errors, 0) + 1e-9
        for planes, errors in zip(current.planes, slab_errors, strict=True)
    ]
    total = sum(errors.sum() for errors in slab_errors)

    def splits(threshold: float) -> list[Floats]:
        # A new plane costs the product of the other two axes' counts, so it is cheapest on the longest axis.
        return [
            np.clip((errors * len(errors) / threshold) ** (1 / (_ORDER + 1)), 1, _MAX_SPLIT) for errors in slab_errors
        ]

    def is_too_coarse(threshold: float) -> bool:
        left = sum((errors / split**_ORDER).sum() for errors, split in zip(slab_errors, splits(threshold), strict=True))
        return bool(left >= total / gain)

    threshold = highest_threshold(total * 1e-9, total * max(map(len, slab_errors)), is_too_coarse, 2**30)
    return layout.with_planes(
        [_regrade(*along) for along in zip(layout.planes, current.planes, splits(threshold), strict=True)]
    )


def highest_threshold(low: float, high: float, is_too_coarse: Callable[[float], bool], steps: int) -> float:
    """Of so many steps of one ratio from `low` towards `high`, the last that refines enough; or else `low`."""

    def threshold(step: int) -> float:
        return float(low * (high / low) ** (step / steps))

    return threshold(bisect_left(range(1, steps), True, key=lambda step: is_too_coarse(threshold(step))))


def _regrade(required: Floats, planes: Floats, split: Floats) -> Floats:
    wanted = np.diff(planes) / split
    pieces = [required[:1]]
    for start, stop in pairwise(np.searchsorted(planes, required)):
        old, sizes = planes[start : stop + 1], np.log(wanted[start:stop])
        if split[start:stop].max() == 1:
            pieces.append(old[1:])
            continue
        # Edges lie only at required planes, so a size that shrinks towards one keeps shrinking up to it.
        ends = [min(sizes[end], sizes[end] + (sizes[end] - sizes[inner]) / 2) for end, inner in _ends(len(sizes))]
        knots = np.concatenate([old[:1], (old[1:] + old[:-1]) / 2, old[-1:]])
        edges = np.interp(np.linspace(0, len(sizes), _SAMPLES_PER_SLAB * len(sizes) + 1), np.arange(len(old)), old)
        size = np.interp((edges[1:] + edges[:-1]) / 2, knots, np.exp([ends[0], *sizes, ends[1]]))
        pieces.append(graded_planes(edges, size, at_least=len(sizes)))
    return np.concatenate(pieces)


def _ends(count: int) -> list[tuple[int, int]]:
    return [(0, min(1, count - 1)), (count - 1, max(count - 2, 0))]


def graded_planes(edges: Floats, size: Floats, at_least: int = 1) -> Floats:
    """Planes after the first of `edges`, up to its last, spaced in proportion to the `size` between each two."""
    cells_up_to = np.concatenate([[0], np.cumsum(np.diff(edges) / size)])
    count = max(at_least, int(cells_up_to[-1] + 0.6))
    inner = np.interp(np.linspace(0, cells_up_to[-1], count + 1)[1:-1], cells_up_to, edges)
    return np.append(inner, edges[-1])
