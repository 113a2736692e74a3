"""A multigrid preconditioner on PyAMG's classical hierarchy."""

import numpy as np
import pyamg
from pyamg.relaxation.relaxation import gauss_seidel
from scipy import sparse
from scipy.sparse.linalg import factorized

from optolife.geometries.materials import Floats

_DIRECT_SIZE = 300


class Multigrid:
    """One V-cycle: an approximate inverse of a diagonally dominant matrix, which is symmetric if that is."""

    def __init__(self, matrix: sparse.csr_array) -> None:
        matrix.indices, matrix.indptr = matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
        # On graded grids these halve the default's set-up time and keep the iteration count flat.
        hierarchy = pyamg.ruge_stuben_solver(
            matrix,
            strength=("classical", {"theta": 0.49}),
            CF=("RS", {"second_pass": True}),
            interpolation="direct",
            max_coarse=_DIRECT_SIZE,
            presmoother=None,
            postsmoother=None,
        )
        self._levels = [(level.A, level.R, level.P) for level in hierarchy.levels[:-1]]
        coarsest = hierarchy.levels[-1].A
        self._solve_coarsest = factorized(coarsest.tocsc())

    def __call__(self, residual: Floats, depth: int = 0) -> Floats:
        if depth == len(self._levels):
            return self._solve_coarsest(residual)
        matrix, restrict, prolong = self._levels[depth]
        correction = np.zeros_like(residual)
        gauss_seidel(matrix, correction, residual, sweep="forward")
        correction += prolong @ self(restrict @ (residual - matrix @ correction), depth + 1)
        gauss_seidel(matrix, correction, residual, sweep="backward")
        return correction
