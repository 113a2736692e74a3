import pytest
from helpers import ROOT, metres

import optolife
from optolife.geometries.shapes.layout import lay_out
from optolife.thermal.mesh.tensor_cells import TensorCells

MODULE = """
format = 1
module.form = "xfp"
components.chip = { at = [40, 5], size = [4, 4, 1], power = 1 }
boundaries.outside = { h = 20, ambient = "300 K" }
"""


@pytest.fixture
def build(write_case):
    return lambda more: {s.name: s for s in optolife.load_case(write_case(MODULE + more)).designs[0].problem.solids}


def assert_box(solid, at, size):
    assert (*solid.box.at, *solid.box.size) == pytest.approx(metres((*at, *size)))


def test_components_sit_on_either_side_of_the_board(build):
    solids = build('components.under = { at = [40, 5], size = [2, 2, 0.5], side = "bottom" }')
    assert_box(solids["shell"], (0, 0, 0), (78, 18.35, 8.5))
    assert_box(solids["chip"], (40, 5, 4), (4, 4, 1))
    assert_box(solids["under"], (40, 5, 2.5), (2, 2, 0.5))


def test_a_pad_fills_the_gap_or_gets_a_boss(build):
    assert_box(build('pads.p.from = "chip"')["p"], (40, 5, 5), (4, 4, 2.75))
    solids = build('pads.p = { from = "chip", thickness = 0.5, margin = 1, wrap = true }')
    assert_box(solids["p"], (39, 4, 4), (6, 6, 1.5))
    assert_box(solids["p_boss"], (39, 4, 5.5), (6, 6, 2.25))
    assert solids["p_boss"].material == solids["shell"].material


def test_a_pad_goes_down_from_an_underside_part_and_skips_a_covered_end(build):
    solids = build("""
    components.under = { at = [40, 5], size = [2, 2, 0.5], side = "bottom" }
    pads = { p.from = "under", q.from = "transmitter" }
    """)
    assert_box(solids["p"], (40, 5, 0.75), (2, 2, 1.75))
    assert_box(solids["q"], (14, 2.5, 7), (12, 5.5, 0.75))


def test_a_replaced_library_material_reaches_the_module_and_the_sink_can_go(build):
    solids = build("materials.zamak3.conductivity = 50\nmodule.sink.fitted = false")
    assert solids["shell"].material.conductivity == (50, 50, 50)
    assert "sink" not in solids


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("components.other = { at = [42, 6], size = [4, 4, 1] }", "'chip' and 'other' overlap"),
        ("components.other = { at = [20, 6], size = [4, 4, 1] }", "hangs off the board"),
        ("components.other = { at = [50, 6], size = [4, 4, 5] }", "outside the cavity"),
        ("components.board = { at = [50, 6], size = [4, 4, 1] }", "already a solid 'board'"),
        ('pads.p = { from = "chip", thickness = 4 }', "gap to 'shell' is 2.75 mm"),
        ('pads.p = { from = "chip", face = "z-" }', "'board' is in the way"),
        ('pads.p = { from = "chop" }', "pads.p: there is no solid 'chop'"),
        ('pads.p = { from = "chip", margin = -2 }', "no footprint"),
    ],
)
def test_what_cannot_be_built_is_refused(build, more, words):
    with pytest.raises(optolife.InputError, match=words):
        build(more)


@pytest.mark.parametrize("form", ["sfp+", "qsfp28", "qsfp-dd", "osfp"])
def test_the_sink_rides_on_the_shell_and_the_cage_touches_neither(write_case, form):
    text = f'format = 1\nmodule.form = "{form}"\nboundaries.outside = {{ h = 20, ambient = "300 K" }}'
    design = optolife.load_case(write_case(text)).designs[0]
    cells, names = TensorCells(design.problem, lay_out(design.problem.solids)), [s.name for s in design.problem.solids]

    def touching(name):
        beside = cells.neighbour[:, cells.owner == names.index(name)]
        return {names[index] for index in cells.owner[beside[beside >= 0]]} - {name}

    assert (touching("cage"), "sink" in touching("shell")) == ({"cage_gap"}, True)
    # Mack and Graham (2016) give 3.2 K·cm²/W for a dry riding sink, and Yovanovich's laws 3.9. A larger foot
    # spreads the same spring's force more thinly.
    assert [(own.assumed, 3e-4 < own.resistance < 5e-4) for own in design.problem.contacts] == [(True, True)]


@pytest.mark.slow
@pytest.mark.parametrize(("name", "power_class"), [("sfp_plus", 1), ("qsfp28", 4), ("qsfp_dd", 5), ("osfp", 8)])
def test_each_template_misses_a_limit_by_a_few_kelvin_and_its_fix_meets_them_all(name, power_class):
    before, *_, after = optolife.run(ROOT / f"cases/{name}.toml", "draft").results
    assert -6 < min(own.value for own in before.margins.values()) < -1.5
    assert (after.missed, after.rating.power_class, before.warnings + after.warnings) == ([], power_class, [])
    assert 1 < after.mtbf.value / before.mtbf.value < 2


@pytest.mark.parametrize(("form", "power", "power_class"), [("xfp", 3.5, 3), ("xfp", 4, 4), ("qsfp28", 6, 8)])
def test_a_module_above_the_closed_power_classes_is_in_the_open_one(write_case, form, power, power_class):
    text = f'format = 1\nmodule = {{ form = "{form}", transmitter.power = {power}, case_temperature = "300 K" }}'
    text += '\npads.pad.from = "transmitter"'
    assert optolife.run(write_case(text), "draft").results[0].rating.power_class == power_class
