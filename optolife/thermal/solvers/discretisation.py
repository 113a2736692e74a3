"""Both schemes on one grid."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from optolife.arrays import Floats
from optolife.geometries.shapes.layout import Layout
from optolife.thermal.mesh.cells import NONE, Cells, sum_by
from optolife.thermal.problem import Problem
from optolife.thermal.radiation.enclosure import Enclosure
from optolife.thermal.schemes.cell_centred import CellCentred
from optolife.thermal.schemes.node_centred import NodeCentred
from optolife.thermal.schemes.readings import Readings, Sampler, at_vertices, curvature_terms
from optolife.thermal.solvers.heat_balance import HeatBalance, Load
from optolife.thermal.solvers.newton import BalanceSolution, adjoint_response, linear_response, solve_balance

if TYPE_CHECKING:
    from optolife.thermal.air.streams import Stream


Engine = Callable[[HeatBalance, Load, Floats, float], BalanceSolution]


@dataclass(frozen=True, eq=False)
class GridSolution:
    """The two schemes' solutions under one load."""

    load: Load
    cell_centred: BalanceSolution
    node_centred: BalanceSolution
    vertex_temperature: Floats
    cell_temperature: Floats
    readings: Readings
    has_jump: bool
    streams: Sequence["Stream"] = ()


class Discretisation:
    """A grid with its equations. It keeps view factors and multigrid hierarchies between solves."""

    def __init__(self, problem: Problem, layout: Layout, patch_budget: int, enclosure: Enclosure | None = None) -> None:
        self.cells = cells = Cells(problem, layout)
        self._patch_budget = patch_budget
        with ThreadPoolExecutor(1) as second_core:
            node_centred = second_core.submit(NodeCentred, cells)
            self.enclosure = enclosure or (Enclosure(cells, patch_budget) if len(cells.walls) else None)
            self.cell_centred, self.node_centred = CellCentred(cells), node_centred.result()
            node_balance = second_core.submit(HeatBalance, self.node_centred, self.enclosure)
            self.cell_balance, self.node_balance = HeatBalance(self.cell_centred, self.enclosure), node_balance.result()
        self._streams: Sequence[Stream] = ()
        self._rates_when_built = np.zeros(1)

    def set_flows(self, streams: Sequence["Stream"]) -> None:
        """Solve with these flows from now on."""
        if [stream.flow for stream in streams] == [stream.flow for stream in self._streams]:
            return
        self._streams = streams
        fluxes = [stream.fluxes(self.cells, self.cells.of_solids(stream.region.solids)) for stream in streams]
        rates = np.concatenate(fluxes, axis=None)
        stale = np.linalg.norm(rates - self._rates_when_built) > 0.2 * np.linalg.norm(rates)
        for balance in (self.cell_balance, self.node_balance):
            assert balance.heat_advection
            balance.heat_advection.set_flows(streams, fluxes)
            if stale:
                balance.forget_multigrid()
                self._rates_when_built = rates

    def for_problem(self, problem: Problem) -> "Discretisation":
        """This grid for a problem of the same shape, with as much kept as its values allow."""
        own = self.cells.problem
        if own.unloaded() == problem.unloaded():
            return self
        alike = all(
            a.material.emissivity == b.material.emissivity for a, b in zip(own.solids, problem.solids, strict=True)
        )
        return Discretisation(problem, self.cells.layout, self._patch_budget, self.enclosure if alike else None)

    def solve(
        self, load: Load, start: GridSolution | Floats, tolerance: float, engine: Engine = solve_balance
    ) -> GridSolution:
        """Solve from an earlier solution on this grid, or from a guess of each cell's temperature."""
        if isinstance(start, GridSolution):
            shift = load.reference - start.load.reference
            cell_start, node_start = start.cell_centred.temperature + shift, start.node_centred.temperature + shift
        else:
            weight = self.cells.conductance.sum(axis=0)
            cell_start, node_start = (
                self._with_face_nodes(start),
                self.node_centred.lump(weight * start) / self.node_centred.lump(weight),
            )
        with ThreadPoolExecutor(1) as second_core:
            node_centred = second_core.submit(solve_balance, self.node_balance, load, node_start, tolerance)
            return self.read_off(load, engine(self.cell_balance, load, cell_start, tolerance), node_centred.result())

    def read_off(self, load: Load, cell_centred: BalanceSolution, node_centred: BalanceSolution) -> GridSolution:
        carried = self.node_balance.with_fixed(
            at_vertices(self.cell_centred, self.node_centred, cell_centred.temperature), load
        )
        vertex_fields = np.array([carried, node_centred.temperature])
        cell_fields = np.array(
            [
                self.cell_centred.cell_means(cell_centred.temperature),
                self.node_centred.cell_means(node_centred.temperature),
            ]
        )
        sampler = Sampler(
            self.node_centred, vertex_fields, curvature_terms(self.cell_centred, cell_centred.temperature)
        )
        (peaks, peak_cells), (probes, probe_cells) = sampler.peaks(load.powers), sampler.probes()
        readings = Readings(
            means=np.array([self.cells.solid_means(field) for field in cell_fields]),
            peaks=peaks,
            probes=probes,
            heat_out=np.array([cell_centred.budget.heat_out, node_centred.budget.heat_out]),
            point_cells=np.concatenate([peak_cells, probe_cells]),
        )
        fields = vertex_fields.mean(axis=0), cell_fields.mean(axis=0)
        return GridSolution(
            load, cell_centred, node_centred, *fields, readings, self.node_balance.has_jump(load), self._streams
        )

    def responses(self, solved: GridSolution, loads: list[Load]) -> Floats:
        """The first-order change in each solid's mean under each of several other loads."""

        def in_scheme(balance: HeatBalance, state: BalanceSolution) -> Floats:
            heats = [balance.budget(state.temperature, load).residual - state.budget.residual for load in loads]
            steps = [linear_response(balance, state.temperature, heat, 3e-3)[0] for heat in heats]
            return np.array([self.cells.solid_means(balance.network.cell_means(step)) for step in steps])

        with ThreadPoolExecutor(2) as cores:
            return np.mean(
                list(
                    cores.map(
                        in_scheme, (self.cell_balance, self.node_balance), (solved.cell_centred, solved.node_centred)
                    )
                ),
                axis=0,
            )

    def interpolate_to(self, finer: "Discretisation", per_cell: Floats) -> Floats:
        """Give each cell of another grid the value of the cell here that holds its centre."""
        here = self.cells.layout
        numbers = Layout(here.planes, self.cells.number, here.tolerance).with_planes(finer.cells.layout.planes).owner
        return per_cell[numbers[finer.cells.number != NONE]]

    def slab_errors(self, solved: GridSolution, weights: Floats, flow_weight: float) -> list[Floats]:
        """How much each slab along each axis adds to the error of the weighted sum of `Readings.temperatures`.

        A cell adds the curvature of the field times that of the readings' influence function, which is the field
        that they would give if they were heat sources.
        """
        cells, temperature = self.cells, solved.cell_centred.temperature
        solids = len(cells.problem.solids)
        sources = cells.spread(weights[:solids]) + np.bincount(
            solved.readings.point_cells, weights[solids:], cells.count
        )
        if heat_advection := self.cell_balance.heat_advection:
            influence = adjoint_response(self.cell_balance, temperature, self.cell_centred.lump(sources), 1e-2)
        else:
            influence, _ = linear_response(self.cell_balance, temperature, self.cell_centred.lump(sources), 1e-3)
        flows = self.cell_centred.outflows(temperature)
        gained = np.abs(flows[0::2] + flows[1::2])
        of_readings = gained * np.abs(curvature_terms(self.cell_centred, influence))
        if heat_advection:
            drops, rates = (
                self.cell_centred.drops(influence),
                np.abs(heat_advection.rates[0::2] + heat_advection.rates[1::2]) / 2,
            )
            of_readings += rates * np.abs(curvature_terms(self.cell_centred, temperature) * (drops[0::2] - drops[1::2]))
        # Boundary heat flows converge with the field's own energy.
        of_flows = gained * np.abs(curvature_terms(self.cell_centred, temperature))
        errors = of_readings / (of_readings.sum() or 1) + flow_weight * of_flows / (of_flows.sum() or 1)
        return [sum_by(at, along, n) for at, along, n in zip(cells.position, errors, cells.number.shape, strict=True)]

    def _with_face_nodes(self, per_cell: Floats) -> Floats:
        side, cell = np.nonzero(self.cell_centred.far_node >= self.cells.count)
        node, weight = self.cell_centred.far_node[side, cell] - self.cells.count, self.cell_centred.half[side, cell]
        return np.concatenate([per_cell, np.bincount(node, weight * per_cell[cell]) / np.bincount(node, weight)])
