"""How often the error estimate covers the errors of means and of peaks, at draft and normal accuracy, on both meshes.

    python benchmarks/accuracy/peak_coverage.py [COUNT]

It takes modules, stacks and micrometre sources; in half of them every solid has a limit. The truth is a solve at fine
accuracy on a tensor grid.
"""

import sys
import warnings
from collections import defaultdict
from dataclasses import replace
from unittest.mock import patch

import numpy as np
from random_problems import AMBIENT, random_problem

from optolife.geometries import rotated
from optolife.thermal import Problem, Solution, solve
from optolife.thermal.mesh import choice

# The estimate's constants for peaks were set on seeds 0 to 79.
FIRST_SEED = 3000


def problem_of(seed: int) -> Problem:
    problem = random_problem(seed)
    if seed // 4 % 2:
        limited = (own if own.name == "cavity" else replace(own, limit=400.0) for own in problem.solids)
        return replace(problem, solids=tuple(limited))
    return problem


def on_polyhedra(problem: Problem, accuracy: str, seed: int) -> Solution:
    """Turned at random, if its boundaries allow that."""
    if not any(own.within or own.faces for own in problem.boundaries):
        random = np.random.default_rng(seed)
        axis, angle = tuple(random.normal(size=3)), random.uniform(0, 360)
        problem = replace(problem, solids=tuple(rotated(own, axis, angle, (0, 0, 0)) for own in problem.solids))
    with patch.object(choice, "MOST_TENSOR_BLOCKS", 0):
        return solve(problem, AMBIENT, accuracy)


def ratios(found: Solution, truth: Solution, reading: str) -> list[float]:
    """Each error over its estimate."""
    names = [name for name in found.solids if name != "cavity"]
    pairs = [(getattr(found.solids[name], reading), getattr(truth.solids[name], reading)) for name in names]
    return [abs(ours.value - true.value) / ours.error for ours, true in pairs]


def main(count: int) -> None:
    warnings.simplefilter("ignore")
    found = defaultdict(list)
    for seed in range(FIRST_SEED, FIRST_SEED + count):
        problem = problem_of(seed)
        truth = solve(problem, AMBIENT, "fine")
        for accuracy in ("draft", "normal"):
            solved = {"Tensor": solve(problem, AMBIENT, accuracy), "Polyhedral": on_polyhedra(problem, accuracy, seed)}
            for mesh, solution in solved.items():
                for reading in ("mean", "peak"):
                    found[mesh, accuracy, reading] += ratios(solution, truth, reading)
    print("| Mesh | Accuracy | Reading | Covered | Largest error over estimate | Median |\n" + "| --- " * 6 + "|")
    for key, own in sorted(found.items()):
        covered = sum(ratio <= 1 for ratio in own)
        print(f"| {' | '.join(key)} | {covered} of {len(own)} | {max(own):.2f} | {np.median(own):.2f} |")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 60)
