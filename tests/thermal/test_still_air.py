"""Natural convection with its defaults: in any frame, between fins, and against measured boards."""

from dataclasses import replace

import measured_packages
import numpy as np
import pytest
from helpers import solid
from hypothesis import given, settings
from hypothesis import strategies as st

from optolife.geometries import as_cylinder, rotated
from optolife.thermal import Boundary, Convection, Problem, solve
from optolife.thermal.air.properties import Air

STILL = Boundary("air", air=Convection())
BLOCK = solid("block", (0, 0, 0), (60, 24, 10), 1e5, 1.5)
BODIES = {
    "block": (BLOCK,),
    "stepped": (BLOCK, solid("tower", (5, 3, 10), (12, 9, 20), 1e5)),
    "lying can": (as_cylinder(solid("block", (0, 0, 0), (40, 12, 12), 1e5, 0.5), 0),),
    "finned": (BLOCK, *(solid(f"fin{n}", (0, 5.75 * n, 10), (60, 1, 12), 1e5) for n in range(5))),
}


def rise(solids, boundary=STILL, gravity="z-", name="block"):
    return solve(Problem(tuple(solids), (boundary,), gravity=gravity), 300, "draft").solids[name].mean.value - 300


@settings(max_examples=8)
@given(body=st.sampled_from(list(BODIES)), angle=st.floats(1, 359))
def test_a_turn_about_gravity_changes_nothing(body, angle):
    turned = [rotated(own, (0, 0, 1), angle, (0, 0, 0)) for own in BODIES[body]]
    assert rise(turned) == pytest.approx(rise(BODIES[body]), rel=0.01)


def test_so_does_a_turn_about_any_other_gravity():
    assert rise([rotated(BLOCK, (0, 1, 0), 37)], gravity="y+") == pytest.approx(rise([BLOCK], gravity="y+"), rel=0.003)


def test_a_distant_body_on_the_same_boundary_changes_nothing():
    far = solid("far", (300, 200, -80), (20, 20, 20), 1e5, 2)
    assert rise([BLOCK, far]) == pytest.approx(rise([BLOCK]), rel=1e-3)


@pytest.mark.parametrize("gap", [3, 6, 12])
def test_a_chimney_between_two_plates_follows_bar_cohen_and_rohsenow(gap):
    walls = [solid(name, (0, y, 0), (100, 1, 80), 1e5, 0.5) for name, y in (("block", 0), ("other", 1 + gap))]
    between = replace(STILL, faces=("y-", "y+"), within=solid("", (0, 1, 0), (100, gap, 80), 1).box)
    found = rise(walls, between)
    air = Air(300 + found / 2, 101325)
    elenbaas = air.rayleigh(found, gap * 1e-3) * gap / 80
    film = (576 / elenbaas**2 + 2.873 / elenbaas**0.5) ** -0.5 * air.conductivity / (gap * 1e-3)
    # Their wide limit, 0.59 Ra^¼, is itself 13 % above Churchill and Chu's plate at this height.
    assert film * 0.008 * found == pytest.approx(0.5, rel=0.14 if gap > 10 else 0.06)


def test_fins_that_are_too_close_for_air_to_pass_cool_as_a_solid_block():
    base = solid("block", (0, 0, 0), (40, 19.5, 3), 1e5, 1)
    fins = [solid(f"fin{n}", (0, 1.5 * n, 3), (40, 1.5 - 0.5 * (n < 12), 8), 1e5) for n in range(13)]
    assert rise([base, *fins]) == pytest.approx(rise([solid("block", (0, 0, 0), (40, 19.5, 11), 1e5, 1)]), rel=0.03)


@pytest.mark.slow
def test_no_measured_board_is_beyond_thirty_per_cent():
    errors = np.array(
        [
            measured_packages.theta_ja(series, area) / measured - 1
            for series in measured_packages.SERIES
            for area, measured in series.measured.items()
        ]
    )
    assert np.abs(errors).max() < 0.3
    assert np.median(np.abs(errors)) < 0.15
