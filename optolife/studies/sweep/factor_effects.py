"""What each varied value changes, found by building the design at its ends and comparing."""

from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any

from optolife.errors import InputError
from optolife.inputs.case.design import Design
from optolife.studies.sweep.failure_rates import RateTerms
from optolife.studies.sweep.points import Factor, Points


class EffectScope(IntEnum):
    NOTHING = 0
    #: Failure rates, limits and requirements: no new solve.
    RATES = 1
    #: Powers and ambients.
    LOADS = 2
    #: Conductivities, contacts, emissivities and h.
    EQUATIONS = 3
    SHAPE = 4


@dataclass(frozen=True)
class Effect:
    reach: EffectScope
    #: The terms of the failure rate at the value's lowest and highest, where both could be built.
    ends: tuple[RateTerms, RateTerms] | None = None


def effects_of(points: Points) -> tuple[Design | None, list[Effect]]:
    """The design at the middle of the sweep, and each factor's effect about that."""
    middle = [factor.middle for factor in points.factors]
    try:
        centre = points.design(middle)
    except InputError:
        return None, [Effect(EffectScope.SHAPE)] * len(middle)
    return centre, [_effect(points, index, middle, centre) for index in range(len(middle))]


def _effect(points: Points, index: int, middle: list[Any], centre: Design) -> Effect:
    factor = points.factors[index]
    values = [factor.distinct[0], factor.distinct[-1]] if factor.parameter.kind else factor.distinct
    try:
        designs = [points.design([*middle[:index], value, *middle[index + 1 :]]) for value in values]
    except InputError:
        return Effect(
            EffectScope.SHAPE if factor.parameter.path[0] not in ("prediction", "requirements") else EffectScope.RATES
        )
    reach = max(_scope(factor, centre, design) for design in designs)
    if not factor.parameter.kind:
        return Effect(EffectScope.SHAPE if reach > EffectScope.RATES else reach)
    return Effect(reach, (RateTerms.of(designs[0]), RateTerms.of(designs[1])))


def _scope(factor: Factor, one: Design, other: Design) -> EffectScope:
    path = factor.parameter.path
    if path[0] == "lasers":
        is_of_rates = path[2] in ("wearout", "limit") or str(path[2]).startswith("random_")
        return EffectScope.RATES if is_of_rates else EffectScope.LOADS
    if one.problem and other.problem:
        if one.problem.shape() != other.problem.shape():
            return EffectScope.SHAPE
        if one.problem.unloaded() != other.problem.unloaded():
            return EffectScope.EQUATIONS
    if _loads(one) != _loads(other):
        return EffectScope.LOADS
    return EffectScope.NOTHING if RateTerms.of(one).matches(RateTerms.of(other), 0) else EffectScope.RATES


def _loads(design: Design) -> object:
    problem = design.problem
    return (
        problem and replace(problem, solids=tuple(replace(solid, limit=None) for solid in problem.solids)),
        design.environments[0].ambient,
        design.coolers,
        [(part.name, part.solid, part.temperature, part.probes, part.rise) for part in design.parts],
    )
