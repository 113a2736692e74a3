"""A variant's temperatures as a quick function of its powers, its ambient and its cooling, for the report's sliders."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from optolife.arrays import Floats
from optolife.errors import ConvergenceError, InputError, OptolifeError
from optolife.inputs.case.design import Design, Environment
from optolife.studies.coupling.model import CoupledModel
from optolife.studies.run.rating import solve_in
from optolife.studies.run.results import Result
from optolife.studies.run.sliders import Slider, WhatIf
from optolife.studies.sweep.reduced_model import reduce
from optolife.thermal.air_conditions import Convection, FinChannels
from optolife.thermal.problem import Boundary
from optolife.thermal.refusals import refuse_unsupported

_MOST_POWERS, _POINTS, _REACHES, _MOST_ERROR_K = 6, 400, (1.0, 0.5, 0.2), 0.5
_COOLER_K, _WARMER_K, _POWER_SHARE, _COOLING_FACTOR = 25.0, 15.0, 0.5, 2.0


def what_if(model: CoupledModel, result: Result, report: Callable[[str], None]) -> WhatIf:
    """Its ranges are narrowed until it passes its checks."""
    assert result.design.problem
    refuse_unsupported(result.design.problem, "what_if")
    for reach in _REACHES[:-1]:
        with suppress(OptolifeError):
            return _fitted(model, result, tuple(_sliders(result, reach)), report)
    return _fitted(model, result, tuple(_sliders(result, _REACHES[-1])), report)


def _sliders(result: Result, reach: float) -> Iterator[Slider]:
    problem, factor, share = result.design.problem, _COOLING_FACTOR**reach, _POWER_SHARE * reach
    assert problem
    ambient = result.environment.ambient
    if ambient:
        yield Slider("ambient", "ambient", ambient - reach * _COOLER_K, ambient, ambient + reach * _WARMER_K)
    if any(own.h for own in problem.boundaries):
        yield Slider("film coefficients", "h", 1 / factor, 1, factor)
    if any(_blown(own, 2) != own for own in problem.boundaries):
        yield Slider("air speed", "speed", 1 / factor, 1, factor)
    heated = sorted((own for own in problem.solids if own.power > 0), key=lambda own: -own.power)
    apart = len(heated) if len(heated) <= _MOST_POWERS else _MOST_POWERS - 1
    for group in filter(None, [*([own] for own in heated[:apart]), heated[apart:]]):
        name, power = group[0].name if len(group) == 1 else f"{len(group)} others", sum(own.power for own in group)
        yield Slider(name, "power", power * (1 - share), power, power * (1 + share), tuple(own.name for own in group))


def _blown(boundary: Boundary, factor: float) -> Boundary:
    air = boundary.air
    if isinstance(air, Convection):
        return replace(boundary, air=replace(air, speed=air.speed * factor))
    if isinstance(air, FinChannels) and (supply := air.supply):
        speed, flow = (own and own * factor for own in (supply.speed, supply.flow))
        return replace(boundary, air=replace(air, supply=replace(supply, speed=speed, flow=flow)))
    return boundary


def _changed(result: Result, sliders: tuple[Slider, ...], inputs: Floats) -> tuple[Design, Environment]:
    design, environment, problem = result.design, result.environment, result.design.problem
    assert problem
    boundaries, factors = problem.boundaries, dict[str | None, float]()
    for slider, given in zip(sliders, inputs.tolist(), strict=True):
        value = slider.value_of(given)
        factors |= dict.fromkeys(slider.solids, value / slider.usual)
        if slider.kind == "ambient":
            environment = replace(environment, ambient=value)
        elif slider.kind != "power":
            boundaries = tuple(
                replace(own, h=own.h * value) if slider.kind == "h" else _blown(own, value) for own in boundaries
            )
    solids = tuple(replace(own, power=own.power * factors.get(own.name, 1)) for own in problem.solids)
    added: dict[str | None, float] = {
        new.name: new.power - old.power for new, old in zip(solids, problem.solids, strict=True)
    }
    parts = tuple(replace(own, rise=own.rise + own.rise_per_watt * added.get(own.solid, 0)) for own in design.parts)
    return replace(design, problem=replace(problem, solids=solids, boundaries=boundaries), parts=parts), environment


def _hottest_points(result: Result) -> dict[str, float]:
    assert result.thermal
    assert result.design.problem
    solids = [own.name for own in result.design.problem.solids if own.power > 0 or own.limit]
    found = {name: result.thermal.solids[name].peak.value for name in solids}
    return found | {f"laser {name}": own.junction for name, own in result.lasers.items()}


def _readings(result: Result) -> Floats:
    return np.array([*_hottest_points(result).values(), *(own.temperature.value for own in result.parts.values())])


def _fitted(model: CoupledModel, result: Result, sliders: tuple[Slider, ...], report: Callable[[str], None]) -> WhatIf:
    """It is fitted on the coarser grid, moved to agree with the result, and checked on the result's own grid."""
    as_designed = _readings(result)
    if not (sliders and len(as_designed)):
        raise InputError("it has no power, ambient or film coefficient to move.")
    coarser, cautions, count = model.coarser(), dict[str, None](), len(sliders)

    def solved(on: CoupledModel, inputs: Floats) -> Floats:
        report(f"{result.design.name}: what if")
        design, environment = _changed(result, sliders, inputs)
        found = solve_in(on.changed_to(design), design, environment, refine=False)
        if any(own.saturated != result.coolers[name].saturated for name, own in found.coolers.items()):
            raise ConvergenceError("a cooler is too near its saturation. Use `optolife sweep`.")
        cautions.update(dict.fromkeys(found.state.warnings))
        return _readings(found)

    usual, hottest = (
        np.array([own.input_of(own.usual) for own in sliders]),
        np.array([np.sign(own.exponent) for own in sliders]),
    )
    random = np.random.default_rng(0)
    points = np.unique(np.vstack([usual, hottest, random.uniform(-1.6, 1.6, (_POINTS, count)).clip(-1, 1)]), axis=0)
    is_load, judged = np.array([own.exponent == 1 for own in sliders]), np.ones(len(as_designed), dtype=bool)
    found = reduce(points, lambda row: solved(coarser, points[row]), judged, is_load)
    shift = as_designed - found.surface.at(usual[np.newaxis])[0]
    surface = replace(found.surface, plane=found.surface.plane + np.eye(count + 1, 1) * shift)
    checked = np.array([hottest, random.choice([-1.0, 1.0], count), random.uniform(-1, 1, count)])
    missed = float(np.abs(surface.at(checked) - [solved(model, own) for own in checked]).max())
    assert result.thermal
    if missed > _MOST_ERROR_K + max(own.peak.error for own in result.thermal.solids.values()):
        raise ConvergenceError(f"it was {missed:.2g} K from a full solve. Use `optolife sweep`.")
    said = tuple(text for text in cautions if text not in result.state.warnings)
    return WhatIf(
        result.environment.name,
        sliders,
        tuple(_hottest_points(result)),
        surface,
        found.solves,
        max(missed, *found.checks),
        said,
    )
