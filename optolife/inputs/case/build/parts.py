"""From a design's parts to the heat that they add, and to where each reads its temperature."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import product
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from optolife.errors import InputError, suggestion
from optolife.geometries import Box, Material, Solid
from optolife.geometries.boards.joints import THROUGH_HOLE
from optolife.geometries.modules.packages import node_names
from optolife.geometries.shapes.columns import lay_out_column, opaque_solids_in
from optolife.geometries.shapes.layout import OUTSIDE
from optolife.geometries.shapes.solids import Vector
from optolife.inputs.case.build.joints import build_joint, joint_style
from optolife.inputs.case.build.listed_lasers import uncounted_lasers
from optolife.inputs.case.build.materials import look_up
from optolife.inputs.case.build.part_rates import Prediction, build_rate, rate_source
from optolife.inputs.case.build.whereabouts import Whereabouts, is_own_solid
from optolife.inputs.case.design_files.findings import DesignFiles, PopulatedBoard
from optolife.inputs.case.schema.design import DesignTable
from optolife.inputs.case.schema.handbook import UNKNOWN
from optolife.inputs.case.schema.missions import SolderTable
from optolife.inputs.case.schema.parts import PartTable, Refers, RegionTable, Side
from optolife.inputs.messages import naming
from optolife.reliability import HandbookRate, Joint, PartRate
from optolife.reliability.handbook.models import COMMERCIAL, VITA
from optolife.reliability.handbook.rates import FAMILIES
from optolife.thermal.problem import Probe, Problem

if TYPE_CHECKING:
    from optolife.geometries.boards.parts import BoardPart

_AIR_DISTANCE, _TOUCH, _HAIR = 1e-3, 1e-6, 1e-12
_NOT_ASSESSED = ("card edge", "fibre connector", "plated holes", "reflowed joint", "hand-soldered joint")


class Place(NamedTuple):
    """The mean of some `probes`, or else that of a `solid`; with neither, the ambient."""

    solid: str | None = None
    probes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Seat:
    """Where a part's swings are read: in its body, which is `rise` above that place, and in the board under it."""

    body: Place
    board: Place
    rise: float
    #: None if its joints are not assessed; `is_unknown` if that is for want of a footprint.
    joint: Joint | None
    is_unknown: bool


@dataclass(frozen=True)
class Part:
    """A line of the failure-rate sum.

    It is `rise` above the mean of its `probes`, of its `solid`, or its stated `temperature`; with none, above ambient.
    """

    name: str
    rate: PartRate
    solid: str | None = None
    temperature: float | None = None
    probes: tuple[str, ...] = ()
    rise: float = 0.0
    refers_to: Refers = "air"
    #: In words: where its temperature and its rate come from.
    reads: str = "ambient"
    source: str = "the case"
    #: How `rise` follows the power of its solid, in K/W.
    rise_per_watt: float = 0.0
    #: For a handbook's rate: what it is with each choice of `prediction.handbook_quality`.
    by_quality: tuple[tuple[str, PartRate], ...] = ()
    #: If the mission has cycles, and the part can fail.
    seat: Seat | None = None

    @property
    def place(self) -> Place:
        return Place(self.solid, self.probes)

    @property
    def at_ambient(self) -> bool:
        return not (self.solid or self.temperature or self.probes)


def with_mounted_parts(design: DesignTable, solids: Sequence[Solid], materials: Mapping[str, Material]) -> list[Solid]:
    """The solids with the parts' power added, and then a solid for each part that has a size."""
    by_name = {solid.name: solid for solid in solids}
    added: list[Solid] = []
    around = Whereabouts(design, solids)
    for name, given in design.parts.items():
        if not (given.power or given.size):
            continue
        part = around.located(name, given)
        power = part.power * part.quantity
        with naming(f"parts.{name}"):
            if part.size and part.position:
                added.append(_package(name, part, _solid(by_name, "board", part.board), [*solids, *added], materials))
            elif power and solids:
                home = part.solid or (part.region if part.region in by_name else None)
                home = home or (design.regions[part.region].board if part.region in design.regions else part.board)
                heated = _solid(by_name, "power", home)
                by_name[home] = replace(heated, power=heated.power + power)
    return [*by_name.values(), *added]


def _solid(by_name: Mapping[str, Solid], key: str, name: str) -> Solid:
    if name not in by_name:
        raise InputError(f"{key}: there is no solid '{name}'. {suggestion(name, by_name)}")
    return by_name[name]


def _package(
    name: str, part: PartTable, board: Solid, others: Sequence[Solid], materials: Mapping[str, Material]
) -> Solid:
    assert part.size
    assert part.position
    material = look_up("material", part.material, materials)
    x, y, z = _on_board(board, part.position, part.side)
    length, width, height = part.size
    if part.side == "bottom":
        z -= height
    box = Box((x - length / 2, y - width / 2, z), part.size)
    if any(other.name == name for other in others):
        raise InputError("there is already a solid of its name. Remove size, and name that solid.")
    near = [other for other in others if other.box.overlaps(box)]
    # A housing that holds the part is hollowed out by a later solid.
    is_hollow = near and near[-1].material.transparent and not near[-1].shape and near[-1].box.holds(box)
    met = opaque_solids_in(near, box) if near and not is_hollow else []
    if met:
        raise InputError(f"it runs into solid '{met[0].name}'. Check its position and size.")
    return Solid(name, box, material, part.power * part.quantity, part.limit)


def _on_board(board: Solid, position: Sequence[float], side: Side) -> Vector:
    if board.shape and abs(board.shape.axes[2, 2]) < 1 - 1e-9:
        raise InputError(
            f"'{board.name}' is tilted, and a position is on a level board. Give the part a solid instead."
        )
    left, front, bottom = board.box.at
    right, back, top = board.box.end
    x, y = position
    if not (left - 1e-9 <= x <= right + 1e-9 and front - 1e-9 <= y <= back + 1e-9):
        message = (
            f"[{x * 1e3:.5g}, {y * 1e3:.5g}] is off '{board.name}', which spans [{left * 1e3:g}, {front * 1e3:g}] to "
            f"[{right * 1e3:g}, {back * 1e3:g}] mm. Check its position, and bom.origin and bom.turn if it has a BOM's."
        )
        if side == "bottom":
            message += " If that file has the bottom side's X negated, as KiCad's may, set bom.bottom_x_negated = true."
        raise InputError(message)
    return min(max(x, left), right), min(max(y, front), back), top if side == "top" else bottom


@dataclass
class _Placer:
    design: DesignTable
    solids: dict[str, Solid]
    #: By the name of the part.
    on_boards: dict[str, tuple[PopulatedBoard, "BoardPart"]]
    #: By the footprint's own name, which its solid has too.
    footprints: dict[str, tuple[PopulatedBoard, "BoardPart"]]
    probes: dict[Vector, Probe] = field(default_factory=dict)

    def place(self, name: str, table: PartTable, part: Part) -> Part:
        solid = table.solid or (name if table.size else table.region if table.region in self.solids else None)
        if table.region and not solid and table.region not in self.design.regions:
            known = [*self.design.regions, *self.solids]
            raise InputError(f"region: there is no region '{table.region}'. {suggestion(table.region, known)}")
        if table.temperature:
            return replace(part, temperature=table.temperature, reads="as stated", refers_to=table.refers_to or "case")
        if table.refers_to == "ambient":
            return replace(part, refers_to="ambient")
        if not table.is_placed and name in self.on_boards:
            return self._on_footprint(name, table, replace(part, refers_to=table.refers_to or "case"))
        if not table.is_placed:
            return replace(part, refers_to=table.refers_to or "air")
        part = replace(part, refers_to=table.refers_to or "case")
        if solid:
            body = _solid(self.solids, "solid", solid)
            part = replace(part, solid=solid, reads=f"mean of {solid}")
            if part.refers_to == "case" and self._is_package(solid):
                return replace(part, solid=node_names(solid)[2], reads=f"the case of {solid}")
            if part.refers_to in ("junction", "case") or (part.refers_to == "board" and table.region):
                return part
            return self._beside(name, table, part, body)
        region = self.design.regions.get(table.region or "")
        board = _solid(self.solids, "board", (region or table).board)
        places = _lattice(region) if region else [table.position or ()]
        side = (region or table).side
        points = [_on_board(board, place, side) for place in places]
        where = f"region {table.region}" if region else f"[{points[0][0] * 1e3:.5g}, {points[0][1] * 1e3:.5g}]"
        part = replace(part, probes=self._probed(name, points, board.name), reads=f"{board.name} at {where}")
        if part.refers_to != "air":
            return part
        faces = [(point, 2, 1 if side == "top" else -1) for point in points]
        return self._in_air(name, part, faces, f"over {where}") or part

    def heat_of_place(self, name: str, table: PartTable) -> float:
        """That of one such part, from its solid or its footprint."""
        if table.solid in self.solids:
            return self.solids[table.solid].power / (table.quantity or 1)
        if name not in self.on_boards:
            return 0.0
        own = self.on_boards[name][1]
        return (self.solids.get(own.name) or own).power

    def seat(self, name: str, table: PartTable, part: Part, solder: SolderTable) -> Seat:
        def read(refers_to: Refers) -> Place:
            return self.place(name, table.model_copy(update={"refers_to": refers_to}), Part(name, part.rate)).place

        footprint = self.on_boards[name][1].footprint if name in self.on_boards else None
        joint, body = build_joint(name, table, footprint, solder), read("junction")
        board = body
        # An optical subassembly has a solid, but is not on the board.
        with suppress(InputError):
            board = read("board") if body.solid else body
        is_soldered = not (table.handbook and table.handbook.family in _NOT_ASSESSED)
        is_unknown = not joint and is_soldered and joint_style(name, table, footprint) != THROUGH_HOLE
        return Seat(body, board, part.rise, joint, is_unknown)

    def _on_footprint(self, name: str, table: PartTable, part: Part) -> Part:
        board, own = self.on_boards[name]
        if own.name in self.solids and part.refers_to != "board":
            by_solid = self.place(name, table.model_copy(update={"solid": own.name}), part)
            if not by_solid.at_ambient:
                return by_solid
        foot, normal = own.foot(board.board), np.array(board.board.placement.axes[2])
        part = replace(part, probes=self._probed(name, [foot], board.name), reads=f"{board.name} under {own.name}")
        if part.refers_to != "air":
            return part
        axis = int(np.abs(normal).argmax())
        way = 1 if (normal[axis] > 0) == (own.footprint.side == "top") else -1
        return self._in_air(name, part, [(foot, axis, way)], f"over {own.name}") or part

    def _is_package(self, solid: str) -> bool:
        mounted = self.footprints[solid][1] if solid in self.footprints else None
        body = self.design.solids.get(solid) or self.design.components.get(solid) or mounted
        return bool(body and body.theta_jc)

    def _beside(self, name: str, table: PartTable, part: Part, body: Solid) -> Part:
        low, high = np.array(body.box.at), np.array(body.box.end)
        middle = (low + high) / 2
        if part.refers_to == "board":
            board = _solid(self.solids, "board", table.board)
            point = _on_board(board, middle[:2].tolist(), "top" if middle[2] > board.box.at[2] else "bottom")
            return replace(
                part, probes=self._probed(name, [point], board.name), reads=f"{board.name} under {body.name}"
            )
        faces = [
            (_vector(np.where(np.arange(3) == axis, high if way > 0 else low, middle)), axis, way)
            for axis, way in product((2, 0, 1), (1, -1))
        ]
        open_faces = [face for face in faces if self._air_beyond(*face) is not False]
        in_air = self._in_air(name, part, open_faces[:1], f"beside {body.name}")
        if in_air:
            return in_air
        if body.name == table.board:
            return part
        if self._stands_on(body.name, table.board):
            return replace(self._beside(name, table, replace(part, refers_to="board"), body), refers_to="air")
        return replace(part, solid=None, reads="ambient")

    def _stands_on(self, solid: str, board: str) -> bool:
        if solid in self.footprints or board not in self.solids:
            return False
        box = self.solids[node_names(solid)[0] if self._is_package(solid) else solid].box
        around = Box.between(np.subtract(box.at, _TOUCH).tolist(), np.add(box.end, _TOUCH).tolist())
        return around.overlaps(self.solids[board].box) and not around.holds(self.solids[board].box)

    def _in_air(self, name: str, part: Part, faces: list[tuple[Vector, int, int]], where: str) -> Part | None:
        """None if the air there is not modelled. So near a warm surface, it is far from the ambient."""
        found = [self._air_beyond(*face) for face in faces]
        points = [point for point in found if isinstance(point, tuple)]
        if points:
            return replace(part, probes=self._probed(name, points), reads=f"air {where}")
        if True in found:
            return None
        return replace(part, reads=f"{part.reads}, since no air reaches it")

    def _air_beyond(self, point: Vector, axis: int, way: int) -> Vector | bool:
        """A point in the air off a face; or else whether the outside lies there."""
        solids = list(self.solids.values())
        layout = lay_out_column(solids, Box(_vector(np.subtract(point, _HAIR / 2)), (_HAIR,) * 3), axis)
        block = [0, 0, 0]
        block[axis] = int(np.searchsorted(layout.planes[axis], point[axis] + way * 2 * layout.tolerance)) - 1
        gap = 0.0
        while 0 <= block[axis] < layout.owner.shape[axis] and layout.owner[tuple(block)] != OUTSIDE:
            if not solids[layout.owner[tuple(block)]].material.transparent:
                break
            gap = abs(layout.planes[axis][block[axis] + (way > 0)] - point[axis])
            block[axis] += way
        else:
            if not gap:
                return True
        return bool(gap) and _vector(np.add(point, way * min(gap / 2, _AIR_DISTANCE) * np.eye(3)[axis]))

    def _probed(self, name: str, points: list[Vector], *sides: str) -> tuple[str, ...]:
        for point in points:
            probe = Probe(f"point {len(self.probes)}, at part {name}", point, listed=False, solids=sides)
            self.probes.setdefault(point, probe)
        return tuple(self.probes[point].name for point in points)


def _vector(values: np.ndarray) -> Vector:
    x, y, z = values.tolist()
    return x, y, z


def _lattice(region: RegionTable) -> list[tuple[float, ...]]:
    along = (
        [start + size * share / 6 for share in (1, 3, 5)] for start, size in zip(region.at, region.size, strict=True)
    )
    return list(product(*along))


def unrated_parts(design: DesignTable) -> dict[str, int]:
    """Those that nothing gives a rate, with their quantities. They give their heat, but are not in the sum."""
    lasers = uncounted_lasers(design)
    return {
        name: own.quantity
        for name, own in design.parts.items()
        if name in lasers or (own.handbook and own.handbook.family == UNKNOWN)
    }


def build_parts(
    design: DesignTable, problem: Problem | None, found: DesignFiles, prediction: Prediction
) -> tuple[tuple[Part, ...], Problem | None]:
    """The parts, and the problem with the points that they read."""
    solids = problem.solids if problem else ()
    footprints = found.parts
    unrated = unrated_parts(design)
    around = Whereabouts(design, solids, footprints)
    tables = {name: around.located(name, table) for name, table in design.parts.items() if name not in unrated}
    named = {name: around.footprint(name, table) for name, table in tables.items()}
    on_boards = {name: footprints[part] for name, part in named.items() if part}
    placer = _Placer(design, {solid.name: solid for solid in solids}, on_boards, footprints)
    parts = []
    for name, table in tables.items():
        with naming(f"parts.{name}"):
            parts.append(_built_part(name, table, placer, prediction))
    return tuple(parts), problem and replace(problem, probes=(*problem.probes, *placer.probes.values()))


def _built_part(name: str, table: PartTable, placer: _Placer, prediction: Prediction) -> Part:
    heat = table.power or placer.heat_of_place(name, table)
    shares_a_solid = table.solid and not is_own_solid(name, table)
    part = _rated(name, table, prediction, table.power if shares_a_solid else heat)
    if isinstance(part.rate, HandbookRate) and not table.refers_to:
        table = table.model_copy(update={"refers_to": FAMILIES[part.rate.family].refers_to})
    part = placer.place(name, table, part)
    laser = placer.design.lasers.get(name)
    if laser and laser.substrate_rise and part.at_ambient and not table.refers_to:
        part = replace(part, rise=laser.substrate_rise, reads=f"the substrate of laser {name}")
    if table.thermal_resistance:
        part = _at_junction(part, table, heat, placer.solids)
    mission = placer.design.mission
    if mission and mission.cycles and (part.rate.fit or table.joints) and not table.temperature:
        part = replace(part, seat=placer.seat(name, table, part, mission.solder or SolderTable()))
    return part


def _at_junction(part: Part, table: PartTable, heat: float, solids: Mapping[str, Solid]) -> Part:
    assert table.thermal_resistance
    if part.refers_to != "junction":
        raise InputError('thermal_resistance leads to a junction. Add refers_to = "junction", or remove it.')
    rise = heat * table.thermal_resistance
    if rise:
        part = replace(part, rise=rise, reads=f"{part.reads}, plus {rise:.3g} K")
    if part.solid and solids[part.solid].power:
        return replace(part, rise_per_watt=rise / solids[part.solid].power)
    if part.solid and not table.region:
        return replace(part, rise_per_watt=table.thermal_resistance / (table.quantity or 1))
    return part


def _rated(name: str, table: PartTable, prediction: Prediction, heat: float) -> Part:
    """A resistor's rate depends on its `heat`, wherever the case states that."""
    if not (table.handbook and table.handbook.family in FAMILIES):
        return Part(name, build_rate(table, prediction), source=rate_source(table))
    heated = table.model_copy(update={"power": heat})
    rates = {own: build_rate(heated, replace(prediction, handbook_quality=own)) for own in (COMMERCIAL, VITA)}
    return Part(name, rates[prediction.handbook_quality], source=rate_source(table), by_quality=tuple(rates.items()))
