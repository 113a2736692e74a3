"""The values of command-line options as people write them, such as the condition "85 °C, 60 mA"."""

import re
from dataclasses import dataclass

from optolife.errors import InputError
from optolife.inputs import units
from optolife.inputs.messages import naming
from optolife.inputs.tables import column_units
from optolife.reliability import Regimes

_TERM = re.compile(
    r"([-+−]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*((?:deg\s*)?[^\d\s,;/@.+-]*)[\s,;/@]*(?:(?:at|and)\s+)?"
)
_KINDS = {
    "temperature": column_units.TEMPERATURE,
    "current": column_units.CURRENT,
    "voltage": column_units.VOLTAGE,
    "power": column_units.POWER,
}


@dataclass(frozen=True)
class Condition:
    """In kelvin, amperes, volts and watts."""

    temperature: float | None = None
    current: float | None = None
    voltage: float | None = None
    power: float | None = None


def condition(text: str, option: str, needed: tuple[str, ...] = (), off: tuple[str, ...] = ()) -> Condition:
    """The kinds in `off` may be zero."""
    found: dict[str, float] = {}
    terms = list(_TERM.finditer(text.strip()))
    if not terms or "".join(term[0] for term in terms) != text.strip():
        raise InputError(f"{option}: '{text}' is not a condition. Write one such as \"55 °C, 6 mA\".")
    for term in terms:
        spelt = column_units.normalised(term[2])
        kind = next((kind for kind, known in _KINDS.items() if spelt in known), None)
        if not kind:
            raise InputError(f"{option}: '{term[0].strip(' ,')}' needs a unit: °C, K, mA, V or mW.")
        unit = _KINDS[kind][spelt]
        value = float(term[1].replace("−", "-")) * unit.scale + unit.offset
        if kind in found or not (0 < value < 1e6 or (value == 0 and kind in off)):
            raise InputError(f"{option}: '{text}' must have one {kind}, above zero. Correct it.")
        found[kind] = value
    missing = [kind for kind in needed if kind not in found]
    if missing:
        raise InputError(f"{option}: '{text}' has no {missing[0]}. Add it, with its unit.")
    return Condition(**found)


def option_value(given: object, kind: units.Kind, option: str, low: float, high: float) -> float:
    """A number with any unit of its kind, strictly between `low` and `high`."""
    try:
        value = units.quantity(given, kind)
    except ValueError as error:
        raise InputError(f"{option}: {error}") from None
    if not low < value < high:
        hint = ' Write a share as 0.9 or "90 %".' if high == 1 else ""
        raise InputError(f"{option}: {given} is not between {low:g} and {high:g}.{hint or ' Check it and its unit.'}")
    return value


def regimes_of(text: str) -> Regimes:
    """Exponents with the currents between them, such as "2, 125 mA, 6"."""
    terms = [term.strip() for term in re.split("[,;]", text)]
    if len(terms) % 2 == 0:
        raise InputError(f"--regimes: '{text}' must start and end with an exponent, as in \"2, 125 mA, 6\".")
    exponents = tuple(option_value(term, units.RATIO, "--regimes", -1e-9, 50) for term in terms[::2])
    with naming("--regimes"):
        return Regimes(exponents, tuple(option_value(term, units.CURRENT, "a current", 0, 1e3) for term in terms[1::2]))


def memory_size(text: str) -> float:
    """In bytes.

    >>> memory_size("1.5 GB"), memory_size("512MiB")
    (1500000000.0, 536870912.0)
    """
    found = re.fullmatch(r"\s*(\d+\.?\d*|\.\d+)\s*([MGT])(i?)B?\s*", text, re.IGNORECASE)
    if not found or not float(found[1]):
        raise InputError(f'--memory: \'{text}\' is not an amount of memory. Write one such as "4 GB" or "800 MB".')
    return float(found[1]) * float(1024 if found[3] else 1000) ** (2 + "MGT".index(found[2].upper()))
