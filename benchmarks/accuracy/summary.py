"""Write the table of bias and scatter into docs/validation.md, from the other scripts here.

    python benchmarks/accuracy/summary.py [STUDY ...]

With no names it runs every study. With names it rewrites only those studies' rows.
"""

import sys
import warnings
from collections.abc import Iterator
from pathlib import Path

import copper_patches
import exact_shapes
import known_answers
import known_flows
import measured_packages
import numpy as np
import shape_coverage
import sinks_with_bypass
import xfp_validation

import optolife
from optolife.thermal import solve

ROOT = Path(__file__).resolve().parents[2]
PAGE = ROOT / "docs/validation.md"
START, END = "<!-- benchmarks/accuracy/summary.py writes this table. -->", "<!-- End of the written table. -->"
HEAD = "| Quantity | Reference | Points | Bias, % | Scatter, % | Worst, % |\n" + "| --- " * 6 + "|"


def row(quantity: str, anchor: str, reference: str, pairs: list[tuple[float, float]]) -> str:
    """The mean, standard deviation and extreme of the errors of (predicted, reference) pairs."""
    errors = np.array([100 * (ours / theirs - 1) for ours, theirs in pairs])
    worst = max(errors, key=abs)
    digits = 0 if abs(worst) >= 10 else 1 if abs(worst) >= 1 else 2
    bias, worst = (f"{round(each, digits) + 0:+.{digits}f}".replace("-", "−") for each in (errors.mean(), worst))
    scatter = f"{errors.std(ddof=1):.{digits}f}"
    return f"| [{quantity}](#{anchor}) | {reference} | {len(errors)} | {bias} | {scatter} | {worst} |"


def packages() -> Iterator[str]:
    pairs = [
        (measured_packages.theta_ja(series, area), measured)
        for series in measured_packages.SERIES
        for area, measured in series.measured.items()
    ]
    yield row("θJA of packages on boards", "measured-packages", "Measured, with layouts assumed", pairs)


def boxes() -> Iterator[str]:
    """The known temperatures, but for a cylinder's and a simulated one. The standards' cold sides are at 0 °C."""
    pairs = []
    for name, (reference, ours, _) in known_answers.PROBLEMS.items():
        if name.endswith(", K") and not name.startswith(("Heated cylinder", "Module's driver")):
            cold = 273.15 if name.startswith(("NAFEMS T3", "NAFEMS T4", "ISO")) else 300
            pairs.append((ours().value - cold, reference - cold))
    yield row("Rises of boxes", "known-answers", "Exact, or a standard's", pairs)


def curved() -> Iterator[str]:
    """Those of the coverage study's 100 cases that are curved or tilted, and have a closed form."""
    others = (exact_shapes.crowded_plate, exact_shapes.turned_module, exact_shapes.turned_stack)
    pairs, ambient = [], exact_shapes.AMBIENT
    for seed in range(shape_coverage.FIRST_SEED, shape_coverage.FIRST_SEED + 100):
        if exact_shapes.FAMILIES[seed % len(exact_shapes.FAMILIES)] not in others:
            problem, rises = exact_shapes.exact_problem(seed)
            solids = solve(problem, ambient).solids
            pairs += [(solids[name].mean.value - ambient, rise) for name, rise in rises.items()]
    yield row("Rises of curved and tilted solids", "known-answers", "Exact", pairs)


def copper() -> Iterator[str]:
    pairs = [(ours, resolved) for ours, _, resolved in map(copper_patches.solve_patch, range(100, 116))]
    yield row("Rises on a board's copper", "a-boards-copper", "Simulated: the copper as solids", pairs)


def flows() -> Iterator[str]:
    nusselt, friction = [], []
    for names, published, ours in known_flows.KNOWN.values():
        for name, *pair in zip(names, ours("normal"), published, strict=True):
            (nusselt if "Nu" in name else friction).append(pair)
    yield row("Nusselt numbers of resolved flows", "resolved-flows", "Exact, or a published simulation", nusselt)
    yield row("Friction of resolved flows", "resolved-flows", "Exact", friction)


def sinks() -> Iterator[str]:
    pairs = [
        [sinks_with_bypass.solved(*duct, level)[0] for level in ("correlation", "resolved")]
        for duct in sinks_with_bypass.DUCTS
    ]
    yield row("Heat sinks' resistance by correlation", "heat-sinks-with-bypass", "Simulated: the resolved flow", pairs)


def xfp(run=None) -> Iterator[str]:
    run = run or optolife.run(ROOT / "cases/xfp.toml")
    for environment, status in (("office", "calibrated"), ("outdoor", "predicted")):
        pairs = []
        for column in (("baseline", environment), ("pads", environment)):
            parts, ambient = run[column].parts, run[column].environment.ambient
            published = xfp_validation.published(column).items()
            pairs += [(parts[name].temperature.value - ambient, paper - ambient) for name, paper in published]
        yield row(f"XFP's rises at {ambient:g} K, {status}", "the-xfp-study", "Simulated: a paper's", pairs)


STUDIES = {each.__name__: each for each in (packages, boxes, curved, copper, flows, sinks, xfp)}


def _parts_of_page() -> tuple[str, dict[str, str], str]:
    """What is before the table, its rows by their first cells, and what is after it."""
    before, rest = PAGE.read_text(encoding="utf-8").split(START)
    table, after = rest.split(END)
    return before, {line.split("|")[1]: line for line in table.splitlines() if line.startswith("| [")}, after


def beside_the_page(line: str) -> tuple[list[float], list[float]]:
    """A row's figures, and those that the page has for it."""
    both = line, _parts_of_page()[1][line.split("|")[1]]
    return tuple([float(cell.replace("−", "-")) for cell in each.split("|")[3:-1]] for each in both)


def main(names: list[str]) -> None:
    warnings.simplefilter("ignore")
    fresh = {}
    for name in names or STUDIES:
        for line in STUDIES[name]():
            print(line, flush=True)
            fresh[line.split("|")[1]] = line
    before, old, after = _parts_of_page()
    rows = "\n".join((old | fresh if names else fresh).values())
    PAGE.write_text(f"{before}{START}\n\n{HEAD}\n{rows}\n\n{END}{after}", encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
