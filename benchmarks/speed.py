"""optolife and its rivals as whole processes, and each speed target as a ratio measured in this run."""

import compileall
import json
import math
import sys
import tempfile
from pathlib import Path

from crowded import from_bom
from timing import OPTOLIFE, PLAIN, ROOT, measure

CASES = ROOT / "cases"
MODULE, XFP = ROOT / "benchmarks/module.toml", CASES / "xfp.toml"
ROUNDS = 3


def targets() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        jobs = {
            "Plain finite volumes, 1.2 million even cells": (PLAIN, ""),
            "`run module.toml --json`": ([*OPTOLIFE, "run", MODULE, "--json"], "0.2 ×"),
            "`run xfp.toml --json`: four solves with radiation": ([*OPTOLIFE, "run", XFP, "--json"], "1 ×"),
            "`run xfp.toml`, with pictures and report": ([*OPTOLIFE, "run", XFP], "2 ×"),
            "300 parts from a BOM, with pictures and report": ([*OPTOLIFE, "run", from_bom(Path(scratch))], "60 s"),
            "`--help`": ([*OPTOLIFE, "--help"], "0.3 s"),
            "`check xfp.toml`": ([*OPTOLIFE, "check", XFP], "1 s"),
            "`check full_module.toml`": ([*OPTOLIFE, "check", CASES / "full_module.toml"], "1 s"),
            "`life` with no solids, `--no-pictures`": (
                [*OPTOLIFE, "life", CASES / "vcsel_automotive.toml", "--no-pictures"],
                "1 s",
            ),
            "The same with plots and report": ([*OPTOLIFE, "life", CASES / "vcsel_automotive.toml"], "1 s"),
        }
        # Taking the jobs in turn spreads a busy spell of the machine over all of them.
        rounds = [[measure(command) for command, _ in jobs.values()] for _ in range(ROUNDS)]
    best = [min(each) for each in zip(*rounds, strict=True)]
    print("| Whole process | Seconds | × plain | Target | MB |\n" + "| --- " * 5 + "|")
    for (title, (_, target)), own in zip(jobs.items(), best, strict=True):
        print(f"| {title} | {own.seconds:.3g} | {own.seconds / best[0].seconds:.2f} | {target} | {own.megabytes:.0f} |")


def growth() -> None:
    print("\n| Cells | Seconds | MB | Time × | Memory × | Cycles | Driver's rise, K |\n" + "| --- " * 7 + "|")
    before = None
    for size in (50e3, 500e3, 5e6):
        run = measure([sys.executable, ROOT / "benchmarks/grid_growth.py", size])
        own = json.loads(run.output) | {"megabytes": run.megabytes}
        tenfold = [
            f"{(own[key] / before[key]) ** (1 / math.log10(own['cells'] / before['cells'])):.1f}" if before else ""
            for key in ("seconds", "megabytes")
        ]
        print(
            f"| {own['cells']:,} | {own['seconds']:.3g} | {run.megabytes:.0f} | {' | '.join(tenfold)} "
            f"| {max(own['cycles'])} | {sum(own['rises']) / 2:.2f} |",
            flush=True,
        )
        before = own


if __name__ == "__main__":
    compileall.compile_dir(ROOT / "optolife", quiet=1)
    for name in sys.argv[1:] or ["targets", "growth"]:
        {"targets": targets, "growth": growth}[name]()
