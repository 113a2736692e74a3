"""Failure rates, junction models and wear-out, as plain functions of temperature, current and time.

Quantities are SI and kelvin, except for hours, FIT and eV.
"""

from optolife.reliability.cooler import Cooler
from optolife.reliability.distributions import Lognormal, Weibull
from optolife.reliability.emitters import Diode, LivCurve, MeasuredLiv, Polynomial
from optolife.reliability.junction import Laser, ProportionalRise, ThermalResistance
from optolife.reliability.rates import PartRate, arrhenius, mtbf
from optolife.reliability.survival import Survival
from optolife.reliability.wearout import WearOut

__all__ = [
    "Cooler",
    "Diode",
    "Laser",
    "LivCurve",
    "Lognormal",
    "MeasuredLiv",
    "PartRate",
    "Polynomial",
    "ProportionalRise",
    "Survival",
    "ThermalResistance",
    "WearOut",
    "Weibull",
    "arrhenius",
    "mtbf",
]
