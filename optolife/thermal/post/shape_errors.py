"""The errors of solving curved bodies as flat facets or as steps, which no finer grid removes."""

import numpy as np

from optolife.arrays import Floats
from optolife.errors import shortened
from optolife.thermal.mesh.cells import sum_by
from optolife.thermal.problem import Problem
from optolife.thermal.solvers.discretisation import Discretisation, GridSolution
from optolife.thermal.solvers.grid_error import GridErrors


def with_shape_errors(errors: GridErrors, grid: Discretisation, solved: GridSolution) -> GridErrors:
    problem = grid.cells.problem
    if stepped_solids(problem):
        errors = errors.with_steps()
    if any(solid.shape and solid.shape.faceting for solid in problem.solids):
        errors = errors.with_shares(_faceting_errors(grid, solved))
    return errors


def stepped_solids(problem: Problem) -> str:
    """In words, if there are any. Steps are exact only where all of a surface lies along the axes."""
    names = [f"'{solid.name}'" for solid in problem.solids if solid.shape and not solid.shape.is_upright]
    if not (problem.regions and names):
        return ""
    return f"Resolved airflow puts steps in place of {shortened(names)}; a correlation keeps true shapes."


def _faceting_errors(grid: Discretisation, solved: GridSolution) -> Floats:
    """As a share of each reading's rise.

    A body's conductance is out by about as much as its volume, and its area by less. It counts as far as heat drops in
    temperature inside it, and for half of that in its own readings if it is heated.
    """
    problem, temperature, powers = grid.cells.problem, solved.upper.temperature, solved.load.powers
    faceting = np.array([solid.shape.faceting if solid.shape else 0.0 for solid in problem.solids])
    spent = np.abs(
        sum_by(grid.cells.owner, grid.upper.flow_products(temperature, temperature).sum(axis=0), len(powers))
    )
    whole = max(spent.sum(), float(np.abs(powers * (solved.readings.means[0] - solved.load.reference)).sum()), 1e-200)
    own = faceting / 2 * (powers != 0)
    return np.asarray(faceting @ spent / whole + np.concatenate([own, own, np.zeros(len(problem.probes))]))
