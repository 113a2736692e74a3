"""Solves that start from the projection on earlier fields, against those that know no earlier field."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import ROOT, material, solid

from optolife import load_case
from optolife.geometries import MATERIALS
from optolife.thermal import Boundary, Convection, Problem, Solver, solve
from optolife.thermal.load import load_of


def module(filling):
    solids = (
        solid("shell", (0, 0, 0), (20, 12, 8), material(100, 0.3)),
        solid("cavity", (1, 1, 1), (18, 10, 6), filling),
        solid("board", (1, 2, 3), (16, 8, 1), material(5, 0.9)),
        solid("a", (4, 4, 4), (3, 3, 1), material(100, 0.7), 0.2),
        solid("b", (12, 5, 4), (3, 3, 2), material(20, 0.7), 0.1),
    )
    return Problem(solids, (Boundary("outside", h=50),))


def from_nothing(solver, ambient, powers):
    grid = solver.grids.finest.grid
    load = load_of(solver.problem, ambient, powers, {})
    return grid.solve(load, np.full(grid.cells.count, ambient), 1e-8).readings.means.mean(axis=0)[3:]


@pytest.mark.parametrize(
    "cooled",
    [
        lambda share: Boundary("outside", h=500 * share),
        lambda share: Boundary("outside", air=Convection(speed=5 * share)),
    ],
    ids=["film", "correlation"],
)
def test_radiation_and_changing_values_give_the_same_field_either_way(cooled):
    problem = replace(module(MATERIALS["air"]), boundaries=(cooled(0.1),))
    solver, random = Solver(problem, "draft"), np.random.default_rng(0)
    solver.solve(300)
    for step in range(30):
        ambient, (a, b) = random.uniform(250, 380), random.uniform(0, 0.5, 2).tolist()
        if step % 6 == 5:
            solver.change(replace(problem, boundaries=(cooled(random.uniform(0.05, 1)),)))
        found = solver.means(ambient, {"a": a, "b": b}, refine=False)
        assert found - ambient == pytest.approx(
            from_nothing(solver, ambient, {"a": 0.2 + a, "b": 0.1 + b}) - ambient, rel=1e-4
        )
    solved = solver.solve(ambient, {"a": a, "b": b}, refine=False).solids
    assert [solved[name].mean.value for name in "ab"] == pytest.approx(found, abs=1e-9)


def test_a_design_with_one_more_pad_needs_one_grid_after_the_design_without_it():
    bare, grids = Solver(problem := module(MATERIALS["air"]), "draft"), []
    bare.solve(300)
    padded = replace(problem, solids=(*problem.solids, solid("pad", (4.5, 4.3, 5), (2, 2, 2), material(3))))
    solver = Solver(padded, "draft", progress=grids.append)
    solver.grids.loosen(like=bare.grids)
    found, exact = solver.solve(300).solids, solve(padded, 300).solids
    assert len(grids) == 1
    assert [found[name].mean.value - 300 for name in "ab"] == pytest.approx(
        [exact[name].mean.value - 300 for name in "ab"], rel=0.03
    )


def test_a_linear_problem_needs_no_multigrid_once_its_sources_are_known():
    solver = Solver(module(material(0.03)), "draft")
    solver.solve(300)
    cycles = []
    for ambient, a, b in ((300, 0.3, 0), (300, 0, 0.3), (330, 0.1, 0.2), (280, 0.2, 0.05)):
        solver.solve(ambient, {"a": a, "b": b}, refine=False)
        cycles.append(solver.grids.finest.solved.upper.iterations)
    assert cycles[0] > 3
    assert max(cycles[2:]) <= 1


@pytest.mark.filterwarnings("ignore::optolife.OptolifeWarning")
def test_faster_air_in_a_duct_is_followed_on_the_same_grid(write_case):
    text = (ROOT / "cases/qsfp_dd_ducted.toml").read_text(encoding="utf-8").partition("[variants")[0]
    slow, fast = (load_case(write_case(text.replace("4 m/s", own))).designs[0].problem for own in ("4 m/s", "6 m/s"))
    solver = Solver(slow, "draft")
    before = solver.solve(300).solids["dsp"].mean
    solver.change(fast)
    kept, fresh = solver.solve(300, refine=False).solids["dsp"].mean, solve(fast, 300, "draft").solids["dsp"].mean
    assert kept.value == pytest.approx(fresh.value, abs=fresh.error)
    assert kept.value < before.value - fresh.error
