"""A plane cut through a field, as a picture and as outlines."""

from dataclasses import dataclass

import numpy as np

from optolife.arrays import Floats, Ints
from optolife.geometries.shapes.layout import OUTSIDE
from optolife.thermal.mesh.cells import CORNER_SIDES
from optolife.thermal.solution import Field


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


def sample(field: Field, plane: Plane, right: Floats, up: Floats) -> Floats:
    """The temperature at each crossing of the two coordinates, with `up` first; NaN outside the solids."""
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


def outlines(field: Field, plane: Plane) -> Floats:
    """The line segments between different solids, as segments × 2 ends × (right, up)."""
    right, up = (field.layout.planes[axis] for axis in plane.across)
    cut = np.pad(owners(field, plane), 1, constant_values=OUTSIDE)
    i, j = np.nonzero(cut[1:, 1:-1] != cut[:-1, 1:-1])
    k, m = np.nonzero(cut[1:-1, 1:] != cut[1:-1, :-1])
    ends = np.hstack([[right[i], up[j], right[i], up[j + 1]], [right[k], up[m], right[k + 1], up[m]]])
    return ends.T.reshape(-1, 2, 2)


def anchor(field: Field, plane: Plane, name: str) -> tuple[float, float] | None:
    """A point of the cut inside a solid and near its middle, or None if the cut misses it."""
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
