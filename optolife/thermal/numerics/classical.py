"""A multigrid cycle on PyAMG's classical hierarchy, for matrices that are too small to be worth loading Numba."""

import numpy as np
from pyamg.classical.interpolate import direct_interpolation
from pyamg.classical.split import RS
from pyamg.relaxation.relaxation import gauss_seidel
from pyamg.strength import classical_strength_of_connection
from scipy import sparse
from scipy.sparse.linalg import factorized

from optolife.arrays import Floats

_DIRECT_SIZE, _MOST_LEVELS = 300, 30
# Following only the strongest links keeps the coarse matrices thin and cheap to build.
_STRONG = 0.7


class ClassicalMultigrid:
    def __init__(self, matrix: sparse.csr_array) -> None:
        matrix.indices, matrix.indptr = (each.astype(np.int32, copy=False) for each in (matrix.indices, matrix.indptr))
        self._levels: list[tuple[sparse.csr_array, sparse.csr_array, sparse.csc_array]] = []
        while matrix.shape[0] > _DIRECT_SIZE and len(self._levels) < _MOST_LEVELS:
            strong = classical_strength_of_connection(matrix, theta=_STRONG)
            if (is_coarse := RS(strong, second_pass=True)).all() or not is_coarse.any():
                break
            prolong = direct_interpolation(matrix, strong, is_coarse)
            self._levels.append((matrix, prolong, prolong.T))
            matrix = prolong.T.tocsr() @ matrix @ prolong
        self._solve_coarsest = factorized(matrix.tocsc())

    def __call__(self, residual: Floats, depth: int = 0) -> Floats:
        if depth == len(self._levels):
            return np.asarray(self._solve_coarsest(residual))
        (matrix, prolong, restrict), correction = self._levels[depth], np.zeros_like(residual)
        gauss_seidel(matrix, correction, residual, sweep="forward")
        correction += prolong @ self(restrict @ (residual - matrix @ correction), depth + 1)
        gauss_seidel(matrix, correction, residual, sweep="backward")
        return correction
