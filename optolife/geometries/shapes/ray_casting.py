"""Rays against triangles, through a hierarchy of bounding boxes. Compiled with Numba."""

from typing import NamedTuple

import numpy as np

from optolife.arrays import Floats, Ints
from optolife.compiled import compiled

_PER_LEAF, _DEEPEST = 4, 64
# No designer's edge or diagonal runs this way.
_SKEW = np.array([0.2938926261, 0.4045084972, 0.8660254038])


class TriangleTree(NamedTuple):
    """Node n holds nodes 2n + 1 and 2n + 2, and the later half hold the triangles between their `starts`."""

    #: Each node's lowest and highest corner.
    bounds: Floats
    starts: Ints
    #: Each triangle's first corner and its two edges from there, and its place in the list that was given.
    corners: Floats
    number: Ints


def triangle_tree(triangles: Floats) -> TriangleTree:
    leaves = 2 ** int(np.ceil(np.log2(max(len(triangles) / _PER_LEAF, 1))))
    starts = np.linspace(0, len(triangles), leaves + 1).astype(np.int64)
    order = _median_order(triangles.mean(axis=1), starts)
    ordered = triangles[order]
    low = np.minimum.reduceat(ordered.min(axis=1), starts[:-1])
    high = np.maximum.reduceat(ordered.max(axis=1), starts[:-1])
    slack = 1e-9 * np.abs(triangles).max()
    levels = [np.stack([low - slack, high + slack], axis=1)]
    while len(levels[-1]) > 1:
        last = levels[-1]
        levels.append(np.stack([np.minimum(last[::2, 0], last[1::2, 0]), np.maximum(last[::2, 1], last[1::2, 1])], 1))
    ordered[:, 1:] -= ordered[:, :1]
    return TriangleTree(np.concatenate(levels[::-1]), starts, ordered, order)


def _median_order(centres: Floats, starts: Ints) -> Ints:
    """Halve each node's triangles across their longest spread, a whole level at a time."""
    order, stride = np.arange(len(centres)), len(starts) - 1
    while stride > 1:
        firsts, placed = starts[::stride], centres[order]
        low, high = np.minimum.reduceat(placed, firsts[:-1]), np.maximum.reduceat(placed, firsts[:-1])
        node, axis = np.repeat(np.arange(len(low)), np.diff(firsts)), (high - low).argmax(axis=1)
        start, spread = low[np.arange(len(low)), axis], (high - low).max(axis=1) * 1.001 + 1e-30
        order = order[np.argsort(node + (placed[np.arange(len(node)), axis[node]] - start[node]) / spread[node])]
        stride //= 2
    return order


@compiled(error_model="numpy", inline="always")
def _entry(bounds: Floats, node: int, at: Floats, pace: Floats) -> float:
    """How far along the ray a node's box begins; infinite if it is missed."""
    near, far = 0.0, np.inf
    for axis in range(3):
        one, other = (bounds[node, 0, axis] - at[axis]) * pace[axis], (bounds[node, 1, axis] - at[axis]) * pace[axis]
        near, far = max(near, min(one, other)), min(far, max(one, other))
    return near if near <= far else np.inf


@compiled(error_model="numpy", inline="always")
def _crossing(corners: Floats, row: int, at: Floats, heading: Floats) -> tuple[float, float]:
    """Möller and Trumbore's test: the distance, or infinity, and a number that is positive at the front."""
    ax, ay, az = corners[row, 1, 0], corners[row, 1, 1], corners[row, 1, 2]
    bx, by, bz = corners[row, 2, 0], corners[row, 2, 1], corners[row, 2, 2]
    px, py, pz = heading[1] * bz - heading[2] * by, heading[2] * bx - heading[0] * bz, heading[0] * by - heading[1] * bx
    facing = ax * px + ay * py + az * pz
    x, y, z = at[0] - corners[row, 0, 0], at[1] - corners[row, 0, 1], at[2] - corners[row, 0, 2]
    u = (x * px + y * py + z * pz) / facing
    if not 0 <= u <= 1:
        return np.inf, facing
    qx, qy, qz = y * az - z * ay, z * ax - x * az, x * ay - y * ax
    v, distance = (heading[0] * qx + heading[1] * qy + heading[2] * qz) / facing, (bx * qx + by * qy + bz * qz) / facing
    return (distance if v >= 0 and u + v <= 1 and distance > 0 else np.inf), facing


@compiled(error_model="numpy")
def first_fronts(tree: TriangleTree, origins: Floats, headings: Floats) -> tuple[Ints, Floats]:
    """For each ray, the nearest triangle that faces it and its distance; −1 and infinity if there is none."""
    bounds, starts, corners, number = tree
    found, distances = np.full(len(origins), -1), np.full(len(origins), np.inf)
    pending, entries, pace = np.empty(_DEEPEST, np.int64), np.empty(_DEEPEST), np.empty(3)
    inner = len(starts) - 2
    for ray in range(len(origins)):
        at, heading, nearest, depth = origins[ray], headings[ray], np.inf, 1
        for axis in range(3):
            pace[axis] = 1 / (heading[axis] if heading[axis] else 1e-30)
        pending[0], entries[0] = 0, 0.0
        while depth:
            depth -= 1
            node = pending[depth]
            if entries[depth] >= nearest:
                continue
            if node >= inner:
                for row in range(starts[node - inner], starts[node - inner + 1]):
                    distance, facing = _crossing(corners, row, at, heading)
                    if distance < nearest and facing > 0:
                        nearest, found[ray] = distance, number[row]
                continue
            one, other = _entry(bounds, 2 * node + 1, at, pace), _entry(bounds, 2 * node + 2, at, pace)
            swap = 1 if one < other else 0
            pending[depth], entries[depth] = 2 * node + 1 + swap, max(one, other)
            pending[depth + 1], entries[depth + 1] = 2 * node + 2 - swap, min(one, other)
            depth += 2
        distances[ray] = nearest
    return found, distances


@compiled(error_model="numpy")
def enclosing_bodies(tree: TriangleTree, body: Ints, points: Floats) -> tuple[Ints, Ints]:
    """Pairs of a point and a closed `body` of triangles around it, in order of point and then of body."""
    bounds, starts, corners, number = tree
    winding, met = np.zeros(body.max() + 1, np.int64), np.empty(len(body), np.int64)
    pending, pace, inner = np.empty(_DEEPEST, np.int64), 1 / _SKEW, len(starts) - 2
    which, bodies = [0][:0], [0][:0]
    for point in range(len(points)):
        pending[0], depth, count = 0, 1, 0
        while depth:
            depth -= 1
            node = pending[depth]
            if _entry(bounds, node, points[point], pace) == np.inf:
                continue
            if node < inner:
                pending[depth], pending[depth + 1] = 2 * node + 1, 2 * node + 2
                depth += 2
                continue
            for row in range(starts[node - inner], starts[node - inner + 1]):
                distance, facing = _crossing(corners, row, points[point], _SKEW)
                if distance < np.inf:
                    own, place = body[number[row]], count
                    winding[own] += 1 if facing < 0 else -1
                    while place and met[place - 1] > own:
                        met[place] = met[place - 1]
                        place -= 1
                    met[place] = own
                    count += 1
        for own in met[:count]:
            if winding[own]:
                which.append(point)
                bodies.append(own)
            winding[own] = 0
    return np.array(which), np.array(bodies)
