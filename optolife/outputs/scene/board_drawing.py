"""A board's copper, outline and parts on Matplotlib axes, in the board's own mm."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import shapely
from matplotlib import patheffects
from matplotlib.collections import EllipseCollection, LineCollection

from optolife.arrays import Floats
from optolife.geometries.boards.artwork import FULL, artwork_of
from optolife.geometries.boards.layouts import BoardLayout
from optolife.geometries.boards.parts import BoardPart
from optolife.outputs.common.text import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COPPER, _LAMINATE = np.array([0.85, 0.58, 0.33]), np.array([0.08, 0.27, 0.2])
_MOST_PIXELS = 2400
# In points; and a letter's width over its height.
_SMALLEST_TEXT, _LARGEST_TEXT, _HEATED_TEXT, _LETTER = 3.5, 11.0, 6.5, 0.62


def extent_mm(layout: BoardLayout) -> tuple[float, float, float, float]:
    left, front, right, back = (each * 1e3 for each in layout.outline.bounds)
    return left, right, front, back


def shares(layout: BoardLayout, layer: int) -> tuple[Floats, Floats]:
    """Of each pixel of a picture: how much is board, and how much is that layer's copper."""
    artwork = artwork_of(layout)
    step = -(-max(artwork.board.shape) // _MOST_PIXELS)
    return artwork.board[::step, ::step] / FULL, artwork.copper[layer][::step, ::step] / FULL


def draw_copper(axes: "Axes", layout: BoardLayout, layer: int) -> None:
    board, copper = shares(layout, layer)
    colours = _LAMINATE + copper[..., np.newaxis] * (_COPPER - _LAMINATE)
    picture = (np.dstack([colours, board]) * 255).astype(np.uint8)
    axes.imshow(picture, origin="lower", extent=extent_mm(layout))
    index = layer % len(layout.layers)
    holes = [own for own in layout.holes if own.first <= index <= own.last]
    x, y, size = np.reshape([(own.x, own.y, own.diameter) for own in holes], (-1, 3)).T * 1e3
    axes.add_collection(
        EllipseCollection(
            size,
            size,
            0 * size,
            units="xy",
            offsets=np.column_stack([x, y]),
            offset_transform=axes.transData,
            color="k",
            lw=0,
        )
    )


def draw_copper_edges(axes: "Axes", layout: BoardLayout, layer: int) -> None:
    """Faintly, so that the colours beneath stay true."""
    copper = shares(layout, layer)[1]
    edges = np.hypot(*np.gradient(copper)).clip(0, 0.5)
    picture = (np.dstack([np.ones((*edges.shape, 3)), 1.3 * edges]) * 255).astype(np.uint8)
    axes.imshow(picture, origin="lower", extent=extent_mm(layout))


def draw_parts(axes: "Axes", parts: Sequence[BoardPart], points_per_mm: float) -> None:
    """Each designator is as large as its part allows. That of a part with a solid is always legible."""
    fitted = [part for part in parts if part.footprint.is_fitted or part.material]
    rings = [shapely.get_coordinates(part.outline) * 1e3 for part in fitted]
    axes.add_collection(
        LineCollection(rings, colors="white", linewidths=[1.1 if part.material else 0.5 for part in fitted])
    )
    for part, ring in zip(fitted, rings, strict=True):
        width, height = np.ptp(ring, axis=0) * points_per_mm
        size = min(1.5 * max(width, height) / (_LETTER * len(part.name)), 1.3 * min(width, height), _LARGEST_TEXT)
        if part.material:
            size = max(size, _HEATED_TEXT)
        if size >= _SMALLEST_TEXT:
            axes.text(
                *(part.centre[0] * 1e3, part.centre[1] * 1e3, printable(part.name)),
                size=size,
                color="white",
                weight="bold" if part.material else "normal",
                rotation=90 if height > 1.3 * width else 0,
                ha="center",
                va="center",
                clip_on=True,
                path_effects=[patheffects.withStroke(linewidth=size / 4, foreground="#10141c")],
            )
