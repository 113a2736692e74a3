"""How finely the circuit boards are tiled, and what error that leaves."""

from typing import NamedTuple

import numpy as np

from optolife.arrays import Floats
from optolife.thermal.mesh.choice import Mesh
from optolife.thermal.mesh.copper.tilings import tilings, with_tiles
from optolife.thermal.problem import Problem
from optolife.thermal.solvers import memory
from optolife.thermal.solvers.assembly import discretise
from optolife.thermal.solvers.discretisation import ROUGH, SolvedGrid
from optolife.thermal.solvers.grid_error import AccuracyTarget, relative_changes, rises_of

_CELLS_PER_NODE = 3
# Set against resolved copper by benchmarks/accuracy/copper_patches.py: the error over the change that a halving made,
# and the share of a rise that no tile is fine enough to remove.
_ERROR_PER_CHANGE, _OF_NETWORK = 1.5, 0.007
# A reading's change can vanish by chance.
_SHARE_OF_WORST = 0.2


class Tiled(NamedTuple):
    #: The one whose tiles were halved.
    mesh: Mesh
    finest: SolvedGrid
    #: What the tiles leave in each reading, as a share of its rise.
    errors: Floats


class BoardTiles:
    def __init__(self, problem: Problem, mesh: Mesh, target: AccuracyTarget) -> None:
        layouts = [solid.board.layout for solid in problem.solids if solid.board]
        self._target = target
        self._tilings = list(tilings(mesh, layouts, target.max_cells / _CELLS_PER_NODE, memory.room().bytes / 2))
        #: The mesh that was given, with the widest tiles.
        self.coarsest: Mesh = self._tilings[0]

    def halved(self, coarsest: SolvedGrid, patches: int) -> Tiled:
        """Halve the tiles of a solved grid until that changes little."""
        grid, solved = coarsest
        problem = grid.cells.problem
        for tiling in self._tilings[1:]:
            finer = discretise(problem, with_tiles(grid.mesh, tiling), patches)
            before, solved = solved, finer.solve(solved.load, grid.guess_for(finer, solved), ROUGH)
            grid = finer
            changes, worst = relative_changes(problem, solved, before)
            if _ERROR_PER_CHANGE * worst <= self._target.tolerance:
                break
        of_halving = _ERROR_PER_CHANGE * np.maximum(changes, _SHARE_OF_WORST * worst)
        of_small_parts = grid.unseen_errors(solved) / rises_of(problem, solved)
        return Tiled(coarsest.grid.mesh, SolvedGrid(grid, solved), _OF_NETWORK + np.hypot(of_halving, of_small_parts))
