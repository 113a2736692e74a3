"""The multigrid preconditioner that suits a matrix, and the form in which it takes that."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from optolife.arrays import Bools, Floats, Ints

Operator = Callable[[Floats], Floats]
_WORTH_LOADING_NUMBA = 40_000


class Pairs(NamedTuple):
    """A matrix: row `one` has `to_one` × (x[one] − x[other]), row `other` its like, and each row its `leak` × x.

    A pair may be listed more than once. The matrix is taken as symmetric if its two arrays of values are one object.
    """

    one: Ints
    other: Ints
    to_one: Floats
    to_other: Floats
    leak: Floats

    @classmethod
    def of(cls, matrix: sparse.csr_array) -> "Pairs":
        probe, entries = np.cos(np.arange(matrix.shape[0])), matrix.tocoo(copy=False)
        is_symmetric = (np.abs(matrix @ probe - probe @ matrix) <= 1e-13 * matrix.diagonal()).all()
        kept = entries.row > entries.col if is_symmetric else entries.row != entries.col
        values = -entries.data[kept]
        leak = matrix @ np.ones(len(probe))
        return cls(entries.row[kept], entries.col[kept], values, values if is_symmetric else 0 * values, leak)

    @classmethod
    def total(cls, terms: Sequence["Pairs"], leak: Floats) -> "Pairs":
        if not terms:
            return cls(*[np.zeros(0, np.int32)] * 2, *[np.zeros(0)] * 2, leak)
        one, other, to_one = (np.concatenate([own[part] for own in terms]) for part in range(3))
        is_symmetric = all(own.to_one is own.to_other for own in terms)
        to_other = to_one if is_symmetric else np.concatenate([own.to_other for own in terms])
        return cls(one, other, to_one, to_other, sum((own.leak for own in terms if len(own.leak)), leak))

    def held(self, fixed: Bools) -> "Pairs":
        """With the fixed nodes' rows and columns those of the identity."""
        if not fixed.any():
            return self
        cut = fixed[self.one] | fixed[self.other]
        leak = self.leak + np.bincount(self.one[cut], self.to_one[cut], len(fixed))
        leak += np.bincount(self.other[cut], self.to_other[cut], len(fixed))
        to_one = self.to_one[~cut]
        to_other = to_one if self.to_one is self.to_other else self.to_other[~cut]
        return Pairs(self.one[~cut], self.other[~cut], to_one, to_other, np.where(fixed, 1, leak))

    def matrix(self) -> sparse.csr_array:
        size = len(self.leak)
        nodes = np.arange(size, dtype=np.int32)
        diagonal = self.leak + np.bincount(self.one, self.to_one, size) + np.bincount(self.other, self.to_other, size)
        ends = ((self.one, self.other, nodes), (self.other, self.one, nodes))
        rows, columns = (np.concatenate(own, dtype=np.int32) for own in ends)
        return sparse.csr_array(
            (np.concatenate([-self.to_one, -self.to_other, diagonal]), (rows, columns)), (size,) * 2
        )


def multigrid(pairs: Pairs, compiled: bool = False) -> Operator:
    """One cycle: an approximate inverse of a diagonally dominant matrix, which is symmetric if that is.

    `compiled` says that Numba is loaded anyway, so that a small matrix may as well use it too.
    """
    if compiled or len(pairs.leak) > _WORTH_LOADING_NUMBA:
        from optolife.thermal.numerics.aggregation import AggregationMultigrid

        return AggregationMultigrid(pairs)
    from optolife.thermal.numerics.classical import ClassicalMultigrid

    return ClassicalMultigrid(pairs.matrix())
