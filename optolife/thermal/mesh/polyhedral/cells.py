"""The cells of a polyhedral mesh. Each is a connected piece of one solid."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from optolife.arrays import Bools, Floats, Ints
from optolife.geometries.shapes.layout import OUTSIDE
from optolife.geometries.shapes.polyhedra import normals_and_areas, points_over
from optolife.geometries.shapes.ray_casting import TriangleTree, first_fronts, triangle_tree
from optolife.geometries.shapes.solids import Vector
from optolife.thermal.mesh.cells import NONE, Cells, Columns, Faces, Gap, Sights, picks, sum_by
from optolife.thermal.mesh.contact_rims import rim_factors
from optolife.thermal.mesh.polyhedral import moments
from optolife.thermal.mesh.polyhedral.agglomeration import (
    Skin,
    cell_moments,
    cells_of_pieces,
    components,
    directions,
    merged_faces,
    row_sums,
    skin_of,
)
from optolife.thermal.mesh.polyhedral.blocks import BLOCK, OWNER, Blocks
from optolife.thermal.mesh.polyhedral.clipping import Polygons
from optolife.thermal.mesh.polyhedral.partition import fan_triangles
from optolife.thermal.mesh.polyhedral.shapes import PolyhedralShapes
from optolife.thermal.problem import Problem

# Each way from a point, and along no line that a designer's face would hold.
_AROUND = np.array(list(product((-1, 1), repeat=3))) * (0.9, 1.0, 1.13)
_SIGHTS_ALONG, _COLUMNS = 100, 10


@dataclass(frozen=True, eq=False)
class Sides(Faces):
    """`side` counts through the sides of all the cells."""

    @property
    def index(self) -> tuple[Ints, ...]:
        return (self.side,)


class PolyhedralCells(Cells):
    """Each cell's sides are together, from its entry in `first_side`. Pieces with no path to a sink are left out."""

    def __init__(self, problem: Problem, blocks: Blocks) -> None:
        self.blocks, self.pieces = blocks, blocks.pieces()
        tolerance, labels = self.pieces.tolerance, self.pieces.labels
        cell_of, leaf = cells_of_pieces(self.pieces, blocks)
        skin, owner = skin_of(self.pieces, cell_of), labels[leaf, OWNER]
        boundary = self._boundaries(problem, skin, owner, tolerance)
        face, first = merged_faces(skin, boundary)
        cells, boundary, area = skin.cells[first], boundary[first], np.bincount(face, skin.area)
        centre = row_sums(face, skin.centre, skin.area, len(first)) / area[:, np.newaxis]
        spread = moments.second_moments(skin.polygons, face, centre, 1 / area[face])
        volume, centroid, covariance = cell_moments(skin, cells, centre, len(leaf))
        # Solids that meet along an edge share a face no wider than rounding, which must carry nothing.
        hairline = area < tolerance * np.sqrt(12 * np.trace(spread, axis1=1, axis2=2))
        real = ~hairline | np.where(cells[:, 1] == NONE, boundary == NONE, owner[cells[:, 0]] == owner[cells[:, 1]])
        # A cut that all but follows an edge can leave a face with no area at all, and so no normal.
        real &= area > (1e-9 * tolerance) ** 2
        sinks = np.array([each.is_sink for each in problem.boundaries] + [False])[boundary]
        kept = _reaches(cells[real], sinks[real], len(leaf))
        self.stranded_volume = sum_by(owner[~kept], volume[~kept], len(problem.solids))
        fed = real & ~kept[cells[:, 0]] & np.array([each.flux != 0 for each in problem.boundaries] + [False])[boundary]
        self.is_stranded_and_fed = np.isin(np.arange(len(problem.solids)), owner[cells[fed, 0]])
        super().__init__(problem, owner[kept], volume[kept], tolerance)
        self.in_board = np.array([bool(solid.board) for solid in problem.solids])[self.owner]
        number, real = np.append(np.where(kept, np.cumsum(kept) - 1, NONE), NONE), real & kept[cells[:, 0]]
        #: For each leaf of `pieces`, its cell or NONE.
        self.cell_of = number[cell_of]
        self.block, self.centroid, self.covariance = labels[leaf[kept], BLOCK], centroid[kept], covariance[kept]
        #: Of each face. Its `vector` area points out of the cell of its first side, and is short where it is curved.
        self.face_area, self.face_centre, self.face_covariance = area[real], centre[real], spread[real]
        self.face_vector = row_sums(face, skin.normal, skin.area, len(first))[real]
        self._number_sides(number[cells[real]])
        self.exposed = self.faces_where(self.neighbour == NONE)
        self.exposed_boundary = boundary[real][self.side_face[self.exposed.side]]
        on_surface = real[face] & (skin.beyond != owner[skin.cells[:, 0]])
        #: The polygons on the solids' surfaces, with the face of each and whether its corners run the other way.
        self.surface = Polygons(skin.polygons.start[on_surface], skin.polygons.size[on_surface], skin.polygons.points)
        self.surface_face, self.is_reversed = (np.cumsum(real) - 1)[face[on_surface]], skin.is_reversed[on_surface]
        self.surface_normal, self._surface_area = skin.normal[on_surface], skin.area[on_surface]

    def _boundaries(self, problem: Problem, skin: Skin, owner: Ints, tolerance: float) -> Ints:
        outer, chosen = np.flatnonzero(skin.cells[:, 1] == NONE), np.full(len(skin.area), NONE)
        direction, cut = directions(skin.normal[outer]), OUTSIDE - 1 - skin.beyond[outer]
        self.picks_a_face = []
        for index, each in enumerate(problem.boundaries):
            named = np.array([each.solids is None or solid.name in each.solids for solid in problem.solids] + [False])
            picked = picks(
                each, named[owner[skin.cells[outer, 0]]] | named[cut], direction, skin.centre[outer], tolerance
            )
            chosen[outer[picked]] = index
            self.picks_a_face.append(bool(picked.any()))
        return chosen

    def _number_sides(self, face_cells: Ints) -> None:
        halves = np.flatnonzero(face_cells.ravel() != NONE)
        halves = halves[np.argsort(face_cells.ravel()[halves], kind="stable")]
        self.side_face, self.is_first_side = halves // 2, halves % 2 == 0
        self.own, self.neighbour = face_cells.ravel()[halves], face_cells.ravel()[halves ^ 1]
        self.first_side = np.searchsorted(self.own, np.arange(self.count + 1))
        #: Each face's first and second side, or NONE.
        self.face_sides = np.full(face_cells.shape, NONE)
        self.face_sides.ravel()[halves] = np.arange(len(halves))

    @cached_property
    def side_vector(self) -> Floats:
        return self.face_vector[self.side_face] * np.where(self.is_first_side, 1.0, -1.0)[:, np.newaxis]

    @cached_property
    def tensors(self) -> Floats:
        """Each solid's conductivity along the model's axes."""
        return np.array([solid.conductivity_tensor for solid in self.problem.solids])

    @cached_property
    def _half_conductances(self) -> Floats:
        normal = self.side_vector / np.linalg.norm(self.side_vector, axis=1, keepdims=True)
        # This is half of a box's width, and stays sensible for any shape.
        depth = np.sqrt(3 * moments.quadratic_forms(self.covariance, self.own, normal).clip(self.tolerance**2 / 1e4))
        conductivity = moments.quadratic_forms(self.tensors, self.owner[self.own], normal) * self.rim_factor[self.own]
        return np.asarray(self.face_area[self.side_face] * conductivity / depth)

    @cached_property
    def bend(self) -> Floats:
        """For each cell and each of its block's axes, the variance of the normal along its curved faces."""
        normal = self.face_vector[self.surface_face] / self.face_area[self.surface_face, np.newaxis]
        off, found = self.surface_normal - normal, np.zeros((self.count, 3))
        curved = np.flatnonzero(np.einsum("ij,ij->i", off, off) > 1e-12)
        for side in self.face_sides[self.surface_face[curved]].T:
            which, cell = curved[side != NONE], self.own[side[side != NONE]]
            along = np.einsum("ijk,ik->ij", self.axes[cell], off[which]) ** 2
            found += row_sums(cell, along, self._surface_area[which], self.count)
        return found * 3 / sum_by(self.own, self.face_area[self.side_face], self.count)[:, np.newaxis]

    @cached_property
    def axes(self) -> Floats:
        """The three directions across which each cell's block can be halved."""
        return self.blocks.axes_of(self.block)

    @cached_property
    def geometry(self) -> PolyhedralShapes:
        return PolyhedralShapes(
            self.blocks.coarsest, self.pieces, self.cell_of, self.owner, self.centroid, self.volume, self.axes
        )

    @cached_property
    def opaque_surface(self) -> tuple[TriangleTree, Faces]:
        """The triangles that bound the opaque solids against air or the outside, and the face of each."""
        faces = self.walls + self.exposed[~self.transparent[self.exposed.cell]]
        triangles, face = self.triangles(faces)
        return triangle_tree(triangles), faces[face]

    @cached_property
    def rim_factor(self) -> Floats:
        return rim_factors(self)

    def faces_where(self, mask: Bools) -> Faces:
        side = np.flatnonzero(mask)
        return Sides(side, self.own[side])

    def opposite(self, faces: Faces) -> Faces:
        return Sides(self.face_sides[self.side_face[faces.side]].sum(axis=1) - faces.side, self.neighbour[faces.side])

    def area(self, faces: Faces) -> Floats:
        return self.face_area[self.side_face[faces.side]]

    def centre(self, faces: Faces) -> Floats:
        return self.face_centre[self.side_face[faces.side]].T

    def bounds(self, faces: Faces) -> tuple[Floats, Floats]:
        triangles, face = self.triangles(faces)
        low, high = np.full((2, len(faces), 3), np.inf)
        np.minimum.at(low, face, triangles.min(axis=1))
        np.minimum.at(high, face, -triangles.max(axis=1))
        return low.T, -high.T

    def direction(self, faces: Faces) -> Ints:
        return directions(self.side_vector[faces.side])

    def triangles(self, faces: Faces) -> tuple[Floats, Ints]:
        found = []
        for first in (True, False):
            place, chosen = np.full(len(self.face_area), NONE), np.flatnonzero(self.is_first_side[faces.side] == first)
            place[self.side_face[faces.side[chosen]]] = chosen
            own = np.flatnonzero(place[self.surface_face] != NONE)
            rows, polygon = fan_triangles(
                Polygons(self.surface.start[own], self.surface.size[own], self.surface.points)
            )
            rows = np.where((self.is_reversed[own[polygon]] == first)[:, np.newaxis], rows[:, ::-1], rows)
            found.append((self.surface.points[rows], place[self.surface_face[own[polygon]]]))
        return np.concatenate([each for each, _ in found]), np.concatenate([each for _, each in found])

    def half_conductance(self, faces: Faces) -> Floats:
        return self._half_conductances[faces.side]

    def sights(self, faces: Faces) -> Sights:
        targets, target_face = self.triangles(self.exposed)
        triangles, face = self.triangles(faces)
        points, triangle = points_over(triangles, np.ptp(targets, axis=(0, 1)).max() / _SIGHTS_ALONG)
        normals, areas = normals_and_areas(triangles)
        met, distance = first_fronts(triangle_tree(targets), points, normals[triangle])
        squareness = -np.einsum("ij,ij->i", normals[triangle], normals_and_areas(targets)[0][met])
        ahead = np.append(self.exposed.cell[target_face], NONE)[met]
        area = (areas / np.bincount(triangle))[triangle]
        return Sights(face[triangle], points, normals[triangle], area, distance, ahead, squareness)

    def centres_of(self, cells: Ints) -> Floats:
        return self.centroid[cells]

    def cells_at(self, points: Floats) -> Ints:
        return self.cell_of[self.pieces.locate(points)]

    def is_recessed(self, faces: Faces) -> Bools:
        from scipy.spatial import ConvexHull

        corners = np.unique(self.triangles(self.exposed)[0].reshape(-1, 3), axis=0)
        hull = corners[ConvexHull(corners, qhull_options="QJ").vertices]
        own = np.flatnonzero(np.isin(self.surface_face, self.side_face[faces.side]))
        normals, which = np.unique(self.surface_normal[own], axis=0, return_inverse=True)
        reach = np.concatenate(
            [(some @ hull.T).max(axis=1) for some in np.array_split(normals, len(normals) // 500 + 1)]
        )
        height = np.einsum("ij,ij->i", self.surface.points[self.surface.start[own]], self.surface_normal[own])
        return np.isin(
            self.side_face[faces.side], self.surface_face[own[reach[which.ravel()] > height + 10 * self.tolerance]]
        )

    def touching(self, point: Vector) -> list[int]:
        # A point on a true cylinder may lie a little off its facets.
        for reach in 2 * self.tolerance * np.array([1, 8, 64, 400]):
            found = np.unique(self.cell_of[self.pieces.locate(point + reach * _AROUND)])
            found = found[found != NONE]
            if found.size or self.pieces is self.blocks.partition:
                break
        return [int(cell) for cell in found]

    def sheets(self, faces: Faces, is_small: Bools) -> Ints:
        # Among hundreds of parts, one that is smaller than a patch is a single patch all round.
        return np.where(is_small, 0, self.direction(faces))

    def columns_across(self, gap: Gap) -> Columns:
        (tree, faces), pad, axis = self.opaque_surface, gap.pad, gap.axis
        low, high, slack = gap.box.at[axis], gap.box.end[axis], 10 * self.tolerance
        shares = np.insert(np.mgrid[:_COLUMNS, :_COLUMNS].reshape(2, -1).T + 0.5, axis, 0, axis=1) / _COLUMNS
        upwards = np.tile(np.eye(3)[axis], (len(shares), 1))
        area = np.full(len(shares), np.prod(pad.size) / pad.size[axis] / len(shares))

        def from_level(level: float) -> Columns:
            origins = pad.at + shares * pad.size
            origins[:, axis] = level
            below, down = first_fronts(tree, origins, -upwards)
            above, up = first_fronts(tree, origins, upwards)
            start, stop = level - down, level + up
            joined = (start > low - slack) & (stop < high + slack)
            return Columns(faces[below[joined]], faces[above[joined]], start[joined], stop[joined], area[joined])

        # A pad that is pressed around its part, or on to a slope, is clear at only one of its ends.
        levels = gap.clear_level(slack / 2), pad.at[axis] + slack, (low + high) / 2
        return max(map(from_level, levels), key=lambda columns: len(columns.area))

    def covered(self) -> tuple[Ints, Ints, Floats]:
        leaves = self.pieces.leaves[self.pieces.labels[self.pieces.leaves, OWNER] >= 0]
        volume, centroid = moments.cell_centroids(self.pieces.tree, leaves)
        piece, holder = self.blocks.facets.holders(centroid)
        return holder, self.pieces.labels[leaves[piece], OWNER], volume[piece]

    def slab_planes(self, axis: int, low: float, high: float) -> Floats:
        return np.linspace(low, high, int(np.clip(self.count ** (1 / 3), 4, 40)) + 1)


def _reaches(face_cells: Ints, is_sink: Bools, count: int) -> Bools:
    component = components(face_cells[face_cells[:, 1] != NONE], count)
    return np.isin(component, component[face_cells[is_sink, 0]])
