"""Time whole processes, as ratios to a yardstick that is timed in the same run."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
OPTOLIFE = [sys.executable, "-m", "optolife"]
YARDSTICK = """
import numpy, pyamg
matrix = pyamg.gallery.poisson((100, 100, 100), format="csr")
pyamg.ruge_stuben_solver(matrix).solve(numpy.ones(matrix.shape[0]), tol=1e-8, accel="cg")
"""
JOBS = {
    "yardstick: PyAMG on a Poisson cube of a million cells": [sys.executable, "-c", YARDSTICK],
    "module.toml, --json": [*OPTOLIFE, "run", ROOT / "benchmarks/module.toml", "--json"],
    "XFP, four solves, --json": [*OPTOLIFE, "run", ROOT / "cases/xfp.toml", "--json"],
    "XFP with files and pictures": [*OPTOLIFE, "run", ROOT / "cases/xfp.toml"],
}


def measure(command: list[str | Path]) -> tuple[float, float]:
    """Seconds, and peak memory in MB."""
    with tempfile.TemporaryDirectory() as scratch:
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=scratch, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            raise SystemExit(f"failed: {command}")
        return time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def main(repeats: int = 2) -> None:
    print("| Whole process | Seconds | Time ratio | MB | Memory ratio |\n| --- | --- | --- | --- | --- |")
    yardstick = None
    for title, command in JOBS.items():
        seconds, megabytes = min(measure(command) for _ in range(repeats))
        yardstick = yardstick or (seconds, megabytes)
        ratios = seconds / yardstick[0], megabytes / yardstick[1]
        print(f"| {title} | {seconds:.1f} | {ratios[0]:.2f} | {megabytes:.0f} | {ratios[1]:.2f} |", flush=True)


if __name__ == "__main__":
    main()
