"""The XML itself: parsed with no entities, and looked up in any letter case."""

import math
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from optolife.errors import InputError
from optolife.inputs.text import read_bytes


def parse(path: Path) -> Element:
    try:
        root = ElementTree.fromstring(read_bytes(path), forbid_dtd=True)
    except DefusedXmlException:
        raise InputError(
            "it declares a DTD, entities or external references, which ECXML has no use for. Remove them."
        ) from None
    except (ParseError, ValueError, LookupError) as error:
        raise InputError(f"it is not valid XML: {error}. Export it again.") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2].lower()
    if root.find("geometry") is None:
        raise InputError("it has no <geometry>, so it is not ECXML. Export the project as ECXML.")
    return root


def text(element: Element, key: str, usual: str = "") -> str:
    return " ".join((element.findtext(key.lower()) or "").split()) or usual


def number(element: Element, key: str, usual: float | None = None) -> float:
    found = text(element, key)
    if not found and usual is not None:
        return usual
    try:
        if not math.isfinite(value := float(found)):
            raise ValueError
    except ValueError:
        raise InputError(
            f"'{text(element, 'name', element.tag)}' has no number for <{key}>. Correct it, or export again."
        ) from None
    return value


def vector(element: Element, key: str) -> list[float]:
    return [number(element, f"{key}/{axis}") for axis in "xyz"]


def objects(root: Element) -> Iterator[tuple[Element, bool]]:
    """Each object in the file's order, and whether it and all that it is part of are active."""
    waiting = [(element, True) for element in reversed(root.findall("geometry/*"))]
    while waiting:
        element, active = waiting.pop()
        active &= text(element, "active", "true").lower() not in ("false", "0")
        members = element.findall("geometry/*") + element.findall("parts/*")
        # A heat sink is only a list of blocks. One that lists none is reported with what is not modelled.
        if element.tag == "assembly" or (element.tag == "heatsink" and members):
            waiting += [(child, active) for child in reversed(members)]
        else:
            yield element, active
