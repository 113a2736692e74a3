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
        target = state + (change if self._damping == 1 else self._damping * change)
        last, self._last = self._last, (target, change)
        if last is None:
            self._targets, self._changes = np.empty((2, self._depth, len(state)))
            self._gram, self._along = np.zeros((self._depth, self._depth)), np.zeros(self._depth)
            return target
        row, self._count = self._count % self._depth, self._count + 1
        used = min(self._count, self._depth)
        np.subtract(target, last[0], out=self._targets[row])
        np.subtract(change, last[1], out=self._changes[row])
        self._gram[row, :used] = self._gram[:used, row] = self._changes[:used] @ self._changes[row]
        # Each earlier difference's product with the change has moved by its product with the latest.
        self._along[:used] += self._gram[row, :used]
        self._along[row] = self._changes[row] @ change
        sizes = np.sqrt(self._gram.diagonal()[:used]).clip(1e-150)
        system = self._gram[:used, :used] / np.outer(sizes, sizes) + 1e-10 * np.eye(used)
        return target - np.linalg.solve(system, self._along[:used] / sizes) / sizes @ self._targets[:used]
