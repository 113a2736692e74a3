"""The temperature on a polyhedral mesh."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Protocol

import numpy as np

from optolife.arrays import Floats, Ints
from optolife.thermal.fields.field import Field, Plane


class CellShapes(Protocol):
    """Where a polyhedral mesh's cells are."""

    @property
    def owner(self) -> Ints: ...

    @property
    def centroid(self) -> Floats: ...

    @property
    def volume(self) -> Floats: ...

    @property
    def tolerance(self) -> float:
        """The distance within which two surfaces are the same."""

    def __hash__(self) -> int: ...

    def cells_at(self, points: Floats) -> Ints:
        """−1 outside the solids."""

    def solids_at(self, points: Floats) -> Ints:
        """−1 outside the solids."""

    def surface(self) -> tuple[Floats, Ints]:
        """Triangles around each solid that look outwards, and the solid inside each."""

    def simple_pieces(self) -> list[tuple[Floats, Ints]]:
        """The cells as hexahedra and then tetrahedra: their corners in VTK's order, and the cell that each is from."""


@dataclass(frozen=True, eq=False, kw_only=True)
class PolyhedralField(Field):
    """It is linear in each cell, within the `bounds` that the cell's faces give it."""

    shapes: CellShapes
    gradient: Floats
    bounds: Floats

    @property
    def owner(self) -> Ints:
        return self.shapes.owner

    @property
    def extent(self) -> Floats:
        corners = self.shapes.surface()[0].reshape(-1, 3)
        return np.array([corners.min(axis=0), corners.max(axis=0)])

    def temperature_range(self, with_moving_air: bool = True) -> tuple[float, float]:
        return float(self.bounds[0].min()), float(self.bounds[1].max())

    def at(self, points: Floats) -> tuple[Floats, Ints]:
        """The temperature and the solid at each point; NaN and −1 outside the solids."""
        cells = self.shapes.cells_at(points)
        is_outside = cells < 0
        return np.where(is_outside, np.nan, self.in_cells(cells, points)), np.where(is_outside, -1, self.owner[cells])

    def in_cells(self, cells: Ints, points: Floats) -> Floats:
        """At a point of each of these cells."""
        rise = np.einsum("ij,ij->i", self.gradient[cells], points - self.shapes.centroid[cells])
        found = np.asarray(np.clip(self.cell_temperature[cells] + rise, *self.bounds[:, cells]))
        for solid, board in self.boards.items():
            inside = (self.shapes.owner[cells] == solid) & (cells >= 0)
            found[inside] = board.at(points[inside])
        return found

    def sample(self, plane: Plane, right: Floats, up: Floats, only_accurate: bool = False) -> Floats:
        temperature, solid = self._on_lattice(plane, right, up)
        return np.where(np.array(self.transparent)[solid], np.nan, temperature) if only_accurate else temperature

    def outlines(self, plane: Plane) -> Floats:
        segments, solid = _cut_surface(self.shapes, plane)
        is_hidden = np.array(self.transparent)[solid]
        # Air has an outline of its own only against the outside.
        middles = np.insert(segments[is_hidden].mean(axis=1), plane.axis, _level(self.shapes, plane), axis=1)
        nudges = 4 * self.shapes.tolerance * np.eye(3)[list(plane.across)]
        around = [self.shapes.solids_at(middles + nudge) for nudge in (*nudges, *-nudges)]
        is_hidden[is_hidden] = np.min(around, axis=0) >= 0
        return segments[~is_hidden]

    def anchor(self, plane: Plane, name: str) -> tuple[float, float] | None:
        solid = self.solid_names.index(name)
        segments, owner = _cut_surface(self.shapes, plane)
        ends = segments[owner == solid].reshape(-1, 2)
        if not len(ends):
            return None
        low, high = ends.min(axis=0), ends.max(axis=0)
        right, up = np.linspace(low, high, 43)[1:-1].T
        rows, columns = np.nonzero(self._on_lattice(plane, right, up)[1] == solid)
        # A thin wall may fall between the samples.
        inside = np.column_stack([right[columns], up[rows]]) if len(rows) else ends
        x, y = inside[np.linalg.norm(inside - (low + high) / 2, axis=1).argmin()].tolist()
        return x, y

    def means_in_boxes(self, per_cell: Floats, edges: list[Floats]) -> Floats:
        """Each cell's amount is shared among the boxes whose middles it holds, or else given to the one it is in."""
        middles = np.stack(np.meshgrid(*((each[1:] + each[:-1]) / 2 for each in edges), indexing="ij"), axis=-1)
        cells = self.shapes.cells_at(middles.reshape(-1, 3))
        amount = per_cell * self.shapes.volume
        held = np.bincount(cells[cells >= 0], minlength=len(amount))
        totals = np.append(amount / np.maximum(held, 1), 0)[cells].reshape(middles.shape[:3])
        totals += np.histogramdd(self.shapes.centroid[held == 0], edges, weights=amount[held == 0])[0]
        return np.asarray(totals / np.prod([each[1] - each[0] for each in edges]))

    def _on_lattice(self, plane: Plane, right: Floats, up: Floats) -> tuple[Floats, Ints]:
        in_plane = np.dstack(np.meshgrid(right, up)).reshape(-1, 2)
        temperature, solid = self.at(np.insert(in_plane, plane.axis, _level(self.shapes, plane), axis=1))
        return temperature.reshape(len(up), -1), solid.reshape(len(up), -1)


def _level(shapes: CellShapes, plane: Plane) -> float:
    """Just off the plane, which may lie in a face."""
    return plane.at + 3 * shapes.tolerance


@lru_cache(maxsize=4)
def _cut_surface(shapes: CellShapes, plane: Plane) -> tuple[Floats, Ints]:
    """The segments in which the plane meets the solids' surfaces, and the solid of each."""
    triangles, solid = shapes.surface()
    height = triangles[:, :, plane.axis] - _level(shapes, plane)
    triangle, corner = np.nonzero((height > 0) != np.roll(height > 0, -1, axis=1))
    start, end = triangles[triangle, corner], triangles[triangle, (corner + 1) % 3]
    share = height[triangle, corner] / (start - end)[:, plane.axis]
    crossings = start + (end - start) * share[:, np.newaxis]
    return crossings[:, plane.across].reshape(-1, 2, 2), solid[triangle[::2]]
