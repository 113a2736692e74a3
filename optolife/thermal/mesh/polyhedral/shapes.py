"""What a field needs of its mesh to be drawn, without the arrays that only a solve needs."""

from dataclasses import dataclass

import numpy as np

from optolife.arrays import Floats, Ints
from optolife.thermal.mesh.cells import NONE
from optolife.thermal.mesh.polyhedral import moments
from optolife.thermal.mesh.polyhedral.blocks import BLOCK, OWNER, Blocks
from optolife.thermal.mesh.polyhedral.partition import Partition, fan_triangles

_VTK_CORNERS = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]])


@dataclass(frozen=True, eq=False)
class PolyhedralShapes:
    coarsest: Blocks
    pieces: Partition
    #: For each leaf of `pieces`, its cell or NONE; and then NONE for what lies beyond them all.
    cell_of: Ints
    owner: Ints
    centroid: Floats
    volume: Floats
    axes: Floats

    def cells_at(self, points: Floats) -> Ints:
        return self.cell_of[self.pieces.locate(points)]

    def solids_at(self, points: Floats) -> Ints:
        return np.append(self.owner, NONE)[self.cells_at(points)]

    def surface(self) -> tuple[Floats, Ints]:
        return self.coarsest.surface

    @property
    def tolerance(self) -> float:
        return self.pieces.tolerance

    def simple_pieces(self) -> list[tuple[Floats, Ints]]:
        tree, leaves = self.pieces.tree, np.flatnonzero(self.cell_of != NONE)
        axes = self.axes[self.cell_of[leaves]]
        low, high, _ = (
            each.reshape(-1, 3) for each in moments.cell_spans(tree, np.repeat(leaves, 3), axes.reshape(-1, 3))
        )
        volume, centre = moments.cell_centroids(tree, leaves)
        is_box = volume > (1 - 1e-4) * (high - low).prod(axis=1)
        hexahedra = np.where(_VTK_CORNERS, high[is_box, np.newaxis], low[is_box, np.newaxis]) @ axes[is_box]
        apex, found = np.full((len(self.cell_of), 3), np.nan), []
        apex[leaves[~is_box]] = centre[~is_box]
        for side in range(2):
            leaf = tree.face_cells[: tree.used[1], side]
            own = np.flatnonzero(~np.isnan(apex[leaf, 0]))
            rows, polygon = fan_triangles(self.pieces.faces(own))
            inside = leaf[own[polygon]]
            corners = np.concatenate([tree.points[rows[:, :: 2 * side - 1]], apex[inside, np.newaxis]], axis=1)
            found.append((corners, self.cell_of[inside]))
        tetrahedra = np.concatenate([each for each, _ in found]), np.concatenate([each for _, each in found])
        return [(hexahedra, self.cell_of[leaves[is_box]]), tetrahedra]


def unsolved_shapes(blocks: Blocks) -> PolyhedralShapes:
    """With each convex piece of a solid as a cell."""
    pieces = blocks.pieces()
    leaves = pieces.leaves[pieces.labels[pieces.leaves, OWNER] >= 0]
    cell_of = np.full(pieces.tree.used[0] + 1, NONE)
    cell_of[leaves] = np.arange(len(leaves))
    volume, centroid = moments.cell_centroids(pieces.tree, leaves)
    axes = blocks.axes_of(pieces.labels[leaves, BLOCK])
    return PolyhedralShapes(blocks, pieces, cell_of, pieces.labels[leaves, OWNER], centroid, volume, axes)
