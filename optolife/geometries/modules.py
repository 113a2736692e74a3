"""A parametric pluggable module.

x runs from the optical ports to the electrical edge, y across, and z up towards the heat sink. The origin is the
shell's lowest corner. Lengths are in metres.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Literal

from optolife.errors import InputError
from optolife.geometries.library import MATERIALS
from optolife.geometries.materials import Material
from optolife.geometries.shapes import Box, Solid, Vector

MM = 1e-3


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
    """A base as wide as the shell, in full contact with its top, and `fins` running along x."""

    x: float
    length: float
    base: float
    fins: int
    fin_height: float
    fin_thickness: float
    material: Material


@dataclass(frozen=True)
class Component:
    """A block on the board, with its lowest corner `at` (x, y) in the module's coordinates."""

    name: str
    at: tuple[float, float]
    size: Vector
    side: Literal["top", "bottom"] = "top"
    material: Material = MATERIALS["silicon"]
    power: float = 0.0
    limit: float | None = None


@dataclass(frozen=True)
class Module:
    """Every dimension of a module. Start from `XFP` and use `dataclasses.replace`."""

    shell: Shell
    cavity: Cavity
    connector: Insert
    holder: Insert
    transmitter: Subassembly
    receiver: Subassembly
    board: Board
    sink: Sink | None


def _mm(x: float, y: float, z: float) -> Vector:
    return (x * MM, y * MM, z * MM)


# The outline and the board's thickness are nominal. The other dimensions are assumed.
XFP = Module(
    shell=Shell(_mm(78, 18.35, 8.5), wall=0.75 * MM, nose=10 * MM, material=MATERIALS["zamak3"]),
    cavity=Cavity(MATERIALS["air"]),
    connector=Insert(10 * MM, MATERIALS["psf"]),
    holder=Insert(4 * MM, MATERIALS["psf"]),
    transmitter=Subassembly(_mm(14, 5.5, 5.5), y=2.5 * MM, grip=2 * MM, material=MATERIALS["aisi304"]),
    receiver=Subassembly(_mm(10, 5, 5.5), y=11 * MM, grip=2 * MM, material=MATERIALS["aisi304"]),
    board=Board(_mm(29, 1.5, 3), _mm(47, 15.5, 1), MATERIALS["pcb"]),
    sink=Sink(26 * MM, 50 * MM, 1.5 * MM, 8, fin_height=12 * MM, fin_thickness=0.85 * MM, material=MATERIALS["al2a12"]),
)

FORMS = {"xfp": XFP}


def build_module(module: Module, components: Sequence[Component] = ()) -> list[Solid]:
    """The module's solids, in the order in which they must be laid down. Pieces that collide are refused."""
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
        Solid("shell", Box((0, 0, 0), shell.size), shell.material, limit=shell.limit),
        Solid("cavity", cavity, module.cavity.material),
        Solid("connector", cavity.spanning(0, 0, module.connector.length), module.connector.material),
        holder,
        *optics,
        *assembly,
        *(_sink(module.sink, shell) if module.sink else []),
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


def _sink(sink: Sink, shell: Shell) -> list[Solid]:
    _, width, height = shell.size
    if sink.fins * sink.fin_thickness >= width:
        raise InputError("the sink's fins leave no gaps. Use fewer or thinner fins.")
    if sink.x >= shell.size[0] or sink.x + sink.length <= 0:
        raise InputError("the sink does not sit on the shell. Change its x.")
    solids = [Solid("sink", Box((sink.x, 0, height), (sink.length, width, sink.base)), sink.material)]
    for fin in range(sink.fins):
        y = (width - sink.fin_thickness) * (fin / (sink.fins - 1) if sink.fins > 1 else 0.5)
        box = Box((sink.x, y, height + sink.base), (sink.length, sink.fin_thickness, sink.fin_height))
        solids.append(Solid(f"fin{fin + 1}", box, sink.material))
    return solids
