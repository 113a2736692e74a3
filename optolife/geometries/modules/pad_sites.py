"""The pads that could be built on a solid, under a designer's rules."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from optolife.errors import InputError
from optolife.geometries.materials.properties import Material
from optolife.geometries.modules.pads import Pad, build_pad
from optolife.geometries.shapes.columns import lay_out_column
from optolife.geometries.shapes.layout import is_gap, planes_of
from optolife.geometries.shapes.solids import FACES, Box, Solid

_MM = 1e-3
_WRAP_MARGINS = (1 * _MM, 2 * _MM, 3.5 * _MM)
_NARROWEST, _LOWEST_BOSS, _THICKEST_PAD = 1.5 * _MM, 0.2 * _MM, 6 * _MM
#: A pad covers a face whole only if that is no longer than this, or than a fifth of the model.
_LONGEST = 20 * _MM
_MOST_WINDOWS_ALONG = 14


@dataclass(frozen=True)
class PadRules:
    """Lengths are in metres. A pad is `thickness` thick under a boss, or thicker where it fills its gap alone."""

    material: Material
    thickness: float
    targets: tuple[str, ...]
    faces: tuple[str, ...]
    bosses: bool = True
    wrap: bool = True
    #: Solids that nothing may touch, and space that nothing may enter.
    avoid: tuple[str, ...] = ()
    keep_out: tuple[Box, ...] = ()
    contact_resistance: float | None = None


@dataclass(frozen=True)
class PadSite:
    pad: Pad
    #: The pad, and then its boss if it has one.
    stack: tuple[Solid, ...]
    #: Of the pad alone, in m³.
    volume: float

    @property
    def axis(self) -> int:
        return FACES.index(self.pad.face or "z+") // 2


#: By the pad, and the boxes that lie in line with it.
KnownSites = dict[tuple[Pad, bytes], PadSite | None]


class PadSiteFinder:
    """Finds the sites among one set of solids."""

    def __init__(self, solids: Sequence[Solid], rules: PadRules, known: KnownSites | None = None) -> None:
        """Finders with the same rules may share what is `known`, if their solids differ only by pads and bosses."""
        self._solids, self._rules, self._known = solids, rules, {} if known is None else known
        self._ends = np.array([(each.box.at, each.box.end) for each in solids])
        planes, self._tolerance = planes_of(solids)
        self._longest, touch = max(_LONGEST, max(map(np.ptp, planes)) / 5), 10 * self._tolerance
        self._barred = [*rules.keep_out, *(_grown(each.box, touch) for each in solids if each.name in rules.avoid)]
        # A cooled solid may be a package's case or base, which exists only once the pads are in place.
        names = {solid.name for solid in solids}
        self._targets = [target for target in rules.targets if target in names]

    def on(self, part: Solid) -> Iterator[PadSite]:
        for face, target in product(self._rules.faces, self._targets):
            whole = Pad(
                "pad",
                part.name,
                target,
                face,
                material=self._rules.material,
                contact_resistance=self._rules.contact_resistance,
            )
            for pad in self._shapes(whole, part, FACES.index(face)):
                key = pad, self._in_line(pad, part.box)
                if key not in self._known:
                    self._known[key] = None
                    with suppress(InputError):
                        self._known[key] = self._built(pad)
                if site := self._known[key]:
                    yield site

    def _in_line(self, pad: Pad, part: Box) -> bytes:
        across = [axis for axis in range(3) if axis != FACES.index(pad.face or "z+") // 2]
        low = np.array(pad.at or [part.at[axis] for axis in across])
        high = low + (pad.size or [part.size[axis] for axis in across])
        lows, highs = self._ends[:, 0, across], self._ends[:, 1, across]
        return self._ends[((lows <= high + _MM) & (highs >= low - _MM)).all(axis=1)].tobytes()

    def _shapes(self, whole: Pad, part: Solid, face: int) -> Iterator[Pad]:
        axis, box = face // 2, part.box
        across = [a for a in range(3) if a != axis]

        def patches(pad: Pad, windows: list[Box]) -> Iterator[Pad]:
            pieces = [
                piece
                for window in windows
                for piece in _unobstructed(window, self._obstacles(window, part, face, pad.to), across)[:2]
                if piece != box
            ]
            for piece in dict.fromkeys(pieces):
                x, y = (round(piece.at[a], 6) for a in across)
                length, width = (round(piece.size[a], 6) for a in across)
                yield replace(pad, at=(x, y), size=(length, width))

        if max(box.size[a] for a in across) <= self._longest:
            yield whole
            yield replace(whole, margin=-round(min(box.size[a] for a in across) / 5, 4))
            yield from patches(whole, [box])
            support = self._support(part, face) if self._rules.wrap else None
            if support:
                yield from patches(
                    replace(whole, wrap=True), [_with_margin(box, m, support, across) for m in _WRAP_MARGINS]
                )
        else:
            sides = (0.6 * self._longest, 0.3 * self._longest)
            yield from patches(whole, [window for side in sides for window in _windows(box, across, side)])

    def _support(self, part: Solid, face: int) -> Box | None:
        """The solid that a part stands on, if this face looks away from it."""
        axis, side = divmod(face, 2)
        foot = (part.box.end, part.box.at)[side][axis]
        under = part.box.spanning(axis, foot, foot + (1 - 2 * side) * 10 * self._tolerance)
        holder = next((each for each in reversed(self._solids) if each.box.holds(under)), None)
        return holder.box if holder and not holder.material.transparent else None

    def _obstacles(self, window: Box, part: Solid, face: int, target: str) -> list[Box]:
        """What lies between a window on a face and the far side of the target."""
        axis, side = divmod(face, 2)
        far = next(each.box for each in self._solids if each.name == target)
        beyond = window.spanning(axis, (part.box.at, part.box.end)[side][axis], (far.at, far.end)[side][axis])
        bodies = (each for each in self._solids if not each.material.transparent and each.name != target)
        boxes = [*(box for each in bodies for box in each.boxes if not box.holds(part.box)), *self._barred]
        return [_grown(box, 0.2 * _MM) for box in boxes if box.overlaps(beyond)]

    def _built(self, pad: Pad) -> PadSite | None:
        rules = self._rules
        axis = FACES.index(pad.face or "z+") // 2
        filled = build_pad(pad, self._solids)
        part = next(solid.box for solid in self._solids if solid.name == pad.part)
        gap = filled[0].box.size[axis]
        if pad.wrap:
            gap -= part.size[axis]
        if rules.bosses and gap > rules.thickness + _LOWEST_BOSS:
            pad = replace(pad, thickness=rules.thickness)
        elif not rules.thickness * (1 - 1e-6) <= gap <= max(_THICKEST_PAD, rules.thickness + _LOWEST_BOSS):
            return None
        stack = build_pad(pad, self._solids) if pad.thickness else filled
        if any(layer.box.overlaps(zone) for layer in stack for zone in self._barred):
            return None
        box = stack[0].box
        layout = lay_out_column(self._solids, box, axis)
        spans = [np.diff(np.clip(along, box.at[a], box.end[a])) for a, along in enumerate(layout.planes)]
        return PadSite(pad, tuple(stack), float(np.einsum("ijk,i,j,k->", is_gap(self._solids)[layout.owner], *spans)))


def _grown(box: Box, by: float) -> Box:
    return Box.between([x - by for x in box.at], [x + by for x in box.end])


def _with_margin(part: Box, margin: float, support: Box, across: list[int]) -> Box:
    """The part with a margin, which does not hang over the edge of its support."""
    for a in across:
        part = part.spanning(a, max(part.at[a] - margin, support.at[a]), min(part.end[a] + margin, support.end[a]))
    return part


def _windows(box: Box, across: list[int], side: float) -> Iterator[Box]:
    """Squares over a large face, each overlapping half of the next."""
    spans = []
    for axis in across:
        size = box.size[axis] if box.size[axis] < 1.4 * side else round(side, 4)
        count = min(round(2 * (box.size[axis] - size) / size) + 1, _MOST_WINDOWS_ALONG)
        offsets = np.floor(np.linspace(0, box.size[axis] - size, count) * 1e4 + 1e-6) / 1e4
        spans.append([(box.at[axis] + offset, box.at[axis] + offset + size) for offset in offsets.tolist()])
    for one, other in product(*spans):
        yield box.spanning(across[0], *one).spanning(across[1], *other)


def _unobstructed(window: Box, obstacles: list[Box], across: list[int]) -> list[Box]:
    """The largest pieces of a window that miss every obstacle, largest first."""
    pieces = [window]
    for obstacle in obstacles:
        remaining = []
        for piece in pieces:
            if any(piece.end[a] <= obstacle.at[a] or obstacle.end[a] <= piece.at[a] for a in across):
                remaining.append(piece)
                continue
            for a in across:
                sides = (piece.at[a], obstacle.at[a]), (obstacle.end[a], piece.end[a])
                remaining += [piece.spanning(a, low, high) for low, high in sides if high - low >= _NARROWEST]
        pieces = sorted(set(remaining), key=lambda box: (-np.prod(box.size), box.at, box.size))[:6]
    return pieces
