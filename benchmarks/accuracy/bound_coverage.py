"""How often a fit's 90 % bounds hold the truth, over simulated tests.

Run it as: python benchmarks/accuracy/bound_coverage.py [COUNT]
"""

import sys

import numpy as np

from optolife.errors import InputError
from optolife.reliability import LifeData, Lognormal, WearOut, Weibull, fit_life

USE = (328.15, 0.006)
# Each plan has its temperatures and currents, the units at each, the hours that it runs, and any inspections.
PLANS = {
    "18 units, all failed": ([(398, 0.008), (423, 0.008), (448, 0.008)], 6, np.inf, None),
    "60 units, about half failed": ([(398, 0.008), (423, 0.008), (448, 0.008)], 20, 2000, None),
    "120 units, about 12 failed": ([(373, 0.008), (398, 0.008), (410, 0.008)], 40, 2400, None),
    "80 units, two currents, 5 inspections": (
        [(398, 0.008), (398, 0.012), (423, 0.008), (423, 0.012)],
        20,
        4000,
        [250, 500, 1000, 2000, 4000],
    ),
}


def truth(family: str) -> WearOut:
    return WearOut(Lognormal(0.6) if family == "lognormal" else Weibull(2), 2000, 0.5, 423, 0.7, 0.008, 2)


def simulate(model: WearOut, plan: str, random: np.random.Generator) -> LifeData:
    conditions, units, end, looks = PLANS[plan]
    rows = np.repeat(conditions, units, axis=0)
    lives = np.array([model.life_at(*row, random.uniform(1e-12, 1)) for row in rows])
    lower, upper = np.minimum(lives, end), np.where(lives > end, np.inf, lives)
    if looks:
        after = np.searchsorted(looks, lives)
        lower, upper = np.array([0, *looks], dtype=float)[after], np.array([*looks, np.inf])[after]
    return LifeData(lower, upper, np.ones(len(rows)), *rows.T)


def coverage(family: str, plan: str, count: int) -> tuple[dict[str, float], int]:
    """The share covered for each figure, and how many tests were refused."""
    model, random, hits = truth(family), np.random.default_rng(1), []
    current = USE[1] if len({current for _, current in PLANS[plan][0]}) > 1 else 0.008
    true = {"Ea": 0.7, "scatter": 0.6 if family == "lognormal" else 2, "median": model.life_at(USE[0], current)}
    true["B1"] = model.life_at(USE[0], current, 0.01)
    for _ in range(count):
        try:
            fit = fit_life(simulate(model, plan, random), family)
        except InputError:
            continue
        energy, *_, scatter = fit.parameters().values()
        bounds = energy, scatter, fit.life(0.5, USE[0], current), fit.life(0.01, USE[0], current)
        hits.append([each.lower <= value <= each.upper for each, value in zip(bounds, true.values(), strict=True)])
    return dict(zip(true, np.mean(hits, axis=0).tolist(), strict=True)), count - len(hits)


if __name__ == "__main__":
    print("| Test | Family | Ea | sigma or shape | Median in use | B1 in use | Refused |\n|" + " --- |" * 7)
    for plan in PLANS:
        for family in ("lognormal", "weibull"):
            shares, refused = coverage(family, plan, int(sys.argv[1]) if len(sys.argv) > 1 else 2000)
            print(
                f"| {plan} | {family} | {' | '.join(f'{100 * share:.1f}' for share in shares.values())} | {refused} |"
            )
