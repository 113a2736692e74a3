"""Grids whose last is solved again by FiPy, as a cross-check."""

from optolife.arrays import Floats
from optolife.thermal.load import Load
from optolife.thermal.solvers.discretisation import ROUGH, SolvedGrid
from optolife.thermal.solvers.fipy_engine import solve_with_fipy
from optolife.thermal.steady.grids import TIGHT, SteadyGrids


class GridsWithFipy(SteadyGrids):
    def solve(self, load: Load) -> SolvedGrid:
        self._refine_for(load, ROUGH)
        return self.solve_again(load)

    def solve_again(self, load: Load) -> SolvedGrid:
        grid, solved = self._with_new_values(self.finest, load)
        return self._keep(SolvedGrid(grid, grid.solve(load, solved.cell_temperature, TIGHT, solve_with_fipy)))

    def means_again(self, load: Load) -> Floats:
        return self.solve_again(load).solved.readings.midway_means
