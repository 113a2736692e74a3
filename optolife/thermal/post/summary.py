"""Turn the last two grids' fields into a Solution."""

from collections.abc import Iterator

import numpy as np

from optolife.arrays import Floats
from optolife.thermal.post.heat_paths import heat_paths
from optolife.thermal.solution import Checks, Estimate, SolidTemperature, Solution
from optolife.thermal.solvers.discretisation import Discretisation, GridSolution
from optolife.thermal.solvers.grid_error import AccuracyTarget, GridErrors, copper_warnings

_IMPLAUSIBLE_RISE_K = 500


def summarise(
    grid: Discretisation,
    solved: GridSolution,
    errors: GridErrors,
    target: AccuracyTarget,
    warnings: tuple[str, ...],
    cause: str,
) -> Solution:
    """`cause` says why the target was missed, if that was not the limit on cells."""
    problem, count = grid.cells.problem, len(grid.cells.problem.solids)
    readings = _estimates(solved.readings.temperatures, errors.temperatures)
    means, peaks, probes = readings[:count], readings[count : 2 * count], readings[2 * count :]
    heat_out = _estimates(solved.readings.heat_out, errors.heat_out)
    paths = heat_paths(grid.upper, solved.upper.temperature)
    solids = {
        solid.name: SolidTemperature(means[index], peaks[index], float(solved.load.powers[index]), paths[index])
        for index, solid in enumerate(problem.solids)
        if grid.cells.solid_volume[index]
    }
    budgets = [state.budget for state in (solved.upper, solved.lower)]
    flowing = max(budgets[0].throughput, 1e6 * grid.upper_balance.rounding(solved.upper.temperature))
    of_copper = copper_warnings(errors.of_copper)
    checks = Checks(
        cells=grid.cells.count,
        shape=grid.shape,
        radiation_patches=grid.enclosure.count if grid.enclosure else 0,
        accuracy_met=bool(errors.worst <= target.tolerance and not of_copper),
        residual=max(float(np.abs(budget.residual).sum()) for budget in budgets) / flowing,
        imbalance=max(budget.imbalance for budget in budgets) / flowing,
    )
    if errors.worst > target.tolerance:
        warnings += (
            f"The grid stopped at {checks.cells:,} cells with an estimated error of {errors.worst:.1%} in "
            f"{_least_accurate(grid, errors)}, over the target of {target.tolerance:.1%}. "
            + f"{cause} Read each result's error.".lstrip(),
        )
    if solved.has_jump:
        warnings += (
            "Two boundaries with different fixed temperatures meet. The temperatures hold, but the heat flow between "
            "those boundaries grows without limit on finer grids. Part them, or use h, if that flow matters.",
        )
    airflow = {}
    if _has_air(grid):
        from optolife.thermal.post.airflow import airflows

        airflow = airflows(grid, solved, errors.pressure_drops)
    return Solution(
        solids=solids,
        probes={probe.name: reading for probe, reading in zip(problem.probes, probes, strict=True)},
        heat_out={boundary.name: heat for boundary, heat in zip(problem.boundaries, heat_out, strict=True)},
        field=grid.field(solved),
        checks=checks,
        warnings=(*warnings, *of_copper, *range_warnings(grid, solved)),
        airflow=airflow,
    )


def _has_air(grid: Discretisation) -> bool:
    """What is reported of it needs much of SciPy, which is slow to import."""
    problem = grid.cells.problem
    return bool(problem.regions) or any(boundary.air for boundary in problem.boundaries)


def _least_accurate(grid: Discretisation, errors: GridErrors) -> str:
    problem = grid.cells.problem
    if errors.relative_flow == errors.worst:
        return f"the heat through '{problem.boundaries[errors.heat_out.argmax()].name}'"
    return f"'{[each.name for each in problem.solids * 2 + problem.probes][errors.relative.argmax()]}'"


def _estimates(both: Floats, errors: Floats) -> list[Estimate]:
    return [Estimate(*both) for both in zip(both.mean(axis=0).tolist(), errors.tolist(), strict=True)]


def range_warnings(grid: Discretisation, solved: GridSolution) -> Iterator[str]:
    solids, owner, temperature = grid.cells.problem.solids, grid.cells.owner, solved.cell_temperature
    for material in dict.fromkeys(solid.material for solid in solids if solid.material.law):
        inside = np.array([solid.material == material for solid in solids])[owner]
        reached = grid.temperatures_in(solved, inside)
        assert material.law
        low, high = material.law.valid
        if len(reached) and (reached.min() < low - 0.01 or reached.max() > high + 0.01):
            yield (
                f"Material '{material.name}' spans {reached.min():.0f} to {reached.max():.0f} K, "
                f"but its conductivity is known only from {low:.0f} to {high:.0f} K."
            )
    if _has_air(grid):
        from optolife.thermal.post.airflow import airflow_warnings

        yield from airflow_warnings(grid, solved)
    if temperature.max() > solved.load.sinks.max() + _IMPLAUSIBLE_RISE_K:
        yield (
            f"Solid '{solids[owner[temperature.argmax()]].name}' reaches {temperature.max():.0f} K, which no "
            "electronic part survives. Check its power, its size and its path to a boundary."
        )
