"""The shapes that a Gerber file flashes and draws with, in the file's units."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from shapely import Polygon

from optolife.arrays import Floats
from optolife.inputs.boards.gerber.macros import macro_shape, regular_polygon, value_of
from optolife.inputs.boards.shapes import disc, placed, polygons_in, rounded_box


@dataclass(frozen=True)
class Transform:
    mirror: str = "N"
    degrees: float = 0.0
    scale: float = 1.0

    def of(self, shapes: Sequence[Polygon]) -> list[Polygon]:
        return list(shapely.transform(shapes, self.of_points))

    def of_points(self, points: Floats) -> Floats:
        factors = [self.scale * (-1 if axis in self.mirror else 1) for axis in "XY"]
        return placed(points * factors, self.degrees)


@dataclass(frozen=True, eq=False)
class Aperture:
    shapes: list[Polygon]
    #: Only a circle has one.
    diameter: float | None = None
    #: The AperFunction attribute, in lower case.
    function: str = ""

    @cached_property
    def slot(self) -> tuple[Floats, float] | None:
        """The two ends of the path and the diameter of the tool that would cut it, if it is one shape."""
        if self.diameter:
            return np.zeros((2, 2)), self.diameter
        if len(self.shapes) != 1:
            return None
        corners = shapely.get_coordinates(shapely.oriented_envelope(self.shapes[0]))[:4]
        across, along = sorted(np.diff(corners[:3], axis=0), key=lambda side: side @ side)
        width, length = float(np.linalg.norm(across)), float(np.linalg.norm(along))
        return corners.mean(axis=0) + np.outer([-0.5, 0.5], along * (1 - width / length)), width

    def under(self, transform: Transform) -> "Aperture":
        diameter = self.diameter and self.diameter * transform.scale
        return replace(self, shapes=transform.of(self.shapes), diameter=diameter)


def aperture_of(definition: str, macros: Mapping[str, Sequence[str]], function: str) -> Aperture:
    """`definition` is what follows the number, such as `R,1.2X0.6`."""
    name, _, listed = definition.partition(",")
    values = [value_of(part, {}) for part in "".join(listed.split()).strip(",").upper().split("X") if part]
    if name in macros:
        return Aperture(polygons_in(macro_shape(macros[name], values)), None, function)
    match name, [*values, 0.0, 0.0, 0.0]:
        case "C", [size, *hole]:
            shape = disc(size)
        case "R" | "O", [width, height, *hole]:
            shape = rounded_box(width, height, min(width, height) if name == "O" else 0.0)
        case "P", [size, corners, turn, *hole]:
            shape = regular_polygon(size, corners, turn)
        case _:
            raise ValueError(name)
    if not values or values[0] < 0:
        raise ValueError(definition)
    if shape.area and hole[0] > 0:
        shape = shape.difference(rounded_box(hole[0], hole[1]) if hole[1:] and hole[1] > 0 else disc(hole[0]))
    return Aperture(polygons_in(shape) if shape.area else [], values[0] if name == "C" else None, function)
