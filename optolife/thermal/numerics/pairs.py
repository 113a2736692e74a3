"""A sparse matrix as the pairs of nodes that it couples, which is how a network gives it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from optolife.arrays import Bools, Floats, Ints
from optolife.compiled import compiled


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
        one = np.concatenate([np.zeros(0, np.int32), *(own.one for own in terms)], dtype=np.int32)
        other = np.concatenate([one[:0], *(own.other for own in terms)], dtype=np.int32)
        to_one = to_other = np.concatenate([leak[:0], *(own.to_one for own in terms)])
        if any(own.to_one is not own.to_other for own in terms):
            to_other = np.concatenate([own.to_other for own in terms])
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


def unsigned(indices: Ints) -> Ints:
    """They spare Numba a check for negative ones."""
    return np.ascontiguousarray(indices, np.int32).view(np.uint32)


@compiled()
def laplacian_times(one: Ints, other: Ints, weights: Floats, vector: Floats) -> Floats:
    product = np.zeros(len(vector))
    for pair in range(len(one)):
        flow = weights[pair] * (vector[one[pair]] - vector[other[pair]])
        product[one[pair]] += flow
        product[other[pair]] -= flow
    return product
