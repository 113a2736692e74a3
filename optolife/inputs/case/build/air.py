"""From a design's ducts and flows to the air of its thermal problem."""

import re
from dataclasses import replace

import numpy as np

from optolife.arrays import Floats
from optolife.errors import InputError, suggestion
from optolife.geometries import Box, Solid
from optolife.geometries.modules.heat_sinks import SQUARE_PIN
from optolife.geometries.shapes.columns import opaque_solids_in
from optolife.geometries.shapes.solids import FACES
from optolife.inputs.case.build.materials import Materials, look_up
from optolife.inputs.case.schema.air import DuctTable, SupplyKeys
from optolife.inputs.case.schema.design import DesignTable
from optolife.inputs.messages import naming
from optolife.thermal.air.properties import pressure_at
from optolife.thermal.air_conditions import AirRegion, FinChannels, Opening, Pins, Supply
from optolife.thermal.problem import Boundary, Problem

#: The usual length of duct before the fins, in fin pitches: far enough for the air not to feel them.
_LEAD = 2
_UNEVEN = 0.05


def supply_of(table: SupplyKeys) -> Supply:
    return Supply(table.speed, table.flow, tuple(sorted(table.fan or ())))


def with_air(problem: Problem, design: DesignTable, materials: Materials, of_host: dict[str, DuctTable]) -> Problem:
    regions = tuple(AirRegion(name, table.solids, table.buoyancy) for name, table in design.flows.items())
    problem = replace(problem, regions=regions)
    if design.air:
        problem = replace(problem, pressure=pressure_at(design.air.altitude), gravity=design.air.gravity)
    for name, table in (of_host | design.ducts).items():
        with naming("host" if name in of_host else f"ducts.{name}"):
            if name in design.flows or name in design.boundaries:
                raise InputError("a boundary or a flow has the same name. Rename one of them.")
            problem = _with_duct(problem, name, table, materials)
    for name in design.flows.keys() & design.boundaries.keys():
        raise InputError(f"flows.{name}: a boundary has the same name. Rename one of them.")
    return problem


def _with_duct(problem: Problem, name: str, table: DuctTable, materials: Materials) -> Problem:
    fins = _fins(problem, table)
    direction = FACES.index(table.direction)
    axis, forwards = direction // 2, bool(direction % 2)
    boxes = [box for fin in fins for box in (fin.boxes if not fin.shape else (fin.box,))]
    low, high = np.array([box.at for box in boxes]), np.array([box.end for box in boxes])
    bundle = Box.between(low.min(axis=0).tolist(), high.max(axis=0).tolist())
    across = max((other for other in range(3) if other != axis), key=lambda other: np.ptp(low[:, other]))
    upright = 3 - axis - across
    lines = _lines(low, high, across)
    lead = _LEAD * bundle.size[across] / len(lines) if table.inlet_length is None else table.inlet_length
    before, after = (lead, table.outlet_length) if forwards else (table.outlet_length, lead)
    duct = bundle.spanning(axis, bundle.at[axis] - before, bundle.end[axis] + after)
    if table.level == "resolved":
        duct = _with_gaps(duct, bundle, across, upright, table, problem)
        air = Solid(f"{name}_air", duct, look_up("its air", "air", materials))
        ends = [(f"{name}_inlet", direction ^ 1, supply_of(table)), (f"{name}_outlet", direction, None)]
        boundaries = [Boundary(f"{name}_walls", (air.name,))]
        for opening, side, supply in ends:
            plane = (duct.end if side % 2 else duct.at)[axis]
            end = duct.spanning(axis, plane, plane)
            boundaries.append(
                Boundary(opening, (air.name,), (FACES[side],), end, ambient=table.ambient, air=Opening(supply))
            )
        return replace(
            problem,
            solids=(air, *problem.solids),
            boundaries=(*problem.boundaries, *boundaries),
            regions=(*problem.regions, AirRegion(name, (air.name,))),
        )
    gaps = lines[1:, 0] - lines[:-1, 1]
    pins = _pins(low, high, axis, lines)
    if not len(gaps) and table.level == "fixed":
        gaps = np.zeros(1)
    if table.level == "correlation":
        alike = [
            np.ptp(high - low, axis=0)[axis],
            0.0 if pins else np.ptp(low[:, axis]),
            *np.ptp([low, high], axis=1)[:, upright],
        ]
        _check_fins(problem, fins, duct, gaps, np.array(alike))
    height, width = bundle.size[upright], bundle.size[across]
    bypasses = [(table.top_gap, width + 2 * table.side_gap), *[(table.side_gap, height)] * 2]
    gap = float(gaps.mean()) - (pins.diameter * (1 - SQUARE_PIN) if pins else 0)
    if pins and min(gap, pins.pitch - pins.diameter) <= 0:
        raise InputError("its pins leave no gaps. Use fewer or thinner ones.")
    channels = FinChannels(
        supply_of(table) if table.level == "correlation" else None,
        table.direction,
        start=(bundle.at if forwards else bundle.end)[axis],
        length=bundle.size[axis],
        count=len(gaps),
        gap=gap,
        height=height,
        duct_area=width * height,
        recovers=table.outlet_length > 0,
        upright=upright,
        pins=pins,
        bypasses=tuple(sides for sides in bypasses if sides[0]),
        bundle=bundle if table.top_gap or table.side_gap else None,
        in_series=table.in_series,
        shared=table.shared,
    )
    if not lead:
        channels = replace(channels, duct_area=channels.count * channels.gap * channels.height)
    duct = _with_gaps(duct, bundle, across, upright, table, problem)
    boundary = Boundary(name, within=duct, h=table.h or 0.0, ambient=table.ambient, air=channels)
    return replace(problem, boundaries=(*problem.boundaries, boundary))


def _lines(low: Floats, high: Floats, axis: int) -> Floats:
    """The distinct stretches that some boxes take up along an axis, in order."""
    return np.asarray(np.unique(np.column_stack([low[:, axis], high[:, axis]]).round(9), axis=0))


def _pins(low: Floats, high: Floats, axis: int, lines: Floats) -> Pins | None:
    """If the boxes are squares in even rows."""
    rows, side = _lines(low, high, axis), float(np.diff(lines).mean())
    pitches = np.diff(rows[:, 0])
    if len(rows) < 2 or len(low) != len(rows) * len(lines) or np.abs(np.diff(rows) / side - 1).max() > _UNEVEN:
        return None
    return Pins(side / SQUARE_PIN, len(rows), float(pitches.mean())) if np.ptp(pitches) < _UNEVEN * side else None


def _with_gaps(duct: Box, bundle: Box, across: int, upright: int, table: DuctTable, problem: Problem) -> Box:
    foot, tip = bundle.at[upright], bundle.end[upright]
    under = bundle.spanning(upright, foot, foot - 1e-3 * (tip - foot))
    is_upright = any(solid.box.overlaps(under) for solid in problem.solids if not solid.material.transparent)
    if is_upright:
        duct = duct.spanning(upright, foot, tip + table.top_gap)
    else:
        duct = duct.spanning(upright, foot - table.top_gap, tip)
    return duct.spanning(across, duct.at[across] - table.side_gap, duct.end[across] + table.side_gap)


def _fins(problem: Problem, table: DuctTable) -> list[Solid]:
    solids = {solid.name: solid for solid in problem.solids}
    names = dict.fromkeys(table.fins or (name for name in solids if re.fullmatch(r"fin\d+", name)))
    for name in names:
        if name not in solids:
            raise InputError(f"there is no solid '{name}' to be a fin. {suggestion(name, solids)}")
    if len(names) < 2:
        raise InputError("a duct holds two fins or more. Name them in fins, or give the module a sink.")
    return [solids[name] for name in names]


def _check_fins(problem: Problem, fins: list[Solid], duct: Box, gaps: np.ndarray, offsets: np.ndarray) -> None:
    remedy = 'which the correlation cannot take. Use level = "resolved", or check its direction and fins.'
    if (
        not len(gaps)
        or gaps.min() <= 0
        or np.ptp(gaps) > _UNEVEN * gaps.mean()
        or offsets.max() > _UNEVEN * gaps.mean()
    ):
        raise InputError(
            f"its fins are not like plates that lie along the flow, or square pins in line, evenly spaced, {remedy}"
        )
    others = [solid for solid in problem.solids if solid not in fins and any(duct.overlaps(box) for box in solid.boxes)]
    shaped = [solid for solid in others if solid.shape]
    in_the_way = [solid for solid in fins if solid.shape] + [solid for solid in others if not solid.shape]
    for solid in in_the_way + (opaque_solids_in(shaped, duct) if shaped else []):
        raise InputError(f"solid '{solid.name}' is in the air's way, {remedy}")
