"""A preconditioner for a network in which most nodes lie only between others, as a face's does between two cells."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from optolife.arrays import Bools, Floats, Ints
from optolife.thermal.numerics.multigrid import Multigrid
from optolife.thermal.numerics.pairs import Pairs


class CondensedMultigrid:
    """Eliminates the nodes that are not kept, no two of which may be linked, and takes one multigrid cycle on the rest.

    A node that is eliminated links its neighbours to each other, except where `is_apart` is true of both.
    `exact` holds some nodes and their rows of the true matrix, where `matrix` is a poor likeness of that. Those are
    solved directly before the cycle and after it.
    """

    def __init__(
        self,
        matrix: sparse.csr_array,
        is_kept: Bools,
        is_apart: Bools,
        exact: tuple[Ints, sparse.csr_array] | None = None,
    ) -> None:
        self._kept = np.flatnonzero(is_kept)
        self._inverse = np.where(is_kept, 0, 1 / matrix.diagonal())
        rows = matrix[self._kept]
        self._gather = (
            sparse.eye_array(len(is_kept), format="csr")[self._kept] - rows @ sparse.diags_array(self._inverse)
        ).tocsr()
        self._spread = self._gather.T.tocsr()
        condensed = self._keeping_apart(rows, is_apart[self._kept]) if is_apart.any() else rows @ self._spread
        self._cycle = Multigrid(Pairs.of(condensed.tocsr()))
        self._direct = exact and _DirectSolver(*exact)

    def _keeping_apart(self, rows: sparse.csr_array, is_apart: Bools) -> sparse.csr_array:
        outward = rows @ sparse.diags_array(np.sqrt(self._inverse))
        apart, others = (sparse.diags_array(1.0 * chosen) @ outward for chosen in (is_apart, ~is_apart))
        crossed = apart @ others.T
        return (
            rows[:, self._kept]
            - others @ others.T
            - crossed
            - crossed.T
            - sparse.diags_array(apart @ apart.sum(axis=0))
        )

    def __call__(self, residual: Floats) -> Floats:
        direct = self._direct
        if not direct:
            return self._cycled(residual)
        correction = self._cycled(residual - direct.solve(residual[direct.nodes]) @ direct.rows)
        correction[direct.nodes] += direct.solve(residual[direct.nodes] - direct.rows @ correction)
        return correction

    def _cycled(self, residual: Floats) -> Floats:
        return np.asarray(self._spread @ self._cycle(self._gather @ residual) + self._inverse * residual)


class _DirectSolver:
    def __init__(self, nodes: Ints, rows: sparse.csr_array) -> None:
        self.nodes, self.rows = nodes, rows.tocsr()
        block = self.rows[:, nodes]
        self._scale = block.diagonal() ** -0.5
        scaled = sparse.diags_array(self._scale) @ block @ sparse.diags_array(self._scale)
        scaled = (scaled + 1e-15 * sparse.eye_array(len(nodes))).tocsc()
        self._factors = splu(scaled, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})

    def solve(self, residual: Floats) -> Floats:
        return np.asarray(self._scale * self._factors.solve(self._scale * residual))
