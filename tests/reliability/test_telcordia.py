"""The factors and methods of TR-332 and SR-332, and which temperature a part reads."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate

import optolife
from optolife.reliability import first_year_multiplier, updated_fit, upper_fit

# Heat crosses a board and 4 mm of air in one dimension, from a chip at the middle to held faces on both sides.
STACK = """
format = 1
materials.resin.conductivity = 0.5
materials.gas = { conductivity = 0.025, transparent = true }
materials.metal = { conductivity = 1e4, emissivity = 0 }
solids.board = { at = [0, 0, 0], size = [10, 10, 1], material = "resin" }
solids.chip = { at = [0, 0, 1], size = [10, 10, 1], material = "metal", power = 1 }
solids.gap = { at = [0, 0, 2], size = [10, 10, 4], material = "gas" }
boundaries.held = { faces = ["z-", "z+"], temperature = "300 K" }
regions.corner = { at = [0, 0], size = [4, 4] }
environments.room.ambient = "290 K"
[parts.a]
fit = 1
activation_energy = 0
reference_temperature = "300 K"
"""
RISE = 1 / (0.5 * 0.1 + 0.025 * 0.025)


@pytest.fixture
def predict(write_case):
    def run(part, more="", environment='ambient = "40 °C"'):
        text = f"format = 1\nenvironments.room = {{ {environment} }}\nparts.a = {{ {part} }}\n{more}"
        return optolife.run(write_case(text)).results[0]

    return run


def test_avago_s_derating_follows_curve_6(predict):
    assert predict("fit = 105, temperature_curve = 6", environment='ambient = "85 °C"').fit.value == pytest.approx(
        535.3, rel=1e-3
    )


@pytest.mark.parametrize(
    ("test", "ambient", "fit"),
    [
        ("device_hours = 231000, confidence = 0.6", 125, 3968),
        ('device_hours = 231000, confidence = "90 %"', 125, 9970),
        ("device_hours = 720000", 25, 25.5),
    ],
)
def test_vendors_life_tests_give_their_published_rates(predict, test, ambient, fit):
    part = f'activation_energy = 0.4, life_test = {{ {test}, failures = 0, temperature = "125 °C" }}'
    assert predict(part, environment=f'ambient = "{ambient} °C"').fit.value == pytest.approx(fit, rel=2e-3)


@pytest.mark.parametrize(("standard", "factors"), [("SR-332", 0.8 * 1.5), ("TR-332", 0.9 * 2)])
def test_factors_by_name(predict, standard, factors):
    part = 'fit = 10, temperature_curve = 7, quality = "III", stress_curve = "e", stress = "80 %", duty_cycle = 0.25'
    result = predict(part, f'prediction.standard = "{standard}"', 'ambient = "40 °C", pi_e = "uncontrolled"')
    assert result.fit.value == pytest.approx(10 * factors * math.exp(0.024 * 30) * 0.25)


def test_every_named_factor_can_be_overridden_and_says_so(predict):
    own = "[prediction]\nqualities.III = 2\nenvironments.shelf = 3\ntemperature_curves.7 = 0\nstress_curves.A = 0"
    part = 'fit = 1, temperature_curve = 7, quality = "III", stress_curve = "A", stress = 0.9'
    result = predict(part, own, 'ambient = "90 °C", pi_e = "shelf"')
    assert result.fit.value == pytest.approx(6)
    assert "the case's own qualities III" in result.design.prediction.standard.source


def test_a_name_that_the_standards_differ_on_needs_one_chosen(predict):
    with pytest.raises(optolife.InputError, match=r"prediction\.standard"):
        predict("fit = 1, temperature_curve = 7", environment='ambient = "40 °C", pi_e = "mobile"')


@pytest.mark.parametrize(("level", "bound"), [(0.6, 104.88), (0.9, 153.46), (0.95, 173.57)])
def test_the_upper_bound(predict, level, bound):
    result = predict("fit = 50, fit_std = 20, quantity = 2, temperature_curve = 7", f"prediction.confidence = {level}")
    assert result.upper_fit == pytest.approx(bound, abs=0.005)


def test_independent_rates_errors_add_in_quadrature(predict):
    other = "parts.b = { fit = 60, fit_std = 32, temperature_curve = 7 }"
    assert predict("fit = 40, fit_std = 24, temperature_curve = 7", other).upper_fit == pytest.approx(153.46, abs=0.005)


def test_test_and_field_data_update_a_rate(predict):
    hot = 2e7 / math.exp(0.4 / 8.617333262e-5 * (1 / 313.15 - 1 / 398.15))
    data = '{ device_hours = 1.5e7, failures = 1, temperature = "40 °C", pi_e = 2 }, '
    data += f'{{ device_hours = {hot}, failures = 2, temperature = "125 °C" }}'
    assert predict(f"fit = 200, temperature_curve = 7, data = [{data}]").fit.value == pytest.approx(83.33, abs=0.005)


@given(st.floats(0.1, 1e4), st.integers(0, 50), st.floats(1e3, 1e10))
def test_an_updated_rate_lies_between_the_prediction_and_the_data(fit, failures, hours):
    low, high = sorted((fit, 1e9 * failures / hours))
    assert low * (1 - 1e-12) <= updated_fit(fit, failures, hours) <= high * (1 + 1e-12)
    assert upper_fit(fit, fit / 2, 0.9) > fit


@given(st.floats(1, 2e4), st.floats(0.05, 50))
def test_the_first_year_multiplier_is_the_mean_of_the_falling_rate(before, ageing):
    hours = before + np.append(0, np.geomspace(1e-4, 8760, 4000))
    mean = integrate.trapezoid(np.maximum(ageing * hours / 1e4, 0).clip(0, 1) ** -0.75, hours) / 8760
    assert first_year_multiplier(before, ageing) == pytest.approx(mean, rel=1e-4)


def test_burn_in_lowers_the_first_year_from_four_times_the_steady_rate(predict):
    part, step = "fit = 100, temperature_curve = 7", 'prediction.burn_in = [{{ hours = {}, temperature = "125 °C" }}]'
    rates = [predict(part, more).first_year_fit for more in ("", step.format(24), step.format(500))]
    worth = 24 * math.exp(0.4 / 8.617333262e-5 * (1 / 313.15 - 1 / 398.15))
    assert rates == pytest.approx([400, 46 * ((worth + 8760) ** 0.25 - worth**0.25), 100], rel=0.011)


@pytest.mark.parametrize(
    ("keys", "kelvin"),
    [
        ('solid = "chip"', 300 + RISE),
        ('solid = "chip"\nrefers_to = "junction"\nthermal_resistance = 7', 307 + RISE),
        ('solid = "chip"\nrefers_to = "board"', 300 + RISE),
        ('solid = "chip"\nrefers_to = "air"', 300 + 0.75 * RISE),
        ('position = [3, 3]\nside = "bottom"', 300),
        ('position = [3, 3]\nside = "bottom"\nrefers_to = "air"', 300),
        ('region = "corner"', 300 + RISE),
        ('region = "board"', 300 + RISE / 2),
        ('refers_to = "ambient"', 290),
    ],
)
def test_a_part_reads_the_temperature_that_its_rate_refers_to(write_case, keys, kelvin):
    assert optolife.run(write_case(STACK + keys)).results[0].parts["a"].temperature.value == pytest.approx(
        kelvin, abs=0.02
    )


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("position = [30, 3]", "is off 'board'"),
        ('region = "corne"', "Did you mean 'corner'"),
        ("position = [3, 3]\nsize = [1, 1, 1]", "runs into solid 'chip'"),
        ('solid = "chip"\nthermal_resistance = 7', "refers_to"),
        ("stress = 0.7", "stress_curve"),
    ],
)
def test_a_part_that_cannot_be_placed_is_refused(write_case, keys, words):
    with pytest.raises(optolife.InputError, match=f"parts.a: .*{words}"):
        optolife.load_case(write_case(STACK + keys))
