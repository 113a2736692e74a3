"""A synthetic XFP with hundreds of parts at seeded places that line up with nothing."""

from pathlib import Path

import numpy as np

HEAD = """format = 1
module = { form = "xfp", transmitter.power = 0.25, receiver.power = 0.1 }
boundaries.outside.h = 20
environments.rack.ambient = "45 °C"
"""
BOARD = np.array([[29.0, 1.5], [76.0, 16.8]])
CLEARANCE = 0.3


def placed(count: int, chips: int, seed: int = 0) -> list[tuple[str, np.ndarray, list[float], str, float]]:
    """Each part's name, centre, size, side and power: `chips` that are heated, and then 0402 and 0201 passives."""
    random, parts = np.random.default_rng(seed), []
    while len(parts) < count:
        if len(parts) < chips:
            size, power = [float(random.choice([2, 3, 4, 5]))] * 2 + [0.9], round(random.uniform(0.3, 1.7) / chips, 3)
        else:
            length, width, height = [(1, 0.5, 0.5), (0.6, 0.3, 0.3)][random.integers(2)]
            size, power = [*[length, width][:: random.choice([1, -1])], height], float(random.choice([0, 0, 0.001]))
        half, side = np.array(size[:2]) / 2, str(random.choice(["top", "bottom"]))
        at = random.uniform(BOARD[0] + half + 0.3, BOARD[1] - half - 0.3).round(3)
        others = (each for each in parts if each[3] == side)
        if all((np.abs(at - own) > half + np.array(extent[:2]) / 2 + CLEARANCE).any() for _, own, extent, *_ in others):
            parts.append((f"{'U' if len(parts) < chips else 'C'}{len(parts) + 1}", at, size, side, power))
    return parts


def from_bom(folder: Path, count: int = 300, chips: int = 12) -> Path:
    """As a bill of materials, in which only the heated parts become solids."""
    rows = [f"{n},{n[0]},{x},{y},{side},{a},{b},{c},{p}\n" for n, (x, y), (a, b, c), side, p in placed(count, chips)]
    header = "Designator,Value,x (mm),y (mm),Side,length (mm),width (mm),height (mm),power (W)\n"
    (folder / "bom.csv").write_text(header + "".join(rows))
    (folder / "rates.csv").write_text("prefix,FIT,temperature curve,refers to\nC,0.2,1,board\nU,5,8,case\n")
    (folder / "bom.toml").write_text(HEAD + 'bom = { file = "bom.csv", rates = "rates.csv" }\n', encoding="utf-8")
    return folder / "bom.toml"


def all_solid(folder: Path, count: int = 300, chips: int = 12) -> Path:
    """With a size, and so a solid, for every part."""
    rows = [
        f'parts.{name} = {{ position = {at.tolist()}, size = {size}, side = "{side}", power = {power}, '
        f'material = "{"silicon" if name[0] == "U" else "alumina"}", fit = 1, temperature_curve = 3 }}\n'
        for name, at, size, side, power in placed(count, chips)
    ]
    (folder / "solid.toml").write_text(HEAD + "".join(rows), encoding="utf-8")
    return folder / "solid.toml"
