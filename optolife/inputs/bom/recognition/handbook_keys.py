"""A line of a bill of materials as the keys of a part's `handbook` table."""

import re
import unicodedata
from functools import lru_cache
from typing import Any

from optolife.geometries.boards.packages import chip_code, pins_in_name
from optolife.inputs.bom.recognition import values
from optolife.inputs.bom.recognition.families import Guess, family_of
from optolife.inputs.case.schema.handbook import LASER
from optolife.reliability.handbook.hardware import CONTACTS
from optolife.reliability.handbook.rates import FAMILIES, taken_by

#: Customary ratings of chip resistors, in W.
_RATINGS = {
    "01005": 0.031, "0201": 0.05, "0402": 0.0625, "0603": 0.1, "0805": 0.125, "1206": 0.25, "1210": 0.5,
    "1812": 0.75, "2010": 0.75, "2512": 1.0,
}  # fmt: skip
_BITS = {
    8: r"8.?bit|at(mega|tiny)|pic1\d|stm8|8051|efm8",
    16: r"16.?bit|msp430|pic24",
    64: "64.?bit",
    32: r"32|atsam|arm",
}
_MOST_LANES = 16
_FLASH_BITS, _LARGEST_CERAMIC = 2**24, 100


@lru_cache(maxsize=8192)
def handbook_keys(prefix: str, value: str, footprint: str, remarks: str, family: str | None) -> dict[str, Any]:
    """With a `family`, only its parameters are looked for. The result must not be changed."""
    value, footprint, remarks = (
        unicodedata.normalize("NFKC", words).lower().replace("μ", "u") for words in (value, footprint, remarks)
    )
    said, text = f"{value} ; {remarks}", f"{value} ; {footprint} ; {remarks}"
    found = Guess(family) if family else family_of(prefix, f"{said} ; {footprint}")
    if found == Guess("ceramic", True) and (values.capacitance(said) or 0) > _LARGEST_CERAMIC:
        found = Guess("aluminium", True)
    if found.family == LASER and _lanes(said):
        return {"family": LASER, "devices": _lanes(said)}
    if found.family not in FAMILIES:
        return {"family": found.family}
    is_resistor, is_memory = "resistor" in found.family, found.family in ("EEPROM", "SRAM")
    stated = {
        "capacitance_uF": values.capacitance(said),
        "frequency_MHz": values.frequency(said),
        "pins": pins_in_name(footprint) or pins_in_name(said),
        "rated_power": values.rated_power(said) or (_RATINGS.get(chip_code(text) or "") if is_resistor else None),
        "bits": values.memory_bits(said) if is_memory else next((n for n in _BITS if re.search(_BITS[n], said)), None),
        "contacts": next((form for form in CONTACTS if form.lower() in text), None),
        "devices": _devices(found.family, text),
    }
    guessed = {
        "stress": 0.0 if is_resistor and values.is_zero_ohm(value, remarks) else None,
        "bits": _FLASH_BITS if is_memory and "flash" in text else None,
        "gates": 100 if re.search(r"74[a-z]{1,5}\d|cd4\d{3}", text) else None,
        "rated_power": 50 if not is_resistor and re.search(r"to-?(220|247|252|263)|d2?pak", text) else None,
    }
    known, assumed = taken_by(found.family, stated), taken_by(found.family, guessed)
    names = [name for name in assumed if name not in known]
    if found.is_assumed:
        names.insert(0, "family")
    return {"family": found.family} | assumed | known | ({"assumed": names} if names else {})


def _lanes(text: str) -> int | None:
    """Those of an array. A tunable laser's many channels are wavelengths."""
    found = re.search(r"(?<![a-z\d.])(?:1x([1-9]\d?)(?![\d.]|mm)|([1-9]\d?).?(?:ch|lane|x ?\d+ ?g)|(quad))", text)
    count = int(found[1] or found[2] or 4) if found else 0
    return count if 0 < count <= _MOST_LANES and "tunable" not in text else None


def _devices(family: str, text: str) -> int | None:
    if family == "photodiode":
        return _lanes(text)
    return 2 if FAMILIES[family].section in ("6.3", "6.4") and "dual" in text else None
