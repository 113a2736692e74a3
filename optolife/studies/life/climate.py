"""The temperature of any place in a design against the ambient, with the module on and with it off."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from optolife.arrays import Floats
from optolife.inputs.case.build.missions import Mission
from optolife.inputs.case.build.parts import Place
from optolife.inputs.case.design import Design
from optolife.studies.coupling.model import CoupledModel, CoupledState
from optolife.studies.run.rating import read_at
from optolife.thermal.solution import Estimate, Solution

#: Ambients are solved no further apart than this, in K; a rise is very nearly linear over it.
_WIDEST_STEP = 25.0


@dataclass(frozen=True, eq=False)
class Climate:
    """Each is by ambient, in order. A number stands for a module that is all at that temperature."""

    on: dict[float, Solution | float]
    off: dict[float, Solution | float]

    def at(self, place: Place, ambients: ArrayLike, is_on: bool) -> Floats:
        solved = self.on if is_on else self.off
        rises = [_read(place, ambient, own).value - ambient for ambient, own in solved.items()]
        return np.asarray(np.add(ambients, np.interp(np.asarray(ambients, dtype=float), list(solved), rises)))

    def error(self, place: Place) -> float:
        return max(_read(place, ambient, own).error for ambient, own in self.on.items())


def _read(place: Place, ambient: float, solved: Solution | float) -> Estimate:
    if isinstance(solved, Solution):
        return read_at(place, solved) or Estimate(ambient, 0.0)
    return Estimate(solved if any(place) else ambient, 0.0)


def climate_of(
    model: CoupledModel, design: Design, mission: Mission, solve: Callable[[float], CoupledState]
) -> Climate:
    """`solve` gives the powered state at an ambient, and keeps those that it has found."""
    cycles = mission.cycling.cycles if mission.cycling else ()
    powered = [own.high for own in cycles] + [own.low for own in cycles if not own.is_switched]
    unpowered = [own.low for own in cycles if own.is_switched]
    unpowered += mission.ambients if mission.damp and mission.damp.unpowered else ()
    on = {at: solve(at).thermal or at for at in reversed(_spanning(mission.ambients, powered))}
    return Climate(dict(sorted(on.items())), {at: _unpowered(model, design, at) for at in _spanning((), unpowered)})


def _spanning(known: tuple[float, ...], needed: list[float]) -> list[float]:
    ambients = sorted({*known, *((min(needed), max(needed)) if needed else ())})
    for low, high in zip(ambients.copy(), ambients[1:], strict=False):
        if any(low < own < high for own in needed):
            ambients += np.linspace(low, high, int((high - low) / _WIDEST_STEP) + 2)[1:-1].tolist()
    return sorted(ambients)


def _unpowered(model: CoupledModel, design: Design, ambient: float) -> Solution | float:
    if not design.problem:
        return ambient
    boundaries = design.problem.boundaries
    sinks = {own.sink_temperature(ambient) or ambient for own in boundaries if own.is_sink}
    if len(sinks) == 1 and not any(own.flux for own in boundaries):
        return sinks.pop()
    return model.unpowered(design, ambient)
