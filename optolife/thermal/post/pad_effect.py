"""What a pad would do, estimated on a solved grid by joining the faces on either side of its gap."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from optolife.arrays import Floats, Ints
from optolife.geometries.shapes.solids import Box, Solid
from optolife.thermal.mesh.cells import Faces, Gap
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
    corners = np.array([(solid.box.at, solid.box.end) for solid in stack])
    whole = Box.between(corners[:, 0].min(axis=0).tolist(), corners[:, 1].max(axis=0).tolist())
    columns = grid.cells.columns_across(Gap(stack[0].box, whole, axis))
    resistance = np.zeros(len(columns.area))
    for solid in stack:
        start, stop = np.clip([columns.start, columns.stop], solid.box.at[axis], solid.box.end[axis])
        resistance += (stop - start) / solid.material.conductivity[axis]
        if solid.contact:
            resistance += 2 * solid.contact.resistance

    def nodes_on(faces: Faces) -> Ints:
        """An insulated face has no node of its own."""
        node = grid.upper.far_node[faces.index]
        return np.where(node >= grid.cells.count, node, faces.cell)

    return Links(None, nodes_on(columns.floor), nodes_on(columns.ceiling), columns.area / resistance)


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
