"""From a design's tables to the thermal problem."""

from dataclasses import replace
from typing import TYPE_CHECKING

from optolife.errors import InputError
from optolife.geometries import Box, Contact, Module, Pad, Solid, as_cylinder, two_resistor
from optolife.geometries.materials.properties import NOTHING
from optolife.geometries.materials.sheets import with_laminate_laid_flat
from optolife.geometries.modules.builder import build_module
from optolife.geometries.modules.coolers import build_cooler
from optolife.geometries.modules.hosts import MONITOR, host_solids, side_for_probe
from optolife.geometries.modules.packages import node_names, sealed_edge
from optolife.geometries.modules.pads import build_pad
from optolife.geometries.shapes.solids import rotated
from optolife.geometries.shapes.steps import with_steps
from optolife.inputs.cad.surface_files import from_mesh
from optolife.inputs.case.build import module as modules
from optolife.inputs.case.build.air import supply_of, with_air
from optolife.inputs.case.build.contacts import Nodes, assembly_joints, stated_contact, with_nodes
from optolife.inputs.case.build.lasers import build_cooler_model
from optolife.inputs.case.build.materials import Materials, build_materials, keys_with_material, look_up
from optolife.inputs.case.build.parts import with_mounted_parts
from optolife.inputs.case.design_files.findings import DesignFiles
from optolife.inputs.case.referenced_files import ReferencedFiles
from optolife.inputs.case.schema.boundaries import BoundaryTable
from optolife.inputs.case.schema.design import DesignTable
from optolife.inputs.case.schema.solids import SolidTable
from optolife.inputs.messages import naming
from optolife.inputs.size_limits import MAX_SOLIDS
from optolife.thermal.air_conditions import Convection, Opening, Symmetry
from optolife.thermal.problem import Boundary, Probe, Problem

if TYPE_CHECKING:
    from optolife.inputs.case.design_files.building import FileSolids


def build_solids(design: DesignTable, materials: Materials, files: ReferencedFiles) -> tuple[list[Solid], DesignFiles]:
    """In order: the module's, the assemblies', `solids`, the boards', the parts', coolers, the monitor and pads.

    Packages are still whole.
    """
    solids: list[Solid] = []

    def add(key: str, new: list[Solid], remedy: str = "Rename this one.") -> None:
        for solid in new:
            if solid.name in taken:
                raise InputError(f"{key}: there is already a solid '{solid.name}'. {remedy}")
            taken.add(solid.name)
        solids.extend(new)

    taken: set[str] = set()
    module = modules.module_of(design, materials)
    cad = _file_solids(design, module, materials, files)
    found = DesignFiles()
    if module:
        with naming("module"):
            module = (cad and cad.module) or module
            of_module = build_module(module, modules.components_of(design, materials))
            if host := modules.active_host(design):
                of_module += host_solids(module, host.ports > 1)
            add("components", cad.without_replaced(of_module) if cad else of_module)
    elif design.components:
        raise InputError('components: they sit on a module\'s board. Add [module] with form = "xfp", or use solids.')
    if cad:
        add("assemblies", cad.of_assemblies(), "Rename that body in CAD, or add it to leave_out.")
    for name, table in design.solids.items():
        add(f"solids.{name}", [_solid(name, table, materials, files, cad)])
    if cad:
        for board in cad.boards:
            add(f"boards.{board.name}", cad.of_board(board), "If that is a body, name it in replaces or leave_out.")
        solids[:], found = cad.fitted(solids)
    if len(solids) + sum(bool(part.size) for part in design.parts.values()) > MAX_SOLIDS:
        raise InputError(f"there are over {MAX_SOLIDS:,} solids, which is the limit. Give small parts no size.")
    solids[:] = with_mounted_parts(design, solids, materials)
    taken.update(solid.name for solid in solids)
    for name, cooler in design.coolers.items():
        conductance = build_cooler_model(cooler).conductance
        add(f"coolers.{name}", build_cooler(name, Box(cooler.at, cooler.size), cooler.cold_face, conductance))
    add("module.monitor", modules.monitors_of(design, module) if module else [], "Rename that one.")
    for name, pad in design.pads.items():
        given = keys_with_material(f"pads.{name}", pad, materials, Pad.material)
        compression = given.pop("compression", None)
        if compression is not None:
            given["thickness"] = given["free_thickness"] * (1 - compression)
        with naming(f"pads.{name}"):
            built = build_pad(Pad(name, **given), solids)
        add(f"pads.{name}", built)
    return solids, found


def _file_solids(
    design: DesignTable, module: Module | None, materials: Materials, files: ReferencedFiles
) -> "FileSolids | None":
    if not (design.assemblies or design.boards or any(own.mesh and own.mesh.is_step for own in design.solids.values())):
        return None
    # It needs Numba, Shapely and Matplotlib, which are slow to import.
    from optolife.inputs.case.design_files.building import FileSolids

    return FileSolids(design, module, materials, files)


def build_problem(design: DesignTable, files: ReferencedFiles) -> tuple[Problem | None, DesignFiles]:
    """There is no problem if there are no solids."""
    materials = build_materials(design)
    solids, found = build_solids(design, materials, files)
    if not solids:
        if any((design.boundaries, design.probes, design.contacts, design.ducts, design.flows, design.transient)):
            raise InputError(
                "there are boundaries, probes, contacts, air or a transient but no solids. Add solids, or remove them."
            )
        return None, found
    module = modules.module_of(design, materials)
    in_packages: list[Contact] = []
    # Pads have found each package whole, so it can now be split into its nodes.
    faces = {name: "z+" if component.side == "top" else "z-" for name, component in design.components.items()}
    faces |= {name: solid.case_face for name, solid in design.solids.items()}
    nodes: Nodes = {}
    for name, body in {**design.components, **design.solids}.items():
        if body.theta_jc and body.theta_jb:
            index = [solid.name for solid in solids].index(name)
            table = design.solids.get(name)
            whole = Box(table.at, table.size) if table and table.at and table.size else solids[index].box
            layers, resistors = two_resistor(
                replace(solids[index], box=whole, shape=None), body.theta_jc, body.theta_jb, faces[name]
            )
            solids[index : index + 1] = [_turned(layer, table, whole) for layer in layers] if table else layers
            in_packages += resistors
            nodes[name] = node_names(name)
    for name, (board, part) in found.parts.items():
        if part.theta_jc:
            index = [solid.name for solid in solids].index(name)
            solids[index : index + 1], resistors = replace(part, power=solids[index].power).package(board.board)
            in_packages += resistors
            nodes[name] = node_names(name)
    edges = [sealed_edge(solid, solids) for solid in solids if solid.name in nodes]
    if module:
        if any(solid.name == MONITOR for solid in solids):
            nodes["shell"] = ("shell", MONITOR)
        replacing = tuple(name for name, board in design.boards.items() if board.replaces == "board")
        if replacing:
            nodes["board"] = replacing
    of_module = modules.contacts_of(design, module) if module else []
    contacts = [replace(joint, one=with_nodes(joint.one, nodes)) for joint in of_module]
    contacts += assembly_joints(solids, found)
    for name, contact in design.contacts.items():
        with naming(f"contacts.{name}"):
            contacts.append(stated_contact(name, contact, materials, solids, nodes, found))
    # These come last, so that no pattern takes their place.
    contacts += in_packages + [edge for edge in edges if edge.other]
    boundaries = tuple(_boundary(name, table, nodes) for name, table in design.boundaries.items())
    if module:
        of_host = modules.host_boundaries(design, module, solids)
        of_host = [replace(boundary, solids=with_nodes(boundary.solids or (), nodes)) for boundary in of_host]
        boundaries = (*of_host, *boundaries, *modules.held_case(design, module))
    probes = []
    for name, probe in design.probes.items():
        side = probe.solid
        if module and not side:
            side = side_for_probe(probe.at, solids)
            if side:
                files.warnings.append(
                    f"probes.{name} lies on a joint, and reads '{side}'. Set its solid to confirm that."
                )
        probes.append(Probe(name, probe.at, solids=with_nodes([side], nodes) if side else ()))
    problem = with_air(
        Problem(tuple(solids), boundaries, tuple(probes), tuple(contacts)),
        design,
        materials,
        modules.host_ducts(design, module),
    )
    if not problem.regions:
        return problem, found
    stepped = tuple(_stepped(solid, design.solids.get(solid.name)) for solid in problem.solids)
    return replace(problem, solids=stepped), found


def _stepped(solid: Solid, table: SolidTable | None) -> Solid:
    with naming(f"solids.{solid.name}"):
        return with_steps(solid, table.mesh.resolution if table and table.mesh else None)


def _solid(
    name: str, table: SolidTable, materials: Materials, files: ReferencedFiles, cad: "FileSolids | None"
) -> Solid:
    material = NOTHING if table.cut else look_up(f"solids.{name}.material", table.material or "", materials)
    box = Box(table.at or (0, 0, 0), table.size or (0, 0, 0))
    solid = Solid(name, box, material, table.power, table.limit, cut=table.cut)
    with naming(f"solids.{name}"):
        if cad and table.mesh and table.mesh.is_step:
            return cad.from_step(solid, table.mesh, table.rotate)
        if table.mesh:
            solid = from_mesh(solid, table.mesh, files)
        elif table.cylinder:
            solid = as_cylinder(solid, "xyz".index(table.cylinder), table.steps)
        return _turned(with_laminate_laid_flat(solid), table, box)


def _turned(solid: Solid, table: SolidTable, whole: Box) -> Solid:
    if not table.rotate or not table.rotate.angle % 360:
        return solid
    around = solid.box if table.mesh else whole
    x, y, z = ((low + high) / 2 for low, high in zip(around.at, around.end, strict=True))
    return rotated(solid, table.rotate.axis, table.rotate.angle, table.rotate.about or (x, y, z))


def _boundary(name: str, table: BoundaryTable, nodes: Nodes) -> Boundary:
    given = {key: value for key, value in table.given().items() if key in Boundary.__dataclass_fields__}
    if table.convection:
        given["air"] = Convection(table.speed or 0.0, table.direction)
    elif table.opening:
        given["air"] = Opening(supply_of(table) if table.opening == "inlet" else None)
    elif table.symmetry:
        given["air"] = Symmetry()
    if table.within:
        given["within"] = Box(table.within.at, table.within.size)
    if table.solids:
        given["solids"] = with_nodes(table.solids, nodes)
    return Boundary(name, **given)
