"""Numbers with units, as a case writes them, converted once to the units used inside."""

import math
import re
import unicodedata
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    import pint

ZERO_CELSIUS = 273.15

# Spread over a square foot, in m.
_OUNCE_OF_COPPER = 34.8e-6
_NUMBER_AND_UNIT = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*)", re.DOTALL)
_PLAIN_UNIT = re.compile(r"(?:[^\W\d]+(?:\^-?\d)?|[*/() %])+")
_SCALES: dict[str, tuple[float, float]] = {
    "k": (1, 0),
    "kelvin": (1, 0),
    "c": (1, ZERO_CELSIUS),
    "celsius": (1, ZERO_CELSIUS),
}
_SCALES |= dict.fromkeys(("f", "fahrenheit"), (5 / 9, ZERO_CELSIUS - 32 * 5 / 9))
# Pint takes a third of a second to start, and most cases need only these. Each is in its kind's usual unit.
_EVERYDAY: dict[str, dict[str, float]] = {
    "": {"%": 0.01, "ppm": 1e-6},
    "mm": {"μm": 1e-3, "um": 1e-3, "cm": 10, "m": 1e3, "thou": 0.0254},
    "W": {"mW": 1e-3},
    "mA": {"A": 1e3},
    "K/W": {"K/mW": 1e3},
    "h": {"year": 8766, "years": 8766},
}
_AIR_UNITS = {"cfm": "ft3/min", "cmm": "m3/min", "cmh": "m3/h", "lfm": "ft/min", "fpm": "ft/min"}
_AIR_UNITS |= {f"{unit}{water}": f"{unit}_of_water" for unit in ("in", "mm") for water in ("h2o", "aq", "wg", "wc")}


class Kind(NamedTuple):
    """A kind of quantity: the unit of a bare number, and how many inside units one of those is."""

    name: str
    usual: str
    scale: float = 1.0
    #: Given if a bare number is refused.
    example: str = ""


LENGTH = Kind("a length", "mm", 1e-3)
VOLUME = Kind("a volume", "mm³", 1e-9)
POWER = Kind("a power", "W")
CONDUCTIVITY = Kind("a conductivity", "W/(m·K)")
FILM = Kind("a film coefficient", "W/(m²·K)")
FLUX = Kind("a heat flux", "W/m²")
ENERGY = Kind("an energy", "eV")
RATE = Kind("a failure rate", "FIT")
TIME = Kind("a time", "h")
CURRENT = Kind("a current", "mA", 1e-3)
CURRENT_DENSITY = Kind("a current density", "kA/cm²", 1e7)
VOLTAGE = Kind("a voltage", "V")
RESISTANCE = Kind("a resistance", "ohm")
SLOPE_EFFICIENCY = Kind("a slope efficiency", "W/A")
THERMAL_RESISTANCE = Kind("a thermal resistance", "K/W")
IMPEDANCE = Kind("a resistance over an area", "K·cm²/W", 1e-4)
DENSITY = Kind("a density", "kg/m³")
SPECIFIC_HEAT = Kind("a specific heat", "J/(kg·K)")
SECONDS = Kind("a time", "s")
SPEED = Kind("a speed", "m/s")
VOLUME_FLOW = Kind("a volume flow", "m³/s")
PRESSURE = Kind("a pressure", "Pa")
ALTITUDE = Kind("an altitude", "m")
RISE = Kind("a temperature difference", "K")
TEMPERATURE = Kind("a temperature", "K")
RATIO = Kind("a plain number", "")


def quantity(value: object, kind: Kind) -> float:
    """A bare number in the kind's usual unit, or a string such as "40 mil"."""
    number, unit = _split(value)
    if kind == POWER and unit.lower() == "dbm":
        return 1e-3 * 10 ** (min(number, 100) / 10)
    if kind == LENGTH and unit == "oz":
        return number * _OUNCE_OF_COPPER
    if unit and unit != _spelt_out(kind.usual):
        number *= _conversion(unit, kind)
    return number * kind.scale


def stated(value: object, kind: Kind, example: str) -> float:
    """A quantity that must carry its unit, because the trade's habit differs from the usual unit of its kind."""
    if not _split(value)[1]:
        raise ValueError(f'this value needs its unit, as in "{example}".')
    return quantity(value, kind)


def unit_of(value: object) -> str:
    return _split(value, spell_out=False)[1]


def share(text: str) -> float:
    """A share failed, written as 0.001, "0.1 %", "1000 ppm" or "B0.1"."""
    return quantity(re.sub(r"^[Bb](.+)", r"\1 %", text.strip()), RATIO)


def temperature(value: object) -> float:
    """Kelvin, from a string that must carry its unit."""
    number, unit = _split(value, spell_out=False)
    if not unit:
        raise ValueError(f'a temperature needs its unit. Write "{number:g} °C" or "{number:g} K".')
    scale = re.sub(r"^(°|o(?=[cf]$)|deg(rees?)?)[ _]*", "", unit.lower())
    if scale not in _SCALES:
        raise ValueError(f"'{unit}' is not a unit of temperature. Use °C, K or °F.")
    kelvin = number * _SCALES[scale][0] + _SCALES[scale][1]
    if not 0 < kelvin < 1e4:
        raise ValueError(f"{value} is {'at or below absolute zero' if kelvin <= 0 else 'too hot'}. Check its unit.")
    return kelvin


def _split(value: object, spell_out: bool = True) -> tuple[float, str]:
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise ValueError("expected one number, or a number and its unit in quotes, with no brackets.")
    text = unicodedata.normalize("NFKC", str(value).replace("º", "°").replace("˚", "°")).replace("−", "-").strip()
    found = _NUMBER_AND_UNIT.fullmatch(text)
    if not found or not math.isfinite(number := float(found[1])):
        raise ValueError(f"'{value}' is not a finite number. Write a number, then any unit.")
    if re.match(r"[,.']?\d", found[2]):
        raise ValueError(f"'{value}' is ambiguous. Use a point for decimals, and no thousands separator.")
    return number, _spelt_out(found[2]) if spell_out else found[2]


def _spelt_out(unit: str) -> str:
    """The trade's spellings, such as W/mK, W/m2-K and °C/W, in a form that Pint reads as they are meant."""
    unit = unicodedata.normalize("NFKC", unit).replace("−", "-").replace("**", "^")
    unit = _AIR_UNITS.get(re.sub(r"[ _.-]", "", unit.lower()), unit)
    unit = re.sub(r"° ?[CK]|deg ?C|(?<![A-Za-z])C\b", "K", unit)
    unit = re.sub(r"/ ?\(?([cm]?m|in)\^?(2?)[ ·⋅*.\-]*K\)?$", r"/(\1\2*K)", unit)
    unit = re.sub(r"(?<=K)-(?=[a-z])|(?<=2)[- ]?(?=K)", "*", re.sub(r"/ ?kg[ ·.-]?K$", "/(kg*K)", unit))
    unit = re.sub(r"(?<=[A-Za-z])(-?\d)", r"^\1", re.sub(r"[·⋅]", "*", unit))
    # To Pint a mil is an angle.
    return re.sub(r"\bmils?\b", "thou", re.sub(r"\bfits?\b", "FIT", unit, flags=re.IGNORECASE))


def _conversion(unit: str, kind: Kind) -> float:
    return _EVERYDAY.get(kind.usual, {}).get(unit) or _by_pint(unit, kind)


def _by_pint(unit: str, kind: Kind) -> float:
    if kind == ENERGY and unit.endswith("/mol"):
        unit += "/avogadro_constant"
    remedy = f"Use {kind.usual}, or another unit of its kind." if kind.usual else "Give no unit, or %."
    try:
        if len(unit) > 40 or not _PLAIN_UNIT.fullmatch(unit):
            raise ValueError
        one = _registry().Quantity(1.0, f"1{unit}" if unit.startswith("/") else unit)
        if (one - one).units != one.units:
            raise ValueError
        return float(one.to(_spelt_out(kind.usual)).magnitude)
    # Pint's parser raises many unrelated types on malformed text.
    except Exception:
        raise ValueError(f"'{unit}' is not a unit for {kind.name}. {remedy}") from None


@cache
def _registry() -> "pint.UnitRegistry":
    import pint

    registry: pint.UnitRegistry = pint.UnitRegistry()
    registry.define("FIT = 1e-9 / hour")
    registry.define("mm_of_water = 9.80665 Pa")
    registry.define("in_of_water = 25.4 mm_of_water")
    return registry
