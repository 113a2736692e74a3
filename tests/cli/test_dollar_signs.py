"""A pair of dollar signs in any title or name stays text, in every picture of every command."""

import pytest
from helpers import ROOT

CASE = r"""
format = 1
title = 'Costs $\frac$ and $x^^2$, in a title that is long enough to be wrapped over more than one line of a narrow plot'
boundaries.'air $\b$' = { h = 50 }
environments.'room $\e$'.ambient = "300 K"
probes.'probe $\p$'.at = [5, 5, 1]
transient.duration = 10
mission = { hours = 1e4, bins = [{ ambient = "40 °C", share = 1 }], cycles.'day $\d$' = { power = true, per_day = 1 } }
calibration = { readings = "readings.csv", unknowns.'film $\u$' = { key = "materials.psf.conductivity", range = [0.1, 1] } }
variants.'more $\v$'.solids.'chip $\c$'.power = 0.2

[solids]
'lid $\l$' = { at = [0, 0, 0], size = [10, 10, 4], material = "aluminium" }
'gap $\g$' = { at = [1, 1, 1], size = [8, 8, 2], material = "air" }
'seat $\s$' = { at = [3, 3, 1], size = [4, 4, 0.5], material = "psf" }
'chip $\c$' = { at = [3, 3, 1.5], size = [4, 4, 0.5], material = "silicon", power = 0.1, limit = "85 °C" }

[parts.'part $\q$']
solid = 'chip $\c$'
fit = 10
reference_temperature = "40 °C"
activation_energy = 0.7
footprint = "QFN-16_4x4mm"

[lasers.'laser $\z$']
solid = 'chip $\c$'
current = 7
thermal_resistance = 500
dissipation = { p10 = 2 }
random_fit = 5
wearout = { distribution = "lognormal", sigma = 0.8, life = 1e6, fraction_failed = 0.5, reference_temperature = "85 °C", activation_energy = 0.7, reference_current = 7, current_exponent = 2 }
"""  # noqa: E501
COMMANDS = [
    ["run", "--what-if"],
    ["life"],
    ["transient"],
    ["advise", "--pads", 1],
    ["calibrate"],
    ["sweep", "--vary", "ambient=20..60 °C in 3", "--workers", 0],
    ["sweep", "--vary", "solids.chip*.power=normal(10 %)", "--samples", 50, "--workers", 0],
]


@pytest.mark.slow
@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command[0])
def test_a_study_draws_them(cli, write_case, tmp_path, command):
    write_case("sensor,temperature (°C)\nprobe $\\p$,33\n", "readings.csv")
    done = cli(command[0], write_case(CASE, "$\\n$.toml"), *command[1:], "--accuracy", "draft", "--out", "out")
    assert done.exit_code == 0, done.stderr
    assert list((tmp_path / "out").glob("*.png"))


@pytest.mark.slow
@pytest.mark.parametrize(
    "words", [("fit", "life_test"), ("fit", "degradation", "--limit", "+50%"), ("learn", "dfb_lasers")], ids=str
)
def test_a_fit_draws_them(cli, write_case, tmp_path, words):
    command, name, *options = words
    table = write_case((ROOT / f"cases/tables/{name}.csv").read_text(encoding="utf-8"), "$\\frac$.csv")
    assert cli(command, table, *options, "--out", "out").exit_code == 0
    assert list((tmp_path / "out").glob("*.png"))
