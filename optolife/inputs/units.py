"""Numbers with units, as a case writes them, converted once to the units used inside."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from optolife.inputs import unit_names as names
from optolife.inputs.text import plain_symbols
from optolife.inputs.unit_expressions import MegaOrMilliError, readings

ZERO_CELSIUS = 273.15

_NUMBER_AND_UNIT = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*)", re.DOTALL)
_SCALES: dict[str, tuple[float, float]] = dict.fromkeys(("k", "kelvin", "kelvins"), (1, 0))
_SCALES |= dict.fromkeys(("c", "celsius", "centigrade"), (1, ZERO_CELSIUS))
_SCALES |= dict.fromkeys(("f", "fahrenheit"), (5 / 9, ZERO_CELSIUS - 32 * 5 / 9))
_DECIBELS_OVER_WATTS = {"dbm": 1e-3, "dbmw": 1e-3, "dbw": 1.0}
_DEGREES_IN = dict.fromkeys(("°", "deg", "degree", "degrees"), 1.0) | dict.fromkeys(("rad", "radians"), 180 / math.pi)
_JOULE_IN_EV = 1 / 1.602176634e-19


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
FORCE = Kind("a force", "N")
ALTITUDE = Kind("an altitude", "m")
ANGLE = Kind("an angle", "deg")
RISE = Kind("a temperature difference", "K")
TEMPERATURE = Kind("a temperature", "K")
RATIO = Kind("a plain number", "")

_HEAT_FLOW = (names.POWER, names.HEAT, names.TIME)
#: By a kind's usual unit: the families that its units may be built of, and some to suggest.
_WRITTEN: dict[str, tuple[tuple[names.Family, ...], str]] = {
    LENGTH.usual: ((names.LENGTH, names.DISTANCE, names.FOIL), "µm, m, mil or in"),
    VOLUME.usual: ((names.LENGTH, names.VOLUME), "cm³, mL or in³"),
    POWER.usual: (_HEAT_FLOW, "mW, dBm or BTU/h"),
    CONDUCTIVITY.usual: ((*_HEAT_FLOW, names.LENGTH, names.DEGREE), "W/(cm·K) or BTU/(h·ft·°F)"),
    FILM.usual: ((*_HEAT_FLOW, names.MEGAWATT, names.LENGTH, names.DEGREE), "W/(cm²·K) or BTU/(h·ft²·°F)"),
    FLUX.usual: ((*_HEAT_FLOW, names.MEGAWATT, names.LENGTH), "W/cm² or W/in²"),
    ENERGY.usual: ((names.PARTICLE_ENERGY, names.HEAT, names.MOLE), "meV or kJ/mol"),
    RATE.usual: ((names.FAILURE_RATE, names.FAILURES, names.SHARE, names.TIME, names.PERIOD), "FPMH, /h or %/kh"),
    TIME.usual: ((names.TIME, names.PERIOD), "min, days or years"),
    CURRENT.usual: ((names.CURRENT,), "A or µA"),
    CURRENT_DENSITY.usual: ((names.CURRENT, names.MEGAAMPERE, names.LENGTH), "A/cm² or mA/µm²"),
    VOLTAGE.usual: ((names.VOLTAGE,), "mV or kV"),
    RESISTANCE.usual: ((names.RESISTANCE, names.VOLTAGE, names.CURRENT), "mΩ or kΩ"),
    SLOPE_EFFICIENCY.usual: ((names.POWER, names.CURRENT), "mW/mA or mW/A"),
    THERMAL_RESISTANCE.usual: ((*_HEAT_FLOW, names.DEGREE, names.MILLIKELVIN), "°C/W, K/mW or °F/W"),
    IMPEDANCE.usual: ((*_HEAT_FLOW, names.LENGTH, names.DEGREE), "K·mm²/W or °C·in²/W"),
    DENSITY.usual: ((names.MASS, names.LENGTH, names.VOLUME), "g/cm³ or lb/in³"),
    SPECIFIC_HEAT.usual: ((*_HEAT_FLOW, names.MASS, names.DEGREE), "J/(g·K) or BTU/(lb·°F)"),
    SECONDS.usual: ((names.TIME, names.PERIOD), "ms, min or h"),
    SPEED.usual: ((names.SPEED, names.LENGTH, names.DISTANCE, names.TIME), "LFM or ft/min"),
    VOLUME_FLOW.usual: ((names.FLOW, names.LENGTH, names.VOLUME, names.TIME), "CFM, m³/h or L/min"),
    PRESSURE.usual: ((names.PRESSURE, names.FORCE, names.LENGTH), "mbar, mmH2O or inH2O"),
    FORCE.usual: ((names.FORCE,), "lbf or kgf"),
    ALTITUDE.usual: ((names.LENGTH, names.DISTANCE), "km or ft"),
    ANGLE.usual: ((), "° or rad"),
    RISE.usual: ((names.DEGREE, names.MILLIKELVIN), "°C or °F"),
    RATIO.usual: ((names.SHARE,), ""),
}


def quantity(value: object, kind: Kind) -> float:
    """A bare number in the kind's usual unit, or a string such as "40 mil"."""
    number, unit = _split(value)
    if kind.usual == POWER.usual and is_logarithmic(value):
        return _DECIBELS_OVER_WATTS[unit.lower()] * 10 ** (min(number, 100) / 10)
    return (number * _conversion(unit, kind) if unit else number) * kind.scale


def is_logarithmic(value: object) -> bool:
    return unit_of(value).lower() in _DECIBELS_OVER_WATTS


def stated(value: object, kind: Kind, example: str) -> float:
    """A quantity that must carry its unit, because the trade's habit differs from the usual unit of its kind."""
    if not _split(value)[1]:
        raise ValueError(f'this value needs its unit, as in "{example}".')
    return quantity(value, kind)


def unit_of(value: object) -> str:
    return _split(value)[1]


def share(text: str) -> float:
    """A share failed, written as 0.001, "0.1 %", "1000 ppm" or "B0.1"."""
    return quantity(re.sub(r"^[Bb](.+)", r"\1 %", text.strip()), RATIO)


def temperature(value: object) -> float:
    """Kelvin, from a string that must carry its unit."""
    number, unit = _split(value)
    if not unit:
        raise ValueError(f'a temperature needs its unit. Write "{number:g} °C" or "{number:g} K".')
    scale = re.sub(r"^(°|o(?=[cf]$)|deg(rees?)?)[ ._]*", "", unit.lower())
    if scale not in _SCALES:
        raise ValueError(f"'{unit}' is not a unit of temperature. Use °C, K or °F.")
    kelvin = number * _SCALES[scale][0] + _SCALES[scale][1]
    if not 0 < kelvin < 1e4:
        raise ValueError(f"{value} is {'at or below absolute zero' if kelvin <= 0 else 'too hot'}. Check its unit.")
    return kelvin


def _split(value: object) -> tuple[float, str]:
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise ValueError("expected one number, or a number and its unit in quotes, with no brackets.")
    found = _NUMBER_AND_UNIT.fullmatch(plain_symbols(str(value)).strip())
    if not found or not math.isfinite(float(found[1])):
        raise ValueError(f"'{value}' is not a finite number. Write a number, then any unit.")
    if re.match(r"(?!1/)[,.']?\d", found[2]):
        raise ValueError(f"'{value}' is ambiguous. Use a point for decimals, and no thousands separator.")
    return float(found[1]), found[2]


@lru_cache(maxsize=1024)
def _conversion(unit: str, kind: Kind) -> float:
    """How many of the kind's usual unit it is."""
    if kind.usual == ENERGY.usual and unit.lower() in ("j", "joule", "joules"):
        return _JOULE_IN_EV
    if kind.usual == ANGLE.usual:
        if unit.lower() not in _DEGREES_IN:
            raise ValueError(f"'{unit}' is not a unit for {kind.name}. Use {_WRITTEN[kind.usual][1]}.")
        return _DEGREES_IN[unit.lower()]
    families, others = _WRITTEN[kind.usual]
    known = {name: each for family in families for name, each in family.items()}
    wanted = [*readings(plain_symbols(kind.usual), known)][-1] if kind.usual else names.Unit(1, known["%"].dimension)
    try:
        found = [each for each in readings(unit, known) if each.dimension == wanted.dimension] if len(unit) < 60 else []
    except MegaOrMilliError:
        raise ValueError(f"the M of '{unit}' could be mega or milli. Write m for milli, or use no prefix.") from None
    if not found:
        remedy = f"Use {kind.usual}, {others}." if kind.usual else "Give no unit, or %."
        raise ValueError(f"'{unit}' is not a unit for {kind.name}. {remedy}")
    # Going through SI leaves noise in the last digit, and 2 cm must be just 20 mm.
    return float(f"{found[0].scale / wanted.scale:.15g}")
