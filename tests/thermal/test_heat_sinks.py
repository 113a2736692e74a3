"""Bypass, pins, turbulence and shared air, against published laws, other libraries and conservation."""

import math
from dataclasses import replace

import fluids
import ht
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import optolife
from optolife.thermal.air.properties import Air
from optolife.thermal.air.sinks import pin_banks
from optolife.thermal.air.sinks.channels import Channel
from optolife.thermal.air.sinks.ducted import DuctedSink
from optolife.thermal.air_conditions import FinChannels, Pins, Supply

pytestmark = pytest.mark.filterwarnings("ignore::optolife.OptolifeWarning")
AIR = Air(300, 101325)
FINS = FinChannels(Supply(speed=2), "x+", 0, 0.04, 4, 1.8e-3, 6.5e-3, 11.2e-3 * 6.5e-3)


def sink_text(duct, conductivity=1e5, height=5):
    fins = "".join(
        f'fin{n + 1} = {{ at = [0, {2.5 * n}, 1], size = [30, 0.5, {height}], material = "fin" }}\n' for n in range(3)
    )
    return f"""format = 1
materials = {{ ideal.conductivity = 1e5, fin.conductivity = {conductivity} }}
environments.room.ambient = "300 K"
[solids]
base = {{ at = [0, 0, 0], size = [30, 5.5, 1], material = "ideal", power = 0.5 }}
{fins}[ducts.duct]
{duct}
"""


@pytest.fixture
def solved(write_case):
    return lambda text, accuracy="draft": optolife.run(write_case(text), accuracy).results[0].thermal


def rise(thermal):
    return thermal.solids["base"].mean.value - 300


def test_a_long_turbulent_channel_is_near_dittus_and_boelter_and_colebrook():
    channel, reynolds = Channel(0.01, 0.01), 20_000
    speed = reynolds * AIR.viscosity / 0.01
    nusselt = channel.film(AIR, speed, np.array([10.0]))[0] * 0.01 / AIR.conductivity
    assert nusselt == pytest.approx(0.023 * reynolds**0.8 * AIR.prandtl**0.4, rel=0.08)
    assert channel.heads(AIR, speed, 10) == pytest.approx(fluids.Colebrook(reynolds, 0) * 1000, rel=0.04)


@pytest.mark.parametrize("reynolds", [2300, 10_000])
def test_the_transition_has_no_step(reynolds):
    channel = Channel(2e-3, 8e-3)
    below, above = (reynolds * AIR.viscosity / channel.diameter * own for own in (0.9999, 1.0001))
    at = np.array([0.04])
    assert channel.film(AIR, below, at) == pytest.approx(channel.film(AIR, above, at), rel=1e-3)
    assert channel.heads(AIR, below, 0.04) == pytest.approx(channel.heads(AIR, above, 0.04), rel=1e-3)


@pytest.mark.parametrize(("rows", "speed"), [(4, 2), (12, 6)])
def test_pins_cool_as_the_bank_of_tubes_in_ht(rows, speed):
    """Gnielinski's numbers are on half the circumference."""
    arc = math.pi * 1e-3
    theirs = ht.Nu_HEDH_tube_bank(speed * arc / AIR.viscosity, AIR.prandtl, 2e-3, rows, 4e-3, 4e-3)
    ours = pin_banks.pin_film(AIR, Pins(2e-3, rows, 4e-3), 2e-3, 2 * speed) * arc / AIR.conductivity
    assert ours == pytest.approx(theirs, rel=0.01)


def test_a_bank_of_pins_is_near_zukauskas_s_law():
    nusselt = pin_banks.pin_film(AIR, Pins(2e-3, 20, 4e-3), 2e-3, 3000 * AIR.viscosity / 2e-3) * 2e-3 / AIR.conductivity
    assert nusselt == pytest.approx(0.27 * 3000**0.63 * AIR.prandtl**0.36, rel=0.1)


def test_the_pin_sink_of_khan_culham_and_yovanovich_has_their_pressure_drop():
    """Their example of 2005, from memory: 7 × 7 pins of 2 mm on 25.4 mm, at 3 m/s."""
    pitch = 25.4e-3 / 7
    speed = 3 * pitch / (pitch - 2e-3)
    heads = pin_banks.pin_heads(AIR, Pins(2e-3, 7, pitch), pitch - 2e-3, speed)
    assert heads * 1.1614 * speed**2 / 2 == pytest.approx(78.5, rel=0.01)


@given(top=st.floats(0.2, 10), side=st.floats(0.2, 10), speed=st.floats(0.2, 20))
def test_the_passages_carry_all_the_air_and_a_wider_gap_takes_more(top, side, speed):
    def sink(gap):
        passages = (gap * 1e-3, (11.2 + 2 * side) * 1e-3), *[(side * 1e-3, 6.5e-3)] * 2
        return DuctedSink(AIR, replace(FINS, supply=Supply(speed=speed), bypasses=passages))

    narrow, wide = sink(top), sink(1.5 * top)
    assert sum(map(narrow.rate_in, range(3))) == pytest.approx(speed * (11.2 + 2 * side) * (6.5 + top) * 1e-6)
    assert wide.through / wide.flow < narrow.through / narrow.flow


def test_in_creeping_flow_the_air_divides_as_poiseuille_has_it():
    """Wide slots pass a flow that goes as the cube of their gap."""
    slots = replace(FINS, supply=Supply(speed=1e-3), length=1, count=1, gap=1e-3, height=1, duct_area=1e-3)
    sink = DuctedSink(AIR, replace(slots, bypasses=((2e-3, 1),)))
    assert sink.rate_in(1) / sink.through == pytest.approx(8, rel=0.005)


def test_a_fan_meets_the_drop_of_a_sink_with_bypass():
    sink = DuctedSink(
        Air(294, 101325), replace(FINS, supply=Supply(fan=((0, 40), (5e-4, 0))), bypasses=((2e-3, 0.0112),))
    )
    assert sink.drop == pytest.approx(40 * (1 - sink.flow / 5e-4), rel=0.01)


def test_tips_and_outer_faces_meet_the_air_that_goes_round(solved):
    closed, gapped = (
        solved(sink_text(own)).airflow["duct"] for own in ("speed = 2", "speed = 2\ntop_gap = 1\nside_gap = 1")
    )
    assert gapped.whole.area - closed.whole.area == pytest.approx((3 * 0.5 + 2 * 5) * 30e-6)
    assert (gapped.outlet - 300) * gapped.flow * AIR.heat_capacity == pytest.approx(0.5, rel=1e-4)
    assert closed.bypass is None


def test_the_last_of_a_line_of_sinks_gets_the_heat_of_the_others(solved):
    alone, third = (solved(sink_text(f"speed = 2\n{more}")) for more in ("", "in_series = 3\nshared = 0.5"))
    warmed = 2.5 * 0.5 / (2 * 27.5e-6 * AIR.heat_capacity)
    assert third.airflow["duct"].preheat == pytest.approx(warmed, rel=1e-3)
    assert rise(third) - rise(alone) == pytest.approx(warmed, rel=1e-3)


def test_sinks_upstream_lose_less_by_other_ways_as_marching_along_the_line_shows(solved):
    leaky = 'boundaries.under = { faces = "z-", h = 50 }\n[solids]'

    def sink(more):
        return solved(sink_text(f"speed = 2\n{more}").replace("[solids]", leaky).replace("power = 0.5", "power = 0.01"))

    arriving = 300
    for _ in range(6):
        last = sink(f'ambient = "{arriving} K"')
        arriving = last.airflow["duct"].outlet
    assert rise(sink("in_series = 6")) == pytest.approx(rise(last), rel=0.01)


def test_fin_efficiency_is_near_that_of_the_textbook_fin(solved):
    """The air is so fast that it hardly warms. One fin is cooled on both sides, and two on one."""
    found = solved(sink_text("speed = 10", conductivity=20, height=10)).airflow["duct"]
    film = Channel(2e-3, 10e-3).film(AIR, 10 * 5.5 / 4, np.array([0.03]))[0]
    lengths = [0.01 * math.sqrt(sides * film / (20 * 0.5e-3)) for sides in (1, 2)]
    assert found.fin_efficiency == pytest.approx(np.mean(np.tanh(lengths) / lengths), rel=0.05)


def test_a_sink_outside_its_range_is_warned_of(solved):
    assert any("times as fast round the fins" in own for own in solved(sink_text("speed = 1\ntop_gap = 8")).warnings)


def test_a_closed_duct_s_flow_becomes_turbulent_with_nothing_set(solved):
    """At most, a laminar h grows as the root of the speed; a turbulent one grows as its power 0.8."""
    slow, fast = (solved(sink_text(f"speed = {speed}")).airflow["duct"] for speed in (45, 90))
    assert slow.reynolds > 10_000
    assert fast.whole.h / slow.whole.h == pytest.approx(2**0.8, rel=0.07)


@pytest.mark.slow
def test_bypass_is_near_the_resolved_flow(solved):
    duct = "speed = 2\ntop_gap = 1.5\nside_gap = 1\n"
    ours, resolved = solved(sink_text(duct)), solved(sink_text(duct + 'level = "resolved"'))
    assert rise(ours) == pytest.approx(rise(resolved), rel=0.2)


SPOT = """format = 1
materials = {{ ideal.conductivity = 1e5, foam.conductivity = 1e-4 }}
environments.room.ambient = "300 K"
solids.sheet = {{ at = [0, 0, 0], size = [{side}, 1, {side}], material = "foam" }}
solids.spot = {{ at = [0, 0, 0], size = [20, 1, 20], material = "ideal", power = 0.2 }}
boundaries.air = {{ faces = ["y+"], convection = "natural" }}
"""


def test_a_hot_patch_on_a_cold_sheet_is_cooled_as_a_plate_of_its_own_size(solved):
    alone, patch = (solved(SPOT.format(side=side)).solids["spot"].mean.value - 300 for side in (20, 100))
    assert patch == pytest.approx(alone, rel=0.05)
