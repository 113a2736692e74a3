"""The steady solver: refine the grid until every reading's estimated error is within the target."""

import copy
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from threadpoolctl import threadpool_limits

from optolife.arrays import Floats
from optolife.errors import InputError, suggestion
from optolife.thermal.mesh.cells import Cells
from optolife.thermal.mesh.choice import Mesh
from optolife.thermal.mesh.grading import TensorMesh
from optolife.thermal.mesh.tensor_cells import TensorCells
from optolife.thermal.post.faceting import faceting_errors
from optolife.thermal.post.joints import joint_effects
from optolife.thermal.post.summary import summarise
from optolife.thermal.problem import Problem
from optolife.thermal.problem_checks import as_boxes_for_fipy, check_problem, stepped_solids
from optolife.thermal.reduction.steady import SteadyProjection
from optolife.thermal.solution import JointEffect, Solution
from optolife.thermal.solvers import memory
from optolife.thermal.solvers.assembly import discretise
from optolife.thermal.solvers.board_tiles import BoardTiles
from optolife.thermal.solvers.discretisation import Discretisation, GridSolution
from optolife.thermal.solvers.grid_error import (
    PATCH_GROWTH,
    TARGETS,
    Accuracy,
    AccuracyTarget,
    EngineName,
    GridErrors,
)
from optolife.thermal.solvers.heat_balance import Load, load_of
from optolife.thermal.solvers.newton import BalanceSolution
from optolife.thermal.solvers.tensor_discretisation import TensorDiscretisation

if TYPE_CHECKING:
    from optolife.thermal.solvers.conjugate import ConjugateSolver


_ROUGH, _ON_KEPT_GRID, _TIGHT = 1e-4, 3e-5, 1e-6
# A grid that only shows the next one's error needs no more than this share of the accuracy that is asked for.
_ROUGH_SHARE = 1 / 30
_LEAST_GAIN, _MOST_GAIN, _LAST_GAIN = 2.0, 5.0, 1.4
# The memory that a cell takes where air is resolved, over that where it is not.
_WITH_AIR = 1.6
_MAX_LEVELS = 16
_FEW_POLYHEDRA = 400
# Two more grids should quarter the error; if they leave this much of it, it is not the grid that is at fault.
_STALLED = 0.8
# The air's grid may take this share of the tolerance, and the thermal grid the rest of it in quadrature.
_SHARE_FOR_AIR = 0.6


class Solver:
    """Solves one problem at any ambient, keeping its grid, view factors and multigrid hierarchies between solves.

    Args:
        problem: The solids and boundaries.
        accuracy: `"draft"`, `"normal"` or `"fine"`, for grid errors within 3, 1 or 0.3 % of each rise.
        engine: `"pyamg"` for optolife's own, or `"fipy"` for a slower cross-check.
        progress: Called with the number of cells of each grid before it is solved.
    """

    def __init__(
        self,
        problem: Problem,
        accuracy: Accuracy = "normal",
        engine: EngineName = "pyamg",
        progress: Callable[[int], None] | None = None,
    ) -> None:
        for kind, chosen, known in (("accuracy", accuracy, list(TARGETS)), ("solver", engine, ["pyamg", "fipy"])):
            if chosen not in known:
                raise InputError(f"there is no {kind} '{chosen}'. {suggestion(chosen, known)}")
        if engine == "fipy":
            problem = as_boxes_for_fipy(problem)
        self.problem = problem
        self._target, self._engine, self._progress = TARGETS[accuracy], engine, progress
        self._checked = check_problem(problem, needs_tensor_grid=engine == "fipy")
        self._depth = self._patches = 0
        self._judged: GridErrors | None = None
        #: The last two grids, coarser first, each with its latest solution.
        self._grids: list[tuple[Discretisation, GridSolution]] = []
        self._is_changed = False
        self._first_mesh: Mesh | None = None
        self._projection: SteadyProjection | None = None
        #: The last solution that met the tightest tolerance.
        self._tight: GridSolution | None = None
        self._last_tolerance = _TIGHT
        #: Why refinement stopped where its estimate is less to be trusted, in words.
        self._cut_short = ""
        self._tiles: BoardTiles | None = None
        self._air = _conjugate(self._checked.mesh.cells(problem), self._target) if problem.regions else None

    # The two schemes take a core each, so threads inside BLAS would only get in their way.
    @threadpool_limits.wrap(limits=1)
    def solve(
        self, ambient: float | None = None, extra_power: Mapping[str, float] | None = None, refine: bool = True
    ) -> Solution:
        """Find the steady field.

        Args:
            ambient: In K, for the boundaries that have none of their own.
            extra_power: Watts to add to the named solids' own, for this solve.
            refine: If false, a solve after the first keeps the grid, and takes its relative errors from the last solve
                that refined.

        Returns:
            The temperatures and heat flows, each with its grid error.
        """
        load = self._load(ambient, extra_power or {})
        refine = refine or not self._judged
        if refine or not self._can_project:
            grid, solved = self._solve_all(load, refine)
        else:
            grid, upper, lower = self._projected(load)
            self._keep(grid, solved := grid.read_off(load, upper, lower))
        if refine:
            self._judged = self._air.added_to(self._errors()) if self._air else self._errors()
        assert self._judged
        errors = self._judged.scaled_to(self.problem, solved)
        if stepped := stepped_solids(self.problem):
            errors = errors.with_steps()
        if self._tiles:
            errors = errors.with_copper(self._tiles.errors)
        if any(solid.shape and solid.shape.faceting for solid in self.problem.solids):
            errors = errors.with_shares(faceting_errors(grid, solved))
        return summarise(grid, solved, errors, self._target, self._checked.warnings, stepped or self._cut_short)

    def _solve_all(self, load: Load, refine: bool) -> tuple[Discretisation, GridSolution]:
        if self._is_changed:
            self._take_up_change(load, refine)
        if refine:
            has_boards = any(solid.board for solid in self.problem.solids)
            self._refine(load, self._last_tolerance if self._can_project and not has_boards else _ROUGH)
        grid, solved = self._grids[-1]
        if self._engine == "fipy":
            from optolife.thermal.solvers.fipy_engine import solve_with_fipy

            solved = grid.solve(load, solved.cell_temperature, _TIGHT, solve_with_fipy)
        elif not (self._tiles or solved is self._tight):
            solved = self._solve(grid, load, solved, self._last_tolerance if refine else _ON_KEPT_GRID)
        self._grids[-1] = (grid, solved)
        if not self._tiles:
            return grid, solved
        self._tiles.settle(grid, solved, self._patches)
        return self._tiles.solve(self.problem, load, _ON_KEPT_GRID)

    @property
    def _can_project(self) -> bool:
        return self._engine == "pyamg" and not self._air

    def _projected(self, load: Load) -> tuple[Discretisation, BalanceSolution, BalanceSolution]:
        """On the finest grid as it is, from the fields that it has already given."""
        before, solved = grids_of(self)[-1]
        grid = before.for_problem(self.problem) if self._is_changed else before
        if not grid.has_nodes_of(before):
            solved = grid.solve(load, solved.cells_for(load), _ON_KEPT_GRID)
        self._keep(grid, solved)
        if not (self._projection and self._projection.serves(grid)):
            self._projection = SteadyProjection(grid, solved)
        # Slopes are taken from small changes in a value, and the projection alone might pass for so small a change.
        return grid, *self._projection.solve(grid, load, _ON_KEPT_GRID if grid is before else _TIGHT)

    def _keep(self, grid: Discretisation, solved: GridSolution) -> None:
        if self._tiles and self._tiles.finest:
            self._tiles.finest = grid, solved
        else:
            self._grids[-1] = grid, solved

    @property
    def is_cut_short(self) -> bool:
        """Whether refinement last stopped for want of memory, or because finer grids did not help."""
        return bool(self._cut_short)

    def change(self, problem: Problem) -> None:
        """Keep the grid for a problem that differs only in its values, such as powers, conductivities and h."""
        problem = as_boxes_for_fipy(problem) if self._engine == "fipy" else problem
        if problem.shape() != self.problem.shape():
            raise InputError("the changed problem has another shape, so it needs a Solver of its own.")
        self.problem, self._is_changed = problem, True

    def _take_up_change(self, load: Load, both_grids: bool) -> None:
        for index in range(len(self._grids))[0 if both_grids else -1 :]:
            grid, solved = self._grids[index]
            if (changed := grid.for_problem(self.problem)) is not grid:
                self._grids[index] = changed, self._solve(changed, load, solved.cells_for(load), _ON_KEPT_GRID)
        self._is_changed = not both_grids

    @threadpool_limits.wrap(limits=1)
    def response(self, solids: Sequence[str]) -> tuple[Floats, Floats]:
        """How the solids' means move near the last solve, to about 1 %: per watt in each, and per K of ambient."""
        if not self._grids:
            raise InputError("there is no solve to take a response from. Call solve first.")
        names = [solid.name for solid in self.problem.solids]
        chosen = [names.index(name) for name in solids]
        grid, solved = self._grids[0]
        follows = np.array([boundary.sink_temperature(None) is None for boundary in self.problem.boundaries])
        changes = [replace(solved.load, powers=solved.load.powers + np.eye(len(names))[index]) for index in chosen]
        rises = grid.responses(solved, [*changes, replace(solved.load, sinks=solved.load.sinks + follows)])[:, chosen]
        return rises[:-1].T, rises[-1]

    def joints(self) -> dict[str, JointEffect]:
        """What each contact carried in the last solve, and how many kelvin depend on it."""
        if not self._grids:
            raise InputError("there is no solve to take the joints from. Call solve first.")
        return joint_effects(self._grids[0], grids_of(self)[-1])

    def _solve(self, grid: Discretisation, load: Load, start: GridSolution | Floats, tolerance: float) -> GridSolution:
        if self._air:
            assert isinstance(grid, TensorDiscretisation)
            return self._air.solve(self.problem, grid, load, start, tolerance)
        is_last = tolerance <= self._last_tolerance
        known = self._projection if self._projection and self._projection.serves(grid) else None
        if tolerance == _ROUGH and grid.cells.count > self._target.cheap_cells:
            tolerance = max(_ROUGH, _ROUGH_SHARE * self._target.tolerance)
        solved = grid.solve(load, known.start(grid, load, tolerance) if known else start, tolerance)
        self._tight = solved if is_last else None
        return solved

    def _refine(self, load: Load, last: float) -> None:
        """`last` is the tolerance for a grid that is likely to be the last."""
        self._refine_grid(load, last)
        while self._air:
            grid, solved = self._grids[0]
            assert isinstance(grid, TensorDiscretisation)
            if not self._air.refines(self.problem, grid, solved, self._errors(), _SHARE_FOR_AIR):
                break
            self._refine_grid(load, last)

    def _refine_grid(self, load: Load, last: float) -> None:
        self._grids = [
            (grid, self._solve(grid, load, solved, tolerance))
            for (grid, solved), tolerance in zip(self._grids, (_ROUGH, last), strict=False)
        ]
        if not self._grids:
            limits = list(self._air.size_limits()) if self._air else []
            mesh = self._first_mesh or self._checked.mesh.first_mesh(self.problem.solids, limits)
            if any(solid.board for solid in self.problem.solids):
                self._tiles = BoardTiles(self.problem, mesh, self._target)
            self._add_grid(self._tiles.coarsest if self._tiles else mesh, load, _ROUGH)
        worst: list[float] = []
        self._cut_short = ""
        while not self._is_accurate():
            worst.append(self._errors().worst)
            if len(worst) > 6 and worst[-1] > _STALLED * worst[-3]:
                self._cut_short = "Finer grids had stopped helping."
            if self._cut_short or not (finer := self._finer_mesh()):
                break
            may_do = self._depth > 1 and worst[-1] < _LEAST_GAIN * self._target.tolerance
            self._add_grid(finer, load, last if may_do and finer.cell_count > self._target.cheap_cells else _ROUGH)

    def _load(self, ambient: float | None, extra_power: Mapping[str, float]) -> Load:
        names = [solid.name for solid in self.problem.solids if solid.name not in self._checked.left_out]
        for name in extra_power:
            if name not in names:
                raise InputError(f"there is no solid '{name}' with a temperature to heat. {suggestion(name, names)}")
        own = {solid.name: solid.power for solid in self.problem.solids}
        return load_of(self.problem, ambient, {name: own[name] + extra for name, extra in extra_power.items()}, {})

    def _add_grid(self, mesh: Mesh, load: Load, tolerance: float) -> None:
        if self._progress:
            self._progress(mesh.cell_count)
        self._grids, self._projection = self._grids[-1:], None
        if self._depth < 2 or not self._grids:
            memory.refuse_unless_room(self._bytes_for(mesh), mesh.cell_count)
        self._patches = self._target.patches_at(self._depth)
        grid = discretise(self.problem, mesh, self._patches)
        start = np.full(grid.cells.count, load.sinks.max())
        for coarser, solved in self._grids:
            start = coarser.guess_for(grid, solved)
        self._grids.append((grid, self._solve(grid, load, start, tolerance)))
        self._depth += 1

    def _bytes_for(self, mesh: Mesh) -> float:
        enclosure = self._grids[-1][0].enclosure if self._grids else None
        patches = max(self._target.patches_at(self._depth), int(PATCH_GROWTH * enclosure.count)) if enclosure else 0
        return mesh.solve_bytes * (_WITH_AIR if self._air else 1) + memory.radiation_bytes(patches)

    def _errors(self) -> GridErrors:
        return GridErrors(self.problem, self._grids[-1][1], self._grids[0][1], self._target, bool(self._cut_short))

    def _is_accurate(self) -> bool:
        grid = self._grids[-1][0]
        # A radiation patch costs about as much as ten cells.
        cost = grid.cells.count * grid.cell_cost + (10 * grid.enclosure.count if grid.enclosure else 0)
        cheap = cost < self._target.cheap_cells and self._depth < _MAX_LEVELS - 4
        share = 0.1 if cheap else (1 - _SHARE_FOR_AIR**2) ** 0.5 if self._air else 1
        if cheap and grid.cells.count < _FEW_POLYHEDRA and not isinstance(grid, TensorDiscretisation):
            # Among so few curved cells the error does not yet fall steadily, and two meshes often agree by chance.
            share /= 2
        return self._depth > 1 and self._errors().worst <= share * self._target.tolerance

    def _finer_mesh(self) -> Mesh | None:
        (grid, solved), errors = self._grids[-1], self._errors()
        worst = errors.worst or 1.0
        weights = (0.05 + (errors.relative / worst) ** 2) / errors.scales
        indicators = grid.error_indicators(
            solved, weights, flow_weight=0.1 * (not solved.has_jump) + (errors.relative_flow / worst) ** 2
        )
        # Take long strides while far off, but end on a short one: the estimate compares the last two grids.
        gain = np.clip(errors.worst / self._target.tolerance / 3, _LEAST_GAIN, _MOST_GAIN)
        finer = grid.mesh.refined(indicators, gain)
        if self._depth < 2:
            return finer
        if finer.cell_count * grid.cell_cost > self._target.max_cells or self._depth >= _MAX_LEVELS:
            return None
        if self._bytes_for(finer) > memory.room().bytes:
            finer = grid.mesh.refined(indicators, _LAST_GAIN)
        if (needed := self._bytes_for(finer)) <= (room := memory.room()).bytes:
            return finer
        if errors.worst > self._target.tolerance:
            self._cut_short = f"A finer one needs {needed / 1e9:.2g} GB more, and {room}."
        return None


def _conjugate(cells: Cells, target: AccuracyTarget) -> "ConjugateSolver":
    from optolife.thermal.solvers.conjugate import ConjugateSolver

    assert isinstance(cells, TensorCells)
    return ConjugateSolver(cells, target)


def grids_of(solver: Solver) -> list[tuple[Discretisation, GridSolution]]:
    """The last two grids with their solutions, coarser first."""
    finest = solver._tiles and solver._tiles.finest
    return [*solver._grids[:-1], finest] if finest else solver._grids


@threadpool_limits.wrap(limits=1)
def solid_means(solver: Solver, ambient: float | None, extra_power: Mapping[str, float], refine: bool) -> Floats:
    """The means that `Solver.solve` would give the solids in `extra_power`, without the cost of all the rest."""
    refine, names = refine or not solver._grids, [solid.name for solid in solver.problem.solids]
    if not solver._can_project:
        solids = solver.solve(ambient, extra_power, refine).solids
        return np.array([solids[name].mean.value for name in extra_power])
    load = solver._load(ambient, extra_power)
    if refine:
        solver._take_up_change(load, both_grids=True)
        solver._refine(load, _ROUGH)
        solver._judged, means = None, solver._grids[-1][1].readings.means.mean(axis=0)
    else:
        grid, upper, lower = solver._projected(load)
        in_cells = grid.upper.cell_means(upper.temperature) + grid.lower.cell_means(lower.temperature)
        means = grid.cells.solid_means(in_cells) / 2
    return np.asarray(means[[names.index(name) for name in extra_power]])


def solve(
    problem: Problem, ambient: float | None = None, accuracy: Accuracy = "normal", engine: EngineName = "pyamg"
) -> Solution:
    """Solve a problem once. Use a `Solver` for several ambients.

    Args:
        problem: The solids and boundaries.
        ambient: In K, for the boundaries that have none of their own.
        accuracy: `"draft"`, `"normal"` or `"fine"`, for grid errors within 3, 1 or 0.3 % of each rise.
        engine: `"pyamg"` for optolife's own, or `"fipy"` for a slower cross-check.

    Returns:
        The temperatures and heat flows, each with its grid error.

    Raises:
        InputError: The problem has no solution as it is posed, such as a heated solid with no path to a boundary.
        ConvergenceError: The equations did not converge.
    """
    return Solver(problem, accuracy, engine).solve(ambient)


def loosen(solver: Solver, like: Solver | None) -> None:
    """For a search, which only compares its answers: converge the last grid no further than the others.

    A tensor grid starts as fine as that of a solved problem that is `like` this one. Only the gap between the schemes
    then says whether to refine it, so its errors are not fit to be reported.
    """
    solver._last_tolerance, own = _ROUGH, solver._checked.mesh
    if (
        like
        and isinstance(own, TensorMesh)
        and isinstance(other := like._grids[-1][0].mesh, TensorMesh)
        and not like._air
    ):
        solver._first_mesh, solver._depth = own.graded_like(other), like._depth - 1


def on_coarser_grid(solver: Solver) -> Solver:
    """A copy that keeps to the coarser of the last two grids. It is quicker, and shows much the same changes."""
    coarser = copy.copy(solver)
    coarser._grids, coarser._tiles, coarser._is_changed = solver._grids[:1], None, True
    coarser._projection = None
    return coarser
