"""What a life test shows, and how large one must be. Hours are at the use condition; confidence is one-sided."""

import math

import scipy

from optolife.reliability.rates.part_rate import FIT_HOURS


def fit_bound(device_hours: float, failures: int = 0, confidence: float = 0.6) -> float:
    """The upper bound on a constant rate after a test of fixed length: 1e9 · χ²(CL, 2f + 2) / (2 · device-hours).

    Args:
        device_hours: The units times the hours, times any acceleration.
        failures: f, the number that failed.
        confidence: CL, one-sided, between 0 and 1.

    Returns:
        The bound, in FIT.

    Examples:
        >>> round(fit_bound(231_000, confidence=0.9))
        9968
    """
    return FIT_HOURS * float(scipy.special.gammaincinv(failures + 1, confidence)) / device_hours


def device_hours_for(fit: float, failures: int = 0, confidence: float = 0.6) -> float:
    """How much testing demonstrates a constant rate. It is the inverse of `fit_bound`.

    Args:
        fit: The rate to stay below, in FIT.
        failures: The failures to allow.
        confidence: One-sided, between 0 and 1.

    Returns:
        The device-hours needed.
    """
    return fit_bound(1, failures, confidence) / fit


def sample_size(ltpd: float, failures: int = 0, confidence: float = 0.9) -> int:
    """How many units a test needs to rule out a share failing, by the binomial distribution.

    Args:
        ltpd: The lot tolerance percent defective, as a share: 0.1 for 10 %.
        failures: The failures to allow.
        confidence: One-sided, between 0 and 1.

    Returns:
        The fewest units that will do.

    Examples:
        >>> [sample_size(ltpd) for ltpd in (0.2, 0.1, 0.05)]
        [11, 22, 45]
    """
    low, high = failures, math.ceil(scipy.special.gammaincinv(failures + 1, confidence) / ltpd) + failures + 1
    while high - low > 1:
        middle = (low + high) // 2
        enough = scipy.special.betainc(failures + 1, middle - failures, ltpd) >= confidence
        low, high = (low, middle) if enough else (middle, high)
    return high
