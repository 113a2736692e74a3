"""From a design's `module`, `components` and `host` to what they add to its thermal problem."""

from dataclasses import replace
from typing import Any

from optolife.errors import InputError
from optolife.geometries import Box, Component, Contact, Module, Solid, module_contacts
from optolife.geometries.modules.builder import BOARD_TO_RAILS, Rails
from optolife.geometries.modules.forms import CASE_RANGES, FORMS
from optolife.geometries.modules.heat_sinks import MM, Cage
from optolife.geometries.modules.hosts import HOSTED, host_contacts, monitor_solid
from optolife.inputs.case.build.materials import Materials, keys_with_material
from optolife.inputs.case.schema.air import DuctTable, HostTable
from optolife.inputs.case.schema.design import DesignTable
from optolife.thermal.air_conditions import Convection
from optolife.thermal.problem import Boundary

#: The duct that a host puts around the heat sink.
HOST_AIR = "host_air"
_OPTIONAL: dict[str, Any] = {"cage": Cage(), "rails": Rails()}
_ABOVE, _UNDER_A_PORT, _BESIDE, _BEHIND = 2 * MM, 0.5 * MM, 3 * MM, 3 * MM


def usual_module(design: DesignTable) -> Module | None:
    return (HOSTED if design.host else FORMS)[design.module.form] if design.module else None


def active_host(design: DesignTable) -> HostTable | None:
    return None if design.module and design.module.case_temperature else design.host


def module_of(design: DesignTable, materials: Materials) -> Module | None:
    table = design.module
    module = usual_module(design) if table else None
    if not (table and module):
        if design.host:
            raise InputError('host: it holds a module. Add [module] with form = "qsfp28", or remove it.')
        return None
    pieces: dict[str, Any] = {}
    for name, usual in vars(module).items():
        given = getattr(table, name)
        if given and not usual:
            usual = _OPTIONAL[name]
        if usual:
            changes = keys_with_material(f"module.{name}", given, materials, getattr(usual, "material", None))
            pieces[name] = replace(usual, **changes) if changes.pop("fitted", True) else None
    module = replace(module, **pieces)
    stated = table.sink.model_fields_set if table.sink else set()
    if module.sink and module.sink.integrated:
        for key in sorted(stated & {"base", "contact_resistance", "force", "roughness", "flatness"}):
            raise InputError(f"module.sink.{key}: fins that are part of the shell have none. Set integrated = false.")
        if "material" not in stated:
            module = replace(module, sink=replace(module.sink, material=module.shell.material))
    if table.case_range and not (module.shell.limit or table.monitor or table.case_temperature):
        module = replace(module, shell=replace(module.shell, limit=CASE_RANGES[table.case_range][1]))
    if active_host(design) and not module.cage:
        raise InputError("module.cage.fitted: a host has a cage. Remove one of them.")
    return replace(module, sink=None, cage=None) if table.case_temperature else module


def components_of(design: DesignTable, materials: Materials) -> list[Component]:
    given = {
        name: keys_with_material(f"components.{name}", own, materials, Component.material)
        for name, own in design.components.items()
    }
    return [Component(name, **{k: v for k, v in keys.items() if "theta" not in k}) for name, keys in given.items()]


def monitors_of(design: DesignTable, module: Module) -> list[Solid]:
    assert design.module
    table, held = design.module, [own.within for own in held_case(design, module) if own.within]
    if not table.monitor or any(top.at[0] <= table.monitor[0] <= top.end[0] for top in held):
        return []
    return [monitor_solid(module, table.monitor, CASE_RANGES[table.case_range][1] if table.case_range else None)]


def contacts_of(design: DesignTable, module: Module) -> list[Contact]:
    assert design.module
    contacts, rails = module_contacts(module), design.module.rails
    if rails and rails.contact_resistance:
        contacts = [replace(own, assumed=False) if own.name == BOARD_TO_RAILS else own for own in contacts]
    if host := active_host(design):
        is_cage_stated = "cage_resistance" in host.model_fields_set
        contacts += host_contacts(design.module.form, host.connector_resistance, host.cage_resistance, is_cage_stated)
    return contacts


def host_boundaries(design: DesignTable, module: Module, solids: list[Solid]) -> list[Boundary]:
    """A face that looks at a like port beside it, or above a bare cage, gives that nothing."""
    host = active_host(design)
    if not host:
        return []
    assert module.cage
    _, width, height = module.shell.size
    faces = ["x-", "x+"]
    if module.sink or not host.stacked:
        faces.append("z+")
    if host.ports == 1:
        faces += ["y-", "y+"]
    of_sink = [solid.name for solid in solids if solid.name == "sink" or solid.name.removeprefix("fin").isdecimal()]
    cage = Boundary("host_cage", ("cage", *of_sink), tuple(faces), h=host.h)
    if not module.sink:
        if not host.speed:
            raise InputError("host: with no heat sink there is no duct, and so no flow or fan. Give the air's speed.")
        cage = replace(cage, h=0.0, air=Convection(host.speed, host.direction))
    boundaries = [cage, Boundary("host_board", ("host_board",), ("z-", "z+"), h=host.h)]
    if module.cage.x != 0:
        nose = Box((0, 0, 0), (module.cage.x, width, height))
        boundaries.insert(0, Boundary("nose", ("shell", "connector"), within=nose, h=host.nose_h, ambient=host.room))
    if host.board_temperature:
        boundaries.append(Boundary("host_board_held", ("host_board",), ("z-",), temperature=host.board_temperature))
    return boundaries


def held_case(design: DesignTable, module: Module) -> list[Boundary]:
    assert design.module
    temperature = design.module.case_temperature
    if not temperature:
        return []
    usual = HOSTED[design.module.form].sink
    given = design.module.sink.given() if design.module.sink else {}
    assert usual
    _, width, height = module.shell.size
    top = Box((given.get("x", usual.x), 0, height), (given.get("length", usual.length), width, 0))
    return [Boundary("held_case", ("shell",), ("z+",), top, temperature=temperature)]


def host_ducts(design: DesignTable, module: Module | None) -> dict[str, DuctTable]:
    host = active_host(design)
    if not (host and module and module.sink and module.cage):
        return {}
    is_across = host.direction[0] == "y"
    if is_across and (module.sink.integrated or not module.sink.pins):
        raise InputError("host.direction: air cannot cross plate fins or a cage. Give a riding sink with pins.")
    if any(not duct.fins for duct in design.ducts.values()):
        raise InputError("ducts: the host already blows air through the sink. Remove the duct, or the host.")
    beside = module.cage.gap + module.cage.thickness if host.ports > 1 and not is_across else _BESIDE
    usual = {"top_gap": _UNDER_A_PORT if host.stacked else _ABOVE, "side_gap": beside}
    keys: dict[str, Any] = {} if module.sink.integrated else usual
    keys |= {key: value for key, value in host.given().items() if key in DuctTable.model_fields and key != "h"}
    keys |= {"in_series": host.ports if is_across else 1, "shared": host.shared if host.stacked else 0.0}
    return {HOST_AIR: DuctTable.model_construct(**keys, outlet_length=_BEHIND)}
