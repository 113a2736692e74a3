"""Axis-aligned boxes, and the solids made of them."""

from dataclasses import dataclass, field

from optolife.geometries.materials.properties import Material

Vector = tuple[float, float, float]

# A face's index is 2 * axis + side, so `index ^ 1` is the opposite face.
FACES = ("x-", "x+", "y-", "y+", "z-", "z+")


@dataclass(frozen=True)
class Box:
    """A box given by its lowest corner and its size, in metres."""

    at: Vector
    size: Vector

    @classmethod
    def between(cls, low: Vector | list[float], high: Vector | list[float]) -> "Box":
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
        slack = 1e-6 * min(other.size)
        return all(self.at[a] - slack <= other.at[a] and other.end[a] <= self.end[a] + slack for a in range(3))


@dataclass(frozen=True)
class Solid:
    """A box of one material. Where solids overlap the later wins.

    `power` (W) spreads evenly over what is left of the solid, and `limit` (K) is its highest allowed temperature.
    A solid that `fills_gaps`, such as a soft pad, takes only empty space and transparent material.
    A shape other than its `box` is the union of its `pieces`, and `surface` scales their faces along each axis to its
    true area, except for those on its `flats`, the planes along each axis where the shape is exact.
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
    """A resistance wherever a solid in `one` touches a solid in `other`: in m²·K/W or, if `total`, in K/W."""

    name: str
    one: tuple[str, ...]
    other: tuple[str, ...]
    resistance: float
    total: bool = False
    #: Whether it is an error if the solids do not touch.
    required: bool = True
