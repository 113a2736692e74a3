"""Pictures of a board: its layers with its parts, and the temperature of its two sides."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from optolife.arrays import Floats
from optolife.geometries.boards.layouts import BoardLayout, Side
from optolife.inputs.case.design_files.findings import PopulatedBoard
from optolife.inputs.units import ZERO_CELSIUS
from optolife.outputs.common.figures import COLOUR_MAP, figure
from optolife.outputs.common.text import printable
from optolife.outputs.scene.board_drawing import draw_copper, draw_copper_edges, draw_parts, extent_mm, shares
from optolife.studies.run.results import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_WIDTH, _TALLEST_PANEL, _SAMPLES = 11.0, 5.0, 400_000
_SIDES: tuple[tuple[Side, int], ...] = ("top", 0), ("bottom", -1)
_MOST_MAPS = 6


class BoardMap(NamedTuple):
    label: str
    populated: PopulatedBoard
    #: A picture of the top and one of the bottom, in °C, and the range that all maps of its environment share.
    sides: Floats
    low: float
    high: float


def maps_of(results: Sequence[Result]) -> list[BoardMap]:
    """Those of the first few results."""
    shown = [(result, board) for result in results if result.thermal for board in result.design.from_files.boards]
    found = []
    for result, board in shown[:_MOST_MAPS]:
        sides = _temperatures(result, board)
        if sides is not None:
            found.append((result, board, sides))
    maps = []
    for result, board, sides in found:
        alike = [temperatures for other, _, temperatures in found if other.environment.name == result.environment.name]
        low = min(float(np.nanmin(temperatures)) for temperatures in alike)
        high = max(float(np.nanmax(temperatures)) for temperatures in alike)
        title = f"{board.name}, {result.design.name}, {result.environment.name}"
        maps.append(BoardMap(title, board, sides, low, max(high, low + 0.1)))
    return maps


@contextmanager
def _panels(path: Path, layout: BoardLayout, count: int, most_across: int) -> Iterator[tuple[list["Axes"], float]]:
    """With the scale, in points per mm."""
    left, right, front, back = extent_mm(layout)
    aspect = (back - front) / (right - left)
    across = min(most_across if aspect < 0.7 else 2 * most_across, count)
    down, width = -(-count // across), min((_WIDTH - 1.6) / across, _TALLEST_PANEL / aspect)
    with figure(path, _WIDTH, down * (width * aspect + 0.55) + 0.3) as drawing:
        panels = [drawing.add_subplot(down, across, number + 1) for number in range(count)]
        yield panels, 72 * width / (right - left)
        for axes in panels:
            axes.set(xlim=(left, right), ylim=(front, back), aspect="equal")
            axes.tick_params(labelsize=7, colors="#5b6472")
            axes.spines[:].set_visible(False)


def draw_outer_layers(populated: PopulatedBoard, path: Path) -> None:
    layout = populated.board.layout
    with _panels(path, layout, 2, 1) as (panels, scale):
        for axes, (side, layer) in zip(panels, _SIDES, strict=True):
            draw_copper(axes, layout, layer)
            draw_parts(axes, [part for part in populated.parts if part.footprint.side == side], scale)
            axes.set_title(f"{side.capitalize()}: {_about(layout, layer)}", loc="left", size=10)


def draw_inner_layers(layout: BoardLayout, path: Path) -> None:
    with _panels(path, layout, len(layout.layers) - 2, 2) as (panels, _):
        for layer, axes in enumerate(panels, 1):
            draw_copper(axes, layout, layer)
            axes.set_title(_about(layout, layer), loc="left", size=10)


def _about(layout: BoardLayout, layer: int) -> str:
    board, copper = shares(layout, layer)
    own = layout.layers[layer]
    return f"{printable(own.name)}, {own.thickness * 1e6:.3g} µm, {copper.sum() / board.sum():.0%} copper"


def _temperatures(result: Result, populated: PopulatedBoard) -> Floats | None:
    assert result.thermal
    field = result.thermal.field
    board, solved = populated.board, field.boards.get(field.solid_names.index(populated.name))
    if not solved:
        return None
    left, right, front, back = extent_mm(board.layout)
    covered = shares(board.layout, 0)[0]
    step = int(np.ceil(np.sqrt(covered.size / _SAMPLES)))
    inside = covered[step // 2 :: step, step // 2 :: step] > 0.5
    row, column = (np.argwhere(inside).T + 0.5) * step
    x, y = left + column / covered.shape[1] * (right - left), front + row / covered.shape[0] * (back - front)
    maps = np.full((2, *inside.shape), np.nan)
    for own, (side, _) in zip(maps, _SIDES, strict=True):
        points = board.placement.in_model(np.column_stack([x / 1e3, y / 1e3, np.full(len(x), board.height_of(side))]))
        own[inside] = solved.at(points) - ZERO_CELSIUS
    return maps


def draw_temperatures(shown: BoardMap, path: Path) -> None:
    label, populated, maps, low, high = shown
    board, extent = populated.board, extent_mm(populated.board.layout)
    with _panels(path, board.layout, 2, 1) as (panels, scale):
        for axes, own, (side, layer) in zip(panels, maps, _SIDES, strict=True):
            picture = axes.imshow(own, COLOUR_MAP, vmin=low, vmax=high, origin="lower", extent=extent)
            draw_copper_edges(axes, board.layout, layer)
            draw_parts(axes, [part for part in populated.parts if part.footprint.side == side], scale)
            axes.set_title(printable(f"{side.capitalize()} of {label}"), loc="left", size=10)
        bar = panels[0].figure.colorbar(picture, ax=panels, shrink=0.8, aspect=30, pad=0.06)
        bar.ax.set_title("°C   K", size=9)
        bar.ax.yaxis.set_ticks_position("left")
        bar.ax.secondary_yaxis(
            "right", functions=(lambda c: np.add(c, ZERO_CELSIUS), lambda k: np.subtract(k, ZERO_CELSIUS))
        )
