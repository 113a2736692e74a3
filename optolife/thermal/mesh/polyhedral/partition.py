"""Space cut into convex cells by planes, and the pieces of surface that have yet to cut it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from optolife.arrays import Bools, Floats, Ints
from optolife.geometries.shapes.polyhedra import CUBE_SIDES
from optolife.thermal.mesh.polyhedral import clipping
from optolife.thermal.mesh.polyhedral.clipping import END, LEAF, CellTree, Polygons

#: Which of a tree's counts sizes each of its arrays after the first.
_COUNTED_BY = (0, 0, 0, 1, 1, 1, 1, 1, 2)
_NO_CELL = -2


class Partition:
    """A tree of convex cells. `labels` has a row for each cell, which its children inherit."""

    def __init__(self, tree: CellTree, labels: Ints, tolerance: float) -> None:
        self.tree, self.labels, self.tolerance = tree, labels, tolerance

    @classmethod
    def of_box(cls, axes: Floats, low: Floats, high: Floats, labels: list[int], tolerance: float) -> "Partition":
        """One cell, along the right-handed rows of `axes`. Cells 1 to 6 only hold the planes of its sides."""
        corners = np.where((CUBE_SIDES.reshape(-1, 1) >> np.arange(3)) & 1, high, low) @ axes
        signs, sides = np.tile([-1.0, 1.0], 3)[:, np.newaxis], np.arange(6, dtype=np.int32)
        planes = signs * np.column_stack([np.repeat(axes, 2, axis=0), np.column_stack([low, high]).ravel()])
        tree = CellTree(
            np.array([7, 6, 24]),
            np.vstack([np.zeros(4), planes]),
            np.array([LEAF] + [_NO_CELL] * 6, dtype=np.int32),
            np.array([0] + [END] * 6, dtype=np.int32),
            np.column_stack([[2, 4, 6, 8, 10, END], np.full(6, END)]).astype(np.int32),
            np.tile(np.array([0, -1], dtype=np.int32), (6, 1)),
            sides + 1,
            4 * sides.astype(np.int64),
            np.full(6, 4),
            corners,
        )
        return cls(tree, np.tile(np.array(labels, dtype=np.int32), (7, 1)), tolerance)

    def copy(self) -> "Partition":
        used = self.tree.used
        arrays: list[Any] = [array[: used[n]].copy() for array, n in zip(self.tree[1:], _COUNTED_BY, strict=True)]
        return Partition(CellTree(used.copy(), *arrays), self.labels[: used[0]].copy(), self.tolerance)

    @property
    def leaves(self) -> Ints:
        return np.flatnonzero(self.tree.child[: self.tree.used[0]] == LEAF)

    def faces(self, chosen: Ints) -> Polygons:
        return Polygons(self.tree.start[chosen], self.tree.size[chosen], self.tree.points)

    def split(self, cells: Ints, planes: Floats) -> Ints:
        """Each leaf's child behind its plane, which the one in front follows; LEAF where the plane only grazes it."""
        cells, planes, done = cells.astype(np.int64), np.ascontiguousarray(planes), 0
        while (done := clipping.split_cells(self.tree, cells, planes, self.tolerance, done)) < len(cells):
            self._grow(len(cells) - done)
        children = self.tree.child[cells].astype(np.int64)
        cut = children != LEAF
        self.labels[children[cut]] = self.labels[children[cut] + 1] = self.labels[cells[cut]]
        return children

    def _grow(self, splits: int) -> None:
        wanted = self.tree.used * 1.3 + splits * np.array([2, 6, 28]) + np.array([100, 5_000, 100_000])

        def grown(array: np.ndarray, rows: float) -> np.ndarray:
            if len(array) >= rows:
                return array
            larger = np.empty((int(rows), *array.shape[1:]), array.dtype)
            larger[: len(array)] = array
            return larger

        arrays = (grown(array, wanted[count]) for array, count in zip(self.tree[1:], _COUNTED_BY, strict=True))
        self.tree, self.labels = CellTree(self.tree.used, *arrays), grown(self.labels, wanted[0])

    def locate(self, points: Floats) -> Ints:
        return clipping.locate(self.tree, np.ascontiguousarray(points, dtype=float))


@dataclass(frozen=True, eq=False)
class Fragments:
    """Pieces of the solids' facets, each inside one cell."""

    polygons: Polygons
    facet: Ints
    cell: Ints

    @classmethod
    def of(cls, triangles: Floats, chosen: Ints) -> "Fragments":
        polygons = Polygons(3 * np.arange(len(chosen)), np.full(len(chosen), 3), triangles[chosen].reshape(-1, 3))
        return cls(polygons, chosen, np.zeros(len(chosen), dtype=np.int64))

    def __len__(self) -> int:
        return len(self.facet)

    def __getitem__(self, chosen: Bools | Ints) -> "Fragments":
        start, size, points = self.polygons
        return Fragments(Polygons(start[chosen], size[chosen], points), self.facet[chosen], self.cell[chosen])

    def in_leaves(self, partition: Partition) -> "Fragments":
        """Cut by the planes that have split their cells. Those that lie in one of those planes are left out."""
        tree, left, settled = partition.tree, self, []
        while (moving := tree.child[left.cell] != LEAF).any():
            settled.append(left[~moving])
            left = left[moving]
            polygons, origin = clipping.split_polygons(left.polygons, tree.planes[left.cell], partition.tolerance)
            left = Fragments(polygons, left.facet[origin // 2], tree.child[left.cell[origin // 2]] + origin % 2)
        return _joined([*settled, left])


def consecutive(starts: Ints, counts: Ints) -> Ints:
    """
    >>> consecutive(np.array([7, 2]), np.array([2, 3])).tolist()
    [7, 8, 2, 3, 4]
    """
    return np.repeat(starts - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())


def fan_triangles(polygons: Polygons) -> tuple[Ints, Ints]:
    """Each polygon as triangles: their rows of `points`, and the polygon that each is from."""
    counts = np.maximum(polygons.size - 2, 0)
    second = consecutive(polygons.start + 1, counts)
    polygon = np.repeat(np.arange(len(counts)), counts)
    return np.column_stack([polygons.start[polygon], second, second + 1]), polygon


def _joined(groups: list[Fragments]) -> Fragments:
    groups = [each for each in groups if len(each)] or groups[:1]
    if len(groups) == 1:
        return groups[0]
    size = np.concatenate([each.polygons.size for each in groups])
    points = np.concatenate([each.polygons.points[consecutive(*each.polygons[:2])] for each in groups])
    return Fragments(
        Polygons(np.cumsum(size) - size, size, points),
        np.concatenate([each.facet for each in groups]),
        np.concatenate([each.cell for each in groups]),
    )
