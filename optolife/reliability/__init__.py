"""Failure rates as plain functions of temperature (K), in FIT, hours and eV."""

from optolife.reliability.rates import PartRate, arrhenius, mtbf

__all__ = ["PartRate", "arrhenius", "mtbf"]
