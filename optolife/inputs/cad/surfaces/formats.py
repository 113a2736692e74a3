"""Which library a surface's file goes to."""

import io
import re
import warnings
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any

import numpy as np

from optolife.arrays import Floats
from optolife.errors import InputError
from optolife.inputs.cad.surfaces.polygons import triangulated
from optolife.inputs.text import decode, read_bytes

_DAMAGED = "it is damaged or cut short, or holds no facets. Export it again as binary STL."


def read_triangles(path: Path) -> Floats:
    """Of shape (count, 3 corners, 3 axes), in the file's unit and wound as it has them. Errors do not name the file."""
    data = read_bytes(path)
    try:
        # The libraries print, exit or raise any type on a file that they cannot read.
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()), warnings.catch_warnings(action="ignore"):
            triangles = _triangles(path, data)
    except InputError:
        raise
    except (Exception, SystemExit):
        raise InputError(_DAMAGED) from None
    if not len(triangles):
        raise InputError(_DAMAGED)
    is_finite = np.isfinite(triangles).all(axis=(1, 2))
    if not is_finite.all():
        raise InputError(f"facet {is_finite.argmin() + 1} has a corner that is not a number. Export it again.")
    return triangles


def _triangles(path: Path, data: bytes) -> Floats:
    import meshio

    match path.suffix.lower():
        case ".stl":
            return _of_stl(data)
        case ".obj":
            return _of_mesh(meshio.read(io.StringIO(_plain_obj(decode(data).text)), "obj"))
    return _of_mesh(meshio.read(path))


def _of_stl(data: bytes) -> Floats:
    """meshio refuses an STL file with an empty line."""
    import trimesh

    if b"endfacet" in data.replace(b"\0", b"").lower():
        without_names = re.sub("solid.*", "solid", decode(data).text.lower())
        data = without_names.replace(",", ".").encode("ascii", "ignore")
    triangles = np.array(trimesh.load_mesh(io.BytesIO(data), "stl", process=False).triangles)
    # trimesh passes over a last solid that never ends.
    if data.count(b"endfacet") > len(triangles):
        raise InputError(_DAMAGED)
    return triangles


def _plain_obj(text: str) -> str:
    """Its vertices and faces alone, since meshio knows no relative indices, nor normals that are shared."""
    if re.search(r"^[ \t]*surf\s", text, re.MULTILINE):
        raise InputError("it has a free-form surface. Export it as a mesh of polygons.")
    lines, vertices = [], 0
    for kind, rest in re.findall(r"^[ \t]*([vf])[ \t]((?:\\\n|[^#\n])*)", text.lower(), re.MULTILINE):
        words = rest.replace("\\", " ").replace(",", ".").split()
        if kind == "v":
            vertices += 1
        else:
            indices = [int(word.partition("/")[0]) for word in words]
            words = [str(index if index >= 0 else vertices + 1 + index) for index in indices]
        lines.append(" ".join([kind, *words]))
    return "\n".join(lines)


def _of_mesh(mesh: Any) -> Floats:
    blocks = [np.asarray(block.data) for block in mesh.cells if block.type in ("triangle", "quad", "polygon")]
    if any(block.min() < 0 for block in blocks):
        raise InputError(_DAMAGED)
    points = np.asarray(mesh.points, dtype=float)[:, :3].reshape(len(mesh.points), 3)
    return triangulated(points, [face for block in blocks for face in block.tolist()])
