"""Lines, arcs and polygons, whether of the board, a footprint or a custom pad."""

import math

import numpy as np
from shapely import Polygon

from optolife.arrays import Floats
from optolife.inputs.boards.kicad.expressions import Node, damaged, number_in
from optolife.inputs.boards.limits import MAX_COORDINATE
from optolife.inputs.boards.shapes import arc_about, arc_through, bezier, filled, rounded_box, stroked

_KINDS = ("line", "arc", "circle", "rect", "poly", "curve")
GRAPHICS = tuple(f"{owner}_{kind}" for owner in ("gr", "fp") for kind in _KINDS)


def points_in(item: Node) -> Floats:
    runs = [
        _run(part) if part[0] == "xy" else arc_through(part.point("start"), part.point("mid"), part.point("end"))
        for part in item.child("pts").each("xy", "arc")
    ]
    return np.vstack(runs) if runs else np.empty((0, 2))


def _run(part: Node) -> Floats:
    try:
        values = np.array(part[1:], dtype=float)
    except (ValueError, TypeError):
        values = np.array([number_in(word) for word in part[1:]])
    if len(values) % 2 or not (np.abs(values) <= MAX_COORDINATE).all():
        raise damaged("a point lacks a usable x or y")
    return values.reshape(-1, 2) * (1, -1)


def path_of(item: Node) -> Floats:
    """The centre line. That of a closed shape ends where it starts, and that of an empty polygon has no points."""
    kind = item[0].rpartition("_")[2]
    if kind == "poly":
        points = points_in(item)
        return np.vstack([points, points[:1]])
    if kind == "curve":
        controls = points_in(item)
        if len(controls) != 4:
            raise damaged("a curve lacks its four points")
        return bezier(controls)
    start, end = item.point("center" if item.child("center") else "start"), item.point("end")
    if kind == "circle":
        points = arc_about(start, end, math.tau)
        points[-1] = points[0]
        return points
    if kind == "arc" and item.child("mid"):
        return arc_through(start, item.point("mid"), end)
    if kind == "arc":
        # Up to KiCad 5, `start` is the centre, and the arc runs clockwise from `end`.
        return arc_about(start, end, -math.radians(item.number("angle")))
    if kind == "rect":
        width, height = np.abs(np.subtract(end, start))
        return np.array(rounded_box(width, height, item.number("radius", 0.0)).exterior.coords) + np.add(start, end) / 2
    return np.array([start, end])


def copper_of(item: Node) -> list[Polygon]:
    path, width = path_of(item), (item.child("stroke") or item).number("width", 0.0)
    kind = item[0].rpartition("_")[2]
    unstated = "yes" if kind == "poly" or width == 0 else "no"
    is_filled = kind in ("poly", "rect", "circle") and item.word("fill", unstated) in ("yes", "solid")
    return (filled(path) if is_filled else []) + (stroked(path, width) if width > 0 and len(path) else [])
