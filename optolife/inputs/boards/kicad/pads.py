"""The copper of a pad, about its hole and before it is turned."""

import math

import numpy as np
import shapely
from shapely import Polygon

from optolife.inputs.boards.kicad.expressions import Node, damaged, number_in
from optolife.inputs.boards.kicad.graphics import GRAPHICS, copper_of
from optolife.inputs.boards.kicad.layers import Layers, layer_names
from optolife.inputs.boards.shapes import (
    TOO_NARROW_FOR_A_PIN,
    WIDEST_VIA,
    disc,
    filled,
    placed_shapes,
    polygons_in,
    rounded_box,
)

#: In millimetres.
_WIDEST_THERMAL_VIA = 1.0
_CORNERS = {"top_left": (-1, 1), "top_right": (1, 1), "bottom_left": (-1, -1), "bottom_right": (1, -1)}
_OF_THE_SHAPE = ("size", "drill", "offset", "rect_delta", "roundrect_rratio", "chamfer_ratio", "chamfer", "options")


def own_layers(item: Node, layers: Layers) -> dict[int, Node]:
    """The entries of a padstack, for the layers on which a pad or a via differs from the front."""
    stack = item.child("padstack")
    names = {"Inner": "*In.Cu"} | ({"In1.Cu": "*In.Cu"} if stack.word("mode") == "front_inner_back" else {})
    return {
        index: entry
        for entry in stack.each("layer")
        for index in layers.named(names.get(name, name) for name in entry.words[:1])
    }


def drill_of(pad: Node) -> tuple[float, float]:
    sizes = [number_in(word) for word in pad.child("drill").words if word != "oval"] or [0.0]
    return sizes[0], sizes[-1]


def is_thermal_via(pad: Node, pads: list[Node]) -> bool:
    """Whether a pad's hole takes no pin. `pads` are all of its footprint's."""
    width, height = drill_of(pad)
    if width != height or not 0 < width <= _WIDEST_THERMAL_VIA:
        return False
    if width <= TOO_NARROW_FOR_A_PIN or pad.word("property") == "pad_prop_heatsink":
        return True
    alike = [other for other in pads if other is not pad and other.words[:1] == pad.words[:1]]
    if width <= WIDEST_VIA and (alike or pad.words[:1] == [""]):
        return True
    return any(_lies_in(pad, other) for other in alike)


def _lies_in(pad: Node, land: Node) -> bool:
    is_surface_copper = "smd" in land.words and any(name.endswith(".Cu") for name in layer_names(land))
    return is_surface_copper and math.dist(pad.point("at"), land.point("at")) < math.hypot(*land.numbers("size", 2)) / 2


class PadShapes:
    """A board has few kinds of pad, so each is built once."""

    def __init__(self) -> None:
        self._known: dict[str, list[Polygon]] = {}

    def of(self, pad: Node, entry: Node) -> list[Polygon]:
        """`entry` is the pad itself, or one layer of its padstack."""
        _, kind, shape = pad.words[:3]
        shape = entry.word("shape", shape)
        key = repr([kind, shape, pad.child("drill"), *entry.each(*_OF_THE_SHAPE, "primitives")])
        if key not in self._known:
            holder = entry if entry.child("offset") else entry.child("drill")
            shapes = placed_shapes(
                _outline(shape, entry), 0, holder.point("offset") if holder.child("offset") else (0, 0)
            )
            self._known[key] = _around_hole(shapes, *drill_of(pad)) if kind == "np_thru_hole" else shapes
        return self._known[key]


def _around_hole(shapes: list[Polygon], width: float, height: float) -> list[Polygon]:
    hole = rounded_box(width, height, min(width, height)).buffer(0.005)
    return [part for shape in shapes for part in polygons_in(shape.difference(hole))]


def _outline(shape: str, entry: Node) -> list[Polygon]:
    width, height = entry.numbers("size", 2)
    if shape == "custom":
        anchor = _outline(entry.child("options").word("anchor", "circle").replace("custom", "circle"), entry)
        drawn = [part for item in entry.child("primitives").each(*GRAPHICS) for part in copper_of(item)]
        return polygons_in(shapely.union_all(anchor + drawn))
    if min(width, height) <= 0:
        return []
    if shape == "circle":
        return [disc(width)]
    if shape == "oval":
        return [rounded_box(width, height, min(width, height))]
    if shape == "trapezoid":
        dx, dy = entry.numbers("rect_delta", 2) if entry.child("rect_delta") else (0.0, 0.0)
        corners = [(-width - dy, -height - dx), (width + dy, dx - height), (width - dy, height - dx)]
        return filled(np.array([*corners, (dy - width, height + dx)]) / 2)
    if shape not in ("rect", "roundrect"):
        raise damaged(f"a pad has the unknown shape '{shape[:20]}'")
    ratio = entry.number("roundrect_rratio", 0.25) if shape == "roundrect" else 0.0
    box = rounded_box(width, height, ratio * min(width, height))
    cut = min(entry.number("chamfer_ratio", 0.0), 0.5) * min(width, height)
    for name in entry.child("chamfer").words:
        if cut > 0 and name in _CORNERS:
            x, y = width / 2, height / 2
            quarter = Polygon(np.array([(0, 0), (x, 0), (x, y), (0, y)]) * _CORNERS[name])
            corner = Polygon(np.array([(x - cut, y), (x, y), (x, y - cut)]) * _CORNERS[name])
            box = box.union(quarter).difference(corner)
    return polygons_in(box)
