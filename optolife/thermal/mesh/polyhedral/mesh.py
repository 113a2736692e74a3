"""A polyhedral mesh as the solver sees it, and the choice of blocks to refine."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from optolife.arrays import Floats, Ints
from optolife.geometries.shapes.solids import Solid
from optolife.thermal.mesh.grading import SizeLimit, highest_threshold
from optolife.thermal.mesh.polyhedral.blocks import Blocks
from optolife.thermal.mesh.polyhedral.cells import PolyhedralCells
from optolife.thermal.problem import Problem

# Halving a block leaves a quarter of its error where the field is smooth, and half of it beside an edge.
_LEFT_BY_HALVING = 0.35
_MOST_HALVINGS = 2
# Measured by benchmarks/memory.py. A fragment is the part of a curved surface's facet that lies in one block.
_BYTES_PER_BLOCK, _BYTES_PER_FRAGMENT, BYTES_PER_BOARD_NODE = 8_000, 7_500, 2_000
# The error estimate compares two meshes, so the second must be finer in more than a few places.
_LEAST_GROWTH, _MOST_GROWTH = 1.5, 4.0


@dataclass(frozen=True, eq=False)
class PolyhedralMesh:
    blocks: Blocks
    #: For each circuit board, the width of its tiles in pixels; and about how many nodes they make in all.
    tiles: tuple[int, ...] = ()
    board_nodes: float = 0.0

    @property
    def cell_count(self) -> int:
        return len(self.blocks.filled())

    @property
    def solve_bytes(self) -> float:
        of_blocks = _BYTES_PER_BLOCK * self.cell_count + _BYTES_PER_FRAGMENT * self.blocks.fragment_count
        return of_blocks + BYTES_PER_BOARD_NODE * self.board_nodes

    def cells(self, problem: Problem) -> PolyhedralCells:
        return PolyhedralCells(problem, self.blocks)

    def first_mesh(self, solids: Sequence[Solid], limits: Sequence[SizeLimit] = ()) -> "PolyhedralMesh":
        return replace(self, blocks=self.blocks.first_mesh())

    def graded_like(self, other: object) -> None:
        return None

    def refined(self, errors: Sequence[Floats], gain: float) -> "PolyhedralMesh":
        """`errors` are each block's along each of its axes, and should fall by the factor `gain`."""
        blocks = self.blocks.filled()
        own = np.column_stack(errors)[blocks]
        # An error that is the same everywhere, however small, refines a mesh that has shown none.
        own += 1e-9 * (own.sum() or 1) / own.size

        def halvings(threshold: float) -> Ints:
            return np.asarray(
                np.ceil(np.log(own / threshold) / np.log(2 / _LEFT_BY_HALVING)).clip(0, _MOST_HALVINGS), int
            )

        def is_too_coarse(threshold: float) -> bool:
            times = halvings(threshold)
            growth, left = np.mean(2 ** times.sum(axis=1)), (own * _LEFT_BY_HALVING**times).sum()
            return bool(growth <= _MOST_GROWTH and (left >= own.sum() / gain or growth <= _LEAST_GROWTH))

        times = halvings(highest_threshold(own.min() / 100, own.max(), is_too_coarse, 2**16))
        chosen = times.any(axis=1)
        return replace(self, blocks=self.blocks.halved(blocks[chosen], times[chosen]))
