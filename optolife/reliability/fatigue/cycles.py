"""Temperature cycles, and counting them in a log."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from optolife.arrays import Floats


class Swings(NamedTuple):
    """Cycles as a joint meets them, with an item for each kind. Temperatures are in K, and times in hours."""

    #: Rows for the cool end and the warm end.
    part: Floats
    board: Floats
    counts: Floats
    #: The time at each end, and that from one cycle to the next.
    dwells: Floats
    periods: Floats

    @property
    def joint(self) -> Floats:
        return (self.part + self.board) / 2


def counted(hours: Sequence[float], temperatures: Sequence[float]) -> list[tuple[float, float, float, float]]:
    """The lowest and highest temperature, the count and the half period of each cycle in a log that repeats.

    It is counted by rainflow (ASTM E1049) from its highest point round to that again, so that every cycle closes.
    """
    import rainflow

    times = np.asarray(hours, dtype=float)
    top = int(np.argmax(temperatures))
    # From the hottest reading round to it again. Those before it come from the log's next repeat.
    times = np.r_[times[top:], times[: top + 1] + log_length(hours)]
    series = np.r_[temperatures[top:], temperatures[: top + 1]].astype(float)
    # The library passes over a series of only a few points, unless its ends are repeated.
    series, times = np.pad(series, 1, "edge"), np.pad(times, 1, "edge")
    return [
        (mean - span / 2, mean + span / 2, count, float(times[last] - times[first]))
        for span, mean, count, first, last in rainflow.extract_cycles(series.tolist())
        if span > 0
    ]


def log_length(hours: Sequence[float]) -> float:
    """From its start until it starts again, one usual step after its end."""
    return float(hours[-1] - hours[0] + np.median(np.diff(hours)))
