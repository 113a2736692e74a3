"""Multigrid by pairwise aggregation (Napov and Notay, 2012), compiled so that the other scheme's thread can run."""

from collections.abc import Callable, Iterator

import numpy as np

from optolife.arrays import Floats, Ints
from optolife.compiled import compiled
from optolife.errors import ConvergenceError
from optolife.thermal.numerics.couplings import LEFT_OUT, Couplings, diagonal_of, merged, paired
from optolife.thermal.numerics.pairs import Pairs, unsigned

Operator = Callable[[Floats], Floats]
REMEDY = "Check for a conductivity or a film coefficient that is many powers of ten from what was meant."
_DIRECT_SIZE, _MOST_PASSES, _THINNING, _LEAST_SHRINKING = 120, 4, 3.5, 0.6
_WORST_QUALITY, _DOMINANT = 4.5, 0.7
# A level is visited twice if the one that last was is this many times its size.
_WORTH_REVISITING = 2.2
# Two visits make Chebyshev's polynomial for eigenvalues from 0.3 to 1.1. It gives none above 1.2, and is positive up
# to 1.4, so the cycle is positive definite at any depth.
_CHEBYSHEV = 1 / (0.7 + 0.4 * np.array([1, -1]) / np.sqrt(2))
_DOWN, _AGAIN, _UP, _BLEND, _DIRECT = range(5)


class Multigrid:
    """One cycle: an approximate inverse of a diagonally dominant matrix, which is symmetric if that is."""

    def __init__(self, pairs: Pairs) -> None:
        is_symmetric, same = pairs.to_one is pairs.to_other, np.arange(len(pairs.leak), dtype=np.int32)
        ends = unsigned(pairs.one), unsigned(pairs.other)
        values = (own.astype(np.float32) for own in (pairs.to_one, pairs.to_other))
        matrix = Couplings(*merged(*ends, *values, pairs.leak, same))
        levels, diagonals, groups = [], [diagonal_of(matrix)], []
        while len(matrix.leak) > _DIRECT_SIZE:
            levels.append(matrix._replace(backward=matrix.forward) if is_symmetric else matrix)
            matrix, group = _coarsened(levels[-1], diagonals[-1])
            groups.append(group)
            diagonals.append(diagonal_of(matrix))
        levels.append(matrix)
        self._starts = np.cumsum([(0, 0), *((len(own.leak), len(own.late)) for own in levels)], axis=0)
        late, early = np.concatenate([own.late for own in levels]), np.concatenate([own.early for own in levels])
        forward = np.concatenate([own.forward for own in levels])
        self._pairs = (
            late,
            early,
            forward,
            forward if is_symmetric else np.concatenate([own.backward for own in levels]),
        )
        self._coarsest, diagonal = _inverse_of(matrix, diagonals[-1]), np.concatenate(diagonals)
        self._inverse = np.divide(1, diagonal, out=diagonal, where=diagonal != 0)
        # What is left out goes to a spare place after the coarser level's nodes.
        spared = [
            np.where(own == LEFT_OUT, len(level.leak), own) for own, level in zip(groups, levels[1:], strict=True)
        ]
        self._groups = np.concatenate([same[:0], *spared]).view(np.uint32)
        self._steps = np.array(list(_steps([len(own.late) + len(own.leak) for own in levels])))
        self._weights = _CHEBYSHEV if is_symmetric else np.ones(2)

    def __call__(self, residual: Floats) -> Floats:
        parts = *self._pairs, self._inverse, self._groups, self._starts, self._coarsest, self._steps, self._weights
        work, found = np.empty((5, len(self._inverse) + len(self._starts))), np.empty(len(residual))
        _cycle(*parts, np.ascontiguousarray(residual, float), work, found)
        return found


def _coarsened(fine: Couplings, diagonal: Floats) -> tuple[Couplings, Ints]:
    """Pairs of pairs. Where those are too few, poorer ones must do."""
    coarse, worst, passes, whole = fine, _WORST_QUALITY, 0, np.empty(0, np.int32)
    while True:
        group, diagonal = paired(coarse, diagonal, worst, np.inf if passes else _DOMINANT)
        whole = np.append(group, np.int32(LEFT_OUT))[whole] if passes else group
        coarse, passes = Couplings(*merged(*coarse, group)), passes + 1
        if len(coarse.late) * _THINNING <= len(fine.late) or passes >= _MOST_PASSES:
            if len(coarse.leak) < _LEAST_SHRINKING * len(fine.leak):
                return coarse, whole
            if worst > 1e30:
                return Couplings(*merged(*fine, np.full_like(whole, LEFT_OUT))), np.full_like(whole, LEFT_OUT)
            worst *= worst


def _inverse_of(matrix: Couplings, diagonal: Floats) -> Floats:
    dense = np.diag(diagonal)
    dense[matrix.late, matrix.early], dense[matrix.early, matrix.late] = -matrix.forward, -matrix.backward
    scale = np.outer(*[np.abs(diagonal) ** -0.5] * 2)
    try:
        return np.asarray(scale * np.linalg.inv(scale * dense))
    except np.linalg.LinAlgError:
        raise ConvergenceError(f"the equations are too ill-conditioned to solve. {REMEDY}") from None


def _steps(costs: list[int], level: int = 0, last_revisited: float = np.inf) -> Iterator[tuple[int, int]]:
    if level == len(costs) - 1:
        yield _DIRECT, level
        return
    is_revisited = _WORTH_REVISITING * costs[level] <= last_revisited
    visit = [(_DOWN, level), *_steps(costs, level + 1, costs[level] if is_revisited else last_revisited), (_UP, level)]
    yield from [*visit, (_AGAIN, level), *visit[1:], (_BLEND, level)] if is_revisited else visit


@compiled(fastmath=True)
def _cycle(
    lates: Ints,
    earlies: Ints,
    forwards: np.ndarray,
    backwards: np.ndarray,
    inverses: Floats,
    groups: Ints,
    starts: Ints,
    coarsest: Floats,
    steps: Ints,
    weights: Floats,
    residual: Floats,
    work: Floats,
    found: Floats,
) -> None:
    """A Gauss–Seidel sweep forward on the way down, and backward on the way up.

    The loops run over couplings and not rows, whose uneven lengths the processor would keep mispredicting.
    """
    for node in range(len(residual)):
        work[0, node] = residual[node]
    for step in range(len(steps)):
        kind, level = steps[step, 0], steps[step, 1]
        first, last, start, stop = starts[level, 0], starts[level + 1, 0], starts[level, 1], starts[level + 1, 1]
        late, early = lates[start:stop], earlies[start:stop]
        forward, backward = forwards[start:stop], backwards[start:stop]
        inverse, group, size = inverses[first:last], groups[first:last], last - first
        here, below = first + level, last + level + 1
        right, x, left, earlier = work[0, here:], work[1, here:], work[2, here:], work[3, here:]
        # What each node gets from later ones, which the backward sweep finds and a second visit needs.
        from_later = work[4, here:]
        coarse_right, coarse_x = work[0, below:], work[1, below:]
        if kind <= _AGAIN:
            if kind == _DOWN:
                for node in range(size):
                    x[node], left[node] = right[node], 0
            else:
                for node in range(size):
                    earlier[node], left[node] = weights[0] * x[node], -weights[0] * from_later[node]
                    x[node] = right[node] - left[node]
            for pair in range(len(late)):
                x[late[pair]] += forward[pair] * inverse[early[pair]] * x[early[pair]]
            for node in range(size):
                x[node] *= inverse[node]
            for pair in range(len(late)):
                left[early[pair]] += backward[pair] * x[late[pair]]
            for node in range(starts[level + 2, 0] - last + 1):
                coarse_right[node] = 0
            for node in range(size):
                coarse_right[group[node]] += left[node]
        elif kind == _UP:
            coarse_x[starts[level + 2, 0] - last] = 0
            for node in range(size):
                x[node], left[node] = x[node] + coarse_x[group[node]], right[node]
            for pair in range(len(late)):
                left[late[pair]] += forward[pair] * x[early[pair]]
            for node in range(size):
                from_later[node] = left[node]
            for back in range(len(late)):
                at = np.uint64(len(late) - 1 - back)
                left[early[at]] += backward[at] * inverse[late[at]] * left[late[at]]
            for node in range(size):
                x[node], from_later[node] = left[node] * inverse[node], left[node] - from_later[node]
        elif kind == _BLEND:
            for node in range(size):
                x[node] = earlier[node] + weights[1] * (x[node] - earlier[node])
        else:
            for node in range(size):
                total = 0.0
                for other in range(size):
                    total += coarsest[node, other] * right[other]
                x[node] = total
    for node in range(len(found)):
        found[node] = work[1, node]
