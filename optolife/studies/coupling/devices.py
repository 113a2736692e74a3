"""The state of a design's lasers and coolers, on a field that responds linearly to their heat."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
import scipy

from optolife.arrays import Floats
from optolife.errors import ConvergenceError, InputError, RunawayError
from optolife.inputs.case.build.lasers import Lane, Thermostat
from optolife.inputs.units import ZERO_CELSIUS
from optolife.reliability.lasers.junction import RUNAWAY_K, OperatingPoint

_SCAN_POINTS = 6
_MAX_ROUNDS = 200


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

    @cached_property
    def _of_coolers(self) -> list[list[int]]:
        """Each one's cold plate, its hot plate, and the solid that it holds."""
        return [[self.ports.index(name) for name in (own.cold, own.hot, own.controls)] for own in self.thermostats]

    def driven(self, entry: str, drive: float) -> "Devices":
        lanes = [replace(lane, laser=lane.laser.driven(drive)) if lane.entry == entry else lane for lane in self.lanes]
        return replace(self, lanes=tuple(lanes))

    def settle(self, ambient: float, unheated: Floats, response: Floats) -> Operation:
        """Solve T = unheated + response @ heat(T) at the ports, with each cooler holding its set point if it can."""
        if not self.thermostats:
            return self._operation(ambient, self._balance(unheated, response, unheated, []), [], [])
        # The lasers' heat climbs from nothing, so a cooler is found saturated only if no cooler state holds.
        of_lasers = np.zeros(len(unheated))
        currents = [0.0] * len(self.thermostats)
        balanced = None
        for _ in range(_MAX_ROUNDS):
            before = currents
            currents, saturated = self._regulate(unheated + response @ of_lasers, response, currents)
            steady = max(abs(now - then) for now, then in zip(currents, before, strict=True)) < 1e-7
            if steady and balanced is not None:
                return self._operation(ambient, balanced, currents, saturated)
            temperatures = self._cooled(unheated + response @ of_lasers, response, currents)
            if _has_run_away(temperatures):
                raise self._runaway(temperatures)
            balanced = self._balance(unheated, response, temperatures, currents) if steady else None
            of_lasers = self._laser_heat(temperatures if balanced is None else balanced)
        raise ConvergenceError(
            "the coolers do not settle, as when two work against each other. Give each its own solid to hold."
        )

    def step(
        self, temperatures: Floats, ahead: tuple[Floats, Floats], next_step: tuple[Floats, Floats]
    ) -> tuple[Floats, Floats]:
        """The ports' heat over one step in time, and each cooler's current.

        The current is that which would hold the set point on the field `ahead`. Each field is as `settle` takes it.
        """
        if _has_run_away(temperatures):
            raise self._runaway(temperatures)
        of_lasers, currents = self._laser_heat(temperatures), [0.0] * len(self.thermostats)
        for _ in range(len(currents) if len(currents) < 2 else 3):
            currents, _ = self._regulate(ahead[0] + ahead[1] @ of_lasers, ahead[1], currents)
        reached = self._cooled(next_step[0] + next_step[1] @ of_lasers, next_step[1], currents)
        if _has_run_away(reached):
            raise self._runaway(reached)
        # Taking the lasers' heat midway makes the step of second order.
        return self._laser_heat((temperatures + reached) / 2) + self._cooler_heat(reached, currents), np.array(currents)

    def _regulate(self, unheated: Floats, response: Floats, start: list[float]) -> tuple[list[float], list[bool]]:
        """Each cooler's current in turn, and whether it saturates, with the lasers' heat already in `unheated`."""
        currents, saturated = list(start), []
        for index, thermostat in enumerate(self.thermostats):
            currents[index] = 0.0
            own, idle = self._of_coolers[index], np.column_stack([unheated, response[:, self._of_coolers[index][:2]]])
            if any(currents):
                joule, peltier = self._cooler_terms(currents)
                idle[:, 0] += response @ joule
                idle = np.linalg.solve(np.eye(len(response)) - response * peltier, idle)
            too_warm = _above_set_point(thermostat, idle[own].tolist())
            currents[index], at_limit = _control(too_warm, thermostat.current_limit)
            saturated.append(at_limit)
        return currents, saturated

    def _cooled(self, unheated: Floats, response: Floats, currents: list[float]) -> Floats:
        """The ports under the coolers alone, whose heat is linear in temperature."""
        joule, peltier = self._cooler_terms(currents)
        return np.asarray(
            np.linalg.solve(np.eye(len(response)) - response * peltier, unheated + response @ joule), float
        )

    def _balance(self, unheated: Floats, response: Floats, start: Floats, currents: list[float]) -> Floats:
        """Newton's method from below, which finds the coolest solution: the stable one."""
        temperatures, identity = start, np.eye(len(unheated))
        if not len(unheated):
            return temperatures
        for _ in range(_MAX_ROUNDS):
            heat = self._heat(temperatures, currents)
            excess = unheated + response @ heat - temperatures
            loop = response * (self._heat(temperatures + 1e-3, currents) - heat) / 1e-3
            stable = np.linalg.eigvals(loop).real.max() < 1
            if stable and np.abs(excess).max() < 1e-7:
                return temperatures
            temperatures = temperatures + (np.linalg.solve(identity - loop, excess) if stable else excess + 1)
            if _has_run_away(temperatures):
                break
        raise self._runaway(temperatures)

    def _heat(self, temperatures: Floats, currents: list[float]) -> Floats:
        """Each port's heat depends on that port's temperature alone."""
        return self._laser_heat(temperatures) + self._cooler_heat(temperatures, currents)

    def _laser_heat(self, temperatures: Floats) -> Floats:
        heat = np.zeros(len(temperatures))
        for lane in self.lanes:
            if lane.solid:
                port = self.ports.index(lane.solid)
                heat[port] += lane.quantity * (operate(lane, float(temperatures[port])).heat or 0)
        return heat

    def _cooler_heat(self, temperatures: Floats, currents: list[float]) -> Floats:
        joule, peltier = self._cooler_terms(currents)
        return joule + peltier * temperatures

    def _cooler_terms(self, currents: list[float]) -> tuple[Floats, Floats]:
        """The coolers' heat at each port: that at absolute zero, and that for each kelvin."""
        joule, peltier = np.zeros(len(self.ports)), np.zeros(len(self.ports))
        for each, (cold, hot, _), current in zip(self.thermostats, self._of_coolers, currents, strict=True):
            joule[cold], joule[hot] = each.cooler.sources(current, 0, 0)
            peltier[cold], peltier[hot] = -each.cooler.seebeck * current, each.cooler.seebeck * current
        return joule, peltier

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
        return Operation(temperatures, self._heat(temperatures, currents), lasers, coolers)

    def _runaway(self, temperatures: Floats) -> RunawayError:
        port = self.ports[int(np.abs(temperatures).argmax())]
        names = [f"laser '{lane.name}'" for lane in self.lanes if lane.solid == port][:1]
        names += [f"cooler '{each.name}'" for each in self.thermostats]
        remedy = "Check each cooler's cold_face and lower its current_limit" if self.thermostats else "Lower its drive"
        return RunawayError(
            f"{' or '.join(names[:2])} runs away thermally: its heat grows faster than solid '{port}' can shed it. "
            f"{remedy}, or improve the path to the outside."
        )


def operate(lane: Lane, substrate: float) -> OperatingPoint:
    try:
        return lane.laser.operate(substrate)
    except RunawayError as error:
        raise RunawayError(
            f"laser '{lane.name}' runs away thermally: even with its substrate at {substrate - ZERO_CELSIUS:.1f} °C, "
            f"{error}. Lower its drive, or cool it better."
        ) from None
    except InputError as error:
        raise InputError(f"lasers.{lane.entry}: {error}") from None


def _has_run_away(temperatures: Floats) -> bool:
    return not 0 < temperatures.min() <= temperatures.max() < RUNAWAY_K


def _above_set_point(thermostat: Thermostat, rows: list[list[float]]) -> Callable[[float], float]:
    """As a function of the current. Floats are far quicker than arrays here.

    Rows are the cold plate, the hot plate and the solid held: each when idle, and per watt in either plate.
    """
    (idle_cold, a, b), (idle_hot, c, d), (idle_held, e, f) = rows
    cooler = thermostat.cooler

    def too_warm(current: float) -> float:
        joule = cooler.sources(current, 0, 0)[0]
        peltier = cooler.seebeck * current
        cold, hot = idle_cold + joule * (a + b), idle_hot + joule * (c + d)
        determinant = (1 + peltier * a) * (1 - peltier * d) + peltier * peltier * b * c
        if determinant <= 0:
            return RUNAWAY_K
        cold, hot = (
            (cold + peltier * (b * hot - d * cold)) / determinant,
            (hot + peltier * (a * hot - c * cold)) / determinant,
        )
        held = idle_held + joule * (e + f) + peltier * (f * hot - e * cold)
        return held - thermostat.set_point if cold > 0 and hot > 0 and held > 0 else RUNAWAY_K

    return too_warm


def _control(too_warm: Callable[[float], float], limit: float) -> tuple[float, bool]:
    """The current that holds the set point; or else the limit, to which a controller then winds up."""
    idle = too_warm(0.0)
    if not idle:
        return 0.0, False
    direction = 1 if idle > 0 else -1

    def short_by(magnitude: float) -> float:
        return direction * too_warm(direction * magnitude)

    def holding(too_little: float, enough: float) -> tuple[float, bool]:
        return direction * scipy.optimize.brentq(short_by, too_little, enough, xtol=1e-10), False

    currents, shortfalls = np.linspace(0, limit, _SCAN_POINTS).tolist(), [abs(idle)]
    for before, current in pairwise(currents):
        shortfalls.append(short_by(current))
        if shortfalls[-1] <= 0:
            return holding(before, current)
    # Joule heat turns the curve up again, so the set point may be reached only between two scanned currents.
    best = min(range(1, _SCAN_POINTS), key=shortfalls.__getitem__)
    around = currents[best - 1], currents[min(best + 1, _SCAN_POINTS - 1)]
    nearest = scipy.optimize.minimize_scalar(short_by, bounds=around, options={"xatol": 1e-3 * limit})
    return (direction * limit, True) if nearest.fun > 0 else holding(around[0], nearest.x)
