"""One layer's pixels as the connected pieces of copper and of laminate in each tile. Compiled with Numba."""

from dataclasses import dataclass

import numpy as np

from optolife.arrays import Bools, Floats, Ints
from optolife.compiled import compiled
from optolife.geometries.boards.artwork import FULL, Coverage
from optolife.thermal.mesh.cells import NONE, sum_by

_HALF = FULL // 2
_ACROSS_WALLS = 0.02


@dataclass(frozen=True, eq=False)
class Pieces:
    """Places are measured from the corner of the pixels."""

    #: The piece of each pixel, or NONE off the board.
    label: Ints
    is_copper: Bools
    area: Floats
    centre: Floats
    #: Two rows: the pieces that share an edge, and for each its resistance to that edge times its sheet conductance.
    pairs: Ints
    squares: Floats
    #: For each pair of copper and laminate, how far the laminate's node is from their edge; for others, infinity.
    clearance: Floats


def pieces_of(copper: Coverage, is_board: Bools, pitch: tuple[float, float], tile: int) -> Pieces:
    label, sums = _label(copper, is_board, tile)
    is_copper, area, centre = sums[:, 0] > 0, sums[:, 1] * pitch[0] * pitch[1], sums[:, 2:] / sums[:, 1:2] * pitch
    pairs, edges = _edges(label, copper, len(area), *pitch)
    length, vector, middle = edges[:, 0], edges[:, 1:3], edges[:, 3:] / edges[:, :1]
    straight = np.hypot(*vector.T)
    normal = vector / straight.clip(1e-30)[:, np.newaxis]
    # A ring, or a strip between two edges, has its centroid nowhere useful.
    half_width = area / sum_by(pairs.ravel(), np.tile(length, 2), len(area)).clip(2 * np.sqrt(area))
    depths = np.array(
        [way * ((middle - centre[own]) * normal).sum(axis=1) for own, way in zip(pairs, (1, -1), strict=True)]
    )
    alike = is_copper[pairs[0]] == is_copper[pairs[1]]
    walls = np.zeros((len(area), 2, 2))
    for own in pairs[:, ~alike]:
        np.add.at(walls, own, np.einsum("ij,ik->ijk", vector[~alike], normal[~alike]) * is_copper[own, None, None])
    slant = _slants(walls[pairs[0]] + walls[pairs[1]], centre[pairs[1]] - centre[pairs[0]], normal)
    depth = np.maximum(depths * straight / length, half_width[pairs])
    squares = np.where(alike, depths * slant / length, depth / np.maximum(straight, np.pi / 4 * length))
    clearance = np.where(alike, np.inf, np.where(is_copper[pairs[0]], depth[1], depth[0]))
    return Pieces(label, is_copper, area, centre, pairs, squares, clearance)


def _slants(walls: Floats, way: Floats, normal: Floats) -> Floats:
    """By how much the resistance between two centroids exceeds that straight across their edge.

    Beside the copper's walls heat runs along them, so the link is fitted to a gradient in that direction above all.
    """
    size = np.einsum("ijj->i", walls) + 1e-30
    fitted = (1 + _ACROSS_WALLS) * way - np.einsum("ijk,ik->ij", walls, way) / size[:, np.newaxis]
    depth, drawn = (way * normal).sum(axis=1).clip(1e-30), (fitted * normal).sum(axis=1).clip(1e-30)
    return np.asarray(((fitted * way).sum(axis=1) / drawn / depth).clip(0.3, 3 * (way**2).sum(axis=1) / depth**2))


@compiled()
def _label(copper: Coverage, is_board: Bools, tile: int) -> tuple[Ints, Floats]:
    """With, for each piece: whether it is copper, its pixels, and the sums of their columns and of their rows."""
    rows, columns = copper.shape
    label, sums, count = np.full((rows, columns), NONE, np.int32), np.zeros((1024, 4)), 0
    pending = np.empty((tile * tile, 2), np.int64)
    for first_row in range(rows):
        for first_column in range(columns):
            if label[first_row, first_column] != NONE or not is_board[first_row, first_column]:
                continue
            if count == len(sums):
                sums = np.concatenate((sums, np.zeros_like(sums)))
            front, left = first_row - first_row % tile, first_column - first_column % tile
            back, right = min(front + tile, rows), min(left + tile, columns)
            kind, waiting = copper[first_row, first_column] > _HALF, 1
            pending[0, 0], pending[0, 1], label[first_row, first_column] = first_row, first_column, count
            while waiting:
                waiting -= 1
                row, column = pending[waiting, 0], pending[waiting, 1]
                sums[count, 1] += 1
                sums[count, 2] += column + 0.5
                sums[count, 3] += row + 0.5
                for i, j in ((row - 1, column), (row + 1, column), (row, column - 1), (row, column + 1)):
                    is_free = front <= i < back and left <= j < right and label[i, j] == NONE and is_board[i, j]
                    if is_free and (copper[i, j] > _HALF) == kind:
                        label[i, j], pending[waiting, 0], pending[waiting, 1] = count, i, j
                        waiting += 1
            sums[count, 0] = kind
            count += 1
    return label, sums[:count]


@compiled(inline="always")
def _entry(first: Ints, chain: Ints, used: int, one: int, other: int) -> tuple[int, int]:
    """The row of `chain` for a pair, which holds the two and the next row of the first; and the rows now in use."""
    row = first[one]
    while row != NONE and chain[row, 1] != other:
        row = chain[row, 2]
    if row != NONE:
        return row, used
    chain[used, 0], chain[used, 1], chain[used, 2], first[one] = one, other, first[one], used
    return used, used + 1


@compiled(inline="always")
def _width(copper: Coverage, row: int, column: int, up: int) -> float:
    """The copper's width, in pixels, between a pixel and the next; with that of the track's fringe on either side."""
    total = own = (int(copper[row, column]) + int(copper[row + up, column + 1 - up])) / 2
    for way in (-1, 1):
        last = own
        for step in (way, 2 * way):
            i, j = row + step * (1 - up), column + step * up
            if not (0 <= i < copper.shape[0] and 0 <= j < copper.shape[1]):
                break
            one, other = int(copper[i, j]), int(copper[i + up, j + 1 - up])
            if min(one, other) > _HALF or (one + other) / 2 > last:
                break
            last = (one + other) / 2
            total += last
    return total / FULL


@compiled()
def _edges(label: Ints, copper: Coverage, count: int, dx: float, dy: float) -> tuple[Ints, Floats]:
    """For each pair: the length of their edge, its normal from the first times that, and its middle times that."""
    rows, columns = label.shape
    # A map has fewer than three borders for each country.
    first, chain, used = np.full(count, NONE), np.empty((3 * count, 3), np.int64), 0
    sums = np.zeros((3 * count, 5))
    for row in range(rows):
        for column in range(columns):
            for up in range(2):
                i, j, own = row + up, column + 1 - up, label[row, column]
                if i == rows or j == columns or label[i, j] == own or min(own, label[i, j]) == NONE:
                    continue
                length = dx if up else dy
                if min(copper[row, column], copper[i, j]) > _HALF:
                    length *= _width(copper, row, column, up)
                at, used = _entry(first, chain, used, min(own, label[i, j]), max(own, label[i, j]))
                sums[at, 0] += length
                sums[at, 1 + up] += length if own < label[i, j] else -length
                sums[at, 3] += length * (column + j + 1) / 2 * dx
                sums[at, 4] += length * (row + i + 1) / 2 * dy
    return chain[:used, :2].T.copy(), sums[:used]


@compiled()
def overlaps(upper: Ints, lower: Ints) -> tuple[Ints, Floats]:
    """Two rows of the pieces of two layers that lie over each other, and the pixels that each pair shares."""
    first, chain, pixels = np.full(upper.max() + 1, NONE), np.empty((1024, 3), np.int64), np.zeros(1024)
    used = 0
    for row in range(upper.shape[0]):
        while used + upper.shape[1] > len(chain):
            chain, pixels = np.concatenate((chain, chain)), np.concatenate((pixels, np.zeros_like(pixels)))
        for column in range(upper.shape[1]):
            if upper[row, column] != NONE:
                at, used = _entry(first, chain, used, upper[row, column], lower[row, column])
                pixels[at] += 1
    return chain[:used, :2].T.copy(), pixels[:used]
