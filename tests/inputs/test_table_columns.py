"""Headings and rows as other people's tools write them: each is read, listed as not used, or refused."""

import pytest

import optolife
from optolife.errors import InputError
from optolife.inputs.aging.failure_times import FAILURE_COLUMNS, TIMES, failure_times
from optolife.inputs.aging.layouts import read_readings
from optolife.inputs.bom.lines import COLUMNS, NEEDED, bom_lines
from optolife.inputs.case.mission_tables import read_log
from optolife.inputs.case.referenced_files import ReferencedFiles
from optolife.inputs.case.schema.parts import NamedFileTable
from optolife.inputs.tables import TableOptions, table_in

pytestmark = pytest.mark.filterwarnings("ignore::optolife.OptolifeWarning")


def bom(text):
    table = table_in(text.encode(), COLUMNS, NEEDED, TableOptions())
    return bom_lines(table), table.warnings


PARTS = "#,Description,Designator,Quantity\n1,Resistor,R1 R2,2\n2,Driver,U1,1\n"


@pytest.mark.parametrize(
    "footer",
    [
        ",,,3\nApproved,Notes,,\n,pcs:,,20",
        "Approved,,,\nJ. Smith,Rev B,,",
        ",Checked by,A. Jones,2025-03-01",
        ",,Approved by:,\n,QA,A. Jones,",
        ",Total number of components,,3\n,Boards to build:,,20",
        ",,Total parts placed,3",
    ],
)
def test_a_footer_adds_no_part(footer):
    lines, warnings = bom(PARTS + footer)
    assert ([line.quantity for line in lines], warnings) == ([2, 1], [])


@pytest.mark.parametrize(
    ("footer", "named"),
    [(",,,3\nHyväksytty,Huomautukset,,", "row 5 ('Hyväksytty')"), (",Boards:,,20", "row 4 ('Boards:')")],
)
def test_a_footer_in_unknown_words_is_named(footer, named):
    lines, (warning,) = bom(PARTS + footer)
    assert len(lines) == 2
    assert named in warning


@pytest.mark.parametrize("more", ["\n3,Screw,,4", "Total,,,3\n3,Screw,,4\nApproved,Notes,,", "Notes:\n3,Screw,H1-H4,"])
def test_a_part_under_a_total_or_a_gap_is_still_counted(more):
    assert [line.quantity for line in bom(PARTS + more)[0]] == [2, 1, 4]


@pytest.mark.parametrize("first", ["Status", "Sourcing"])
def test_a_part_that_is_approved_is_no_signature(first):
    lines, _ = bom(f"{first},Description,Designator,Quantity\nNew,Driver,U1,1\nApproved,Screw,,4")
    assert [line.quantity for line in lines] == [1, 4]


@pytest.mark.parametrize(("more", "words"), [("3,Screw,,", "no whole quantity"), ("Notes,R2 is DNP,,", "DNP column")])
def test_a_last_row_that_bears_on_the_parts_is_refused(more, words):
    with pytest.raises(InputError, match=words):
        bom(PARTS + more)


CART = "Quantity,Part Number,Manufacturer Part Number,Customer Reference\n2,1-ND,RX-103,{}\n1,2-ND,DRV-25,{}\n"


def test_a_cart_gives_designators_and_the_maker_s_numbers():
    lines, _ = bom(CART.format("R1 R2", "U1"))
    assert [(line.designators, line.part_number) for line in lines] == [(("R1", "R2"), "RX-103"), (("U1",), "DRV-25")]


@pytest.mark.parametrize("references", [("", ""), ("lab stock", "spares"), ("PO12", "PO12")])
def test_a_customer_s_other_words_are_no_designators(references):
    lines, _ = bom(CART.format(*references))
    assert [(line.designators, line.quantity, line.value) for line in lines] == [((), 2, ""), ((), 1, "")]


def test_rates_are_found_by_either_number(write_case):
    write_case(CART.format("R1 R2", "U1"), "bom.csv")
    write_case("Part number,prefix,FIT,temperature curve\nRX-103,,1,1\n2-ND,,10,1\n,U,500,1", "rates.csv")
    case = 'format = 1\nenvironments.room.ambient = "40 °C"\nbom = { file = "bom.csv", rates = "rates.csv" }'
    assert optolife.run(write_case(case)).results[0].fit.value == pytest.approx(12)


@pytest.mark.parametrize(
    ("text", "ends"),
    [
        ("start,stop\n100,200", (100, 200)),
        ("Start (days),Stop (days),state\n1,2,F", (24, 48)),
        ("Interval start (h),Interval stop (h)\n100,200", (100, 200)),
        ("Stop time (h),state\n200,F", (200, 200)),
        ("TTF (h),Stop (h),state\n150,200,F", (150, 150)),
    ],
)
def test_stop_ends_an_interval_only_where_one_starts(text, ends):
    data, _ = failure_times(table_in(text.encode(), FAILURE_COLUMNS, [TIMES], TableOptions()))
    assert (data.lower[0], data.upper[0]) == ends


@pytest.fixture
def log_hours(tmp_path):
    """How long a log of three evenly spaced readings lasts, which is three of its steps."""

    def read(heading, times):
        rows = "".join(f"{time};{20 + 30 * (at % 2)}\n" for at, time in enumerate(times.split("|")))
        (tmp_path / "log.csv").write_text(f"{heading};Ambient (°C)\n{rows}", encoding="utf-8")
        return read_log(NamedFileTable(file="log.csv"), ReferencedFiles(tmp_path)).hours

    return read


@pytest.mark.parametrize(
    ("heading", "times", "step"),
    [
        ("Elapsed (mm:ss)", "00:00|15:00|30:00", 0.25),
        ("Elapsed mm:ss", "0:00|0:36|1:12", 0.01),
        ("Time [min:sec]", "50:00|65:00|80:00", 0.25),
        ("Time (mm:ss.0)", "00:00.0|00:01.8|00:03.6", 0.0005),
        ("Elapsed (hh:mm)", "00:00|15:00|30:00", 15),
        ("Elapsed (h:mm:ss)", "0:15:00|0:30:00|0:45:00", 0.25),
        ("Date", "2025/3/1 6:00|2025/3/1 18:00|2025/3/2 6:00", 12),
        ("Date", "2025.3.1|2025.3.2|2025.3.3", 24),
        ("Date", "2025年3月1日 6:00|2025年3月1日 18:00|2025年3月2日 6:00", 12),
        ("Date", "11.03.2025|12.03.2025|13.03.2025", 24),
        ("Date", "3/12/2025 6:00 AM|3/12/2025 6:00 PM|3/13/2025 6:00 AM", 12),
        ("Date", "1/3/2025 6:00|1/3/2025 7:00|1/3/2025 8:00", 1),
        ("Date", "28-Feb-2025|1 March 2025|Mar 2, 2025", 24),
        ("Date", "2025-03-30T01:00+01:00|2025-03-30 03:00 GMT+2|2025-03-30T02:00Z", 1),
    ],
)
def test_a_log_s_times(log_hours, heading, times, step):
    assert log_hours(heading, times) == pytest.approx(3 * step)


@pytest.mark.parametrize(
    ("heading", "times", "words"),
    [
        ("Elapsed", "00:00|15:00|30:00", "has no unit"),
        ("Elapsed (dd:hh)", "00:00|15:00|30:00", "not known"),
        ("Elapsed (mm:ss)", "40:00|55:00|10:00", "time of day, or minutes"),
        ("Elapsed (mm:ss)", "0|0.0104|0.0208", "not written as mm:ss"),
        ("Time (hh:mm)", "22:00|23:00|00:00", "time of day"),
        ("Date", "1/3/2025|2/3/2025|3/3/2025", "row 2.*ambiguous"),
        ("Date", "13/3/2025|3/14/2025|3/15/2025", "row 3.*no month"),
        ("Date", "25/03/01|25/03/02|25/03/13", "which number is the year"),
        ("Date", "01-Mar-25 2030|01-Mar-25 2040|01-Mar-25 2050", "which number is the year"),
        ("Date", "2025-03-01 06-10-00|2025-03-01 06-20-00|2025-03-01 06-30-00", "not a date"),
        ("Date", "2025/13/1|2025/13/2|2025/13/3", "not a date"),
        ("Date", "2025/2/27|2025/2/28|2025/2/29", "row 4.*not a date"),
        ("Date", "2025/3/1 6:00|7:00|8:00", "row 3.*not a date"),
        ("Date", "2025/3/1 6:00 CST|2025/3/1 7:00 CST|2025/3/1 8:00 CST", "time zone"),
    ],
)
def test_times_that_could_mean_two_things_are_refused(log_hours, heading, times, words):
    with pytest.raises(InputError, match=words):
        log_hours(heading, times)


@pytest.fixture
def budgeted(write_case):
    def load(text, keys=""):
        write_case(text, "budget.csv")
        solids = "".join(
            f'solids.U{n} = {{ at = [{n}, 0, 0], size = [1, 1, 1], material = "copper" }}\n' for n in (1, 2)
        )
        case = f'format = 1\npowers = {{ file = "budget.csv"{keys} }}\n{solids}'
        return optolife.load_case(write_case(case + 'boundaries.all = { h = 400, ambient = "25 °C" }')).designs[0]

    return load


@pytest.mark.parametrize(
    "heading", ["Max temp (°C)", "Tj limit (°C)", "Max. junction temp. [C]", "T_max_C", "Tj,max °C"]
)
def test_a_budget_s_limit(budgeted, heading):
    assert budgeted(f"Ref;Power (W);{heading}\nU1;1;125").problem.solids[0].limit == pytest.approx(398.15)


@pytest.mark.parametrize("heading", ["Max case temp (°C)", "Abs max (°C)", "Tj (°C)", "Tc_max", "Rated operating temp"])
def test_what_may_be_a_limit_is_not_passed_over(budgeted, heading):
    text = f"Ref,Power (W),{heading}\nU1,1,85"
    with pytest.raises(InputError, match=r"columns\.limit"):
        budgeted(text)
    assert budgeted(text, ', columns.limit = ""').problem.solids[0].limit is None


@pytest.mark.parametrize(
    ("text", "powers"),
    [
        ("Ref,Qty,Power each (W)\nU1,4,0.2\nU2,1,0.1\nTotal,5,0.9", [0.8, 0.1]),
        ("Ref,Qty,Power each (W)\nU1 U2,2,0.2", [0.2, 0.2]),
        ("Ref,Qty,Power each (W)\nU1,0,0.2\nU2,,0.1", [0, 0.1]),
        ("Ref,Qty,Total power (W)\nU1,4,0.2\nU2,1,0.1", [0.2, 0.1]),
        ("Ref,Qty,Power (W)\nU1,1,0.2\nU2,1,0.1", [0.2, 0.1]),
    ],
)
def test_a_budget_s_quantities(budgeted, text, powers):
    design = budgeted(text)
    assert [solid.power for solid in design.problem.solids] == pytest.approx(powers)
    assert not [warning for warning in design.warnings if "budget.csv" in warning]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Ref,Qty,Power (W)\nU1,4,0.2", "column 'Qty'.*each of 4 parts or their sum"),
        ("Ref,Qty,Power each (W)\nU1 U2,3,0.2", "quantity is 3, but it names 2"),
        ("Ref,Qty,Power each (W)\nU1,1.5,0.2", "whole number"),
        ("Ref,Power (W),Tj limit\nU1,1,125", "'Tj limit' has no unit"),
    ],
)
def test_a_budget_that_could_mean_two_things_is_refused(budgeted, text, words):
    with pytest.raises(InputError, match=words):
        budgeted(text)


def test_a_case_warns_of_the_columns_that_it_does_not_use(budgeted):
    design = budgeted("Ref,Power (W),Duty,Max current (A),Empty\nU1,1,0.5,2,")
    assert "budget.csv: These columns are not used: 'Duty', 'Max current (A)'." in design.warnings


@pytest.mark.parametrize(
    "text",
    ["Hours,SN1,SN2,Operator\n0,1,1,Ann\n250,2,3,Bo", "Unit,Operator,0 h,250 h\nSN1,Ann,1,2\nSN2,Bo,1,3"],
)
def test_an_oven_s_log_lists_them_too(write_case, text):
    assert "Not used: 'Operator'." in read_readings(write_case(text, "a.csv"), TableOptions()).understood
