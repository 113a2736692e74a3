"""The defaults of VITA 51.1, which are second-hand, against the handbook's formulas worked by hand at 25 °C."""

import math

import pytest

import optolife
from optolife.reliability import handbook_rate

VITA, ROOM = "VITA 51.1", 298.15
LOAD = math.exp((0.4 / 0.8) ** 2)


@pytest.mark.parametrize(
    ("family", "keys", "fit"),
    [
        ("diode", {}, 3.8 * 0.5**2.43),
        ("rectifier", {}, 3.0 * 0.5**2.43),
        ("diode", {"stress": 0.7}, 3.8 * 0.7**2.43),
        ("ceramic", {"capacitance_uF": 1}, 2.0 * (1 + (0.5 / 0.6) ** 3) * 0.1),
        ("aluminium", {"capacitance_uF": 1}, 0.12 * (1 + (0.5 / 0.6) ** 5)),
        ("relay", {"contacts": "SPST", "stress": 0.4}, 5.9 * LOAD * 5 * 1.5),
        ("switch", {"contacts": "SPST", "stress": 0.4}, 100 * LOAD),
    ],
)
def test_its_stress_and_its_quality_factors(family, keys, fit):
    assert handbook_rate(family, VITA, **keys).at(ROOM) == pytest.approx(fit)


def test_a_part_s_own_quality_factor_keeps_its_other_defaults(write_case):
    text = f"""format = 1
prediction.handbook_quality = "{VITA}"
environments.room.ambient = "25 °C"
parts.D1 = {{ handbook = "diode", pi_q = 2 }}
parts.Q1 = {{ handbook = "MOSFET", quality = "JAN" }}
"""
    parts = optolife.run(write_case(text)).results[0].parts
    assert [own.fit.value for own in parts.values()] == pytest.approx([2 * 3.8 * 0.5**2.43, 2.4 * 1.2 * 0.7])


@pytest.mark.parametrize(
    ("keys", "pi_e"),
    [
        ('pi_e = "controlled"', 1),
        ('pi_e = "uncontrolled"', 6),
        ('pi_e = "mobile"', 12),
        ('pi_e = "mobile", handbook = "GB"', 1),
    ],
)
def test_an_environment_by_name_holds_for_the_handbook_too(write_case, keys, pi_e):
    text = f"""format = 1
prediction.standard = "SR-332"
environments.site = {{ ambient = "25 °C", {keys} }}
parts.L1.handbook = "inductor"
"""
    assert optolife.run(write_case(text)).results[0].fit.value == pytest.approx(0.03 * 3 * pi_e)
