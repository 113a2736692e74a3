"""Wavefront OBJ. Its groups and objects make one surface, and its normals, textures and colours are not used."""

from collections.abc import Iterator

import numpy as np

from optolife.arrays import Floats
from optolife.errors import InputError
from optolife.inputs.cad.surfaces.polygons import triangulated
from optolife.inputs.cad.surfaces.words import corner, lower_case_text


def obj_triangles(data: bytes) -> Floats:
    points: list[list[float]] = []
    faces: dict[int, list[int]] = {}
    for line, keyword, words in _statements(lower_case_text(data)):
        try:
            if keyword == "v":
                points.append(corner(words[:3]))
            elif keyword in ("f", "fo"):
                numbers = [int(word.partition("/")[0]) for word in words]
                # A negative number counts back from the last vertex so far.
                faces[line] = [number + len(points) if number < 0 else number - 1 for number in numbers]
        except ValueError:
            cause = "a vertex needs three numbers" if keyword == "v" else "a face needs the numbers of its vertices"
            raise InputError(f"line {line}: {cause}. Export the file again.") from None
        if keyword == "surf":
            raise InputError(f"line {line}: it has a free-form surface. Export it as a mesh of polygons.")
    for line, face in faces.items():
        if len(face) < 3 or not 0 <= min(face) <= max(face) < len(points):
            raise InputError(
                f"line {line}: a face needs three or more of the file's {len(points):,} vertices. Export it again."
            )
    return triangulated(np.reshape(points, (-1, 3)), list(faces.values()))


def _statements(text: str) -> Iterator[tuple[int, str, list[str]]]:
    lines = enumerate((line.partition("#")[0].strip() for line in text.split("\n")), 1)
    for number, line in lines:
        # A backslash continues a statement, but one that names a file or a group may end in a Windows path.
        while line.endswith("\\") and line.replace("\\", " ").split()[:1] in (["v"], ["f"], ["fo"]):
            line = f"{line[:-1]} {next(lines, (0, ''))[1]}"
        if words := line.split():
            yield number, words[0], words[1:]
