"""The cell-centred and the node-centred scheme on one tensor grid."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING, Self

import numpy as np

from optolife.arrays import Bools, Floats
from optolife.geometries.shapes.layout import Layout
from optolife.thermal.fields.field import AirField
from optolife.thermal.fields.tensor import TensorField
from optolife.thermal.load import Load
from optolife.thermal.mesh.cells import NONE, sum_by
from optolife.thermal.mesh.tensor_cells import TensorCells
from optolife.thermal.radiation.enclosure import Enclosure
from optolife.thermal.schemes.cell_centred import CellCentred
from optolife.thermal.schemes.node_centred import NodeCentred
from optolife.thermal.schemes.readings import Readings, Sampler, at_vertices, curvature_terms, probe_weights
from optolife.thermal.solvers.discretisation import Discretisation, Engine, GridSolution, NodeFields
from optolife.thermal.solvers.heat_balance import HeatBalance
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

    @property
    def shape(self) -> tuple[int, ...]:
        return self.cells.number.shape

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
        carried = self.lower_balance.held.applied_to(at_vertices(self.lower, upper.temperature, drops), load)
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
        return GridSolution(load, upper, lower, *fields, readings, self.lower_balance.held.has_jump(load), self.streams)

    def guess_for(self, finer: Self, solved: GridSolution) -> Floats:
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
        for advection in self.upper_balance.advection:
            rates = np.abs(advection.rates[0::2] + advection.rates[1::2]) / 2
            of_readings += rates * bend * np.abs(drops[0::2] - drops[1::2])
        # Boundary heat flows converge with the field's own energy.
        of_flows = gained * bend
        errors = of_readings / (of_readings.sum() or 1) + flow_weight * of_flows / (of_flows.sum() or 1)
        return [sum_by(at, along, n) for at, along, n in zip(cells.position, errors, cells.number.shape, strict=True)]

    def probe_weights(self, solved: GridSolution, probes: Mapping[str, float]) -> tuple[Floats, Floats]:
        return probe_weights(self.upper, self.lower, solved.upper.temperature, probes)

    def temperatures_in(self, solved: GridSolution, chosen: Bools) -> Floats:
        return solved.node_temperature[self.lower.cell_nodes[:, chosen]].ravel()

    def field(self, solved: GridSolution) -> TensorField:
        return TensorField(
            solids=self.cells.problem.solids,
            cell_temperature=solved.cell_temperature,
            air=self._air_field(solved.streams) if solved.streams else None,
            layout=self.cells.layout,
            points=self.lower.points,
            point_temperature=solved.node_temperature,
            corners=self.lower.cell_nodes.T,
        )

    def _air_field(self, streams: Sequence["Stream"]) -> AirField:
        cells = self.cells
        velocity, pressure = np.zeros((cells.count, 3)), np.zeros(cells.count)
        for stream in streams:
            own = cells.of_solids(stream.region.solids)
            fluxes = stream.fluxes(cells, own)
            velocity[own] = ((fluxes[0::2] + fluxes[1::2]) / 2 * cells.size[:, own] / cells.volume[own]).T
            pressure[own] = stream.pressures(cells, own)
        return AirField(cells.layout, velocity, pressure)
