"""Every thermal known-answer problem, and the measured order of convergence.

Run it as: python benchmarks/accuracy/known_answers.py
"""

import math
import warnings
from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np
from scipy.optimize import brentq

import optolife
from optolife.geometries import Box, Material, Solid
from optolife.geometries.shapes.layout import lay_out
from optolife.thermal import Boundary, Problem, solve
from optolife.thermal.load import load_of
from optolife.thermal.mesh.grading import TensorMesh
from optolife.thermal.solution import Estimate
from optolife.thermal.solvers.assembly import discretise

ROOT = Path(__file__).resolve().parents[2]
SIGMA = 5.670374419e-8


@cache
def steady(name: str, variant: str = "baseline"):
    path = ROOT / ("benchmarks" if name == "module" else "tests/cases") / f"{name}.toml"
    design = next(each for each in optolife.load_case(path).designs if each.name == variant)
    return solve(design.problem, design.environments[0].ambient)


def at_end(name: str, reading: Callable) -> Estimate:
    series = reading(optolife.transient(ROOT / f"tests/cases/{name}.toml").results[0].history)
    return Estimate(series.values[-1], series.errors[-1])


def spreader_series(terms: int = 400) -> tuple[float, float]:
    """The mean and peak of a centred 10 mm film of 10 W on a 40 × 40 × 2 mm plate, as a Fourier series."""
    wave = 2 * np.pi * np.arange(terms) / 0.04
    average = np.sinc(wave * 0.005 / np.pi)
    weight = np.where(wave == 0, 1, 2) * average
    beta = np.maximum(np.hypot(*np.meshgrid(wave, wave)), 1e-9)
    tanh, k, h, film = np.tanh(beta * 0.002), 200, 2000, 1e5 * 1e-5 / 1000
    response = 10 / 0.04**2 * (k * beta + h * tanh) / (k * beta * (k * beta * tanh + h))
    return 300 + (weight * average) @ response @ (
        weight * average
    ) + film / 3, 300 + weight @ response @ weight + film / 2


def pin_fin_heat() -> float:
    """A pin 2 mm across and 20 mm long, of k = 50, held 50 K above air at h = 100, with an insulated tip."""
    perimeter, section = math.pi * 2e-3, math.pi * 1e-6
    return 50 * math.sqrt(100 * perimeter * 50 * section) * math.tanh(0.02 * math.sqrt(100 * perimeter / 50 / section))


def mean(name: str, solid: str, variant: str = "baseline") -> Callable[[], Estimate]:
    return lambda: steady(name, variant).solids[solid].mean


STACK_Z = 1e-3 / (0.14e-3 / (0.5 * 391 + 0.5 * 0.29) + 0.86e-3 / 0.29)
VIAS_Z = STACK_Z * (1 - math.pi * 0.15**2) + 391 * math.pi * (0.15**2 - 0.125**2)
# Each has its reference, our value, and what the reference's own limits add to our own estimate.
PROBLEMS: dict[str, tuple[float, Callable[[], Estimate], float]] = {
    "NAFEMS T2, radiating bar, K": (
        brentq(lambda t: 55.6 * (1000 - t) / 0.1 - 0.98 * SIGMA * (t**4 - 300**4), 300, 1000),
        lambda: steady("nafems_t2").probes["tip"],
        0,
    ),
    "NAFEMS T3, driven bar at 32 s, K": (309.75, lambda: at_end("nafems_t3", lambda each: each.probes["near"]), 0.005),
    "NAFEMS T4, cooled plate, K": (291.404, lambda: steady("nafems_t4").probes["e"], 0),
    "ISO 10211 case 4, heat flow, W": (0.540, lambda: steady("iso10211_case4").heat_out["cold"], 0.0005),
    "ISO 10211 case 4, end of the bar, K": (273.955, lambda: steady("iso10211_case4").probes["bar_end"], 0.0005),
    "Source on a spreader, mean (Fourier series), K": (spreader_series()[0], mean("spreader", "source"), 0),
    "Source on a spreader, peak, K": (spreader_series()[1], lambda: steady("spreader").solids["source"].peak, 0),
    "Grey cube in a black cavity, K": ((300**4 + 0.5 / (0.8 * SIGMA * 6e-4)) ** 0.25, mean("black_cavity", "core"), 0),
    "Blocks that meet along an edge, K": (300 + 1 / (20 * 6e-4), mean("edge_touch", "hot"), 0),
    "Module's driver (a separate code, 2.3 million cells), K": (467.8, mean("module", "driver"), 0),
    "Contact of 2 K·cm²/W between blocks, K": (300 + 10 * (0.5 + 2 + 0.5 / 3), mean("contact", "top"), 0),
    "Interface layer of 50 µm, K": (300 + 10 * (0.5 + 1 / 3 + 0.5 / 3), mean("contact", "top", "layer"), 0),
    "Pad by impedance at 25 % compression, K": (300 + 10 * 3.5, mean("pad", "chip"), 0.005),
    "Two-resistor package between held faces, K": (300 + 2 * 4 * 12 / 16, mean("package", "chip"), 0.005),
    "Four-layer board, through, K": (300 + 1e3 * 1e-3 / STACK_Z / 3, mean("board", "board"), 0),
    "Four-layer board, along, K": (
        300 + 1e6 * 1e-4 / (0.14 * (0.5 * 391 + 0.5 * 0.81) + 0.86 * 0.81) / 3,
        mean("board", "board", "along"),
        0,
    ),
    "Via array, through, K": (300 + 1e3 * 1e-3 / VIAS_Z / 3, mean("board", "board", "vias"), 0),
    "Pin fin, heat flow, W": (pin_fin_heat(), lambda: steady("pin").heat_out["air"], 0.002),
    "Heated cylinder, cooled at its side, K": (
        300 + 0.01 / (math.pi * 2e-3 * 0.02) * (1 / 100 + 1e-3 / 4 / 0.2),
        mean("pin", "pin", "heated"),
        0,
    ),
    "Block warming for one time constant, K": (
        300 + 50 * (1 - 1 / math.e),
        lambda: at_end("lump", lambda each: each.means["block"]),
        0.003,
    ),
}


def orders() -> dict[str, tuple[list[float], float]]:
    """Each scheme's errors on a heated bar as its cells halve."""
    bar = Solid("bar", Box((0, 0, 0), (1, 1, 1)), Material("unit", (1, 1, 1), heat_capacity=1), power=3)
    problem = Problem((bar,), (Boundary("held", faces=("x-",), temperature=300),))
    coarsest, load, in_space = lay_out([bar]), load_of(problem, None, {}, {}), []
    for count in (4, 8, 16, 32):
        grid = discretise(
            problem, TensorMesh.of(problem).with_planes([np.linspace(0, 1, count + 1), *coarsest.planes[1:]]), 0
        )
        in_space.append(np.abs(grid.solve(load, np.full(count, 300.0), 1e-10).readings.means[:, 0] - 301))
    upper, lower = np.array(in_space).T.tolist()
    named = {
        "Cell-centred, 4 to 32 cells": upper,
        "Node-centred, 4 to 32 cells": lower,
    }
    return {name: (errors, math.log2(errors[-2] / errors[-1])) for name, errors in named.items()}


def tables() -> str:
    lines = ["| Problem | Reference | optolife | Difference | Error estimate |", "|" + " --- |" * 5]
    for name, (reference, ours, _) in PROBLEMS.items():
        found = ours()
        cells = (reference, found.value, round(found.value - reference, 4) + 0, found.error)
        lines.append(f"| {name} | {' | '.join(f'{cell:.4f}' for cell in cells)} |")
    lines += ["", "| Halving | Errors, K | Measured order |", "| --- | --- | --- |"]
    for name, (errors, order) in orders().items():
        lines.append(f"| {name} | {', '.join(f'{error:.2g}' for error in errors)} | {order:.2f} |")
    return "\n".join(lines)


if __name__ == "__main__":
    warnings.simplefilter("ignore", optolife.OptolifeWarning)
    print(tables())
