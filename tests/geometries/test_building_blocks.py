"""Contacts, packages, pads and cylinders, beyond their known answers."""

import math

import pytest
from helpers import CASES, solid
from hypothesis import given
from hypothesis import strategies as st
from known_answers import steady

import optolife
from optolife.geometries import Contact, as_cylinder
from optolife.geometries.shapes.layout import lay_out
from optolife.thermal import Boundary, Problem, solve
from optolife.thermal.mesh.tensor_cells import TensorCells

CONTACT, PACKAGE, PAD, PIN = (
    (CASES / f"{name}.toml").read_text(encoding="utf-8") for name in ("contact", "package", "pad", "pin")
)


@pytest.mark.parametrize("variant", ["film", "whole"])
def test_a_contact_may_be_given_in_three_ways(variant):
    assert steady("contact", variant).solids["top"].mean.value == pytest.approx(
        steady("contact").solids["top"].mean.value
    )


def test_air_does_not_short_a_contact_at_its_rim():
    """The same joint as a thin solid has no nodes in common to short it."""

    def rise(thin):
        solids = [
            solid("air", (0, 0, 0), (10, 10, 6), 0.03),
            solid("base", (0, 0, 0), (10, 10, 2), 100),
            solid("chip", (2, 2, 2 + thin), (4, 4, 2), 100, power=1),
            *([solid("joint", (2, 2, 2), (4, 4, thin), thin * 1e-3 / 2e-4)] if thin else []),
        ]
        contacts = () if thin else (Contact("joint", ("chip",), ("base",), 2e-4),)
        problem = Problem(tuple(solids), (Boundary("held", faces=("z-",), temperature=300),), contacts=contacts)
        return solve(problem).solids["chip"].mean.value - 300

    assert rise(0) == pytest.approx(rise(0.005), rel=0.02)


def test_a_package_splits_its_heat_by_its_resistors_and_a_part_reads_its_case(write_case):
    part = '[parts.u]\nfit = 1\ntemperature_curve = 7\nsolid = "chip"\n'
    with pytest.warns(optolife.OptolifeWarning, match="already allows for self-heating"):
        results = optolife.run(write_case(PACKAGE + part + '[variants.v.parts.u]\nrefers_to = "junction"')).results
    assert results[0].thermal.heat_out["top"].value == pytest.approx(1.5, rel=1e-3)
    assert [result.parts["u"].temperature.value for result in results] == pytest.approx([300, 306], abs=0.01)


def test_potting_draws_no_heat_from_a_junction_s_edge(write_case):
    potted = PACKAGE.replace(
        "solids.chip", 'solids.pot = { at = [-2, -2, 0], size = [12, 12, 1], material = "gap_pad" }\nsolids.chip'
    )
    assert optolife.run(write_case(potted), "draft").results[0].thermal.solids["chip"].mean.value == pytest.approx(
        306, abs=0.05
    )


def test_a_cylinder_that_lies_along_a_line_is_warned_of(write_case):
    more, words = 'solids.plate = { at = [2, 0, 0], size = [1, 2, 20], material = "copper" }', "along a line"
    design = optolife.load_case(write_case(PIN.replace("boundaries.air", f"{more}\nboundaries.air"))).designs[0]
    assert any(words in message for message in design.warnings)


@given(st.floats(0.1, 9), st.floats(0.1, 30), st.integers(0, 2), st.integers(1, 12))
def test_a_cylinder_s_steps_have_its_true_volume_and_area(diameter, length, axis, steps):
    size = [length if along == axis else diameter for along in range(3)]
    cylinder = as_cylinder(solid("can", (1, 2, 3), size, 1), axis, steps)
    cells = TensorCells(Problem((cylinder,), ()), lay_out([cylinder]))
    assert cells.volume.sum() * 1e9 == pytest.approx(math.pi * diameter**2 / 4 * length)
    assert cells.true_area(cells.exposed).sum() * 1e6 == pytest.approx(math.pi * diameter * (length + diameter / 2))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (CONTACT.replace("[0, 0, 5]", "[10, 10, 0]") + "[boundaries.air]\nh = 5\nambient = '300 K'", "do not touch"),
        (CONTACT.replace('"base"]', '"bse"]'), "Did you mean 'base'"),
        (CONTACT.replace('"2 K·cm²/W"', "2"), "needs its unit"),
        (PACKAGE.replace(", theta_jb = 12", ""), "go together"),
        (PAD.replace("25 %", "40 %"), "known from 10% to 30%"),
        (
            PAD.replace('compression = "25 %"', "").replace("free_thickness = 1", "free_thickness = 0.5"),
            "does not fill",
        ),
        (PIN.replace("[2, 2, 20]", "[2, 3, 20]"), "equal sizes"),
    ],
    ids=lambda value: value[-12:],
)
def test_what_cannot_be_built_is_refused(write_case, text, words):
    with pytest.raises(optolife.InputError, match=words):
        optolife.load_case(write_case(text))


@pytest.mark.parametrize("written", ["0.31 °C-in2/W", "200 K·mm²/W", "2 cm2K/W", "2e-4 m²·K/W"])
def test_impedance_as_datasheets_write_it(write_case, written):
    problem = optolife.load_case(write_case(CONTACT.replace("2 K·cm²/W", written))).designs[0].problem
    assert problem.contacts[0].resistance == pytest.approx(2e-4, rel=1e-3)
