"""Lasers and coolers coupled to the solved field: their heat goes in, and their temperatures come out."""

import copy
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from optolife.arrays import Floats
from optolife.errors import ConvergenceError, RunawayError
from optolife.inputs.case.build.lasers import Lane
from optolife.inputs.case.design import Design
from optolife.inputs.messages import naming
from optolife.inputs.units import ZERO_CELSIUS
from optolife.reliability import MeasuredLiv
from optolife.reliability.lasers.emitters import interpolate
from optolife.reliability.lasers.junction import OperatingPoint
from optolife.studies.coupling.devices import Devices, Operation
from optolife.thermal.cache.solver import CachingSolver
from optolife.thermal.solution import Estimate, JointEffect, Solution
from optolife.thermal.solvers.grid_error import Accuracy, EngineName

if TYPE_CHECKING:
    from optolife.thermal.solver import Solver

#: The field and the devices agree when another round would move no port by more than this, in K, or on a kept grid
#: by more than this share of the port's grid error.
_AGREEMENT, _SHARE_OF_ERROR = 0.003, 0.2
_MAX_ROUNDS, _APART_K = 30, 10.0
_MOST_EDGES, _BELOW_EDGE_K = 3, (0.03, 0.1, 0.3, 1, 3, 10, 30)
_HOTTEST_PLAUSIBLE_K = 523.15
_COOLER_RANGE_K = 85


@dataclass(frozen=True, eq=False)
class CoupledState:
    """The whole design at one ambient."""

    ambient: float
    thermal: Solution | None
    operation: Operation
    #: Each laser as it would be if the field were hotter by its grid error.
    hotter: dict[str, OperatingPoint]
    warnings: tuple[str, ...]

    def junction(self, laser: str) -> Estimate:
        junction = self.operation.lasers[laser].junction
        return Estimate(junction, abs(self.hotter[laser].junction - junction))

    def random_fit(self, lane: Lane) -> Estimate:
        """The random rate of all the lane's lasers."""
        junction = self.junction(lane.name)
        with naming(f"lasers.{lane.entry}"):
            fit = lane.quantity * lane.random_rate.at(junction.value)
            hotter = lane.quantity * lane.random_rate.at(junction.value + junction.error)
        return Estimate(fit, hotter - fit)

    def margins(self, design: Design) -> dict[str, Estimate]:
        """How far below its limit the hottest point of each solid is, and each junction, keyed `laser NAME`."""
        limited = [(f"laser {lane.name}", lane.limit, self.junction(lane.name)) for lane in design.lasers if lane.limit]
        if design.problem and self.thermal:
            solved = self.thermal.solids
            limited += [(s.name, s.limit, solved[s.name].peak) for s in design.problem.solids if s.limit]
        return {name: Estimate(limit - reached.value, reached.error) for name, limit, reached in limited}


@dataclass(frozen=True, eq=False)
class ReducedField:
    """The ports' temperatures as unheated(ambient) + response @ heat, exact at the states that it passes through."""

    response: Floats
    per_kelvin: Floats
    ambients: Floats
    unheated: Floats

    def through(self, states: Sequence[CoupledState]) -> "ReducedField":
        return self.with_unheated(
            {own.ambient: own.operation.temperatures - self.response @ own.operation.heat for own in states}
        )

    def with_unheated(self, known: Mapping[float, Floats]) -> "ReducedField":
        ambients = sorted(known)
        return replace(self, ambients=np.array(ambients), unheated=np.array([known[own] for own in ambients]))

    def settle(self, devices: Devices, ambient: float) -> Operation:
        inside = float(np.clip(ambient, self.ambients[0], self.ambients[-1]))
        unheated = interpolate(inside, self.ambients, self.unheated) + self.per_kelvin * (ambient - inside)
        return devices.settle(ambient, unheated, self.response)


class CoupledModel:
    """One design, with the solver and the reduced field that all its ambients share."""

    def __init__(self, design: Design, accuracy: Accuracy, engine: EngineName, report: Callable[[str], None]) -> None:
        self.devices = Devices(design.lasers, design.coolers)
        self._fields: CachingSolver | None = None
        if problem := design.problem:
            self._fields = CachingSolver(problem, accuracy, engine, lambda n: report(f"{design.name}: {n:,} cells"))
        ports = len(self.devices.ports)
        # Until the first solve, guess that the ports sit at ambient, and that a cooler's plates are joined by its legs.
        guess = np.zeros((ports, ports))
        for each in design.coolers:
            for name in (each.cold, each.controls):
                guess[self.devices.ports.index(name), self.devices.ports.index(each.cold)] = 1 / each.cooler.conductance
        self.reduced = ReducedField(guess, np.ones(ports), np.zeros(1), np.zeros((1, ports)))
        self._is_guess, self._share_of_error = True, _SHARE_OF_ERROR
        #: The ports' grid errors in the last solve.
        self._errors = np.zeros(ports)

    @property
    def solver(self) -> "Solver | None":
        """With its grids, which the cache does not hold."""
        return self._fields.live() if self._fields else None

    def joints(self) -> dict[str, JointEffect]:
        """Of the last solve."""
        return self._fields.joints() if self._fields and self._fields.problem.all_contacts else {}

    def uncached(self) -> "CoupledModel":
        """For a search, whose many solves are not worth keeping."""
        if self._fields:
            self._fields.live()
        return self

    def unpowered(self, design: Design, ambient: float) -> Solution:
        assert self._fields
        assert design.problem
        return self._fields.solve(ambient, {own.name: -own.power for own in design.problem.solids if own.power}, False)

    def coarser(self) -> "CoupledModel":
        """A copy of a solved model for finding slopes: on a coarser grid, with its devices settled exactly."""
        other = copy.copy(self)
        other._fields, other._share_of_error = self._fields and self._fields.coarser(), 0.0
        return other

    def can_serve(self, design: Design) -> bool:
        same_ports = Devices(design.lasers, design.coolers).ports == self.devices.ports
        return bool(
            self.solver and design.problem and design.problem.shape() == self.solver.problem.shape() and same_ports
        )

    def changed_to(self, design: Design) -> "CoupledModel":
        """Keep the grid for a design of the same shape."""
        self.devices = Devices(design.lasers, design.coolers)
        if self.solver and design.problem:
            self.solver.change(design.problem)
        return self

    def solve(self, ambient: float | None, devices: Devices | None = None, refine: bool = True) -> CoupledState:
        """Iterate until field and devices agree. Without `refine`, the last solve's grid is kept."""
        devices, ports = devices or self.devices, self.devices.ports
        at = ambient or 300.0
        if not (self._fields and ports):
            thermal = self._fields.solve(ambient, refine=refine) if self._fields else None
            operation = self.reduced.settle(devices, at)
            warnings = (*(thermal.warnings if thermal else ()), *device_warnings(devices, operation))
            return CoupledState(at, thermal, operation, operation.lasers, warnings)

        heat, edges = self._first_heat(devices, at), 0
        for _ in range(_MAX_ROUNDS):
            extra = dict(zip(ports, heat.tolist(), strict=True))
            solved = self._fields.means(ambient, extra, refine=self._is_guess)
            if self._is_guess:
                self.reduced, self._is_guess = ReducedField(*self._fields.response(ports), *[np.zeros(1)] * 2), False
            try:
                operation = self._settled(devices, at, solved, heat)
            except RunawayError:
                # The reduced field is exact only at this heat, so ask the full one again from just short of the edge.
                if (edges := edges + 1) > _MOST_EDGES or (nearer := self._heat_at_edge(devices, at)) is None:
                    raise
                heat = nearer
                continue
            if self._agrees(operation, solved, refine):
                # The grid is judged only once the heat is known.
                thermal = self._fields.solve(ambient, extra, refine)
                means = [thermal.solids[name].mean for name in ports]
                solved, self._errors = np.array([(own.value, own.error) for own in means]).T
                if self._agrees(operation := self._settled(devices, at, solved, heat), solved, refine):
                    return self._state(at, devices, thermal, operation, self.reduced.unheated[0])
            heat = operation.heat
        raise ConvergenceError(
            f"the lasers and the field did not agree in {_MAX_ROUNDS} rounds, as happens on the edge of thermal "
            "runaway or of a cooler's saturation. Lower the drive or the ambient a little."
        )

    def _settled(self, devices: Devices, ambient: float, solved: Floats, heat: Floats) -> Operation:
        """On the reduced field, once that passes through the ports' `solved` temperatures under this `heat`."""
        self.reduced = self.reduced.with_unheated({ambient: solved - self.reduced.response @ heat})
        return self.reduced.settle(devices, ambient)

    def _heat_at_edge(self, devices: Devices, ambient: float) -> Floats | None:
        """At about the highest ambient at which the reduced field is stable, if that is not far below this one."""
        for cooler in _BELOW_EDGE_K:
            with suppress(RunawayError):
                return self.reduced.settle(devices, ambient - cooler).heat
        return None

    def _agrees(self, operation: Operation, solved: Floats, refine: bool) -> bool:
        allowed = _AGREEMENT if refine else np.maximum(_AGREEMENT, self._share_of_error * self._errors)
        return bool((np.abs(operation.temperatures - solved) <= allowed).all())

    def anchored(self, reduced: ReducedField, devices: Devices, ambients: Sequence[float]) -> ReducedField:
        """The reduced field made exact at each ambient, under the heat that it foresees there."""
        assert self._fields
        # Well below the ambients that are solved now, those that were before still give the field its shape.
        kept = zip(reduced.ambients.tolist(), reduced.unheated, strict=True)
        known = {ambient: own for ambient, own in kept if ambient < min(ambients) - _APART_K}
        for ambient in sorted(set(ambients)):
            heat = reduced.settle(devices, ambient).heat
            means = self._fields.means(ambient, dict(zip(devices.ports, heat.tolist(), strict=True)))
            known[ambient] = means - reduced.response @ heat
        return reduced.with_unheated(known)

    def _first_heat(self, devices: Devices, ambient: float) -> Floats:
        try:
            return self.reduced.settle(devices, ambient).heat
        except RunawayError:
            # The field has the last word, so ask it with whatever the devices give off when they are cool.
            return self.reduced.settle(devices, min(ambient, 273.15)).heat

    def _state(
        self, ambient: float, devices: Devices, thermal: Solution, operation: Operation, unheated: Floats
    ) -> CoupledState:
        errors = self._errors.copy()
        warnings = [*thermal.warnings, *device_warnings(devices, operation)]
        # A control loop hides an error that is common to a laser and its sensor, but not one between them.
        for each in devices.thermostats:
            errors[devices.ports.index(each.controls)] *= operation.coolers[each.name].saturated
        try:
            hotter = devices.settle(ambient, unheated + errors, self.reduced.response).lasers
        except RunawayError:
            hotter = operation.lasers
            warnings.append("A laser is within the grid's error of thermal runaway, so its error cannot be estimated.")
        return CoupledState(ambient, thermal, operation, hotter, tuple(warnings))


def device_warnings(devices: Devices, operation: Operation) -> Iterator[str]:
    for lane in devices.lanes:
        for reason in _outside_models(lane, operation.lasers[lane.name]):
            yield f"Laser '{lane.entry}': {reason}."
    for each in devices.thermostats:
        if operation.coolers[each.name].saturated:
            yield (
                f"Cooler '{each.name}' saturates: it cannot hold {each.set_point - ZERO_CELSIUS:g} °C, "
                f"and runs at its limit of {each.current_limit:g} A. Near max_current, a lower limit may cool better."
            )
        if abs(operation.coolers[each.name].hot_side - each.rated_hot_side) > _COOLER_RANGE_K:
            yield f"Cooler '{each.name}': its hot side is over {_COOLER_RANGE_K} K from where its ratings hold."


def _outside_models(lane: Lane, point: OperatingPoint) -> Iterator[str]:
    if lane.current_range:
        low, high = lane.current_range
        if not low * (1 - 1e-9) <= point.current <= high * (1 + 1e-9):
            yield f"its current leaves the {low * 1e3:g} to {high * 1e3:g} mA over which its models hold"
    if lane.wearout:
        low, high = lane.wearout.temperature_range
        if not low <= lane.wearout.temperature_for(point.junction, point.current) <= high:
            what = "substrate" if lane.wearout.aged_laser else "junction"
            tested = f"{low - ZERO_CELSIUS:g} to {high - ZERO_CELSIUS:g} °C"
            yield f"its {what} leaves the {tested} over which its wear-out model was tested"
    if lane.wearout and not lane.wearout.current_range[0] <= point.current <= lane.wearout.current_range[1]:
        low, high = (end * 1e3 for end in lane.wearout.current_range)
        yield f"its current leaves the {low:g} to {high:g} mA over which its wear-out model was tested"
    if isinstance(lane.laser.emitter, MeasuredLiv):
        yield from lane.laser.emitter.outside(point.current, point.substrate)
    if point.light == 0:
        yield "it is below threshold and gives no light"
    if point.junction > _HOTTEST_PLAUSIBLE_K:
        yield "its junction passes 250 °C, where no life model holds"
