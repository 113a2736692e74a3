"""Lasers and coolers on a solved field, against closed forms."""

import math

import pytest
from helpers import COOLED, LINEAR, ROOT, SLAB
from scipy.optimize import brentq

import optolife
from optolife.errors import RunawayError

AMBIENTS = (273.15, 343.15, 313.15)
HELD = """optical_power = "10 mW"
thermal_resistance = 100
diode = { threshold_current = 10, slope_efficiency = 0.3, reference_temperature = "300 K", t0 = 50, voltage = 1.2 }
"""
STIFF = 'temperature = "25 °C"'


def resistance(h):
    return (1 / h + 1e-3 / 60) / 1e-6


def cooled(write_case, load, set_point, sink=STIFF):
    return optolife.run(write_case(COOLED.format(load=load, set_point=set_point, sink=sink))).results[0]


@pytest.mark.filterwarnings("ignore:.*passes 250")
def test_heat_that_grows_with_temperature_matches_the_closed_form(write_case):
    """With P = 20 mW + 0.2 mW/K · T and T = Ta + R·P, the loop's gain is 0.2 mW/K · R."""
    result = optolife.life(write_case(SLAB.format(h=400) + LINEAR))["baseline"]
    for ambient, point, state in zip(AMBIENTS, result.lasers["laser"].points, result.states, strict=True):
        heat = (0.02 + 2e-4 * (ambient - 273.15)) / (1 - 2e-4 * resistance(400))
        assert point.junction == pytest.approx(ambient + heat * (resistance(400) + 500), abs=0.03)
        assert state.thermal.heat_out["below"].value == pytest.approx(heat, rel=5e-4)


def test_a_loop_gain_above_one_runs_away(cli, write_case):
    case = write_case(SLAB.format(h=190) + LINEAR)
    with pytest.raises(RunawayError, match="laser 'laser' runs away thermally"):
        optolife.life(case)
    assert cli("life", case).exit_code == 3


def test_a_laser_held_at_its_light_draws_more_current_when_hot(write_case):
    def current(junction):
        return 0.01 * math.exp((junction - 300) / 50) + 0.01 / 0.3

    points = optolife.life(write_case(SLAB.format(h=1e4) + HELD))["baseline"].lasers["laser"].points
    for ambient, point in zip(AMBIENTS, points, strict=True):
        total = resistance(1e4) + 100
        junction = brentq(lambda t, a=ambient, r=total: a + r * (1.2 * current(t) - 0.01) - t, ambient, ambient + 40)
        assert (point.junction, point.light) == (pytest.approx(junction, abs=0.02), pytest.approx(0.01))
        assert point.current == pytest.approx(current(junction), rel=1e-3)


@pytest.mark.parametrize(("offset", "status"), [(-0.5, 0), (0.5, 3)])
def test_runaway_starts_where_the_curves_touch(cli, write_case, offset, status):
    """At the tangent R·V·Ith(Tj) = T0."""
    total = resistance(1e4) + 100
    junction = 300 + 50 * math.log(50 / (total * 1.2 * 0.01))
    ambient = junction - 50 - total * (1.2 * 0.01 / 0.3 - 0.01) + offset
    case = write_case(SLAB.format(h=1e4) + HELD + f'[environments.edge]\nambient = "{ambient} K"')
    assert cli("run", case, "--json").exit_code == status


def test_lanes_heat_each_other(write_case):
    """Both halves of the slab together are the evenly heated slab."""
    halves = SLAB.replace("size = [1, 1, 1]", "size = [0.5, 1, 1]").replace(
        "boundaries", 'solids.other = {{ at = [0.5, 0, 0], size = [0.5, 1, 1], material = "mount" }}\nboundaries'
    )
    text = halves.format(h=400).replace('solid = "chip"', 'solid = ["chip", "other"]')
    lasers = optolife.life(write_case(text + "current = 10\nthermal_resistance = 99\ndissipation.p10 = 1"))["baseline"]
    for name in ("laser_1", "laser_2"):
        assert lasers.lasers[name].points[0].substrate == pytest.approx(273.15 + 0.02 * resistance(400), abs=0.03)


def test_the_highest_current_meets_the_limit_when_it_is_solved_afresh(write_case):
    wearout = """[lasers.laser.wearout]
distribution = "weibull"
shape = 2
life = 1e7
fraction_failed = 0.5
reference_temperature = "100 °C"
activation_energy = 0.7
"""
    text = SLAB.format(h=1000) + LINEAR + wearout
    limits = optolife.life(write_case(text), max_fit=50)["baseline"].lasers["laser"].limits
    again = optolife.life(write_case(text.replace("current = 10", f"current = {limits.current * 1e3}")))
    assert again["baseline"].lasers["laser"].peak_fit.value == pytest.approx(50, rel=0.005)


@pytest.mark.filterwarnings("ignore::optolife.OptolifeWarning")
def test_a_cooled_lasers_limits_hold_when_every_bin_is_solved_afresh(write_case):
    """The search solves only the bins that matter. So near the edge, a first guess of the field runs away."""
    text = (ROOT / "cases/eml_cooled.toml").read_text(encoding="utf-8").partition("[variants")[0]
    text = text.replace("h = 400", "h = 4000")
    drive = optolife.life(write_case(text), 100, accuracy="draft")["baseline"].lasers["eml"].limits.drive

    def rate(light):
        driven = write_case(text.replace('"14 mW"', f'"{light * 1e3} mW"'))
        return optolife.life(driven, accuracy="draft")["baseline"].lasers["eml"].ageing.highest_fit + 50

    assert rate(0.998 * drive) < 100 < rate(1.002 * drive)


def test_an_unloaded_cooler_reaches_its_rated_difference_and_no_more(write_case):
    assert not cooled(write_case, 0, -46.5).coolers["tec"].saturated
    with pytest.warns(optolife.OptolifeWarning, match="saturates"):
        result = cooled(write_case, 0, -60)
    tec = result.coolers["tec"]
    assert (tec.current, tec.voltage) == pytest.approx((2.8, 1.9), rel=0.002)
    assert tec.hot_side - tec.cold_side == pytest.approx(72, abs=0.15)
    assert result.missed == ["cooler tec does not hold its set point"]


@pytest.mark.parametrize(("load", "set_point"), [(1, 10), (0.1, 60)])
def test_a_cooler_holds_its_set_point_and_its_power_lands_on_the_hot_side(write_case, load, set_point):
    result = cooled(write_case, load, set_point, "h = 2000")
    tec = result.coolers["tec"]
    assert result.thermal.solids["tec_cold"].mean.value == pytest.approx(273.15 + set_point, abs=0.005)
    assert (tec.current > 0) == (set_point < 25)
    assert tec.pumped == pytest.approx(load, abs=0.002)
    assert result.thermal.heat_out["sink"].value == pytest.approx(load + tec.power, abs=0.001)


def test_the_cooler_takes_the_lesser_root_of_its_quadratic(write_case):
    seebeck, ohms, conductance = 1.9 / 298.15, 1.9 * 226.15 / 298.15 / 2.8, 1.9 * 2.8 * 226.15 / 298.15 / 144
    peltier = seebeck * 283.15
    current = (peltier - math.sqrt(peltier**2 - 2 * ohms * (1 + 15 * conductance))) / ohms
    assert cooled(write_case, 1, 10).coolers["tec"].current == pytest.approx(current, rel=0.002)
