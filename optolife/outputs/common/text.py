"""Numbers as text, and users' text kept as text: on a terminal, in a spreadsheet and in a file name."""

import math
import re
import unicodedata
from collections.abc import Iterable

from optolife.inputs.units import ZERO_CELSIUS
from optolife.thermal.solution import Estimate

MTBF_NOTE = "MTBF is a rate, not a lifetime: hours of service per failure, over many modules."
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)", re.IGNORECASE)


def printable(text: str) -> str:
    """Control characters spelt out, so that a name cannot move the cursor or reorder a line."""
    return "".join(ascii(c)[1:-1] if unicodedata.category(c) in ("Cc", "Cf", "Cs") else c for c in text)


def formula_safe(text: str) -> str:
    """Marked so that a spreadsheet does not take it for a formula."""
    return f"'{text}" if text.lstrip()[:1] in tuple("=+-@") or text[:1] in tuple("\t\r\n") else text


def for_vtk(text: str) -> str:
    """VTK typesets what lies between two dollar signs, or beside a bar, as mathematics."""
    return printable(text).replace("$", "\\$").replace("|", "¦")


def file_stems(names: Iterable[str]) -> list[str]:
    """Safe in any file system, and distinct even where it ignores letter case."""
    stems: dict[str, str] = {}
    for name in names:
        plain = re.sub(r"[^\w-]+", "_", unicodedata.normalize("NFC", name)).strip("_-")[:50] or "unnamed"
        stem, copy = f"{plain}_" if _RESERVED.fullmatch(plain) else plain, 1
        while stem.casefold() in stems:
            copy += 1
            stem = f"{plain}_{copy}"
        stems[stem.casefold()] = stem
    return list(stems.values())


def temperature_scale(kelvin: bool) -> tuple[str, float]:
    """The unit in which temperatures are shown, and its zero."""
    return ("K", 0.0) if kelvin else ("°C", ZERO_CELSIUS)


def significant(value: float, digits: int = 3) -> str:
    """Rounded to its significant digits, with thousands separated."""
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:,.0f}" if 10 ** min(digits - 1, 3) <= abs(rounded) < 1e10 else f"{rounded:.{digits}g}"


def with_error(estimate: Estimate, zero: float = 0.0) -> str:
    """A temperature; the error is rounded up."""
    digits = 2 if 0 < estimate.error < 0.05 else 1
    error = math.ceil(estimate.error * 10**digits) / 10**digits
    return f"{estimate.value - zero:z.{digits}f}" + (f" ±{error:.{digits}f}" if estimate.error else "")


def with_relative_error(estimate: Estimate | None) -> str:
    if not estimate:
        return "–"
    share = estimate.error / estimate.value if estimate.value else 0
    return significant(estimate.value, 3 if share else 4) + (f" ±{math.ceil(share * 1e3) / 10:g}%" if share else "")
