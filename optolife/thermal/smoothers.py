"""Gauss–Seidel sweeps, compiled with Numba. Unlike PyAMG's they let the other scheme's thread run meanwhile."""

import numba
import numpy as np
from scipy import sparse

from optolife.geometries.materials import Floats
from optolife.thermal.cells import Ints


class CompiledSmoother:
    """From zero, a forward sweep needs only the lower triangle, and its residual only the upper."""

    def __init__(self, matrix: sparse.csr_array) -> None:
        lower, upper, self._inverse = _split(matrix.indptr, matrix.indices, matrix.data)
        self._lower, self._upper = lower, upper

    def forward(self, right: Floats) -> tuple[Floats, Floats]:
        return _forward(*self._lower, *self._upper, self._inverse, right)

    def backward(self, right: Floats, solution: Floats) -> None:
        _backward(*self._lower, *self._upper, self._inverse, right, solution)


Triangle = tuple[Ints, Ints, Floats]


@numba.njit(cache=True, nogil=True, error_model="numpy")
def _split(starts: Ints, columns: Ints, values: Floats) -> tuple[Triangle, Triangle, Floats]:
    size = len(starts) - 1
    ends, inverse = np.zeros((2, size + 1), np.uint32), np.zeros(size)
    for row in range(size):
        below = above = 0
        for entry in range(starts[row], starts[row + 1]):
            below += columns[entry] < row
            above += columns[entry] > row
        ends[0, row + 1], ends[1, row + 1] = ends[0, row] + below, ends[1, row] + above
    kept_columns, kept = np.empty(len(columns), np.uint32), np.empty(len(columns))
    below, above = 0, int(ends[0, -1])
    for row in range(size):
        for entry in range(starts[row], starts[row + 1]):
            if columns[entry] == row:
                inverse[row] += values[entry]
            elif columns[entry] < row:
                kept_columns[below], kept[below] = columns[entry], values[entry]
                below += 1
            else:
                kept_columns[above], kept[above] = columns[entry], values[entry]
                above += 1
    lower, upper = (ends[0], kept_columns[:below], kept[:below]), (ends[1], kept_columns[below:], kept[below:])
    return lower, upper, np.where(inverse != 0, 1 / inverse, 0)


@numba.njit(cache=True, nogil=True, fastmath=True, inline="always")
def _product(starts: Ints, columns: Ints, values: Floats, row: int, vector: Floats) -> float:
    total = 0.0
    for entry in range(starts[row], starts[row + 1]):
        total += values[entry] * vector[columns[entry]]
    return total


@numba.njit(cache=True, nogil=True)
def _forward(
    low_starts: Ints,
    low_columns: Ints,
    low: Floats,
    high_starts: Ints,
    high_columns: Ints,
    high: Floats,
    inverse: Floats,
    right: Floats,
) -> tuple[Floats, Floats]:
    solution, residual = np.empty(len(right)), np.empty(len(right))
    for row in range(len(right)):
        solution[row] = (right[row] - _product(low_starts, low_columns, low, row, solution)) * inverse[row]
    for row in range(len(right)):
        residual[row] = -_product(high_starts, high_columns, high, row, solution)
    return solution, residual


@numba.njit(cache=True, nogil=True)
def _backward(
    low_starts: Ints,
    low_columns: Ints,
    low: Floats,
    high_starts: Ints,
    high_columns: Ints,
    high: Floats,
    inverse: Floats,
    right: Floats,
    solution: Floats,
) -> None:
    for row in range(len(right) - 1, -1, -1):
        known = _product(low_starts, low_columns, low, row, solution)
        solution[row] = (right[row] - known - _product(high_starts, high_columns, high, row, solution)) * inverse[row]
