"""Both schemes on one grid."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from optolife.geometries.layout import Layout
from optolife.geometries.materials import Floats
from optolife.thermal.balance import Balance, Load
from optolife.thermal.cell_centred import CellCentred
from optolife.thermal.cells import NONE, Cells, sum_by
from optolife.thermal.enclosure import Enclosure
from optolife.thermal.newton import State, adjoint_response, linear_response, solve_balance
from optolife.thermal.node_centred import NodeCentred
from optolife.thermal.problem import Problem
from optolife.thermal.readings import Readings, Sampler, at_vertices, bulges

if TYPE_CHECKING:
    from optolife.thermal.air.streams import Stream

Engine = Callable[[Balance, Load, Floats, float], State]


@dataclass(frozen=True, eq=False)
class Pair:
    """The two schemes' solutions under one load."""

    load: Load
    hot: State
    cool: State
    vertex_temperature: Floats
    cell_temperature: Floats
    readings: Readings
    has_jump: bool
    streams: Sequence["Stream"] = ()


class Level:
    """A grid with its equations. It keeps view factors and multigrid hierarchies between solves."""

    def __init__(self, problem: Problem, layout: Layout, patch_budget: int, enclosure: Enclosure | None = None) -> None:
        self.cells = cells = Cells(problem, layout)
        self._patch_budget = patch_budget
        with ThreadPoolExecutor(1) as second_core:
            cool = second_core.submit(NodeCentred, cells)
            self.enclosure = enclosure or (Enclosure(cells, patch_budget) if len(cells.walls) else None)
            self.hot, self.cool = CellCentred(cells), cool.result()
            cool_balance = second_core.submit(Balance, self.cool, self.enclosure)
            self.hot_balance, self.cool_balance = Balance(self.hot, self.enclosure), cool_balance.result()
        self._streams: Sequence[Stream] = ()
        self._rates_when_built = np.zeros(1)

    def carry(self, streams: Sequence["Stream"]) -> None:
        """Solve with these flows from now on."""
        if [stream.flow for stream in streams] == [stream.flow for stream in self._streams]:
            return
        self._streams = streams
        fluxes = [stream.fluxes(self.cells, self.cells.of_solids(stream.region.solids)) for stream in streams]
        rates = np.concatenate(fluxes, axis=None)
        stale = np.linalg.norm(rates - self._rates_when_built) > 0.2 * np.linalg.norm(rates)
        for balance in (self.hot_balance, self.cool_balance):
            assert balance.carriage
            balance.carriage.carry(streams, fluxes)
            if stale:
                balance.forget_multigrid()
                self._rates_when_built = rates

    def for_problem(self, problem: Problem) -> "Level":
        """This grid for a problem of the same shape, with as much kept as its values allow."""
        own = self.cells.problem
        if own.unloaded() == problem.unloaded():
            return self
        alike = all(
            a.material.emissivity == b.material.emissivity for a, b in zip(own.solids, problem.solids, strict=True)
        )
        return Level(problem, self.cells.layout, self._patch_budget, self.enclosure if alike else None)

    def solve(self, load: Load, start: Pair | Floats, tolerance: float, engine: Engine = solve_balance) -> Pair:
        """Solve from an earlier pair on this grid, or from a guess of each cell's temperature."""
        if isinstance(start, Pair):
            shift = load.reference - start.load.reference
            hot_start, cool_start = start.hot.temperature + shift, start.cool.temperature + shift
        else:
            weight = self.cells.conductance.sum(axis=0)
            hot_start, cool_start = (
                self._with_face_nodes(start),
                self.cool.lump(weight * start) / self.cool.lump(weight),
            )
        with ThreadPoolExecutor(1) as second_core:
            cool = second_core.submit(solve_balance, self.cool_balance, load, cool_start, tolerance)
            return self.pair(load, engine(self.hot_balance, load, hot_start, tolerance), cool.result())

    def pair(self, load: Load, hot: State, cool: State) -> Pair:
        carried = self.cool_balance.with_fixed(at_vertices(self.hot, self.cool, hot.temperature), load)
        vertex_fields = np.array([carried, cool.temperature])
        cell_fields = np.array([self.hot.cell_means(hot.temperature), self.cool.cell_means(cool.temperature)])
        sampler = Sampler(self.cool, vertex_fields, bulges(self.hot, hot.temperature))
        (peaks, peak_cells), (probes, probe_cells) = sampler.peaks(load.powers), sampler.probes()
        readings = Readings(
            means=np.array([self.cells.solid_means(field) for field in cell_fields]),
            peaks=peaks,
            probes=probes,
            heat_out=np.array([hot.budget.heat_out, cool.budget.heat_out]),
            point_cells=np.concatenate([peak_cells, probe_cells]),
        )
        fields = vertex_fields.mean(axis=0), cell_fields.mean(axis=0)
        return Pair(load, hot, cool, *fields, readings, self.cool_balance.has_jump(load), self._streams)

    def responses(self, pair: Pair, loads: list[Load]) -> Floats:
        """The first-order change in each solid's mean under each of several other loads."""

        def in_scheme(balance: Balance, state: State) -> Floats:
            heats = [balance.budget(state.temperature, load).residual - state.budget.residual for load in loads]
            steps = [linear_response(balance, state.temperature, heat, 3e-3)[0] for heat in heats]
            return np.array([self.cells.solid_means(balance.network.cell_means(step)) for step in steps])

        with ThreadPoolExecutor(2) as cores:
            return np.mean(
                list(cores.map(in_scheme, (self.hot_balance, self.cool_balance), (pair.hot, pair.cool))), axis=0
            )

    def carry_to(self, finer: "Level", per_cell: Floats) -> Floats:
        """Give each cell of another grid the value of the cell here that holds its centre."""
        here = self.cells.layout
        numbers = Layout(here.planes, self.cells.number, here.tolerance).with_planes(finer.cells.layout.planes).owner
        return per_cell[numbers[finer.cells.number != NONE]]

    def slab_errors(self, pair: Pair, weights: Floats, flow_weight: float) -> list[Floats]:
        """How much each slab along each axis adds to the error of the weighted sum of `Readings.temperatures`.

        A cell adds the curvature of the field times that of the readings' influence function, which is the field
        that they would give if they were heat sources.
        """
        cells, temperature = self.cells, pair.hot.temperature
        solids = len(cells.problem.solids)
        sources = cells.spread(weights[:solids]) + np.bincount(pair.readings.point_cells, weights[solids:], cells.count)
        if carriage := self.hot_balance.carriage:
            influence = adjoint_response(self.hot_balance, temperature, self.hot.lump(sources), 1e-2)
        else:
            influence, _ = linear_response(self.hot_balance, temperature, self.hot.lump(sources), 1e-3)
        flows = self.hot.outflows(temperature)
        gained = np.abs(flows[0::2] + flows[1::2])
        of_readings = gained * np.abs(bulges(self.hot, influence))
        if carriage:
            drops, rates = self.hot.drops(influence), np.abs(carriage.rates[0::2] + carriage.rates[1::2]) / 2
            of_readings += rates * np.abs(bulges(self.hot, temperature) * (drops[0::2] - drops[1::2]))
        # Boundary heat flows converge with the field's own energy.
        of_flows = gained * np.abs(bulges(self.hot, temperature))
        errors = of_readings / (of_readings.sum() or 1) + flow_weight * of_flows / (of_flows.sum() or 1)
        return [sum_by(at, along, n) for at, along, n in zip(cells.position, errors, cells.number.shape, strict=True)]

    def _with_face_nodes(self, per_cell: Floats) -> Floats:
        side, cell = np.nonzero(self.hot.far_node >= self.cells.count)
        node, weight = self.hot.far_node[side, cell] - self.cells.count, self.hot.half[side, cell]
        return np.concatenate([per_cell, np.bincount(node, weight * per_cell[cell]) / np.bincount(node, weight)])
