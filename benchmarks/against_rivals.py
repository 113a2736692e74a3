"""Error against time on module.toml, for optolife and each rival. It prints a table and draws the plot."""

import compileall
import json
import sys
from pathlib import Path

from timing import OPTOLIFE, ROOT, measure

from optolife.outputs.common.figures import COLOURS, figure

CAP_SECONDS = 90
#: The driver's converged rise in K: extrapolated from the three grids of `speed.py growth`.
TRUE_RISE = 154.74
RIVALS = {
    "Plain finite volumes, even": ("plain_volumes", "even", (0.7, 0.4, 0.24, 0.13)),
    "Plain finite volumes, graded": ("plain_volumes", "graded", (1, 0.5, 0.3, 0.14)),
    "FiPy, graded": ("with_fipy", "graded", (1, 0.5, 0.3, 0.17)),
    "scikit-fem, quadratic, graded": ("quadratic_elements", "graded", (3, 1.8, 1.3, 1, 0.75)),
}


def rival(script: str, grid: str, sizes: tuple[float, ...]) -> list[tuple[float, float, int]]:
    """Seconds, error in % and unknowns, on finer grids until it is within 1 % or takes too long."""
    points = []
    for size in sizes:
        run = measure([sys.executable, ROOT / f"benchmarks/rivals/{script}.py", grid, size], CAP_SECONDS)
        if not run.output:
            break
        found = json.loads(run.output)
        points.append((run.seconds, 100 * abs(found["rise"] / TRUE_RISE - 1), found["unknowns"]))
        if points[-1][1] <= 1 or run.seconds > 0.6 * CAP_SECONDS:
            break
    return points


def ours(accuracy: str) -> tuple[float, float, int]:
    run = measure([*OPTOLIFE, "run", ROOT / "benchmarks/module.toml", "--json", "--accuracy", accuracy])
    (result,) = json.loads(run.output)["results"]
    rise = result["solids"]["driver"]["mean_K"] - result["ambient_K"]
    return run.seconds, 100 * abs(rise / TRUE_RISE - 1), result["grid"]["cells"]


def draw(curves: dict[str, list[tuple[float, float, int]]], path: Path) -> None:
    with figure(path, 7, 4.2) as drawing:
        axes = drawing.add_subplot(
            xscale="log", yscale="log", xlabel="Whole process, s", ylabel="Error in the driver's rise, %"
        )
        for (name, points), colour in zip(curves.items(), COLOURS, strict=False):
            axes.plot(*list(zip(*points, strict=True))[:2], "o-", color=colour, label=name)
        axes.axhline(1, color="grey", linestyle=":")
        axes.legend(loc="lower right")


if __name__ == "__main__":
    compileall.compile_dir(ROOT / "optolife", quiet=1)
    usual = ours("normal")
    curves = {"optolife: draft, normal, fine": [ours("draft"), usual, ours("fine")]}
    print("| Solver | Cells or unknowns | Error, % | Seconds | × optolife |\n" + "| --- " * 5 + "|")
    print(f"| optolife, normal accuracy | {usual[2]:,} | {usual[1]:.2f} | {usual[0]:.1f} | 1 |")
    for name, how in RIVALS.items():
        curves[name] = rival(*how)
        taken, error, unknowns = curves[name][-1]
        print(
            f"| {name} | {unknowns:,} | {error:.2f} | {taken:.0f} | {'over ' * (error > 1)}{taken / usual[0]:.0f} |",
            flush=True,
        )
    path = Path(sys.argv[1]) if sys.argv[1:] else ROOT / "out/error-against-time.png"
    path.parent.mkdir(exist_ok=True)
    draw(curves, path)
