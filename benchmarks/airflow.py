"""The ducted QSFP-DD at both levels, the cost of one resolved point, and the XFP with buoyant air inside."""

import math
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from timing import OPTOLIFE, PLAIN, ROOT, measure

import optolife
from optolife.geometries import MATERIALS, Box, Solid
from optolife.inputs.case.variants import merged
from optolife.studies.coupling.model import CoupledModel
from optolife.studies.run.rating import solve_in
from optolife.thermal import AirRegion, Boundary, Opening, Problem, Supply, solve
from optolife.thermal.air.properties import Air
from optolife.thermal.air.sinks.channels import Channel

DUCTED = ROOT / "cases/qsfp_dd_ducted.toml"


def solved(design, model=None, refine=True):
    model = model.changed_to(design) if model else CoupledModel(design, "normal", "pyamg", lambda _: None)
    return solve_in(model, design, design.environments[0], refine), model


def changed(case, variant, changes):
    return case.design_from(variant, merged(case.tables[variant], changes))


def cost():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "fastest.toml")
        text = DUCTED.read_text(encoding="utf-8").split("[variants")[0]
        path.write_text(text.replace('speed = "4 m/s"', 'speed = "5 m/s"\nlevel = "resolved"'), encoding="utf-8")
        seconds, megabytes, _ = measure([*OPTOLIFE, "run", path])
    ratio = seconds / measure(PLAIN)[0]
    print(f"One resolved point at 5 m/s, with pictures: {seconds:.0f} s ({ratio:.1f} × plain), {megabytes:.0f} MB\n")


def speeds():
    case = optolife.load_case(DUCTED)
    print("| m/s | Re | h | Δp, Pa | DSP, °C | MTBF, 10⁶ h | Base's h | Fins' h |\n" + "| --- " * 8 + "|")
    for speed in range(1, 6):
        columns = []
        for variant in ("baseline", "resolved"):
            result, _ = solved(changed(case, variant, {"ducts": {"channel": {"speed": speed}}}))
            air, dsp = result.thermal.airflow["channel"], result.thermal.solids["dsp"].mean.value - 273.15
            base, fin = (air.surfaces[name].h for name in ("sink", "fin4"))
            columns.append((air.whole.h, air.pressure_drop.value, dsp, result.mtbf.value / 1e6, base, fin))
        cells = " | ".join(f"{one:.3g} / {other:.3g}" for one, other in zip(*columns, strict=True))
        print(f"| {speed} | {air.reynolds:.0f} | {cells} |", flush=True)


def one_channel():
    """One of the sink's channels with isothermal walls: all four, as the correlation assumes, or all but the lid."""
    fins, air = optolife.load_case(DUCTED).designs[0].problem.boundaries[-1].air, Air(300, 101325)
    duct = Solid("air", Box((0, 0, 0), (fins.length, fins.gap, fins.height)), MATERIALS["air"])
    print("\n| m/s | Resolved over correlation: four walls | With an insulated lid |\n| --- | --- | --- |")
    for speed in (1, 3, 5):
        flow, ratios = speed * fins.duct_area, []
        rate = flow / fins.count * air.heat_capacity
        for lid in (True, False):
            boundaries = (
                Boundary("walls", faces=("y-", "y+", "z-", "z+")[: 3 + lid], temperature=301),
                Boundary("in", faces=("x-",), air=Opening(Supply(flow=flow / fins.count))),
                Boundary("out", faces=("x+",), air=Opening()),
            )
            found = solve(Problem((duct,), boundaries, regions=(AirRegion("duct", ("air",)),)), 300).airflow["duct"]
            film = -math.log(301 - found.outlet) * rate / found.whole.area
            channel = Channel(fins.gap, fins.height)
            ratios.append(film / channel.film(air, flow / fins.count / channel.area, fins.length))
        print(f"| {speed} | {ratios[0]:.2f} | {ratios[1]:.2f} |", flush=True)


def buoyant_xfp():
    case = optolife.load_case(ROOT / "cases/xfp.toml")
    print(
        "\n| Design | Gravity | Ra | Fastest, mm/s | Driver, K | Transmitter, K | Most, K | MTBF |\n"
        + "| --- " * 8
        + "|"
    )
    for variant, gravity in (
        ("baseline", "z-"),
        ("baseline", "y-"),
        ("baseline", "x-"),
        ("pads", "z-"),
        ("pads", "y-"),
    ):
        flowing = {"flows": {"inside": {"solids": "cavity", "buoyancy": True}}, "air": {"gravity": gravity}}
        design = changed(case, variant, flowing)
        moving, model = solved(design)
        # Air this thin has no buoyancy to speak of, and sharing the grid takes its error out of the difference.
        still, _ = solved(replace(design, problem=replace(design.problem, pressure=100.0)), model, refine=False)
        air = moving.thermal.airflow["inside"]
        change = {
            name: own.mean.value - still.thermal.solids[name].mean.value for name, own in moving.thermal.solids.items()
        }
        most = max((own for name, own in change.items() if name != "cavity"), key=abs)
        print(
            f"| {variant} | {gravity} | {air.rayleigh:.2g} | {air.peak_speed * 1e3:.0f} | {change['eml_driver']:+.2f} "
            f"| {change['transmitter']:+.2f} | {most:+.2f} | {moving.mtbf.value / still.mtbf.value - 1:+.1%} |",
            flush=True,
        )


STUDIES = {each.__name__: each for each in (cost, speeds, one_channel, buoyant_xfp)}

if __name__ == "__main__":
    for name in sys.argv[1:] or STUDIES:
        STUDIES[name]()
