"""Lasers and coolers coupled to the solved field: their heat goes in, and their temperatures come out."""

import copy
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from optolife.arrays import Floats
from optolife.errors import ConvergenceError, RunawayError
from optolife.inputs.case.build.lasers import Lane
from optolife.inputs.case.design import Design
from optolife.inputs.messages import naming
from optolife.reliability.lasers.emitters import interpolate
from optolife.reliability.lasers.junction import OperatingPoint
from optolife.studies.coupling.device_warnings import device_warnings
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
#: For the devices of a case whose boundaries all have temperatures of their own.
_WITHOUT_AMBIENT_K = 300.0
_MOST_EDGES, _BELOW_EDGE_K = 3, (0.03, 0.1, 0.3, 1, 3, 10, 30)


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
        margins = {}
        for lane in design.lasers:
            if lane.limit:
                junction = self.junction(lane.name)
                margins[f"laser {lane.name}"] = Estimate(lane.limit - junction.value, junction.error)
        if design.problem and self.thermal:
            for solid in design.problem.solids:
                if solid.limit:
                    peak = self.thermal.solids[solid.name].peak
                    margins[solid.name] = Estimate(solid.limit - peak.value, peak.error)
        return margins


@dataclass(frozen=True, eq=False)
class ReducedField:
    """The ports' temperatures as unheated(ambient) + response @ heat, exact at the states that it passes through."""

    response: Floats
    per_kelvin: Floats
    ambients: Floats
    unheated: Floats

    @classmethod
    def of_slopes(cls, response: Floats, per_kelvin: Floats) -> "ReducedField":
        return cls(response, per_kelvin, np.zeros(1), np.zeros((1, len(per_kelvin))))

    @classmethod
    def guess(cls, devices: Devices) -> "ReducedField":
        """The ports sit at ambient, and a cooler's plates are joined only by its legs."""
        ports = devices.ports
        response = np.zeros((len(ports), len(ports)))
        for thermostat in devices.thermostats:
            cooled = [ports.index(thermostat.cold), ports.index(thermostat.controls)]
            response[cooled, ports.index(thermostat.cold)] = 1 / thermostat.cooler.conductance
        return cls.of_slopes(response, np.ones(len(ports)))

    def without_heat(self, temperatures: Floats, heat: Floats) -> Floats:
        return temperatures - self.response @ heat

    def through(self, states: Sequence[CoupledState]) -> "ReducedField":
        return self.with_unheated(
            {state.ambient: self.without_heat(state.operation.temperatures, state.operation.heat) for state in states}
        )

    def with_unheated(self, known: Mapping[float, Floats]) -> "ReducedField":
        ambients = sorted(known)
        return replace(self, ambients=np.array(ambients), unheated=np.array([known[ambient] for ambient in ambients]))

    def settle(self, devices: Devices, ambient: float) -> Operation:
        inside = float(np.clip(ambient, self.ambients[0], self.ambients[-1]))
        unheated = interpolate(inside, self.ambients, self.unheated) + self.per_kelvin * (ambient - inside)
        return devices.settle(ambient, unheated, self.response)


class CoupledModel:
    """One design, with the solver and the reduced field that all its ambients share."""

    def __init__(self, design: Design, accuracy: Accuracy, engine: EngineName, report: Callable[[str], None]) -> None:
        self.devices = Devices(design.lasers, design.coolers)
        self._fields: CachingSolver | None = None
        if design.problem:
            self._fields = CachingSolver(
                design.problem, accuracy, engine, lambda cells: report(f"{design.name}: {cells:,} cells")
            )
        self.reduced = ReducedField.guess(self.devices)
        self._is_guess = True
        self._share_of_error = _SHARE_OF_ERROR
        #: The ports' grid errors in the last solve.
        self._errors = np.zeros(len(self.devices.ports))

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
        switched_off = {solid.name: -solid.power for solid in design.problem.solids if solid.power}
        return self._fields.solve(ambient, switched_off, refine=False)

    def coarser(self) -> "CoupledModel":
        """A copy of a solved model for finding slopes: on a coarser grid, with its devices settled exactly."""
        other = copy.copy(self)
        other._fields = self._fields.coarser() if self._fields else None
        other._share_of_error = 0.0
        return other

    def can_serve(self, design: Design) -> bool:
        if not (self.solver and design.problem):
            return False
        has_same_ports = Devices(design.lasers, design.coolers).ports == self.devices.ports
        return has_same_ports and design.problem.shape() == self.solver.problem.shape()

    def changed_to(self, design: Design) -> "CoupledModel":
        """Keep the grid for a design of the same shape."""
        self.devices = Devices(design.lasers, design.coolers)
        if self.solver and design.problem:
            self.solver.change(design.problem)
        return self

    def solve(self, ambient: float | None, devices: Devices | None = None, refine: bool = True) -> CoupledState:
        """Iterate until field and devices agree. Without `refine`, the last solve's grid is kept."""
        devices = devices or self.devices
        if self._fields and devices.ports:
            return self._coupled(self._fields, ambient, devices, refine)
        at = ambient or _WITHOUT_AMBIENT_K
        thermal = self._fields.solve(ambient, refine=refine) if self._fields else None
        operation = self.reduced.settle(devices, at)
        warnings = (*(thermal.warnings if thermal else ()), *device_warnings(devices, operation))
        return CoupledState(at, thermal, operation, operation.lasers, warnings)

    def _coupled(self, fields: CachingSolver, ambient: float | None, devices: Devices, refine: bool) -> CoupledState:
        at = ambient or _WITHOUT_AMBIENT_K
        heat = self._first_heat(devices, at)
        runaways = 0
        for _ in range(_MAX_ROUNDS):
            extra_power = dict(zip(devices.ports, heat.tolist(), strict=True))
            temperatures = fields.means(ambient, extra_power, refine=self._is_guess)
            if self._is_guess:
                self.reduced = ReducedField.of_slopes(*fields.response(devices.ports))
                self._is_guess = False
            try:
                operation = self._settled(devices, at, temperatures, heat)
            except RunawayError:
                # The reduced field is exact only at this heat, so ask the full one again from just short of the edge.
                runaways += 1
                nearer = self._heat_at_edge(devices, at)
                if nearer is None or runaways > _MOST_EDGES:
                    raise
                heat = nearer
                continue
            if self._agrees(operation, temperatures, refine):
                # The grid is judged only once the heat is known.
                thermal = fields.solve(ambient, extra_power, refine)
                means = [thermal.solids[port].mean for port in devices.ports]
                temperatures = np.array([mean.value for mean in means])
                self._errors = np.array([mean.error for mean in means])
                operation = self._settled(devices, at, temperatures, heat)
                if self._agrees(operation, temperatures, refine):
                    return self._state(at, devices, thermal, operation)
            heat = operation.heat
        raise ConvergenceError(
            f"the lasers and the field did not agree in {_MAX_ROUNDS} rounds, as happens on the edge of thermal "
            "runaway or of a cooler's saturation. Lower the drive or the ambient a little."
        )

    def _settled(self, devices: Devices, ambient: float, solved: Floats, heat: Floats) -> Operation:
        """On the reduced field, once that passes through the ports' `solved` temperatures under this `heat`."""
        self.reduced = self.reduced.with_unheated({ambient: self.reduced.without_heat(solved, heat)})
        return self.reduced.settle(devices, ambient)

    def _heat_at_edge(self, devices: Devices, ambient: float) -> Floats | None:
        """At about the highest ambient at which the reduced field is stable, if that is not far below this one."""
        for kelvins in _BELOW_EDGE_K:
            with suppress(RunawayError):
                return self.reduced.settle(devices, ambient - kelvins).heat
        return None

    def _agrees(self, operation: Operation, solved: Floats, refine: bool) -> bool:
        allowed = _AGREEMENT if refine else np.maximum(_AGREEMENT, self._share_of_error * self._errors)
        return bool((np.abs(operation.temperatures - solved) <= allowed).all())

    def anchored(self, reduced: ReducedField, devices: Devices, ambients: Sequence[float]) -> ReducedField:
        """The reduced field made exact at each ambient, under the heat that it foresees there."""
        assert self._fields
        # Well below the ambients that are solved now, those that were before still give the field its shape.
        kept = zip(reduced.ambients.tolist(), reduced.unheated, strict=True)
        known = {ambient: unheated for ambient, unheated in kept if ambient < min(ambients) - _APART_K}
        for ambient in sorted(set(ambients)):
            heat = reduced.settle(devices, ambient).heat
            means = self._fields.means(ambient, dict(zip(devices.ports, heat.tolist(), strict=True)))
            known[ambient] = reduced.without_heat(means, heat)
        return reduced.with_unheated(known)

    def _first_heat(self, devices: Devices, ambient: float) -> Floats:
        try:
            return self.reduced.settle(devices, ambient).heat
        except RunawayError:
            # The field has the last word, so ask it with whatever the devices give off when they are cool.
            return self.reduced.settle(devices, min(ambient, 273.15)).heat

    def _state(self, ambient: float, devices: Devices, thermal: Solution, operation: Operation) -> CoupledState:
        errors = self._errors.copy()
        warnings = [*thermal.warnings, *device_warnings(devices, operation)]
        # A control loop hides an error that is common to a laser and its sensor, but not one between them.
        for thermostat in devices.thermostats:
            if not operation.coolers[thermostat.name].saturated:
                errors[devices.ports.index(thermostat.controls)] = 0
        try:
            hotter = devices.settle(ambient, self.reduced.unheated[0] + errors, self.reduced.response).lasers
        except RunawayError:
            hotter = operation.lasers
            warnings.append("A laser is within the grid's error of thermal runaway, so its error cannot be estimated.")
        return CoupledState(ambient, thermal, operation, hotter, tuple(warnings))
