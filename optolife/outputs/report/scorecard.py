"""Where one variant stands: its scores, what it misses, and what makes it fail."""

import math
from dataclasses import dataclass
from typing import Literal

from optolife.inputs.case.design import Design, Environment
from optolife.inputs.units import ZERO_CELSIUS
from optolife.outputs.common.text import significant
from optolife.outputs.report.contents import ReportContents
from optolife.outputs.run.highlights import readings
from optolife.studies.life.results import MissionResult
from optolife.studies.run.results import Result
from optolife.thermal.solution import Estimate

Measure = Literal["mission", "rate", "temperature"]


@dataclass(frozen=True)
class LimitCheck:
    """A limit or a requirement, where it is tightest."""

    text: str
    missed: bool
    #: Whether the grid's error could turn it either way.
    doubtful: bool = False
    excess: float = 0.0


@dataclass(frozen=True)
class Scorecard:
    """`scores`, in which lower is better, and `ranked` are for the conditions that all variants share."""

    name: str
    scores: list[Estimate]
    ranked: list[LimitCheck]
    checks: list[LimitCheck]
    #: Its result with the highest failure rate or, with no rates, the hottest part.
    worst: Result
    mission: MissionResult | None
    #: Each cause's share of the failures, largest first.
    causes: dict[str, float]

    @property
    def misses(self) -> int:
        return sum(check.missed for check in self.checks)

    @property
    def score(self) -> Estimate:
        return max(self.scores, key=lambda score: score.value)

    @property
    def shortest_laser_life(self) -> float:
        points = [(lane.wearout, self.worst.lasers[lane.name]) for lane in self.worst.design.lasers]
        return min((model.life_at(at.junction, at.current, 0.01) for model, at in points if model), default=math.inf)


def scorecard(review: ReportContents, design: Design, measure: Measure, shared: list[Environment]) -> Scorecard:
    own = [result for result in review.run.results if result.design.name == design.name]
    over_mission = review.life[design.name] if review.life else None

    def score(result: Result) -> Estimate:
        return result.fit if measure != "temperature" and result.fit else hottest(result)[1]

    worst = max(own, key=lambda result: (score(result).value, hottest(result)[1].value))
    compared = [review.run[design.name, environment.name] for environment in shared]
    causes = mission_rates(over_mission) if over_mission else rates(worst)
    return Scorecard(
        design.name,
        [over_mission.failed_ppm] if over_mission else [score(result) for result in compared],
        _checks(design, [] if review.of_mission else compared, over_mission),
        _checks(design, [] if review.of_mission else own, over_mission),
        worst,
        over_mission,
        {name: fit / sum(causes.values()) for name, fit in causes.items()},
    )


def hottest(result: Result) -> tuple[str, Estimate]:
    (_, name), row = max(readings(result).items(), key=lambda item: item[1].peak.value)
    return name, row.peak


def rates(result: Result) -> dict[str, float]:
    """Each part's and laser's FIT, largest first."""
    lasers = {f"laser {lane.name}": lane.quantity * lane.random_fit for lane in result.design.lasers}
    return _ranked({name: line.fit.value for name, line in result.parts.items()}, lasers)


def mission_rates(over_mission: MissionResult) -> dict[str, float]:
    """Each cause's mean FIT over the mission, largest first."""
    lasers: dict[str, float] = {}
    for life in over_mission.lasers.values():
        lane, aged = life.lane, life.ageing
        worn = 1e9 * float(aged.distribution.cumulative_hazard(aged.age)) / over_mission.mission.hours if aged else 0
        for cause, fit in ((f"laser {lane.entry}, random", lane.random_fit), (f"laser {lane.entry}, wear-out", worn)):
            lasers[cause] = lasers.get(cause, 0) + lane.quantity * fit
    return _ranked({name: rate.value for name, rate in over_mission.parts.items()}, lasers)


def _ranked(parts: dict[str, float], lasers: dict[str, float]) -> dict[str, float]:
    every = {name: parts.get(name, 0) + lasers.get(name, 0) for name in parts | lasers}
    return {name: fit for name, fit in sorted(every.items(), key=lambda item: -item[1]) if fit}


def _checks(design: Design, results: list[Result], over_mission: MissionResult | None) -> list[LimitCheck]:
    # Beside a run's own environments, whatever comes from the mission says so.
    states = [("", result.state) for result in results]
    for state in over_mission.used_states if over_mission else ():
        states.append((f" in the mission's {state.ambient - ZERO_CELSIUS:g} °C bin" * bool(results), state))
    margins, checks = [(where, state.margins(design)) for where, state in states], []
    for name in margins[0][1] if margins else ():
        where, margin = min(((where, own[name]) for where, own in margins), key=lambda each: round(each[1].value, 2))
        text = f"{name} {-margin.value:+.1f} K{where}"
        checks.append(LimitCheck(text, margin.value < 0, abs(margin.value) < margin.error, -margin.value))
    checks.sort(key=lambda check: -check.excess)
    for each in design.coolers:
        saturated = [where for where, state in states if state.operation.coolers[each.name].saturated]
        checks.append(LimitCheck(f"cooler {each.name} saturates{''.join(saturated[:1])}", bool(saturated)))
    fits = [result.fit for result in results if result.fit] + ([over_mission.constant_fit] if over_mission else [])
    if design.required_mtbf and fits:
        fit, most = max(fits, key=lambda fit: fit.value), 1e9 / design.required_mtbf
        checks.append(
            LimitCheck(f"MTBF of {design.required_mtbf:,.0f} h", fit.value > most, abs(fit.value - most) < fit.error)
        )
    for name, life in over_mission.lasers.items() if over_mission else ():
        if over_mission and (most_fit := over_mission.max_fit):
            rate, error = life.highest_fit, life.peak_fit.error if life.peak_fit else 0
            text = f"laser {name} {significant(rate)} FIT, against {most_fit:g}"
            checks.append(LimitCheck(text, rate > most_fit, abs(rate - most_fit) < error))
    return checks
