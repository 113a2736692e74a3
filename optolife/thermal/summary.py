"""Turn the last two grids' fields into a Solution."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from optolife.geometries.materials import Floats
from optolife.thermal.accuracy import Errors, Target
from optolife.thermal.heat_paths import heat_paths
from optolife.thermal.level import Level, Pair
from optolife.thermal.solution import Checks, Estimate, Field, SolidTemperature, Solution

_IMPLAUSIBLE_RISE_K = 500


def summarise(level: Level, pair: Pair, errors: Errors, target: Target, warnings: tuple[str, ...]) -> Solution:
    problem, count = level.cells.problem, len(level.cells.problem.solids)
    readings = _estimates(pair.readings.temperatures, errors.temperatures)
    means, peaks, probes = readings[:count], readings[count : 2 * count], readings[2 * count :]
    heat_out = _estimates(pair.readings.heat_out, errors.heat_out)
    paths = heat_paths(level.hot, pair.hot.temperature)
    solids = {
        solid.name: SolidTemperature(means[index], peaks[index], float(pair.load.powers[index]), paths[index])
        for index, solid in enumerate(problem.solids)
        if level.cells.solid_volume[index]
    }
    budgets = [state.budget for state in (pair.hot, pair.cool)]
    flowing = max(budgets[0].throughput, 1e6 * level.hot_balance.rounding(pair.hot.temperature))
    checks = Checks(
        cells=level.cells.count,
        shape=level.cells.number.shape,
        radiation_patches=level.enclosure.count if level.enclosure else 0,
        accuracy_met=bool(errors.worst <= target.tolerance),
        residual=max(float(np.abs(budget.residual).sum()) for budget in budgets) / flowing,
        imbalance=max(budget.imbalance for budget in budgets) / flowing,
    )
    if not checks.accuracy_met:
        warnings += (
            f"The grid stopped at {checks.cells:,} cells with an estimated error of {errors.worst:.1%} in "
            f"{_least_accurate(level, errors)}, over the target of {target.tolerance:.1%}. Read each result's error.",
        )
    if pair.has_jump:
        warnings += (
            "Two boundaries with different fixed temperatures meet. The temperatures hold, but the heat flow between "
            "those boundaries grows without limit on finer grids. Part them, or use h, if that flow matters.",
        )
    field, airflow = field_of(level, pair), {}
    if pair.streams or level.hot_balance.films:
        from optolife.thermal.air import findings

        velocity, pressure = findings.field_arrays(level, pair)
        field = replace(field, velocity=velocity, pressure=pressure)
        airflow = findings.airflows(level, pair, errors.pressure_drops)
    return Solution(
        solids=solids,
        probes={probe.name: reading for probe, reading in zip(problem.probes, probes, strict=True)},
        heat_out={boundary.name: heat for boundary, heat in zip(problem.boundaries, heat_out, strict=True)},
        field=field,
        checks=checks,
        warnings=(*warnings, *range_warnings(level, pair)),
        airflow=airflow,
    )


def _least_accurate(level: Level, errors: Errors) -> str:
    problem = level.cells.problem
    if errors.relative_flow == errors.worst:
        return f"the heat through '{problem.boundaries[errors.heat_out.argmax()].name}'"
    return f"'{[each.name for each in problem.solids * 2 + problem.probes][errors.relative.argmax()]}'"


def _estimates(pair: Floats, errors: Floats) -> list[Estimate]:
    return [Estimate(*both) for both in zip(pair.mean(axis=0).tolist(), errors.tolist(), strict=True)]


def range_warnings(level: Level, pair: Pair) -> Iterator[str]:
    solids, owner, temperature = level.cells.problem.solids, level.cells.owner, pair.cell_temperature
    for material in dict.fromkeys(solid.material for solid in solids if solid.material.law):
        inside = np.array([solid.material == material for solid in solids])[owner]
        reached = pair.vertex_temperature[level.cool.cell_nodes[:, inside]].ravel()
        assert material.law
        low, high = material.law.valid
        if len(reached) and (reached.min() < low - 0.01 or reached.max() > high + 0.01):
            yield (
                f"Material '{material.name}' spans {reached.min():.0f} to {reached.max():.0f} K, "
                f"but its conductivity is known only from {low:.0f} to {high:.0f} K."
            )
    if pair.streams or level.hot_balance.films:
        from optolife.thermal.air.findings import reservations

        yield from reservations(level, pair)
    if temperature.max() > pair.load.sinks.max() + _IMPLAUSIBLE_RISE_K:
        yield (
            f"Solid '{solids[owner[temperature.argmax()]].name}' reaches {temperature.max():.0f} K, which no "
            "electronic part survives. Check its power, its size and its path to a boundary."
        )


def field_of(level: Level, pair: Pair) -> Field:
    problem = level.cells.problem
    return Field(
        layout=level.cells.layout,
        solid_names=tuple(solid.name for solid in problem.solids),
        transparent=tuple(solid.material.transparent for solid in problem.solids),
        cell_temperature=pair.cell_temperature,
        points=level.cool.points,
        point_temperature=pair.vertex_temperature,
        corners=level.cool.cell_nodes.T,
    )
