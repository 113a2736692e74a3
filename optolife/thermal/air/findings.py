"""What is reported of moving air: flows, pressure drops, temperatures and each surface's effective h."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from optolife.geometries.materials import Floats
from optolife.geometries.shapes import FACES
from optolife.thermal.air import correlations
from optolife.thermal.air.films import ChannelFilm, OuterFilm
from optolife.thermal.air.passage import INLET, WALL
from optolife.thermal.air.streams import Stream
from optolife.thermal.cells import NONE, Faces, Ints, sum_by
from optolife.thermal.level import Level, Pair
from optolife.thermal.solution import Airflow, Estimate, Surface

#: Where the flow in a cavity stops being steady, heated from the side and from below.
_STEADY_RAYLEIGH, _STEADY_RAYLEIGH_FROM_BELOW, _ONSET_FROM_BELOW = 1e8, 1e5, 1708
#: No h is given for a surface that is closer to the air's temperature than this share of the field's span.
_LEAST_DIFFERENCE = 0.02


def airflows(level: Level, pair: Pair, drop_errors: dict[str, float]) -> dict[str, Airflow]:
    """`drop_errors` are each resolved region's, as shares."""
    found = {
        hot.name: _of_film(level, pair, hot, cool)
        for hot, cool in zip(level.hot_balance.films, level.cool_balance.films, strict=True)
    }
    for stream in pair.streams:
        found[stream.region.name] = _of_stream(level, pair, stream, drop_errors.get(stream.region.name, 0.0))
    return found


def pressure_drop(stream: Stream) -> float | None:
    """In Pa, from the inlets to the outlets, weighted by flow."""
    inlets = range(max(int(stream.flow.grid.kind.max()) + 1 - INLET, 0))
    rates, drops = [stream.flow.rate(inlet) for inlet in inlets], [stream.flow.drop(inlet) for inlet in inlets]
    return stream.air.density * float(np.average(drops, weights=rates)) if rates else None


def _of_film(level: Level, pair: Pair, hot: OuterFilm | ChannelFilm, cool: OuterFilm | ChannelFilm) -> Airflow:
    ambient, cells = float(pair.load.sinks[hot.boundary]), level.cells
    heat = (hot.face_heat(pair.hot.temperature, ambient) + cool.face_heat(pair.cool.temperature, ambient)) / 2
    names = [solid.name for solid in cells.problem.solids]
    surfaces, whole = _surfaces(level, pair, hot.faces, heat, cells.owner[hot.faces.cell], names, ambient)
    found = Airflow("correlation", ambient, whole, surfaces)
    if isinstance(hot, OuterFilm):
        return replace(found, speed=hot.convection.speed)
    air, flow = hot.air(ambient), hot.flow(ambient)
    return replace(
        found,
        flow=flow,
        speed=flow / hot.fins.duct_area,
        pressure_drop=Estimate(correlations.channel_pressure_drop(air, hot.fins, flow), 0.0),
        outlet=ambient + whole.heat / (flow * air.heat_capacity),
        reynolds=correlations.channel_reynolds(air, hot.fins, flow),
    )


def _of_stream(level: Level, pair: Pair, stream: Stream, drop_error: float) -> Airflow:
    cells, problem, grid = level.cells, level.cells.problem, stream.flow.grid
    own = cells.of_solids(stream.region.solids)
    faces = Faces.where(own & (cells.neighbour != NONE) & ~own[cells.neighbour])
    group = cells.owner[cells.neighbour[faces.side, faces.cell]]
    inflows = -level.hot.outflows(pair.hot.temperature)
    heat = inflows[faces.side, faces.cell]
    # A boundary on the air's own faces is a surface too, and both schemes know its heat.
    heating = [bool(each.is_sink or each.flux) and not each.air for each in problem.boundaries] + [False]
    picked = own[cells.exposed.cell] & np.array(heating)[cells.exposed_boundary]
    outer, boundary = cells.exposed[picked], cells.exposed_boundary[picked]
    through = inflows[outer.side, outer.cell]
    both = pair.readings.heat_out
    through *= np.divide(both.mean(axis=0), both[0], out=np.ones(both.shape[1]), where=both[0] * both[1] > 0)[boundary]
    surfaces, whole = _surfaces(
        level,
        pair,
        Faces(np.append(faces.side, outer.side), np.append(faces.cell, outer.cell)),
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
        rayleigh=_rayleigh(level, pair, stream)[0] if stream.region.buoyancy else None,
        peak_speed=float(np.abs(stream.flow.speed).max()),
        cells=grid.cell_count,
        mass_imbalance=stream.flow.imbalance,
    )
    if not stream.openings:
        return found
    assert level.hot_balance.carriage
    assert level.cool_balance.carriage
    rate, outlet = np.mean(
        [
            level.hot_balance.carriage.mixed(stream.openings, pair.hot.temperature),
            level.cool_balance.carriage.mixed(stream.openings, pair.cool.temperature),
        ],
        axis=0,
    ).tolist()
    flow, inlet_area = rate / stream.air.heat_capacity, float(grid.area[grid.kind >= INLET].sum())
    drop = pressure_drop(stream)
    return replace(
        found,
        flow=flow,
        speed=float((grid.area * np.abs(stream.flow.speed))[grid.kind >= INLET].sum()) / inlet_area if drop else None,
        pressure_drop=None if drop is None else Estimate(drop, abs(drop) * drop_error),
        outlet=outlet or None,
    )


def _surfaces(
    level: Level, pair: Pair, faces: Faces, heat: Floats, group: Ints, names: list[str], air: float
) -> tuple[dict[str, Surface], Surface]:
    """Each group of faces, and all of them together."""
    area = level.cells.true_area(faces)
    hot, cool = level.hot.face_nodes(faces), level.cool.face_nodes(faces)
    warmth = area * ((pair.hot.temperature[hot][0] + pair.cool.temperature[cool].mean(axis=0)) / 2 - air)
    least = _LEAST_DIFFERENCE * float(np.ptp(np.append(pair.cell_temperature, air))) + 1e-6

    def surface(area: float, warmth: float, heat: float) -> Surface:
        clear = abs(warmth) > least * area and heat * warmth > 0
        return Surface(area, air + warmth / (area or 1), heat, heat / warmth if clear else None)

    totals = np.array([sum_by(group, each, len(names)) for each in (area, warmth, heat)]).T
    surfaces = {name: surface(*own) for name, own in zip(names, totals.tolist(), strict=True) if own[0]}
    return surfaces, surface(*totals.sum(axis=0).tolist())


def _reynolds(stream: Stream) -> float:
    """On the hydraulic diameter and the mean speed, which makes it the usual one in a straight duct."""
    grid = stream.flow.grid
    along = stream.flow.speed[grid.faces[0::2]] + stream.flow.speed[grid.faces[1::2]]
    speed = np.average(np.linalg.norm(along, axis=0) / 2, weights=grid.cell_volume)
    return float(speed * stream.passage.diameter / stream.air.viscosity)


def _rayleigh(level: Level, pair: Pair, stream: Stream) -> tuple[float, float]:
    """On the region's height: for the air's whole span of temperature, and for how much warmer it is below."""
    cells, down = level.cells, FACES.index(level.cells.problem.gravity)
    own = cells.of_solids(stream.region.solids)
    temperature, slab = pair.cell_temperature[own], cells.position[down // 2, own]
    volume = np.bincount(slab, cells.volume[own])
    means = (np.bincount(slab, temperature * cells.volume[own])[volume > 0] / volume[volume > 0]).tolist()
    warmer_below = max((means[-1] - means[0]) * (1 if down % 2 else -1), 0)
    height, span = (
        float(stream.passage.extent[down // 2]),
        np.ptp(pair.vertex_temperature[level.cool.cell_nodes[:, own]]),
    )
    return stream.air.rayleigh(float(span), height), stream.air.rayleigh(warmer_below, height)


def reservations(level: Level, pair: Pair) -> Iterator[str]:
    for film in level.hot_balance.films:
        yield from film.reservations(pair.hot.temperature, pair.load.sinks[film.boundary])
    for stream in pair.streams:
        for reason in _outside_laminar(level, pair, stream):
            yield f"Flow '{stream.region.name}': {reason}."


def _outside_laminar(level: Level, pair: Pair, stream: Stream) -> Iterator[str]:
    reynolds, limit = _reynolds(stream), correlations.LAMINAR_DUCT_REYNOLDS
    if reynolds > limit and stream.passage.area_of(WALL):
        yield (
            f"its Reynolds number is {reynolds:,.0f}, over the laminar limit of {limit:,}. "
            "The real h and pressure drop are probably higher"
        )
    temperature = pair.cell_temperature[level.cells.of_solids(stream.region.solids)]
    if (departure := np.quantile(np.abs(temperature - stream.air.temperature), 0.9)) > 0.3 * stream.air.temperature:
        yield f"its air is up to {departure:.0f} K from the temperature at which its density and viscosity are taken"
    if not stream.region.buoyancy:
        return
    rayleigh, from_below = _rayleigh(level, pair, stream)
    if rayleigh > _STEADY_RAYLEIGH or from_below > _STEADY_RAYLEIGH_FROM_BELOW:
        yield f"its Rayleigh number is {rayleigh:.2g}, where real air is not steady and laminar, and carries more heat"
    elif from_below > _ONSET_FROM_BELOW:
        yield (
            f"it is warmer below, with a Rayleigh number of {from_below:.2g}. Such air has several steady states, and "
            "the real one may carry more heat"
        )


def field_arrays(level: Level, pair: Pair) -> tuple[Floats | None, Floats | None]:
    """Each cell's velocity and pressure, which are zero outside the regions."""
    if not pair.streams:
        return None, None
    cells = level.cells
    velocity, pressure = np.zeros((cells.count, 3)), np.zeros(cells.count)
    for stream in pair.streams:
        own = cells.of_solids(stream.region.solids)
        fluxes = stream.fluxes(cells, own)
        velocity[own] = ((fluxes[0::2] + fluxes[1::2]) / 2 * cells.size[:, own] / cells.volume[own]).T
        pressure[own] = stream.pressures(cells, own)
    return velocity, pressure
