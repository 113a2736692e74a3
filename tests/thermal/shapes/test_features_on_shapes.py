"""Whatever works on a tensor grid works on a polyhedral mesh, and gives the same answer."""

import json
import math

import meshio
import numpy as np
import pytest
import pyvista
from helpers import CASES, COOLED, LINEAR, ROOT, SLAB

import optolife
from optolife.thermal.mesh import choice

pytestmark = pytest.mark.filterwarnings("ignore::optolife.OptolifeWarning")

CAN = """
format = 1
environments.room.ambient = "300 K"
materials.lagging = { conductivity = 0.5, density = 1000, specific_heat = 1000 }
materials.ideal = { conductivity = 1e5, density = 1000, specific_heat = 1000 }
solids.sleeve = { at = [-3, -3, 0], size = [6, 6, 4], cylinder = "z", material = "lagging" }
solids.can = { at = [-2, -2, 0], size = [4, 4, 4], cylinder = "z", material = "ideal", power = 0.5 }
boundaries.side = { faces = ["x-", "x+", "y-", "y+"], h = 1000 }
probes.middle.at = [1.5, 2, 2]
probes.skin.at = [0, 3, 2]
parts.can = { solid = "can", fit = 10, reference_temperature = "40 °C", activation_energy = 0.7 }
"""
FILM, WALL = 1 / (1000 * math.pi * 24e-6), math.log(1.5) / (2 * math.pi * 0.5 * 4e-3)
UNDER_A_LID = """
format = 1
environments.room.ambient = "300 K"
boundaries.top = { solids = ["lid"], h = 200 }
parts.can = { solid = "can", fit = 10, reference_temperature = "40 °C", activation_energy = 0.7 }
advice.to = ["lid"]

[solids]
board = { at = [0, 0, 0], size = [20, 10, 1], material = "fr4" }
post = { at = [0, 0, 1], size = [2, 10, 6], material = "copper" }
lid = { at = [0, 0, 6], size = [20, 10, 1], material = "copper", rotate = { axis = "y", angle = 3, about = [0, 0, 6] } }
can = { at = [9, 3, 1], size = [4, 4, 2], cylinder = "z", material = "copper", power = 0.02 }
"""


def on_both_meshes(monkeypatch, work):
    on_grid = work()
    monkeypatch.setattr(choice, "MOST_TENSOR_BLOCKS", 0)
    return on_grid, work()


@pytest.mark.parametrize(
    "case",
    [
        *(CASES / f"{name}.toml" for name in ("black_cavity", "contact", "package", "pad", "nafems_t2", "nafems_t4")),
        pytest.param(ROOT / "cases/eml_cooled.toml", marks=pytest.mark.slow),
        pytest.param(ROOT / "tests/released/f23c7a0/cases/sfp_plus.toml", marks=pytest.mark.slow),
    ],
    ids=lambda case: case.stem,
)
def test_both_meshes_agree_within_their_errors(monkeypatch, case):
    one, other = on_both_meshes(monkeypatch, lambda: optolife.run(case).results[0].thermal)
    assert (min(one.checks.shape) > 1, other.checks.shape) == (True, (other.checks.cells, 1, 1))
    pairs = [(solid.mean, other.solids[name].mean) for name, solid in one.solids.items()]
    pairs += [(probe, other.probes[name]) for name, probe in one.probes.items()]
    assert all(abs(a.value - b.value) <= a.error + b.error for a, b in pairs)


@pytest.mark.slow
def test_the_polyhedral_estimate_covers_a_module_in_its_host(monkeypatch):
    problem = optolife.load_case(ROOT / "cases/sfp_plus.toml").designs[0].problem
    truth = optolife.thermal.solve(problem, 338.15, "fine").solids
    monkeypatch.setattr(choice, "MOST_TENSOR_BLOCKS", 0)
    found = optolife.thermal.solve(problem, 338.15).solids
    pairs = [(found[own.name].mean, truth[own.name].mean) for own in problem.solids if not own.material.transparent]
    assert max(abs(ours.value - true.value) / ours.error for ours, true in pairs) <= 1


@pytest.mark.slow
def test_a_duct_s_correlation_cools_both_meshes_alike(monkeypatch):
    problem = optolife.load_case(ROOT / "cases/qsfp_dd_ducted.toml").designs[0].problem
    one, other = on_both_meshes(monkeypatch, lambda: optolife.thermal.solve(problem, 300))
    assert [each.mean.value - 300 for each in other.solids.values()] == pytest.approx(
        [each.mean.value - 300 for each in one.solids.values()], rel=0.015
    )


def test_natural_convection_cools_both_meshes_alike(monkeypatch, write_case):
    case = write_case((CASES / "lump.toml").read_text().replace("h = 20", 'convection = "natural"'))
    one, other = on_both_meshes(monkeypatch, lambda: optolife.run(case, "draft").results[0].thermal)
    assert [air.whole.h for air in other.airflow.values()] == pytest.approx(
        [air.whole.h for air in one.airflow.values()], rel=1e-3
    )


def test_lasers_and_coolers_settle_alike_on_both_meshes(monkeypatch, write_case):
    laser = write_case(SLAB.format(h=2e4) + LINEAR, "laser.toml")
    cooler = write_case(COOLED.format(load=0.5, sink="h = 2000", set_point=10), "cooler.toml")

    def work():
        points = optolife.life(laser, accuracy="draft")["baseline"].lasers["laser"].points
        return [*(each.junction for each in points), optolife.run(cooler, "draft").results[0].coolers["tec"].current]

    one, other = on_both_meshes(monkeypatch, work)
    assert other == pytest.approx(one, rel=2e-3)


def test_probes_and_heat_paths_in_a_round_sleeve(write_case):
    thermal = optolife.run(write_case(CAN)).results[0].thermal
    exact = {"skin": 0.5 * FILM, "middle": 0.5 * (FILM + WALL * math.log(1.2) / math.log(1.5))}
    assert all(abs(probe.value - 300 - exact[name]) <= probe.error for name, probe in thermal.probes.items())
    assert thermal.solids["can"].heat_out.neighbours == {"sleeve": pytest.approx(0.5)}
    assert thermal.solids["sleeve"].heat_out.boundaries == {"side": pytest.approx(0.5)}


def test_a_turned_package_keeps_its_resistors(write_case):
    turn = "rotate = { axis = [1, 1, 0], angle = 25, about = [0, 0, 0] }"
    text = f"""format = 1
    solids.board = {{ at = [0, 0, 0], size = [5, 5, 1], material = "copper", {turn} }}
solids.chip = {{ at=[0, 0, 1], size=[5, 5, 1], material="silicon", power=1, theta_jc=2, theta_jb=8, {turn} }}
    boundaries.held = {{ solids = ["board"], temperature = "300 K" }}"""
    assert optolife.run(write_case(text), "draft").results[0].thermal.solids["chip"].mean.value == pytest.approx(
        308, abs=0.08
    )


def test_a_round_lump_warms_with_its_time_constant(write_case):
    case = write_case(CAN.replace('"lagging" }', '"ideal" }') + "transient.duration = 3")
    history = optolife.transient(case, "draft").results[0].history
    exact = 300 + 0.5 * FILM * -np.expm1(-history.times / (FILM * 1e6 * math.pi * 36e-9))
    assert (np.abs(history.means["can"].values - exact) <= history.means["can"].errors + 1e-9).all()


def test_a_sweep_follows_the_closed_form(write_case):
    sweep = optolife.sweep(write_case(CAN), {"boundaries.side.h": "500,2000"}, accuracy="draft", workers=0)
    rises = sweep.series[0].columns["solids.can.mean_K"] - 300
    assert rises == pytest.approx(0.5 * (WALL + FILM * np.array([2, 0.5])), rel=0.01)


def test_a_pad_reaches_all_of_a_sloping_lid(write_case):
    padded = UNDER_A_LID + '[pads]\npad = { from = "can", to = "lid", thickness = 0.5, margin = -0.6 }'
    thermal = optolife.run(write_case(padded), "draft").results[0].thermal
    assert thermal.solids["pad_boss"].heat_out.neighbours["lid"] > 0.018
    # The pad's own 0.5 mm with its two contacts, and little else, lies between the can and the lid.
    across = thermal.solids["can"].mean.value - thermal.solids["lid"].mean.value
    conductivity = optolife.geometries.MATERIALS["gap_pad"].conductivity[0]
    assert across == pytest.approx(0.02 * (0.5e-3 / conductivity + 1.6e-4) / 2.8e-3**2, rel=0.15)


@pytest.mark.slow
def test_advice_finds_the_pad_and_its_sensitivities_hold(cli, write_case, tmp_path):
    case = optolife.load_case(write_case(UNDER_A_LID))
    assert cli("advise", case.path, "--pads", 1).exit_code == 0
    advice = json.loads((tmp_path / "out/case/advice.json").read_text())
    assert [pad["keys"]["from"] for pad in advice["proposals"][0]["pads"].values()] == ["can"]
    hotter = optolife.run(case.with_values({"solids.can.power": 0.0201})).results[0].fit.value
    assert advice["sensitivities"]["power"]["can"]["fit_per_W"] == pytest.approx(
        (hotter - advice["fit"]) / 1e-4, rel=0.03
    )


def test_the_field_file_holds_the_true_shapes(cli, write_case, tmp_path):
    assert cli("run", write_case(CAN), "--accuracy", "draft", "--no-pictures").exit_code == 0
    grid = pyvista.read(path := tmp_path / "out/case/field-baseline-room.vtu")
    volumes = np.bincount(grid["solid"], grid.compute_cell_sizes()["Volume"])
    assert volumes == pytest.approx([20 * math.pi, 16 * math.pi], rel=1e-4)
    assert meshio.read(path).point_data["temperature_K"].max() == pytest.approx(300 + 0.5 * (FILM + WALL), abs=0.4)


@pytest.mark.slow
def test_the_optical_sub_assembly_is_drawn_and_reported(cli, tmp_path, opengl):
    assert cli("init", "tosa").exit_code == 0
    done = cli("run", "tosa.toml", "--accuracy", "draft")
    assert (done.exit_code, done.stderr) == (0, "")
    assert {"cutaway.png", "sections-default.png", "report.html"} <= {
        each.name for each in (tmp_path / "out/tosa").iterdir()
    }
    for target in ("tosa.toml", "out/tosa/field-baseline-default.vtu"):
        assert cli("view", target, "--picture", "view.png").exit_code == 0


def test_a_field_of_shapes_reaches_its_hottest_point(write_case):
    thermal = optolife.run(write_case(CAN), "draft").results[0].thermal
    hottest = thermal.solids["can"].peak
    assert thermal.field.temperature_range()[1] == pytest.approx(hottest.value, abs=3 * hottest.error)
