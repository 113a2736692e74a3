"""For 3D views: a picture to lay on each side of a board, and cells fine enough to show its temperature."""

import base64
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from optolife.arrays import Floats, Ints
from optolife.geometries import Solid
from optolife.geometries.boards.layouts import BoardLayout, Side
from optolife.geometries.boards.parts import part_of
from optolife.geometries.boards.printed import PrintedBoard
from optolife.outputs.common.figures import figure
from optolife.outputs.scene.board_drawing import draw_copper, draw_copper_edges, draw_parts, extent_mm

#: Its solid; its corners in mm, anticlockwise from the picture's lower left; and the picture, a PNG in Base64.
Skin = dict[str, Any]
_INCHES, _LIFT, _CELLS_ON_A_SIDE = 14.0, 0.03e-3, 20_000


def skins_of(solids: Sequence[Solid], over_temperatures: bool) -> Iterator[Skin]:
    for index, board in ((index, solid.board) for index, solid in enumerate(solids) if solid.board):
        left, front, right, back = board.layout.outline.bounds
        sides: tuple[tuple[Side, float, float, float], ...] = (
            ("top", left, right, board.layout.thickness + _LIFT),
            ("bottom", right, left, -_LIFT),
        )
        for side, first, last, z in sides:
            corners = np.array([(first, front, z), (last, front, z), (last, back, z), (first, back, z)])
            yield {
                "solid": index,
                "corners": (board.placement.in_model(corners) * 1e3).tolist(),
                "png": base64.b64encode(_picture(board.layout, side, over_temperatures)).decode(),
            }


def _picture(layout: BoardLayout, side: Side, over_temperatures: bool) -> bytes:
    """The bottom is as seen from below."""
    left, right, front, back = extent_mm(layout)
    scale = _INCHES / max(right - left, back - front)
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "side.png")
        with figure(path, scale * (right - left), scale * (back - front)) as drawing:
            drawing.set_layout_engine("none")
            drawing.patch.set_alpha(0)
            axes = drawing.add_axes((0, 0, 1, 1))
            (draw_copper_edges if over_temperatures else draw_copper)(axes, layout, 0 if side == "top" else -1)
            parts = [part_of(placed.designator, placed, {}) for placed in layout.footprints if placed.side == side]
            draw_parts(axes, parts, 72 * scale)
            axes.set(xlim=(left, right) if side == "top" else (right, left), ylim=(front, back), aspect="auto")
            axes.set_axis_off()
        return path.read_bytes()


def fine_cells(board: PrintedBoard) -> tuple[Floats, Ints]:
    """Two layers of small boxes that fill the board: their points in the model, and their corners in VTK's order."""
    outline = board.layout.outline
    low, high = np.reshape(outline.bounds, (2, 2))
    counts = np.ceil((high - low) / np.sqrt((high - low).prod() / _CELLS_ON_A_SIDE)).astype(int)
    lines = [*map(np.linspace, low, high, counts + 1), np.linspace(0, board.layout.thickness, 3)]
    middles = np.meshgrid(*((line[1:] + line[:-1]) / 2 for line in lines), indexing="ij")
    lowest = np.argwhere(shapely.contains_xy(outline, middles[0], middles[1]))
    steps = np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)])
    shape = [len(line) for line in lines]
    used, corners = np.unique(
        np.ravel_multi_index(tuple((lowest[:, np.newaxis] + steps).T), shape).T, return_inverse=True
    )
    points = np.column_stack([line[at] for line, at in zip(lines, np.unravel_index(used, shape), strict=True)])
    return board.placement.in_model(points), corners.reshape(-1, 8)
