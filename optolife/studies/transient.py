"""Temperatures against time, for every variant in every environment."""

import os
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from optolife.arrays import Bools, Floats
from optolife.errors import InputError, warn_of
from optolife.inputs.case.design import Design, Environment
from optolife.inputs.case.loading import Case, load_case
from optolife.inputs.messages import naming
from optolife.studies.common import Progress, StudyResults, pooled_warnings
from optolife.studies.coupling.devices import Devices, operate
from optolife.studies.unsolved import Unsolved, error_of, set_aside
from optolife.thermal.reduction.stepping import Outlook
from optolife.thermal.solvers.grid_error import Accuracy
from optolife.thermal.transient import History, Series, solve_transient

_LASER_POINTS = 60


@dataclass(frozen=True)
class _Control:
    """Each cooler is given the current that would reach its set point in `response` seconds."""

    devices: Devices
    response: float

    @property
    def ports(self) -> list[str]:
        return self.devices.ports

    def heat(self, temperatures: Floats, span: float, outlook: Outlook) -> tuple[Floats, Floats]:
        next_step = outlook(span)
        return self.devices.step(temperatures, outlook(self.response) if span < self.response else next_step, next_step)


class CoolerHistory(NamedTuple):
    """At each time: the current in A, the electrical power in W, and whether the current is at its limit."""

    current: Floats
    power: Floats
    saturated: Bools


@dataclass(frozen=True, repr=False)
class TransientResult:
    """One variant in one environment, against time.

    Attributes:
        label: The variant and the environment, as `"baseline/room"`.
        history: The temperatures at each time.
        impedances: Each stepped solid's thermal impedance in K/W, with `values` and `errors` at each time. It is empty
            unless one step of power at time 0 is all that happens.
        junctions: Each laser's junction temperature, which is taken to follow its substrate at once.
        coolers: Each cooler's `current`, `power` and whether it is `saturated`.
        missed: A sentence for each solid or junction that passes its limit, with the time at which it does.
    """

    design: Design
    environment: Environment
    history: History

    @property
    def label(self) -> str:
        return f"{self.design.name}/{self.environment.name}"

    @cached_property
    def junctions(self) -> dict[str, Series]:
        found = {}
        for lane in self.design.lasers:
            if substrate := self.history.means.get(lane.solid or ""):
                known = np.linspace(substrate.values.min(), substrate.values.max() + 1e-3, _LASER_POINTS)
                junctions = np.array([operate(lane, at).junction for at in known.tolist()])
                values = np.interp(substrate.values, known, junctions)
                slope = (np.diff(junctions) / np.diff(known)).max()
                values[0] = values[0] if self.design.scenario and self.design.scenario.steady else substrate.values[0]
                found[lane.name] = Series(values, slope * substrate.errors)
        return found

    @cached_property
    def coolers(self) -> dict[str, CoolerHistory]:
        history, found = self.history, {}
        for each, current in zip(
            self.design.coolers, () if history.settings is None else history.settings.T, strict=True
        ):
            power = history.powers[each.cold] + history.powers[each.hot]
            found[each.name] = CoolerHistory(current, power, np.abs(current) >= each.current_limit * (1 - 1e-9))
        return found

    @property
    def impedances(self) -> dict[str, Series]:
        """Each stepped solid's rise over its own step in power, in K/W, if one step at time 0 is all that happens.

        Solids that step together heat each other, and that is included.
        """
        history, scenario = self.history, self.design.scenario
        assert scenario
        assert self.design.problem
        sinks = {b.sink_temperature(self.environment.ambient) for b in self.design.problem.boundaries if b.is_sink}
        at_rest = (
            len(sinks) == 1
            and {scenario.initial} <= {None, *sinks}
            and not any(b.flux for b in self.design.problem.boundaries)
        )
        if (
            scenario.temperatures
            or history.settings is not None
            or not (scenario.steady or at_rest)
            or any(np.ptp(own[1:]) for own in history.powers.values())
        ):
            return {}
        return {
            name: Series((mean.values - mean.values[0]) / step, history.errors_of_change[name] / abs(step))
            for name, mean in history.means.items()
            if (step := history.powers[name][1] - history.powers[name][0])
        }

    @property
    def missed(self) -> list[str]:
        limits = {solid.name: solid.limit for solid in self.design.problem.solids} if self.design.problem else {}
        limits |= {f"laser {lane.name}": lane.limit for lane in self.design.lasers}
        peaks = self.history.peaks | {f"laser {name}": series for name, series in self.junctions.items()}
        missed = []
        for name, peak in peaks.items():
            limit = limits[name]
            if limit and peak.values.max() > limit:
                missed.append(f"{name} passes its limit at {_first_time(self.history.times, peak.values, limit):.3g} s")
        return missed + [f"cooler {name} ends saturated" for name, drive in self.coolers.items() if drive.saturated[-1]]


def _first_time(times: Floats, values: Floats, limit: float) -> float:
    after = int((values > limit).argmax())
    return float(np.interp(limit, values[max(after - 1, 0) : after + 1], times[max(after - 1, 0) : after + 1]))


@dataclass(frozen=True, repr=False)
class Transient(StudyResults):
    """What `transient` returns.

    Attributes:
        case: The case that was solved.
        results: A result for each variant and environment, in the case's order.
        unsolved: Those that have no solution. It is empty unless this came from a `ConvergenceError`.
        warnings: Every reservation, once each.
    """

    study = "transient"

    case: Case
    accuracy: Accuracy
    results: tuple[TransientResult, ...]
    unsolved: tuple[Unsolved, ...] = ()

    @property
    def warnings(self) -> list[str]:
        return pooled_warnings(
            {each.label: list(dict.fromkeys([*each.design.warnings, *each.history.warnings])) for each in self.results}
        )


def transient(
    case: Case | str | os.PathLike[str], accuracy: Accuracy = "normal", progress: Progress | None = None
) -> Transient:
    """Temperatures against time under the case's `transient` table, as from `optolife transient`.

    Args:
        case: A case, or the name of its file.
        accuracy: `"draft"`, `"normal"` or `"fine"`, for grid errors within 3, 1 or 0.3 % of each rise.
        progress: Called with the steps done, their total, and a few words on the present one.

    Returns:
        A history for each variant and environment.

    Raises:
        InputError: The case has no `transient` table.
        ConvergenceError: Some variant has no solution in some environment. The rest are solved first, and are in the
            error's `results`.
    """
    case = case if isinstance(case, Case) else load_case(case)
    jobs = [(design, environment) for design in case.designs for environment in design.environments]
    results: list[TransientResult] = []
    unsolved: list[Unsolved] = []

    def report(cells: int) -> None:
        if progress:
            finished = len(results) + len(unsolved)
            progress(finished, len(jobs), f"{jobs[finished][0].name}: {cells:,} cells")

    for design, environment in jobs:
        with naming(case.path), naming(design.label), naming("transient"):
            if not (design.scenario and design.problem):
                raise InputError('this table is missing. Add it, with a duration such as "10 min".')
            with set_aside(unsolved, design.name, environment.name):
                devices = Devices(design.lasers, design.coolers)
                control = _Control(devices, design.scenario.cooler_response) if devices.ports else None
                history = solve_transient(
                    design.problem, design.scenario, environment.ambient, accuracy, report, control
                )
                results.append(TransientResult(design, environment, history))
    done = Transient(case, accuracy, tuple(results), tuple(unsolved))
    warn_of(done.warnings)
    if done.unsolved:
        raise error_of(done.unsolved, case.path, done)
    return done
