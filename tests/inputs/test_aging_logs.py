"""Aging data as an oven logs it."""

import pytest

import optolife
from optolife.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::optolife.OptolifeWarning")
LIVES = [1000, 2000, 4000, 500]
LOG = "hours,SN1,SN2,SN3,SN4\n0,0,0,0,0\n100,1,0.5,0.25,2\n400,4,2,1,8"


def turned(text):
    return "\n".join(map(",".join, zip(*(line.split(",") for line in text.split("\n")), strict=True)))


def with_row(row, at=1):
    lines = LOG.split("\n")
    return "\n".join([*lines[:at], row, *lines[at:]])


def with_column(*cells):
    return "\n".join(f"{cell},{line}" for cell, line in zip(cells, LOG.split("\n"), strict=True))


@pytest.fixture
def fit(write_case):
    def run(text, limit=10, **reading):
        table = write_case(text, "log.csv")
        return optolife.fit(table, limit=limit, path="linear", reading=optolife.TableOptions(**reading))

    return run


def reservations(found):
    return [warning for warning in found.warnings if not warning.startswith(("There are only", "The activation"))]


@pytest.mark.parametrize(
    "text",
    [
        LOG,
        turned(LOG),
        LOG.replace("SN", "10"),
        turned(LOG.replace("SN", "10")),
        "Lot 7, oven B\n\n" + LOG.replace(",", ";").replace(".", ",") + "\n800;;;;\nMean;2;1;1;3\nChecked by QA",
        LOG.replace(",", "  "),
        LOG.replace("hours", "Time (min)").replace("\n100", "\n6000").replace("\n400", "\n24000"),
        with_row("h,%,%,%,%").replace("hours", "Time"),
        with_column("Mean", 0, 1, 4),
        with_column("Date", "2026-01-01", "2026-01-05 04:00", "2026-01-17"),
        turned(LOG).replace("hours,0,100,400", "Serial,Initial,100 h,t = 400 hrs"),
        turned(LOG).replace("hours,0,100,400", "Unit,P1 0 h,P1 100 h,P1 400 h") + "\nAverage,0,1,4",
        "Time (h),,,\n" + turned(LOG).replace("hours", "Device"),
        LOG.replace("SN1,SN2,SN3,SN4", "A,B,C,I"),
        turned(with_row("Lot,a,a,b,b")),
        turned(LOG).replace("hours", "Unit \\ Time (h)"),
        turned(LOG).replace("hours", "Serial,Hours,,\n"),
        turned(LOG).replace("hours,0,100,400", "unit,Iop_0h_mA,Iop_100h_mA,Iop_400h_mA").replace("SN", ""),
        LOG.replace("SN1,SN2,SN3,SN4", "1D,2D,3D,4D"),
        turned(LOG).replace("hours,0,100,400", " unit , 0 h , 100 h , 400 h "),
    ],
    ids=range(20),
)
def test_every_layout_gives_the_same_lives(fit, text):
    found = fit(text)
    assert (found.data.upper, reservations(found)) == (pytest.approx(LIVES), [])


@pytest.mark.parametrize(
    "text",
    [
        with_row("Temp (°C),85,85,85,125"),
        with_row("Temp (°C),85,85,85,125", at=0),
        with_row("Temp (°C),85,,,125", at=0),
        with_row(",85 °C,,,125 °C", at=0),
        with_row("Oven (°C),85,85,85,125", at=4),
        turned(with_row("Temp (°C),85,85,85,125")),
        turned(with_row("Group,85 °C,85 °C,85 °C,125 °C")),
        LOG.replace("SN1,SN2,SN3,SN4", "85C_1,85C_2,85C_3,125C_1"),
        LOG.replace("SN1,SN2,SN3,SN4", "1 (85 °C),2 (85 °C),3 (85 °C),1 (125 °C)"),
        turned(LOG).replace("SN1", "Oven at 85 °C\nSN1").replace("SN4", "Oven at 125 °C\nSN4"),
        "T (°C),hours,SN1,SN2,SN3,SN4\n85,0,0,0,0,\n85,100,1,0.5,0.25,\n125,0,,,,0\n125,100,,,,2",
    ],
    ids=range(11),
)
def test_each_unit_gets_its_oven(fit, text):
    data = fit(text).data
    assert (data.upper, data.temperature) == (pytest.approx(LIVES), pytest.approx([358.15] * 3 + [398.15]))


def test_conditions_for_all_units(fit):
    data = fit("Current (mA),7\n" + with_column("Temp (°C)", 85, 85, 85)).data
    assert (data.temperature, data.stress) == (pytest.approx([358.15] * 4), pytest.approx([0.007] * 4))


@pytest.mark.parametrize("head", ["Power (dBm)\nhours,SN1,SN2", "hours,SN1 (dBm),SN2 (dBm)", "hours,SN1,SN2\n,dBm,dBm"])
def test_decibels_are_known_for_what_they_are(fit, head):
    assert fit(f"{head}\n0,3,2\n100,2.9,1.95\n200,2.8,1.9", "-1dB").data.upper == pytest.approx([1000, 2000])


@pytest.mark.parametrize(
    "text", [LOG.replace(",8", ",failed"), turned(with_row("Status,ok,ok,ok,failed").replace(",8", ","))]
)
def test_a_unit_that_dies_failed_between_two_readouts(fit, text):
    data = fit(text).data
    assert (data.lower[-1], data.upper[-1]) == (100, 400)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (with_column("Humidity", 40, 41, 42), "do not look like units, and are not used: 'Humidity'"),
        (with_column("Temp 2", 84, 85, 86), "not used: 'Temp 2'"),
        (with_column("T1", 0, 85, 86), "named unlike the rest"),
        (with_row("Humidity,85,85,40,40"), "not used: 'Humidity'"),
        (turned(LOG).replace("hours", "unit"), "h is assumed"),
        (LOG.replace("SN1,SN2,SN3,SN4\n0,0,0,0,0", "11,23,35,47").replace("hours", "Change\nhours"), "could be times"),
    ],
    ids=range(6),
)
def test_what_is_in_doubt_is_warned_of(fit, text, words):
    assert words in " ".join(fit(text).warnings)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (LOG.replace("0.25", "x"), "row 3, column 'SN3': 'x' is not a number"),
        (turned(LOG.replace("0.25", "#N/A")), "row 4, column '100': the cell holds the spreadsheet error"),
        (LOG.replace("\n100", "\n1OO"), "row 3, column 'hours': '1OO' is not the time"),
        (LOG.replace("\n400", "\n"), "row 4, column 'hours'"),
        ("unit,first,R2,R3\n1,0,1,4\n2,0,2,8", "no column is headed 'time"),
        ("hours,101,102\n2026-01-01,0,0\n2026-02-01,1,2", "no column is headed 'unit'"),
        (LOG.replace("SN2", "SN1"), "read at this time already"),
        (LOG.replace("SN2", ""), "of no unit"),
        (LOG.replace("SN1,SN2", "SN1 (85 °C),SN2"), "column 'SN2': the temperature is given for other units"),
        (LOG.replace("SN1,SN2,SN3,SN4", "SN1 power,SN1 Vf,SN2 power,SN2 Vf"), "both 'power' and 'vf'"),
        (LOG.replace("SN1,SN2,SN3,SN4", "power,ith,slope,peak"), "look like units"),
        (LOG + "\nOven at 125 °C\n800,9,9,9,9", "another condition starts here"),
        (LOG + "\n" + LOG.replace("SN", "XY"), "of no unit|read at this time|second time|header"),
        (turned(LOG) + "\nhours,0,50,200\nSN5,0,1,4", "row 6, column 'hours'"),
    ],
    ids=range(14),
)
def test_what_cannot_be_read_is_named(fit, text, words):
    with pytest.raises(InputError, match=words):
        fit(text)


def test_units_with_plain_names_can_be_vouched_for(fit):
    assert fit(LOG.replace("SN1,SN2,SN3,SN4", "ann,bob,cy,di"), columns={"unit": ""}).data.upper == pytest.approx(LIVES)


@pytest.mark.parametrize("text", [LOG.replace("\n0,0,0,0,0", ""), turned(LOG).replace("hours", "unit")])
def test_a_log_is_not_taken_for_times_to_failure(fit, text):
    with pytest.raises(InputError, match="--limit"):
        fit(text, None)


STORAGE = "temp_c,current (mA),hours,state\n85,0,5000,F\n85,0,7000,F\n125,0,500,F\n125,0,800,F"


def test_a_storage_test_s_zero_current_is_held(write_case):
    table, plain = write_case(STORAGE, "a.csv"), write_case(STORAGE.replace(",0,", ",7,"), "b.csv")
    for at in ("55 °C", "55 °C, 0 mA"):
        assert optolife.fit(table, at=at).lives[0.5] == pytest.approx(optolife.fit(plain, at="55 °C").lives[0.5])
    for file, options, words in (
        (table, {"at": "55 °C, 6 mA"}, "had no current"),
        (plain, {"at": "55 °C, 0 mA"}, "above zero"),
        (table, {"self_heating": "14 K"}, "no current"),
        (write_case(STORAGE.replace("125,0", "125,7"), "c.csv"), {}, "on their own"),
    ):
        with pytest.raises(InputError, match=words):
            optolife.fit(file, **options)
