"""Convex blocks that follow the solids' flat faces, and their refinement. Curved surfaces pass through them."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from optolife.arrays import Bools, Floats, Ints
from optolife.geometries.shapes.layout import OUTSIDE
from optolife.geometries.shapes.solids import Box, Solid
from optolife.thermal.mesh.polyhedral import moments
from optolife.thermal.mesh.polyhedral.clipping import LEAF
from optolife.thermal.mesh.polyhedral.facets import Facets
from optolife.thermal.mesh.polyhedral.partition import Fragments, Partition, fan_triangles

#: The columns of a partition's labels.
OWNER, BLOCK = 0, 1
# A face cuts a cell once it fills this share of the cut. Until then the cell is halved, so the plane does not run far.
_COVERAGE, _MOST_HALVINGS = 0.3, 48
# A cut is moved this far from the middle, as a share of the width, to meet an edge that is already there.
_SNAP = 0.3
# A block takes over its neighbours' cuts once it is this many times wider than deep. The scheme is stiff otherwise.
_FLATTEST, _MOST_PASSES = 2.0, 10
_FIRST_CELLS_ALONG, _FIRST_BEND, _SMALLEST_BENT = 4, 0.03, 0.02
_FEW_FRAGMENTS, _MOST_SORTINGS = 12, 14


class Blocks:
    """A refinement makes new blocks and leaves these as they are."""

    def __init__(
        self, facets: Facets, partition: Partition, curved: Fragments, coarsest: "Blocks | None" = None
    ) -> None:
        #: The blocks that these are a refinement of.
        self.coarsest = coarsest or self
        self.facets, self.partition, self._curved = facets, partition, curved
        self._conductivity = np.array([solid.conductivity_tensor for solid in facets.solids])

    @classmethod
    def of(cls, solids: Sequence[Solid], also_follow: Sequence[Box] = ()) -> "Blocks":
        """The fewest blocks that show what touches what."""
        facets = Facets(solids, also_follow)
        filled = [index for index, solid in enumerate(solids) if not solid.cut]
        along = facets.triangles[np.isin(facets.body, filled)].reshape(-1, 3) @ facets.axes.T
        margin = 0.02 * np.ptp(along, axis=0) + 10 * facets.tolerance
        low, high = along.min(axis=0) - margin, along.max(axis=0) + margin
        partition = Partition.of_box(facets.axes, low - margin, high + margin, [OUTSIDE, 0], facets.tolerance)
        # Cutting the rim off trims whatever reaches beyond the solids.
        cell: Ints = np.zeros(1, dtype=int)
        for axis, side in np.ndindex(3, 2):
            children = partition.split(cell, np.append(facets.axes[axis], (low, high)[side][axis])[np.newaxis])
            cell = children + 1 - side
        flat, curved = (
            Fragments.of(facets.triangles, np.flatnonzero(facets.is_sound & (facets.is_flat == wanted))).in_leaves(
                partition
            )
            for wanted in (True, False)
        )
        _cut_along_flat_faces(partition, facets, flat[flat.cell == cell[0]])
        blocks = cls(facets, partition, curved[curved.cell == cell[0]])
        blocks._label(partition.leaves)
        return blocks

    def first_mesh(self) -> "Blocks":
        """With no block so long, or so bent, that the first solve could not tell where its error lies."""
        blocks = self._copy()
        extent = np.ptp(self.facets.triangles[self.facets.body < len(self.facets.solids)], axis=(0, 1)).max()
        for _ in range(_MOST_HALVINGS):
            cells = blocks.filled()
            widths, bends = blocks._widths(cells), blocks._bends(cells)
            wanted = np.maximum(
                widths * _FIRST_CELLS_ALONG / extent, bends / _FIRST_BEND * (widths > _SMALLEST_BENT * extent)
            )
            chosen = wanted.max(axis=1) > 1.01
            if not chosen.any():
                break
            blocks._halve(cells[chosen], np.eye(3, dtype=int)[(widths * (wanted > 1.01)).argmax(axis=1)[chosen]])
        blocks._match_thin_blocks(0)
        return blocks

    def halved(self, cells: Ints, halvings: Ints) -> "Blocks":
        """With each of these blocks halved so many times across each of its `axes_of`."""
        blocks = self._copy()
        blocks._halve(cells, halvings)
        blocks._match_thin_blocks(int(self.partition.tree.used[0]))
        return blocks

    @property
    def fragment_count(self) -> int:
        return len(self._curved)

    def axes_of(self, cells: Ints) -> Floats:
        """Each block's three directions: those of a curved solid that passes through it, or else of its own."""
        gaps = [solid.material.transparent and not solid.shape for solid in self.facets.solids]
        axes = np.where(np.reshape(gaps, (-1, 1, 1)), self.facets.axes, self.facets.solid_axes)
        return np.asarray(np.concatenate([axes, [self.facets.axes]])[self._bodies()[cells]])

    def _bodies(self) -> Ints:
        """The solid that stands for each cell of the tree: a curved one that passes through it, or else its owner."""
        body = np.maximum(self.partition.labels[: self.partition.tree.used[0], OWNER], OUTSIDE)
        body[self._curved.cell] = self.facets.body[self._curved.facet]
        return body

    def pieces(self) -> Partition:
        """Cut by the curved surfaces too, so that each leaf lies in one solid. Each is labelled with its block."""
        self.partition.labels[:, BLOCK] = np.arange(len(self.partition.labels))
        if not len(self._curved):
            return self.partition
        pieces, first = self.partition.copy(), int(self.partition.tree.used[0])
        _cut_along_facets(pieces, self.facets, self._curved)
        leaves = pieces.leaves
        leaves = leaves[(leaves >= first) | np.isin(leaves, self._curved.cell)]
        pieces.labels[leaves, OWNER] = self.facets.owners(moments.cell_centroids(pieces.tree, leaves)[1])
        return pieces

    @cached_property
    def surface(self) -> tuple[Floats, Ints]:
        """Triangles around what is left of each solid, which look outwards, and the solid inside each."""
        pieces, found = self.pieces(), []
        leaves = pieces.tree.face_cells[: pieces.tree.used[1]]
        owners = np.where(leaves < 0, OUTSIDE, pieces.labels[leaves, OWNER])
        for side in range(2):
            own = np.flatnonzero((owners[:, 0] != owners[:, 1]) & (owners[:, side] >= 0))
            rows, polygon = fan_triangles(pieces.faces(own))
            found.append((pieces.tree.points[rows[:, :: 1 - 2 * side]], owners[own[polygon], side]))
        return np.concatenate([each for each, _ in found]), np.concatenate([each for _, each in found])

    def _copy(self) -> "Blocks":
        return Blocks(self.facets, self.partition.copy(), self._curved, self.coarsest)

    def _label(self, cells: Ints) -> None:
        self._curved = self._curved.in_leaves(self.partition)
        self.partition.labels[cells, OWNER] = self.facets.owners(moments.cell_centroids(self.partition.tree, cells)[1])

    def _split(self, cells: Ints, planes: Floats) -> Ints:
        children = self.partition.split(cells, planes)
        if len(self._curved):
            # Only a block that a curved surface crossed can have halves in different solids.
            crossed = children[np.isin(cells, self._curved.cell) & (children != LEAF)]
            self._label(np.concatenate([crossed, crossed + 1]))
        return children

    def filled(self) -> Ints:
        """The blocks that hold any solid."""
        leaves = self.partition.leaves
        return leaves[(self.partition.labels[leaves, OWNER] >= 0) | np.isin(leaves, self._curved.cell)]

    def _widths(self, cells: Ints) -> Floats:
        low, high, _ = moments.cell_spans(self.partition.tree, np.repeat(cells, 3), self.axes_of(cells).reshape(-1, 3))
        return (high - low).reshape(-1, 3)

    def _bends(self, cells: Ints) -> Floats:
        """How much the normals of the curved surfaces in each block vary along each of its axes."""
        curved, found = self._curved, np.zeros((len(cells), 3))
        at, area = np.searchsorted(cells, curved.cell), moments.polygon_centroids(curved.polygons)[0]
        normals = np.einsum("ijk,ik->ij", self.axes_of(curved.cell), self.facets.planes[curved.facet, :3])
        # The two sides of a wall bend alike, so only the normals' lines count.
        outer = np.einsum("i,ij,ik->ijk", area, normals, normals)
        spread = np.zeros((len(cells), 3, 3))
        np.add.at(spread, at, outer)
        crossed = np.unique(at)
        spread = spread[crossed] / np.trace(spread[crossed], axis1=1, axis2=2)[:, np.newaxis, np.newaxis]
        values, vectors = np.linalg.eigh(spread)
        found[crossed] = np.einsum("ijk,ik->ij", vectors[:, :, :2] ** 2, values[:, :2] * (1 + (values[:, 1:2] > 0.2)))
        return found

    def _halve(self, cells: Ints, halvings: Ints) -> None:
        axes = self.axes_of(cells)
        while (wanted := halvings.any(axis=1)).any():
            cells, halvings, axes = cells[wanted], halvings[wanted], axes[wanted]
            axis, rows = halvings.argmax(axis=1), np.arange(len(cells))
            direction = np.ascontiguousarray(axes[rows, axis])
            children = self._split(cells, np.column_stack([direction, _middles(self.partition, cells, direction)]))
            halvings = halvings - np.eye(3, dtype=int)[axis]
            cut = children != LEAF
            rows = np.concatenate([rows, rows[cut]])
            cells, halvings, axes = (
                np.concatenate([np.where(cut, children, cells), children[cut] + 1]),
                halvings[rows],
                axes[rows],
            )

    def _match_thin_blocks(self, first_new: int) -> None:
        # A board's own network conducts in place of its blocks.
        conducts = np.array([not solid.board for solid in self.facets.solids] + [False])
        for _ in range(_MOST_PASSES):
            tree, owner = self.partition.tree, self._bodies()
            beside = tree.face_cells[: tree.used[1]]
            cells = np.unique(beside[beside.max(axis=1) >= first_new]).astype(np.int64)
            cells = cells[(cells >= 0) & conducts[owner[cells]]]
            ratios, planes = moments.imprints(tree, cells, owner, self._conductivity)
            thin = ratios > _FLATTEST
            if not thin.any():
                break
            first_new = int(tree.used[0])
            self._split(cells[thin], planes[thin])


def _middles(partition: Partition, cells: Ints, directions: Floats) -> Floats:
    low, high, corner = moments.cell_spans(partition.tree, cells, directions)
    return np.where(np.abs(corner - (low + high) / 2) <= _SNAP * (high - low), corner, (low + high) / 2)


def _best_of_each(group: Ints, merit: Floats) -> Ints:
    """The index of the entry of most merit in each group, in the groups' order."""
    order = np.lexsort((-merit, group))
    return order[np.flatnonzero(np.diff(group[order], prepend=-1))]


def _cut(partition: Partition, fragments: Fragments, cells: Ints, planes: Floats, used: Bools) -> Fragments:
    """The fragments that are left after one cut of each cell. Those that were `used` go even if it only grazed."""
    partition.split(cells, planes)
    return fragments[~used].in_leaves(partition)


def _cut_along_flat_faces(partition: Partition, facets: Facets, fragments: Fragments) -> None:
    lines = facets.planes * np.sign(facets.planes[:, :3] @ (1, 2.7, 9.9))[:, np.newaxis]
    keys = np.column_stack([lines[:, :3].round(6), (lines[:, 3] / facets.tolerance).round()]) + 0
    plane_of, halvings = np.unique(keys, axis=0, return_inverse=True)[1].ravel(), 0
    while len(fragments):
        cells, at = np.unique(fragments.cell, return_inverse=True)
        planes, area = facets.planes[fragments.facet], moments.polygon_centroids(fragments.polygons)[0]
        group = np.unique(at * (plane_of.max() + 1) + plane_of[fragments.facet], return_inverse=True)[1]
        low, high, _ = moments.cell_spans(partition.tree, fragments.cell, np.ascontiguousarray(planes[:, :3]))
        section = moments.cell_centroids(partition.tree, cells)[0][at] / (high - low)
        coverage = np.maximum(np.bincount(group, area)[group], facets.face_area[fragments.facet]) / section
        best = _best_of_each(at, coverage.round(6))
        direct = (coverage[best] >= _COVERAGE) | (halvings > _MOST_HALVINGS)
        cuts = np.where(
            direct[:, np.newaxis], planes[best], _separating_planes(partition, facets, fragments, cells, at)
        )
        fragments = _cut(partition, fragments, cells, cuts, (direct[at]) & (group == group[best][at]))
        halvings += 1


def _separating_planes(partition: Partition, facets: Facets, fragments: Fragments, cells: Ints, at: Ints) -> Floats:
    """Across the direction in which each cell has most room to spare, at the fragment's end nearest its middle."""
    axes = facets.axes
    low, high, _ = moments.cell_spans(partition.tree, np.repeat(cells, 3), np.tile(axes, (len(cells), 1)))
    low, high = low.reshape(-1, 3), high.reshape(-1, 3)
    first, last = moments.polygon_spans(fragments.polygons, axes)
    taken = np.column_stack([np.bincount(at, along) for along in (last - first).T]) / np.bincount(at)[:, np.newaxis]
    axis, rows = ((high - low - taken) / (high - low).max()).round(6).argmax(axis=1), np.arange(len(cells))
    middle, width = (low + high)[rows, axis] / 2, (high - low)[rows, axis]
    ends, group = np.concatenate([each[np.arange(len(at)), axis[at]] for each in (first, last)]), np.tile(at, 2)
    # Ends that are faces come before those that only lie where an earlier cut crossed a fragment.
    is_face = np.tile((last - first)[np.arange(len(at)), axis[at]] < partition.tolerance, 2)
    offset = (np.abs(ends - middle[group]) / width[group]).round(6)
    best = _best_of_each(group, (is_face & (offset <= _SNAP)) - offset)
    return np.column_stack([axes[axis], np.where(offset[best] <= _SNAP, ends[best], middle)])


def _cut_along_facets(partition: Partition, facets: Facets, fragments: Fragments) -> None:
    sortings = 0
    while len(fragments):
        cells, at, counts = np.unique(fragments.cell, return_inverse=True, return_counts=True)
        area, centres = moments.polygon_centroids(fragments.polygons)
        best = _best_of_each(at, area)
        cuts, used = facets.planes[fragments.facet[best]], np.zeros(len(at), dtype=bool)
        # The facets of a convex body never cut each other off, so many are first sorted into two heaps.
        crowded = (counts > _FEW_FRAGMENTS) & (sortings < _MOST_SORTINGS)
        if crowded.any():
            along = centres @ facets.axes.T
            mean = np.column_stack([np.bincount(at, each) / counts for each in along.T])
            first, last = moments.polygon_spans(fragments.polygons, facets.axes)
            spread = np.column_stack(
                [np.bincount(at, each) for each in (np.abs(along - mean[at]) - (last - first) / 4).T]
            )
            axis = spread.argmax(axis=1)
            crowded &= spread.max(axis=1) > 0
            cuts[crowded] = np.column_stack([facets.axes[axis], mean[np.arange(len(cells)), axis]])[crowded]
        used[best[~crowded]] = True
        fragments = _cut(partition, fragments, cells, cuts, used)
        sortings += 1
