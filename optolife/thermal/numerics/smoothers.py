"""Gauss–Seidel sweeps, compiled with Numba. Unlike PyAMG's they let the other scheme's thread run meanwhile."""

import numba
import numpy as np
from scipy import sparse

from optolife.arrays import Floats, Ints


class CompiledSmoother:
    """From zero, a forward sweep needs only the lower triangle, and its residual only the upper.

    It reorders the entries within each row of the matrix, which stays the same matrix.
    """

    def __init__(self, matrix: sparse.csr_array) -> None:
        # Unsigned indices spare Numba a check for negative ones.
        starts, columns = matrix.indptr.view(np.uint32), matrix.indices.view(np.uint32)
        self._rows = starts, np.empty(matrix.shape[0], np.uint32), columns, matrix.data, np.zeros(matrix.shape[0])
        _put_lower_first(*self._rows)
        matrix.has_sorted_indices = False

    def forward(self, right: Floats) -> tuple[Floats, Floats]:
        solution, residual = np.zeros(len(right)), np.empty(len(right))
        _forward(*self._rows, right, solution, residual)
        return solution, residual

    def backward(self, right: Floats, solution: Floats) -> None:
        _backward(*self._rows, right, solution)


@numba.njit(cache=True, nogil=True)
def _put_lower_first(starts: Ints, middles: Ints, columns: Ints, values: Floats, inverse: Floats) -> None:
    for row in range(len(middles)):
        middles[row], diagonal = starts[row], 0.0
        for entry in range(starts[row], starts[row + 1]):
            diagonal += values[entry] * (columns[entry] == row)
            if columns[entry] < row:
                columns[entry], columns[middles[row]] = columns[middles[row]], columns[entry]
                values[entry], values[middles[row]] = values[middles[row]], values[entry]
                middles[row] += 1
        inverse[row] = 1 / diagonal if diagonal else 0


@numba.njit(cache=True, nogil=True, inline="always")
def _product(first: int, last: int, columns: Ints, values: Floats, vector: Floats) -> float:
    total = 0.0
    for entry in range(first, last):
        total += values[entry] * vector[columns[entry]]
    return total


@numba.njit(cache=True, nogil=True)
def _forward(
    starts: Ints,
    middles: Ints,
    columns: Ints,
    values: Floats,
    inverse: Floats,
    right: Floats,
    solution: Floats,
    residual: Floats,
) -> None:
    for row in range(len(right)):
        residual[row] = right[row] - _product(starts[row], middles[row], columns, values, solution)
        solution[row] = residual[row] * inverse[row]
    for row in range(len(right)):
        residual[row] -= _product(middles[row], starts[row + 1], columns, values, solution)


@numba.njit(cache=True, nogil=True)
def _backward(
    starts: Ints, middles: Ints, columns: Ints, values: Floats, inverse: Floats, right: Floats, solution: Floats
) -> None:
    for row in range(len(right) - 1, -1, -1):
        solution[row] += (right[row] - _product(starts[row], starts[row + 1], columns, values, solution)) * inverse[row]
