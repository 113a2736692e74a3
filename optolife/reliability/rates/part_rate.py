"""Constant failure rates: λ = πE Σ N·λG·πQ·πS·πT."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from optolife.errors import InputError

BOLTZMANN_EV = 8.617333262e-5
FIT_HOURS = 1e9


def arrhenius(activation_energy: float, temperature: float, reference: float) -> float:
    """πT = exp[(Ea/k)(1/T0 − 1/T)], which holds while one failure mechanism dominates.

    Args:
        activation_energy: Ea, in eV.
        temperature: T, in K.
        reference: T0, in K.

    Returns:
        How many times faster failures come at `temperature` than at `reference`.

    Examples:
        >>> round(105.0 * arrhenius(0.35, 358.15, 313.15))
        536
    """
    if min(temperature, reference) <= 0:
        raise InputError("a temperature is at or below absolute zero. Give temperatures in kelvin.")
    exponent = activation_energy / BOLTZMANN_EV * (1 / reference - 1 / temperature)
    if abs(exponent) > 300:
        raise InputError(
            f"{activation_energy:g} eV between {reference:g} K and {temperature:g} K gives an absurd acceleration. "
            "Check the activation energy and the temperatures' units."
        )
    return math.exp(exponent)


def mtbf(fit: float) -> float:
    """The mean time between failures: the inverse of a rate, not a lifetime.

    Args:
        fit: The rate, in FIT.

    Returns:
        Hours; infinite for a rate of 0.

    Examples:
        >>> mtbf(500)
        2000000.0
    """
    return FIT_HOURS / fit if fit else math.inf


class Term(NamedTuple):
    """A rate in FIT that follows Arrhenius's law from its reference, on a scale that is `offset` above kelvin."""

    fit: float
    energy: float
    reference: float
    offset: float = 0.0


@dataclass(frozen=True)
class PartRate:
    """One line of the failure-rate sum: λ = πE · N · λG · πQ · πS · πT, times the factors for duty and data.

    Attributes:
        fit: λG, the base rate of one part, in FIT.
        reference_temperature: Where that rate holds, in K.
        activation_energy: For πT, in eV.
        quantity: N, the number of parts.
        pi_q: The quality factor.
        pi_s: The electrical stress factor.
        pi_duty: The factor for the time that the part is off.
        pi_data: The factor for what test or field data have shown.
        spread: The rate's standard deviation as a share of it, where that is known.
        mean: The mean about which it spreads, as a share of it. It is not 1 where `fit` is a life test's bound.
    """

    fit: float
    reference_temperature: float
    activation_energy: float
    quantity: int = 1
    pi_q: float = 1.0
    pi_s: float = 1.0
    pi_duty: float = 1.0
    pi_data: float = 1.0
    spread: float | None = None
    mean: float = field(default=1.0, kw_only=True)

    def pi_t(self, temperature: float) -> float:
        """The temperature factor at a temperature in K."""
        return arrhenius(self.activation_energy, temperature, self.reference_temperature)

    def terms(self, pi_e: float = 1.0, handbook: str = "GB") -> list[Term]:
        """What the line's rate is the sum of."""
        factors = pi_e * self.pi_q * self.pi_s * self.pi_duty * self.pi_data
        return [Term(self.quantity * self.fit * factors, self.activation_energy, self.reference_temperature)]

    def at(self, temperature: float, pi_e: float = 1.0, handbook: str = "GB") -> float:
        """The line's rate in FIT at a temperature in K: with an environment factor or, for a handbook's rate, in the
        environment `"GB"`, `"GF"` or `"GM"`.
        """
        terms = self.terms(pi_e, handbook)
        return sum(own.fit * arrhenius(own.energy, temperature + own.offset, own.reference) for own in terms)
