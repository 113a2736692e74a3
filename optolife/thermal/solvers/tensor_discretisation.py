"""The cell-centred and the node-centred scheme on one tensor grid."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING

import numpy as np

from optolife.arrays import Bools, Floats
from optolife.geometries.shapes.layout import Layout
from optolife.thermal.mesh.cells import NONE, sum_by
from optolife.thermal.mesh.tensor_cells import TensorCells
from optolife.thermal.radiation.enclosure import Enclosure
from optolife.thermal.schemes.cell_centred import CellCentred
from optolife.thermal.schemes.node_centred import NodeCentred
from optolife.thermal.schemes.readings import Readings, Sampler, at_vertices, curvature_terms, probe_weights
from optolife.thermal.solution import Field
from optolife.thermal.solvers.discretisation import Discretisation, Engine, GridSolution, NodeFields
from optolife.thermal.solvers.heat_balance import HeatBalance, Load
from optolife.thermal.solvers.newton import BalanceSolution, solve_balance

if TYPE_CHECKING:
    from optolife.thermal.air.streams import Stream


class TensorDiscretisation(Discretisation):
    cells: TensorCells
    upper: CellCentred
    lower: NodeCentred

    def _assemble(self, enclosure: Callable[[], Enclosure | None]) -> None:
        cells = self.cells
        with ThreadPoolExecutor(1) as second_core:
            schemes = second_core.submit(lambda: (NodeCentred(cells), CellCentred(cells)))
            self.enclosure = enclosure()
            self.lower, self.upper = schemes.result()
            lower_balance = second_core.submit(HeatBalance, self.lower, self.enclosure)
            self.upper_balance, self.lower_balance = HeatBalance(self.upper, self.enclosure), lower_balance.result()
        self._streams: Sequence[Stream] = ()
        self._rates_when_built = np.zeros(1)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.cells.number.shape

    def set_flows(self, streams: Sequence["Stream"]) -> None:
        """Solve with these flows from now on."""
        if [stream.flow for stream in streams] == [stream.flow for stream in self._streams]:
            return
        self._streams = streams
        fluxes = [stream.fluxes(self.cells, self.cells.of_solids(stream.region.solids)) for stream in streams]
        rates = np.concatenate(fluxes, axis=None)
        stale = np.linalg.norm(rates - self._rates_when_built) > 0.2 * np.linalg.norm(rates)
        for balance in (self.upper_balance, self.lower_balance):
            assert balance.heat_advection
            balance.heat_advection.set_flows(streams, fluxes)
            if stale:
                balance.forget_multigrid()
                self._rates_when_built = rates

    def balanced(
        self, load: Load, start: NodeFields | Floats, tolerance: float, engine: Engine = solve_balance
    ) -> tuple[BalanceSolution, BalanceSolution]:
        guess = start.shifted_to(load.reference) if isinstance(start, NodeFields) else start

        def solve_lower() -> BalanceSolution:
            own = guess.lower if isinstance(guess, NodeFields) else self.lower.with_cells_at(guess)
            return solve_balance(self.lower_balance, load, own, tolerance)

        with ThreadPoolExecutor(1) as second_core:
            lower = second_core.submit(solve_lower)
            own = guess.upper if isinstance(guess, NodeFields) else self.upper.with_face_nodes(guess)
            return engine(self.upper_balance, load, own, tolerance), lower.result()

    def read_off(self, load: Load, upper: BalanceSolution, lower: BalanceSolution) -> GridSolution:
        drops = self.upper.drops(upper.temperature)
        carried = self.lower_balance.with_fixed(at_vertices(self.lower, upper.temperature, drops), load)
        vertex_fields = np.array([carried, lower.temperature])
        cell_fields = np.array(
            [
                self.upper.cell_means(upper.temperature),
                self.lower.cell_means(lower.temperature),
            ]
        )
        sampler = Sampler(self.lower, vertex_fields, curvature_terms(drops))
        (peaks, peak_cells), (probes, probe_cells) = sampler.peaks(load.powers), sampler.probes()
        readings = Readings(
            means=np.array([self.cells.solid_means(field) for field in cell_fields]),
            peaks=peaks,
            probes=probes,
            heat_out=np.array([upper.budget.heat_out, lower.budget.heat_out]),
            point_cells=np.concatenate([peak_cells, probe_cells]),
        )
        fields = vertex_fields.mean(axis=0), cell_fields.mean(axis=0)
        return GridSolution(load, upper, lower, *fields, readings, self.lower_balance.has_jump(load), self._streams)

    def guess_for(self, finer: Discretisation, solved: GridSolution) -> Floats:
        assert isinstance(finer, TensorDiscretisation)
        here = self.cells.layout
        numbers = Layout(here.planes, self.cells.number, here.tolerance).with_planes(finer.cells.layout.planes).owner
        holder, drops = numbers[finer.cells.number != NONE], self.upper.drops(solved.upper.temperature)
        guess = solved.cell_temperature[holder]
        for axis, (coarse, fine) in enumerate(zip(here.planes, finer.cells.layout.planes, strict=True)):
            place = np.interp((fine[:-1] + fine[1:]) / 2, coarse, np.arange(len(coarse))) % 1 - 0.5
            guess += place[finer.cells.position[axis]] * (drops[2 * axis] - drops[2 * axis + 1])[holder]
        return guess.clip(solved.cell_temperature.min(), None)

    def error_indicators(self, solved: GridSolution, weights: Floats, flow_weight: float) -> list[Floats]:
        """For each slab. A cell's error is its curvature."""
        cells, temperature = self.cells, solved.upper.temperature
        with ThreadPoolExecutor(1) as second_core:
            pending = second_core.submit(self._influence, solved, weights)
            flows, bend = self.upper.outflows(temperature), np.abs(curvature_terms(self.upper.drops(temperature)))
            gained, influence = np.abs(flows[0::2] + flows[1::2]), pending.result()
        drops = self.upper.drops(influence)
        of_readings = gained * np.abs(curvature_terms(drops))
        # Beside an edge, a cell far wider than thick shows no curvature: only the node-centred field twists in it.
        twisted = self.lower.twist_products(solved.lower.temperature, at_vertices(self.lower, influence, drops))
        of_readings = np.maximum(of_readings, twisted - of_readings.sum(axis=0))
        if heat_advection := self.upper_balance.heat_advection:
            rates = np.abs(heat_advection.rates[0::2] + heat_advection.rates[1::2]) / 2
            of_readings += rates * bend * np.abs(drops[0::2] - drops[1::2])
        # Boundary heat flows converge with the field's own energy.
        of_flows = gained * bend
        errors = of_readings / (of_readings.sum() or 1) + flow_weight * of_flows / (of_flows.sum() or 1)
        return [sum_by(at, along, n) for at, along, n in zip(cells.position, errors, cells.number.shape, strict=True)]

    def probe_weights(self, solved: GridSolution, probes: Mapping[str, float]) -> tuple[Floats, Floats]:
        return probe_weights(self.upper, self.lower, solved.upper.temperature, probes)

    def temperatures_in(self, solved: GridSolution, chosen: Bools) -> Floats:
        return solved.node_temperature[self.lower.cell_nodes[:, chosen]].ravel()

    def field(self, solved: GridSolution) -> Field:
        solids = self.cells.problem.solids
        return Field(
            layout=self.cells.layout,
            solid_names=tuple(solid.name for solid in solids),
            transparent=tuple(solid.material.transparent for solid in solids),
            cell_temperature=solved.cell_temperature,
            points=self.lower.points,
            point_temperature=solved.node_temperature,
            corners=self.lower.cell_nodes.T,
        )
