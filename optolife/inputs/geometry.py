"""From a design's tables to the thermal problem."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from optolife.errors import InputError, suggestion
from optolife.geometries import MATERIALS, Box, Component, ConductivityTable, Material, Pad, PowerLaw, Solid
from optolife.geometries.coolers import build_cooler
from optolife.geometries.modules import FORMS, build_module
from optolife.geometries.pads import build_pad
from optolife.inputs.devices import build_cooler_model
from optolife.inputs.fields import Table
from optolife.inputs.limits import MAX_SOLIDS
from optolife.inputs.messages import naming
from optolife.inputs.parts import mounted
from optolife.inputs.schema import BoundaryTable, DesignTable, MaterialTable, ModuleTable
from optolife.thermal.problem import Boundary, Probe, Problem

Materials = Mapping[str, Material]


def build_problem(design: DesignTable) -> Problem | None:
    """In order: the module's solids, `solids`, the parts', the coolers and the pads. None if there are none."""
    materials = {**MATERIALS, **{name: _material(name, table) for name, table in design.materials.items()}}
    solids: list[Solid] = []

    def add(key: str, new: list[Solid]) -> None:
        for solid in new:
            if solid.name in taken:
                raise InputError(f"{key}: there is already a solid '{solid.name}'. Rename this one.")
            taken.add(solid.name)
        solids.extend(new)

    taken: set[str] = set()
    if design.module:
        add("components", _module(design, design.module, materials))
    elif design.components:
        raise InputError('components: they sit on a module\'s board. Add [module] with form = "xfp", or use solids.')
    for name, table in design.solids.items():
        given = _given(f"solids.{name}", table, materials)
        add(f"solids.{name}", [Solid(name, Box(given.pop("at"), given.pop("size")), **given)])
    if len(solids) + sum(bool(part.size) for part in design.parts.values()) > MAX_SOLIDS:
        raise InputError(f"there are over {MAX_SOLIDS:,} solids, which is the limit. Give small parts no size.")
    solids[:] = mounted(design, solids, materials)
    taken.update(solid.name for solid in solids)
    for name, cooler in design.coolers.items():
        conductance = build_cooler_model(cooler).conductance
        add(f"coolers.{name}", build_cooler(name, Box(cooler.at, cooler.size), cooler.cold_face, conductance))
    for name, pad in design.pads.items():
        given = _given(f"pads.{name}", pad, materials, Pad.material)
        with naming(f"pads.{name}"):
            built = build_pad(Pad(name, **given), solids)
        add(f"pads.{name}", built)

    if not solids:
        if design.boundaries or design.probes:
            raise InputError("there are boundaries or probes but no solids. Add solids, or remove them.")
        return None
    boundaries = [_boundary(name, table) for name, table in design.boundaries.items()]
    return Problem(
        tuple(solids), tuple(boundaries), tuple(Probe(name, table.at) for name, table in design.probes.items())
    )


def _boundary(name: str, table: BoundaryTable) -> Boundary:
    given = table.given()
    if table.within:
        given["within"] = Box(table.within.at, table.within.size)
    return Boundary(name, **given)


def _given(key: str, table: Table | None, materials: Materials, usual: Material | None = None) -> dict[str, Any]:
    """A table's keys, with its material looked up; a case may have replaced the usual one too."""
    given = ({"material": usual.name} if usual else {}) | (table.given() if table else {})
    if "material" in given:
        given["material"] = _look_up(f"{key}.material", given["material"], materials)
    return given


def _look_up(key: str, name: str, materials: Materials) -> Material:
    if name not in materials:
        raise InputError(f"{key}: there is no material '{name}'. {suggestion(name, materials)}")
    return materials[name]


def _material(name: str, table: MaterialTable) -> Material:
    changes = {key: value for key, value in table.given().items() if key in Material.__dataclass_fields__}
    if table.conductivity_table:
        temperatures, values = zip(*sorted(table.conductivity_table), strict=True)
        law = ConductivityTable(temperatures, tuple(value / values[0] for value in values))
        changes |= {"conductivity": (values[0],) * 3, "law": law}
    elif table.temperature_exponent is not None and table.reference_temperature:
        exponent = table.temperature_exponent
        changes["law"] = PowerLaw(exponent, table.reference_temperature) if exponent else None
    if table.based_on:
        return replace(_look_up(f"materials.{name}.based_on", table.based_on, MATERIALS), name=name, **changes)
    return Material(name, **changes)


def _module(design: DesignTable, table: ModuleTable, materials: Materials) -> list[Solid]:
    module = FORMS[table.form]
    pieces: dict[str, Any] = {}
    for name, usual in vars(module).items():
        changes = _given(f"module.{name}", getattr(table, name), materials, usual.material)
        pieces[name] = replace(usual, **changes) if changes.pop("fitted", True) else None
    components = [
        Component(name, **_given(f"components.{name}", component, materials, Component.material))
        for name, component in design.components.items()
    ]
    with naming("module"):
        return build_module(replace(module, **pieces), components)
