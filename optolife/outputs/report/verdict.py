"""Which variant wins, by how much, and what holds each one back."""

import math
from dataclasses import dataclass
from typing import Literal

from optolife.inputs.case import BASELINE, Design
from optolife.outputs.highlights import readings
from optolife.outputs.report.review import Review
from optolife.outputs.text import significant
from optolife.studies.life_results import MissionResult
from optolife.studies.results import Result
from optolife.thermal.solution import Estimate

Measure = Literal["mission", "rate", "temperature"]
_MEASURED_BY = {
    "mission": "the share that fails over the mission",
    "rate": "MTBF in the worst environment",
    "temperature": "the hottest part's temperature",
}


@dataclass(frozen=True)
class Standing:
    """One variant. Its `scores`, in which lower is better, are for the conditions that all variants share."""

    name: str
    scores: list[Estimate]
    #: Its result with the highest failure rate or, with no rates, the hottest part.
    worst: Result
    mission: MissionResult | None
    #: By how many K each solid or junction exceeds its limit, at worst; largest first.
    over: dict[str, float]
    limits: int
    #: The other requirements that it misses.
    missed: list[str]
    #: Each cause's share of the failures, largest first.
    causes: dict[str, float]

    @property
    def misses(self) -> int:
        return len(self.over) + len(self.missed)


@dataclass(frozen=True)
class Verdict:
    headline: str
    basis: str
    #: Best first.
    standings: list[Standing]
    winner: str | None


def judge(review: Review) -> Verdict:
    results, designs = review.run.results, review.run.case.designs
    measure: Measure = "mission" if review.life else "rate" if all(r.mtbf for r in results) else "temperature"
    shared = [name for name, own in review.run.by_environment.items() if len(own) == len(designs)]
    standings = [_standing(review, design, measure, shared) for design in designs]
    if len(standings) == 1:
        return Verdict(_alone(standings[0]), "", standings, None)
    if not standings[0].scores:
        return Verdict("The variants share no environment, so they are not ranked", "", standings, None)
    standings.sort(key=lambda each: (each.misses, max(score.value for score in each.scores)))
    best, second = standings[:2]
    basis = f"Ranked by limits and requirements missed, then by {_MEASURED_BY[measure]}."
    if len({each.mission.mission for each in standings if each.mission}) > 1:
        basis += " The variants' missions differ."
    if best.misses == second.misses and _too_close(best, second):
        headline = f"No clear winner: {best.name} and {second.name} are level within their grid error"
        return Verdict(headline, basis, standings, None)
    rival = next((each for each in standings[1:] if each.name == BASELINE), second)
    headline = f"{best.name} wins: {_lead(best, rival, measure)}"
    if best.misses:
        headline += f", but still misses {_count(best.misses, 'limit or requirement', 'limits or requirements')}"
    elif rival.misses:
        headline += ", and every limit met"
    return Verdict(headline, basis, standings, best.name)


def hottest(result: Result) -> tuple[str, Estimate]:
    (_, name), row = max(readings(result).items(), key=lambda item: item[1].peak.value)
    return name, row.peak


def rates(result: Result) -> dict[str, float]:
    """Each part's and laser's FIT, largest first."""
    lasers = {f"laser {lane.name}": lane.quantity * lane.random_fit for lane in result.design.lasers}
    return _ranked({name: line.fit.value for name, line in result.parts.items()}, lasers)


def mission_rates(flown: MissionResult) -> dict[str, float]:
    """Each cause's mean FIT over the mission, largest first."""
    lasers: dict[str, float] = {}
    for life in flown.lasers.values():
        lane, aged = life.lane, life.ageing
        worn = 1e9 * float(aged.distribution.cumulative_hazard(aged.age)) / flown.mission.hours if aged else 0
        for cause, fit in ((f"laser {lane.entry}, random", lane.random_fit), (f"laser {lane.entry}, wear-out", worn)):
            lasers[cause] = lasers.get(cause, 0) + lane.quantity * fit
    return _ranked({name: rate.value for name, rate in flown.parts.items()}, lasers)


def _ranked(parts: dict[str, float], lasers: dict[str, float]) -> dict[str, float]:
    every = {name: parts.get(name, 0) + lasers.get(name, 0) for name in parts | lasers}
    return {name: fit for name, fit in sorted(every.items(), key=lambda item: -item[1]) if fit}


def _standing(review: Review, design: Design, measure: Measure, shared: list[str]) -> Standing:
    own = [result for result in review.run.results if result.design.name == design.name]
    flown = review.life[design.name] if review.life else None

    def score(result: Result) -> Estimate:
        return result.fit if measure != "temperature" and result.fit else hottest(result)[1]

    worst = max(own, key=lambda result: (score(result).value, hottest(result)[1].value))
    states = [result.state for result in own] + (flown.used_states if flown else [])
    margins = [state.margins(design) for state in states]
    over = {name: -min(each[name].value for each in margins) for name in margins[0]}
    saturated = {name for state in states for name, point in state.operation.coolers.items() if point.saturated}
    missed = [f"cooler {name} does not hold its set point" for name in sorted(saturated)]
    # In a mission's own report the required MTBF is that over the mission, not that of its hottest bin.
    judged = [result.mtbf for result in own if result.environment in design.environments]
    hours = [each.value for each in judged if each]
    hours += [1e9 / flown.constant_fit.value] if flown and flown.constant_fit.value else []
    if design.required_mtbf and min(hours, default=math.inf) < design.required_mtbf:
        missed.append(f"the MTBF is below the required {design.required_mtbf:,.0f} h")
    for name, fit in flown.over_max_fit.items() if flown else ():
        missed.append(f"laser {name} reaches {significant(fit)} FIT, over the limit")
    causes = mission_rates(flown) if flown else rates(worst)
    return Standing(
        design.name,
        [flown.failed_ppm] if flown else [score(review.run[design.name, name]) for name in shared],
        worst,
        flown,
        {name: by for name, by in sorted(over.items(), key=lambda item: -item[1]) if by > 0},
        len(over),
        missed,
        {name: fit / sum(causes.values()) for name, fit in causes.items()},
    )


def _too_close(one: Standing, other: Standing) -> bool:
    first, second = (max(each.scores, key=lambda score: score.value) for each in (one, other))
    return abs(first.value - second.value) <= first.error + second.error + 1e-9 * first.value


def _lead(best: Standing, rival: Standing, measure: Measure) -> str:
    pairs = [(mine.value, theirs.value) for mine, theirs in zip(best.scores, rival.scores, strict=True)]
    if measure == "mission":
        mine, theirs = pairs[0]
        return f"{significant(mine)} ppm fail over the mission, against {significant(theirs)} for {rival.name}"
    if measure == "rate":
        return f"{_range([theirs / mine for mine, theirs in pairs])} times the MTBF of {rival.name}"
    cooler = [theirs - mine for mine, theirs in pairs]
    way = f"{_range([-by for by in cooler])} K hotter" if max(cooler) < 0 else f"{_range(cooler)} K cooler"
    return f"its hottest part is {way} than that of {rival.name}"


def _alone(only: Standing) -> str:
    if only.mission:
        figure = f"{significant(only.mission.failed_ppm.value)} ppm fail over the mission"
    elif only.worst.mtbf:
        figure = f"The MTBF is {significant(only.worst.mtbf.value)} h at worst"
    else:
        figure = f"The hottest part is {hottest(only.worst)[0]}"
    if only.misses:
        return f"{figure}, and {_count(only.misses, 'limit or requirement is', 'limits or requirements are')} missed"
    return figure + ", and every limit is met" * bool(only.limits)


def _range(values: list[float]) -> str:
    return " to ".join(
        dict.fromkeys(significant(end, 2 if 10 <= end < 100 else 3) for end in (min(values), max(values)))
    )


def _count(number: int, one: str, several: str) -> str:
    return f"{number} {one if number == 1 else several}"
