"""Where a case puts each of its boards."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from optolife.errors import InputError
from optolife.geometries.boards.layouts import BoardLayout
from optolife.geometries.boards.printed import Placement
from optolife.geometries.boards.seating import MOST_MISMATCH, Seat, axes_facing, equally_good, extent_of, seats_in
from optolife.geometries.modules.builder import Module
from optolife.geometries.shapes.bodies import Body
from optolife.inputs.case.design_files.assemblies import placement_of
from optolife.inputs.case.schema.design_files import BoardFileTable

#: A CAD model of a board may leave out its outer copper and its masks.
MOST_STRETCH = 0.12
_FROM_FACETS = 2e-3


class Placed(NamedTuple):
    layout: BoardLayout
    placement: Placement
    #: The thickness of its dielectrics over their true one.
    stretch: float = 1.0


@lru_cache(maxsize=8)
def seats_of(layout: BoardLayout, body: Body) -> list[Seat]:
    return seats_in(layout, body.triangles)


def placed_board(layout: BoardLayout, table: BoardFileTable, body: Body | None, module: Module | None) -> Placed:
    """`body` is the one that it replaces, in its place, and `module` that whose board it replaces."""
    if body and not table.at:
        placed = _in_body(layout, table, body)
    else:
        axes = axes_facing(table.top or "z+", table.right or ("y+" if (table.top or "z")[0] == "x" else "x+"))
        low, high = extent_of(layout, axes)
        corner = table.at or (_corner_in(module, high - low) if module else (0.0, 0.0, 0.0))
        placed = Placed(layout, Placement.of(corner - low, axes))
    if not table.rotate:
        return placed
    origin, axes = np.array(placed.placement.origin), np.array(placed.placement.axes)
    turn = placement_of(np.array([extent_of(placed.layout, axes)]) + origin, None, table.rotate)
    return placed._replace(placement=Placement.of(turn.in_model(origin), axes @ np.array(turn.axes)))


def _corner_in(module: Module, size: np.ndarray) -> tuple[float, float, float]:
    """Its far end and its underside are where the usual board's are, and it is centred across."""
    at, usual = module.board.at, module.board.size
    return at[0] + usual[0] - float(size[0]), at[1] + (usual[1] - float(size[1])) / 2, at[2]


def _in_body(layout: BoardLayout, table: BoardFileTable, body: Body) -> Placed:
    every = seats_of(layout, body)
    seats = [seat for seat in every if table.top in (None, seat.top) and table.right in (None, seat.right)]
    if not seats or seats[0].mismatch > min(MOST_MISMATCH, 2 * every[0].mismatch + _FROM_FACETS):
        if every[0].mismatch <= MOST_MISMATCH:
            raise InputError(
                f"it does not fit '{body.name}' that way round. It does with {_ways(equally_good(every))}."
            )
        raise InputError(
            f"its outline differs from that of '{body.name}' by {every[0].mismatch:.0%} of its area. Check that both "
            "files are of one revision, or place it yourself with at, top and right."
        )
    alike = equally_good(seats)
    if len(alike) > 1:
        raise InputError(f"its outline fits '{body.name}' in {len(alike)} ways. Choose one: {_ways(alike)}.")
    if abs((thickness := seats[0].thickness) / layout.thickness - 1) > MOST_STRETCH:
        raise InputError(
            f"it is {layout.thickness * 1e3:.4g} mm thick, and '{body.name}' is {thickness * 1e3:.4g} mm. "
            "Correct the one that is wrong, or set thickness."
        )
    stretch = 1 + (thickness - layout.thickness) / sum(layout.dielectrics)
    return Placed(_stretched(layout, stretch), seats[0].placement, stretch)


def _ways(seats: list[Seat]) -> str:
    return "; or ".join(f'top = "{seat.top}" and right = "{seat.right}"' for seat in seats)


@lru_cache(maxsize=8)
def _stretched(layout: BoardLayout, stretch: float) -> BoardLayout:
    if abs(stretch - 1) < 1e-9:
        return layout
    return replace(layout, dielectrics=tuple(stretch * each for each in layout.dielectrics))
