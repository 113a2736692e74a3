"""One solve of module.toml, by both schemes, on a grid of about the given number of cells. It prints JSON."""

import json
import sys
import time
from itertools import pairwise
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

import optolife
from optolife.geometries.shapes.layout import lay_out
from optolife.thermal import Solver
from optolife.thermal.load import load_of
from optolife.thermal.solvers.assembly import discretise


def finer(planes: np.ndarray, required: np.ndarray, factor: float) -> np.ndarray:
    """The same grading with `factor` times the cells."""
    ends = np.searchsorted(planes, required)
    steps = [np.linspace(a, b, round((b - a) * factor) + 1)[1:] for a, b in pairwise(ends)]
    return np.interp(np.concatenate([[0], *steps]), np.arange(len(planes)), planes)


if __name__ == "__main__":
    problem = optolife.load_case(Path(__file__).with_name("module.toml")).designs[0].problem
    solver, coarsest = Solver(problem), lay_out(problem.solids)
    solver.solve(313)
    usual, solved = solver.grids.finest
    factor, start = (float(sys.argv[1]) / usual.cells.count) ** (1 / 3), time.perf_counter()
    planes = [
        finer(own, required, factor) for own, required in zip(usual.cells.layout.planes, coarsest.planes, strict=True)
    ]
    with threadpool_limits(1):
        grid = discretise(problem, usual.mesh.with_planes(planes), 0)
        found = grid.solve(load_of(problem, 313, {}, {}), usual.guess_for(grid, solved), 1e-6)
    driver = [solid.name for solid in problem.solids].index("driver")
    cycles, rises = (
        [found.upper.iterations, found.lower.iterations],
        (found.readings.means[:, driver] - 313).tolist(),
    )
    print(
        json.dumps(
            {"cells": grid.cells.count, "seconds": time.perf_counter() - start, "cycles": cycles, "rises": rises}
        )
    )
