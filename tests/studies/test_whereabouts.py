"""Parts and lasers that the case does not place, on solids that conduct so well that their temperatures are known."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import optolife
from optolife.inputs.case.loading import case_from

pytestmark = pytest.mark.filterwarnings("ignore::optolife.OptolifeWarning")
RATE = 'fit = 10, reference_temperature = "300 K", activation_energy = 0.7'
#: The board is at 350 K, and the chip on it at 360 K.
BOARD = """format = 1
environments.room.ambient = "300 K"
materials.ideal.conductivity = 1e6
solids.board = { at = [0, 0, 0], size = [10, 10, 1], material = "ideal" }
solids.chip = { at = [1, 1, 1], size = [2, 2, 1], material = "ideal", power = 0.5 }
contacts.under = { between = ["chip", "board"], resistance = 20 }
boundaries.below = { faces = "z-", h = 100 }
"""
MODULE = 'format = 1\nmodule.form = "sfp+"\nboundaries.outside.h = 20\nenvironments.room.ambient = "300 K"\n'
BOM = 'bom = { file = "bom.csv", rates = "MIL-HDBK-217F" }\n'
NO_SOLIDS = f'format = 1\nenvironments.room.ambient = "300 K"\n{BOM}'
DFB = "current = 50, random_fit = 50"


@pytest.fixture
def run(write_case):
    def solved(text, *lines):
        write_case("\n".join(["Designator,Description", *lines]), "bom.csv")
        return optolife.run(write_case(text), "draft").results[0]

    return solved


@pytest.mark.parametrize(
    ("part", "temperature"),
    [
        (f"chip = {{ {RATE} }}", 360),
        (f"Chip = {{ {RATE} }}", 360),
        (f"chip = {{ {RATE}, power = 0.5 }}", 360),
        (f'chip = {{ {RATE}, refers_to = "junction", thermal_resistance = 8 }}', 364),
        (f'chip = {{ {RATE}, refers_to = "air" }}', 350),
        (f'chip = {{ {RATE}, refers_to = "ambient" }}', 300),
        ('chip.handbook = "ceramic"', 360),
        (f"other = {{ {RATE} }}", 350),
        (f'other = {{ {RATE}, refers_to = "air" }}', 350),
        (f'other = {{ {RATE}, refers_to = "air", position = [8, 8] }}', 350),
        ('C1.handbook = "ceramic"', 350),
        ('K1 = { handbook = "relay", position = [8, 8] }', 350),
    ],
)
@pytest.mark.parametrize("board", ["board", "PCB"])
def test_a_part_reads_its_namesake_or_else_the_board(run, board, part, temperature):
    (found,) = run(BOARD.replace("board", board) + f"parts.{part}").parts.values()
    assert found.temperature.value == pytest.approx(temperature, abs=0.05)


def test_a_part_s_power_goes_into_its_namesake(run):
    found = run(BOARD.replace(", power = 0.5", "") + f"parts.chip = {{ {RATE}, power = 0.5 }}")
    assert found.fit.value == pytest.approx(10 * math.exp(0.7 / 8.617333262e-5 * (1 / 300 - 1 / 360)), rel=2e-3)


def test_a_bom_s_parts_are_as_hot_as_a_bare_board(run):
    found = run(BOARD.replace("chip", "u1") + BOM, "U1,driver", "C1,ceramic capacitor", "R1,resistor")
    assert [own.temperature.value for own in found.parts.values()] == pytest.approx([360, 350, 350], abs=0.05)
    assert "These parts have no position, region or solid, and read the mean of 'board': C1, R1." in found.warnings


def test_a_module_s_optics_are_in_its_subassemblies(write_case):
    write_case("Designator,Description\nU1,PIN ROSA\nU2,DFB TOSA\nC1,ceramic capacitor", "bom.csv")
    more = f"parts.transmitter = {{ {RATE} }}\nlasers.dfb = {{ {DFB} }}"
    (design,) = optolife.load_case(write_case(MODULE + BOM + more)).designs
    solids = {part.name: part.solid for part in design.parts}
    assert solids == {"U1": "receiver", "U2": "transmitter", "C1": "board", "transmitter": "transmitter"}
    assert design.lasers[0].solid == "transmitter"


@pytest.mark.parametrize(
    ("laser", "substrate"),
    [(f"chip = {{ {DFB} }}", 360), (f"dfb = {{ {DFB} }}", 350), (f"chip = {{ {DFB}, substrate_rise = 0 }}", 300)],
)
def test_a_laser_sits_on_its_namesake_or_else_the_board(run, laser, substrate):
    (found,) = run(BOARD + f"lasers.{laser}").lasers.values()
    assert found.substrate == pytest.approx(substrate, abs=0.05)


def test_a_laser_sits_on_the_solid_of_the_bom_s_laser(run):
    found = run(BOARD.replace("chip", "LD1") + BOM + f"lasers.dfb = {{ {DFB} }}", "LD1,DFB")
    assert found.lasers["dfb"].substrate == pytest.approx(360, abs=0.05)


def test_a_part_with_a_laser_s_name_reads_its_substrate(run):
    text = NO_SOLIDS.replace(BOM, f"lasers.dfb = {{ current = 50, substrate_rise = 20 }}\nparts.dfb = {{ {RATE} }}")
    assert run(text).parts["dfb"].temperature.value == 320


@pytest.mark.parametrize(
    ("line", "lasers", "fit", "unrated"),
    [
        ("LD1-LD4,DFB", f"dfb = {{ {DFB} }}", 200, []),
        ("U1,VCSEL array 1x4", f"dfb = {{ {DFB} }}", 200, []),
        ("U1,VCSEL array 1x4", f"dfb = {{ {DFB}, quantity = 1 }}", 50, []),
        ("LD1-LD4,DFB", f"dfb = {{ {DFB}, quantity = 2 }}", 100, ["LD3", "LD4"]),
        ("LD1-LD2,DFB", f"LD2 = {{ {DFB} }}", 50, ["LD1"]),
        ("LD1-LD3,DFB", f"a = {{ {DFB} }}\nlasers.b = {{ {DFB} }}", 100, ["LD3"]),
        ("LD1,DFB", "dfb = { current = 50 }", 0, ["LD1"]),
        ("LD1,DFB", "dfb = { current = 50, random_fit = 0 }", 0, []),
    ],
)
def test_each_of_a_bom_s_lasers_is_counted_or_named(run, line, lasers, fit, unrated):
    found = run(f"{NO_SOLIDS}lasers.{lasers}", line)
    assert (found.fit.value if found.fit else 0, list(found.design.unrated)) == (fit, unrated)
    assert (found.rated_share < 1) == bool(unrated)


@pytest.mark.parametrize(("rate", "laser", "fit"), [(0, DFB, 200), (30, "current = 50", 120)])
def test_lasers_are_counted_with_a_table_of_rates_too(run, write_case, rate, laser, fit):
    write_case(f"prefix,fit,reference temperature (K),ea\nLD,{rate},300,0.4\n", "own.csv")
    found = run(NO_SOLIDS.replace("MIL-HDBK-217F", "own.csv") + f"lasers.dfb = {{ {laser} }}", "LD1-LD4,DFB")
    assert (found.fit.value, found.design.lasers[0].quantity) == (fit, 4)


@given(st.integers(1, 12), st.none() | st.integers(1, 12))
def test_no_laser_goes_missing(tmp_path_factory, listed, quantity):
    parts = "".join(f'parts.U{number}.handbook = "laser"\n' for number in range(listed))
    laser = f"lasers.dfb = {{ {DFB}, quantity = {quantity} }}" if quantity else f"lasers.dfb = {{ {DFB} }}"
    (design,) = case_from(tmp_path_factory.getbasetemp() / "case.toml", NO_SOLIDS.replace(BOM, parts + laser)).designs
    assert design.lasers[0].quantity + len(design.unrated) == max(listed, quantity or 0)
