"""Steady three-dimensional heat flow: geometry in, temperature field out. SI units and kelvin throughout."""

from optolife.thermal.air.conditions import AirRegion, Convection, Opening, Supply, Symmetry
from optolife.thermal.march import Scenario
from optolife.thermal.problem import Boundary, Probe, Problem
from optolife.thermal.solution import Solution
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
    "solve",
    "solve_transient",
]
