"""Labelled sections of every variant, side by side on one colour scale."""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize

from optolife.outputs.common.figures import COLOUR_MAP, figure
from optolife.outputs.common.text import printable, temperature_scale
from optolife.outputs.run.highlights import temperature_range
from optolife.outputs.scene.section_layout import LABEL_ROW, Frame, frames
from optolife.studies.run.results import Result

_PANEL_WIDTH = 6.2


def draw_sections(results: list[Result], title: str, path: Path, kelvin: bool = False) -> None:
    unit, zero = temperature_scale(kelvin)
    low, high = temperature_range(results)
    colours = ScalarMappable(Normalize(low - zero, high - zero), COLOUR_MAP)
    cuts = frames(results)
    heights = [_PANEL_WIDTH * (frame.shape + 2 * LABEL_ROW) for frame in cuts]
    columns = len(results) if len(results) <= 3 else 2
    bands = -(-len(results) // columns)
    with figure(path, (_PANEL_WIDTH + 0.6) * columns + 0.9, bands * (sum(heights) + 0.7 * len(cuts)) + 0.4) as drawing:
        grid = drawing.add_gridspec(bands * len(cuts), columns, height_ratios=heights * bands)
        for index, result in enumerate(results):
            for row, frame in enumerate(cuts):
                axes = drawing.add_subplot(grid[index // columns * len(cuts) + row, index % columns])
                _draw_cut(axes, result, frame, colours, zero)
        colder = any(each.thermal and each.thermal.field.temperature_range()[0] < low for each in results)
        extend = "min" if colder else "neither"
        drawing.colorbar(colours, ax=drawing.axes, label=f"Temperature, {unit}", aspect=40, pad=0.015, extend=extend)
        drawing.suptitle(f"{printable(title)}. Labels give each solid's mean in {unit}.", fontsize=11)


def _draw_cut(axes: Axes, result: Result, frame: Frame, colours: ScalarMappable, zero: float) -> None:
    assert result.thermal
    field, extent = result.thermal.field, (frame.left, frame.right, frame.bottom, frame.top)
    picture, shades = frame.picture(field) - zero, Normalize(*colours.get_clim())
    axes.imshow(picture, colours.cmap, shades, aspect=frame.stretch, origin="lower", extent=extent)
    axes.add_collection(LineCollection(list(frame.outlines(field)), colors="#c9ccd6", linewidths=0.5))
    if field.air:
        from optolife.outputs.scene.streamlines import draw_streamlines

        draw_streamlines(axes, field.air, frame)
    axes.set(xlim=frame.span, ylim=(frame.bottom - frame.room, frame.top + frame.room))
    axes.set_yticks([tick for tick in axes.get_yticks() if frame.bottom <= tick <= frame.top])
    axes.set(xlabel=f"{'xyz'[frame.plane.across[0]]}, mm", ylabel=f"{'xyz'[frame.plane.across[1]]}, mm")
    axes.spines[["top", "right", "left"]].set_visible(False)
    axes.set_title(f"{printable(result.design.name)}: {frame.caption}", loc="left")
    for label in frame.labels(result):
        leader = zip(label.stands_at, label.points_at, strict=True)
        axes.plot(*leader, color="#19b39a", linewidth=0.7, marker="o", markersize=2, markevery=[1])
        text = f"{printable(label.short)}\n{result.thermal.solids[label.solid].mean.value - zero:.1f}"
        backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.5}
        axes.text(*label.stands_at, text, ha="center", va="bottom" if label.above else "top", fontsize=7, bbox=backing)
