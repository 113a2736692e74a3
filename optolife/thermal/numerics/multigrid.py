"""A multigrid preconditioner on PyAMG's classical hierarchy."""

from typing import TYPE_CHECKING

import numpy as np
import pyamg
from pyamg.relaxation.relaxation import gauss_seidel
from scipy import sparse
from scipy.sparse.linalg import factorized

from optolife.arrays import Floats

if TYPE_CHECKING:
    from optolife.thermal.numerics.smoothers import CompiledSmoother


_DIRECT_SIZE, _WORTH_LOADING_NUMBA = 300, 80_000
# Following only the strongest links keeps the coarse matrices thin and cheap to build. Visiting every other deep one
# twice then slows the growth of the iteration count.
_STRONG, _REVISITED = 0.7, (3, 5, 7, 9, 11)
_SMALLEST_REVISITED = 2_000


class Multigrid:
    """One cycle: an approximate inverse of a diagonally dominant matrix, which is symmetric if that is."""

    def __init__(self, matrix: sparse.csr_array, compiled: bool = False) -> None:
        """`compiled` says that Numba is loaded anyway, so that a small matrix may as well use it too."""
        matrix.indices, matrix.indptr = (each.astype(np.int32, copy=False) for each in (matrix.indices, matrix.indptr))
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
            from optolife.thermal.numerics import smoothers

            smoother = smoothers.CompiledSmoother
        self._solve_coarsest = factorized(hierarchy.levels[-1].A.tocsc())
        self._levels = [(level.A, smoother(level.A), level.R, level.P) for level in hierarchy.levels[:-1]]

    def __call__(self, residual: Floats, depth: int = 0) -> Floats:
        if depth == len(self._levels):
            return self._solve_coarsest(residual)
        correction = self._visit(residual, depth)
        if depth in _REVISITED and len(residual) > _SMALLEST_REVISITED:
            correction += self._visit(residual - self._levels[depth][0] @ correction, depth)
        return correction

    def _visit(self, residual: Floats, depth: int) -> Floats:
        _, smoother, restrict, prolong = self._levels[depth]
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
