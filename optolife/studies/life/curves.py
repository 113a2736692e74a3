"""Curves through a mission's results, drawn from its reduced field without solving again."""

import numpy as np

from optolife.arrays import Floats
from optolife.errors import OptolifeError
from optolife.studies.coupling.devices import Devices
from optolife.studies.life.derating import worst_fit
from optolife.studies.life.results import LaserLife, MissionResult

_POINTS = 33


def worst_lanes(result: MissionResult) -> dict[str, LaserLife]:
    """The lane of each entry whose junction gets hottest."""
    by_heat = sorted(result.lasers.values(), key=lambda life: max(point.junction for point in life.points))
    worst = {life.lane.entry: life for life in by_heat}
    return {life.lane.entry: worst[life.lane.entry] for life in result.lasers.values()}


def junction_curve(result: MissionResult, life: LaserLife) -> Floats:
    """Rows of ambient, junction temperature, and junction temperature by the shortcut; NaN where there is none."""
    low, high = min(result.mission.ambients), max(result.mission.ambients)
    spare = max(20 - (high - low), 0) / 2
    ambients = np.union1d(np.linspace(low - spare, high + spare, _POINTS), result.mission.ambients)
    devices = Devices(result.design.lasers, result.design.coolers)
    shortcut = life.lane.laser.shortcut() if life.shortcut_points else None
    curve = np.full((3, len(ambients)), np.nan)
    curve[0] = ambients
    for index, ambient in enumerate(ambients):
        try:
            point = result.reduced.settle(devices, ambient).lasers[life.lane.name]
            curve[1:, index] = point.junction, shortcut.operate(point.substrate).junction if shortcut else np.nan
        except OptolifeError:
            continue
    return curve


def fit_curve(result: MissionResult, life: LaserLife) -> Floats:
    """Rows of drive and of peak plus random FIT, around the case's drive and its limit."""
    marks = [life.lane.laser.drive, *([life.limits.drive] if life.limits and life.limits.drive else [])]
    drives = np.union1d(np.linspace(0.7 * min(marks), 1.25 * max(marks), _POINTS), marks)
    devices, entry = Devices(result.design.lasers, result.design.coolers), life.lane.entry
    fits = np.array([worst_fit(entry, devices.driven(entry, x), result.mission, result.reduced) for x in drives])
    return np.array([drives, np.where(np.isfinite(fits), fits, np.nan)])


def service_times(result: MissionResult) -> Floats:
    """Hours from a hundredth of the mission to ten missions, evenly spaced in their logarithm."""
    return result.mission.hours * 10 ** (np.arange(-40, 21) / 20)
