"""A mesh with two schemes on it, which err on opposite sides."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple, Self

import numpy as np

from optolife.arrays import Bools, Floats
from optolife.thermal.fields.field import Field
from optolife.thermal.load import Load
from optolife.thermal.mesh.cells import sum_by
from optolife.thermal.mesh.choice import Mesh
from optolife.thermal.problem import Problem
from optolife.thermal.radiation.enclosure import Enclosure, enclosure_of
from optolife.thermal.schemes.network import FaceNetwork, Network
from optolife.thermal.schemes.readings import Readings
from optolife.thermal.solvers.heat_balance import HeatBalance
from optolife.thermal.solvers.newton import BalanceSolution, adjoint_response, linear_response, solve_balance

if TYPE_CHECKING:
    from optolife.thermal.air.streams import Stream


#: How far a solve converges, as a share of the rise, when it is only a step towards another.
ROUGH = 1e-4
Engine = Callable[[HeatBalance, Load, Floats, float], BalanceSolution]


class NodeFields(NamedTuple):
    """Each scheme's temperatures, and the lowest sink temperature of the load that they are for."""

    upper: Floats
    lower: Floats
    reference: float

    @property
    def joined(self) -> Floats:
        return np.concatenate([self.upper, self.lower])

    def shifted_to(self, reference: float) -> "NodeFields":
        shift = reference - self.reference
        return NodeFields(self.upper + shift, self.lower + shift, reference) if shift else self


@dataclass(frozen=True, eq=False)
class GridSolution:
    """The two schemes' solutions under one load: the `upper` one runs hot, and the `lower` one cool."""

    load: Load
    upper: BalanceSolution
    lower: BalanceSolution
    #: The midpoint of the two, at the lower scheme's nodes and in each cell.
    node_temperature: Floats
    cell_temperature: Floats
    readings: Readings
    has_jump: bool
    streams: Sequence["Stream"] = ()

    def cells_for(self, load: Load) -> Floats:
        """A guess of each cell's temperature under another load."""
        return self.cell_temperature + load.reference - self.load.reference

    @property
    def fields(self) -> NodeFields:
        return NodeFields(self.upper.temperature, self.lower.temperature, self.load.reference)


class Discretisation(ABC):
    """A mesh with its equations. It keeps view factors and multigrid hierarchies between solves."""

    upper: FaceNetwork
    lower: Network
    upper_balance: HeatBalance
    lower_balance: HeatBalance
    enclosure: Enclosure | None
    #: The resolved flows that it solves with.
    streams: Sequence["Stream"] = ()
    #: The time and memory that a cell takes, in cells of a tensor grid.
    cell_cost = 1
    #: With fewer, the error does not yet fall steadily, and two meshes often agree by chance.
    fewest_trusted_cells = 0

    def __init__(self, problem: Problem, mesh: Mesh, patch_budget: int, enclosure: Enclosure | None = None) -> None:
        self.mesh, self.cells, self._patch_budget = mesh, mesh.cells(problem), patch_budget
        self._assemble(lambda: enclosure or enclosure_of(self.cells, patch_budget))

    @abstractmethod
    def _assemble(self, enclosure: Callable[[], Enclosure | None]) -> None:
        """Build the schemes and their balances, beside the view factors."""

    def set_flows(self, streams: Sequence["Stream"]) -> None:
        if [stream.flow for stream in streams] == [stream.flow for stream in self.streams]:
            return
        self.streams = streams
        fluxes = self.upper_balance.advection[0].fluxes_of(streams)
        for balance in (self.upper_balance, self.lower_balance):
            has_changed_much = balance.advection[0].set_flows(streams, fluxes)
            if has_changed_much:
                balance.forget_multigrid()

    def solve(
        self, load: Load, start: GridSolution | NodeFields | Floats, tolerance: float, engine: Engine = solve_balance
    ) -> GridSolution:
        """Solve from an earlier solution on this mesh, or from a guess of each cell's temperature."""
        start = start.fields if isinstance(start, GridSolution) else start
        return self.read_off(load, *self.balanced(load, start, tolerance, engine))

    @abstractmethod
    def balanced(
        self, load: Load, start: NodeFields | Floats, tolerance: float, engine: Engine = solve_balance
    ) -> tuple[BalanceSolution, BalanceSolution]:
        """The two schemes' solutions, with nothing yet read off them."""

    @abstractmethod
    def read_off(self, load: Load, upper: BalanceSolution, lower: BalanceSolution) -> GridSolution: ...

    @abstractmethod
    def guess_for(self, finer: Self, solved: GridSolution) -> Floats:
        """A temperature for each cell of a refinement of this mesh."""

    @abstractmethod
    def error_indicators(self, solved: GridSolution, weights: Floats, flow_weight: float) -> list[Floats]:
        """What each part of the mesh adds, along each axis, to the error of a weighted sum of `Readings.temperatures`.

        It is the error of the field there times that of the readings' influence function, which is the field that
        they would give if they were heat sources. `Mesh.refined` takes it.
        """

    @abstractmethod
    def probe_weights(self, solved: GridSolution, probes: Mapping[str, float]) -> tuple[Floats, Floats]:
        """A weighted sum of probes as weights on each scheme's nodes."""

    @abstractmethod
    def temperatures_in(self, solved: GridSolution, chosen: Bools) -> Floats:
        """Those on the faces or corners of some cells."""

    @abstractmethod
    def field(self, solved: GridSolution) -> Field: ...

    @property
    def shape(self) -> tuple[int, ...]:
        return self.cells.count, 1, 1

    def unseen_errors(self, solved: GridSolution) -> Floats | float:
        """In K for each reading: what comparing two tilings of a board may miss."""
        return 0.0

    def lower_correction(self, upper_rise: Floats) -> Floats | float:
        """The heat that the lower scheme's nodes lose because of the upper one's field."""
        return 0.0

    def correct_lower(self, upper_rise: Floats) -> None:  # noqa: B027
        """Put that heat into the lower scheme's balance."""

    def for_problem(self, problem: Problem) -> "Discretisation":
        """This mesh for a problem of the same shape, with as much kept as its values allow."""
        own = self.cells.problem
        if own is problem or own.unloaded() == problem.unloaded():
            return self
        alike = _emissivities(own) == _emissivities(problem)
        return type(self)(problem, self.mesh, self._patch_budget, self.enclosure if alike else None)

    def has_nodes_of(self, other: "Discretisation") -> bool:
        sizes = [(own.upper.size, own.lower.size) for own in (self, other)]
        return self.mesh is other.mesh and sizes[0] == sizes[1]

    def responses(self, solved: GridSolution, loads: list[Load]) -> Floats:
        """The first-order change in each solid's mean under each of several other loads."""

        def in_scheme(balance: HeatBalance, state: BalanceSolution) -> Floats:
            heats = [balance.budget(state.temperature, load).residual - state.budget.residual for load in loads]
            steps = [linear_response(balance, state.temperature, heat, 3e-3)[0] for heat in heats]
            return np.array([self.cells.solid_means(balance.network.cell_means(step)) for step in steps])

        with ThreadPoolExecutor(2) as cores:
            return np.mean(
                list(cores.map(in_scheme, (self.upper_balance, self.lower_balance), (solved.upper, solved.lower))),
                axis=0,
            )

    def _reading_weights(self, solved: GridSolution, weights: Floats) -> Floats:
        """A weighted sum of `Readings.temperatures`, roughly, as a weight on each cell."""
        cells, solids = self.cells, len(self.cells.problem.solids)
        return cells.spread(weights[:solids]) + sum_by(solved.readings.point_cells, weights[solids:], cells.count)

    def _influence(self, solved: GridSolution, weights: Floats) -> Floats:
        sources, temperature = self._reading_weights(solved, weights), solved.upper.temperature
        if self.upper_balance.advection:
            return adjoint_response(self.upper_balance, temperature, self.upper.lump(sources), 1e-2)
        return linear_response(self.upper_balance, temperature, self.upper.lump(sources), 1e-3)[0]


class SolvedGrid(NamedTuple):
    grid: Discretisation
    solved: GridSolution


def _emissivities(problem: Problem) -> list[float | None]:
    return [*(solid.material.emissivity for solid in problem.solids), *(each.emissivity for each in problem.boundaries)]
