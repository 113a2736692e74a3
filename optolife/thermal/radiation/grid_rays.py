"""Ray tracing through the transparent cells of a tensor grid, which is quicker than against their surfaces."""

import math
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numba
import numpy as np
from scipy import sparse

from optolife.arrays import Bools, Floats, Ints
from optolife.thermal.mesh.cells import NONE, Faces
from optolife.thermal.mesh.tensor_cells import TensorCells
from optolife.thermal.radiation.surface_rays import STRIDES

_MAX_CROSSINGS = 20_000


class Scene(NamedTuple):
    """Rays cross blocks, whose only planes are those where transparency changes. Cells matter where they land.

    Arrays of planes have a row for each axis. `clear` has a rim of opaque blocks, so plane i is block i's upper one.
    """

    clear: Bools
    block_planes: Floats
    #: For each block plane, its index among the cells' planes; and for each slab of cells, its block.
    plane_index: Ints
    block_of: Ints
    cell_planes: Floats
    cell_number: Ints
    #: TensorCells × sides: the patch there, or NONE for a mirror.
    patch: Ints


def hits_through_grid(cells: TensorCells, faces: Faces, patch: Ints, rays: int) -> sparse.csr_array:
    """Patches × patches: where each one's rays land. `faces` are sides of the transparent cells that they bound."""
    order, count = np.argsort(patch, kind="stable"), int(patch.max()) + 1
    ordered, start = faces[order], np.searchsorted(patch[order], np.arange(count + 1))
    position = np.ascontiguousarray(cells.position[:, ordered.cell].T)
    geometry = (_scene(cells, faces, patch), position, ordered.side, cells.area(ordered), start)

    def trace(first: int, batch: int = 128) -> sparse.csr_array:
        hits = np.zeros((min(batch, count - first), count))
        _count_hits(*geometry, rays, first, hits)
        return sparse.csr_array(hits)

    with ThreadPoolExecutor(2) as pool:
        return sparse.vstack(list(pool.map(trace, range(0, count, 128))), format="csr")


def _scene(cells: TensorCells, faces: Faces, patch: Ints) -> Scene:
    clear, kept = np.append(cells.transparent, False)[cells.padded_number], []
    for axis in range(3):
        changes = np.diff(clear, axis=axis).any(axis=((axis + 1) % 3, (axis + 2) % 3))
        kept.append(np.flatnonzero(changes))
        clear = clear.take(np.append(kept[-1], -1), axis)
    planes, patches = cells.layout.planes, np.full((cells.count, 6), NONE, dtype=np.int32)
    patches[faces.cell, faces.side] = patch

    def table(rows: list[np.ndarray]) -> np.ndarray:
        return np.array([np.pad(row, (0, max(map(len, rows)) - len(row)), "edge") for row in rows])

    return Scene(
        np.ascontiguousarray(clear),
        table([own[at] for own, at in zip(planes, kept, strict=True)]),
        table(kept),
        table([np.searchsorted(at, np.arange(len(own)), "right") for own, at in zip(planes, kept, strict=True)]),
        table(list(planes)),
        np.ascontiguousarray(cells.number),
        patches,
    )


@numba.njit(cache=True, nogil=True, error_model="numpy")
def _count_hits(
    scene: Scene,
    face_position: Ints,
    face_side: Ints,
    face_area: Floats,
    patch_start: Ints,
    rays: int,
    first_patch: int,
    hits: Floats,
) -> None:
    """Send `rays` diffuse rays from each patch from `first_patch` on, and count in a row of `hits` where they land.

    Faces are listed patch by patch, as sides of the transparent cells that they bound.
    """
    clear, block_planes, plane_index, block_of, cell_planes, cell_number, patches = scene
    at, heading, pace, reach, sample = np.empty(3), np.empty(3), np.empty(3), np.empty(3), np.empty(4)
    block, cell = np.empty(3, np.int64), np.empty(3, np.int64)
    for row in range(len(hits)):
        patch = first_patch + row
        start, stop = patch_start[patch], patch_start[patch + 1]
        area_up_to = np.cumsum(face_area[start:stop])
        for ray in range(rays):
            for k in range(4):
                stride = 0.5 + (patch * rays + ray) * STRIDES[k]
                sample[k] = stride - math.floor(stride)
            wanted = sample[0] * area_up_to[-1]
            face = start + min(np.searchsorted(area_up_to, wanted), stop - start - 1)
            side = face_side[face]
            normal, first, second = side // 2, (side // 2 + 1) % 3, (side // 2 + 2) % 3
            at[normal], at[second] = side % 2, sample[1]
            at[first] = (area_up_to[face - start] - wanted) / face_area[face]
            radius, angle = math.sqrt(sample[2]), 2 * math.pi * sample[3]
            heading[normal] = math.sqrt(1 - sample[2]) * (1 - 2 * (side % 2))
            heading[first], heading[second] = radius * math.cos(angle), radius * math.sin(angle)
            for axis in range(3):
                slab = face_position[face, axis]
                low, high = cell_planes[axis, slab], cell_planes[axis, slab + 1]
                at[axis], block[axis] = low + at[axis] * (high - low), block_of[axis, slab]
                # The path length per unit of the coordinate, and that at which its next plane is met.
                pace[axis] = 1 / (abs(heading[axis]) + 1e-30)
                reach[axis] = abs(block_planes[axis, block[axis] - (heading[axis] <= 0)] - at[axis]) * pace[axis]

            for _ in range(_MAX_CROSSINGS):
                axis = 0 if reach[0] <= min(reach[1], reach[2]) else 1 if reach[1] <= reach[2] else 2
                up = 1 * (heading[axis] > 0)
                block[axis] += 2 * up - 1
                if not clear[block[0], block[1], block[2]]:
                    block[axis] -= 2 * up - 1
                    for each in range(3):
                        place = at[each] + heading[each] * reach[axis]
                        below, above = plane_index[each, block[each] - 1], plane_index[each, block[each]]
                        cell[each] = _slab(cell_planes, each, below, above, place) if each != axis else below
                    cell[axis] = plane_index[axis, block[axis]] - 1 if up else cell[axis]
                    landed = patches[cell_number[cell[0], cell[1], cell[2]], 2 * axis + up]
                    if landed != NONE:
                        hits[row, landed] += 1
                        break
                    at[axis] += 2 * heading[axis] * reach[axis]
                    heading[axis] = -heading[axis]
                reach[axis] += (block_planes[axis, block[axis]] - block_planes[axis, block[axis] - 1]) * pace[axis]


@numba.njit(cache=True, nogil=True, inline="always")
def _slab(planes: Floats, axis: int, low: int, high: int, place: float) -> int:
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if planes[axis, middle] <= place else (low, middle)
    return low
