"""What may change between solves on one grid."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from optolife.arrays import Floats
from optolife.errors import InputError
from optolife.thermal.problem import Problem


@dataclass(frozen=True, eq=False)
class Load:
    """Each solid's power, and each boundary's sink temperature."""

    powers: Floats
    #: The fixed or ambient temperature; `reference` for a boundary that has neither.
    sinks: Floats
    #: The lowest sink temperature. Differences from it are what is solved for, to keep rounding small.
    reference: float

    def is_same_as(self, other: "Load") -> bool:
        return np.array_equal(self.powers, other.powers) and np.array_equal(self.sinks, other.sinks)


def load_of(
    problem: Problem, ambient: float | None, powers: Mapping[str, float], temperatures: Mapping[str, float]
) -> Load:
    """The problem's own powers and sink temperatures, except for those named."""
    sinks = {}
    for boundary in problem.boundaries:
        if not boundary.is_sink:
            continue
        temperature = temperatures.get(boundary.name, boundary.sink_temperature(ambient))
        if temperature is None:
            raise InputError(f"boundary '{boundary.name}' has no ambient. Give it one, or add an environment.")
        sinks[boundary.name] = temperature
    reference = min(sinks.values())
    return Load(
        np.array([powers.get(solid.name, solid.power) for solid in problem.solids], dtype=float),
        np.array([sinks.get(boundary.name, reference) for boundary in problem.boundaries], dtype=float),
        reference,
    )
