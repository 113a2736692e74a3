"""How much of a cycling test and of a damp-heat test a mission amounts to."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from optolife.inputs.case.build.missions import Damp, Mission
from optolife.inputs.case.build.parts import Part
from optolife.inputs.case.design import Design
from optolife.inputs.units import ZERO_CELSIUS
from optolife.reliability.fatigue.acceleration import vapour_pressure
from optolife.studies.life.climate import Climate
from optolife.studies.life.solder import Fatigue

#: The wettest air on Earth has about this dew point, in K; and Peck's data goes no drier than this.
_HIGHEST_DEW_POINT, _DRIEST_FITTED = ZERO_CELSIUS + 35, 0.2


@dataclass(frozen=True)
class Equivalence:
    """A mission as an amount of a test, in cycles or in hours.

    Attributes:
        part: The part that needs the most.
        needed: The amount that stands for the whole mission.
        passed: The amount that the case's test has.
        field_hours: The service for which that stands; None if the mission does no such damage.
        by_fatigue: For cycles, what Engelmaier's model needs instead for the joint that is likeliest to fail.
    """

    part: str
    needed: float
    passed: float
    field_hours: float | None
    warnings: tuple[str, ...] = ()
    by_fatigue: float | None = None


def _worst(needed: dict[str, float], passed: float, hours: float, warnings: tuple[str, ...] = ()) -> Equivalence:
    part = max(needed, key=needed.__getitem__)
    return Equivalence(part, needed[part], passed, hours * passed / needed[part] if needed[part] else None, warnings)


def cycling_equivalence(fatigue: Fatigue, hours: float) -> Equivalence | None:
    test = fatigue.cycling.test
    soldered = {name: seat for name, (_, seat) in fatigue.seats.items() if seat.joint or seat.is_unknown}
    needed = {name: float(test.worth(fatigue.swings(seat)).sum()) for name, seat in soldered.items()}
    if not needed:
        return None
    found = _worst(needed, fatigue.cycling.test_cycles, hours)
    weakest = next(iter(fatigue.joints.values()), None)
    if not weakest:
        return found
    damage = weakest.joint.cyclic_damage(test.high - test.low, test.high - test.low)
    lasts = fatigue.cycling.solder.median_cycles(damage, (test.high + test.low) / 2, test.dwell)
    by_fatigue = float(weakest.used_life.value * lasts) if found.needed else 0.0
    doubt = (
        "The law that converts the cycling test is kinder to this mission than Engelmaier's model, by over a factor of "
        "two. Plan for the larger number of cycles."
    )
    is_too_kind = by_fatigue > max(2 * found.needed, 1)
    return replace(found, by_fatigue=by_fatigue, warnings=(doubt,) if is_too_kind else ())


def damp_equivalence(design: Design, mission: Mission, climate: Climate) -> Equivalence | None:
    """Peck's law is for chips in plastic, so only parts with a junction count, if there are any."""
    damp = mission.damp
    rated = [part for part in design.parts if part.rate.fit]
    parts = [part for part in rated if part.refers_to == "junction"] or rated
    if not (damp and parts):
        return None
    exposures = {part.name: list(_exposures(part, mission, damp, climate)) for part in parts}
    needed = {
        name: sum(hours * damp.test.worth(at, min(humidity, 1)) for hours, at, humidity in spells)
        for name, spells in exposures.items()
    }
    hours, at, humidity = np.array(exposures[max(needed, key=needed.__getitem__)]).T
    wear = hours * [damp.test.worth(*air) for air in zip(at, humidity.clip(max=1), strict=True)]
    is_wet = any(humidity > 1 + 1e-9 for spells in exposures.values() for hours, _, humidity in spells if hours)
    doubts = {
        "mission.dew_point is above a bin's ambient, whose air is taken to be saturated.": damp.is_saturated,
        "A part is below the dew point, so water condenses on it. Peck's law does not cover that.": is_wet,
        "Most of the damp's damage is done under 20 % humidity at the part, where Peck's law is extrapolated.": (
            wear[humidity < _DRIEST_FITTED].sum() > wear.sum() / 2
        ),
        "The mission's air has a dew point over 35 °C, which no climate has. Give mission.dew_point instead.": (
            max(damp.vapour) > vapour_pressure(_HIGHEST_DEW_POINT)
        ),
    }
    return _worst(needed, damp.test_hours, mission.hours, tuple(text for text, holds in doubts.items() if holds))


def _exposures(part: Part, mission: Mission, damp: Damp, climate: Climate) -> Iterator[tuple[float, float, float]]:
    """Hours, with the part's temperature and the humidity there. Warming air keeps its vapour pressure."""
    for is_on, time in ((True, 1 - damp.unpowered), (False, damp.unpowered)):
        if time:
            reached = climate.at(part.place, mission.ambients, is_on) + (part.rise if is_on else 0)
            for share, vapour, at in zip(mission.shares, damp.vapour, reached.tolist(), strict=True):
                at = part.temperature if part.temperature and is_on else at
                yield mission.hours * time * share, at, vapour / vapour_pressure(at)
