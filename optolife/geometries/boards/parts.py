"""The parts on a printed board, and the solids of those that have one."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import affinity

from optolife.arrays import Floats
from optolife.geometries.boards import packages
from optolife.geometries.boards.layouts import Footprint
from optolife.geometries.boards.printed import Mount, Placement, PrintedBoard
from optolife.geometries.boards.solids import placed
from optolife.geometries.materials.properties import NOTHING, Material
from optolife.geometries.modules.packages import node_names, two_resistor
from optolife.geometries.shapes.polyhedra import rotation_matrix
from optolife.geometries.shapes.solids import Box, Contact, Solid, Vector, with_shape

_PASSIVE = re.compile(r"(R|RN|C|L|FB|F|FL|TH|RT)\d", re.IGNORECASE)
_UNKNOWN_WIDTH, _CLEAR_OF_RIM = 1e-3, 1e-4


@dataclass(frozen=True)
class BoardPart:
    #: Its designator, told apart from any other part's.
    name: str
    footprint: Footprint
    #: The middle of its body on the board, and its size before it is turned.
    centre: tuple[float, float]
    size: Vector
    power: float = 0.0
    limit: float | None = None
    #: A part with no material has no solid, and one with no resistances is a plain block.
    material: Material | None = None
    theta_jc: float | None = None
    theta_jb: float | None = None
    #: Those of size, height, theta_jc, theta_jb and material that nothing states.
    assumed: tuple[str, ...] = ()

    @property
    def outline(self) -> shapely.Polygon:
        """Of its body, on the board."""
        half = np.divide(self.size[:2], 2)
        upright = shapely.box(*(self.centre - half), *(self.centre + half))
        return affinity.rotate(upright, self.footprint.rotation, self.centre)

    @property
    def mount(self) -> Mount:
        pads = self.footprint.pads or (self.outline,)
        return Mount(node_names(self.name)[0] if self.theta_jc else self.name, self.footprint.side, pads, self.outline)

    def foot(self, board: PrintedBoard) -> Vector:
        """A point of the model on the board's face: on the part's largest pad, or else under its middle."""
        pads = sorted(self.footprint.pads, key=lambda pad: (-round(pad.area, 10), pad.distance(self.outline.centroid)))
        points = [*(pad.point_on_surface() for pad in pads), self.outline.centroid]
        inner = board.layout.outline.buffer(-_CLEAR_OF_RIM, quad_segs=2)
        at = (next(filter(inner.contains, points), None) or shapely.shortest_line(inner, points[0])).coords[0]
        x, y, z = board.placement.in_model(np.array([*at, board.height_of(self.footprint.side)])).tolist()
        return x, y, z

    def solid(self, board: PrintedBoard) -> Solid:
        return self._in_place(self._upright(), board)

    def box(self, board: PrintedBoard) -> Box:
        """Around its body in the model, whether or not it has a solid."""
        return replace(self, material=NOTHING).solid(board).box

    def package(self, board: PrintedBoard) -> tuple[list[Solid], list[Contact]]:
        """As `two_resistor` gives it."""
        assert self.theta_jc
        assert self.theta_jb
        face = "z+" if self.footprint.side == "top" else "z-"
        layers, resistors = two_resistor(self._upright(), self.theta_jc, self.theta_jb, face)
        return [self._in_place(layer, board) for layer in layers], resistors

    def _upright(self) -> Solid:
        assert self.material
        length, width, height = self.size
        box = Box((-length / 2, -width / 2, -height if self.footprint.side == "bottom" else 0.0), self.size)
        return Solid(self.name, box, self.material, self.power, self.limit)

    def _in_place(self, solid: Solid, board: PrintedBoard) -> Solid:
        origin = board.placement.in_model(np.array([*self.centre, board.height_of(self.footprint.side)]))
        axes: Floats = rotation_matrix((0, 0, 1), self.footprint.rotation).T @ np.array(board.placement.axes)
        shape = placed(solid.triangles, Placement.of(origin, axes))
        is_box = np.abs(axes).max(axis=1).min() > 1 - 1e-12 and not np.ptp(solid.material.conductivity)
        return replace(solid, box=Box.between(*shape.bounds)) if is_box else with_shape(solid, shape)


def part_of(name: str, footprint: Footprint, given: Mapping[str, float]) -> BoardPart:
    """Without heat or a solid. `given` may hold its length, width and height."""
    centre, plan, is_stated = _plan(footprint)
    height = given.get("height") or footprint.height or packages.height_in_name(footprint.package)
    usual = packages.usual_height(footprint.package, name.upper().startswith("R")) or packages.UNKNOWN_HEIGHT
    size = (given.get("length", plan[0]), given.get("width", plan[1]), height or usual)
    assumed = []
    if not is_stated and "length" not in given:
        assumed.append("size")
    if not height:
        assumed.append("height")
    return BoardPart(name, footprint, centre, size, assumed=tuple(assumed))


def is_passive(part: BoardPart) -> bool:
    return bool(_PASSIVE.match(part.footprint.designator))


def as_package(part: BoardPart, theta_jc: float | None, theta_jb: float | None) -> BoardPart:
    missing = [key for key, value in (("theta_jc", theta_jc), ("theta_jb", theta_jb)) if not value]
    return replace(
        part,
        theta_jc=theta_jc or packages.usual_theta_jc(part.size),
        theta_jb=theta_jb or packages.usual_theta_jb([pad.area for pad in part.footprint.pads]),
        assumed=(*part.assumed, *missing),
    )


def _plan(footprint: Footprint) -> tuple[tuple[float, float], tuple[float, float], bool]:
    """The body's middle, its length and width, and whether a drawing or the package's name gives those."""
    origin, named, bounds = (footprint.x, footprint.y), packages.size_in_name(footprint.package), footprint.body
    if not bounds and footprint.pads:
        pads = affinity.rotate(shapely.GeometryCollection(footprint.pads), -footprint.rotation, origin)
        bounds = affinity.translate(pads, -footprint.x, -footprint.y).bounds
    low, high = np.reshape(bounds or np.array([-1, -1, 1, 1]) * _UNKNOWN_WIDTH / 2, (2, 2))
    x, y = origin + rotation_matrix((0, 0, 1), footprint.rotation)[:2, :2] @ (low + high) / 2
    length, width = (high - low).tolist()
    if named and not footprint.body:
        # Libraries differ on which way round a package lies, so its pads decide.
        length, width = named if not bounds or (length >= width) == (named[0] >= named[1]) else named[::-1]
    return (float(x), float(y)), (length, width), bool(named or footprint.body)
