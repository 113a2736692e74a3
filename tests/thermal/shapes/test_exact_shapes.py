"""Curved, tilted, thin and crowded solids against answers that owe nothing to their mesh."""

import math

import numpy as np
import pytest
from exact_shapes import AMBIENT, FAMILIES, box, crowded_plate, cylinder, exact_problem
from shape_coverage import compare

import optolife
from optolife.geometries import Box, rotated
from optolife.thermal import Boundary, Problem, memory_limit, solve
from optolife.thermal.solvers import memory

QUICK = [0, 1, 2, 5, 6, 7]
STRAP = """
format = 1
materials = { flex.conductivity = [60, 20, 0.3], ideal.conductivity = 1e6 }
boundaries.sink = { solids = ["sink"], temperature = "300 K" }

[solids]
sink = { at = [-2, 0, 0], size = [2, 3, 0.1], material = "ideal", rotate = TURN }
flex = { at = [0, 0, 0], size = [12, 3, 0.1], material = "flex", rotate = TURN }
load = { at = [12, 0, 0], size = [2, 3, 0.1], material = "ideal", power = 0.05, rotate = TURN }
"""
DUCT = """
format = 1
environments.room.ambient = "300 K"
solids.air = { at = [0, 0, 0], size = [8, 2, 1], material = "air" }
solids.pin = { at = [2, 0.7, 0], size = [0.6, 0.6, 1], cylinder = "z", steps = 1, material = "copper", power = 0.002 }
flows.duct.solids = ["air"]
boundaries.in = { faces = ["x-"], opening = "inlet", speed = 0.2 }
boundaries.out = { faces = ["x+"], opening = "outlet" }
"""


@pytest.mark.parametrize(
    "seed", [seed if seed in QUICK else pytest.param(seed, marks=pytest.mark.slow) for seed in range(2 * len(FAMILIES))]
)
def test_the_error_is_within_the_target_and_within_its_estimate(seed):
    errors, estimates, is_met = compare(exact_problem(seed))
    assert is_met
    assert (errors <= np.minimum(estimates, 0.01)).all()


@pytest.mark.slow
def test_six_hundred_sources_match_their_fourier_series():
    errors, _, is_met = compare(crowded_plate(np.random.default_rng(0), 600))
    assert (is_met, len(errors), errors.max() < 0.01) == (True, 600, True)


@pytest.mark.parametrize(
    "turn", ['axis = [1, 2, 3], angle = "40°"', 'axis = "y", angle = "-1 rad"', 'axis = "z", angle = 90']
)
def test_a_layered_flex_conducts_along_itself_however_it_is_turned(write_case, turn):
    case = write_case(STRAP.replace("TURN", f"{{ {turn}, about = [1, 0, 0] }}"))
    assert optolife.run(case).results[0].thermal.solids["load"].mean.value == pytest.approx(300 + 100 / 3, abs=0.01)


def test_a_turn_is_right_handed_and_about_the_centre():
    bar = rotated(box("bar", (0, 0, 0), (4, 2, 1), 1), (0, 0, 1), 90)
    assert (*bar.box.at, *bar.box.size) == pytest.approx(np.array([1, -1, 0, 2, 4, 1]) * 1e-3)
    assert rotated(bar, (0, 0, 1), 90, (0, 0, 0)).box.at == pytest.approx((-3e-3, 1e-3, 0))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ('material = "copper", rotate = { axis = [0, 0, 0], angle = 5 }', "has no length"),
        ('material = "copper", rotate = { axis = "w", angle = 5 }', '"x", "y" and "z"'),
        ('material = "copper", rotate = { axis = "x", angle = "5 mm" }', "° or rad"),
        ("cut = true, power = 1", "a cut has no material"),
        ("power = 1", "'material' is missing"),
    ],
)
def test_a_shape_that_cannot_be_is_refused(write_case, keys, words):
    with pytest.raises(optolife.InputError, match=words):
        optolife.load_case(write_case(f"format = 1\nsolids.a = {{ at = [0, 0, 0], size = [1, 1, 1], {keys} }}"))


def test_a_turned_part_that_touches_only_along_an_edge_has_no_path():
    diamond = rotated(box("diamond", (-1, -1, math.sqrt(2) - 1), (2, 2, 2), 100, 1), (1, 0, 0), 45)
    with pytest.raises(optolife.InputError, match="no path out of solid 'diamond'"):
        solve(
            Problem((box("base", (-5, -5, -1), (10, 10, 1), 100), diamond), (Boundary("held", ("base",), h=1e3),)), 300
        )


def test_a_thin_layer_on_a_held_base_spreads_heat_beyond_the_plate_on_it():
    # Each edge of a wide isothermal strip adds (2 ln 2 / π) of the layer's thickness to its width.
    solids = box("layer", (0, 0, 0), (11, 20, 0.15), 2), box("strip", (3, 0, 0.15), (2.4, 20, 0.1), 1e4, 1)
    found = solve(Problem(solids, (Boundary("base", faces=("z-",), temperature=300),))).solids["strip"].mean
    exact = 0.15 / (2 * 20e-3 * (2.4 + 4 * math.log(2) / math.pi * 0.15))
    assert abs(found.value - 300 - exact) <= found.error < 0.01 * exact


@pytest.mark.filterwarnings("ignore::optolife.OptolifeWarning")
def test_steps_under_resolved_air_never_claim_the_accuracy(write_case):
    thermal = optolife.run(write_case(DUCT), "draft").results[0].thermal
    pin = thermal.solids["pin"].mean
    assert not thermal.checks.accuracy_met
    assert pin.error >= 0.3 * (pin.value - 300)
    assert any("steps in place of 'pin'" in message for message in thermal.warnings)


def test_where_memory_runs_out_the_answer_carries_its_true_error(monkeypatch):
    problem, rises = crowded_plate(np.random.default_rng(17), 150)
    monkeypatch.setattr(memory, "room", lambda: memory.Room(60e6, "the limit"))
    solution = solve(problem, AMBIENT, "fine")
    assert not solution.checks.accuracy_met
    assert "the limit leaves 0.06 GB" in solution.warnings[0]
    assert all(
        abs((found := solution.solids[name].mean).value - AMBIENT - rise) <= found.error for name, rise in rises.items()
    )


def test_too_little_memory_to_start_is_refused_with_its_cause(cli, write_case):
    problem = Problem((cylinder("can", 2, 3, 1, 0.1),), (Boundary("air", h=10),))
    with memory_limit(1e6), pytest.raises(optolife.InputError, match=r"the memory limit of 0\.001 GB leaves"):
        solve(problem, 300)
    assert solve(problem, 300, "draft").checks.accuracy_met
    case = write_case(STRAP.replace(", rotate = TURN", ""))
    for size, words in (("20 MB", "memory limit of 0.02 GB"), ("4", "not an amount of memory")):
        done = cli("run", case, "--memory", size)
        assert (done.exit_code, words in done.stderr) == (2, True)


@pytest.mark.parametrize("face", ["x-", "x+", "y-", "y+"])
def test_a_direction_picks_a_quarter_of_a_cylinder_s_side(face):
    problem = Problem((cylinder("rod", 2, 10, 1e5, 0.1),), (Boundary("air", faces=(face,), h=100),))
    rise = solve(problem, 300, "draft").solids["rod"].mean.value - 300
    assert rise == pytest.approx(0.1 / (100 * np.pi * 1e-5), rel=1e-3)


def test_faces_at_45_degrees_belong_to_the_top():
    bar = rotated(box("bar", (0, 0, 0), (10, 2, 2), 1e5, 0.1), (1, 0, 0), 45)
    solution = solve(Problem((bar,), (Boundary("air", faces=("z+",), h=100),)), 300, "draft")
    assert solution.solids["bar"].mean.value - 300 == pytest.approx(0.1 / (100 * 4e-5), rel=1e-3)


def test_slips_with_cuts_are_named():
    bar, slot = box("bar", (0, 0, 0), (10, 2, 2), 100, 0.1), box("slot", (4, -1, -1), (1, 4, 4), 1, cut=True)
    cooled = (Boundary("end", ("bar",), within=Box((0, 0, 0), (0, 2e-3, 2e-3)), h=1e3),)
    assert "'slot' removes nothing" in solve(Problem((slot, bar), cooled), 300, "draft").warnings[0]
    with pytest.raises(optolife.InputError, match="a separate piece of solid 'bar'"):
        solve(Problem((bar, slot), cooled), 300)
