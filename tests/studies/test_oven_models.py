"""A wear-out model in the oven's temperature, on a laser that heats itself."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import optolife
from optolife.reliability import Diode, Laser, ThermalResistance

pytestmark = pytest.mark.filterwarnings("ignore::optolife.OptolifeWarning")
K = 8.617333262e-5
CASE = """format = 1
mission = {{ hours = 1e5, bins = [{{ ambient = "330 K", share = 1 }}] }}
[lasers.vcsel]
substrate_rise = 10
{laser}
[lasers.vcsel.wearout]
distribution = "lognormal"
sigma = 0.5
life = 1e4
fraction_failed = 0.5
reference_temperature = "370 K"
temperature_of = "oven"
activation_energy = 0.7
reference_current = 8
current_exponent = 2
{more}
"""
SHORTCUT = "current = 6\nself_heating = { rise = 24, current = 8 }"
RESISTANCE = """current = 6
thermal_resistance = { value = 2000, reference_temperature = "20 °C", temperature_exponent = 1.1 }
dissipation = { p10 = 1.3, p20 = 0.06, p01 = -0.01 }
"""


def life(oven):
    return 1e4 * (8 / 6) ** 2 * math.exp(0.7 / K * (1 / oven - 1 / 370))


@pytest.mark.parametrize(
    ("laser", "more", "oven"),
    [
        ("current = 6", "", 340),
        (SHORTCUT, "", 340),
        (RESISTANCE, "current_range = [5, 10]", 340),
        # Its junction is 18 K above 340 K. At the only current that was tested, it was 24 K above the oven.
        (SHORTCUT, "current_range = [7.92, 8.08]", 334),
    ],
)
def test_its_heat_counts_once(write_case, laser, more, oven):
    path = write_case(CASE.format(laser=laser, more=more))
    found = optolife.as_dict(optolife.life(path))["results"][0]["lasers"]["vcsel"]
    assert found["bins"][0]["life_h"] == pytest.approx(life(oven))
    assert found["shortcut_wearout_ppm"] in (None, pytest.approx(found["wearout_ppm"]))
    swept = optolife.sweep(path, {"ambient": "330 K, 350 K"}).series[0].columns["lasers.vcsel.life_h"]
    assert swept.tolist() == pytest.approx([life(oven), life(oven + 20)])


def test_a_fit_gives_back_the_lives_in_its_own_oven(write_case, tmp_path):
    lives = {oven: [life(oven) * scatter for scatter in (0.5, 0.8, 1.25, 2)] for oven in (340, 370)}
    rows = "".join(f"{oven},{hours}\n" for oven, own in lives.items() for hours in own)
    optolife.save(optolife.fit(write_case(f"oven (K),time (h)\n{rows}", "t.csv")), tmp_path / "out", pictures=False)
    text = CASE.format(laser=SHORTCUT, more="").partition("[lasers.vcsel.wearout]")[0] + 'wearout = "out/wearout.toml"'
    (found,) = optolife.as_dict(optolife.life(write_case(text)))["results"]
    median = found["lasers"]["vcsel"]["quantiles"][-1]
    assert median["life_h"] == pytest.approx(life(340), rel=1e-4)
    assert median["lower_h"] < life(340) < median["upper_h"]
    assert not found["warnings"]


@given(st.floats(230, 380), st.floats(0.01, 0.08))
def test_the_substrate_is_found_again_from_the_junction(substrate, current):
    diode = Diode(0.008, 0.3, 298.15, 1.0, 8.0, t0=60, t1=200)
    laser = Laser(current, emitter=diode, thermal_resistance=ThermalResistance(200, 298.15, 1.2))
    assert laser.substrate_under(laser.operate(substrate).junction, current) == pytest.approx(substrate)
