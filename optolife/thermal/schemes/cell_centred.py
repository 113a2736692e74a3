"""The cell-centred scheme, which errs on the hot side."""

import numpy as np

from optolife.arrays import Floats
from optolife.thermal.mesh.cells import NONE, Faces, sum_by
from optolife.thermal.mesh.tensor_cells import HIGH_SIDE, TensorCells
from optolife.thermal.schemes.network import FaceNetwork, Links


class CellCentred(FaceNetwork):
    """One node in each cell, and one on each face that radiates, has a boundary or joins two laws.

    The face nodes keep every link inside one law, and give surface conditions the surface's own temperature.
    A face with a contact has one on either side of it.
    """

    cells: TensorCells

    def __init__(self, cells: TensorCells) -> None:
        self.cells = cells
        own, neighbour = cells.own, cells.neighbour
        self.cell_nodes = own[np.newaxis]

        kind = 2 * cells.law + cells.transparent
        between = Faces.where(HIGH_SIDE & (neighbour != NONE) & ((kind != kind[neighbour]) | (cells.contact != NONE)))
        joints, across_joints = cells.joints
        outer = cells.exposed[cells.exposed_boundary != NONE]
        self.size = cells.count + len(between) + len(outer) + len(joints)
        self.far_node = neighbour.copy()
        inner_nodes, outer_nodes, second_nodes = np.split(
            np.arange(cells.count, self.size), np.cumsum([len(between), len(outer)])
        )
        self.far_node[between.side, between.cell] = inner_nodes
        self.far_node[between.side ^ 1, neighbour[between.side, between.cell]] = inner_nodes
        self.far_node[outer.side, outer.cell] = outer_nodes
        self.far_node[joints.side ^ 1, neighbour[joints.side, joints.cell]] = second_nodes

        half = self._half_conductances()
        beyond = np.take_along_axis(half, neighbour, axis=1)
        share = np.divide(beyond, half + beyond, out=beyond)
        share[self.far_node >= cells.count], share[self.far_node == NONE] = 1, 0
        #: The share of each link's resistance that lies in the cell itself.
        self.own_share = share.astype(np.float32)

        self.links = []
        for index, law in enumerate(cells.laws):
            once = (self.far_node > own) & (cells.law == index)
            self.links.append(
                Links(law, np.broadcast_to(own, once.shape)[once], self.far_node[once], half[once] * share[once])
            )
        if len(joints):
            self.links.append(Links(None, self.far_node[joints.side, joints.cell], second_nodes, across_joints))

    def _half_conductances(self) -> Floats:
        """From a cell's centre to each of its faces."""
        return np.repeat(2 * self.cells.conductance, 2, axis=0)

    def drops(self, temperature: Floats) -> Floats:
        """How much hotter each cell's centre is than each of its faces."""
        drops = temperature[self.far_node]
        np.subtract(temperature[: self.cells.count], drops, out=drops)
        return np.multiply(drops, self.own_share, out=drops)

    def outflows(self, temperature: Floats) -> Floats:
        flows = self._half_conductances()
        for index, law in enumerate(self.cells.laws):
            inside = self.cells.law == index
            np.multiply(flows, self.drops(law.potential(temperature) if law else temperature), out=flows, where=inside)
        return flows

    def flow_products(self, temperature: Floats, influence: Floats) -> Floats:
        products = self.outflows(temperature) * self.drops(influence)
        return products[0::2] + products[1::2]

    def weights_of_drops(self, weights: Floats) -> Floats:
        """The transpose of `drops`."""
        weights = weights * self.own_share
        at_nodes = -sum_by(self.far_node.ravel() % self.size, weights.ravel(), self.size)
        at_nodes[: self.cells.count] += weights.sum(axis=0)
        return at_nodes
