"""A thermal network: the form that every finite-volume scheme takes."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import sparse

from optolife.arrays import Bools, Floats, Ints
from optolife.geometries.materials.properties import Law
from optolife.thermal.mesh.cells import BRIDGING_RATIO, Cells, Faces, sum_by
from optolife.thermal.numerics.multigrid import Multigrid, Operator
from optolife.thermal.numerics.pairs import Pairs, laplacian_times, unsigned


class Conductor(NamedTuple):
    """The heat that some nodes lose, as a symmetric function of the law's potential at those nodes."""

    law: Law | None
    losses: Operator
    nodes: Ints | slice = slice(None)


@dataclass(frozen=True, eq=False)
class Links:
    """Heat flows from `tail` to `head` at conductance × (Θ(T_tail) − Θ(T_head)), where Θ is the law's potential."""

    law: Law | None
    tail: Ints
    head: Ints
    conductance: Floats

    def drops(self, field: Floats) -> Floats:
        return field[self.tail] - field[self.head]

    def conductor(self, size: int) -> Conductor:
        """A law that holds in a few small solids need not be worked out at every node."""
        if not self.law and len(self.tail) > size:
            return Conductor(self.law, self.losses())
        is_used = np.zeros(size, dtype=bool)
        is_used[self.tail] = is_used[self.head] = True
        number, nodes = np.cumsum(is_used, dtype=np.int32) - 1, np.flatnonzero(is_used)
        among_used = replace(self, tail=number[self.tail], head=number[self.head])
        return Conductor(self.law, among_used.losses(), nodes)

    def losses(self) -> Operator:
        """The product with the `laplacian`, from the links' own arrays and no copy of them."""
        return partial(laplacian_times, unsigned(self.tail), unsigned(self.head), self.conductance)

    def laplacian(self, size: int) -> sparse.csr_array:
        return Pairs(self.tail, self.head, self.conductance, self.conductance, np.zeros(size)).matrix()


class Network(ABC):
    """Nodes joined by links, and the way in which cells and faces are shared among the nodes."""

    cells: Cells
    size: int
    #: One set for each law, and then one for the contacts if there are any.
    links: list[Links]
    #: The nodes that share each cell equally, one row for each share.
    cell_nodes: Ints

    @abstractmethod
    def face_nodes(self, faces: Faces) -> Ints:
        """The nodes that share each face equally, one row for each share."""

    @abstractmethod
    def flow_products(self, temperature: Floats, influence: Floats) -> Floats:
        """Along each axis of each cell, the heat that flows times the drop in `influence` that it crosses."""

    def conductors(self) -> list[Conductor]:
        return [links.conductor(self.size) for links in self.links if len(links.tail)]

    def preconditioner(self, pairs: Pairs, losses: Floats, fixed: Bools) -> Operator:
        """Roughly the Jacobian's inverse, from a likeness of it, the `losses` per K besides links, and fixed nodes."""
        return Multigrid(pairs)

    def contact_links(self) -> tuple[Links, Ints]:
        """Those across all the contacts, of which there must be some, and the contact that each is in."""
        links, faces = self.links[-1], self.cells.joints[0]
        return links, np.resize(self.cells.contact[faces.index], len(links.tail))

    def contact_products(self, temperature: Floats, influence: Floats) -> Floats:
        """Across each contact, the heat that flows times the drop in `influence`."""
        contacts = len(self.cells.problem.all_contacts)
        if not len(self.cells.joints[0]):
            return np.zeros(contacts)
        links, contact = self.contact_links()
        return sum_by(contact, links.conductance * links.drops(temperature) * links.drops(influence), contacts)

    def cell_means(self, temperature: Floats) -> Floats:
        return temperature[self.cell_nodes].mean(axis=0)

    def lump(self, per_cell: Floats) -> Floats:
        """Hand an amount in each cell, such as its power, to the nodes."""
        shares, given = len(self.cell_nodes), np.flatnonzero(per_cell)
        return sum_by(self.cell_nodes[:, given].ravel(), np.tile(per_cell[given] / shares, shares), self.size)

    def can_hold(self, faces: Faces) -> Bools:
        """Whether each of `face_nodes` belongs to its face's cell, and not to a far better conductor beside it."""
        own, best = self.cells.bulk_conductivity, np.zeros(self.size)
        np.maximum.at(best, self.cell_nodes.ravel(), np.tile(own, len(self.cell_nodes)))
        return own[faces.cell] >= BRIDGING_RATIO * best[self.face_nodes(faces)]

    def areas(self, faces: Faces, group: Ints, groups: int) -> sparse.csr_array:
        """A groups × nodes matrix of the area that each node stands for in each group of faces."""
        return self.shared(faces, self.cells.area(faces), group, groups)

    def shared(self, faces: Faces, amount: Floats, group: Ints, groups: int) -> sparse.csr_array:
        """A groups × nodes matrix of an amount on each face, shared among that face's nodes."""
        nodes = self.face_nodes(faces)
        shares = np.broadcast_to(amount / len(nodes), nodes.shape).ravel()
        return sparse.csr_array((shares, (np.tile(group, len(nodes)), nodes.ravel())), shape=(groups, self.size))


class FaceNetwork(Network):
    """A network whose first nodes are the cells, and which knows the heat through each of their faces."""

    #: The node at the far end of the link through each side of each cell, or NONE where that side is insulated.
    far_node: Ints

    @abstractmethod
    def outflows(self, temperature: Floats) -> Floats:
        """The heat conducted out through each side of each cell, in W."""

    def face_nodes(self, faces: Faces) -> Ints:
        return self.far_node[faces.index][np.newaxis]

    def with_face_nodes(self, per_cell: Floats) -> Floats:
        """A guess of every node's temperature, from the cells'."""
        faces = self.cells.faces_where(self.far_node >= self.cells.count)
        node, weight = self.far_node[faces.index] - self.cells.count, self.cells.half_conductance(faces)
        return np.concatenate([per_cell, np.bincount(node, weight * per_cell[faces.cell]) / np.bincount(node, weight)])
