"""Newton's method on a heat balance, with multigrid-preconditioned Krylov steps."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy.sparse.linalg import LinearOperator, cg, lgmres

from optolife.arrays import Floats
from optolife.errors import ConvergenceError, RunawayError
from optolife.thermal.load import Load
from optolife.thermal.numerics.anderson import Anderson
from optolife.thermal.numerics.multigrid import REMEDY, Operator
from optolife.thermal.numerics.vectors import is_within
from optolife.thermal.solvers.heat_balance import HeatBalance, HeatBudget

_MAX_STEPS, _MAX_CORRECTIONS, _DEPTH, _PATIENCE = 60, 600, 8, 60
_NEAR, _MOST_MIXED, _ASTRAY = 0.25, 25, 30
_RUNAWAY_K = 1e5


@dataclass(frozen=True, eq=False)
class BalanceSolution:
    """Node temperatures that satisfy a balance, with the evidence."""

    temperature: Floats
    budget: HeatBudget
    iterations: int = 0


def convergence_ratio(
    balance: HeatBalance, state: BalanceSolution, load: Load, tolerance: float
) -> tuple[float, Floats]:
    """How many times over its tolerance the worst of three checks is, and multigrid's correction to the field.

    The checks are on that correction, on the nodes' residuals, and on the energy balance of the whole.
    """
    temperature, budget = state.temperature, state.budget
    unbalanced = np.abs(budget.residual).sum()
    if not np.isfinite(unbalanced):
        raise ConvergenceError(
            "the heat flows overflowed. Check the powers, sizes and conductivities, and their units."
        )
    correction = balance.preconditioner(temperature)(budget.residual)
    allowed_heat = tolerance * budget.throughput + balance.rounding(temperature)
    allowed_change = tolerance * _largest(temperature, load.reference) + 1e-9
    worst = max(
        _largest(correction) / allowed_change,
        unbalanced / (100 * allowed_heat),
        budget.imbalance / allowed_heat,
    )
    return float(worst), correction


def solve_balance(balance: HeatBalance, load: Load, start: Floats, tolerance: float) -> BalanceSolution:
    """Iterate from `start` until the checks of `convergence_ratio` pass."""
    balance.sinks = load.sinks
    stepper = _stepper_for(balance)
    temperature = balance.held.applied_to(start, load)
    for _ in range(stepper.most_steps):
        state = BalanceSolution(temperature, balance.budget(temperature, load), stepper.cycles)
        excess, correction = convergence_ratio(balance, state, load, tolerance)
        if excess <= 1:
            return state
        moved = stepper.step(state, correction, excess)
        # T⁴ and k(T) make a full step from far away overshoot.
        is_safe = balance.is_linear or is_within(moved, temperature, 2)
        temperature = moved if is_safe else moved.clip(temperature / 2, temperature * 2)
        _refuse_runaway(balance, temperature, load)
    raise ConvergenceError(f"the temperatures did not converge in {stepper.most_steps} steps. " + REMEDY)


class _Stepper(ABC):
    most_steps = _MAX_STEPS + _MOST_MIXED

    def __init__(self, balance: HeatBalance) -> None:
        self._balance, self._mixer = balance, Anderson(_DEPTH)
        #: Of multigrid, so far.
        self.cycles = 0

    @abstractmethod
    def step(self, state: BalanceSolution, correction: Floats, excess: float) -> Floats:
        """Better temperatures, given what `convergence_ratio` returns."""


class _LinearStepper(_Stepper):
    def step(self, state: BalanceSolution, correction: Floats, excess: float) -> Floats:
        step, cycles = linear_response(self._balance, state.temperature, state.budget.residual, min(0.2 / excess, 0.1))
        self.cycles += cycles
        return state.temperature + step


class _AdvectionStepper(_Stepper):
    """It only mixes corrections, since Newton's steps cycle around the kinks of the advection's limiter."""

    most_steps = _MAX_CORRECTIONS

    def step(self, state: BalanceSolution, correction: Floats, excess: float) -> Floats:
        self.cycles += 1
        if self.cycles % _PATIENCE == 0:
            self._mixer = Anderson(3 * _DEPTH, 0.5)
        return self._mixer.step(state.temperature, correction)


class _NonlinearStepper(_Stepper):
    """Mixing multigrid's corrections needs no Jacobian, and checks each step for nothing.

    Newton's steps take over while a correction is large, or for good once mixing is slow or has gone astray.
    """

    _mixed = 0
    _least_excess = np.inf
    _mixed_with: Operator | None = None

    def step(self, state: BalanceSolution, correction: Floats, excess: float) -> Floats:
        temperature = state.temperature
        if self._mixed >= _MOST_MIXED or _largest(correction) >= _NEAR * temperature.min():
            step, cycles = _gmres(self._balance, temperature, correction, float(np.clip(0.2 / excess, 0.003, 0.1)))
            self.cycles += cycles
            self._mixed_with, self._least_excess = None, np.inf
            return temperature + step
        preconditioner = self._balance.preconditioner(temperature)
        if preconditioner is not self._mixed_with:
            self._mixer, self._mixed_with = Anderson(_DEPTH), preconditioner
        self._least_excess = min(self._least_excess, excess)
        self._mixed = self._mixed + 1 if excess < _ASTRAY * self._least_excess else _MOST_MIXED
        self.cycles += 1
        return self._mixer.step(temperature, correction)


def _stepper_for(balance: HeatBalance) -> _Stepper:
    if balance.is_linear:
        return _LinearStepper(balance)
    return _AdvectionStepper(balance) if balance.advection else _NonlinearStepper(balance)


def linear_response(balance: HeatBalance, temperature: Floats, heat: Floats, reduction: float) -> tuple[Floats, int]:
    """The rise that a little extra `heat` at the nodes causes, and the multigrid cycles that it took."""
    cycle = _Counted(balance.preconditioner(temperature))
    heat = np.where(balance.held.mask, 0, heat)
    if not balance.is_linear:
        return _gmres(balance, temperature, cycle(heat), reduction)
    matrix, inverse = _operator(balance.jacobian(temperature), len(heat)), _operator(cycle, len(heat))
    return cg(matrix, heat, rtol=reduction, maxiter=200, M=inverse)[0], cycle.calls


def adjoint_response(balance: HeatBalance, temperature: Floats, weights: Floats, tolerance: float) -> Floats:
    """How much Σ weights × T rises per watt put in at each node."""
    cycle = balance.preconditioner(temperature, transposed=True)
    transposed = balance.jacobian(temperature, transposed=True)
    weights = np.where(balance.held.mask, 0, weights)
    influence = np.zeros(len(weights))
    for _ in range(_MAX_STEPS):
        correction = cycle(weights - transposed(influence))
        if np.abs(correction).max() <= tolerance * np.abs(influence).max():
            return influence
        influence += _gmres(balance, temperature, correction, tolerance, transposed, cycle)[0]
    raise ConvergenceError(f"the sensitivities did not converge in {_MAX_STEPS} steps. " + REMEDY)


def response_to_added_links(balance: HeatBalance, temperature: Floats, added: Operator) -> Floats:
    """Roughly how the temperatures move when the Laplacian `added` joins the linearised balance."""
    jacobian, cycle = balance.jacobian(temperature), balance.preconditioner(temperature)

    def conducted(field: Floats) -> Floats:
        return np.where(balance.held.mask, 0, added(field))

    heat = -conducted(temperature)
    return _gmres(balance, temperature, cycle(heat), 1e-3, lambda step: jacobian(step) + conducted(step))[0]


def _gmres(
    balance: HeatBalance,
    temperature: Floats,
    correction: Floats,
    reduction: float,
    matrix: Operator | None = None,
    inverse: Operator | None = None,
) -> tuple[Floats, int]:
    # Preconditioning on the left measures the residual in kelvin, so good conductors do not drown out poor ones.
    cycle, jacobian = _Counted(inverse or balance.preconditioner(temperature)), matrix or balance.jacobian(temperature)
    operator = _operator(lambda step: cycle(jacobian(step)) if step.any() else step, len(correction))
    return lgmres(operator, correction, rtol=reduction, maxiter=1, inner_m=40, outer_k=0)[0], cycle.calls


def _largest(values: Floats, origin: float = 0.0) -> float:
    return float(np.maximum(values.max() - origin, origin - values.min()))


def _refuse_runaway(balance: HeatBalance, temperature: Floats, load: Load) -> None:
    cells, means = balance.network.cells, balance.network.cell_means
    if temperature.min() <= 1e-3:
        is_heat_drawn = load.powers.min() < 0 or any(boundary.flux < 0 for boundary in cells.problem.boundaries)
        if not is_heat_drawn:
            raise ConvergenceError(f"the equations are too ill-conditioned to solve. {REMEDY}")
        name = cells.problem.solids[cells.owner[means(temperature).argmin()]].name
        raise ConvergenceError(f"solid '{name}' would fall below absolute zero. Draw less heat out of it.")
    if not balance.is_linear and temperature.max() > _RUNAWAY_K:
        name = cells.problem.solids[cells.owner[means(temperature).argmax()]].name
        raise RunawayError(
            f"solid '{name}' has no steady temperature: it runs away thermally. Lower its power or improve its path."
        )


class _Counted:
    def __init__(self, function: Operator) -> None:
        self._function, self.calls = function, 0

    def __call__(self, vector: Floats) -> Floats:
        self.calls += 1
        return self._function(vector)


def _operator(function: Operator, size: int) -> LinearOperator:
    return LinearOperator((size, size), function, dtype=float)
