"""Which of a board's nodes lie under each of the mesh's faces on it, and how well each is joined to that face."""

from typing import NamedTuple

import numpy as np
import shapely
from scipy import sparse
from scipy.spatial import KDTree

from optolife.arrays import Floats, Ints
from optolife.geometries.boards.printed import Mount
from optolife.geometries.materials.library import MATERIALS
from optolife.geometries.shapes.polyhedra import vector_areas
from optolife.thermal.mesh.cells import NONE, Faces
from optolife.thermal.mesh.copper.network import CopperNetwork
from optolife.thermal.mesh.polyhedral.cells import PolyhedralCells
from optolife.thermal.mesh.polyhedral.partition import consecutive

#: Assumed for every part: it stands this far off the board, on solder over its pads and over air elsewhere.
STANDOFF, SOLDER_CONDUCTIVITY = 50e-6, 50.0
_SAMPLES_PER_TILE, _LEAST_SAMPLES, _LEAST_ON_PAD = 8, 6, 200
# Roberts's sequence, which fills a square evenly however many points are taken.
_STRIDE = np.array([0.7548776662466927, 0.5698402909980532])


class Patches(NamedTuple):
    """Each is the part of one face that lies over one node, with its area and its conductance in W/K."""

    face: Ints
    node: Ints
    area: Floats
    conductance: Floats


def patches_under(cells: PolyhedralCells, faces: Faces, network: CopperNetwork) -> Patches:
    board, (triangles, face) = network.board, cells.triangles(faces)
    triangles = board.placement.on_board(triangles)
    vectors = vector_areas(triangles)
    is_level = np.abs(vectors[:, 2]) > 0.5 * np.linalg.norm(vectors, axis=1)
    level, points = _on_level_faces(network, triangles[is_level], face[is_level])
    found = [level, _on_rim(network, triangles[~is_level], face[~is_level])]
    beyond = cells.neighbour[faces.side]
    owner = np.where(beyond == NONE, NONE, cells.owner[beyond])
    index = {solid.name: number for number, solid in enumerate(cells.problem.solids)}
    mounted = np.flatnonzero(np.isin(owner, [index[mount.solid] for mount in board.mounts])[level.face])
    air = MATERIALS["air"].conductivity[0] * level.area[mounted] / STANDOFF
    level.conductance[mounted] = 1 / (1 / level.conductance[mounted] + 1 / air)
    for mount in board.mounts:
        under = mounted[owner[level.face[mounted]] == index[mount.solid]]
        if len(under) and mount.pads:
            found.append(_on_pads(network, mount, points[under], level.face[under]))
    face, node, area, conductance = map(np.concatenate, zip(*found, strict=True))
    summed = sparse.coo_array((area + 1j * conductance, (face, node)), shape=(len(faces), network.size)).tocsr().tocoo()
    return Patches(*(each[summed.data.real > 0] for each in (*summed.coords, summed.data.real, summed.data.imag)))


def _scattered(areas: Floats, tile: float, least: int) -> tuple[Ints, Floats, Ints]:
    """For some shapes: which each sample is of, its place in a unit square, and how many each shape has."""
    counts = np.ceil(areas / tile**2 * _SAMPLES_PER_TILE).astype(int).clip(least)
    which = np.repeat(np.arange(len(areas)), counts)
    return which, (0.5 + np.arange(len(which))[:, np.newaxis] * _STRIDE) % 1, counts


def _on_level_faces(network: CopperNetwork, triangles: Floats, face: Ints) -> tuple[Patches, Floats]:
    board, upward = network.board, vector_areas(triangles)[:, 2]
    which, place, counts = _scattered(np.abs(upward), network.tile, _LEAST_SAMPLES)
    place = np.where(place.sum(axis=1, keepdims=True) > 1, 1 - place, place)
    first, second, third = (triangles[which, corner, :2] for corner in range(3))
    points = first + place[:, :1] * (second - first) + place[:, 1:] * (third - first)
    node = network.nodes_on(np.where(upward > 0, 0, len(network.levels) - 1)[which], points)
    area = (np.abs(upward) / counts)[which]
    resistance = board.layout.mask_thickness / board.dielectric.conductivity[2] + network.half_foil[node]
    return Patches(face[which], node, area, area / resistance), points


def _on_pads(network: CopperNetwork, mount: Mount, under: Floats, face: Ints) -> Patches:
    """A lead that reaches beyond its body joins that over a strip inside its edge."""
    pads = np.array(mount.pads, dtype=object)
    low, high = np.hsplit(shapely.bounds(pads), 2)
    which, place, _ = _scattered((high - low).prod(axis=1), network.tile, _LEAST_ON_PAD)
    points = low[which] + place * (high - low)[which]
    node = network.nodes_on(0 if mount.side == "top" else len(network.levels) - 1, points)
    hits = shapely.contains_xy(pads[which], *points.T) & network.is_copper[node]
    area = (shapely.area(pads) / np.bincount(which[hits], minlength=len(pads)).clip(1))[which[hits]]
    joints = _folded_under(mount.body, points[hits]) if mount.body else points[hits]
    return Patches(face[KDTree(under).query(joints)[1]], node[hits], area, area * SOLDER_CONDUCTIVITY / STANDOFF)


def _folded_under(body: shapely.Polygon, points: Floats) -> Floats:
    """Mirrored in the edges of a rectangle, so that a finer mesh does not crowd them on to its rim."""
    corners = shapely.get_coordinates(body)
    sides = corners[[1, 3]] - corners[0]
    along = (points - corners[0]) @ np.linalg.inv(sides)
    return np.asarray(
        corners[0] + np.where(along < 0, -along % 0.5, np.where(along > 1, 1 - (along - 1) % 0.5, along)) @ sides
    )


def _on_rim(network: CopperNetwork, triangles: Floats, face: Ints) -> Patches:
    """Each triangle stands for the rectangle around it, at its own share of that one's area."""
    pitch, vectors = network.grid.pitch[0], vector_areas(triangles)[:, :2]
    areas = np.hypot(*vectors.T).clip(1e-200)
    normal = vectors / areas[:, np.newaxis]
    tangent = normal[:, ::-1] * (-1, 1)
    along = np.einsum("ijk,ik->ij", triangles[:, :, :2] - triangles[:, :1, :2], tangent)
    counts = np.ceil(np.ptp(along, axis=1) / pitch * 2).astype(int).clip(1)
    which = np.repeat(np.arange(len(counts)), counts)
    share = (consecutive(0 * counts, counts) + 0.5) / counts[which]
    on_edge = (
        triangles[which, 0, :2]
        + (along.min(axis=1)[which] + share * np.ptp(along, axis=1)[which])[:, np.newaxis] * tangent[which]
    )
    low, high = triangles[:, :, 2].min(axis=1, keepdims=True), triangles[:, :, 2].max(axis=1, keepdims=True)
    heights = -np.diff(network.bounds.clip(low, high), axis=1) / (high - low).clip(1e-200)
    sample, level = np.nonzero(heights[which])
    which, on_edge = which[sample], on_edge[sample]
    node = network.nodes_on(level, on_edge - 0.9 * pitch * normal[which])
    area = (areas / counts)[which] * heights[which, level]
    depth = ((on_edge - network.centre[node]) * normal[which]).sum(axis=1).clip(pitch / 2)
    return Patches(face[which], node, area, area * network.sheet[node] / network.shares[level] / depth)
