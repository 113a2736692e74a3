"""From ECXML's objects to the tables of a case. Lengths are in metres until they are written."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from optolife.errors import InputError
from optolife.geometries import Box
from optolife.inputs.cad.ecxml.elements import number, objects, parse, text, vector
from optolife.inputs.size_limits import MAX_ENTRIES

Keys = dict[str, Any]
_BLOCKS = ("solid3dblock", "solid2dblock", "printedcircuitboard", "solidcylinder", "tworesistormodel", "enclosure")
_SOURCES = ("sourceblock", "source2dblock")
# Files hold single precision, so faces this close, as a share of their distance from the origin, were one.
_NOISE = 5e-7
_TABLE_RANGE_K = (220, 450)


@dataclass
class Imported:
    title: str
    materials: dict[str, Keys] = field(default_factory=dict)
    solids: dict[str, tuple[Box, Keys]] = field(default_factory=dict)
    probes: dict[str, list[float]] = field(default_factory=dict)
    #: What was left out, and what was changed on the way.
    left_out: list[str] = field(default_factory=list)
    changed: list[str] = field(default_factory=list)
    _used: Counter[str] = field(default_factory=Counter)

    def add(self, name: str, box: Box, keys: Keys) -> None:
        if len(self.solids) >= MAX_ENTRIES["solids"]:
            raise InputError(f"it has over {MAX_ENTRIES['solids']:,} solids, which is the limit. Export one assembly.")
        self.solids[self.fresh(name)] = box, keys

    def fresh(self, name: str) -> str:
        """Names repeat in real files."""
        chosen = name
        while chosen in self.solids or chosen in self.probes:
            self._used[name] += 1
            chosen = f"{name} ({self._used[name] + 1})"
        return chosen


def read_ecxml(path: Path, beyond_domain: bool = False) -> Imported:
    root = parse(path)
    found = Imported(text(root, "name", path.stem))
    materials = {text(each, "name"): each for each in root.findall("materials/material")}
    domain = root.find("solutiondomain")
    inside = None if domain is None or beyond_domain else _box(domain)
    later = []
    for element, active in objects(root):
        label = f"{element.tag} '{text(element, 'name')}'"
        if not active:
            found.left_out.append(f"{label}: it is not active")
        elif element.tag in (*_SOURCES, "monitorpoint"):
            later.append(element)
        elif element.tag not in _BLOCKS:
            found.left_out.append(f"{label}{_watts(element)}: objects of this kind are not modelled")
        elif min(_box(element).size) <= 0:
            found.left_out.append(f"{label}{_watts(element)}: it has no thickness")
        elif inside and not inside.overlaps(_box(element)):
            found.left_out.append(f"{label}{_watts(element)}: it is outside the solution domain; --all keeps it")
        else:
            if inside and not _grown(inside).holds(_box(element)):
                found.changed.append(f"{label} reaches out of the solution domain, and is kept whole")
            _add_block(found, element, materials)
    if not found.solids:
        raise InputError("it has no active solid inside its solution domain. Check the export, or add --all.")
    for element in sorted(later, key=lambda element: element.tag == "monitorpoint"):
        (_add_probe if element.tag == "monitorpoint" else _add_source)(found, element)
    _snap(found)
    found.left_out.sort(key=lambda note: " W: " not in note)
    return found


def _box(element: Element) -> Box:
    at = vector(element, "location")
    return Box.between(at, np.add(at, vector(element, "size")).tolist())


def _grown(box: Box) -> Box:
    slack = 2 * _NOISE * np.abs([box.at, box.end]).max()
    return Box.between(np.subtract(box.at, slack).tolist(), np.add(box.end, slack).tolist())


def _watts(element: Element) -> str:
    return f", with {power:g} W" if (power := number(element, "powerDissipation", 0)) else ""


def _normal(element: Element) -> tuple[int, str]:
    """The axis across its plane, such as +xy, and that plane's sign."""
    plane = text(element, "plane", "+xy").lower()
    if len(others := {*"xyz"} - {*plane}) != 1:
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
        found.materials.setdefault(material, _material(materials[material]))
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
        found.left_out.append(f"enclosure '{name}': its walls have no thickness, or fill it")
        return
    found.changed.append(f"enclosure '{name}' is six walls around empty space; add a solid of air before what it holds")
    for axis, letter in enumerate("xyz"):
        for sign, face, inner in (("-", box.at[axis], box.at[axis] + wall), ("+", box.end[axis], box.end[axis] - wall)):
            found.add(f"{name} {letter}{sign}", box.spanning(axis, face, inner), {"material": material})


def _material(element: Element) -> Keys:
    law = next(iter(element.findall("thermalconductivity/*")), None)
    if law is None:
        raise InputError(f"the material '{text(element, 'name')}' has no conductivity. Give it one, and export again.")
    if law.tag == "orthotropic":
        keys: Keys = {
            "conductivity": [number(law, axis if law.find(axis) is not None else f"*/{axis}") for axis in "xyz"]
        }
    elif law.find("coeff") is not None:
        value, slope, reference = (number(law, key) for key in ("conductivity", "coeff", "tref"))
        keys = {"conductivity_table": [[f"{at} K", value + slope * (at - reference)] for at in _TABLE_RANGE_K]}
    else:
        keys = {"conductivity": number(law, "conductivity")}
    if (emissivity := number(element, "surfaceEmissivity", -1)) >= 0:
        keys["emissivity"] = emissivity
    density, heat = number(element, "density", 0), number(element, "specific_heat", 0)
    # Exports put 1 for both where a project never set them.
    return keys | ({"density": density, "specific_heat": heat} if min(density, heat) > 0 and density * heat > 1 else {})


def _add_source(found: Imported, element: Element) -> None:
    """A source adds heat and no material, so it becomes pieces of whatever solids it lies in."""
    name, box, power = text(element, "name", "source"), _box(element), number(element, "powerDissipation", 0)
    sides = [box]
    if element.tag == "source2dblock":
        axis = _normal(element)[0]
        depth = min(size for along, size in enumerate(box.size) if along != axis) / 1000
        sides = [box.spanning(axis, box.at[axis], box.at[axis] + way * depth) for way in (1, -1)]
    for side in sides:
        pieces: list[tuple[Box, str, Keys]] = []
        for host, (own, keys) in found.solids.items():
            if min(side.size) > 0 and _grown(side).overlaps(own) and (shared := _shared(side, own)):
                pieces = [each for each in pieces if not shared.holds(each[0])] + [(shared, host, keys)]
        volumes = [float(np.prod(each[0].size)) for each in pieces]
        plain = not any({"cylinder", "theta_jc"} & keys.keys() for _, _, keys in pieces)
        if power > 0 and plain and pieces and abs(sum(volumes) / np.prod(side.size) - 1) < 1e-3:
            for (shared, host, keys), volume in zip(pieces, volumes, strict=True):
                own_power = power * volume / sum(volumes)
                if _grown(shared).holds(found.solids[host][0]):
                    keys["power"] = keys.get("power", 0) + own_power
                else:
                    found.add(name, shared, {"material": keys["material"], "power": own_power})
                    found.changed += [f"the power of '{host}' now spreads around the source '{name}'"] * (
                        "power" in keys
                    )
            return
    why = "it does not lie wholly in plain blocks" if power > 0 else "it gives no heat"
    found.left_out.append(f"{element.tag} '{name}'{_watts(element)}: {why}")


def _shared(one: Box, other: Box) -> Box | None:
    box = Box.between(np.maximum(one.at, other.at).tolist(), np.minimum(one.end, other.end).tolist())
    return box if (np.array(box.size) > 1e-3 * np.minimum(one.size, other.size)).all() else None


def _add_probe(found: Imported, element: Element) -> None:
    name, at = text(element, "name", "probe"), vector(element, "location")
    if any(
        np.less_equal(_grown(box).at, at).all() and np.less_equal(at, _grown(box).end).all()
        for box, _ in found.solids.values()
    ):
        found.probes[found.fresh(name)] = at
    else:
        found.left_out.append(f"monitorpoint '{name}': it lies in no solid")


def _snap(found: Imported) -> None:
    """Faces that differ by rounding alone would leave gaps that insulate."""
    corners = np.array([(box.at, box.end) for box, _ in found.solids.values()])
    for axis in range(3):
        values, which = np.unique(corners[:, :, axis], return_inverse=True)
        slack = min(_NOISE * np.abs(values).max(), np.ptp(corners[:, :, axis], axis=1).min() / 10)
        starts = np.diff(values, prepend=-np.inf) > slack
        snapped = values[starts][np.cumsum(starts) - 1].round(int(np.ceil(-np.log10(slack))))
        corners[:, :, axis] = snapped[which].reshape(-1, 2)
    for (name, (_, keys)), (low, high) in zip(list(found.solids.items()), corners.tolist(), strict=True):
        found.solids[name] = Box.between(low, high), keys
