"""A package as two resistors, from its junction to its case and to its board (JEDEC JESD15-3)."""

from collections.abc import Sequence
from dataclasses import replace

from optolife.geometries.shapes.solids import FACES, Box, Contact, Solid

# Each of the three nodes is at one temperature, and the junction's edge is too thin to lose heat by.
_NODE_CONDUCTIVITY, _JUNCTION_SHARE = 1e4, 0.02
_SEALED = 1.0


def node_names(name: str) -> tuple[str, str, str]:
    """The board's side, the junction and the case."""
    return f"{name}_base", name, f"{name}_case"


def two_resistor(
    solid: Solid, theta_jc: float, theta_jb: float, case_face: str = "z+"
) -> tuple[list[Solid], list[Contact]]:
    """Split a solid into a two-resistor package: a base, a junction and a case.

    Args:
        solid: The whole package. The junction keeps its name, power and limit.
        theta_jc: From junction to case, in K/W.
        theta_jb: From junction to board, in K/W.
        case_face: The direction in which the case faces.

    Returns:
        The three solids that replace it, and the two contacts between them.
    """
    axis, side = divmod(FACES.index(case_face), 2)
    foot, top = (solid.box.at[axis], solid.box.end[axis])[:: 1 if side else -1]
    below, above = (foot + (top - foot) * (1 + sign * _JUNCTION_SHARE) / 2 for sign in (-1, 1))
    material = replace(
        solid.material, name=f"{solid.material.name} package", conductivity=(_NODE_CONDUCTIVITY,) * 3, law=None
    )
    base, junction, case = node_names(solid.name)
    return [
        Solid(base, solid.box.spanning(axis, foot, below), material),
        replace(solid, box=solid.box.spanning(axis, below, above), material=material),
        Solid(case, solid.box.spanning(axis, above, top), material),
    ], [
        Contact(f"{junction} theta_jb", (junction,), (base,), theta_jb, total=True),
        Contact(f"{junction} theta_jc", (junction,), (case,), theta_jc, total=True),
    ]


def is_inside_package(contact: Contact) -> bool:
    """Whether it is one of a package's two resistors, or the seal of its junction's edge."""
    return contact.name in (f"{contact.one[0]} {part}" for part in ("theta_jc", "theta_jb", "edge"))


def sealed_edge(junction: Solid, solids: Sequence[Solid]) -> Contact:
    """Heat leaves a junction by its two resistors, and not into a pad or potting beside it."""
    slack = 1e-3 * min(junction.box.size)
    near = Box.between([x - slack for x in junction.box.at], [x + slack for x in junction.box.end])
    others = (each for each in solids if each.name not in node_names(junction.name) and not each.material.transparent)
    beside = tuple(each.name for each in others if each.box.overlaps(near))
    return Contact(f"{junction.name} edge", (junction.name,), beside, _SEALED, required=False)
