"""Solving the temperatures and the flows of a problem's air regions together."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from optolife.arrays import Floats
from optolife.errors import ConvergenceError, InputError
from optolife.thermal.air.flow_solver import Flow, FlowSolver
from optolife.thermal.air.passage import INLET, OUTLET, WALL, Passage, openings, passage_of
from optolife.thermal.air.properties import Air
from optolife.thermal.air.staggered import Staggered
from optolife.thermal.air.streams import (
    TOLERANCE,
    Stream,
    buoyancy_force,
    flow_at_operating_point,
    flow_grid,
    forced_flow,
    pressure_drop,
    temperatures_on,
)
from optolife.thermal.air_conditions import AirRegion, Opening, Supply
from optolife.thermal.load import Load
from optolife.thermal.mesh.cells import Cells
from optolife.thermal.mesh.grading import SizeLimit
from optolife.thermal.mesh.tensor_cells import as_tensor_cells
from optolife.thermal.numerics.anderson import Anderson
from optolife.thermal.problem import Problem
from optolife.thermal.solvers.discretisation import ROUGH, Discretisation, GridSolution
from optolife.thermal.solvers.grid_error import AccuracyTarget, GridErrors
from optolife.thermal.solvers.memory import refuse_unless_room, room

# An error that falls as the cells' size to the power 1.5 is this share of the last change.
_SHARE_OF_CHANGE = 1.2
#: Each flow grid has this many times the planes of the one before.
STEP = 1.5
_FINEST = 4
_BYTES_PER_CELL = 5_000
_MAX_ROUNDS = 80
#: Buoyant air agrees with its flow when a round moves it by less than this many times the thermal tolerance.
_AGREEMENT = 30
#: A first draught through a region that only has outlets, in K.
_FIRST_WARMTH = 2.0


class _Region:
    """One region's flow at one resolution. A buoyant one keeps its last state, to start from."""

    def __init__(self, region: AirRegion, passage: Passage, openings: tuple[int, ...], resolution: float) -> None:
        self.region, self.passage, self.openings, self.resolution = region, passage, openings, resolution
        self._solver: FlowSolver | None = None
        self._flow: Flow | None = None
        #: Of each cell of the flow grid, above the load's reference.
        self.rise: Floats | None = None

    def scaled(self, factor: float) -> "_Region":
        return _Region(self.region, self.passage, self.openings, self.resolution * factor)

    def cell_count(self, factor: float = 1) -> int:
        return int(flow_grid(self.passage, self.resolution * factor).air.sum())

    @property
    def solver(self) -> FlowSolver:
        self._solver = self._solver or FlowSolver(Staggered(flow_grid(self.passage, self.resolution)))
        return self._solver

    def stream(self, problem: Problem, load: Load, tolerance: float = TOLERANCE) -> Stream:
        conditions = [problem.boundaries[index].air for index in self.openings]
        supplies = tuple(each.supply for each in conditions if isinstance(each, Opening) and each.supply)
        reference = float(load.sinks[self.openings[0]]) if self.openings else 0.0
        with self._explaining(supplies):
            if not self.region.buoyancy:
                air = Air(reference, problem.pressure)
                flow = forced_flow(self.passage, self.resolution, air, supplies)
            else:
                assert self.rise is not None
                staggered, temperature = self.solver.grid, load.reference + self.rise
                air = Air(reference or float(np.average(temperature, weights=staggered.cell_volume)), problem.pressure)
                force = buoyancy_force(staggered, temperature, air.temperature, problem.gravity)
                flow = self._flow = flow_at_operating_point(self.solver, air, supplies, force, self._flow, tolerance)
        return Stream(self.region, self.passage, self.openings, air, flow)

    def warmth(self, grid: Discretisation, temperature: Floats, load: Load) -> Floats:
        cells = as_tensor_cells(grid.cells)
        own = cells.of_solids(self.region.solids)
        return temperatures_on(self.solver.grid, self.passage, cells, own, temperature) - load.reference

    def begin(self, grid: Discretisation, temperature: Floats, load: Load) -> None:
        """From air that is evenly warm, since the draught of a field that only conducts is far too strong."""
        rise = self.warmth(grid, temperature, load)
        outside = load.sinks[self.openings[0]] - load.reference + _FIRST_WARMTH if self.openings else rise.mean()
        self.rise = np.full(len(rise), outside)

    @contextmanager
    def _explaining(self, supplies: tuple[Supply, ...]) -> Iterator[None]:
        try:
            yield
        except ConvergenceError as error:
            remedy = "Lower the speed, or end the region nearer the last obstacle" if supplies else "Leave buoyancy out"
            raise ConvergenceError(
                f"the flow in '{self.region.name}' did not converge: {error}. It is probably not steady, as in a wake "
                f"or above a hot plate. {remedy}, or use a correlation."
            ) from None
        except InputError as error:
            raise InputError(f"flow '{self.region.name}': {error}") from None


class ConjugateSolver:
    """Every region's flow on two grids. The finer serves the solves, and the coarser shows its error."""

    def __init__(self, cells: Cells, target: AccuracyTarget) -> None:
        cells = as_tensor_cells(cells)
        self._target, self._regions = target, []
        for each in cells.problem.regions:
            region = _Region(each, passage_of(cells, each), tuple(openings(cells, each)), target.flow_resolution)
            while region.cell_count() > target.max_flow_cells / STEP**2 and region.resolution > 0.4:
                region = region.scaled(0.9)
            self._regions.append(region)
        flow_cells = sum(region.cell_count() for region in self._regions)
        refuse_unless_room(_BYTES_PER_CELL * flow_cells, flow_cells)
        self._coarser = [region.scaled(1 / STEP) for region in self._regions]
        self._errors: tuple[Floats, Floats, dict[str, float]] | None = None

    def refines(
        self, problem: Problem, grid: Discretisation, solved: GridSolution, errors: GridErrors, share: float
    ) -> bool:
        """Estimate the flow grids' errors on a solved grid, and take finer grids if those are over their `share`."""
        rough = _solve(self._coarser, problem, grid, solved.load, solved, ROUGH)
        grid.set_flows(solved.streams)
        temperatures = _SHARE_OF_CHANGE * np.abs(
            (solved.readings.temperatures - rough.readings.temperatures).mean(axis=0)
        )
        heat_out = _SHARE_OF_CHANGE * np.abs((solved.readings.heat_out - rough.readings.heat_out).mean(axis=0))
        drops = {
            fine.region.name: _SHARE_OF_CHANGE * abs((pressure_drop(coarse) or 0) / drop - 1)
            for fine, coarse in zip(solved.streams, rough.streams, strict=True)
            if (drop := pressure_drop(fine))
        }
        self._errors = temperatures, heat_out, drops
        of_heat = heat_out.max() / solved.upper.budget.throughput if errors.relative_flow else 0
        worst = max(
            (temperatures / errors.scales).max() / share, of_heat / share, *(each / 2 for each in drops.values())
        )
        affordable = all(region.cell_count(STEP) <= self._target.max_flow_cells for region in self._regions)
        affordable &= _BYTES_PER_CELL * sum(region.cell_count(STEP) for region in self._regions) < room().bytes
        finest = max(region.resolution for region in self._regions) > _FINEST * self._target.flow_resolution
        if worst <= self._target.tolerance or finest or not affordable:
            return False
        self._coarser, self._regions = self._regions, [region.scaled(STEP) for region in self._regions]
        return True

    def added_to(self, errors: GridErrors) -> GridErrors:
        assert self._errors
        errors = errors.with_more(*self._errors[:2])
        errors.pressure_drops = self._errors[2]
        return errors

    def size_limits(self) -> Iterator[SizeLimit]:
        """A first thermal grid must already see the air warm up, or its two schemes agree by chance."""
        for passage in (region.passage for region in self._regions):
            for axis, (planes, kinds) in enumerate(zip(passage.planes, passage.kinds, strict=True)):
                by_plane = np.moveaxis(kinds, axis, 0).reshape(len(planes), -1)
                for chosen, across in ((by_plane == WALL, 6), (by_plane >= INLET, 2)):
                    yield from (SizeLimit(axis, at, at, passage.diameter / across) for at in planes[chosen.any(axis=1)])
                if (by_plane >= OUTLET).any():
                    yield SizeLimit(axis, planes[0], planes[-1], passage.extent[axis] / 16)

    def solve(
        self, problem: Problem, grid: Discretisation, load: Load, start: GridSolution | Floats, tolerance: float
    ) -> GridSolution:
        return _solve(self._regions, problem, grid, load, start, tolerance)


def _solve(
    regions: list[_Region],
    problem: Problem,
    grid: Discretisation,
    load: Load,
    start: GridSolution | Floats,
    tolerance: float,
) -> GridSolution:
    buoyant = [region for region in regions if region.region.buoyancy]
    if not buoyant:
        grid.set_flows([region.stream(problem, load) for region in regions])
        return grid.solve(load, start, tolerance)
    fresh = [region for region in buoyant if region.rise is None]
    for region in fresh:
        region.begin(grid, start.cell_temperature if isinstance(start, GridSolution) else start, load)
    allowed, moved = max(_AGREEMENT * tolerance, 3e-4), 1.0 if fresh else 0.02
    mixer, ends = Anderson(10, 0.7), np.cumsum([region.solver.grid.cell_count for region in buoyant])[:-1]
    for round_ in range(_MAX_ROUNDS):
        slack = float(np.clip(moved / 100, TOLERANCE, 1e-3))
        streams = [region.stream(problem, load, slack) for region in regions]
        grid.set_flows(streams)
        start = grid.solve(load, start, max(tolerance, min(moved / 100, 1e-4)))
        rise = np.concatenate([region.rise for region in buoyant if region.rise is not None])
        found = np.concatenate([region.warmth(grid, start.cell_temperature, load) for region in buoyant])
        settled = slack <= allowed
        moved = float(np.abs(found - rise).max() / (np.ptp(np.append(found, 0)) + 1e-6))
        if moved <= allowed and settled:
            return grid.solve(load, start, tolerance)
        if fresh and not round_:
            rayleigh = max(each.air.rayleigh(np.ptp(found), each.passage.diameter) for each in streams)
            rise = found.mean() + (found - found.mean()) / (1 + rayleigh / 5e3)
        else:
            rise = mixer.step(rise, found - rise)
        for region, own in zip(buoyant, np.split(rise, ends), strict=True):
            region.rise = np.maximum(own, -load.reference / 2)
    raise ConvergenceError(
        f"the buoyant air in '{buoyant[0].region.name}' and its temperatures did not agree in {_MAX_ROUNDS} "
        "rounds. The flow is probably not steady. Leave buoyancy out, which usually errs on the hot side."
    )
