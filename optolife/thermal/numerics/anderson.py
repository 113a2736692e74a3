"""Anderson's acceleration of a fixed-point iteration."""

import numpy as np

from optolife.arrays import Floats


class Anderson:
    """Steps from the blend of the last `depth` iterates whose change is least."""

    def __init__(self, depth: int, damping: float = 1.0) -> None:
        self._depth, self._damping = depth, damping
        self._last: tuple[Floats, Floats] | None = None
        self._count = 0

    def step(self, state: Floats, change: Floats) -> Floats:
        target = state + self._damping * change
        last, self._last = self._last, (target, change)
        if last is None:
            self._targets, self._changes = np.zeros((2, self._depth, len(state)))
            self._gram = np.zeros((self._depth, self._depth))
            return target
        row, self._count = self._count % self._depth, self._count + 1
        used = min(self._count, self._depth)
        size = np.linalg.norm(change - last[1]) or 1.0
        self._targets[row], self._changes[row] = (target - last[0]) / size, (change - last[1]) / size
        self._gram[row, :used] = self._gram[:used, row] = self._changes[:used] @ self._changes[row]
        weights = np.linalg.solve(self._gram[:used, :used] + 1e-10 * np.eye(used), self._changes[:used] @ change)
        return target - weights @ self._targets[:used]
