"""How often the error estimate covers the true error: python benchmarks/accuracy/error_coverage.py [COUNT] [mixed].

It takes random modules or, with `mixed`, stacks and micrometre sources too. The truth is a solve at fine accuracy.
"""

import sys
from collections.abc import Callable

import numpy as np
from random_problems import AMBIENT, random_module, random_problem

from optolife.thermal import Problem, solve

# The estimate's constants were set on seeds 0 to 31 and 1000 to 1099.
FIRST_SEED = 2000


def main(count: int, make: Callable[[int], Problem]) -> None:
    worst, errors, estimates = [], [], []
    for seed in range(FIRST_SEED, FIRST_SEED + count):
        problem = make(seed)
        normal, fine = (solve(problem, AMBIENT, accuracy).solids for accuracy in ("normal", "fine"))
        names = [solid.name for solid in problem.solids if not solid.material.transparent]
        rise = np.array([fine[name].mean.value - AMBIENT for name in names])
        errors.append(np.array([abs(normal[name].mean.value - fine[name].mean.value) for name in names]) / rise)
        estimates.append(np.array([normal[name].mean.error for name in names]) / rise)
        worst.append((errors[-1] / estimates[-1]).max())
        print(f"seed {seed}: error {errors[-1].max():.2%}, and at most {worst[-1]:.2f} of its estimate", flush=True)
    error, estimate = np.concatenate(errors), np.concatenate(estimates)
    print(f"every solid covered in {sum(np.array(worst) <= 1)} of {count}")
    print(f"and in {sum(np.array(worst) <= 2 / 3)} if the truth is half as far again")
    print(f"of {len(error)} solids: error median {np.median(error):.2%}, largest {error.max():.2%}")
    print(f"estimate median {np.median(estimate):.2%}, largest {estimate.max():.2%}")
    print(f"within five times the error or 1 % of the rise: {np.mean(estimate <= np.maximum(5 * error, 0.01)):.0%}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 100, random_problem if "mixed" in sys.argv else random_module)
