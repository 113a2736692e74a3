"""Faces of any number of corners, split into triangles that cover just what each face does."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from optolife.arrays import Floats, Ints
from optolife.errors import InputError


def triangulated(points: Floats, faces: Sequence[Sequence[int]]) -> Floats:
    """The triangles keep their face's winding and every one of its edges, so a closed surface stays closed."""
    by_count = defaultdict(list)
    for face in faces:
        by_count[len(face)].append(face)
    triangles = [np.empty((0, 3, 3))]
    for count, alike in by_count.items():
        rings = points[np.array(alike)]
        fan = np.array([(0, n, n + 1) for n in range(1, count - 1)])
        with np.errstate(all="ignore"):
            edges = np.roll(rings, -1, axis=1) - rings
            normals = np.cross(rings - rings[:, :1], edges).sum(axis=1)
            turns = np.einsum("fca,fa->fc", np.cross(edges, np.roll(edges, -1, axis=1)), normals)
            # A fan from one corner is right only where a face turns the same way at every corner.
            notched = (turns <= 1e-9 * turns.max(axis=1, keepdims=True)).any(axis=1) & normals.any(axis=1)
        notched &= (count > 3) & np.isfinite(turns).all(axis=1)
        triangles.append(rings[~notched][:, fan].reshape(-1, 3, 3))
        triangles += [ring[_ears(ring, normal)] for ring, normal in zip(rings[notched], normals[notched], strict=True)]
    return np.concatenate(triangles)


def _ears(ring: Floats, normal: Floats) -> Ints:
    """A face that is not flat is split as it is seen along its mean normal."""
    from mapbox_earcut import triangulate_float64

    normal = normal / np.linalg.norm(normal)
    across = np.cross(normal, np.eye(3)[np.abs(normal).argmin()])
    flat = (ring - ring[0]) @ np.array([across, np.cross(normal, across)]).T
    ears = triangulate_float64(flat, np.array([len(flat)], dtype=np.uint32)).astype(np.intp).reshape(-1, 3)
    areas, whole = _cross(*(flat[ears[:, n]] - flat[ears[:, 0]] for n in (1, 2))), _cross(flat, np.roll(flat, -1, 0))
    if abs(np.abs(areas).sum() - whole.sum()) > 1e-6 * whole.sum():
        raise InputError(
            f"the face with a corner at ({', '.join(f'{x:g}' for x in ring[0])}) crosses itself. "
            "Export the surface as triangles."
        )
    return _with_every_corner((ears if areas.sum() > 0 else ears[:, ::-1]).tolist(), len(ring))


def _cross(one: Floats, other: Floats) -> Floats:
    return one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0]


def _with_every_corner(ears: list[list[int]], count: int) -> Ints:
    """Earcut skips a corner that lies on a straight edge, though the neighbouring faces meet there."""
    used = sorted({corner for ear in ears for corner in ear})
    for start, end in pairwise([*used, used[0] + count]):
        if end - start > 1:
            edge, path = (start, end % count), [corner % count for corner in range(start, end + 1)]
            ear = next((ear for ear in ears if edge in pairwise([*ear, ear[0]])), None)
            if ear:
                ears.remove(ear)
            apex = sum(ear) - sum(edge) if ear else path.pop()
            ears += [[one, other, apex] for one, other in pairwise(path)]
    return np.array(ears)
