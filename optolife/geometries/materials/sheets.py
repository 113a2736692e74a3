"""A laminate conducts well along its sheet and poorly through it, whichever way that lies."""

from dataclasses import replace

import numpy as np

from optolife.geometries.shapes.polyhedra import main_axes, normals_and_areas
from optolife.geometries.shapes.solids import Solid

#: A solid is a sheet if it is at least this many times as wide as it is thick. Any other may be a patch of a board.
_SLENDER = 5.0


def with_laminate_laid_flat(solid: Solid) -> Solid:
    """If it is a sheet of a laminate, with the material's z across that sheet."""
    if solid.material.kind != "laminate":
        return solid
    own_axes = solid.shape.axes if solid.shape else np.eye(3)
    axes = main_axes(*normals_and_areas(solid.triangles), own_axes)
    extents = np.ptp(solid.triangles.reshape(-1, 3) @ axes.T, axis=0)
    across = int(extents.argmin())
    is_sheet = _SLENDER * extents[across] <= np.median(extents)
    if not is_sheet or abs(axes[across] @ own_axes[2]) > 1 - 1e-9:
        return solid
    if solid.shape:
        return replace(solid, shape=replace(solid.shape, axes=np.roll(axes, 2 - across, axis=0)))
    x, y, z = np.roll(solid.material.conductivity, across - 2).tolist()
    return replace(solid, material=replace(solid.material, conductivity=(x, y, z)))
