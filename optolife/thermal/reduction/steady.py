"""A steady field under a new load or new values, from the projection on those that its mesh has already given."""

import numpy as np

from optolife.arrays import Floats
from optolife.thermal.load import Load
from optolife.thermal.numerics.anderson import Anderson
from optolife.thermal.numerics.vectors import is_within
from optolife.thermal.reduction.both_schemes import BothSchemes
from optolife.thermal.reduction.projection import Projection
from optolife.thermal.solvers.discretisation import Discretisation, GridSolution, NodeFields
from optolife.thermal.solvers.newton import BalanceSolution

_MOST_FIELDS, _MOST_VALUES, _FEWEST_FIELDS, _MOST_STEPS = 24, 8e6, 3, 5
# Each step leaves a few per cent as much to do, so one of this many times the tolerance is the last.
_LAST_STEP = 50


class SteadyProjection:
    """It only gives each solve its start. The full balance checks that, and what it has to correct joins the basis."""

    def __init__(self, grid: Discretisation, solved: GridSolution) -> None:
        self._system, self._load, self._last = BothSchemes(grid), solved.load, (solved.upper, solved.lower)
        self._room = int(np.clip(_MOST_VALUES / len(self._system.fixed), _FEWEST_FIELDS, _MOST_FIELDS))
        self._projection: Projection | None = None
        self._solved_on: Discretisation | None = None
        self._is_last_known = False

    def serves(self, grid: Discretisation) -> bool:
        return grid.has_nodes_of(self._system.grid)

    def solve(self, grid: Discretisation, load: Load, tolerance: float) -> tuple[BalanceSolution, BalanceSolution]:
        """`grid` may have other values than the last one, such as conductivities and film coefficients."""
        if not (grid is self._solved_on and load.is_same_as(self._load)):
            self._last = grid.balanced(load, self.start(grid, load, tolerance), tolerance)
            self._load, self._solved_on = load, grid
            self._is_last_known = not any(own.iterations for own in self._last)
        return self._last

    def start(self, grid: Discretisation, load: Load, tolerance: float) -> NodeFields:
        """The last field, moved by what the basis makes of the change in power, and then of the heat left over."""
        rise = np.concatenate([own.temperature for own in self._last]) - self._load.reference
        is_same_grid = grid is self._system.grid
        self._system = self._system if is_same_grid else BothSchemes(grid)
        self._system.take_sinks(load)
        origin = self._system.held(rise + load.reference, load)
        projection = self._with_last(rise, origin, is_same_grid)
        inverse, fields = np.linalg.pinv(projection.conductance), projection.fields
        weights = inverse @ (fields @ self._system.heating(load.powers - self._load.powers))
        step, mixer = weights @ fields, Anderson(_MOST_STEPS)
        state, small = origin + step, _LAST_STEP * tolerance * np.abs(rise).max()
        is_whole_change = is_same_grid and np.array_equal(load.sinks, self._load.sinks)
        for count in range(_MOST_STEPS):
            if not is_within(state, origin, 2) or ((count or is_whole_change) and np.abs(step).max() <= small):
                break
            before, weights = weights, mixer.step(weights, inverse @ (fields @ self._system.gains(state, load)))
            step = (weights - before) @ fields
            state += step
        state = state if is_within(state, origin, 2) else origin
        return NodeFields(state[: grid.upper.size], state[grid.upper.size :], load.reference)

    def _with_last(self, rise: Floats, about: Floats, is_same_grid: bool) -> Projection:
        system = self._system
        if not self._projection or self._projection.size == self._room:
            self._projection = Projection(system.capacity, system.conductance(about), self._room)
            self._is_last_known = False
            self._projection.add(1.0 * ~system.fixed)
        elif not is_same_grid:
            self._projection.conduct_by(system.conductance(about))
        if not self._is_last_known:
            self._projection.add(rise * ~system.fixed)
        self._is_last_known = True
        return self._projection
