"""The `life` command and the case tables that feed it."""

import json
import math
import warnings

import pytest
from helpers import ROOT

import optolife

MISSION = """
format = 1
[mission]
hours = 1e5
bins = [{ ambient = "25 °C", share = 0.75 }, { ambient = "65 °C", share = 0.25 }]
"""
LASER = """
[lasers.dfb]
current = 40
substrate_rise = 10
random_fit = 20
self_heating = { rise = 5, current = 40 }
"""
WEAROUT = """
[lasers.dfb.wearout]
distribution = "lognormal"
sigma = 0.6
life = 2e6
fraction_failed = 0.5
reference_temperature = "60 °C"
activation_energy = 0.5
current_exponent = 2
reference_current = 40
"""
PART = '[parts.driver]\nfit = 30\nreference_temperature = "25 °C"\nactivation_energy = 0.4\n'
CASE = MISSION + LASER + WEAROUT
MEASURED = MISSION + '[lasers.dfb]\ncurrent = 30\nsubstrate_rise = 0\nthermal_resistance = 100\nliv = "liv.csv"\n'
LIV = """temperature (°C),current (mA),voltage (V),light (mW)
25,20,1.0,2
25,40,1.2,8
85,20,0.9,1
85,40,1.1,4
"""


def document(write_case, text, **options):
    return optolife.as_dict(optolife.life(write_case(text), **options))["results"][0]


def test_parts_are_weighted_by_bin_and_a_laser_is_counted_once(write_case):
    result = document(write_case, CASE.replace("random_fit = 20", "random_fit = 20\nquantity = 3") + PART)
    hot = 30 * math.exp(0.4 / 8.617333262e-5 * (1 / 298.15 - 1 / 338.15))
    rate = 0.75 * 30 + 0.25 * hot + 3 * 20
    assert result["module"]["constant_fit"] == pytest.approx(rate)
    worn = result["lasers"]["dfb"]["wearout_ppm"] / 1e6
    assert result["module"]["survival"] == pytest.approx(math.exp(-rate * 1e-4) * (1 - worn) ** 3, rel=1e-12)


def test_run_gives_the_junction_and_the_random_rate_in_the_hottest_bin(write_case):
    result = optolife.run(write_case(CASE)).results[0]
    assert (result.lasers["dfb"].junction, result.fit.value) == pytest.approx((353.15, 20))


def test_run_names_each_ambient_where_variants_differ(cli, write_case):
    case = write_case(CASE + '[variants.cool]\nmission.bins = [{ ambient = "40 °C", share = 1 }]')
    assert "65 °C for baseline, 40 °C for cool" in cli("run", case, "--no-pictures").stdout


def test_each_limit_is_met_exactly_when_it_is_put_in_the_case(write_case):
    limits = document(write_case, CASE, max_fit=100)["lasers"]["dfb"]
    hottest, steady = limits["max_ambient_K"], limits["max_steady_ambient_K"]
    for text in (
        CASE.replace("\ncurrent = 40", f"\ncurrent = {limits['max_current_mA']}"),
        CASE.replace('"25 °C"', f'"{hottest - 40} K"').replace('"65 °C"', f'"{hottest} K"'),
        CASE.replace('"25 °C"', f'"{steady} K"').replace('"65 °C"', f'"{steady} K"'),
    ):
        assert 79.9 < document(write_case, text)["lasers"]["dfb"]["peak_wearout_fit"] <= 80


def test_a_limit_under_the_random_rate_has_no_current(write_case):
    with pytest.warns(optolife.OptolifeWarning, match="random rate alone"):
        assert document(write_case, CASE, max_fit=10)["lasers"]["dfb"]["max_current_mA"] is None


def test_life_follows_the_aperture_through_current_density(write_case):
    by_density = CASE.replace("reference_current = 40", 'reference_current_density = "10 kA/cm2"')
    lives = [
        document(write_case, by_density.replace("random_fit = 20", f'aperture = "{across} µm"'))["lasers"]["dfb"]
        for across in (math.sqrt(4 * 400 / math.pi), 2 * math.sqrt(4 * 400 / math.pi))
    ]
    plain = document(write_case, CASE)["lasers"]["dfb"]["bins"][0]["life_h"]
    assert [life["bins"][0]["life_h"] for life in lives] == pytest.approx([plain, 16 * plain])


@pytest.mark.parametrize(
    "saved",
    [
        LIV.encode(),
        LIV.upper().encode(),
        LIV.replace("\n", "\r\n").encode("utf-16"),
        ("Device 7\n\n" + LIV.replace(",", ";").replace(".", ",")).encode("utf-8-sig"),
    ],
)
def test_measured_heat_is_current_times_voltage_less_light(write_case, tmp_path, saved):
    (tmp_path / "liv.csv").write_bytes(saved)
    cool, hot = document(write_case, MEASURED)["lasers"]["dfb"]["bins"]
    assert (cool["dissipation_mW"], cool["junction_K"]) == pytest.approx((30 * 1.1 - 5, 298.15 + 2.8))
    assert hot["dissipation_mW"] == pytest.approx((28 + 2 * (30 * 1.0 - 2.5)) / 3)


def test_light_that_measured_curves_never_reach_is_a_runaway(cli, write_case, tmp_path):
    (tmp_path / "liv.csv").write_text(LIV + "25,60,1.4,7\n85,60,1.3,3\n", encoding="utf-8")
    result = cli("life", write_case(MEASURED.replace("current = 30", 'optical_power = "7 mW"')))
    assert (result.exit_code, "rolls over" in result.stderr) == (3, True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CASE.replace("0.75", "0.7"), "shares sum to 0.95"),
        (CASE.replace('"25 °C"', "25"), "unit"),
        (CASE.replace("sigma", "shape"), "takes sigma"),
        (CASE.replace("random_fit = 20", 'solid = "chip"'), "solid"),
        (CASE + PART.replace("driver", "dfb"), "again"),
        ("format = 1" + LASER + '[environments.room]\nambient = "25 °C"', "mission"),
        (MEASURED, "liv.csv"),
    ],
)
def test_bad_input_is_named(cli, write_case, text, message):
    result = cli("life", write_case(text))
    assert result.exit_code == 2
    assert "case.toml" in result.stderr
    assert message in result.stderr


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CASE.replace("random_fit = 20", "current_range = [10, 30]"), "leaves the 10 to 30 mA"),
        (CASE + 'temperature_range = ["60 °C", "100 °C"]', "at 25 °C: .* leaves the 60 to 100 °C"),
        (CASE.replace("sigma = 0.6", "sigma = 3"), "hazard is falling"),
        (CASE.replace("hours = 1e5", "hours = 10"), '"10 years"'),
        (CASE.replace("\ncurrent = 40", "\ncurrent = 0.04"), "bare number is in mA"),
        (CASE.replace("0.75", "0.749"), "scaled to sum to 1"),
    ],
)
def test_a_model_outside_its_range_warns(write_case, text, message):
    with pytest.warns(optolife.OptolifeWarning, match=message):
        optolife.life(write_case(text))


def test_the_command_writes_what_it_prints_and_strict_enforces_the_limit(cli, write_case, tmp_path):
    printed = cli(
        "life", write_case(CASE), "--max-fit", 20.01, "--quantile", "B0.1", "--json", "--out", "o", "--strict"
    )
    assert (printed.exit_code, "over the limit of 20.01" in printed.stderr) == (1, True)
    written = json.loads((tmp_path / "o/life.json").read_text(encoding="utf-8"))
    assert written["results"] == json.loads(printed.stdout)["results"]
    assert {"life-junction.png", "life-current.png", "life-bathtub.png", "life-bins.csv"} <= set(written["files"])
    assert written["results"][0]["lasers"]["dfb"]["quantiles"][0]["fraction_failed"] == pytest.approx(0.001)


@pytest.mark.slow
def test_the_pad_cools_all_four_lanes_and_the_inner_ones_run_hottest():
    life = optolife.life(ROOT / "cases/vcsel_four_lane.toml")
    bare, padded = ([laser.points[-1].junction for laser in result.lasers.values()] for result in life.results)
    assert min(bare) > max(padded) + 5
    assert min(bare[1:3]) > max(bare[0], bare[3])


@pytest.mark.slow
def test_the_better_sink_keeps_the_cooler_out_of_saturation():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", optolife.OptolifeWarning)
        life = optolife.life(ROOT / "cases/eml_cooled.toml")
    assert [result.missed for result in life.results] == [["cooler tec does not hold its set point"], []]
