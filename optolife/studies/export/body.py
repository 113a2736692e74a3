"""What is handed over: a design's own solids at their working powers, with patches in place of its cooling."""

import re
from collections.abc import Sequence
from dataclasses import replace
from fnmatch import fnmatchcase

import numpy as np

from optolife.arrays import Floats
from optolife.errors import InputError, suggestion
from optolife.geometries.shapes.solids import FACES, Box
from optolife.inputs.case.design import Design
from optolife.studies.coupling.devices import Devices
from optolife.thermal.compact_model import FILM_RANGE
from optolife.thermal.problem import Boundary, Problem
from optolife.thermal.solution import Solution

_OF_HOST = ("cage", "cage_gap", "edge_connector", "host_board")
_SIDES = dict(zip(FACES, ("x_low", "x_high", "y_low", "y_high", "bottom", "top"), strict=True))
_MOST_PORTS, OTHERS = 16, "other parts"


def matching(patterns: Sequence[str], names: Sequence[str], option: str) -> list[str]:
    found: list[str] = []
    for pattern in patterns:
        matched = [pattern] if pattern in names else [name for name in names if fnmatchcase(name, pattern)]
        if not matched:
            raise InputError(f"{option}: there is no solid '{pattern}'. {suggestion(pattern, names)}")
        found += matched
    return list(dict.fromkeys(found))


def surroundings(design: Design, without: Sequence[str]) -> list[str]:
    """The solids that belong to whoever takes the model: those named, a duct's air, and a module's host."""
    assert design.problem
    names = [solid.name for solid in design.problem.solids]
    found = [
        *matching(without, names, "without"),
        *(name for own in design.problem.regions for name in own.solids if name != "cavity"),
    ]
    if design.form:
        found += [
            name for name in names if name in _OF_HOST or ("sink" in names and re.fullmatch(r"sink|fin\d+", name))
        ]
    return list(dict.fromkeys(found))


def body_of(problem: Problem, left_out: Sequence[str], is_module: bool, by_boundary: bool) -> Problem:
    """Every patch has the highest film coefficient, which asks the most of the grid."""
    solids = tuple(solid for solid in problem.solids if solid.name not in left_out)
    opaque = tuple(solid.name for solid in solids if not solid.material.transparent or solid.cut)
    patches = [Boundary(name, opaque, (face,)) for face, name in _SIDES.items()]
    boxes = {solid.name: solid.boxes for solid in problem.solids if solid.name in left_out}
    if by_boundary:
        patches = [Boundary("elsewhere", opaque)]
        for boundary in problem.boundaries:
            picked = tuple(name for name in opaque if boundary.solids is None or name in boundary.solids)
            if picked:
                patches.append(Boundary(boundary.name, picked, boundary.faces, boundary.within))
    elif is_module:
        shell = next(solid.box for solid in solids if solid.name == "shell")
        if "sink" in boxes:
            foot = min(boxes["sink"], key=lambda box: box.at[2])
            patches.append(Boundary("sink_seat", opaque, ("z+",), foot.spanning(2, shell.end[2], shell.end[2])))
        mouth = min((box.at[0] for box in boxes.get("cage", ())), default=shell.at[0])
        if mouth > shell.at[0]:
            patches.append(Boundary("nose", opaque, within=Box.between(shell.at, (mouth, *shell.end[1:]))))
    contacts = (
        replace(contact, one=_without(contact.one, left_out), other=_without(contact.other, left_out))
        for contact in problem.contacts
    )
    return Problem(
        solids,
        tuple(replace(patch, h=FILM_RANGE[1]) for patch in patches),
        contacts=tuple(contact for contact in contacts if contact.one and contact.other),
    )


def _without(names: tuple[str, ...], left_out: Sequence[str]) -> tuple[str, ...]:
    return tuple(name for name in names if name not in left_out)


def ports_of(design: Design, body: Problem, solved: Solution, chosen: Sequence[str]) -> dict[str, Floats]:
    """Each with the share of its power that goes to each solid. Heated solids that have none of their own share one."""
    names = [solid.name for solid in body.solids]
    present = [name for name in names if name in solved.solids]
    # A device's heat is not in proportion to the others', so it always has a port.
    needed = [name for name in Devices(design.lasers, design.coolers).ports if name in present]
    usual = sorted((solid for solid in body.solids if solid.power or solid.limit), key=lambda solid: -abs(solid.power))
    wanted = matching(chosen, present, "ports") or [solid.name for solid in usual[:_MOST_PORTS]]
    ports = {name: np.eye(len(names))[names.index(name)] for name in dict.fromkeys([*wanted, *needed])}
    others = np.array([0.0 if solid.name in ports else solid.power for solid in body.solids])
    if others.any():
        ports[OTHERS] = others / others.sum()
    if not ports:
        raise InputError("no solid has a power or a limit. Name the solids whose temperatures are wanted as ports.")
    return ports
