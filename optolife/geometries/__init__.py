"""Shapes, materials and module builders. Lengths are in metres."""

from optolife.geometries.materials.library import MATERIALS
from optolife.geometries.materials.properties import ConductivityTable, Material, PowerLaw
from optolife.geometries.modules.builder import Component, Module, build_module, module_contacts
from optolife.geometries.modules.forms import FORMS
from optolife.geometries.modules.packages import two_resistor
from optolife.geometries.modules.pads import Pad, build_pad
from optolife.geometries.shapes.cylinders import as_cylinder
from optolife.geometries.shapes.solids import Box, Contact, Solid, rotated

__all__ = [
    "FORMS",
    "MATERIALS",
    "Box",
    "Component",
    "ConductivityTable",
    "Contact",
    "Material",
    "Module",
    "Pad",
    "PowerLaw",
    "Solid",
    "as_cylinder",
    "build_module",
    "build_pad",
    "module_contacts",
    "rotated",
    "two_resistor",
]
