"""Lists as EDA tools write them: aligned with spaces, with unnamed cells, or with no designators."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import optolife
from optolife.errors import InputError
from optolife.inputs.aging.failure_times import FAILURE_COLUMNS
from optolife.inputs.bom import placement
from optolife.inputs.bom.lines import COLUMNS, NEEDED, bom_lines
from optolife.inputs.bom.listing import read_listing
from optolife.inputs.case import referenced_files
from optolife.inputs.tables import TableOptions, table_in


def lines(text):
    return bom_lines(table_in(text.encode(), COLUMNS, NEEDED, TableOptions()))


def placed(text):
    table = table_in(text.encode(), placement.COLUMNS, placement.NEEDED, TableOptions())
    return placement.read_placement(table), table.warnings


EAGLE = """Partlist

Exported from receiver.brd at 02.03.2026 08:58

EAGLE Version 9.6.2 Copyright (c) 1988-2020 Autodesk, Inc.

Assembly variant:

Part     Value          Package      Library        Position (mil)        Orientation

U1       LA100 rev B    QFN16        optics         (500 200)             R0
J1                      1X04 SMD     pinhead        (1000 -500)           MR90
"""
OLD_ALTIUM = (
    "Designator Footprint               Mid X         Mid Y         Ref X         Ref Y TB      Rotation Comment\n\n"
    "U1         {:<15}        500mil        200mil        450mil        200mil  T          0.00 {}\n"
    "J1         1X04                  1000mil       -500mil        450mil        200mil  B         90.00 \n"
)
NEW_ALTIUM = """Altium Designer Pick and Place Locations
C:\\Projects\\Pick Place for receiver.txt

========================================================================
File Design Information:

Date:       02.03.26
Units used: mm

Designator Comment       Layer       Footprint Center-X Center-Y Rotation Description
U1         "LA100 rev B" TopLayer    QFN 16    12.7000  5.0800   0        "Driver, 25 Gb/s"
J1                       BottomLayer 1X04      25.4000  -12.7000 90       ""
"""


@pytest.mark.parametrize(
    "text",
    [
        EAGLE,
        NEW_ALTIUM,
        NEW_ALTIUM.replace('"LA100 rev B"', "LA100 rev B  ").replace("\n", "\r\n"),
        OLD_ALTIUM.format("QFN16", "driver"),
        OLD_ALTIUM.format("QFN 16", ""),
        OLD_ALTIUM.format("QFN50P300X300X80_HS-17N_THERMAL", "laser driver 25 G"),
        "Designator Mid X Mid Y Layer Rotation\nU1 500mil 200mil T 0\nJ1 1000mil -500mil B 9E+01",
    ],
    ids=range(7),
)
def test_every_placement_file_gives_the_same_places(text):
    found, warnings = placed(text)
    assert (found["U1"], warnings) == (pytest.approx((0.0127, 0.00508, "top", 0)), [])
    assert found["J1"] == pytest.approx((0.0254, -0.0127, "bottom", 90))


def test_a_column_of_sides_is_not_passed_over():
    with pytest.raises(InputError, match="--column side=Seite"):
        placed("Ref,X,Y,Seite\nU1,1,1,top\nU2,1,1,bottom")


def test_a_power_that_is_nan_is_warned_of():
    table = table_in(b"Ref,Dissipation (W)\nU1,NaN", COLUMNS, NEEDED, TableOptions())
    assert (read_listing(table).fitted[0].keys, "Row 2 has NaN" in table.warnings[0]) == ({}, True)


def test_an_empty_cell_and_a_cell_with_a_space_do_not_cancel():
    assert [(line.designators, line.value) for line in lines(EAGLE)] == [(("U1",), "LA100 rev B"), (("J1",), "")]


def test_a_heading_of_two_words_is_not_two_columns():
    text = (
        "Part   Value   Power Rating   Order Qty\n----   -----   ------------   ---------\n"
        "R1     10k     0.1 W          50\nR2     1k      0.25 W         10"
    )
    assert [*table_in(text.encode(), COLUMNS, NEEDED, TableOptions()).places] == ["designators", "value"]


def test_a_row_that_neither_lines_up_nor_matches_is_refused():
    with pytest.raises(InputError, match="row 13: its words neither line up"):
        lines(EAGLE + "R1 10k 0402 rcl\n")


CELL = st.lists(st.text("abkx019", min_size=1, max_size=5), max_size=3).map(" ".join)


@given(st.lists(st.tuples(CELL, CELL), min_size=1, max_size=5), st.integers(1, 4), st.sampled_from("<>"))
def test_any_aligned_list_comes_back_cell_for_cell(cells, gap, side):
    rows = [["Part", "Value", "Package", "Qty"], *([f"R{n}", *own, "1"] for n, own in enumerate(cells))]
    widths = [max(map(len, column)) + 1 for column in zip(*rows, strict=True)]
    text = "\n".join((" " * gap).join(f"{a:{side}{b}}" for a, b in zip(row, widths, strict=True)) for row in rows)
    assert [row.cells for row in table_in(text.encode(), COLUMNS, NEEDED, TableOptions()).rows] == rows[1:]


@pytest.mark.parametrize(
    "text",
    [
        '"Comment","Quantity","Components"\n"22k","2","R1, R2","thick film, 1%"\n"LA100","1","U1"',
        'Comment,Quantity,Components\n22k,2,"R1, R2",thick film\nLA100,1,U1',
        'Ref,Qty,Value\n"R1, R2",2,22k,thick film\nU1,1,LA100,',
        "Ref;Value\nR1, R2;22k;0402\nU1;LA100;QFN",
        "Ref\tValue\nR1, R2\t22k\tthick film\nU1\tLA100",
    ],
)
def test_a_trailing_cell_needs_no_heading(text):
    assert [(line.quantity, line.value) for line in lines(text)] == [(2, "22k"), (1, "LA100")]


def test_a_trailing_cell_may_say_dnp():
    assert [line.quantity for line in lines("Ref,Value\nR1,22k,DNP\nR2,1k,")] == [0, 1]


@pytest.mark.parametrize(
    "text",
    [
        "Ref,Value\nR1,R2,22k\nC1,C2,10n",
        "Ref,Value,Notes\nR1,R2,22k,\nC1,10n,",
        "Value,Ref\n22k,R1,R2\n10n,C1,C2",
        "Ref,Dissipation (W),Value\nU1,0,5,a\nU2,1,25,b",
        "Ref,Value,MPN\nR1,22k, 1%,RC04\nR2,1k, 5%,RC05",
        "Ref,Value,MPN\nR1,22k,1%,RC04\nR2,1k,RC05",
        "Value,MPN,Ref\n22k,1%,RC04,R1\n1k,5%,RC05,R2",
        "Ref,Value,Notes,Dissipation (W)\nU1,a,b,,0.5\nU2,c,d,,0.5",
    ],
)
def test_a_separator_that_shifts_the_columns_is_still_refused(text):
    with pytest.raises(InputError, match="row 2: it has more cells"):
        lines(text)


@pytest.mark.parametrize(("cells", "hours"), [("1000:30 12:00", [1000.5, 12]), ("25:00:00 0:00:36", [25, 0.01])])
def test_durations_that_are_saved_as_text(cells, hours):
    text = "Time (h),state\n" + "".join(f"{cell},F\n" for cell in cells.split())
    table = table_in(text.encode(), FAILURE_COLUMNS, [["time"]], TableOptions())
    assert (table.numbers("time"), table.warnings) == (pytest.approx(hours), [])


CASE = 'format = 1\nenvironments.room.ambient = "40 °C"\n[bom]\nfile = "bom.csv"\nrates = "rates.csv"\n'
RATES = "prefix,FIT,temperature curve\nU,1,1\nJ,1,1"
BOARD = """placement = "a.pos"
[solids]
board = { at = [-20, 0, 0], size = [40, 20, 1], material = "copper" }
[boundaries.outside]
h = 100
"""


@pytest.mark.filterwarnings("ignore::optolife.OptolifeWarning")
@pytest.mark.parametrize("head", ["Qty,Description", "Quantity,Part", "Pcs,Component", "Qty,Part description"])
def test_quantities_and_descriptions_are_enough_for_a_parts_count(write_case, head):
    write_case(f"{head}\n4,Resistor 10k 0402\n2,LM358\n1,Laser driver\n3,Resistor 10k 0402", "bom.csv")
    write_case("Description,FIT,temperature curve\nresistor 10k 0402,1,1\nLM358,10,1\nLaser driver,100,1", "rates.csv")
    assert optolife.run(write_case(CASE)).results[0].fit.value == pytest.approx(127)


def test_a_quantity_of_nothing_is_warned_of(write_case):
    with pytest.warns(optolife.OptolifeWarning, match="Row 3 names no part"):
        optolife.read_bom(write_case("Qty,Description\n4,Resistor\n2,", "bom.csv"))


def test_a_list_with_positions_serves_a_case_with_no_board(write_case):
    write_case(EAGLE, "bom.csv")
    write_case(RATES, "rates.csv")
    assert optolife.run(write_case(CASE)).results[0].fit.value == pytest.approx(2)


def kicad(top, bottom, title="Footprint positions"):
    rows = [
        f"{'UJ'[side == 'bottom']}{n} a {x} 5 0 {side}"
        for side, xs in (("top", top), ("bottom", bottom))
        for n, x in enumerate(xs, 1)
    ]
    return f"### {title}\n## Unit = mm, Angle = deg.\n# Ref  Val  PosX  PosY  Rot  Side\n" + "\n".join(rows)


@pytest.fixture
def bottom_part(write_case):
    def where(x, keys="", board=BOARD):
        for name, text in {"bom.csv": "Ref,Value\nU1,a\nJ1,b", "rates.csv": RATES, "a.pos": kicad([10], [x])}.items():
            write_case(text, name)
        return optolife.load_case(write_case(CASE + keys + board)).designs[0].parts[1].reads

    return where


def test_the_bottom_side_s_x_is_negated_back_on_request(bottom_part):
    assert bottom_part(-10, "bottom_x_negated = true\n") == "board at [10, 5]"
    assert bottom_part(-10, "bottom_x_negated = false\n") == "board at [-10, 5]"
    assert bottom_part(-10, "bottom_x_negated = true\nturn = 90\norigin = [1, 2]\n") == "board at [-4, 12]"
    with pytest.raises(InputError, match="is off 'board'"):
        bottom_part(-10, "bottom_x_negated = false\n", BOARD.replace("-20", "0"))


def test_the_board_s_extent_settles_whether_x_is_negated(bottom_part):
    for x in (-12, 12):
        assert bottom_part(x, board=BOARD.replace("-20", "0")) == "board at [12, 5]"
        assert bottom_part(x, "origin = [-15, 0]\n") == "board at [-3, 5]"
    with pytest.raises(InputError, match=r"a.pos: .*either way. Set bom.bottom_x_negated"):
        bottom_part(-10)


def test_a_bom_is_read_once_for_all_variants_and_again_when_it_changes(write_case, monkeypatch):
    read = []
    monkeypatch.setattr(referenced_files, "table_in", lambda data, *rest: read.append(data) or table_in(data, *rest))
    referenced_files._read.cache_clear()
    write_case(RATES, "rates.csv")
    variants = "[variants.a]\nparts.U1.pi_q = 2\n[variants.b]\nbom.leave_out = ['U2']\n"
    for last, counts in ((2, [2, 2, 1]), (3, [3, 3, 2]), (3, [3, 3, 2])):
        write_case(f"Ref,Value,Qty\nU1-U{last},a,7", "bom.csv")
        designs = optolife.load_case(write_case(CASE + variants)).designs
        assert [(len(design.parts), len(design.warnings)) for design in designs] == [(count, 1) for count in counts]
        assert [design.parts[0].rate.pi_q for design in designs] == [1, 2, 1]
    assert len(read) == 3
