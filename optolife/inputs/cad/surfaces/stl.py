"""STL, binary or in words."""

import re

import numpy as np

from optolife.arrays import Floats
from optolife.errors import InputError
from optolife.inputs.cad.surfaces.polygons import triangulated
from optolife.inputs.cad.surfaces.words import corner, lower_case_text

_HEADER = 84
_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("colour", "<u2")])
_KEYWORD = re.compile(
    # A solid's name is free text, up to the end of its line or its first facet.
    r"(?<!\S)(?:(?:end ?)?solid\b.*?(?=facet\s+normal|$)|(outer\s*loop|end\s*loop)|vertex((?:\s+[^\sv]\S*){0,3}))",
    re.MULTILINE,
)


def stl_triangles(data: bytes) -> Floats:
    """A binary file may start with "solid" too, so that word decides nothing."""
    if len(data) != _binary_size(data):
        head = data[:20_000].replace(b"\0", b"")
        is_text = not re.search(rb"[\x01-\x08\x0e-\x19]", head) and re.match(rb"\W*solid|\s*$", head, re.IGNORECASE)
        if re.search(rb"loop\s+vertex\s", head, re.IGNORECASE) or (is_text and b"\0" not in data[80:_HEADER]):
            return _from_words(lower_case_text(data))
    return _from_binary(data)


def _binary_size(data: bytes) -> int:
    return _HEADER + _FACET.itemsize * int.from_bytes(data[80:_HEADER], "little")


def _from_binary(data: bytes) -> Floats:
    if len(data) < (size := _binary_size(data)):
        raise InputError(
            f"it is not STL in words, and as binary STL it is cut short: it has {len(data):,} of {size:,} bytes. "
            "Copy or export it again."
        )
    facets, rest = np.frombuffer(data[_HEADER:size], _FACET), data[size:]
    more = np.frombuffer(rest, _FACET, len(rest) // _FACET.itemsize)
    with np.errstate(all="ignore"):
        if len(rest) > _HEADER and len(rest) == _binary_size(rest):
            return np.concatenate([facets["corners"], _from_binary(rest)])
        # What follows the stated facets is padding, unless it is facets that an exporter did not count.
        lengths, corners = np.linalg.norm(more["normal"].astype(float), axis=1), more["corners"].astype(float)
        is_facet = ((abs(lengths - 1) < 0.01) | (lengths == 0)) & (np.ptp(corners, axis=1) > 0).any(axis=1)
        uncounted = int(np.argmin([*is_facet, False])) if len(facets) else len(more)
        return np.concatenate([facets["corners"].astype(float), corners[:uncounted]])


def _from_words(text: str) -> Floats:
    points: list[list[float]] = []
    faces: list[range] = []
    first = None

    def refusal(at: int, cause: str) -> InputError:
        line = text.count("\n", 0, at) + 1
        return InputError(f"line {line}: {cause}. Export the file again.")

    for found in _KEYWORD.finditer(text):
        if found[2] is not None:
            try:
                points.append(corner(found[2].split()))
            except ValueError:
                raise refusal(found.start(), "a vertex needs three numbers") from None
            if first is None:
                raise refusal(found.start(), "this vertex is in no loop")
        elif found[1] and found[1].startswith("outer") and first is None:
            first = len(points)
        elif found[1]:
            if first is None or len(points) - first < 3 or found[1].startswith("outer"):
                raise refusal(found.start(), "a facet needs a closed loop of three vertices")
            faces.append(range(first, len(points)))
            first = None
    if first is not None:
        raise refusal(len(text), "the file stops in the middle of a facet")
    return triangulated(np.reshape(points, (-1, 3)), faces)
