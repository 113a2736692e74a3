"""Peaks and limits that fall between the rows that a history starts with, against closed forms."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

import optolife

# Two separate lumps of 10 K/W and 1 s. The heater's large, smooth rise asks for few rows.
LUMPS = """
format = 1
materials.lump = {{ conductivity = 1e5, density = 1000, specific_heat = 1000 }}
boundaries.mount = {{ faces = ["z-"], h = 1000, ambient = "300 K" }}
solids.heater = {{ at = [20, 0, 0], size = [10, 10, 1], material = "lump", power = 30 }}
solids.chip = {{ at = [0, 0, 0], size = [10, 10, 1], material = "lump", limit = "{limit} K" }}
probes.top.at = [5, 5, 1]
transient = {{ duration = 60, powers.chip = {schedule} }}
"""


def pulse(start, power, width):
    return [[start, 0], [start, power], [start + width, 0]]


def rise(age, power, width):
    """Under a power that jumps up and dies away evenly."""
    return 10 * power * ((1 + 1 / width) * -math.expm1(-age) - age / width)


def solved(folder, text, accuracy="draft"):
    (folder / "case.toml").write_text(text, encoding="utf-8")
    return optolife.transient(folder / "case.toml", accuracy).results[0]


@settings(max_examples=6, deadline=None)
@given(start=st.floats(5, 40), power=st.floats(0.05, 2), width=st.floats(0.3, 15))
def test_a_small_pulse_beside_a_large_rise_has_its_peak(tmp_path_factory, start, power, width):
    text = LUMPS.format(limit=400, schedule=pulse(start, power, width))
    history, age = solved(tmp_path_factory.mktemp("pulse"), text).history, math.log(1 + width)
    for series in (history.means["chip"], history.peaks["chip"], history.probes["top"]):
        assert series.values.max() - 300 == pytest.approx(rise(age, power, width), rel=2e-3)
        assert history.times[series.values.argmax()] == pytest.approx(start + age, abs=0.05)
    assert history.powers["chip"].max() == pytest.approx(power, rel=1e-3)


@pytest.mark.parametrize("share", [0.3, 0.9, 0.995])
def test_a_limit_is_first_passed_in_a_lesser_pulse_before_the_highest(tmp_path, share):
    top = math.log(7)
    limit = share * rise(top, 1, 6)
    result = solved(tmp_path, LUMPS.format(limit=300 + limit, schedule=pulse(5, 1, 6) + pulse(40, 3, 6)))
    (missed,) = result.missed
    exact = 5 + brentq(lambda age: rise(age, 1, 6) - limit, 0, top)
    assert float(missed.split()[-2]) == pytest.approx(exact, abs=0.03)


def test_a_limit_just_above_the_peak_is_not_passed(tmp_path):
    limit = 300 + 1.005 * rise(math.log(7), 1, 6)
    assert solved(tmp_path, LUMPS.format(limit=limit, schedule=pulse(5, 1, 6))).missed == []


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::optolife.OptolifeWarning")
def test_a_probe_peaks_after_the_pulse_that_heats_it(tmp_path):
    """The middle of a rod that is held at one end, after a brief pulse at the other, is the sum of the rod's modes."""
    text = """
    format = 1
    materials.m = { conductivity = 100, density = 1000, specific_heat = 1000 }
    solids.rod = { at = [0, 0, 0], size = [10, 1, 1], material = "m" }
    solids.tip = { at = [0, 0, 0], size = [1, 1, 1], material = "m" }
    boundaries.held = { faces = ["x+"], temperature = "300 K" }
    probes.middle.at = [5, 0.5, 0.5]
    transient = { duration = 100, powers.tip = [[50, 0], [50, 10], [50.01, 10], [50.01, 0]] }
    """
    found = solved(tmp_path, text, "fine").history.probes["middle"]
    waves, ages = (np.arange(60) + 0.5) * math.pi, np.linspace(0, 1, 2000)[:, np.newaxis]
    gained = 2e3 * np.sinc(waves / 10 / math.pi) * -np.expm1(-0.01 * waves**2) / waves**2
    exact = (gained * np.cos(waves / 2) * np.exp(-ages * waves**2)).sum(axis=1).max()
    # The grid is refined for the tip's rise, which is eight times the probe's.
    assert found.values.max() - 300 == pytest.approx(exact, rel=0.02)


def test_a_held_face_reaches_the_temperature_that_it_jumps_to(tmp_path):
    text = """
    format = 1
    materials.m = { conductivity = 20, density = 2000, specific_heat = 1000 }
    solids.slab = { at = [0, 0, 0], size = [5, 5, 2], material = "m", limit = "349.5 K" }
    boundaries.held = { faces = ["z-"], temperature = "300 K" }
    transient = { duration = 60, temperatures.held = [[10, "300 K"], [10, "350 K"], [11, "300 K"]] }
    """
    result = solved(tmp_path, text)
    assert result.history.peaks["slab"].values.max() == pytest.approx(350, abs=0.2)
    assert result.missed == ["slab passes its limit at 10 s"]
