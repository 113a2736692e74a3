"""The `fit` command, from a table to a case."""

import json
import math

import numpy as np
import pytest
from helpers import ROOT

import optolife

pytestmark = pytest.mark.filterwarnings("ignore::optolife.OptolifeWarning")
LIFE_TEST, DEGRADATION = (ROOT / "cases/tables" / name for name in ("life_test.csv", "degradation.csv"))
HEATING = "25 K at 7.5 mA"
CASE = """
format = 1
mission = { hours = 2e5, bins = [{ ambient = "85 °C", share = 1 }] }
[lasers.vcsel]
current = 6
substrate_rise = 0
self_heating = { rise = 25, current = 7.5 }
wearout = "out/life_test/wearout.toml"
"""


def drifting(header, reading, lives=(1000, 2000, 4000), times=(0, 100, 400)):
    return f"unit,hours,{header}\n" + "".join(f"u{life},{t},{reading(t / life)}\n" for life in lives for t in times)


def test_the_shipped_tables_give_back_what_they_were_drawn_from():
    found = optolife.fit(LIFE_TEST, self_heating=HEATING, confidence=0.99).model.parameters(0.99)
    for name, true in {"activation_energy": 1.18, "stress_exponent": 1.64, "sigma": 0.5}.items():
        assert found[name].lower < true < found[name].upper
    assert optolife.fit(DEGRADATION, limit="+50%").degradation.paths.exponents[0] == pytest.approx(0.6, abs=0.02)


def test_self_heating_separates_current_from_temperature(write_case):
    """Lives that follow the junction's temperature alone have no exponent once the rise is allowed for."""
    lines = [
        f"{oven},{current},{spread * math.exp(0.9 / 8.617333262e-5 * (1 / (oven + 4 * current) - 1 / 450)) * 1e3}"
        for oven in (380, 420)
        for current in (5, 10)
        for spread in (0.8, 1.25)
    ]
    table = write_case("T (K),I (mA),hours\n" + "\n".join(lines), "t.csv")
    laser = write_case(CASE.replace("25, current = 7.5", "4, current = 1").partition("wearout")[0])
    for heating in ("4 K at 1 mA", laser):
        model = optolife.fit(table, self_heating=heating).model
        assert (model.activation_energy, model.stress_exponent) == pytest.approx((0.9, 0), abs=1e-7)
    assert optolife.fit(table).model.stress_exponent > 1


@pytest.mark.parametrize("family", ["lognormal", "weibull"])
def test_a_case_takes_the_fit_with_its_bounds(cli, write_case, tmp_path, family):
    words = "fit", LIFE_TEST, "--distribution", family, "--self-heating", HEATING, "--at", "85 °C", "--at", "6 mA"
    assert "median" in cli(*words).stdout
    fitted = json.loads((tmp_path / "out/life_test/fit.json").read_text(encoding="utf-8"))
    assert {"fit-probability.png", "fit-arrhenius.png", "fit-stress.png"} <= set(fitted["files"])
    laser = json.loads(cli("life", write_case(CASE), "--json").stdout)["results"][0]["lasers"]["vcsel"]
    for mine, theirs in zip(laser["quantiles"], fitted["quantiles"], strict=True):
        assert mine["life_h"] == pytest.approx(theirs["life_h"])
        assert mine == pytest.approx(theirs, rel=0.05)
    assert laser["wearout_lower_ppm"] < laser["wearout_ppm"] < laser["wearout_upper_ppm"]


def test_a_variant_can_change_a_fitted_value(cli, write_case):
    cli("fit", LIFE_TEST, "--no-pictures")
    case = optolife.load_case(write_case(CASE + "[variants.cautious.lasers.vcsel.wearout]\nactivation_energy = 0.4"))
    fitted, changed = (design.lasers[0].wearout for design in case.designs)
    assert (changed.activation_energy, changed.life, changed.uncertainty) == (0.4, fitted.life, None)


@pytest.mark.parametrize(
    "text",
    [
        "hours,status,n\n100,failed,2\n300,F,1\n500,Suspended,4\n50,left,1",
        "hours,censored,qty\n100,no,2\n300,0,1\n500,1,4\n50,L,1",
        "hours,Status (0=failed 1=ok 2=left),Sample size\n100,0,2\n300,0,1\n500,1,4\n50,2,1",
        "hours,Pass/Fail,n\n100,F,2\n300,F,1\n>500,,4\n50,L,1",
        "start (h),end (h),count\n100,100,2\n300,300,1\n500,,4\n,50,1",
        "t (min),upper (min),count\n6000,6000,2\n18000,18000,1\n30000,,4\n0,3000,1",
    ],
)
def test_the_ways_of_writing_censoring(write_case, text):
    data = optolife.fit(write_case(text, "t.csv")).data
    expected = [[100, 300, 500, 0], [100, 300, np.inf, 50], [2, 1, 4, 1]]
    assert np.array([data.lower, data.upper, data.count]) == pytest.approx(np.array(expected))


@pytest.mark.parametrize(
    ("header", "reading", "limit"),
    [
        ("increase (%)", lambda x: 10 * x, 10),
        ("drift", lambda x: -3 * x, 3),
        ("current (mA)", lambda x: 40 + 8 * x, "20%"),
        ("light (mW)", lambda x: 5 - x, "-20%"),
        ("light (mW)", lambda x: 5 - x, "-1"),
        ("light (dBm)", lambda x: 3 + 10 * math.log10(1 - x / 5), "-20%"),
        ("light (dBm)", lambda x: -x, "-1dB"),
        ("light (mW)", lambda x: 5 * 10 ** (-x / 10), "-1dB"),
        ("light (%)", lambda x: 100 - 20 * x, 80),
    ],
)
def test_the_ways_of_writing_a_limit(write_case, header, reading, limit):
    found = optolife.fit(write_case(drifting(header, reading), "t.csv"), limit=limit)
    assert found.data.upper == pytest.approx([1000, 2000, 4000])


@pytest.mark.parametrize("rows", ["dead,100,0.01,\ndead,400,5,\n", "dead,100,0.01,ok\ndead,400,,FAILED\n"])
def test_a_sudden_failure_is_an_interval_and_leaves_the_other_paths_alone(write_case, rows):
    text = drifting("change,status", lambda x: x).replace("\n", "\n" + rows, 1)
    with pytest.warns(optolife.OptolifeWarning, match="failed suddenly.*: dead"):
        found = optolife.fit(write_case(text, "t.csv"), limit=1)
    assert found.data.upper == pytest.approx([1000, 2000, 4000, 400])
    assert optolife.as_dict(found)["degradation"]["sudden"] == [{"unit": "dead", "lower_h": 100, "upper_h": 400}]


def test_a_qualification_summary_counts_its_failures(write_case):
    bound = optolife.rate_bound(write_case("Oven (°C),Test hours,Sample size,Failures\n85,1000,77,1", "t.csv"))
    assert (bound.units, bound.failures, bound.fit) == (77, 1, pytest.approx(1e9 * 7.779 / 2 / 76e3, rel=1e-4))


@pytest.mark.parametrize(
    "rows", ["168,77,0\n500,77,1\n1000,77,1", "168,77,0\n500,77,1\n1000,76,0", "1000,77,0\n500,77,1\n168,77,0"]
)
def test_a_lot_s_readouts_count_its_units_once(write_case, rows):
    bound = optolife.rate_bound(write_case(f"Test hours,Sample size,Failures\n{rows}", "t.csv"))
    assert (bound.units, bound.failures, bound.device_hours) == (77, 1, 76 * 1000 + 168)


@pytest.mark.parametrize(
    ("rows", "hours"), [("A,500,77,0\nB,1000,77,0", 1500), (",500,77,0\n,1000,77,0\n,500,77,0\n,1000,77,0", 2000)]
)
def test_different_lots_all_count(write_case, rows, hours):
    bound = optolife.rate_bound(write_case(f"Lot,Test hours,Sample size,Failures\n{rows}", "t.csv"))
    assert (bound.units, bound.device_hours) == (154, 77 * hours)


def test_units_that_end_together_with_no_state_survived(write_case):
    """A Weibull of shape 1 has a mean life of the total time over the failures."""
    table = write_case("hours\n310\n720\n1450\n2000\n2000\n2000\n2000", "t.csv")
    model = optolife.fit(table, "weibull", fix={"shape": 1}).model
    assert model.life(1 - 1 / math.e).value == pytest.approx(10_480 / 3)


def test_a_death_that_the_drift_cannot_explain_is_not_mixed_with_it(cli, write_case):
    text = drifting("change,status", lambda x: x, np.geomspace(1e5, 3e5, 12)) + "dead,100,0.001,ok\ndead,400,,FAILED\n"
    done = cli("fit", write_case(text, "t.csv"), "--limit", "1")
    assert (done.exit_code, "far sooner" in done.stderr) == (3, True)


def test_a_unit_that_improves_is_a_survivor(write_case):
    with pytest.warns(optolife.OptolifeWarning, match="count as survivors: u-900"):
        found = optolife.fit(write_case(drifting("change", lambda x: x, (1000, 2000, 3000, -900)), "t.csv"), limit=1)
    assert (found.data.lower[-1], found.data.upper[-1]) == (400, np.inf)


def test_a_path_that_the_readings_reject_is_warned_of(write_case):
    random = np.random.default_rng(0)
    noisy = drifting("change", lambda x: x**0.7 + random.normal(0, 2e-4), (1e5, 2e5, 3e5, 4e5), range(0, 500, 50))
    with pytest.warns(optolife.OptolifeWarning, match="choice of path matters.*--path power"):
        optolife.fit(write_case(noisy, "t.csv"), limit=1, path="sqrt")
    assert not any("choice" in warning for warning in optolife.fit(write_case(noisy, "t.csv"), limit=1).warnings)


def test_with_no_failures_the_bound_is_offered_and_matches_the_published_one(cli, write_case):
    """Fox FXO-HC33: 720,000 device-hours at 125 °C give 25.5 FIT at 25 °C."""
    table = write_case("temp_c,hours,failed,count\n125,1000,0,720", "t.csv")
    refused = cli("fit", table)
    assert (refused.exit_code, "--bound" in refused.stderr) == (2, True)
    done = cli("fit", table, "--bound", "--fix", "Ea=0.4", "--at", "25 C", "--confidence", "60%", "--json")
    assert json.loads(done.stdout)["upper_fit"] == pytest.approx(25.5, abs=0.05)


TWO = "temp_c,hours,state\n85,500,F\n85,700,F\n85,900,F\n"


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (TWO.replace("temp_c", "temp"), [], "--unit temperature=C"),
        (TWO.replace("state", "cens").replace("F", "1"), [], "--column failed=cens or --column censored=cens"),
        (TWO.replace("state", "verdict"), [], "--column failed=verdict"),
        (TWO.replace("state", "comment").replace("F", "failed at the facet"), [], "not a plain state"),
        (TWO.replace("700,F", "700,3"), [], "row 3, column 'state'"),
        (TWO.replace("700", "-700"), [], "above zero"),
        (TWO, ["--at", "25 C"], "--fix Ea=0.4"),
        (TWO, ["--at", "85"], "needs a unit"),
        (TWO, ["--at", "85 C, 6 mA"], "no current"),
        (TWO, ["--fix", "shape=2"], "no parameter 'shape'"),
        (TWO, ["--confidence", "90"], "90 %"),
        (TWO, ["--self-heating", HEATING], "follows the current"),
        (drifting("power", lambda x: 5 - x), [], "--limit"),
        (drifting("power", lambda x: 5 - x), ["--limit", "20"], "not ahead"),
        (drifting("power", lambda x: 5 - x, times=(100, 400)), ["--limit", "4"], "time 0"),
        (drifting("light (%)", lambda x: 100 - x), ["--limit", "80%"], "level or a change"),
    ],
)
def test_bad_input_names_the_remedy(cli, write_case, text, options, words):
    done = cli("fit", write_case(text, "t.csv"), *options)
    assert done.exit_code == 2
    assert words in done.stderr
