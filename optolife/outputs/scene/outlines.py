"""The edges that outline solids of any shape in a 3D picture."""

from collections.abc import Sequence

import numpy as np

from optolife.arrays import Floats, Ints
from optolife.geometries import Solid
from optolife.geometries.shapes.polyhedra import adjacent_triangles, vector_areas
from optolife.thermal.fields.polyhedral import CellShapes

_SHARP_COSINE, _PIECES_ALONG = np.cos(np.radians(30)), 40
_AROUND = np.array(list(np.ndindex(2, 2, 2))) * (1.8, 2.0, 2.3) - (0.9, 1.0, 1.15)


def welded(points: Floats, group: Ints, pitch: float) -> tuple[Ints, Ints]:
    """Points of one group that round to the same place become one: a point of each, and which each has become."""
    keys = np.vstack([np.round((points - points.min(axis=0)) / pitch).T.astype(np.int64), group])
    order = np.lexsort(keys)
    is_new = np.append(True, np.diff(keys[:, order], axis=1).any(axis=0))
    number = np.empty(len(points), dtype=int)
    number[order] = np.cumsum(is_new) - 1
    return order[is_new], number


def sharp_edges(solids: Sequence[Solid], shapes: CellShapes) -> tuple[Floats, Ints]:
    """Segments × 2 ends × 3 axes, and the solid that each is on. A solid's own edges count where it is left, and so do
    those that a cut or a hollow makes in it.
    """
    longest = (
        np.ptp([(each.box.at, each.box.end) for each in solids if not each.cut], axis=(0, 1)).max() / _PIECES_ALONG
    )
    found = [_pieces(_folds(solid.triangles), longest) for solid in solids]
    segments, source = np.concatenate(found), np.repeat(np.arange(len(solids)), [len(each) for each in found])
    around = shapes.solids_at(
        (segments.mean(axis=1)[:, np.newaxis] + 8 * shapes.tolerance * _AROUND).reshape(-1, 3)
    ).reshape(-1, 8)
    is_opaque = np.array([not each.material.transparent and not each.cut for each in solids] + [False])
    # A cut's or a hollow's edge belongs to the solid that it is made in.
    solid = np.where(is_opaque[source], source, np.where(is_opaque[around], around, -1).max(axis=1))
    kept = (solid >= 0) & (around == solid[:, np.newaxis]).any(axis=1)
    return segments[kept], solid[kept]


def _folds(triangles: Floats) -> Floats:
    normals = vector_areas(triangles)
    normals /= np.linalg.norm(normals, axis=1, keepdims=True).clip(1e-200)
    one, other = adjacent_triangles(triangles)
    sharp = one[np.einsum("ij,ij->i", normals[one // 3], normals[other // 3]) < _SHARP_COSINE]
    return np.stack([triangles[sharp // 3, sharp % 3], triangles[sharp // 3, sharp % 3 - 1]], axis=1)


def _pieces(segments: Floats, longest: float) -> Floats:
    counts = np.ceil(np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1) / longest).astype(int).clip(1, 200)
    which = np.repeat(np.arange(len(counts)), counts)
    place = np.arange(len(which)) - np.repeat(np.cumsum(counts) - counts, counts)
    shares = (place[:, np.newaxis] + (0, 1)) / counts[which, np.newaxis]
    return np.asarray(segments[which, :1] + shares[..., np.newaxis] * (segments[which, 1:] - segments[which, :1]))
