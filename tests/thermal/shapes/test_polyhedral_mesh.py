"""The polyhedral mesh holds the true shapes, and its scheme is exact for a linear field on any cell."""

import math
from dataclasses import replace

import numpy as np
import pytest
from exact_shapes import MM, ball, box, cylinder
from hypothesis import given, settings
from hypothesis import strategies as st

from optolife.geometries import rotated
from optolife.thermal import Boundary, Problem, solve
from optolife.thermal.load import load_of
from optolife.thermal.mesh.choice import coarsest_mesh
from optolife.thermal.schemes.hybrid import Hybrid
from optolife.thermal.solvers.assembly import discretise

AXES = st.tuples(*[st.floats(-1, 1)] * 3).filter(lambda axis: math.hypot(*axis) > 0.1)
COOLED = (Boundary("air", h=10),)


def refined_at_random(problem, seed):
    random, mesh = np.random.default_rng(seed), coarsest_mesh(problem).first_mesh(problem.solids)
    return mesh.refined(list(random.random((3, len(mesh.blocks.partition.labels))) ** 8), 1.5)


@settings(max_examples=10)
@given(AXES, st.floats(0, 360), st.floats(0.02, 2), st.integers(0, 99))
def test_a_turned_sheet_and_a_turned_can_in_a_block_keep_their_volumes(axis, angle, thickness, seed):
    sheet = rotated(box("sheet", (-9, -3, 0), (6, 5, thickness), 1), axis, angle)
    can = rotated(cylinder("can", 2, 3, 1, x=5), axis, angle)
    problem = Problem((box("block", (-12, -8, -8), (24, 16, 16), 1), sheet, can), COOLED)
    cells = refined_at_random(problem, seed).cells(problem)
    volumes = [30 * thickness, 12 * math.pi]
    assert cells.solid_volume / MM**3 == pytest.approx([24 * 256 - sum(volumes), *volumes], rel=1e-4)
    assert cells.area(cells.exposed).sum() / MM**2 == pytest.approx(2 * 256 + 4 * 384)


@pytest.mark.parametrize(("angle", "tilt"), [(85, 1e-9), (341.5625, 1.192e-7), (1, 1e-6), (1, 1e-5)])
def test_a_tilt_as_small_as_rounding_changes_no_temperature(angle, tilt):
    def rise(axis):
        inner = replace(rotated(box("inner", (3, 3, 2), (4, 2, 0.5), 100), axis, angle), power=0.1)
        problem = Problem((box("block", (0, 0, 0), (10, 8, 6), 1), inner), COOLED)
        return solve(problem, 300, "draft").solids["inner"].mean.value - 300

    assert rise((tilt, 0.75, 0)) == pytest.approx(rise((0, 0.75, 0)), rel=0.01)


def test_a_cut_leaves_walls_that_a_boundary_can_name():
    solids = box("block", (-5, -5, 0), (10, 10, 4), 1), replace(cylinder("bore", 2, 9, 1), cut=True)
    problem = Problem(solids, (*COOLED, Boundary("water", ("bore",), h=1e3)))
    cells = coarsest_mesh(problem).cells(problem)
    areas = np.bincount(cells.exposed_boundary, cells.area(cells.exposed)) / MM**2
    assert areas == pytest.approx([360 - 8 * math.pi, 16 * math.pi], rel=3e-4)


def test_a_ball_s_cells_do_not_grow_with_its_facets():
    counts = []
    for corners in (300, 3000):
        problem = Problem((ball("ball", 3, 1, corners=corners),), COOLED)
        cells = coarsest_mesh(problem).first_mesh(problem.solids).cells(problem)
        assert cells.volume.sum() / MM**3 == pytest.approx(36 * math.pi, rel=1e-4)
        counts.append(cells.count)
    assert counts[1] < 1.5 * counts[0]


@settings(max_examples=10)
@given(st.integers(0, 99))
def test_a_linear_field_is_in_balance_at_every_inner_node(seed):
    """In general position. Where faces all but line up, a sliver's node can be out by 0.4 % of the largest flow."""
    random = np.random.default_rng(seed)
    axis, angle, gradient = tuple(random.uniform(-1, 1, 3)), random.uniform(1, 359), random.uniform(-1, 1, 3)
    block = box("block", (0, 0, 0), (10, 8, 6), (30, 3, 0.3))
    inner = rotated(box("inner", (3, 3, 2), (4, 2, 0.5), 1), axis, angle)
    problem = Problem(
        (block, replace(inner, material=block.material, shape=replace(inner.shape, axes=np.eye(3)))), COOLED
    )
    cells = refined_at_random(problem, seed).cells(problem)
    scheme, field = Hybrid(cells), np.vstack([cells.centroid, cells.face_centre]) @ gradient
    lost = sum(each.losses(field) for each in scheme.conductors())
    outer = scheme.face_nodes(cells.exposed)[0]
    assert lost[outer] == pytest.approx(
        cells.side_vector[cells.exposed.side] @ block.conductivity_tensor @ gradient, abs=1e-9
    )
    assert np.abs(np.delete(lost, outer)).max() < 1e-4 * np.abs(lost[outer]).max()


def test_the_scheme_is_of_second_order_and_its_correction_cancels_most_of_that():
    # A square bar, heated evenly, with its four sides held: the mean rise is 0.0351443 q a² / k.
    bar = rotated(box("bar", (0, 0, 0), (10, 10, 1), 1, 0.1), (0, 0, 1), 20)
    problem = Problem((bar,), (Boundary("sides", faces=("x-", "x+", "y-", "y+"), temperature=300),))
    mesh, errors = coarsest_mesh(problem), []
    for halvings in (3, 1, 1):
        blocks = mesh.blocks.filled()
        across = np.abs(mesh.blocks.axes_of(blocks)[:, :, 2]) < 0.5
        mesh = replace(mesh, blocks=mesh.blocks.halved(blocks, halvings * across))
        grid = discretise(problem, mesh, 0)
        solved = grid.solve(load_of(problem, None, {}, {}), np.full(grid.cells.count, 300.0), 1e-9)
        errors.append(solved.readings.means[:, 0] - 303.514425)
    assert (np.sign(errors) == [1, -1]).all()
    assert np.log2(errors[1] / errors[2]) == pytest.approx([2, 2], abs=0.25)
    assert abs(errors[2].mean()) < 0.25 * errors[2][0]
