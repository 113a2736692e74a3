"""How often the 90 % bounds of a fit to degradation readings hold the truth, from quiet readings to hopeless ones.

Run it as: python benchmarks/accuracy/degradation_coverage.py [COUNT]
"""

import sys
from typing import NamedTuple

import numpy as np

from optolife.errors import ConvergenceError
from optolife.reliability import LifeData, Lognormal, WearOut, Weibull
from optolife.reliability.fitting.degradation_paths import DegradationFit

USE = (328.15, 0.06)
CONDITIONS = [(343.15, 0.08), (358.15, 0.08), (358.15, 0.1), (373.15, 0.1)]
READOUTS = np.linspace(0, 5000, 11)
FIGURES = ("Ea", "scatter", "median", "B1")


class Plan(NamedTuple):
    """`noise` is a reading's, as a multiple of the median unit's whole drift at 85 °C and 80 mA."""

    units: int
    noise: float
    path: str
    exponent: float = 1.0
    family: str = "lognormal"
    #: The standard deviation of the units' own ln(exponent).
    exponent_spread: float = 0.0
    #: The error that all the readings of one readout share, in the same measure as the noise.
    shared_noise: float = 0.0


PLANS = [
    Plan(24, 0.02, "power", 0.6),
    Plan(24, 0.01, "free", 0.6, exponent_spread=0.1),
    Plan(24, 0.3, "power", 0.6),
    Plan(24, 1, "linear"),
    Plan(100, 1, "linear"),
    Plan(100, 1, "power"),
    Plan(100, 1, "power", family="weibull"),
    Plan(100, 1, "power", shared_noise=0.3),
    Plan(100, 2, "power"),
    Plan(100, 4, "linear"),
    Plan(100, 30, "power"),
]


def truth(family: str) -> WearOut:
    return WearOut(Lognormal(0.5) if family == "lognormal" else Weibull(2.5), 3e5, 0.5, 358.15, 0.6, 0.08, 2)


def simulate(plan: Plan, random: np.random.Generator) -> tuple[np.ndarray, np.ndarray, np.ndarray, LifeData]:
    """As a tester gives them: each change is measured from a first reading that is as noisy as the rest."""
    model, rows = truth(plan.family), np.repeat(CONDITIONS, plan.units // len(CONDITIONS), axis=0)
    lives = np.array([model.life_at(*row, random.uniform(1e-12, 1)) for row in rows])
    exponents = plan.exponent * random.lognormal(0, plan.exponent_spread, len(rows))
    drift = (READOUTS[-1] / model.life) ** plan.exponent
    read = random.normal((READOUTS / lives[:, np.newaxis]) ** exponents[:, np.newaxis], plan.noise * drift)
    if plan.shared_noise:
        read += random.normal(0, plan.shared_noise * drift, len(READOUTS))
    unit, ones = np.repeat(np.arange(len(rows)), len(READOUTS)), np.ones(len(rows))
    units = LifeData(0 * ones, np.inf * ones, ones, *rows.T)
    return unit, np.tile(READOUTS, len(rows)), (read - read[:, :1]).ravel(), units


def trials(plan: Plan, count: int) -> np.ndarray:
    """For each test that was answered and each of FIGURES: the estimate and its two bounds, over the truth."""
    model, random, found = truth(plan.family), np.random.default_rng(1), []
    true = [0.6, 0.5 if plan.family == "lognormal" else 2.5, model.life_at(*USE), model.life_at(*USE, 0.01)]
    for _ in range(count):
        try:
            fit = DegradationFit(*simulate(plan, random), plan.path, plan.family).model
        except ConvergenceError:
            continue
        energy, _, scatter = fit.parameters().values()
        bounded = energy, scatter, fit.life(0.5, *USE), fit.life(0.01, *USE)
        found.append([(each.value, each.lower, each.upper) for each in bounded])
    return np.reshape(found, (-1, len(FIGURES), 3)) / np.array(true)[:, np.newaxis]


def covered(found: np.ndarray) -> np.ndarray:
    return (found[..., 1] <= 1) & (found[..., 2] >= 1)


def row(plan: Plan, count: int) -> str:
    found = trials(plan, count)
    noise = f"{plan.noise:g}, and {plan.shared_noise:g} shared" if plan.shared_noise else f"{plan.noise:g}"
    cells = [plan.units, noise, plan.path, plan.family, f"{100 * (1 - len(found) / count):.0f}"]
    if len(found):
        cells += [f"{100 * share:.0f}" for share in covered(found).mean(axis=0)]
        cells += [f"{100 * np.mean(found[:, 3, 1] > 1):.0f}", f"{np.median(found[:, 2, 0]):.2f}"]
    else:
        cells += ["–"] * 6
    return "| " + " | ".join(map(str, cells)) + " |"


if __name__ == "__main__":
    print(
        "| Units | Noise / drift | Path | Family | Not identified | Ea | sigma or shape | Median in use | B1 in use "
        "| B1 below its lower bound | Median / truth |\n|" + " --- |" * 11
    )
    for plan in PLANS:
        print(row(plan, int(sys.argv[1]) if len(sys.argv) > 1 else 200), flush=True)
