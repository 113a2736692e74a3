"""A solid from an STL, or another file that holds a closed surface."""

from functools import lru_cache
from pathlib import Path

import numpy as np

from optolife.geometries import Solid
from optolife.geometries.shapes.polyhedra import Polyhedron, closed_surface
from optolife.geometries.shapes.solids import with_shape
from optolife.inputs import units
from optolife.inputs.cad.surfaces import read_triangles
from optolife.inputs.case.referenced_files import ReferencedFiles
from optolife.inputs.case.schema.solids import MeshTable
from optolife.inputs.messages import naming
from optolife.inputs.text import read_bytes


def from_mesh(solid: Solid, table: MeshTable, files: ReferencedFiles) -> Solid:
    """The solid's own `at` moves the file's origin."""
    path = files.path(table.file)
    with naming(path.name):
        shape = _surface(path, hash(read_bytes(path)), units.quantity(f"1 {table.unit}", units.LENGTH))
    solid = with_shape(solid, shape.moved(np.array(solid.box.at)))
    extent = " × ".join(f"{x * 1e3:.4g}" for x in solid.box.size)
    files.understood[path] = [
        f"A closed surface of {len(shape.triangles):,} facets and {extent} mm, holding {shape.volume * 1e9:.5g} mm³."
    ]
    return solid


@lru_cache(maxsize=64)
def _surface(path: Path, content: int, scale: float) -> Polyhedron:
    """`content` only keeps a changed file from being answered out of the cache."""
    return closed_surface(read_triangles(path) * scale)
