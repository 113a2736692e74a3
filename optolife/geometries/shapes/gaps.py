"""Closing the gaps of a few microns that CAD, and the facets of curved faces, leave between bodies meant to touch."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import shapely

from optolife.arrays import Floats, Ints
from optolife.geometries.shapes.bodies import Body
from optolife.geometries.shapes.polyhedra import normals_and_areas
from optolife.geometries.shapes.ray_casting import first_fronts, triangle_tree

# Faces this near each other touch already, and the mesh takes them for one.
_TOUCHING = 2e-8
_PARALLEL, _MATING = 1 - 1e-7, 0.97
# A corner stays on its plane faces first, follows its curved ones second, and otherwise keeps its place.
_CURVED_WEIGHT, _STAYING_WEIGHT = 1e-7, 3e-9
_SAMPLES = np.array([[4, 1, 1], [1, 4, 1], [1, 1, 4]]) / 6


class ClosedGap(NamedTuple):
    one: str
    other: str
    width: float


@dataclass(eq=False)
class _Plane:
    """All of a body's faces that lie in one plane and look the same way."""

    body: int
    faces: Ints
    normal: Floats
    offset: float
    triangles: Floats
    area: float
    is_settled: bool
    shift: float = 0.0


def with_gaps_closed(
    bodies: Sequence[Body], fixed: Sequence[Body], widest: float, deflection: float
) -> tuple[list[Body], list[ClosedGap]]:
    """The later of two `bodies` is taken to win where they overlap. Those that are `fixed` keep their shape."""
    every, shifts = [*bodies, *fixed], [np.zeros(len(body.is_plane)) for body in bodies]
    planes = [plane for index, body in enumerate(every) for plane in _planes(index, body, index >= len(bodies))]
    closed = _join_planes(planes, [min(widest, _thickness(body) / 2) for body in every])
    for plane in planes:
        if plane.shift:
            shifts[plane.body][plane.faces] = plane.shift
    closed |= _grow_curved_faces(bodies, shifts, widest, deflection)
    gaps = [ClosedGap(every[one].name, every[other].name, width) for (one, other), width in sorted(closed.items())]
    return [shifted(body, own) if own.any() else body for body, own in zip(bodies, shifts, strict=True)], gaps


def _thickness(body: Body) -> float:
    return 2 * body.volume / body.area


def _planes(index: int, body: Body, is_fixed: bool) -> list[_Plane]:
    triangles = body.triangles
    normals, areas = normals_and_areas(triangles)
    largest = np.zeros(len(body.is_plane), dtype=int)
    largest[body.face[np.argsort(areas)]] = np.argsort(areas)
    faces = np.flatnonzero(body.is_plane & (np.bincount(body.face, areas, len(largest)) > 0))
    normals = normals[largest[faces]]
    offsets = np.einsum("ij,ij->i", normals, triangles[largest[faces], 0])
    keys = np.column_stack([normals.round(6), (offsets / _TOUCHING).round()]) + 0
    _, firsts, group = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    found = []
    for number, first in enumerate(firsts):
        joined = faces[group.ravel() == number]
        in_plane = np.isin(body.face, joined)
        area = areas[in_plane].sum()
        found.append(_Plane(index, joined, normals[first], offsets[first], triangles[in_plane], area, is_fixed))
    return found


def _join_planes(planes: list[_Plane], reaches: list[float]) -> dict[tuple[int, int], float]:
    """Of two faces that nearly meet, the smaller moves, unless it touches something already."""
    if not planes:
        return {}
    normals = np.array([plane.normal for plane in planes])
    body = np.array([plane.body for plane in planes])
    low = np.array([plane.triangles.min(axis=(0, 1)) for plane in planes])
    high = np.array([plane.triangles.max(axis=(0, 1)) for plane in planes])
    facing = []
    for index, plane in enumerate(planes):
        reach = reaches[plane.body] + _TOUCHING
        near = np.flatnonzero((body > plane.body) & (normals @ plane.normal < -_PARALLEL))
        near = near[((low[near] < high[index] + reach) & (high[near] > low[index] - reach)).all(axis=1)]
        for other in map(planes.__getitem__, near if not plane.is_settled else ()):
            gap = float(other.triangles[0, 0] @ plane.normal - plane.offset)
            if abs(gap) < min(reach, reaches[other.body] + _TOUCHING) and _lie_over_each_other(plane, other, reach):
                facing.append((gap, plane, other))
    closed: dict[tuple[int, int], float] = {}
    # Faces that touch come first, and then the narrowest gaps.
    facing.sort(key=lambda pair: -1 if abs(pair[0]) < _TOUCHING else abs(pair[0]))
    for drawn, one, other in facing:
        gap = drawn - one.shift - other.shift
        free = sorted((plane for plane in (one, other) if not plane.is_settled), key=lambda plane: plane.area)
        # Where both are taken, the earlier body grows into the later, which then wins that space back.
        if abs(gap) > _TOUCHING and (free or gap > 0):
            (free[0] if free else one).shift += gap
        if drawn > _TOUCHING:
            closed[one.body, other.body] = max(drawn, closed.get((one.body, other.body), 0))
        one.is_settled = other.is_settled = True
    return closed


def _lie_over_each_other(one: _Plane, other: _Plane, reach: float) -> bool:
    across = np.linalg.svd(one.normal[np.newaxis])[2][1:].T
    first, second = (shapely.polygons(plane.triangles @ across) for plane in (one, other))
    pairs = shapely.STRtree(first).query(second)
    return bool(shapely.area(shapely.intersection(second[pairs[0]], first[pairs[1]])).sum() > 10 * reach**2)


def _grow_curved_faces(
    bodies: Sequence[Body], shifts: list[Floats], widest: float, deflection: float
) -> dict[tuple[int, int], float]:
    """Two mating faces never have the same facets, so the earlier body's is sunk into the later body."""
    curved = [~body.is_plane[body.face] for body in bodies]
    if sum(own.any() for own in curved) < 2:
        return {}
    triangles = np.concatenate([body.triangles[own] for body, own in zip(bodies, curved, strict=True)])
    face = np.concatenate([body.face[own] for body, own in zip(bodies, curved, strict=True)])
    owner = np.repeat(np.arange(len(bodies)), [own.sum() for own in curved])
    normals, behind = normals_and_areas(triangles)[0], 2.5 * deflection
    start = np.repeat(np.arange(len(triangles)), len(_SAMPLES))
    origins = (_SAMPLES @ triangles).reshape(-1, 3) - behind * normals[start]
    met, distance = first_fronts(triangle_tree(triangles), origins, normals[start])
    gap = distance - behind
    mates = (gap < widest + 2 * deflection) & (owner[start] != owner[met])
    mates &= np.einsum("ij,ij->i", normals[start], normals[met]) < -_MATING
    start, met, gap = start[mates], met[mates], gap[mates]
    earlier, later = np.where(owner[start] < owner[met], (start, met), (met, start))
    keys, group = np.unique([owner[earlier], face[earlier], owner[later]], axis=1, return_inverse=True)
    closed: dict[tuple[int, int], float] = {}
    for number, (one, grown, other) in enumerate(keys.T.tolist()):
        gaps = gap[group.ravel() == number]
        depth = min(gaps.max().clip(0) + 2 * deflection, gaps.mean() + _thickness(bodies[other]) / 2)
        shifts[one][grown] = max(shifts[one][grown], depth)
        if gaps.mean() > deflection:
            closed[one, other] = max(float(gaps.mean()), closed.get((one, other), 0))
    return closed


def shifted(body: Body, shifts: Floats) -> Body:
    """With each face moved outwards by its shift."""
    normals, areas = normals_and_areas(body.triangles)
    pairs, which = np.unique([body.corners.ravel(), body.face.repeat(3)], axis=1, return_inverse=True)
    point, face = pairs
    at_corner = np.zeros((pairs.shape[1], 3))
    np.add.at(at_corner, which.ravel(), (normals * areas[:, np.newaxis]).repeat(3, axis=0))
    at_corner /= np.linalg.norm(at_corner, axis=1, keepdims=True).clip(1e-200)
    weight = np.where(body.is_plane[face], 1.0, _CURVED_WEIGHT)
    matrix, wanted = np.tile(_STAYING_WEIGHT * np.eye(3), (len(body.points), 1, 1)), np.zeros_like(body.points)
    np.add.at(matrix, point, np.einsum("i,ij,ik->ijk", weight, at_corner, at_corner))
    np.add.at(wanted, point, (weight * shifts[face])[:, np.newaxis] * at_corner)
    return replace(body, points=body.points + np.linalg.solve(matrix, wanted[..., np.newaxis])[..., 0])
