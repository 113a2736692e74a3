"""Where each solid's heat goes."""

import numpy as np

from optolife.arrays import Floats, Ints
from optolife.thermal.mesh.cells import NONE, Faces
from optolife.thermal.schemes.network import FaceNetwork
from optolife.thermal.solution import HeatPaths


def heat_paths(network: FaceNetwork, temperature: Floats) -> list[HeatPaths]:
    cells, flows = network.cells, network.outflows(temperature)
    solids, boundaries = cells.problem.solids, cells.problem.boundaries

    # What reaches a wall from inside and is not conducted on into the transparent cell has been radiated.
    walls = cells.walls
    radiated = flows[walls.index] + flows[cells.opposite(walls).index]
    flows[walls.index] -= radiated
    radiation = np.bincount(cells.owner[walls.cell], radiated, len(solids))

    def totals(faces: Faces, target: Ints, names: list[str]) -> list[dict[str, float]]:
        keys, key_of = np.unique(cells.owner[faces.cell].astype(np.int64) * len(names) + target, return_inverse=True)
        found: list[dict[str, float]] = [{} for _ in solids]
        for key, heat in zip(keys.tolist(), np.bincount(key_of, flows[faces.index]).tolist(), strict=True):
            found[key // len(names)][names[key % len(names)]] = heat
        return found

    shared = cells.interfaces
    picked = cells.exposed_boundary != NONE
    to_solids = totals(shared, cells.owner[cells.neighbour[shared.index]], [s.name for s in solids])
    to_boundaries = totals(cells.exposed[picked], cells.exposed_boundary[picked], [b.name for b in boundaries])
    return [HeatPaths(*paths) for paths in zip(to_solids, to_boundaries, radiation.tolist(), strict=True)]
