"""The report's bar charts, as rows whose lengths are shares of the chart's width."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import accumulate

from optolife.inputs.case.design import BASELINE
from optolife.outputs.common.documents import Document
from optolife.outputs.report.standings import InEnvironment, Standings
from optolife.outputs.run.highlights import Reading, readings
from optolife.reliability import mtbf
from optolife.studies.run.results import Result
from optolife.thermal.solution import Estimate

MOST_ROWS, _MOST_CAUSES, _MOST_HEATED = 40, 10, 12


@dataclass(frozen=True)
class TemperatureBar:
    variant: str
    reading: Reading
    limit: float | None
    length: float
    limit_at: float | None


@dataclass(frozen=True)
class RateBar:
    #: Those of its environment; None for the mission.
    results: list[InEnvironment] | None
    variant: str
    fit: Estimate
    hours: Estimate
    ratio: float | None
    length: float
    spread: float


@dataclass(frozen=True)
class ParetoBar:
    name: str
    fit: float
    share: float
    cumulative: float


@dataclass(frozen=True)
class HeatPathBar:
    """`by` is solid, air, radiation or boundary. Negative heat flows in, and has no share."""

    by: str
    to: str
    heat: float
    share: float


def temperature_bars(results: list[Result]) -> dict[str, list[TemperatureBar]]:
    """Those over their limits first, then the hottest. A bar runs from the coolest point to the part's hottest."""
    rows: dict[str, list[tuple[str, Reading]]] = defaultdict(list)
    for result in results:
        for (kind, name), reading in readings(result, results[:8]).items():
            rows[f"{name} ({kind})" if kind else name].append((result.design.name, reading))
    every = [reading for own in rows.values() for _, reading in own]
    ends = [each.peak.value for each in every] + [each.peak.value + each.margin.value for each in every if each.margin]
    ends += [result.environment.ambient for result in results if result.environment.ambient]
    ends += [result.thermal.field.temperature_range()[0] for result in results if result.thermal]
    low, span = min(ends), max(ends) - min(ends) or 1

    def bar(variant: str, reading: Reading) -> TemperatureBar:
        limit = reading.peak.value + reading.margin.value if reading.margin else None
        return TemperatureBar(
            variant, reading, limit, (reading.peak.value - low) / span, limit and (limit - low) / span
        )

    def urgency(name: str) -> tuple[bool, float]:
        own = [reading for _, reading in rows[name]]
        return any(each.margin and each.margin.value < 0 for each in own), max(each.peak.value for each in own)

    return {name: [bar(*each) for each in rows[name]] for name in sorted(rows, key=urgency, reverse=True)}


def mtbf_bars(standings: Standings) -> list[list[RateBar]]:
    """By condition: the mission, then each environment."""
    rated: list[list[tuple[list[InEnvironment] | None, str, Estimate]]] = []
    if standings.missions:
        rated.append([(None, each.variant, each.constant_fit) for each in standings.missions])
    if not standings.of_mission:
        rated += [[(own, r.variant, r.fit) for r in own if r.fit] for own in standings.by_environment.values()]
    longest = 1.1 * max((mtbf(fit.value) for own in rated for _, _, fit in own if fit.value), default=1)

    def bar(
        results: list[InEnvironment] | None, variant: str, fit: Estimate, first: tuple[object, str, Estimate]
    ) -> RateBar:
        hours = Estimate(mtbf(fit.value), mtbf(fit.value) * fit.error / fit.value)
        ratio = first[2].value / fit.value if first[1] == BASELINE else None
        return RateBar(results, variant, fit, hours, ratio, hours.value / longest, hours.error / longest)

    return [bars for own in rated if (bars := [bar(*each, own[0]) for each in own if each[2].value])]


def pareto(rates: dict[str, float]) -> list[ParetoBar]:
    """From rates in falling order; the smallest are pooled."""
    rows, total = list(rates.items()), sum(rates.values())
    if len(rows) > _MOST_CAUSES + 2:
        rest = rows[_MOST_CAUSES:]
        rows[_MOST_CAUSES:] = [(f"{len(rest)} others", sum(fit for _, fit in rest))]
    sums = accumulate(fit for _, fit in rows)
    return [ParetoBar(name, fit, fit / total, so_far / total) for (name, fit), so_far in zip(rows, sums, strict=True)]


def heat_bars(result: Result, heat_paths: list[Document]) -> dict[str, list[HeatPathBar]]:
    """The paths out of the solids with the most power, largest first."""
    assert result.thermal
    solved, which = result.thermal.solids, (result.design.name, result.environment.name)
    heated = sorted((name for name in solved if solved[name].power), key=lambda name: -abs(solved[name].power))
    found: dict[str, list[Document]] = {name: [] for name in heated[:_MOST_HEATED]}
    for row in heat_paths:
        if (row["variant"], row["environment"]) == which and row["name"] in found:
            found[row["name"]].append(row)
    bars = {}
    for name, rows in found.items():
        leaving = sum(max(row["heat_out_W"], 0) for row in rows) or 1
        bars[name] = [
            HeatPathBar(row["by"], row["to"] or "", row["heat_out_W"], max(row["heat_out_W"], 0) / leaving)
            for row in sorted(rows, key=lambda row: -row["heat_out_W"])
        ]
    return bars
