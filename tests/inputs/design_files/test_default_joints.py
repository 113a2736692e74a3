"""The joints that a case gets when it states none. Each stack is one-dimensional, so its resistances simply add."""

import json

import pytest
from design_files.step_writer import Part, box, write_step

import optolife
from optolife.errors import InputError

#: In K·cm²/W: a dry joint, a pad's two faces, and its own 1 mm of 1.5 W/(m·K).
DRY, FACES, BULK = 3.5, 1.6, 10 / 1.5
STACK = """
format = 1
materials.copper.conductivity = 1e6
boundaries.held = { solids = "base", faces = "z-", temperature = "300 K" }
[assemblies.stack]
file = "stack.step"
materials = { "*" = "copper", pad = "gap_pad" }
bodies.chip.power = 1
"""


@pytest.fixture
def solved(write_case, tmp_path):
    """Each body is 1 cm² and 1 mm thick, and 1 W goes through them all."""
    layers = enumerate(("base", "lid", "pad", "chip"))
    write_step(tmp_path / "stack.step", [Part(name, box((0, 0, z), (10, 10, 1))) for z, name in layers])
    return lambda text: optolife.run(write_case(text), "draft").results[0]


def rise(result):
    return result.thermal.solids["chip"].mean.value - 300


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        ("", DRY + FACES + BULK),
        ('joints = "bonded"', BULK),
        ('[contacts]\nseam = { between = ["b*", "LI?"], impedance = "1 K·cm²/W" }', 1 + FACES + BULK),
        ('[contacts]\nall = { between = ["*", "*"], impedance = "0 K·cm²/W" }', BULK),
        ('joints = "bonded"\n[contacts]\nall = { between = ["*", "*"], impedance = "2 K·cm²/W" }', 6 + BULK),
    ],
)
def test_an_assembly_s_joints(solved, more, expected):
    assert rise(solved(STACK + more)) == pytest.approx(expected, rel=2e-3)


def test_each_assumed_joint_is_listed_with_its_kelvins(solved, cli, tmp_path):
    joints = solved(STACK).joints
    assert {name: (own.assumed, own.solid) for name, own in joints.items()} == {
        "base to lid": (True, "chip"),
        "pad faces": (True, "chip"),
    }
    assert [own.rise for own in joints.values()] == pytest.approx([DRY, FACES], rel=0.02)
    assert "base to lid" in cli("run", "case.toml", "--accuracy", "draft", "--no-pictures").stdout
    assert "pad faces" in (tmp_path / "out/case/report.html").read_text(encoding="utf-8")
    listed = json.loads((tmp_path / "out/case/results.json").read_text(encoding="utf-8"))["results"][0]["joints"]
    assert listed["base to lid"]["rise_K"] == pytest.approx(DRY, rel=0.02)


def test_a_material_of_one_s_own_is_a_metal_if_it_says_so(solved):
    text = STACK.replace("materials.copper.conductivity = 1e6", "materials.alloy = { conductivity = 1e6 KIND }")
    text = text.replace('"copper"', '"alloy"')
    assert rise(solved(text.replace("KIND", ', kind = "metal"'))) == pytest.approx(DRY + FACES + BULK, rel=2e-3)
    with pytest.warns(optolife.OptolifeWarning, match="joined perfectly.*alloy"):
        assert rise(solved(text.replace("KIND", ""))) == pytest.approx(FACES + BULK, rel=2e-3)


def test_a_pad_that_is_one_body_of_a_file_has_its_contacts(solved):
    text = STACK.replace("bodies.chip", 'leave_out = "pad"\nair = false\nbodies.chip').replace(', pad = "gap_pad"', "")
    text += '[solids.pad]\nmesh = { file = "stack.step", body = "pad" }\nmaterial = "gap_pad"'
    assert rise(solved(text)) == pytest.approx(DRY + FACES + BULK, rel=2e-3)


def test_a_pattern_that_matches_nothing_is_refused(solved):
    with pytest.raises(InputError, match=r"contacts\.seam: between: the pattern 'shell\*' matches no"):
        solved(STACK + '[contacts]\nseam = { between = ["shell*", "lid"], h = 1 }')


@pytest.mark.parametrize("source", ["size = [1, 10, 10]\nat = [0, 0, 0]", 'mesh.file = "sheet.step"'])
def test_a_standing_sheet_of_fr4_conducts_poorly_through_itself(write_case, tmp_path, source):
    """A heated slab that is held on one face has a mean rise of PL / 3kA."""
    write_step(tmp_path / "sheet.step", [Part("sheet", box((0, 0, 0), (1, 10, 10)))])
    text = f"""format = 1
boundaries.held = {{ faces = "x-", temperature = "300 K" }}
[solids.chip]
material = "fr4"
power = 1
{source}"""
    assert rise(optolife.run(write_case(text), "draft").results[0]) == pytest.approx(10 / 3 / 0.29, rel=5e-3)


def test_air_with_another_conductivity_still_lets_radiation_through(write_case):
    text = 'format = 1\nmodule.form = "xfp"\nmaterials.air.conductivity = 0.03\nboundaries.held.temperature = "300 K"'
    solids = optolife.load_case(write_case(text)).designs[0].problem.solids
    assert [own.name for own in solids if own.material.transparent] == ["cavity"]


@pytest.mark.filterwarnings("ignore:probes")
def test_a_probe_under_a_riding_sink_reads_the_shell_unless_it_names_the_sink(write_case):
    text = """format = 1
module = { form = "xfp", transmitter.power = 2, sink.contact_resistance = "40 K·cm²/W" }
boundaries.fins = { solids = ["fin1", "fin8"], h = 1000, ambient = "300 K" }
probes.usual.at = [50, 9, 8.5]
probes.named = { at = [50, 9, 8.5], solid = "sink" }
"""
    probes = optolife.run(write_case(text), "draft").results[0].probes
    # The mean step is 2 W through 40 K·cm²/W over 9.2 cm², and the middle of the seat is near that.
    assert probes["usual"].value - probes["named"].value == pytest.approx(2 * 40 / 9.175, rel=0.15)
