"""What `export` hands over, against closed forms, separate full solves, ngspice and our own import."""

import json
import os
import re
import shutil
import subprocess
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from helpers import ROOT
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

import optolife
from optolife.outputs.export.spice import spice_names
from optolife.thermal import Boundary, Scenario, solve, solve_transient
from optolife.thermal.rc_networks import Ladder, cauer_of, fit_foster, foster_impedance

pytestmark = pytest.mark.filterwarnings("ignore::optolife.OptolifeWarning")
PACKAGE = """format = 1
title = "A secret design"
materials.mould = { conductivity = 0.8, density = 1900, specific_heat = 900 }
materials.die = { conductivity = 120, density = 2330, specific_heat = 700 }
solids.body = { at = [0, 0, 0], size = [8, 6, 1.5], material = "mould" }
solids.paddle = { at = [1, 1, 0], size = [6, 4, 0.3], material = "copper" }
solids.chip = { at = [1.5, 2, 0.3], size = [2, 2, 0.3], material = "die", power = 0.3 }
solids."Other <chip>" = { at = [4.5, 2, 0.3], size = [2, 2, 0.3], material = "die", power = 0.1 }
contacts.attach = { between = ["chip", "paddle"], resistance = 12 }
boundaries.outside.h = 300
environments.room.ambient = "300 K"
"""
SIDES = {"x_low": "x-", "x_high": "x+", "y_low": "y-", "y_high": "y+", "bottom": "z-", "top": "z+"}
FILMS = dict(zip(SIDES, (5, 700, 40, 5, 10_000, 90), strict=True))
AMBIENTS = dict(zip(SIDES, (300, 305, 300, 320, 302, 310), strict=True))
POWERS = {"chip": 0.1, "Other <chip>": 0.6}


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    path = tmp_path_factory.mktemp("export") / "package.toml"
    path.write_text(PACKAGE, encoding="utf-8")
    optolife.save(done := optolife.export(path, True, ["chip"], accuracy="draft"), path.parent / "out")
    return done, path.parent / "out"


@pytest.fixture
def ngspice(tmp_path):
    if not (shutil.which("ngspice") or os.environ.get("CI")):
        pytest.skip("ngspice is not installed")

    def run(*lines):
        (tmp_path / "test.cir").write_text("\n".join(["test", *lines, "quit", ".endc", ".end"]))
        printed = subprocess.run(["ngspice", "-b", "test.cir"], cwd=tmp_path, capture_output=True, text=True).stdout
        return {name: float(value) for name, value in re.findall(r"^(\S+) += +(\S+)$", printed, re.MULTILINE)}

    return run


def cooled(done, films, ambients, powers):
    problem = done.design.problem
    patches = tuple(Boundary(n, faces=(SIDES[n],), h=films[n], ambient=ambients[n]) for n in SIDES)
    return replace(
        problem, solids=tuple(replace(s, power=powers.get(s.name, 0)) for s in problem.solids), boundaries=patches
    )


@pytest.mark.parametrize("films", [FILMS, dict.fromkeys(SIDES, 5), dict.fromkeys(SIDES, 5) | {"top": 10_000}])
def test_the_compact_model_is_within_two_per_cent_of_a_separate_solve(exported, films):
    full = solve(cooled(exported[0], films, AMBIENTS, POWERS)).solids
    found = exported[0].compact.model.steady(POWERS, films, AMBIENTS)
    assert [found[name] - 300 for name in POWERS] == pytest.approx(
        [full[name].mean.value - 300 for name in POWERS], rel=0.02
    )


def test_its_state_space_follows_a_separate_transient(exported):
    problem = cooled(exported[0], FILMS, dict.fromkeys(SIDES, 300), POWERS)
    history = solve_transient(problem, Scenario(2), accuracy="draft")
    times = np.linspace(0, 2, 201)
    inputs = np.tile([*POWERS.values(), *[0] * 6], (len(times), 1))
    rises = signal.lsim(exported[0].compact.model.state_space(FILMS), inputs, times)[1]
    for name, own in zip(POWERS, rises.T, strict=True):
        assert own == pytest.approx(
            np.interp(times, history.times, history.means[name].values) - 300, abs=0.03 * rises.max()
        )


def test_its_file_is_whole_conserves_heat_and_shows_nothing_of_the_design(exported):
    text = (exported[1] / "compact.json").read_text(encoding="utf-8")
    model = {key: np.array(own) for key, own in json.loads(text).items() if isinstance(own, list)}
    areas = np.array([own["area_m2"] for own in json.loads(text)["patches"].values()])
    h, ambients = (np.array(list(own.values())) for own in (FILMS, AMBIENTS))
    losses = model["conductance"] + np.tensordot(h, model["films"], 1)
    state = np.linalg.solve(losses, model["heating"] @ [0.1, 0.6] + (h * ambients) @ model["surfaces"])
    assert h @ (model["surfaces"] @ state - areas * ambients) == pytest.approx(0.7, rel=1e-6)
    assert areas.sum() == pytest.approx(138e-6)
    assert not re.search("secret|paddle|mould", text + (exported[1] / "compact.cir").read_text())


def test_ngspice_agrees_with_the_matrices(exported, ngspice):
    model = exported[0].compact.model
    found = ngspice(
        f".include {exported[1] / 'compact.cir'}",
        f"X1 one two {' '.join(SIDES)} package_compact " + " ".join(f"h_{name}={h}" for name, h in FILMS.items()),
        *(f"V{name} {name} 0 {at}" for name, at in AMBIENTS.items()),
        "I1 0 one 0.1",
        "I2 0 two pwl(0 0.6 1u 1.6)",
        ".control",
        "op",
        "print v(one) v(two)",
        "let out = " + "+".join(f"i(v{name})" for name in SIDES),
        "print out",
        "tran 1m 0.1",
        "meas tran later find v(two) at=0.1",
    )
    steady = model.steady(POWERS, FILMS, AMBIENTS)
    assert [found["v(one)"], found["v(two)"], found["out"]] == pytest.approx([*steady.values(), 0.7], abs=1e-3)
    step = signal.lsim(model.state_space(FILMS), np.tile(np.eye(8)[1], (11, 1)), np.linspace(0, 0.1, 11))[1]
    assert found["later"] - found["v(two)"] == pytest.approx(step[-1, 1], rel=0.005)


@pytest.mark.parametrize("kind", ["foster", "cauer"])
def test_a_junction_s_networks_give_its_impedance_in_ngspice(exported, ngspice, kind):
    junction, times = exported[0].junctions["chip"], (0.01, 0.3, 5)
    found = ngspice(
        f".include {exported[1] / 'junctions.cir'}",
        f"X1 j 0 chip_{kind}",
        "I1 0 j pwl(0 0 1u 1)",
        ".control",
        "tran 0.5m 5",
        *(f"meas tran z{index} find v(j) at={time}" for index, time in enumerate(times)),
    )
    full = np.interp(times, junction.times, junction.impedance)
    assert [found[f"z{index}"] for index in range(3)] == pytest.approx(full, rel=0.025)
    with_it, without = (
        solve(cooled(exported[0], dict.fromkeys(SIDES, 300), dict.fromkeys(SIDES, 300), {"chip": power}))
        for power in (0.3, 0)
    )
    rise = with_it.solids["chip"].mean.value - without.solids["chip"].mean.value
    assert sum(getattr(junction, kind).resistances) == pytest.approx(rise / 0.3, abs=junction.error)


@given(st.dictionaries(st.integers(-5, 3), st.floats(0.1, 50), min_size=1, max_size=7))
def test_a_cauer_ladder_has_its_foster_network_s_impedance(stages):
    foster = Ladder(tuple(stages.values()), tuple(10.0**decade / own for decade, own in stages.items()))
    cauer, s = cauer_of(foster), 1j * np.logspace(-4, 6, 30)
    impedance = 0 * s
    for resistance, capacity in zip(cauer.resistances[::-1], cauer.capacities[::-1], strict=True):
        impedance = 1 / (s * capacity + 1 / (resistance + impedance))
    assert impedance == pytest.approx(sum(own / (1 + s * 10.0**decade) for decade, own in stages.items()))
    assert min(*cauer.resistances, *cauer.capacities) > 0


def test_a_fit_finds_the_stages_that_made_its_curve():
    true, times = Ladder((2.0, 5.0, 11.0), (1e-3, 0.02, 1.0)), np.logspace(-4, 2.3, 80)
    found = fit_foster(times, foster_impedance(true, times), 1e-3)
    assert (*found.resistances, *found.capacities) == pytest.approx((*true.resistances, *true.capacities), rel=1e-3)


def test_names_that_spice_would_confuse_stay_apart():
    assert spice_names(["U1", "u1", "u1 2", ".end\n", "激光"]) == ["u1", "u1_2", "u1_2_2", "end", "unnamed"]


CAN = (ROOT / "cases/warm_up.toml").read_text(encoding="utf-8").replace("h = 25", "h = 300")
MODULE = """format = 1
module = { form = "sfp+", sink.fitted = false, cage.fitted = false, transmitter.power = 0.3 }
components.driver = { at = [28, 3], size = [4, 4, 1], power = 0.6, theta_jc = 15, theta_jb = 20 }
contacts.grip = { between = ["transmitter", "holder"], resistance = 15 }
pads.pad = { from = "driver", face = "z+", thickness = 0.5, impedance = "3 K·cm²/W" }
boundaries.outside.h = 300
environments.room.ambient = "300 K"
"""


@pytest.mark.parametrize(
    "text", [PACKAGE, *(pytest.param(own, marks=pytest.mark.slow) for own in (CAN, MODULE))], ids=len
)
def test_ecxml_reads_back_to_the_same_temperatures(cli, write_case, tmp_path, text):
    path = write_case(text)
    assert cli("export", path, "--ecxml", "--accuracy", "draft").exit_code == 0
    assert cli("import", "out/case/model.ecxml", "--h", 300, "--out", "back.toml").exit_code == 0
    before, after = (optolife.run(own).results[0].thermal.solids for own in (path, tmp_path / "back.toml"))
    for name in (name for name, own in before.items() if own.power):
        assert after[name].mean.value - 298 == pytest.approx(before[name].mean.value - 298, rel=0.015)


def test_ecxml_has_the_elements_that_jep181_requires_in_its_order(cli, write_case, tmp_path):
    path = write_case("""format = 1
solids.base = { at = [0, 0, 0], size = [6, 6, 0.02], material = "copper" }
solids.chip = { at = [2, 2, 0.02], size = [2, 2, 1], material = "silicon", power = 0.1, theta_jc = 9, theta_jb = 4 }
boundaries.outside.h = 500
environments.room.ambient = "300 K"
""")
    assert cli("export", path, "--ecxml", "--accuracy", "draft").exit_code == 0
    root = ElementTree.parse(tmp_path / "out/case/model.ecxml").getroot()
    for where, tags in {
        ".": "name producer solutionDomain materials geometry",
        ".//ambientConditions": "temperature radiantTemperature pressure",
        ".//material": "name density specific_heat surfaceEmissivity thermalConductivity",
        ".//solid3dBlock": "name active location size material powerDissipation",
        ".//twoResistorModel": "name active location size plane powerDissipation thetaJC thetaJB",
    }.items():
        assert [child.tag for child in root.find(where)] == tags.split()
    assert (root.findtext("producer"), root.findtext(".//solid3dBlock/size/z")) == ("FloTHERM", "0.00002")


@pytest.mark.parametrize(("height", "square_mm"), [(3, 4), (2.5, 8), (2, 12)], ids=["on top", "half sunk", "sunk"])
def test_no_heat_goes_round_a_contact_in_ecxml(cli, write_case, tmp_path, height, square_mm):
    path = write_case(f"""format = 1
materials.ideal.conductivity = 2000
solids.base = {{ at = [0, 0, 0], size = [6, 6, 3], material = "ideal" }}
solids.chip = {{ at = [2, 2, {height}], size = [2, 2, 1], material = "ideal", power = 0.1 }}
contacts.glue = {{ between = ["chip", "base"], h = 2000 }}
boundaries.held = {{ faces = "z-", temperature = "300 K" }}
""")
    assert "No heat capacity is known for ideal" in cli("export", path, "--ecxml", "--accuracy", "draft").stderr
    assert cli("import", "out/case/model.ecxml", "--out", "back.toml").exit_code == 0
    back = tmp_path / "back.toml"
    back.write_text(back.read_text() + '\n[boundaries.held]\nfaces = "z-"\ntemperature = "300 K"\n')
    solved = optolife.run(back).results[0].thermal
    assert solved.solids["chip"].mean.value - 300 == pytest.approx(0.1 / (2000 * square_mm * 1e-6), rel=0.015)
    assert not solved.warnings


@pytest.mark.slow
def test_a_name_in_spice_means_one_solid_in_both_files(cli, write_case, tmp_path):
    path = write_case(PACKAGE.replace('"Other <chip>"', "CHIP").replace("power = 0.1", "power = 0.6"))
    assert cli("export", path, "--compact", "--junction", "*", "--accuracy", "draft").exit_code == 0
    compact, junctions = ((tmp_path / f"out/case/{name}.cir").read_text() for name in ("compact", "junctions"))
    assert dict(re.findall(r't_(\w+): "(\w+)"', compact)) == {"chip": "CHIP", "chip_2": "chip"}
    assert dict(re.findall(r'"(\w+)"\n.subckt (\w+)_foster', junctions)) == {"CHIP": "chip", "chip": "chip_2"}


@pytest.mark.parametrize(
    ("text", "words", "message"),
    [
        (PACKAGE, ["--junction", "chop"], "Did you mean 'chip'"),
        (PACKAGE, ["--junction", "paddle"], "gives off no heat"),
        (PACKAGE.replace(", density = 1900, specific_heat = 900", ""), [], "'mould' has no heat capacity"),
        (
            PACKAGE.replace("power = 0.1", "power = 0.1, rotate = { axis = 'z', angle = 9 }"),
            ["--ecxml"],
            "curved or tilted",
        ),
        (PACKAGE, ["--environment", "rom"], "Did you mean 'room'"),
    ],
    ids=lambda own: own[-20:] if isinstance(own, str) else "",
)
def test_bad_input_is_named(cli, write_case, text, words, message):
    done = cli("export", write_case(text), "--accuracy", "draft", *words)
    assert (done.exit_code, message in done.stderr) == (2, True)


@pytest.mark.slow
def test_a_module_whose_hot_part_radiates_is_within_the_target():
    compact = optolife.export(ROOT / "cases/xfp.toml", accuracy="draft").compact
    assert compact.temperature > 400
    assert compact.error < 0.02
