"""What is reported of moving air: flows, pressure drops, temperatures and each surface's effective h."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from optolife.arrays import Floats, Ints
from optolife.geometries.shapes.solids import FACES
from optolife.thermal.air.films.channel import ChannelFilm
from optolife.thermal.air.films.grouped import Film
from optolife.thermal.air.films.outer import OuterFilm
from optolife.thermal.air.passage import INLET, WALL
from optolife.thermal.air.sinks.channels import LAMINAR_REYNOLDS
from optolife.thermal.air.streams import Stream, pressure_drop
from optolife.thermal.mesh.cells import NONE, Faces, sum_by
from optolife.thermal.mesh.tensor_cells import as_tensor_cells
from optolife.thermal.solution import Airflow, Estimate, Surface
from optolife.thermal.solvers.discretisation import Discretisation, GridSolution

#: Where the flow in a cavity stops being steady, heated from the side and from below.
_STEADY_RAYLEIGH, _STEADY_RAYLEIGH_FROM_BELOW, _ONSET_FROM_BELOW = 1e8, 1e5, 1708
#: No h is given for a surface that is closer to the air's temperature than this share of the field's span.
_LEAST_DIFFERENCE = 0.02


def airflows(grid: Discretisation, solved: GridSolution, drop_errors: dict[str, float]) -> dict[str, Airflow]:
    """`drop_errors` are each resolved region's, as shares."""
    found = {}
    for upper, lower in zip(grid.upper_balance.of_kind(Film), grid.lower_balance.of_kind(Film), strict=True):
        found[upper.name] = _of_film(grid, solved, upper, lower)
    for stream in solved.streams:
        found[stream.region.name] = _of_stream(grid, solved, stream, drop_errors.get(stream.region.name, 0.0))
    return found


def _of_film(grid: Discretisation, solved: GridSolution, upper: Film, lower: Film) -> Airflow:
    ambient, cells = float(solved.load.sinks[upper.boundary]), grid.cells
    heat = (upper.face_heat(solved.upper.temperature, ambient) + lower.face_heat(solved.lower.temperature, ambient)) / 2
    names = [solid.name for solid in cells.problem.solids]
    surfaces, whole = _surfaces(grid, solved, upper.faces, heat, cells.owner[upper.faces.cell], names, ambient)
    found = Airflow("correlation", ambient, whole, surfaces)
    if isinstance(upper, OuterFilm):
        return replace(found, speed=upper.convection.speed)
    assert isinstance(upper, ChannelFilm)
    assert isinstance(lower, ChannelFilm)
    sink, upstream = upper.sink(ambient), upper.heat_before(solved.upper.temperature, ambient)
    one, other = (
        upper.efficiency(solved.upper.temperature, ambient),
        lower.efficiency(solved.lower.temperature, ambient),
    )
    return replace(
        found,
        flow=sink.flow,
        speed=sink.flow / upper.fins.approach_area,
        pressure_drop=Estimate(sink.drop, 0.0),
        outlet=ambient + (float(upstream.sum()) + whole.heat) / (sink.flow * sink.air.heat_capacity),
        reynolds=float(sink.reynolds),
        bypass=1 - sink.through / sink.flow if upper.fins.bypasses else None,
        preheat=float(upstream[0] / (sink.through * sink.air.heat_capacity)) or None,
        fin_efficiency=(one + other) / 2 if one and other else None,
    )


def _of_stream(grid: Discretisation, solved: GridSolution, stream: Stream, drop_error: float) -> Airflow:
    cells, problem, staggered = grid.cells, grid.cells.problem, stream.flow.grid
    own = cells.of_solids(stream.region.solids)
    faces = Faces.where(own & (cells.neighbour != NONE) & ~own[cells.neighbour])
    group = cells.owner[cells.neighbour[faces.side, faces.cell]]
    inflows = -grid.upper.outflows(solved.upper.temperature)
    heat = inflows[faces.side, faces.cell]
    # A boundary on the air's own faces is a surface too, and both schemes know its heat.
    heating = [bool(each.is_sink or each.flux) and not each.air for each in problem.boundaries] + [False]
    picked = own[cells.exposed.cell] & np.array(heating)[cells.exposed_boundary]
    outer, boundary = cells.exposed[picked], cells.exposed_boundary[picked]
    through = inflows[outer.side, outer.cell]
    both = solved.readings.heat_out
    through *= np.divide(both.mean(axis=0), both[0], out=np.ones(both.shape[1]), where=both[0] * both[1] > 0)[boundary]
    surfaces, whole = _surfaces(
        grid,
        solved,
        faces + outer,
        np.append(heat, through),
        np.append(group, len(problem.solids) + boundary),
        [solid.name for solid in problem.solids] + [f"boundary {each.name}" for each in problem.boundaries],
        stream.air.temperature,
    )
    found = Airflow(
        "resolved",
        stream.air.temperature,
        whole,
        surfaces,
        reynolds=_reynolds(stream),
        rayleigh=_rayleigh(grid, solved, stream)[0] if stream.region.buoyancy else None,
        peak_speed=float(np.abs(stream.flow.speed).max()),
        cells=staggered.cell_count,
        mass_imbalance=stream.flow.imbalance,
    )
    if not stream.openings:
        return found
    rate, outlet = np.mean(
        [
            grid.upper_balance.advection[0].mixed(stream.openings, solved.upper.temperature),
            grid.lower_balance.advection[0].mixed(stream.openings, solved.lower.temperature),
        ],
        axis=0,
    ).tolist()
    flow, inlet_area = rate / stream.air.heat_capacity, float(staggered.area[staggered.kind >= INLET].sum())
    drop = pressure_drop(stream)
    return replace(
        found,
        flow=flow,
        speed=float((staggered.area * np.abs(stream.flow.speed))[staggered.kind >= INLET].sum()) / inlet_area
        if drop
        else None,
        pressure_drop=None if drop is None else Estimate(drop, abs(drop) * drop_error),
        outlet=outlet or None,
    )


def _surfaces(
    grid: Discretisation, solved: GridSolution, faces: Faces, heat: Floats, group: Ints, names: list[str], air: float
) -> tuple[dict[str, Surface], Surface]:
    """Each group of faces, and all of them together."""
    area = grid.cells.true_area(faces)
    upper, lower = grid.upper.face_nodes(faces), grid.lower.face_nodes(faces)
    warmth = area * ((solved.upper.temperature[upper][0] + solved.lower.temperature[lower].mean(axis=0)) / 2 - air)
    least = _LEAST_DIFFERENCE * float(np.ptp(np.append(solved.cell_temperature, air))) + 1e-6

    def surface(area: float, warmth: float, heat: float) -> Surface:
        clear = abs(warmth) > least * area and heat * warmth > 0
        return Surface(area, air + warmth / (area or 1), heat, heat / warmth if clear else None)

    totals = np.array([sum_by(group, each, len(names)) for each in (area, warmth, heat)]).T
    surfaces = {name: surface(*own) for name, own in zip(names, totals.tolist(), strict=True) if own[0]}
    return surfaces, surface(*totals.sum(axis=0).tolist())


def _reynolds(stream: Stream) -> float:
    """On the hydraulic diameter and the mean speed, which makes it the usual one in a straight duct."""
    staggered = stream.flow.grid
    along = stream.flow.speed[staggered.faces[0::2]] + stream.flow.speed[staggered.faces[1::2]]
    speed = np.average(np.linalg.norm(along, axis=0) / 2, weights=staggered.cell_volume)
    return float(speed * stream.passage.diameter / stream.air.viscosity)


def _rayleigh(grid: Discretisation, solved: GridSolution, stream: Stream) -> tuple[float, float]:
    """On the region's height: for the air's whole span of temperature, and for how much warmer it is below."""
    cells, down = as_tensor_cells(grid.cells), FACES.index(grid.cells.problem.gravity)
    own = cells.of_solids(stream.region.solids)
    temperature, slab = solved.cell_temperature[own], cells.position[down // 2, own]
    volume = np.bincount(slab, cells.volume[own])
    means = (np.bincount(slab, temperature * cells.volume[own])[volume > 0] / volume[volume > 0]).tolist()
    warmer_below = max((means[-1] - means[0]) * (1 if down % 2 else -1), 0)
    height, span = (
        float(stream.passage.extent[down // 2]),
        np.ptp(grid.temperatures_in(solved, own)),
    )
    return stream.air.rayleigh(float(span), height), stream.air.rayleigh(warmer_below, height)


def airflow_warnings(grid: Discretisation, solved: GridSolution) -> Iterator[str]:
    for film in grid.upper_balance.of_kind(Film):
        yield from film.range_warnings(solved.upper.temperature, solved.load.sinks[film.boundary])
    for stream in solved.streams:
        for reason in _outside_laminar(grid, solved, stream):
            yield f"Flow '{stream.region.name}': {reason}."


def _outside_laminar(grid: Discretisation, solved: GridSolution, stream: Stream) -> Iterator[str]:
    reynolds, limit = _reynolds(stream), LAMINAR_REYNOLDS
    if reynolds > limit and stream.passage.area_of(WALL):
        yield (
            f"its Reynolds number is {reynolds:,.0f}, over the laminar limit of {limit:,}. "
            "The real h and pressure drop are probably higher"
        )
    temperature = solved.cell_temperature[grid.cells.of_solids(stream.region.solids)]
    departure = np.quantile(np.abs(temperature - stream.air.temperature), 0.9)
    if departure > 0.3 * stream.air.temperature:
        yield f"its air is up to {departure:.0f} K from the temperature at which its density and viscosity are taken"
    if not stream.region.buoyancy:
        return
    rayleigh, from_below = _rayleigh(grid, solved, stream)
    if rayleigh > _STEADY_RAYLEIGH or from_below > _STEADY_RAYLEIGH_FROM_BELOW:
        yield f"its Rayleigh number is {rayleigh:.2g}, where real air is not steady and laminar, and carries more heat"
    elif from_below > _ONSET_FROM_BELOW:
        yield (
            f"it is warmer below, with a Rayleigh number of {from_below:.2g}. Such air has several steady states, and "
            "the real one may carry more heat"
        )
