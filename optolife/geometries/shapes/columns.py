"""What lies along an axis behind a window: for placing pads and probes among solids of any shape and number."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import product

import numpy as np

from optolife.arrays import Floats
from optolife.geometries.shapes.layout import OUTSIDE, Layout, is_gap
from optolife.geometries.shapes.solids import Box, Solid

# Where a shape is in sight, the window is looked through along this many lines each way.
_LINES = 8


def lay_out_column(solids: Sequence[Solid], window: Box, axis: int) -> Layout:
    """The blocks of the column that a box sweeps along an axis. A shape is exact on the middle line of each."""
    across = [other for other in range(3) if other != axis]
    corners = np.array([(solid.box.at, solid.box.end) for solid in solids])
    tolerance = min(1e-6 * np.ptp(corners, axis=(0, 1)).max(), 1e-3 * (corners[:, 1] - corners[:, 0]).min())
    low, high = np.array(window.at), np.array(window.end)
    slack = np.minimum(tolerance, (high - low) / 4)
    inside = np.flatnonzero(
        ((corners[:, 0] < high - slack) & (corners[:, 1] > low + slack))[:, across].all(axis=1)
    ).tolist()
    ends = [(box.at, box.end) for index in inside if not solids[index].shape for box in solids[index].boxes]
    is_shaped, planes = any(solids[index].shape for index in inside), {}
    for each in across:
        lines = _LINES if is_shaped and high[each] - low[each] > 100 * tolerance else 1
        places = np.append(np.reshape(ends, (-1, 3))[:, each], np.linspace(low[each], high[each], lines + 1))
        planes[each] = _distinct(places.clip(low[each], high[each]), slack[each])
    # Just off the middles, so that no line runs exactly along an edge.
    middles = [
        planes[a][:-1] + np.diff(planes[a]) * (0.5 + off) for a, off in zip(across, (1.4e-5, 2.9e-5), strict=True)
    ]
    crossings = {
        index: _crossings(shape.triangles, middles, across, axis) for index in inside if (shape := solids[index].shape)
    }
    crossed = {
        index: _boxes_crossed(solids[index], middles, across, axis) for index in inside if index not in crossings
    }
    depths = [low[axis], high[axis], *(end for own in crossed.values() for *_, ends in own for end in ends)]
    planes[axis] = _distinct(np.concatenate([depths, *(own[2] for own in crossings.values())]), tolerance)
    owner, yields = np.full((*map(len, middles), len(planes[axis]) - 1), OUTSIDE, dtype=np.int32), is_gap(solids)
    for index in inside:
        if index in crossings:
            rows, columns, depth, entering = crossings[index]
            steps = np.zeros((*owner.shape[:2], len(planes[axis])), dtype=int)
            np.add.at(steps, (rows, columns, np.searchsorted(planes[axis], depth, side="right") - 1), entering)
            covered = np.cumsum(steps, axis=2)[..., :-1] != 0
        else:
            covered = np.zeros(owner.shape, dtype=bool)
            for one, other, span in crossed[index]:
                covered[one, other, slice(*(bisect_right(planes[axis], end) - 1 for end in span))] = True
        owner[covered & yields[owner] if solids[index].fills_gaps else covered] = (
            OUTSIDE if solids[index].cut else index
        )
    return Layout(tuple(planes[each] for each in range(3)), np.moveaxis(owner, 2, axis), float(tolerance))


def opaque_solids_in(solids: Sequence[Solid], box: Box) -> list[Solid]:
    layout = lay_out_column(solids, box, 2)
    return [solids[owner] for owner in np.unique(layout.owner[layout.blocks(box)]) if not is_gap(solids)[owner]]


def _distinct(places: Floats, tolerance: float) -> Floats:
    places = np.sort(places)
    return places[np.diff(places, prepend=-np.inf) > tolerance]


def _boxes_crossed(
    solid: Solid, middles: list[Floats], across: list[int], axis: int
) -> list[tuple[slice, slice, tuple[float, float]]]:
    """For each of its boxes that any line meets: those lines' rows and columns, and the box's two depths."""
    found = []
    for box in solid.boxes:
        at, end = box.at, box.end
        one, other = (
            slice(bisect_right(lines, at[a]), bisect_left(lines, end[a]))
            for a, lines in zip(across, middles, strict=True)
        )
        if one.start < one.stop and other.start < other.stop:
            found.append((one, other, (at[axis], end[axis])))
    return found


def _crossings(triangles: Floats, middles: list[Floats], across: list[int], axis: int) -> tuple[np.ndarray, ...]:
    """Where each line meets a shape's surface: its row and column, the depth, and 1 or −1 for in or out."""
    found = [(np.zeros(0, dtype=int), np.zeros(0, dtype=int), np.zeros(0), np.zeros(0, dtype=int))]
    flat = triangles[:, :, across]
    near = ((flat.min(axis=1) < [at[-1] for at in middles]) & (flat.max(axis=1) > [at[0] for at in middles])).all(
        axis=1
    )
    flat, heights = flat[near], triangles[near, :, axis]
    for (row, u), (column, v) in product(*map(enumerate, middles)):
        x, y = flat[:, :, 0] - u, flat[:, :, 1] - v
        weights = np.roll(x, -1, 1) * np.roll(y, 1, 1) - np.roll(y, -1, 1) * np.roll(x, 1, 1)
        hit = (weights > 0).all(axis=1) | (weights < 0).all(axis=1)
        depths = (weights[hit] * heights[hit]).sum(axis=1) / weights[hit].sum(axis=1)
        found.append(
            (np.full(len(depths), row), np.full(len(depths), column), depths, np.sign(weights[hit, 0]).astype(int))
        )
    return tuple(np.concatenate(each) for each in zip(*found, strict=True))
