"""A plane cut through a field, as a picture and as outlines."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from optolife.arrays import Floats, Ints
from optolife.geometries.shapes.layout import OUTSIDE
from optolife.thermal.mesh.tensor_cells import CORNER_SIDES
from optolife.thermal.polyhedral_field import PolyhedralField
from optolife.thermal.solution import AnyField, Field


@dataclass(frozen=True)
class Plane:
    axis: int
    at: float
    #: To show only part of the cut: its middle, rightwards and upwards, and half its width.
    close_up: tuple[float, float, float] | None = None

    @property
    def across(self) -> tuple[int, int]:
        """The axes that run to the right and upwards in a picture of it."""
        first, second = (axis for axis in range(3) if axis != self.axis)
        return first, second


def sample(field: AnyField, plane: Plane, right: Floats, up: Floats, only_accurate: bool = False) -> Floats:
    """The temperature at each crossing of the two coordinates, with `up` first; NaN outside the solids.

    With `only_accurate`, also in the air of a polyhedral mesh, which is refined no more than the solids need.
    """
    if isinstance(field, PolyhedralField):
        temperature, solid = _on_lattice(field, plane, right, up)
        return np.where(np.array(field.transparent)[solid] & only_accurate, np.nan, temperature)
    filled = field.layout.owner != OUTSIDE
    number = np.where(filled, np.cumsum(filled).reshape(filled.shape) - 1, OUTSIDE)
    where = {plane.axis: np.array([[plane.at]]), plane.across[0]: right[np.newaxis], plane.across[1]: up[:, np.newaxis]}
    slabs, places = zip(*(_locate(field.layout.planes[axis], where[axis]) for axis in range(3)), strict=True)
    cell, picture = number[slabs], np.zeros((len(up), len(right)))
    inside = cell != OUTSIDE
    for place in places:
        inside &= (place >= 0) & (place <= 1)
    for corner, sides in enumerate(CORNER_SIDES):
        x, y, z = (place if side else 1 - place for place, side in zip(places, sides, strict=True))
        picture += x * y * z * field.point_temperature[field.corners[cell, corner]]
    return np.where(inside, picture, np.nan)


def owners(field: Field, plane: Plane) -> Ints:
    """The solid in each cell of the cut, with the rightward axis first."""
    slab, place = _locate(field.layout.planes[plane.axis], np.array(plane.at))
    cut = np.take(field.layout.owner, slab, axis=plane.axis)
    return cut if 0 <= place <= 1 else np.full_like(cut, OUTSIDE)


def outlines(field: AnyField, plane: Plane) -> Floats:
    """The line segments between different solids, as segments × 2 ends × (right, up)."""
    if isinstance(field, PolyhedralField):
        segments, solid = _cut_surface(field, plane)
        of_air = np.array(field.transparent)[solid]
        # Where air meets air there is nothing to see.
        middles = np.insert(segments[of_air].mean(axis=1), plane.axis, _level(field, plane), axis=1)
        nudges = 4 * field.shapes.tolerance * np.eye(3)[list(plane.across)]
        of_air[of_air] = np.min([field.shapes.solids_at(middles + each) for each in (*nudges, *-nudges)], axis=0) >= 0
        return segments[~of_air]
    right, up = (field.layout.planes[axis] for axis in plane.across)
    cut = np.pad(owners(field, plane), 1, constant_values=OUTSIDE)
    i, j = np.nonzero(cut[1:, 1:-1] != cut[:-1, 1:-1])
    k, m = np.nonzero(cut[1:-1, 1:] != cut[1:-1, :-1])
    ends = np.hstack([[right[i], up[j], right[i], up[j + 1]], [right[k], up[m], right[k + 1], up[m]]])
    return ends.T.reshape(-1, 2, 2)


def anchor(field: AnyField, plane: Plane, name: str) -> tuple[float, float] | None:
    """A point of the cut inside a solid and near its middle, or None if the cut misses it."""
    if isinstance(field, PolyhedralField):
        return _anchor_by_sampling(field, plane, field.solid_names.index(name))
    cells = np.nonzero(owners(field, plane) == field.solid_names.index(name))
    if not len(cells[0]):
        return None
    edges = [field.layout.planes[axis] for axis in plane.across]
    low, high = (np.array([along[at + side] for along, at in zip(edges, cells, strict=True)]) for side in (0, 1))
    middle = (low.min(axis=1, keepdims=True) + high.max(axis=1, keepdims=True)) / 2
    nearest = np.hypot(*(np.clip(middle, low, high) - middle)).argmin()
    inside = (low[:, nearest] <= middle[:, 0]) & (middle[:, 0] <= high[:, nearest])
    right, up = np.where(inside, middle[:, 0], (low + high)[:, nearest] / 2)
    return float(right), float(up)


def _locate(planes: Floats, x: Floats) -> tuple[Ints, Floats]:
    slab = np.clip(np.searchsorted(planes, x, side="right") - 1, 0, len(planes) - 2)
    return slab, (x - planes[slab]) / (planes[slab + 1] - planes[slab])


def _level(field: PolyhedralField, plane: Plane) -> float:
    """Just off the plane, which may lie in a face."""
    return plane.at + 3 * field.shapes.tolerance


def _on_lattice(field: PolyhedralField, plane: Plane, right: Floats, up: Floats) -> tuple[Floats, Ints]:
    points = np.insert(np.dstack(np.meshgrid(right, up)).reshape(-1, 2), plane.axis, _level(field, plane), axis=1)
    temperature, solid = field.at(points)
    return temperature.reshape(len(up), -1), solid.reshape(len(up), -1)


@lru_cache(maxsize=4)
def _cut_surface(field: PolyhedralField, plane: Plane) -> tuple[Floats, Ints]:
    """The segments in which the plane meets the solids' surfaces, and the solid of each."""
    triangles, solid = field.shapes.surface()
    height = triangles[:, :, plane.axis] - _level(field, plane)
    crossed = (height > 0) != np.roll(height > 0, -1, axis=1)
    triangle, corner = np.nonzero(crossed)
    start, end = (triangles[triangle, each % 3] for each in (corner, corner + 1))
    share = height[triangle, corner] / (start - end)[:, plane.axis]
    return (start + (end - start) * share[:, np.newaxis])[:, plane.across].reshape(-1, 2, 2), solid[triangle[::2]]


def _anchor_by_sampling(field: PolyhedralField, plane: Plane, solid: int) -> tuple[float, float] | None:
    segments, owner = _cut_surface(field, plane)
    if not len(ends := segments[owner == solid].reshape(-1, 2)):
        return None
    low, high = ends.min(axis=0), ends.max(axis=0)
    right, up = np.linspace(low, high, 43)[1:-1].T
    rows, columns = np.nonzero(_on_lattice(field, plane, right, up)[1] == solid)
    # A thin wall may fall between the samples.
    inside = np.column_stack([right[columns], up[rows]]) if len(rows) else ends
    x, y = inside[np.linalg.norm(inside - (low + high) / 2, axis=1).argmin()].tolist()
    return x, y
