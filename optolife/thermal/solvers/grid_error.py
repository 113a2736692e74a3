"""The accuracy levels, the error estimate, and the test of one against the other."""

import copy
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from optolife.arrays import Bools, Floats
from optolife.thermal.problem import Problem

if TYPE_CHECKING:
    from optolife.thermal.solvers.discretisation import GridSolution


Accuracy = Literal["draft", "normal", "fine"]
# optolife's own engine keeps the name that it was released under.
EngineName = Literal["pyamg", "fipy"]
_FIRST_PATCHES, PATCH_GROWTH = 300, 1.6


@dataclass(frozen=True)
class AccuracyTarget:
    #: The estimated error allowed, as a share of each rise.
    tolerance: float
    #: Below this many cells a grid is so cheap that a tenth of the tolerance is asked for.
    cheap_cells: int
    max_cells: int
    max_patches: int
    #: Of an air region's first grid, and the most cells that any may have.
    flow_resolution: float
    max_flow_cells: int

    def patches_at(self, depth: int) -> int:
        """The budget of radiation patches for the grid that follows so many others."""
        return int(min(_FIRST_PATCHES * PATCH_GROWTH**depth, self.max_patches))


TARGETS: dict[str, AccuracyTarget] = {
    "draft": AccuracyTarget(0.03, 2_000, 300_000, 1_500, 0.8, 120_000),
    "normal": AccuracyTarget(0.01, 10_000, 1_500_000, 3_500, 1.0, 400_000),
    "fine": AccuracyTarget(0.003, 40_000, 4_000_000, 7_000, 1.5, 1_200_000),
}

#: The error that a board's copper may add at any accuracy, as a share of each rise.
COPPER_TOLERANCE = 0.05

# Set against converged answers, and checked on other problems by benchmarks/accuracy/error_coverage.py.
_SHARE_OF_TARGET = 0.1
_SHARES_OF_EXCESS = (1.0, 1.5)
# The largest error that steps were seen to cause, as a share of the rise: 25 % along a strap, and 21 % across glue.
_OF_STEPS = 0.3


class GridErrors:
    """The estimated grid error of the finer of two solutions."""

    def __init__(
        self,
        problem: Problem,
        fine: "GridSolution",
        coarse: "GridSolution",
        target: AccuracyTarget,
        is_cut_short: bool = False,
    ) -> None:
        """Where refinement `is_cut_short`, the true answer may lie anywhere between the two schemes."""
        shares = (1.0, 1.0) if is_cut_short else fine.readings.error_shares
        rises, judged = rises_of(problem, fine), _held_to_target(problem, fine)
        own = grid_error(fine.readings.temperatures, coarse.readings.temperatures, shares)
        _widen_peaks(own, fine, coarse)
        #: For each of `Readings.temperatures`: its rise, or infinity if the target does not apply to it.
        self.scales = np.where(judged, rises, np.inf)
        self.relative = own / self.scales
        # A reading's gap and change can both vanish by chance, while the errors around it still reach it.
        usual = max(target.tolerance, np.median(self.relative[judged]) if judged.any() else 0)
        of_worst = fine.readings.share_of_worst * min(self.relative.max(), usual)
        least = max(of_worst, _SHARE_OF_TARGET * target.tolerance)
        self.temperatures = np.maximum(own, least * rises)
        self.heat_out = grid_error(fine.readings.heat_out, coarse.readings.heat_out, shares)
        flowing = np.ptp(fine.cell_temperature) > 1e-6 and not fine.has_jump and fine.upper.budget.throughput
        self.relative_flow = float(self.heat_out.max() / flowing) if flowing else 0.0
        self.worst = max(float(self.relative.max()), self.relative_flow)
        #: Of each resolved flow's pressure drop, as a share.
        self.pressure_drops: dict[str, float] = {}
        #: The largest share of a rise by which the boards' copper may be out.
        self.of_copper = 0.0
        self._rises, self._throughput = rises, fine.upper.budget.throughput

    def with_more(self, temperatures: Floats, heat_out: Floats) -> "GridErrors":
        """With errors from another cause, such as the air regions' own grids."""
        both = copy.copy(self)
        both.temperatures, both.heat_out = np.hypot(self.temperatures, temperatures), np.hypot(self.heat_out, heat_out)
        both.relative = np.hypot(self.relative, temperatures / self.scales)
        both.relative_flow = float(both.heat_out.max() / self._throughput) if self.relative_flow else 0.0
        both.worst = max(float(both.relative.max()), both.relative_flow)
        return both

    def with_shares(self, shares: Floats | float) -> "GridErrors":
        """With errors that are given as shares of the rises."""
        return self.with_more(shares * self._rises, 0 * self.heat_out)

    def with_copper(self, shares: Floats) -> "GridErrors":
        """These are held to a tolerance of their own."""
        both = copy.copy(self)
        both.temperatures = np.hypot(self.temperatures, shares * self._rises)
        both.of_copper = float(shares[np.isfinite(self.scales)].max(initial=0))
        return both

    def with_steps(self) -> "GridErrors":
        """With the error of steps that stand for curved or tilted solids, which no finer grid removes."""
        both = self.with_more(_OF_STEPS * self._rises, np.full(len(self.heat_out), _OF_STEPS * self._throughput))
        both.worst = max(both.worst, _OF_STEPS)
        return both

    def scaled_to(self, problem: Problem, solved: "GridSolution") -> "GridErrors":
        """The same relative errors, for another load on the same grid."""
        carried = copy.copy(self)
        carried.temperatures = self.temperatures * (rises_of(problem, solved) / self._rises)
        carried.heat_out = self.heat_out * (
            solved.upper.budget.throughput / self._throughput if self._throughput else 1
        )
        return carried


def copper_warnings(share: float) -> list[str]:
    if share <= COPPER_TOLERANCE:
        return []
    return [
        f"A board's copper is tiled as finely as this accuracy allows, and leaves an estimated error of {share:.1%}, "
        f"over its target of {COPPER_TOLERANCE:.0%}. Read each result's error."
    ]


def grid_error(fine: Floats, coarse: Floats, shares: tuple[float, float]) -> Floats:
    """From the gap between the schemes, and from how far their midpoint moved since the previous grid."""
    half_gap, change = np.abs(fine[0] - fine[1]) / 2, np.abs(fine.mean(axis=0) - coarse.mean(axis=0))
    return np.hypot(shares[0] * half_gap, shares[1] * change)


def _widen_peaks(errors: Floats, fine: "GridSolution", coarse: "GridSolution") -> None:
    """A peak that a neighbour makes lies on an edge, where both schemes read low and converge only slowly.

    Its error is at least the mean's, plus a far larger share of the doubt in how far it stands above that mean.
    """
    count = len(fine.load.powers)
    of_means, of_peaks = errors[:count], errors[count : 2 * count]
    excess, coarse_excess = (own.readings.peaks - own.readings.means for own in (fine, coarse))
    widened = of_means + grid_error(excess, coarse_excess, _SHARES_OF_EXCESS)
    is_bracketed = (fine.load.powers > 0) & fine.readings.brackets_peaks
    np.maximum(of_peaks, widened, out=of_peaks, where=~is_bracketed)


def relative_changes(problem: Problem, fine: "GridSolution", coarse: "GridSolution") -> tuple[Floats, float]:
    """How far each reading differs as a share of its rise, and the most that any which is held to the target does."""
    changes = np.abs((fine.readings.temperatures - coarse.readings.temperatures).mean(axis=0)) / rises_of(problem, fine)
    return changes, float(changes[_held_to_target(problem, fine)].max(initial=0))


def rises_of(problem: Problem, solved: "GridSolution") -> Floats:
    """What each reading's error is measured against."""
    sinks = solved.load.sinks[[boundary.is_sink for boundary in problem.boundaries]]
    distance = np.abs(solved.readings.temperatures.mean(axis=0)[:, np.newaxis] - sinks)
    span = np.abs(solved.cell_temperature - solved.load.reference).max()
    # A reading next to a sink's temperature has almost no rise, and no grid could hold it to a share of that.
    # Under a cooler, any reading may happen to lie there.
    least = (0.25 if solved.load.powers.min() < 0 else 0.002) * span + 1e-4
    return np.maximum(distance.min(axis=1), 0.25 * distance.max(axis=1)).clip(min=least)


def _held_to_target(problem: Problem, solved: "GridSolution") -> Bools:
    """The means of opaque, flowing or heated solids, the peaks of heated or limited ones, and the probes."""
    present, heated = solved.readings.means[0] > 0, solved.load.powers != 0
    flowing = {name for region in problem.regions for name in region.solids}
    opaque = np.array([not solid.material.transparent or solid.name in flowing for solid in problem.solids])
    limited = np.array([solid.limit is not None for solid in problem.solids])
    probes = np.ones(len(problem.probes), dtype=bool)
    return np.concatenate([present & (opaque | heated), present & (heated | limited), probes])
