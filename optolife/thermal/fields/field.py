"""What every field offers, whatever mesh it was solved on."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from optolife.arrays import Floats, Ints
from optolife.geometries.shapes.layout import Layout
from optolife.geometries.shapes.solids import Solid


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


@dataclass(frozen=True, eq=False)
class AirField:
    """Resolved air in the filled blocks of a layout: its velocity in m/s, and its Pa above those at the outlets."""

    layout: Layout
    velocity: Floats
    pressure: Floats


class BoardField(Protocol):
    def at(self, points: Floats) -> Floats:
        """The temperature at points of the model that lie in the board or on it."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Field(ABC):
    """The temperature on the final grid. Places are in m."""

    solids: Sequence[Solid]
    cell_temperature: Floats
    air: AirField | None = None
    #: By solid, the far finer field of each circuit board.
    boards: Mapping[int, BoardField] = field(default_factory=dict)

    @property
    def solid_names(self) -> tuple[str, ...]:
        return tuple(solid.name for solid in self.solids)

    @property
    def transparent(self) -> tuple[bool, ...]:
        return tuple(solid.material.transparent for solid in self.solids)

    @property
    @abstractmethod
    def owner(self) -> Ints:
        """Each cell's solid."""

    @property
    @abstractmethod
    def extent(self) -> Floats:
        """The lowest and the highest corner of the solids."""

    @abstractmethod
    def temperature_range(self, with_moving_air: bool = True) -> tuple[float, float]: ...

    @abstractmethod
    def sample(self, plane: Plane, right: Floats, up: Floats, only_accurate: bool = False) -> Floats:
        """The temperature at each crossing of the two coordinates, with `up` first; NaN outside the solids.

        With `only_accurate`, also in air that is meshed no more finely than the solids need.
        """

    @abstractmethod
    def outlines(self, plane: Plane) -> Floats:
        """The line segments between different solids, as segments × 2 ends × (right, up)."""

    @abstractmethod
    def anchor(self, plane: Plane, name: str) -> tuple[float, float] | None:
        """A point of the cut inside a solid and near its middle, or None if the cut misses it."""

    @abstractmethod
    def means_in_boxes(self, per_cell: Floats, edges: list[Floats]) -> Floats:
        """The mean of a value over each box between evenly spaced planes, which are given for each axis."""
