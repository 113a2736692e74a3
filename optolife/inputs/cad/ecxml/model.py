"""From ECXML's objects to the tables of a case. Lengths are in metres until they are written."""

from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from optolife.errors import InputError, shortened
from optolife.geometries import Box
from optolife.inputs.cad.ecxml.boxes import grown, snapped
from optolife.inputs.cad.ecxml.elements import number, objects, parse, text, vector
from optolife.inputs.cad.ecxml.imported import Imported, Keys
from optolife.inputs.cad.ecxml.materials import material_keys
from optolife.inputs.cad.ecxml.sources import Source, add_source

_BLOCKS = ("solid3dblock", "solid2dblock", "printedcircuitboard", "solidcylinder", "tworesistormodel", "enclosure")
_SOURCES = ("sourceblock", "source2dblock")
_SEA_LEVEL_PA = 101_325


def read_ecxml(path: Path, beyond_domain: bool = False) -> Imported:
    root = parse(path)
    found = Imported(text(root, "name", path.stem))
    materials = {text(each, "name"): each for each in root.findall("materials/material")}
    domain = root.find("solutiondomain")
    inside = None if domain is None or domain.find("size") is None or beyond_domain else _box(domain)
    sources, probes = [], []
    for element, active in objects(root):
        label = f"{element.tag} '{text(element, 'name')}'"
        if not active:
            found.left_out.append(f"{label}: it is not active")
        elif element.tag == "monitorpoint":
            probes.append(element)
        elif why := _why_left_out(element, inside):
            found.left_out.append(f"{label}{_watts(element)}: {why}")
        else:
            if inside and not grown(inside).holds(_box(element)):
                found.changed.append(f"{label} reaches out of the solution domain, and is kept whole")
            if element.tag in _SOURCES:
                name, power = text(element, "name", "source"), number(element, "powerDissipation")
                sources.append(Source(name, label, _box(element), power, _flat_axis(element)))
            else:
                _add_block(found, element, materials)
    if not found.solids:
        raise InputError("it has no active solid inside its solution domain. Check the export, or add --all.")
    boxes = iter(snapped([*(box for box, _ in found.solids.values()), *(source.box for source in sources)]))
    found.solids = {name: (next(boxes), keys) for name, (_, keys) in found.solids.items()}
    if "icepak" in text(root, "producer").lower():
        _put_inner_solids_last(found)
    for source, box in zip(sources, boxes, strict=True):
        add_source(found, source._replace(box=box))
    for element in probes:
        _add_probe(found, element)
    _take_ambient(found, root)
    found.left_out.sort(key=lambda note: " W: " not in note)
    return found


def _why_left_out(element: Element, inside: Box | None) -> str | None:
    if element.tag == "heatsink":
        return "it lists no blocks"
    if element.tag not in (*_BLOCKS, *_SOURCES):
        return "objects of this kind are not modelled"
    if element.tag in _SOURCES and number(element, "powerDissipation", 0) <= 0:
        return "it gives no heat"
    box, flat = _box(element), _flat_axis(element)
    if any(size <= 0 for axis, size in enumerate(box.size) if axis != flat):
        return "it has no thickness"
    if inside and flat is not None:
        # A 2D source on the domain's own face is inside it.
        slack = inside.at[flat] - grown(inside).at[flat]
        box = box.spanning(flat, box.at[flat] - slack, box.at[flat] + slack)
    return "it is outside the solution domain; --all keeps it" if inside and not inside.overlaps(box) else None


def _flat_axis(element: Element) -> int | None:
    """That along which a source has no size: what a 2D one states there means nothing."""
    if element.tag == "source2dblock":
        return _normal(element)[0]
    size = vector(element, "size") if element.tag == "sourceblock" else []
    return size.index(0) if 0 in size else None


def _box(element: Element) -> Box:
    at, flat = vector(element, "location"), _flat_axis(element)
    size = [0.0 if axis == flat else number(element, f"size/{letter}") for axis, letter in enumerate("xyz")]
    return Box.between(at, np.add(at, size).tolist())


def _watts(element: Element) -> str:
    return f", with {power:g} W" if (power := number(element, "powerDissipation", 0)) else ""


def _normal(element: Element) -> tuple[int, str]:
    """The axis across its plane, such as +xy, and that plane's sign."""
    plane = text(element, "plane", "+xy").lower()
    others = {*"xyz"} - {*plane}
    if len(others) != 1:
        raise InputError(f"'{text(element, 'name')}' has the plane '{plane}'. Use one such as +xy.")
    return "xyz".index(others.pop()), "-" if plane.startswith("-") else "+"


def _add_block(found: Imported, element: Element, materials: dict[str, Element]) -> None:
    name, box, material = text(element, "name", element.tag), _box(element), text(element, "material")
    power = number(element, "powerDissipation", 0)
    if element.tag == "tworesistormodel" and material not in materials:
        keys: Keys = {"material": "silicon"}
    elif material not in materials:
        raise InputError(
            f"'{name}' is made of '{material}', which the file does not define. Export it with its materials."
        )
    else:
        keys = {"material": material}
        found.materials.setdefault(material, material_keys(materials[material]))
    if power < 0:
        found.left_out.append(f"the power of '{name}', {power:g} W: a solid cannot draw heat")
    keys |= {"power": power} if power > 0 else {}
    if element.tag == "solidcylinder":
        keys["cylinder"] = "xyz"[_normal(element)[0]]
    if element.tag == "tworesistormodel":
        axis, sign = _normal(element)
        keys |= {
            "theta_jc": number(element, "thetaJC"),
            "theta_jb": number(element, "thetaJB"),
            "case_face": "xyz"[axis] + sign,
        }
    if element.tag != "enclosure":
        found.add(name, box, keys)
        return
    wall = number(element, "wallThickness")
    if not 0 < wall < min(box.size) / 2:
        found.left_out.append(f"enclosure '{name}'{_watts(element)}: its walls have no thickness, or fill it")
        return
    if power > 0:
        found.left_out.append(f"the power of '{name}', {power:g} W: ECXML gives an enclosure none")
    found.changed.append(f"enclosure '{name}' is six walls around empty space; add a solid of air before what it holds")
    for axis, letter in enumerate("xyz"):
        for sign, face, inner in (("-", box.at[axis], box.at[axis] + wall), ("+", box.end[axis], box.end[axis] - wall)):
            found.add(f"{name} {letter}{sign}", box.spanning(axis, face, inner), {"material": material})


def _put_inner_solids_last(found: Imported) -> None:
    """In Icepak a solid that lies wholly inside another wins, whichever comes first."""
    names = list(found.solids)
    low, high = (np.array([getattr(box, end) for box, _ in found.solids.values()]).round(12) for end in ("at", "end"))
    order: list[int] = []
    moved: dict[str, None] = {}
    for index in range(len(names)):
        within = ((low >= low[index]) & (high <= high[index])).all(axis=1)
        smaller = ((low > low[index]) | (high < high[index])).any(axis=1)
        inner = [earlier for earlier in order if within[earlier] and smaller[earlier]]
        order = [*(earlier for earlier in order if not (within[earlier] and smaller[earlier])), index, *inner]
        moved |= dict.fromkeys(f"'{names[earlier]}'" for earlier in inner)
    found.solids = {names[index]: found.solids[names[index]] for index in order}
    if moved:
        found.changed.append(f"in Icepak a solid inside another wins, so these now follow it: {shortened(moved)}")


def _add_probe(found: Imported, element: Element) -> None:
    name, at = text(element, "name", "probe"), vector(element, "location")
    if any(
        np.less_equal(grown(box).at, at).all() and np.less_equal(at, grown(box).end).all()
        for box, _ in found.solids.values()
    ):
        found.probes[found.fresh(name)] = at
    else:
        found.left_out.append(f"monitorpoint '{name}': it lies in no solid")


def _take_ambient(found: Imported, root: Element) -> None:
    given = root.find(".//ambientconditions")
    if given is None or not text(given, "temperature"):
        return
    air, pressure = number(given, "temperature"), number(given, "pressure", 0)
    if not 150 < air < 1000:
        found.left_out.append(f"the ambient temperature of {air:g}: it is not a plausible one in kelvin")
        return
    found.ambient = air
    if abs((walls := number(given, "radiantTemperature", air)) - air) > 0.05:
        found.left_out.append(f"the radiant temperature of {walls:g} K: a boundary radiates to its own ambient")
    # Some exports give the gauge pressure, which is 0.
    if pressure and abs(pressure / _SEA_LEVEL_PA - 1) > 0.02:
        found.left_out.append(f"the ambient pressure of {pressure:g} Pa: give air.altitude if the case has airflow")
