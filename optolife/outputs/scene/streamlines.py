"""Pictures of resolved air: its speed and its streamlines on the cuts that show most of it."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from scipy.interpolate import RegularGridInterpolator

from optolife.arrays import Floats
from optolife.geometries.shapes.layout import OUTSIDE
from optolife.outputs.common.figures import COLOUR_MAP, figure
from optolife.outputs.common.text import printable, temperature_scale
from optolife.outputs.scene.section_layout import Frame
from optolife.studies.run.results import Result
from optolife.thermal.fields.field import AirField, Field, Plane

_WIDTH, _MOST_RESULTS = 6.2, 4


def draw_airflow(results: list[Result], title: str, path: Path, kelvin: bool) -> None:
    unit, zero = temperature_scale(kelvin)
    cuts = [
        (result.design.name, result.thermal.field, result.thermal.field.air, frame)
        for result in results[:_MOST_RESULTS]
        if result.thermal and result.thermal.field.air
        for frame in _frames(result.thermal.field, result.thermal.field.air)
    ]
    heights = [_WIDTH * frame.shape + 0.1 for *_, frame in cuts]
    with figure(path, 2 * _WIDTH + 2.4, sum(heights) + 0.75 * len(cuts) + 0.4) as drawing:
        rows = drawing.subplots(len(cuts), 2, height_ratios=heights, squeeze=False)
        for (name, field, air, frame), row in zip(cuts, rows, strict=True):
            speed = np.linalg.norm(_velocity_on(air, frame, 600)[2], axis=2)
            pictures = (
                (np.where(speed > 0, speed, np.nan), "viridis", "m/s"),
                (frame.picture(field) - zero, COLOUR_MAP, unit),
            )
            for axes, (picture, colours, label) in zip(row, pictures, strict=True):
                extent = (frame.left, frame.right, frame.bottom, frame.top)
                image = axes.imshow(picture, colours, aspect=frame.stretch, origin="lower", extent=extent)
                drawing.colorbar(image, cax=axes.inset_axes((1.02, 0, 0.015, 1)), label=label)
                axes.add_collection(LineCollection(list(frame.outlines(field)), colors="#8a8f9c", linewidths=0.5))
                draw_streamlines(axes, air, frame)
                axes.set(xlabel=f"{'xyz'[frame.plane.across[0]]}, mm", ylabel=f"{'xyz'[frame.plane.across[1]]}, mm")
                axes.set(xlim=extent[:2], ylim=extent[2:])
                axes.set_title(f"{printable(name)}: {frame.caption}", loc="left")
        drawing.suptitle(f"{printable(title)}. Speed and temperature, with streamlines in the cut.", fontsize=11)


def draw_streamlines(axes: Axes, air: AirField, frame: Frame) -> None:
    right, up, velocity = _velocity_on(air, frame, 400)
    along = velocity[..., list(frame.plane.across)]
    still = np.linalg.norm(along, axis=2) <= 1e-3 * np.abs(air.velocity).max()
    if not still.all():
        u, v = (np.ma.masked_where(still, each) for each in np.moveaxis(along, 2, 0))
        density = (1.5, max(5 * frame.shape, 0.7))
        axes.streamplot(right, up, u, v, density=density, color="white", linewidth=0.5, arrowsize=0.6, minlength=0.04)


def _on_grid(air: AirField) -> Floats:
    velocity = np.zeros((*air.layout.owner.shape, 3))
    velocity[air.layout.owner != OUTSIDE] = air.velocity
    return velocity


def _velocity_on(air: AirField, frame: Frame, width: int) -> tuple[Floats, Floats, Floats]:
    """Evenly spaced places in mm, rightwards and upwards, and the velocity at each: zero where there is no flow."""
    planes, plane = air.layout.planes, frame.plane
    slab = np.clip(np.searchsorted(planes[plane.axis], plane.at, side="right") - 1, 0, len(planes[plane.axis]) - 2)
    cut = np.take(_on_grid(air), slab, plane.axis)
    right = np.linspace(frame.left, frame.right, 2 * width + 1)[1::2]
    up = np.linspace(frame.bottom, frame.top, 2 * int(width * frame.shape) + 1)[1::2]
    edges = [planes[axis] * 1e3 for axis in plane.across]
    centres = [np.concatenate([each[:1], (each[1:] + each[:-1]) / 2, each[-1:]]) for each in edges]
    smooth = RegularGridInterpolator(centres, np.pad(cut, ((1, 1), (1, 1), (0, 0)), "edge"), "linear", False, 0)
    cells = [
        np.clip(np.searchsorted(each, at) - 1, 0, len(each) - 2) for each, at in zip(edges, (right, up), strict=True)
    ]
    moving = cut.any(axis=2)[np.ix_(*cells)].T
    return right, up, smooth(tuple(np.meshgrid(right, up))) * moving[..., np.newaxis]


def _frames(field: Field, air: AirField) -> list[Frame]:
    """Of the cuts across each axis that hold the most flow in their own plane, the two best."""
    velocity, planes, found = _on_grid(air), air.layout.planes, []
    moving = np.nonzero(velocity.any(axis=3))
    for axis in range(3) if len(moving[0]) else ():
        across = Plane(axis, 0).across
        area = np.outer(*(np.diff(planes[each]) for each in across))
        flow = (np.linalg.norm(np.moveaxis(velocity, axis, 0)[..., list(across)], axis=3) * area).sum(axis=(1, 2))
        middles = (planes[axis][1:] + planes[axis][:-1]) / 2
        good = np.flatnonzero(flow >= 0.95 * flow.max())
        plane = Plane(axis, float(middles[good[np.abs(middles[good] - middles[good].mean()).argmin()]]))
        low, high = (
            np.array([planes[each][end(moving[each]) + (end is np.max)] for each in across]) for end in (np.min, np.max)
        )
        whole = field.outlines(plane).reshape(-1, 2)
        margin = 0.15 * (high - low).min()
        corners = np.clip([low - margin, high + margin], whole.min(axis=0), whole.max(axis=0))
        found.append((flow.max(), Frame(plane, *(corners * 1e3).ravel().tolist())))
    return [frame for _, frame in sorted(found, key=lambda each: -each[0])[:2]]
