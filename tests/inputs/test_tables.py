"""One table, saved as people really save it."""

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optolife.errors import InputError
from optolife.inputs.aging.failure_times import FAILURE_COLUMNS
from optolife.inputs.tables import TableOptions, numbers, read_table
from optolife.inputs.text import decode

CLEAN = "temperature (°C),hours,state\n85.5,1250,F\n100,800,S\n"


def read(path, content=None, **options):
    if content is not None:
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    table = read_table(path, FAILURE_COLUMNS, [["time"]], TableOptions(**options))
    return table.numbers("temperature") + table.numbers("time")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "table.csv"


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        "温度（℃）,时间(小时),状态\n85.5,1250,失效\n100,800,删失".encode("gbk"),
        CLEAN.replace("\n", "\r"),
        "Lot 7, oven B\n\nSTATE\tHours \tTEMP_C\nF\t1,250\t85.5\n\t\t\nS\t800\t100\nTotal\t2,050\t\nChecked by QA\n",
        "sep=;\nTemp [°C];Time in h;State\n85,5;1.250;F\n100;800;S",
        "T (K);t (min);state\n358,65;75 000;F\n373,15;4,8E+04;S",
        "Temperature,Time,state\n°C,h,\n85.5,1250,F\n100,800,S",
        'temperature,time,state\n85.5 °C,"1,250 hours",F\n212 °F,0.8 kh,S',
        "T (°C),t (h),state\n85.5,1250,F\n100,800,S",
        "T_C,t_h,state\n85.5,1250,F\n100,800,S",
        "TempC,hours,state,,\n85.5,1250,F,,\nTempC,hours,state\n100,800,S",
    ],
)
def test_every_form_reads_as_the_clean_one(path, content):
    assert read(path, content) == pytest.approx([358.65, 373.15, 1250, 800])


def test_a_point_before_three_digits_is_a_decimal_one_among_commas(path):
    assert read(path, "T (K),hours\n358,1.250\n373,12")[2:] == [1.25, 12]


def test_a_workbook_s_one_table_is_found_and_two_are_told_apart(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "table.xlsx"
    book.active.append(["Notes"])
    for name, hours in (("lot 1", 1250), ("lot 2", 7)):
        sheet = book.create_sheet(name)
        for row in (["Title"], [], [None, "Temp (°C)", "hours"], [None, 85.5, hours], [None, "100", 800]):
            sheet.append(row)
        book.save(path)
        if name == "lot 1":
            assert read(path) == pytest.approx([358.65, 373.15, 1250, 800])
    with pytest.raises(InputError, match='--sheet "lot 1"'):
        read(path)
    assert read(path, sheet="lot 2")[2] == 7


@pytest.mark.parametrize(
    ("content", "message", "options"),
    [
        (CLEAN.replace(" (°C)", ""), "--unit temperature=C", {"units": {"temperature": "C"}}),
        (CLEAN.replace("hours", "span"), "--column time=HEADER", {"columns": {"time": "span"}}),
        (CLEAN.replace("state", "life"), "could both be the time", {"columns": {"time": "hours"}}),
        ("T (K);hours\n358;1.251\n373;2.799", "--decimal point", {"decimal": "comma"}),
    ],
)
def test_an_ambiguity_names_the_option_that_settles_it(path, content, message, options):
    with pytest.raises(InputError, match=message):
        read(path, content)
    assert read(path, **options)[2] in (1250, 1251)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("85.5", "85,5"), "row 2: it has more cells"),
        (CLEAN.replace("800", "8OO"), "row 3, column 'hours'"),
        (CLEAN.replace("85.5", '"85.5'), "row 2: a quotation mark"),
        (CLEAN.replace("(°C)", "(mA)"), "'mA', which is not known"),
        ("T (K);hours\n358.5;1,5", "different decimal marks"),
        (b"PK\x03\x04junk", "damaged"),
        (b"\xd0\xcf\x11\xe0", "has a password"),
        (CLEAN + "1,1,F\n" * 100_000, "100,000 rows"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_what_cannot_be_read_is_named(path, content, message):
    with pytest.raises(InputError, match=message):
        read(path, content)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("85 °C, 7 µm", "cp1252"),
        ("Designator,Value\nR1,10k ±½%\nC1,100n\n", "cp1252"),
        ("Größe des Gehäuses", "cp1252"),
        ("激光器驱动 85 °C", "gbk"),
        ("驱动 = 1", "gbk"),
        ("10kΩ", "gbk"),
        ("Температура корпуса лазера, плата и драйвер", "cp1251"),
        ("レーザーの温度と基板", "cp932"),
    ],
)
def test_code_pages_are_recognised(text, encoding):
    assert decode(text.encode(encoding)).text == text


def test_a_code_page_is_told_from_the_whole_file():
    text = "a,b\n" * 100_000 + "85 °C"
    assert decode(text.encode("cp1252")).text == decode(text.encode()).text == text


def test_a_guess_that_gives_words_is_shown_and_can_be_overruled(path):
    path.write_bytes("hours,state,note\n5,F,węglowy".encode("cp1250"))
    (warning,) = read_table(path, FAILURE_COLUMNS, [["time"]], TableOptions()).warnings
    assert "glowy" in warning
    assert "--encoding" in warning
    table = read_table(path, FAILURE_COLUMNS, [["time"]], TableOptions(encoding="cp1250"))
    assert (table.texts_at(2), table.warnings) == (["węglowy"], [])


@pytest.mark.parametrize("encoding", ["gbk", "big5"])
def test_a_heading_that_a_wrong_guess_spoils_names_the_encoding(path, encoding):
    content = CLEAN.replace("°C", "℃").encode(encoding)
    with pytest.raises(InputError, match="--encoding"):
        read(path, content)
    assert read(path, content, encoding=encoding) == pytest.approx([358.65, 373.15, 1250, 800])


@given(st.integers(-(10**9), 10**9), st.sampled_from([",.", ".,", " ,", "'.", "\u202f,"]))
def test_numbers_survive_any_grouping(hundredths, marks):
    text = f"{hundredths / 100:,.2f}".translate(str.maketrans(",.", marks))
    (decimal,) = numbers.decimal_marks([[text]])[0]
    assert numbers.value(text, decimal) == (hundredths / 100, "")
