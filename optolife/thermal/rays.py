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
                sample[k] = (0.5 + (patch * rays + ray) * _STEPS[k]) % 1.0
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
            for _ in range(_MAX_CROSSINGS):
                axis, distance = 0, np.inf
                for k in range(3):
                    to_face = ((size[cell, k] if heading[k] > 0 else 0.0) - at[k]) / heading[k]
                    if heading[k] != 0 and to_face < distance:
                        axis, distance = k, to_face
                for k in range(3):
                    at[k] += distance * heading[k]
                upward = heading[axis] > 0
                target = beyond[cell, 2 * axis + upward]
                if target >= 0:
                    cell = target
                    at[axis] = 0.0 if upward else size[cell, axis]
                elif target == MIRROR:
                    heading[axis] = -heading[axis]
                else:
                    hits[row, -3 - target] += 1
                    break
