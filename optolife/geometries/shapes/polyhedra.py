"""Shapes other than upright boxes, as closed surfaces of triangles."""

import hashlib
import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from optolife.arrays import Floats, Ints
from optolife.errors import InputError

#: Each side of the unit cube, as the bits of its corners in order around its outward normal.
CUBE_SIDES = np.array([[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]])
_CUBE = (CUBE_SIDES[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3, 1) >> np.arange(3)) & 1
#: A polygon of this many sides and the circle's area has its perimeter within 0.02 %.
#: With four times an odd number, a side faces along each axis, and a corner lies between the four quarters.
CYLINDER_SIDES = 100


@dataclass(frozen=True, eq=False, repr=False)
class Polyhedron:
    """`triangles` is count × 3 corners × 3 axes, wound about their outward normals.

    The rows of `axes` are the directions in which the material's x, y and z lie. `is_rounded` says that the corners
    come from a file, whose few digits leave faces that should touch a little apart. `faceting` is the share by which
    the triangles miss the volume of the curved body that they stand for.
    """

    triangles: Floats
    axes: Floats = field(default_factory=lambda: np.eye(3))
    is_rounded: bool = False
    faceting: float = 0.0

    @cached_property
    def _digest(self) -> str:
        return hashlib.sha256(self.triangles.tobytes() + self.axes.tobytes()).hexdigest()

    def __eq__(self, other: Any) -> bool:
        return isinstance(other, Polyhedron) and self._digest == other._digest

    def __hash__(self) -> int:
        return hash(self._digest)

    def __repr__(self) -> str:
        return f"<Polyhedron of {len(self.triangles)} triangles, {self._digest[:16]}>"

    @property
    def bounds(self) -> tuple[list[float], list[float]]:
        return self.triangles.min(axis=(0, 1)).tolist(), self.triangles.max(axis=(0, 1)).tolist()

    @property
    def volume(self) -> float:
        return signed_volume(self.triangles)

    @property
    def is_upright(self) -> bool:
        """Whether every face is square to an axis."""
        vectors = np.abs(vector_areas(self.triangles))
        return bool(vectors.sum() < (1 + 1e-5) * vectors.max(axis=1).sum())

    def moved(self, by: Floats) -> "Polyhedron":
        return replace(self, triangles=self.triangles + by)

    def turned(self, rotation: Floats, about: Floats) -> "Polyhedron":
        return replace(self, triangles=(self.triangles - about) @ rotation.T + about, axes=self.axes @ rotation.T)


def vector_areas(triangles: Floats) -> Floats:
    return np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) / 2


def main_axes(normals: Floats, areas: Floats, usual: Floats) -> Floats:
    """Right-handed directions, the first two normal to the most area. `usual` stands in if it serves as well."""
    normals, areas, found = np.vstack([normals, usual]), np.append(areas, np.zeros(3)), []
    for _ in range(2):
        alike = np.unique(
            (normals * np.sign(normals @ (1, 2.7, 9.9))[:, np.newaxis]).round(3) + 0, axis=0, return_inverse=True
        )[1].ravel()
        found.append(normals[(np.bincount(alike, areas)[alike] + 1e-3 * areas).argmax()])
        square = np.abs(normals @ found[0]) < 1e-3
        spare = usual[np.abs(usual @ found[0]).argmin()]
        normals, areas = np.vstack([normals[square], spare]), np.append(areas[square], 0)
        normals -= np.outer(normals @ found[0], found[0])
        normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    axes = np.array([*found, np.cross(*found)])
    return usual if np.abs(axes @ usual.T).max(axis=1).min() > 1 - 1e-11 else axes


def normals_and_areas(triangles: Floats) -> tuple[Floats, Floats]:
    vectors = vector_areas(triangles)
    areas = np.linalg.norm(vectors, axis=1)
    return vectors / np.maximum(areas, 1e-200)[:, np.newaxis], areas


def points_over(triangles: Floats, spacing: float) -> tuple[Floats, Ints]:
    """Points that are spread evenly over triangles, about `spacing` apart, and the triangle that each is on."""
    longest = np.linalg.norm(triangles - np.roll(triangles, 1, axis=1), axis=2).max(axis=1)
    counts = np.ceil(np.maximum(normals_and_areas(triangles)[1] / spacing**2, longest / spacing)).astype(int).clip(1)
    triangle = np.repeat(np.arange(len(counts)), counts)
    number = np.arange(len(triangle)) - (np.cumsum(counts) - counts)[triangle]
    # Roberts's (2018) sequence fills a square evenly, and its far half is folded over.
    shares = (1 / 3 + np.outer(number, (0.7548776662, 0.5698402910))) % 1
    shares = np.where(shares.sum(axis=1, keepdims=True) > 1, 1 - shares, shares)
    edges = (triangles[:, 1:] - triangles[:, :1])[triangle]
    return triangles[triangle, 0] + np.einsum("ij,ijk->ik", shares, edges), triangle


def signed_volume(triangles: Floats) -> float:
    return float(np.sum((triangles[:, 0] - triangles[0, 0]) * vector_areas(triangles))) / 3


def box_triangles(at: Any, size: Any) -> Floats:
    return np.asarray(np.add(at, _CUBE * np.asarray(size, dtype=float)))


def cylinder_triangles(centre: Floats, direction: Floats, radius: float, length: float) -> Floats:
    """A prism with the cylinder's volume. Coaxial ones have parallel sides, so that a bore fits its can exactly."""
    along = direction * np.sign(direction @ (1, math.e, math.pi**2))
    one = np.cross(along, np.eye(3)[np.argmin(np.abs(along).round(6))])
    one /= np.linalg.norm(one)
    step = 2 * math.pi / CYLINDER_SIDES
    angles = (np.arange(CYLINDER_SIDES)[:, np.newaxis] + 0.5) * step
    rim = radius * math.sqrt(step / math.sin(step)) * (np.cos(angles) * one + np.sin(angles) * np.cross(along, one))
    base, top = (np.broadcast_to(centre + side * length / 2 * along, rim.shape) for side in (-1, 1))
    here, ahead = rim, np.roll(rim, -1, axis=0)
    corners = [
        (base + here, base + ahead, top + ahead),
        (base + here, top + ahead, top + here),
        (base, base + ahead, base + here),
        (top, top + here, top + ahead),
    ]
    return np.concatenate([np.stack(each, axis=1) for each in corners])


def rotation_matrix(axis: Any, degrees: float) -> Floats:
    """Right-handed, by Rodrigues's formula."""
    length = np.linalg.norm(axis)
    if not length:
        raise InputError("the axis of the rotation has no length. Give a direction, such as [0, 0, 1].")
    cross = np.cross(np.eye(3), np.divide(axis, length))
    angle = math.radians(degrees)
    return np.asarray(np.eye(3) + math.sin(angle) * cross + (1 - math.cos(angle)) * cross @ cross)


def corner_numbers(triangles: Floats) -> np.ndarray:
    """The same number for corners that coincide."""
    low, extent = triangles.min(axis=(0, 1)), np.ptp(triangles, axis=(0, 1)).max()
    return np.unique(((triangles.reshape(-1, 3) - low) / extent).round(7), axis=0, return_inverse=True)[1].reshape(
        -1, 3
    )


def adjacent_triangles(triangles: Floats) -> np.ndarray:
    """Two rows, of the edges that are one and the same. Edge 3t + c joins corner c of triangle t to the one before."""
    corners = corner_numbers(triangles)
    ends = np.sort([corners.ravel(), np.roll(corners, 1, axis=1).ravel()], axis=0)
    keys = ends[0] * np.int64(corners.size) + ends[1]
    order = np.argsort(keys, kind="stable")
    shared = np.flatnonzero(keys[order][1:] == keys[order][:-1])
    return np.array([order[shared], order[shared + 1]])


def closed_surface(triangles: Floats) -> Polyhedron:
    """The body inside a file's triangles, which must enclose it and agree about which side is out."""
    if not np.isfinite(triangles).all() or np.ptp(triangles, axis=(0, 1)).min() <= 0:
        raise InputError("it is flat, or has coordinates that are not numbers. Export the solid body again.")
    corners = corner_numbers(triangles)
    tails, heads = corners.ravel(), np.roll(corners, 1, axis=1).ravel()
    tails, heads = tails[tails != heads], heads[tails != heads]
    keys = np.minimum(tails, heads) * np.int64(corners.size) + np.maximum(tails, heads)
    edge = np.unique(keys, return_inverse=True)[1]
    loose = int((np.bincount(edge) % 2).sum())
    if loose:
        raise InputError(
            f"the surface is open: {loose:,} edges belong to one facet only. Close it in CAD, and export again."
        )
    if np.bincount(edge, np.sign(heads - tails)).any():
        raise InputError("some facets face inwards and others outwards. Repair their normals, and export again.")
    outwards = triangles if signed_volume(triangles) > 0 else triangles[:, ::-1]
    return Polyhedron(np.ascontiguousarray(outwards, dtype=float), is_rounded=True)
