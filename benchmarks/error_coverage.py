"""Compare normal accuracy with fine accuracy on random problems: python benchmarks/error_coverage.py [COUNT]."""

import sys

import numpy as np
from random_problems import AMBIENT, random_problem

from optolife.thermal import solve

# The estimate's constants were set on seeds 0 to 31.
FIRST_SEED = 100


def main(count: int) -> None:
    covered, errors, estimates = [], [], []
    for seed in range(FIRST_SEED, FIRST_SEED + count):
        problem = random_problem(seed)
        normal, fine = (solve(problem, AMBIENT, accuracy).solids for accuracy in ("normal", "fine"))
        names = [solid.name for solid in problem.solids if not solid.material.transparent]
        rise = np.array([fine[name].mean.value - AMBIENT for name in names])
        error = np.array([abs(normal[name].mean.value - fine[name].mean.value) for name in names])
        estimate = np.array([normal[name].mean.error for name in names])
        covered.append((error <= estimate).all())
        errors.append((error / rise).max())
        estimates.append((estimate / rise).max())
        print(f"seed {seed}: error {errors[-1]:.2%}, estimate {estimates[-1]:.2%}, covered {covered[-1]}", flush=True)
    print(f"every solid covered in {sum(covered)} of {count}")
    print(f"worst solid's error: median {np.median(errors):.2%}, largest {max(errors):.2%}")
    print(f"its estimate: median {np.median(estimates):.2%}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 20)
