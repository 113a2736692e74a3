"""The surface of each solid of a polyhedral mesh, thinned enough to travel in a web page. Places are in mm."""

from collections.abc import Iterator

import numpy as np

from optolife.arrays import Floats
from optolife.geometries.shapes.polyhedra import vector_areas
from optolife.outputs.common.documents import Document
from optolife.outputs.scene.outlines import sharp_edges, welded
from optolife.thermal.fields.polyhedral import PolyhedralField


def shaped_solids(
    field: PolyhedralField, means: dict[str, float], detail: int, budget: int
) -> Iterator[tuple[int, bool, Document]]:
    """Each opaque solid's index, whether it borders the outside, and its surface, in about `budget` triangles."""
    triangles, owner = field.shapes.surface()
    tolerance = field.shapes.tolerance
    edges, edge_owner = sharp_edges(field.solids, field.shapes)
    shown = [
        index for index, solid in enumerate(field.solids) if solid.name in means and not solid.material.transparent
    ]
    spare = budget / max(np.isin(owner, shown).sum(), 1)
    for index in shown:
        facets, size = triangles[owner == index], max(field.solids[index].box.size)
        facets = _subdivided(
            facets, max(size / detail, np.ptp(field.extent, axis=0).max() / 60), 4 * detail**2 + len(facets)
        )
        normals = vector_areas(facets)
        normals /= np.linalg.norm(normals, axis=1, keepdims=True).clip(1e-200)
        is_outer = (field.shapes.solids_at(facets.mean(axis=1) + 3 * tolerance * normals) < 0).any()
        within = 0.98 * facets + 0.02 * facets.mean(axis=1, keepdims=True) - 3 * tolerance * normals[:, np.newaxis]
        temperature, found_in = field.at(within.reshape(-1, 3))
        # A finely faceted body over its share of the page loses the detail that no one could see there.
        pitch = size / np.sqrt(spare * len(facets)) if spare < 1 and len(facets) > 2000 else tolerance
        first, number = welded(facets.reshape(-1, 3), np.zeros(3 * len(facets), dtype=int), pitch)
        weight = (found_in == index) + 1e-9
        temperature = np.where(found_in == index, temperature, means[field.solids[index].name])
        corners, points = number.reshape(-1, 3), facets.reshape(-1, 3)[first] * 1e3
        yield (
            index,
            bool(is_outer) and not field.solids[index].board,
            {
                "planes": np.column_stack([points.min(axis=0), points.max(axis=0)]).round(4).tolist(),
                "points": points.round(4).ravel().tolist(),
                "triangles": corners[(corners != np.roll(corners, 1, axis=1)).all(axis=1)].ravel().tolist(),
                "temperatures": (np.bincount(number, weight * temperature) / np.bincount(number, weight))
                .round(2)
                .tolist(),
                "edges": (edges[edge_owner == index].reshape(-1, 6) * 1e3).round(4).tolist(),
            },
        )


def _subdivided(triangles: Floats, longest: float, most: int) -> Floats:
    """Halved across their longest sides, so that the temperature can vary over a large face."""
    while len(triangles) < most:
        sides = np.linalg.norm(np.roll(triangles, -1, axis=1) - triangles, axis=2)
        # A sliver gains nothing by it.
        is_large = (sides.max(axis=1) > longest) & (np.linalg.norm(vector_areas(triangles), axis=1) > longest**2 / 20)
        if not is_large.any():
            break
        order = (sides[is_large].argmax(axis=1)[:, np.newaxis] + np.arange(3)) % 3
        a, b, c = np.take_along_axis(triangles[is_large], order[..., np.newaxis], axis=1).transpose(1, 0, 2)
        halves = np.stack([a, (a + b) / 2, c], axis=1), np.stack([(a + b) / 2, b, c], axis=1)
        triangles = np.concatenate([triangles[~is_large], *halves])
    return triangles
