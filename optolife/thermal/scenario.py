"""What changes in time during a transient."""

from collections.abc import Mapping
from dataclasses import dataclass, field

#: Times in s, rising, with values that are joined by lines. A time given twice is a jump.
Schedule = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Scenario:
    """`powers` are by solid, and `temperatures` are the fixed or ambient ones by boundary; the rest stay as they are.

    It starts evenly at `initial` (K), by default the coolest boundary's, or `steady` under the loads before time 0.
    """

    duration: float
    powers: Mapping[str, Schedule] = field(default_factory=dict)
    temperatures: Mapping[str, Schedule] = field(default_factory=dict)
    initial: float | None = None
    steady: bool = False
