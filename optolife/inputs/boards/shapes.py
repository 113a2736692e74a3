"""Curves as points, and the polygons that both kinds of file draw."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from shapely import Polygon

from optolife.arrays import Floats
from optolife.geometries.boards.layouts import PlatedHole

MM = 1e-3
#: Chords to a quarter turn. A disc then lacks 0.6% of its area.
QUARTER_STEPS = 8
_SAG, _BEZIER_STEPS, _MOST_STEPS = 0.001, 32, 720
#: In millimetres. Both allow for the rounding of a size in inches.
WIDEST_VIA, TOO_NARROW_FOR_A_PIN = 0.605, 0.41
Point = Sequence[float] | Floats


def arc_about(centre: Point, start: Point, sweep: float) -> Floats:
    """The sweep is in radians, anticlockwise."""
    radius = math.dist(centre, start)
    step = min(math.pi / 2 / QUARTER_STEPS, math.sqrt(8 * _SAG / max(radius, _SAG)))
    count = min(max(math.ceil(abs(sweep) / step), 2), _MOST_STEPS)
    angles = math.atan2(start[1] - centre[1], start[0] - centre[0]) + np.arange(count + 1) * (sweep / count)
    return np.column_stack([centre[0] + radius * np.cos(angles), centre[1] + radius * np.sin(angles)])


def arc_between(centre: Point, start: Point, end: Point, is_clockwise: bool) -> Floats:
    """Ends that coincide make a circle."""
    first, last = (math.atan2(point[1] - centre[1], point[0] - centre[0]) for point in (start, end))
    sign = -1 if is_clockwise else 1
    points = arc_about(centre, start, sign * ((sign * (last - first)) % math.tau or math.tau))
    points[0], points[-1] = start, end
    return points


def arc_through(start: Point, middle: Point, end: Point) -> Floats:
    (ax, ay), (bx, by) = np.subtract(middle, start), np.subtract(end, start)
    if bx == by == 0:
        return arc_between((start[0] + ax / 2, start[1] + ay / 2), start, end, False)
    cross = 2 * (ax * by - ay * bx)
    if abs(cross) < 1e-9:
        return np.array([start, middle, end], dtype=float)
    a, b = ax * ax + ay * ay, bx * bx + by * by
    centre = (start[0] + (by * a - ay * b) / cross, start[1] + (ax * b - bx * a) / cross)
    return arc_between(centre, start, end, cross < 0)


def bezier(controls: Floats) -> Floats:
    t = np.linspace(0, 1, _BEZIER_STEPS + 1)[:, None]
    return np.hstack([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3]) @ controls


def placed(points: Floats, degrees: float, at: Point = (0.0, 0.0)) -> Floats:
    """Turned anticlockwise about the origin, and then moved."""
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return points @ np.array([[cos, sin], [-sin, cos]]) + at


def placed_shapes(shapes: Sequence[Polygon], degrees: float, at: Point = (0.0, 0.0)) -> list[Polygon]:
    return list(shapely.transform(shapes, lambda points: placed(points, degrees, at)))


def disc(diameter: float, centre: Point = (0.0, 0.0)) -> Polygon:
    return Polygon(arc_about(centre, (centre[0] + diameter / 2, centre[1]), math.tau)[:-1])


def rounded_box(width: float, height: float, radius: float = 0.0) -> Polygon:
    radius = min(radius, width / 2, height / 2)
    x, y = width / 2 - radius, height / 2 - radius
    if radius <= 0:
        return shapely.box(-x, -y, x, y)
    corner = arc_about((0, 0), (radius, 0), math.pi / 2)
    centres = [(x, y), (-x, y), (-x, -y), (x, -y)]
    return Polygon(np.vstack([placed(corner, 90 * turn, centre) for turn, centre in enumerate(centres)]))


def tracks(rows: Sequence[Sequence[float]]) -> list[Polygon]:
    """Lines with round ends. Each row holds the x and y of one end, those of the other, and the width."""
    x1, y1, x2, y2, width = np.reshape(rows, (-1, 5)).T[:, :, None]
    half_turn = np.linspace(-math.pi / 2, math.pi / 2, 2 * QUARTER_STEPS + 1)
    cap = width / 2 * np.exp(1j * (np.arctan2(y2 - y1, x2 - x1) + half_turn))
    ring = np.hstack([x2 + 1j * y2 + cap, x1 + 1j * y1 - cap])
    return list(shapely.polygons(np.stack([ring.real, ring.imag], axis=-1)))


def stroked(points: Floats, width: float) -> list[Polygon]:
    return polygons_in(shapely.LineString(points).buffer(width / 2, quad_segs=QUARTER_STEPS))


def filled(points: Floats) -> list[Polygon]:
    """A valid form of a ring that may touch or cross itself."""
    return polygons_in(shapely.make_valid(Polygon(points))) if len(points) > 2 else []


def polygons_in(geometry: Any) -> list[Polygon]:
    parts = [geometry] if isinstance(geometry, Polygon) else shapely.get_parts(shapely.get_parts(geometry))
    return [part for part in parts if isinstance(part, Polygon) and not part.is_empty]


def in_metres(shapes: Sequence[Polygon]) -> tuple[Polygon, ...]:
    return tuple(shapely.transform(np.array(shapes, dtype=object), lambda points: points * MM))


def centres_of(shapes: Sequence[Polygon]) -> Floats:
    bounds = shapely.bounds(np.array(shapes, dtype=object)).reshape(-1, 4)
    return (bounds[:, :2] + bounds[:, 2:]) / 2


def slot_holes(path: Floats, diameter: float, first: int, last: int) -> list[PlatedHole]:
    """A row of holes, in metres, with about as much wall as the slot has. It is one hole if the path has no length."""
    line = shapely.LineString(path)
    # What a closed path surrounds falls out, and takes the inner wall with it.
    walls = 1 if line.is_closed else 2
    count = 1 + round(walls * line.length / (math.pi * max(diameter, 0.1)))
    shares = np.linspace(0, 1, count, endpoint=not line.is_closed) if count > 1 else [0.5]
    centres = shapely.get_coordinates(shapely.line_interpolate_point(line, shares, normalized=True))
    return [PlatedHole(float(x) * MM, float(y) * MM, diameter * MM, first, last, False) for x, y in centres]
