"""Junction temperature, wear-out and the whole module's survival over the mission."""

import math
import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

from optolife.errors import InputError, OptolifeError, warn_of
from optolife.inputs.case.build.lasers import Lane
from optolife.inputs.case.build.missions import Mission
from optolife.inputs.case.design import Design, mission_environment
from optolife.inputs.case.loading import Case, load_case
from optolife.inputs.messages import naming
from optolife.inputs.units import ZERO_CELSIUS
from optolife.reliability.lasers.junction import OperatingPoint
from optolife.reliability.lasers.wearout import Ageing
from optolife.studies.common import Progress
from optolife.studies.coupling.model import CoupledModel, CoupledState
from optolife.studies.life.climate import climate_of
from optolife.studies.life.derating import Limits, ageing, find_limits, highest_random_fit
from optolife.studies.life.qualification import cycling_equivalence, damp_equivalence
from optolife.studies.life.results import LaserLife, Life, MissionResult
from optolife.studies.life.solder import fatigue_of
from optolife.studies.run.rating import rate_part
from optolife.studies.run.results import Result, Run, beyond_handbook
from optolife.studies.unsolved import Unsolved, error_of, set_aside
from optolife.thermal.solution import Estimate
from optolife.thermal.solvers.grid_error import Accuracy

USUAL_QUANTILES = (0.01, 0.1, 0.5)
_DRAWS = 4000


def life(
    case: Case | str | os.PathLike[str],
    max_fit: float | None = None,
    quantiles: Sequence[float] = (),
    accuracy: Accuracy = "normal",
    progress: Progress | None = None,
) -> Life:
    """Junction temperatures, wear-out and survival over the case's mission, as from `optolife life`.

    Args:
        case: A case, or the name of its file.
        max_fit: Find the highest drive and ambient that keep each laser within this rate, in FIT. By default it is the
            case's `requirements.laser_fit`.
        quantiles: Shares failed, between 0 and 1, for which to give lives besides 0.01, 0.1 and 0.5.
        accuracy: `"draft"`, `"normal"` or `"fine"`, for grid errors within 3, 1 or 0.3 % of each rise.
        progress: Called with the steps done, their total, and a few words on the present one.

    Returns:
        A result for each variant, looked up as `results["baseline"]`.

    Raises:
        InputError: The case cannot be used, or has no mission.
        ConvergenceError: In some variant there is no converged solution, or a laser runs away thermally. The other
            variants are solved first, and are in the error's `results`.
    """
    if max_fit is not None and not 0 < max_fit < math.inf:
        raise InputError(f"the FIT limit is {max_fit:g}. Give a number above zero.")
    wrong = [share for share in quantiles if not 0 < share < 1]
    if wrong:
        raise InputError(f'the quantile {wrong[0]:g} is not a share between 0 and 1. Write 0.001, "0.1 %" or "B0.1".')
    case = case if isinstance(case, Case) else load_case(case)
    results: list[MissionResult] = []
    unsolved: list[Unsolved] = []

    def report(doing: str) -> None:
        if progress:
            progress(len(results) + len(unsolved), len(case.designs), doing)

    for design in case.designs:
        with naming(case.path), naming(design.label), set_aside(unsolved, design.name):
            results.append(mission_result(design, max_fit or design.required_laser_fit, accuracy, report))
    done = Life(case, accuracy, tuple(sorted({*USUAL_QUANTILES, *quantiles})), tuple(results), tuple(unsolved))
    warn_of(done.warnings)
    if done.unsolved:
        raise error_of(done.unsolved, case.path, done)
    return done


def hottest_bins(done: Life) -> Run:
    """Each variant in its mission's hottest bin, as `run` would give it."""
    results = []
    for each in done.results:
        state = max(each.used_states, key=lambda state: state.ambient)
        environment = mission_environment("hottest bin", state.ambient, each.mission)
        parts = {part.name: rate_part(part, environment, state.thermal) for part in each.design.parts}
        results.append(Result(each.design, environment, state, parts))
    return Run(done.case, done.accuracy, "pyamg", tuple(results), done.unsolved)


def _checked_mission(design: Design, max_fit: float | None) -> Mission:
    if not design.mission:
        raise InputError("mission: this table is missing. Add its hours, and bins of ambient and share.")
    if not (design.lasers or design.parts):
        raise InputError("there are no lasers or parts to fail. Add some, or use `optolife run` for temperatures.")
    if design.parts and design.mission.pi_e is None:
        raise InputError("mission.pi_e: the environments differ in pi_e. Say which holds over the mission.")
    if design.mission.handbook is None and any(part.by_quality for part in design.parts):
        raise InputError("mission.handbook: the environments differ in it. Say which holds over the mission.")
    if max_fit and not any(lane.wearout for lane in design.lasers):
        raise InputError("a FIT limit needs a laser with a wearout table. Add one, or leave the limit out.")
    return design.mission


def mission_result(
    design: Design, max_fit: float | None, accuracy: Accuracy, report: Callable[[str], None]
) -> MissionResult:
    mission, model = _checked_mission(design, max_fit), CoupledModel(design, accuracy, "pyamg", report)
    # The hottest bin does the damage, so it sets the grid; the others follow in order, each starting from the last.
    solved: dict[float, CoupledState] = {}

    def solve(ambient: float) -> CoupledState:
        if ambient not in solved:
            report(f"{design.name} at {ambient - ZERO_CELSIUS:g} °C")
            with naming(
                f"in the {ambient - ZERO_CELSIUS:g} °C {'bin' if ambient in mission.ambients else 'of a cycle'}"
            ):
                solved[ambient] = model.solve(ambient, refine=not solved)
        return solved[ambient]

    for ambient in sorted(set(mission.ambients), reverse=True):
        solve(ambient)
    states = tuple(solved[ambient] for ambient in mission.ambients)
    reduced, climate = model.reduced.through(states), climate_of(model, design, mission, solve)

    limits: dict[str, Limits] = {}
    for lane in design.lasers:
        if max_fit and lane.wearout and lane.entry not in limits:
            report(f"{design.name}: limits of {lane.entry}")
            limits[lane.entry] = find_limits(model, reduced, lane, mission, max_fit)
    lasers = {lane.name: _laser_life(lane, mission, states, limits.get(lane.entry)) for lane in design.lasers}

    parts = {}
    for part in design.parts:
        rates = [rate_part(part, mission_environment("", s.ambient, mission), s.thermal).fit for s in states]
        parts[part.name] = _weighted_sum(rates, mission.shares)
    fatigue = fatigue_of(design, mission.cycling, climate, accuracy, report) if mission.cycling else None
    cycled = cycling_equivalence(fatigue, mission.hours) if fatigue else None
    damp, hottest = damp_equivalence(design, mission, climate), solved[mission.hottest]
    place = mission_environment("", hottest.ambient, mission)
    beyond = beyond_handbook(
        {own.name: rate_part(own, place, hottest.thermal) for own in design.parts if own.by_quality}
    )
    return MissionResult(design, mission, states, lasers, parts, max_fit, reduced, fatigue, cycled, damp, tuple(beyond))


def _weighted_sum(rates: Sequence[Estimate], weights: Sequence[float]) -> Estimate:
    pairs = list(zip(weights, rates, strict=True))
    return Estimate(
        math.fsum(weight * rate.value for weight, rate in pairs),
        math.fsum(weight * rate.error for weight, rate in pairs),
    )


def _laser_life(lane: Lane, mission: Mission, states: Sequence[CoupledState], limits: Limits | None) -> LaserLife:
    points = tuple(state.operation.lasers[lane.name] for state in states)
    with naming(f"lasers.{lane.entry}"):
        aged = ageing(lane, mission, points)
    # Neither side figure is worth failing for, where the laser does not work at the temperature that it refers to.
    simple: tuple[OperatingPoint, ...] = ()
    with suppress(OptolifeError):
        shortcut = lane.laser.shortcut()
        simple = tuple(shortcut.operate(point.substrate) for point in points) if shortcut else ()
    at_reference = None
    with suppress(OptolifeError):
        if aged and lane.wearout:
            reference = lane.laser.operate(mission.reference_temperature)
            at_reference = aged.age * lane.wearout.scale(reference.junction, reference.current)
    of_lane = [state.random_fit(lane) for state in states]
    return LaserLife(
        lane=lane,
        points=points,
        junction_errors=tuple(state.junction(lane.name).error for state in states),
        random_fit=_weighted_sum(of_lane, [share / lane.quantity for share in mission.shares]),
        highest_random_fit=highest_random_fit(lane, mission, points),
        ageing=aged,
        hotter_ageing=ageing(lane, mission, [state.hotter[lane.name] for state in states]),
        shortcut_points=simple,
        shortcut_ageing=ageing(_by_shortcut(lane), mission, simple) if simple else None,
        hours_at_reference=at_reference,
        limits=limits,
        alternatives=_alternatives(lane, mission, points),
    )


def _by_shortcut(lane: Lane) -> Lane:
    """The shortcut holds in the oven too."""
    if not (lane.wearout and lane.wearout.aged_laser):
        return lane
    return replace(lane, wearout=replace(lane.wearout, aged_laser=lane.laser.shortcut()))


def _alternatives(lane: Lane, mission: Mission, points: Sequence[OperatingPoint]) -> tuple[Ageing, ...]:
    models = lane.wearout.alternatives(_DRAWS) if lane.wearout else []
    try:
        return tuple(aged for model in models if (aged := ageing(replace(lane, wearout=model), mission, points)))
    except InputError:
        raise InputError(
            f"lasers.{lane.entry}: its fitted wear-out is too uncertain to bound here. Fit it to more failures, "
            "or with a parameter fixed."
        ) from None
