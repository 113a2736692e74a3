"""From a design's `contacts` and `assemblies` to the joints between its solids."""

from collections.abc import Sequence

from optolife.errors import InputError
from optolife.geometries import Contact, Solid
from optolife.geometries.materials.joints import board_seat, dry_joints
from optolife.inputs.case.build.materials import Materials, look_up
from optolife.inputs.case.design_files.findings import DesignFiles
from optolife.inputs.case.design_files.patterns import matches, picks
from optolife.inputs.case.schema.solids import ContactTable

#: For a name that stands for several solids, such as a package's, those solids.
Nodes = dict[str, tuple[str, ...]]


def with_nodes(names: Sequence[str], nodes: Nodes) -> tuple[str, ...]:
    """A package's name stands for all its nodes, and the shell's for its monitor point too."""
    return tuple(dict.fromkeys(node for name in names for node in nodes.get(name, (name,))))


def assembly_joints(solids: Sequence[Solid], found: DesignFiles) -> list[Contact]:
    metals = [solid for solid in solids if solid.name in found.dry and solid.material.kind == "metal"]
    # A body that gives off heat is a part, and is soldered to any board that it touches.
    housing = [solid for solid in metals if not solid.power]
    return dry_joints(metals) + [board_seat(solid, housing) for solid in solids if solid.board and housing]


def stated_contact(
    name: str, table: ContactTable, materials: Materials, solids: Sequence[Solid], nodes: Nodes, found: DesignFiles
) -> Contact:
    one, other = (
        with_nodes([solid for entry in side for solid in _named(entry, solids, nodes, found)], nodes)
        for side in table.between
    )
    if table.thickness and table.material:
        layer = look_up("material", table.material, materials)
        return Contact(name, one, other, table.thickness / layer.conductivity[2], thickness=table.thickness)
    if table.resistance is not None:
        return Contact(name, one, other, table.resistance, total=True)
    return Contact(name, one, other, 1 / table.h if table.h else table.impedance or 0.0)


def _named(entry: str, solids: Sequence[Solid], nodes: Nodes, found: DesignFiles) -> list[str]:
    """The solid of that name, or else the opaque ones that it picks as a pattern."""
    if entry in nodes or any(solid.name == entry for solid in solids):
        return [entry]
    picked = [
        solid.name
        for solid in solids
        if not solid.material.transparent
        and (picks(entry, found.bodies[solid.name]) if solid.name in found.bodies else matches(entry, [solid.name]))
    ]
    if not picked and {*entry} & {*"*?"}:
        raise InputError(f"between: the pattern '{entry}' matches no opaque solid. `optolife check` lists the solids.")
    return picked or [entry]
