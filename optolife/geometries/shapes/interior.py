"""The space inside a housing that is open here and there, as a few boxes that end within its walls."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from optolife.arrays import Bools, Floats, Ints
from optolife.compiled import compiled
from optolife.geometries.shapes.polyhedra import main_axes, normals_and_areas
from optolife.geometries.shapes.solids import Box

_EMPTY = -1
_LATTICE_POINTS, _MOST_PLANES, _MOST_BOXES = 1e6, 40, 60
#: Air is taken to stand still in a slit narrower than this.
WIDEST_SLIT = 0.5e-3
# Off the middle, so that no line of the lattice runs exactly along an edge.
_MIDDLES = (0.50014, 0.49971, 0.5)


class Interior(NamedTuple):
    #: Along the rows of `axes`. They may overlap each other, and the walls.
    boxes: tuple[Box, ...]
    axes: Floats
    #: The share of the space that they leave out.
    missed: float


def interior_of(surfaces: Sequence[Floats]) -> Interior:
    """A point is inside if bodies lie on both sides of it along two axes, in a space that no draught passes through."""
    axes = main_axes(*normals_and_areas(np.concatenate(surfaces)), np.eye(3))
    surfaces = [own @ axes.T for own in surfaces]
    lines, widths = _lattice(np.concatenate(surfaces))
    owner = np.full([len(each) for each in lines], _EMPTY, dtype=np.int16)
    for index, own in enumerate(surfaces):
        _paint(owner, index, own, *lines)
    is_solid = owner != _EMPTY
    enclosed = is_solid | (sum(_between(is_solid, axis).astype(np.int8) for axis in range(3)) >= 2)
    for axis in range(3):
        enclosed |= _in_slits(enclosed, axis, lines[axis])
    volume = np.einsum("i,j,k->ijk", *widths)
    is_air = _still_spaces(enclosed & ~is_solid, owner, volume, widths)
    allowed, needed = np.logical_and.reduce(_corners(is_air | is_solid)), np.logical_or.reduce(_corners(is_air))
    boxes, missed = _cover(allowed, needed & allowed)
    ends = [[[lines[axis][at] for axis, at in enumerate(end)] for end in box] for box in boxes]
    return Interior(tuple(Box.between(*own) for own in ends), axes, missed)


def _lattice(triangles: Floats) -> tuple[list[Floats], list[Floats]]:
    """Its points lie between the largest upright faces, so that even a thin wall holds some; with their widths."""
    normals, areas = normals_and_areas(triangles)
    low = triangles.min(axis=(0, 1))
    high = triangles.max(axis=(0, 1))
    pitch = float(np.cbrt((high - low).prod() / _LATTICE_POINTS))
    lines, widths = [], []
    for axis in range(3):
        square = np.abs(normals[:, axis]) > 1 - 1e-9
        places, which = np.unique(triangles[square, 0, axis].round(8), return_inverse=True)
        places = places[np.argsort(-np.bincount(which, areas[square], len(places)))[:_MOST_PLANES]]
        places = np.sort(np.concatenate([places, [low[axis], high[axis]]]))
        places = places[np.diff(places, prepend=-np.inf) > 1e-2 * pitch]
        counts = np.ceil(np.diff(places) / pitch).astype(int).clip(max=2000)
        width = np.repeat(np.diff(places) / counts, counts)
        lines.append(places[0] + np.cumsum(width) - _MIDDLES[axis] * width)
        widths.append(width)
    return lines, widths


@compiled()
def _paint(owner: np.ndarray, index: int, triangles: Floats, xs: Floats, ys: Floats, zs: Floats) -> None:
    left, right = np.searchsorted(xs, np.array([triangles[:, :, 0].min(), triangles[:, :, 0].max()]))
    front, back = np.searchsorted(ys, np.array([triangles[:, :, 1].min(), triangles[:, :, 1].max()]))
    entries = np.zeros((right - left, back - front, len(zs) + 1), np.int8)
    for own in triangles:
        x, y, z = own[:, 0], own[:, 1], own[:, 2]
        for i in range(np.searchsorted(xs, x.min()), np.searchsorted(xs, x.max())):
            for j in range(np.searchsorted(ys, y.min()), np.searchsorted(ys, y.max())):
                a = (x[1] - xs[i]) * (y[2] - ys[j]) - (y[1] - ys[j]) * (x[2] - xs[i])
                b = (x[2] - xs[i]) * (y[0] - ys[j]) - (y[2] - ys[j]) * (x[0] - xs[i])
                c = (x[0] - xs[i]) * (y[1] - ys[j]) - (y[0] - ys[j]) * (x[1] - xs[i])
                if min(a, b, c) > 0 or max(a, b, c) < 0:
                    k = np.searchsorted(zs, (a * z[0] + b * z[1] + c * z[2]) / (a + b + c))
                    entries[i - left, j - front, k] += 1 if a < 0 else -1
    for i in range(left, right):
        for j in range(front, back):
            depth = 0
            for k in range(len(zs)):
                depth += entries[i - left, j - front, k]
                if depth > 0:
                    owner[i, j, k] = index


def _between(is_solid: Bools, axis: int) -> Bools:
    from_end = np.flip(np.logical_or.accumulate(np.flip(is_solid, axis), axis), axis)
    return np.asarray(np.logical_or.accumulate(is_solid, axis) & from_end)


def _in_slits(enclosed: Bools, axis: int, line: Floats) -> Bools:
    along = np.moveaxis(enclosed, axis, -1)
    edges = np.concatenate([[line[0]], (line[1:] + line[:-1]) / 2, [line[-1]]]).astype(np.float32)
    last = np.maximum.accumulate(np.where(along, edges[1:], -np.inf), axis=-1)
    following = np.minimum.accumulate(np.where(along, edges[:-1], np.inf)[..., ::-1], axis=-1)[..., ::-1]
    return np.moveaxis(following - last < 0.99 * WIDEST_SLIT, -1, axis)


def _still_spaces(is_hollow: Bools, owner: Ints, volume: Floats, widths: list[Floats]) -> Bools:
    """Those around an inner body, those that are sealed or deep and blind, and slits between two bodies.

    The rest are channels and dents.
    """
    space, count = ndimage.label(is_hollow)
    is_outside = np.pad(~is_hollow & (owner == _EMPTY), 1, constant_values=True)
    around = np.pad(owner, 1, constant_values=_EMPTY)
    openings = np.zeros((6, count + 1))
    walls = np.zeros(count + 1)
    borders = np.zeros((count + 1, owner.max() + 1), dtype=bool)
    for side, (axis, way) in enumerate(product(range(3), (-1, 1))):
        starts = [1, 1, 1]
        starts[axis] += way
        beside = tuple(slice(start, start + length) for start, length in zip(starts, owner.shape, strict=True))
        at = np.nonzero(is_outside[beside] & is_hollow)
        openings[side] = np.bincount(space[at], volume[at] / widths[axis][at[axis]], count + 1)
        at = np.nonzero((around[beside] != _EMPTY) & is_hollow)
        walls += np.bincount(space[at], volume[at] / widths[axis][at[axis]], count + 1)
        borders[space[at], around[beside][at]] = True
    mouth = openings.max(axis=0)
    size = np.bincount(space.ravel(), volume.ravel(), count + 1)
    is_blind = (openings.sum(axis=0) <= 1.25 * mouth) & (size >= mouth**1.5 / 2)
    is_slit = (borders.sum(axis=1) > 1) & (2 * size < WIDEST_SLIT * walls) & (walls > 2 * openings.sum(axis=0))
    return np.asarray((borders[:, _inner_bodies(owner)].any(axis=1) | is_blind | is_slit)[space] & is_hollow)


def _inner_bodies(owner: Ints) -> Bools:
    """Those that are mostly hidden when seen along at least two axes."""
    count, hidden = owner.max() + 1, []
    for axis in range(3):
        along = np.moveaxis(owner, axis, -1).reshape(-1, owner.shape[axis])
        line, step = np.nonzero((np.diff(along, axis=1, prepend=_EMPTY) != 0) & (along != _EMPTY))
        is_outermost = (np.diff(line, prepend=-1) != 0) | (np.diff(line, append=-1) != 0)
        met = line * np.int64(count) + along[line, step]
        crossed, seen = (np.bincount(np.unique(own) % count, minlength=count) for own in (met, met[is_outermost]))
        hidden.append(2 * seen < crossed)
    return np.asarray(np.sum(hidden, axis=0) >= 2)


def _corners(at_points: Bools) -> list[Bools]:
    """The value at each of the eight corners of the cubes between the points."""
    return [at_points[own] for own in product((slice(-1), slice(1, None)), repeat=3)]


def _cover(allowed: Bools, needed: Bools) -> tuple[list[tuple[list[int], list[int]]], float]:
    boxes: list[tuple[list[int], list[int]]] = []
    depth = ndimage.distance_transform_cdt(np.pad(allowed, 1))[1:-1, 1:-1, 1:-1] * needed
    while len(boxes) < _MOST_BOXES and depth.any():
        seed = [int(at) for at in np.unravel_index(depth.argmax(), depth.shape)]
        grown = [_grown(allowed, seed, first) for first in (None, 0, 1, 2)]
        low, high = max(grown, key=lambda box: np.count_nonzero(depth[tuple(map(slice, *box))]))
        depth[tuple(map(slice, low, high))] = 0
        boxes.append((low, high))
    return boxes, int(np.count_nonzero(depth)) / max(int(np.count_nonzero(needed)), 1)


def _grown(allowed: Bools, seed: list[int], last: int | None) -> tuple[list[int], list[int]]:
    """The box about a cube, widened on all sides in turn until none can go on. The axis `last` waits for the rest."""
    low, high = list(seed), [at + 1 for at in seed]
    sides = list(product(range(3), (False, True)))
    for going in ([own for own in sides if own[0] != last], [own for own in sides if own[0] == last]):
        while going:
            for axis, is_upper in list(going):
                layer, at = list(map(slice, low, high)), high[axis] if is_upper else low[axis] - 1
                layer[axis] = slice(at, at + 1)
                if 0 <= at < allowed.shape[axis] and allowed[tuple(layer)].all():
                    low[axis], high[axis] = min(low[axis], at), max(high[axis], at + 1)
                else:
                    going.remove((axis, is_upper))
    return low, high
