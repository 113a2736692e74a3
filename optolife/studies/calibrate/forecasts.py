"""The fitted values' uncertainty, carried through to temperatures and MTBF."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from optolife.arrays import Floats
from optolife.reliability import mtbf
from optolife.studies.calibrate.results import Forecast, Interval
from optolife.studies.calibrate.trials import Figure, Results, figures_of


def forecasts(results: Results, changes: Callable[[Sequence[Figure]], Floats], confidence: float) -> Iterator[Forecast]:
    """`changes` gives some figures' shifts at each draw. Each interval takes in its grid error too."""
    for condition, result in results.items():
        assert result.thermal
        assert result.design.problem
        limits = {solid.name: solid.limit for solid in result.design.problem.solids if solid.limit}
        limits |= {f"laser {lane.name}": lane.limit for lane in result.design.lasers if lane.limit}
        solids = [name for name, solid in result.thermal.solids.items() if solid.power > 0 or name in limits]
        wanted: dict[str, Figure] = {name: (condition, "peak", name) for name in solids}
        wanted |= {f"laser {name}": (condition, "junction", name) for name in result.lasers}
        figures = list(wanted.values())
        if result.mtbf:
            figures.append((condition, "rate", ""))
        if not figures:
            continue
        values, errors = figures_of(results, figures)
        below, above = np.quantile(changes(figures), [(1 - confidence) / 2, (1 + confidence) / 2], axis=0)
        ends = values, values - np.hypot(below.clip(max=0), errors), values + np.hypot(above.clip(min=0), errors)
        found = [Interval(*row) for row in np.transpose(ends).tolist()]
        life = Interval(*(mtbf(math.exp(found[-1][end])) for end in (0, 2, 1))) if result.mtbf else None
        yield Forecast(condition, dict(zip(wanted, found, strict=False)), limits, life)
