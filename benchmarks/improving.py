"""`advise` against each shipped module's own fix, and a reduced sweep against full solves."""

import time
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np

import optolife
from optolife.geometries import MATERIALS
from optolife.geometries.shapes.layout import lay_out
from optolife.inputs.case.design import Design
from optolife.studies.coupling.model import CoupledModel
from optolife.studies.run.rating import solve_in

CASES = Path(__file__).resolve().parents[1] / "cases"
USUAL = MATERIALS["gap_pad"].conductivity[2]
LOADS = {
    "components.*.power": "±30 %",
    "module.transmitter.power": "±30 %",
    "ambient": "0..70 °C",
    "parts.*.fit": "±50 %",
}


def pad_volume(design: Design) -> float:
    """In mm³, without the bosses."""
    solids = design.problem.solids
    layout = lay_out(solids)
    is_pad = np.array([each.fills_gaps and not each.name.endswith("_boss") for each in solids] + [False])
    return 1e9 * np.einsum("ijk,i,j,k->", is_pad[layout.owner], *map(np.diff, layout.planes))


def advice() -> None:
    print("| Case | New pads | Its own fix: mm³, × MTBF | k | Advice: mm³, × MTBF | Over a limit | s | In solves |")
    print("| --- " * 8 + "|")
    for name in ("xfp", "sfp_plus", "qsfp28", "qsfp_dd", "osfp"):
        case = optolife.load_case(CASES / f"{name}.toml")
        fixed = case.designs[-1]
        # The advice starts from the fix without its pads, or without those that the XFP's baseline lacks.
        own, kept = case.tables[fixed.name], case.tables["baseline"].get("pads", {}) if name == "xfp" else {}
        new = {key: pad for key, pad in own["pads"].items() if key not in kept}
        case.tables["bare"] = own | {"pads": {key: pad for key, pad in own["pads"].items() if key not in new}}
        # The advice is also tried with the material of the best of the fix's pads.
        best = max(each.material.conductivity[2] for each in fixed.problem.solids if each.name in new)
        materials = own.get("materials", {}) | {"theirs": {"based_on": "gap_pad", "conductivity": best}}
        case.tables["bare"]["materials"] = materials
        bare = case.design_from("bare", case.tables["bare"])
        case = replace(case, designs=(bare, fixed))
        volume = pad_volume(fixed) - pad_volume(bare)
        start = time.perf_counter()
        run = optolife.run(case)
        one_solve = (time.perf_counter() - start) / len(run.results)
        for material, conductivity in {"gap_pad": USUAL, **({"theirs": best} if best > USUAL else {})}.items():
            start = time.perf_counter()
            # Each fix's own conductivity already includes its contacts, or takes them as perfect.
            rules = {"pads": len(new), "volume": volume, "material": material, "contact_resistance": "0 K·cm²/W"}
            found = optolife.advise(case, rules, "bare")
            taken, first = time.perf_counter() - start, found.proposals[0]
            ratio = run[fixed.name, found.environment].mtbf.value / found.baseline.mtbf.value
            print(
                f"| `{name}` | {len(new)} | {volume:.0f}, {ratio:.3g} | {conductivity:.2g} "
                f"| {first.volume * 1e9:.0f}, {first.mtbf_ratio:.3g} | {len(first.still_over)} | {taken:.0f} |"
                f" {taken / one_solve:.0f} |",
                flush=True,
            )


def reduced(checks: int = 40, runs: int = 8) -> None:
    case = optolife.load_case(CASES / "xfp.toml")
    print("\n| Variant | Seconds | In full solves | Worst on its grid, K | Worst against `run`, K |")
    print("| --- | --- | --- | --- | --- |")
    for design in case.designs:
        start = time.perf_counter()
        (series,) = optolife.sweep(case, LOADS, samples=10_000, variants=design.name, environments="office").series
        taken, points = time.perf_counter() - start, series.points

        def worst(model: CoupledModel, point: int, refine: bool, series=series) -> float:
            own = series.points.design(series.points.values_at(point))
            solids = solve_in(model.changed_to(own), own, own.environments[0], refine).thermal.solids
            names = [name for name in solids if f"solids.{name}.mean_K" in series.columns]
            return max(abs(solids[name].mean.value - series.columns[f"solids.{name}.mean_K"][point]) for name in names)

        def model(design: Design = design) -> CoupledModel:
            return CoupledModel(design, "normal", "pyamg", lambda _: None)

        start = time.perf_counter()
        against_run = max(worst(model(), point, True) for point in range(runs))
        one_solve = (time.perf_counter() - start) / runs
        kept, centre = model(), points.design([factor.middle for factor in points.factors])
        solve_in(kept.changed_to(centre), centre, centre.environments[0])
        on_grid = max(worst(kept, point, False) for point in range(checks))
        print(
            f"| {design.name} | {taken:.0f} | {taken / one_solve:.1f} | {on_grid:.2f} | {against_run:.2f} |", flush=True
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore", optolife.OptolifeWarning)
    advice()
    reduced()
