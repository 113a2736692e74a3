"""Cycles and damp over a mission, for a chip whose temperatures have a closed form."""

import json
import math

import pytest

import optolife
from optolife.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::optolife.OptolifeWarning")
#: The board is 20 K above the ambient, and the chip 10 K above that.
CASE = """format = 1
materials.ideal.conductivity = 1e5
solids.board = { at = [0, 0, 0], size = [10, 10, 1], material = "ideal" }
solids.U1 = { at = [3, 3, 1], size = [4, 4, 1], material = "ideal", power = 1 }
contacts.joint = { between = ["U1", "board"], resistance = 10 }
boundaries.below = { faces = "z-", h = 500 }
[parts.U1]
solid = "U1"
fit = 10
reference_temperature = "55 °C"
activation_energy = 0.7
joints = { reach = 3, height = 0.1, expansion_ppm = 6 }
[mission]
hours = 87600
solder = "SnPb"
"""
BINS = 'bins = [{ ambient = "30 °C", share = 1 }]\n'


def median_cycles(chip, board, mean, minutes=720):
    exponent = 0.442 + 6e-4 * mean - 0.0174 * math.log(1 + 360 / minutes)
    return 0.5 * (0.65 / (30 * abs(16e-6 * board - 6e-6 * chip))) ** (1 / exponent)


@pytest.fixture
def life(write_case):
    return lambda more, text=CASE + BINS: optolife.life(write_case(text + more), accuracy="draft").results[0]


def test_power_and_daily_cycles_add_by_miner_s_rule(life):
    found = life(
        'cycles.day = { between = ["20 °C", "45 °C"], per_day = 1 }\n'
        'cycles.off = { power = true, count = 500, dwell = "1 h" }'
    )
    daily, switched = 3650 / median_cycles(25, 25, 57.5), 500 / median_cycles(30, 20, 42.5, 60)
    joint = found.joints["U1"]
    assert joint.used_life.value == pytest.approx(daily + switched, rel=5e-3)
    assert joint.by_cycle["off"] == pytest.approx(switched / (daily + switched), rel=5e-3)
    surviving = 0.5 ** ((daily + switched) ** 3) * math.exp(-found.constant_fit.value * 87600 / 1e9)
    assert found.failed_ppm.value == pytest.approx(1e6 * (1 - surviving), rel=0.015)
    assert sum(found.causes.values()) == pytest.approx(found.failed_ppm.value)
    assert found.limited_by == ("solder fatigue", "U1")


@pytest.mark.parametrize("times", [lambda hour: hour, lambda hour: f"2025-03-{1 + hour // 24:02} {hour % 24:02}:00"])
def test_a_log_of_days_and_nights_is_that_cycle_and_gives_the_bins(life, write_case, times):
    rows = [f"{times(hour)},{32.5 + 12.5 * math.cos(hour * math.pi / 12):.4f}" for hour in range(72)]
    write_case("\n".join([f"time{' (h)' * (times(0) == 0)},ambient (°C)", *rows]), "log.csv")
    found = life('cycles.site.log = "log.csv"', CASE)
    assert found.joints["U1"].used_life.value == pytest.approx(3650 / median_cycles(25, 25, 57.5), rel=5e-3)
    mean = sum(at * share for at, share in zip(found.mission.ambients, found.mission.shares, strict=True))
    assert mean == pytest.approx(305.65, abs=0.02)


def test_the_time_for_which_a_logger_was_off_is_not_service(life, write_case):
    rows = [f"{hour},{32.5 - 12.5 * math.cos(hour * math.pi / 12):.4f}" for hour in (*range(48), *range(720, 768))]
    write_case("\n".join(["time (h),ambient (°C)", *rows]), "log.csv")
    with pytest.warns(optolife.OptolifeWarning, match="no readings for 673 h"):
        found = life('cycles.site.log = "log.csv"', CASE)
    assert found.joints["U1"].used_life.value == pytest.approx(3650 / median_cycles(25, 25, 57.5), rel=5e-3)


@pytest.mark.parametrize(
    ("cycle", "swing"),
    [
        ("power = true, per_day = 8640", 20 * math.tanh(10 / 4 / 4)),
        ('power = true, count = 100, dwell = "2 s"', 20 * (1 - math.exp(-2 / 4))),
        ('between = ["20 °C", "50 °C"], per_day = 4320', 30 * math.tanh(20 / 4 / 4)),
    ],
)
def test_a_cycle_that_does_not_settle_swings_as_a_lump_does(life, cycle, swing):
    """Its time constant is 0.2 J/K over 0.05 W/K."""
    text = CASE.replace("conductivity = 1e5", "conductivity = 1e5\nmaterials.ideal.density = 1724.138")
    text = text.replace("solids.board", "materials.ideal.specific_heat = 1000\nsolids.board")
    text = text.replace("resistance = 10", "resistance = 1e-3")
    joint = life(f"cycles.quick = {{ {cycle} }}", text + BINS).joints["U1"]
    assert (joint.swing, joint.board_swing) == pytest.approx((swing, swing), rel=0.01)


def test_a_sensor_s_dropout_is_refused_with_its_row(life, write_case):
    write_case("time (h),ambient (°C)\n0,20\n1,-127\n2,30", "log.csv")
    with pytest.raises(InputError, match=r"log\.csv.*row 3.*dropout"):
        life('cycles.site.log = "log.csv"', CASE)


def test_a_boundary_with_its_own_air_keeps_that_when_the_power_is_off(life):
    text = CASE.replace(
        "h = 500 }", 'h = 500, ambient = "50 °C" }\nboundaries.top = { solids = "U1", faces = "z+", h = 1e-3 }'
    )
    joint = life("cycles.off = { power = true, per_day = 1 }", text + BINS).joints["U1"]
    assert (joint.swing, joint.board_swing) == pytest.approx((30, 20), abs=0.1)


def test_a_plan_gives_the_cycles_and_the_hours_of_damp_heat(write_case, cli, tmp_path):
    more = """cycles.day = { between = ["5 °C", "35 °C"], per_day = 1 }
cycling_test = { dwell = "15 min", per_day = 24 }
humidity = "50 %"
"""
    path = write_case(CASE.replace("resistance = 10", "resistance = 1e-3").replace("h = 500", "h = 400") + BINS + more)
    assert cli("plan", "mission", path, "--out", "out", "--accuracy", "draft").exit_code == 0
    (found,) = json.loads((tmp_path / "out/mission.json").read_text(encoding="utf-8"))["results"]
    # The part cycles from 30 to 60 °C, and is at 55 °C and 13.4 % in the bin.
    assert found["cycling_test"]["needed_cycles"] == pytest.approx(3650 / 7.02, rel=5e-3)
    assert found["cycling_test"]["field_h"] == pytest.approx(500 * 7.02 * 24, rel=5e-3)
    assert found["damp_test"]["needed_h"] == pytest.approx(87600 / 3655, rel=5e-3)


def test_time_without_power_is_the_dampest(life):
    assert life('humidity = "50 %"\nunpowered = 1').damp_heat.needed == pytest.approx(87600 / 975.3, rel=2e-3)


def test_what_is_outside_the_model_is_warned_of(life):
    other = 'cycles.year = { between = ["-45 °C", "40 °C"], count = 10 }\n[parts.U2]\nhandbook = "linear"\n'
    said = " ".join(life(other).warnings)
    assert "leave the 0 to 100 °C" in said
    assert "solder fatigue of these parts is not counted: U2" in said


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("cycles.a = { per_day = 1 }", "nothing changes in it"),
        ("cycles.a = { power = true }", "per_day or count or log"),
        ('cycles.a = { power = true, per_day = 4, dwell = "5 h" }', "two dwells do not fit"),
        ("cycles.a = { power = true, per_day = 4, dwell = 30 }", "needs its unit"),
        ("damp_test.hours = 500", "damp needs the humidity"),
        ("humidity = 50", "humidity"),
    ],
)
def test_bad_input_is_named(write_case, more, words):
    with pytest.raises(InputError, match=words):
        optolife.load_case(write_case(CASE + BINS + more))


MODULE = """format = 1
module = { form = "xfp", sink.fitted = false }
components.hot = { at = [40, 5], size = [4, 4, 1], power = 0.4 }
boundaries.outside.h = 40
parts.hot = { solid = "hot", fit = 5, reference_temperature = "85 °C", activation_energy = 0.7 }
mission = { hours = "10 years", bins = [{ ambient = "30 °C", share = 0.7 }, { ambient = "50 °C", share = 0.3 }] }
[lasers.dfb]
solid = "transmitter"
current = 100
dissipation.p00 = 400
thermal_resistance = 20
[lasers.dfb.wearout]
distribution = "weibull"
shape = 2
life = "30 years"
fraction_failed = 0.5
reference_temperature = "85 °C"
activation_energy = 0.7
"""


@pytest.mark.slow
def test_advice_cools_the_laser_that_wears_out_and_not_the_chip_with_the_only_rate(write_case):
    advice = optolife.advise(write_case(MODULE), {"pads": 1}, accuracy="draft")
    best = advice.proposals[0]
    assert [keys["from"] for keys in best.pads.values()] == ["transmitter"]
    before, after, *_ = optolife.life(advice.run.case, accuracy="draft").results
    assert best.gain == pytest.approx(before.failed_ppm.value / after.failed_ppm.value, rel=0.01)
    assert best.gain > 3 > best.mtbf_ratio


@pytest.mark.slow
def test_the_mission_s_slope_is_that_of_a_finite_difference(write_case):
    text = CASE + BINS + "cycles.off = { power = true, per_day = 1 }"
    slopes = optolife.advise(write_case(text), accuracy="draft").mission_sensitivities

    def mean_fit(power):
        found = optolife.life(write_case(text.replace("power = 1 }", f"power = {power} }}")), accuracy="draft").results[
            0
        ]
        return float(found.survival.cumulative_hazard(87600)) * 1e9 / 87600

    assert slopes.fit == pytest.approx(mean_fit(1), rel=1e-3)
    assert slopes.power["U1"] == pytest.approx((mean_fit(1.01) - mean_fit(0.99)) / 0.02, rel=0.01)
