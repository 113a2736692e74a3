"""A steady problem's last two grids: refined for one load, and kept for others."""

import copy
from typing import Self

import numpy as np

from optolife.arrays import Floats
from optolife.thermal.load import Load
from optolife.thermal.mesh.choice import Mesh
from optolife.thermal.problem import Problem
from optolife.thermal.reduction.steady import SteadyProjection
from optolife.thermal.solvers import memory
from optolife.thermal.solvers.discretisation import ROUGH, Discretisation, GridSolution, SolvedGrid
from optolife.thermal.solvers.grid_error import PATCH_GROWTH, AccuracyTarget, GridErrors
from optolife.thermal.solvers.newton import BalanceSolution
from optolife.thermal.solvers.refinement import Progress, Refinement

#: How far a solve converges, as a share of the rise: for a load that the grid was not refined for, and at most.
ON_KEPT_GRID, TIGHT = 3e-5, 1e-6
# A grid that only shows the next one's error needs no more than this share of the accuracy that is asked for.
_ROUGH_SHARE = 1 / 30
_LEAST_GAIN, _MOST_GAIN = 2.0, 5.0
_CELLS_PER_PATCH = 10


class SteadyGrids(Refinement):
    most_grids = 16
    #: The share of the tolerance that the mesh may take.
    _share_of_tolerance = 1.0

    def __init__(self, problem: Problem, coarsest: Mesh, target: AccuracyTarget, progress: Progress | None) -> None:
        super().__init__(problem, target, progress)
        self._coarsest = coarsest
        self._inherited: Mesh | None = None
        #: Coarser first, each with its latest solution.
        self._grids: list[SolvedGrid] = []
        self._projection: SteadyProjection | None = None
        self._final_tolerance = TIGHT
        #: What the grids are being refined for, and the tolerance for one that is likely to be the last.
        self._load: Load
        self._likely_tolerance = TIGHT
        #: How far the last grid was converged under that load.
        self._reached = np.inf

    @property
    def is_solved(self) -> bool:
        return bool(self._grids)

    @property
    def coarser(self) -> SolvedGrid:
        return self._grids[0]

    @property
    def finest(self) -> SolvedGrid:
        return self._grids[-1]

    def _keep(self, finest: SolvedGrid) -> SolvedGrid:
        self._grids[-1] = finest
        return finest

    def solve(self, load: Load) -> SolvedGrid:
        """On a grid that is fine enough for this load."""
        self._refine_for(load, self._final_tolerance)
        if self._reached > self._final_tolerance:
            self._keep(self._solved(self.finest.grid, load, self.finest.solved, self._final_tolerance))
        return self.finest

    def solve_again(self, load: Load) -> SolvedGrid:
        """On the finest grid as it is."""
        grid, upper, lower = self._projected(load)
        return self._keep(SolvedGrid(grid, grid.read_off(load, upper, lower)))

    def rough_means(self, load: Load) -> Floats:
        """Each solid's, on a grid that is fine enough for this load."""
        self._refine_for(load, ROUGH)
        return self._grids[-1].solved.readings.midway_means

    def means_again(self, load: Load) -> Floats:
        """Those of `solve_again`, without the cost of reading off the rest."""
        grid, upper, lower = self._projected(load)
        in_cells = grid.upper.cell_means(upper.temperature) + grid.lower.cell_means(lower.temperature)
        return grid.cells.solid_means(in_cells) / 2

    def errors(self) -> GridErrors:
        """Of the last refinement."""
        return self._mesh_errors()

    def with_own_errors(self, errors: GridErrors) -> GridErrors:
        """With those that are a share of the rise under any load."""
        return errors

    def loosen(self, like: "SteadyGrids | None") -> None:
        """For a search, which only compares its answers: converge the last grid no further than the others.

        Where it can, the mesh starts as fine as that of a solved problem that is `like` this one. Only the gap between
        the schemes then says whether to refine it, so its errors are not fit to be reported.
        """
        self._final_tolerance = ROUGH
        if like:
            self._inherited = self._coarsest.graded_like(like._grids[-1].grid.mesh)
            self.depth = like.depth - 1 if self._inherited else 0

    def coarser_only(self) -> Self:
        """A copy that keeps to the coarser grid. It is quicker, and shows much the same changes."""
        other = copy.copy(self)
        other._grids, other._projection = self._grids[:1], None
        return other

    def _refine_for(self, load: Load, likely_tolerance: float) -> None:
        self._load, self._likely_tolerance = load, likely_tolerance
        if not self._grids:
            self.begin(self._first_mesh())
        else:
            changed = [self._with_new_values(each, load) for each in self._grids]
            tolerances = (ROUGH, likely_tolerance)
            self._grids = [
                self._solved(grid, load, solved, tolerance)
                for (grid, solved), tolerance in zip(changed, tolerances, strict=False)
            ]
        self.refine()

    def _first_mesh(self) -> Mesh:
        return self._inherited or self._coarsest.first_mesh(self.problem.solids)

    def _with_new_values(self, before: SolvedGrid, load: Load) -> SolvedGrid:
        grid = before.grid.for_problem(self.problem)
        if grid is before.grid:
            return before
        return self._solved(grid, load, before.solved.cells_for(load), ON_KEPT_GRID)

    def _solved(self, grid: Discretisation, load: Load, start: GridSolution | Floats, tolerance: float) -> SolvedGrid:
        self._reached = tolerance
        if tolerance == ROUGH and grid.cells.count > self.target.cheap_cells:
            tolerance = max(ROUGH, _ROUGH_SHARE * self.target.tolerance)
        if self._projection and self._projection.serves(grid):
            return SolvedGrid(grid, grid.solve(load, self._projection.start(grid, load, tolerance), tolerance))
        return SolvedGrid(grid, grid.solve(load, start, tolerance))

    def _projected(self, load: Load) -> tuple[Discretisation, BalanceSolution, BalanceSolution]:
        """Starting from the fields that the finest grid has already given."""
        before, solved = self.finest
        grid = before.for_problem(self.problem)
        if not grid.has_nodes_of(before):
            solved = grid.solve(load, solved.cells_for(load), ON_KEPT_GRID)
        self._keep(SolvedGrid(grid, solved))
        if not (self._projection and self._projection.serves(grid)):
            self._projection = SteadyProjection(grid, solved)
        # Slopes are taken from small changes in a value, and the projection alone might pass for so small a change.
        return grid, *self._projection.solve(grid, load, ON_KEPT_GRID if grid is before else TIGHT)

    def _solve_on(self, mesh: Mesh) -> None:
        tolerance = self._likely_tolerance if self._is_likely_last(mesh) else ROUGH
        # The coarsest grid's memory is freed before the new one's is taken.
        self._grids, self._projection = self._grids[-1:], None
        grid = self._discretised(mesh)
        if self._grids:
            start = self._grids[-1].grid.guess_for(grid, self._grids[-1].solved)
        else:
            start = np.full(grid.cells.count, self._load.sinks.max())
        self._grids.append(self._solved(grid, self._load, start, tolerance))

    def _is_likely_last(self, mesh: Mesh) -> bool:
        if self.depth < 2 or not self._grids or mesh.cell_count <= self.target.cheap_cells:
            return False
        return self._worst_error() < _LEAST_GAIN * self.target.tolerance

    def _last_grid(self) -> Discretisation:
        return self._grids[-1].grid

    def _mesh_errors(self) -> GridErrors:
        fine, coarse = self._grids[-1].solved, self._grids[0].solved
        return GridErrors(self.problem, fine, coarse, self.target, bool(self.cut_short))

    def _worst_error(self) -> float:
        return self._mesh_errors().worst

    def _is_accurate(self) -> bool:
        grid = self._last_grid()
        patches = grid.enclosure.count if grid.enclosure else 0
        cost = grid.cells.count * grid.cell_cost + _CELLS_PER_PATCH * patches
        share = self._share_of_tolerance
        if cost < self.target.cheap_cells and self.depth < self.most_grids - 4:
            share = 0.05 if grid.cells.count < grid.fewest_trusted_cells else 0.1
        return self.depth > 1 and self._worst_error() <= share * self.target.tolerance

    def _error_indicators(self) -> list[Floats]:
        (grid, solved), errors = self._grids[-1], self._mesh_errors()
        worst = errors.worst or 1.0
        weights = (0.05 + (errors.relative / worst) ** 2) / errors.scales
        flow_weight = (0.0 if solved.has_jump else 0.1) + (errors.relative_flow / worst) ** 2
        return grid.error_indicators(solved, weights, flow_weight)

    def _gain(self) -> float:
        # Take long strides while far off, but end on a short one: the estimate compares the last two grids.
        return float(np.clip(self._worst_error() / self.target.tolerance / 3, _LEAST_GAIN, _MOST_GAIN))

    def _bytes_for(self, mesh: Mesh) -> float:
        enclosure = self._last_grid().enclosure if self._grids else None
        patches = max(self.target.patches_at(self.depth), int(PATCH_GROWTH * enclosure.count)) if enclosure else 0
        return mesh.solve_bytes + memory.radiation_bytes(patches)
