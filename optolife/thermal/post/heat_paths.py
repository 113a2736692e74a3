"""Where each solid's heat goes."""

import numpy as np

from optolife.arrays import Floats, Ints
from optolife.thermal.mesh.cells import NONE, Faces
from optolife.thermal.schemes.cell_centred import CellCentred
from optolife.thermal.solution import HeatPaths


def heat_paths(network: CellCentred, temperature: Floats) -> list[HeatPaths]:
    cells, flows = network.cells, network.outflows(temperature)
    solids, boundaries = cells.problem.solids, cells.problem.boundaries

    # What reaches a wall from inside and is not conducted on into the transparent cell has been radiated.
    walls = cells.walls
    radiated = flows[walls.side, walls.cell] + flows[walls.side ^ 1, cells.neighbour[walls.side, walls.cell]]
    flows[walls.side, walls.cell] -= radiated
    radiation = np.bincount(cells.owner[walls.cell], radiated, len(solids))

    def totals(faces: Faces, target: Ints, names: list[str]) -> list[dict[str, float]]:
        keys, key_of = np.unique(cells.owner[faces.cell].astype(np.int64) * len(names) + target, return_inverse=True)
        found: list[dict[str, float]] = [{} for _ in solids]
        for key, heat in zip(keys.tolist(), np.bincount(key_of, flows[faces.side, faces.cell]).tolist(), strict=True):
            found[key // len(names)][names[key % len(names)]] = heat
        return found

    shared = Faces.where((cells.neighbour != NONE) & (cells.owner[cells.neighbour] != cells.owner))
    picked = cells.exposed_boundary != NONE
    to_solids = totals(shared, cells.owner[cells.neighbour[shared.side, shared.cell]], [s.name for s in solids])
    to_boundaries = totals(cells.exposed[picked], cells.exposed_boundary[picked], [b.name for b in boundaries])
    return [HeatPaths(*paths) for paths in zip(to_solids, to_boundaries, radiation.tolist(), strict=True)]
