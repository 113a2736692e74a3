"""A physical model of a 1550 nm DFB laser, to make synthetic data from. Values are SI and kelvin.

From Abdelli et al. (2020): an MTTF of 7e5 h at 10 mW and a 50 °C case, the exponent of 2, the ranges and the
conventional test. They give no activation energy and no curves, so every other value is assumed.
"""

import math

import numpy as np

from optolife.arrays import Floats
from optolife.reliability.lasers.emitters import Diode
from optolife.reliability.lasers.junction import Laser, ThermalResistance
from optolife.reliability.rates.part_rate import arrhenius

CASE_RANGE, POWER_RANGE = (233.15, 358.15), (1e-3, 10e-3)
ACTIVATION_ENERGY = 0.4
_DIODE = Diode(10e-3, 0.25, 298.15, voltage=0.9, series_resistance=5, t0=60, t1=200)
_THERMAL_RESISTANCE = ThermalResistance(60)
_WAVELENGTH, _PER_KELVIN = 1550e-9, 0.1e-9
_RATED_MTTF, _RATED = 7e5, (323.15, 10e-3)
_TEST, _TESTED_UNITS, _SIGMA = (343.15, 10e-3), 25, 0.4


def characteristics(case: float, power: float) -> dict[str, float]:
    """The paper's seven inputs and the current, at a case temperature and an optical power."""
    point = Laser(optical_power=power, emitter=_DIODE, thermal_resistance=_THERMAL_RESISTANCE).operate(case)
    threshold, slope = _DIODE.at(point.junction)
    voltage = _DIODE.voltage + point.current * _DIODE.series_resistance
    return {
        "power": power,
        "threshold": threshold,
        "efficiency": power / (point.current * voltage),
        "slope": slope,
        "voltage": voltage,
        "wavelength": _WAVELENGTH + _PER_KELVIN * (point.junction - _DIODE.reference_temperature),
        "junction": point.junction,
        "current": point.current,
    }


def lasers(cases: Floats, powers: Floats) -> dict[str, Floats]:
    """Columns of characteristics, and the `mttf` in hours."""
    rows, rated = [characteristics(*each) for each in zip(cases, powers, strict=True)], characteristics(*_RATED)
    columns = {name: np.array([row[name] for row in rows]) for name in rated}
    hotter = np.array([arrhenius(ACTIVATION_ENERGY, each, rated["junction"]) for each in columns["junction"]])
    return columns | {"mttf": _RATED_MTTF * (rated["current"] / columns["current"]) ** 2 / hotter}


def mean_life(median: float, sigma: float) -> float:
    """Of a lognormal.

    >>> f"{mean_life(1.8e5, 0.4):.3g}"
    '1.95e+05'
    """
    return median * math.exp(sigma**2 / 2)


def conventional(junctions: Floats, random: np.random.Generator) -> Floats:
    """MTTFs from a simulated test of 25 lasers at 70 °C and 10 mW, carried over by Arrhenius alone."""
    tested = lasers(np.array(_TEST[:1]), np.array(_TEST[1:]))
    logs = random.normal(np.log(tested["mttf"][0] / mean_life(1, _SIGMA)), _SIGMA, _TESTED_UNITS)
    mttf = mean_life(math.exp(logs.mean()), logs.std(ddof=1))
    return np.array([mttf / arrhenius(ACTIVATION_ENERGY, each, tested["junction"][0]) for each in junctions])
