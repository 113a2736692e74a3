"""Shapes, materials and module builders. Lengths are in metres."""

from optolife.geometries.cylinders import as_cylinder
from optolife.geometries.forms import FORMS, XFP
from optolife.geometries.library import MATERIALS
from optolife.geometries.materials import ConductivityTable, Material, PowerLaw
from optolife.geometries.modules import Component, Module, build_module, module_contacts
from optolife.geometries.packages import two_resistor
from optolife.geometries.pads import Pad, build_pad
from optolife.geometries.shapes import Box, Contact, Solid

__all__ = [
    "FORMS",
    "MATERIALS",
    "XFP",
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
    "two_resistor",
]
