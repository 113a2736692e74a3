"""What a designer does again and again, against the first release on its own cases and against simpler runs."""

import compileall
import json
import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from timing import OPTOLIFE, PLAIN, ROOT, measure

FIRST_RELEASE, ITS_OWN_LIBRARY, ROUNDS = "f23c7a0", "pint==0.25.3", 3
SLAB = """format = 1
materials.plastic = { conductivity = 2, density = 2000, specific_heat = 900 }
solids.slab = { at = [0, 0, 0], size = [10, 10, 4], material = "plastic", power = 1 }
boundaries.held = { faces = "z-", temperature = "300 K" }
"""


def unpacked(folder: Path) -> Path:
    archive = subprocess.run(["git", "archive", FIRST_RELEASE], cwd=ROOT, capture_output=True, check=True).stdout
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    subprocess.run([sys.executable, "-m", "pip", "install", "-q", "--target", folder, ITS_OWN_LIBRARY], check=True)
    compileall.compile_dir(folder / "optolife", quiet=1)
    return folder


def against_first_release(old: Path) -> None:
    before, cases = ["env", f"PYTHONPATH={old}"], old / "cases"
    jobs = {
        "`transient warm_up`, draft": (["transient", cases / "warm_up.toml", "--accuracy", "draft"], 10),
        "`transient warm_up`, normal": (["transient", cases / "warm_up.toml"], 10),
        "`run xfp`": (["run", cases / "xfp.toml"], 2.5),
        "`advise xfp`": (["advise", cases / "xfp.toml"], 4),
        "`life eml_cooled --max-fit 100`": (["life", cases / "eml_cooled.toml", "--max-fit", 100], 10),
    }
    # Numba compiles on the first run.
    for prefix in (before, []):
        measure([*prefix, *OPTOLIFE, "run", cases / "eml_cooled.toml", "--json"])
    measure([*OPTOLIFE, "transient", cases / "warm_up.toml", "--accuracy", "draft", "--json"])
    print("| With `--json` | First release, s | Now, s | Times faster | Range | Target |\n" + "| --- " * 6 + "|")
    for title, (words, target) in jobs.items():
        pairs = [[measure([*own, *OPTOLIFE, *words, "--json"]).seconds for own in (before, [])] for _ in range(ROUNDS)]
        (then, now), ratios = map(median, zip(*pairs, strict=True)), [one / other for one, other in pairs]
        spread = f"{min(ratios):.1f} to {max(ratios):.1f}"
        print(f"| {title} | {then:.0f} | {now:.1f} | {median(ratios):.1f} | {spread} | {target} |", flush=True)
    for name, prefix, home in (("First release", before, old), ("Now", [], ROOT)):
        small, large = (measure([*prefix, sys.executable, home / "benchmarks/grid_growth.py", n]) for n in (2e5, 1.5e6))
        cells = json.loads(large.output)["cells"] - json.loads(small.output)["cells"]
        print(f"{name}: {1e3 * (large.megabytes - small.megabytes) / cells:.2f} kB for each further cell", flush=True)


def busy(count: int, step: float, low: float, high: float) -> list[list[float]]:
    draws = random.Random(0)
    return [[round(index * step, 3), round(draws.uniform(low, high), 2)] for index in range(count)]


def against_today(folder: Path) -> None:
    def written(name: str, text: str) -> Path:
        (folder / name).write_text(text, encoding="utf-8")
        return folder / name

    def transient(name: str, text: str, *options: str) -> float:
        return measure([*OPTOLIFE, "transient", written(name, text), "--json", *options]).seconds

    slab = transient("slab.toml", f"{SLAB}[transient]\nduration = 2000\npowers.slab = {busy(1000, 2, 0.2, 2)}")
    print(f"A slab under 1,000 changes: {slab:.1f} s", flush=True)
    module = (ROOT / "cases/qsfp28.toml").read_text(encoding="utf-8").partition("[variants")[0]
    module += "[transient]\nduration = 600\n"
    step, many = (
        transient("module.toml", module + more, "--accuracy", "draft")
        for more in ("", f"powers.driver = {busy(10_000, 0.06, 0.2, 1.2)}")
    )
    print(
        f"The QSFP28 at draft: one step {step:.0f} s, 10,000 changes {many:.0f} s, ratio {many / step:.1f}", flush=True
    )
    os.environ["OPTOLIFE_CACHE"], text = str(folder / "cache"), (ROOT / "cases/xfp.toml").read_text(encoding="utf-8")
    first, again = (
        measure([*OPTOLIFE, "run", written("xfp.toml", own), "--json"]).seconds
        for own in (text, text.replace('title = "', 'title = "Another '))
    )
    plain = measure(PLAIN).seconds
    print(f"The XFP: {first:.1f} s, or {first / plain:.2f} plain solves; under another title {again:.1f} s")


if __name__ == "__main__":
    compileall.compile_dir(ROOT / "optolife", quiet=1)
    with tempfile.TemporaryDirectory() as scratch:
        against_first_release(unpacked(Path(scratch)))
        against_today(Path(scratch))
