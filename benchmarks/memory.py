"""The memory that a solve takes beside what was predicted for it, for each kind of mesh, each in its own process."""

import json
import resource
import sys

import numpy as np
import psutil
from timing import ROOT, measure

import optolife
from optolife.thermal import Problem, Solver, solve

sys.path.append(str(ROOT / "benchmarks/accuracy"))
from exact_shapes import coated_ball, crowded_plate, thin_bar


def shipped(path: str) -> Problem:
    return optolife.load_case(ROOT / path).designs[0].problem


PROBLEMS = {
    "boxes": lambda: shipped("benchmarks/module.toml"),
    "crowded": lambda: crowded_plate(np.random.default_rng(0), 600).problem,
    "curved": lambda: coated_ball(np.random.default_rng(0)).problem,
    "tosa": lambda: shipped("cases/tosa.toml"),
    "board": lambda: shipped("cases/sfp_from_cad.toml"),
}


def taken_and_predicted(name: str) -> tuple[float, float]:
    solver = Solver(PROBLEMS[name]())
    # A small solve loads the libraries.
    solve(thin_bar(np.random.default_rng(0)).problem, 300, "draft")
    before = psutil.Process().memory_info().rss
    solver.solve(313)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return peak - before, sum(grid.mesh.solve_bytes for grid, _ in (solver.grids.coarser, solver.grids.finest))


if __name__ == "__main__":
    if sys.argv[1:]:
        print(json.dumps(taken_and_predicted(sys.argv[1])))
    else:
        for name in PROBLEMS:
            taken, predicted = json.loads(measure([sys.executable, __file__, name]).output)
            print(f"{name}: {taken / 1e9:.2f} GB taken, {taken / predicted:.2f} of the prediction", flush=True)
