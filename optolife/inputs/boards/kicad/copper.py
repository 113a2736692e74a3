"""The copper and the plated holes of a board, gathered item by item."""

from dataclasses import replace

import numpy as np
import shapely
from shapely import Polygon

from optolife.arrays import Floats
from optolife.geometries.boards.layouts import PlatedHole
from optolife.inputs.boards.kicad.expressions import Node, damaged
from optolife.inputs.boards.kicad.graphics import copper_of, points_in
from optolife.inputs.boards.kicad.layers import Layers, version_of
from optolife.inputs.boards.kicad.pads import PadShapes, drill_of, own_layers
from optolife.inputs.boards.limits import MAX_HOLES, check_count
from optolife.inputs.boards.shapes import MM, Point, filled, placed, placed_shapes, polygons_in, slot_holes, tracks

_FILLS_UNSTROKED_SINCE = 20250210
_TOUCHING = 0.02


class Copper:
    def __init__(self, board: Node, layers: Layers) -> None:
        self.layers = layers
        self.holes: list[PlatedHole] = []
        self._setup = board.child("setup")
        self._strokes_fills = "yes" if version_of(board) < _FILLS_UNSTROKED_SINCE else "no"
        self._pad_shapes = PadShapes()
        self._shapes: list[list[Polygon]] = [[] for _ in layers.names]
        self._tracks: list[list[tuple[float, ...]]] = [[] for _ in layers.names]
        #: Lands that exist only if something joins them on that layer: the hole's x, y and diameter, and the land.
        self._optional: list[list[tuple[tuple[float, ...], list[Polygon]]]] = [[] for _ in layers.names]

    def add_track(self, item: Node) -> None:
        row = (*item.point("start"), *item.point("end"), item.number("width"))
        for index in self.layers.of(item):
            self._tracks[index].append(row)

    def add_graphic(self, item: Node, angle: float = 0.0, at: Point = (0.0, 0.0)) -> None:
        for index in self.layers.of(item):
            self._shapes[index] += placed_shapes(copper_of(item), angle, at)

    def add_zone(self, zone: Node) -> None:
        """Those of footprints are in the board's coordinates too."""
        is_stroked = zone.word("filled_areas_thickness", self._strokes_fills) == "yes"
        reach = zone.number("min_thickness", 0.0) / 2 if is_stroked else 0.0
        for fill in zone.each("filled_polygon"):
            points = points_in(fill)
            if len(points) > 2:
                for index in self.layers.of(fill if fill.child("layer") else zone):
                    self._shapes[index] += _grown(points, reach) if reach > 0 else [Polygon(points)]

    def add_via(self, via: Node) -> None:
        ends = self.layers.of(via)
        first, last = (ends[0], ends[-1]) if len(ends) > 1 else (0, self.layers.last)
        (x, y), size = via.point("at"), via.number("size")
        drill = via.number("drill", 0.0) or self._setup.number("uvia_drill" if "micro" in via else "via_drill", 0.0)
        if drill <= 0:
            raise damaged(f"the via at ({x:g}, {-y:g}) mm has no drill")
        self.holes.append(PlatedHole(x * MM, y * MM, drill * MM, first, last))
        entries, unsure = own_layers(via, self.layers), self._unsure_layers(via, first, last)
        for index in range(first, last + 1):
            row = (x, y, x, y, entries[index].number("size", size) if index in entries else size)
            if index in unsure:
                self._optional[index].append(((x, y, drill), tracks([row])))
            else:
                self._tracks[index].append(row)

    def add_pad(self, pad: Node, angle: float, at: Point, is_thermal: bool) -> dict[int, list[Polygon]]:
        """Its copper on each layer. `angle` and `at` are the footprint's, and the pad's angle includes the first."""
        if len(pad.words) < 3:
            raise damaged("a pad lacks its type or its shape")
        centre, (width, height) = placed(np.array(pad.point("at")), angle, at), drill_of(pad)
        drill, unsure = min(width, height), set()
        if pad.words[1] == "thru_hole" and drill > 0:
            ends = placed(np.outer([-0.5, 0.5], [width - drill, height - drill]), pad.angle, centre)
            holes = slot_holes(ends, drill, 0, self.layers.last)
            self.holes += [replace(hole, is_thermal=is_thermal) for hole in holes]
            check_count(len(self.holes), MAX_HOLES, "holes")
            unsure = self._unsure_layers(pad, 0, self.layers.last)
        usual = placed_shapes(self._pad_shapes.of(pad, pad), pad.angle, centre)
        entries, lands = own_layers(pad, self.layers), dict.fromkeys(self.layers.of(pad), usual)
        for index in lands:
            if index in entries:
                lands[index] = placed_shapes(self._pad_shapes.of(pad, entries[index]), pad.angle, centre)
            if index in unsure:
                self._optional[index].append(((*centre, max(width, height)), lands[index]))
            else:
                self._shapes[index] += lands[index]
        return lands

    def _unsure_layers(self, item: Node, first: int, last: int) -> set[int]:
        if not item.says("remove_unused_layers"):
            return set()
        kept = self.layers.named(item.child("zone_layer_connections").words)
        return set(range(first, last + 1)) - {*kept, *((first, last) if item.says("keep_end_layers") else ())}

    def shapes_on(self, index: int) -> list[Polygon]:
        shapes = self._shapes[index] + tracks([row for row in self._tracks[index] if row[4] > 0])
        if shapes and (optional := self._optional[index]):
            holes = tracks([(x, y, x, y, drill + 2 * _TOUCHING) for (x, y, drill), _ in optional])
            joined = np.unique(shapely.STRtree(holes).query(shapes, "intersects")[1])
            shapes += [land for own in joined for land in optional[own][1]]
        return shapes


def _grown(points: Floats, reach: float) -> list[Polygon]:
    """A fill is one ring with slits to its holes. Such a ring is not valid, and its buffer may lose a part."""
    fill = Polygon(points)
    grown = fill.buffer(reach, quad_segs=4)
    if grown.area <= fill.area:
        grown = shapely.union_all(shapely.buffer(filled(points) or [fill.exterior], reach, quad_segs=4))
    return polygons_in(grown)
