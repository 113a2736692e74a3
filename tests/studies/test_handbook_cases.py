"""Cases whose parts take the handbook's rates."""

import json

import pytest

import optolife
from optolife.errors import InputError
from optolife.inputs.case.editing import with_paths_moved
from optolife.reliability import handbook_rate

pytestmark = pytest.mark.filterwarnings("ignore::optolife.OptolifeWarning")
BOM = """Designator,Value,Footprint,Description,Stress
C1-C2,2u2,C_0805_2012Metric,X7R,40 %
R1,10k,R_0402_1005Metric,,
U1,driver,QFN-24,,
H1,MountingHole,,,
"""
CASE = """format = 1
bom = { file = "bom.csv", rates = "MIL-HDBK-217F" }
environments.site.ambient = "30 °C"
"""
VENDOR = '{ fit = 7, reference_temperature = "30 °C", activation_energy = 0.7 }'


@pytest.fixture
def case(write_case):
    return lambda more="", bom=BOM, text=CASE: write_case(bom, "bom.csv") and write_case(text + more)


def test_a_bom_alone_gives_rates_with_their_factors_and_assumptions(case, cli, tmp_path):
    ran = cli("run", case("variants.vita.prediction.handbook_quality = 'VITA 51.1'"), "--out", "out", "--strict")
    usual, vita = json.loads((tmp_path / "out/results.json").read_text(encoding="utf-8"))["results"]
    assert (ran.exit_code, usual["rated_share"], usual["mtbf_is_upper_bound"]) == (0, 1, False)
    by_hand = 1000 * 0.002 * 1.2522 * 2.2**0.09 * (1 + (0.4 / 0.6) ** 3) * 10
    assert usual["parts"]["C2"]["fit"] == pytest.approx(by_hand, rel=1e-3)
    assert [usual["parts"][own]["handbook"]["assumed"] for own in ("C1", "R1")] == [[], ["stress"]]
    assert usual["handbook"]["assumed_share"] == pytest.approx(1 - 2 * by_hand / usual["fit"], rel=1e-3)
    assert usual["handbook"]["vita_fit"] == pytest.approx(vita["fit"])
    assert usual["first_year_fit"] == usual["fit"]
    assert "It is not a field rate" in (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert "πC 1.07" in (tmp_path / "out/handbook.csv").read_text(encoding="utf-8-sig")


def test_a_part_that_is_not_recognised_is_named_and_bounds_the_mtbf(case, cli):
    path = case(bom=BOM + "BT1,CR2032,,,\n")
    ran = cli("run", path, "--json", "--strict")
    (found,) = json.loads(ran.stdout)["results"]
    assert (ran.exit_code, found["unrated"], found["mtbf_is_upper_bound"]) == (1, ["BT1"], True)
    assert found["rated_share"] == pytest.approx(5 / 6)
    assert "BT1" not in found["parts"]
    assert "parts.BT1 = { fit" in found["warnings"][0]
    assert optolife.run(case(f"parts.BT1 = {VENDOR}", BOM + "BT1,CR2032,,,\n")).results[0].rated_share == 1


def test_the_case_corrects_a_guess_or_gives_a_vendor_s_rate(case):
    more = f"""environments.site.handbook = "GF"
parts.C1 = {VENDOR}
parts.C2.handbook = "tantalum"
parts.U1.handbook.transistors = 300
parts.R1 = {{ life_test = {{ device_hours = 1e9, failures = 0, temperature = "30 °C" }}, activation_energy = 0.1 }}
"""
    parts = optolife.run(case(more)).results[0].parts
    assert (parts["C1"].fit.value, parts["R1"].fit.value) == pytest.approx((7, 0.916), rel=1e-3)
    for name, rate in (
        ("C2", handbook_rate("tantalum", capacitance_uF=2.2, stress=0.4)),
        ("U1", handbook_rate("linear", transistors=300, pins=24)),
    ):
        assert parts[name].fit.value == pytest.approx(rate.at(303.15, handbook="GF"))


def test_a_table_of_rates_may_leave_the_rest_to_the_handbook(case, write_case):
    write_case("prefix,fit,reference temperature (°C),ea\nU,7,30,0.7\n", "own.csv")
    text = CASE.replace('rates = "MIL', 'rates = "own.csv", fallback = "MIL')
    parts = optolife.run(case(text=text)).results[0].parts
    assert (parts["U1"].fit.value, parts["C1"].fit.value) == pytest.approx((7, 34.85), rel=1e-3)


def test_each_family_reads_its_own_temperature(case):
    solids = """materials.ideal.conductivity = 1e5
boundaries.below = { faces = "z-", temperature = "50 °C" }
solids.board = { at = [0, 0, 0], size = [20, 10, 1], material = "ideal" }
solids.U1 = { at = [1, 1, 1], size = [4, 4, 1], material = "ideal", power = 1, theta_jc = 5, theta_jb = 20 }
solids.R1 = { at = [8, 1, 1], size = [1, 1, 1], material = "ideal", power = 0.02 }
parts.C1.position = [15, 5]
"""
    parts = optolife.run(case(solids), "draft").results[0].parts
    assert [parts[own].temperature.value - 273.15 for own in ("U1", "R1", "C1")] == pytest.approx([70, 50, 50], abs=0.1)
    assert parts["R1"].part.rate.parameters["stress"] == pytest.approx(0.02 / 0.0625)


def test_a_sweep_follows_the_same_terms_as_a_run(case):
    path = case('environments.site.handbook = "GM"')
    swept = optolife.sweep(path, {"ambient": "30, 90 °C"}).series[0].columns["fit"]
    hot = optolife.load_case(path).with_values({"environments.site.ambient": "90 °C"})
    assert swept.tolist() == pytest.approx([optolife.run(own).results[0].fit.value for own in (path, hot)])


def test_the_handbook_s_name_is_no_path(tmp_path):
    assert 'rates = "MIL-HDBK-217F"' in with_paths_moved(CASE, tmp_path, tmp_path / "out")


def test_a_laser_is_left_to_the_case_s_own_model(case):
    bom = BOM + "LD1,DFB,,,\n"
    assert list(optolife.load_case(case(bom=bom)).designs[0].unrated) == ["LD1"]
    found = optolife.run(case("lasers.dfb = { current = 30, random_fit = 50 }", bom)).results[0]
    assert (found.rated_share, found.parts["LD1"].fit.value) == (1, 0)


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ('parts.C1.handbook = "cermaic"', "no family 'cermaic'. Did you mean"),
        ("parts.C1.handbook.pins = 3", "does not depend on pins"),
        ("parts.C1.activation_energy = 0.3", "for a rate of your own"),
        ('parts.C1.quality = "II"', "no quality level 'II'"),
        ('environments.site.handbook = "NS"', "GB"),
    ],
)
def test_bad_input_is_named(case, more, words):
    with pytest.raises(InputError, match=words):
        optolife.load_case(case(more))
