"""The one loop of refinement: solve, estimate the error, and take a finer mesh where it arises."""

from abc import ABC, abstractmethod
from collections.abc import Callable

from optolife.arrays import Floats
from optolife.thermal.mesh.choice import Mesh
from optolife.thermal.problem import Problem
from optolife.thermal.solvers import memory
from optolife.thermal.solvers.assembly import discretise
from optolife.thermal.solvers.discretisation import Discretisation
from optolife.thermal.solvers.grid_error import AccuracyTarget

Progress = Callable[[int], None]
# Two more grids should quarter the error; if they leave this much of it, it is not the grid that is at fault.
_STALLED, _GRIDS_BEFORE_STALL = 0.8, 6
#: The gain to try for when a full step does not fit in memory.
_LAST_GAIN = 1.4


class Refinement(ABC):
    """What is solved on each grid, and how its error is judged, is for a steady or a transient solve to say."""

    most_grids: int

    def __init__(self, problem: Problem, target: AccuracyTarget, progress: Progress | None) -> None:
        self.problem, self.target, self._progress = problem, target, progress
        #: How many grids have been solved.
        self.depth = 0
        #: Why refinement stopped where its estimate is less to be trusted, in words.
        self.cut_short = ""

    def begin(self, mesh: Mesh) -> None:
        memory.refuse_unless_room(self._bytes_for(mesh), mesh.cell_count)
        self._add(mesh)

    def refine(self) -> None:
        """Until the error meets its target, or no finer grid can be had."""
        self.cut_short = ""
        errors = []
        while not self._is_accurate():
            errors.append(self._worst_error())
            if len(errors) > _GRIDS_BEFORE_STALL and errors[-1] > _STALLED * errors[-3]:
                self.cut_short = "Finer grids had stopped helping."
                return
            finer = self._finer_mesh()
            if not finer:
                return
            self._add(finer)

    def _add(self, mesh: Mesh) -> None:
        if self._progress:
            self._progress(mesh.cell_count)
        self._solve_on(mesh)
        self.depth += 1

    def _discretised(self, mesh: Mesh) -> Discretisation:
        return discretise(self.problem, mesh, self.target.patches_at(self.depth))

    def _finer_mesh(self) -> Mesh | None:
        grid, indicators = self._last_grid(), self._error_indicators()
        finer = grid.mesh.refined(indicators, self._gain())
        if self.depth < 2:
            # An estimate needs two grids.
            memory.refuse_unless_room(self._bytes_for(finer), finer.cell_count)
            return finer
        if finer.cell_count * grid.cell_cost > self.target.max_cells or self.depth >= self.most_grids:
            return None
        if self._bytes_for(finer) > memory.room().bytes:
            finer = grid.mesh.refined(indicators, _LAST_GAIN)
        needed, room = self._bytes_for(finer), memory.room()
        if needed <= room.bytes:
            return finer
        if self._worst_error() > self.target.tolerance:
            self.cut_short = f"A finer one needs {needed / 1e9:.2g} GB more, and {room}."
        return None

    @abstractmethod
    def _solve_on(self, mesh: Mesh) -> None: ...

    @abstractmethod
    def _last_grid(self) -> Discretisation: ...

    @abstractmethod
    def _worst_error(self) -> float:
        """As a share of the rise."""

    @abstractmethod
    def _is_accurate(self) -> bool: ...

    @abstractmethod
    def _error_indicators(self) -> list[Floats]:
        """Where on the last grid the error arises, as `Mesh.refined` takes it."""

    @abstractmethod
    def _gain(self) -> float:
        """The factor by which the next grid should cut the error."""

    @abstractmethod
    def _bytes_for(self, mesh: Mesh) -> float: ...
