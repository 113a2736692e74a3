"""The grids of a problem with circuit boards."""

from typing import Self

from optolife.thermal.load import Load
from optolife.thermal.mesh.choice import Mesh
from optolife.thermal.solvers.board_tiles import BoardTiles, Tiled
from optolife.thermal.solvers.discretisation import ROUGH, SolvedGrid
from optolife.thermal.solvers.grid_error import GridErrors
from optolife.thermal.steady.grids import ON_KEPT_GRID, SteadyGrids


class GridsWithCopper(SteadyGrids):
    """The mesh is refined around coarse tiles, which are cheap, and the tiles are then halved on the last mesh."""

    _tiles: BoardTiles
    _tiled: Tiled | None = None

    @property
    def finest(self) -> SolvedGrid:
        return self._tiled.finest if self._tiled else self._grids[-1]

    def _keep(self, finest: SolvedGrid) -> SolvedGrid:
        if not self._tiled:
            return super()._keep(finest)
        self._tiled = self._tiled._replace(finest=finest)
        return finest

    def solve(self, load: Load) -> SolvedGrid:
        self._refine_for(load, ROUGH)
        if not (self._tiled and self._tiled.mesh is self._last_grid().mesh):
            # Its memory is freed first.
            self._tiled = None
            self._tiled = self._tiles.halved(self._grids[-1], self.target.patches_at(self.depth - 1))
        before, solved = self.finest
        grid = before.for_problem(self.problem)
        start = solved if grid is before else solved.cells_for(load)
        return self._keep(SolvedGrid(grid, grid.solve(load, start, ON_KEPT_GRID)))

    def with_own_errors(self, errors: GridErrors) -> GridErrors:
        return errors.with_copper(self._tiled.errors) if self._tiled else errors

    def coarser_only(self) -> Self:
        other = super().coarser_only()
        other._tiled = None
        return other

    def _first_mesh(self) -> Mesh:
        self._tiles = BoardTiles(self.problem, super()._first_mesh(), self.target)
        return self._tiles.coarsest
