"""What a pad would do, estimated on a solved grid by joining the faces on either side of its gap."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from optolife.arrays import Floats, Ints
from optolife.geometries.shapes.solids import Solid
from optolife.thermal.mesh.cells import NONE
from optolife.thermal.schemes.network import Links
from optolife.thermal.solvers.discretisation import Discretisation, GridSolution
from optolife.thermal.solvers.newton import response_to_added_links
from optolife.thermal.solvers.tensor_discretisation import TensorDiscretisation

_COLUMNS = 10


@dataclass(frozen=True, eq=False)
class TemperatureChange:
    """In kelvin, for each solid and for each probe."""

    means: Floats
    peaks: Floats
    probes: Floats


def pad_links(grid: Discretisation, stack: Sequence[Solid], axis: int) -> Links:
    """A link for each column of cells that a pad and its boss would cross. Sideways flow in them is left out."""
    return _on_tensor_grid(grid, stack, axis) if isinstance(grid, TensorDiscretisation) else _by_rays(grid, stack, axis)


def _resistances(stack: Sequence[Solid], axis: int, start: Floats, stop: Floats) -> Floats:
    """Per area, of each column between its two ends."""
    lengths = (np.diff(np.clip([start, stop], each.box.at[axis], each.box.end[axis]), axis=0)[0] for each in stack)
    in_bulk = np.sum([own / each.material.conductivity[axis] for own, each in zip(lengths, stack, strict=True)], 0)
    return np.asarray(in_bulk + sum(2 * each.contact.resistance for each in stack if each.contact))


def _clear_level(stack: Sequence[Solid], axis: int, slack: float) -> float:
    """Every column is clear where the pad ends, so both ways are looked along from there."""
    pad = stack[0].box
    upwards = len(stack) == 1 or stack[1].box.at[axis] > pad.at[axis]
    return pad.end[axis] - 2 * slack if upwards else pad.at[axis] + 2 * slack


def _by_rays(grid: Discretisation, stack: Sequence[Solid], axis: int) -> Links:
    from optolife.geometries.shapes.ray_casting import first_fronts
    from optolife.thermal.mesh.polyhedral.cells import PolyhedralCells

    cells, pad = grid.cells, stack[0].box
    assert isinstance(cells, PolyhedralCells)
    tree, node = cells.opaque_surface[0], grid.upper.far_node[cells.opaque_surface[1].index]
    shares = np.insert(np.mgrid[:_COLUMNS, :_COLUMNS].reshape(2, -1).T + 0.5, axis, 0, axis=1) / _COLUMNS
    low, high = min(each.box.at[axis] for each in stack), max(each.box.end[axis] for each in stack)
    found = []
    # A pad that is pressed around its part, or on to a slope, is clear at only one of its ends.
    for level in (
        _clear_level(stack, axis, 5 * cells.tolerance),
        pad.at[axis] + 10 * cells.tolerance,
        (low + high) / 2,
    ):
        origins = pad.at + shares * pad.size
        origins[:, axis] = level
        (below, down), (above, up) = (
            first_fronts(tree, origins, np.tile(way * np.eye(3)[axis], (len(shares), 1))) for way in (-1, 1)
        )
        joined = (level - down > low - 10 * cells.tolerance) & (level + up < high + 10 * cells.tolerance)
        found.append((below[joined], above[joined], level - down[joined], level + up[joined]))
    below, above, start, stop = max(found, key=lambda each: len(each[0]))
    area = np.prod(pad.size) / pad.size[axis] / len(shares)
    return Links(None, node[below], node[above], area / _resistances(stack, axis, start, stop))


def _on_tensor_grid(grid: TensorDiscretisation, stack: Sequence[Solid], axis: int) -> Links:
    cells = grid.cells
    planes, slack = cells.layout.planes, cells.layout.tolerance
    low, high = np.min([each.box.at for each in stack], axis=0), np.max([each.box.end for each in stack], axis=0)
    covered = [np.diff(np.clip(planes[a], low[a], high[a])) for a in range(3)]
    first, second = (a for a in range(3) if a != axis)
    rows, columns = (np.flatnonzero(covered[a] > slack) for a in (first, second))
    number = np.moveaxis(cells.number, axis, -1)[np.ix_(rows, columns)].reshape(-1, len(covered[axis]))
    area = np.outer(covered[first][rows], covered[second][columns]).ravel()
    solid = (number != NONE) & ~cells.transparent[number]

    inside = _clear_level(stack, axis, slack)
    middle, layer = np.searchsorted(planes[axis], inside) - 1, np.arange(number.shape[1])
    clear = np.flatnonzero(~solid.any(axis=0) & (covered[axis] > slack))
    middle = clear[np.abs(clear - middle).argmin()] if len(clear) else middle
    below = np.where(solid & (layer < middle), layer, -1).max(axis=1)
    above = np.where(solid & (layer > middle), layer, len(layer)).min(axis=1)
    start, stop = planes[axis][below + 1], planes[axis][above]
    joined = (below >= 0) & (above < len(layer)) & (start > low[axis] - slack) & (stop < high[axis] + slack)
    which = np.flatnonzero(joined)

    def face_node(layers: Ints, side: int) -> Ints:
        cell = number[which, layers[which]]
        node = grid.upper.far_node[side, cell]
        return np.where(node >= cells.count, node, cell)

    conductance = area[which] / _resistances(stack, axis, start, stop)[which]
    return Links(None, face_node(below, 2 * axis + 1), face_node(above, 2 * axis), conductance)


def first_order_gain(links: Links, solved: GridSolution, influence: Floats) -> float:
    """The fall in the adjoint's sum if the links moved no temperature, which is more than they give."""
    return float(links.conductance @ (links.drops(solved.upper.temperature) * links.drops(influence)))


def temperature_change(links: Links, grid: Discretisation, solved: GridSolution) -> TemperatureChange:
    """With the balance linearised about the solved field."""
    cells, temperature = grid.cells, solved.upper.temperature
    step = response_to_added_links(grid.upper_balance, temperature, links.losses())[: cells.count]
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
