"""Sections and maps of differences for the report: a bitmap under outlines and labels that stay text."""

import base64
import io
from dataclasses import dataclass

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex
from matplotlib.ticker import MaxNLocator
from PIL import Image

from optolife.arrays import Floats
from optolife.outputs.common.figures import COLOUR_MAP
from optolife.outputs.run.highlights import temperature_range
from optolife.outputs.scene.section_layout import LABEL_ROW, Frame, frames
from optolife.studies.run.results import Result

WIDTH = 540
_PIXELS, _SHADES, _DIVERGING = 800, 255, "RdBu_r"


@dataclass(frozen=True)
class Scale:
    colour_map: str
    low: float
    high: float

    @property
    def colours(self) -> list[str]:
        return [to_hex(colormaps[self.colour_map](at)) for at in np.linspace(0, 1, 17)]

    def ticks(self, zero: float = 0.0) -> list[tuple[float, float]]:
        """Round values on a scale with this zero, each with its place from 0 to 1."""
        low, high = self.low - zero, self.high - zero
        values = np.asarray(MaxNLocator(7).tick_values(low, high)).round(9).tolist()
        return [(value, (value - low) / (high - low)) for value in values if low <= value <= high]


@dataclass(frozen=True)
class Section:
    """Places are in the units of a picture that is WIDTH wide, from its top left corner."""

    caption: str
    height: float
    box: tuple[float, float, float, float]
    image: str
    outlines: str
    #: A name, its value or None, where it stands, where it points, and whether it is above.
    labels: list[tuple[str, float | None, tuple[float, float], tuple[float, float], bool]]


@dataclass(frozen=True)
class SectionSheet:
    """Columns of cuts, by title, on one scale."""

    scale: Scale
    columns: dict[str, list[Section]]


def sheets(results: list[Result]) -> tuple[SectionSheet, SectionSheet | None]:
    """One environment's sections, and each later variant less the first."""
    cuts = frames(results)
    pictures = [[frame.picture(r.thermal.field, _PIXELS) for frame in cuts] for r in results if r.thermal]
    means = [{name: s.mean.value for name, s in r.thermal.solids.items()} for r in results if r.thermal]

    def column(result: Result, own: list[Floats], values: dict[str, float], scale: Scale) -> list[Section]:
        return [_cut(result, frame, picture, values, scale) for frame, picture in zip(cuts, own, strict=True)]

    scale = Scale(COLOUR_MAP, *temperature_range(results))
    each = list(zip(results, pictures, means, strict=True))
    sections = SectionSheet(
        scale, {result.design.name: column(result, own, values, scale) for result, own, values in each}
    )
    if len(results) == 1:
        return sections, None
    fields = [result.thermal.field for result in results if result.thermal]
    accurate = [[frame.picture(field, _PIXELS, only_accurate=True) for frame in cuts] for field in fields]
    changes = [
        (
            result,
            [after - before for after, before in zip(own, accurate[0], strict=True)],
            {name: value - means[0][name] for name, value in values.items() if name in means[0]},
        )
        for result, own, values in list(zip(results, accurate, means, strict=True))[1:]
    ]
    reach = max(0.01, *(float(np.abs(np.nan_to_num(picture)).max()) for _, own, _ in changes for picture in own))
    scale, first = Scale(_DIVERGING, -reach, reach), results[0].design.name
    return sections, SectionSheet(
        scale, {f"{r.design.name} minus {first}": column(r, own, by, scale) for r, own, by in changes}
    )


def _cut(result: Result, frame: Frame, picture: Floats, values: dict[str, float], scale: Scale) -> Section:
    assert result.thermal
    (left, right), height = frame.span, WIDTH * (frame.shape + 2.2 * LABEL_ROW)
    top = frame.top + 1.1 * frame.room

    def place(x: float, y: float) -> tuple[float, float]:
        across, down = (x - left) / (right - left), (top - y) / (frame.top - frame.bottom + 2.2 * frame.room)
        return round(float(WIDTH * across), 1), round(float(height * down), 1)

    corner, opposite = place(frame.left, frame.top), place(frame.right, frame.bottom)
    lines = _joined([(place(*one), place(*other)) for one, other in frame.outlines(result.thermal.field).tolist()])
    return Section(
        f"{frame.caption}; {frame.right - frame.left:.4g} × {frame.top - frame.bottom:.4g} mm",
        round(height, 1),
        (*corner, opposite[0] - corner[0], opposite[1] - corner[1]),
        _png(picture, scale),
        "".join("M{} {}L{} {}".format(*one, *other) for one, other in lines),
        [
            (each.short, values.get(each.solid), place(*each.stands_at), place(*each.points_at), each.above)
            for each in frame.labels(result)
        ],
    )


def _joined(segments: list[tuple[tuple[float, float], tuple[float, float]]]) -> list[list[tuple[float, float]]]:
    """Runs of cell edges as single lines."""
    lines: list[list[tuple[float, float]]] = []
    upright = sorted(sorted(ends) for ends in segments if ends[0][0] == ends[1][0])
    level = sorted((sorted(ends) for ends in segments if ends[0][1] == ends[1][1]), key=lambda ends: ends[0][::-1])
    sloping = {tuple(sorted(ends)) for ends in segments if ends[0][0] != ends[1][0] and ends[0][1] != ends[1][1]}
    for run in (upright, level):
        first = len(lines)
        for start, end in run:
            if len(lines) > first and lines[-1][0] <= start <= lines[-1][1] and _in_line(lines[-1], end):
                lines[-1][1] = max(lines[-1][1], end)
            elif start != end:
                lines.append([start, end])
    return lines + [list(ends) for ends in sorted(sloping)]


def _in_line(line: list[tuple[float, float]], point: tuple[float, float]) -> bool:
    return any(line[0][axis] == line[1][axis] == point[axis] for axis in range(2))


def _png(picture: Floats, scale: Scale) -> str:
    shade = np.clip((picture[::-1] - scale.low) / (scale.high - scale.low), 0, 1) * (_SHADES - 1)
    image = Image.fromarray(np.nan_to_num(shade.round(), nan=_SHADES).astype(np.uint8))
    image.putpalette(colormaps[scale.colour_map](np.linspace(0, 1, _SHADES), bytes=True)[:, :3].tobytes() + b"\xff" * 3)
    stored = io.BytesIO()
    image.save(stored, "png", transparency=_SHADES)
    return data_url("image/png", stored.getvalue())


def data_url(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"
