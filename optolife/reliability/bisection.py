"""Roots and minima within a bracket. Importing SciPy's optimisers would take longer than a whole mission does."""

from collections.abc import Callable

_GOLDEN = (3 - 5**0.5) / 2


def bisect(is_past: Callable[[float], bool], low: float, high: float, tolerance: float = 0.0) -> float:
    """Where a condition that is false at `low` and true at `high` changes.

    >>> round(bisect(lambda x: x * x > 2, 0, 2), 12)
    1.414213562373
    """
    while high - low > max(tolerance, 1e-14 * max(1, abs(low))):
        middle = (low + high) / 2
        low, high = (low, middle) if is_past(middle) else (middle, high)
    return (low + high) / 2


def narrowed(
    function: Callable[[float], float], one: tuple[float, float], other: tuple[float, float], tolerance: float
) -> tuple[float, float]:
    """A bracket no wider than `tolerance`: where the function is at most zero, and where it is above.

    `one` and `other` are such places, each with its value. Chandrupatla's (1997) method interpolates where the
    function looks smooth, and otherwise bisects.

    >>> [round(end, 9) for end in narrowed(lambda x: x * x - 2, (0, -2), (2, 2), 1e-12)]
    [1.414213562, 1.414213562]
    """
    (a, at_a), (b, at_b), share = one, other, 0.5
    while abs(b - a) > (narrowest := max(tolerance, 1e-14 * abs(a))):
        margin = 0.49 * narrowest / abs(b - a)
        found = function(new := a + min(max(share, margin), 1 - margin) * (b - a))
        (b, at_b), (c, at_c) = ((b, at_b), (a, at_a)) if (found > 0) == (at_a > 0) else ((a, at_a), (b, at_b))
        a, at_a, share = new, found, 0.5
        along, rise = (a - b) / (c - b), (at_a - at_b) / (at_c - at_b)
        if rise**2 < along and (1 - rise) ** 2 < 1 - along:
            share = at_a / (at_b - at_a) * at_c / (at_b - at_c)
            share += (c - a) / (b - a) * at_a / (at_c - at_a) * at_b / (at_c - at_b)
    return (b, a) if at_a > 0 else (a, b)


def least(function: Callable[[float], float], low: float, high: float, tolerance: float) -> tuple[float, float]:
    """The place and the value of a function's only minimum, by golden sections.

    >>> round(least(lambda x: (x - 1) ** 2, 0, 3, 1e-6)[0], 4)
    1.0
    """
    lowest = function(best := low + _GOLDEN * (high - low))
    while abs(high - low) > tolerance:
        low, high = (low, high) if abs(high - best) > abs(best - low) else (high, low)
        found = function(new := best + _GOLDEN * (high - best))
        low, high, best, lowest = (best, high, new, found) if found < lowest else (low, new, best, lowest)
    return best, lowest
