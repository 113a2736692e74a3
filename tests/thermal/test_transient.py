import json
import math

import numpy as np
import pytest
from helpers import CASES, SIGMA
from scipy.integrate import solve_ivp

import optolife

LUMP = (CASES / "lump.toml").read_text(encoding="utf-8")
TAU = 2 / 0.012


def history(write_case, text):
    return optolife.transient(write_case(text)).results[0]


def assert_follows(series, exact):
    assert (np.abs(series.values - exact) <= series.errors + 1e-3).all()
    assert series.errors.max() <= 0.01 * np.ptp(exact)


def test_a_pulse_and_its_decay(write_case):
    result = history(write_case, LUMP + "transient.powers.block = [[0, 0.6], [40, 0.6], [40, 0]]")
    times = result.history.times
    assert_follows(
        result.history.means["block"], 300 + 50 * (np.exp(-(times - 40).clip(0) / TAU) - np.exp(-times / TAU))
    )
    assert (40 in times, result.impedances) == (True, {})


def test_a_step_from_a_steady_state_gives_the_impedance(write_case):
    result = history(write_case, LUMP + "transient.steady = true\ntransient.powers.block = [[0, 0.6], [0, 0.9]]")
    assert result.history.means["block"].values[0] == pytest.approx(350, abs=0.01)
    assert_follows(result.impedances["block"], (1 - np.exp(-result.history.times / TAU)) / 0.012)


def test_cooling_by_radiation_under_a_ramping_ambient(write_case):
    text = LUMP.replace("h = 20", "emissivity = 1").replace(", power = 0.6", "")
    result = history(
        write_case, text + 'transient.initial = "600 K"\ntransient.temperatures.air = [[0, "300 K"], [200, "400 K"]]'
    )
    times = result.history.times
    exact = solve_ivp(lambda t, y: 3e-4 * SIGMA * ((300 + t / 2) ** 4 - y**4), (0, 167), [600], t_eval=times, rtol=1e-9)
    assert_follows(result.history.means["block"], exact.y[0])


def test_a_thick_slab_s_face_rises_as_the_root_of_time(write_case):
    text = """
    format = 1
    materials.m = { conductivity = 1, density = 1000, specific_heat = 1000 }
    solids.slab = { at = [0, 0, 0], size = [50, 5, 5], material = "m" }
    boundaries.far = { faces = ["x+"], temperature = "300 K" }
    boundaries.lit = { faces = ["x-"], flux = 1e4 }
    probes.face.at = [0, 2, 2]
    transient.duration = 10
    """
    found = history(write_case, text).history
    assert found.probes["face"].values[-1] == pytest.approx(
        300 + 2e4 * math.sqrt(1e-5 / math.pi), abs=found.probes["face"].errors[-1]
    )
    assert found.means["slab"].values == pytest.approx(300 + 0.2 * found.times, abs=0.002)


def test_the_command_writes_a_series_for_paraview_and_reports_the_limit(cli, write_case, tmp_path):
    import pyvista

    done = cli("transient", write_case(LUMP.replace("power = 0.6", 'power = 0.6, limit = "320 K"')), "--strict")
    assert (done.exit_code, f"passes its limit at {-TAU * math.log(0.6):.0f}" in done.stderr) == (1, True)
    folder = tmp_path / "out/case"
    assert "transient-baseline-default.png" in json.loads((folder / "transient.json").read_text())["files"]
    series = pyvista.get_reader(folder / "transient-baseline-default.pvd")
    series.set_active_time_value(series.time_values[-1])
    assert series.read()[0]["temperature_K"] == pytest.approx(331.6, abs=0.05)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (LUMP.replace("transient.duration = 166.6667", ""), "duration"),
        (LUMP.replace(', density = 2000, specific_heat = "1 kJ/(kg·K)"', ""), "density and specific_heat"),
        (LUMP + "transient.powers.blok = [[0, 1]]", "Did you mean 'block'"),
        (LUMP + "transient.powers.block = [[5, 1], [2, 0]]", "must rise"),
    ],
    ids=lambda value: value[-12:],
)
def test_bad_input_is_named(cli, write_case, text, words):
    done = cli("transient", write_case(text))
    assert (done.exit_code, words in done.stderr) == (2, True)
