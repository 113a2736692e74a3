"""What a coupled five-bin mission costs, over one thermal solve of the same design in the same process."""

import warnings
from dataclasses import replace
from pathlib import Path

from timing import seconds

import optolife
from optolife.thermal import Solver

CASES = Path(__file__).resolve().parents[1] / "cases"


def row(name: str) -> str:
    case = optolife.load_case(CASES / f"{name}.toml")
    case = replace(case, designs=case.designs[:1])
    design = case.designs[0]
    hottest = max(optolife.life(case).results[0].states, key=lambda state: state.ambient)
    own = {solid.name: solid.power for solid in design.problem.solids}
    extra = {name: solid.power - own[name] for name, solid in hottest.thermal.solids.items()}
    problem = design.problem
    one = seconds(lambda: Solver(problem).solve(hottest.ambient, extra))
    mission = seconds(lambda: optolife.life(case))
    return f"| `{name}` | {one:.1f} | {mission:.1f} | {mission / one:.2f} |"


if __name__ == "__main__":
    warnings.simplefilter("ignore", optolife.OptolifeWarning)
    print("| Baseline of | One solve, s | Coupled five-bin mission, s | Ratio |\n| --- | --- | --- | --- |")
    for name in ("vcsel_four_lane", "eml_cooled"):
        print(row(name), flush=True)
