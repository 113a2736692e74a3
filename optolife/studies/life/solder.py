"""The fatigue of a design's solder joints over its mission."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from optolife.arrays import Floats
from optolife.errors import shortened
from optolife.inputs.case.build.missions import Cycling
from optolife.inputs.case.build.parts import Part, Place, Seat
from optolife.inputs.case.design import Design
from optolife.inputs.messages import naming
from optolife.inputs.units import ZERO_CELSIUS
from optolife.reliability import Joint, Weibull
from optolife.reliability.fatigue.cycles import Swings
from optolife.reliability.lasers.wearout import Ageing
from optolife.studies.coupling.working import slowest_time
from optolife.studies.life.climate import Climate
from optolife.thermal.problem import Problem
from optolife.thermal.refusals import reason_to_refuse
from optolife.thermal.solution import Estimate, Solution
from optolife.thermal.solvers.grid_error import Accuracy

if TYPE_CHECKING:
    from optolife.studies.life.lags import Reached

#: Cycles outside the model's range are warned of once they do this share of a joint's damage.
_NOTABLE_SHARE = 0.1
_SETTLING_HOURS, _MATCHED_EXPANSION = 1 / 6, 2e-6
#: After so many, a swing is within 0.5 % of its settled size.
_TIME_CONSTANTS = 6


@dataclass(frozen=True)
class JointLife:
    """One part's solder joints over the mission.

    Attributes:
        joint: Their shape, as given or assumed.
        used_life: Miner's sum, which is 1 when half of such parts have failed.
        by_cycle: Its share from each of the mission's entries of cycles.
        swing: That of the part itself in K, in the cycle that does the most damage.
        board_swing: That of the board under it.
        failed_ppm: The share of modules that these joints alone would end, in parts per million.
    """

    part: Part = field(repr=False)
    joint: Joint
    used_life: Estimate
    by_cycle: dict[str, float]
    swing: float
    board_swing: float

    @property
    def hazard(self) -> float:
        """The cumulative one, at the end of the mission."""
        return self.part.rate.quantity * self.joint.cumulative_hazard(self.used_life.value)

    @property
    def failed_ppm(self) -> float:
        return float(-1e6 * np.expm1(-self.hazard))


@dataclass(frozen=True, eq=False)
class Fatigue:
    """A design under its mission's cycles."""

    design: Design
    cycling: Cycling
    climate: Climate
    #: For each entry of cycles that does not settle, and what its transient warned of.
    reached: "dict[str, Reached]" = field(default_factory=dict)
    transient_warnings: tuple[str, ...] = ()

    @cached_property
    def seats(self) -> dict[str, tuple[Part, Seat]]:
        return {part.name: (part, part.seat) for part in self.design.parts if part.seat}

    @cached_property
    def _cycles(self) -> Floats:
        return np.array([own[1:7] for own in self.cycling.cycles], dtype=float).T

    def swings(self, seat: Seat, body_shift: float = 0.0, board_shift: float = 0.0) -> Swings:
        """The shifts are added wherever the module is on."""
        low, high, is_switched, times, dwells, periods = self._cycles

        def ends(place: Place, rise: float) -> Floats:
            cool, warm = self.climate.at(place, [low, high], is_on=True)
            cool = np.where(is_switched, self.climate.at(place, low, is_on=False), cool) if self.climate.off else cool
            found = np.array([cool, warm])
            if self.reached:
                shares = [self.reached.get(own.name, {}).get(place, (0, 1)) for own in self.cycling.cycles]
                found = cool + np.transpose(shares) * (warm - cool)
            return np.asarray(found + rise * np.array([1 - is_switched, 1 + 0 * is_switched]))

        return Swings(ends(seat.body, seat.rise + body_shift), ends(seat.board, board_shift), times, dwells, periods)

    def used_life(self, seat: Seat, body_shift: float = 0.0, board_shift: float = 0.0) -> Floats:
        assert seat.joint
        return seat.joint.used_life(self.cycling.solder, self.swings(seat, body_shift, board_shift))

    @cached_property
    def joints(self) -> dict[str, JointLife]:
        """The likeliest to fail first."""
        names, entry = np.unique([own.name for own in self.cycling.cycles], return_inverse=True)
        found = []
        for part, seat in self.seats.values():
            if not seat.joint:
                continue
            swings, terms = self.swings(seat), self.used_life(seat)
            hotter = self.used_life(seat, self.climate.error(seat.body), self.climate.error(seat.board))
            used = Estimate(float(terms.sum()), float(abs(hotter.sum() - terms.sum())))
            shares = dict(zip(names.tolist(), (np.bincount(entry, terms) / used.value).tolist(), strict=True))
            spans = (float(np.ptp(own[:, terms.argmax()])) for own in (swings.part, swings.board))
            found.append(JointLife(part, seat.joint, used, shares, *spans))
        return {own.part.name: own for own in sorted(found, key=lambda own: -own.hazard)}

    def ageing(self, hours: float, with_error: bool = False) -> tuple[tuple[Ageing, int], ...]:
        """Weibull lives of one shape are together a Weibull life of that shape."""
        by_shape: dict[float, float] = {}
        for life in self.joints.values():
            used = life.used_life.value + (life.used_life.error if with_error else 0)
            hazard = life.joint.cumulative_hazard(used)
            by_shape[life.joint.shape] = by_shape.get(life.joint.shape, 0) + life.part.rate.quantity * hazard
        return tuple(
            (Ageing(Weibull(shape), (hours,), (hours / hazard ** (1 / shape),)), 1)
            for shape, hazard in by_shape.items()
            if hazard > 1e-100
        )

    @property
    def unassessed(self) -> list[str]:
        """The parts that may have joints at risk, but whose package or swing is not known."""
        stated = [part.name for part in self.design.parts if part.temperature and part.rate.fit]
        return [*(name for name, (_, seat) in self.seats.items() if seat.is_unknown), *stated, *self.design.unrated]

    @cached_property
    def warnings(self) -> list[str]:
        causes: dict[str, list[str]] = {}
        total = sum(life.hazard for life in self.joints.values())
        for name, (_, seat) in self.seats.items():
            for cause in self._doubts(seat, name in self.joints and self.joints[name].hazard > 1e-3 * total):
                causes.setdefault(cause, []).append(name)
        said = [f"These parts' solder joints {cause}: {shortened(names)}." for cause, names in causes.items()]
        names = self.unassessed
        if names:
            said.append(
                f"The solder fatigue of these parts is not counted: {shortened(names)}. Give each a footprint with a "
                'size and a place in the model, or joints = "none".'
            )
        return [*said, *self.transient_warnings]

    def _doubts(self, seat: Seat, matters: bool) -> Iterator[str]:
        if not (any(seat.body) or seat.rise) and any(own.is_switched for own in self.cycling.cycles):
            yield "are at the ambient, so that switching the power does not swing them"
        if not seat.joint:
            return
        if abs(seat.joint.expansion - seat.joint.board_expansion) < _MATCHED_EXPANSION:
            yield "expand nearly as the board does, so the solder's own mismatch, which is left out, matters most"
        if not matters:
            return
        swings, terms = self.swings(seat), self.used_life(seat)
        low, high = np.sort(swings.joint, axis=0) - ZERO_CELSIUS
        for is_outside, cause in (
            ((low < 0) | (high > 100), "leave the 0 to 100 °C for which Engelmaier's model holds"),
            ((low < -20) & (high > 20), "cycle through −20 to 20 °C, where solder fails in more than one way"),
            (
                (swings.dwells < _SETTLING_HOURS) & [own.name not in self.reached for own in self.cycling.cycles],
                "are taken to settle in under ten minutes, which may overstate the swing. To be followed in time, a "
                "cycle needs between or power, solids with heat capacities, and no resolved flow",
            ),
        ):
            if terms[is_outside].sum() > _NOTABLE_SHARE * terms.sum():
                yield cause


def _settling_hours(problem: Problem, climate: Climate) -> float:
    """A shorter dwell has to be followed in time. It is 0 for a problem that cannot be."""
    ambient, solved = next(iter(climate.on.items()))
    assert isinstance(solved, Solution)
    present = [own for own in problem.solids if own.name in solved.solids]
    if reason_to_refuse(problem, "transient") or not all(own.material.heat_capacity for own in present):
        return 0.0
    return _TIME_CONSTANTS * slowest_time(problem, ambient, solved) / 3600 or _SETTLING_HOURS


def fatigue_of(
    design: Design, cycling: Cycling, climate: Climate, accuracy: Accuracy, report: Callable[[str], None]
) -> Fatigue:
    """An entry that does not settle is followed in the bin that has the most of it, and lags alike in the others."""
    settling = _settling_hours(design.problem, climate) if design.problem else 0.0
    by_count = sorted(cycling.cycles, key=lambda own: own.times)
    quick = {own.name: own for own in by_count if own.dwell < settling and not own.is_logged}
    places = {place for part in design.parts if part.seat for place in (part.seat.body, part.seat.board)}
    if not (quick and design.problem and places):
        return Fatigue(design, cycling, climate)
    from optolife.studies.life.lags import reached_in

    reached = {}
    warnings: list[str] = []
    for name, cycle in quick.items():
        with naming(f"mission.cycles.{name}"):
            reached[name], said = reached_in(cycle, design.problem, climate, places, accuracy, report)
        warnings += [f"mission.cycles.{name}: {text}" for text in said]
    return Fatigue(design, cycling, climate, reached, tuple(warnings))
