"""A level of a multigrid, and how its nodes are paired and merged into a coarser one."""

from typing import NamedTuple

import numpy as np

from optolife.arrays import Floats, Ints
from optolife.compiled import compiled

#: It marks a node that has no part in the coarser matrix.
LEFT_OUT = -1
# A later partner must be this much better, so that a regular grid is paired regularly.
_CLEARLY_BETTER = 0.9


class Couplings(NamedTuple):
    """Row `late` has `forward` × (x[late] − x[early]), row `early` has `backward` × the opposite, and each its `leak`.

    Pairs are in the order of `late`, which is above `early`.
    """

    late: Ints
    early: Ints
    forward: np.ndarray
    backward: np.ndarray
    leak: Floats


@compiled()
def merged(one: Ints, other: Ints, to_one: np.ndarray, to_other: np.ndarray, leak: Floats, group: Ints) -> tuple:
    """The members of `Couplings` between the nodes' groups, from pairs in any order.

    Only the couplings are rounded to single precision, so no node gains a leak that would rival a poor conductor.
    """
    size = 0
    for own in group:
        size = max(size, own + 1)
    leaks, ends = np.zeros(size), np.zeros(size + 1, np.int32)
    for node in range(len(group)):
        if group[node] != LEFT_OUT:
            leaks[group[node]] += leak[node]
    for pair in range(len(one)):
        first, second = group[one[pair]], group[other[pair]]
        if min(first, second) != LEFT_OUT:
            ends[max(first, second) + 1] += first != second
        elif first != second:
            leaks[max(first, second)] += to_one[pair] if first > second else to_other[pair]
    for node in range(size):
        ends[node + 1] += ends[node]
    late, early = np.zeros(ends[size], np.uint32), np.zeros(ends[size], np.uint32)
    forward, backward = np.zeros(ends[size], np.float32), np.zeros(ends[size], np.float32)
    for pair in range(len(one)):
        first, second = group[one[pair]], group[other[pair]]
        if first != second and min(first, second) != LEFT_OUT:
            row = np.uint32(max(first, second))
            at = np.uint32(ends[row])
            ends[row] += 1
            late[at], early[at] = row, min(first, second)
            forward[at] = to_one[pair] if first > second else to_other[pair]
            backward[at] = to_other[pair] if first > second else to_one[pair]
    count, last_row, last_at = np.uint32(0), np.zeros(size, np.uint32), np.zeros(size, np.uint32)
    for pair in range(len(late)):
        row, column = late[pair], early[pair]
        if last_row[column] == row:
            forward[last_at[column]] += forward[pair]
            backward[last_at[column]] += backward[pair]
        else:
            last_row[column], last_at[column] = row, count
            late[count], early[count], forward[count], backward[count] = row, column, forward[pair], backward[pair]
            count = np.uint32(count + 1)
    return late[:count], early[:count], forward[:count], backward[:count], leaks


@compiled()
def diagonal_of(matrix: Couplings) -> Floats:
    diagonal = np.zeros(len(matrix.leak))
    for pair in range(len(matrix.late)):
        diagonal[matrix.late[pair]] += matrix.forward[pair]
        diagonal[matrix.early[pair]] += matrix.backward[pair]
    for node in range(len(diagonal)):
        diagonal[node] += matrix.leak[node]
    return diagonal


@compiled(error_model="numpy")
def paired(matrix: Couplings, diagonal: Floats, worst: float, dominant: float) -> tuple[Ints, Floats]:
    """Each node's group of one or two, and each group's total of `diagonal`.

    A pair's quality is how slowly a sweep removes a difference between the two, and none is above the `worst`.
    A node whose leak is a `dominant` share of its diagonal is left to the sweeps.
    """
    late, early, forward, backward, leak = matrix
    size, pair, count = len(leak), len(late) - 1, 0
    group, totals = np.zeros(size, np.int32), np.zeros(size)
    for node in range(size):
        group[node] = LEFT_OUT * (leak[node] >= dominant * diagonal[node])
    for node in range(size - 1, -1, -1):
        best, partner, own = worst, node, diagonal[node]
        while pair >= 0 and late[pair] == node:
            other = early[pair]
            if not (group[node] or group[other]):
                joined = (forward[pair] + backward[pair]) / 2 + max(min(leak[node], leak[other]), 0) / 2
                if own * diagonal[other] < best * joined * (own + diagonal[other]):
                    best = _CLEARLY_BETTER * own * diagonal[other] / (joined * (own + diagonal[other]))
                    partner = np.int64(other)  # type: ignore[assignment]
            pair -= 1
        if not group[node]:
            totals[size - 1 - count], count = own + (partner != node) * diagonal[partner], count + 1
            group[node] = group[partner] = count
    for node in range(size):
        group[node] = count - group[node] if group[node] > 0 else LEFT_OUT
    return group, totals[size - count :]
