"""Grey, diffuse radiation between the surfaces that face transparent material."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
from scipy import linalg, sparse

from optolife.arrays import Floats, Ints
from optolife.geometries.materials.properties import DEFAULT_EMISSIVITY
from optolife.thermal.mesh.cells import NONE, Cells, Faces, sum_by

STEFAN_BOLTZMANN = 5.670374419e-8
# A perfect mirror all round would leave the radiosities undetermined.
_LEAST_EMISSIVITY = 1e-6
_RAYS_PER_PATCH = 1024
_THREADS = 2


class Enclosure:
    """Patches of surface, and the radiation that reaches each.

    The first patches group the `walls`. The rest are `openings`, where transparent material borders a boundary that
    takes heat; they are black. Where it borders an insulated outside, radiation is mirrored, so none is lost.
    """

    def __init__(self, cells: Cells, patch_budget: int) -> None:
        problem = cells.problem
        is_sink = np.array([boundary.is_sink for boundary in problem.boundaries] + [False])
        is_opening = cells.transparent[cells.exposed.cell] & is_sink[cells.exposed_boundary]
        self.walls, openings = cells.walls, cells.exposed[is_opening]
        # Seen from the transparent side, walls and openings are the same kind of thing.
        faces = Faces(
            np.concatenate([self.walls.side ^ 1, openings.side]),
            np.concatenate([cells.neighbour[self.walls.side, self.walls.cell], openings.cell]),
        )
        surface = np.concatenate(
            [cells.owner[self.walls.cell], len(problem.solids) + cells.exposed_boundary[is_opening]]
        )
        patch = _patch_numbers(cells, faces, surface, patch_budget)
        self.count = int(patch.max()) + 1
        self.wall_patch = patch[: len(self.walls)]
        self.area = sum_by(patch, cells.area(faces), self.count)
        patch_surface = np.zeros(self.count, dtype=int)
        patch_surface[patch] = surface
        #: The boundary that each patch opens on to, or NONE for a wall.
        self.boundary = np.maximum(patch_surface - len(problem.solids), NONE)
        stated = [solid.material.emissivity for solid in problem.solids]
        emissivity = [DEFAULT_EMISSIVITY if value is None else value for value in stated] + [1] * len(
            problem.boundaries
        )
        self.emissivity = np.maximum(emissivity, _LEAST_EMISSIVITY)[patch_surface]

        #: Area times view factor, symmetric, with each row summing to its patch's area.
        rays = int(_RAYS_PER_PATCH * np.clip(patch_budget / self.count, 1, 32))
        self.exchange = _reciprocal(_ray_hits(cells, faces, patch, self.count, rays), self.area, rays)
        system = self.exchange.toarray(order="F")
        system *= self.emissivity - 1
        system[np.diag_indices(self.count)] += self.area
        self._factors = linalg.lu_factor(system, overwrite_a=True, check_finite=False)

    def irradiation(self, emissive_power: Floats) -> Floats:
        """What reaches each patch after every reflection, given each patch's black-body emission. Both in W/m²."""
        # SciPy shifts the pivots in place while it solves, so two threads must not share them.
        factors = self._factors[0], self._factors[1].copy()
        return linalg.lu_solve(factors, self.exchange @ (self.emissivity * emissive_power), check_finite=False)


def _patch_numbers(cells: Cells, faces: Faces, surface: Ints, budget: int) -> Ints:
    """Number the patches: faces of one surface in one plane, binned to squares that are smaller near small solids."""
    axis, every = faces.side // 2, np.arange(len(faces))
    plane = cells.position[axis, faces.cell]
    _, sheet = np.unique((surface.astype(np.int64) * 6 + faces.side) * (plane.max() + 1) + plane, return_inverse=True)
    area, centre = cells.area(faces), cells.centre(faces)
    reach = _irradiation_length(cells, centre, surface)
    # Pitches go in powers of two, so that neighbouring faces mostly agree on their bins.
    octave = np.round(np.log2(reach / reach.min())).astype(np.int64)
    pitch = 2.0**octave * np.sqrt((area / 4.0**octave).sum() / budget)
    key = sheet * (octave.max() + 1) + octave
    for along in ((axis + 1) % 3, (axis + 2) % 3):
        middle, half = centre[along, every], cells.size[along, faces.cell] / 2
        low, high = np.full(sheet.max() + 1, np.inf), np.full(sheet.max() + 1, -np.inf)
        np.minimum.at(low, sheet, middle - half)
        np.maximum.at(high, sheet, middle + half)
        bins = np.maximum(np.round((high - low)[sheet] / pitch), 1)
        # The nudge keeps a centre that lies on a bin's edge from changing bins with rounding.
        chosen = ((middle - low[sheet]) / (high - low)[sheet] * bins + 1e-9).astype(np.int64)
        _, key = np.unique(key * (chosen.max() + 1) + chosen, return_inverse=True)
    return key


def _irradiation_length(cells: Cells, centre: Floats, surface: Ints) -> Floats:
    """The distance over which the irradiation of each face can change: that to a solid, plus half its width."""
    reach = np.full(len(surface), np.ptp(centre, axis=1).max())
    for index in np.unique(cells.owner[cells.walls.cell]):
        box = cells.problem.solids[index].box
        outside = np.maximum(np.maximum(box.at - centre.T, centre.T - box.end), 0)
        width = sorted(box.size)[1]
        reach = np.minimum(reach, np.linalg.norm(outside, axis=1) + np.where(surface == index, width, width / 2))
    return reach


def _ray_hits(cells: Cells, faces: Faces, patch: Ints, count: int, rays: int) -> sparse.csr_array:
    from optolife.thermal.radiation.ray_tracing import count_hits, scene_of

    order = np.argsort(patch, kind="stable")
    ordered, start = faces[order], np.searchsorted(patch[order], np.arange(count + 1))
    position = np.ascontiguousarray(cells.position[:, ordered.cell].T)
    geometry = (scene_of(cells, faces, patch), position, ordered.side, cells.area(ordered), start)

    def trace(first: int, batch: int = 128) -> sparse.csr_array:
        hits = np.zeros((min(batch, count - first), count))
        count_hits(*geometry, rays, first, hits)
        return sparse.csr_array(hits)

    with ThreadPoolExecutor(_THREADS) as pool:
        return sparse.vstack(list(pool.map(trace, range(0, count, 128))), format="csr")


def _reciprocal(hits: sparse.csr_array, area: Floats, rays: int) -> sparse.csr_array:
    """Pool the rays sent each way between two patches, then restore each patch's total."""
    exchange = (hits + hits.T).tocsr()
    rows = np.repeat(np.arange(len(area)), np.diff(exchange.indptr))
    density = rays / area
    exchange.data /= density[rows] + density[exchange.indices]
    scale = np.ones(len(area))
    for _ in range(20):
        scale = np.sqrt(scale * area / np.maximum(exchange @ scale, 1e-9 * area))
    exchange.data *= scale[rows] * scale[exchange.indices]
    # What a patch sends to itself moves no heat, so the last remainder goes there and energy is conserved exactly.
    return (exchange + sparse.diags_array(area - exchange.sum(axis=1))).tocsr()
