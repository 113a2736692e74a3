"""A module's heat sink, and the cage that it rides on or lies in. `shell` is the size of the module's housing."""

import math
from dataclasses import dataclass

import numpy as np

from optolife.errors import InputError
from optolife.geometries.materials.library import MATERIALS
from optolife.geometries.materials.properties import Material
from optolife.geometries.modules.dry_contact import dry_impedance
from optolife.geometries.shapes.solids import Box, Solid, Vector

MM = 1e-3
_FOOT_INSET = 1.5 * MM
#: The side of the square that stands for a round pin, in diameters.
SQUARE_PIN = math.sqrt(math.pi) / 2


@dataclass(frozen=True)
class Sink:
    """A base as wide as the shell, and `fins` running along x. Over a cage it rides on a foot, through a window.

    `contact_resistance`, in m²·K/W, is that to the shell. Without it the contact is dry, under a spring's `force` in N.
    `pins` counts round pins along x and across, in place of the fins. Fins that are `integrated` stand on the shell
    itself, inside the cage.
    """

    x: float
    length: float
    base: float
    fins: int
    fin_height: float
    fin_thickness: float
    material: Material
    contact_resistance: float | None = None
    force: float = 10.0
    roughness: float = 0.8e-6
    flatness: float = 0.05 * MM
    pins: tuple[int, int] | None = None
    pin_diameter: float = 1.4 * MM
    integrated: bool = False


@dataclass(frozen=True)
class Cage:
    """A sheet around the shell from `x` to its far end, across a `gap` of air."""

    x: float = 12 * MM
    gap: float = 0.25 * MM
    thickness: float = 0.25 * MM
    material: Material = MATERIALS["aisi304"]


def cage_solids(cage: Cage, shell: Vector, sink: Sink | None) -> list[Solid]:
    length, width, height = shell
    if not 0 <= cage.x < length or (sink and not (cage.x <= sink.x and sink.x + sink.length <= length)):
        raise InputError("the cage must lie along the shell, and the sink over the cage. Change their x or length.")
    top = height + (sink.fin_height if sink and sink.integrated else 0)

    def around(margin: float) -> Box:
        return Box.between((cage.x, -margin, -margin), (length, width + margin, top + margin))

    outer, inner = around(cage.gap + cage.thickness), around(cage.gap)
    if sink and sink.integrated:
        # The host's air passes between the fins, so that space is left outside.
        return [
            Solid("cage", outer, cage.material, pieces=_sleeve(outer, inner)),
            Solid("cage_gap", inner, MATERIALS["air"], pieces=_sleeve(inner, around(0))),
        ]
    air = [inner]
    if sink:
        base = Box((sink.x, 0, height), (sink.length, width, 2 * cage.gap + cage.thickness))
        air += [_inset(base, _FOOT_INSET / 2), base.spanning(2, outer.end[2], base.end[2])]
    return [Solid("cage", outer, cage.material), Solid("cage_gap", inner, MATERIALS["air"], pieces=tuple(air))]


def _sleeve(outer: Box, inner: Box) -> tuple[Box, ...]:
    ends = (outer.at, inner.at), (inner.end, outer.end)
    return tuple(outer.spanning(axis, low[axis], high[axis]) for axis in (1, 2) for low, high in ends)


def _inset(box: Box, by: float) -> Box:
    return box.spanning(0, box.at[0] + by, box.end[0] - by).spanning(1, box.at[1] + by, box.end[1] - by)


def sink_solids(sink: Sink, shell: Vector, cage: Cage | None) -> list[Solid]:
    if sink.x >= shell[0] or sink.x + sink.length <= 0:
        raise InputError("the sink does not sit on the shell. Change its x.")
    _, width, height = shell
    if sink.integrated:
        return _fins(sink, width, height)
    base = Box((sink.x, 0, height + (2 * cage.gap + cage.thickness if cage else 0)), (sink.length, width, sink.base))
    pieces = (base, _inset(base, _FOOT_INSET).spanning(2, height, base.at[2])) if cage else ()
    whole = Solid("sink", base.spanning(2, height, base.end[2]), sink.material, pieces=pieces)
    return [whole, *_fins(sink, width, base.end[2])]


def _fins(sink: Sink, width: float, floor: float) -> list[Solid]:
    """A line of pins along x is one solid."""
    rows, lines = sink.pins or (1, sink.fins)
    thickness = sink.pin_diameter if sink.pins else sink.fin_thickness
    if lines * thickness >= width or rows * thickness >= sink.length:
        raise InputError(f"the sink's {'pins' if sink.pins else 'fins'} leave no gaps. Use fewer or thinner ones.")
    side, solids = thickness * (SQUARE_PIN if sink.pins else 1), []
    for line in range(lines):
        y = (width - side) * (line / (lines - 1) if lines > 1 else 0.5)
        box = Box((sink.x, y, floor), (sink.length, side, sink.fin_height))
        starts = np.linspace(box.at[0], box.end[0] - side, rows).tolist() if sink.pins else []
        solids.append(
            Solid(f"fin{line + 1}", box, sink.material, pieces=tuple(box.spanning(0, x, x + side) for x in starts))
        )
    return solids


def sink_impedance(sink: Sink, shell: Vector, cage: Cage | None, of_shell: Material) -> float:
    if sink.contact_resistance is not None:
        return sink.contact_resistance
    inset = 2 * _FOOT_INSET if cage else 0.0
    area = (min(sink.x + sink.length, shell[0]) - max(sink.x, 0) - inset) * (shell[1] - inset)
    conductivities = of_shell.conductivity[2], sink.material.conductivity[2]
    return dry_impedance(sink.force / area, sink.roughness, sink.flatness, *conductivities)
