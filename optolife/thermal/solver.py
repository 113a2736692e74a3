"""The steady solver: refine the grid until every reading's estimated error is within the target."""

import copy
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Self

import numpy as np
from threadpoolctl import threadpool_limits

from optolife.arrays import Floats
from optolife.errors import InputError, suggestion
from optolife.geometries.shapes.steps import with_steps
from optolife.thermal.load import Load, load_of
from optolife.thermal.post.joints import joint_effects
from optolife.thermal.post.shape_errors import stepped_solids, with_shape_errors
from optolife.thermal.post.summary import summarise
from optolife.thermal.problem import Problem
from optolife.thermal.problem_checks import check_problem
from optolife.thermal.refusals import refuse_unsupported
from optolife.thermal.solution import JointEffect, Solution
from optolife.thermal.solvers.grid_error import TARGETS, Accuracy, EngineName, GridErrors
from optolife.thermal.solvers.refinement import Progress
from optolife.thermal.steady.grids import SteadyGrids

# The two schemes take a core each, so threads inside BLAS would only get in their way.
_without_blas_threads = threadpool_limits.wrap(limits=1)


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
        progress: Progress | None = None,
    ) -> None:
        for kind, chosen, known in (("accuracy", accuracy, list(TARGETS)), ("solver", engine, ["pyamg", "fipy"])):
            if chosen not in known:
                raise InputError(f"there is no {kind} '{chosen}'. {suggestion(chosen, known)}")
        self._engine = engine
        problem = self._for_engine(problem)
        self._checked = check_problem(problem, needs_tensor_grid=engine == "fipy")
        self.grids = _kind_of_grids(problem, engine)(problem, self._checked.mesh, TARGETS[accuracy], progress)
        #: Those of the last solve that refined.
        self._errors: GridErrors | None = None

    @property
    def problem(self) -> Problem:
        return self.grids.problem

    @property
    def is_cut_short(self) -> bool:
        """Whether refinement last stopped for want of memory, or because finer grids did not help."""
        return bool(self.grids.cut_short)

    @_without_blas_threads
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
        if refine or not self._errors:
            grid, solved = self.grids.solve(load)
            self._errors = self.grids.errors()
        else:
            grid, solved = self.grids.solve_again(load)
        errors = self._errors.scaled_to(self.problem, solved)
        errors = self.grids.with_own_errors(errors)
        errors = with_shape_errors(errors, grid, solved)
        cause = stepped_solids(self.problem) or self.grids.cut_short
        return summarise(grid, solved, errors, self.grids.target, self._checked.warnings, cause)

    @_without_blas_threads
    def means(self, ambient: float | None, extra_power: Mapping[str, float], refine: bool) -> Floats:
        """The means that `solve` would give the solids in `extra_power`, without the cost of all the rest."""
        load = self._load(ambient, extra_power)
        if refine or not self.grids.is_solved:
            means = self.grids.rough_means(load)
            self._errors = None
        else:
            means = self.grids.means_again(load)
        return means[self._indices(list(extra_power))]

    def change(self, problem: Problem) -> None:
        """Keep the grid for a problem that differs only in its values, such as powers, conductivities and h."""
        problem = self._for_engine(problem)
        if problem.shape() != self.problem.shape():
            raise InputError("the changed problem has another shape, so it needs a Solver of its own.")
        self.grids.problem = problem

    @_without_blas_threads
    def response(self, solids: Sequence[str]) -> tuple[Floats, Floats]:
        """How the solids' means move near the last solve, to about 1 %: per watt in each, and per K of ambient."""
        if not self.grids.is_solved:
            raise InputError("there is no solve to take a response from. Call solve first.")
        grid, solved = self.grids.coarser
        load, chosen = solved.load, self._indices(solids)
        heated = [replace(load, powers=load.powers + np.eye(1, len(load.powers), index)[0]) for index in chosen]
        follows_ambient = np.array([boundary.sink_temperature(None) is None for boundary in self.problem.boundaries])
        warmer = replace(load, sinks=load.sinks + follows_ambient)
        rises = grid.responses(solved, [*heated, warmer])[:, chosen]
        return rises[:-1].T, rises[-1]

    def joints(self) -> dict[str, JointEffect]:
        """What each contact carried in the last solve, and how many kelvin depend on it."""
        if not self.grids.is_solved:
            raise InputError("there is no solve to take the joints from. Call solve first.")
        return joint_effects(self.grids.coarser, self.grids.finest)

    def coarser(self) -> Self:
        """A copy that keeps to the coarser of the last two grids."""
        other = copy.copy(self)
        other.grids = self.grids.coarser_only()
        return other

    def _for_engine(self, problem: Problem) -> Problem:
        if self._engine != "fipy":
            return problem
        refuse_unsupported(problem, "fipy")
        # A surface whose faces are all square to the axes is exactly some boxes.
        return replace(problem, solids=tuple(map(with_steps, problem.solids)))

    def _indices(self, solids: Sequence[str]) -> list[int]:
        names = [solid.name for solid in self.problem.solids]
        return [names.index(name) for name in solids]

    def _load(self, ambient: float | None, extra_power: Mapping[str, float]) -> Load:
        powers = {solid.name: solid.power for solid in self.problem.solids if solid.name not in self._checked.left_out}
        for name, extra in extra_power.items():
            if name not in powers:
                raise InputError(f"there is no solid '{name}' with a temperature to heat. {suggestion(name, powers)}")
            powers[name] += extra
        return load_of(self.problem, ambient, powers, {})


def _kind_of_grids(problem: Problem, engine: EngineName) -> type[SteadyGrids]:
    """Each needs libraries that are slow to import."""
    if engine == "fipy":
        from optolife.thermal.steady.with_fipy import GridsWithFipy

        return GridsWithFipy
    if problem.regions:
        from optolife.thermal.steady.with_air import GridsWithAir

        return GridsWithAir
    if any(solid.board for solid in problem.solids):
        from optolife.thermal.steady.with_copper import GridsWithCopper

        return GridsWithCopper
    return SteadyGrids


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
