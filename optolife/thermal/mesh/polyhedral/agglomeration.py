"""From convex pieces to cells and faces: one solid's pieces in a block are one cell, and a sliver joins a neighbour."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from optolife.arrays import Bools, Floats, Ints
from optolife.thermal.mesh.cells import NONE, sum_by
from optolife.thermal.mesh.polyhedral import moments
from optolife.thermal.mesh.polyhedral.blocks import BLOCK, OWNER, Blocks
from optolife.thermal.mesh.polyhedral.clipping import Polygons
from optolife.thermal.mesh.polyhedral.partition import Partition

# Facets between the same two cells make one face while their mean normal is this long.
_SMOOTH = 0.93
# A sliver is this many times thinner than a neighbour with which it shares this much of its surface.
_THINNER, _SHARED = 8.0, 0.2


@dataclass(frozen=True, eq=False)
class Skin:
    """The polygons around the cells. Each looks out of the first of its two `cells`."""

    polygons: Polygons
    is_reversed: Bools
    cells: Ints
    normal: Floats
    area: Floats
    centre: Floats
    #: The plane that it lies in, if that bounds a block; else NONE.
    plane: Ints
    #: The label of what lies beyond, as `Facets.owners` gives it.
    beyond: Ints


def row_sums(group: Ints, rows: Floats, weights: Floats, groups: int) -> Floats:
    return np.column_stack([sum_by(group, weights * column, groups) for column in rows.T])


def directions(normals: Floats) -> Ints:
    """At 45°, z wins over y and y over x, whatever the rounding."""
    axis = (np.abs(normals) * (1, 1.00001, 1.00002)).argmax(axis=1)
    return np.asarray(2 * axis + (normals[np.arange(len(axis)), axis] > 0))


def components(pairs: Ints, count: int) -> Ints:
    graph = sparse.coo_array((np.ones(len(pairs), dtype=bool), tuple(pairs.T)), shape=(count, count))
    return np.asarray(connected_components(graph, directed=False)[1])


def cells_of_pieces(pieces: Partition, blocks: Blocks) -> tuple[Ints, Ints]:
    """The cell of each leaf, or NONE, with one more entry for what lies beyond them all; and a leaf of each cell."""
    tree, labels, leaves = pieces.tree, pieces.labels, pieces.leaves
    leaves, cell_of = leaves[labels[leaves, OWNER] >= 0], np.full(tree.used[0] + 1, NONE)
    group = leaves
    if pieces is not blocks.partition:
        pairs = tree.face_cells[: tree.used[1]]
        pairs = pairs[(pairs.min(axis=1) >= 0) & (labels[pairs[:, 0]] == labels[pairs[:, 1]]).all(axis=1)]
        group = components(pairs, tree.used[0])[leaves]
    _, first, cell_of[leaves] = np.unique(group, return_index=True, return_inverse=True)
    host = _hosts_of_slivers(pieces, blocks, cell_of, leaves)
    kept, cell_of[leaves] = np.unique(host[cell_of[leaves]], return_inverse=True)
    return cell_of, leaves[first[kept]]


def _hosts_of_slivers(pieces: Partition, blocks: Blocks, cell_of: Ints, leaves: Ints) -> Ints:
    """Each cell itself or, for a wedge that an oblique plane has shaved off, a thick neighbour of the same solid.

    A wedge's linear field magnifies any disagreement between its neighbours. A thin box's does not, so that stays.
    """
    tree, count = pieces.tree, cell_of.max(initial=-1) + 1
    host, axes = np.arange(count), blocks.axes_of(pieces.labels[leaves, BLOCK])
    volumes = moments.cell_centroids(tree, leaves)[0]
    low, high, _ = moments.cell_spans(tree, np.repeat(leaves, 3), axes.reshape(-1, 3))
    is_askew = sum_by(cell_of[leaves], volumes < 0.999 * (high - low).reshape(-1, 3).prod(axis=1), count) > 0
    if not is_askew.any():
        return host
    pairs = tree.face_cells[: tree.used[1]]
    between = np.flatnonzero(cell_of[pairs[:, 0]] != cell_of[pairs[:, 1]])
    area, pairs = np.tile(moments.polygon_centroids(pieces.faces(between))[0], 2), pairs[between]
    alike = np.tile(np.equal(*pieces.labels[pairs, OWNER].T) & (pairs.min(axis=1) >= 0), 2)
    own, other = cell_of[pairs].T.ravel(), cell_of[pairs].T[::-1].ravel()
    surface = sum_by(own[own != NONE], area[own != NONE], count)
    thickness = sum_by(cell_of[leaves], volumes, count) / surface
    fits = alike & is_askew[own] & (thickness[other] > _THINNER * thickness[own])
    keys, key = np.unique(own[fits] * count + other[fits], return_inverse=True)
    shared = sum_by(key, area[fits], 0)
    order = np.argsort(shared)
    keys = keys[order][shared[order] > _SHARED * surface[keys[order] // count]]
    host[keys // count] = keys % count
    while (host[host] != host).any():
        host = host[host]
    return host


def skin_of(pieces: Partition, cell_of: Ints) -> Skin:
    tree = pieces.tree
    leaves = tree.face_cells[: tree.used[1]]
    chosen = np.flatnonzero((cell_of[leaves[:, 0]] != cell_of[leaves[:, 1]]) & (tree.size[: tree.used[1]] > 2))
    leaves, plane = leaves[chosen], tree.face_plane[chosen]
    is_reversed = cell_of[leaves[:, 0]] < cell_of[leaves[:, 1]]
    leaves = np.where(is_reversed[:, np.newaxis], leaves[:, ::-1], leaves)
    normal = tree.planes[plane, :3] * np.where(is_reversed, -1.0, 1.0)[:, np.newaxis]
    polygons, beyond = pieces.faces(chosen), pieces.labels[leaves[:, 1], OWNER]
    same_block = pieces.labels[leaves[:, 0], BLOCK] == pieces.labels[leaves[:, 1], BLOCK]
    area, centre = moments.polygon_centroids(polygons)
    return Skin(polygons, is_reversed, cell_of[leaves], normal, area, centre, np.where(same_block, NONE, plane), beyond)


def merged_faces(skin: Skin, boundary: Ints) -> tuple[Ints, Ints]:
    """The face of each polygon, and a polygon of each face."""
    count = np.int64(skin.cells.max(initial=0) + 1)
    face = np.unique(
        skin.cells[:, 0] * (count + boundary.max(initial=0) + 2)
        + np.where(skin.cells[:, 1] == NONE, count + boundary + 1, skin.cells[:, 1]),
        return_inverse=True,
    )[1]
    face = np.unique(face * np.int64(skin.plane.max(initial=0) + 2) + skin.plane + 1, return_inverse=True)[1]
    mean = row_sums(face, skin.normal, skin.area, face.max(initial=0) + 1)
    folded = (np.linalg.norm(mean, axis=1) < _SMOOTH * sum_by(face, skin.area, len(mean)))[face]
    _, first, face = np.unique(6 * face + folded * directions(skin.normal), return_index=True, return_inverse=True)
    return face, first


def cell_moments(skin: Skin, face_cells: Ints, face_centre: Floats, count: int) -> tuple[Floats, Floats, Floats]:
    """Each cell's volume, centroid and covariance, from the cones between a point of it and its polygons."""
    apex = np.zeros((count + 1, 3))
    apex[face_cells[:, 1]] = apex[face_cells[:, 0]] = face_centre
    volume, first, second = np.zeros(count), np.zeros((count, 3)), np.zeros((count, 3, 3))
    for cell, sign in zip(skin.cells.T, (1, -1), strict=True):
        own = np.flatnonzero(cell != NONE)
        cell, arm = cell[own], skin.centre[own] - apex[cell[own]]
        height = sign * np.einsum("ij,ij->i", arm, skin.normal[own])
        volume += sum_by(cell, height * skin.area[own] / 3, count)
        first += row_sums(cell, arm, height * skin.area[own] / 4, count)
        polygons = Polygons(skin.polygons.start[own], skin.polygons.size[own], skin.polygons.points)
        second += moments.second_moments(polygons, cell, apex[:-1], height / 5)
    volume = volume.clip(1e-40)
    offset = first / volume[:, np.newaxis]
    return (
        volume,
        apex[:-1] + offset,
        second / volume[:, np.newaxis, np.newaxis] - np.einsum("ij,ik->ijk", offset, offset),
    )
