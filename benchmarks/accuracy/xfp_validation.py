"""Print the XFP case beside the paper that it follows. docs/validation.md quotes the RMS and MTBF rows."""

from pathlib import Path

import numpy as np

import optolife
from optolife.reliability import mtbf
from optolife.studies.run.results import Run

COLUMNS = [("baseline", "office"), ("baseline", "outdoor"), ("pads", "office"), ("pads", "outdoor")]
# Song et al. (2011), tables 3, 4 and 6, in kelvin. Table 6 has its two headings swapped; these are corrected.
PUBLISHED = {
    "transmitter": (397, 411, 334, 349),
    "eml_driver": (472, 483, 344, 358),
    "cdr1": (386, 399, 333, 348),
    "cdr2": (448, 459, 349, 363),
    "opamp1": (371, 384, 332, 347),
    "schottky": (381, 393, 338, 353),
    "opamp3": (421, 433, 339, 354),
    "opamp4": (412, 424, 338, 353),
    "opamp5": (370, 382, 332, 346),
    "dac": (382, 394, 337, 351),
    "opamp6": (462, 473, 342, 357),
    "buffer": (379, 392, 333, 348),
}
PUBLISHED_SHELL_PEAK = (324, 339, None, None)
PUBLISHED_MTBF = (17_931.7, 9_061.0, 893_294.7, 180_904.4)


def published(column: tuple[str, str]) -> dict[str, int]:
    return {name: values[COLUMNS.index(column)] for name, values in PUBLISHED.items()}


def differences(run: Run, column: tuple[str, str]) -> np.ndarray:
    return np.array([run[column].parts[name].temperature.value - paper for name, paper in published(column).items()])


def _row(title: str, cells: list[str]) -> str:
    return f"| {' | '.join([title, *cells])} |"


def tables(run: Run) -> str:
    def beside(ours: float, paper: int | None) -> str:
        return f"{ours:.1f}" + (f" ({paper})" if paper else "")

    results = [run[column] for column in COLUMNS]
    headings = [f"{v}, {run[v, e].environment.ambient:g} K" for v, e in COLUMNS]
    kinds = [f"{heading}: {kind}" for heading, kind in zip(headings, ["calibrated", "predicted"] * 2, strict=True)]
    rule = _row("---", ["---"] * 4)
    lines = [_row("Mean in K (the paper's)", kinds), rule]
    for name, papers in PUBLISHED.items():
        ours = [result.parts[name].temperature.value for result in results]
        lines.append(_row(f"`{name}`", list(map(beside, ours, papers))))
    lines.append(_row("RMS difference, K", [f"{np.sqrt(np.mean(differences(run, c) ** 2)):.1f}" for c in COLUMNS]))
    peaks = [result.thermal.solids["shell"].peak.value for result in results]
    lines.append(_row("`shell`, peak", list(map(beside, peaks, PUBLISHED_SHELL_PEAK))))

    twelve = [mtbf(sum(run[c].parts[n].part.rate.at(t) for n, t in published(c).items())) for c in COLUMNS]
    lines += [
        "",
        _row("The twelve parts", headings),
        rule,
        _row("MTBF at our temperatures, h", [f"{result.mtbf.value:,.0f}" for result in results]),
        _row("MTBF at the paper's temperatures, h", [f"{hours:,.0f}" for hours in twelve]),
        _row("MTBF as published, h", [f"{hours:,.0f}" for hours in PUBLISHED_MTBF]),
        _row("Second row over third", [f"{a / b:.1f}" for a, b in zip(twelve, PUBLISHED_MTBF, strict=True)]),
        "",
        _row("Heat reaching the shell and holder, % of the total", headings),
        rule,
    ]
    # Everything inside is heated, or is fixed to something that is.
    inside = {*PUBLISHED, "receiver", "inductor", "dcdc", "board", "driver_pad", "transmitter_pad"}
    paths = [[s.heat_out for name, s in result.thermal.solids.items() if name in inside] for result in results]
    radiated = np.array([sum(path.radiation for path in own) for own in paths]) / 3.045 * 100
    by_air = np.array([sum(path.neighbours.get("cavity", 0) for path in own) for own in paths]) / 3.045 * 100
    for title, shares in (
        ("By radiation", radiated),
        ("Through the air", by_air),
        ("Through solids", 100 - radiated - by_air),
    ):
        lines.append(_row(title, [f"{share:.1f}" for share in shares]))
    return "\n".join(lines)


if __name__ == "__main__":
    print(tables(optolife.run(Path(__file__).parents[2] / "cases/xfp.toml")))
