"""The cells of a tensor grid, whose planes each run through the whole model."""

from dataclasses import replace
from functools import cached_property
from itertools import combinations, product

import numpy as np

from optolife.arrays import Bools, Floats, Ints
from optolife.geometries.shapes.layout import OUTSIDE, Layout
from optolife.geometries.shapes.polyhedra import CUBE_SIDES
from optolife.geometries.shapes.solids import Vector
from optolife.thermal.mesh.cells import BRIDGING_RATIO, NONE, Cells, Columns, Faces, Gap, Sights, picks
from optolife.thermal.mesh.contact_rims import rim_factors
from optolife.thermal.problem import Problem

# Corner c of a cell is on the high side of axis a if bit a of c is set.
CORNER_SIDES = np.array([[corner >> axis & 1 for axis in range(3)] for corner in range(8)])
HIGH_SIDE = np.arange(6)[:, np.newaxis] % 2 == 1
FACE_CORNERS = np.array([np.flatnonzero(CORNER_SIDES[:, face // 2] == face % 2) for face in range(6)])


class TensorCells(Cells):
    """Arrays with a leading 3 are per axis, and those with a leading 6 per side, in the order of FACES."""

    def __init__(self, problem: Problem, layout: Layout) -> None:
        self.layout = layout
        filled = layout.owner != OUTSIDE
        self.position = np.array(np.nonzero(filled), dtype=np.int32)
        self.size = np.array([np.diff(planes)[at] for planes, at in zip(layout.planes, self.position, strict=True)])
        super().__init__(problem, layout.owner[filled], self.size.prod(axis=0), layout.tolerance)
        # A rim of outside cells spares every lookup a bounds check.
        self.padded_number = np.full(np.add(filled.shape, 2), NONE, dtype=np.int32)
        self.number = self.padded_number[1:-1, 1:-1, 1:-1]
        self.number[filled] = np.arange(self.count)
        self.neighbour = np.array(
            [np.roll(self.padded_number, 1 - 2 * (side % 2), side // 2)[1:-1, 1:-1, 1:-1][filled] for side in range(6)]
        )
        self.stranded_volume = np.zeros(len(problem.solids))
        self.is_stranded_and_fed = np.zeros(len(problem.solids), dtype=bool)
        self.own, self.is_first_side = np.arange(self.count, dtype=np.int32), HIGH_SIDE
        self.exposed = exposed = Faces.where(self.neighbour == NONE)
        self.exposed_boundary, self.picks_a_face, centre = np.full(len(exposed), NONE), [], self.centre(exposed).T
        for index, boundary in enumerate(problem.boundaries):
            named = np.ones(self.count, dtype=bool) if boundary.solids is None else self.of_solids(boundary.solids)
            picked = picks(boundary, named[exposed.cell], exposed.side, centre, self.tolerance)
            self.exposed_boundary[picked] = index
            self.picks_a_face.append(bool(picked.any()))

    @cached_property
    def conductance(self) -> Floats:
        """Between opposite faces of a cell, in W/K, before the material's law is applied."""
        return self.conductivity * self.volume / self.size**2

    def without_stranded(self) -> "TensorCells":
        """Less the cells that have no path to a sink."""
        boundaries = self.problem.boundaries
        sinking, feeding = np.array([[each.is_sink, each.flux != 0] for each in boundaries] + [[False] * 2])[
            self.exposed_boundary
        ].T
        stranded, front = np.ones(self.count, dtype=bool), self.exposed.cell[sinking]
        while len(front):
            stranded[front] = False
            beside = self.neighbour[:, front].ravel()
            front = np.unique(beside[(beside != NONE) & stranded[beside]])
        if not stranded.any():
            return self
        owner = self.layout.owner.copy()
        owner[tuple(self.position[:, stranded])] = OUTSIDE
        kept = TensorCells(self.problem, replace(self.layout, owner=owner))
        kept.stranded_volume, kept.picks_a_face = self.solid_volume - kept.solid_volume, self.picks_a_face
        kept.is_stranded_and_fed[self.owner[self.exposed.cell[feeding & stranded[self.exposed.cell]]]] = True
        return kept

    @cached_property
    def rim_factor(self) -> Floats:
        return rim_factors(self)

    def faces_where(self, mask: Bools) -> Faces:
        return Faces.where(mask)

    def opposite(self, faces: Faces) -> Faces:
        return Faces(faces.side ^ 1, self.neighbour[faces.index])

    def area(self, faces: Faces) -> Floats:
        return self.volume[faces.cell] / self.size[faces.side // 2, faces.cell]

    def true_area(self, faces: Faces) -> Floats:
        surface = np.array([solid.surface for solid in self.problem.solids])
        owner, axis = self.owner[faces.cell], faces.side // 2
        factor = surface[owner, axis]
        for index, solid in enumerate(self.problem.solids):
            for along, places in enumerate(solid.flats):
                own = np.flatnonzero((owner == index) & (axis == along))
                offsets = self.centre(faces[own])[along, :, np.newaxis] - np.array(places)
                factor[own[(np.abs(offsets) <= self.layout.tolerance).any(axis=1)]] = 1
        return self.area(faces) * factor

    def low_corner(self, cells: Ints) -> Floats:
        return np.array([planes[at] for planes, at in zip(self.layout.planes, self.position[:, cells], strict=True)])

    def centre(self, faces: Faces) -> Floats:
        fraction = np.full((3, len(faces)), 0.5)
        fraction[faces.side // 2, np.arange(len(faces))] = faces.side % 2
        return self.low_corner(faces.cell) + fraction * self.size[:, faces.cell]

    def bounds(self, faces: Faces) -> tuple[Floats, Floats]:
        half = self.size[:, faces.cell] * (np.arange(3)[:, np.newaxis] != faces.side // 2) / 2
        return self.centre(faces) - half, self.centre(faces) + half

    def direction(self, faces: Faces) -> Ints:
        return faces.side

    def triangles(self, faces: Faces) -> tuple[Floats, Ints]:
        corners = CORNER_SIDES[CUBE_SIDES[faces.side][:, [0, 1, 2, 0, 2, 3]]]
        points = self.low_corner(faces.cell).T[:, np.newaxis] + corners * self.size[:, faces.cell].T[:, np.newaxis]
        return points.reshape(-1, 3, 3), np.repeat(np.arange(len(faces)), 2)

    def half_conductance(self, faces: Faces) -> Floats:
        return 2 * self.conductance[faces.side // 2, faces.cell]

    def sights(self, faces: Faces) -> Sights:
        distance, ahead = np.full(len(faces), np.inf), np.full(len(faces), NONE)
        for side in np.unique(faces.side):
            axis, own, sign = side // 2, faces.side == side, 1 if side % 2 else -1
            planes, position = sign * self.layout.planes[axis][::sign], self.position[:, faces.cell[own]]
            number = np.moveaxis(self.padded_number, axis, -1)[1:-1, 1:-1, ::sign][..., 1:]
            filled = np.where(number != NONE, np.arange(len(planes)), len(planes) - 1)
            column, slab = (
                np.delete(position, axis, 0),
                position[axis] if side % 2 else len(planes) - 2 - position[axis],
            )
            found = np.minimum.accumulate(filled[..., ::-1], axis=2)[..., ::-1][(*column, slab + 1)]
            ahead[own] = number[(*column, found)]
            distance[own] = np.where(ahead[own] == NONE, np.inf, planes[found] - planes[slab + 1])
        normal = np.eye(3)[faces.side // 2] * (2 * (faces.side % 2) - 1)[:, np.newaxis]
        every = np.arange(len(faces))
        return Sights(every, self.centre(faces).T, normal, self.area(faces), distance, ahead, np.ones(len(faces)))

    def centres_of(self, cells: Ints) -> Floats:
        return np.asarray(self.low_corner(cells) + self.size[:, cells] / 2).T

    def cells_at(self, points: Floats) -> Ints:
        slabs = (np.searchsorted(planes, along) for planes, along in zip(self.layout.planes, points.T, strict=True))
        return np.asarray(self.padded_number[tuple(slabs)])

    def is_recessed(self, faces: Faces) -> Bools:
        ends = np.column_stack([self.position.min(axis=1), self.position.max(axis=1)]).ravel()
        return self.position[faces.side // 2, faces.cell] != ends[faces.side]

    def touching(self, point: Vector) -> list[int]:
        spans = [
            np.flatnonzero((planes[:-1] - self.tolerance <= x) & (x <= planes[1:] + self.tolerance))
            for planes, x in zip(self.layout.planes, point, strict=True)
        ]
        return [int(cell) for cell in self.number[np.ix_(*spans)].ravel() if cell != NONE]

    def place_in(self, cell: int, point: Vector) -> Floats:
        """From 0 to 1 along each axis."""
        return np.clip((point - self.low_corner(np.array(cell))) / self.size[:, cell], 0, 1)

    def edge_contacts(self) -> list[tuple[int, ...]]:
        conductivity = np.array([max(solid.material.conductivity) for solid in self.problem.solids] + [0])
        is_stepped = np.array([bool(solid.pieces) for solid in self.problem.solids] + [False])
        pairs: set[tuple[int, ...]] = set()
        for axes, flip in product(combinations(range(3), 2), (1, -1)):
            owner = np.moveaxis(self.layout.owner, axes, (0, 1))[::flip]
            one, other = owner[:-1, :-1], owner[1:, 1:]
            between = np.maximum(conductivity[owner[1:, :-1]], conductivity[owner[:-1, 1:]])
            is_poor = (between > 0) & (between < BRIDGING_RATIO * np.minimum(conductivity[one], conductivity[other]))
            found = is_poor & ((one != other) | ~is_stepped[one])
            pairs |= set(map(tuple, np.sort([one[found], other[found]], axis=0).T.tolist()))
        return sorted(pairs)

    def sheets(self, faces: Faces, is_small: Bools) -> Ints:
        plane = self.position[faces.side // 2, faces.cell].astype(np.int64)
        return faces.side * (plane.max() + 1) + plane

    def columns_across(self, gap: Gap) -> Columns:
        planes, slack, axis = self.layout.planes, self.tolerance, gap.axis
        covered = [np.diff(np.clip(planes[a], gap.box.at[a], gap.box.end[a])) for a in range(3)]
        first, second = (a for a in range(3) if a != axis)
        rows, columns = (np.flatnonzero(covered[a] > slack) for a in (first, second))
        number = np.moveaxis(self.number, axis, -1)[np.ix_(rows, columns)].reshape(-1, len(covered[axis]))
        area = np.outer(covered[first][rows], covered[second][columns]).ravel()
        is_solid = (number != NONE) & ~self.transparent[number]

        middle = np.searchsorted(planes[axis], gap.clear_level(slack)) - 1
        clear = np.flatnonzero(~is_solid.any(axis=0) & (covered[axis] > slack))
        if len(clear):
            middle = clear[np.abs(clear - middle).argmin()]
        layer = np.arange(number.shape[1])
        below = np.where(is_solid & (layer < middle), layer, -1).max(axis=1)
        above = np.where(is_solid & (layer > middle), layer, len(layer)).min(axis=1)
        start, stop = planes[axis][below + 1], planes[axis][above]
        is_spanned = (start > gap.box.at[axis] - slack) & (stop < gap.box.end[axis] + slack)
        joined = np.flatnonzero((below >= 0) & (above < len(layer)) & is_spanned)
        floor = Faces(np.full(len(joined), 2 * axis + 1), number[joined, below[joined]])
        ceiling = Faces(np.full(len(joined), 2 * axis), number[joined, above[joined]])
        return Columns(floor, ceiling, start[joined], stop[joined], area[joined])

    def slab_planes(self, axis: int, low: float, high: float) -> Floats:
        return self.layout.planes[axis]


def as_tensor_cells(cells: Cells) -> TensorCells:
    """For resolved air and for FiPy, whose problems always get a tensor grid."""
    assert isinstance(cells, TensorCells)
    return cells
