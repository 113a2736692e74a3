"""The highest ambient and the least air with which a design keeps every limit."""

import math
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from optolife.errors import ConvergenceError, InputError, suggestion, warn_of
from optolife.inputs.case.build.module import HOST_AIR
from optolife.inputs.case.design import Design, Environment
from optolife.inputs.case.loading import Case, load_case
from optolife.inputs.case.variants import merged
from optolife.inputs.messages import naming
from optolife.inputs.units import ZERO_CELSIUS
from optolife.studies.common import Progress, StudyResults, pooled_warnings
from optolife.studies.coupling.model import CoupledModel
from optolife.studies.run.rating import solve_in
from optolife.studies.run.results import Result
from optolife.studies.unsolved import Unsolved, error_of, set_aside
from optolife.thermal.solution import Estimate
from optolife.thermal.solvers.grid_error import Accuracy

_TEMPERATURES, _SPEEDS = (213.15, 473.15), (0.1, 40.0)
#: The search ends at a margin between 0 and this, in K.
_CLOSE = 0.04
#: About what a factor of e in MTBF is worth, and a cooler's whole current, in K; and the margin of a runaway.
_PER_MTBF, _PER_COOLER, _RUNAWAY = 15.0, 60.0, -100.0


@dataclass(frozen=True)
class Edge:
    """Where the first limit is reached, as one value changes.

    Attributes:
        value: That value, in K or m/s, with its grid error; None if the search found no edge.
        limit: What sets it or, with no edge, why there is none.
        result: The solve there.
    """

    value: Estimate | None
    limit: str
    result: Result | None = field(default=None, repr=False)


@dataclass(frozen=True)
class DesignEnvelope:
    """One variant in one environment. An edge is None where the case has no such value to change.

    Attributes:
        result: The solve as the case has it.
        ambient: The highest ambient, with the case's own air.
        case_temperature: The highest temperature at which the case may be held, for a case that holds it.
        speed: The least speed of the air, at the environment's ambient.
        supply: The duct or the boundary whose speed that is. Any others change in proportion.
    """

    result: Result
    ambient: Edge | None
    case_temperature: Edge | None
    speed: Edge | None
    supply: str | None

    @property
    def warnings(self) -> list[str]:
        edges = {
            "highest ambient": self.ambient,
            "highest case temperature": self.case_temperature,
            "least air": self.speed,
        }
        own = self.result.warnings
        return own + [
            f"At the {name}: {message}"
            for name, edge in edges.items()
            for message in (edge.result.state.warnings if edge and edge.result else ())
            if message not in own
        ]


@dataclass(frozen=True)
class Envelope(StudyResults):
    """What `envelope` returns.

    Attributes:
        results: One for each variant and environment, in the case's order.
        unsolved: Those that have no solution as the case has them.
    """

    study = "envelope"

    case: Case = field(repr=False)
    accuracy: Accuracy
    results: tuple[DesignEnvelope, ...]
    unsolved: tuple[Unsolved, ...] = ()

    @property
    def warnings(self) -> list[str]:
        return pooled_warnings({each.result.label: each.warnings for each in self.results})


def envelope(
    case: Case | str | os.PathLike[str],
    variants: Sequence[str] | None = None,
    environments: Sequence[str] | None = None,
    accuracy: Accuracy = "normal",
    progress: Progress | None = None,
) -> Envelope:
    """The highest ambient and the least airflow that keep every limit, as from `optolife envelope`.

    Args:
        case: A case, or the name of its file. It needs a limit, a cooler or a required MTBF.
        variants: The variants to search; by default all.
        environments: The environments to search in; by default all.
        accuracy: `"draft"`, `"normal"` or `"fine"`, for grid errors within 3, 1 or 0.3 % of each rise.
        progress: Called with the steps done, their total, and a few words on the present one.

    Returns:
        The edges of each variant in each environment.

    Raises:
        InputError: The case cannot be used.
        ConvergenceError: Some variant has no solution as the case has it. The rest are in the error's `results`.
    """
    case = case if isinstance(case, Case) else load_case(case)
    results: list[DesignEnvelope] = []
    unsolved: list[Unsolved] = []
    with naming(case.path):
        designs = [case.design(name) for name in dict.fromkeys(variants)] if variants else case.designs
        known = {own.name: own for design in designs for own in design.environments}
        for name in (name for name in environments or () if name not in known):
            raise InputError(f"there is no environment '{name}'. {suggestion(name, known)}")
        chosen = [
            (own, place) for own in designs for place in own.environments if place.name in (environments or known)
        ]

        def report(doing: str) -> None:
            if progress:
                progress(len(results) + len(unsolved), len(chosen), doing)

        for design, environment in chosen:
            with naming(design.label), set_aside(unsolved, design.name, environment.name):
                results.append(
                    _envelope_of(case, design, environment, CoupledModel(design, accuracy, "pyamg", report).uncached())
                )
    done = Envelope(case, accuracy, tuple(results), tuple(unsolved))
    warn_of(done.warnings)
    if unsolved:
        raise error_of(done.unsolved, case.path, done)
    return done


def _envelope_of(case: Case, design: Design, environment: Environment, model: CoupledModel) -> DesignEnvelope:
    first, tables = solve_in(model, design, environment), case.tables[design.name]
    if not _margins(first):
        raise InputError("it has no limit to keep. Give a solid or a laser a limit, or add requirements.mtbf.")

    def solved(changes: dict[str, Any], place: Environment = environment) -> Result:
        changed = case.design_from(design.name, merged(tables, changes)) if changes else design
        return solve_in(model.changed_to(changed), changed, place, refine=False)

    ambient = held = speed = None
    sinks = [boundary for boundary in design.problem.boundaries if boundary.is_sink] if design.problem else []
    if environment.ambient and (not sinks or any(sink.sink_temperature(None) is None for sink in sinks)):
        ambient = _edge(
            lambda at: solved({}, replace(environment, ambient=at)), first, environment.ambient, _TEMPERATURES, 1.0
        )
    if design.held_case:
        held = _edge(
            lambda at: solved({"module": {"case_temperature": f"{at!r} K"}}),
            first,
            design.held_case,
            _TEMPERATURES,
            1.0,
        )
    speeds = _speeds(first, tables)
    supply = next(iter(speeds), None)
    if supply:

        def with_speed(at: float) -> Result:
            changes: dict[str, Any] = {}
            for name, given in speeds.items():
                keys = {"speed": min(given * at / speeds[supply], 100.0)}
                if name in (HOST_AIR, "host_cage"):
                    changes["host"] = keys
                else:
                    group = "ducts" if name in tables.get("ducts", {}) else "boundaries"
                    changes.setdefault(group, {})[name] = keys
            return solved(changes)

        speed = _edge(with_speed, first, speeds[supply], _SPEEDS, -0.6)
    return DesignEnvelope(first, ambient, held, speed, supply)


def _speeds(result: Result, tables: dict[str, Any]) -> dict[str, float]:
    """Of the air that is blown by a host, a duct or a forced boundary; those that have a pressure drop come first."""
    named = {*tables.get("ducts", {}), *tables.get("boundaries", {}), HOST_AIR, "host_cage"}
    flows = sorted(result.thermal.airflow.items() if result.thermal else (), key=lambda each: not each[1].pressure_drop)
    return {name: air.speed for name, air in flows if air.speed and name in named}


def _margins(result: Result) -> dict[str, Estimate]:
    """Every requirement, as about so many kelvin in hand."""
    margins = dict(result.margins)
    for cooler in result.design.coolers:
        point = result.coolers[cooler.name]
        spare = _PER_COOLER * (1 - abs(point.current) / cooler.current_limit)
        margin = -abs(point.controlled - cooler.set_point) if point.saturated else spare
        error = result.thermal.solids[cooler.cold].mean.error if result.thermal else 0.0
        margins[f"cooler {cooler.name}"] = Estimate(margin, error)
    required, mtbf = result.design.required_mtbf, result.mtbf
    if required and mtbf:
        margins["the required MTBF"] = Estimate(
            _PER_MTBF * math.log(mtbf.value / required), _PER_MTBF * mtbf.error / mtbf.value
        )
    return margins


def _edge(
    solve: Callable[[float], Result], first: Result, start: float, ends: tuple[float, float], power: float
) -> Edge:
    """Temperatures rise about linearly with the value to this `power`, which is what is searched."""
    from scipy.optimize import brentq

    known: dict[float, Result | None] = {start**power: first}

    @cache
    def margin(at: float) -> float:
        if at not in known:
            try:
                known[at] = solve(at ** (1 / power))
            except ConvergenceError:
                known[at] = None
        result = known[at]
        return min(estimate.value for estimate in _margins(result).values()) if result else _RUNAWAY

    def off(at: float) -> float:
        return 0.0 if 0 <= margin(at) <= _CLOSE else margin(at) - _CLOSE / 2

    near = start**power
    reach = [near, *(end**power for end in ends)]
    low, high = min(reach), max(reach)
    way = math.copysign(1, margin(near))
    step = max(abs(margin(near)), 0.5) * (1.1 if power == 1 else 0.04 * near)
    far = min(max(near + way * step, low), high)
    while way * off(far) > 0:
        if far in (low, high):
            reached = f"{far - ZERO_CELSIUS:.4g} °C" if power == 1 else f"{far ** (1 / power):.4g} m/s"
            outcome = "every limit holds" if way > 0 else f"{_binding(known[far])} is missed"
            return Edge(None, f"{outcome} even at {reached}")
        near = far
        step *= 2.5
        far = min(max(near + way * step, low), high)
    brentq(off, near, far, xtol=1e-4 * abs(far - near))
    best = max(at for at in list(known) if margin(at) >= 0)
    result = known[best]
    other = max((near, far), key=lambda at: abs(at - best))
    assert result
    slope = abs((margin(other) - margin(best)) / (other - best))
    value = best ** (1 / power)
    is_runaway = margin(best) > 10 * _CLOSE
    error = _margins(result)[_binding(result)].error / slope * abs(value / best / power)
    return Edge(Estimate(value, error), "thermal runaway" if is_runaway else _binding(result), result)


def _binding(result: Result | None) -> str:
    return min(_margins(result).items(), key=lambda each: each[1].value)[0] if result else "a steady state"
