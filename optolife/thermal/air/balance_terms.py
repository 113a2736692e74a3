"""What moving air adds to a heat balance."""

from dataclasses import dataclass
from typing import Protocol

from scipy import sparse

from optolife.arrays import Floats


@dataclass(frozen=True, eq=False)
class TermJacobian:
    """A term's derivative: `direct` + `spread`ᵀ `coupling` `gather`, where the coupling is small and dense."""

    direct: sparse.csr_array
    low_rank: tuple[sparse.csr_array, Floats, sparse.csr_array] | None = None

    def times(self, step: Floats, transposed: bool) -> Floats:
        lost = step @ self.direct if transposed else self.direct @ step
        if self.low_rank:
            spread, coupling, gather = self.low_rank
            lost += (spread @ step) @ coupling @ gather if transposed else coupling @ (gather @ step) @ spread
        return lost


class BalanceTerm(Protocol):
    """`sinks` are the boundaries' ambient temperatures."""

    def losses(self, temperature: Floats, sinks: Floats) -> tuple[Floats, Floats]:
        """The heat that leaves each node, and that which leaves by each boundary, in W."""

    def slope(self, temperature: Floats, sinks: Floats) -> TermJacobian: ...

    def approximate_slope(self, temperature: Floats, sinks: Floats) -> sparse.csr_array:
        """A diagonally dominant matrix near the slope, for multigrid."""
