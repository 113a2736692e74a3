"""Error-controlled steps through time, on one grid."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from optolife.arrays import Floats
from optolife.errors import ConvergenceError
from optolife.thermal.post.summary import range_warnings
from optolife.thermal.scenario import Scenario, Schedule
from optolife.thermal.solution import AnyField
from optolife.thermal.solvers.discretisation import Discretisation, GridSolution
from optolife.thermal.solvers.heat_balance import Load, load_of
from optolife.thermal.solvers.newton import BalanceSolution

_GAMMA = 1 - 0.5**0.5
_TOLERANCE, _MAX_STEPS, _SNAPSHOTS = 1e-4, 20_000, 16
# An early rise is resolved to the target's share of itself, until it is this small beside the largest.
SMALLEST_RISE = 0.3


def value_before(schedule: Schedule, time: float) -> float:
    times, values = np.array(schedule).T
    after = int(np.searchsorted(times, time))
    return float(np.interp(time, times[max(after - 1, 0) : after + 1], values[max(after - 1, 0) : after + 1]))


class TimeStepper:
    """One pass through time on one grid, by Alexander's two-stage, L-stable, second-order Runge-Kutta method."""

    def __init__(self, grid: Discretisation, scenario: Scenario, ambient: float | None, judged: np.ndarray) -> None:
        self._grid, self._scenario, self._ambient, self._judged = grid, scenario, ambient, judged
        cells = grid.cells
        capacity = np.array([solid.material.heat_capacity or 0 for solid in cells.problem.solids])[cells.owner]
        self._capacities = [network.lump(capacity * cells.volume) for network in (grid.upper, grid.lower)]
        self._balances = grid.upper_balance, grid.lower_balance
        self.times: list[float] = []
        self.readings: list[Floats] = []
        self.powers: list[Floats] = []
        self.fields: dict[float, AnyField] = {}
        self.warnings: list[str] = []
        #: Summed over the history.
        self.error_indicators: list[Floats] = []

    def run(self, tolerance: float, reach: float) -> None:
        """`reach` is the largest change in any reading on the previous grid, or zero."""
        duration, solved, time, moved = self._scenario.duration, self.start(), 0.0, 0.0
        step, rates = duration * 1e-4, [0 * capacity for capacity in self._capacities]
        self._record(0.0, solved, snapshot=True)
        accepted = True
        for stop, snapshot in self._stops():
            while time < stop:
                # A step that has just been rejected must not be stretched back to the same end.
                end = stop if time + (1.2 if accepted else 1) * step >= stop else time + step
                after, reached, change = self.step(solved, rates, time, end)
                gone = np.abs(after.readings.temperatures - self.readings[0]).mean(axis=0)[self._judged].max()
                scale = max(moved, gone, SMALLEST_RISE * reach, 1e-3 if reach else 0.1)
                excess = change / (tolerance * scale)
                accepted = excess <= 1 or end - time < 1e-9 * duration
                step = max(
                    step * (end == stop and accepted),
                    (end - time) * float(np.clip(0.85 / max(excess, 1e-9) ** 0.5, 0.2, 3)),
                )
                if accepted:
                    solved, rates, time, moved = after, reached, end, max(moved, gone)
                    self._record(time, solved, snapshot and time == stop)
                    self._add_error_indicators(solved, scale)
                if len(self.times) > _MAX_STEPS:
                    raise ConvergenceError(
                        f"the history takes over {_MAX_STEPS:,} steps. Shorten it, or its schedules."
                    )

    def _stops(self) -> Iterator[tuple[float, bool]]:
        """Every corner of a schedule, and the times at which the field is kept."""
        scenario, duration = self._scenario, self._scenario.duration
        corners = {time for own in (*scenario.powers.values(), *scenario.temperatures.values()) for time, _ in own}
        kept = {float(f"{duration * (n / _SNAPSHOTS) ** 2:.3g}") for n in range(1, _SNAPSHOTS)} | {duration}
        return ((time, time in kept) for time in sorted(corners | kept) if 0 < time <= duration)

    def _load(self, time: float) -> Load:
        problem, scenario = self._grid.cells.problem, self._scenario
        powers, sinks = (
            {name: value_before(own, time) for name, own in each.items()}
            for each in (scenario.powers, scenario.temperatures)
        )
        return load_of(problem, self._ambient, powers, sinks)

    def start(self) -> GridSolution:
        grid, load = self._grid, self._load(0)
        even = self._scenario.initial or load.reference
        if self._scenario.steady:
            return grid.solve(load, np.full(grid.cells.count, even), _TOLERANCE / 100)
        load = replace(load, powers=0 * load.powers, sinks=np.full_like(load.sinks, even), reference=even)
        upper, lower = (
            BalanceSolution(at := np.full(each.network.size, even), each.budget(at, load)) for each in self._balances
        )
        return grid.read_off(load, upper, lower)

    def step(
        self, solved: GridSolution, rates: list[Floats], start: float, end: float
    ) -> tuple[GridSolution, list[Floats], float]:
        """The solution and its rates in K/s at the end, and how far a first-order step's readings would differ."""
        step, before = end - start, [solved.upper.temperature, solved.lower.temperature]
        early, rates = self._stage(solved, before, rates, start + _GAMMA * step, step)
        pasts = [old + (1 - _GAMMA) * step * rate for old, rate in zip(before, rates, strict=True)]
        late, rates = self._stage(early, pasts, rates, end, step)
        first, second, third = (each.readings.temperatures.mean(axis=0) for each in (solved, early, late))
        return late, rates, float(np.abs(third - first - (second - first) / _GAMMA)[self._judged].max())

    def _stage(
        self, solved: GridSolution, pasts: list[Floats], rates: list[Floats], time: float, step: float
    ) -> tuple[GridSolution, list[Floats]]:
        """It starts from where the latest `rates` lead."""
        load, span = self._load(time), _GAMMA * step
        for balance, capacity, past in zip(self._balances, self._capacities, pasts, strict=True):
            balance.store(capacity / span, past)
        upper, lower = (
            replace(state, temperature=np.clip(past + span * rate, state.temperature / 2, None))
            for state, past, rate in zip((solved.upper, solved.lower), pasts, rates, strict=True)
        )
        staged = self._grid.solve(load, replace(solved, load=load, upper=upper, lower=lower), _TOLERANCE)
        return staged, [
            (state.temperature - past) / span for state, past in zip((staged.upper, staged.lower), pasts, strict=True)
        ]

    def _record(self, time: float, solved: GridSolution, snapshot: bool) -> None:
        self.times.append(time)
        self.error_shares = solved.readings.error_shares
        self.readings.append(solved.readings.temperatures)
        self.powers.append(solved.load.powers)
        if snapshot:
            self.fields[time] = self._grid.field(solved)
            self.warnings = list(range_warnings(self._grid, solved)) or self.warnings

    def _add_error_indicators(self, solved: GridSolution, scale: float) -> None:
        if not self.error_indicators or (len(self.times) % 3 == 0 and np.ptp(solved.cell_temperature) > 1e-9):
            gaps = np.abs(np.diff(solved.readings.temperatures, axis=0)[0]) * self._judged / scale
            weights = self._judged * (0.05 + (gaps / (gaps.max() or 1)) ** 2)
            own = [each * gaps.max() for each in self._grid.error_indicators(solved, weights, 0.1)]
            self.error_indicators = list(map(np.add, own, self.error_indicators)) or own
