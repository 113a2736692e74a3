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
def squashed(text: str) -> str:
    """Lower-case letters and digits alone, so that spelling variants compare equal."""
    text = unicodedata.normalize("NFKC", re.sub("[°º˚]", "", text)).casefold()
    return re.sub(r"[\W_]+", "", text.replace("%", "pct").replace("μ", "u").replace("#", "no"))


def _measure(*units: tuple[Unit, str]) -> dict[str, Unit]:
    return {squashed(word): unit for unit, others in units for word in (unit.name, *others.split())}


TEMPERATURE = _measure(
    (Unit("°C", 1, ZERO_CELSIUS), "degc degreesc degreec oc celsius degreescelsius centigrade 摄氏度"),
    (Unit("K", 1), "kelvin degk"),
    (Unit("°F", 5 / 9, ZERO_CELSIUS - 160 / 9), "degf degreesf fahrenheit"),
)
TIME = _measure(
    (Unit("h", 1), "hr hrs hour hours std stunden 小时"),
    (Unit("days", 24), "d day 天"),
    (Unit("years", 8766), "y yr yrs year 年"),
    (Unit("months", 730.5), "month"),
    (Unit("weeks", 168), "week wk wks"),
    (Unit("kh", 1e3), "khr khrs khours kilohours"),
    (Unit("min", 1 / 60), "mins minute minutes"),
    (Unit("s", 1 / 3600), "sec secs second seconds"),
)
CURRENT = _measure((Unit("mA", 1e-3), "milliamps"), (Unit("A", 1), "amp amps"), (Unit("µA", 1e-6), ""))
VOLTAGE = _measure((Unit("V", 1), "volt volts vdc"), (Unit("mV", 1e-3), ""), (Unit("kV", 1e3), ""))
POWER = _measure((Unit("mW", 1e-3), "milliwatts"), (Unit("W", 1), "watt watts"), (Unit("µW", 1e-6), ""))
LENGTH = _measure(
    (Unit("mm", 1e-3), ""),
    (Unit("mil", 25.4e-6), "mils thou"),
    (Unit("in", 25.4e-3), "inch inches"),
    (Unit("cm", 1e-2), ""),
    (Unit("µm", 1e-6), ""),
    (Unit("nm", 1e-9), ""),
)
WAVELENGTH = _measure((Unit("nm", 1e-9), ""), (Unit("µm", 1e-6), ""))
SLOPE = _measure((Unit("W/A", 1), "mW/mA"), (Unit("mW/A", 1e-3), ""))
RATIO = _measure((Unit("%", 0.01), "percent"), (Unit("fraction", 1), "ratio"))
RATE = _measure((Unit("FIT", 1), "fits 1e9h 10^9h"), (Unit("FPMH", 1e3), "1e6h 10^6h"))
THERMAL_RESISTANCE = _measure((Unit("K/W", 1), "C/W degC/W"), (Unit("K/mW", 1e3), "C/mW"))
ENERGY = _measure((Unit("eV", 1), ""), (Unit("meV", 1e-3), ""))
