"""The map of where a better heat path would lower the failure rate most."""

from pathlib import Path

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.patches import Rectangle

from optolife.arrays import Floats
from optolife.geometries import Box
from optolife.outputs.common.documents import Document
from optolife.outputs.common.figures import figure
from optolife.outputs.common.text import printable
from optolife.outputs.run.highlights import notable_solids
from optolife.studies.advise.results import Advice

UNIT = "FIT saved per mm³ that gains 1 W/(m·K)"
_COLOUR_MAP, _PAD_COLOUR, _DECADES = "YlOrRd", "#0072B2", 3
_VOXELS, _MOST_VOXELS, _MOST_NAMES = 60_000, 5000, 8


def _voxels(advice: Advice, count: float) -> tuple[list[Floats], Floats]:
    """The gain averaged over even boxes, in mm. At an edge between conductors it has no finite peak."""
    field, gain = advice.of_goal.grid, advice.of_goal.gain * 1e-9
    spans = np.ptp(field.extent, axis=0)
    counts = (spans / (spans.prod() / count) ** (1 / 3)).clip(4, 300).astype(int)
    edges = [np.linspace(low, high, n + 1) for (low, high), n in zip(field.extent.T, counts, strict=True)]
    means = field.means_in_boxes(gain, edges)
    return [along * 1e3 for along in edges], means


def _marked(advice: Advice) -> tuple[dict[str, Box], list[Box]]:
    """The parts, most sensitive first, and the best proposal's pads and bosses."""
    power = advice.of_goal.power
    parts = sorted(notable_solids(advice.baseline), key=lambda solid: -power[solid.name] * solid.power)
    problem = advice.baseline.design.problem
    assert problem
    others = [each for each in problem.solids if each.name == "board" and each.name in power]
    pads = [solid.box for each in advice.proposals[:1] for site in each.sites for solid in site.stack]
    return {solid.name: solid.box for solid in (*parts, *others)}, pads


def draw_map(advice: Advice, path: Path) -> None:
    edges, gain = _voxels(advice, 8 * _VOXELS)
    parts, pads = _marked(advice)
    top = max(float(np.quantile(gain.max(axis=2), 0.995)), 1e-30)
    shades, thermal = LogNorm(top / 10**_DECADES, top), advice.baseline.thermal
    assert thermal
    low = np.min([box.at for box in (*parts.values(), *pads)], axis=0) * 1e3
    high = np.max([box.end for box in (*parts.values(), *pads)], axis=0) * 1e3
    low, high = low - (high - low).max() / 60, high + (high - low).max() / 60
    heights = np.clip((high - low)[1:] / (high - low)[0], 0.2, 0.6)
    named = [name for name in parts if thermal.solids[name].power][:_MOST_NAMES]
    with figure(path, 11.5, 9.5 * heights.sum() + 1.5) as drawing:
        panels = drawing.subplots(2, 1, height_ratios=heights)
        for axes, up, title in zip(panels, (1, 2), ("From above", "From the side"), strict=True):
            picture = np.ma.masked_less(gain.max(axis=3 - up).T, top / 10**_DECADES)
            shown = axes.pcolormesh(edges[0], edges[up], picture, norm=shades, cmap=_COLOUR_MAP, rasterized=True)
            styles: list[Document] = [{"edgecolor": "#39414f", "linewidth": 0.6}] * len(parts)
            styles += [{"edgecolor": _PAD_COLOUR, "linewidth": 1.8, "linestyle": "--"}] * len(pads)
            for box, style in zip([*parts.values(), *pads], styles, strict=True):
                corner = box.at[0] * 1e3, box.at[up] * 1e3
                axes.add_patch(Rectangle(corner, box.size[0] * 1e3, box.size[up] * 1e3, fill=False, **style))
            axes.set(xlim=(low[0], high[0]), ylim=(low[up], high[up]), xlabel="x, mm", ylabel=f"{'xyz'[up]}, mm")
            axes.set_title(f"{title}: the highest value along each line of sight", loc="left", fontsize=9)
        taken: list[Floats] = []
        for name in named:
            middle = (np.add(parts[name].at, parts[name].end) * 500)[:2]
            if all((np.abs(middle - other) > (high - low)[0] * np.array([0.07, 0.02])).any() for other in taken):
                backing = {"facecolor": "white", "alpha": 0.8, "edgecolor": "none", "pad": 1}
                panels[0].text(*middle, printable(name), ha="center", va="center", fontsize=7, bbox=backing)
                taken.append(middle)
        drawing.colorbar(shown, ax=panels, label=UNIT, aspect=30, pad=0.015)
        dashed = f" Dashed: the pads and bosses of {advice.proposals[0].variant}." if pads else ""
        drawing.suptitle(f"Where a better heat path would lower the failure rate most.{dashed}", fontsize=11)


def map_scene(advice: Advice) -> Document:
    """For the report's 3D view: the boxes with the most to gain, and outlines."""
    edges, gain = _voxels(advice, _VOXELS)
    parts, pads = _marked(advice)
    best = np.argsort(-gain, axis=None)[:_MOST_VOXELS]
    best = best[gain.ravel()[best] > max(gain.max() / 30, 0)]
    places = np.unravel_index(best, gain.shape)
    centres = [((along[1:] + along[:-1]) / 2)[at].round(3).tolist() for along, at in zip(edges, places, strict=True)]

    def corners(box: Box) -> list[list[float]]:
        return np.round(np.array([box.at, box.end]) * 1e3, 4).tolist()

    return {
        "centres": centres,
        "gains": [float(f"{value:.3g}") for value in gain.ravel()[best]],
        "unit": UNIT,
        "parts": [corners(box) for box in parts.values()],
        "pads": [corners(box) for box in pads],
    }
