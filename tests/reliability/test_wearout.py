"""Wear-out over a mission, against KDPOF's IEEE 802.3cz contribution (2021) and closed forms."""

import math

import numpy as np
import pytest
from helpers import ROOT
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

import optolife
from optolife.reliability import Lognormal, Survival, WearOut, Weibull

SIMPLE, MEASURED = (ROOT / "cases" / f"vcsel_automotive{name}.toml" for name in ("_simple", ""))
# Junctions in °C and lives in hours by bin, then equivalent hours, peak FIT and ppm.
PUBLISHED = {
    (SIMPLE, "baseline"): (
        [5.0, 68.0, 95.0, 145.0, 150.0],
        [1.084e11, 1.539e7, 8.736e5, 1.145e4, 7.854e3],
        (2266.01, 118.4411, 3950),
    ),
    (MEASURED, "baseline"): (
        [-2.3, 63.2, 91.9, 147.0, 152.7],
        [2.194e12, 1.173e8, 4.743e6, 3.472e4, 2.250e4],
        (2079.01, 4.5447, 305),
    ),
    (SIMPLE, "derated"): (
        [3.3, 66.3, 93.3, 143.3, 148.3],
        [2.552e11, 3.286e7, 1.815e6, 2.293e4, 1.568e4],
        (2253.17, 2.7762, 249),
    ),
    (SIMPLE, "exponent_3"): (
        [2.0, 65.0, 92.0, 142.0, 147.0],
        [2.685e11, 3.196e7, 1.727e6, 2.116e4, 1.444e4],
        (2243.02, 4.4092, 301),
    ),
    (SIMPLE, "exponent_1.64"): (
        [1.0, 64.0, 91.0, 141.0, 146.0],
        [2.907e11, 3.258e7, 1.732e6, 2.075e4, 1.412e4],
        (2235.47, 4.9229, 318),
    ),
}
distributions = st.floats(0.2, 2).map(Lognormal) | st.floats(1, 6).map(Weibull)
bins = st.lists(st.tuples(st.floats(1, 1e4), st.floats(280, 420), st.floats(3e-3, 9e-3)), min_size=1, max_size=6)


def model(distribution):
    return WearOut(distribution, 1e4, 0.1, 400, 0.8, reference_current=7e-3, current_exponent=2)


def vcsel(case, variant="baseline", **options):
    results = optolife.as_dict(optolife.life(case, **options))["results"]
    return next(result for result in results if result["variant"] == variant)["lasers"]["vcsel"]


@pytest.mark.parametrize(("case", "variant"), PUBLISHED, ids=lambda value: getattr(value, "stem", value))
def test_the_five_published_tables(case, variant):
    junctions, lives, totals = PUBLISHED[case, variant]
    laser = vcsel(case, variant)
    assert [row["junction_K"] - 273.15 for row in laser["bins"]] == pytest.approx(junctions, abs=0.06)
    assert [row["life_h"] for row in laser["bins"]] == pytest.approx(lives, rel=0.005)
    found = [laser[key] for key in ("equivalent_h", "peak_wearout_fit", "ppm_at_peak_rate")]
    assert found == pytest.approx(totals, rel=0.005)


def test_the_published_thermal_resistance_and_dissipation():
    rows = vcsel(MEASURED)["bins"]
    resistances, heats = ([row[key] for row in rows] for key in ("thermal_resistance_K_per_W", "dissipation_mW"))
    assert resistances == pytest.approx([1782.2, 2259.2, 2465.6, 2850.7, 2889.4], abs=0.06)
    assert heats == pytest.approx([9.94, 8.92, 8.89, 9.47, 9.57], abs=0.006)


def test_the_published_tail_column_is_the_quantile_at_0_16_ppm():
    rows = vcsel(SIMPLE, quantiles=[0.16e-6])["bins"]
    published = [11684618447, 1658406, 94131, 1234, 846]
    assert [row["quantiles"][0]["life_h"] for row in rows] == pytest.approx(published, rel=0.005)


@pytest.mark.parametrize(("rise", "years"), [(20, 28.85), (10, 13.01)])
def test_the_published_equivalent_years_of_8736_hours(write_case, rise, years):
    case = write_case(SIMPLE.read_text(encoding="utf-8").replace("substrate_rise = 20", f"substrate_rise = {rise}"))
    assert vcsel(case)["at_reference_h"] / 8736 == pytest.approx(years, rel=0.005)


@pytest.mark.parametrize("z", [-6, -9, -20, -35])
def test_lognormal_tails_follow_the_complementary_error_function(z):
    age, exact = math.exp(0.5 * z), math.erfc(-z / math.sqrt(2)) / 2
    assert Lognormal(0.5).failed(age) == pytest.approx(exact, rel=1e-10, abs=0)
    assert Lognormal(0.5).age_at(exact) == pytest.approx(age, rel=1e-10, abs=0)
    assert Lognormal(0.5).hazard(age) == pytest.approx(stats.lognorm.pdf(age, 0.5), rel=1e-8, abs=0)


def test_weibull_tails_follow_the_power_law():
    assert Weibull(3).failed(1e-10) == pytest.approx(1e-30, rel=1e-12, abs=0)
    assert Weibull(3).age_at(1e-30) == pytest.approx(1e-10, rel=1e-12, abs=0)


def test_a_weibull_of_shape_one_has_a_constant_rate():
    aged = WearOut(Weibull(1), 1e7, 1 - 1 / math.e, 350, 0.7).over([1e4], [350], [1])
    assert (aged.peak_fit, aged.failed) == pytest.approx((100, 1 - math.exp(-1e-3)))


@given(distributions, st.floats(0.05, 3))
def test_the_hazard_integrates_to_the_share_failed(distribution, age):
    integral = integrate.quad(distribution.hazard, age / 2, age, epsabs=0)[0]
    gained = distribution.cumulative_hazard(age) - distribution.cumulative_hazard(age / 2)
    assert integral == pytest.approx(gained, rel=1e-6, abs=0)


@given(st.floats(0.2, 3), st.floats(0.01, 30))
def test_the_highest_lognormal_hazard_matches_a_scan(sigma, age):
    ages = age * np.geomspace(1e-9, 1, 20_000)
    scanned = np.exp(stats.lognorm.logpdf(ages, sigma) - stats.lognorm.logsf(ages, sigma)).max()
    assert Lognormal(sigma).highest_hazard(age) == pytest.approx(scanned, rel=1e-5, abs=0)


@given(st.floats(0.2, 3).map(Lognormal) | st.floats(0.3, 6).map(Weibull), bins)
def test_the_highest_rate_held_throughout_bounds_the_share_failed(distribution, rows):
    aged = model(distribution).over(*zip(*rows, strict=True))
    assert aged.failed <= aged.highest_fit * sum(aged.hours) / 1e9 * (1 + 1e-9)


@given(distributions, bins, st.randoms())
def test_neither_the_order_of_bins_nor_splitting_them_matters(distribution, rows, random):
    halves = [(hours / 2, *stress) for hours, *stress in rows] * 2
    random.shuffle(halves)
    one, other = (model(distribution).over(*zip(*each, strict=True)) for each in (rows, halves))
    figures = [(aged.equivalent_hours, aged.peak_fit, aged.failed) for aged in (one, other)]
    assert figures[0] == pytest.approx(figures[1], rel=1e-9, abs=0)


@given(distributions, bins)
def test_heat_and_current_shorten_life(distribution, rows):
    hours, junctions, currents = np.array(rows).T
    usual, hotter, harder = (
        model(distribution).over(hours, *stress).hours_to(0.01)
        for stress in ((junctions, currents), (junctions + 1, currents), (junctions, 2 * currents))
    )
    assert hotter < usual
    assert harder == pytest.approx(usual / 4)


def test_module_survival_matches_simulated_modules():
    aged = model(Lognormal(0.6)).over([3e4, 1e4], [350, 390], [7e-3, 7e-3])
    random, count = np.random.default_rng(1), 400_000
    lasers = aged.service_scale * random.lognormal(0, 0.6, (4, count))
    lives = np.minimum(lasers.min(axis=0), random.exponential(1e9 / 3000, count))
    module = Survival(3000, ((aged, 4),))
    assert module.failed(4e4) == pytest.approx((lives < 4e4).mean(), rel=0.02)
    assert module.hours_to(0.5) == pytest.approx(np.median(lives), rel=0.01)
    at_risk = lives[lives > 6e4]
    assert module.hazard_fit(6.05e4) == pytest.approx(1e9 * -np.log((at_risk > 6.1e4).mean()) / 1e3, rel=0.05)
