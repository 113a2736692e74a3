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
_MIXED_ROUNDS = 6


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
        first_load = timeline.load(timeline.at_start)
        #: The temperature of a start from rest.
        self.even = scenario.initial or first_load.reference
        self.origin = np.full(len(system.capacity), self.even)
        start: GridSolution | Floats = np.full(system.grid.cells.count, self.even) if guess is None else guess
        if scenario.steady:
            start, self.origin = system.solve(self._heated(first_load, port_heat), start, _TIGHT)

        # One long step under the mean load shows roughly how hot it gets.
        slowest_rate = 0.5 / scenario.duration
        system.shift_by(slowest_rate, self.origin)
        mean_load = self._heated(timeline.load(timeline.mean()), port_heat)
        self.usual, reached = system.solve(mean_load, start, _ROUGH)
        self._about = np.maximum(reached, self.origin)
        self._slowest_cycle = system.preconditioner(reached)

        self._at_origin = system.gains(self.origin, first_load)
        self._sources = self._heat_of_schedules()
        self._of_ports = [system.heating(np.eye(1, len(first_load.powers), port)[0]) for port in self._ports]
        self._build_basis(reached, slowest_rate)

    def _build_basis(self, reached: Floats, slowest_rate: float) -> None:
        """From the responses to every heat that changes, at every rate that the scenario can show."""
        system, timeline = self.system, self.timeline
        self._projection = Projection(system.capacity, system.conductance(self._about))
        # With an even field in the basis, the model conserves energy.
        self._projection.add(1.0 * ~system.fixed)
        is_changing = (np.vstack(timeline.ends(timeline.first_times)) != timeline.at_start).any(axis=0)
        heats = [*self._sources[is_changing], *self._of_ports]
        if not timeline.scenario.steady:
            heats.append(self._at_origin)
        add_responses(self._projection, system, reached, heats, (slowest_rate, 1 / timeline.shortest), self._tolerance)
        if timeline.scenario.steady and self._ports:
            at_rest = 1e-4 * slowest_rate
            add_responses(self._projection, system, reached, self._of_ports, (at_rest, at_rest), self._tolerance)

    def _heated(self, load: Load, port_heat: Floats | None) -> Load:
        if port_heat is None or not self._ports:
            return load
        return replace(load, powers=load.powers + np.bincount(self._ports, port_heat, len(load.powers)))

    def _heat_of_schedules(self) -> Floats:
        """A row for each: the heat that the nodes gain from one more watt, or from one more kelvin."""
        system, timeline = self.system, self.timeline
        usual = timeline.mean()
        as_usual = system.gains(self._about, timeline.load(usual))
        stepped = [system.gains(self._about, timeline.load(usual + step)) for step in np.eye(len(usual))]
        return np.reshape(stepped, (-1, len(as_usual))) - as_usual

    def state(self, row: int, weights: Floats | None = None) -> tuple[Floats, Load]:
        """The field and the load at one of the times."""
        weights = self.path.weights if weights is None else weights
        field = self.origin + weights[row] @ self._projection.fields
        load = self._heated(self.timeline.load(self.values[row]), self.path.heat[row])
        return self.system.held(field.clip(1.0), load), load

    def in_cells(self, cells: np.ndarray) -> Floats:
        """Some cells' temperatures in each of the basis's fields, and in the last row those at the origin."""
        return np.array([self.system.in_cells(field)[cells] for field in (*self._projection.fields, self.origin)])

    def means_within(self, steps: Ints | slice, share: float, weights: Floats) -> Floats:
        """Each solid's, at a share of the way through some of the steps, where the weights are these."""
        offsets = (1 - share) * self._offsets[:-1][steps] + share * self._offsets[1:][steps]
        return np.asarray(offsets + weights @ self._means.T)

    def insert(self, times: Floats) -> None:
        """Follow the history again, with rows at these times too."""
        before, defects = self.times, self._defects
        self._set_times(np.union1d(before, times))
        self._defects = np.array([np.interp(self.times, before, column) for column in defects.T]).T
        self.path = self._followed(self._defects)

    def run(self, times: Floats, smoothness: float) -> None:
        """Times are added until the means are straight between them, within that share of the rise."""
        self._set_times(times)
        self._project()
        self.path = self._followed(self._defects)
        self._add_times(smoothness)
        self._settle()
        self._add_times(smoothness)

    def _settle(self) -> None:
        """Feed back what the linear model leaves out, and add the fields that the basis lacks, until neither helps."""
        mixer, weights = Anderson(_MIXED_ROUNDS), self.path.weights
        enrichments = 0
        for count in range(_MOST_ROUNDS):
            change = 0.0
            if not self.system.is_linear:
                if self._relinearise_if_hotter():
                    mixer = Anderson(_MIXED_ROUNDS)
                self._defects = self._defects_at(weights, count)
                self.path = self._followed(self._defects)
                step = self.path.weights - weights
                change = float(np.abs(step @ self._means.T).max())
                weights = mixer.step(weights.ravel(), step.ravel()).reshape(weights.shape)
            allowed = self._tolerance * self.reach + 1e-6
            # The first basis is likely to be enriched, so it is not worth settling on it.
            if change > (allowed if enrichments else 10 * allowed):
                continue
            missing = self._missing_fields()
            largest = np.abs(missing).max()
            self.error = float(np.hypot(change, largest))
            if largest > allowed and enrichments < _MOST_ENRICHMENTS:
                self._enrich(missing, allowed)
                enrichments += 1
                mixer, weights = Anderson(_MIXED_ROUNDS), self.path.weights
            elif change <= allowed:
                return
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
        solids, scenario = self.system.grid.cells.problem.solids, self.timeline.scenario
        powers = np.tile([float(solid.power) for solid in solids], (len(self.times), 1))
        names = [solid.name for solid in solids]
        scheduled = [names.index(name) for name in scenario.powers]
        powers[:, scheduled] = self.values[:, : len(scheduled)].round(12)
        powers[:, self._ports] += self.path.heat
        if not scenario.steady:
            powers[0] = 0
        return powers

    @property
    def reach(self) -> float:
        """How far the means move, in K."""
        means = self.means[:, self._judged]
        return max(float(np.abs(means - means[0]).max()), 0.1 * self.first_rise)

    @property
    def first_rise(self) -> float:
        """That of a steady start over the coolest sink."""
        if not self.timeline.scenario.steady:
            return 0.0
        return float(np.abs(self.means[0, self._judged] - self.even).max())

    def scatter(self, weights: Floats | None = None) -> Scatter:
        weights = self.path.weights if weights is None else weights
        means = (weights @ self._means.T)[:, self._judged]
        sinks = self.values[:, len(self.timeline.scenario.powers) :]
        return Scatter(np.hstack([means / np.sqrt(means.shape[1]), weights / np.sqrt(len(self.origin)), sinks]))

    def _set_times(self, times: Floats) -> None:
        timeline = self.timeline
        self.times = times
        #: Each schedule's value just before each time.
        self.values = timeline.before(times)
        #: How far each is from its first value, at the start and at the end of each step.
        self._changes = [values - timeline.at_start for values in timeline.ends(times)]
        self._defects = np.zeros((len(times), self._projection.size))

        def means_at_origin(values: Floats) -> Floats:
            return self.system.means(self.system.held(self.origin, timeline.load(values)))

        # A fixed temperature moves the nodes that it holds, which the basis leaves out.
        at_start = means_at_origin(timeline.at_start)
        stepped = [means_at_origin(timeline.at_start + step) for step in np.eye(len(timeline.at_start))]
        per_value = np.reshape(stepped, (-1, len(at_start))) - at_start
        self._offsets = at_start + (self.values - timeline.at_start) @ per_value

    def _project(self) -> None:
        fields = self._projection.fields
        self._modes = Modes(self._projection.capacity, self._projection.conductance, 1e-6 * self.timeline.shortest)
        self._means = np.array([self.system.means(field) for field in fields]).T
        self._constant = fields @ self._at_origin
        self._per_value = self._sources @ fields.T
        self._per_watt = np.reshape([fields @ heat for heat in self._of_ports], (-1, len(fields)))

    def _followed(self, defects: Floats) -> Path:
        """The linear model's path, with this projected heat besides at each time."""
        starts, ends = (self._constant + change @ self._per_value for change in self._changes)
        ports = None
        if self._feedback:
            ports = Ports(self._feedback, self._per_watt, self._means[self._ports], self._offsets[:, self._ports])
        before = self._constant + defects[0] if self.timeline.scenario.steady else None
        return follow(self._modes, self.times, starts + defects[:-1], ends + defects[1:], ports, before)

    def _defects_at(self, weights: Floats, count: int) -> Floats:
        """The projected heat that the linear model leaves out. Each round looks at other states."""
        scatter = self.scatter(weights)
        rows = scatter.spread(min(_SAMPLES + _MORE_SAMPLES * count, _MOST_SAMPLES), [0, len(weights) - 1])
        found = np.array([self._projection.fields @ self.system.gains(*self.state(row, weights)) for row in rows])
        linear = self._constant + (self.values[rows] - self.timeline.at_start) @ self._per_value
        linear += self.path.heat[rows] @ self._per_watt - weights[rows] @ self._projection.conductance.T
        return scatter.through(rows, found - linear)

    def _relinearise_if_hotter(self) -> bool:
        """Feeding the rest back converges only if the linear model is about as stiff as the real one ever is."""
        hottest_rows = np.unique(self.means[:, self._judged].argmax(axis=0))[-6:]
        hottest = np.max([self.state(row)[0] for row in hottest_rows], axis=0)
        if self.system.grid.upper_balance.is_linear or (hottest < _RELINEARISED * self._about).all():
            return False
        self._about = np.clip(hottest, self._about, 1.5 * self._about)
        self._projection.conduct_by(self.system.conductance(self._about))
        self._project()
        return True

    def _missing_fields(self) -> Floats:
        """Rows of roughly the field that is missing at a few times, from the heat that the nodes leave unbalanced."""
        late = self.timeline.settling(self.times)
        rows = late[Scatter(self.scatter().points[late]).spread(_CHECKED, [len(late) - 1])]
        errors = []
        for row in rows:
            kept = self.system.capacity * (self.path.rates[row] @ self._projection.fields)
            field = self._slowest_cycle(self.system.gains(*self.state(row)) - kept)
            errors.append(field * ~self.system.fixed)
        return np.array(errors)

    def _enrich(self, missing: Floats, allowed: float) -> None:
        largest_first = missing[np.argsort(-np.abs(missing).max(axis=1))]
        for field in largest_first[:_ADDED_FIELDS]:
            if np.abs(field).max() > allowed / 2:
                self._projection.add(field)
        self._project()
        self._defects = np.pad(self._defects, ((0, 0), (0, self._projection.size - self._defects.shape[1])))
        self.path = self._followed(self._defects)

    def _add_times(self, smoothness: float) -> None:
        for _ in range(_MOST_HALVINGS):
            is_bent = self._bent_steps(smoothness)
            if not is_bent.any():
                return
            middles = self.times[:-1] + np.diff(self.times) / 2
            self.insert(middles[is_bent])

    def _bent_steps(self, smoothness: float) -> Bools:
        """Those to halve. Where there is no room for them all, only those near a solid's highest temperature."""
        means, every_step = self.means[:, self._judged], slice(None)
        midway = self.means_within(every_step, 0.5, self.path.within(every_step, 0.5))[:, self._judged]
        bend = np.abs(midway - (means[:-1] + means[1:]) / 2)
        bend[np.diff(self.times) <= self.timeline.shortest / 4] = 0
        moved = np.maximum.accumulate(np.abs(means - means[0]).max(axis=1))
        allowed = smoothness * np.maximum(moved[1:], SMALLEST_RISE * moved[-1]) + 1e-6
        is_bent = bend > allowed[:, np.newaxis]
        room = len(self.timeline.first_times) + _MOST_ADDED_TIMES - len(self.times)
        if is_bent.any(axis=1).sum() > room:
            is_bent &= midway + bend > means.max(axis=0)
        return np.asarray(is_bent.any(axis=1))
