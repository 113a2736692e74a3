"""What `advise` lowers, as a function of how much warmer each place gets."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from statistics import fmean
from typing import NamedTuple

from optolife.errors import OptolifeError
from optolife.inputs.case.build.lasers import Lane
from optolife.inputs.case.build.parts import Part, Place, Seat
from optolife.inputs.case.design import Environment, mission_environment
from optolife.reliability.lasers.junction import OperatingPoint
from optolife.reliability.rates.part_rate import FIT_HOURS
from optolife.studies.life.derating import ageing
from optolife.studies.life.results import LaserLife, MissionResult
from optolife.studies.run.rating import rate_part
from optolife.studies.run.results import Result

Weights = defaultdict[str, float]
_STEP, _RUNAWAY_FIT = 0.01, 1e12


class Shifts(NamedTuple):
    """In K, for each solid's mean and each probe."""

    means: Mapping[str, float]
    probes: Mapping[str, float]

    def of(self, place: Place) -> float:
        if place.probes:
            return fmean(self.probes.get(name, 0) for name in place.probes)
        return self.means.get(place.solid or "", 0)


UNCHANGED = Shifts({}, {})


class Share(NamedTuple):
    """A rate in FIT, from the shift of each of its places."""

    places: tuple[Place, ...]
    fit: Callable[..., float]
    #: The solid whose power also warms the first place directly, and by how many K/W.
    heated_by: tuple[str | None, float] = (None, 0.0)


@dataclass(frozen=True)
class Risk:
    """A sum of rates in FIT. Over a mission it is the mean hazard, which orders designs as the share failed does."""

    shares: tuple[Share, ...]

    def fit(self, shifts: Shifts = UNCHANGED) -> float:
        return sum(own.fit(*map(shifts.of, own.places)) for own in self.shares)

    def slopes(self, shifts: Shifts = UNCHANGED) -> tuple[Weights, Weights, Weights]:
        """In FIT: per kelvin of each solid's mean and of each probe, and per watt that passes no solid on its way."""
        means = Weights(float)
        probes = Weights(float)
        watts = Weights(float)
        for share in self.shares:
            here = list(map(shifts.of, share.places))
            for index, place in enumerate(share.places):
                low, high = (share.fit(*here[:index], here[index] + by, *here[index + 1 :]) for by in (-_STEP, _STEP))
                slope = (high - low) / (2 * _STEP)
                for name in place.probes:
                    probes[name] += slope / len(place.probes)
                if place.solid and not place.probes:
                    means[place.solid] += slope
                if share.heated_by[0] and not index:
                    watts[share.heated_by[0]] += slope * share.heated_by[1]
        return means, probes, watts


def steady_risk(result: Result) -> Risk:
    states = {name: [(1.0, own.temperature.value)] for name, own in result.parts.items()}
    shares = list(_constant_shares(result, states, result.environment))
    shares += [_random_share(lane, [(1.0, result.lasers[lane.name])]) for lane in result.design.lasers]
    return Risk(tuple(shares))


def mission_risk(result: MissionResult) -> Risk:
    """A change is taken to warm a place alike in every bin, and not at all while the module is off."""
    mission, per_hour = result.mission, FIT_HOURS / result.mission.hours
    bins = [
        (share, mission_environment("", own.ambient, mission), own)
        for share, own in zip(mission.shares, result.states, strict=True)
    ]
    states = {
        part.name: [(share, rate_part(part, place, own.thermal).temperature.value) for share, place, own in bins]
        for part in result.design.parts
    }

    def worn(life: LaserLife, shift: float) -> float:
        try:
            aged = ageing(life.lane, mission, [life.lane.laser.operate(own.substrate + shift) for own in life.points])
        except OptolifeError:
            return _RUNAWAY_FIT
        return life.lane.quantity * per_hour * float(aged.distribution.cumulative_hazard(aged.age)) if aged else 0.0

    def cracked(part: Part, seat: Seat, body: float, board: float) -> float:
        assert result.fatigue
        assert seat.joint
        used = float(result.fatigue.used_life(seat, body, board).sum())
        return part.rate.quantity * per_hour * seat.joint.cumulative_hazard(used)

    shares = list(_constant_shares(result, states, bins[0][1]))
    for life in result.lasers.values():
        shares.append(_random_share(life.lane, list(zip(mission.shares, life.points, strict=True))))
    shares += [Share((Place(own.lane.solid),), partial(worn, own)) for own in result.lasers.values() if own.ageing]
    shares += [
        Share((seat.body, seat.board), partial(cracked, own.part, seat), (own.part.solid, own.part.rise_per_watt))
        for own in result.joints.values()
        if (seat := own.part.seat)
    ]
    return Risk(tuple(shares))


def _constant_shares(
    result: Result | MissionResult, states: dict[str, list[tuple[float, float]]], place: Environment
) -> Iterator[Share]:
    """`states` are each part's temperatures, with their shares of the time."""

    def fit(part: Part, shift: float) -> float:
        rate = partial(part.rate.at, pi_e=place.pi_e, handbook=place.handbook)
        return sum(share * rate(max(at + shift, at / 2)) for share, at in states[part.name])

    for part in result.design.parts:
        yield Share((part.place,), partial(fit, part), (part.solid, part.rise_per_watt))


def _random_share(lane: Lane, points: list[tuple[float, OperatingPoint]]) -> Share:
    """`points` come with their shares of the time."""
    if not lane.random_activation_energy:
        return Share((), lambda: lane.quantity * lane.random_fit)

    def fit(shift: float) -> float:
        try:
            junctions = [(share, lane.laser.operate(own.substrate + shift).junction) for share, own in points]
            return lane.quantity * sum(share * lane.random_rate.at(junction) for share, junction in junctions)
        except OptolifeError:
            return _RUNAWAY_FIT

    return Share((Place(lane.solid),), fit)


def shifts_between(before: Result, after: Result) -> Shifts:
    assert before.thermal
    assert after.thermal
    solids, probes = before.thermal.solids, before.thermal.probes
    return Shifts(
        {
            name: own.mean.value - solids[name].mean.value
            for name, own in after.thermal.solids.items()
            if name in solids
        },
        {name: own.value - probes[name].value for name, own in after.thermal.probes.items() if name in probes},
    )
