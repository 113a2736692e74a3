"""Boxes whose faces carry the noise of single precision."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from optolife.geometries import Box

# Files hold single precision, so faces this close, as a share of their distance from the origin, were one.
_NOISE = 5e-7
# In metres: what is left of that noise once faces are snapped.
_ROUNDING = 1e-13


def volume(box: Box) -> float:
    return math.prod(box.size)


def grown(box: Box) -> Box:
    slack = 2 * _NOISE * np.abs([box.at, box.end]).max()
    return Box.between(np.subtract(box.at, slack).tolist(), np.add(box.end, slack).tolist())


def shared(one: Box, other: Box) -> Box | None:
    box = Box.between([*map(max, one.at, other.at)], [*map(min, one.end, other.end)])
    return box if min(box.size) > _ROUNDING else None


def without(boxes: Iterable[Box], hole: Box) -> list[Box]:
    left = []
    for box in boxes:
        cut = shared(box, hole)
        if not cut:
            left.append(box)
            continue
        for axis in range(3):
            ends = (box.at[axis], cut.at[axis]), (cut.end[axis], box.end[axis])
            left += [box.spanning(axis, low, high) for low, high in ends if high - low > _ROUNDING]
            box = box.spanning(axis, cut.at[axis], cut.end[axis])
    return left


def snapped(boxes: Sequence[Box]) -> list[Box]:
    """Faces that differ by rounding alone would leave gaps that insulate. A box may be flat."""
    corners = np.array([(box.at, box.end) for box in boxes])
    for axis in range(3):
        values, which = np.unique(corners[:, :, axis], return_inverse=True)
        extents = np.ptp(corners[:, :, axis], axis=1)
        slack = min(_NOISE * np.abs(values).max(), extents[extents > 0].min() / 10)
        starts = np.diff(values, prepend=-np.inf) > slack
        joined = values[starts][np.cumsum(starts) - 1].round(int(np.ceil(-np.log10(slack))))
        corners[:, :, axis] = joined[which].reshape(-1, 2)
    return [Box.between(low, high) for low, high in corners.tolist()]
