import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import optolife
from optolife.reliability import Regimes, arrhenius, fit_bound, sample_size

HUANG = Regimes((2, 6, 12), (0.125, 0.15))
currents = st.floats(0.03, 0.2)


def test_the_factors_and_table_1_of_huang_et_al(cli):
    plan = json.loads(cli("plan", "swift", "--json").stdout)
    assert plan["traditional"]["acceleration"] == pytest.approx(10.2, abs=0.05)
    assert plan["swift"]["single_acceleration"] == pytest.approx(2099.6, rel=0.002)
    assert [round(row["single_h"], 1) for row in plan["hours"]] == [2.4, 4.9, 9.8, 24.4, 48.8]
    assert (plan["method"], round(plan["swift"]["acceleration"]), plan["warnings"]) == ("piecewise", 111, [])


def test_overstress_and_the_single_exponent_are_warned_of(cli):
    assert "overstress regime, above 150 mA" in cli("plan", "swift", "--swift", "100 C, 160 mA").stderr
    assert "18.8 times the piecewise" in cli("plan", "swift", "--method", "single").stderr


@given(currents, currents, currents)
def test_piecewise_factors_chain_and_are_the_cautious_ones(a, b, c):
    assert HUANG.piecewise(a, b) * HUANG.piecewise(b, c) == pytest.approx(HUANG.piecewise(a, c))
    assert HUANG.piecewise(*sorted((a, b))) <= HUANG.single(*sorted((a, b))) * (1 + 1e-12)


@pytest.mark.parametrize("scatter", [[1], [0.9, 1, 1 / 0.9]])
def test_regimes_are_found_from_lives_at_any_temperatures(write_case, scatter):
    tests = {50: 358, 75: 358, 100: 373, 125: 358, 137: 373, 150: 373, 165: 358, 180: 373}
    lives = {ma: 1e6 / HUANG.piecewise(0.05, ma / 1e3) / arrhenius(0.4, oven, 358) for ma, oven in tests.items()}
    text = "".join(f"{ma},{oven},{lives[ma] * by}\n" for ma, oven in tests.items() for by in scatter)
    with pytest.warns(optolife.OptolifeWarning, match="all are taken to have"):
        plan = optolife.plan_swift(data=write_case("current (mA),T (K),hours\n" + text, "t.csv"))
    assert (plan.regimes.exponents, plan.regimes.edges) == (pytest.approx((2, 6, 12)), pytest.approx(HUANG.edges))
    assert plan.overstress == pytest.approx(0.15)


def test_the_published_bounds_of_avago_s_hdjd_j822():
    assert [fit_bound(231_000, 0, level) for level in (0.6, 0.9)] == pytest.approx([3968, 9970], rel=5e-4)


@given(st.floats(0.005, 0.5), st.integers(0, 5), st.floats(0.5, 0.99))
def test_a_sample_is_the_smallest_that_suffices(ltpd, failures, confidence):
    size = sample_size(ltpd, failures, confidence)
    assert (
        stats.binom.cdf(failures, size, ltpd)
        <= 1 - confidence + 1e-12
        < stats.binom.cdf(failures, size - 1, ltpd) + 2e-12
    )


def test_a_planned_test_demonstrates_its_rate():
    for plan in (
        optolife.plan_samples(fit=100, acceleration=50, **size) for size in ({"hours": 2000}, {"units_on_test": 77})
    ):
        for failures, units, hours in plan.rows:
            assert 99 < 1e9 * stats.chi2.ppf(0.9, 2 * failures + 2) / (2 * units * hours * 50) <= 100 + 1e-9
    assert optolife.plan_samples(ltpd="10%", service="10 years", acceleration=100).rows[0] == (
        0,
        22,
        pytest.approx(876.6),
    )


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["swift", "--use", "45 C"], "no current"),
        (["swift", "--regimes", "2, 150, 6, 125, 12"], "rising"),
        (["samples", "--ltpd", "10"], "90 %"),
        (["samples", "--fit", "100"], "--units or --hours"),
    ],
)
def test_bad_options_are_named(cli, words, message):
    done = cli("plan", *words)
    assert (done.exit_code, message in done.stderr) == (2, True)
