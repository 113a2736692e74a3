"""Life fits against closed forms, an independent optimiser and simulation."""

import math
from dataclasses import replace

import numpy as np
import pytest
from bound_coverage import PLANS, coverage, simulate, truth
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from optolife.errors import InputError
from optolife.reliability import LifeData, fit_life, fit_paths
from optolife.reliability.fitting.stress_levels import lack_of_fit_p_value, turnbull_points
from optolife.reliability.rates.part_rate import BOLTZMANN_EV

INF = np.inf
families = st.sampled_from(["lognormal", "weibull"])
tests = st.sampled_from([name for name in PLANS if "12 failed" not in name])


def rows(*each):
    """Each row is lower, upper, count, and then any temperature and stress."""
    return LifeData(*np.array(each, dtype=float).T)


def simulated(family, plan, seed):
    return simulate(truth(family), plan, np.random.default_rng(seed))


def test_complete_lognormal_data_gives_least_squares_and_its_exact_bounds():
    data = simulated("lognormal", "18 units, all failed", 0)
    x, y = 1 / BOLTZMANN_EV / data.temperature, np.log(data.lower)
    line, fit = stats.linregress(x, y), fit_life(data)
    energy, sigma = fit.parameters().values()
    squares = np.sum((y - line.intercept - line.slope * x) ** 2)
    assert (energy.value, sigma.value) == pytest.approx((line.slope, math.sqrt(squares / 18)))
    assert (energy.lower, energy.upper) == pytest.approx(stats.t.interval(0.9, 16, line.slope, line.stderr))
    assert (sigma.upper, sigma.lower) == pytest.approx(np.sqrt(squares / np.array(stats.chi2.interval(0.9, 16))))


def test_the_lower_bound_of_b10_is_the_tabulated_tolerance_limit():
    """For ten normal values, 90 % of the population and 95 % confidence, the one-sided factor is 2.355."""
    logs = np.random.default_rng(0).normal(8, 0.5, 10)
    lower = fit_life(LifeData(np.exp(logs), np.exp(logs), np.ones(10))).life(0.1).lower
    assert (logs.mean() - math.log(lower)) / logs.std(ddof=1) == pytest.approx(2.355, abs=5e-4)


def test_a_weibull_of_shape_one_gives_total_time_over_failures():
    fit = fit_life(rows((100, 100, 2), (700, 700, 1), (1000, INF, 5)), "weibull", sigma=1)
    mean = fit.life(1 - 1 / math.e)
    assert (mean.value, mean.std_error) == pytest.approx((5900 / 3, 5900 / 3 / math.sqrt(3)))


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@given(families, tests, st.integers(0, 999))
def test_no_other_parameters_are_more_likely(family, plan, seed):
    data = simulated(family, plan, seed)
    fit, exact = fit_life(data, family), data.lower == data.upper

    def misfit(values):
        hotter = (1 / data.temperature - 1 / fit.reference_temperature) / BOLTZMANN_EV
        median = np.exp(values[0] + values[1] * hotter - values[2] * np.log(data.stress / fit.reference_stress))
        sigma = abs(values[3])
        shapes = (
            (stats.lognorm, sigma, median)
            if family == "lognormal"
            else (stats.weibull_min, 1 / sigma, median / math.log(2) ** sigma)
        )
        law, shape, scale = shapes
        between = law.sf(data.lower, shape, 0, scale) - law.sf(data.upper, shape, 0, scale)
        return -np.log(np.where(exact, law.pdf(data.lower, shape, 0, scale), between)).sum()

    found = np.array([math.log(fit.median), fit.activation_energy, fit.stress_exponent or 0, fit.uncertainty.sigma])
    assert misfit(found) == pytest.approx(-fit.log_likelihood, abs=1e-8)
    assert optimize.minimize(misfit, found * 1.01, method="BFGS").fun > -fit.log_likelihood - 1e-8
    free = np.flatnonzero(np.diag(fit.uncertainty.covariance))
    steps = 1e-4 * np.eye(4)[free]
    curvature = [
        [misfit(found + a + b) - misfit(found + a - b) - misfit(found - a + b) + misfit(found - a - b) for a in steps]
        for b in steps
    ]
    errors = np.sqrt(np.diag(np.linalg.inv(np.array(curvature) / 4e-8)))
    assert errors == pytest.approx(np.sqrt(np.diag(fit.uncertainty.covariance))[free], rel=1e-3)


@given(families, tests, st.integers(0, 999), st.floats(-12, 12))
def test_the_unit_of_time_changes_only_the_lives(family, plan, seed, power):
    data = simulated(family, plan, seed)
    one, other = (
        fit_life(data, family),
        fit_life(replace(data, lower=data.lower * 10**power, upper=data.upper * 10**power), family),
    )
    assert np.ravel(list(one.parameters().values())) == pytest.approx(
        np.ravel(list(other.parameters().values())), rel=1e-5
    )
    assert other.median == pytest.approx(one.median * 10**power, rel=1e-6)


@given(families, st.integers(0, 999))
def test_fixing_a_parameter_at_its_estimate_keeps_the_optimum(family, seed):
    data = simulated(family, "80 units, two currents, 5 inspections", seed)
    free = fit_life(data, family)
    for name, value in (
        *((key, getattr(free, key)) for key in ("activation_energy", "stress_exponent")),
        ("sigma", free.uncertainty.sigma),
    ):
        fixed = fit_life(data, family, **{name: value})
        assert (fixed.log_likelihood, fixed.median) == pytest.approx((free.log_likelihood, free.median))
        assert fit_life(data, family, **{name: value * 1.1}).log_likelihood < free.log_likelihood


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (rows((900, INF, 20, 400)), "no unit failed"),
        (rows((500, 500, 1, 400), (700, 700, 1, 400), (900, INF, 20, 350)), "one temperature only"),
        (rows((500, 500, 3, 400, 1), (700, 700, 1, 380, 2), (900, 900, 1, 380, 2)), "in step"),
        (rows((500, 500, 1, 400), (900, 900, 1, 380)), "identify (sigma|shape)"),
        (rows((500, 1000, 9)), "identify (sigma|shape)"),
        (rows((0, 500, 4), (500, INF, 9)), "identify (sigma|shape)"),
        (rows((0, 100, 9, 420), (500, 500, 1, 400), (700, 700, 1, 400)), "first look"),
        (rows((0, 100, 6), (100, INF, 4), (0, 900, 3), (900, INF, 7)), "identify (sigma|shape)"),
    ],
)
@pytest.mark.parametrize("family", ["lognormal", "weibull"])
def test_what_cannot_be_identified_is_refused(data, words, family):
    with pytest.raises(InputError, match=words):
        fit_life(data, family)


def test_the_draws_that_reach_a_mission_spread_as_the_bounds_do():
    fit = fit_life(simulated("weibull", "18 units, all failed", 3), "weibull")
    lives = [model.life_at(330, 0.008, 0.01) for model in fit.wearout().alternatives(20_000)]
    bounds = fit.life(0.01, 330)
    assert np.quantile(lives, [0.05, 0.95]) == pytest.approx([bounds.lower, bounds.upper], rel=0.04)


def test_a_bent_arrhenius_line_is_noticed():
    data = simulated("lognormal", "18 units, all failed", 0)
    bent = data.lower * np.where(data.temperature == 423, 6, 1)
    assert lack_of_fit_p_value(data, fit_life(data)) > 0.01
    data = replace(data, lower=bent, upper=bent)
    assert lack_of_fit_p_value(data, fit_life(data)) < 0.001


def test_observed_shares_are_kaplan_meier_s():
    times, shares = turnbull_points(np.array([1.0, 2, 3, 4]), np.array([1, INF, 3, INF]), np.ones(4))
    assert (times.tolist(), shares) == ([1, 3], pytest.approx([0.125, 0.25 + 0.375 / 2]))


@given(
    st.sampled_from([("linear", 1), ("sqrt", 0.5), ("power", 0.3), ("power", 1.7), ("free", 0.7)]), st.floats(1, 1e4)
)
def test_clean_paths_reach_the_limit_at_their_true_lives(chosen, scale):
    (path, exponent), lives = chosen, scale * np.array([300, 2000, 50_000])
    unit, hours = np.repeat(np.arange(3), 5), np.tile([0, 100, 200, 500, 1000], 3) * scale
    assert fit_paths(unit, hours, (hours / lives[unit]) ** exponent, path).lives == pytest.approx(lives, rel=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("family", ["lognormal", "weibull"])
@pytest.mark.parametrize("plan", PLANS)
def test_the_bounds_cover_the_truth_nine_times_in_ten(family, plan):
    shares, _ = coverage(family, plan, 1000)
    assert min(shares.values()) >= 0.87
    assert max(shares.values()) <= (0.985 if "12 failed" in plan else 0.93)
