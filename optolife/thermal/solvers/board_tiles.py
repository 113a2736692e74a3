"""How finely the circuit boards are tiled, and what error that leaves.

The mesh is refined around coarse tiles, which are cheap, and the tiles are then halved on the last mesh.
"""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from optolife.arrays import Floats
from optolife.geometries.modules.packages import node_names
from optolife.thermal.mesh.choice import Mesh
from optolife.thermal.problem import Problem
from optolife.thermal.solvers import memory
from optolife.thermal.solvers.assembly import discretise
from optolife.thermal.solvers.discretisation import Discretisation, GridSolution
from optolife.thermal.solvers.grid_error import AccuracyTarget, relative_changes, rises_of
from optolife.thermal.solvers.heat_balance import Load

if TYPE_CHECKING:
    from optolife.thermal.mesh.polyhedral.mesh import PolyhedralMesh

_CELLS_PER_NODE, _STEPS_PER_SOLVE = 3, 12
_ROUGH, _FEW_PATCHES = 1e-4, 300
# Set against resolved copper by benchmarks/accuracy/copper_patches.py: the error over the change that a halving made,
# and the share of a rise that no tile is fine enough to remove.
_ERROR_PER_CHANGE, _OF_NETWORK = 1.5, 0.007
# A reading's change can vanish by chance.
_SHARE_OF_WORST, _UNDER_ONE_TILE = 0.2, 0.075


class BoardTiles:
    def __init__(self, problem: Problem, mesh: Mesh, target: AccuracyTarget) -> None:
        from optolife.thermal.mesh.copper.tilings import tilings

        layouts = [solid.board.layout for solid in problem.solids if solid.board]
        self._target = target
        self._tilings = list(tilings(mesh, layouts, target.max_cells / _CELLS_PER_NODE, memory.room().bytes / 2))
        #: The mesh that was given, with the widest tiles.
        self.coarsest: Mesh = self._tilings[0]
        self._settled_on: Mesh | None = None
        self.finest: tuple[Discretisation, GridSolution] | None = None
        #: The error that the tiles leave in each reading, as a share of its rise.
        self.errors: Floats = np.zeros(0)

    def settle(self, grid: Discretisation, solved: GridSolution, patches: int) -> None:
        """Halve the tiles of a solved grid until that changes little."""
        if grid.mesh is self._settled_on:
            return
        self._settled_on, self.finest, problem = grid.mesh, None, grid.cells.problem
        for tiling in self._tilings[1:]:
            finer = discretise(problem, _with_tiles(grid.mesh, tiling), patches)
            coarser, solved = solved, finer.solve(solved.load, grid.guess_for(finer, solved), _ROUGH)
            grid, (changes, worst) = finer, relative_changes(problem, solved, coarser)
            if _ERROR_PER_CHANGE * worst <= self._target.tolerance:
                break
        self.finest = grid, solved
        halved = _ERROR_PER_CHANGE * np.maximum(changes, _SHARE_OF_WORST * worst)
        self.errors = _OF_NETWORK + np.hypot(halved, _of_small_parts(grid, solved) / rises_of(problem, solved))

    def solve(self, problem: Problem, load: Load, tolerance: float) -> tuple[Discretisation, GridSolution]:
        assert self.finest
        grid, solved = self.finest
        start: GridSolution | Floats = solved
        if problem is not grid.cells.problem and (changed := grid.for_problem(problem)) is not grid:
            grid, start = changed, solved.cells_for(load)
        self.finest = grid, grid.solve(load, start, tolerance)
        return self.finest


def tiled_for_transient(problem: Problem, mesh: Mesh, load: Load, target: AccuracyTarget) -> tuple[Mesh, Floats]:
    """With fewer nodes than a steady solve may have, and the errors that those leave in the steady state."""
    tiles = BoardTiles(problem, mesh, replace(target, max_cells=target.max_cells // _STEPS_PER_SOLVE))
    grid = discretise(problem, tiles.coarsest, _FEW_PATCHES)
    tiles.settle(grid, grid.solve(load, np.full(grid.cells.count, load.sinks.max()), _ROUGH), _FEW_PATCHES)
    assert tiles.finest
    return tiles.finest[0].mesh, tiles.errors


def _of_small_parts(grid: Discretisation, solved: GridSolution) -> Floats:
    """In K for each reading. Under a part that is few tiles wide, two tilings often agree although both are out."""
    from optolife.thermal.schemes.hybrid_with_boards import HybridWithBoards

    assert isinstance(grid.upper, HybridWithBoards)
    problem, means = grid.cells.problem, solved.readings.means.mean(axis=0)
    index, errors = {solid.name: at for at, solid in enumerate(problem.solids)}, np.zeros(len(means))
    for board in grid.upper.boards:
        for mount in board.network.board.mounts:
            width = np.sqrt(sum(pad.area for pad in mount.pads))
            lift = abs(means[index[mount.solid]] - means[board.solid])
            nodes = [index[name] for name in node_names(mount.solid.removesuffix("_base")) if name in index]
            errors[[index[mount.solid], *nodes]] = _UNDER_ONE_TILE * np.sqrt(min(board.network.tile / width, 1)) * lift
    return np.concatenate([errors, errors, np.zeros(len(problem.probes))])


def _with_tiles(mesh: Mesh, tiling: "PolyhedralMesh") -> "PolyhedralMesh":
    assert isinstance(mesh, type(tiling))
    return replace(tiling, blocks=mesh.blocks)
