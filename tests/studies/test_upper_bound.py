"""The upper bound on a module's rate, against the chi-square and gamma distributions."""

import pytest
from helpers import CASES
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import optolife
from optolife.inputs.case.loading import case_from

pytestmark = pytest.mark.filterwarnings("ignore::optolife.OptolifeWarning")


def result(parts, confidence=0.9):
    text = f'format = 1\nenvironments.site.ambient = "55 °C"\nprediction.confidence = {confidence}\n{parts}'
    return optolife.run(case_from(CASES / "bound.toml", text)).results[0]


def life_test(failures=0, confidence=0.6, more=""):
    test = f'device_hours = 1e7, failures = {failures}, temperature = "55 °C", confidence = {confidence}'
    return f"parts.module = {{ life_test = {{ {test} }}, activation_energy = 0.7{more} }}\n"


def vendor(fit, std):
    return (
        f'parts.chip = {{ fit = {fit}, fit_std = {std}, reference_temperature = "55 °C", activation_energy = 0.7 }}\n'
    )


@pytest.mark.parametrize("of_test", [0.6, 0.9])
@pytest.mark.parametrize(("confidence", "bound"), [(0.6, 91.63), (0.9, 230.26)])
def test_no_failures_in_ten_million_hours(of_test, confidence, bound):
    assert result(life_test(0, of_test), confidence).upper_fit == pytest.approx(bound, abs=0.005)


@given(st.integers(0, 50), st.floats(0.5, 0.99), st.floats(0.5, 0.99), st.integers(1, 9))
def test_a_life_test_has_its_chi_square_bound(failures, of_test, confidence, quantity):
    found = result(life_test(failures, of_test, f", quantity = {quantity}"), confidence)
    expected = quantity * 50 * stats.chi2.ppf([of_test, confidence], 2 * failures + 2)
    assert (found.fit.value, found.upper_fit) == pytest.approx(expected)


def test_field_data_is_pooled_with_a_life_test():
    found = result(life_test(1, more=', data = [{ device_hours = 3e7, failures = 2, temperature = "55 °C" }]'))
    assert (found.fit.value, found.upper_fit) == pytest.approx(12.5 * stats.chi2.ppf([0.6, 0.9], 8))


def test_an_exact_rate_only_shifts_the_bound():
    assert result(life_test() + vendor(1000, 0)).upper_fit == pytest.approx(1230.26, abs=0.005)


@pytest.mark.parametrize(
    "unknown",
    [
        'parts.U1.handbook = "linear"\nparts.U2.handbook = "processor"',
        "parts.U1 = { fit = 600, temperature_curve = 7 }",
        "lasers.dfb = { current = 50, random_fit = 600 }",
    ],
)
def test_a_rate_with_no_stated_spread_is_as_uncertain_as_any_prediction(unknown):
    found = result(vendor(1e-6, 1e-6) + unknown)
    assert found.upper_fit == pytest.approx(stats.gamma.ppf(0.9, 2, scale=found.fit.value / 2))
    assert result(unknown).upper_fit is None
