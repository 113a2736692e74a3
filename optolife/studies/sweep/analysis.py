"""What a series' points say: what matters, how far a value may go, and how likely a limit is to be passed."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from optolife.arrays import Floats
from optolife.studies.sweep.failure_rates import Columns
from optolife.studies.sweep.points import AMBIENT, Factor, Points

#: The ends of an interval, and the share of samples that must meet a requirement for derating.
LOW, HIGH = 0.05, 0.95
_Z = 1.645
_FINE_STEPS = 2001


@dataclass(frozen=True)
class Influence:
    """A value's own effect, averaged over the others."""

    key: str
    #: Of the variance over the whole sweep.
    share: float
    low: Any
    high: Any
    #: The figure at `high` less that at `low`; for a logarithm, their ratio.
    change: float


@dataclass(frozen=True)
class Ranking:
    of: str
    as_ratio: bool
    influences: tuple[Influence, ...]
    #: The share of the variance that comes from values acting together.
    unexplained: float


@dataclass(frozen=True)
class Span:
    """The stretch of one value over which every requirement holds, with the other axes at `where`."""

    where: dict[str, Any]
    lowest: float | None
    highest: float | None
    #: The requirement that ends it; None where it reaches the end of the sweep.
    lowest_set_by: str | None = None
    highest_set_by: str | None = None


@dataclass(frozen=True)
class Derating:
    key: str
    spans: tuple[Span, ...]


@dataclass(frozen=True)
class Chance:
    """With its 90 % sampling interval. A point that failed counts as a miss in `upper` alone."""

    value: float
    lower: float
    upper: float


@dataclass(frozen=True)
class Spread:
    """What the samples show at one point of the grid.

    Attributes:
        where: The grid's values at this point.
        samples: The number of samples.
        intervals: The 5th, 50th and 95th percentiles of each figure.
        chances: The chance of missing each requirement: its `value`, and the `lower` and `upper` ends of its 90 %
            sampling interval.
        chance_of_any: Likewise, the chance of missing any of them.
    """

    where: dict[str, Any]
    samples: int
    failed: int
    intervals: dict[str, tuple[float, float, float]]
    chances: dict[str, Chance]
    chance_of_any: Chance | None


def rank(points: Points, of: str, figure: Floats, as_ratio: bool) -> Ranking | None:
    """Main effects, from a least-squares fit of a sum of one curve for each value. None with too few points."""
    solved = np.isfinite(figure)
    factors = [factor for factor in points.factors if len(factor.distinct) > 1]
    target = np.log(figure[solved]) if as_ratio else figure[solved]
    if not factors or len(target) < 2 or np.ptp(target) < 1e-9:
        return None
    for degree in (6, 3, 1):
        bases = [_basis(factor, solved, degree) for factor in factors]
        spare = 1 if all(factor.levels for factor in factors) else 3
        if len(target) >= spare * (sum(basis.shape[1] for basis in bases) + 1):
            break
    else:
        return None
    matrix, centred = np.hstack(bases), target - target.mean()
    weights, _, found_rank, _ = np.linalg.lstsq(matrix, centred, rcond=None)
    if found_rank < matrix.shape[1]:
        return None
    curves = [
        basis @ own
        for basis, own in zip(bases, np.split(weights, np.cumsum([b.shape[1] for b in bases])), strict=False)
    ]
    unexplained = float(np.var(centred - matrix @ weights) / np.var(centred))
    total = sum(np.var(curve) for curve in curves) or 1.0
    influences = []
    for factor, curve in zip(factors, curves, strict=True):
        values = factor.values[solved]
        order = np.argsort(values if factor.parameter.kind else curve, kind="stable")
        low, high = (
            order[round(share * (len(order) - 1))] for share in ((LOW, HIGH) if factor.is_uncertain else (0, 1))
        )
        change = np.exp(curve[high] - curve[low]) if as_ratio else curve[high] - curve[low]
        share = (1 - unexplained) * np.var(curve) / total
        ends = values[[low, high]].tolist()
        influences.append(Influence(factor.key, float(share), ends[0], ends[1], float(change)))
    return Ranking(of, as_ratio, tuple(sorted(influences, key=lambda each: -each.share)), unexplained)


def _basis(factor: Factor, solved: np.ndarray, degree: int) -> Floats:
    values = factor.values[solved]
    levels, index = np.unique(values if factor.parameter.kind else values.astype(str), return_inverse=True)
    if not factor.parameter.kind or len(levels) <= degree + 1:
        basis = np.eye(len(levels))[index][:, 1:]
    else:
        values = np.log(values) if values.min() > 0 else values
        basis = np.polynomial.legendre.legvander(2 * (values - values.min()) / np.ptp(values) - 1, degree)[:, 1:]
    return np.asarray(basis - basis.mean(axis=0))


def requirement_margins(columns: Columns) -> Columns:
    """Each requirement by name: negative where it is missed."""
    found = {key.removeprefix("slack."): column for key, column in columns.items() if key.startswith("slack.")}
    for key, column in columns.items():
        if key.startswith("coolers.") and key.endswith(".saturated"):
            # Nothing says how near a cooler was to saturating, so no stretch up to a saturated point counts as safe.
            found[f"cooler {key.removeprefix('coolers.').removesuffix('.saturated')}"] = 1 - 1e9 * column
    return found


def on_grid(points: Points, column: Floats) -> Floats:
    """With an axis for each of the grid's, and then one of samples."""
    return column.reshape(*(len(axis.levels or ()) for axis in points.axes), -1)


def places(axes: list[Factor]) -> Iterator[dict[str, Any]]:
    for values in product(*(axis.levels or () for axis in axes)):
        yield dict(zip((axis.key for axis in axes), values, strict=True))


def derate(points: Points, requirements: Columns) -> Derating | None:
    """Along the ambient if that is an axis of the grid, and otherwise along the first one that is a number."""
    numeric = [axis for axis in points.axes if axis.parameter.kind and len(axis.distinct) > 1]
    if not (numeric and requirements):
        return None
    along = next((axis for axis in numeric if axis.key == AMBIENT), numeric[0])
    others, at = [axis for axis in points.axes if axis is not along], np.array(along.levels, dtype=float)
    samples = np.array([on_grid(points, column) for column in requirements.values()])
    # A sample that failed, or that misses any one requirement, is a miss.
    least = np.nan_to_num(samples, nan=-1e9).min(axis=0)
    index = np.argsort(least, axis=-1)[..., [int(LOW * least.shape[-1])]]
    typical = np.take_along_axis(samples, index[np.newaxis], axis=-1)[..., 0]
    lines = np.moveaxis(typical, [0, 1 + points.axes.index(along)], [-1, -2]).reshape(-1, len(at), len(requirements))
    spans = (
        _span(where, at, line, list(requirements), along) for where, line in zip(places(others), lines, strict=True)
    )
    return Derating(along.key, tuple(spans))


def _span(where: dict[str, Any], at: Floats, slack: Floats, names: list[str], along: Factor) -> Span:
    from scipy.interpolate import PchipInterpolator

    fine = at if along.parameter.whole else np.union1d(np.linspace(at[0], at[-1], _FINE_STEPS), at)
    known = np.isfinite(slack).all(axis=1)
    if not known.any():
        return Span(where, None, None)
    smooth = (
        PchipInterpolator(at[known], slack[known])(fine) if known.sum() > 1 else np.tile(slack[known], (len(fine), 1))
    )
    unsolved = np.interp(fine, at, ~known) > 0
    holds = (smooth >= 0).all(axis=1) & ~unsolved
    edges = np.flatnonzero(np.diff(holds, prepend=False, append=False)).reshape(-1, 2)
    if not len(edges):
        return Span(where, None, None)
    start, stop = max(edges.tolist(), key=lambda run: run[1] - run[0])

    def cause(index: int) -> str | None:
        if not 0 <= index < len(fine):
            return None
        return "a failed point" if unsolved[index] else names[int(smooth[index].argmin())]

    return Span(where, float(fine[start]), float(fine[stop - 1]), cause(start - 1), cause(stop))


def uncertainty_summaries(
    points: Points, figures: Columns, requirements: Columns, failed: np.ndarray
) -> Iterator[Spread]:
    samples = on_grid(points, failed).shape[-1]
    for group, where in enumerate(places(points.axes)):
        rows = slice(group * samples, (group + 1) * samples)
        solved = ~failed[rows]
        lost = int(failed[rows].sum())
        intervals = {}
        for key, column in figures.items():
            values = column[rows][np.isfinite(column[rows])]
            if len(values):
                low, median, high = np.quantile(values, [LOW, 0.5, HIGH]).tolist()
                intervals[key] = low, median, high
        misses = {name: slack[rows][solved] < 0 for name, slack in requirements.items() if solved.any()}
        chances = {name: _chance(missed, lost) for name, missed in misses.items()}
        of_any = _chance(np.any([*misses.values()], axis=0), lost) if misses else None
        yield Spread(where, samples, lost, intervals, chances, of_any)


def _chance(missed: np.ndarray, failed: int) -> Chance:
    def wilson(count: int, side: int) -> float:
        total = len(missed) + failed
        half = _Z * np.sqrt(count * (total - count) / total + _Z**2 / 4)
        return float(np.clip(round((count + _Z**2 / 2 + side * half) / (total + _Z**2), 12), 0, 1))

    return Chance(float(missed.mean()), wilson(int(missed.sum()), -1), wilson(int(missed.sum()) + failed, 1))
