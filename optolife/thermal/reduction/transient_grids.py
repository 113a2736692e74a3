"""A scenario followed on finer and finer grids, and the error of its history."""

from dataclasses import replace

import numpy as np

from optolife.arrays import Bools, Floats
from optolife.thermal.mesh.choice import Mesh
from optolife.thermal.problem import Problem
from optolife.thermal.reduction.history import SMALLEST_RISE, ReducedHistory
from optolife.thermal.reduction.readout import Readout, error_indicators, read_out
from optolife.thermal.reduction.stepping import Feedback
from optolife.thermal.reduction.timeline import Timeline
from optolife.thermal.solvers.discretisation import Discretisation
from optolife.thermal.solvers.grid_error import AccuracyTarget, grid_error
from optolife.thermal.solvers.refinement import Progress, Refinement

#: The share of the tolerance that the reduced model may take.
_FOR_MODEL = 0.1
#: A transient's grid may have this many times fewer cells than a steady one's.
_FEWER_CELLS = 3


class TransientGrids(Refinement):
    """Its arrays have a row for each of the history's times, and a column for each of `Readings.temperatures`."""

    most_grids = 9
    history: ReducedHistory
    readout: Readout
    #: Of each reading, and of its change since the start.
    errors: Floats
    errors_of_change: Floats

    def __init__(
        self,
        problem: Problem,
        timeline: Timeline,
        feedback: Feedback | None,
        judged: Bools,
        target: AccuracyTarget,
        progress: Progress | None,
    ) -> None:
        """`judged` marks the readings that are held to the target."""
        super().__init__(problem, replace(target, max_cells=target.max_cells // _FEWER_CELLS), progress)
        self._timeline, self._feedback, self._judged = timeline, feedback, judged
        self.worst = np.inf
        self._model_tolerance = 0.0

    def read(self) -> Readout:
        return read_out(self.history, self._judged, self._model_tolerance * self.history.reach + 1e-5)

    def _solve_on(self, mesh: Mesh) -> None:
        grid = self._discretised(mesh)
        if not self.depth:
            self._follow(grid, self._timeline.first_times, None, None)
            return
        times, readings = self.history.times, self.readout.middle
        guess = self._last_grid().guess_for(grid, self.history.usual)
        port_heat = np.average(self.history.path.heat[1:], axis=0, weights=np.diff(times))
        self._follow(grid, times, guess, port_heat)
        self._estimate_errors(times, readings)

    def _follow(self, grid: Discretisation, times: Floats, guess: Floats | None, port_heat: Floats | None) -> None:
        tolerance = self.target.tolerance
        # A grid that is sure to be refined again only has to show where.
        slack = 1.5 if self.depth == 1 else float(np.clip(self.worst / tolerance / 3, 1, 3))
        self._model_tolerance = _FOR_MODEL * tolerance * slack
        judged_means = self._judged[: len(self.problem.solids)]
        self.history = ReducedHistory(grid, self._timeline, self._feedback, judged_means, self._model_tolerance)
        self.history.prepare(guess, port_heat)
        self.history.run(times, smoothness=tolerance * max(1 / 1.6**self.depth, 1 / 8) / 2)
        self.readout = self.read()

    def _scales(self) -> Floats:
        """What errors are measured against at each time: the most that any reading has moved by then."""
        readings = self.readout.middle
        moved = np.maximum.accumulate(np.abs(readings - readings[0])[:, self._judged].max(axis=1))
        least = SMALLEST_RISE * max(moved[-1], 0.1 * self.history.first_rise) + 1e-4
        return np.asarray(np.maximum(moved, least))

    def _estimate_errors(self, earlier_times: Floats, earlier_readings: Floats) -> None:
        history, readout, tolerance = self.history, self.readout, self.target.tolerance
        both, is_from_steady = readout.temperatures, self._timeline.scenario.steady
        scales = self._scales()[:, np.newaxis]

        # The earlier times are among these, and the change between the grids is smoother than the history.
        change = readout.middle[np.searchsorted(history.times, earlier_times)] - earlier_readings
        before = readout.middle - np.array([np.interp(history.times, earlier_times, each) for each in change.T]).T
        of_grid = grid_error(both, before[np.newaxis], readout.error_shares)
        of_model = np.hypot(history.error, readout.errors) * (scales / scales[-1])
        errors = np.hypot(of_grid, of_model)
        if not is_from_steady:
            errors[0] = 0
        of_change = grid_error(both - both[:, :1], (before - before[0])[np.newaxis], readout.error_shares)

        self.worst = float((errors / np.maximum(scales, history.first_rise))[:, self._judged].max())
        if is_from_steady and not self._feedback:
            # An impedance is read from the change alone.
            self.worst = max(self.worst, float((of_change / scales)[:, self._judged].max()))

        # A reading's estimate can vanish by chance.
        least = 0.75 * np.clip(self.worst, tolerance / 7, tolerance) * scales
        least[history.times == 0] = 0
        self.errors = np.maximum(errors.round(9), least)
        self.errors_of_change = np.hypot(of_change, np.hypot(history.error, least)) if is_from_steady else self.errors

    def refine(self) -> None:
        super().refine()
        if self.cut_short:
            # The true answer may then lie anywhere between the two schemes.
            between = grid_error(self.readout.temperatures, self.readout.middle[np.newaxis], (1, 1))
            self.errors = self.errors_of_change = np.maximum(self.errors, between)

    def _last_grid(self) -> Discretisation:
        return self.history.system.grid

    def _worst_error(self) -> float:
        return self.worst

    def _is_accurate(self) -> bool:
        return self.worst <= self.target.tolerance

    def _error_indicators(self) -> list[Floats]:
        return error_indicators(self.history, self.readout, self._judged, self._scales())

    def _gain(self) -> float:
        return float(np.clip(self.worst / self.target.tolerance / 2, 2, 3))

    def _bytes_for(self, mesh: Mesh) -> float:
        sources = {*self._timeline.scenario.powers, *(self._feedback.ports if self._feedback else ())}
        # A second multigrid hierarchy and the fields that are kept add a half, and each source's fields a quarter.
        return (1.75 + len(sources) / 4) * mesh.solve_bytes
