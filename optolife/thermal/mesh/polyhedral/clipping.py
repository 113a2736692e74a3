"""Cutting convex cells and polygons with planes. Compiled with Numba.

A plane is its unit normal and its offset along that. Its front is the side that the normal points to.
"""

import math
from typing import NamedTuple

import numpy as np

from optolife.arrays import Floats, Ints
from optolife.compiled import compiled

LEAF = END = -1
# A corner this near a plane, as a share of the tolerance, is on it.
_ON_PLANE = 1e-5


class Polygons(NamedTuple):
    """Convex polygons, each as `size` rows of `points` from its `start`."""

    start: Ints
    size: Ints
    points: Floats


class CellTree(NamedTuple):
    """A binary space partition, with the polygons that its leaves share. The arrays have room to grow."""

    #: How many cells, faces and points are in use.
    used: Ints
    #: A cut cell's plane, and its child behind that; the child in front is the next cell.
    planes: Floats
    child: Ints
    #: A leaf's faces are a chain of links, each twice a face plus 1 if the leaf is in front of it.
    first_link: Ints
    next_link: Ints
    #: The cells behind and in front of each face, and the cell whose plane it lies in.
    face_cells: Ints
    face_plane: Ints
    start: Ints
    size: Ints
    points: Floats


@compiled(inline="always")
def _height(points: Floats, row: int, plane: Floats) -> float:
    return points[row, 0] * plane[0] + points[row, 1] * plane[1] + points[row, 2] * plane[2] - plane[3]


@compiled()
def _heights(points: Floats, start: int, size: int, plane: Floats) -> tuple[float, float]:
    low, high = np.inf, -np.inf
    for row in range(start, start + size):
        height = _height(points, row, plane)
        low, high = min(low, height), max(high, height)
    return low, high


@compiled()
def _clip(points: Floats, start: int, size: int, plane: Floats, side: float, slack: float, out: Floats, at: int) -> int:
    """Write the part of a polygon on one `side` of a plane, −1 or 1, into `out` from row `at`. Returns its end."""
    for corner in range(size):
        one, other = start + corner, start + (corner + 1) % size
        here, there = side * _height(points, one, plane), side * _height(points, other, plane)
        if here >= -slack:
            for axis in range(3):
                out[at, axis] = points[one, axis]
            at += 1
        if min(here, there) < -slack and max(here, there) > slack:
            for axis in range(3):
                out[at, axis] = points[one, axis] + (points[other, axis] - points[one, axis]) * here / (here - there)
            at += 1
    return at


@compiled(inline="always")
def _link(tree: CellTree, face: int, side: int, cell: int) -> None:
    tree.face_cells[face, side] = cell
    if cell >= 0:
        tree.next_link[face, side], tree.first_link[cell] = tree.first_link[cell], 2 * face + side


@compiled()
def _hull(rim: Floats, count: int, plane: Floats, slack: float, out: Floats, at: int) -> int:
    """Write the convex hull of points in a plane, in order about its normal, by gift wrapping. Returns its end."""
    normal = 0 if abs(plane[0]) >= max(abs(plane[1]), abs(plane[2])) else 1 if abs(plane[1]) >= abs(plane[2]) else 2
    u, v = (normal + 1) % 3, (normal + 2) % 3
    if plane[normal] < 0:
        u, v = v, u
    first = 0
    for row in range(count):
        if rim[row, u] + 0.318 * rim[row, v] < rim[first, u] + 0.318 * rim[first, v]:
            first = row
    here = first
    for _ in range(count):
        for axis in range(3):
            out[at, axis] = rim[here, axis]
        at += 1
        best, bx, by, reach = -1, 0.0, 0.0, 0.0
        for row in range(count):
            x, y = rim[row, u] - rim[here, u], rim[row, v] - rim[here, v]
            distance = math.sqrt(x * x + y * y)
            turn, doubt = bx * y - by * x, slack * max(distance, reach)
            if distance > 4 * slack and (best < 0 or turn < -doubt or (turn <= doubt and distance > reach)):
                best, bx, by, reach = row, x, y, distance
        if best < 0 or abs(rim[best, u] - rim[first, u]) + abs(rim[best, v] - rim[first, v]) <= 8 * slack:
            break
        here = best
    return at


@compiled()
def split_cells(tree: CellTree, cells: Ints, planes: Floats, tolerance: float, first: int) -> int:
    """Cut leaves from `first` on, unless a part would be thinner than `tolerance`. Returns where room ran out."""
    used, points, slack = tree.used, tree.points, _ON_PLANE * tolerance
    rim = np.empty((256, 3))
    for job in range(first, len(cells)):
        cell, plane = cells[job], planes[job]
        link, low, high, faces, corners = tree.first_link[cell], np.inf, -np.inf, 0, 0
        while link != END:
            face = link // 2
            lowest, highest = _heights(points, tree.start[face], tree.size[face], plane)
            low, high, faces, corners = min(low, lowest), max(high, highest), faces + 1, corners + tree.size[face]
            link = tree.next_link[face, link % 2]
        if low >= -tolerance or high <= tolerance:
            continue
        if used[0] + 2 > len(tree.child) or used[1] + faces >= len(tree.size) or used[2] + 5 * corners > len(points):
            return job
        if 2 * corners > len(rim):
            rim = np.empty((4 * corners, 3))
        back, on_rim = used[0], 0
        used[0] += 2
        for entry in range(4):
            tree.planes[cell, entry] = plane[entry]
        tree.child[cell], link = back, tree.first_link[cell]
        for new in (back, back + 1):
            tree.child[new], tree.first_link[new] = LEAF, END
        while link != END:
            face, side = link // 2, link % 2
            link, start, size = tree.next_link[face, side], tree.start[face], tree.size[face]
            low, high = _heights(points, start, size, plane)
            if low < -slack and high > slack:
                new, used[1] = used[1], used[1] + 1
                middle = _clip(points, start, size, plane, 1.0, slack, points, used[2])
                end = _clip(points, start, size, plane, -1.0, slack, points, middle)
                tree.start[new], tree.size[new], tree.face_plane[new] = used[2], middle - used[2], tree.face_plane[face]
                _link(tree, new, side, back + 1)
                _link(tree, new, 1 - side, tree.face_cells[face, 1 - side])
                if end - middle <= size:
                    for row in range(end - middle):
                        for axis in range(3):
                            points[start + row, axis] = points[middle + row, axis]
                    used[2] = middle
                else:
                    start, used[2] = middle, end
                size, high = end - middle, 0.0
                tree.start[face], tree.size[face] = start, size
            _link(tree, face, side, back + (1 if high > slack else 0))
            for row in range(start, start + size):
                if abs(_height(points, row, plane)) <= slack:
                    for axis in range(3):
                        rim[on_rim, axis] = points[row, axis]
                    on_rim += 1
        cap, used[1] = used[1], used[1] + 1
        end = _hull(rim, on_rim, plane, slack, points, used[2])
        tree.start[cap], tree.size[cap], tree.face_plane[cap], used[2] = used[2], end - used[2], cell, end
        _link(tree, cap, 0, back)
        _link(tree, cap, 1, back + 1)
    return len(cells)


@compiled()
def split_polygons(polygons: Polygons, planes: Floats, tolerance: float) -> tuple[Polygons, Ints]:
    """Each polygon's parts behind and in front of its own plane. One that lies in the plane is left out.

    With them comes twice the polygon that each part is from, plus 1 if it is in front.
    """
    start, size, points = polygons
    starts, origin = np.zeros(2 * len(start) + 1, np.int64), np.empty(2 * len(start), np.int64)
    out, count = np.empty((2 * size.sum() + 4 * len(start), 3)), 0
    for polygon in range(len(start)):
        low, high = _heights(points, start[polygon], size[polygon], planes[polygon])
        for front in range(2):
            if (high > tolerance) if front else (low < -tolerance):
                slack = _ON_PLANE * tolerance if low < -tolerance and high > tolerance else np.inf
                side, at = 2.0 * front - 1, starts[count]
                starts[count + 1] = _clip(points, start[polygon], size[polygon], planes[polygon], side, slack, out, at)
                origin[count] = 2 * polygon + front
                count += 1
    sizes = starts[1 : count + 1] - starts[:count]
    return Polygons(starts[:count].copy(), sizes, out[: starts[count]].copy()), origin[:count].copy()


@compiled()
def locate(tree: CellTree, points: Floats) -> Ints:
    """The leaf that holds each point."""
    found = np.zeros(len(points), np.int64)
    for row in range(len(points)):
        cell = 0
        while tree.child[cell] != LEAF:
            cell = tree.child[cell] + (1 if _height(points, row, tree.planes[cell]) > 0 else 0)
        found[row] = cell
    return found
