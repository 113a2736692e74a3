"""The radiation that reaches each of a set of patches, after every reflection among them."""

import numba
import numpy as np
from scipy import sparse

from optolife.arrays import Floats, Ints

# What a patch that reflects less than this receives is summed, since it cannot be told from what it gives off.
_DARK, _LEAST_REFLECTANCE = 1e-3, 1e-14


class Reflections:
    """With the radiosities as √ρ u, the equations for u are symmetric, and Cholesky's factor solves them."""

    def __init__(self, exchange: sparse.csr_array, area: Floats, emissivity: Floats) -> None:
        self._area, self._emissivity, self._root = area, emissivity, np.sqrt((1 - emissivity).clip(_LEAST_REFLECTANCE))
        self._dark = np.flatnonzero(1 - emissivity < _DARK)
        self._to_dark = exchange[self._dark]
        entries = exchange.indptr.astype(np.int64), exchange.indices.astype(np.int32, copy=False), exchange.data
        self._lower = _factored(*entries, area, self._root)

    def irradiation(self, emissive_power: Floats) -> Floats:
        emitted = self._emissivity * emissive_power
        radiosity = self._root * _solved(self._lower, self._area * emitted / self._root)
        arriving = (radiosity - emitted) / self._root**2
        if len(self._dark):
            arriving[self._dark] = self._to_dark @ radiosity / self._area[self._dark]
        return np.asarray(arriving)


@numba.njit(cache=True, nogil=True)
def _factored(starts: Ints, columns: Ints, values: Floats, area: Floats, root: Floats) -> Floats:
    system = np.zeros((len(area), len(area)))
    for row in range(len(area)):
        system[row, row] = area[row]
        for entry in range(starts[row], starts[row + 1]):
            system[row, columns[entry]] -= root[row] * values[entry] * root[columns[entry]]
    return np.linalg.cholesky(system)  # type: ignore[return-value]


@numba.njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def _solved(lower: Floats, right: Floats) -> Floats:
    """In place. LAPACK's own routine is slow for one vector, and holds up the other scheme's thread."""
    for row in range(len(right)):
        total = 0.0
        for column in range(row):
            total += lower[row, column] * right[column]
        right[row] = (right[row] - total) / lower[row, row]
    for row in range(len(right) - 1, -1, -1):
        right[row] = found = right[row] / lower[row, row]
        for column in range(row):
            right[column] -= lower[row, column] * found
    return right
