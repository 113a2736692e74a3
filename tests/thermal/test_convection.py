"""Correlations and ducts, against their closed forms, and as a case states them."""

import json
import math

import ht
import pytest
import pyvista
from helpers import BLOCK, ROOT

import optolife
from optolife.errors import InputError
from optolife.inputs import units
from optolife.thermal.air import correlations
from optolife.thermal.air.properties import Air, pressure_at
from optolife.thermal.air.sinks.channels import Channel

AIR = Air(300, 101325)
PLATE = """
format = 1
materials.ideal.conductivity = 1e5
solids.plate = { at = [0, 0, 0], size = [100, 1, 80], material = "ideal", power = 2 }
environments.room.ambient = "300 K"
[boundaries.sides]
faces = ["y-", "y+"]
"""
SINK = """
format = 1
materials.ideal = { conductivity = 1e5, emissivity = 0.01 }
environments.room.ambient = "300 K"
[solids]
base = { at = [0, 0, 0], size = [30, 5.5, 1], material = "ideal", power = 0.5 }
fin1 = { at = [0, 0, 1], size = [30, 0.5, 5], material = "ideal" }
fin2 = { at = [0, 2.5, 1], size = [30, 0.5, 5], material = "ideal" }
fin3 = { at = [0, 5, 1], size = [30, 0.5, 5], material = "ideal" }
[ducts.duct]
"""


@pytest.fixture
def solved(write_case):
    return lambda text: optolife.run(write_case(text), "draft").results[0].thermal


def test_air_matches_tabulated_properties():
    """Incropera's table at 300 K, and the standard atmosphere at 3 km."""
    assert (AIR.viscosity, AIR.conductivity, AIR.prandtl) == pytest.approx((15.89e-6, 0.0263, 0.707), rel=0.015)
    assert pressure_at(3000) == pytest.approx(70121, rel=1e-4)


def test_a_standing_plate_follows_churchill_and_chu(solved):
    rise = solved(PLATE + 'convection = "natural"').solids["plate"].mean.value - 300
    air = Air(300 + rise / 2, 101325)
    rayleigh = 9.80665 / air.temperature * rise * 0.08**3 * air.prandtl / air.viscosity**2
    nusselt = (0.825 + 0.387 * rayleigh ** (1 / 6) / (1 + (0.492 / air.prandtl) ** (9 / 16)) ** (8 / 27)) ** 2
    assert nusselt * air.conductivity / 0.08 * 0.016 * rise == pytest.approx(2, rel=1e-3)


def test_a_lying_plate_is_near_mcadams_and_loses_more_upwards(solved):
    found = solved(PLATE + 'convection = "natural"\n[air]\ngravity = "y-"').airflow["sides"]
    air, length = Air((found.whole.temperature + 300) / 2, 101325), 0.1 * 0.08 / 0.36
    rayleigh = air.rayleigh(found.whole.temperature - 300, length)
    up, down = (correlations.natural_film(air, found.whole.temperature - 300, length, way) for way in ("up", "down"))
    assert up == pytest.approx(0.54 * rayleigh**0.25 * air.conductivity / length, rel=0.2)
    assert down < up
    assert found.whole.h == pytest.approx((up + down) / 2, rel=1e-3)


def test_a_plate_in_a_stream_follows_pohlhausen_and_thin_air_cools_less(solved):
    blown = PLATE + 'convection = "forced"\nspeed = 5\n'
    low, high = (solved(blown + more).airflow["sides"].whole for more in ("", '[air]\naltitude = "3 km"'))
    air = Air((low.temperature + 300) / 2, 101325)
    assert low.h == pytest.approx(
        0.664 * (0.5 / air.viscosity) ** 0.5 * air.prandtl ** (1 / 3) * air.conductivity / 0.1, 5e-3
    )
    assert high.h / low.h == pytest.approx(math.sqrt(70121 / 101325), rel=5e-3)


def test_a_long_channel_tends_to_shah_and_london():
    channel = Channel(2e-3, 2e-3)
    assert channel.film(AIR, 1, 1e3) * 2e-3 / AIR.conductivity == pytest.approx(2.976, rel=0.1)
    assert channel.heads(AIR, 1, 1e3) / (1e3 / 2e-3) * channel.reynolds(AIR, 1) == pytest.approx(56.91, rel=0.01)


@pytest.mark.parametrize("direction", ["x+", "x-"])
def test_isothermal_fins_are_a_heat_exchanger(solved, direction):
    found = solved(SINK + f'speed = 1\ndirection = "{direction}"\ninlet_length = 0')
    air = found.airflow["duct"]
    rate = 2e-5 * AIR.heat_capacity
    transfer_units = Channel(2e-3, 5e-3).film(AIR, 1, 0.03) * 2 * 0.03 * 0.012 / rate
    effectiveness = ht.effectiveness_from_NTU(float(transfer_units), 0, "boiler")
    assert found.solids["base"].mean.value - 300 == pytest.approx(0.5 / rate / effectiveness, rel=2e-3)
    assert air.outlet - 300 == pytest.approx(0.5 / rate, rel=1e-4)


def test_a_fan_works_on_its_curve_and_weakens_with_altitude(solved):
    text = SINK + 'fan = [["0 CFM", "2 mmH2O"], ["0.2 CFM", "0 Pa"]]\n[air]\naltitude = "3000 m"'
    air = solved(text).airflow["duct"]
    rated = 19.6133 * (1 - air.flow / (0.2 * 4.71947e-4))
    assert air.pressure_drop.value == pytest.approx(rated * Air(300, 70121).density / 1.2, rel=1e-3)


@pytest.mark.slow
def test_a_resolved_duct_is_near_its_correlation_and_its_h_can_be_reused(cli, write_case, solved, tmp_path):
    case = write_case(SINK + 'speed = 1\n[variants.resolved]\nducts.duct.level = "resolved"')
    assert "Airflow" in cli("run", case, "--accuracy", "draft", "--out", "out").output
    fast, resolved = json.loads((tmp_path / "out/results.json").read_text())["results"]
    for key in ("h_W_per_m2K", "pressure_drop_Pa"):
        assert fast["airflow"]["duct"][key] == pytest.approx(resolved["airflow"]["duct"][key], rel=0.15)
    fixed = solved(SINK + f'level = "fixed"\nh = {resolved["airflow"]["duct"]["h_W_per_m2K"]}')
    assert fixed.solids["base"].mean.value == pytest.approx(resolved["solids"]["base"]["mean_K"], abs=0.1)
    field = pyvista.read(tmp_path / "out/field-resolved-room.vtu")
    assert 2 < field["velocity_m_per_s"][:, 0].max() < 3
    assert {"airflow-room.png", "surfaces.csv"} <= {path.name for path in (tmp_path / "out").iterdir()}
    assert "pressure drop, Pa" in (tmp_path / "out/report.html").read_text(encoding="utf-8")


def test_a_sweep_of_speed_reports_the_air(write_case):
    (series,) = optolife.sweep(write_case(SINK + "speed = 1"), {"ducts.duct.speed": [1, 2]}, workers=1).series
    slow, fast = series.columns["airflow.duct.outlet_K"] - 300
    assert slow == pytest.approx(2 * fast, rel=1e-4)


@pytest.mark.filterwarnings("ignore:.*Rayleigh")
def test_a_correlation_warms_up_to_its_steady_state(write_case, solved):
    text = BLOCK.replace("h = 20", 'convection = "natural"').replace("power = 1", "power = 0.2")
    history = optolife.transient(write_case(text + "[transient]\nduration = 6000"), "draft").results[0].history
    assert history.means["block"].values[-1] == pytest.approx(solved(text).solids["block"].mean.value, abs=0.1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLATE + 'convection = "forced"\nspeed = 99', "outside the correlation's"),
        (SINK.replace("ducts.duct]", 'boundaries.all]\nconvection = "forced"\nspeed = 1'), "overstate the cooling"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*Rayleigh")
def test_a_correlation_outside_its_range_is_warned_of(solved, text, message):
    with pytest.warns(optolife.OptolifeWarning, match=message):
        solved(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SINK, "needs speed or flow or fan"),
        (SINK + "flow = 2", "needs its unit"),
        (SINK + "speed = 1\nh = 30", "go together"),
        (SINK + 'speed = 1\ndirection = "y+"', "not like plates"),
        (SINK.replace("[0, 2.5, 1]", "[0, 2, 1]") + "speed = 1", "evenly spaced"),
        (SINK + 'speed = 1\n[solids.nut]\nat = [5, 1, 1]\nsize = [1, 1, 1]\nmaterial = "ideal"', "'nut' is in the"),
        (SINK + 'speed = 1\nfins = ["fin1", "fn2"]', "no solid 'fn2'"),
        (SINK + 'fan = [["0 CFM", "1 Pa"], ["1 CFM", "2 Pa"]]', "must fall"),
        (SINK + 'fan = [["0 CFM", "90 Pa"], ["0.01 CFM", "80 Pa"]]', "beyond the last point"),
        (PLATE + 'convection = "forced"', "needs the air's speed"),
        (PLATE + 'convection = "natural"\nspeed = 1', "speed goes with"),
        (PLATE + 'convection = "natural"\nh = 5', "both h and convection"),
        (PLATE + "h = 5\n[air]\naltitude = 3000", "needs its unit"),
    ],
)
def test_bad_air_is_refused(solved, text, message):
    with pytest.raises(InputError, match=message):
        solved(text)


@pytest.mark.parametrize(
    ("text", "kind", "expected"),
    [
        ("200 LFM", units.SPEED, 1.016),
        ("1 cfm", units.VOLUME_FLOW, 4.71947e-4),
        ("3.6 m³/h", units.VOLUME_FLOW, 1e-3),
        ("60 L/min", units.VOLUME_FLOW, 1e-3),
        ("1 in H2O", units.PRESSURE, 249.089),
        ("1 mmH₂O", units.PRESSURE, 9.80665),
        ("10000 ft", units.ALTITUDE, 3048),
    ],
)
def test_the_fan_trades_units(text, kind, expected):
    assert units.quantity(text, kind) == pytest.approx(expected, rel=1e-5)


def test_a_variant_can_change_the_kind_of_cooling(write_case):
    text = BLOCK + '[variants.still.boundaries.outside]\nconvection = "natural"'
    assert optolife.load_case(write_case(text)).design("still").problem.boundaries[0].h == 0


@pytest.mark.slow
def test_both_levels_of_the_shipped_duct_agree_within_the_correlations_accuracy():
    fast, resolved = optolife.run(ROOT / "cases/qsfp_dd_ducted.toml", "draft").results
    one, other = (result.thermal.airflow["channel"] for result in (fast, resolved))
    assert (one.whole.h, one.pressure_drop.value) == pytest.approx((other.whole.h, other.pressure_drop.value), rel=0.15)
