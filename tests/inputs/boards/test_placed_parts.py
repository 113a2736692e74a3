"""Placement files whose origin, or whose bottom side's X, is not that of the Gerber files."""

import numpy as np
import pytest
import shapely

from optolife.errors import InputError
from optolife.geometries.boards.layouts import BoardLayout
from optolife.inputs.bom.placed_parts import PlacedRow, with_parts
from optolife.inputs.bom.placement import Place

TOP = [(3, 2), (8, 7), (14, 3), (17, 8)]
BOTTOM = [(4, 5), (12, 8)]


def board(top=TOP, bottom=BOTTOM, size=(20, 10)):
    def lands(places):
        corners = [(x + dx - 0.4, y - 0.45, x + dx + 0.4, y + 0.45) for x, y in places for dx in (-0.8, 0.8)]
        return tuple(shapely.box(*np.multiply(own, 1e-3)) for own in corners)

    outline = shapely.box(0, 0, *np.multiply(size, 1e-3))
    return BoardLayout(outline, (), (), 0.0, (), lands=(lands(top), lands(bottom)))


def rows(top=TOP, bottom=BOTTOM, origin=(0, 0), sign=1, package="R_0603"):
    places = [Place((x - origin[0]) * 1e-3, (y - origin[1]) * 1e-3, "top", 0) for x, y in top]
    places += [Place(sign * (x - origin[0]) * 1e-3, (y - origin[1]) * 1e-3, "bottom", 0) for x, y in bottom]
    return tuple(PlacedRow(f"R{number}", package, place) for number, place in enumerate(places))


def places_in(population):
    return np.array([(part.x, part.y) for part in population.layout.footprints]) * 1e3


@pytest.mark.parametrize("package", ["R_0603", ""])
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("origin", [(0, 0), (10, 5), (-100, 50.25), (1, 0)])
def test_the_lands_settle_the_origin_and_the_sign(origin, sign, package):
    found = with_parts(board(), rows(origin=origin, sign=sign, package=package), None, None)
    assert places_in(found) == pytest.approx(np.array(TOP + BOTTOM))
    assert (bool(found.warnings), bool(found.understood)) == (origin != (0, 0), sign < 0)


def test_the_origin_of_a_crowded_board_is_found():
    random = np.random.default_rng(1)
    places = [(3 + 4 * i + random.uniform(0, 0.5), 2 + 2 * j) for i in range(20) for j in range(20)]
    found = with_parts(board(places, [], (90, 45)), rows(places, [], origin=(4, 2)), None, None)
    assert places_in(found) == pytest.approx(np.array(places), abs=1e-3)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_outline_settles_the_sign_where_there_are_no_lands(sign):
    assert places_in(with_parts(board([], []), rows(sign=sign), None, None)) == pytest.approx(np.array(TOP + BOTTOM))


@pytest.mark.parametrize("lands", [[], [(6, 5), (14, 5)]])
def test_a_sign_that_nothing_settles_is_asked_for(lands):
    layout, placed = board(bottom=lands), rows(bottom=[(6, 5), (14, 5)], origin=(10, 5), sign=-1)
    with pytest.raises(InputError, match="Set bottom_x_negated"):
        with_parts(layout, placed, None, None)
    assert places_in(with_parts(layout, placed, None, True))[-1] == pytest.approx([14, 5])


def test_what_the_case_states_is_not_overruled():
    with pytest.raises(InputError, match="2 of the 6 parts are not on their lands"):
        with_parts(board(), rows(sign=-1), None, False)


def test_an_origin_that_fits_in_two_places_is_asked_for():
    twice = TOP + [(x + 20, y) for x, y in TOP]
    with pytest.raises(InputError, match=r"both \[(100|120), 0\] and"):
        with_parts(board(twice, [], (40, 10)), rows(bottom=[], origin=(100, 0)), None, None)


def test_a_file_in_another_unit_is_refused():
    with pytest.raises(InputError, match="Check the file's unit"):
        with_parts(board(), rows(np.divide(TOP, 25.4), np.divide(BOTTOM, 25.4)), None, None)


@pytest.mark.parametrize("package", ["R_0603", ""])
@pytest.mark.parametrize("origin", [(0, 0), (-100, 50)])
def test_parts_with_no_lands_are_kept_and_named(origin, package):
    bare = rows([(10, 1), (1, 9)], [(18, 1), (18, 4), (8, 1)], origin, package=package)
    bare = tuple(row._replace(designator=f"J{number}") for number, row in enumerate(bare))
    found = with_parts(board(), rows(origin=origin) + bare, None, None)
    assert [len(part.pads) for part in found.layout.footprints] == [2] * 6 + [0] * 5
    assert "J0, J1, J2" in found.warnings[-1]
