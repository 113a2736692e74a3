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
# The share of its row's largest at which a link counts as strong, against the logarithm of the size. A high one is
# cheap to set up, and a low one keeps the iteration count flat on large grids.
_STRONG = ((5.3, 5.7, 6.7), (0.7, 0.5, 0.35))


class Multigrid:
    """One V-cycle: an approximate inverse of a diagonally dominant matrix, which is symmetric if that is."""

    def __init__(self, matrix: sparse.csr_array, compiled: bool = False) -> None:
        """`compiled` says that Numba is loaded anyway, so that a small matrix may as well use it too."""
        matrix.indices, matrix.indptr = (each.astype(np.int32, copy=False) for each in (matrix.indices, matrix.indptr))
        hierarchy = pyamg.ruge_stuben_solver(
            matrix,
            strength=("classical", {"theta": np.interp(np.log10(matrix.shape[0]), *_STRONG)}),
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
        self._solve_coarsest, self._levels = factorized(hierarchy.levels.pop().A.tocsc()), []
        # A smoother may copy its matrix, so let go of each in turn.
        while hierarchy.levels:
            level = hierarchy.levels.pop(0)
            self._levels.append((smoother(level.A), level.R, level.P))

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
