"""Which bodies of an assembly only stand for a board and its parts."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from optolife.geometries.boards.layouts import BoardLayout, Footprint
from optolife.geometries.boards.parts import part_of
from optolife.geometries.boards.seating import MOST_MISMATCH, Seat, equally_good
from optolife.geometries.shapes.bodies import Body
from optolife.inputs.case.design_files.placing import seats_of

# How far a part's model may reach beyond its body and pads, and stand off the board; and how thick print may be.
_BEYOND_PADS, _STANDOFF, _THICKEST_LAYER = 0.4e-3, 0.2e-3, 0.1e-3


class BoardBodies(NamedTuple):
    body: Body
    #: More than one if nothing tells which way round the board lies.
    seats: list[Seat]
    #: Whether the parts' models told that, where the outline did not.
    is_told_by_parts: bool
    #: The bodies of its copper, mask and print; and those of each part, with its height.
    layers: list[Body]
    models: dict[str, tuple[list[Body], float]]


def board_bodies(
    layout: BoardLayout, footprints: Mapping[str, Footprint], bodies: Sequence[Body], pads: Collection[Body]
) -> BoardBodies | None:
    """`pads` are thermal pads, which may lie on a footprint without being its part."""
    area = layout.outline.area
    alike = [
        body
        for body in bodies
        if 1.7 * area < body.area < 3.2 * area + 2 * layout.outline.length * layout.thickness
        and 0.2 * layout.thickness < body.volume / area < 4 * layout.thickness
    ]
    fitting = [body for body in alike if seats_of(layout, body)[0].mismatch <= MOST_MISMATCH]
    if not fitting:
        return None
    body = min(fitting, key=lambda own: abs(seats_of(layout, own)[0].thickness - layout.thickness))
    others, seats = [own for own in bodies if own is not body and own not in pads], equally_good(seats_of(layout, body))
    models = [_models(footprints, others, seat) for seat in seats]
    order = sorted(range(len(seats)), key=lambda at: -len(models[at]))
    is_told = len(seats) > 1 and len(models[order[0]]) > 2 * len(models[order[1]])
    if len(seats) > 1 and not is_told:
        return BoardBodies(body, seats, False, _layers(layout, others, seats[0]), {})
    return BoardBodies(body, [seats[order[0]]], is_told, _layers(layout, others, seats[0]), models[order[0]])


def _layers(layout: BoardLayout, bodies: Sequence[Body], seat: Seat) -> list[Body]:
    low, high = np.insert(np.reshape(layout.outline.bounds, (2, 2)), 2, (0, seat.thickness), axis=1)

    def is_within(body: Body) -> bool:
        points = seat.placement.on_board(body.points)
        return bool((points > low - _THICKEST_LAYER).all() and (points < high + _THICKEST_LAYER).all())

    return [body for body in bodies if 2 * body.volume / body.area < _THICKEST_LAYER and is_within(body)]


def _models(
    footprints: Mapping[str, Footprint], bodies: Sequence[Body], seat: Seat
) -> dict[str, tuple[list[Body], float]]:
    """A model is the largest assembly, or else the body, that stands on the board within one footprint."""
    parts = [part_of(name, own, {}) for name, own in footprints.items() if own.pads]
    rooms = [shapely.GeometryCollection([part.outline, *part.footprint.pads]).envelope for part in parts]
    tree = shapely.STRtree(shapely.buffer(rooms, _BEYOND_PADS, join_style="mitre"))
    groups: dict[tuple[str, ...], list[Body]] = {}
    for body in bodies:
        for depth in range(min(2, len(body.path)), len(body.path) + 1):
            groups.setdefault(body.path[:depth], []).append(body)
    found: dict[str, tuple[list[Body], float]] = {}
    taken: set[Body] = set()
    for _, group in sorted(groups.items(), key=lambda each: len(each[0])):
        points = seat.placement.on_board(np.concatenate([body.points for body in group]))
        low, high = points.min(axis=0), points.max(axis=0)
        is_top = low[2] + high[2] > seat.thickness
        foot, height = (low[2] - seat.thickness, high[2] - seat.thickness) if is_top else (-high[2], -low[2])
        plan = shapely.box(*low[:2], *high[:2])
        around = [at for at in tree.query(plan, "within") if (parts[at].footprint.side == "top") == is_top]
        if around and foot < _STANDOFF and height > _THICKEST_LAYER and taken.isdisjoint(group):
            name = parts[min(around, key=lambda at: rooms[at].area)].name
            earlier, tallest = found.get(name, ([], 0.0))
            found[name] = earlier + group, max(tallest, float(height))
            taken.update(group)
    return found
