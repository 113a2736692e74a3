"""The accuracy levels, the error estimate, and the test of one against the other."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from optolife.geometries.materials import Floats
from optolife.thermal.level import Pair
from optolife.thermal.problem import Problem

Accuracy = Literal["draft", "normal", "fine"]


@dataclass(frozen=True)
class Target:
    #: The estimated error allowed, as a share of each rise.
    tolerance: float
    #: Below this many cells a grid is so cheap that a tenth of the tolerance is asked for.
    cheap_cells: int
    max_cells: int
    max_patches: int


TARGETS: dict[str, Target] = {
    "draft": Target(0.03, 2_000, 300_000, 1_500),
    "normal": Target(0.01, 10_000, 1_500_000, 3_500),
    "fine": Target(0.003, 40_000, 4_000_000, 7_000),
}

# Set against converged answers by benchmarks/error_coverage.py.
_SHARE_OF_HALF_GAP = 0.18
_SHARE_OF_CHANGE = 0.7


def grid_error(fine: Floats, coarse: Floats) -> Floats:
    """The error of the schemes' midpoint, from their gap and from how far it moved since the previous grid."""
    half_gap, change = np.abs(fine[0] - fine[1]) / 2, np.abs(fine.mean(axis=0) - coarse.mean(axis=0))
    return np.hypot(_SHARE_OF_HALF_GAP * half_gap, _SHARE_OF_CHANGE * change)


def temperature_scales(problem: Problem, pair: Pair) -> Floats:
    """The rise against which each of `Readings.temperatures` is judged; infinite for one that is not judged."""
    sinks = pair.load.sinks[[boundary.is_sink for boundary in problem.boundaries]]
    distance = np.abs(pair.readings.temperatures.mean(axis=0)[:, np.newaxis] - sinks)
    span = np.abs(pair.cell_temperature - pair.load.reference).max()
    # A reading next to a sink's temperature has almost no rise, and no grid could hold it to a share of that.
    scales = np.maximum(distance.min(axis=1), 0.25 * distance.max(axis=1)).clip(min=0.002 * span + 1e-4)
    present, heated = pair.readings.means[0] > 0, pair.load.powers != 0
    opaque = np.array([not solid.material.transparent for solid in problem.solids])
    limited = np.array([solid.limit is not None for solid in problem.solids])
    judged = np.concatenate([present & (opaque | heated), present & (heated | limited), [True] * len(problem.probes)])
    return np.where(judged, scales, np.inf)


def flow_scale(pair: Pair) -> float:
    """The heat against which boundary flows are judged; infinite where there are only rounding errors to judge."""
    return pair.hot.budget.throughput if np.ptp(pair.cell_temperature) > 1e-6 else np.inf
