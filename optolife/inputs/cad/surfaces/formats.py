"""Which reader a surface's file goes to."""

import io
import warnings
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import numpy as np

from optolife.arrays import Floats
from optolife.errors import InputError
from optolife.inputs.cad.surfaces.obj import obj_triangles
from optolife.inputs.cad.surfaces.polygons import triangulated
from optolife.inputs.cad.surfaces.stl import stl_triangles
from optolife.inputs.text import read_bytes

# meshio refuses many sound files of these two kinds.
_READERS = {".stl": stl_triangles, ".obj": obj_triangles}


def read_triangles(path: Path) -> Floats:
    """Of shape (count, 3 corners, 3 axes), in the file's unit and wound as it has them. Errors do not name the file."""
    data = read_bytes(path)
    triangles = reader(data) if (reader := _READERS.get(path.suffix.lower())) else _by_meshio(path)
    if not len(triangles):
        raise InputError("it holds no facets. Export it again as STL.")
    if not (finite := np.isfinite(triangles).all(axis=(1, 2))).all():
        raise InputError(f"facet {finite.argmin() + 1} has a corner that is not a number. Export it again.")
    return triangles


def _by_meshio(path: Path) -> Floats:
    import meshio

    try:
        # meshio prints, exits or raises any type on a file that it cannot read.
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()), warnings.catch_warnings(action="ignore"):
            mesh = meshio.read(path)
        blocks = [block.data for block in mesh.cells if block.type in ("triangle", "quad", "polygon")]
        points = np.asarray(mesh.points, dtype=float).reshape(len(mesh.points), 3)
        return triangulated(points, [face for block in blocks for face in np.asarray(block).tolist()])
    except InputError:
        raise
    except (Exception, SystemExit):
        raise InputError("it is damaged, or holds no surface of facets. Export it again as STL.") from None
