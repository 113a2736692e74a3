"""Contacts as thin layers, for a format that has none. A layer takes the skin of one of its two solids."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from optolife.arrays import Bools, Floats
from optolife.errors import InputError
from optolife.geometries import Box, Contact, Material, Solid
from optolife.geometries.shapes.layout import Layout

_THICKEST, _SHARE_OF_DEPTH, _SHARE_OF_WIDTH = 2.5e-5, 0.02, 0.01
#: Heat turns a corner in a layer's rim, which makes that about half as effective as the rest.
_WORTH_OF_RIM = 0.5


class _Face(NamedTuple):
    """The blocks of a solid whose side along `axis`, the upper if `way` is 1, touches the other solid."""

    blocks: Box
    axis: int
    way: int

    @property
    def sides(self) -> list[float]:
        return np.delete(self.blocks.size, self.axis).tolist()

    def skin(self, depth: float, rim: float) -> Box:
        at = (self.blocks.end if self.way > 0 else self.blocks.at)[self.axis]
        wider = Box.between([own - rim for own in self.blocks.at], [own + rim for own in self.blocks.end])
        return wider.spanning(self.axis, at, at - self.way * depth)


class _Layer(NamedTuple):
    host: Solid
    depth: float
    #: Each with the axis across it.
    boxes: list[tuple[Box, int]]
    area: float
    effective_area: float


def refusal(solid: Solid, reason: str) -> InputError:
    return InputError(f"solid '{solid.name}' {reason}, which ECXML cannot hold. Export the compact model instead.")


def joints_of(
    contacts: list[Contact], solids: list[Solid], layout: Layout, cylinders: dict[str, int]
) -> Iterator[tuple[Box, Material, int | None]]:
    """Each layer's boxes, with a material that is named for its contact, and their axis if they are cylinders."""
    names = [solid.name for solid in solids]
    taken: set[tuple[int, int]] = set()
    # Of two contacts between the same solids, the later holds.
    for contact in reversed(contacts):
        pairs = {(names.index(a), names.index(b)) for a in contact.one for b in contact.other if a != b} - taken
        pairs = {(a, b) for a, b in pairs if a < b or (b, a) not in pairs}
        taken |= pairs | {(b, a) for a, b in pairs}
        if not contact.resistance:
            continue
        layers = list(filter(None, (_layer(layout, solids, cylinders, pair) for pair in sorted(pairs))))
        impedance = contact.resistance * (sum(layer.area for layer in layers) if contact.total else 1)
        for layer in layers:
            for box, axis in layer.boxes:
                # It is isotropic, since conducting sideways as its solid does would carry heat round the joint's edge.
                with_skin = impedance + layer.depth / layer.host.material.conductivity[axis]
                across = layer.depth / with_skin * layer.area / layer.effective_area
                material = replace(layer.host.material, name=contact.name, conductivity=(across,) * 3, law=None)
                yield box, material, cylinders.get(layer.host.name)


def _layer(layout: Layout, solids: list[Solid], cylinders: dict[str, int], pair: tuple[int, int]) -> _Layer | None:
    """It lies in a cylinder if there is one, and never in a package or a heated solid if that can be helped."""

    def unsuited(at: int) -> tuple[bool, ...]:
        return solids[at].name not in cylinders, solids[at].material.name.endswith(" package"), bool(solids[at].power)

    host, beyond = sorted(pair, key=unsuited)
    faces = list(_faces(layout, host, beyond))
    if not faces:
        return None
    solid = solids[host]
    area = sum(math.prod(face.sides) for face in faces)
    width = 2 * area / sum(sum(face.sides) for face in faces)
    depth = min(_THICKEST, _SHARE_OF_WIDTH * width, *(_SHARE_OF_DEPTH * face.blocks.size[face.axis] for face in faces))
    if solid.name in cylinders:
        if solids[beyond].name in cylinders or not all(
            face.axis == cylinders[solid.name] and np.allclose(face.sides, np.delete(solid.box.size, face.axis), atol=0)
            for face in faces
        ):
            raise refusal(solid, "is a cylinder with a contact on less than the whole of an end")
        area *= math.pi / 4
        return _Layer(solid, depth, [(face.skin(depth, 0), face.axis) for face in faces], area, area)
    boxes = _skin_with_rim(layout, host, faces, depth)
    covered = sum(math.prod(box.size) for box, _ in boxes) / depth
    return _Layer(solid, depth, boxes, area, area + _WORTH_OF_RIM * (covered - area))


def _faces(layout: Layout, host: int, beyond: int) -> Iterator[_Face]:
    for axis in range(3):
        for way in (1, -1):
            beside = np.roll(np.pad(layout.owner == beyond, 1), -way, axis)[1:-1, 1:-1, 1:-1]
            facing = (layout.owner == host) & beside
            for slab in np.unique(np.nonzero(facing)[axis]).tolist():
                in_slab = np.expand_dims(np.arange(facing.shape[axis]) == slab, tuple({0, 1, 2} - {axis}))
                yield from (_Face(box, axis, way) for box in merged_boxes(layout.planes, facing & in_slab))


def _skin_with_rim(layout: Layout, host: int, faces: list[_Face], depth: float) -> list[tuple[Box, int]]:
    """Without a rim the two solids would still meet along the layer's edge, and heat would go round it there."""
    corners = np.array([(own.at, own.end) for own in (face.skin(depth, depth) for face in faces)])
    planes, within = [], []
    for axis, own in enumerate(layout.planes):
        ends = corners[:, :, axis].clip(own[0], own[-1])
        planes.append(np.unique(np.append(own[(ends.min() < own) & (own < ends.max())], ends).round(12)))
        within.append(np.searchsorted(own, (planes[-1][1:] + planes[-1][:-1]) / 2) - 1)
    across = np.full(tuple(map(len, within)), -1)
    for face, box in zip(faces, corners.round(12), strict=True):
        spans = (np.abs(own[:, np.newaxis] - box[:, axis]).argmin(axis=0) for axis, own in enumerate(planes))
        across[tuple(slice(*own) for own in spans)] = face.axis
    across[layout.owner[np.ix_(*within)] != host] = -1
    return [(box, axis) for axis in range(3) for box in merged_boxes(planes, across == axis)]


def merged_boxes(planes: Sequence[Floats], filled: Bools) -> Iterator[Box]:
    """Few boxes that cover the filled blocks."""
    filled = filled.copy()
    while filled.any():
        spans = [slice(at, at + 1) for at in map(int, np.unravel_index(filled.argmax(), filled.shape))]
        for axis in (2, 1, 0):
            while spans[axis].stop < filled.shape[axis]:
                longer = [*spans[:axis], slice(spans[axis].start, spans[axis].stop + 1), *spans[axis + 1 :]]
                if not filled[tuple(longer)].all():
                    break
                spans = longer
        filled[tuple(spans)] = False
        low, high = (
            [float(at[getattr(own, end)]) for at, own in zip(planes, spans, strict=True)] for end in ("start", "stop")
        )
        yield Box.between(low, high)
