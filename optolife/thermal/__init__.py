"""Steady three-dimensional heat flow: geometry in, temperature field out. SI units and kelvin throughout."""

from optolife.thermal.march import Scenario
from optolife.thermal.problem import Boundary, Probe, Problem
from optolife.thermal.solution import Solution
from optolife.thermal.solver import Solver, solve
from optolife.thermal.transient import solve_transient

__all__ = ["Boundary", "Probe", "Problem", "Scenario", "Solution", "Solver", "solve", "solve_transient"]
