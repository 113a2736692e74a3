"""Published benchmarks and closed forms, through case files."""

import numpy as np
import pytest
from helpers import CASES, ROOT, SIGMA
from scipy.optimize import brentq

import optolife


def solved(name, **options):
    return optolife.run(CASES / f"{name}.toml", **options).results[0].thermal


def assert_within_estimate(estimate, exact, rise):
    assert abs(estimate.value - exact) <= estimate.error <= 0.01 * rise


def test_nafems_t2_radiating_bar():
    exact = brentq(lambda t: 55.6 * (1000 - t) / 0.1 - 0.98 * SIGMA * (t**4 - 300**4), 300, 1000)
    assert solved("nafems_t2").probes["tip"].value == pytest.approx(exact, abs=0.002)


def test_nafems_t4_cooled_plate():
    assert_within_estimate(solved("nafems_t4").probes["e"], 291.404, 18.25)


def test_iso_10211_case_4():
    solution = solved("iso10211_case4")
    assert solution.heat_out["cold"].value == pytest.approx(0.540, rel=0.01)
    assert solution.probes["bar_end"].value == pytest.approx(273.955, abs=0.005)


def spreader_series(terms=400):
    """The mean and peak rise of a centred 10 mm square of 10 W on a 40 × 40 × 2 mm plate, as a Fourier series."""
    wave = 2 * np.pi * np.arange(terms) / 0.04
    average = np.sinc(wave * 0.005 / np.pi)
    weight = np.where(wave == 0, 1, 2) * average
    beta = np.maximum(np.hypot(*np.meshgrid(wave, wave)), 1e-9)
    tanh, k, h = np.tanh(beta * 0.002), 200, 2000
    response = 10 / 0.04**2 * (k * beta + h * tanh) / (k * beta * (k * beta * tanh + h))
    return (weight * average) @ response @ (weight * average), weight @ response @ weight


@pytest.mark.parametrize("accuracy", ["draft", "normal", "fine"])
def test_spreader_against_its_fourier_series(accuracy):
    source = solved("spreader", accuracy=accuracy).solids["source"]
    mean, peak = spreader_series()
    film = 1e5 * 1e-5 / 1000
    assert_within_estimate(source.mean, 300 + mean + film / 3, mean)
    assert_within_estimate(source.peak, 300 + peak + film / 2, peak)


def test_grey_cube_in_a_black_cavity():
    exact = (300**4 + 0.5 / (0.8 * SIGMA * 6e-4)) ** 0.25
    assert solved("black_cavity").solids["core"].mean.value == pytest.approx(exact, abs=0.02)


def test_blocks_that_meet_along_an_edge_exchange_nothing():
    solids = solved("edge_touch").solids
    assert solids["cold"].mean.value == pytest.approx(300, abs=1e-5)
    assert solids["hot"].mean.value == pytest.approx(300 + 1 / (20 * 6e-4), abs=0.02)


def test_module_with_sharp_edges():
    # From a separate implementation of both schemes on 2.3 million cells.
    converged = {"driver": 467.8, "cdr1": 383.1, "cdr2": 407.2, "op6": 414.3, "tosa": 361.95, "shell": 325.66}
    solids = optolife.run(ROOT / "benchmarks" / "module.toml").results[0].thermal.solids
    for name, exact in converged.items():
        assert_within_estimate(solids[name].mean, exact, exact - 313)
