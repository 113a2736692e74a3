"""How far each place really swings in a cycle that is too quick for the module to settle."""

import math
from collections.abc import Callable, Collection
from dataclasses import replace
from statistics import fmean

import numpy as np

from optolife.errors import ConvergenceError, InputError
from optolife.inputs.case.build.missions import Cycle
from optolife.inputs.case.build.parts import Place
from optolife.studies.coupling.working import at_work, slowest_time
from optolife.studies.life.climate import Climate
from optolife.thermal.problem import Problem
from optolife.thermal.scenario import Scenario, Schedule
from optolife.thermal.solution import Solution
from optolife.thermal.solvers.grid_error import Accuracy
from optolife.thermal.transient import solve_transient

#: For each place, where it is at the end of each dwell: from 0 at its settled cool end to 1 at its settled warm end.
Reached = dict[Place, tuple[float, float]]
_SECONDS, _SETTLED, _PERIODIC, _MOST_PERIODS, _REPEATS = 3600.0, 30, 4, 2000, 0.01


def reached_in(
    cycle: Cycle,
    problem: Problem,
    climate: Climate,
    places: Collection[Place],
    accuracy: Accuracy,
    report: Callable[[str], None],
) -> tuple[Reached, tuple[str, ...]]:
    """With the transient's warnings. It starts from the steady state under the cycle's mean."""
    ambient = min(climate.on, key=lambda at: abs(at - cycle.high))
    solved = climate.on[ambient]
    assert isinstance(solved, Solution)
    problem = replace(at_work(problem, solved), probes=tuple(replace(probe, listed=True) for probe in problem.probes))
    tau, dwell = slowest_time(problem, ambient, solved) or math.inf, _SECONDS * cycle.dwell
    ramp = min(max(_SECONDS * cycle.period / 2 - dwell, 0), _SETTLED * tau)
    # The cool dwell comes first. Whatever lasts far longer than the module takes to settle is cut short.
    corners = np.cumsum([0, min(dwell, _SETTLED * tau), ramp, min(dwell, _SETTLED * tau), ramp])
    period = float(corners[-1])
    count = 3 + math.ceil(_PERIODIC * tau / period) if tau < math.inf else 12
    if count > _MOST_PERIODS:
        raise InputError(f"it is over {_MOST_PERIODS // _PERIODIC} times quicker than the module. Leave it out.")

    def repeated(times: list[float], values: list[float]) -> Schedule:
        pairs = [(turn * period + at, value) for turn in range(count) for at, value in zip(times, values, strict=True)]
        ordered = np.maximum.accumulate([at for at, _ in pairs]).tolist()
        return (0.0, float(np.trapezoid(values, times)) / period), *zip(
            ordered, (value for _, value in pairs), strict=True
        )

    air = repeated(corners.tolist(), [cycle.low, cycle.low, cycle.high, cycle.high, cycle.low])
    off = float(corners[1])
    scenario = Scenario(
        count * period,
        {
            solid.name: repeated([0, off, off, period], [0, 0, solid.power, solid.power])
            for solid in problem.solids
            if solid.power and cycle.is_switched
        },
        {
            boundary.name: air
            for boundary in problem.boundaries
            if boundary.is_sink and boundary.sink_temperature(None) is None and cycle.low != cycle.high
        },
        steady=True,
    )
    history = solve_transient(
        problem, scenario, cycle.high, accuracy, lambda cells: report(f"{cycle.name}: {cells:,} cells")
    )
    times = period * np.array([[count - 2], [count - 1]]) + corners[[1, 3]]
    found: Reached = {}
    for place in filter(any, places):
        series = [history.probes[name] for name in place.probes] or [history.means[place.solid or ""]]
        before, last = np.interp(times, history.times, np.mean([curve.values for curve in series], axis=0))
        if abs(np.ptp(last) - np.ptp(before)) > _REPEATS * np.ptp(last) + 0.1 * fmean(
            curve.errors[-1] for curve in series
        ):
            raise ConvergenceError(
                "its swings did not come to repeat themselves. Try a higher accuracy, or a longer dwell."
            )
        cool = float(climate.at(place, cycle.low, not cycle.is_switched))
        warm = float(climate.at(place, cycle.high, True))
        if abs(warm - cool) > 1e-3:
            found[place] = (last[0] - cool) / (warm - cool), (last[1] - cool) / (warm - cool)
    return found, history.warnings
