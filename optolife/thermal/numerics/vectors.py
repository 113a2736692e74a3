"""Checks on long vectors, each in one pass and with no copies."""

from optolife.arrays import Floats
from optolife.compiled import compiled


@compiled()
def is_within(values: Floats, others: Floats, factor: float) -> bool:
    """Whether each value is within this factor of its other, which is positive."""
    near = 0
    for index in range(len(values)):
        near += (others[index] < factor * values[index]) & (values[index] < factor * others[index])
    return near == len(values)
