"""Bills of materials as EDA tools export them, and cases that take their parts from one."""

import csv
import json

import pytest
from helpers import ROOT
from hypothesis import given
from hypothesis import strategies as st

import optolife
from optolife.inputs.bom.designators import designators

EXPORTS = {
    "kicad": '"Reference","Value","Qty","DNP"\n"C1-C3","10 nF",3,""\n"R1,R2","10k",2,""\n"R3","10k",1,"DNP"\n'
    '"U1","NC7SZ04",1,""',
    "marks by name": 'Designator,Value,Qty,DNP\n"C3, C1, C2, ",10 nF,3,\n"R1, R2, R3, ",10k,3,R3\nU1,NC7SZ04,1,',
    "pcbnew": 'Id;Designator;Quantity;Designation;\n1;"C1,C2,C3";3;10 nF;;;\n2;"R1,R2";2;10k\n3;R3;1;NA(10k)\n'
    "4;U1;1;NC7SZ04",
    "altium": "Bill of Materials\n\nComment\tDesignator\tQuantity\tFitted\n10 nF\tC1, C2, C3\t3\tFitted\n"
    "10k\tR1, R2\t2\t\n10k\tR3\t0\tNot Fitted\nNC7SZ04\tU1\t1\tFitted\nTotal\t\t6",
    "eagle": '"Qty";"Value";"Device";"Parts";"POPULATE"\n3;10 nF;C;"C1, C2, C3";\n2;10k;R;"R1, R2";1\n1;10k;R;R3;0\n'
    "1;NC7SZ04;IC;U1;",
    "for a batch": "Board Qty:,50\nRefs,Value,Qty\nC1..3,10 nF,150\nR1 R2,10k,100\nR3,NC,50\nU1,NC7SZ04,50",
    "twice": "Ref,Value\nC1~C3,10 nF\nR1,10k\nR2,10k\nR3,DNP\nU1,NC7SZ04\n\nCollated\nRef,Value\nR1-R2,10k\nR3,DNP",
    "kibom": "References,Value,Quantity Per PCB\nC1 C2 C3,10 nF,3\nR1 R2,NO/NC,2\nR3,10k,1 (DNF)\nU1,NC7SZ04,1",
    "ticked": "Ref,Value,Fitted\nC1-C3,10 nF,x\nR1-R2,10k,x\nR3,10k,\nU1,NC7SZ04,x",
    "with an alternative": "Ref,Value,Qty\nU1,SN74,0\nC1-C3,10 nF,3\nR1-R2,10k,2\nR3,10k (NF),1\nU1,NC7SZ04,1",
    "chinese": "位号,规格,数量\nC1、C2、C3,10 nF,3\nR1，R2,10k,2\nＲ３,10k 不贴,1\nU1,NC7SZ04,1",
}
BOM = """Designator,Value,Category,MPN,Power (mW)
C1-C3,10 nF,Capacitor,,
C4,47 uF,Capacitor,T-47,
R1,10k,,,
R2,DNP,,,
"""
RATES = """part number,category,prefix,FIT,temperature curve,source
t-47,,,5,1,vendor
,capacitor,,2,1,handbook
,,C,99,1,
,,R,1,1,
"""
CASE = 'format = 1\nenvironments.room.ambient = "40 °C"\n[bom]\nfile = "bom.csv"\nrates = "rates.csv"\n'
BOARD = """
[solids.board]
at = [10, 0, 0]
size = [20, 10, 1]
material = "copper"
[boundaries.below]
faces = ["z-"]
h = 100
"""


@pytest.fixture
def case(write_case):
    def write(text=CASE, bom=BOM, rates=RATES):
        write_case(bom, "bom.csv")
        write_case(rates, "rates.csv")
        return write_case(text)

    return write


@pytest.mark.parametrize("export", EXPORTS)
def test_every_export_gives_the_same_parts(cli, write_case, export):
    done = cli("bom", write_case(EXPORTS[export], "bom.csv"), "--json")
    found = json.loads(done.stdout)
    assert (found["listed"], found["not_fitted"], found["fitted"], done.stderr) == (7, 1, 6, "")
    assert [name for line in found["lines"] for name in line["not_fitted"]] == ["R3"]


@given(
    st.sampled_from(["R", "TP", "U$", "LAN_CON"]),
    st.integers(1, 900),
    st.integers(1, 99),
    st.sampled_from(["-", " – ", "..", " to "]),
)
def test_a_range_is_its_members(prefix, first, more, mark):
    members = [f"{prefix}{number}" for number in range(first, first + more + 1)]
    assert designators(f"{members[0]}{mark}{members[-1]}") == designators(", ".join(members)) == members


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Ref,Value\nR1-R999999999,1k", "by under 5,000"),
        ("Ref,Value\n" + "".join(f"{a}{b}1-{a}{b}4999,1k\n" for a in "ABCD" for b in "ABCD"), "over 20,000 parts"),
        ("Ref,Value\nR9-R2,1k", "must rise"),
        ("Ref,Value\nR1-C4,1k", "different prefixes"),
        ("Ref,Value\nR1,1k\nDo not populate:\nR2,1k", "which rows the heading"),
        ("Ref,Value\nR1,1k\nR2,", "continues the row above"),
        ("Ref,Value\nR?,1k", "Annotate"),
        ("Ref,Value\nR1,1k\nR1,2k", "row 2 and in row 3"),
        ("Ref,Value,DNP\nR1,1k,maybe", "neither a mark"),
        ("Value,Qty\nscrew,0.5", "no whole quantity"),
    ],
    ids=lambda value: value[-15:],
)
def test_a_bad_bom_is_refused(cli, write_case, text, words):
    done = cli("bom", write_case(text, "bom.csv"))
    assert (done.exit_code, "bom.csv" in done.stderr, words in done.stderr) == (2, True, True)


def test_a_quantity_that_disagrees_is_warned_of(write_case):
    with pytest.warns(optolife.OptolifeWarning, match="differs from the designators in row 4"):
        optolife.read_bom(write_case("Ref,Qty\nR1,1\nR2,1\nC1-C3,2", "bom.csv"))


def test_a_note_that_only_mentions_dnp_drops_nothing(write_case):
    with pytest.warns(optolife.OptolifeWarning, match="counted as fitted"):
        bom = optolife.read_bom(write_case("Ref,Notes\nR1,Fit when R2 is DNP\nR2,DNP for now", "bom.csv"))
    assert [line.quantity for _, line in bom.lines] == [1, 0]


def test_a_new_rate_keeps_the_other_factors_and_false_does_not_pass_for_removal(case):
    rates = "prefix,FIT,temperature curve,pi_q\nC,1,1,3\nR,0,,"
    assert optolife.run(case(CASE + "[parts.C1]\nfit = 5", rates=rates)).results[0].parts["C1"].fit.value == 15
    with pytest.raises(optolife.InputError, match="leave_out"):
        optolife.load_case(case(CASE + "[parts.C1]\npi_s = 2\n[variants.v]\nparts.C1 = false"))


def test_kicad_s_space_aligned_placement_file(case, write_case):
    head = "### Footprint positions\n## Unit = inches, Angle = deg.\n# Ref  Val  PosX  PosY  Rot  Side\n"
    write_case(head + "R1   10k  0.5000  0.250  90.0000  bottom\n## End\n", "a.pos")
    parts = optolife.load_case(case(CASE + 'placement = "a.pos"\n' + BOARD)).designs[0].parts
    assert parts[-1].reads == "board at [12.7, 6.35]"


def test_rates_match_by_part_number_then_category_then_prefix_and_say_so(case):
    parts = optolife.as_dict(optolife.run(case()))["results"][0]["parts"]
    assert {name: part["fit"] for name, part in parts.items()} == {"C1": 2, "C2": 2, "C3": 2, "C4": 5, "R1": 1}
    assert parts["C4"]["source"] == "rates.csv row 2, part number t-47: vendor"


def test_fitted_parts_with_no_rate_are_listed(cli, case):
    done = cli("run", case(bom=BOM + "U1,LD-1,,,\nY1,25 MHz,,,"))
    assert (done.exit_code, "U1 (LD-1), Y1 (25 MHz)" in done.stderr) == (2, True)


def test_a_case_and_its_variants_add_to_the_bom(case):
    more = """
    [parts]
    U1 = { fit = 7, temperature_curve = 1 }
    [variants.changed]
    parts.C4.quality = "I"
    bom.leave_out = ["C1-C2"]
    """
    results = optolife.run(case(CASE + more, BOM + "U1,LD-1,,,")).results
    assert [result.fit.value for result in results] == pytest.approx([19, 25])


def test_a_line_with_no_designators_counts_its_quantity(case):
    assert optolife.run(case(bom="MPN,Qty\nT-47,4")).results[0].fit.value == pytest.approx(20)


def test_the_template_once_filled_in_rates_every_part(cli, case, tmp_path):
    path = case(bom=BOM + "U1,=LD,,,")
    assert cli("bom", "bom.csv", "--rates", "rates.csv").exit_code == 2
    assert cli("bom", "bom.csv", "--rates", "new.csv").exit_code == 0
    with (tmp_path / "new.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    with (tmp_path / "rates.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(row | {"rate (FIT)": 3, "temperature curve": 2} if row["part number"] else row for row in rows)
    assert optolife.run(path).results[0].fit.value == pytest.approx(18)


@pytest.mark.parametrize(
    ("rates", "words"),
    [
        (RATES + ",,r,3,1,", "rows 5 and 6"),
        (RATES + ",,,3,1,", "no part number, category or prefix"),
        (RATES.replace("5,1", "5,"), "row 2: it needs activation_energy or temperature_curve"),
        (RATES.replace("5,1", "5,11"), "row 2: temperature_curve: there is no '11'"),
        (RATES.replace("FIT", "rate"), 'units.fit = "FIT"'),
    ],
)
def test_a_bad_rate_table_is_refused(case, rates, words):
    with pytest.raises(optolife.InputError, match=f"rates.csv: .*{words}"):
        optolife.load_case(case(rates=rates))


def test_power_and_placement_come_from_the_files(case, write_case):
    bom = "Ref,Power (mW),Length (mm),Width (mm),Height (mm)\nC1,200,4,2,1\nR1-R2,5,1,1,1\n"
    write_case("Ref,PosX,PosY,Rot,Side\nC1,5mm,-5mm,0,top\nR1,100mil,-1mm,0,bottom\nR2,2mm,-9mm,90,top", "pos.csv")
    run = optolife.run(case(CASE + 'placement = "pos.csv"\norigin = [10, 0]\nturn = 90\n' + BOARD, bom)).results[0]
    board, package = run.design.problem.solids
    assert (board.power, package.power) == pytest.approx((0.01, 0.2))
    assert (*package.box.at, *package.box.size) == pytest.approx([x * 1e-3 for x in (14, 3, 1, 2, 4, 1)])
    assert run.parts["R1"].part.reads == "board at [11, 2.54]"
    assert run.parts["R2"].temperature.value == pytest.approx(313.15 + 0.21 / 100 / 2e-4, abs=0.1)
    assert run.probes == {}


def test_parts_with_no_place_read_the_board_and_say_so(case):
    with pytest.warns(optolife.OptolifeWarning, match="These parts have no position, region or solid"):
        result = optolife.run(case(CASE + BOARD, BOM.replace("10k,,,", "10k,,,40"))).results[0]
    assert result.parts["C1"].temperature.value == pytest.approx(315.15, abs=0.01)


def test_the_shipped_module_is_copied_with_its_tables(cli):
    assert cli("init", "full_module").exit_code == 0
    assert len(json.loads(cli("check", "full_module.toml", "--json").stdout)["variants"][1]["parts"]) == 151


@pytest.mark.slow
def test_the_shipped_module_puts_all_its_power_into_the_field():
    result = optolife.run(ROOT / "cases/full_module.toml", "draft")["pads", "rack"]
    listed = 450 + 380 + 120 + 45 + 90 + 2 + 4 + 15 + 24 * 0.5 + 16 * 2 + 12 + 8 + 2 * 3
    assert result.thermal.heat_out["outside"].value == pytest.approx(0.35 + listed / 1e3, rel=1e-5)
