import numpy as np
import pytest
from helpers import box, material, metres, solid
from scipy.integrate import quad
from scipy.optimize import brentq

from optolife import ConvergenceError, InputError
from optolife.geometries import MATERIALS, ConductivityTable, PowerLaw
from optolife.thermal import Boundary, Probe, Problem, Solver, solve
from optolife.thermal.load import Load
from optolife.thermal.mesh.grading import TensorMesh
from optolife.thermal.solvers import grid_error
from optolife.thermal.solvers.assembly import discretise

COLD_BASE = Boundary("base", faces=("z-",), temperature=300)


def heated_from_above(made_of, flux):
    top = Boundary("top", faces=("z+",), flux=flux)
    return Problem(
        (solid("bar", (0, 0, 0), (2, 2, 10), made_of),), (COLD_BASE, top), (Probe("top", metres((1, 1, 10))),)
    )


@pytest.mark.parametrize("axis", range(3))
def test_each_axis_uses_its_own_conductivity(axis):
    conductivity, name = (3.0, 20.0, 0.5), "xyz"[axis]
    ends = Boundary("hot", faces=(f"{name}-",), temperature=310), Boundary("cold", faces=(f"{name}+",), temperature=300)
    solution = solve(Problem((solid("cube", (0, 0, 0), (10, 10, 10), conductivity),), ends))
    assert solution.heat_out["cold"].value == pytest.approx(conductivity[axis] * 0.01 * 10, rel=1e-5)


@pytest.mark.parametrize(
    "law", [PowerLaw(-1.3), PowerLaw(-1.0), PowerLaw(0.8), ConductivityTable((280, 340, 600), (1.0, 0.6, 0.9))]
)
def test_conductivity_that_follows_temperature(law):
    exact = brentq(lambda top: 100 * quad(lambda t: law.factor(np.array(t)), 300, top)[0] - 1e6 * 0.01, 300, 900)
    solution = solve(heated_from_above(material(100, law=law), 1e6))
    assert solution.probes["top"].value == pytest.approx(exact, abs=0.01)


def test_more_heat_than_a_falling_conductivity_can_carry_runs_away():
    # With k ∝ T^-2 the bar carries at most k T / L = 3e6 W/m², however hot its end.
    with pytest.raises(ConvergenceError, match="'bar' has no steady temperature"):
        solve(heated_from_above(material(100, law=PowerLaw(-2)), 3.3e6))


def test_cooling_past_absolute_zero_is_refused():
    with pytest.raises(ConvergenceError, match="absolute zero"):
        solve(heated_from_above(1, -1e6))


def test_a_law_used_beyond_its_data_warns():
    (warning,) = solve(heated_from_above(MATERIALS["silicon"], 3.5e6)).warnings
    assert "'silicon'" in warning
    assert "600 K" in warning


@pytest.mark.parametrize("side", [0.002, 0.007])
def test_micrometre_source_on_a_millimetre_mount(side):
    # An evenly heated square on a half-space has a mean resistance of 0.4732 / (k side).
    film = solid("source", (1.5, 1.5, 3), (side, side, side / 100), (1e-3, 1e-3, 1e6), 1e-3)
    mount = solid("mount", (0, 0, 0), (3, 3, 3), 45)
    mean = solve(Problem((mount, film), (COLD_BASE,))).solids["source"].mean
    # The finite cube adds L / kA, less the 0.62 / kL by which its spreading falls short of a half-space's.
    rise = 1e-3 / 45 * (0.4732 / (side * 1e-3) + 0.38 / 3e-3)
    assert abs(mean.value - 300 - rise) <= mean.error <= 0.01 * rise


def test_both_schemes_are_second_order_and_err_on_opposite_sides():
    # A square bar, heated evenly, with its four sides held: the mean rise is 0.0351443 q a² / k.
    sides = Boundary("sides", faces=("x-", "x+", "y-", "y+"), temperature=300)
    problem = Problem((solid("bar", (0, 0, 0), (10, 10, 1), 1, 0.1),), (sides,))
    errors = []
    for count in (8, 16, 32):
        planes = np.linspace(0, 0.01, count + 1)
        grid = discretise(problem, TensorMesh.of(problem).with_planes([planes, planes, np.array([0, 1e-3])]), 0)
        solved = grid.solve(Load(np.array([0.1]), np.array([300.0]), 300.0), np.full(count**2, 300.0), 1e-9)
        errors.append(solved.readings.means[:, 0] - 300 - 0.03514425 * 1e6 * 1e-4)
    assert (np.sign(errors) == [1, -1]).all()
    assert np.log2(np.divide(errors[1], errors[2])) == pytest.approx([2, 2], abs=0.03)


def test_conductors_that_meet_along_an_edge_inside_an_insulator_are_not_shorted():
    def solved(gap):
        solids = (
            solid("foam", (0, 0, 0), (30, 30, 10), 0.03),
            solid("hot", (5, 5, 0), (10, 10, 10), 400, 0.01),
            solid("cold", (15 + gap, 15 + gap, 0), (15 - gap, 10, 10), 400),
        )
        problem = Problem(solids, (Boundary("sink", solids=("cold",), faces=("x+",), temperature=300),))
        return solve(problem, accuracy="draft")

    touching, apart = solved(0), solved(0.1)
    # Through the foam the resistance falls only with the logarithm of the gap. A short would leave 0.01 K.
    assert 0.2 < (touching.solids["hot"].mean.value - 300) / (apart.solids["hot"].mean.value - 300) < 1
    assert "'hot' and 'cold' meet only along an edge" in touching.warnings[0]
    assert not apart.warnings


def test_probe_between_planes_and_peak_inside_a_solid():
    ends = Boundary("ends", faces=("z-", "z+"), temperature=300)
    problem = Problem((solid("slab", (0, 0, 0), (1, 1, 10), 1, 0.01),), (ends,), (Probe("p", metres((0, 1, 3.137))),))
    solution = solve(problem)
    assert solution.probes["p"].value == pytest.approx(300 + 0.5 * 3.137 * (10 - 3.137), abs=1e-3)
    assert solution.solids["slab"].peak.value == pytest.approx(312.5, abs=1e-3)


def test_within_picks_exactly_its_area_and_the_later_boundary_wins():
    patch = Boundary("patch", within=box((1.3, 2, 10), (3.1, 4, 0)), flux=1e4)
    boundaries = (Boundary("top", faces=("z+",), flux=100), patch, COLD_BASE)
    heat = solve(Problem((solid("cube", (0, 0, 0), (10, 10, 10), 10),), boundaries), accuracy="draft").heat_out
    assert heat["patch"].value == pytest.approx(-1e4 * 12.4e-6)
    assert heat["top"].value == pytest.approx(-100 * 87.6e-6)


def test_faces_that_differ_by_rounding_touch():
    solids = solid("a", (0, 0, 0), (1, 1, 0.3), 1), solid("b", (0, 0, 0.1 + 0.2 + 1e-9), (1, 1, 1), 1e6, 0.01)
    assert solve(Problem(solids, (COLD_BASE,))).solids["b"].mean.value == pytest.approx(303, abs=1e-3)


def test_with_nothing_to_drive_it_the_field_is_at_ambient():
    problem = Problem((solid("a", (0, 0, 0), (1, 2, 3), MATERIALS["gaas"]),), (Boundary("air", h=5, emissivity=0.5),))
    solution = solve(problem, 321.0)
    assert solution.solids["a"].mean.value == pytest.approx(321, abs=1e-9)
    assert solution.checks.accuracy_met


def test_a_target_that_the_cell_limit_prevents_is_reported(monkeypatch):
    monkeypatch.setitem(grid_error.TARGETS, "normal", grid_error.AccuracyTarget(1e-4, 0, 500, 0, 1, 0))
    solids = solid("board", (0, 0, 0), (20, 20, 2), 1), solid("chip", (8, 8, 2), (2, 2, 1), 100, 0.1)
    solution = solve(Problem(solids, (COLD_BASE,)))
    assert not solution.checks.accuracy_met
    assert "over the target" in solution.warnings[0]


def test_extra_power_for_an_unknown_solid_is_refused():
    with pytest.raises(InputError, match="Did you mean 'bar'"):
        Solver(heated_from_above(1, 1)).solve(extra_power={"bat": 1})


def test_a_held_face_of_foam_does_not_pin_the_metal_beside_it():
    solids = solid("foam", (0, 0, 0), (10, 10, 10), 0.03), solid("metal", (10, 0, 0), (10, 10, 10), 400, 0.01)
    boundaries = Boundary("air", solids=("metal",), h=10), Boundary("base", ("foam",), ("z-",), temperature=300)
    alone = 0.01 / (10 * 5e-4)
    assert 0.5 * alone < solve(Problem(solids, boundaries), 300, "draft").solids["metal"].mean.value - 300 < alone


def test_fixed_temperatures_that_meet_give_a_field_and_a_warning():
    # By symmetry, the centre of a square with one hot side is a quarter of the way up.
    sides = Boundary("cold", faces=("x-", "x+", "y-"), temperature=300), Boundary("hot", faces=("y+",), temperature=400)
    solution = solve(Problem((solid("plate", (0, 0, 0), (10, 10, 1), 1),), sides, (Probe("c", metres((5, 5, 0))),)))
    assert abs(solution.probes["c"].value - 325) <= solution.probes["c"].error <= 0.25
    assert "without limit" in solution.warnings[0]
