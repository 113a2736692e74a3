"""Curved cases beside Gmsh with scikit-fem, and the cost of crowded boards. Every time is a whole process.

Run it as: python benchmarks/shapes.py [curved] [crowded]
"""

import json
import math
import sys
import tempfile
from pathlib import Path

import meshio
import numpy as np
from crowded import all_solid
from scipy.optimize import brentq
from timing import OPTOLIFE, PLAIN, ROOT, Measured, measure

sys.path.append(str(ROOT / "benchmarks/accuracy"))
from exact_shapes import SIGMA, ball, crowded_plate

RIVAL_SIZES = (8, 6, 4, 3, 2, 1.4, 1, 0.7)
AROUND = 'faces = ["x-", "x+", "y-", "y+"], ambient = "300 K"'
SKIN = brentq(lambda t: math.pi * 11e-5 * (8 * (t - 300) + 0.9 * SIGMA * (t**4 - 300**4)) - 0.4, 300, 1000)
#: Each case, and the true rise of its solid `hot`.
CURVED = {
    "glued_can": (
        f"""materials = {{ zinc.conductivity = 113, glue.conductivity = 0.3, kovar.conductivity = 17 }}
boundaries.outside = {{ solids = ["holder"], h = 3000, {AROUND} }}
solids.holder = {{ at = [-4.5, -4.5, 0], size = [9, 9, 4], cylinder = "z", material = "zinc" }}
solids.glue = {{ at = [-2.85, -2.85, 0], size = [5.7, 5.7, 4], cylinder = "z", material = "glue" }}
solids.hot = {{ at = [-2.8, -2.8, 0], size = [5.6, 5.6, 4], cylinder = "z", material = "kovar", power = 0.5 }}""",
        0.5 / (8e-3 * math.pi) * (1 / 68 + math.log(2.85 / 2.8) / 0.3 + math.log(4.5 / 2.85) / 113 + 1 / 13.5),
    ),
    "sleeve": (
        f"""materials = {{ foam.conductivity = 0.05, metal.conductivity = 400 }}
boundaries.outside = {{ solids = ["sleeve"], h = 8, emissivity = 0.9, {AROUND} }}
solids.sleeve = {{ at = [-5.5, -5.5, 0], size = [11, 11, 10], cylinder = "z", material = "foam" }}
solids.hot = {{ at = [-4.25, -4.25, 0], size = [8.5, 8.5, 10], cylinder = "z", material = "metal", power = 0.4 }}""",
        SKIN - 300 + 0.4 / (0.02 * math.pi) * (math.log(5.5 / 4.25) / 0.05 + 1 / 1600),
    ),
    "ball": (
        """materials = { coat.conductivity = 0.1, metal.conductivity = 20000 }
boundaries.outside = { h = 200, ambient = "300 K" }
solids.coat = { mesh = { file = "ball5.stl", unit = "m" }, material = "coat" }
solids.hot = { mesh = { file = "ball4.stl", unit = "m" }, material = "metal", power = 0.3 }""",
        0.3 / (4 * math.pi) * (500 + 200),
    ),
    "strap": (
        """materials = { strap.conductivity = 20, ideal.conductivity = 1e6 }
boundaries.sink = { solids = ["sink"], faces = ["x-"], temperature = "300 K" }
[solids]
strap = { at = [0, 0, 0], size = [26, 1, 4], material = "strap", rotate = { axis = "z", angle = 30, about = [0,0,0] } }
sink = { at = [-2, -2, 0], size = [2, 5, 4], material = "ideal" }
hot = { at = [22, 11, 0], size = [2, 5, 4], material = "ideal", power = 0.2 }""",
        # Quadratic elements, refined until three figures stand.
        63.1,
    ),
}


def run(case: Path, *flags: str) -> tuple[Measured, dict]:
    found = min(measure([*OPTOLIFE, "run", case, "--json", *flags]) for _ in range(2))
    return found, json.loads(found.output)["results"][0]


def rival(name: str, exact: float) -> tuple[float, float]:
    """Seconds and error on the coarsest mesh that is within 1 %. The meshes tried before it are not counted."""
    for size in RIVAL_SIZES:
        command = [sys.executable, ROOT / "benchmarks/rivals/curved_elements.py", name, size]
        try:
            found = measure(command)
        except SystemExit:
            # Coarse curved elements can turn inside out.
            continue
        if (error := abs(json.loads(found.output)["rise"] / exact - 1)) <= 0.01:
            return min(found.seconds, measure(command).seconds), error
    return math.inf, math.inf


def curved(folder: Path) -> None:
    for radius in (4, 5):
        corners = ball("ball", radius, 1, corners=2562).triangles.reshape(-1, 3)
        meshio.write_points_cells(
            folder / f"ball{radius}.stl", corners, {"triangle": np.arange(len(corners)).reshape(-1, 3)}
        )
    print("| Case | Normal: s | Error, % | Draft: s | Error, % | Gmsh and scikit-fem: s | Error, % | Draft / rival |")
    for name, (text, exact) in CURVED.items():
        (case := folder / f"{name}.toml").write_text(f"format = 1\n{text}")
        runs = [run(case, "--accuracy", accuracy) for accuracy in ("normal", "draft")]
        rows = [(found.seconds, abs((each["solids"]["hot"]["mean_K"] - 300) / exact - 1)) for found, each in runs]
        rows.append(rival(name, exact))
        cells = " | ".join(f"{seconds:.1f} | {100 * error:.2f}" for seconds, error in rows)
        print(f"| {name} | {cells} | {rows[1][0] / rows[2][0]:.1f} |", flush=True)


def plate(folder: Path, count: int) -> Path:
    problem, _ = crowded_plate(np.random.default_rng(0), count)
    lines = ["format = 1", f"materials.board.conductivity = {list(problem.solids[0].material.conductivity)}"]
    lines.append(f'boundaries.below = {{ faces = ["z-"], h = {problem.boundaries[0].h}, ambient = "300 K" }}')
    for each in problem.solids:
        at, size = ((1e3 * np.array(lengths)).tolist() for lengths in (each.box.at, each.box.size))
        lines.append(f'solids.{each.name} = {{ at = {at}, size = {size}, material = "board", power = {each.power} }}')
    (case := folder / "plate.toml").write_text("\n".join(lines))
    return case


def crowded(folder: Path) -> None:
    yardstick = measure(PLAIN).seconds
    print("| Case | Cells | Seconds | × the yardstick | GB |")
    cases = [(f"{count:,} sources in a plate", plate, count) for count in (60, 190, 600, 1900)]
    cases.append(("300 standing parts in a shell", all_solid, 300))
    for name, write, count in cases:
        found, result = run(write(folder, count))
        assert result["grid"]["accuracy_met"]
        cells = f"{found.seconds:.1f} | {found.seconds / yardstick:.1f} | {found.megabytes / 1e3:.2f}"
        print(f"| {name} | {result['grid']['cells']:,} | {cells} |", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for part in sys.argv[1:] or ("curved", "crowded"):
            {"curved": curved, "crowded": crowded}[part](Path(scratch))
