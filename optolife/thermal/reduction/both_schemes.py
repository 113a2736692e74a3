"""One grid's two schemes as a single system, whose state is both of their fields end to end."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np
from scipy import sparse

from optolife.arrays import Floats
from optolife.thermal.load import Load
from optolife.thermal.numerics.multigrid import Operator
from optolife.thermal.radiation.exchange import RadiativeExchange
from optolife.thermal.solvers.discretisation import Discretisation, GridSolution
from optolife.thermal.solvers.heat_balance import HeatBalance
from optolife.thermal.solvers.newton import BalanceSolution, linear_response
from optolife.thermal.terms.boundaries import StatedFilms

Found = TypeVar("Found")
_WORTH_A_THREAD = 20_000


class BothSchemes:
    def __init__(self, grid: Discretisation) -> None:
        self.grid, cells = grid, grid.cells
        self._balances = grid.upper_balance, grid.lower_balance
        self.fixed = np.concatenate([own.held.mask for own in self._balances])
        per_volume = np.array([solid.material.heat_capacity or 0 for solid in cells.problem.solids])[cells.owner]
        #: In J/K.
        self.capacity = self.lumped(per_volume * cells.volume)
        self._shift = 0.0

    def _halves(self, state: Floats) -> list[Floats]:
        return [state[: self.grid.upper.size], state[self.grid.upper.size :]]

    def _each(self, work: Callable[..., Found], *states: Floats) -> tuple[Found, Found]:
        """Each scheme on a core of its own."""
        upper, lower = zip(self._balances, *map(self._halves, states), strict=True)
        if len(self.fixed) < _WORTH_A_THREAD:
            return work(*upper), work(*lower)
        with ThreadPoolExecutor(1) as second_core:
            other = second_core.submit(work, *lower)
            return work(*upper), other.result()

    def lumped(self, per_cell: Floats) -> Floats:
        return np.concatenate([own.network.lump(per_cell) for own in self._balances]) * ~self.fixed

    def heating(self, powers: Floats) -> Floats:
        """The heat that reaches each free node from the solids' powers."""
        return self.lumped(self.grid.cells.spread(powers))

    def in_cells(self, state: Floats) -> Floats:
        """Midway between the schemes."""
        upper, lower = self._halves(state)
        return (self.grid.upper.cell_means(upper) + self.grid.lower.cell_means(lower)) / 2

    def means(self, state: Floats) -> Floats:
        return self.grid.cells.solid_means(self.in_cells(state))

    def held(self, state: Floats, load: Load) -> Floats:
        return np.concatenate(
            [own.held.applied_to(half, load) for own, half in zip(self._balances, self._halves(state), strict=True)]
        )

    def shift_by(self, shift: float, past: Floats | None = None) -> None:
        """Make each node keep `shift` times its capacity of the heat that warms it above `past`."""
        self._shift, pasts = shift, self._halves(0 * self.capacity if past is None else past)
        for balance, capacity, own in zip(self._balances, self._halves(self.capacity), pasts, strict=True):
            balance.store(shift * capacity, own)

    def lose_besides(self, per_kelvin: Floats) -> None:
        """Make each node lose this much more for each kelvin, in place of a shift."""
        self._shift = 0.0
        for balance, own in zip(self._balances, self._halves(per_kelvin), strict=True):
            balance.lose_besides(own)

    def film_areas(self) -> sparse.csr_array:
        """Boundaries × nodes, for boundaries that all have an `h`."""
        films = sparse.hstack([own.of_kind(StatedFilms)[0].conductance for own in self._balances], format="csr")
        return sparse.diags_array([1 / boundary.h for boundary in self.grid.cells.problem.boundaries]) @ films

    def make_radiation_linear(self, state: Floats) -> None:
        """From now on the Jacobian is that of a linear model, whose radiation is much the same in this state."""
        # Where the schemes share one term, the upper one's field sets it.
        for balance, field in reversed(list(zip(self._balances, self._halves(state), strict=True))):
            for radiation in balance.of_kind(RadiativeExchange):
                radiation.make_linear(field)
                balance.forget_multigrid()

    def solve(self, load: Load, start: GridSolution | Floats, tolerance: float) -> tuple[GridSolution, Floats]:
        solved = self.grid.solve(load, start, tolerance)
        return solved, np.concatenate([solved.upper.temperature, solved.lower.temperature])

    def gains(self, state: Floats, load: Load) -> Floats:
        """The net heat into each free node, with none kept."""
        return np.concatenate([own.budget.residual for own in self._budgets(state, load)])

    def read(self, state: Floats, load: Load) -> GridSolution:
        return self.grid.read_off(load, *self._budgets(state, load))

    def _budgets(self, state: Floats, load: Load) -> tuple[BalanceSolution, BalanceSolution]:
        state = self.held(state, load)
        self.grid.correct_lower(self._halves(state)[0] - load.reference)
        return self._each(lambda balance, own: BalanceSolution(own, balance.budget(own, load, keeps_heat=False)), state)

    def take_sinks(self, load: Load) -> None:
        """The air's slopes depend on them, and a grid that has not been solved knows none."""
        for balance in self._balances:
            balance.sinks = load.sinks

    def conductance(self, about: Floats) -> Operator:
        """The Jacobian at a state, without the shift."""
        upper, lower = (own.jacobian(half) for own, half in zip(self._balances, self._halves(about), strict=True))
        kept = self._shift * self.capacity

        def times(step: Floats) -> Floats:
            one, other = self._halves(step)
            return np.asarray(np.concatenate([upper(one), lower(other)]) - kept * step)

        return times

    def correction_for(self, state: Floats) -> Floats:
        """What the lower scheme loses because of the upper one's field."""
        upper, lower = self._halves(state)
        return np.concatenate([0 * upper, 0 * lower + self.grid.lower_correction(upper)]) * ~self.fixed

    def response(self, about: Floats, heat: Floats, reduction: float) -> Floats:
        """The rise that some heat causes, with the present shift."""
        self.preconditioner(about)

        def respond(balance: HeatBalance, state: Floats, own: Floats) -> Floats:
            return linear_response(balance, state, own, reduction)[0] if own.any() else own

        return np.concatenate(self._each(respond, about, heat))

    def preconditioner(self, about: Floats) -> Operator:
        """Roughly `response`. It keeps the present shift when that changes."""
        if self.grid.lower_balance.shares_preconditioner:
            cycles = (self._balances[0].preconditioner(self._halves(about)[0]),) * 2
        else:
            cycles = self._each(HeatBalance.preconditioner, about)
        return lambda heat: np.concatenate([cycle(own) for cycle, own in zip(cycles, self._halves(heat), strict=True)])

    @property
    def is_linear(self) -> bool:
        return self._balances[0].is_linear and not self.grid.lower_balance.shares_preconditioner
