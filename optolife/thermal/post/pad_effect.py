"""What a pad would do, estimated on a solved grid by joining the faces on either side of its gap."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from optolife.arrays import Floats, Ints
from optolife.geometries.shapes.solids import Solid
from optolife.thermal.mesh.cells import NONE
from optolife.thermal.schemes.network import Links
from optolife.thermal.solvers.discretisation import Discretisation, GridSolution
from optolife.thermal.solvers.newton import response_to_added_links


@dataclass(frozen=True, eq=False)
class TemperatureChange:
    """In kelvin, for each solid and for each probe."""

    means: Floats
    peaks: Floats
    probes: Floats


def pad_links(grid: Discretisation, stack: Sequence[Solid], axis: int) -> Links:
    """A link for each column of cells that a pad and its boss would cross. Sideways flow in them is left out."""
    cells = grid.cells
    planes, slack = cells.layout.planes, cells.layout.tolerance
    low, high = np.min([each.box.at for each in stack], axis=0), np.max([each.box.end for each in stack], axis=0)
    covered = [np.diff(np.clip(planes[a], low[a], high[a])) for a in range(3)]
    first, second = (a for a in range(3) if a != axis)
    rows, columns = (np.flatnonzero(covered[a] > slack) for a in (first, second))
    number = np.moveaxis(cells.number, axis, -1)[np.ix_(rows, columns)].reshape(-1, len(covered[axis]))
    area = np.outer(covered[first][rows], covered[second][columns]).ravel()
    solid = (number != NONE) & ~cells.transparent[number]

    # Every column is clear where the pad ends, so look both ways from there.
    pad = stack[0].box
    upwards = len(stack) == 1 or stack[1].box.at[axis] > pad.at[axis]
    inside = pad.end[axis] - 2 * slack if upwards else pad.at[axis] + 2 * slack
    middle, layer = np.searchsorted(planes[axis], inside) - 1, np.arange(number.shape[1])
    clear = np.flatnonzero(~solid.any(axis=0) & (covered[axis] > slack))
    middle = clear[np.abs(clear - middle).argmin()] if len(clear) else middle
    below = np.where(solid & (layer < middle), layer, -1).max(axis=1)
    above = np.where(solid & (layer > middle), layer, len(layer)).min(axis=1)
    start, stop = planes[axis][below + 1], planes[axis][above]
    joined = (below >= 0) & (above < len(layer)) & (start > low[axis] - slack) & (stop < high[axis] + slack)
    length = sum(
        (np.clip(stop, each.box.at[axis], each.box.end[axis]) - np.clip(start, each.box.at[axis], each.box.end[axis]))
        / each.material.conductivity[axis]
        for each in stack
    )
    which = np.flatnonzero(joined)

    def face_node(layers: Ints, side: int) -> Ints:
        cell = number[which, layers[which]]
        node = grid.cell_centred.far_node[side, cell]
        return np.where(node >= cells.count, node, cell)

    conductance = area[which] / np.asarray(length)[which]
    return Links(None, face_node(below, 2 * axis + 1), face_node(above, 2 * axis), conductance)


def first_order_gain(links: Links, solved: GridSolution, influence: Floats) -> float:
    """The fall in the adjoint's sum if the links moved no temperature, which is more than they give."""
    return float(links.conductance @ (links.drops(solved.cell_centred.temperature) * links.drops(influence)))


def temperature_change(links: Links, grid: Discretisation, solved: GridSolution) -> TemperatureChange:
    """With the balance linearised about the solved field."""
    cells, temperature = grid.cells, solved.cell_centred.temperature
    added: sparse.csr_array = links.laplacian(grid.cell_centred.size)
    step = response_to_added_links(grid.cell_balance, temperature, added)[: cells.count]
    solids = len(cells.problem.solids)
    before, after = np.zeros(solids), np.zeros(solids)
    np.maximum.at(before, cells.owner, temperature[: cells.count])
    np.maximum.at(after, cells.owner, temperature[: cells.count] + step)
    # This scheme overstates every rise, and so every change in one.
    rises = np.maximum(solved.readings.temperatures - solved.load.reference, 1e-3)
    share = np.clip(rises.mean(axis=0) / rises[0], 0.5, 1)
    change = share * np.concatenate(
        [cells.solid_means(step), after - before, step[solved.readings.point_cells[solids:]]]
    )
    return TemperatureChange(*np.split(change, [solids, 2 * solids]))
