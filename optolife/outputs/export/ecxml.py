"""Blocks as JEDEC ECXML (JEP181), in metres, kelvin and watts."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from xml.etree.ElementTree import Comment, Element, SubElement, indent, tostring

import numpy as np

from optolife.geometries import Box, Material
from optolife.geometries.materials.properties import DEFAULT_EMISSIVITY, ConductivityTable
from optolife.inputs.cad.ecxml.materials import TRANSPARENT
from optolife.outputs.common.documents import FORMAT
from optolife.outputs.common.text import printable
from optolife.studies.export.blocks import Block

# The schema allows only this and Icepak. In Flotherm, as here, the later of two overlapping solids wins.
_PRODUCER = "FloTHERM"
_SEA_LEVEL_PA = 101_325
_PLANES = ("yz", "xz", "xy")
_CURVE_K = np.arange(200.0, 601, 10)
# Only their product is known.
_SPECIFIC_HEAT = 1000.0


def ecxml_text(title: str, blocks: Sequence[Block], ambient: float | None) -> str:
    root = Element("neutralXML")
    root.append(Comment(f" Written by optolife, format {FORMAT} "))
    _add(root, name=title, producer=_PRODUCER)
    corners = np.array([end for own in blocks for end in (own.box.at, own.box.end)])
    domain = SubElement(root, "solutionDomain")
    _place(domain, Box.between(corners.min(0).tolist(), corners.max(0).tolist()))
    if ambient:
        _add(
            SubElement(domain, "ambientConditions"),
            temperature=ambient,
            radiantTemperature=ambient,
            pressure=_SEA_LEVEL_PA,
        )
    materials, geometry = SubElement(root, "materials"), SubElement(root, "geometry")
    named: dict[Material, str] = {}
    uses = Counter[str]()
    for block in blocks:
        material = replace(block.material, source="")
        if material not in named and not block.package:
            # A material's name must not be one of the built-in ones, whose other properties it would inherit.
            named[material] = f"{len(named) + 1} {material.name}" + TRANSPARENT * material.transparent
            _material(SubElement(materials, "material"), named[material], material)
        uses[block.name] += 1
        kind = "twoResistorModel" if block.package else "solid3dBlock" if block.axis is None else "solidCylinder"
        element = SubElement(geometry, kind)
        _add(element, name=block.name + (f" ({uses[block.name]})" if uses[block.name] > 1 else ""), active="true")
        _place(element, block.box)
        if block.package:
            to_case, to_board, face = block.package
            plane = face[1] + _PLANES["xyz".index(face[0])]
            _add(element, plane=plane, powerDissipation=block.power, thetaJC=to_case, thetaJB=to_board)
            continue
        if block.axis is not None:
            _add(element, plane="+" + _PLANES[block.axis])
        _add(element, material=named[material], powerDissipation=block.power)
    if not named:
        root.remove(materials)
    indent(root)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + tostring(root, "unicode") + "\n"


def _add(parent: Element, **values: str | float) -> None:
    for tag, value in values.items():
        SubElement(parent, tag).text = printable(value) if isinstance(value, str) else _decimal(value)


def _decimal(value: float) -> str:
    """With no exponent, which XML Schema's decimals may not have."""
    return np.format_float_positional(value, 12, fractional=False, trim="-")


def _place(element: Element, box: Box) -> None:
    for tag, (x, y, z) in (("location", box.at), ("size", box.size)):
        _add(SubElement(element, tag), x=x, y=y, z=z)


def _material(element: Element, name: str, material: Material) -> None:
    heat = _SPECIFIC_HEAT if material.heat_capacity else 1
    emissivity = DEFAULT_EMISSIVITY if material.emissivity is None else material.emissivity
    _add(
        element,
        name=name,
        density=(material.heat_capacity or 1) / heat,
        specific_heat=heat,
        surfaceEmissivity=emissivity,
    )
    law, (x, y, z) = SubElement(element, "thermalConductivity"), material.conductivity
    if not x == y == z:
        _add(SubElement(law, "orthotropic"), x=x, y=y, z=z)
    elif material.law:
        curve = SubElement(law, "nonLinearTemperatureDependant")
        known = np.array(material.law.temperatures) if isinstance(material.law, ConductivityTable) else _CURVE_K
        for at, factor in zip(known.tolist(), material.law.factor(known).tolist(), strict=True):
            _add(SubElement(curve, "tempCurvePoint"), temperature=at, conductivity=x * factor)
    else:
        _add(SubElement(law, "isotropic"), conductivity=x)
