"""The factors and methods of Telcordia's TR-332 and SR-332. No conformance is claimed: see each source."""

from dataclasses import dataclass, field

import scipy

from optolife.reliability.rates.part_rate import FIT_HOURS, arrhenius

REFERENCE_TEMPERATURE = 313.15
#: That of the gamma distribution about a predicted rate, until data narrows it.
PREDICTION_SHAPE = 2
_YEAR, _INFANCY, _BURN_IN_ENERGY = 8760.0, 10_000.0, 0.4


def _temperature_curves() -> dict[str, float]:
    return {str(n): eV for n, eV in enumerate((0.05, 0.10, 0.15, 0.22, 0.28, 0.35, 0.40, 0.45, 0.56, 0.70), 1)}


def _stress_curves() -> dict[str, float]:
    slopes = (0.006, 0.009, 0.013, 0.019, 0.024, 0.029, 0.035, 0.041, 0.046, 0.059, 0.006)
    return dict(zip("ABCDEFGHIJK", slopes, strict=True))


@dataclass(frozen=True)
class Standard:
    """πQ and πE by name, each temperature curve's Ea in eV, and the m of each stress curve, πS = exp[m (% − 50)]."""

    source: str
    qualities: dict[str, float]
    environments: dict[str, float]
    temperature_curves: dict[str, float] = field(default_factory=_temperature_curves)
    stress_curves: dict[str, float] = field(default_factory=_stress_curves)


STANDARDS = {
    "SR-332": Standard(
        "SR-332 issue 4, second-hand from an open calculator and not checked against the standard",
        {"0": 6, "I": 3, "II": 1, "III": 0.8},
        {"controlled": 1, "limited": 1.2, "uncontrolled": 1.5, "mobile": 2, "airborne": 3},
    ),
    "TR-332": Standard(
        "TR-332: the curves as in SR-332; πE and quality level III from memory, and not checked against the standard",
        {"0": 6, "I": 3, "II": 1, "III": 0.9},
        {"controlled": 1, "uncontrolled": 2, "mobile": 6, "airborne": 10, "space": 15},
    ),
}
"""For `"SR-332"` and `"TR-332"`: the `qualities`, `environments`, `temperature_curves` and `stress_curves` by name.

The values are second-hand, as each one's `source` says.
"""


def upper_fit(fit: float, std: float, confidence: float) -> float:
    """The one-sided upper bound on a rate that is gamma-distributed.

    Args:
        fit: Its mean, in FIT.
        std: Its standard deviation, in FIT.
        confidence: Between 0 and 1.

    Returns:
        The bound, in FIT.

    Examples:
        >>> [round(upper_fit(100, 40, level), 2) for level in (0.6, 0.9, 0.95)]
        [104.88, 153.46, 173.57]
    """
    if std <= 1e-6 * fit:
        return fit
    return float(scipy.special.gammaincinv((fit / std) ** 2, confidence)) * std**2 / fit


def updated_fit(fit: float, failures: int, device_hours: float) -> float:
    """Update a predicted rate by experience, taking it as a gamma prior of shape 2.

    Args:
        fit: The predicted rate, in FIT.
        failures: The failures that were seen.
        device_hours: The device-hours behind them, carried over to the prediction's conditions.

    Returns:
        The updated rate, in FIT.

    Examples:
        >>> round(updated_fit(200, 3, 5e7), 2)
        83.33
    """
    return (PREDICTION_SHAPE + failures) * fit / (PREDICTION_SHAPE + fit * device_hours / FIT_HOURS)


def burn_in_hours(hours: float, burn_in_temperature: float, temperature: float) -> float:
    """The hours at a part's own temperature that a burn-in is worth, at 0.4 eV."""
    return hours * arrhenius(_BURN_IN_ENERGY, burn_in_temperature, temperature)


def first_year_multiplier(hours_before: float = 0.0, ageing: float = 1.0) -> float:
    """How much infant mortality raises a part's rate in its first year.

    The rate falls as age^−0.75 until 10,000 h at 40 °C and half stress. The form is TR-332's, from memory. Its
    multiplier of 4 with no burn-in counts one hour of factory test.

    Args:
        hours_before: The hours already spent in service, or what burn-in is worth in such hours.
        ageing: How many times faster the part ages than at 40 °C and half stress.

    Returns:
        The first year's mean rate over the steady one.

    Examples:
        >>> round(first_year_multiplier(), 1), first_year_multiplier(10_000)
        (4.0, 1.0)
    """
    start, end = (ageing * (max(hours_before, 1) + more) / _INFANCY for more in (0, _YEAR))
    early = 4 * (min(end, 1) ** 0.25 - min(start, 1) ** 0.25)
    return (early + max(end, 1) - max(start, 1)) / (end - start) if start < 1 else 1.0
