"""A multigrid preconditioner on PyAMG's classical hierarchy."""

from typing import TYPE_CHECKING

import numpy as np
import pyamg
from pyamg.relaxation.relaxation import gauss_seidel
from scipy import sparse
from scipy.sparse.linalg import factorized

from optolife.geometries.materials import Floats

if TYPE_CHECKING:
    from optolife.thermal.smoothers import CompiledSmoother

_DIRECT_SIZE, _WORTH_LOADING_NUMBA = 300, 80_000
_STRONG = 0.7


class Multigrid:
    """One V-cycle: an approximate inverse of a diagonally dominant matrix, which is symmetric if that is."""

    def __init__(self, matrix: sparse.csr_array, compiled: bool = False) -> None:
        """`compiled` says that Numba is loaded anyway, so that a small matrix may as well use it too."""
        matrix.indices, matrix.indptr = (each.astype(np.int32, copy=False) for each in (matrix.indices, matrix.indptr))
        # On graded grids these take a third of the default's set-up time and keep the iteration count flat.
        hierarchy = pyamg.ruge_stuben_solver(
            matrix,
            strength=("classical", {"theta": _STRONG}),
            CF=("RS", {"second_pass": True}),
            interpolation="direct",
            max_coarse=_DIRECT_SIZE,
            presmoother=None,
            postsmoother=None,
        )
        smoother: type[_Smoother | CompiledSmoother] = _Smoother
        if compiled or matrix.shape[0] > _WORTH_LOADING_NUMBA:
            from optolife.thermal import smoothers

            smoother = smoothers.CompiledSmoother
        self._levels = [(smoother(level.A), level.R, level.P) for level in hierarchy.levels[:-1]]
        coarsest = hierarchy.levels[-1].A
        self._solve_coarsest = factorized(coarsest.tocsc())

    def __call__(self, residual: Floats, depth: int = 0) -> Floats:
        if depth == len(self._levels):
            return self._solve_coarsest(residual)
        smoother, restrict, prolong = self._levels[depth]
        correction, left = smoother.forward(residual)
        correction += prolong @ self(restrict @ left, depth + 1)
        smoother.backward(residual, correction)
        return correction


class _Smoother:
    def __init__(self, matrix: sparse.csr_array) -> None:
        self._matrix = matrix

    def forward(self, right: Floats) -> tuple[Floats, Floats]:
        """A sweep from zero, and the residual that it leaves."""
        solution = np.zeros_like(right)
        gauss_seidel(self._matrix, solution, right, sweep="forward")
        return solution, right - self._matrix @ solution

    def backward(self, right: Floats, solution: Floats) -> None:
        gauss_seidel(self._matrix, solution, right, sweep="backward")
