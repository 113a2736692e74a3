"""Labelled sections of every variant, side by side on one colour scale."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize

from optolife.geometries import Solid
from optolife.geometries.materials import Floats
from optolife.outputs import slices
from optolife.outputs.figures import COLOUR_MAP, figure
from optolife.outputs.highlights import hottest_solid, notable_solids, temperature_range
from optolife.outputs.slices import Plane
from optolife.outputs.text import printable, scale
from optolife.studies.results import Result

_PANEL_WIDTH, _CALLOUT_HEIGHT = 6.2, 0.42
_FLATTEST, _TALLEST = 0.1, 0.45
_MOST_LABELS = 14
_SMALL = 0.02


def choose_planes(result: Result) -> list[Plane]:
    """A side view and a plan through the hottest solid, then a close-up or a second plan if one helps."""

    def middle(solid: Solid, axis: int) -> Plane:
        return Plane(axis, solid.box.at[axis] + solid.box.size[axis] / 2)

    def cut_by(plane: Plane) -> list[Solid]:
        return [solid for solid in unseen if solid.box.at[2] < plane.at < solid.box.end[2]]

    hottest, unseen = hottest_solid(result), notable_solids(result)
    planes = [middle(hottest, 1), middle(hottest, 2)]
    extent = max(along[-1] - along[0] for along in result.thermal.field.layout.planes) if result.thermal else 0
    if (width := sorted(hottest.box.size)[1]) < _SMALL * extent:
        # It would be a dot, so look at it closely too, across its length.
        across = middle(hottest, int(hottest.box.size[1] > hottest.box.size[0]))
        centre = [middle(hottest, axis).at for axis in across.across]
        return [*planes, Plane(across.axis, across.at, (centre[0], centre[1], 8 * width))]
    unseen = [solid for solid in unseen if solid not in cut_by(planes[1])]
    another = max((middle(solid, 2) for solid in unseen), key=lambda plane: len(cut_by(plane)), default=None)
    return [*planes, another] if another and len(cut_by(another)) > 1 else planes


def draw_sections(results: list[Result], title: str, path: Path, kelvin: bool = False) -> None:
    unit, zero = scale(kelvin)
    low, high = temperature_range(results)
    colours = ScalarMappable(Normalize(low - zero, high - zero), COLOUR_MAP)
    planes = choose_planes(results[0])
    bounds = [_bounds(results, plane) for plane in planes]
    shapes = [float(np.clip(height / width, _FLATTEST, _TALLEST)) for width, height in np.ptp(bounds, axis=1)]
    heights = [_PANEL_WIDTH * shape + 2 * _CALLOUT_HEIGHT for shape in shapes]
    columns = len(results) if len(results) <= 3 else 2
    bands = -(-len(results) // columns)
    with figure(
        path, (_PANEL_WIDTH + 0.6) * columns + 0.9, bands * (sum(heights) + 0.7 * len(planes)) + 0.4
    ) as drawing:
        grid = drawing.add_gridspec(bands * len(planes), columns, height_ratios=heights * bands)
        for index, result in enumerate(results):
            for row, (plane, shape) in enumerate(zip(planes, shapes, strict=True)):
                axes = drawing.add_subplot(grid[index // columns * len(planes) + row, index % columns])
                _draw_cut(axes, result, plane, bounds[row], shape, colours, zero)
        drawing.colorbar(colours, ax=drawing.axes, label=f"Temperature, {unit}", aspect=40, pad=0.015)
        drawing.suptitle(f"{printable(title)}. Labels give each solid's mean in {unit}.", fontsize=11)


def _bounds(results: list[Result], plane: Plane) -> Floats:
    """The lower left and upper right corners of what the plane cuts, in any result."""
    ends = np.vstack([slices.outlines(result.thermal.field, plane) for result in results if result.thermal])
    bounds = np.array([ends.min(axis=(0, 1)), ends.max(axis=(0, 1))])
    if plane.close_up:
        *centre, reach = plane.close_up
        return np.clip(np.array(centre) + reach * np.array([[-1, -0.4], [1, 0.4]]), *bounds)
    return bounds


def _draw_cut(
    axes: Axes, result: Result, plane: Plane, bounds: Floats, shape: float, colours: ScalarMappable, zero: float
) -> None:
    assert result.thermal
    field, (left, bottom), (right, top) = result.thermal.field, *(bounds * 1e3)
    pixels = [
        np.linspace(low, high, 2 * n + 1)[1::2]
        for (low, high), n in zip(bounds.T, (900, int(900 * shape)), strict=True)
    ]
    stretch = max(shape * (right - left) / (top - bottom), 1)
    picture = slices.sample(field, plane, *pixels) - zero
    extent = (left, right, bottom, top)
    axes.imshow(picture, colours.cmap, Normalize(*colours.get_clim()), aspect=stretch, origin="lower", extent=extent)
    axes.add_collection(LineCollection(list(slices.outlines(field, plane) * 1e3), colors="#c9ccd6", linewidths=0.5))
    room = (top - bottom) * _CALLOUT_HEIGHT / (_PANEL_WIDTH * shape)
    # A tall cut keeps its proportions, with room on either side.
    spare = max((top - bottom) / shape - (right - left), 0) / 2
    extent = (left - spare, right + spare, bottom, top)
    axes.set(xlim=extent[:2], ylim=(bottom - room, top + room))
    axes.set_yticks([tick for tick in axes.get_yticks() if bottom <= tick <= top])
    axes.set(xlabel=f"{'xyz'[plane.across[0]]}, mm", ylabel=f"{'xyz'[plane.across[1]]}, mm")
    axes.spines[["top", "right", "left"]].set_visible(False)
    to_scale = ", close up" * bool(plane.close_up) + ", not to scale" * bool(stretch > 1.01)
    axes.set_title(
        f"{printable(result.design.name)}: {'xyz'[plane.axis]} = {plane.at * 1e3:.5g} mm{to_scale}", loc="left"
    )
    _label(axes, result, plane, extent, room, zero)


def _label(axes: Axes, result: Result, plane: Plane, extent: tuple[float, ...], room: float, zero: float) -> None:
    """Call-outs in a row above the section and a row below it, each as near its solid as its neighbours allow."""
    assert result.thermal
    assert result.design.problem
    left, right, bottom, top = extent
    pads = [solid for solid in result.design.problem.solids if solid.fills_gaps]
    means = {name: solid.mean.value - zero for name, solid in result.thermal.solids.items()}
    names = sorted({solid.name for solid in notable_solids(result) + pads} & means.keys(), key=lambda n: (-means[n], n))
    found = [(name, np.array(at) * 1e3) for name in names if (at := slices.anchor(result.thermal.field, plane, name))]
    found = [(name, at) for name, at in found if left <= at[0] <= right and bottom <= at[1] <= top]
    found = sorted(found[:_MOST_LABELS], key=lambda entry: entry[1][1])
    below = sum(at[1] < (bottom + top) / 2 for _, at in found)
    below = int(np.clip(below, len(found) - _MOST_LABELS // 2, _MOST_LABELS // 2))
    for row, y, align in ((found[:below], bottom - 0.2 * room, "top"), (found[below:], top + 0.2 * room, "bottom")):
        row.sort(key=lambda entry: entry[1][0])
        places = _spread(np.array([at[0] for _, at in row]), left, right, (right - left) / (_MOST_LABELS // 2))
        for (name, at), x in zip(row, places, strict=True):
            short = printable(name if len(name) <= 16 else f"{name[:15]}…")
            axes.plot([x, at[0]], [y, at[1]], color="#19b39a", linewidth=0.7, marker="o", markersize=2, markevery=[1])
            backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.5}
            axes.text(x, y, f"{short}\n{means[name]:.1f}", ha="center", va=align, fontsize=7, bbox=backing)


def _spread(wanted: Floats, low: float, high: float, spacing: float) -> Floats:
    """Sorted places, pushed at least `spacing` apart and kept between the ends."""
    steps = spacing * np.arange(len(wanted))
    packed = wanted - steps
    packed = (np.maximum.accumulate(packed) + np.minimum.accumulate(packed[::-1])[::-1]) / 2
    return np.clip(packed, low + spacing / 2, high + spacing / 2 - spacing * len(wanted)) + steps
