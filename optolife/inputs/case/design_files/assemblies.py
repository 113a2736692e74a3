"""A case's STEP assemblies as solids."""

from collections.abc import Collection
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from optolife.errors import InputError, shortened
from optolife.geometries import Box, Solid
from optolife.geometries.boards.printed import Placement
from optolife.geometries.materials.joints import as_pad
from optolife.geometries.materials.sheets import with_laminate_laid_flat
from optolife.geometries.shapes.bodies import Assembly, Body
from optolife.geometries.shapes.polyhedra import Polyhedron, rotation_matrix, signed_volume
from optolife.geometries.shapes.solids import Vector, with_shape
from optolife.inputs.cad.step.names import find_body
from optolife.inputs.cad.step.reading import read_step
from optolife.inputs.case.build.materials import Materials, look_up
from optolife.inputs.case.design_files.patterns import matches, picks, unnumbered
from optolife.inputs.case.referenced_files import ReferencedFiles
from optolife.inputs.case.schema.design_files import AssemblyTable, BodyTable
from optolife.inputs.case.schema.solids import MeshTable, RotationTable
from optolife.inputs.messages import naming


class BodySolid(NamedTuple):
    """A solid, with the body in its place that gives it its shape."""

    solid: Solid
    body: Body
    deflection: float


def assembly_in(file: str, files: ReferencedFiles) -> Assembly:
    path = files.path(file)
    with naming(path.name):
        assembly = read_step(path)
    volume = sum(body.volume for body in assembly.bodies) * 1e9
    files.understood[path] = [
        f"STEP {assembly.schema} in {assembly.unit}; bodies: {len(assembly.bodies):,}, holding {volume:.5g} mm³.",
        *(f"'{name}': {what}." for name, what in assembly.repaired.items()),
    ]
    return assembly


def placement_of(triangles: np.ndarray, at: Vector | None, turn: RotationTable | None) -> Placement:
    """Moved by `at`, and then turned."""
    origin = np.array(at or (0.0, 0.0, 0.0))
    if not turn:
        return Placement.of(origin, np.eye(3))
    axes = rotation_matrix(turn.axis, turn.angle).T
    axes = np.where(np.abs(axes - axes.round()) < 1e-14, axes.round(), axes)
    centre = origin + (triangles.min(axis=(0, 1)) + triangles.max(axis=(0, 1))) / 2
    about = centre if turn.about is None else np.array(turn.about)
    return Placement.of((origin - about) @ axes + about, axes)


def placement_in(assembly: Assembly, table: AssemblyTable) -> Placement:
    return placement_of(np.concatenate([body.points for body in assembly.bodies])[np.newaxis], table.at, table.rotate)


@lru_cache(maxsize=4096)
def placed_body(body: Body, placement: Placement, name: str) -> Body:
    return replace(body, name=name, points=placement.in_model(body.points))


def body_solid(solid: Solid, body: Body, placement: Placement, assembly: Assembly) -> BodySolid:
    body = placed_body(body, placement, solid.name)
    faceting = abs(signed_volume(body.triangles) / body.volume - 1) * (not body.is_plane.all())
    shape = Polyhedron(body.triangles, np.array(placement.axes), is_rounded=True, faceting=faceting)
    return BodySolid(with_laminate_laid_flat(with_shape(solid, shape)), body, assembly.deflection)


def from_step(solid: Solid, mesh: MeshTable, turn: RotationTable | None, files: ReferencedFiles) -> BodySolid:
    """The solid's own `at` moves the file's origin."""
    assembly = assembly_in(mesh.file, files)
    with naming(files.path(mesh.file).name):
        if mesh.body is None and len(assembly.bodies) + len(assembly.unusable) > 1:
            names = shortened([*(body.name for body in assembly.bodies), *assembly.unusable], 24)
            raise InputError(f"it has several bodies. Set mesh.body to one of: {names}.")
        body = assembly.bodies[0] if mesh.body is None else find_body(assembly, mesh.body)
    if solid.material.kind == "pad":
        solid = as_pad(solid)
    return body_solid(solid, body, placement_of(body.triangles, solid.box.at, turn), assembly)


def kept_bodies(assembly: Assembly, table: AssemblyTable) -> list[Body]:
    return [body for body in assembly.bodies if not any(picks(pattern, body) for pattern in table.leave_out)]


def assembly_solids(
    key: str, table: AssemblyTable, replaced: Collection[Body], materials: Materials, files: ReferencedFiles
) -> list[BodySolid]:
    """The larger come first, so that the smaller of two that overlap keeps its shape."""
    assembly = assembly_in(table.file, files)
    changes = _changes(assembly, table)
    files.warnings += [f"{key}: {message}" for message in [*changes, *_idle_patterns(assembly, table)]]
    _refuse_unusable(assembly, table)
    bodies = [body for body in kept_bodies(assembly, table) if body not in replaced]
    stated: dict[Body, BodyTable] = {}
    for name, own in table.bodies.items():
        with naming(f"bodies.{name}"):
            body = find_body(assembly, name)
            if body in stated or body not in bodies:
                why = "has two entries" if body in stated else "is left out, or replaced by a board"
                raise InputError(f"'{body.name}' {why}. Remove this one.")
        stated[body] = own
    named = {body: stated.get(body, BodyTable()).material or _material_name(body, table) for body in bodies}
    if missing := list(dict.fromkeys(unnumbered(body.name) for body in bodies if not named[body])):
        raise InputError(
            f"these bodies have no material: {shortened(missing, 24)}. {' '.join([*changes, ''])}Give each one under "
            f'[{key}.materials], as in "{missing[0]}" = "aluminium", or add it to leave_out.'
        )
    placement, found = placement_in(assembly, table), []
    for body in sorted(bodies, key=lambda body: -float(f"{body.volume:.6g}")):
        own, material = stated.get(body, BodyTable()), look_up(f"materials: {body.name}", named[body], materials)
        is_soft = any(picks(pattern, body) for pattern in table.soft)
        solid = Solid(body.name, Box((0, 0, 0), (0, 0, 0)), material, own.power, own.limit, fills_gaps=is_soft)
        if table.joints == "dry" and (is_soft or material.kind == "pad"):
            solid = as_pad(solid)
        found.append(body_solid(solid, body, placement, assembly))
    return found


def _material_name(body: Body, table: AssemblyTable) -> str:
    return next((name for pattern, name in reversed(table.materials.items()) if name and picks(pattern, body)), "")


def _changes(assembly: Assembly, table: AssemblyTable) -> list[str]:
    if table.known is None:
        return []
    now = [*(body.name for body in assembly.bodies), *assembly.unusable]
    came, went = [name for name in now if name not in table.known], [name for name in table.known if name not in now]
    said = [f"{what}: {shortened(names, 24)}." for what, names in (("New", came), ("Gone", went)) if names]
    if not said:
        return []
    return [f"The bodies of {table.file} are not those in `known`. {' '.join(said)}"]


def _idle_patterns(assembly: Assembly, table: AssemblyTable) -> list[str]:
    idle = [
        f"'{pattern}' in {key}"
        for key in ("materials", "leave_out", "soft")
        for pattern in getattr(table, key)
        if not (any(picks(pattern, body) for body in assembly.bodies) or _unusable(assembly, pattern))
    ]
    if not idle:
        return []
    return [f"These patterns match no body: {shortened(idle)}."]


def _unusable(assembly: Assembly, pattern: str) -> set[str]:
    return {name for name in assembly.unusable if matches(pattern, [name, *map(unnumbered, [name, *name.split("/")])])}


def _refuse_unusable(assembly: Assembly, table: AssemblyTable) -> None:
    """A shell that silently went missing would leave a plausible model."""
    passed_over = set().union(*(_unusable(assembly, pattern) for pattern in table.leave_out))
    if names := [name for name in assembly.unusable if name not in passed_over]:
        causes = shortened((f"'{name}' ({assembly.unusable[name]})" for name in names), 4)
        raise InputError(f"these are no solid bodies: {causes}. Repair them in CAD, or add them to leave_out.")
