"""The state of a design's lasers and coolers, on a field that responds linearly to their heat."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from optolife.errors import ConvergenceError, InputError, RunawayError
from optolife.geometries.materials import Floats
from optolife.inputs.devices import Lane, Thermostat
from optolife.reliability.junction import RUNAWAY_K, OperatingPoint

_SCAN_POINTS = 6


@dataclass(frozen=True)
class CoolerPoint:
    current: float
    voltage: float
    pumped: float
    cold_side: float
    hot_side: float
    controlled: float
    #: Whether it is at its current limit without holding its set point.
    saturated: bool

    @property
    def power(self) -> float:
        return self.current * self.voltage


@dataclass(frozen=True, eq=False)
class Operation:
    """`temperatures` and `heat` are those of the ports."""

    temperatures: Floats
    heat: Floats
    lasers: dict[str, OperatingPoint]
    coolers: dict[str, CoolerPoint]


@dataclass(frozen=True)
class Devices:
    lanes: tuple[Lane, ...]
    thermostats: tuple[Thermostat, ...] = ()

    @cached_property
    def ports(self) -> list[str]:
        """The solids that the devices heat or sense."""
        of_coolers = [name for each in self.thermostats for name in (each.cold, each.hot, each.controls)]
        return list(dict.fromkeys([lane.solid for lane in self.lanes if lane.solid] + of_coolers))

    def driven(self, entry: str, drive: float) -> "Devices":
        lanes = [replace(lane, laser=lane.laser.driven(drive)) if lane.entry == entry else lane for lane in self.lanes]
        return replace(self, lanes=tuple(lanes))

    def settle(self, ambient: float, unheated: Floats, response: Floats) -> Operation:
        """Solve T = unheated + response @ heat(T) at the ports, with each cooler holding its set point if it can."""
        currents = [0.0] * len(self.thermostats)
        saturated = [False] * len(currents)
        for _ in range(50):
            before = list(currents)
            for index, thermostat in enumerate(self.thermostats):

                def too_warm(current: float, index: int = index, own: Thermostat = thermostat) -> float:
                    try:
                        reached = self._balance(
                            unheated, response, [*currents[:index], current, *currents[index + 1 :]]
                        )
                    except (RunawayError, InputError):
                        return RUNAWAY_K
                    return float(reached[self.ports.index(own.controls)] - own.set_point)

                currents[index], saturated[index] = _control(too_warm, thermostat.current_limit)
            if len(currents) < 2 or np.allclose(before, currents, rtol=0, atol=1e-7):
                return self._operation(ambient, self._balance(unheated, response, currents), currents, saturated)
        raise ConvergenceError(
            "the coolers work against each other and do not settle. Give each its own solid to hold."
        )

    def _balance(self, unheated: Floats, response: Floats, currents: list[float]) -> Floats:
        """Newton's method from below, which finds the coolest solution: the stable one."""
        temperatures, identity = unheated, np.eye(len(unheated))
        if not len(unheated):
            return temperatures
        # The coolers go first, since a laser may not work at all on a plate that is not yet cooled.
        for devices in (replace(self, lanes=()), self)[not self.thermostats :]:
            for _ in range(200):
                heat = devices._heat(self.ports, temperatures, currents)
                excess = unheated + response @ heat - temperatures
                loop = response * (devices._heat(self.ports, temperatures + 1e-3, currents) - heat) / 1e-3
                stable = np.linalg.eigvals(loop).real.max() < 1
                if stable and np.abs(excess).max() < 1e-7:
                    break
                temperatures = temperatures + (np.linalg.solve(identity - loop, excess) if stable else excess + 1)
                if not 0 < temperatures.min() <= temperatures.max() < RUNAWAY_K:
                    raise self._runaway(temperatures)
            else:
                raise self._runaway(temperatures)
        return temperatures

    def _heat(self, ports: list[str], temperatures: Floats, currents: list[float]) -> Floats:
        """Each port's heat depends on that port's temperature alone."""
        at, heat = dict(zip(ports, temperatures.tolist(), strict=True)), dict.fromkeys(ports, 0.0)
        for lane in self.lanes:
            if lane.solid:
                heat[lane.solid] += lane.quantity * (operate(lane, at[lane.solid]).heat or 0)
        for each, current in zip(self.thermostats, currents, strict=True):
            cold, hot = each.cooler.sources(current, at[each.cold], at[each.hot])
            heat[each.cold] += cold
            heat[each.hot] += hot
        return np.array(list(heat.values()))

    def _operation(
        self, ambient: float, temperatures: Floats, currents: list[float], saturated: list[bool]
    ) -> Operation:
        at = dict(zip(self.ports, temperatures.tolist(), strict=True))
        lasers = {
            lane.name: operate(lane, at[lane.solid] if lane.solid else ambient + lane.substrate_rise)
            for lane in self.lanes
        }
        coolers = {}
        for each, current, at_limit in zip(self.thermostats, currents, saturated, strict=True):
            state = current, at[each.cold], at[each.hot]
            voltage, pumped = each.cooler.voltage(*state), each.cooler.pumped(*state)
            coolers[each.name] = CoolerPoint(current, voltage, pumped, *state[1:], at[each.controls], at_limit)
        return Operation(temperatures, self._heat(self.ports, temperatures, currents), lasers, coolers)

    def _runaway(self, temperatures: Floats) -> RunawayError:
        port = self.ports[int(np.abs(temperatures).argmax())]
        names = [f"laser '{lane.name}'" for lane in self.lanes if lane.solid == port]
        names += [f"cooler '{each.name}'" for each in self.thermostats]
        return RunawayError(
            f"{names[0]} runs away thermally: its heat grows faster than solid '{port}' can shed it. "
            "Lower its drive, or improve its path to the outside."
        )


def operate(lane: Lane, substrate: float) -> OperatingPoint:
    try:
        return lane.laser.operate(substrate)
    except RunawayError as error:
        raise RunawayError(
            f"laser '{lane.name}' runs away thermally: with its substrate at {substrate:.1f} K, {error}. "
            "Lower its drive, or cool it better."
        ) from None
    except InputError as error:
        raise InputError(f"lasers.{lane.entry}: {error}") from None


def _control(too_warm: Callable[[float], float], limit: float) -> tuple[float, bool]:
    """The current that holds the set point; or else the limit, to which a controller then winds up."""
    from scipy.optimize import brentq, minimize_scalar

    direction = 1 if too_warm(0.0) > 0 else -1

    def short_by(magnitude: float) -> float:
        return direction * too_warm(direction * magnitude)

    currents, shortfalls = np.linspace(0, limit, _SCAN_POINTS).tolist(), []
    for below, current in pairwise(currents):
        shortfalls.append(short_by(current))
        if shortfalls[-1] <= 0:
            return direction * brentq(short_by, below, current, xtol=1e-10), False
    # Joule heat turns the curve up again, so the set point may be reached only between two scanned currents.
    best = int(np.argmin(shortfalls)) + 1
    low, high = currents[best - 1], currents[min(best + 1, len(currents) - 1)]
    nearest = minimize_scalar(short_by, bounds=(low, high), method="bounded", options={"xatol": 1e-3 * limit})
    if nearest.fun > 0:
        return direction * limit, True
    return direction * brentq(short_by, low, nearest.x, xtol=1e-10), False
