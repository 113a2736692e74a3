"""Temperatures against time: a reduced model of both schemes, on a grid that is refined for the whole history."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
from threadpoolctl import threadpool_limits

from optolife.arrays import Floats
from optolife.errors import InputError, suggestion
from optolife.thermal.mesh.choice import Mesh
from optolife.thermal.post.summary import range_warnings
from optolife.thermal.problem import Problem
from optolife.thermal.problem_checks import check_problem
from optolife.thermal.reduction.extremes import add_extremes
from optolife.thermal.reduction.history import SMALLEST_RISE, ReducedHistory
from optolife.thermal.reduction.readout import error_indicators, field_at, read_out
from optolife.thermal.reduction.stepping import Feedback
from optolife.thermal.reduction.timeline import Timeline
from optolife.thermal.scenario import Scenario
from optolife.thermal.solution import AnyField
from optolife.thermal.solvers import memory
from optolife.thermal.solvers.assembly import discretise
from optolife.thermal.solvers.board_tiles import tiled_for_transient
from optolife.thermal.solvers.grid_error import TARGETS, Accuracy, copper_warnings, grid_error
from optolife.thermal.solvers.heat_balance import load_of

_MAX_GRIDS = 9
#: The share of the tolerance that the reduced model may take.
_FOR_MODEL = 0.1


@dataclass(frozen=True, eq=False)
class Series:
    """A reading at each time, with its estimated error in space and time together."""

    values: Floats
    errors: Floats


@dataclass(frozen=True, eq=False)
class History:
    """Temperatures against time. Each reading has `values` and `errors` in K, with an item for each of `times`.

    Attributes:
        times: In s.
        means: Each solid's mean, by name.
        peaks: Each solid's hottest point.
        probes: Each probe's temperature.
        powers: Each solid's power just before each time, in W.
        accuracy_met: Whether the errors are within the target.
    """

    times: Floats
    means: dict[str, Series]
    peaks: dict[str, Series]
    probes: dict[str, Series]
    powers: dict[str, Floats]
    fields: dict[float, AnyField] = field(repr=False)
    cells: int
    accuracy_met: bool
    warnings: tuple[str, ...]
    #: A row for each time, of whatever the feedback kept.
    settings: Floats | None = field(default=None, repr=False)
    #: For each solid's mean, the error of its change since the start.
    errors_of_change: dict[str, Floats] = field(default_factory=dict, repr=False)


@threadpool_limits.wrap(limits=1)
def solve_transient(
    problem: Problem,
    scenario: Scenario,
    ambient: float | None = None,
    accuracy: Accuracy = "normal",
    progress: Callable[[int], None] | None = None,
    feedback: Feedback | None = None,
) -> History:
    """Follow a problem's temperatures in time, on finer grids until two agree.

    Args:
        problem: The solids and boundaries. Every material needs a `heat_capacity`.
        scenario: How long to follow it, from what start, and what changes meanwhile.
        ambient: In K, for the boundaries that have none of their own.
        accuracy: `"draft"`, `"normal"` or `"fine"`, for grid errors within 3, 1 or 0.3 % of each rise.
        progress: Called with the number of cells of each grid before it is solved.
        feedback: The lasers and coolers, which `optolife.transient` supplies from a case.

    Returns:
        The temperatures at each time step, with their errors.
    """
    checked, target = check_problem(problem), TARGETS[accuracy]
    present = [solid.name not in checked.left_out for solid in problem.solids]
    _check(problem, scenario, present)
    driven = {*scenario.powers, *(feedback.ports if feedback else ())}
    heated = [replace(solid, power=1) if solid.name in driven else solid for solid in problem.solids]
    mesh, timeline, cause = checked.mesh.first_mesh(heated), Timeline(problem, scenario, ambient), ""
    of_copper = None
    if any(solid.board for solid in problem.solids):
        at_most = {name: max(power for _, power in schedule) for name, schedule in scenario.powers.items()}
        sinks = {name: schedule[-1][1] for name, schedule in scenario.temperatures.items()}
        mesh, of_copper = tiled_for_transient(problem, mesh, load_of(problem, ambient, at_most, sinks), target)
    opaque = [there and not solid.material.transparent for solid, there in zip(problem.solids, present, strict=True)]
    peaked = [there and bool(solid.power or solid.limit) for solid, there in zip(heated, present, strict=True)]
    judged = np.array(opaque + peaked + [True] * len(problem.probes))
    errors: Floats
    of_change: Floats
    history, earlier, times, worst = None, None, timeline.first_times, np.inf
    for depth in range(_MAX_GRIDS):
        if depth < 2:
            memory.refuse_unless_room(_bytes_for(mesh, len(driven)), mesh.cell_count)
        grid = discretise(problem, mesh, target.patches_at(depth))
        if progress:
            progress(grid.cells.count)
        guess = history.system.grid.guess_for(grid, history.usual) if history else None
        port_heat = np.average(history.path.heat[1:], axis=0, weights=np.diff(times)) if history else None
        # A grid that is sure to be refined again only has to show where.
        allowed = _FOR_MODEL * target.tolerance * (np.clip(worst / target.tolerance / 3, 1, 3) if depth != 1 else 1.5)
        history = ReducedHistory(grid, timeline, feedback, np.array(opaque), allowed)
        history.prepare(guess, port_heat)
        history.run(times, target.tolerance * max(1 / 1.6**depth, 1 / 8) / 2)
        readout = read_out(history, judged, allowed * history.reach + 1e-5)
        times, readings = history.times, readout.temperatures
        middle = readings.mean(axis=0)
        moved = np.maximum.accumulate(np.abs(middle - middle[0])[:, judged].max(axis=1))
        scales, worst = np.maximum(moved, SMALLEST_RISE * max(moved[-1], 0.1 * history.first_rise) + 1e-4), np.inf
        if earlier:
            # The earlier times are among these, and the change between the grids is smoother than the history.
            change = middle[np.searchsorted(times, earlier[0])] - earlier[1]
            before = middle - np.array([np.interp(times, earlier[0], own) for own in change.T]).T
            errors = grid_error(readings, before[np.newaxis], readout.error_shares)
            errors = np.hypot(errors, np.hypot(history.error, readout.errors) * (scales / scales[-1])[:, np.newaxis])
            errors[0] *= scenario.steady
            worst = float((errors / np.maximum(scales, history.first_rise)[:, np.newaxis])[:, judged].max())
            of_change = grid_error(readings - readings[:, :1], (before - before[0])[np.newaxis], readout.error_shares)
            # An impedance is read from the change alone.
            if scenario.steady and not feedback:
                worst = max(worst, float((of_change / scales[:, np.newaxis])[:, judged].max()))
            least = 0.75 * np.clip(worst, target.tolerance / 7, target.tolerance) * scales * (times > 0)
            errors = np.maximum(errors.round(9), least[:, np.newaxis])
            of_change = (
                np.hypot(of_change, np.hypot(history.error, least)[:, np.newaxis]) if scenario.steady else errors
            )
        if worst <= target.tolerance:
            break
        gain = float(np.clip(worst / target.tolerance / 2, 2, 3))
        earlier, mesh = (times, middle), mesh.refined(error_indicators(history, readout, judged, scales), gain)
        if depth and mesh.cell_count * grid.cell_cost > target.max_cells / 3:
            break
        if depth and (needed := _bytes_for(mesh, len(driven))) > (room := memory.room()).bytes:
            cause = f" A finer one needs {needed / 1e9:.2g} GB more, and {room}."
            errors = np.maximum(errors, grid_error(readings, middle[np.newaxis], (1, 1)))
            break
    assert history
    add_extremes(history, readout.points)
    if len(history.times) > len(times):
        middle = read_out(history, judged, allowed * history.reach + 1e-5).temperatures.mean(axis=0)
        errors, of_change = (_at_times(history.times, times, own) for own in (errors, of_change))
        times = history.times
    fields, doubts = {}, list[str]()
    for time, row in zip(timeline.snapshots, np.searchsorted(times, timeline.snapshots).tolist(), strict=True):
        solved = field_at(history, row)
        fields[float(time)], doubts = grid.field(solved), list(range_warnings(grid, solved)) or doubts
    hottest = max(int(middle[:, judged].max(axis=1).argmax()), 1)
    doubts = list(range_warnings(grid, field_at(history, hottest))) or doubts
    warnings = [*checked.warnings, *doubts]
    if of_copper is not None:
        errors, of_change = (np.hypot(own, of_copper * np.abs(middle - middle[0])) for own in (errors, of_change))
        warnings += copper_warnings(float(of_copper[judged].max()))
    if worst > target.tolerance:
        warnings.append(
            f"The grid stopped at an estimated error of {worst:.1%}, over the target.{cause} Read each result's error."
        )
    series, count = [Series(*each) for each in zip(middle.T, errors.T, strict=True)], len(present)
    names = {solid.name: index for index, solid in enumerate(problem.solids) if present[index]}
    powers = history.powers
    return History(
        times,
        {name: series[index] for name, index in names.items()},
        {name: series[count + index] for name, index in names.items()},
        {probe.name: own for probe, own in zip(problem.probes, series[2 * count :], strict=True) if probe.listed},
        {name: powers[:, index] for name, index in names.items()},
        fields,
        grid.cells.count,
        worst <= target.tolerance,
        tuple(warnings),
        history.path.settings if feedback else None,
        {name: (of_change if scenario.steady and not cause else errors)[:, index] for name, index in names.items()},
    )


def _at_times(wanted: Floats, times: Floats, errors: Floats) -> Floats:
    """A new row takes the larger error of the two that it lies between."""
    before, after = np.searchsorted(times, wanted, side="right") - 1, np.searchsorted(times, wanted)
    return np.maximum(errors[before], errors[after])


def _bytes_for(mesh: Mesh, sources: int) -> float:
    # A second multigrid hierarchy and the fields that are kept add a half, and each source's fields a quarter.
    return (1.75 + sources / 4) * mesh.solve_bytes


def _check(problem: Problem, scenario: Scenario, present: list[bool]) -> None:
    if problem.regions:
        raise InputError(
            f"flow '{problem.regions[0].name}' is resolved, which only a steady solve can do. "
            "Use a correlation, or the h that `optolife run` reports for it."
        )
    solids = [solid for solid, there in zip(problem.solids, present, strict=True) if there]
    if lacking := [solid.material.name for solid in solids if not solid.material.heat_capacity]:
        raise InputError(f"material '{lacking[0]}' has no heat capacity. Give its density and specific_heat.")
    sinks = [boundary.name for boundary in problem.boundaries if boundary.is_sink]
    for what, given, known in (
        ("solid", scenario.powers, [s.name for s in solids]),
        ("boundary", scenario.temperatures, sinks),
    ):
        for name, schedule in given.items():
            if name not in known:
                raise InputError(f"there is no {what} '{name}' to vary in time. {suggestion(name, known)}")
            if not schedule or (np.diff([time for time, _ in schedule]) < 0).any():
                raise InputError(f"the times of {what} '{name}' must rise. Put them in order.")
