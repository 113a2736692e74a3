"""Triangles made watertight: welded, and capped where small holes remain. Lengths are in millimetres."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from optolife.arrays import Floats, Ints
from optolife.geometries.shapes.polyhedra import vector_areas
from optolife.inputs.cad.step.pieces import Piece

#: The widest gap that is closed by joining its sides: 10 µm, and a margin for its rounding.
WIDEST_GAP = 0.0105
_SAME_POINT = 1e-7


def area_of(triangles: Floats) -> float:
    return float(np.linalg.norm(vector_areas(triangles), axis=1).sum())


def groups(count: int, pairs: Ints) -> Ints:
    """The same number for all that the pairs join."""
    graph = coo_array((np.ones(len(pairs), dtype=bool), tuple(pairs.T)), shape=(count, count))
    return np.asarray(connected_components(graph, directed=False)[1])


def loose_edges(corners: Ints) -> Ints:
    """Rows of tail and head, for the edges that no triangle runs back along."""
    tails, heads = corners.ravel().astype(np.int64), np.roll(corners, -1, axis=1).ravel().astype(np.int64)
    size = int(corners.max(initial=0)) + 1
    keys, edge = np.unique(np.minimum(tails, heads) * size + np.maximum(tails, heads), return_inverse=True)
    excess = np.bincount(edge, np.sign(heads - tails)).astype(int)
    ends = np.column_stack(np.divmod(keys, size))
    return np.repeat(np.where(excess[:, np.newaxis] > 0, ends, ends[:, ::-1]), np.abs(excess), axis=0)


def welded(piece: Piece) -> Piece:
    """Only points on open edges are moved by more than rounding, and by no more than it takes."""
    piece = _joined(piece, np.arange(len(piece.points)), _SAME_POINT)
    for reach in (1e-5, 1e-4, 1e-3, WIDEST_GAP):
        loose = loose_edges(piece.corners)
        if not len(loose):
            break
        closer = _joined(piece, np.unique(loose), reach)
        if not len(loose_edges(closer.corners)) or (reach < WIDEST_GAP and len(closer.points) < len(piece.points)):
            note = [f"gaps of up to {reach * 1e3:.0f} µm were closed"] if reach >= 1e-3 else []
            piece = replace(closer, repairs=piece.repairs + note)
    return piece


def kept(piece: Piece, corners: Ints, face: Ints) -> Piece:
    """With these triangles, and only the points and faces that they use."""
    points, corners = np.unique(corners, return_inverse=True)
    faces, face = np.unique(face, return_inverse=True)
    return replace(
        piece, points=piece.points[points], corners=corners.reshape(-1, 3), face=face, is_plane=piece.is_plane[faces]
    )


def _joined(piece: Piece, among: Ints, reach: float) -> Piece:
    group = groups(len(piece.points), among[KDTree(piece.points[among]).query_pairs(reach, output_type="ndarray")])
    corners = np.unique(group, return_index=True)[1][group][piece.corners]
    whole = (corners != np.roll(corners, 1, axis=1)).all(axis=1)
    return kept(piece, corners[whole], piece.face[whole])


def is_flat(points: Floats) -> bool:
    centred = points - points.mean(axis=0)
    return bool(np.ptp(centred @ np.linalg.eigh(centred.T @ centred)[1][:, 0]) < 1e-5)


def caps(piece: Piece) -> list[Ints]:
    """The triangles of a new face over each hole. A rim that lies within another, in its plane, is a hole in that."""
    loops = _loops(loose_edges(piece.corners)[:, ::-1])
    vectors = [
        np.cross(ring := piece.points[loop] - piece.points[loop[0]], np.roll(ring, -1, 0)).sum(0) for loop in loops
    ]
    waiting = sorted(range(len(loops)), key=lambda index: float(np.linalg.norm(vectors[index])))
    faces = []
    while waiting:
        outer = waiting.pop()
        loop, size = loops[outer], np.linalg.norm(vectors[outer])
        normal = vectors[outer] / size if size else np.eye(3)[2]
        across = np.cross(normal, np.eye(3)[np.abs(normal).argmin()])
        axes, origin = np.array([across, np.cross(normal, across), normal]).T, piece.points[loop[0]]
        rings = {index: (piece.points[loops[index]] - origin) @ axes for index in (outer, *waiting)}
        outline = shapely.Polygon(rings[outer][:, :2])
        holes = [
            index
            for index in waiting
            if vectors[index] @ normal < 0
            and np.abs(rings[index][:, 2]).max() < WIDEST_GAP
            and shapely.contains_xy(outline, *rings[index][:, :2].T).all()
        ]
        waiting = [index for index in waiting if index not in holes]
        faces.append(_filled([loops[n] for n in (outer, *holes)], [rings[n][:, :2] for n in (outer, *holes)]))
    return faces


def _filled(loops: list[list[int]], rings: list[Floats]) -> Ints:
    polygon = shapely.Polygon(rings[0], rings[1:])
    if not polygon.is_valid:
        # A crack has no inside, and any triangles will close it.
        return np.array([(loop[0], loop[n], loop[n + 1]) for loop in loops for n in range(1, len(loop) - 1)])
    triangles = shapely.orient_polygons(shapely.constrained_delaunay_triangles(polygon))
    flat = shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3]
    return np.asarray(np.concatenate(loops)[KDTree(np.concatenate(rings)).query(flat)[1]])


def _loops(edges: Ints) -> list[list[int]]:
    """As many loose edges leave each point as reach it, so every walk comes back."""
    onward = defaultdict(list)
    for tail, head in edges.tolist():
        onward[tail].append(head)
    loops = []
    for start in list(onward):
        walk, places = [start], {start: 0}
        while onward[walk[-1]]:
            point = onward[walk[-1]].pop()
            if point in places:
                loops.append(walk[places[point] :])
                for passed in loops[-1][1:]:
                    del places[passed]
                del walk[places[point] + 1 :]
            else:
                places[point] = len(walk)
                walk.append(point)
    return loops


def encloses(triangles: Floats, point: Floats) -> bool:
    """By the solid angle that they fill."""
    a, b, c = np.moveaxis(triangles - point, 1, 0)
    la, lb, lc = (np.linalg.norm(corner, axis=1) for corner in (a, b, c))
    below = la * lb * lc + np.vecdot(a, b) * lc + np.vecdot(b, c) * la + np.vecdot(c, a) * lb
    return bool(abs(np.arctan2(np.vecdot(a, np.cross(b, c)), below).sum()) > 1.5 * np.pi)
