"""The temperature on a tensor grid."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from optolife.arrays import Floats, Ints
from optolife.geometries.shapes.layout import OUTSIDE, Layout
from optolife.thermal.fields.field import Field, Plane


@dataclass(frozen=True, eq=False, kw_only=True)
class TensorField(Field):
    """It is trilinear in each cell. Cells are listed in the C order of the filled blocks of `layout`."""

    layout: Layout
    points: Floats
    point_temperature: Floats
    #: Each cell's eight indices into `points`, with x varying fastest.
    corners: Ints

    @property
    def owner(self) -> Ints:
        return self.layout.owner[self.layout.owner != OUTSIDE]

    @property
    def extent(self) -> Floats:
        return np.array([(planes[0], planes[-1]) for planes in self.layout.planes]).T

    def temperature_range(self, with_moving_air: bool = True) -> tuple[float, float]:
        temperature = self.point_temperature
        if self.air and not with_moving_air:
            is_still = ~self.air.velocity.any(axis=1)
            if is_still.any():
                temperature = temperature[self.corners[is_still]]
        return float(temperature.min()), float(temperature.max())

    def sample(self, plane: Plane, right: Floats, up: Floats, only_accurate: bool = False) -> Floats:
        filled = self.layout.owner != OUTSIDE
        number = np.where(filled, np.cumsum(filled).reshape(filled.shape) - 1, OUTSIDE)
        rightwards, upwards = plane.across
        where = {plane.axis: np.array([[plane.at]]), rightwards: right[np.newaxis], upwards: up[:, np.newaxis]}
        slabs, places = zip(*(_locate(self.layout.planes[axis], where[axis]) for axis in range(3)), strict=True)
        cell = number[slabs]
        inside = cell != OUTSIDE
        for place in places:
            inside &= (place >= 0) & (place <= 1)
        picture = np.zeros((len(up), len(right)))
        for corner, (z, y, x) in enumerate(product(*((1 - place, place) for place in reversed(places)))):
            picture += x * y * z * self.point_temperature[self.corners[cell, corner]]
        return np.where(inside, picture, np.nan)

    def outlines(self, plane: Plane) -> Floats:
        right, up = (self.layout.planes[axis] for axis in plane.across)
        cut = np.pad(self._owners_on(plane), 1, constant_values=OUTSIDE)
        i, j = np.nonzero(cut[1:, 1:-1] != cut[:-1, 1:-1])
        upright = [right[i], up[j], right[i], up[j + 1]]
        i, j = np.nonzero(cut[1:-1, 1:] != cut[1:-1, :-1])
        level = [right[i], up[j], right[i + 1], up[j]]
        return np.hstack([upright, level]).T.reshape(-1, 2, 2)

    def anchor(self, plane: Plane, name: str) -> tuple[float, float] | None:
        columns, rows = np.nonzero(self._owners_on(plane) == self.solid_names.index(name))
        if not len(rows):
            return None
        right, up = (self.layout.planes[axis] for axis in plane.across)
        low, high = np.array([right[columns], up[rows]]), np.array([right[columns + 1], up[rows + 1]])
        middle = (low.min(axis=1, keepdims=True) + high.max(axis=1, keepdims=True)) / 2
        nearest = np.hypot(*(np.clip(middle, low, high) - middle)).argmin()
        inside = (low[:, nearest] <= middle[:, 0]) & (middle[:, 0] <= high[:, nearest])
        x, y = np.where(inside, middle[:, 0], (low + high)[:, nearest] / 2)
        return float(x), float(y)

    def means_in_boxes(self, per_cell: Floats, edges: list[Floats]) -> Floats:
        means = np.zeros(self.layout.owner.shape)
        means[self.layout.owner != OUTSIDE] = per_cell
        for axis, (planes, even) in enumerate(zip(self.layout.planes, edges, strict=True)):
            overlaps = np.diff(np.clip(planes, even[:-1, np.newaxis], even[1:, np.newaxis]), axis=1)
            means = np.moveaxis(np.tensordot(overlaps / (even[1] - even[0]), means, (1, axis)), 0, axis)
        return means

    def _owners_on(self, plane: Plane) -> Ints:
        """The solid in each cell of the cut, with the rightward axis first."""
        slab, place = _locate(self.layout.planes[plane.axis], np.array(plane.at))
        cut = np.take(self.layout.owner, slab, axis=plane.axis)
        return cut if 0 <= place <= 1 else np.full_like(cut, OUTSIDE)


def _locate(planes: Floats, x: Floats) -> tuple[Ints, Floats]:
    """The nearest slab, and the share of the way across it."""
    slab = np.clip(np.searchsorted(planes, x, side="right") - 1, 0, len(planes) - 2)
    return slab, (x - planes[slab]) / (planes[slab + 1] - planes[slab])
