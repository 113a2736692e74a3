"""The solids that come from design files, fitted in among a case's others."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

import numpy as np

from optolife.errors import InputError, suggestion
from optolife.geometries import Box, Module, Solid
from optolife.geometries.boards.seating import extent_of
from optolife.geometries.modules.builder import room_for_board
from optolife.geometries.shapes.bodies import Body
from optolife.geometries.shapes.gaps import ClosedGap, with_gaps_closed
from optolife.geometries.shapes.interior import Interior, interior_of
from optolife.geometries.shapes.polyhedra import Polyhedron, box_triangles
from optolife.geometries.shapes.solids import with_shape
from optolife.inputs.cad.step.names import find_body
from optolife.inputs.case.build.materials import Materials
from optolife.inputs.case.design_files import assemblies
from optolife.inputs.case.design_files.assemblies import BodySolid
from optolife.inputs.case.design_files.boards import board_warnings, populated_board, solids_of
from optolife.inputs.case.design_files.findings import INSIDE_AIR, DesignFiles, PopulatedBoard
from optolife.inputs.case.design_files.layouts import named_footprints
from optolife.inputs.case.design_files.placing import placed_board
from optolife.inputs.case.referenced_files import ReferencedFiles
from optolife.inputs.case.schema.design import DesignTable
from optolife.inputs.case.schema.design_files import USUAL_GAP
from optolife.inputs.case.schema.solids import MeshTable, RotationTable
from optolife.inputs.messages import naming

_MOST_MISSED_AIR = 0.002


class FileSolids:
    """The boards are placed first, since they decide which bodies are wanted and the size of a module's board."""

    def __init__(self, design: DesignTable, module: Module | None, materials: Materials, files: ReferencedFiles):
        self.design, self.module, self.materials, self.files = design, module, materials, files
        self._replaced: list[Body] = []
        self._is_in_module = False
        self._bodies: dict[str, BodySolid] = {}
        self._housing: list[str] = []
        self._dry: set[str] = set()
        self.boards: list[PopulatedBoard] = []
        for name, (layout, footprints) in named_footprints(design.boards, files).items():
            table = design.boards[name]
            with naming(f"boards.{name}"):
                if (design.assemblies or module) and not (table.replaces or table.at):
                    raise InputError("it has no place yet. Name its body in replaces, or give at, top and right.")
                in_module = bool(module and table.replaces == "board")
                body = self._replaced_body(table.replaces) if table.replaces and not in_module else None
                placed = placed_board(layout, table, body, module if in_module else None)
                self.boards.append(populated_board(name, table, placed, footprints, materials))
                if in_module:
                    self._take_modules_board(self.boards[-1])
            files.warnings += [f"boards.{name}: {message}" for message in board_warnings(self.boards[-1], table)]

    def _replaced_body(self, name: str) -> Body:
        known = []
        for table in self.design.assemblies.values():
            assembly = assemblies.assembly_in(table.file, self.files)
            known += [body.name for body in assembly.bodies]
            with suppress(InputError):
                self._replaced.append(body := find_body(assembly, name))
                return assemblies.placed_body(body, assemblies.placement_in(assembly, table), body.name)
        raise InputError(f"replaces: no assembly has one body '{name}'. {suggestion(name, known)}")

    def _take_modules_board(self, populated: PopulatedBoard) -> None:
        assert self.module
        if self._is_in_module:
            raise InputError("replaces: another board has replaced the module's. Place this one with at.")
        placement, self._is_in_module = populated.board.placement, True
        low, high = np.add(extent_of(populated.board.layout, np.array(placement.axes)), placement.origin).tolist()
        box, room = Box.between(low, high), room_for_board(self.module)
        if not (self.design.boards[populated.name].at or room.holds(box)):
            has, fits = (" × ".join(f"{each * 1e3:.4g}" for each in own.size[:2]) for own in (box, room))
            raise InputError(
                f"it is {has} mm, and this module has room for {fits} mm behind its optics. Check top and right; "
                "shorten module.transmitter and module.receiver; or enlarge both module.shell and module.board."
            )
        self.module = replace(self.module, board=replace(self.module.board, at=box.at, size=box.size))

    def without_replaced(self, of_module: list[Solid]) -> list[Solid]:
        return [solid for solid in of_module if not (self._is_in_module and solid.name == "board")]

    def of_assemblies(self) -> list[Solid]:
        """What gives way comes first."""
        found = []
        for name, table in self.design.assemblies.items():
            with naming(key := f"assemblies.{name}"):
                own = assemblies.assembly_solids(key, table, self._replaced, self.materials, self.files)
            found += own
            self._housing += [each.solid.name for each in own] * table.air
            if table.joints == "dry":
                self._dry.update(each.solid.name for each in own)
        self._bodies |= {each.solid.name: each for each in found}
        solids = (each.solid for each in found)
        return sorted(solids, key=lambda solid: (not solid.material.transparent, not solid.fills_gaps))

    def from_step(self, solid: Solid, mesh: MeshTable, turn: RotationTable | None) -> Solid:
        self._bodies[solid.name] = own = assemblies.from_step(solid, mesh, turn, self.files)
        return own.solid

    def of_board(self, populated: PopulatedBoard) -> list[Solid]:
        of_module = self.module.board.limit if self.module and self._is_in_module else None
        return solids_of(populated, self.design.boards[populated.name].limit or of_module)

    def fitted(self, solids: list[Solid]) -> tuple[list[Solid], DesignFiles]:
        """With the gaps closed, and with the air inside the assemblies."""
        if not self._bodies:
            return solids, DesignFiles(tuple(self.boards))
        widest = max((table.gap for table in self.design.assemblies.values()), default=USUAL_GAP)
        deflection = max(each.deflection for each in self._bodies.values())
        opaque = [solid for solid in solids if not (solid.cut or solid.material.transparent)]
        bodies = tuple(self._bodies[solid.name].body for solid in opaque if solid.name in self._bodies)
        fixed = tuple((solid.name, Polyhedron(solid.triangles)) for solid in opaque if solid.name not in self._bodies)
        closed, gaps = _closed(bodies, fixed, widest, deflection)
        solids = [
            with_shape(solid, replace(solid.shape, triangles=closed[solid.name].triangles))
            if solid.shape and solid.name in closed
            else solid
            for solid in solids
        ]
        soft = frozenset(name for name, each in self._bodies.items() if each.solid.fills_gaps)
        by_pair = {frozenset((gap.one, gap.other)): gap.width for gap in gaps}
        by_name = {name: each.body for name, each in self._bodies.items()}
        found = DesignFiles(tuple(self.boards), by_name, soft, frozenset(self._dry), by_pair, widest + 4 * deflection)
        return self._with_air(solids), found

    def _with_air(self, solids: list[Solid]) -> list[Solid]:
        housing = [solid for solid in solids if solid.name in self._housing]
        if not housing:
            return solids
        corners = np.array([(solid.box.at, solid.box.end) for solid in housing])
        around = Box.between(corners.min(axis=(0, 1)).tolist(), corners.max(axis=(0, 1)).tolist())
        within = [
            solid
            for solid in solids
            if not (solid.cut or solid.material.transparent)
            and (solid.name in self._housing or around.holds(solid.box) or (solid.board and around.overlaps(solid.box)))
        ]
        interior = _interior(tuple(Polyhedron(solid.triangles) for solid in within))
        if not interior.boxes:
            return solids
        if any(solid.name == INSIDE_AIR for solid in solids):
            raise InputError(f"the name '{INSIDE_AIR}' is that of the air inside the assemblies. Rename that solid.")
        if interior.missed > _MOST_MISSED_AIR:
            self.files.warnings.append(
                f"About {interior.missed:.1%} of the space inside the assemblies is too intricate to be filled, and "
                "counts as outside. Check it in a section, or set air = false and draw the air as a body."
            )
        first = solids.index(housing[0])
        return [*solids[:first], _air_solid(interior, self.materials), *solids[first:]]


def _air_solid(interior: Interior, materials: Materials) -> Solid:
    corners = np.array([(box.at, box.end) for box in interior.boxes])
    around = Box.between(corners.min(axis=(0, 1)).tolist(), corners.max(axis=(0, 1)).tolist())
    solid = Solid(INSIDE_AIR, around, materials["air"], fills_gaps=True, pieces=interior.boxes)
    if np.array_equal(interior.axes, np.eye(3)):
        return solid
    triangles = np.concatenate([box_triangles(box.at, box.size) for box in interior.boxes]) @ interior.axes
    return with_shape(solid, Polyhedron(triangles, interior.axes))


@lru_cache(maxsize=8)
def _closed(
    bodies: tuple[Body, ...], fixed: Sequence[tuple[str, Polyhedron]], widest: float, deflection: float
) -> tuple[dict[str, Body], list[ClosedGap]]:
    others = [Body.with_plane_faces(name, shape.triangles) for name, shape in fixed]
    closed, gaps = with_gaps_closed(bodies, others, widest, deflection)
    return {body.name: body for body in closed}, gaps


@lru_cache(maxsize=8)
def _interior(shapes: tuple[Polyhedron, ...]) -> Interior:
    return interior_of([shape.triangles for shape in shapes])
