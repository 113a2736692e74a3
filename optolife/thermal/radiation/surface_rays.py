"""Ray tracing between surfaces of any shape."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
from scipy import sparse

from optolife.arrays import Floats, Ints
from optolife.geometries.shapes.polyhedra import vector_areas
from optolife.geometries.shapes.ray_casting import first_fronts, triangle_tree
from optolife.thermal.mesh.cells import NONE

#: Powers of the root of x^5 = x + 1 step evenly through four dimensions (Roberts's sequence), so no seed is needed.
STRIDES = 1.1673039782614187 ** -np.arange(1.0, 5.0)
_BATCH, _MOST_REFLECTIONS = 100_000, 200


def hits_among_triangles(triangles: Floats, patch: Ints, rays: int) -> sparse.csr_array:
    """Patches × patches: where each one's rays land. A triangle radiates from its front, or mirrors without a patch."""
    vectors = vector_areas(triangles)
    area = np.linalg.norm(vectors, axis=1)
    normals, tree, count = vectors / area.clip(1e-200)[:, np.newaxis], triangle_tree(triangles), int(patch.max()) + 1
    order = np.argsort(patch, kind="stable")[np.count_nonzero(patch == NONE) :]
    # Patch p's triangles share the stretch from p to p + 1, each by its area.
    share = area[order] / np.bincount(patch[order], area[order])[patch[order]]
    ends, limits = np.cumsum(share), np.searchsorted(patch[order], np.arange(count + 1))

    def trace(sources: Ints) -> sparse.csr_array:
        source = np.repeat(sources, rays)
        sample = (0.5 + np.arange(sources[0] * rays, (sources[-1] + 1) * rays)[:, np.newaxis] * STRIDES) % 1
        place = np.searchsorted(ends, source + sample[:, 0]).clip(limits[source], limits[source + 1] - 1)
        within = ((ends[place] - source - sample[:, 0]) / share[place].clip(1e-200)).clip(1e-6, 1 - 1e-6)
        at, heading = _diffuse_rays(triangles[order[place]], normals[order[place]], within, sample[:, 1:])
        rows, columns = [], []
        for _ in range(_MOST_REFLECTIONS):
            met, distance = first_fronts(tree, at, heading)
            landed, mirrored = (met >= 0) & (patch[met] != NONE), np.flatnonzero((met >= 0) & (patch[met] == NONE))
            rows.append(source[landed] - sources[0])
            columns.append(patch[met[landed]])
            if not len(mirrored):
                break
            source, heading, normal = source[mirrored], heading[mirrored], normals[met[mirrored]]
            at = at[mirrored] + (1 - 1e-9) * distance[mirrored, np.newaxis] * heading
            heading = heading - 2 * normal * np.einsum("ij,ij->i", heading, normal)[:, np.newaxis]
        places = np.concatenate(rows), np.concatenate(columns)
        return sparse.csr_array((np.ones(len(places[0])), places), shape=(len(sources), count))

    with ThreadPoolExecutor(2) as pool:
        batches = np.array_split(np.arange(count), min(count * rays // _BATCH + 1, count))
        return sparse.vstack(list(pool.map(trace, batches)), format="csr")


def _diffuse_rays(triangles: Floats, normals: Floats, within: Floats, sample: Floats) -> tuple[Floats, Floats]:
    """From even places on each triangle, in directions weighted by their cosines."""
    first, edges = triangles[:, 0], triangles[:, 1:] - triangles[:, :1]
    across = sample[:, :1].clip(1e-6, 1 - 1e-6)
    at = first + np.sqrt(within)[:, np.newaxis] * (edges[:, 0] * (1 - across) + edges[:, 1] * across)
    one = edges[:, 0] / np.linalg.norm(edges[:, 0], axis=1, keepdims=True).clip(1e-200)
    radius, angle = np.sqrt(sample[:, 1:2]), 2 * np.pi * sample[:, 2:]
    return at, np.sqrt(1 - radius**2) * normals + radius * (
        np.cos(angle) * one + np.sin(angle) * np.cross(normals, one)
    )
