"""Temperatures against time, for every variant in every environment."""

import os
from dataclasses import dataclass

import numpy as np

from optolife.errors import InputError, warn_of
from optolife.inputs.case.design import Design, Environment
from optolife.inputs.case.loading import Case, load_case
from optolife.inputs.messages import naming
from optolife.studies.common import Progress, StudyResults, pooled_warnings
from optolife.studies.unsolved import Unsolved, error_of, set_aside
from optolife.thermal.solvers.grid_error import Accuracy
from optolife.thermal.transient import History, Series, solve_transient


@dataclass(frozen=True, repr=False)
class TransientResult:
    """One variant in one environment, against time.

    Attributes:
        label: The variant and the environment, as `"baseline/room"`.
        history: The temperatures at each time.
        impedances: Each stepped solid's thermal impedance in K/W, with `values` and `errors` at each time. It is empty
            unless one step of power at time 0 is all that happens.
        missed: A sentence for each solid that passes its limit, with the time at which it does.
    """

    design: Design
    environment: Environment
    history: History

    @property
    def label(self) -> str:
        return f"{self.design.name}/{self.environment.name}"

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
            or not (scenario.steady or at_rest)
            or any(np.ptp(own[1:]) for own in history.powers.values())
        ):
            return {}
        return {
            name: Series((mean.values - mean.values[0]) / step, mean.errors / abs(step))
            for name, mean in history.means.items()
            if (step := history.powers[name][1] - history.powers[name][0])
        }

    @property
    def missed(self) -> list[str]:
        limits = {solid.name: solid.limit for solid in self.design.problem.solids} if self.design.problem else {}
        return [
            f"{name} passes its limit at "
            f"{np.interp(limit, np.maximum.accumulate(peak.values), self.history.times):.3g} s"
            for name, peak in self.history.peaks.items()
            if (limit := limits[name]) and peak.values.max() > limit
        ]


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
        InputError: The case has no `transient` table, or has coolers or lasers on solids.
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
            if design.coolers or any(lane.solid for lane in design.lasers):
                raise InputError("it does not follow coolers, or lasers on solids. Give their heat as powers instead.")
            with set_aside(unsolved, design.name, environment.name):
                history = solve_transient(design.problem, design.scenario, environment.ambient, accuracy, report)
                results.append(TransientResult(design, environment, history))
    done = Transient(case, accuracy, tuple(results), tuple(unsolved))
    warn_of(done.warnings)
    if done.unsolved:
        raise error_of(done.unsolved, case.path, done)
    return done
