"""What one Gerber file draws, in millimetres."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise, product
from typing import Any, NamedTuple

import numpy as np
import shapely
from gerbonara import GerberFile
from gerbonara.graphic_objects import Flash, Line, Region
from shapely import Polygon

from optolife.arrays import Floats
from optolife.errors import InputError
from optolife.inputs.boards.gerber.apertures import Aperture
from optolife.inputs.boards.gerber.statements import FIRST_STAND_IN, REMEDY, BlockUse, Mark, Statements
from optolife.inputs.boards.limits import MAX_COORDINATE, MAX_REPEATED_POINTS, MAX_SHAPES, check_count
from optolife.inputs.boards.shapes import Point, arc_between, placed_shapes, stroked, tracks


class Bore(NamedTuple):
    """The hole or the slot that a shape means in a drill file."""

    #: That of the tool's centre.
    path: Floats
    diameter: float
    function: str


@dataclass
class Image:
    shapes: list[Polygon] = field(default_factory=list)
    erases: list[bool] = field(default_factory=list)
    #: The centre line of each stroke and the edge of each region.
    paths: list[Floats] = field(default_factory=list)
    #: The flashes and strokes of circles, and the flashes of any other single shape.
    bores: list[Bore] = field(default_factory=list)
    is_negative: bool = False
    #: How many flashes, strokes and regions are not among the bores.
    others: int = 0
    #: The place of each flash.
    flashes: list[Point] = field(default_factory=list)

    def add(self, shapes: list[Any], erases: bool) -> None:
        self.shapes += shapes
        self.erases += [erases] * len(shapes)

    def add_copies(self, block: "Image", places: list[Point], is_inverted: bool = False) -> None:
        check_count(len(self.shapes) + len(places) * len(block.shapes), MAX_SHAPES, "shapes")
        for place in places:
            self.shapes += placed_shapes(block.shapes, 0, place)
            self.erases += [erases != is_inverted for erases in block.erases]
            self.others += block.others
            self.paths += [path + place for path in block.paths]
            self.flashes += [np.add(flash, place) for flash in block.flashes]
            self.bores += [bore._replace(path=bore.path + place) for bore in block.bores]


def image_of(text: str) -> Image:
    statements = Statements(text)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            objects = GerberFile.from_string(statements.plain_text).objects
    except (SyntaxError, ValueError):
        raise InputError(f"has a draw or a flash that breaks the Gerber format. {REMEDY}") from None
    check_count(len(objects), MAX_SHAPES, "shapes")
    image, unit = _Painter(statements).painted(iter(objects)), statements.unit
    shapes = shapely.transform(np.array(image.shapes, dtype=object), lambda points: points * unit)
    if len(shapes) and not np.abs(shapely.total_bounds(shapes)).max() <= MAX_COORDINATE:
        raise InputError(f"draws over {MAX_COORDINATE:,.0f} mm from its origin. Check its number format and its unit.")
    bores = [Bore(path * unit, diameter * unit, function) for path, diameter, function in image.bores]
    paths, flashes = [path * unit for path in image.paths], list(np.array(image.flashes) * unit)
    return Image(list(shapes), image.erases, paths, bores, statements.is_negative, image.others, flashes)


class _Painter:
    def __init__(self, statements: Statements) -> None:
        self._stand_ins, self._unit = statements.stand_ins, statements.unit
        self._blocks: dict[int, Image] = {}
        self._copied_points = 0

    def painted(self, objects: Iterator[Any], depth: int = 0) -> Image:
        """Up to the end of the file, or of the block that has begun."""
        check_count(depth, 10, "levels of blocks")
        image = Image()
        for item in objects:
            if isinstance(item, Region):
                self._add_region(image, item)
                continue
            tool = self._stand_ins[item.aperture.original_number - FIRST_STAND_IN] if item.aperture else None
            if tool == Mark():
                break
            if isinstance(tool, Mark):
                self._add_block(image, tool, self.painted(objects, depth + 1))
            elif isinstance(tool, Aperture):
                self._add_stroke_or_flash(image, item, tool)
            elif isinstance(tool, BlockUse) and tool.number in self._blocks and isinstance(item, Flash):
                block = self._blocks[tool.number]
                self._count_copies(block.shapes, 1)
                bores = [
                    Bore(tool.transform.of_points(path), diameter * tool.transform.scale, function)
                    for path, diameter, function in block.bores
                ]
                turned = Image(tool.transform.of(block.shapes), block.erases, bores=bores, others=block.others)
                image.add_copies(turned, [(item.x, item.y)], not item.polarity_dark)
            else:
                raise InputError(f"uses an aperture that it does not define. {REMEDY}")
        waiting = [index for index, shape in enumerate(image.shapes) if isinstance(shape, tuple)]
        for index, track in zip(waiting, tracks([image.shapes[index] for index in waiting]), strict=True):
            image.shapes[index] = track
        return image

    def _add_block(self, image: Image, mark: Mark, block: Image) -> None:
        if mark.repeat:
            columns, rows, dx, dy = mark.repeat
            self._count_copies(block.shapes, columns * rows, sum(map(len, block.paths)) + 100)
            image.add_copies(block, [(i * dx, j * dy) for i, j in product(range(columns), range(rows))])
        elif mark.number is not None:
            self._blocks[mark.number] = block

    def _count_copies(self, shapes: list[Polygon], copies: int, more_points: int = 0) -> None:
        self._copied_points += copies * (int(np.sum(shapely.get_num_coordinates(shapes))) + more_points)
        check_count(self._copied_points, MAX_REPEATED_POINTS, "points in repeated shapes")

    def _add_stroke_or_flash(self, image: Image, item: Any, tool: Aperture) -> None:
        erases = not item.polarity_dark
        start, end = ((item.x, item.y),) * 2 if isinstance(item, Flash) else (item.p1, item.p2)
        if isinstance(item, Flash):
            self._count_copies(tool.shapes, 1)
            image.flashes.append(start)
            if tool.slot:
                ends, width = tool.slot
                image.bores.append(Bore(ends + start, width, tool.function))
            elif tool.shapes:
                image.others += 1
            image.add(placed_shapes(tool.shapes, 0, start), erases)
            return
        path = np.array([start, end]) if isinstance(item, Line) else self._arc(item.center, start, end, item.clockwise)
        image.paths.append(path)
        if tool.diameter:
            image.bores.append(Bore(path, tool.diameter, tool.function))
            # Straight tracks wait as rows, to be built all at once.
            image.add(
                [(*start, *end, tool.diameter)] if isinstance(item, Line) else stroked(path, tool.diameter), erases
            )
        elif tool.shapes:
            image.others += 1
            corners = shapely.get_coordinates(tool.shapes)
            swept = [shapely.linestrings(np.vstack([corners + a, corners + b])) for a, b in pairwise(path)]
            image.add(list(shapely.convex_hull(swept)), erases)

    def _add_region(self, image: Image, region: Any) -> None:
        points: list[Any] = region.outline[:1]
        for (start, end), arc in zip(pairwise(region.outline), region.arc_centers, strict=False):
            points += list(self._arc(arc[1], start, end, arc[0])[1:]) if arc else [end]
        if len(points) > 2:
            image.others += 1
            image.paths.append(np.array([*points, points[0]]))
            image.add([Polygon(image.paths[-1])], not region.polarity_dark)

    def _arc(self, centre: Point, start: Point, end: Point, is_clockwise: bool) -> Floats:
        """It is divided in millimetres, so that a file in inches is as smooth."""
        centre, start, end = np.array([centre, start, end]) * self._unit
        return arc_between(centre, start, end, is_clockwise) / self._unit
