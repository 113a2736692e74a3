"""Cylinders."""

import math
from dataclasses import replace

import numpy as np

from optolife.errors import InputError
from optolife.geometries.shapes.polyhedra import Polyhedron, cylinder_triangles
from optolife.geometries.shapes.solids import Box, Solid


def as_cylinder(solid: Solid, axis: int, steps: int = 4) -> Solid:
    """The cylinder that fills a solid's box.

    Args:
        solid: Its box must be square across the axis.
        axis: 0, 1 or 2 for x, y or z.
        steps: The number of boxes that stand for it in a problem with resolved airflow. Others have the true shape.

    Returns:
        The same solid with that shape.
    """
    one, other = (along for along in range(3) if along != axis)
    radius = solid.box.size[one] / 2
    if not math.isclose(2 * radius, solid.box.size[other], rel_tol=1e-4):
        raise InputError(
            f"a cylinder along {'xyz'[axis]} needs equal sizes along the other two axes. Correct its size."
        )
    angles = (np.arange(steps) + 0.5) * math.pi / 2 / steps
    wide, high = np.cos(angles), np.sin(angles)
    scale = radius * math.sqrt(math.pi / (4 * wide @ np.diff(high, prepend=0)))
    first, second = (solid.box.at[along] + radius for along in (one, other))
    pieces: list[Box] = [
        solid.box.spanning(one, first - across, first + across).spanning(other, second - up, second + up)
        for across, up in zip((scale * wide).tolist(), (scale * high).tolist(), strict=True)
    ]
    x, y, z = (1.0 if along == axis else math.pi * radius / (4 * scale * float(wide[0])) for along in range(3))
    centre = np.add(solid.box.at, solid.box.end) / 2
    shape = Polyhedron(cylinder_triangles(centre, np.eye(3)[axis], radius, solid.box.size[axis]))
    return replace(solid, shape=shape, pieces=tuple(pieces), surface=(x, y, z))
