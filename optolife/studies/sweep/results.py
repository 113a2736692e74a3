"""What `sweep` returns. Varied values are in their keys' usual units, and temperatures in kelvin."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from optolife.errors import suggestion
from optolife.inputs.case.loading import Case
from optolife.studies.common import StudyResults, pooled_warnings
from optolife.studies.sweep import analysis
from optolife.studies.sweep.evaluation import Evidence
from optolife.studies.sweep.failure_rates import Columns
from optolife.studies.sweep.points import Points
from optolife.studies.unsolved import Unsolved
from optolife.thermal.solvers.grid_error import Accuracy

_FEW_SAMPLES = 100


@dataclass(frozen=True, eq=False)
class Series:
    """The points of one variant in one environment. Every array has an item for each point.

    Attributes:
        values: Each varied value by its key, in the key's usual unit; temperatures are in K.
        columns: Each figure by its name in `sweep-points.csv`, such as `mtbf_h`. It is NaN where a point failed.
        failed: Whether each point could not be built or solved.
        errors: Why, by the index of the point.
        missed: How many requirements each point misses.
        spreads: The uncertainty at each point of the grid; empty if no value has a distribution.
    """

    points: Points
    columns: Columns
    #: By name, a figure that is negative where the requirement is missed.
    requirements: Columns
    errors: dict[int, str]
    evidence: Evidence
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Series {self.points.label!r}: {self.points.count} points, {len(self.errors)} failed>"

    @property
    def values(self) -> dict[str, np.ndarray]:
        """Each varied value at every point."""
        return {factor.key: factor.values for factor in self.points.factors}

    @cached_property
    def failed(self) -> np.ndarray:
        return np.isin(np.arange(self.points.count), list(self.errors))

    @cached_property
    def missed(self) -> np.ndarray:
        """How many requirements each point misses."""
        return sum((slack < 0 for slack in self.requirements.values()), np.zeros(self.points.count, dtype=int))

    @property
    def headline(self) -> str:
        """The column that is ranked and plotted: the MTBF, or else the shortest laser life or the hottest point."""
        varies = [key for key in ("mtbf_h", "shortest_life_h", "hottest_K") if key in self.columns]
        for key in varies:
            values = self.columns[key][np.isfinite(self.columns[key])]
            if np.ptp(values) > 1e-9 * values[0]:
                return key
        return varies[0]

    @cached_property
    def ranking(self) -> analysis.Ranking | None:
        return analysis.rank(self.points, self.headline, self.columns[self.headline], self.headline.endswith("_h"))

    @cached_property
    def derating(self) -> analysis.Derating | None:
        return analysis.derate(self.points, self.requirements)

    @cached_property
    def spreads(self) -> tuple[analysis.Spread, ...]:
        """For each point of the grid; none without distributions."""
        if not any(factor.is_uncertain for factor in self.points.factors):
            return ()
        figures = {key: column for key, column in self.columns.items() if "error_" not in key.rpartition(".")[2]}
        return tuple(analysis.uncertainty_summaries(self.points, figures, self.requirements, self.failed))

    @property
    def warnings(self) -> list[str]:
        found = list(self.notes)
        if self.errors:
            point = min(self.errors)
            found.append(
                f"{len(self.errors):,} of {self.points.count:,} points failed, and are left out of every figure. "
                f"Point {point + 1}: {self.errors[point]}"
            )
        if self.spreads and self.spreads[0].samples < _FEW_SAMPLES:
            found.append(f"{self.spreads[0].samples} samples are too few to place a 5th or a 95th percentile well.")
        return found


@dataclass(frozen=True)
class Sweep(StudyResults):
    """What `sweep` returns. Look a series up with `sweep["baseline", "office"]`.

    Attributes:
        series: One for each variant and environment that was swept.
        unsolved: Those in which no point has a solution. It is empty unless this came from a `ConvergenceError`.
        seed: The seed of the samples.
        warnings: Every reservation, once each.
    """

    study = "sweep"

    case: Case
    accuracy: Accuracy
    seed: int
    series: tuple[Series, ...]
    notes: tuple[str, ...]
    #: How many solves were taken from an interrupted sweep, and the file that kept this one's.
    resumed: int
    journal: Path | None
    unsolved: tuple[Unsolved, ...] = ()

    def __repr__(self) -> str:
        return f"<Sweep of {self.case.name!r}: {', '.join(each.points.label for each in self.series)}>"

    def __getitem__(self, key: tuple[str, str]) -> Series:
        found = {(each.points.variant, each.points.environment): each for each in self.series}
        for each in self.unsolved:
            if key == (each.variant, each.environment):
                raise KeyError(f"{each.label} has no solution: {each.message}")
        if key not in found:
            raise KeyError(f"no such series. {suggestion('/'.join(key), map('/'.join, found))}")
        return found[key]

    @property
    def warnings(self) -> list[str]:
        return [*self.notes, *pooled_warnings({each.points.label: each.warnings for each in self.series})]
