"""What the words along the edges of an oven's log say."""

import re
from collections import Counter

from optolife.inputs.aging.degradation import READING_COLUMNS
from optolife.inputs.tables import TableOptions, column_units, numbers
from optolife.inputs.tables.cells import Cell, text_of
from optolife.inputs.tables.column_units import normalised
from optolife.inputs.tables.headers import split_header
from optolife.inputs.text import plain_symbols

STATISTIC = re.compile(
    r"(?<![a-z])(mean|average|avg|median|minimum|maximum|st\.? ?dev|sigma|total|range|limit|mittelwert"
    # These could also start a serial number.
    r"|(min|max|std|sd|sum|spec|[ul]sl)(?![-_ ]?\d))(?![a-z])|平均",
    re.IGNORECASE,
)
MEASURE = re.compile(
    r"(?<![a-z])(?:power|light|current|voltage|resistance|wavelength|slope|threshold|temp(?:erature)?|humidity|rh"
    r"|i_?(?:th|op|f|m|mon|bias)|v_?(?:f|op)|p_?(?:o|out|op|opt)|change|increase|decrease|delta|drift|relative"
    r"|normali[sz]ed)(?![a-z])",
    re.IGNORECASE,
)
#: Words above the table that tell how its readings are to be taken.
SCALE = re.compile(
    r"(?:[(\[]\s*|\bin )(?:%|percent\b|dBm?\b)|\b(?:change|increase|decrease|relative|normali[sz]ed)\b", re.IGNORECASE
)
_NUMBER = r"(?<![^\W_])(?<![.,])((?:(?<!\w)-)?\d+(?:[.,]\d+)?"
_CONDITIONS = {
    "temperature": re.compile(_NUMBER + r" ?(?:° ?[CF]|(?i:deg ?C))|\d{2,3} ?C|[2-5]\d\d(?:\.\d+)? K)(?![A-Za-z])"),
    "current": re.compile(_NUMBER + r" ?mA)(?![A-Za-z])"),
    "voltage": re.compile(_NUMBER + r" ?V)(?![^\W_])"),
}
_TIME_AMONG_WORDS = re.compile(r"(?:(?<!\d)|(?<=[A-Za-z]\d))[ _@](\d+)[ _]?h(?:rs?|ours?)?(?![^\W_])")
_START = {"initial", "init", "start", "pre", "before", "t0", "pretest"}


def role_of(cell: Cell, options: TableOptions) -> tuple[str, str] | None:
    """The role that a label names, and the unit that it gives."""
    text = text_of(cell)
    for role, header in options.columns.items():
        if header and normalised(header) == normalised(text):
            return role, READING_COLUMNS[role].unit_in(text)
    free = {role: column for role, column in READING_COLUMNS.items() if role not in options.columns}
    matches = {role: column.match(text) for role, column in free.items() if text[:1].isalpha()}
    fits = [(role, match[1]) for role, match in matches.items() if match]
    if not fits and "temperature" in free and re.match(r"\D\D", text) and re.search(r"°|\(\w+\)", text):
        fits = [("temperature", unit) for unit in [free["temperature"].unit_in(text)] if unit]
    return max(fits, key=lambda fit: normalised(fit[1]) in READING_COLUMNS[fit[0]].units, default=None)


def readout_time(cell: Cell) -> Cell | None:
    """The time in a label such as 250, "250 h", "t=250" or "Iop @ 250 h (mA)", as a cell of a column of times."""
    if not isinstance(cell, str) or numbers.clock_hours(cell) is not None:
        return cell
    name, bracketed = split_header(cell)
    if normalised(name) in _START:
        return "0 h"
    found = _TIME_AMONG_WORDS.search(name)
    if found and not numbers.split_number(name):
        return f"{found[1]} h"
    found = re.fullmatch(r"(\D*?)(\d(?:[\d.,]|[ '’](?=\d{3})|[eE][-+]?\d)*)[ _]?([^\W\d_]*)\.?", plain_symbols(name))
    if not found or numbers.is_date(cell):
        return None
    before, number, unit = normalised(found[1]), found[2], found[3]
    # As in "250 (h)" and "Day 7".
    if not unit and _is_time_unit(bracketed):
        unit = bracketed
    elif not unit and _is_time_unit(before) and (len(before) > 2 or found[1] == "h"):
        unit = before
    if _is_time_unit(unit) or (not unit and before in ("", "t", "time")):
        sign = "-" if found[1] == "-" else ""
        return f"{sign}{number} {unit}".strip()
    return None


def _is_time_unit(word: str) -> bool:
    # 3D and 7S are serial numbers.
    return normalised(word) in column_units.TIME and word not in ("D", "S", "Y")


def conditions_in(cell: Cell) -> dict[str, str]:
    """
    >>> conditions_in("SN4 (85 °C, 6 mA)"), conditions_in("100C_2"), conditions_in("SN12C")
    ({'temperature': '85 °C', 'current': '6 mA'}, {'temperature': '100C'}, {})
    """
    text = plain_symbols(text_of(cell))
    return {role: found[1] for role, pattern in _CONDITIONS.items() if (found := pattern.search(text))}


def measure_in(cell: Cell) -> str:
    """What a label says of the quantity that was read, such as "power (mW)"."""
    text = text_of(cell)
    trailing = re.search(r"%|(?<=[ _])(dBm?|[mµu]W|pct)$", text)
    unit = split_header(text)[1] or (trailing[0] if trailing else "")
    words = [word.lower() for word in MEASURE.findall(text)]
    if re.fullmatch(r"%|pct|percent|dBm?|[mµμunk]?[WAVΩ]|ohms?|nm|°C|W/A|mW/mA", unit, re.IGNORECASE):
        words.append(f"({unit})")
    return " ".join(words)


def is_serial(name: str) -> bool:
    """Whether it looks like one unit's name among several, and not like another quantity."""
    of_the_oven = re.search(r"(?i)temp|humid|thermocouple|(?<![a-z])(rh|tc)(?![a-z])|[(\[] ?(°|deg)", name)
    return bool(re.search(r"\d|^[A-Z]$|[ _#-][A-Z]$", split_header(name)[0]) and not of_the_oven)


def unlike_the_rest(names: list[str]) -> list[str]:
    """
    >>> unlike_the_rest(["SN1", "SN2", "SN3", "SN4", "T1"]), unlike_the_rest(["A1", "A2", "B1", "B2"])
    (['T1'], [])
    """
    stems = [re.split(r"\d", name)[0] for name in names]
    usual, count = Counter(stems).most_common(1)[0]
    return [name for name, stem in zip(names, stems, strict=True) if stem != usual and count > 0.7 * len(names)]
