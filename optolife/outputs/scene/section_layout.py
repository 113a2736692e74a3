"""Where to cut a set of results, and where the labels of each section go. Places on a section are in mm."""

from dataclasses import dataclass

import numpy as np

from optolife.arrays import Floats
from optolife.geometries import Solid
from optolife.outputs.run.highlights import hottest_solid, notable_solids
from optolife.studies.run.results import Result
from optolife.thermal.fields.field import Field, Plane

#: The height of a row of labels, as a share of the section's width.
LABEL_ROW = 0.068
_FLATTEST, _TALLEST = 0.1, 0.45
_MOST_LABELS = 14
_SMALL = 0.02


@dataclass(frozen=True)
class Label:
    solid: str
    points_at: tuple[float, float]
    stands_at: tuple[float, float]
    above: bool

    @property
    def short(self) -> str:
        return self.solid if len(self.solid) <= 16 else f"{self.solid[:15]}…"


@dataclass(frozen=True)
class Frame:
    """The part of a plane that is shown, alike for every variant."""

    plane: Plane
    left: float
    bottom: float
    right: float
    top: float

    @property
    def shape(self) -> float:
        """Height over width, as drawn."""
        return float(np.clip((self.top - self.bottom) / (self.right - self.left), _FLATTEST, _TALLEST))

    @property
    def stretch(self) -> float:
        return max(self.shape * (self.right - self.left) / (self.top - self.bottom), 1)

    @property
    def room(self) -> float:
        """For a row of labels, above and below."""
        return (self.top - self.bottom) * LABEL_ROW / self.shape

    @property
    def span(self) -> tuple[float, float]:
        """A tall cut keeps its proportions, with room on either side."""
        spare = max((self.top - self.bottom) / self.shape - (self.right - self.left), 0) / 2
        return self.left - spare, self.right + spare

    @property
    def caption(self) -> str:
        caption = f"{'xyz'[self.plane.axis]} = {self.plane.at * 1e3:.5g} mm"
        if self.plane.close_up:
            caption += ", close up"
        if self.stretch > 1.01:
            caption += ", not to scale"
        return caption

    def picture(self, field: Field, width: int = 900, only_accurate: bool = False) -> Floats:
        """Temperatures, with the lowest row first."""
        ends = (self.left, self.right, width), (self.bottom, self.top, int(width * self.shape))
        right, up = (np.linspace(a, b, 2 * n + 1)[1::2] / 1e3 for a, b, n in ends)
        return field.sample(self.plane, right, up, only_accurate)

    def outlines(self, field: Field) -> Floats:
        return np.clip(field.outlines(self.plane) * 1e3, (self.left, self.bottom), (self.right, self.top))

    def labels(self, result: Result) -> list[Label]:
        """A row above the section and a row below it, each label as near its solid as its neighbours allow."""
        assert result.thermal
        assert result.design.problem
        solved, (left, right), per_row = result.thermal.solids, self.span, _MOST_LABELS // 2
        pads = [solid for solid in result.design.problem.solids if solid.fills_gaps and not solid.material.transparent]
        names = {solid.name for solid in notable_solids(result) + pads} & solved.keys()
        found = [
            (name, (at[0] * 1e3, at[1] * 1e3))
            for name in sorted(names, key=lambda name: (-solved[name].mean.value, name))
            if (at := result.thermal.field.anchor(self.plane, name))
        ]
        found = [(name, at) for name, at in found if left <= at[0] <= right and self.bottom <= at[1] <= self.top]
        found = sorted(found[:_MOST_LABELS], key=lambda entry: entry[1][1])
        below = sum(at[1] < (self.bottom + self.top) / 2 for _, at in found)
        below = int(np.clip(below, len(found) - per_row, per_row))
        labels = []
        for row, y in ((found[:below], self.bottom - 0.2 * self.room), (found[below:], self.top + 0.2 * self.room)):
            row.sort(key=lambda entry: entry[1][0])
            places = _spread(np.array([at[0] for _, at in row]), left, right, (right - left) / per_row)
            labels += [Label(name, at, (x, y), y > self.top) for (name, at), x in zip(row, places, strict=True)]
        return labels


def frames(results: list[Result]) -> list[Frame]:
    planes = _choose_planes(results[0])
    return [Frame(plane, *(_bounds(results, plane) * 1e3).ravel().tolist()) for plane in planes]


def _choose_planes(result: Result) -> list[Plane]:
    """A side view and a plan through the hottest solid, then a close-up or a second plan if one helps."""

    def middle(solid: Solid, axis: int) -> Plane:
        return Plane(axis, solid.box.at[axis] + solid.box.size[axis] / 2)

    def cut_by(plane: Plane) -> list[Solid]:
        return [solid for solid in unseen if solid.box.at[2] < plane.at < solid.box.end[2]]

    hottest, unseen = hottest_solid(result), notable_solids(result)
    planes = [middle(hottest, 1), middle(hottest, 2)]
    extent = np.ptp(result.thermal.field.extent, axis=0).max() if result.thermal else 0
    width = sorted(hottest.box.size)[1]
    if width < _SMALL * extent:
        # It would be a dot, so look at it closely too, across its length.
        across = middle(hottest, int(hottest.box.size[1] > hottest.box.size[0]))
        centre = [middle(hottest, axis).at for axis in across.across]
        return [*planes, Plane(across.axis, across.at, (centre[0], centre[1], 8 * width))]
    unseen = [solid for solid in unseen if solid not in cut_by(planes[1])]
    another = max((middle(solid, 2) for solid in unseen), key=lambda plane: len(cut_by(plane)), default=None)
    return [*planes, another] if another and len(cut_by(another)) > 1 else planes


def _bounds(results: list[Result], plane: Plane) -> Floats:
    """The lower left and upper right corners of what the plane cuts, in any result."""
    ends = np.vstack([result.thermal.field.outlines(plane) for result in results if result.thermal])
    bounds = np.array([ends.min(axis=(0, 1)), ends.max(axis=(0, 1))])
    if plane.close_up:
        *centre, reach = plane.close_up
        return np.clip(np.array(centre) + reach * np.array([[-1, -0.4], [1, 0.4]]), *bounds)
    return bounds


def _spread(wanted: Floats, low: float, high: float, spacing: float) -> Floats:
    """Sorted places, pushed at least `spacing` apart and kept between the ends."""
    steps = spacing * np.arange(len(wanted))
    packed = wanted - steps
    packed = (np.maximum.accumulate(packed) + np.minimum.accumulate(packed[::-1])[::-1]) / 2
    return np.clip(packed, low + spacing / 2, high + spacing / 2 - spacing * len(wanted)) + steps
