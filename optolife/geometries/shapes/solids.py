"""Axis-aligned boxes, and the solids made of them."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from optolife.arrays import Floats
from optolife.geometries.boards.printed import PrintedBoard
from optolife.geometries.materials.properties import Material
from optolife.geometries.shapes.polyhedra import Polyhedron, box_triangles, rotation_matrix

Vector = tuple[float, float, float]

# A face's index is 2 * axis + side, so `index ^ 1` is the opposite face.
FACES = ("x-", "x+", "y-", "y+", "z-", "z+")


@dataclass(frozen=True)
class Box:
    """A box whose edges lie along the axes.

    Attributes:
        at: Its lowest corner, in m.
        size: Its extent along x, y and z, in m.
    """

    at: Vector
    size: Vector

    @classmethod
    def between(cls, low: Vector | list[float], high: Vector | list[float]) -> "Box":
        """The box from its lowest corner to its highest."""
        return cls((low[0], low[1], low[2]), (high[0] - low[0], high[1] - low[1], high[2] - low[2]))

    @property
    def end(self) -> Vector:
        """The highest corner."""
        return (self.at[0] + self.size[0], self.at[1] + self.size[1], self.at[2] + self.size[2])

    def spanning(self, axis: int, one: float, other: float) -> "Box":
        """The same footprint, between two planes along `axis`."""
        low, high = list(self.at), list(self.end)
        low[axis], high[axis] = sorted((one, other))
        return Box.between(low, high)

    def overlaps(self, other: "Box") -> bool:
        """Whether the two share volume; touching is not overlapping."""
        return all(
            min(self.end[a], other.end[a]) - max(self.at[a], other.at[a]) > 1e-6 * min(self.size[a], other.size[a])
            for a in range(3)
        )

    def holds(self, other: "Box") -> bool:
        """Whether the other box lies wholly inside this one."""
        slack = 1e-6 * min(other.size)
        return all(self.at[a] - slack <= other.at[a] and other.end[a] <= self.end[a] + slack for a in range(3))


@dataclass(frozen=True)
class Solid:
    """A piece of one material. Where solids overlap, the later one wins.

    Attributes:
        name: What boundaries, contacts and results call it.
        box: Its shape, or the box around its shape.
        material: What it is made of.
        power: In W, spread evenly over what later solids leave of it.
        limit: Its highest allowed temperature, in K.
        fills_gaps: Whether it takes only empty space and transparent material, as a soft pad does.
        pieces: Boxes whose union it is or, beside a `shape`, the steps that stand for that where airflow is resolved.
        surface: Scales the pieces' faces along each axis to the shape's true area.
        flats: The planes along each axis where the pieces are exact, so that faces on them are not scaled.
        shape: Its true surface, if it is not made of upright boxes. `as_cylinder` and `rotated` set it.
        cut: Whether it has no material of its own, and takes its shape out of the earlier solids.
        board: For a circuit board from design files, the copper that conducts in place of its `material`.
        contact: The joint between it and every opaque solid that it touches, such as on a pad's faces. A problem's
            own contacts win over it.
    """

    name: str
    box: Box
    material: Material
    power: float = 0.0
    limit: float | None = None
    fills_gaps: bool = False
    pieces: tuple[Box, ...] = field(default=(), repr=False)
    surface: Vector = (1.0, 1.0, 1.0)
    flats: tuple[tuple[float, ...], ...] = field(default=(), repr=False)
    shape: Polyhedron | None = None
    cut: bool = False
    board: PrintedBoard | None = None
    contact: "Contact | None" = None

    @property
    def triangles(self) -> Floats:
        """Its surface, before any later solid takes part of it."""
        if self.shape:
            return self.shape.triangles
        return np.concatenate([box_triangles(box.at, box.size) for box in self.boxes])

    @property
    def volume(self) -> float:
        """Before any later solid takes part of it."""
        return self.shape.volume if self.shape else math.prod(self.box.size)

    @property
    def conductivity_tensor(self) -> Floats:
        """Along the model's axes, for a material that may have been turned."""
        axes = self.shape.axes if self.shape else np.eye(3)
        return axes.T @ np.diag(self.material.conductivity) @ axes

    @property
    def boxes(self) -> tuple[Box, ...]:
        return self.pieces or (self.box,)


def with_shape(solid: Solid, shape: Polyhedron) -> Solid:
    return replace(solid, box=Box.between(*shape.bounds), shape=shape, pieces=(), surface=(1.0, 1.0, 1.0), flats=())


def rotated(solid: Solid, axis: Vector, degrees: float, about: Vector | None = None) -> Solid:
    """A solid turned about an axis. Its material's axes turn with it.

    Args:
        solid: Of any shape.
        axis: The direction of the axis, such as `(0, 0, 1)`.
        degrees: The angle, by the right-hand rule.
        about: A point of the axis, in m; by default the middle of the solid's box.

    Returns:
        The same solid in its new place.
    """
    centre = np.add(solid.box.at, solid.box.end) / 2 if about is None else np.array(about, dtype=float)
    return with_shape(
        solid, (solid.shape or Polyhedron(solid.triangles)).turned(rotation_matrix(axis, degrees), centre)
    )


@dataclass(frozen=True)
class Contact:
    """A thermal resistance wherever a solid of one group touches a solid of another.

    Attributes:
        name: What messages and results call it.
        one: The names of the solids on one side.
        other: Those on the other side.
        resistance: In m²·K/W or, if `total`, in K/W. With 0 the joint is perfect.
        total: Whether the resistance is that of the whole joint.
        required: Whether it is an error if the solids do not touch.
        thickness: That of the layer which it stands for, in m, if that is known. It sets how much heat goes round the
            joint's rim.
        assumed: Whether the resistance is a default, and not the designer's own.
    """

    name: str
    one: tuple[str, ...]
    other: tuple[str, ...]
    resistance: float
    total: bool = False
    required: bool = True
    thickness: float | None = None
    assumed: bool = False
