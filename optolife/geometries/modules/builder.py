"""A parametric pluggable module.

x runs from the optical ports to the electrical edge, y across, and z up towards the heat sink. The origin is the
shell's lowest corner. Lengths are in metres.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Literal

from optolife.errors import InputError
from optolife.geometries.materials.joints import BOARD_ON_METAL
from optolife.geometries.materials.library import MATERIALS
from optolife.geometries.materials.properties import Material
from optolife.geometries.modules.heat_sinks import MM, Cage, Sink, cage_solids, sink_impedance, sink_solids
from optolife.geometries.shapes.solids import Box, Contact, Solid, Vector

#: The length of board that the rails leave free for the edge connector.
_PADDLE = 6 * MM
BOARD_TO_RAILS = "board to rails"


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
class Rails:
    """Ledges of the shell that reach `width` under the board's long edges. Their contact is in m²·K/W."""

    width: float = 0.8 * MM
    contact_resistance: float = BOARD_ON_METAL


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

    Each piece is a dataclass with fields named as the keys of a case's `module` table.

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
        rails: What holds the board, if anything does.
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
    rails: Rails | None = None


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
        *(cage_solids(module.cage, shell.size, module.sink) if module.cage else []),
        Solid("shell", Box((0, 0, 0), shell.size), shell.material, limit=shell.limit),
        Solid("cavity", cavity, module.cavity.material),
        Solid("connector", cavity.spanning(0, 0, module.connector.length), module.connector.material),
        holder,
        *optics,
        *assembly,
        *_rails(module, assembly),
        *(sink_solids(module.sink, shell.size, module.cage) if module.sink else []),
    ]


def room_for_board(module: Module) -> Box:
    """The cavity, from the back of the optics to the board's far end."""
    shell, optics = module.shell, (module.transmitter, module.receiver)
    start = shell.nose + module.holder.length + max(0, *(own.size[0] - own.grip for own in optics))
    end = module.board.at[0] + module.board.size[0], shell.size[1] - shell.wall, shell.size[2] - shell.wall
    return Box.between((start, shell.wall, shell.wall), end)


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
        That between the shell and a riding sink, and that of any rails.
    """
    contacts, shell, sink = [], module.shell, module.sink
    if sink and not sink.integrated:
        resistance = sink_impedance(sink, shell.size, module.cage, shell.material)
        is_assumed = sink.contact_resistance is None
        contacts.append(Contact("shell to sink", ("shell",), ("sink",), resistance, assumed=is_assumed))
    if module.rails:
        contacts.append(Contact(BOARD_TO_RAILS, ("board",), ("rails",), module.rails.contact_resistance, assumed=True))
    return contacts


def _rails(module: Module, assembly: list[Solid]) -> list[Solid]:
    if not module.rails:
        return []
    board, wall, width = assembly[0].box, module.shell.wall, module.shell.size[1]
    under = board.spanning(0, board.at[0], max(board.end[0] - _PADDLE, board.at[0] + MM)).spanning(2, wall, board.at[2])
    reach = min(module.rails.width, board.size[1] / 3)
    pieces = under.spanning(1, wall, board.at[1] + reach), under.spanning(1, board.end[1] - reach, width - wall)
    for solid in assembly[1:]:
        if any(piece.overlaps(solid.box) for piece in pieces):
            raise InputError(f"'{solid.name}' and the rails overlap. Move it, or make them narrower.")
    return [Solid("rails", under.spanning(1, wall, width - wall), module.shell.material, pieces=pieces)]
