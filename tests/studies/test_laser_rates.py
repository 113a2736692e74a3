"""A laser's random rate against its junction's temperature, in every study."""

import math

import pytest
from helpers import SLAB
from hypothesis import given
from hypothesis import strategies as st

import optolife
from optolife.errors import InputError
from optolife.inputs.case.loading import case_from
from optolife.outputs.report.what_if import panel_document
from optolife.studies.advise.risk import mission_risk, steady_risk

pytestmark = pytest.mark.filterwarnings("ignore::optolife.OptolifeWarning")
K = 8.617333262e-5
RANDOM = 'random_fit = 50\nrandom_activation_energy = 0.35\nrandom_reference_temperature = "330 K"\n'
#: Its junction is 20 K above the ambient.
CASE = f"""format = 1
environments.site.ambient = "340 K"
mission.hours = 1e5
mission.bins = [
  {{ ambient = "300 K", share = 0.75 }}, {{ ambient = "340 K", share = 0.25 }}, {{ ambient = "400 K", share = 0 }},
]
[lasers.dfb]
current = 40
quantity = 3
substrate_rise = 15
self_heating = {{ rise = 5, current = 40 }}
{RANDOM}"""
NO_WEAR = """[lasers.dfb.wearout]
distribution = "lognormal"
sigma = 0.5
life = 1e15
fraction_failed = 0.5
reference_temperature = "330 K"
activation_energy = 0.1
"""
ON_A_SLAB = SLAB.format(h=2000) + f"current = 10\nthermal_resistance = 500\ndissipation = {{ p10 = 2 }}\n{RANDOM}"


def rate(junction, energy=0.35):
    return 50 * math.exp(energy / K * (1 / 330 - 1 / junction))


def test_a_run_takes_it_at_the_junction(write_case):
    (found,) = optolife.as_dict(optolife.run(write_case(CASE)))["results"]
    laser = found["lasers"]["dfb"]
    assert (found["fit"], laser["fit"], laser["random_fit"]) == pytest.approx((3 * rate(360), 3 * rate(360), rate(360)))


def test_a_mission_averages_it_and_a_limit_holds_its_highest(write_case):
    (found,) = optolife.as_dict(optolife.life(write_case(CASE + NO_WEAR), max_fit=rate(325)))["results"]
    laser, mean = found["lasers"]["dfb"], 0.75 * rate(320) + 0.25 * rate(360)
    assert (found["module"]["constant_fit"], laser["random_ppm"]) == pytest.approx((3 * mean, 100 * mean))
    assert (laser["ppm_at_peak_rate"], laser["max_steady_ambient_K"]) == pytest.approx((100 * rate(360), 305))


@pytest.mark.parametrize(
    ("vary", "fits"),
    [
        ({"ambient": "300 K, 350 K"}, [rate(320), rate(370)]),
        ({"lasers.dfb.current": "40, 80"}, [rate(360), rate(365)]),
        ({"lasers.dfb.random_fit": "0, 100"}, [0, 2 * rate(360)]),
        ({"lasers.dfb.random_activation_energy": "0, 0.7"}, [50, rate(360, 0.7)]),
    ],
)
def test_a_sweep_follows_it(write_case, vary, fits):
    assert (optolife.sweep(write_case(CASE), vary).series[0].columns["fit"] / 3).tolist() == pytest.approx(fits)


def test_advice_sees_its_slope(write_case):
    path = write_case(ON_A_SLAB)
    result, mission = optolife.run(path, "draft").results[0], optolife.life(path, accuracy="draft").results[0]

    def slope(junction):
        return rate(junction) * 0.35 / K / junction**2

    points = zip(mission.mission.shares, mission.lasers["laser"].points, strict=True)
    assert steady_risk(result).slopes()[0]["chip"] == pytest.approx(slope(result.lasers["laser"].junction))
    assert mission_risk(mission).slopes()[0]["chip"] == pytest.approx(sum(w * slope(at.junction) for w, at in points))
    assert optolife.advise(path, accuracy="draft").sensitivities.power["chip"] > 0


def test_the_sliders_have_its_term(write_case):
    run = optolife.run(write_case(ON_A_SLAB), "draft", what_if=True)
    panel = panel_document(run.what_if["baseline"], run.results[0])
    ((column, *term),) = panel["terms"]
    assert panel["shown"][int(column)]["name"] == "laser laser"
    assert term == pytest.approx([50, 0.35 / K, 330, 0])


@given(st.floats(0, 1.2), st.floats(230, 400))
def test_it_is_the_rate_of_a_part_at_the_junction(tmp_path_factory, energy, ambient):
    text = CASE.replace("0.35", repr(energy)).replace('site.ambient = "340 K"', f'site.ambient = "{ambient!r} K"')
    found = optolife.run(case_from(tmp_path_factory.getbasetemp() / "case.toml", text)).results[0]
    assert found.fit.value == pytest.approx(3 * rate(ambient + 20, energy))


@pytest.mark.parametrize("key", ["random_reference_temperature", "random_activation_energy"])
def test_its_two_keys_go_together(write_case, key):
    with pytest.raises(InputError, match=key):
        optolife.load_case(write_case(CASE.replace(key, f"# {key}")))
