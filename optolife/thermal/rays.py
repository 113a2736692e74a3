"""Ray tracing through the transparent cells of a grid, compiled with Numba."""

import math

import numba
import numpy as np

from optolife.geometries.materials import Floats
from optolife.thermal.cells import Ints

MIRROR = -2
_MAX_CROSSINGS = 20_000
# Powers of the root of x^5 = x + 1 step evenly through four dimensions (Roberts's sequence), so no seed is needed.
_STEPS = 1.1673039782614187 ** -np.arange(1.0, 5.0)


@numba.njit(cache=True, nogil=True, error_model="numpy")
def count_hits(
    beyond: Ints,
    size: Floats,
    face_cell: Ints,
    face_side: Ints,
    face_area: Floats,
    patch_start: Ints,
    rays: int,
    first_patch: int,
    hits: Floats,
) -> None:
    """Send `rays` diffuse rays from each patch from `first_patch` on, and count in a row of `hits` where they land.

    `beyond[cell, side]` is the next transparent cell, or MIRROR, or −3 − p for patch p. Faces are listed patch by
    patch, as sides of the transparent cells that they bound.
    """
    at, heading, sample = np.empty(3), np.empty(3), np.empty(4)
    for row in range(len(hits)):
        patch = first_patch + row
        start, stop = patch_start[patch], patch_start[patch + 1]
        area_up_to = np.cumsum(face_area[start:stop])
        for ray in range(rays):
            for k in range(4):
                stride = 0.5 + (patch * rays + ray) * _STEPS[k]
                sample[k] = stride - math.floor(stride)
            wanted = sample[0] * area_up_to[-1]
            face = min(np.searchsorted(area_up_to, wanted), stop - start - 1)
            cell, side = face_cell[start + face], face_side[start + face]
            normal, first, second = side // 2, (side // 2 + 1) % 3, (side // 2 + 2) % 3
            at[normal] = size[cell, normal] * (side % 2)
            at[first] = size[cell, first] * (area_up_to[face] - wanted) / face_area[start + face]
            at[second] = size[cell, second] * sample[1]
            radius, angle = math.sqrt(sample[2]), 2 * math.pi * sample[3]
            heading[normal] = math.sqrt(1 - sample[2]) * (1 - 2 * (side % 2))
            heading[first], heading[second] = radius * math.cos(angle), radius * math.sin(angle)
            landed = _follow(beyond, size, cell, at, heading)
            if landed >= 0:
                hits[row, landed] += 1


@numba.njit(cache=True, nogil=True, error_model="numpy")
def _follow(beyond: Ints, size: Floats, cell: int, at: Floats, heading: Floats) -> int:
    """The patch on which a ray from a place in a cell lands, or −1 if it only ever meets mirrors."""
    up_x, up_y, up_z = 1 * (heading[0] > 0), 1 * (heading[1] > 0), 1 * (heading[2] > 0)
    # Path length per unit of each coordinate, and the path length at which the next plane of each axis is met.
    pace_x, pace_y, pace_z = 1 / (abs(heading[0]) + 1e-30), 1 / (abs(heading[1]) + 1e-30), 1 / (abs(heading[2]) + 1e-30)
    next_x = abs(size[cell, 0] * up_x - at[0]) * pace_x
    next_y = abs(size[cell, 1] * up_y - at[1]) * pace_y
    next_z = abs(size[cell, 2] * up_z - at[2]) * pace_z
    for _ in range(_MAX_CROSSINGS):
        side = up_x if next_x <= min(next_y, next_z) else 2 + up_y if next_y <= next_z else 4 + up_z
        target = beyond[cell, side]
        if target < MIRROR:
            return -3 - target
        turn = 1 if target == MIRROR else 0
        cell = cell if turn else target
        if side < 2:
            next_x, up_x = next_x + size[cell, 0] * pace_x, up_x ^ turn
        elif side < 4:
            next_y, up_y = next_y + size[cell, 1] * pace_y, up_y ^ turn
        else:
            next_z, up_z = next_z + size[cell, 2] * pace_z, up_z ^ turn
    return -1
