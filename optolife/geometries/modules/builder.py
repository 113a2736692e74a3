"""A parametric pluggable module.

x runs from the optical ports to the electrical edge, y across, and z up towards the heat sink. The origin is the
shell's lowest corner. Lengths are in metres.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Literal

from optolife.errors import InputError
from optolife.geometries.materials.library import MATERIALS
from optolife.geometries.materials.properties import Material
from optolife.geometries.shapes.solids import Box, Contact, Solid, Vector

MM = 1e-3
_FOOT_INSET = 1.5 * MM


@dataclass(frozen=True)
class Shell:
    """The housing. Its front `nose` is solid but for the connector; elsewhere it is a `wall` around the cavity."""

    size: Vector
    wall: float
    nose: float
    material: Material
    limit: float | None = None


@dataclass(frozen=True)
class Cavity:
    material: Material


@dataclass(frozen=True)
class Insert:
    """A plastic piece that fills the inside of the shell over its `length`."""

    length: float
    material: Material


@dataclass(frozen=True)
class Subassembly:
    """A transmitter or receiver, level with the cavity's middle, with its first `grip` inside the holder."""

    size: Vector
    y: float
    grip: float
    material: Material
    power: float = 0.0
    limit: float | None = None


@dataclass(frozen=True)
class Board:
    at: Vector
    size: Vector
    material: Material
    limit: float | None = None


@dataclass(frozen=True)
class Sink:
    """A base as wide as the shell, and `fins` running along x. Over a cage it rides on a foot, through a window.

    `contact_resistance`, in m²·K/W, is that to the shell; None is perfect contact.
    """

    x: float
    length: float
    base: float
    fins: int
    fin_height: float
    fin_thickness: float
    material: Material
    contact_resistance: float | None = None


@dataclass(frozen=True)
class Cage:
    """A sheet around the shell from `x` to its far end, across a `gap` of air."""

    x: float = 12 * MM
    gap: float = 0.25 * MM
    thickness: float = 0.25 * MM
    material: Material = MATERIALS["aisi304"]


@dataclass(frozen=True)
class Component:
    """A block on a module's board.

    Attributes:
        name: The name of its solid.
        at: The x and y of its lowest corner, in m from the shell's corner.
        size: Its extent along x, y and z, in m.
        side: `"top"` or `"bottom"` of the board.
        material: What it is made of.
        power: In W.
        limit: Its highest allowed temperature, in K.
    """

    name: str
    at: tuple[float, float]
    size: Vector
    side: Literal["top", "bottom"] = "top"
    material: Material = MATERIALS["silicon"]
    power: float = 0.0
    limit: float | None = None


@dataclass(frozen=True)
class Module:
    """Every dimension of a pluggable module, in m. Start from one of `FORMS` and use `dataclasses.replace`.

    Each piece is a dataclass with a `material`, and with fields named as the keys of a case's `module` table.

    Attributes:
        shell: The housing.
        cavity: The space inside it.
        connector: The optical connector, in the nose.
        holder: The piece that grips the optics.
        transmitter: The transmitting subassembly, with its power.
        receiver: The receiving one.
        board: The circuit board.
        sink: The heat sink, if there is one.
        cage: The host's cage, if there is one.
    """

    shell: Shell
    cavity: Cavity
    connector: Insert
    holder: Insert
    transmitter: Subassembly
    receiver: Subassembly
    board: Board
    sink: Sink | None
    cage: Cage | None = None


def build_module(module: Module, components: Sequence[Component] = ()) -> list[Solid]:
    """Turn a module's dimensions into solids.

    Args:
        module: The dimensions.
        components: What sits on its board.

    Returns:
        The solids, in the order in which they must be laid down.

    Raises:
        InputError: Pieces collide, or leave the board or the cavity.
    """
    shell, wall = module.shell, module.shell.wall
    length, width, height = shell.size
    cavity = Box.between((shell.nose, wall, wall), (length - wall, width - wall, height - wall))
    if min(cavity.size) <= 0:
        raise InputError("the shell's wall and nose leave no cavity. Make them thinner, or the shell larger.")
    if module.connector.length > shell.nose * (1 + 1e-9):
        raise InputError("the connector is longer than the shell's nose. Shorten it, or lengthen the nose.")
    holder_end = shell.nose + module.holder.length
    holder = Solid("holder", cavity.spanning(0, shell.nose, holder_end), module.holder.material)
    board = Solid("board", Box(module.board.at, module.board.size), module.board.material, limit=module.board.limit)
    optics = [
        _subassembly("transmitter", module.transmitter, holder_end, height),
        _subassembly("receiver", module.receiver, holder_end, height),
    ]
    assembly = [board, *(_mounted(component, board.box) for component in components)]
    _check_fit(cavity, holder, optics, assembly)
    return [
        *(_cage(module.cage, shell, module.sink) if module.cage else []),
        Solid("shell", Box((0, 0, 0), shell.size), shell.material, limit=shell.limit),
        Solid("cavity", cavity, module.cavity.material),
        Solid("connector", cavity.spanning(0, 0, module.connector.length), module.connector.material),
        holder,
        *optics,
        *assembly,
        *(_sink(module.sink, shell, module.cage) if module.sink else []),
    ]


def _subassembly(name: str, part: Subassembly, holder_end: float, height: float) -> Solid:
    at = (holder_end - part.grip, part.y, (height - part.size[2]) / 2)
    return Solid(name, Box(at, part.size), part.material, part.power, part.limit)


def _mounted(part: Component, board: Box) -> Solid:
    box = Box((*part.at, board.end[2] if part.side == "top" else board.at[2] - part.size[2]), part.size)
    if not board.holds(box.spanning(2, board.at[2], board.end[2])):
        raise InputError(f"component '{part.name}' hangs off the board, which spans {_extent(board, 2)}. Move it.")
    return Solid(part.name, box, part.material, part.power, part.limit)


def _check_fit(cavity: Box, holder: Solid, optics: list[Solid], assembly: list[Solid]) -> None:
    for solid in (holder, *optics, *assembly):
        if not cavity.holds(solid.box):
            raise InputError(
                f"'{solid.name}' reaches outside the cavity, which spans {_extent(cavity, 3)}. Move or shrink it."
            )
    for one, other in [*combinations(optics + assembly, 2), *((holder, solid) for solid in assembly)]:
        if one.box.overlaps(other.box):
            raise InputError(f"'{one.name}' and '{other.name}' overlap. Move or shrink one of them.")


def _extent(box: Box, axes: int) -> str:
    return ", ".join(f"{'xyz'[a]} {box.at[a] / MM:.5g} to {box.end[a] / MM:.5g}" for a in range(axes)) + " mm"


def module_contacts(module: Module) -> list[Contact]:
    """The contacts that go with the solids of `build_module`.

    Args:
        module: The dimensions.

    Returns:
        The contact between shell and sink if the sink has a `contact_resistance`, and otherwise none.
    """
    resistance = module.sink and module.sink.contact_resistance
    return [Contact("shell to sink", ("shell",), ("sink",), resistance)] if resistance else []


def _cage(cage: Cage, shell: Shell, sink: Sink | None) -> list[Solid]:
    length, width, height = shell.size
    if not 0 <= cage.x < length or (sink and not (cage.x <= sink.x and sink.x + sink.length <= length)):
        raise InputError("the cage must lie along the shell, and the sink over the cage. Change their x or length.")

    def around(margin: float) -> Box:
        return Box.between((cage.x, -margin, -margin), (length, width + margin, height + margin))

    outer, air = around(cage.gap + cage.thickness), [around(cage.gap)]
    if sink:
        base = Box((sink.x, 0, height), (sink.length, width, 2 * cage.gap + cage.thickness))
        air += [_inset(base, _FOOT_INSET / 2), base.spanning(2, outer.end[2], base.end[2])]
    return [Solid("cage", outer, cage.material), Solid("cage_gap", air[0], MATERIALS["air"], pieces=tuple(air))]


def _inset(box: Box, by: float) -> Box:
    return box.spanning(0, box.at[0] + by, box.end[0] - by).spanning(1, box.at[1] + by, box.end[1] - by)


def _sink(sink: Sink, shell: Shell, cage: Cage | None) -> list[Solid]:
    _, width, height = shell.size
    if sink.fins * sink.fin_thickness >= width:
        raise InputError("the sink's fins leave no gaps. Use fewer or thinner fins.")
    if sink.x >= shell.size[0] or sink.x + sink.length <= 0:
        raise InputError("the sink does not sit on the shell. Change its x.")
    base = Box((sink.x, 0, height + (2 * cage.gap + cage.thickness if cage else 0)), (sink.length, width, sink.base))
    pieces = (base, _inset(base, _FOOT_INSET).spanning(2, height, base.at[2])) if cage else ()
    solids = [Solid("sink", base.spanning(2, height, base.end[2]), sink.material, pieces=pieces)]
    for fin in range(sink.fins):
        y = (width - sink.fin_thickness) * (fin / (sink.fins - 1) if sink.fins > 1 else 0.5)
        box = Box((sink.x, y, base.end[2]), (sink.length, sink.fin_thickness, sink.fin_height))
        solids.append(Solid(f"fin{fin + 1}", box, sink.material))
    return solids
