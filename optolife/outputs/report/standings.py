"""The few figures by which variants are judged, as plain data that one command can leave for the next."""

from dataclasses import dataclass

from optolife.inputs.case.design import Design, Environment
from optolife.outputs.run.handbook import handbook_caution
from optolife.outputs.run.highlights import readings
from optolife.studies.coupling.model import CoupledState
from optolife.studies.life.results import MissionResult
from optolife.studies.run.results import Result
from optolife.studies.unsolved import Unsolved
from optolife.thermal.solution import Estimate


@dataclass(frozen=True)
class Margins:
    """A design against its limits, at one ambient."""

    ambient: float
    below_limit: dict[str, Estimate]
    saturated_coolers: list[str]


@dataclass(frozen=True)
class InEnvironment:
    variant: str
    environment: Environment
    fit: Estimate | None
    mtbf: Estimate | None
    hottest: str
    peak: Estimate
    margins: Margins
    #: Each part's and laser's FIT, largest first.
    rates: dict[str, float]
    #: The hours until 1 % of the shortest-lived laser wear out.
    laser_life: float | None
    handbook_caution: str = ""


@dataclass(frozen=True)
class OverMission:
    variant: str
    hours: float
    failed_ppm: Estimate
    failed_ppm_bounds: tuple[float, float] | None
    constant_fit: Estimate
    bins: list[Margins]
    #: Each cause's mean FIT, largest first.
    rates: dict[str, float]
    #: Each laser's highest rate, and the limit on it.
    laser_fits: dict[str, Estimate]
    max_fit: float | None
    limited_by: str = ""


@dataclass(frozen=True)
class Standings:
    environments: list[InEnvironment]
    #: None if the mission was not worked out.
    missions: list[OverMission] | None
    unsolved: list[Unsolved]
    #: Whether `environments` are only the mission's hottest bins.
    of_mission: bool = False

    @property
    def by_environment(self) -> dict[str, list[InEnvironment]]:
        grouped: dict[str, list[InEnvironment]] = {}
        for each in self.environments:
            grouped.setdefault(each.environment.name, []).append(each)
        return grouped


def in_environment(result: Result) -> InEnvironment:
    (_, hottest), row = max(readings(result).items(), key=lambda item: item[1].peak.value)
    points = [(lane.wearout, result.lasers[lane.name]) for lane in result.design.lasers]
    return InEnvironment(
        result.design.name,
        result.environment,
        result.fit,
        result.mtbf,
        hottest,
        row.peak,
        _margins(result.state, result.design),
        rates(result),
        min((model.life_at(at.junction, at.current, 0.01) for model, at in points if model), default=None),
        handbook_caution(result),
    )


def over_mission(result: MissionResult) -> OverMission:
    return OverMission(
        result.design.name,
        result.mission.hours,
        result.failed_ppm,
        result.failed_ppm_bounds,
        result.constant_fit,
        [_margins(state, result.design) for state in result.used_states],
        _mission_rates(result),
        {
            name: Estimate(life.highest_fit, life.peak_fit.error if life.peak_fit else 0)
            for name, life in result.lasers.items()
        },
        result.max_fit,
        ", most of all ".join(result.limited_by or ()),
    )


def _margins(state: CoupledState, design: Design) -> Margins:
    saturated = [name for name, point in state.operation.coolers.items() if point.saturated]
    return Margins(state.ambient, state.margins(design), saturated)


def rates(result: Result) -> dict[str, float]:
    """Each part's and laser's FIT, largest first."""
    lasers = {f"laser {lane.name}": result.state.random_fit(lane).value for lane in result.design.lasers}
    return _ranked({name: line.fit.value for name, line in result.parts.items()}, lasers)


def _mission_rates(result: MissionResult) -> dict[str, float]:
    random, worn, cracked = result.mean_fits.values()
    of_parts = {name if name in result.parts else f"{name}, random": fit for name, fit in random.items()}
    of_wear = {f"{name}, wear-out": fit for name, fit in worn.items()}
    return _ranked(of_parts, of_wear | {f"{name}, solder fatigue": fit for name, fit in cracked.items()})


def _ranked(parts: dict[str, float], lasers: dict[str, float]) -> dict[str, float]:
    every = {name: parts.get(name, 0) + lasers.get(name, 0) for name in parts | lasers}
    return {name: fit for name, fit in sorted(every.items(), key=lambda item: -item[1]) if fit}
