"""Where one variant stands: its scores, what it misses, and what makes it fail."""

import math
from dataclasses import dataclass
from typing import Literal

from optolife.inputs.case.design import Design
from optolife.inputs.units import ZERO_CELSIUS
from optolife.outputs.common.text import significant
from optolife.outputs.report.standings import InEnvironment, OverMission, Standings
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
    worst: InEnvironment
    mission: OverMission | None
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
        return math.inf if self.worst.laser_life is None else self.worst.laser_life


def scorecard(standings: Standings, design: Design, measure: Measure, shared: list[str]) -> Scorecard:
    """`shared` names the environments in which variants are compared."""
    own = {each.environment.name: each for each in standings.environments if each.variant == design.name}
    mission = next((each for each in standings.missions or () if each.variant == design.name), None)

    def score(result: InEnvironment) -> Estimate:
        return result.fit if measure != "temperature" and result.fit else result.peak

    worst = max(own.values(), key=lambda result: (score(result).value, result.peak.value))
    compared = [own[name] for name in shared]
    causes = (mission or worst).rates
    return Scorecard(
        design.name,
        [mission.failed_ppm] if mission else [score(result) for result in compared],
        _checks(design, [] if standings.of_mission else compared, mission),
        _checks(design, [] if standings.of_mission else list(own.values()), mission),
        worst,
        mission,
        {name: fit / sum(causes.values()) for name, fit in causes.items()},
    )


def _checks(design: Design, results: list[InEnvironment], mission: OverMission | None) -> list[LimitCheck]:
    # Beside a run's own environments, whatever comes from the mission says so.
    states = [("", result.margins) for result in results]
    for state in mission.bins if mission else ():
        where = f" in the mission's {state.ambient - ZERO_CELSIUS:g} °C bin" if results else ""
        states.append((where, state))
    checks = []
    for name in states[0][1].below_limit if states else ():
        margins = ((where, state.below_limit[name]) for where, state in states)
        where, margin = min(margins, key=lambda pair: round(pair[1].value, 2))
        text = f"{name} {-margin.value:+.1f} K{where}"
        checks.append(LimitCheck(text, margin.value < 0, abs(margin.value) < margin.error, -margin.value))
    checks.sort(key=lambda check: -check.excess)
    for cooler in design.coolers:
        saturated = [where for where, state in states if cooler.name in state.saturated_coolers]
        checks.append(LimitCheck(f"cooler {cooler.name} saturates{''.join(saturated[:1])}", bool(saturated)))
    fits = [result.fit for result in results if result.fit] + ([mission.constant_fit] if mission else [])
    if design.required_mtbf and fits:
        fit = max(fits, key=lambda fit: fit.value)
        most = 1e9 / design.required_mtbf
        checks.append(
            LimitCheck(f"MTBF of {design.required_mtbf:,.0f} h", fit.value > most, abs(fit.value - most) < fit.error)
        )
    checks += [LimitCheck(text, True) for text in design.lacks_rates]
    if mission and mission.max_fit:
        most_fit = mission.max_fit
        for name, rate in mission.laser_fits.items():
            text = f"laser {name} {significant(rate.value)} FIT, against {most_fit:g}"
            checks.append(LimitCheck(text, rate.value > most_fit, abs(rate.value - most_fit) < rate.error))
    return checks
