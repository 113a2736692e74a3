"""Shapes, materials and module builders. Lengths are in metres."""

from optolife.geometries.library import MATERIALS
from optolife.geometries.materials import ConductivityTable, Material, PowerLaw
from optolife.geometries.modules import XFP, Component, Module, build_module
from optolife.geometries.pads import Pad, build_pad
from optolife.geometries.shapes import Box, Solid

__all__ = [
    "MATERIALS",
    "XFP",
    "Box",
    "Component",
    "ConductivityTable",
    "Material",
    "Module",
    "Pad",
    "PowerLaw",
    "Solid",
    "build_module",
    "build_pad",
]
