"""Fits to degradation readings against independent integrals, closed forms and simulation."""

import json
import math

import numpy as np
import pytest
from degradation_coverage import USE, Plan, covered, simulate, trials, truth
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

from optolife.errors import ConvergenceError
from optolife.reliability import LifeData, fit_life, fit_paths
from optolife.reliability.fitting.degradation_paths import DegradationFit
from optolife.reliability.fitting.drift import Gains
from optolife.reliability.fitting.unit_lives import unit_scores

families = st.sampled_from(["lognormal", "weibull"])
LAWS = {"lognormal": stats.norm, "weibull": stats.gumbel_l}


def at_one_condition(read, hours, path, family="lognormal"):
    count, ones = len(read), np.ones(len(read))
    unit = np.repeat(np.arange(count), len(hours))
    return DegradationFit(
        unit, np.tile(hours, count), read.ravel(), LifeData(0 * ones, np.inf * ones, ones), path, family
    )


@given(families, st.floats(-2.5, 2.5), st.floats(-3, 3), st.floats(-5, 2), st.floats(0.05, 2))
def test_a_unit_s_integral_is_that_of_a_fine_rule(family, score, miss, log_error, steepness):
    error = math.exp(log_error)
    best, z = math.exp(-steepness * score) + miss * error, np.linspace(-25, 8, 400_001)
    logs = LAWS[family].logpdf(z) - ((np.exp(-steepness * z) - best) / error) ** 2 / 2
    gains = Gains(*np.array([[best], [error**2], [0], [0]]))
    found = unit_scores(family, gains, np.zeros(1), np.full(1, steepness)).log_integral
    assert found == pytest.approx(math.log(integrate.trapezoid(np.exp(logs), z)), abs=2e-3)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("family", ["lognormal", "weibull"])
def test_it_is_the_maximum_of_the_likelihood_written_out_in_full(family):
    random, hours = np.random.default_rng(2), np.array([200.0, 400, 600, 800, 1000])
    read = (hours / random.lognormal(9, 0.7, (30, 1))) ** 0.8 + random.normal(0, 0.03, (30, 1))
    read += random.normal(0, 0.02, read.shape)
    z = np.linspace(-14, 6, 800)

    def misfit(values):
        location, sigma, exponent, noise, spread = values
        law = stats.multivariate_normal(np.zeros(5), noise**2 * np.eye(5) + spread**2)
        paths = (hours / np.exp(location + sigma * z)[:, np.newaxis]) ** exponent
        return -np.log(integrate.trapezoid(law.pdf(read[:, np.newaxis] - paths) * LAWS[family].pdf(z), z)).sum()

    start = np.array([9, 0.7, 0.8, 0.02, 0.03])
    best = optimize.minimize(lambda shares: misfit(shares * start), np.ones(5), method="BFGS", options={"gtol": 1e-3})
    fit, expected = at_one_condition(read, hours, "power", family), best.x * start
    model = fit.model
    assert model.log_likelihood == pytest.approx(-best.fun, abs=1e-3)
    location = math.log(model.life(0.5 if family == "lognormal" else 1 - 1 / math.e).value)
    found = [location, model.uncertainty.sigma, fit.paths.exponents[0], fit.paths.noise]
    assert found == pytest.approx(expected[:4], rel=2e-3)
    steps = np.diag(1e-3 * start)

    def slope(values, step):
        return misfit(values + step) - misfit(values - step)

    curvature = [[slope(expected + a, b) - slope(expected - a, b) for a in steps] for b in steps]
    errors = np.sqrt(np.diag(np.linalg.inv(np.array(curvature) / 4))) * np.diag(steps)
    assert model.uncertainty.std_error([0, 0, 0, 1]) == pytest.approx(errors[1], rel=0.01)


@settings(max_examples=15)
@given(families, st.integers(0, 999), st.sampled_from([("linear", 1), ("power", 0.6), ("free", 1.3)]))
def test_readings_with_no_noise_give_the_fit_to_the_true_lives(family, seed, chosen):
    (path, exponent), hours = chosen, np.array([0.0, 100, 300, 1000])
    lives = np.random.default_rng(seed).lognormal(10, 0.6, 12)
    found = at_one_condition((hours / lives[:, np.newaxis]) ** exponent, hours, path, family).model
    expected = fit_life(LifeData(lives, lives, np.ones(12)), family)
    assert found.life(0.01) == pytest.approx(expected.life(0.01), rel=5e-3)


def test_one_unit_has_its_own_life():
    hours = np.array([0.0, 100, 300, 1000])
    assert fit_paths(np.zeros(4, dtype=int), hours, np.sqrt(hours / 5e4)).lives == pytest.approx([5e4], rel=1e-5)


def test_bounds_hold_when_the_drift_is_no_more_than_the_noise():
    found = trials(Plan(100, 1, "power"), 40)
    assert len(found) == 40
    # Bounds that hold 9 times in 10 hold fewer than 30 times in 40 once in a thousand.
    assert covered(found).sum(axis=0).min() >= 30
    assert 0.6 < np.median(found[:, 2, 0]) < 1.6


@pytest.mark.slow
@pytest.mark.parametrize(
    "plan", [Plan(24, 0.02, "power", 0.6), Plan(24, 1, "linear"), Plan(100, 1, "power", family="weibull")], ids=str
)
def test_the_bounds_cover_the_truth_nine_times_in_ten(plan):
    assert covered(trials(plan, 300)).mean(axis=0).min() >= 0.85


@pytest.mark.slow
def test_the_bounds_allow_for_errors_that_a_whole_readout_shares():
    # Taken as independent, such errors leave the median outside its bounds about half the time.
    assert covered(trials(Plan(100, 1, "linear", shared_noise=0.3), 100)).mean(axis=0).min() >= 0.8


@pytest.mark.parametrize("path", ["linear", "power", "sqrt", "free"])
def test_noise_alone_gives_no_life(path):
    random, hours = np.random.default_rng(0), np.linspace(0, 5000, 11)
    for _ in range(8):
        read = random.normal(0, 0.02, (20, 11))
        with pytest.raises(ConvergenceError, match="life is not identified"):
            at_one_condition(read - read[:, :1], hours, path)


def test_a_bent_arrhenius_line_is_noticed_in_noisy_readings():
    unit, hours, progress, units = simulate(Plan(100, 0.5, "linear"), np.random.default_rng(0))
    assert DegradationFit(unit, hours, progress, units, "linear").lack_of_fit_p_value() > 0.01
    faster = progress + (units.temperature < 350)[unit] * hours / 1e5
    assert DegradationFit(unit, hours, faster, units, "linear").lack_of_fit_p_value() < 0.001


def table(plan, header, reading):
    unit, hours, progress, units = simulate(plan, np.random.default_rng(3))
    cells = zip(unit, units.temperature[unit], 1e3 * units.stress[unit], hours, reading(progress), strict=True)
    return f"unit,junction (K),current (mA),hours,{header}\n" + "\n".join(",".join(map(str, row)) for row in cells)


@pytest.mark.parametrize(
    ("header", "reading"),
    [
        ("threshold (mA)", lambda progress: 10 + 2 * progress),
        ("change (%)", lambda progress: 20 * progress),
        ("change (%)", lambda progress: 20 * progress + np.random.default_rng(0).normal(0, 0.6, 100).repeat(11)),
    ],
    ids=["values", "changes", "changes from a nominal start"],
)
def test_the_command_bounds_the_true_life_however_noisy_readings_are_written(cli, write_case, header, reading):
    file = write_case(table(Plan(100, 1, "linear"), header, reading), "t.csv")
    done = cli("fit", file, "--limit", "+20%", "--at", "55 °C, 60 mA", "--json")
    median = json.loads(done.stdout)["quantiles"][-1]
    assert median["lower_h"] < truth("lognormal").life_at(*USE) < median["upper_h"]


@pytest.mark.parametrize("limit", ["+20%", "-20%", "20%"])
def test_the_command_refuses_hopeless_readings(cli, write_case, limit):
    file = write_case(table(Plan(40, 6, "linear"), "threshold (mA)", lambda progress: 10 + progress / 10), "t.csv")
    done = cli("fit", file, f"--limit={limit}", "--json")
    assert (done.exit_code, done.stderr.count("life is not identified")) == (3, 1)
