"""A projection that holds for any film coefficients, by a greedy search over them (Codecasa et al., 2015)."""

from collections.abc import Callable, Iterator, Mapping

import numpy as np
from scipy import linalg
from scipy.stats import qmc

from optolife.arrays import Floats
from optolife.errors import ConvergenceError
from optolife.thermal.compact_model import FILM_RANGE, CompactModel
from optolife.thermal.reduction.both_schemes import BothSchemes
from optolife.thermal.reduction.projection import Projection
from optolife.thermal.solvers.discretisation import Discretisation, GridSolution

#: A response is followed up to this frequency, in 1/s.
FASTEST = 1e3
_MOST_STATES, _CLEAN_SAMPLES, _REDUCTION, _MOST_PER_SAMPLE = 400, 8, 0.03, 40


class AnyBoundaryProjection:
    """The grid's boundaries are its patches, each with an `h` and nothing else."""

    def __init__(self, grid: Discretisation, ports: Mapping[str, Floats], working: GridSolution) -> None:
        """Each port has the share of its watt that goes to each solid. Radiation is made linear about `working`."""
        self._system = system = BothSchemes(grid)
        self._names, self._about = tuple(ports), working.fields.joined
        system.make_radiation_linear(self._about)
        self._patches, areas = grid.cells.problem.boundaries, system.film_areas()
        self._skin = np.flatnonzero(areas.sum(axis=0))
        self._areas, self._given = areas[:, self._skin].toarray(), np.array([own.h for own in self._patches])
        self._heating = np.array([system.heating(own) for own in ports.values()])
        system.lose_besides(0 * self._about)
        conduct, films = system.conductance(self._about), self._on_nodes(self._given @ self._areas)
        self._projection = Projection(
            system.capacity, lambda own: conduct(own) - films * own + system.correction_for(own)
        )
        # With an even field in the basis, the model conserves energy and takes K or °C alike.
        self._projection.add(np.ones(len(self._about)))
        self._samples = self._sampled()

    def _on_nodes(self, on_skin: Floats) -> Floats:
        return np.bincount(self._skin, on_skin, len(self._about)).astype(float)

    def _sampled(self) -> Iterator[tuple[Floats, float]]:
        """Film coefficients with a frequency. Half of them lie at the ends of the range, where the worst cases are."""
        (low, high), count = FILM_RANGE, len(self._patches)
        slowest = low * self._areas.sum() / self._system.capacity.sum()
        for h in (high, low):
            yield np.full(count, h), 0.0
        for shift in np.geomspace(10 * slowest, FASTEST, 6).tolist():
            yield np.full(count, 100.0), shift
        for patch in np.eye(count):
            yield low + (high - low) * patch, 0.0
        for index, point in enumerate(qmc.Halton(count + 1, rng=0).random(2000)):
            films = low * (high / low) ** (point[1:].round() if index % 2 else point[1:])
            yield films, (slowest * (FASTEST / slowest) ** point[0] if index % 4 > 1 else 0.0)

    def grow(self, tolerance: float, report: Callable[[int], None]) -> None:
        """Until some samples in a row need no new field to have every response within that share."""
        clean = -len(self._patches) - 8 if self._projection.size == 1 else 0
        while clean < _CLEAN_SAMPLES:
            before = self._projection.size
            self._add_for(*next(self._samples), tolerance)
            clean = clean + 1 if clean < 0 or self._projection.size == before else 0
            report(self._projection.size)
            if self._projection.size > _MOST_STATES:
                raise ConvergenceError(f"a compact model would need over {_MOST_STATES} states. Name fewer ports.")

    def _add_for(self, films: Floats, shift: float, tolerance: float) -> None:
        """The error of a response is that of its field squared, in the norm of the heat balance."""
        system, projection = self._system, self._projection
        cooling = self._on_nodes(films @ self._areas)
        system.lose_besides(cooling - self._on_nodes(self._given @ self._areas) + shift * system.capacity)
        of_ambients = films[:, np.newaxis] * self._areas
        sources, cycle = (
            np.vstack([self._heating, *map(self._on_nodes, of_ambients)]),
            system.preconditioner(self._about),
        )
        active, ports = np.arange(len(sources)), len(self._names)
        for _ in range(_MOST_PER_SAMPLE):
            fields, heats = projection.fields, sources[active] @ projection.fields.T
            on_skin = fields[:, self._skin]
            steady = projection.conductance + (on_skin * cooling[self._skin]) @ on_skin.T
            weights = np.linalg.solve(steady + shift * projection.capacity, heats.T).T
            left = (
                sources[active] - projection.losses(weights) - (cooling + shift * system.capacity) * (weights @ fields)
            )
            errors = np.array([abs(own @ cycle(own)) for own in left])
            # A port is judged by its steady rise, and an ambient by the heat that it drives.
            sizes, of_film = (heats * np.linalg.solve(steady, heats.T).T).sum(axis=1), sources[active].sum(axis=1)
            sizes = np.where(active < ports, sizes, np.maximum(of_film - (heats * weights).sum(axis=1), 0.01 * of_film))
            excess = errors / (tolerance * sizes)
            if excess.max() <= 1:
                return
            for worst in np.argsort(-excess)[: 1 + int((excess > 30).sum()) // 2]:
                projection.add(system.response(self._about, left[worst], _REDUCTION))
            active = active[excess > 1]

    def model(self) -> CompactModel:
        """In states whose capacities are apart, and whose scale suits the middle of the range."""
        projection = self._projection
        on_skin = projection.fields[:, self._skin]
        films = np.array([(on_skin * own) @ on_skin.T for own in self._areas])
        middle = (projection.conductance + projection.conductance.T) / 2 + np.sqrt(np.prod(FILM_RANGE)) * films.sum(0)
        taus, shapes = linalg.eigh(projection.capacity / 2, middle / 2)
        # Each sum runs over both schemes, and half of it is their mean.
        return CompactModel(
            self._names,
            tuple(own.name for own in self._patches),
            self._areas.sum(axis=1) / 2,
            np.diag(taus.clip(1e-6 / FASTEST)),
            shapes.T @ projection.conductance @ shapes / 2,
            shapes.T @ films @ shapes / 2,
            shapes.T @ projection.fields @ self._heating.T / 2,
            self._areas @ on_skin.T @ shapes / 2,
        )

    def exact(self, powers: Floats, films: Floats, ambients: Floats) -> Floats:
        """The ports' steady temperatures on the whole grid, to check the model by."""
        system, cooling = self._system, self._on_nodes((films - self._given) @ self._areas)
        system.lose_besides(cooling)
        heat = powers @ self._heating + self._on_nodes((films * ambients) @ self._areas)
        field = system.response(self._about, heat, 1e-7)
        correction = system.correction_for(field)
        if correction.any():
            field -= system.response(self._about, correction, 1e-5)
        return np.asarray(self._heating @ field / 2)
