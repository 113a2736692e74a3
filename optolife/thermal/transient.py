"""Temperatures against time: a reduced model of both schemes, on a grid that is refined for the whole history."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from threadpoolctl import threadpool_limits

from optolife.arrays import Bools, Floats
from optolife.errors import InputError, suggestion
from optolife.geometries.shapes.solids import Solid
from optolife.thermal.fields.field import Field
from optolife.thermal.load import load_of
from optolife.thermal.mesh.choice import Mesh
from optolife.thermal.post.summary import range_warnings
from optolife.thermal.problem import Problem
from optolife.thermal.problem_checks import check_problem
from optolife.thermal.reduction.extremes import add_extremes
from optolife.thermal.reduction.history import ReducedHistory
from optolife.thermal.reduction.readout import field_at
from optolife.thermal.reduction.stepping import Feedback
from optolife.thermal.reduction.timeline import Timeline
from optolife.thermal.reduction.transient_grids import TransientGrids
from optolife.thermal.refusals import refuse_unsupported
from optolife.thermal.scenario import Scenario
from optolife.thermal.solvers.assembly import discretise
from optolife.thermal.solvers.discretisation import ROUGH, SolvedGrid
from optolife.thermal.solvers.grid_error import TARGETS, Accuracy, AccuracyTarget, copper_warnings

#: A transient's boards may have this many times fewer nodes than a steady solve's.
_FEWER_BOARD_NODES = 12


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
    fields: dict[float, Field] = field(repr=False)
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
    present = {solid.name: index for index, solid in enumerate(problem.solids) if solid.name not in checked.left_out}
    _check(problem, scenario, present)
    driven = {*scenario.powers, *(feedback.ports if feedback else ())}
    heated = [replace(solid, power=1) if solid.name in driven else solid for solid in problem.solids]
    judged = _judged_readings(heated, present, len(problem.probes))
    timeline = Timeline(problem, scenario, ambient)

    mesh, of_copper = checked.mesh.first_mesh(heated), None
    if any(solid.board for solid in problem.solids):
        mesh, of_copper = _with_tiled_boards(problem, scenario, ambient, mesh, target)
    grids = TransientGrids(problem, timeline, feedback, judged, target, progress)
    grids.begin(mesh)
    grids.refine()

    history = grids.history
    readings, errors, errors_of_change = _with_extremes(grids)
    fields, out_of_range = _snapshots(history, readings[:, judged])
    warnings = [*checked.warnings, *out_of_range]
    if of_copper is not None:
        in_copper = of_copper * np.abs(readings - readings[0])
        errors, errors_of_change = np.hypot(errors, in_copper), np.hypot(errors_of_change, in_copper)
        warnings += copper_warnings(float(of_copper[judged].max()))
    if grids.worst > target.tolerance:
        advice = f"{grids.cut_short} Read each result's error.".lstrip()
        warnings.append(f"The grid stopped at an estimated error of {grids.worst:.1%}, over the target. {advice}")

    series = [Series(*each) for each in zip(readings.T, errors.T, strict=True)]
    count, powers = len(problem.solids), history.powers
    return History(
        times=history.times,
        means={name: series[index] for name, index in present.items()},
        peaks={name: series[count + index] for name, index in present.items()},
        probes={probe.name: series[2 * count + index] for index, probe in enumerate(problem.probes) if probe.listed},
        powers={name: powers[:, index] for name, index in present.items()},
        fields=fields,
        cells=history.system.grid.cells.count,
        accuracy_met=grids.worst <= target.tolerance,
        warnings=tuple(warnings),
        settings=history.path.settings if feedback else None,
        errors_of_change={name: errors_of_change[:, index] for name, index in present.items()},
    )


def _judged_readings(solids: Sequence[Solid], present: Collection[str], probes: int) -> Bools:
    """The means of opaque solids, the peaks of heated or limited ones, and the probes."""
    means = [solid.name in present and not solid.material.transparent for solid in solids]
    peaks = [solid.name in present and bool(solid.power or solid.limit) for solid in solids]
    return np.array(means + peaks + [True] * probes)


def _with_tiled_boards(
    problem: Problem, scenario: Scenario, ambient: float | None, mesh: Mesh, target: AccuracyTarget
) -> tuple[Mesh, Floats]:
    """With fewer nodes than a steady solve may have, and the errors that those leave in the steady state."""
    from optolife.thermal.solvers.board_tiles import BoardTiles

    highest_powers = {name: max(power for _, power in schedule) for name, schedule in scenario.powers.items()}
    last_sinks = {name: schedule[-1][1] for name, schedule in scenario.temperatures.items()}
    load = load_of(problem, ambient, highest_powers, last_sinks)
    tiles = BoardTiles(problem, mesh, replace(target, max_cells=target.max_cells // _FEWER_BOARD_NODES))
    patches = target.patches_at(0)
    grid = discretise(problem, tiles.coarsest, patches)
    solved = grid.solve(load, np.full(grid.cells.count, load.sinks.max()), ROUGH)
    tiled = tiles.halved(SolvedGrid(grid, solved), patches)
    return tiled.finest.grid.mesh, tiled.errors


def _with_extremes(grids: TransientGrids) -> tuple[Floats, Floats, Floats]:
    """The readings and their two errors, with a row added wherever a peak falls between two rows."""
    times = grids.history.times
    add_extremes(grids.history, grids.readout.points)
    wanted = grids.history.times
    readout = grids.read() if len(wanted) > len(times) else grids.readout
    # A new row takes the larger error of the two that it lies between.
    before, after = np.searchsorted(times, wanted, side="right") - 1, np.searchsorted(times, wanted)
    errors, of_change = (np.maximum(each[before], each[after]) for each in (grids.errors, grids.errors_of_change))
    return readout.middle, errors, of_change


def _snapshots(history: ReducedHistory, judged_readings: Floats) -> tuple[dict[float, Field], list[str]]:
    """With the warnings of the hottest time, or else of the last snapshot that has any."""
    grid = history.system.grid
    fields, warnings = {}, list[str]()
    for time in history.timeline.snapshots:
        solved = field_at(history, int(np.searchsorted(history.times, time)))
        fields[float(time)] = grid.field(solved)
        warnings = list(range_warnings(grid, solved)) or warnings
    hottest = max(int(judged_readings.max(axis=1).argmax()), 1)
    return fields, list(range_warnings(grid, field_at(history, hottest))) or warnings


def _check(problem: Problem, scenario: Scenario, present: Collection[str]) -> None:
    refuse_unsupported(problem, "transient")
    for solid in problem.solids:
        if solid.name in present and not solid.material.heat_capacity:
            raise InputError(
                f"material '{solid.material.name}' has no heat capacity. Give its density and specific_heat."
            )
    sinks = [boundary.name for boundary in problem.boundaries if boundary.is_sink]
    for what, given, known in (
        ("solid", scenario.powers, list(present)),
        ("boundary", scenario.temperatures, sinks),
    ):
        for name, schedule in given.items():
            if name not in known:
                raise InputError(f"there is no {what} '{name}' to vary in time. {suggestion(name, known)}")
            if not schedule or (np.diff([time for time, _ in schedule]) < 0).any():
                raise InputError(f"the times of {what} '{name}' must rise. Put them in order.")
