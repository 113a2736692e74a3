"""The radiation that reaches each of a set of patches, after every reflection among them."""

import ctypes

import numpy as np
from numba.extending import get_cython_function_address
from scipy import sparse

from optolife.arrays import Floats, Ints
from optolife.compiled import compiled
from optolife.errors import ConvergenceError

# What a patch that reflects less than this receives is summed, since it cannot be told from what it gives off.
_DARK, _LEAST_REFLECTANCE = 1e-3, 1e-14
# SciPy's own wrapper holds up the other threads while it works, and NumPy's copies the matrix twice.
_POTRF = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 5)(
    get_cython_function_address("scipy.linalg.cython_lapack", "dpotrf")
)


class Reflections:
    """With the radiosities as √ρ u, the equations for u are symmetric, and Cholesky's factor solves them."""

    def __init__(self, exchange: sparse.csr_array, area: Floats, emissivity: Floats) -> None:
        self._area, self._emissivity, self._root = area, emissivity, np.sqrt((1 - emissivity).clip(_LEAST_REFLECTANCE))
        self._dark = np.flatnonzero(1 - emissivity < _DARK)
        self._to_dark = exchange[self._dark]
        entries = exchange.indptr.astype(np.int64), exchange.indices.astype(np.int32, copy=False), exchange.data
        self._lower = np.zeros((len(area), len(area)))
        _fill(*entries, area, self._root, self._lower)
        _factor(self._lower)

    def irradiation(self, emissive_power: Floats) -> Floats:
        emitted = self._emissivity * emissive_power
        radiosity = self._root * _solved(self._lower, self._area * emitted / self._root)
        arriving = (radiosity - emitted) / self._root**2
        if len(self._dark):
            arriving[self._dark] = self._to_dark @ radiosity / self._area[self._dark]
        return np.asarray(arriving)


def _factor(lower: Floats) -> None:
    """In place. To LAPACK, whose matrices are by columns, it is the upper triangle."""
    size, failed = ctypes.c_int(len(lower)), ctypes.c_int()
    _POTRF(b"U", ctypes.byref(size), lower.ctypes.data, ctypes.byref(size), ctypes.byref(failed))
    if failed.value:
        raise ConvergenceError("the radiation's reflections have no solution. Give some surface an emissivity above 0.")


@compiled()
def _fill(starts: Ints, columns: Ints, values: Floats, area: Floats, root: Floats, lower: Floats) -> None:
    for row in range(len(area)):
        lower[row, row] = area[row]
        for entry in range(starts[row], starts[row + 1]):
            if columns[entry] <= row:
                lower[row, columns[entry]] -= root[row] * values[entry] * root[columns[entry]]


@compiled(fastmath=True, error_model="numpy")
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
