"""Resolved air, against published flows, closed forms, conservation and FiPy."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import box, material, solid
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from known_flows import AIR, AMBIENT, CONDUCTIVITY, GAP, KNOWN, STEADY_AIR, cavity_problem, duct_problem

from optolife.errors import ConvergenceError, InputError
from optolife.geometries import Contact
from optolife.geometries.shapes.layout import lay_out
from optolife.thermal import (
    AirRegion,
    Boundary,
    Opening,
    Problem,
    Scenario,
    Solver,
    Supply,
    Symmetry,
    solve,
    solve_transient,
)
from optolife.thermal.air import flow_solver
from optolife.thermal.air.advection import Advection, Lines
from optolife.thermal.air.properties import GRAVITY
from optolife.thermal.air.streams import forced_flow
from optolife.thermal.mesh.tensor_cells import TensorCells
from optolife.thermal.post.adjoint import sensitivity

SIDES = Boundary("sides", ("air",), ("y-", "y+"), air=Symmetry())
BLOWN = Supply(speed=0.5)


def channel(supply=BLOWN, at=8.0, height=1.5, power=0.5, **more):
    """A heated rib on the floor of a flat channel."""
    air = solid("air", (0, 0, 0), (30, 50, 4), STEADY_AIR)
    rib = solid("rib", (at, 0, 0), (4, 50, height), material(100, 0.01), power)
    inlet = Boundary("in", ("air",), ("x-",), air=Opening(supply))
    boundaries = (inlet, Boundary("out", ("air",), ("x+",), air=Opening()), SIDES)
    return Problem((air, rib), boundaries, regions=(AirRegion("duct", ("air",)),), **more)


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.slow] * ("1e5" in name or "square" in name)) for name in KNOWN]
)
def test_published_flows_agree_within_two_per_cent(name):
    _, published, ours = KNOWN[name]
    assert list(ours("normal")) == pytest.approx(published, rel=0.02)


def test_advection_is_second_order_where_nothing_diffuses():
    def error(count):
        x = np.sinh(np.linspace(0, 1.5, count))
        link, length = np.arange(count - 1), np.diff(x)
        lines = Lines.of(count, link, link + 1, 0 * link, length, length / 2)
        exact = np.diff(np.exp(x[:-1] + length / 2))
        lost = Advection(lines, np.ones(count - 1), np.zeros(count - 1)).outflow(np.exp(x))
        return np.abs(lost[1:-1] / exact - 1)[1:].max()

    assert np.log2(error(41) / error(81)) > 1.9


@given(st.lists(st.floats(-1, 1), min_size=5, max_size=12), st.floats(-50, 50), st.integers(0, 99))
def test_advection_and_conduction_never_raise_a_peak(values, flux, seed):
    field, link = np.array(values), np.arange(len(values) - 1)
    length = np.random.default_rng(seed).uniform(0.1, 3, len(link))
    lines = Lines.of(len(field), link, link + 1, 0 * link, length, length / 2)
    lost = Advection(lines, np.full(len(link), flux), 1 / length).outflow(field)[1:-1]
    lost -= np.diff(np.diff(field) / length)
    assert (lost[(field[1:-1] >= field[:-2]) & (field[1:-1] >= field[2:])] >= -1e-9).all()


@settings(max_examples=5, phases=[Phase.generate])
@given(st.floats(0.1, 0.8), st.integers(3, 14), st.sampled_from([0.5, 1.5, 2.5]))
def test_mass_and_energy_are_conserved_and_nothing_is_colder_than_the_inlet(speed, at, height):
    found = solve(channel(Supply(speed), at, height), AMBIENT, "draft")
    air = found.airflow["duct"]
    assert air.mass_imbalance < 1e-8
    assert air.flow == pytest.approx(speed * 200e-6, rel=1e-8)
    assert (air.outlet - AMBIENT) * air.flow * AIR.heat_capacity == pytest.approx(air.whole.heat, rel=1e-3)
    assert sum(each.value for each in found.heat_out.values()) == pytest.approx(0.5, rel=1e-5)
    assert found.field.cell_temperature.min() > AMBIENT - 1e-3


@pytest.mark.slow
def test_the_error_estimate_covers_a_finer_solve():
    rough, fine = (solve(channel(), AMBIENT, accuracy) for accuracy in ("draft", "normal"))
    for read in (lambda found: found.solids["rib"].mean, lambda found: found.airflow["duct"].pressure_drop):
        assert abs(read(rough).value - read(fine).value) < read(rough).error < 0.1 * read(rough).value


def fipy_temperatures(stream, problem, planes, term, fixed):
    """On a two-dimensional grid, with our flow's fluxes and FiPy's own terms."""
    import fipy

    cells = TensorCells(problem, lay_out(problem.solids).with_planes(planes))
    x, y, z = planes
    fluxes = stream.fluxes(cells, np.ones(cells.count, dtype=bool)).reshape(6, len(x) - 1, len(y) - 1, -1).sum(axis=2)
    u = np.vstack([fluxes[0], fluxes[1, -1:]]) / np.diff(z) / np.ptp(y)
    w = np.hstack([fluxes[4], fluxes[5, :, -1:]]) / np.diff(x)[:, np.newaxis] / np.ptp(y)
    mesh = fipy.Grid2D(dx=np.diff(x), dy=np.diff(z))
    velocity = [np.append(0 * w.ravel(), u.T), np.append(w.T, 0 * u.ravel())]
    rate = fipy.FaceVariable(mesh=mesh, rank=1, value=AIR.heat_capacity * np.array(velocity))
    rise = fipy.CellVariable(mesh=mesh)
    for faces, value in fixed.items():
        rise.constrain(value, getattr(mesh, faces))
    leaving = (rate * mesh.facesRight).divergence
    equation = getattr(fipy, term)(rate * mesh.interiorFaces) + fipy.ImplicitSourceTerm(leaving)
    (equation == fipy.DiffusionTerm(CONDUCTIVITY)).solve(rise, solver=fipy.LinearLUSolver(tolerance=1e-12))
    return rise.value.reshape(len(z) - 1, -1).T, u[-1] * np.diff(z)


def test_fipy_advects_a_cavitys_heat_alike():
    solver = Solver(problem := cavity_problem(1e4)[0])
    solver.solve()
    grid, solved = solver.grids.finest
    planes, walls = grid.cells.layout.planes, {"facesLeft": 1.0, "facesRight": -1.0}
    theirs, _ = fipy_temperatures(solved.streams[0], problem, planes, "CentralDifferenceConvectionTerm", walls)
    ours = solved.cell_temperature.reshape(grid.cells.number.shape)[:, 0] - AMBIENT
    assert np.abs(ours - theirs).max() < 0.01
    assert np.ptp(theirs[len(theirs) // 2]) > 1


def test_fipy_on_a_fine_grid_warms_a_fast_stream_alike():
    problem, _ = duct_problem(False, {"temperature": AMBIENT + 10})
    short = replace(problem, solids=(replace(problem.solids[0], box=box((0, 0, 0), (20, 2, 2))),), probes=())
    solver = Solver(short)
    ours = solver.solve(AMBIENT).airflow["duct"].outlet - AMBIENT
    planes = [np.linspace(0, 1, 601) ** 2 * 0.02, np.array([0, GAP]), GAP * np.sin(np.linspace(0, np.pi / 2, 81)) ** 2]
    walls = {"facesTop": 10.0, "facesBottom": 10.0}
    rise, flow = fipy_temperatures(
        solver.grids.finest.solved.streams[0], short, planes, "PowerLawConvectionTerm", walls
    )
    assert ours == pytest.approx(np.average(rise[-1], weights=flow), rel=0.01)


def test_a_warm_chimney_draws_what_its_buoyancy_and_friction_allow():
    air = solid("air", (0, 0, 0), (2, 2, 200), STEADY_AIR)
    ends = Boundary("ends", faces=("z-", "z+"), air=Opening())
    boundaries = (Boundary("walls", temperature=AMBIENT + 5), ends, SIDES)
    found = solve(Problem((air,), boundaries, regions=(AirRegion("flue", ("air",), True),)), AMBIENT, "draft")
    poiseuille = GRAVITY * 5 / (AMBIENT + 5) * GAP**2 / (12 * AIR.viscosity)
    assert found.airflow["flue"].flow == pytest.approx(poiseuille * GAP**2, rel=0.03)
    assert found.field.air.velocity[:, 2].min() >= 0


def test_air_that_is_warmer_above_stays_still_and_air_that_is_warmer_below_is_warned_of():
    problem, conducted = cavity_problem(2400, "x+")
    found = solve(problem, accuracy="draft")
    assert found.heat_out["cold"].value == pytest.approx(conducted, rel=1e-3)
    assert not found.warnings
    assert "several steady states" in solve(replace(problem, gravity="x-"), accuracy="draft").warnings[0]


def test_a_forced_flow_is_solved_once_for_any_power_and_any_solid_elsewhere():
    first = channel(Supply(0.37))
    lid = solid("lid", (3.3, 0, -1), (11, 50, 1), 1.0)
    floor = Contact("glue", ("lid",), ("rib",), 1e-4)
    solve(first, AMBIENT, "draft")
    solved = forced_flow.cache_info().misses
    solve(channel(Supply(0.37), power=0.2), AMBIENT, "draft")
    glued = solve(replace(first, solids=(*first.solids, lid), contacts=(floor,)), AMBIENT, "draft")
    assert forced_flow.cache_info().misses == solved
    assert sum(each.value for each in glued.heat_out.values()) == pytest.approx(0.5, rel=1e-5)


def test_a_fan_works_where_its_curve_meets_the_pressure_drop():
    air = solve(channel(Supply(fan=((0, 2.0), (3e-4, 0)))), AMBIENT, "draft").airflow["duct"]
    assert air.pressure_drop.value == pytest.approx(2 * (1 - air.flow / 3e-4) * AIR.density / 1.2, rel=3e-3)


def test_the_adjoint_of_advection_matches_a_finite_difference():
    problem = channel()
    problem = replace(problem, solids=(*problem.solids, solid("next", (20, 0, 0), (3, 50, 1), material(100, 1e-4))))
    solver = Solver(problem, "draft")
    before = solver.solve(AMBIENT).solids["next"].mean.value
    found = sensitivity(*solver.grids.finest, {"next": 1}, {})
    after = solver.solve(AMBIENT, {"rib": 0.05}, refine=False).solids["next"].mean.value
    assert found.power["rib"] == pytest.approx((after - before) / 0.05, rel=0.01)


def test_a_flow_beyond_the_laminar_range_is_warned_of():
    problem = channel(Supply(6.0))
    smooth = replace(
        problem, solids=(problem.solids[0], solid("rib", (0, 0, -1), (30, 50, 1), material(100, 0.1), 0.1))
    )
    assert "Reynolds number is 3,0" in solve(smooth, AMBIENT, "draft").warnings[0]


def test_an_unconverged_flow_is_never_returned(monkeypatch):
    monkeypatch.setattr(flow_solver, "_MAX_STEPS", 3)
    with pytest.raises(ConvergenceError, match="the flow in 'duct' did not converge"):
        solve(channel(Supply(0.41)), AMBIENT, "draft")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda p: channel(height=4), "has no way out"),
        (lambda p: replace(p, boundaries=p.boundaries[1:]), "nothing moves its air"),
        (lambda p: replace(p, regions=(AirRegion("duct", ("air", "rib")),)), "which is opaque"),
        (lambda p: replace(p, regions=(AirRegion("duct", ("iar",)),)), "no solid 'iar'"),
        (lambda p: replace(p, regions=()), "which is in no flow"),
        (lambda p: replace(p, regions=(*p.regions, AirRegion("again", ("air",)))), "another flow"),
    ],
)
def test_air_that_cannot_flow_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        solve(change(channel()), AMBIENT)


def test_what_cannot_resolve_air_says_so():
    with pytest.raises(InputError, match="only a steady solve"):
        solve_transient(channel(), Scenario(10), AMBIENT)
    with pytest.raises(InputError, match="FiPy engine has no airflow"):
        Solver(channel(), engine="fipy")
