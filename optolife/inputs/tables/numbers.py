"""Numbers with either decimal mark, and with thousands separators."""

import math
import re
from collections.abc import Iterable

from optolife.inputs.text import plain_symbols

_NUMBER = re.compile(r"([-+]?) ?(\d(?:[\d.,]|[ '’](?=\d{3}))*|[.,]\d+)([eE][-+]?\d+)? ?((?![\d.,]).*)?", re.DOTALL)
_FORMS = {
    ".": re.compile(r"(\d*|[1-9]\d{0,2}(,\d{3})+|[1-9]\d?(,\d\d)+,\d{3}|[1-9]\d{0,2}([ '’]\d{3})+)(\.\d*)?"),
    ",": re.compile(r"(\d*|[1-9]\d{0,2}(\.\d{3})+|[1-9]\d{0,2}([ '’]\d{3})+)(,\d*)?"),
}

MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_DATE = re.compile(
    r"((mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    rf"(\d{{1,4}}([-/.])(\d\d?|[a-z]{{3}})\4(\d\d|\d{{4}}|\d)|\d\d? {MONTH},? \d+|{MONTH} \d\d?,? \d+"
    r"|\d{4}年\d\d?月\d\d?日|\d{8}(?=T))([ T,:_].*)?",
    re.IGNORECASE,
)
_CLOCK = re.compile(r"(\d{1,9}):([0-5]\d(?:\.\d+$)?)(?::([0-5]\d(?:\.\d+)?))?")


def is_date(text: str) -> bool:
    return bool(_DATE.fullmatch(text))


def clock_hours(text: str) -> float | None:
    """In hours, or in whichever unit stands before the first colon.

    >>> clock_hours("1000:30"), clock_hours("0:00:36"), clock_hours("12")
    (1000.5, 0.01, None)
    """
    found = _CLOCK.fullmatch(text.replace(",", "."))
    if not found:
        return None
    return int(found[1]) + float(found[2]) / 60 + float(found[3] or 0) / 3600


def split_number(text: str) -> tuple[str, str, str, str] | None:
    """A cell's sign, digits, exponent and unit."""
    found = _NUMBER.fullmatch(plain_symbols(text).lstrip("'"))
    return (found[1], found[2], found[3] or "", found[4] or "") if found else None


def value(text: str, decimal: str) -> tuple[float, str] | None:
    """A cell's number and its unit."""
    found = split_number(text)
    if not found:
        return None
    sign, digits, exponent, unit = found
    # A mantissa has no thousands.
    if exponent:
        decimal = "," if "," in digits else "."
    if not _FORMS[decimal].fullmatch(digits):
        return None
    number = float(sign + re.sub(f"[^\\d{decimal}]", "", digits).replace(decimal, ".") + exponent)
    return (number, unit) if math.isfinite(number) else None


def decimal_marks(columns: Iterable[list[str]]) -> tuple[dict[str, str], str | None]:
    """A cell that proves each decimal mark that the columns use, and a cell that reads either way."""
    proofs: dict[str, str] = {}
    either_way = None
    for cell in (cell for column in columns for cell in dict.fromkeys(column)):
        found = split_number(cell)
        if found and not found[2]:
            fitting = [mark for mark, form in _FORMS.items() if form.fullmatch(found[1])]
            if len(fitting) == 1:
                proofs.setdefault(fitting[0], cell)
            elif fitting and re.search("[.,]", found[1]) and "," not in (either_way or ""):
                either_way = cell
    return proofs, either_way
