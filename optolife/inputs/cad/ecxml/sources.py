"""A source adds heat and no material, so it becomes pieces of whatever solids it lies in."""

import math
from collections import defaultdict
from typing import NamedTuple

from optolife.geometries import Box
from optolife.inputs.cad.ecxml.boxes import shared, volume, without
from optolife.inputs.cad.ecxml.imported import Imported, Keys

_NEGLIGIBLE = 1e-3


class Source(NamedTuple):
    name: str
    label: str
    box: Box
    power: float
    #: The axis along which a 2D source has no size.
    normal: int | None


def add_source(found: Imported, source: Source) -> None:
    whole, pieces = _pieces(found, source)
    filled = sum(volume(piece) for own in pieces.values() for piece in own)
    if not pieces:
        found.left_out.append(f"{source.label}, with {source.power:g} W: it lies in no solid, and heats only the air")
    elif filled < (1 - _NEGLIGIBLE) * whole:
        lost = source.power * (1 - filled / whole)
        found.left_out.append(
            f"the {1 - filled / whole:.0%} of {source.label} that lies in no solid, with {lost:.4g} W: "
            "it heats only the air"
        )
    else:
        whole = filled
    # The hosts' own heat is shared out by what shows of them before this source takes any.
    showing = {host: sum(map(volume, _showing(found, host, found.solids[host][0]))) for host in pieces}
    for host, own in pieces.items():
        _heat(found, source, host, own, source.power / whole, showing[host])


def _pieces(found: Imported, source: Source) -> tuple[float, dict[str, list[Box]]]:
    """The source's volume, and its pieces in each solid. A 2D one is a skin on whichever side has a solid."""
    box, axis = source.box, source.normal
    if axis is None:
        return volume(box), _hosted(found, [box])
    plane, depth = box.at[axis], min(size for along, size in enumerate(box.size) if along != axis) / 1000
    # The skin must not reach through a thin solid, nor across a thin gap.
    near = (own for own, _ in found.solids.values() if shared(own, box.spanning(axis, plane - depth, plane + depth)))
    faces = [abs(face - plane) for own in near for face in (own.at[axis], own.end[axis])]
    depth = min([depth, *(distance for distance in faces if distance > depth / 100)])
    front, back = (box.spanning(axis, plane, plane + way * depth) for way in (1, -1))
    pieces, bare = _hosted(found, [front]), [back]
    for piece in (piece for own in pieces.values() for piece in own):
        bare = without(bare, piece.spanning(axis, plane - depth, plane))
    for host, own in _hosted(found, bare).items():
        pieces.setdefault(host, []).extend(own)
    return volume(front), pieces


def _hosted(found: Imported, boxes: list[Box]) -> dict[str, list[Box]]:
    pieces: dict[str, list[Box]] = defaultdict(list)
    for host, (own, _) in found.solids.items():
        for part in filter(None, (shared(box, own) for box in boxes)):
            pieces[host] += _showing(found, host, part)
    return {host: own for host, own in pieces.items() if own}


def _showing(found: Imported, host: str, part: Box) -> list[Box]:
    """What later solids leave of a part of the host."""
    left = [part]
    for name in reversed(found.solids):
        if name == host:
            break
        left = without(left, found.solids[name][0])
    return left


def _heat(found: Imported, source: Source, host: str, pieces: list[Box], density: float, showing: float) -> None:
    box, keys = found.solids[host]
    own, taken = keys.get("power", 0), sum(map(volume, pieces))
    fills = taken > (1 - 1e-6) * showing
    if fills or "theta_jc" in keys or not all(_is_inside(piece, box, keys) for piece in pieces):
        keys["power"] = own + density * taken
        where = "at the junction of" if "theta_jc" in keys else "spread through"
        if not fills:
            found.changed.append(f"{density * taken:.4g} W of {source.label} is {where} '{host}'")
        return
    # A piece replaces the host there, so it carries the host's heat as well as the source's.
    showing *= math.pi / 4 if "cylinder" in keys else 1
    for piece in pieces:
        found.add(
            source.name, piece, {"material": keys["material"], "power": (density + own / showing) * volume(piece)}
        )
    if own:
        keys["power"] = own * max(1 - taken / showing, 0)
        found.changed.append(f"{own - keys['power']:.4g} W of '{host}' is now in the source '{source.name}' inside it")


def _is_inside(piece: Box, host: Box, keys: Keys) -> bool:
    """Whether a piece of the host's box is of its material throughout, as a corner beside a cylinder is not."""
    across = [axis for axis, letter in enumerate("xyz") if letter != keys.get("cylinder", letter)]
    reach = (
        max(abs(2 * (end[axis] - host.at[axis]) / host.size[axis] - 1) for end in (piece.at, piece.end))
        for axis in across
    )
    return math.hypot(*reach) <= 1
