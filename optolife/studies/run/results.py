"""What `run` returns. Temperatures are in kelvin, rates in FIT and times in hours."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from optolife.errors import shortened, suggestion
from optolife.geometries.modules.forms import POWER_CLASSES
from optolife.geometries.modules.hosts import MONITOR
from optolife.inputs.case.build.parts import Part
from optolife.inputs.case.design import BASELINE, Design, Environment
from optolife.inputs.case.loading import Case
from optolife.inputs.units import ZERO_CELSIUS
from optolife.reliability import HandbookRate, arrhenius, mtbf
from optolife.reliability.handbook.rates import FAMILIES
from optolife.reliability.lasers.junction import OperatingPoint
from optolife.reliability.rates.telcordia import REFERENCE_TEMPERATURE, burn_in_hours, first_year_multiplier
from optolife.studies.common import NotebookDisplay, StudyResults, pooled_warnings
from optolife.studies.coupling.devices import CoolerPoint
from optolife.studies.coupling.model import CoupledState
from optolife.studies.run.sliders import WhatIf
from optolife.studies.run.upper_bound import UncertainRate, upper_bound
from optolife.studies.unsolved import Unsolved
from optolife.thermal.solution import Estimate, JointEffect, Solution
from optolife.thermal.solvers.grid_error import Accuracy


@dataclass(frozen=True)
class PartResult:
    """One line of the failure-rate sum.

    Attributes:
        temperature: The temperature that the part reads, in K.
        fit: The line's rate in FIT, with its quantity and every factor.
    """

    part: Part
    temperature: Estimate
    fit: Estimate


@dataclass(frozen=True)
class HandbookShare:
    """What the handbook's rates are of a result, in FIT.

    Attributes:
        fit: Their sum.
        assumed_fit: That of those which rest on an assumed value.
        module_fit: The whole module's rate with each choice of `prediction.handbook_quality`.
    """

    fit: float
    assumed_fit: float
    module_fit: dict[str, float]


@dataclass(frozen=True)
class Rating:
    """A module against its form factor. `power_class` is None above the last."""

    form: str
    case: Estimate
    case_range: tuple[float, float] | None
    power: float
    power_class: int | None
    #: Where `case` is from.
    read_at: Literal["hottest", "monitor", "held"]
    #: How far above it the hottest point of each heated or limited solid is, and each junction, keyed `laser NAME`.
    rises: dict[str, Estimate]


@dataclass(frozen=True)
class Result:
    """One variant in one environment. Temperatures are in kelvin, and each `Estimate` has its grid error.

    Attributes:
        label: The variant and the environment, as `"pads/office"`.
        thermal: The temperatures and heat flows; None for a case with no solids.
        parts: Each part's temperature and failure rate, by name.
        joints: What each contact carries, and the kelvins that depend on it, by name.
        lasers: Each laser's operating point, by name.
        coolers: Each cooler's `current` (A), `voltage` (V), `power` and `pumped` heat (W), its `cold_side`, `hot_side`
            and `controlled` temperatures, and whether it is `saturated`.
        probes: The temperature at each of the case's probes.
        margins: How far the hottest point of each solid is below its limit, in K. A laser's junction has the key `laser
            NAME`.
        fit: The module's failure rate in FIT; None if the case has no rates.
        mtbf: Its inverse, in hours.
        handbook: How much of the rate is the handbook's; None if none is.
        rated_share: The share of the fitted parts that have a rate or need none. Under 1, the MTBF is an upper bound.
        upper_fit: The rate's upper bound at the prediction's confidence; None if no rate's spread is known.
        first_year_fit: The mean rate of the first year, with infant mortality.
        missed: A sentence for each limit or requirement that is not met.
        warnings: The reservations about this result.
    """

    design: Design
    environment: Environment
    state: CoupledState
    parts: dict[str, PartResult]
    joints: dict[str, JointEffect] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"<Result {self.label!r}: fit={self.fit}, mtbf={self.mtbf}, missed={self.missed}>"

    @property
    def thermal(self) -> Solution | None:
        return self.state.thermal

    @property
    def lasers(self) -> dict[str, OperatingPoint]:
        return self.state.operation.lasers

    @property
    def coolers(self) -> dict[str, CoolerPoint]:
        return self.state.operation.coolers

    @cached_property
    def rating(self) -> Rating | None:
        form = self.design.form
        if not (form and self.thermal):
            return None
        power = sum(solid.power for solid in self.thermal.solids.values())
        fitting = (number for number, most in enumerate(POWER_CLASSES[form], 1) if power <= most * (1 + 1e-9))
        solved, held = self.thermal.solids, self.design.held_case if MONITOR not in self.thermal.solids else None
        case = Estimate(held, 0.0) if held else solved.get(MONITOR, solved["shell"]).peak
        limited = self.margins
        reached = {name: own.peak for name, own in solved.items() if own.power > 0 or name in limited}
        reached |= {f"laser {name}": self.state.junction(name) for name in self.lasers}
        rises = {
            name: Estimate(own.value - case.value, math.hypot(own.error, case.error))
            for name, own in reached.items()
            if name not in (MONITOR, "shell")
        }
        read_at: Literal["hottest", "monitor", "held"] = (
            "held" if held else "monitor" if MONITOR in solved else "hottest"
        )
        return Rating(form, case, self.design.case_range, power, next(fitting, None), read_at, rises)

    @property
    def probes(self) -> dict[str, Estimate]:
        """The case's own, without the points that parts read."""
        listed = [probe.name for probe in self.design.problem.probes if probe.listed] if self.design.problem else []
        return {name: self.thermal.probes[name] for name in listed if self.thermal}

    @cached_property
    def fit(self) -> Estimate | None:
        """The module's rate. Grid errors are not independent, so they add in full."""
        rates = [part.fit for part in self.parts.values()]
        rates += [self.state.random_fit(lane) for lane in self.design.lasers if lane.random_fit]
        return Estimate(sum(rate.value for rate in rates), sum(rate.error for rate in rates)) if rates else None

    @property
    def mtbf(self) -> Estimate | None:
        fit = self.fit
        if not fit or not fit.value:
            return None
        return Estimate(mtbf(fit.value), mtbf(fit.value) * fit.error / fit.value)

    @property
    def rated_share(self) -> float:
        return self.design.rated_share

    @cached_property
    def handbook(self) -> HandbookShare | None:
        lines = [(own, own.part.rate) for own in self.parts.values() if isinstance(own.part.rate, HandbookRate)]
        if not (lines and self.fit):
            return None
        fit = math.fsum(own.fit.value for own, _ in lines)
        totals = dict.fromkeys(dict(lines[0][0].part.by_quality), self.fit.value - fit)
        for line, _ in lines:
            for quality, rate in line.part.by_quality:
                totals[quality] += rate.at(line.temperature.value, handbook=self.environment.handbook)
        return HandbookShare(fit, math.fsum(own.fit.value for own, rate in lines if rate.assumed), totals)

    @property
    def upper_fit(self) -> float | None:
        """At the prediction's confidence; None if no spread is known."""
        rates = [UncertainRate(self.state.random_fit(lane).value, None) for lane in self.design.lasers]
        for line in self.parts.values():
            rate, fit = line.part.rate, line.fit.value
            std = None if rate.spread is None else rate.spread * fit
            rates.append(UncertainRate(rate.mean * fit, std, (line.part.source, rate.fit)))
        return upper_bound(rates, self.design.prediction.confidence)

    @property
    def first_year_fit(self) -> float | None:
        """With the parts' infant mortality, less what burn-in removed. Lasers' and the handbook's rates have none."""
        extra = 0.0
        for line in (own for own in self.parts.values() if not isinstance(own.part.rate, HandbookRate)):
            rate, hot = line.part.rate, line.temperature.value
            before = sum(burn_in_hours(*step, hot) for step in self.design.prediction.burn_in) / rate.pi_s
            ageing = arrhenius(rate.activation_energy, hot, REFERENCE_TEMPERATURE) * rate.pi_s
            extra += line.fit.value * (first_year_multiplier(before, ageing) - 1)
        return self.fit.value + extra if self.fit else None

    def share(self, fit: float) -> float | None:
        """A rate as a share of the module's."""
        total = self.fit
        return fit / total.value if total and total.value else None

    @property
    def margins(self) -> dict[str, Estimate]:
        """How far below its limit the hottest point of each solid is, and each junction, keyed `laser NAME`."""
        return self.state.margins(self.design)

    @property
    def missed(self) -> list[str]:
        """The case's requirements that this result does not meet."""
        missed = [f"{name} is {-m.value:.1f} K over its limit" for name, m in self.margins.items() if m.value < 0]
        missed += [f"cooler {name} does not hold its set point" for name, at in self.coolers.items() if at.saturated]
        rating = self.rating
        if rating and rating.case_range and rating.case.value < rating.case_range[0]:
            missed.append(f"the case is {rating.case_range[0] - rating.case.value:.1f} K under its rated range")
        if rating and rating.case_range and (self.design.held_case or 0) > rating.case_range[1] + 1e-9:
            missed.append(
                f"the case is held {(self.design.held_case or 0) - rating.case_range[1]:.1f} K over its rated range"
            )
        required = self.design.required_mtbf
        if required and self.mtbf and self.mtbf.value < required:
            missed.append(f"the MTBF of {self.mtbf.value:,.0f} h is below the required {required:,.0f} h")
        return missed + self.design.lacks_rates

    @property
    def warnings(self) -> list[str]:
        close = [
            f"{name} is closer to its limit ({margin.value:+.2f} K) than its error ({margin.error:.2f} K)."
            for name, margin in self.margins.items()
            if abs(margin.value) < margin.error
        ]
        required = self.design.required_mtbf
        if required and self.mtbf and abs(self.mtbf.value - required) < self.mtbf.error:
            close.append("The MTBF is closer to its requirement than its error.")
        return list(dict.fromkeys([*self.design.warnings, *self.state.warnings, *close, *beyond_handbook(self.parts)]))

    @property
    def label(self) -> str:
        return f"{self.design.name}/{self.environment.name}"


def beyond_handbook(parts: dict[str, PartResult]) -> list[str]:
    names = [
        name
        for name, own in parts.items()
        if isinstance(rate := own.part.rate, HandbookRate)
        and own.temperature.value - ZERO_CELSIUS > FAMILIES[rate.family].hottest
    ]
    return [f"These parts are hotter than the handbook's tables go: {shortened(names)}."] if names else []


@dataclass(frozen=True)
class Run(StudyResults, NotebookDisplay):
    """What `run` returns: every variant in every environment. Look one up with `run["pads", "office"]`.

    Attributes:
        case: The case that was solved.
        results: A result for each variant and environment, in the case's order.
        unsolved: Those that have no solution. It is empty unless the run came from a `ConvergenceError`.
        warnings: Every reservation, once each.
    """

    study = "run"
    has_report = True

    case: Case
    accuracy: Accuracy
    solver: str
    results: tuple[Result, ...]
    unsolved: tuple[Unsolved, ...] = ()
    #: For each variant, the model behind the report's sliders, or why it has none.
    what_if: dict[str, WhatIf | str] = field(default_factory=dict, hash=False)

    def __repr__(self) -> str:
        labels = [result.label for result in self.results] + [f"{each.label} {each.outcome}" for each in self.unsolved]
        return f"<Run of {self.case.name!r}: {', '.join(labels)}>"

    def __getitem__(self, key: tuple[str, str]) -> Result:
        found = {(result.design.name, result.environment.name): result for result in self.results}
        for each in self.unsolved:
            if key == (each.variant, each.environment):
                raise KeyError(f"{each.label} has no solution: {each.message}")
        if key not in found:
            raise KeyError(f"no such result. {suggestion('/'.join(key), map('/'.join, found))}")
        return found[key]

    @property
    def by_environment(self) -> dict[str, list[Result]]:
        """Those with any result."""
        grouped: dict[str, list[Result]] = {}
        for result in self.results:
            grouped.setdefault(result.environment.name, []).append(result)
        return grouped

    def unsolved_in(self, environment: str) -> list[Unsolved]:
        return [each for each in self.unsolved if each.environment in (environment, None)]

    def mtbf_ratio(self, result: Result) -> float | None:
        """A result's MTBF over the baseline's in the same environment; None if the baseline has none there."""
        first = self.by_environment[result.environment.name][0]
        if first.design.name != BASELINE or not (result.mtbf and first.mtbf):
            return None
        return result.mtbf.value / first.mtbf.value

    @property
    def warnings(self) -> list[str]:
        lacking = [f"{name} has no what-if panel: {own}" for name, own in self.what_if.items() if isinstance(own, str)]
        return pooled_warnings({result.label: result.warnings for result in self.results}) + lacking
