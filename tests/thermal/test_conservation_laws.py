"""Laws that every solution obeys, on seeded random problems."""

from dataclasses import replace

import pytest
from helpers import material, solid
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from optolife.geometries import MATERIALS, Box
from optolife.thermal import Boundary, Problem, Solver, solve

FOAM = material(0.03)
few = settings(max_examples=8)
conductivities = st.floats(-1, 2.6).map(lambda power: 10**power)


@st.composite
def modules(draw, fillings=(FOAM, MATERIALS["air"])):
    solids = [
        solid("shell", (0, 0, 0), (20, 12, 8), material(draw(conductivities), 0.3)),
        solid("cavity", (1, 1, 1), (18, 10, 6), draw(st.sampled_from(fillings))),
        solid("board", (draw(st.integers(1, 2)), 2, 3), (16, 8, 1), material(draw(conductivities), 0.9)),
    ]
    for name, x in (("a", 3), ("b", 11)):
        at, size = (x + draw(st.integers(0, 3)), draw(st.integers(2, 6)), 4), (3, 3, draw(st.integers(1, 3)))
        solids.append(solid(name, at, size, material(draw(conductivities), 0.7), draw(st.floats(0.01, 0.2))))
    return Problem(tuple(solids), (Boundary("outside", h=draw(st.floats(10, 1000))),))


@few
@given(modules())
def test_energy_is_conserved_in_the_whole_and_in_each_solid(problem):
    solution = solve(problem, 300, "draft")
    power = sum(each.power for each in problem.solids)
    assert solution.heat_out["outside"].value == pytest.approx(power, rel=1e-5)
    for each in solution.solids.values():
        paths = each.heat_out
        leaving = sum(paths.neighbours.values()) + sum(paths.boundaries.values()) + paths.radiation
        assert leaving == pytest.approx(each.power, abs=1e-4 * power)
        assert 300 < each.mean.value <= each.peak.value


@few
@given(modules(fillings=[FOAM]))
def test_each_of_two_solids_warms_the_other_equally(problem):
    solver = Solver(problem, "draft")
    base, more_a, more_b = (solver.solve(300, extra) for extra in ({}, {"a": 0.01}, {"b": 0.01}))
    assume(base.checks.cells == more_b.checks.cells)
    a_warms_b = more_a.solids["b"].mean.value - base.solids["b"].mean.value
    assert more_b.solids["a"].mean.value - base.solids["a"].mean.value == pytest.approx(a_warms_b, abs=2e-3)


@few
@given(modules(), st.permutations(range(3)), st.floats(-1, 1))
def test_turning_and_moving_a_model_changes_it_by_less_than_its_error(problem, axes, shift):
    def moved(box):
        return Box(tuple(shift - box.end[axis] for axis in axes), tuple(box.size[axis] for axis in axes))

    turned = replace(problem, solids=tuple(replace(each, box=moved(each.box)) for each in problem.solids))
    one, other = (solve(each, 300, "draft").solids["a"].mean for each in (problem, turned))
    assert abs(one.value - other.value) <= max(one.error, other.error)
