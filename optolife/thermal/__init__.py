"""Steady three-dimensional heat flow: geometry in, temperature field out. SI units and kelvin throughout."""

from typing import TYPE_CHECKING

from optolife.lazy import on_first_use
from optolife.thermal.air_conditions import AirRegion, Convection, Opening, Supply, Symmetry
from optolife.thermal.problem import Boundary, Probe, Problem
from optolife.thermal.scenario import Scenario
from optolife.thermal.solution import Solution
from optolife.thermal.solvers.memory import memory_limit

if TYPE_CHECKING:
    from optolife.thermal.solver import Solver, solve
    from optolife.thermal.transient import solve_transient

__all__ = [
    "AirRegion",
    "Boundary",
    "Convection",
    "Opening",
    "Probe",
    "Problem",
    "Scenario",
    "Solution",
    "Solver",
    "Supply",
    "Symmetry",
    "memory_limit",
    "solve",
    "solve_transient",
]
__getattr__ = on_first_use(__name__, {"Solver": "solver", "solve": "solver", "solve_transient": "transient"})


def __dir__() -> list[str]:
    return list(__all__)
