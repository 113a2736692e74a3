"""Sweeps and uncertainty against closed forms and against `run`."""

import csv
import json
import math
from dataclasses import replace

import numpy as np
import pytest
from helpers import BLOCK, CASES, COOLED, LINEAR, ODD_NAME, PART, ROOT, SLAB
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import optolife
from optolife.errors import ConvergenceError
from optolife.inputs.case.loading import validated_tables
from optolife.inputs.case.parameters import parameters
from optolife.inputs.case.sweep_values import sweep_values
from optolife.reliability import arrhenius
from optolife.reliability.rates.part_rate import BOLTZMANN_EV
from optolife.studies.sweep.reduced_model import reduce

pytestmark = pytest.mark.filterwarnings("ignore::optolife.OptolifeWarning")
LUMP = BLOCK.replace("power = 1", 'power = 0.5\nlimit = "350 K"') + PART
#: The block is a lump, with this many K/W.
RESISTANCE = 1 / (20 * 6e-4)
RATES = """
format = 1
environments.room.ambient = "60 °C"
parts.a = { fit = 100, reference_temperature = "40 °C", activation_energy = 0.7, stress_curve = "E", stress = 0.5 }
"""
XFP = optolife.load_case(ROOT / "cases/xfp.toml")


def swept(write_case, vary, text=LUMP, **options):
    (series,) = optolife.sweep(write_case(text), vary, **{"accuracy": "draft", "workers": 0} | options).series
    return series


def parameter(key):
    (found,) = parameters(key, validated_tables(XFP.tables["pads"], ROOT))
    return found


def test_a_grid_and_its_derating_match_the_lump(write_case):
    series = swept(write_case, {"solids.block.power": "100..700 mW in 4", "ambient": "280..340 K"})
    power, ambient = series.values.values()
    hot = ambient + power * RESISTANCE
    assert (series.evidence.method, series.points.count) == ("reduced", 28)
    assert series.evidence.solves < 12
    assert series.columns["solids.block.mean_K"] == pytest.approx(hot, abs=0.03)
    assert series.columns["fit"] == pytest.approx([100 * arrhenius(0.7, each, 313.15) for each in hot], rel=3e-3)
    spans = series.derating.spans
    assert [span.highest for span in spans] == pytest.approx([340, 325, 350 - 125 / 3, 350 - 175 / 3], abs=0.1)
    assert [span.highest_set_by for span in spans] == [None, "block", "block", "block"]


def test_uncertainty_matches_the_normal_distribution_and_repeats(write_case):
    vary = {"solids.block.power": "normal(10 %)", "ambient": "normal(3 K)"}
    series = swept(write_case, vary, samples=4000, seed=3)
    exact, (found,) = stats.norm(300 + 0.5 * RESISTANCE, math.hypot(0.05 * RESISTANCE, 3)), series.spreads
    assert found.intervals["solids.block.max_K"] == pytest.approx(exact.ppf([0.05, 0.5, 0.95]), abs=0.3)
    assert found.chances["block"].lower < exact.sf(350) < found.chances["block"].upper < 1.2 * exact.sf(350)
    shares = {each.key: each.share for each in series.ranking.influences}
    assert shares["ambient"] == pytest.approx(9 / exact.var(), abs=0.02)
    assert (swept(write_case, vary, samples=4000, seed=3).columns["fit"] == series.columns["fit"]).all()
    assert (swept(write_case, vary, samples=4000, seed=4).columns["fit"] != series.columns["fit"]).all()


def test_uncertain_rates_and_energies_give_a_lognormal_mtbf(write_case):
    vary = {"parts.a.fit": "lognormal(1.5)", "parts.*.activation_energy": "normal(0.1)"}
    series = swept(write_case, vary, RATES + "requirements.mtbf = 1e6", samples=5000)
    slope = (1 / 313.15 - 1 / 333.15) / BOLTZMANN_EV
    exact = stats.lognorm(math.hypot(math.log(1.5), 0.1 * slope), scale=1e7 / math.exp(0.7 * slope))
    assert series.spreads[0].intervals["mtbf_h"] == pytest.approx(exact.ppf([0.05, 0.5, 0.95]), rel=0.02)
    assert series.spreads[0].chances["the MTBF"].value == pytest.approx(exact.cdf(1e6), abs=0.01)


def test_a_rate_that_is_not_in_proportion_to_its_value_equals_run(write_case):
    series = swept(write_case, {"parts.a.stress": [0.1, 0.3, 0.5, 0.9], "parts.a.quantity": "1..3"}, RATES)
    for stress, quantity, fit in zip(*series.values.values(), series.columns["fit"], strict=True):
        text = RATES.replace("stress = 0.5", f"stress = {stress}, quantity = {quantity:g}")
        assert fit == pytest.approx(optolife.run(write_case(text)).results[0].fit.value, rel=1e-12)


@pytest.mark.parametrize(
    "extra",
    [
        {},
        pytest.param(
            {"materials.pcb.conductivity.z": "0.1..0.6", "boundaries.outside.h": "30..90"}, marks=pytest.mark.slow
        ),
    ],
)
def test_the_reduced_model_holds_with_radiation(write_case, extra):
    text = (CASES / "boxed.toml").read_text(encoding="utf-8").partition("[variants")[0]
    vary = {"solids.chip.power": "0.1..0.7", "ambient": "-5..85 °C"} | extra
    series = swept(write_case, vary, text, samples=2000, accuracy="normal")
    assert (series.evidence.method, series.evidence.solves < (80 if extra else 20)) == ("reduced", True)
    for point in (0, 1):
        design = series.points.design(series.points.values_at(point))
        own = optolife.run(replace(series.points.case, designs=(design,)))
        assert series.columns["solids.chip.max_K"][point] == pytest.approx(
            own.results[0].thermal.solids["chip"].peak.value, abs=0.5
        )


def test_a_response_that_cannot_be_reduced_is_refused():
    inputs, noise = np.linspace(-1, 1, 500)[:, np.newaxis], np.random.default_rng(0).normal(0, 3, (500, 1))
    with pytest.raises(ConvergenceError, match="K out"):
        reduce(inputs, noise.__getitem__, np.array([True]), np.array([True]))


def test_full_solves_equal_run_and_a_failed_point_is_recorded(cli, write_case, tmp_path):
    case = write_case(LUMP + f"[probes.{json.dumps(ODD_NAME)}]\nat = [5, 5, 8]")
    vary = ["--vary", "solids.block.size.z=5, 10", "--vary", "solids.block.material=copper,kovar"]
    done = cli("sweep", case, *vary, "--workers", 0, "--out", "o", "--strict")
    assert (done.exit_code, "2 of 4 points failed" in done.stderr) == (1, True)
    with (tmp_path / "o/sweep-points.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert ["lies in no solid" in row["error"] for row in rows] == [True, True, False, False]
    assert (rows[0]["fit"], rows[2]["solids.block.size.z [mm]"]) == ("", "10.0")
    assert float(rows[2]["fit"]) == pytest.approx(optolife.run(case).results[0].fit.value, rel=1e-7)
    assert not list((tmp_path / "o").glob("*.jsonl"))


def test_the_case_s_own_sweep_draws_every_plot(cli, write_case, tmp_path):
    own = '[sweep]\nsamples = 200\n[sweep.vary]\nambient = "0..40 °C in 3"\nsolids.block.power = [0.2, 0.5]\n'
    done = cli("sweep", write_case(LUMP + own + '"parts.*.fit" = "lognormal(2)"'), "--accuracy", "draft")
    assert done.exit_code == 0, done.output
    names = {path.stem for path in (tmp_path / "out/case").glob("*.png")}
    assert names == {"sweep-response", "sweep-ranking", "sweep-derating", "sweep-uncertainty"}
    (result,) = json.loads(cli("sweep", tmp_path / "case.toml", "--accuracy", "draft", "--json").stdout)["results"]
    assert (len(result["uncertainty"]), len(result["points"]["mtbf_h"])) == (6, 1200)


def test_a_laser_s_heat_follows_its_current(write_case):
    series = swept(write_case, {"lasers.laser.current": "4..10 in 20"}, SLAB.format(h=2000) + LINEAR)
    for point, current in ((0, 4), (19, 10)):
        own = optolife.run(write_case(SLAB.format(h=2000) + LINEAR.replace("= 10", f"= {current}"))).results[0]
        assert series.columns["lasers.laser.junction_K"][point] == pytest.approx(own.lasers["laser"].junction, abs=0.2)


def test_derating_stops_at_the_last_point_before_a_cooler_saturates(write_case):
    text = COOLED.format(load=0.5, set_point=0, sink='temperature = "25 °C"')
    (span,) = swept(write_case, {"solids.load.power": [0.5, 1.5, 3]}, text).derating.spans
    assert (span.highest, span.highest_set_by) == (pytest.approx(1.5, abs=0.002), "cooler tec")


@pytest.mark.parametrize(
    ("key", "text", "values"),
    [
        ("components.cdr1.power", "100, 200 mW", [0.1, 0.2]),
        ("components.cdr1.power", "+-50% in 3", [0.115, 0.23, 0.345]),
        ("environments.office.ambient", "-40..32 °F in 2", [233.15, 273.15]),
        ("boundaries.outside.h", "1..100 in 3 log", [1, 10, 100]),
        ("module.board.size.y", "±1 in 3", [9, 10, 11]),
        ("module.shell.nose", "±10 % in 2", [9, 11]),
        ("materials.pcb.conductivity.xy", "±100 % in 2", [0, 33]),
        ("module.sink.fitted", "true, false", [True, False]),
    ],
)
def test_values_are_read_in_the_key_s_unit(key, text, values):
    assert list(sweep_values(text, parameter(key)).values) == pytest.approx(values)


@given(st.floats(0.001, 0.999))
def test_distributions_match_scipy(share):
    for text, exact in {
        "normal(0.1, 200 mW)": stats.truncnorm(-0.5, np.inf, 0.1, 0.2),
        "normal(230 mW, 20)": stats.truncnorm(-11.5, np.inf, 0.23, 0.02),
        "lognormal(2)": stats.lognorm(math.log(2), scale=0.23),
        "uniform(±10 %)": stats.uniform(0.207, 0.046),
        "triangular(1, 2, 5)": stats.triang(0.25, 1, 4),
    }.items():
        assert sweep_values(text, parameter("components.cdr1.power")).at(np.array([share])) == pytest.approx(
            exact.ppf(share)
        )


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ("solids.blok.power=1,2", "Did you mean 'block'"),
        ("solids.block.pwer=1,2", "Did you mean 'power'"),
        ("solids.block=1,2", "it is a table"),
        ("solids.block.size=1,2", "Name an item"),
        ("solids.block.power=-1..2", "below 0"),
        ("solids.block.power=0,5, 1,5", "ambiguous"),
        ("solids.block.power=1..2 mm", "not a unit for a power"),
        ("solids.block.power=gauss(1)", "no distribution 'gauss'"),
        ("solids.block.power=", "no values"),
        ("solids.block.power", "KEY=VALUES"),
        ("ambient=20..40", "needs its unit"),
        ("ambient=normal(5 %)", "width in K"),
        ("materials.kovar.conductivity=10,20", "changes nothing"),
        ("materials.pcb.conductivity=10,20", "Name an item"),
        ("requirements.mtbf=±10 %", "no value to vary about"),
        ("mission.hours=1,2", "does not change"),
        ("solids.block.material=coper,kovr", "every point failed"),
    ],
)
def test_bad_input_is_named(cli, write_case, vary, message):
    done = cli("sweep", write_case(LUMP), "--vary", vary, "--workers", 0)
    assert (done.exit_code, message in done.stderr) == (2, True), done.stderr
