"""How often the error estimate covers the true error on curved, tilted, thin and crowded solids.

Run it as: python benchmarks/accuracy/shape_coverage.py [COUNT]
"""

import sys

import numpy as np
from exact_shapes import AMBIENT, FAMILIES, Exact, exact_problem

from optolife.thermal import solve

# The estimate's constants were set on seeds 0 to 199, and the rule for stopping on 1000 to 1099.
FIRST_SEED = 2000


def compare(exact: Exact) -> tuple[np.ndarray, np.ndarray, bool]:
    """Each known solid's true and estimated error, as shares of its rise, and whether it claims its accuracy."""
    solution = solve(exact.problem, AMBIENT)
    means, rises = [solution.solids[name].mean for name in exact.rises], np.array(list(exact.rises.values()))
    errors = np.abs([mean.value - AMBIENT for mean in means] - rises)
    return errors / rises, [mean.error for mean in means] / rises, solution.checks.accuracy_met


def main(count: int) -> None:
    rows = []
    for seed in range(FIRST_SEED, FIRST_SEED + count):
        errors, estimates, is_met = compare(exact_problem(seed))
        worst = (errors / estimates).argmax()
        rows.append((errors.max(), errors[worst], estimates[worst], is_met))
        print(
            f"seed {seed}, {FAMILIES[seed % len(FAMILIES)].__name__}: {errors[worst]:.3%} of {estimates[worst]:.3%}",
            flush=True,
        )
    largest, error, estimate, is_met = np.array(rows).T
    print(f"every known solid covered in {np.sum(error <= estimate)} of {count}; accuracy met in {is_met.sum():.0f}")
    print(
        f"said to be met, but over 1 % out: {np.sum(is_met * (largest > 0.01)):.0f}; largest error {largest.max():.2%}"
    )
    print(f"median error {np.median(error):.3%}; median estimate / error {np.median(estimate / error.clip(1e-12)):.1f}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 100)
