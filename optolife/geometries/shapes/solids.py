"""Axis-aligned boxes, and the solids made of them."""

from dataclasses import dataclass, field

from optolife.geometries.materials.properties import Material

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
        pieces: For a shape other than its box, the boxes whose union it is.
        surface: Scales the pieces' faces along each axis to the shape's true area.
        flats: The planes along each axis where the shape is exact, so that faces on them are not scaled.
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

    @property
    def boxes(self) -> tuple[Box, ...]:
        return self.pieces or (self.box,)


@dataclass(frozen=True)
class Contact:
    """A thermal resistance wherever a solid of one group touches a solid of another.

    Attributes:
        name: What messages and results call it.
        one: The names of the solids on one side.
        other: Those on the other side.
        resistance: In m²·K/W or, if `total`, in K/W.
        total: Whether the resistance is that of the whole joint.
        required: Whether it is an error if the solids do not touch.
    """

    name: str
    one: tuple[str, ...]
    other: tuple[str, ...]
    resistance: float
    total: bool = False
    required: bool = True
