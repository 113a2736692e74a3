"""Keeping hundreds of small parts from cutting the grid to pieces."""

import math

from optolife.geometries.shapes.layout import MAX_BLOCKS, planes_of
from optolife.inputs.case.build.materials import build_materials
from optolife.inputs.case.build.problem import build_solids
from optolife.inputs.case.referenced_files import ReferencedFiles
from optolife.inputs.case.schema.design import DesignTable
from optolife.inputs.case.schema.parts import SMALL_POWER

_MANY_PARTS, _SLOW_BLOCKS = 30, 500_000


def without_small_solids(design: DesignTable, files: ReferencedFiles) -> tuple[DesignTable, list[str]]:
    """Where no grid could follow every part, the small ones lose their solids, as they do in a bill of materials."""
    small = [
        name
        for name, part in design.parts.items()
        if part.size and part.position and not part.limit and part.power * part.quantity < SMALL_POWER
    ]
    if len(small) < _MANY_PARTS:
        return design, []
    planes, _ = planes_of(build_solids(design, build_materials(design), files))
    blocks = math.prod(len(each) - 1 for each in planes)
    if blocks <= MAX_BLOCKS:
        slow = f"The solids' faces cut space into {blocks:,} blocks, so a solve will be slow. Give small parts no size."
        return design, [slow] * (blocks > _SLOW_BLOCKS)
    others = [design.pads, design.contacts, design.boundaries, design.lasers, design.coolers, design.transient]
    mentions = repr([*others, [(part.solid, part.region, part.board) for part in design.parts.values()]])
    small = [name for name in small if repr(name) not in mentions]
    parts = design.parts | {name: design.parts[name].model_copy(update={"size": None}) for name in small}
    return design.model_copy(update={"parts": parts}), [
        f"No grid could follow so many parts, so the {len(small)} with under 20 mW and no limit get no solid. Each "
        "reads the board at its position, and its heat is spread over the board."
    ]
