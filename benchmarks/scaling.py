"""What ten times the usual size of input costs in time and in memory, in one process."""

import tempfile
import tracemalloc
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
from timing import seconds

import optolife

ROOM = 'format = 1\nenvironments.room.ambient = "40 °C"\n'


def bom(folder: Path, size: int) -> Callable[[], object]:
    (folder / "bom.csv").write_text("Designator,Value\n" + "".join(f"R{n},{n}k\n" for n in range(size)))
    (folder / "rates.csv").write_text("prefix,FIT,temperature curve\nR,0.2,3")
    (folder / "case.toml").write_text(ROOM + 'bom = { file = "bom.csv", rates = "rates.csv" }', encoding="utf-8")
    return lambda: optolife.save(optolife.run(folder / "case.toml"), folder / "out", pictures=False)


def life_table(folder: Path, size: int) -> Callable[[], object]:
    lives = np.random.default_rng(0).lognormal(7, 1, size)
    rows = "".join(f"{85 + 20 * (n % 3)},{life / 2 ** (n % 3):.2f},F\n" for n, life in enumerate(lives))
    (folder / "life.csv").write_text("temp_c,hours,state\n" + rows)
    return lambda: optolife.fit(folder / "life.csv")


def solids(folder: Path, size: int) -> Callable[[], object]:
    text = ROOM + 'boundaries.air.h = 20\nsolids.board = { at = [0, 0, -1], size = [60, 60, 1], material = "pcb" }\n'
    for n in range(size):
        text += f"[solids.u{n}]\nat = [{n % 20 * 3}, {n // 20 * 3}, 0]\n"
        text += 'size = [2, 2, 1]\nmaterial = "silicon"\npower = 0.01\n'
    (folder / "case.toml").write_text(text, encoding="utf-8")
    return lambda: optolife.load_case(folder / "case.toml")


def variants(folder: Path, size: int) -> Callable[[], object]:
    part = "parts.a = { fit = 1, temperature_curve = 7 }\n"
    text = ROOM + part + "".join(f"variants.v{n}.parts.a.fit = {n + 1}\n" for n in range(size))
    (folder / "case.toml").write_text(text, encoding="utf-8")
    return lambda: optolife.as_dict(optolife.run(folder / "case.toml"))


def cost(prepare: Callable[[Path, int], Callable[[], object]], size: int) -> np.ndarray:
    with tempfile.TemporaryDirectory() as folder:
        job = prepare(Path(folder), size)
        time = seconds(job, 3)
        tracemalloc.start()
        job()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    return np.array([time, peak])


if __name__ == "__main__":
    warnings.simplefilter("ignore", optolife.OptolifeWarning)
    print("| Input | Usual size | Ten times that, s | Time ratio | Memory ratio |\n|" + " --- |" * 5)
    for title, prepare, size in (
        ("BOM parts, predicted and saved", bom, 300),
        ("Failure times, fitted", life_table, 1000),
        ("Solids on a lattice, checked", solids, 40),
        ("Variants with no solids, run", variants, 10),
    ):
        small, large = cost(prepare, size), cost(prepare, 10 * size)
        print(f"| {title} | {size:,} | {large[0]:.2f} | {large[0] / small[0]:.1f} | {large[1] / small[1]:.1f} |")
