"""Contacts: their rims, the probes on them, and the kelvins that depend on them."""

from dataclasses import replace

import pytest
from helpers import metres, solid
from hypothesis import given, settings
from hypothesis import strategies as st

from optolife import InputError
from optolife.geometries import Contact, Pad, as_cylinder, build_pad, rotated
from optolife.thermal import Boundary, Probe, Problem, Solver, solve

HELD = Boundary("held", ("lower",), ("z-",), temperature=300)
LOWER, UPPER = solid("lower", (0, 0, 0), (2, 2, 2), 400), solid("upper", (0, 0, 2), (2, 2, 2), 400, 0.2)


def joint(impedance, **more):
    return Contact("joint", ("lower",), ("upper",), impedance, **more)


def rise(problem, accuracy="normal", **more):
    return solve(problem, accuracy=accuracy, **more).solids["upper"].mean.value - 300


def potted(filler, shape=lambda own: own, plate=False, layer=None):
    """`layer` is the thickness in mm and the impedance of a joint that is drawn."""
    lower = solid("lower", (-1, -1, 0), (4, 4, 2), 400) if plate else shape(LOWER)
    solids = [solid("potting", (-1, -1, 0.5), (4, 4, 4.5), filler), lower, shape(UPPER)]
    if layer:
        thickness, impedance = layer
        foot = 2 if plate else 2 - thickness / 2
        solids.append(shape(solid("layer", (0, 0, foot), (2, 2, thickness), thickness * 1e-3 / impedance)))
    return Problem(tuple(solids), (HELD,))


@pytest.mark.parametrize(("accuracy", "allowed"), [("draft", 0.03), ("normal", 0.015)])
@pytest.mark.parametrize(
    "build",
    [
        {"filler": 1.5},
        {"filler": 4},
        {"filler": 1.5, "plate": True},
        {"filler": 1.5, "shape": lambda own: rotated(own, (0, 0, 1), 30)},
        pytest.param({"filler": 1.5, "shape": lambda own: as_cylinder(own, 2)}, marks=pytest.mark.slow),
    ],
    ids=["cubes", "better filler", "on a plate", "turned", "round"],
)
def test_a_contact_in_a_filler_is_the_same_joint_drawn_as_a_layer(build, accuracy, allowed):
    """The drawn layer has its own grid error, of up to 1 %."""
    drawn = rise(potted(**build, layer=(0.05, 1e-4)))
    assert rise(replace(potted(**build), contacts=(joint(1e-4),)), accuracy) == pytest.approx(drawn, rel=allowed)


@pytest.mark.parametrize("thickness", [0.01, 0.2])
def test_a_stated_thickness_sets_the_heat_that_goes_round(thickness):
    """A layer of 0.2 mm also takes a twentieth from each cube, and conducts a little along itself."""
    stated = replace(potted(1.5), contacts=(joint(4e-4, thickness=thickness * 1e-3),))
    assert rise(stated) == pytest.approx(rise(potted(1.5, layer=(thickness, 4e-4))), rel=0.03)


@pytest.mark.slow
def test_a_finer_grid_lets_no_more_heat_round():
    problem = replace(potted(1.5), contacts=(joint(1e-4),))
    assert rise(problem, "fine") == pytest.approx(rise(problem, "draft"), rel=0.01)


def test_fipy_solves_a_contact_in_a_filler_alike():
    problem = replace(potted(1.5), contacts=(joint(1e-4),))
    assert rise(problem, "draft", engine="fipy") == pytest.approx(rise(problem, "draft"), rel=1e-4)


def stack(*probes, impedance=1e-4):
    return Problem((LOWER, UPPER), (HELD,), probes, (joint(impedance),))


def test_a_probe_on_a_contact_must_name_its_side():
    at = metres((1, 1, 2))
    with pytest.raises(InputError, match=r"probe 'p' lies on the contact between 'lower' and 'upper'"):
        solve(stack(Probe("p", at)))
    found = solve(stack(Probe("below", at, solids=("lower",)), Probe("above", at, solids=("upper",)))).probes
    assert [found[name].value for name in ("below", "above")] == pytest.approx([300.25, 305.25], abs=0.005)


def test_a_probe_that_names_no_solid_is_refused():
    with pytest.raises(InputError, match="probe 'p' names the unknown solid 'uper'"):
        solve(stack(Probe("p", metres((1, 1, 2)), solids=("uper",))))


def test_a_contact_of_no_resistance_is_perfect():
    assert solve(stack(Probe("p", metres((1, 1, 2))), impedance=0)).probes["p"].value == pytest.approx(300.25, abs=1e-3)


@settings(max_examples=8)
@given(first=st.floats(0.2e-4, 2e-3), second=st.floats(0.2e-4, 2e-3))
def test_two_joints_in_parallel_share_the_kelvins_as_they_share_the_heat(first, second):
    """For ideal solids, the rise is P / (G₁ + G₂), and its slope by ln R₁ is the share G₁ / (G₁ + G₂) of that."""
    legs = [solid(name, (x, 0, 0), (2, 2, 2), 1e7) for name, x in (("lower", 0), ("other", 4))]
    contacts = joint(first), Contact("second", ("other",), ("upper",), second)
    problem = Problem(
        (*legs, solid("upper", (0, 0, 2), (6, 2, 2), 1e7, 0.2)), (replace(HELD, solids=("lower", "other")),)
    )
    solver = Solver(replace(problem, contacts=contacts), "draft")
    solver.solve()
    found, share = solver.joints()["joint"], second / (first + second)
    step = 0.2 * share * first / 4e-6
    assert (found.heat, found.step, found.rise) == pytest.approx((0.2 * share, step, step * share), rel=0.01)
    assert (found.solid, found.area, found.impedance) == ("upper", pytest.approx(4e-6), pytest.approx(first))


@pytest.mark.parametrize(
    ("given", "impedance"),
    [({}, 0.5e-3 / 1.5 + 1.6e-4), ({"contact_resistance": 0}, 0.5e-3 / 1.5), ({"impedance": ((0, 3e-4),)}, 3e-4)],
)
def test_a_pad_has_contact_resistance_unless_told_otherwise(given, impedance):
    ends = [solid("lower", (0, 0, 0), (2, 2, 2), 1e6), solid("upper", (0, 0, 2.5), (2, 2, 2), 1e6, 0.2)]
    pad = build_pad(Pad("pad", "upper", "lower", **given), ends)
    assert rise(Problem((*ends, *pad), (HELD,))) == pytest.approx(0.2 * impedance / 4e-6, rel=1e-3)
