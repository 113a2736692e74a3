"""The grids of a problem with resolved air."""

from optolife.arrays import Floats
from optolife.thermal.load import Load
from optolife.thermal.mesh.choice import Mesh
from optolife.thermal.problem import Problem
from optolife.thermal.solvers.conjugate import ConjugateSolver
from optolife.thermal.solvers.discretisation import ROUGH, Discretisation, GridSolution, SolvedGrid
from optolife.thermal.solvers.grid_error import AccuracyTarget, GridErrors
from optolife.thermal.solvers.refinement import Progress
from optolife.thermal.steady.grids import ON_KEPT_GRID, SteadyGrids

# The air's grid may take this share of the tolerance, and the thermal grid the rest of it in quadrature.
_SHARE_FOR_AIR = 0.6
# The memory that a cell takes where air is resolved, over that where it is not.
_MEMORY_FACTOR = 1.6


class GridsWithAir(SteadyGrids):
    """The flows have grids of their own, which are refined in turn with the mesh."""

    _share_of_tolerance = (1 - _SHARE_FOR_AIR**2) ** 0.5

    def __init__(self, problem: Problem, coarsest: Mesh, target: AccuracyTarget, progress: Progress | None) -> None:
        super().__init__(problem, coarsest, target, progress)
        self._air = ConjugateSolver(coarsest.cells(problem), target)

    def solve_again(self, load: Load) -> SolvedGrid:
        """A flow may change with the load, so earlier fields say little of this one."""
        grid, solved = self._with_new_values(self.finest, load)
        return self._keep(self._solved(grid, load, solved, ON_KEPT_GRID))

    def means_again(self, load: Load) -> Floats:
        return self.solve_again(load).solved.readings.midway_means

    def errors(self) -> GridErrors:
        return self._air.added_to(self._mesh_errors())

    def loosen(self, like: SteadyGrids | None) -> None:
        super().loosen(None)

    def _refine_for(self, load: Load, likely_tolerance: float) -> None:
        super()._refine_for(load, ROUGH)
        while self._air.refines(self.problem, *self.coarser, self._mesh_errors(), _SHARE_FOR_AIR):
            super()._refine_for(load, ROUGH)

    def _first_mesh(self) -> Mesh:
        return self._coarsest.first_mesh(self.problem.solids, list(self._air.size_limits()))

    def _solved(self, grid: Discretisation, load: Load, start: GridSolution | Floats, tolerance: float) -> SolvedGrid:
        return SolvedGrid(grid, self._air.solve(self.problem, grid, load, start, tolerance))

    def _bytes_for(self, mesh: Mesh) -> float:
        return super()._bytes_for(mesh) + (_MEMORY_FACTOR - 1) * mesh.solve_bytes
