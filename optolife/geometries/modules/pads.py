"""Thermal pads and bosses: a heat path from a named part to the shell."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from optolife.errors import InputError, suggestion
from optolife.geometries.materials.joints import as_pad
from optolife.geometries.materials.library import MATERIALS
from optolife.geometries.materials.properties import Material
from optolife.geometries.shapes.columns import lay_out_column
from optolife.geometries.shapes.layout import OUTSIDE, is_gap
from optolife.geometries.shapes.solids import FACES, Box, Solid


@dataclass(frozen=True)
class Pad:
    """A thermal pad on one face of a part, reaching another solid. Lengths are in metres.

    Attributes:
        name: The name of its solid.
        part: The solid to cool.
        to: The solid to reach.
        face: Such as `"z+"`. With none, it is whichever of the top and bottom has the shorter clear way.
        thickness: Compressed. A boss of `to`'s material fills the rest of the gap. With none, the pad fills it.
        margin: Widens the footprint on every side, and is negative to narrow it.
        wrap: Whether that margin also reaches down to the foot of the part.
        material: What it is made of.
        impedance: A datasheet's pairs of compression and m²·K/W, or one pair for any compression. It replaces the
            material's conductivity.
        free_thickness: The thickness before compression.
        at: The footprint's corner along the face's two axes, in place of `margin`.
        size: The footprint's extent along them.
        contact_resistance: That of both of its faces together, in m²·K/W. With none it is assumed, unless an
            `impedance` includes it.
    """

    name: str
    part: str
    to: str = "shell"
    face: str | None = None
    thickness: float | None = None
    margin: float = 0.0
    wrap: bool = False
    material: Material = MATERIALS["gap_pad"]
    impedance: tuple[tuple[float, float], ...] = ()
    free_thickness: float | None = None
    at: tuple[float, float] | None = None
    size: tuple[float, float] | None = None
    contact_resistance: float | None = None


def build_pad(pad: Pad, solids: Sequence[Solid]) -> list[Solid]:
    """Fit a pad among solids.

    Args:
        pad: The pad.
        solids: The solids so far, among which are its `part` and `to`.

    Returns:
        The solids to append: the boss `<name>_boss` if there is one, and the pad itself.

    Raises:
        InputError: The pad does not fit, or has no clear way.
    """
    by_name = {solid.name: solid for solid in solids}
    for name in (pad.part, pad.to):
        if name not in by_name:
            raise InputError(f"there is no solid '{name}'. {suggestion(name, by_name)}")
    if pad.wrap and pad.margin <= 0 and not pad.size:
        raise InputError("wrap needs room beside the part. Give a margin above zero.")
    face, (wall, beyond), part = _nearest_face(pad, by_name[pad.part].box, solids)
    axis, outward = face // 2, 1 if face % 2 else -1
    foot, top = (part.at[axis], part.end[axis])[::outward]
    gap = abs(wall - top)
    thickness = gap if pad.thickness is None else pad.thickness
    if thickness > gap * (1 + 1e-6):
        raise InputError(
            f"the pad is {thickness * 1e3:.4g} mm thick, but the gap to '{pad.to}' is {gap * 1e3:.4g} mm. "
            "Give its compressed thickness, or none to fill the gap."
        )
    footprint, has_boss = _footprint(part, axis, pad.margin), thickness < gap * (1 - 1e-6)
    pad_end = top + outward * thickness if has_boss or beyond == wall else beyond
    seat = foot if pad.wrap else _seat(by_name[pad.part], footprint, face)
    own = Solid(pad.name, footprint.spanning(axis, seat, pad_end), _material(pad, thickness), fills_gaps=True)
    built = [own if pad.impedance else as_pad(own, pad.contact_resistance)]
    if has_boss:
        boss = footprint.spanning(axis, pad_end, beyond)
        built.append(Solid(f"{pad.name}_boss", boss, by_name[pad.to].material, fills_gaps=True))
    return built


def _material(pad: Pad, thickness: float) -> Material:
    compression = 1 - thickness / (pad.free_thickness or thickness)
    if compression < -1e-9:
        raise InputError(
            f"the pad does not fill its gap of {thickness * 1e3:.4g} mm. Give it a compression, for a boss."
        )
    if not pad.impedance:
        return pad.material
    compressions, impedances = np.array(sorted(pad.impedance)).T
    if len(compressions) > 1 and not compressions[0] - 1e-9 <= compression <= compressions[-1] + 1e-9:
        raise InputError(
            f"it is compressed by {compression:.0%}, and its impedance is known from {compressions[0]:.0%} to "
            f"{compressions[-1]:.0%}. Change its compression or its free_thickness."
        )
    conductivity = thickness / float(np.interp(compression, compressions, impedances))
    return replace(pad.material, name=f"{pad.name} by impedance", conductivity=(conductivity,) * 3, law=None)


def _footprint(part: Box, axis: int, margin: float) -> Box:
    grow = [0 if a == axis else margin for a in range(3)]
    box = Box.between([part.at[a] - grow[a] for a in range(3)], [part.end[a] + grow[a] for a in range(3)])
    if min(box.size) <= 0:
        raise InputError("the margin leaves no footprint")
    return box


def _nearest_face(pad: Pad, part: Box, solids: Sequence[Solid]) -> tuple[int, tuple[float, float], Box]:
    """The face to use, where the target lies beyond it, and the piece of the part under its bare area."""
    ways: list[tuple[float, int, int, tuple[float, float], Box]] = []
    obstacles = []
    for face in [FACES.index(name) for name in ([pad.face] if pad.face else ["z+", "z-"])]:
        try:
            bare = _under_patch(pad, part, face) or _under_bare_area(part, face, solids)
            wall = _landing_on_target(pad, bare, face, solids)
        except InputError as obstacle:
            obstacles.append(f"on face {FACES[face]} {obstacle}")
        else:
            top = (part.at, part.end)[face % 2][face // 2]
            ways.append((round(abs(wall[0] - top), 9), len(ways), face, wall, bare))
    if not ways:
        raise InputError(
            f"no clear way from '{pad.part}' to '{pad.to}': {'; '.join(obstacles)}. Choose another face or margin."
        )
    return min(ways)[2:]


def _under_patch(pad: Pad, part: Box, face: int) -> Box | None:
    if not (pad.at and pad.size):
        return None
    patch = part
    for axis, start, size in zip((a for a in range(3) if a != face // 2), pad.at, pad.size, strict=True):
        patch = patch.spanning(axis, start, start + size)
    if not (part.overlaps(patch) if pad.wrap else part.holds(patch)):
        raise InputError(f"at and size reach beyond '{pad.part}'")
    return patch


def _under_bare_area(part: Box, face: int, solids: Sequence[Solid]) -> Box:
    """The part, less any end of it at which the face is covered, as a holder covers a transmitter's."""
    axis, side = divmod(face, 2)
    layout = lay_out_column(solids, part, axis)
    blocks = list(layout.blocks(part))
    blocks[axis] = (
        slice(blocks[axis].stop, blocks[axis].stop + 1) if side else slice(blocks[axis].start - 1, blocks[axis].start)
    )
    bare = np.argwhere(is_gap(solids)[layout.owner[tuple(blocks)]]) + [along.start for along in blocks]
    if not len(bare):
        return part
    low, high = (
        [planes[at] for planes, at in zip(layout.planes, end, strict=True)]
        for end in (bare.min(axis=0), bare.max(axis=0) + 1)
    )
    return Box.between(low, high).spanning(axis, part.at[axis], part.end[axis])


def _landing_on_target(pad: Pad, part: Box, face: int, solids: Sequence[Solid]) -> tuple[float, float]:
    """Where the footprint, pushed out from a face of the part, first meets the target, and where all of it has."""
    axis, side = divmod(face, 2)
    footprint = _footprint(part, axis, pad.margin)
    layout = lay_out_column(solids, footprint, axis)
    blocks, planes = layout.blocks(footprint)[axis], layout.planes[axis]
    layers, open_space = np.moveaxis(layout.owner, axis, 0), is_gap(solids)
    is_shaped = any(solid.shape for solid in solids if solid.name == pad.to)
    landed, first = np.zeros(layers.shape[1:], dtype=bool), None
    for step, layer in enumerate(range(blocks.stop, len(layers)) if side else range(blocks.start - 1, -1, -1)):
        is_open, here = open_space[layers[layer]], float(planes[layer + 1 - side])
        met = {solids[owner].name for owner in np.unique(layers[layer][~is_open & ~landed])}
        others = sorted(met - {pad.to})
        if others:
            raise InputError(f"'{others[0]}' is in the way")
        if (landed & is_open).any() or (met and is_open.any() and not is_shaped):
            break
        if met and not step:
            raise InputError("they already touch")
        landed, first = ~is_open, here if first is None and met else first
        if first is not None and landed.all():
            # On a slope the footprint's edges lie a little beyond the lines that were looked along.
            return first, here + (here - first) / 4
    else:
        if first is None:
            raise InputError(f"'{pad.to}' does not lie that way")
    raise InputError(f"only part of the footprint lands on '{pad.to}'")


def _seat(part: Solid, footprint: Box, face: int) -> float:
    """Where a pad begins: on a flat top, or deep enough to cover a curved or tilted one."""
    axis, side = divmod(face, 2)
    top = (part.box.at, part.box.end)[side][axis]
    if not part.shape:
        return top
    layout = lay_out_column([part], footprint, axis)
    inside = np.moveaxis(layout.owner != OUTSIDE, axis, -1)[..., :: 1 - 2 * side]
    planes = layout.planes[axis][:: 1 - 2 * side]
    heights = planes[inside.argmax(axis=-1)][inside.any(axis=-1)]
    if not len(heights) or (np.abs(heights - top) <= layout.tolerance).mean() > 0.1:
        return top
    return float(heights[np.abs(heights - top).argmax()])
