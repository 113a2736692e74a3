"""Steady three-dimensional heat flow: geometry in, temperature field out. SI units and kelvin throughout."""

from optolife.thermal.problem import Boundary, Probe, Problem
from optolife.thermal.solution import Solution
from optolife.thermal.solver import Solver, solve

__all__ = ["Boundary", "Probe", "Problem", "Solution", "Solver", "solve"]
