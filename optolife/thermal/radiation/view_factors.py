"""The patches that exchange radiation, inside the model and outside it, and how much of each the others see."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from optolife.arrays import Bools, Floats, Ints
from optolife.geometries.materials.properties import DEFAULT_EMISSIVITY
from optolife.thermal.mesh.cells import NONE, Cells, Faces, sum_by
from optolife.thermal.mesh.tensor_cells import TensorCells
from optolife.thermal.radiation.grid_rays import hits_through_grid
from optolife.thermal.radiation.patches import patch_numbers
from optolife.thermal.radiation.surface_rays import hits_among_triangles

# Outside, what matters is the few rays that escape, so more are needed there.
_INNER_RAYS, _OUTER_RAYS, _MOST_RAYS = 256, 1024, 32_768
# Outer surfaces mostly see the surroundings, so they need fewer patches.
_OUTER_SHARE = 0.25
# Where few rays escape, more are sent, until the relative variance of their total is this over the patches' budget.
_ESCAPE_VARIANCE, _MOST_EXTRA_RAYS = 2e-3, 16


@dataclass(frozen=True, eq=False)
class Patches:
    """Patches of `walls` emit at their own temperature. One with a `boundary` is black at that one's ambient."""

    walls: Faces
    wall_patch: Ints
    area: Floats
    emissivity: Floats
    boundary: Ints
    #: Area times view factor, symmetric, with each row summing to its patch's area.
    exchange: sparse.csr_array


def inner_patches(cells: Cells, budget: int) -> Patches:
    """Around the transparent solids.

    Where one borders a boundary that takes heat it is open. Where it borders an insulated outside, radiation is
    mirrored, so none is lost.
    """
    solids, boundaries, walls = cells.problem.solids, cells.problem.boundaries, cells.walls
    is_clear = cells.transparent[cells.exposed.cell]
    is_open = is_clear & np.array([boundary.is_sink for boundary in boundaries] + [False])[cells.exposed_boundary]
    # Seen from the transparent side, walls and openings are the same kind of thing.
    faces = cells.opposite(walls) + cells.exposed[is_open]
    surface = np.concatenate([cells.owner[walls.cell], len(solids) + cells.exposed_boundary[is_open]])
    patch = patch_numbers(cells, faces, surface, budget)
    area, of_patch = sum_by(patch, cells.area(faces), patch.max() + 1), _of_each(patch, surface)
    rays = _rays(_INNER_RAYS, budget, len(area))
    if isinstance(cells, TensorCells):
        hits = hits_through_grid(cells, faces, patch, rays)
    else:
        triangles, face = cells.triangles(faces + cells.exposed[is_clear & ~is_open])
        hits = hits_among_triangles(triangles[:, ::-1], np.append(patch, NONE)[np.minimum(face, len(patch))], rays)
    stated = [DEFAULT_EMISSIVITY if each.material.emissivity is None else each.material.emissivity for each in solids]
    emissivity, boundary = np.array(stated + [1] * len(boundaries))[of_patch], np.maximum(of_patch - len(solids), NONE)
    return Patches(walls, patch[: len(walls)], area, emissivity, boundary, _closed(_pooled(hits, area, rays), area)[0])


def shaded_faces(cells: Cells) -> Bools:
    """Which of the outer faces may see a solid; none, unless one that radiates does."""
    radiates = np.array([each.emissivity > 0 for each in cells.problem.boundaries] + [False])[cells.exposed_boundary]
    opaque = ~cells.transparent[cells.exposed.cell]
    if not (radiates & opaque).any():
        return np.zeros(len(opaque), dtype=bool)
    shaded = opaque & cells.is_recessed(cells.exposed)
    return shaded & (shaded & radiates).any()


def outer_patches(cells: Cells, shaded: Bools, budget: int) -> Patches:
    """Outer faces that see each other. The last patches are the surroundings of each boundary that radiates.

    A face whose boundary has no emissivity reflects diffusely all that reaches it.
    """
    boundaries, faces, own = cells.problem.boundaries, cells.exposed[shaded], cells.exposed_boundary[shaded]
    stated, budget = np.array([each.emissivity for each in boundaries] + [0.0]), int(_OUTER_SHARE * budget)
    patch = patch_numbers(cells, faces, cells.owner[faces.cell], budget)
    patch = np.unique(patch * (len(boundaries) + 1) + own + 1, return_inverse=True)[1]
    area, own_of_patch = sum_by(patch, cells.true_area(faces), patch.max() + 1), _of_each(patch, own)
    triangles, face = cells.triangles(faces)
    exchange, escaping = _open_exchange(triangles, patch[face], area, budget)
    usual = np.bincount(own[stated[own] > 0], cells.area(faces)[stated[own] > 0]).argmax()
    skies, sky = np.unique(np.where(stated[own_of_patch] > 0, own_of_patch, usual), return_inverse=True)
    to_sky = sparse.csr_array((escaping, (np.arange(len(area)), sky)), shape=(len(area), len(skies)))
    return Patches(
        faces[stated[own] > 0],
        patch[stated[own] > 0],
        np.append(area, sum_by(sky, escaping, len(skies))),
        np.append(stated[own_of_patch], np.ones(len(skies))),
        np.append(np.full(len(area), NONE), skies),
        sparse.block_array([[exchange, to_sky], [to_sky.T, None]], format="csr"),
    )


def _open_exchange(triangles: Floats, patch: Ints, area: Floats, budget: int) -> tuple[sparse.csr_array, Floats]:
    """Each patch's exchange area with the others, and with the surroundings.

    The second is counted, and not taken as what the first leaves: deep in a pocket it is far under the first's noise.
    """
    rays = _rays(_OUTER_RAYS, budget, len(area))
    hits = hits_among_triangles(triangles, patch, rays)
    share = 1 - hits.sum(axis=1) / rays
    noise = np.sqrt(area**2 @ (share * (1 - share)) / rays) / max(area @ share, 1e-200)
    more = min(int(noise**2 * budget / _ESCAPE_VARIANCE), _MOST_EXTRA_RAYS)
    if more > 1:
        rays *= more
        hits = hits_among_triangles(triangles, patch, rays)
    return _closed(_pooled(hits, area, rays), area, area * (1 - hits.sum(axis=1) / rays + 1e-12))


def _of_each(patch: Ints, per_face: Ints) -> Ints:
    found = np.zeros(patch.max() + 1, dtype=int)
    found[patch] = per_face
    return found


def _rays(least: int, budget: int, patches: int) -> int:
    return int(min(least * max(budget / patches, 1), _MOST_RAYS))


def _pooled(hits: sparse.csr_array, area: Floats, rays: int) -> sparse.csr_array:
    """From the rays sent each way between two patches, which makes it symmetric."""
    exchange, density = (hits + hits.T).tocsr(), rays / area
    exchange.data /= np.repeat(density, np.diff(exchange.indptr)) + density[exchange.indices]
    return exchange


def _closed(exchange: sparse.csr_array, area: Floats, escaping: Floats | float = 0) -> tuple[sparse.csr_array, Floats]:
    """The exchange and what escapes, with each patch's total restored."""
    scale = np.ones(len(area))
    for _ in range(20):
        scale = np.sqrt(scale * area / np.maximum(exchange @ scale + escaping, 1e-9 * area))
    exchange.data *= np.repeat(scale, np.diff(exchange.indptr)) * scale[exchange.indices]
    # What a patch sends to itself moves no heat, so the last remainder goes there and energy is conserved exactly.
    return (exchange + sparse.diags_array(area - exchange.sum(axis=1) - escaping * scale)).tocsr(), escaping * scale
