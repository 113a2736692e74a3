"""The shape of an air region alone, and the grids on which its flow is solved."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from optolife.arrays import Bools, Floats, Ints
from optolife.thermal.air_conditions import AirRegion, Opening, Symmetry
from optolife.thermal.mesh.cells import NONE
from optolife.thermal.mesh.grading import graded_planes
from optolife.thermal.mesh.tensor_cells import TensorCells

#: What lies on a face. An inlet is INLET plus its place among the region's inlets.
SOLID, OPEN, WALL, SLIP, OUTLET, INLET = range(6)


def along(axis: int, index: slice | int | Ints) -> tuple[slice | int | Ints, ...]:
    return (slice(None),) * axis + (index,)


def column(axis: int, values: Floats) -> Floats:
    """Shaped to broadcast along one axis of a grid."""
    return values.reshape([-1 if each == axis else 1 for each in range(3)])


@dataclass(frozen=True, eq=False)
class Passage:
    """A grid with a mask of its air, and the kind of each face that is normal to each axis."""

    planes: tuple[Floats, ...]
    air: Bools
    kinds: tuple[Ints, ...]

    @cached_property
    def widths(self) -> list[Floats]:
        return [column(axis, np.diff(planes)) for axis, planes in enumerate(self.planes)]

    @cached_property
    def volumes(self) -> Floats:
        return self.widths[0] * self.widths[1] * self.widths[2]

    def areas(self, axis: int) -> Floats:
        return np.broadcast_to(self.widths[axis - 1] * self.widths[axis - 2], self.kinds[axis].shape)

    def area_of(self, kind: int) -> float:
        return sum(float(self.areas(axis)[self.kinds[axis] == kind].sum()) for axis in range(3))

    @cached_property
    def extent(self) -> Floats:
        return np.array([planes[-1] - planes[0] for planes in self.planes])

    @cached_property
    def diameter(self) -> float:
        """Four times the volume over the area of the walls."""
        volume = float(self.volumes[self.air].sum())
        return min(4 * volume / (self.area_of(WALL) or 1e-300), 2 * float(self.extent.max()))

    @cached_property
    def pockets(self) -> Ints:
        """Numbers from 1 for the bodies of air that are not joined to each other."""
        from scipy import ndimage

        return np.asarray(ndimage.label(self.air)[0])

    def pockets_at(self, kind: int) -> set[int]:
        beside = np.zeros_like(self.air)
        for axis, kinds in enumerate(self.kinds):
            beside |= (kinds[along(axis, slice(1, None))] == kind) | (kinds[along(axis, slice(-1))] == kind)
        return set(np.unique(self.pockets[beside & self.air]).tolist())

    @cached_property
    def key(self) -> bytes:
        """Equal for passages of one shape."""
        rounded = [np.round(planes, 11) + 0.0 for planes in self.planes]
        return b"|".join(array.tobytes() for array in (*rounded, *self.kinds))

    def __hash__(self) -> int:
        return hash(self.key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Passage) and self.key == other.key

    def cut(self, planes: list[Floats]) -> "Passage":
        """The same shape on a grid that has all of these planes and more."""
        parents = [
            np.searchsorted(old, (new[1:] + new[:-1]) / 2) - 1 for old, new in zip(self.planes, planes, strict=True)
        ]
        kinds = []
        for axis in range(3):
            spread = [np.arange(len(self.planes[axis])) if each == axis else parents[each] for each in range(3)]
            own = np.where(self.air, OPEN, SOLID).astype(np.int16)[np.ix_(*parents)]
            own = np.concatenate([own, own[along(axis, slice(1))]], axis)
            own[along(axis, np.searchsorted(planes[axis], self.planes[axis]))] = self.kinds[axis][np.ix_(*spread)]
            kinds.append(own)
        return Passage(tuple(planes), self.air[np.ix_(*parents)], tuple(kinds))

    def graded(self, first: float, growth: float, across: float) -> list[Floats]:
        """Planes whose spacing is `first` at a whole wall and grows by `growth` of the distance from it.

        No cell is wider than the region, or than a gap between two walls, over `across`.
        """
        graded = []
        for axis, planes in enumerate(self.planes):
            others = tuple(each for each in range(3) if each != axis)
            kinds, areas = self.kinds[axis], self.areas(axis)
            wall, live = ((areas * chosen).sum(axis=others) for chosen in (kinds == WALL, kinds != SOLID))
            if len(planes) == 2 and np.isin(kinds, (SOLID, SLIP)).all():
                graded.append(planes)
                continue
            share = np.maximum(wall / np.maximum(live, 1e-300), 0.1 * (kinds >= INLET).any(axis=others))
            at_plane = first / np.sqrt(np.maximum(share, 1e-6))
            at_plane = (at_plane + growth * np.abs(planes[:, np.newaxis] - planes)).min(axis=1)
            pieces = [planes[:1]]
            for slab, (low, high) in enumerate(pairwise(planes)):
                edges = low + (high - low) * (1 - np.cos(np.linspace(0, np.pi, 201))) / 2
                x = (edges[1:] + edges[:-1]) / 2
                size = np.minimum(at_plane[slab] + growth * (x - low), at_plane[slab + 1] + growth * (high - x))
                between_walls = (kinds[along(axis, slab)] == WALL) & (kinds[along(axis, slab + 1)] == WALL)
                is_gap = (areas[along(axis, slab)] * (between_walls & self.air[along(axis, slab)])).sum()
                span = high - low if is_gap > 0.3 * max(live[slab], live[slab + 1]) else self.extent[axis]
                pieces.append(graded_planes(edges, np.minimum(size, span / across)))
            graded.append(np.concatenate(pieces))
        return graded


def openings(cells: TensorCells, region: AirRegion) -> list[int]:
    """The indices of the boundaries through which air enters or leaves a region, inlets first."""
    found = np.unique(cells.exposed_boundary[cells.of_solids(region.solids)[cells.exposed.cell]]).tolist()
    conditions = {index: cells.problem.boundaries[index].air for index in found if index != NONE}
    supplied = {index: bool(air.supply) for index, air in conditions.items() if isinstance(air, Opening)}
    return sorted(supplied, key=lambda index: not supplied[index])


def window(cells: TensorCells, own: Bools) -> tuple[list[Floats], Ints]:
    """The planes of a thermal grid that a region spans, and the place of each of its cells among them."""
    position = cells.position[:, own]
    low, high = position.min(axis=1), position.max(axis=1)
    planes = [each[start : stop + 2] for each, start, stop in zip(cells.layout.planes, low, high, strict=True)]
    return planes, position - low[:, np.newaxis]


def passage_of(cells: TensorCells, region: AirRegion) -> Passage:
    """With only the planes at which its shape changes, so that solids elsewhere do not alter it."""
    own, boundaries = cells.of_solids(region.solids), cells.problem.boundaries
    kind_of = np.array([SLIP if isinstance(each.air, Symmetry) else WALL for each in boundaries] + [WALL])
    for place_among, index in enumerate(openings(cells, region)):
        kind_of[index] = INLET + place_among if boundaries[index].air != Opening() else OUTLET
    by_side = np.where((cells.neighbour != NONE) & own[cells.neighbour], OPEN, WALL)
    by_side[cells.exposed.side, cells.exposed.cell] = kind_of[cells.exposed_boundary]
    planes, position = window(cells, own)
    air = np.zeros(position.max(axis=1) + 1, dtype=bool)
    air[tuple(position)] = True
    kinds = [np.zeros(np.add(air.shape, np.eye(3, dtype=int)[axis]), dtype=np.int16) for axis in range(3)]
    for side in range(6):
        kinds[side // 2][tuple(position + side % 2 * np.eye(3, dtype=int)[side // 2, :, np.newaxis])] = by_side[
            side, own
        ]
    for axis in range(3):
        others = tuple(each for each in range(3) if each != axis)
        needed = np.asarray((kinds[axis] > OPEN).any(axis=others))
        for other in others:
            needed[1:-1] |= (np.diff(kinds[other], axis=axis) != 0).any(axis=others)
        kept = np.flatnonzero(needed)
        planes[axis], air = planes[axis][kept], air[along(axis, kept[:-1])]
        kinds = [each[along(axis, kept if index == axis else kept[:-1])] for index, each in enumerate(kinds)]
    return Passage(tuple(planes), air, tuple(kinds))
