"""The units that a table's column may be in. Letter case means nothing here: MA is not a megaampere."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from optolife.inputs.units import ZERO_CELSIUS


class Unit(NamedTuple):
    """The inside value is number × scale + offset."""

    name: str
    scale: float
    offset: float = 0.0


@lru_cache(maxsize=4096)
def normalised(text: str) -> str:
    """Lower-case letters and digits alone, so that spelling variants compare equal."""
    text = unicodedata.normalize("NFKC", re.sub("[°º˚]", "", text)).casefold()
    return re.sub(r"[\W_]+", "", text.replace("%", "pct").replace("μ", "u").replace("#", "no"))


def _by_spelling(*units: tuple[Unit, str]) -> dict[str, Unit]:
    return {normalised(word): unit for unit, others in units for word in (unit.name, *others.split())}


TEMPERATURE = _by_spelling(
    (Unit("°C", 1, ZERO_CELSIUS), "degc degreesc degreec oc celsius degreescelsius centigrade 摄氏度"),
    (Unit("K", 1), "kelvin degk"),
    (Unit("°F", 5 / 9, ZERO_CELSIUS - 160 / 9), "degf degreesf fahrenheit"),
)
TEMPERATURE_DIFFERENCE = {word: unit._replace(offset=0.0) for word, unit in TEMPERATURE.items()}
HOURS_AND_MINUTES, MINUTES_AND_SECONDS = Unit("hh:mm", 1), Unit("mm:ss", 1 / 60)
TIME = _by_spelling(
    (Unit("h", 1), "hr hrs hour hours std stunden 小时"),
    (Unit("days", 24), "d day 天"),
    (Unit("years", 8766), "y yr yrs year 年"),
    (Unit("months", 730.5), "month"),
    (Unit("weeks", 168), "week wk wks"),
    (Unit("kh", 1e3), "khr khrs khours kilohours"),
    (Unit("min", 1 / 60), "mins minute minutes"),
    (Unit("s", 1 / 3600), "sec secs second seconds"),
    (HOURS_AND_MINUTES, "h:mm h:min hr:min hrs:min hours:minutes h:mm:ss hh:mm:ss h:m:s hh:mm:ss.0 hh:mm:ss.000"),
    (MINUTES_AND_SECONDS, "m:ss mmm:ss min:sec min:ss minutes:seconds mm:ss.0 mm:ss.s mm:ss.00 mm:ss.000 mm:ss.sss"),
)
CURRENT = _by_spelling((Unit("mA", 1e-3), "milliamps"), (Unit("A", 1), "amp amps"), (Unit("µA", 1e-6), ""))
VOLTAGE = _by_spelling((Unit("V", 1), "volt volts vdc"), (Unit("mV", 1e-3), ""), (Unit("kV", 1e3), ""))
POWER = _by_spelling((Unit("mW", 1e-3), "milliwatts"), (Unit("W", 1), "watt watts"), (Unit("µW", 1e-6), ""))
LENGTH = _by_spelling(
    (Unit("mm", 1e-3), "millimeters millimetres"),
    (Unit("mil", 25.4e-6), "mils thou"),
    (Unit("in", 25.4e-3), "inch inches"),
    (Unit("cm", 1e-2), ""),
    (Unit("µm", 1e-6), "mic micron microns"),
    (Unit("nm", 1e-9), ""),
)
WAVELENGTH = _by_spelling((Unit("nm", 1e-9), ""), (Unit("µm", 1e-6), ""))
SLOPE = _by_spelling((Unit("W/A", 1), "mW/mA"), (Unit("mW/A", 1e-3), ""))
RATIO = _by_spelling((Unit("%", 0.01), "percent"), (Unit("fraction", 1), "ratio"))
RATE = _by_spelling((Unit("FIT", 1), "fits 1e9h 10^9h"), (Unit("FPMH", 1e3), "1e6h 10^6h"))
THERMAL_RESISTANCE = _by_spelling((Unit("K/W", 1), "C/W degC/W"), (Unit("K/mW", 1e3), "C/mW"))
ENERGY = _by_spelling((Unit("eV", 1), ""), (Unit("meV", 1e-3), ""))
