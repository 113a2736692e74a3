"""One rule for hairline gaps: an empty one is closed up to 10 µm and refused beyond, whatever the shape or the mesh."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import VACUUM, solid
from hypothesis import given, settings
from hypothesis import strategies as st

from optolife import InputError
from optolife.geometries import as_cylinder, rotated
from optolife.geometries.shapes.polyhedra import closed_surface
from optolife.geometries.shapes.solids import with_shape
from optolife.thermal import Boundary, Problem, solve
from optolife.thermal.mesh import choice
from optolife.thermal.problem_checks import check_problem

HELD = Boundary("held", ("base",), ("z-",), temperature=300)
AIR = Boundary("air", h=10, ambient=300)
BASE = solid("base", (0, 0, 0), (10, 10, 2), 1e5)
SHAPES = {
    "box": lambda own: own,
    "cylinder": lambda own: as_cylinder(own, 2),
    "turned": lambda own: rotated(own, (0, 0, 1), 30),
    "surface": lambda own: with_shape(own, closed_surface(as_cylinder(own, 2).triangles)),
}


def header(shape, gap):
    return SHAPES[shape](solid("header", (3, 3, 2 + gap), (4, 4, 2), 17, 0.1))


@pytest.mark.parametrize("boundaries", [(HELD,), (replace(AIR, h=1e-3), HELD)], ids=["cut off", "in air"])
@pytest.mark.parametrize("shape", SHAPES)
def test_a_header_a_micron_above_its_base_stands_on_it(shape, boundaries):
    """A heated column that is held at one end has a mean rise of PL / 3kA."""
    own = header(shape, 0.001)
    solution = solve(Problem((BASE, own), boundaries), accuracy="draft")
    assert solution.solids["header"].mean.value - 300 == pytest.approx(0.1 * 4e-6 / (3 * 17 * own.volume), rel=0.02)
    assert "Solids 'base' and 'header' are 1 µm apart, and are taken to touch." in solution.warnings


@pytest.mark.parametrize("shape", SHAPES)
def test_a_wider_hairline_is_refused_by_name(shape):
    with pytest.raises(InputError, match="'base' and 'header' are 30 µm apart"):
        check_problem(Problem((BASE, header(shape, 0.03)), (AIR, HELD)))


def test_a_gap_that_is_filled_is_kept():
    """Its resistance is t / kA."""
    film = solid("film", (3, 3, 2), (4, 4, 0.002), replace(VACUUM, conductivity=(0.025,) * 3))
    shiny = [replace(own, material=replace(own.material, emissivity=0)) for own in (BASE, header("box", 0.002))]
    found = solve(Problem((*shiny, film), (HELD,)), accuracy="draft").solids["header"].mean.value
    assert found - 300 == pytest.approx(0.1 * (2e-6 / 0.025 + 2e-3 / 3 / 17) / 16e-6, rel=0.01)


@pytest.mark.parametrize("offset", [0, 0.001])
def test_a_can_with_a_few_microns_of_clearance_is_held_by_its_bore(offset):
    """A heated rod that is held on its side has a mean rise of P / 8πkL."""
    bore = replace(as_cylinder(solid("bore", (2.997, 2.997, 0), (4.006, 4.006, 2), VACUUM), 2), cut=True)
    can = as_cylinder(solid("can", (3 + offset, 3, 0), (4, 4, 2), 17, 1), 2)
    found = solve(Problem((BASE, bore, can), (replace(HELD, faces=("x-",)),)), accuracy="draft").solids
    rise = found["can"].mean.value - found["base"].mean.value
    assert rise == pytest.approx(1 / (8 * np.pi * 17 * 2e-3), rel=0.03)


@settings(max_examples=10)
@given(gap=st.floats(0.0005, 0.01), angle=st.floats(0, 360), axis=st.sampled_from([(1, 0, 0), (1, 2, 3), (0, 0, 1)]))
def test_bars_that_cross_in_any_frame_touch_over_their_whole_crossing(gap, angle, axis):
    bars = solid("base", (0, 20, 0), (50, 1, 1), 1), solid("bar", (31, 0, 1 + gap), (1, 50, 1), 1, 1)
    turned = tuple(rotated(own, axis, angle, (0, 0, 0)) for own in bars)
    assert list(check_problem(Problem(turned, (AIR,))).touching().values()) == pytest.approx([1e-6], rel=1e-3)


def test_boxes_on_a_polyhedral_mesh_follow_the_same_rule(monkeypatch):
    monkeypatch.setattr(choice, "MOST_TENSOR_BLOCKS", 0)
    touching = check_problem(Problem((BASE, header("box", 0.005)), (AIR, HELD))).touching()
    assert list(touching.values()) == pytest.approx([16e-6])


def test_a_wedge_is_no_hairline():
    sunk = as_cylinder(solid("can", (3, 3, 1.99), (4, 4, 4), 17, 1), 0)
    assert not check_problem(Problem((BASE, sunk), (AIR, HELD))).warnings
