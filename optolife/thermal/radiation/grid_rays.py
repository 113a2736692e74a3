"""Ray tracing through the transparent cells of a tensor grid, which is quicker than against their surfaces."""

import math
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from scipy import sparse

from optolife.arrays import Floats, Ints
from optolife.compiled import compiled
from optolife.thermal.mesh.cells import Faces
from optolife.thermal.mesh.tensor_cells import TensorCells
from optolife.thermal.radiation.surface_rays import STRIDES

_MAX_CROSSINGS, _BATCH = 20_000, 64
_MIRROR, _CLEAR = -1, -2
# Tables of where to start looking, for a slab along an axis and for a face in a patch. Bisection is far slower.
_SLAB_HINTS, _FACE_HINTS = 2048, 128


class Scene(NamedTuple):
    """A ray crosses a whole room at a stride. That is a box of transparent cells, and rooms may overlap.

    The first three arrays have a row for each axis.
    """

    planes: Floats
    slab_hints: Ints
    #: For each slab of cells, its block. Blocks have planes only where transparency changes.
    block_of: Ints
    #: For each block, its room; and for each room and axis, its two planes.
    rooms: Ints
    bounds: Ints
    cell_number: Ints
    #: Cells × sides: the patch there, or else _CLEAR or _MIRROR.
    beyond: Ints


def hits_through_grid(cells: TensorCells, faces: Faces, patch: Ints, rays: int) -> sparse.csr_array:
    """Patches × patches: where each one's rays land. `faces` are sides of the transparent cells that they bound."""
    order, count = np.argsort(patch, kind="stable"), int(patch.max()) + 1
    ordered, start = faces[order], np.searchsorted(patch[order], np.arange(count + 1))
    position = np.ascontiguousarray(cells.position[:, ordered.cell].T)
    geometry = (_scene(cells, faces, patch), position, ordered.side, cells.area(ordered), start)

    def trace(first: int) -> tuple[Ints, Ints, Floats]:
        return _count_hits(*geometry, rays, first, min(first + _BATCH, count))

    with ThreadPoolExecutor(2) as pool:
        lengths, columns, hits = map(np.concatenate, zip(*pool.map(trace, range(0, count, _BATCH)), strict=True))
    return sparse.csr_array((hits, columns, np.append(0, np.cumsum(lengths)).astype(np.int32)), (count, count))


def _scene(cells: TensorCells, faces: Faces, patch: Ints) -> Scene:
    is_clear = np.append(cells.transparent, False)
    clear, kept = is_clear[cells.padded_number], []
    for axis in range(3):
        kept.append(np.flatnonzero(np.diff(clear, axis=axis).any(axis=((axis + 1) % 3, (axis + 2) % 3))))
        clear = clear.take(np.append(kept[-1], -1), axis)
    planes, beyond = cells.layout.planes, np.where(is_clear[cells.neighbour.T], np.int32(_CLEAR), np.int32(_MIRROR))
    beyond[faces.cell, faces.side] = patch

    def table(rows: list[np.ndarray]) -> np.ndarray:
        return np.array([np.pad(row, (0, max(map(len, rows)) - len(row)), "edge") for row in rows])

    opaque_up_to = np.pad((~clear).cumsum(axis=0).cumsum(axis=1).cumsum(axis=2), (1, 0))
    rooms, ends = _rooms(opaque_up_to, table([own[at] for own, at in zip(planes, kept, strict=True)]))
    return Scene(
        table(list(planes)),
        table([np.searchsorted(own, np.linspace(own[0], own[-1], _SLAB_HINTS + 1), "right") - 1 for own in planes]),
        table([np.searchsorted(at, np.arange(len(own)), "right") for own, at in zip(planes, kept, strict=True)]),
        rooms,
        table(kept)[np.arange(3)[:, np.newaxis], ends - 1],
        np.ascontiguousarray(cells.number),
        np.ascontiguousarray(beyond),
    )


@compiled()
def _rooms(opaque_up_to: Ints, planes: Floats) -> tuple[Ints, Ints]:
    """Each clear block's room, and each room's first block and the one after its last. The outermost are opaque.

    A room grows from its block until it can grow no more, always at the side that is nearest.
    """
    _, rows, columns = opaque_up_to.shape
    rooms, ends = np.zeros(opaque_up_to.shape, np.int64), np.zeros((opaque_up_to.size, 3, 2), np.int64)
    reach, count = np.zeros(6), 0
    for block in range(opaque_up_to.size):
        x, y, z = place = block // (rows * columns), block // columns % rows, block % columns
        box, is_inside = ends[count], True
        for axis in range(3):
            box[axis, 0], box[axis, 1], reach[2 * axis], reach[2 * axis + 1] = place[axis], place[axis] + 1, 0, 0
            is_inside &= place[axis] + 1 < opaque_up_to.shape[axis]
        if not is_inside or _holds_opaque(opaque_up_to, box):
            continue
        while True:
            side = 0
            for other in range(6):
                side = other if reach[other] < reach[side] else side
            if reach[side] == np.inf:
                break
            axis, end = side // 2, side % 2
            box[axis, end] += 2 * end - 1
            if _holds_opaque(opaque_up_to, box):
                box[axis, end] -= 2 * end - 1
                reach[side] = np.inf
            else:
                reach[side] = abs(planes[axis, box[axis, end] - 1] - planes[axis, place[axis] + end - 1])
        rooms[x, y, z], count = count, count + 1
    return rooms, ends[:count]


@compiled()
def _holds_opaque(opaque_up_to: Ints, box: Ints) -> bool:
    total = 0
    for corner in range(8):
        x, y, z = corner & 1, corner >> 1 & 1, corner >> 2
        total += (2 * ((x + y + z) % 2) - 1) * opaque_up_to[box[0, x], box[1, y], box[2, z]]
    return total > 0


@compiled(error_model="numpy")
def _count_hits(
    scene: Scene,
    face_position: Ints,
    face_side: Ints,
    face_area: Floats,
    patch_start: Ints,
    rays: int,
    first_patch: int,
    last_patch: int,
) -> tuple[Ints, Ints, Floats]:
    """Send `rays` diffuse rays from each of some patches. It gives how many patches each reaches, those, and the hits.

    Faces are listed patch by patch, as sides of the transparent cells that they bound.
    """
    planes, slab_hints, block_of, rooms, bounds, cell_number, beyond = scene
    at, heading, pace, hint_scale = np.zeros(3), np.zeros(3), np.zeros(3), np.zeros(3)
    cell, up, face_hints = np.zeros(3, np.int64), np.zeros(3, np.int64), np.zeros(_FACE_HINTS, np.int64)
    counts, area_up_to, filled = np.zeros(len(patch_start) - 1), np.zeros(len(face_area)), 0
    most = (last_patch - first_patch) * len(counts)
    lengths, columns, hits = np.zeros(last_patch - first_patch, np.int64), np.empty(most, np.int32), np.empty(most)
    for axis in range(3):
        hint_scale[axis] = _SLAB_HINTS / (planes[axis, -1] - planes[axis, 0])
    turn = complex(math.cos(2 * math.pi * STRIDES[3]), math.sin(2 * math.pi * STRIDES[3]))
    for patch in range(first_patch, last_patch):
        start, stop, total = patch_start[patch], patch_start[patch + 1], 0.0
        for face in range(start, stop):
            area_up_to[face] = total = total + face_area[face]
        face = start
        for hint in range(_FACE_HINTS):
            while area_up_to[face] < total * hint / _FACE_HINTS:
                face += 1
            face_hints[hint] = face
        angle = 2 * math.pi * _sample(patch * rays, 3)
        around = complex(math.cos(angle), math.sin(angle))
        for ray in range(patch * rays, (patch + 1) * rays):
            wanted, face = _sample(ray, 0) * total, face_hints[int(_sample(ray, 0) * _FACE_HINTS)]
            while area_up_to[face] < wanted:
                face += 1
            side = face_side[face]
            normal, first, second = side // 2, (side // 2 + 1) % 3, (side // 2 + 2) % 3
            at[normal], at[first], at[second] = side % 2, (area_up_to[face] - wanted) / face_area[face], _sample(ray, 1)
            radius = math.sqrt(_sample(ray, 2))
            heading[normal] = math.sqrt(1 - _sample(ray, 2)) * (1 - 2 * (side % 2))
            heading[first], heading[second], around = radius * around.real, radius * around.imag, around * turn
            for axis in range(3):
                cell[axis] = slab = face_position[face, axis]
                at[axis] = planes[axis, slab] + at[axis] * (planes[axis, slab + 1] - planes[axis, slab])
                pace[axis], up[axis] = 1 / (abs(heading[axis]) + 1e-30), heading[axis] > 0
            for _ in range(_MAX_CROSSINGS):
                room, reach, axis = rooms[block_of[0, cell[0]], block_of[1, cell[1]], block_of[2, cell[2]]], np.inf, 0
                for each in range(3):
                    length = abs(planes[each, bounds[room, each, up[each]]] - at[each]) * pace[each]
                    axis, reach = axis + (length < reach) * (each - axis), min(length, reach)
                for each in range(3):
                    place, last = at[each] + heading[each] * reach, bounds[room, each, 1] - 1
                    hint = min(max(int((place - planes[each, 0]) * hint_scale[each]), 0), _SLAB_HINTS)
                    slab = min(max(slab_hints[each, hint], bounds[room, each, 0]), last)
                    while (slab < last) & (planes[each, slab + 1] <= place):
                        slab += 1
                    cell[each] = slab
                cell[axis] = bounds[room, axis, up[axis]] - up[axis]
                met = beyond[cell_number[cell[0], cell[1], cell[2]], 2 * axis + up[axis]]
                if met >= 0:
                    counts[met] += 1
                    break
                if met == _CLEAR:
                    cell[axis] += 2 * up[axis] - 1
                else:
                    at[axis] += 2 * heading[axis] * reach
                    heading[axis], up[axis] = -heading[axis], 1 - up[axis]
        before = filled
        for other in range(len(counts)):
            columns[filled], hits[filled] = other, counts[other]
            filled += counts[other] > 0
            counts[other] = 0
        lengths[patch - first_patch] = filled - before
    return lengths, columns[:filled], hits[:filled]


@compiled(inline="always")
def _sample(ray: int, dimension: int) -> float:
    stride = 0.5 + ray * STRIDES[dimension]
    return float(stride - math.floor(stride))
