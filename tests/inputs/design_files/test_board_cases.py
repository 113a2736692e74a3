"""Cases that are built from a board, and how its parts join the budget and the parts list."""

import openpyxl
import pytest
from small_design import BOARD, COOLING, PLACES

import optolife
from optolife.errors import InputError

pytestmark = pytest.mark.usefixtures("design_folder")
BUDGETED = BOARD + 'powers.file = "budget.csv"\n'


@pytest.fixture
def design(write_case):
    def load(text=BUDGETED, budget=None):
        if budget:
            write_case(budget, "budget.csv")
        return optolife.load_case(write_case(text)).designs[0]

    return load


def parts(design):
    return {name: part for name, (_, part) in design.from_files.parts.items()}


def powers(design):
    return {name: round(part.power, 9) for name, part in parts(design).items() if part.power}


def test_heated_parts_get_solids_and_no_heat_is_lost(design):
    found = design()
    by_name = {solid.name: solid for solid in found.problem.solids}
    assert {name: solid.power for name, solid in by_name.items() if solid.power} == pytest.approx(
        {"U1": 0.3, "R1": 5e-3, "board": 0.2e-3}
    )
    assert (by_name["U1"].limit, by_name.keys() & {"U2", "R2", "C1"}) == (pytest.approx(398.15), set())
    assert parts(found)["U1"].assumed == ("theta_jc", "theta_jb")
    assert "U1 (theta_jc, theta_jb)" in " ".join(found.warnings)


def test_a_parts_own_values_come_before_its_packages_and_the_budgets(design):
    text = BUDGETED + 'boards.board.packages."qfn*" = { theta_jc = 30, theta_jb = 9, height = 0.8 }\n'
    found = design(text + "boards.board.parts.U1 = { power = 0.5, theta_jb = 7 }\n")
    part = parts(found)["U1"]
    assert (part.power, part.theta_jc, part.theta_jb, part.size[2]) == pytest.approx((0.5, 30, 7, 0.8e-3))
    assert (part.assumed, found.warnings) == ((), ())


@pytest.mark.parametrize(
    "budget",
    [
        "Ref;Power [W]\nu1;0,3\nR1;0,01\nR2;0,01\nTotal;0,32\n",
        'Designator,Power each (mW)\nU1,300\n"R1, R2",10\n',
        "Designator,Total power\nU1,300 mW\nR1-R2,20 mW\n,320 mW\n",
        "Power budget\n\nDesignator,Rail,Power (mW)\nU1,core,200\nU1,io,100\nR1,,10\nR2,,10\nJ9,,0\n",
    ],
)
def test_budgets_as_people_write_them(design, budget):
    assert powers(design(budget=budget)) == {"U1": 0.3, "R1": 0.01, "R2": 0.01}


def test_a_budget_in_a_workbook_with_a_name_of_its_own(design, design_folder):
    book = openpyxl.Workbook()
    for row in (["Device", "Pd (mW)", "θJC (K/W)"], ["Retimer", 300, 20], ["Host", 900, None], ["Total", "=B2+B3"]):
        book.active.append(row)
    book.save(design_folder / "budget.xlsx")
    found = design(BOARD + 'powers = { file = "budget.xlsx", names = { Retimer = "U1", Host = "" } }\n')
    assert (powers(found), parts(found)["U1"].theta_jc) == ({"U1": 0.3}, 20)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("U7,1", "budget.csv: row 2: 'U7' is no part or solid"),
        ('"R1, R2",1', "each part or their sum"),
        ("U1,-1", "at least 0"),
        ("U1,1\n,2\nU2,1", "belongs to no part"),
    ],
)
def test_a_budget_that_would_lose_or_misplace_heat_is_refused(design, rows, message):
    with pytest.raises(InputError, match=message):
        design(budget=f"Designator,Power (W)\n{rows}\n")


def test_a_total_that_disagrees_is_warned_of(design):
    assert "add up to 1 W" in " ".join(design(budget="Designator,Power (W)\nU1,1\nTotal,2\n").warnings)


@pytest.mark.filterwarnings("ignore::optolife.OptolifeWarning")
def test_the_bom_joins_by_designator_and_each_part_reads_its_own_place(write_case):
    write_case('Designator,Value,Power (mW)\nU1,CDR,999\nU2,MCU,20\n"R1,R2",10k,\nC1,1u,\n', "bom.csv")
    write_case("prefix,FIT,temperature curve\nU,5,8\nR,1,3\nC,1,1\n", "rates.csv")
    results = optolife.run(write_case(BUDGETED + 'bom = { file = "bom.csv", rates = "rates.csv" }\n'), accuracy="draft")
    (result,) = optolife.as_dict(results)["results"]
    assert (result["solids"]["U1"]["power_W"], result["solids"]["U2"]["power_W"]) == pytest.approx((0.3, 0.02))
    assert result["boundaries"]["outside"]["heat_out_W"] == pytest.approx(0.3252, rel=1e-4)
    read = {name: part["temperature_K"] for name, part in result["parts"].items()}
    assert read.keys() == PLACES.keys()
    assert read["U1"] > read["C1"] > read["R2"] > 300


def test_a_board_takes_the_place_of_a_form_factors(design):
    usual, own = (
        next(solid for solid in design(text).problem.solids if solid.name == "board")
        for text in (
            f'format = 1\nmodule.form = "sfp+"\n{COOLING}',
            BUDGETED + 'module.form = "sfp+"\nboards.board.replaces = "board"\n',
        )
    )
    assert own.board
    assert own.box.size == pytest.approx((20e-3, 10e-3, 1e-3))
    assert (own.box.end[0], own.box.at[2]) == pytest.approx((usual.box.end[0], usual.box.at[2]))


def gerber(*flashes, outline=False):
    body = "D11*X0Y0D02*X20000D01*Y10000D01*X0D01*Y0D01*" * outline
    body += "D10*" + "".join(f"X{x * 1000:.0f}Y{y * 1000:.0f}D03*\n" for x, y in flashes)
    return f"%FSLAX33Y33*%\n%MOMM*%\n%ADD10R,0.6X0.6*%\n%ADD11C,0.1*%\n{body}\nM02*\n"


def test_gerber_files_take_their_parts_from_the_placement_file(design, design_folder, write_case):
    (design_folder / "cam").mkdir()
    lands = gerber((4.5, 5), (5.5, 5), (12, 2.2), (12, 3.8))
    for ending, text in {"gtl": lands, "gts": lands, "gbl": gerber((9, 9)), "gko": gerber(outline=True)}.items():
        write_case(text, f"cam/a.{ending}")
    write_case(
        "Ref,Package,PosX (mm),PosY (mm),Rot,Side\nR1,R_0402,105,55,0,top\nR2,R_0603,112,53,90,top\nR3,,,,0,top\n",
        "pos.csv",
    )
    text = f'format = 1\n{COOLING}[boards.board]\nfile = "cam"\nplacement = "pos.csv"\nparts.R2.power = 0.01\n'
    with pytest.raises(InputError, match="set placement_origin"):
        design(text + "placement_origin = [0, 0]\n")
    warnings = " ".join(design(text).warnings)
    assert "placement_origin = [-100, -50]" in warnings
    assert "no position, and are left out: R3" in warnings
    found = parts(design(text + "placement_origin = [-100, -50]\n"))
    assert [each * 1e3 for each in found["R2"].outline.bounds] == pytest.approx([11.6, 2.2, 12.4, 3.8])
    assert [len(part.footprint.pads) for part in found.values()] == [2, 2]


@pytest.mark.parametrize("cell", ["", "n/a"])
def test_a_row_with_no_power_is_warned_of(design, cell):
    assert "if they have none: U2." in " ".join(design(budget=f"Designator,Power (W)\nU1,1\nU2,{cell}\n").warnings)
