"""How hard a laser may be driven, and how hot its surroundings may be, within a failure-rate limit."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import scipy

from optolife.errors import ConvergenceError, InputError
from optolife.inputs.case.build.lasers import Lane
from optolife.inputs.case.build.missions import Mission
from optolife.reliability.lasers.junction import OperatingPoint
from optolife.reliability.lasers.wearout import Ageing
from optolife.studies.coupling.device_warnings import device_warnings
from optolife.studies.coupling.devices import Devices, Operation
from optolife.studies.coupling.model import CoupledModel, ReducedField

#: What one value of the searched quantity means: the devices, and the mission that they fly.
Scenario = Callable[[float], tuple[Devices, Mission]]

_LOWEST_AMBIENT, _HIGHEST_AMBIENT = 173.15, 573.15
# As a share of a search's step. Solving again would move the answer by a small part of its last move.
_SETTLED = 0.01
# A bin is not solved if the rate would move by less than this share, were the reduced field this many K out there.
_NEGLIGIBLE, _DOUBT_K = 2e-3, 1.0


@dataclass(frozen=True)
class Limits:
    """Each is None if no value meets the limit, or if every value does."""

    #: A current, or an optical power for a laser that is held at one.
    drive: float | None
    #: The highest current over the mission at that drive.
    current: float | None
    #: That of the hottest bin, with every bin shifted alike.
    ambient: float | None
    #: Held for all the mission's hours.
    steady_ambient: float | None
    warnings: tuple[str, ...]


def ageing(lane: Lane, mission: Mission, points: Sequence[OperatingPoint]) -> Ageing | None:
    hours = [mission.hours * share for share in mission.shares]
    junctions, currents = [point.junction for point in points], [point.current for point in points]
    return lane.wearout.over(hours, junctions, currents) if lane.wearout else None


def highest_random_fit(lane: Lane, mission: Mission, points: Sequence[OperatingPoint]) -> float:
    """That of one laser, in the bins in which any time is spent."""
    return lane.random_rate.at(max(own.junction for own, share in zip(points, mission.shares, strict=True) if share))


def worst_fit(entry: str, devices: Devices, mission: Mission, reduced: ReducedField) -> float:
    """The peak plus random rate of an entry's worst lane; infinite where it runs away or its model breaks down."""
    try:
        operations = [reduced.settle(devices, ambient) for ambient in mission.ambients]
        return _fit_of(entry, devices, mission, operations)
    except (ConvergenceError, InputError):
        return np.inf


def _fit_of(entry: str, devices: Devices, mission: Mission, operations: Sequence[Operation]) -> float:
    rates = []
    for lane in devices.lanes:
        points = [each.lasers[lane.name] for each in operations]
        aged = ageing(lane, mission, points) if lane.entry == entry else None
        if aged:
            rates.append(aged.highest_fit + highest_random_fit(lane, mission, points))
    return max(rates)


def _telling_ambients(
    entry: str, devices: Devices, mission: Mission, reduced: ReducedField, is_redriven: bool
) -> list[float]:
    """The hottest bin's, and those of any other in which the field's exact temperatures matter to the rate."""
    operations = [reduced.settle(devices, ambient) for ambient in mission.ambients]
    fit, telling = _fit_of(entry, devices, mission, operations), {mission.hottest}
    doubts = [np.full(len(devices.ports), way * _DOUBT_K) for way in (-1, 1)]
    if is_redriven:
        # A cooler hides an error that is common to all the ports, but not one in a laser's own rise.
        doubts.append(_DOUBT_K * np.isin(devices.ports, [lane.solid or "" for lane in devices.lanes]))
    for index, ambient in enumerate(mission.ambients):
        try:
            for doubt in doubts:
                other = replace(reduced, unheated=reduced.unheated + doubt).settle(devices, ambient)
                changed = _fit_of(entry, devices, mission, [*operations[:index], other, *operations[index + 1 :]])
                if abs(changed - fit) > _NEGLIGIBLE * fit:
                    telling.add(ambient)
        except (ConvergenceError, InputError):
            telling.add(ambient)
    return sorted(telling)


def find_limits(model: CoupledModel, reduced: ReducedField, lane: Lane, mission: Mission, max_fit: float) -> Limits:
    """The lanes of `lane`'s entry are driven together, and every other laser stays as the case has it."""
    if max_fit <= lane.random_fit and not lane.random_activation_energy:
        reason = f"Laser '{lane.entry}': its random rate alone uses up the limit of {max_fit:g} FIT."
        return Limits(None, None, None, None, (reason,))
    used = [(ambient, share) for ambient, share in zip(mission.ambients, mission.shares, strict=True) if share]
    mission = replace(mission, ambients=tuple(a for a, _ in used), shares=tuple(s for _, s in used))
    devices = model.devices
    warnings: list[str] = []

    def driven(log_drive: float) -> tuple[Devices, Mission]:
        return devices.driven(lane.entry, float(np.exp(log_drive))), mission

    def shifted(hottest: float) -> tuple[Devices, Mission]:
        return devices, replace(
            mission, ambients=tuple(max(a + hottest - mission.hottest, 50) for a in mission.ambients)
        )

    def steady(ambient: float) -> tuple[Devices, Mission]:
        return devices, replace(mission, ambients=(ambient,), shares=(1.0,))

    def search(
        what: str, scenario: Scenario, start: float, step: float, span: tuple[float, float]
    ) -> tuple[float | None, list[Operation]]:
        found, operations, notes = _search(model, reduced, lane.entry, scenario, max_fit, start, step, span)
        warnings.extend(f"At the highest {what} for laser '{lane.entry}': {note}" for note in notes)
        if found is None:
            verdict = "meets" if worst_fit(lane.entry, *scenario(start), reduced) <= max_fit else "exceeds"
            warnings.append(
                f"Laser '{lane.entry}' {verdict} {max_fit:g} FIT at every {what} tried, so none is highest."
            )
        return found, operations

    nominal, ambients = np.log(lane.laser.drive), (_LOWEST_AMBIENT, _HIGHEST_AMBIENT)
    drive, operations = search("drive", driven, nominal, 0.15, (nominal - 4.6, nominal + 4.6))
    currents = [
        each.lasers[own.name].current for each in operations for own in devices.lanes if own.entry == lane.entry
    ]
    return Limits(
        None if drive is None else float(np.exp(drive)),
        max(currents, default=None),
        search("ambient", shifted, mission.hottest, 10, ambients)[0],
        search("steady ambient", steady, mission.hottest, 10, ambients)[0],
        tuple(warnings),
    )


def _search(
    model: CoupledModel,
    reduced: ReducedField,
    entry: str,
    scenario: Scenario,
    max_fit: float,
    start: float,
    step: float,
    span: tuple[float, float],
) -> tuple[float | None, list[Operation], list[str]]:
    """Search on the reduced field, then pass that through full solves at the answer, until the answer stays put."""

    def excess(value: float) -> float:
        return float(np.log(np.clip(worst_fit(entry, *scenario(value), reduced) / max_fit, 1e-100, 1e100)))

    tolerance = (5e-4 if model.devices.ports else 1e-8) * step
    found: float | None = start
    for confirmed in range(12):
        before = found or start
        found = _highest_passing(excess, before, step / (100 if confirmed else 1), step, span, tolerance)
        if found is None:
            return None, [], []
        devices, mission = scenario(found)
        if not devices.ports or (confirmed and abs(found - before) < _SETTLED * step):
            notes, beyond = [], worst_fit(entry, *scenario(found + 1e-3 * step), reduced)
            if beyond == np.inf or (devices.thermostats and beyond > 1.05 * max_fit):
                notes.append("just beyond it a cooler saturates, a laser runs away or a model ends, so leave a margin.")
            operations = [reduced.settle(devices, ambient) for ambient in mission.ambients]
            known = (note for operation in operations for note in device_warnings(devices, operation))
            return found, operations, list(dict.fromkeys([*notes, *known]))
        telling = _telling_ambients(entry, devices, mission, reduced, is_redriven=devices is not model.devices)
        reduced = model.anchored(reduced, devices, telling)
    raise ConvergenceError(f"the search for the limits of laser '{entry}' did not settle. Run it without a FIT limit.")


def _highest_passing(
    excess: Callable[[float], float],
    start: float,
    stride: float,
    step: float,
    span: tuple[float, float],
    tolerance: float,
) -> float | None:
    """The edge between passing below and failing above that is nearest to `start`, from its passing side.

    Strides grow from the first to a whole `step`.
    """
    excess = cache(excess)
    starts_failing = excess(start) > 0
    way = -1 if starts_failing else 1
    near, far = start, start + way * stride
    while (excess(far) > 0) == starts_failing:
        if not span[0] <= far <= span[1]:
            return None
        stride = min(8 * stride, step)
        near, far = far, far + way * stride
    edge = scipy.optimize.brentq(excess, near, far, xtol=tolerance / 2)
    return float(edge if excess(edge) <= 0 else edge - tolerance / 2)
