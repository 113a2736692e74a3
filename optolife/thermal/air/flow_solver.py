"""Solving for a steady laminar flow: pressure correction in pseudo-time, with multigrid and Anderson's acceleration."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, cg

from optolife.arrays import Floats
from optolife.errors import ConvergenceError
from optolife.thermal.air.passage import INLET, OUTLET
from optolife.thermal.air.staggered import Staggered
from optolife.thermal.numerics.anderson import Anderson
from optolife.thermal.numerics.multigrid import Multigrid
from optolife.thermal.numerics.pairs import Pairs

_COURANT = 4.0
_DEPTH = 12
_MAX_STEPS = 1200
#: The flow is given up if this many steps fail to halve its change.
_PATIENCE = 200
#: The operators are rebuilt once the speeds have moved by this share.
_STALE = 0.25
MASS_TOLERANCE = 1e-10


@dataclass(frozen=True, eq=False)
class Flow:
    grid: Staggered
    speed: Floats
    #: Over the density, above that at the outlets.
    pressure: Floats
    steps: int = 0

    @property
    def imbalance(self) -> float:
        """The volume that the cells gain or lose, as a share of the most that crosses any plane."""
        return float(np.abs(self.grid.divergence @ self.speed).sum() / (self.traffic or 1))

    @property
    def traffic(self) -> float:
        moving = self.grid.on_grid(np.abs(self.speed) * self.grid.area)
        return max(float(each.sum(axis=((axis + 1) % 3, (axis + 2) % 3)).max()) for axis, each in enumerate(moving))

    def rate(self, inlet: int) -> float:
        return float(np.abs(self.speed * self.grid.area)[self.grid.kind == INLET + inlet].sum())

    def drop(self, inlet: int) -> float:
        """The mean pressure, over the density, of the cells at an inlet."""
        at_inlet = np.abs(self.grid.divergence) @ (self.grid.kind == INLET + inlet)
        return float(at_inlet @ self.pressure / at_inlet.sum())


class _Operators:
    """Approximate inverses of the momentum and pressure equations near one flow."""

    def __init__(self, grid: Staggered, speed: Floats, viscosity: float, damping: Floats) -> None:
        self.speed, self.viscosity, free = speed, viscosity, sparse.diags_array(grid.free.astype(float))
        upwind = grid.advection(speed, viscosity).upwind()
        inertia = upwind.diagonal() / _COURANT + 2 * grid.intake(speed) + damping * grid.volume
        momentum = free @ (viscosity * grid.viscous + upwind) @ free + sparse.diags_array(
            np.where(grid.free, inertia, 1)
        )
        matrix = momentum.tocsr()
        self.momentum = Multigrid(Pairs.of(matrix))
        # The speed that an even pressure gradient drives stands for that of any gradient, as in SIMPLEC.
        force = grid.volume * grid.free
        pushed = self.momentum(force)
        pushed += self.momentum(force - matrix @ pushed)
        self.mobility = grid.free * np.maximum(pushed / grid.volume, 1 / matrix.diagonal())
        self.poisson = (grid.divergence @ sparse.diags_array(self.mobility) @ grid.divergence.T).tocsr()
        pockets = grid.passage.pockets[grid.passage.air]
        numbers, first = np.unique(pockets, return_index=True)
        pinned, diagonal = np.zeros(grid.cell_count), self.poisson.diagonal()
        sealed = first[~np.isin(numbers, list(grid.passage.pockets_at(OUTLET)))]
        pinned[sealed] = np.where(diagonal[sealed] > 0, diagonal[sealed], 1)
        self.poisson = (self.poisson + sparse.diags_array(pinned)).tocsr()
        self.pressure = Multigrid(Pairs.of(self.poisson))

    def serves(self, speed: Floats, viscosity: float, creeping: float) -> bool:
        moved = np.linalg.norm(speed - self.speed) / (np.linalg.norm(self.speed) + creeping * np.sqrt(len(speed)))
        return bool(moved < _STALE and abs(viscosity / self.viscosity - 1) < _STALE)


class FlowSolver:
    """Keeps its operators from one solve to the next."""

    def __init__(self, grid: Staggered) -> None:
        self.grid = grid
        self._operators: _Operators | None = None

    def solve(
        self, viscosity: float, inlet_speeds: list[float], force: Floats | None, start: Flow | None, tolerance: float
    ) -> Flow:
        """`force` is per unit of mass, on each face. Steps go on until they change no speed by `tolerance`."""
        grid = self.grid
        speed = start.speed * grid.free if start else np.zeros(grid.size)
        pressure = start.pressure if start else np.zeros(grid.cell_count)
        for inlet, given in enumerate(inlet_speeds):
            speed[grid.kind == INLET + inlet] = -given * grid.outward[grid.kind == INLET + inlet]
        driving = np.zeros(grid.size) if force is None else force * grid.volume
        creeping = viscosity / grid.passage.diameter
        # Without it, a passage with no walls would offer still air no resistance.
        damping = np.full(grid.size, 0.1 * viscosity / grid.passage.extent.max() ** 2)
        if not start and inlet_speeds:
            rough = _Operators(grid, speed, viscosity, damping + 30 * max(inlet_speeds) / grid.passage.diameter)
            speed = self._conserving(speed, rough, 1e-3)
        history: list[float] = []
        mixer, scales = Anderson(_DEPTH), np.ones(0)
        for step in range(_MAX_STEPS):
            if not (self._operators and self._operators.serves(speed, viscosity, 10 * creeping)):
                self._operators, scales = _Operators(grid, speed, viscosity, damping), np.ones(0)
            operators = self._operators
            unbalanced = driving + pressure @ grid.divergence - viscosity * (grid.viscous @ speed)
            unbalanced -= grid.advection(speed, viscosity).outflow(speed) + grid.intake(speed) * speed
            change = operators.momentum(unbalanced * grid.free) * grid.free
            excess = grid.divergence @ (speed + change)
            correction = operators.pressure(-excess)
            change += operators.mobility * (correction @ grid.divergence)
            correction -= viscosity * excess / grid.cell_volume
            fastest = max(np.abs(speed + change).max(), 1e-2 * creeping)
            history.append(np.abs(change).max() / fastest)
            if history[-1] <= tolerance:
                speed = self._conserving(speed + change, operators, MASS_TOLERANCE)
                return Flow(grid, speed, pressure + correction, step)
            stalled = step > _PATIENCE and min(history[-_PATIENCE:]) > min(history[:-_PATIENCE]) / 2
            if stalled or not np.isfinite(history[-1]):
                break
            if not len(scales):
                head = fastest * (fastest + 100 * creeping)
                mixer, scales = Anderson(_DEPTH), np.repeat([1, fastest / head], [grid.size, grid.cell_count])
            # Far from the answer, a step that is not cut short outruns the operators.
            short = min(1, 0.5 * (np.abs(speed).max() + 10 * creeping) / np.abs(change).max())
            state = mixer.step(np.append(speed, pressure) * scales, short * np.append(change, correction) * scales)
            speed, pressure = np.split(state / scales, [grid.size])
            scales = scales if short == 1 else np.ones(0)
        self._operators = None
        raise ConvergenceError(f"its speeds still changed by {min(history):.1e} after {len(history)} steps")

    def _conserving(self, speed: Floats, operators: _Operators, tolerance: float) -> Floats:
        grid = self.grid
        allowed = tolerance * Flow(grid, speed, speed).traffic
        excess = grid.divergence @ speed
        if np.abs(excess).sum() <= allowed:
            return speed
        inverse = LinearOperator(operators.poisson.shape, operators.pressure, dtype=float)
        push, _ = cg(operators.poisson, -excess, rtol=0, atol=allowed / np.sqrt(len(excess)), maxiter=300, M=inverse)
        speed = speed + operators.mobility * (push @ grid.divergence)
        if np.abs(grid.divergence @ speed).sum() > 100 * allowed:
            raise ConvergenceError("its mass did not balance")
        return speed
