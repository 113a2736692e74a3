"""A scenario followed on one grid, by a reduced model that is corrected by the full heat balance."""

from dataclasses import replace

import numpy as np

from optolife.arrays import Bools, Floats, Ints
from optolife.errors import ConvergenceError
from optolife.thermal.load import Load
from optolife.thermal.numerics.anderson import Anderson
from optolife.thermal.reduction.both_schemes import BothSchemes
from optolife.thermal.reduction.krylov import add_responses
from optolife.thermal.reduction.projection import Modes, Projection
from optolife.thermal.reduction.scattered import Scatter
from optolife.thermal.reduction.stepping import Feedback, Path, Ports, follow
from optolife.thermal.reduction.timeline import Timeline
from optolife.thermal.solvers.discretisation import Discretisation, GridSolution

# An early rise is resolved to the target's share of itself, until it is this small beside the largest.
SMALLEST_RISE = 0.3
_ROUGH, _TIGHT = 1e-2, 1e-6
_MOST_ROUNDS, _MOST_ENRICHMENTS, _MOST_HALVINGS, _MOST_ADDED_TIMES = 60, 6, 10, 3000
_SAMPLES, _MORE_SAMPLES, _MOST_SAMPLES, _CHECKED, _ADDED_FIELDS = 12, 3, 80, 5, 4
#: The model is made linear again if it gets this much hotter, in K/K, than where that was last done.
_RELINEARISED = 1.08


class ReducedHistory:
    """The model is linear about one hot field. What that leaves out is found at a few of its states, carried to the
    others, and fed back as heat until the history stops changing.
    """

    def __init__(
        self, grid: Discretisation, timeline: Timeline, feedback: Feedback | None, judged: Bools, tolerance: float
    ) -> None:
        """`judged` marks the solids whose means count, and the model may add `tolerance` times the rise."""
        self.system, self.timeline, self._feedback = BothSchemes(grid), timeline, feedback
        self._judged, self._tolerance = judged, tolerance
        names = [solid.name for solid in grid.cells.problem.solids]
        self._ports = [names.index(name) for name in feedback.ports] if feedback else []
        #: The most by which the model itself may be out, in K.
        self.error = 0.0
        self._defects: Floats

    def prepare(self, guess: Floats | None, port_heat: Floats | None) -> None:
        """`guess` is of each cell's temperature, and `port_heat` the ports' usual heat, from a coarser grid."""
        system, timeline, scenario = self.system, self.timeline, self.timeline.scenario
        first, slowest = timeline.load(timeline.at_start), 0.5 / scenario.duration
        self.even = scenario.initial or first.reference
        start: GridSolution | Floats = np.full(system.grid.cells.count, self.even) if guess is None else guess
        self.origin = np.full(len(system.capacity), self.even)
        if scenario.steady:
            start, self.origin = system.solve(self._heated(first, port_heat), start, _TIGHT)
        system.shift_by(slowest, self.origin)
        self.usual, reached = system.solve(self._heated(timeline.load(timeline.mean()), port_heat), start, _ROUGH)
        self._about = np.maximum(reached, self.origin)
        self._slowest_cycle = system.preconditioner(reached)
        self._projection = Projection(system.capacity, system.conductance(self._about))
        # With an even field in the basis, the model conserves energy.
        self._projection.add(1.0 * ~system.fixed)
        self._at_origin, self._sources = system.gains(self.origin, first), self._heat_of_schedules()
        self._of_ports = [system.heating(np.eye(1, len(first.powers), port)[0]) for port in self._ports]
        needed = [own for own, changes in zip(self._sources, self._changing, strict=True) if changes] + self._of_ports
        needed += [] if scenario.steady else [self._at_origin]
        add_responses(self._projection, system, reached, needed, (slowest, 1 / timeline.shortest), self._tolerance)
        if scenario.steady and self._ports:
            add_responses(self._projection, system, reached, self._of_ports, (1e-4 * slowest,) * 2, self._tolerance)

    @property
    def _changing(self) -> Bools:
        timeline = self.timeline
        return np.asarray((np.vstack(timeline.ends(timeline.first_times)) != timeline.at_start).any(axis=0))

    def _heated(self, load: Load, port_heat: Floats | None) -> Load:
        if port_heat is None or not self._ports:
            return load
        return replace(load, powers=load.powers + np.bincount(self._ports, port_heat, len(load.powers)))

    def _heat_of_schedules(self) -> Floats:
        """A row for each: the heat that the nodes gain from one more watt, or from one more kelvin."""
        system, timeline = self.system, self.timeline
        usual, steps = timeline.mean(), np.eye(len(timeline.at_start))
        gains = [system.gains(self._about, timeline.load(usual + own)) for own in (*steps, 0 * usual)]
        return np.reshape([own - gains[-1] for own in gains[:-1]], (-1, len(self._about)))

    def state(self, row: int, weights: Floats | None = None) -> tuple[Floats, Load]:
        """The field and the load at one of the times."""
        field = self.origin + (self.path.weights if weights is None else weights)[row] @ self._projection.fields
        load = self._heated(self.timeline.load(self.values[row]), self.path.heat[row])
        return self.system.held(field.clip(1.0), load), load

    def in_cells(self, cells: np.ndarray) -> Floats:
        """Some cells' temperatures in each of the basis's fields, and in the last row those at the origin."""
        return np.array([self.system.in_cells(own)[cells] for own in (*self._projection.fields, self.origin)])

    def means_within(self, steps: Ints | slice, share: float, weights: Floats) -> Floats:
        """Each solid's, at a share of the way through some of the steps, where the weights are these."""
        return np.asarray(
            (1 - share) * self._offsets[:-1][steps] + share * self._offsets[1:][steps] + weights @ self._means.T
        )

    def insert(self, times: Floats) -> None:
        """Follow the history again, with rows at these times too."""
        before, defects = self.times, self._defects
        self._set_times(np.union1d(before, times))
        self._defects = np.array([np.interp(self.times, before, own) for own in defects.T]).T
        self.path = self._followed(self._defects)

    def run(self, times: Floats, smoothness: float) -> None:
        """Times are added until the means are straight between them, within that share of the rise."""
        self._set_times(times)
        self._project()
        self.path = self._followed(self._defects)
        self._add_times(smoothness)
        mixer, weights, enriched = Anderson(6), self.path.weights, 0
        for count in range(_MOST_ROUNDS):
            change = 0.0
            if not self.system.is_linear:
                if self._is_relinearised():
                    mixer = Anderson(6)
                self._defects = self._defects_at(weights, count)
                self.path = self._followed(self._defects)
                change = float(np.abs((self.path.weights - weights) @ self._means.T).max())
                weights = mixer.step(weights.ravel(), (self.path.weights - weights).ravel()).reshape(weights.shape)
            allowed = self._tolerance * self.reach + 1e-6
            if change > (allowed if enriched else 10 * allowed):
                continue
            errors = self._projection_errors()
            self.error = float(np.hypot(change, np.abs(errors).max()))
            if np.abs(errors).max() > allowed and enriched < _MOST_ENRICHMENTS:
                self._enrich(errors, allowed)
                mixer, weights, enriched = Anderson(6), self.path.weights, enriched + 1
            elif change <= allowed:
                return self._add_times(smoothness)
        raise ConvergenceError(
            "its history did not settle. Check its powers and its starting temperature, or shorten it."
        )

    @property
    def means(self) -> Floats:
        """Each solid's, at each time, midway between the schemes."""
        return np.asarray(self._offsets + self.path.weights @ self._means.T)

    @property
    def powers(self) -> Floats:
        """Each solid's, just before each time. A start from rest has none."""
        problem, scenario = self.system.grid.cells.problem, self.timeline.scenario
        powers, names = (
            np.tile([own.power for own in problem.solids], (len(self.times), 1)).astype(float),
            [own.name for own in problem.solids],
        )
        powers[:, [names.index(name) for name in scenario.powers]] = self.values[:, : len(scenario.powers)].round(12)
        powers[:, self._ports] += self.path.heat
        powers[0] *= scenario.steady
        return powers

    @property
    def reach(self) -> float:
        return max(float(np.abs(self.means - self.means[0])[:, self._judged].max()), 0.1 * self.first_rise)

    @property
    def first_rise(self) -> float:
        """That of a steady start over the coolest sink."""
        return float(np.abs(self.means[0, self._judged] - self.even).max()) * self.timeline.scenario.steady

    def scatter(self, weights: Floats | None = None) -> Scatter:
        weights = self.path.weights if weights is None else weights
        means = (weights @ self._means.T)[:, self._judged]
        sinks = self.values[:, len(self.timeline.scenario.powers) :]
        return Scatter(np.hstack([means / np.sqrt(means.shape[1]), weights / np.sqrt(len(self.origin)), sinks]))

    def _set_times(self, times: Floats) -> None:
        timeline, system = self.timeline, self.system
        self.times, self.values = times, timeline.before(times)
        self._changes = [own - timeline.at_start for own in timeline.ends(times)]
        loads = [timeline.load(timeline.at_start + own) for own in (*np.eye(len(timeline.at_start)), 0)]
        *moved, start = (system.means(system.held(self.origin, own)) for own in loads)
        self._offsets = start + (self.values - timeline.at_start) @ (np.reshape(moved, (-1, len(start))) - start)
        self._defects = np.zeros((len(times), self._projection.size))

    def _project(self) -> None:
        fields = self._projection.fields
        self._modes = Modes(self._projection.capacity, self._projection.conductance, 1e-6 * self.timeline.shortest)
        self._means = np.array([self.system.means(own) for own in fields]).T
        self._constant, self._per_value = fields @ self._at_origin, self._sources @ fields.T
        self._per_watt = np.reshape([fields @ own for own in self._of_ports], (-1, len(fields)))

    def _followed(self, defects: Floats) -> Path:
        starts, ends = (self._constant + own @ self._per_value for own in self._changes)
        ports = self._feedback and Ports(
            self._feedback, self._per_watt, self._means[self._ports], self._offsets[:, self._ports]
        )
        before = self._constant + defects[0] if self.timeline.scenario.steady else None
        return follow(self._modes, self.times, starts + defects[:-1], ends + defects[1:], ports or None, before)

    def _defects_at(self, weights: Floats, count: int) -> Floats:
        """The projected heat that the linear model leaves out. Each round looks at other states."""
        scatter = self.scatter(weights)
        rows = scatter.spread(min(_SAMPLES + _MORE_SAMPLES * count, _MOST_SAMPLES), [0, len(weights) - 1])
        found = np.array([self._projection.fields @ self.system.gains(*self.state(row, weights)) for row in rows])
        linear = self._constant + (self.values[rows] - self.timeline.at_start) @ self._per_value
        linear += self.path.heat[rows] @ self._per_watt - weights[rows] @ self._projection.conductance.T
        return scatter.through(rows, found - linear)

    def _is_relinearised(self) -> bool:
        """Feeding the rest back converges only if the linear model is about as stiff as the real one ever is."""
        hottest = np.max(
            [self.state(row)[0] for row in np.unique(self.means[:, self._judged].argmax(axis=0))[-6:]], axis=0
        )
        if self.system.grid.upper_balance.is_linear or (hottest < _RELINEARISED * self._about).all():
            return False
        self._about = np.clip(hottest, self._about, 1.5 * self._about)
        self._projection.conduct_by(self.system.conductance(self._about))
        self._project()
        return True

    def _projection_errors(self) -> Floats:
        """Rows of roughly the field that is missing at a few times, from the heat that the nodes leave unbalanced."""
        late = self.timeline.settling(self.times)
        rows = late[Scatter(self.scatter().points[late]).spread(_CHECKED, [len(late) - 1])]
        errors = []
        for row in rows:
            kept = self.system.capacity * (self.path.rates[row] @ self._projection.fields)
            field = self._slowest_cycle(self.system.gains(*self.state(row)) - kept)
            errors.append(field * ~self.system.fixed)
        return np.array(errors)

    def _enrich(self, errors: Floats, allowed: float) -> None:
        for own in errors[np.argsort(-np.abs(errors).max(axis=1))][:_ADDED_FIELDS]:
            if np.abs(own).max() > allowed / 2:
                self._projection.add(own)
        self._project()
        self._defects = np.pad(self._defects, ((0, 0), (0, self._projection.size - self._defects.shape[1])))
        self.path = self._followed(self._defects)

    def _add_times(self, smoothness: float) -> None:
        """Where there is no room for them all, those near a solid's highest temperature come first."""
        for _ in range(_MOST_HALVINGS):
            means, steps = self.means[:, self._judged], slice(None)
            midway = self.means_within(steps, 0.5, self.path.within(steps, 0.5))[:, self._judged]
            moved = np.maximum.accumulate(np.abs(means - means[0]).max(axis=1))
            allowed = smoothness * np.maximum(moved[1:], SMALLEST_RISE * moved[-1]) + 1e-6
            bend = np.abs(midway - (means[:-1] + means[1:]) / 2) / allowed[:, np.newaxis]
            bend *= (np.diff(self.times) > self.timeline.shortest / 4)[:, np.newaxis]
            is_near_top = midway + bend * allowed[:, np.newaxis] > means.max(axis=0)
            room = len(self.timeline.first_times) + _MOST_ADDED_TIMES - len(self.times)
            wanted = bend.max(axis=1) > 1
            if not (wanted := wanted if wanted.sum() <= room else (bend * is_near_top).max(axis=1) > 1).any():
                return
            self.insert((self.times[:-1] + np.diff(self.times) / 2)[wanted])
