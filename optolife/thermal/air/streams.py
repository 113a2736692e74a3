"""The flow in one air region: its grid, its drive, and its fluxes on the thermal grids."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from optolife.arrays import Bools, Floats
from optolife.errors import ConvergenceError
from optolife.geometries.shapes.solids import FACES
from optolife.thermal.air.flow_solver import Flow, FlowSolver
from optolife.thermal.air.grid_transfer import GridTransfer
from optolife.thermal.air.passage import INLET, Passage, window
from optolife.thermal.air.properties import GRAVITY, Air
from optolife.thermal.air.staggered import Staggered
from optolife.thermal.air_conditions import AirRegion, Supply
from optolife.thermal.mesh.tensor_cells import TensorCells

#: The largest change that a last step may make, as a share of the fastest speed.
TOLERANCE = 1e-5
_FAN_TOLERANCE, _MAX_FAN_STEPS = 1e-3, 20


@dataclass(frozen=True, eq=False)
class Stream:
    """A region's converged flow, of `air` whose properties are even."""

    region: AirRegion
    passage: Passage
    #: The indices of its boundaries, inlets first.
    openings: tuple[int, ...]
    air: Air
    flow: Flow

    def fluxes(self, cells: TensorCells, own: Bools) -> Floats:
        """The m³/s up the axis through each of the six sides of the region's cells of a thermal grid."""
        grid, (planes, position) = self.flow.grid, window(cells, own)
        by_axis = GridTransfer(self.passage.planes, grid.passage.planes, planes).fluxes(
            grid.on_grid(self.flow.speed * grid.area)
        )
        steps = np.eye(3, dtype=int)[:, :, np.newaxis]
        return np.array([by_axis[side // 2][tuple(position + side % 2 * steps[side // 2])] for side in range(6)])

    def pressures(self, cells: TensorCells, own: Bools) -> Floats:
        """In Pa, in the same cells."""
        grid, (planes, position) = self.flow.grid, window(cells, own)
        amounts = np.zeros(grid.passage.air.shape)
        amounts[grid.passage.air] = self.air.density * self.flow.pressure * grid.cell_volume
        moved = GridTransfer(self.passage.planes, grid.passage.planes, planes).amounts(amounts)
        return moved[tuple(position)] / cells.volume[own]


def temperatures_on(grid: Staggered, passage: Passage, cells: TensorCells, own: Bools, temperature: Floats) -> Floats:
    """From a thermal grid's cells to a flow grid's."""
    planes, position = window(cells, own)
    amounts, usual = np.zeros([len(each) - 1 for each in planes]), temperature[own].mean()
    amounts[tuple(position)] = (temperature[own] - usual) * cells.volume[own]
    moved = GridTransfer(passage.planes, planes, grid.passage.planes).amounts(amounts)
    return usual + moved[grid.passage.air] / grid.cell_volume


def flow_grid(passage: Passage, resolution: float) -> Passage:
    return passage.cut(passage.graded(passage.diameter / 30 / resolution, 0.3 / resolution, 6 * resolution))


def buoyancy_force(grid: Staggered, temperature: Floats, reference: float, gravity: str) -> Floats:
    """The force per unit of mass on each face, from how much lighter its air is than air at `reference`."""
    down = FACES.index(gravity)
    lighter = grid.halves @ (1 - reference / temperature) / grid.volume
    return (grid.axis == down // 2) * (-GRAVITY if down % 2 else GRAVITY) * lighter


@lru_cache(maxsize=6)
def forced_flow(passage: Passage, resolution: float, air: Air, supplies: tuple[Supply, ...]) -> Flow:
    """Kept for every problem with the same air path and inlet, whatever its powers and its solids elsewhere."""
    return flow_at_operating_point(
        FlowSolver(Staggered(flow_grid(passage, resolution))), air, supplies, None, None, TOLERANCE
    )


def flow_at_operating_point(
    solver: FlowSolver,
    air: Air,
    supplies: tuple[Supply, ...],
    force: Floats | None,
    start: Flow | None,
    tolerance: float,
) -> Flow:
    """Each fan's operating point is found by fitting a power law to the last two pressure drops."""
    passage = solver.grid.passage
    areas = [passage.area_of(INLET + inlet) for inlet in range(len(supplies))]
    gentle = 100 * air.viscosity / passage.diameter
    rates = [
        (start.rate(inlet) if start else min(gentle * area, supply.fan[-1][0]))
        if supply.fan
        else supply.rate(area, air.density, float)
        for inlet, (supply, area) in enumerate(zip(supplies, areas, strict=True))
    ]
    known: dict[int, tuple[float, float]] = {}
    for _ in range(_MAX_FAN_STEPS):
        start = solver.solve(air.viscosity, list(np.divide(rates, areas)), force, start, tolerance)
        settled = True
        for inlet in (inlet for inlet, supply in enumerate(supplies) if supply.fan):
            here = rates[inlet], air.density * start.drop(inlet)
            power, known[inlet] = _power(known.get(inlet), here), here
            rates[inlet] = supplies[inlet].rate(areas[inlet], air.density, lambda q: here[1] * (q / here[0]) ** power)  # noqa: B023
            settled &= abs(rates[inlet] / here[0] - 1) < _FAN_TOLERANCE
        if settled:
            return start
    raise ConvergenceError("its fan found no operating point")


def _power(before: tuple[float, float] | None, now: tuple[float, float]) -> float:
    if not before or before[0] == now[0] or min(before[1], now[1]) <= 0:
        return 1.5
    return float(np.clip(math.log(now[1] / before[1]) / math.log(now[0] / before[0]), 1, 2))


def pressure_drop(stream: Stream) -> float | None:
    """In Pa, from the inlets to the outlets, weighted by flow."""
    inlets = range(max(int(stream.flow.grid.kind.max()) + 1 - INLET, 0))
    rates, drops = [stream.flow.rate(inlet) for inlet in inlets], [stream.flow.drop(inlet) for inlet in inlets]
    return stream.air.density * float(np.average(drops, weights=rates)) if rates else None
