"""The heat balance of every node of a network: a sum of terms, and a heat capacity."""

import copy
import threading
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from optolife.arrays import Floats
from optolife.thermal.air.films.choice import films_of
from optolife.thermal.air.heat_advection import HeatAdvection
from optolife.thermal.load import Load
from optolife.thermal.numerics.multigrid import Multigrid, Operator
from optolife.thermal.numerics.pairs import Pairs
from optolife.thermal.numerics.vectors import is_within
from optolife.thermal.radiation.enclosure import Enclosure
from optolife.thermal.radiation.exchange import RadiativeExchange
from optolife.thermal.schemes.network import Network
from optolife.thermal.terms.boundaries import HeldNodes, OpenRadiation, StatedFilms
from optolife.thermal.terms.conduction import Conduction
from optolife.thermal.terms.sources import Correction, Powers
from optolife.thermal.terms.term import Term

# A multigrid hierarchy serves until some temperature, or the rate of storing heat, has moved by these factors.
_STALE_RATIO, _STALE_RATE = 1.3, 4
_EPSILON = float(np.finfo(float).eps)
# Building a hierarchy takes the most memory, so two large ones are not built at once.
_ONE_AT_A_TIME, _LARGE = threading.Lock(), 500_000

Kind = TypeVar("Kind", bound=Term)


def terms_of(network: Network, enclosure: Enclosure | None) -> Iterator[Term]:
    """Every way in which a problem's heat moves. A term that is added here reaches every study."""
    problem = network.cells.problem
    yield Conduction(network)
    yield Powers(network)
    yield StatedFilms(network)
    yield from films_of(network)
    if any(boundary.emissivity for boundary in problem.boundaries):
        yield OpenRadiation(network, enclosure.is_shaded if enclosure else np.zeros(1, dtype=bool))
    if enclosure:
        yield RadiativeExchange(network, enclosure)
    if problem.regions:
        yield HeatAdvection(network)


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


class _Storage(NamedTuple):
    """Each node keeps `rate` × (T − `past`) of its heat."""

    rate: Floats
    past: Floats
    total_rate: float


class HeatBalance:
    """The equations of one scheme on one grid."""

    def __init__(self, network: Network, enclosure: Enclosure | None) -> None:
        self.network, self.enclosure = network, enclosure
        self.terms = list(terms_of(network, enclosure))
        self.held = HeldNodes(network)
        self.is_linear = all(term.is_linear for term in self.terms)
        #: It carries heat one way, so that the slope is far from its own transpose.
        self.advection = self.of_kind(HeatAdvection)
        #: Those of the load that was last solved, on which the air's slopes depend.
        self.sinks = np.zeros(len(network.cells.problem.boundaries))
        self._storage: _Storage | None = None
        self._multigrid: tuple[Operator, Floats] | None = None
        self._rate_when_built = 0.0
        self._preconditioned_as: HeatBalance | None = None

    def of_kind(self, kind: type[Kind]) -> list[Kind]:
        return [term for term in self.terms if isinstance(term, kind)]

    def variant(self, network: Network, correction: Correction) -> "HeatBalance":
        """For a network with the same nodes that conducts a little differently. One preconditioner serves both."""
        other = copy.copy(self)
        other.network = network
        other.terms = [Conduction(network), *self.terms[1:], correction]
        other._preconditioned_as = self
        return other

    def store(self, rate: Floats, past: Floats) -> None:
        """Make this a step in time: each free node keeps `rate` × (T − `past`) of its heat."""
        total = float(rate.sum())
        self._storage = _Storage(np.where(self.held.mask, 0, rate), past, total)
        if not 1 / _STALE_RATE < self._rate_when_built / total < _STALE_RATE:
            self._multigrid, self._rate_when_built = None, total

    def lose_besides(self, per_kelvin: Floats) -> None:
        """Add to the Jacobian's diagonal, for `linear_response`."""
        self._storage = _Storage(per_kelvin, 0 * per_kelvin, float(per_kelvin.sum()))
        self._multigrid = None

    def budget(self, temperature: Floats, load: Load, keeps_heat: bool = True) -> HeatBudget:
        gained, heat_out = np.zeros(self.network.size), np.zeros(len(load.sinks))
        for term in self.terms:
            term.add_heat(temperature, load, gained, heat_out)
        self.held.drain(gained, heat_out)
        power = float(load.powers.sum())
        if not (self._storage and keeps_heat):
            return HeatBudget(gained, heat_out, power)
        kept = self._storage.rate * (temperature - self._storage.past)
        return HeatBudget(gained - kept, heat_out, power, float(kept.sum()), float(np.abs(kept).sum()))

    def jacobian(self, temperature: Floats, transposed: bool = False) -> Operator:
        """The extra heat that each free node loses when the free nodes warm by a small step."""
        diagonal = self._diagonal(temperature)
        slopes = [term.slope(temperature, self.sinks, transposed) for term in self.terms]

        def apply(step: Floats) -> Floats:
            lost = diagonal * step
            for add_losses in filter(None, slopes):
                add_losses(step, lost)
            lost[self.held.nodes] = 0
            return lost

        return apply

    def preconditioner(self, temperature: Floats, transposed: bool = False) -> Operator:
        """An approximate inverse of the Jacobian, kept from earlier steps and solves while it is good enough."""
        if self._preconditioned_as:
            return self._preconditioned_as.preconditioner(temperature)
        if transposed and self.advection:
            likeness = self._likeness(temperature, self._diagonal(temperature))
            return Multigrid(Pairs.of(likeness.matrix().T.tocsr()))
        if self._multigrid and (self.is_linear or is_within(temperature, self._multigrid[1], _STALE_RATIO)):
            return self._multigrid[0]
        self._multigrid = None
        with _ONE_AT_A_TIME if self.network.size > _LARGE else nullcontext():
            diagonal = self._diagonal(temperature)
            inverse = self.network.preconditioner(self._likeness(temperature, diagonal), diagonal, self.held.mask)
        built_at = np.zeros(0) if self.is_linear else temperature.copy()
        self._multigrid = inverse, built_at
        return inverse

    @property
    def shares_preconditioner(self) -> bool:
        return bool(self._preconditioned_as)

    def forget_multigrid(self) -> None:
        self._multigrid = None

    def rounding(self, temperature: Floats) -> float:
        """The heat, in W, that rounding the temperatures alone can leave unbalanced."""
        hottest = float(temperature.max())
        conductance = sum(term.total_conductance(hottest) for term in self.terms)
        if self._storage:
            conductance += self._storage.total_rate
        return 4 * _EPSILON * hottest * conductance

    def _likeness(self, temperature: Floats, diagonal: Floats) -> Pairs:
        matrices = [matrix for term in self.terms for matrix in term.likeness(temperature, self.sinks)]
        return Pairs.total(matrices, diagonal).held(self.held.mask)

    def _diagonal(self, temperature: Floats) -> Floats:
        diagonal = self._storage.rate.copy() if self._storage else np.zeros(self.network.size)
        for term in self.terms:
            term.add_diagonal(temperature, diagonal)
        return diagonal
