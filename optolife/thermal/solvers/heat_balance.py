"""The heat balance of every node of a network: conduction, boundaries, radiation and moving air."""

import copy
import threading
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from optolife.arrays import Floats
from optolife.errors import InputError
from optolife.thermal.air.balance_terms import BalanceTerm
from optolife.thermal.air.films.choice import films_of
from optolife.thermal.numerics.multigrid import Multigrid, Operator
from optolife.thermal.numerics.pairs import Pairs
from optolife.thermal.numerics.vectors import is_within
from optolife.thermal.problem import Problem
from optolife.thermal.radiation.enclosure import Enclosure
from optolife.thermal.schemes.network import Network
from optolife.thermal.solvers.surfaces import Surfaces

if TYPE_CHECKING:
    from optolife.thermal.air.heat_advection import HeatAdvection

# A multigrid hierarchy serves until some temperature has moved by this factor since it was built.
_STALE_RATIO = 1.3
_STALE_RATE = 4
_EPSILON = float(np.finfo(float).eps)
# Building a hierarchy takes the most memory, so two large ones are not built at once.
_ONE_AT_A_TIME, _LARGE = threading.Lock(), 500_000


@dataclass(frozen=True, eq=False)
class Load:
    """What may change between solves on one grid: each solid's power, and each boundary's sink temperature."""

    powers: Floats
    #: The fixed or ambient temperature; `reference` for a boundary that has neither.
    sinks: Floats
    #: The lowest sink temperature. Differences from it are what is solved for, to keep rounding small.
    reference: float

    def is_same_as(self, other: "Load") -> bool:
        return np.array_equal(self.powers, other.powers) and np.array_equal(self.sinks, other.sinks)


@dataclass(frozen=True, eq=False)
class HeatBudget:
    """The heat flows at one temperature field, in W."""

    #: Into each node, net; zero at the solution.
    residual: Floats
    heat_out: Floats
    power: float
    #: What goes into warming the solids, in all, and without regard to its sign.
    stored: float = 0.0
    moved: float = 0.0

    @property
    def throughput(self) -> float:
        return (abs(self.power) + float(np.abs(self.heat_out).sum()) + self.moved) / 2

    @property
    def imbalance(self) -> float:
        return abs(self.power - self.stored - float(self.heat_out.sum()))


class HeatBalance:
    """The equations of one scheme on one grid."""

    def __init__(self, network: Network, enclosure: Enclosure | None) -> None:
        self.network, self.enclosure = network, enclosure
        cells, boundaries = network.cells, network.cells.problem.boundaries
        self._conduction = network.conduction()
        self._conductance_total = 2 * sum(float(links.conductance.sum()) for links in network.links)
        self._surfaces = Surfaces(network, enclosure)
        self._fixed_nodes, self.fixed = self._surfaces.nodes[self._surfaces.fixed], np.zeros(network.size, dtype=bool)
        self.fixed[self._fixed_nodes] = True
        self.films = films_of(network)
        self.heat_advection = _heat_advection(network) if cells.problem.regions else None
        self._air: list[BalanceTerm] = [*self.films, self.heat_advection] if self.heat_advection else [*self.films]
        #: Those of the load that was last solved, on which the air's slopes depend.
        self.sinks = np.zeros(len(boundaries))
        self.is_linear = not (self._surfaces.radiates or self._air or any(cells.laws))
        self._multigrid: tuple[Operator, Floats] | None = None
        self._preconditioned_as: HeatBalance | None = None
        #: Heat that each node loses besides, whatever its temperature. It sums to zero.
        self.correction: Floats | float = 0.0
        self._storage: tuple[Floats, Floats] | None = None
        self._rate_when_built = self._stored_total = 0.0
        self._driven: tuple[Load, Floats, Floats, list[Floats]] | None = None

    def variant(self, network: Network) -> "HeatBalance":
        """For a network with the same nodes that conducts a little differently. One preconditioner serves both."""
        other = copy.copy(self)
        other.network, other._conduction, other._preconditioned_as = network, network.conduction(), self
        return other

    def store(self, rate: Floats, past: Floats) -> None:
        """Make this a step in time: each free node keeps `rate` × (T − `past`) of its heat."""
        self._storage, self._stored_total = (np.where(self.fixed, 0, rate), past), float(rate.sum())
        if not 1 / _STALE_RATE < self._rate_when_built / self._stored_total < _STALE_RATE:
            self._multigrid, self._rate_when_built = None, self._stored_total

    def lose_besides(self, per_kelvin: Floats) -> None:
        """Add to the Jacobian's diagonal, for `linear_response`."""
        self._storage, self._multigrid = (per_kelvin, 0 * per_kelvin), None
        self._stored_total = float(per_kelvin.sum())

    def radiate_as_conductances(self, temperature: Floats) -> None:
        """From now on the Jacobian is that of a linear model, whose radiation is much the same in this field."""
        if self.enclosure:
            self._surfaces.radiate_as_conductances(temperature)
            self._multigrid = None

    def film_areas(self) -> sparse.csr_array:
        """Boundaries × nodes, for boundaries that all have an `h`."""
        films = sparse.diags_array([1 / own.h for own in self.network.cells.problem.boundaries]) @ self._surfaces.film
        nodes = self._surfaces.nodes[films.indices]
        return sparse.csr_array((films.data, nodes, films.indptr), (films.shape[0], self.network.size))

    @property
    def shares_preconditioner(self) -> bool:
        return bool(self._preconditioned_as)

    def forget_multigrid(self) -> None:
        self._multigrid = None

    def with_fixed(self, temperature: Floats, load: Load) -> Floats:
        if len(self._fixed_nodes):
            temperature = temperature.copy()
            temperature[self._fixed_nodes] = (self._surfaces.held_to_nodes @ load.sinks)[self._surfaces.fixed]
        return temperature

    def has_jump(self, load: Load) -> bool:
        """Whether two different fixed temperatures meet, which makes the heat flow between them infinite."""
        rise, held = load.sinks - load.reference, self._surfaces.held_to_nodes
        return bool(len(self._fixed_nodes) and (held @ rise**2 - (held @ rise) ** 2 > 1e-6).any())

    def _drive(self, load: Load) -> tuple[Floats, Floats, list[Floats]]:
        """What a budget needs of a load: the heat at nodes and boundaries, and each law's potential at its zero."""
        if not (driven := self._driven) or driven[0] is not load:
            gained, heat_out = self._surfaces.from_sinks(load.sinks, load.reference)
            net = self.network.lump(self.network.cells.spread(load.powers))
            net[self._surfaces.nodes] += gained
            reference = np.array([load.reference])
            potentials = [own.law.potential(reference) if own.law else reference for own in self._conduction]
            self._driven = driven = load, net, heat_out, potentials
        return driven[1:]

    def budget(self, temperature: Floats, load: Load, keeps_heat: bool = True) -> HeatBudget:
        surfaces, (driven, driven_out, potentials) = self._surfaces, self._drive(load)
        net = driven - self.correction
        for (law, conducted, nodes), at_reference in zip(self._conduction, potentials, strict=True):
            own = temperature[nodes]
            net[nodes] -= conducted((law.potential(own) if law else own) - at_reference)
        heat_out = driven_out + surfaces.exchange(temperature, load.sinks, load.reference, net)
        for term in self._air:
            lost, left = term.losses(temperature, load.sinks)
            net -= lost
            heat_out += left
        if len(self._fixed_nodes):
            heat_out += surfaces.held @ net[surfaces.nodes]
            net[self._fixed_nodes] = 0
        if not (self._storage and keeps_heat):
            return HeatBudget(net, heat_out, float(load.powers.sum()))
        kept = self._storage[0] * (temperature - self._storage[1])
        return HeatBudget(net - kept, heat_out, float(load.powers.sum()), float(kept.sum()), float(np.abs(kept).sum()))

    def jacobian(self, temperature: Floats, transposed: bool = False) -> Callable[[Floats], Floats]:
        """The extra heat that each free node loses when the free nodes warm by a small step.

        Each term but the air's is a symmetric matrix times a slope, which the transpose moves to its other side.
        """
        diagonal = self._diagonal(temperature)
        terms = [(law.factor(temperature[at]) if law else None, losses, at) for law, losses, at in self._conduction]
        returned = self._surfaces.returned(temperature, transposed) if self.enclosure else None
        of_air = [term.slope(temperature, self.sinks) for term in self._air]

        def apply(step: Floats) -> Floats:
            lost = diagonal * step - returned(step) if returned else diagonal * step
            for factor, term, nodes in terms:
                own = step[nodes]
                lost[nodes] += term(own) if factor is None else factor * term(own) if transposed else term(factor * own)
            for each in of_air:
                lost += each.times(step, transposed)
            lost[self._fixed_nodes] = 0
            return lost

        return apply

    def film_products(self, temperature: Floats, load: Load, influence: Floats) -> Floats:
        """For each boundary, the heat through its film weighted by `influence`."""
        film, nodes = self._surfaces.film, self._surfaces.nodes
        return film @ (temperature * influence)[nodes] - load.sinks * (film @ influence[nodes])

    def preconditioner(self, temperature: Floats, transposed: bool = False) -> Operator:
        """An approximate inverse of the Jacobian, kept from earlier steps and solves while it is good enough."""
        if self._preconditioned_as:
            return self._preconditioned_as.preconditioner(temperature)
        if transposed and self.heat_advection:
            return Multigrid(Pairs.of(self._approximate_jacobian(temperature).matrix().T.tocsr()))
        if self._multigrid and (self.is_linear or is_within(temperature, self._multigrid[1], _STALE_RATIO)):
            return self._multigrid[0]
        self._multigrid = None
        with _ONE_AT_A_TIME if self.network.size > _LARGE else nullcontext():
            pairs = self._approximate_jacobian(temperature)
            inverse = self.network.preconditioner(pairs, self._diagonal(temperature), self.fixed)
        self._multigrid = inverse, temperature[: 0 if self.is_linear else None].copy()
        return inverse

    def _approximate_jacobian(self, temperature: Floats) -> Pairs:
        terms = [Pairs.of(term.approximate_slope(temperature, self.sinks)) for term in self._air]
        rough = temperature.astype(np.float32)
        for links in self.network.links:
            conductance = links.conductance
            if links.law:
                # Single precision is far quicker, and this is only a likeness.
                conductance = conductance * links.law.factor(rough[links.tail] / 2 + rough[links.head] / 2)
            terms.append(Pairs(links.tail, links.head, conductance, conductance, np.zeros(0)))
        return Pairs.total(terms, self._diagonal(temperature)).held(self.fixed)

    def _diagonal(self, temperature: Floats) -> Floats:
        losing, nodes = self._storage[0].copy() if self._storage else np.zeros(self.network.size), self._surfaces.nodes
        losing[nodes] += self._surfaces.slope(temperature[nodes])
        return losing

    def rounding(self, temperature: Floats) -> float:
        """The heat, in W, that rounding the temperatures alone can leave unbalanced."""
        hottest = float(temperature.max())
        return (
            4 * _EPSILON * hottest * (self._conductance_total + self._surfaces.most_slope(hottest) + self._stored_total)
        )


def _heat_advection(network: Network) -> "HeatAdvection":
    # It needs much of SciPy, which is slow to import.
    from optolife.thermal.air.heat_advection import HeatAdvection

    return HeatAdvection(network)


def load_of(
    problem: Problem, ambient: float | None, powers: Mapping[str, float], temperatures: Mapping[str, float]
) -> Load:
    """The problem's own powers and sink temperatures, except for those named."""
    sinks = {}
    for boundary in problem.boundaries:
        if boundary.is_sink:
            if (temperature := temperatures.get(boundary.name, boundary.sink_temperature(ambient))) is None:
                raise InputError(f"boundary '{boundary.name}' has no ambient. Give it one, or add an environment.")
            sinks[boundary.name] = temperature
    reference = min(sinks.values())
    return Load(
        np.array([powers.get(solid.name, solid.power) for solid in problem.solids], dtype=float),
        np.array([sinks.get(boundary.name, reference) for boundary in problem.boundaries], dtype=float),
        reference,
    )
