"""Every feature with every study. Each must agree with a plain run, or else be listed as refused."""

import numpy as np
import pytest

import optolife
from optolife.errors import InputError

pytestmark = [pytest.mark.filterwarnings("ignore::optolife.OptolifeWarning"), pytest.mark.usefixtures("design_folder")]

AMBIENT = 300
COMMON = f"""format = 1
environments.room.ambient = "{AMBIENT} K"
parts.U1 = {{ solid = "U1", fit = 10, reference_temperature = "40 °C", activation_energy = 0.7 }}
mission = {{ hours = 1000, bins = [{{ ambient = "{AMBIENT} K", share = 1 }}] }}
transient.duration = "10 h"
boundaries.outside.h = 100
"""
PLATE = 'solids.plate = { at = [0, 0, 0], size = [12, 8, 1], material = "kovar" }\n'
CHIP = 'solids.U1 = { at = [4, 2, 1], size = [4, 4, 1], material = "copper", power = 0.2, limit = "150 °C" }\n'
AIR = 'solids.gap = { at = [0, 0, 1], size = [12, 8, 3], material = "air" }\n'
FINS = "".join(f'solids.fin{y} = {{ at = [0, {y}, -4], size = [12, 1, 4], material = "copper" }}\n' for y in (0, 3, 6))
FEATURES = {
    "contact": PLATE + CHIP + 'contacts.glue = { between = ["U1", "plate"], impedance = "2 K·cm²/W" }',
    "k(T)": PLATE + CHIP.replace("copper", "silicon"),
    "radiation": PLATE + AIR + CHIP + 'solids.lid = { at = [0, 0, 4], size = [12, 8, 1], material = "kovar" }',
    "curved": PLATE + CHIP.replace("material", 'cylinder = "z", material'),
    "convection": PLATE + CHIP + 'boundaries.top = { faces = "z+", convection = "natural", emissivity = 0.8 }',
    "duct": PLATE + CHIP + FINS + 'ducts.duct = { fins = ["fin0", "fin3", "fin6"], speed = 2 }',
    "flow": PLATE
    + AIR
    + CHIP
    + """flows.passage.solids = "gap"
boundaries.front = { solids = "gap", faces = "x-", opening = "inlet", speed = 0.2 }
boundaries.back = { solids = "gap", faces = "x+", opening = "outlet" }""",
    "copper": 'boards.board.file = "board.kicad_pcb"\npowers = "budget.csv"',
    "laser": PLATE
    + CHIP
    + 'lasers.laser = { solid = "U1", current = 50, thermal_resistance = 1, dissipation.p10 = 2 }',
    "cooler": PLATE
    + CHIP
    + 'solids.load = { at = [1, 1, 2], size = [2, 2, 0.5], material = "copper", power = 0.02 }\n'
    + """[coolers.tec]
at = [1, 1, 1]
size = [2, 2, 1]
set_point = "25 °C"
max_current = "1 A"
max_voltage = 0.5
max_difference = 70
rated_hot_side = "25 °C"
""",
}


REFUSED = {
    *((feature, "fipy") for feature in ("curved", "convection", "duct", "flow", "copper")),
    ("flow", "transient"),
    ("flow", "what_if"),
}


def mean_of(result):
    return result.thermal.solids["U1"].mean.value


def by_fipy(case):
    return mean_of(optolife.run(case, "draft", "fipy").results[0])


def by_transient(case):
    return optolife.transient(case, "draft").results[0].history.means["U1"].values[-1]


def by_what_if(case):
    panel = optolife.run(case, "draft", what_if=True).what_if["baseline"]
    if isinstance(panel, str):
        raise InputError(panel)
    usual = np.array([[slider.input_of(slider.usual) for slider in panel.sliders]])
    return panel.surface.at(usual)[0, panel.shown.index("U1")]


def by_life(case):
    return mean_of(optolife.life(case, accuracy="draft")["baseline"].states[0])


def by_envelope(case):
    found = optolife.envelope(case, accuracy="draft").results[0]
    assert found.ambient.value.value > AMBIENT
    return mean_of(found.result)


def by_advise(case):
    advice = optolife.advise(case, {"pads": 1}, accuracy="draft")
    assert advice.of_goal.power["U1"] > 0
    return mean_of(advice.baseline)


def by_sweep(case):
    sweep = optolife.sweep(case, {"boundaries.outside.h": [100, 200]}, accuracy="draft", workers=0)
    return sweep["baseline", "room"].columns["hottest_K"][0]


STUDIES = {name.removeprefix("by_"): study for name, study in list(globals().items()) if name.startswith("by_")}
every_feature = pytest.mark.parametrize(
    "feature", [pytest.param(name, marks=pytest.mark.slow if name in ("copper", "flow") else ()) for name in FEATURES]
)


@pytest.mark.parametrize("study", STUDIES)
@every_feature
def test_a_study_finds_the_rise_of_a_plain_run(write_case, feature, study):
    case = write_case(COMMON + FEATURES[feature])
    if (feature, study) in REFUSED:
        with pytest.raises(InputError, match=r"Use (a correlation|the default solver)"):
            STUDIES[study](case)
        return
    steady = mean_of(optolife.run(case, "draft").results[0])
    assert STUDIES[study](case) - AMBIENT == pytest.approx(steady - AMBIENT, rel=0.03)


@every_feature
def test_the_compact_model_agrees_with_the_full_one(write_case, feature):
    compact = optolife.export(write_case(COMMON + FEATURES[feature]), accuracy="draft").compact
    assert compact.error < 0.03


@every_feature
def test_calibration_finds_the_film_behind_a_plain_runs_reading(write_case, feature):
    text = COMMON + FEATURES[feature]
    steady = mean_of(optolife.run(write_case(text), "draft").results[0])
    write_case(f"sensor,temperature (K),uncertainty (K)\nU1,{steady},0.02", "readings.csv")
    unknown = 'calibration.unknowns.film = { key = "boundaries.outside.h", range = [20, 400] }\n'
    mistaken = text.replace("h = 100\n", f'h = 60\ncalibration.readings = "readings.csv"\n{unknown}')
    assert optolife.calibrate(write_case(mistaken), "draft").unknowns["film"].value == pytest.approx(100, rel=0.05)
