"""Values as people write them among other words: 100n, 4u7, 32.768kHz, 1/16W, 0R and 24C02."""

import re

_NUMBER = r"(?<![a-z\d.,])(\d+(?:[.,]\d+)?|\.\d+)"
_FARADS = {"p": 1e-6, "n": 1e-3, "u": 1.0, "m": 1e3}
_HERTZ = {"": 1e-6, "k": 1e-3, "m": 1.0, "g": 1e3}


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def capacitance(text: str) -> float | None:
    """In µF. The text is in lower case, with u for µ.

    >>> [capacitance(each) for each in ("100n", "4u7", "0,1 uf 16v", "c0402 12pf/50v", "cl21a106kpfnnnf")]
    [0.1, 4.7, 0.1, 1.2e-05, None]
    """
    found = re.search(
        rf"{_NUMBER} ?(?:([pnum])fd?|([pnu]))(?![a-z\d])|(?<![a-z\d.])(\d+)([pnu])(\d{{1,2}})f?(?![a-z\d])", text
    )
    if found:
        number = _number(found[1] or f"{found[4]}.{found[6]}")
        return round(number * _FARADS[found[2] or found[3] or found[5]], 12) or None
    return None


def frequency(text: str) -> float | None:
    """In MHz.

    >>> [frequency(each) for each in ("50mhz", "32.768 khz", "25m", "16m000", "3225")]
    [50.0, 0.032768, 25.0, 16.0, None]
    """
    found = re.search(rf"{_NUMBER} ?([kmg]?)hz", text) or re.search(rf"{_NUMBER}([km])(?![a-z\d])", text)
    if found:
        return round(_number(found[1]) * _HERTZ[found[2]], 9) or None
    found = re.search(r"(?<![a-z\d.])(\d{1,3})m(\d{1,4})(?![a-z\d])", text)
    return float(f"{found[1]}.{found[2]}") or None if found else None


def rated_power(text: str) -> float | None:
    """
    >>> [rated_power(each) for each in ("10k 1/16w", "0.1e_2.5w", "100 mw", "soic-24w")]
    [0.0625, 2.5, 0.1, None]
    """
    if found := re.search(r"(?<![\d.])1/([1-9]\d?) ?w(?![a-z])", text):
        return 1 / int(found[1])
    found = re.search(rf"(?<!-){_NUMBER} ?(m?)w(?:atts?)?(?![a-z\d])", text)
    return _number(found[1]) / (1000 if found[2] else 1) or None if found else None


def is_zero_ohm(value: str, remarks: str) -> bool:
    in_words = re.search(r"(?<![a-z\d.,])0(?:[.,]0+)? ?(?:ω|ohm)", remarks)
    return bool(in_words or re.match(r"0(?:[.,]0+)? ?(?:[reω]0?|ohms?)?(?![a-z\d.,])", value))


def memory_bits(text: str) -> int | None:
    """
    >>> [memory_bits(each) for each in ("at24c02", "w25q32jv", "eeprom 64kbit", "flash")]
    [2048, 33554432, 65536, None]
    """
    found = re.search(r"(?<![a-z\d.])(\d{1,4}) ?-?([kmg])(bit|byte|b)?s?(?![a-z\d])", text)
    if found:
        return int(found[1]) * 1024 ** ("kmg".index(found[2]) + 1) * (8 if found[3] == "byte" else 1) or None
    found = re.search(r"2[45](?:c|lc|aa|fc)(\d{2,4})|(?:w|gd|mx|is)25[qlx]p?(16|32|64|128|256)", text)
    if found:
        return (int(found[1]) * 2**10 if found[1] else int(found[2]) * 2**20) or None
    return None
