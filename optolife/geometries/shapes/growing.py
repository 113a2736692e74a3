"""Moving some of a solid's faces outwards by a few microns."""

import math
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from optolife.arrays import Floats
from optolife.geometries.shapes.bodies import Body
from optolife.geometries.shapes.polyhedra import adjacent_triangles, corner_numbers, normals_and_areas
from optolife.geometries.shapes.solids import Box, Solid, with_shape

#: Facets that meet at less than this are one face.
_SMOOTH = math.cos(math.radians(20))
_ALIKE = 1 - 1e-3
#: Two curved faces seldom have the same facets, so one is sunk this much further into the other.
_OVERSHOOT = 1.2


def grown_at(solid: Solid, points: Floats, normals: Floats, distances: Floats) -> Solid | None:
    """With each face that holds one of the points moved out by the most of their distances.

    It is None if most of the points lie on no face of its own, as those on the wall that a cut leaves do not.
    """
    slack = distances.min() / 2
    if solid.shape or (np.abs(normals).max(axis=1) < 1 - 1e-9).any():
        return _grown_shape(solid, points, normals, distances, slack)
    boxes, is_on_face = [], np.zeros(len(points), dtype=bool)
    for box in solid.boxes:
        ends = np.array([box.at, box.end])
        is_on_box = ((points > ends[0] - slack) & (points < ends[1] + slack)).all(axis=1)
        for side, axis in np.ndindex(2, 3):
            way = 2 * side - 1
            own = is_on_box & (way * normals[:, axis] > _ALIKE) & (np.abs(points[:, axis] - ends[side, axis]) < slack)
            ends[side, axis] += way * distances[own].max(initial=0)
            is_on_face |= own
        boxes.append(ends)
    if is_on_face.mean() < 0.5:
        return None
    whole = Box.between(np.min(boxes, axis=(0, 1)).tolist(), np.max(boxes, axis=(0, 1)).tolist())
    pieces = tuple(Box.between(*ends.tolist()) for ends in boxes)
    return replace(solid, box=whole, pieces=pieces if solid.pieces else ())


def _grown_shape(solid: Solid, points: Floats, normals: Floats, distances: Floats, slack: float) -> Solid | None:
    from optolife.geometries.shapes.gaps import shifted
    from optolife.geometries.shapes.ray_casting import first_fronts, triangle_tree

    if not solid.shape:
        return None
    facet, depth = first_fronts(triangle_tree(solid.triangles), points + slack * normals, -normals)
    is_on_face = depth < 2 * slack
    if is_on_face.mean() < 0.5:
        return None
    body = _with_faces(solid)
    shifts = np.zeros(len(body.is_plane))
    np.maximum.at(shifts, body.face[facet[is_on_face]], distances[is_on_face])
    shifts[~body.is_plane] *= _OVERSHOOT
    return with_shape(solid, replace(solid.shape, triangles=shifted(body, shifts).triangles))


def _with_faces(solid: Solid) -> Body:
    triangles = solid.triangles
    normals, areas = normals_and_areas(triangles)
    one, other = adjacent_triangles(triangles) // 3
    is_smooth = np.einsum("ij,ij->i", normals[one], normals[other]) > _SMOOTH
    joined = sparse.coo_array((np.ones(is_smooth.sum()), (one[is_smooth], other[is_smooth])), shape=(len(areas),) * 2)
    count, face = connected_components(joined, directed=False)
    vector_area = np.zeros((count, 3))
    np.add.at(vector_area, face, normals * areas[:, np.newaxis])
    is_plane = np.linalg.norm(vector_area, axis=1) > (1 - 1e-9) * np.bincount(face, areas)
    corners = corner_numbers(triangles)
    points = np.empty((corners.max() + 1, 3))
    points[corners] = triangles
    return Body((solid.name,), solid.name, points, corners, face, is_plane, solid.volume, float(areas.sum()))
