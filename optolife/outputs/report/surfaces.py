"""The surface of each solid, thinned enough to travel in a web page. Places are in mm."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from optolife.arrays import Ints
from optolife.geometries.shapes.layout import OUTSIDE
from optolife.outputs.common.documents import Document
from optolife.outputs.common.text import printable
from optolife.outputs.report.shaped_surfaces import shaped_solids
from optolife.studies.run.results import Result
from optolife.thermal.fields.field import Field
from optolife.thermal.fields.polyhedral import PolyhedralField
from optolife.thermal.fields.tensor import TensorField
from optolife.thermal.mesh.tensor_cells import CORNER_SIDES

Mask = NDArray[np.bool_]
# Shared among all the solids of all the results, which keeps the page to a few MB.
_PATCHES = 130_000


def scenes(results: list[Result]) -> list[Document]:
    solids = sum(len(result.thermal.solids) for result in results if result.thermal)
    detail = int(np.clip(np.sqrt(_PATCHES / solids / 3), 2, 24))
    return [
        {
            "variant": printable(result.design.name),
            "environment": printable(result.environment.name),
            "solids": list(_solids(result, detail, _PATCHES // len(results))),
        }
        for result in results
    ]


def _solids(result: Result, detail: int, budget: int) -> Iterator[Document]:
    assert result.thermal
    field, solved = result.thermal.field, result.thermal.solids
    means = {name: solid.mean.value for name, solid in solved.items()}
    found = _surfaces(field, means, detail, budget)
    for index, is_outer, surface in found:
        name = field.solid_names[index]
        yield {
            "name": printable(name),
            "shell": is_outer and not solved[name].power,
            "mean": round(solved[name].mean.value, 3),
            "peak": round(solved[name].peak.value, 3),
            **surface,
        }


def _surfaces(field: Field, means: dict[str, float], detail: int, budget: int) -> Iterator[tuple[int, bool, Document]]:
    """Boxes travel as planes and quads, which take less room than the triangles that other shapes need."""
    if isinstance(field, TensorField):
        return _boxed_solids(field, detail)
    assert isinstance(field, PolyhedralField)
    return shaped_solids(field, means, detail, budget)


def _boxed_solids(field: TensorField, detail: int) -> Iterator[tuple[int, bool, Document]]:
    owner = field.layout.owner
    number = np.cumsum(owner != OUTSIDE).reshape(owner.shape) - 1
    outer = set(np.unique(owner[ndimage.binary_dilation(owner == OUTSIDE, border_value=1)]).tolist())
    for index, box in enumerate(ndimage.find_objects(owner + 1)):
        if box is None or field.transparent[index]:
            continue
        mask = owner[box] == index
        at_vertices, cells = np.zeros(np.add(mask.shape, 1)), np.nonzero(mask)
        corners = field.corners[number[box][mask]]
        for corner, sides in enumerate(CORNER_SIDES):
            at_vertices[tuple(at + side for at, side in zip(cells, sides, strict=True))] = field.point_temperature[
                corners[:, corner]
            ]
        planes = [along[span.start : span.stop + 1] * 1e3 for along, span in zip(field.layout.planes, box, strict=True)]
        faces = [_faces(mask, axis) for axis in range(3)]
        # Every so many of the grid's own planes, since those crowd where the temperature bends.
        kept = [
            np.union1d(own, np.linspace(0, own[-1], min(detail, max(own[-1] // 2, 2)) + 1).round().astype(int))
            for own in faces
        ]
        vertices, quads = _quads(mask[np.ix_(*(own[:-1] for own in kept))])
        yield (
            index,
            index in outer,
            {
                "planes": [along[own].round(7).tolist() for along, own in zip(planes, kept, strict=True)],
                "vertices": vertices.tolist(),
                "quads": quads.ravel().tolist(),
                "temperatures": at_vertices[np.ix_(*kept)].ravel()[vertices].round(2).tolist(),
                "edges": [
                    [round(float(planes[axis][faces[axis][end[axis]]]), 7) for end in edge for axis in range(3)]
                    for edge in _edges(mask[np.ix_(*(own[:-1] for own in faces))])
                ],
            },
        )


def _faces(mask: Mask, axis: int) -> Ints:
    """The planes along an axis at which the solid begins, ends or changes its outline."""
    across = tuple(other for other in range(3) if other != axis)
    return np.flatnonzero(np.diff(mask, axis=axis, prepend=False, append=False).any(axis=across))


def _quads(mask: Mask) -> tuple[Ints, Ints]:
    """The surface's vertices, as flat indices of the mask's corners, and each face's four indices into those."""
    quads = []
    for axis in range(3):
        lowest = np.argwhere(np.diff(mask, axis=axis, prepend=False, append=False))
        one, other = np.delete(np.eye(3, dtype=int), axis, axis=0)
        corners = lowest[:, np.newaxis] + np.array([0 * one, one, one + other, other])
        quads.append(np.ravel_multi_index(tuple(corners.T), np.add(mask.shape, 1)).T)
    return np.unique(np.concatenate(quads), return_inverse=True)


def _edges(mask: Mask) -> Iterator[tuple[Ints, Ints]]:
    """Where the surface folds: an odd number of the four blocks around an edge belong to the solid."""
    for axis, step in enumerate(np.eye(3, dtype=int)):
        odd = mask
        for other in {0, 1, 2} - {axis}:
            odd = np.diff(odd, axis=other, prepend=False, append=False)
        yield from ((start, start + step) for start in np.argwhere(odd))
