"""From a design's tables to its materials."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from optolife.errors import InputError, suggestion
from optolife.geometries import MATERIALS, ConductivityTable, Material, PowerLaw
from optolife.geometries.boards.laminates import Layer, laminate, with_vias
from optolife.inputs.case.schema.design import DesignTable
from optolife.inputs.case.schema.fields import Table
from optolife.inputs.case.schema.materials import MaterialTable
from optolife.inputs.messages import naming

Materials = Mapping[str, Material]


def build_materials(design: DesignTable) -> Materials:
    """Each may draw on the library, and on those above it."""
    materials = dict(MATERIALS)
    for name, table in design.materials.items():
        materials[name] = _material(name, table, materials)
    return materials


def look_up(key: str, name: str, materials: Materials) -> Material:
    if name not in materials:
        raise InputError(f"{key}: there is no material '{name}'. {suggestion(name, materials)}")
    return materials[name]


def _material(name: str, table: MaterialTable, known: Materials) -> Material:
    changes = {key: value for key, value in table.given().items() if key in Material.__dataclass_fields__}
    if table.conductivity_table:
        temperatures, values = zip(*sorted(table.conductivity_table), strict=True)
        law = ConductivityTable(temperatures, tuple(value / values[0] for value in values))
        changes |= {"conductivity": (values[0],) * 3, "law": law}
    elif table.temperature_exponent is not None and table.reference_temperature:
        exponent = table.temperature_exponent
        changes["law"] = PowerLaw(exponent, table.reference_temperature) if exponent else None
    if table.density and table.specific_heat:
        changes["heat_capacity"] = table.density * table.specific_heat

    original = known.get(table.based_on or name)
    if original and not (table.kind or table.layers):
        # Conductivities that are stated along x, y and z stay along them.
        is_pinned = original.kind == "laminate" and "conductivity" in changes
        changes["kind"] = "other" if is_pinned else original.kind
    if original and table.transparent is None:
        changes["transparent"] = original.transparent

    def named(key: str, other: str) -> Material:
        return look_up(f"materials.{name}.{key}", other, known)

    if table.layers:
        layers = [
            Layer(layer.thickness * layer.count, named("layers", layer.material), layer.coverage)
            for layer in table.layers
        ]
        material = replace(laminate(name, layers, named("filler", table.filler)), **changes)
    elif table.based_on:
        material = replace(named("based_on", table.based_on), name=name, **changes)
    else:
        material = Material(name, **changes)
    vias = table.vias
    if not vias:
        return material
    barrel, fill = named("vias.material", vias.material), named("vias.fill", vias.fill)
    with naming(f"materials.{name}"):
        return with_vias(material, vias.pitch, vias.diameter, vias.plating, barrel, fill)


def keys_with_material(
    key: str, table: Table | None, materials: Materials, usual: Material | None = None
) -> dict[str, Any]:
    """A table's keys, with its material looked up; a case may have replaced the usual one too."""
    given = ({"material": usual.name} if usual else {}) | (table.given() if table else {})
    if "material" in given:
        given["material"] = look_up(f"{key}.material", given["material"], materials)
    return given
