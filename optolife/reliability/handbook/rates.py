"""A part's rate by the handbook, as a line of the failure-rate sum."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from optolife.errors import InputError, suggestion
from optolife.reliability.handbook import discretes, hardware, microcircuits, passives
from optolife.reliability.handbook.models import BOLTZMANN, COMMERCIAL, ENVIRONMENTS, VITA, Addend, Parameters
from optolife.reliability.rates.part_rate import BOLTZMANN_EV, PartRate, Term, arrhenius

HANDBOOK = "MIL-HDBK-217F"
FAMILIES = microcircuits.FAMILIES | discretes.FAMILIES | passives.FAMILIES | hardware.FAMILIES
_FIT, _ZERO, _SMALL_TANTALUM = 1000.0, 273.0, 0.1
#: The handbook takes 0 °C for 273 K.
_OFFSET = -0.15


@dataclass(frozen=True)
class HandbookRate(PartRate):
    """A `PartRate` that follows the handbook's own model and πE. `handbook_rate` makes one.

    Attributes:
        family: The kind of part.
        factors: Those of its formula, without πT, πQ and πE. A base rate is in failures per 10⁶ h.
        parameters: The values that they came from.
        assumed: Which of those nothing stated.
        doubts: Where the model is out of its range.
    """

    family: str = ""
    addends: tuple[Addend, ...] = ()
    factors: dict[str, float] = field(default_factory=dict, hash=False)
    parameters: dict[str, Any] = field(default_factory=dict, hash=False)
    assumed: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()

    def pi_t(self, temperature: float) -> float:
        """A microcircuit's has the handbook's factor of 0.1."""
        leading = self.addends[0]
        of_die = 1 if leading.has_environment else 0.1
        return of_die * arrhenius(self.activation_energy, temperature + _OFFSET, leading.reference + _ZERO)

    def pi_e(self, handbook: str) -> float:
        return FAMILIES[self.family].environments[ENVIRONMENTS.index(handbook)]

    def terms(self, pi_e: float = 1.0, handbook: str = "GB") -> list[Term]:
        """`pi_e` is for other kinds of rate."""
        common = _FIT * self.quantity * self.pi_q * self.pi_duty * self.pi_data
        return [
            Term(
                common * own.base * (self.pi_e(handbook) if own.has_environment else 1),
                own.energy * BOLTZMANN_EV / BOLTZMANN,
                own.reference + _ZERO,
                _OFFSET,
            )
            for own in self.addends
        ]


def handbook_rate(family: str, quality: str | float = COMMERCIAL, **parameters: Any) -> HandbookRate:
    """One part's rate by the part-stress method of MIL-HDBK-217F Notice 2.

    Args:
        family: The kind of part, such as `"ceramic"` or `"linear"`.
        quality: `"commercial"`, `"VITA 51.1"`, one of the family's own levels, or πQ itself.
        parameters: The keys of a part's `handbook` table, with its `stress` and `power`, in SI units unless a key
            names another. Any that are left out are assumed.

    Returns:
        The rate, whose `at(temperature, handbook="GF")` is in FIT.

    Examples:
        >>> round(handbook_rate("ceramic", "M", capacitance_uF=2, stress=0.4).at(303.15), 2)
        3.46
    """
    if family not in FAMILIES:
        raise InputError(f"there is no family '{family}'. {suggestion(family, FAMILIES)}")
    unknown = sorted(parameters.keys() - parameters_of(family))
    if unknown:
        takes = ", ".join(sorted(parameters_of(family)))
        raise InputError(f"the rate of a {family} does not depend on {unknown[0]}. It takes {takes}.")
    levels = FAMILIES[family].qualities
    part = Parameters(parameters, quality == VITA)
    by_spelling = {name.casefold(): factor for name, factor in levels.items()}
    if isinstance(quality, str) and quality.casefold() not in by_spelling:
        raise InputError(f"a {family} has no quality level '{quality}'. Use one of {', '.join(levels)}.")
    factors, addends = FAMILIES[family].model(part)
    pi_q = by_spelling[quality.casefold()] if isinstance(quality, str) else quality
    if part.is_vita and family == "tantalum" and part.used["capacitance_uF"] < _SMALL_TANTALUM:
        pi_q = 1
    count = parameters.get("devices", 1)
    if count != 1:
        factors = factors | {"devices": count}
        addends = tuple(addend._replace(base=count * addend.base) for addend in addends)
    return HandbookRate(
        _FIT * addends[0].base,
        addends[0].reference + _ZERO - _OFFSET,
        addends[0].energy * BOLTZMANN_EV / BOLTZMANN,
        pi_q=float(pi_q),
        family=family,
        addends=addends,
        factors=factors,
        parameters=part.used,
        assumed=tuple(part.assumed),
        doubts=tuple(part.doubts),
    )


@cache
def parameters_of(family: str) -> frozenset[str]:
    part = Parameters({})
    FAMILIES[family].model(part)
    return frozenset({*part.used, "devices"})


def taken_by(family: str, values: Mapping[str, Any]) -> dict[str, Any]:
    """Those of the values that are given, and on which the family's rate depends."""
    return {name: own for name, own in values.items() if own is not None and name in parameters_of(family)}


def is_handbook(name: str) -> bool:
    """
    >>> is_handbook("mil hdbk 217f"), is_handbook("MIL-HDBK-217F.csv")
    (True, False)
    """
    return bool(re.fullmatch(r"mil.?hdbk.?217.?f?(.?n(otice)?.?2)?", name.strip(), re.IGNORECASE))
