"""A solid from an STL, or another closed surface that meshio reads."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from optolife.geometries import Box, Solid
from optolife.geometries.shapes.voxels import Voxels, voxelise
from optolife.inputs import units
from optolife.inputs.cad.surfaces import read_triangles
from optolife.inputs.case.referenced_files import ReferencedFiles
from optolife.inputs.case.schema.solids import MeshTable
from optolife.inputs.messages import naming
from optolife.inputs.text import read_bytes

_NOTICEABLE = 0.02


def from_mesh(solid: Solid, table: MeshTable, files: ReferencedFiles) -> Solid:
    """The solid's own `at` moves the file's origin."""
    path = files.path(table.file)
    with naming(path.name):
        found = _voxels(path, hash(read_bytes(path)), units.quantity(f"1 {table.unit}", units.LENGTH), table.resolution)
    gain, extent = found.volume / found.true_volume - 1, " × ".join(f"{x * 1e3:.4g}" for x in found.box.size)
    files.understood[path] = [
        f"A closed surface of {extent} mm, holding {found.true_volume * 1e9:.5g} mm³.",
        f"On the grid, with steps of up to {found.resolution * 1e3:.3g} mm where it slopes, its "
        f"volume changes by {gain:+.2%}.",
    ]
    if abs(gain) > _NOTICEABLE:
        files.warnings.append(
            f"Solid '{solid.name}' changes its volume by {gain:+.1%} on the grid. Give a finer resolution."
        )
    if found.missed_walls > _NOTICEABLE:
        files.warnings.append(
            f"Solid '{solid.name}' has walls or edges of about {found.missed_thickness * 1e3:.2g} mm, thinner than its "
            f"resolution of {found.resolution * 1e3:.3g} mm, so heat paths may be broken. Give a finer resolution."
        )

    def moved(box: Box) -> Box:
        return Box.between(*(np.add(corner, solid.box.at).tolist() for corner in (box.at, box.end)))

    flats = tuple(tuple(place + by for place in own) for own, by in zip(found.flats, solid.box.at, strict=True))
    pieces, surface = tuple(map(moved, found.pieces)), (found.area_ratio,) * 3
    return replace(solid, box=moved(found.box), pieces=pieces, surface=surface, flats=flats)


@lru_cache(maxsize=8)
def _voxels(path: Path, content: int, scale: float, resolution: float | None) -> Voxels:
    """`content` only keeps a changed file from being answered out of the cache."""
    return voxelise(read_triangles(path) * scale, resolution)
