"""The node-centred scheme, which errs on the cool side."""

from functools import cached_property, lru_cache
from itertools import product

import numpy as np

from optolife.arrays import Floats, Ints
from optolife.thermal.mesh.cells import BRIDGING_RATIO, NONE, Faces, sum_by
from optolife.thermal.mesh.tensor_cells import CORNER_SIDES, FACE_CORNERS, TensorCells
from optolife.thermal.schemes.network import Links, Network


class NodeCentred(Network):
    """One node at each grid vertex, or several across a contact, or where solids meet only at an edge or corner."""

    cells: TensorCells

    def __init__(self, cells: TensorCells) -> None:
        self.cells = cells
        vertex_shape = np.add(cells.number.shape, 1)
        lowest = np.ravel_multi_index(tuple(cells.position), vertex_shape)
        vertex = lowest + np.ravel_multi_index(tuple(CORNER_SIDES.T), vertex_shape)[:, np.newaxis]
        cluster = _clusters(cells)
        clusters_at = np.zeros(vertex_shape.prod(), dtype=np.int32)
        clusters_at[vertex] = 1
        is_further = cluster > 0
        np.maximum.at(clusters_at, vertex[is_further], cluster[is_further] + 1)
        first_node = np.cumsum(clusters_at) - clusters_at
        self.cell_nodes = (first_node[vertex] + cluster).astype(np.int32)
        self.size = int(clusters_at.sum())
        self._vertex_of_node = np.repeat(np.arange(len(clusters_at), dtype=np.int32), clusters_at)
        self.links = [self._edges(index, plain=not is_further.any()) for index in range(len(cells.laws))]
        joints, conductance = cells.joints
        if len(joints):
            opposite = Faces(joints.side ^ 1, cells.neighbour[joints.side, joints.cell])
            tail, head = self.face_nodes(joints).ravel(), self.face_nodes(opposite).ravel()
            self.links.append(Links(None, tail, head, np.tile(conductance / 4, 4)))

    def face_nodes(self, faces: Faces) -> Ints:
        return self.cell_nodes[FACE_CORNERS[faces.side].T, faces.cell]

    def summed_at_corners(self, per_cell: Floats) -> Floats:
        return sum_by(self.cell_nodes.ravel(), np.tile(per_cell, 8), self.size)

    def with_cells_at(self, per_cell: Floats) -> Floats:
        """A guess of every node's temperature, from the cells'."""
        weight = self.cells.conductance.sum(axis=0)
        return self.summed_at_corners(weight * per_cell) / self.summed_at_corners(weight)

    def flow_products(self, temperature: Floats, influence: Floats) -> Floats:
        cells, products = self.cells, np.zeros((3, self.cells.count))
        for index, law in enumerate(cells.laws):
            inside, potential = np.flatnonzero(cells.law == index), law.potential(temperature) if law else temperature
            nodes = self.cell_nodes[:, inside]
            for axis in range(3):
                low, high = nodes[FACE_CORNERS[2 * axis]], nodes[FACE_CORNERS[2 * axis + 1]]
                along = (potential[low] - potential[high]) * (influence[low] - influence[high])
                products[axis, inside] = cells.conductance[axis, inside] * along.mean(axis=0)
                tail, head, conductance, holder = self._seams(axis, inside)
                across = (potential[tail] - potential[head]) * (influence[tail] - influence[head])
                np.add.at(products[axis], holder, conductance * across)
        return products

    def twist_products(self, temperature: Floats, influence: Floats) -> Floats:
        """What lumping on its edges adds to each cell's heat times drop in `influence`, along each axis."""
        signs, conductance = 2 * CORNER_SIDES - 1, self.cells.conductance
        ahead, behind = [1, 2, 0], [2, 0, 1]
        # Row a is the twist in the plane across axis a.
        twists = (signs[:, ahead] * signs[:, behind]).T / 2
        products = np.abs((twists @ temperature[self.cell_nodes]) * (twists @ influence[self.cell_nodes]))
        return np.asarray(conductance[ahead] * products[behind] + conductance[behind] * products[ahead]) / 6

    @cached_property
    def points(self) -> Floats:
        """Each node's x, y and z."""
        position = np.unravel_index(self._vertex_of_node, np.add(self.cells.number.shape, 1))
        return np.column_stack([planes[at] for planes, at in zip(self.cells.layout.planes, position, strict=True)])

    def _edges(self, law: int, plain: bool) -> Links:
        """Each cell gives a quarter of its conductance to each of its twelve edges."""
        cells = self.cells
        inside = np.flatnonzero(cells.law == law)
        nodes = self.cell_nodes[:, inside]
        pieces = []
        for axis in range(3):
            tail, head = nodes[FACE_CORNERS[2 * axis]].ravel(), nodes[FACE_CORNERS[2 * axis + 1]].ravel()
            quarter = np.tile(cells.conductance[axis, inside] / 4, 4)
            # Nearly every node has one edge up each axis, so summing by node merges the quarters without sorting.
            usual_head = np.zeros(self.size, dtype=np.int32)
            usual_head[tail] = head
            if not plain:
                odd = usual_head[tail] != head
                pieces += [(tail[odd], head[odd], quarter[odd]), self._seams(axis, inside)[:3]]
                quarter = np.where(odd, 0, quarter)
            merged = np.bincount(tail, quarter, self.size)
            used = np.flatnonzero(merged)
            pieces.append((used.astype(np.int32), usual_head[used], merged[used]))
        return Links(cells.laws[law], *(np.concatenate(column) for column in zip(*pieces, strict=True)))

    def _seams(self, axis: int, inside: Ints) -> tuple[Ints, Ints, Floats, Ints]:
        """Links across the quarters of faces whose two cells have different nodes at one vertex, and their cells."""
        cells = self.cells
        found, bulk = [], cells.bulk_conductivity
        for side in (2 * axis, 2 * axis + 1):
            near = inside[(cells.neighbour[side, inside] != NONE) & (cells.contact[side, inside] == NONE)]
            far = cells.neighbour[side, near]
            # The poorer conductor of the two holds the resistance, so the link follows its law.
            poorer = bulk[near] < bulk[far] if side % 2 else bulk[near] <= bulk[far]
            near, far = near[poorer], far[poorer]
            tail, head = self.cell_nodes[FACE_CORNERS[side]][:, near], self.cell_nodes[FACE_CORNERS[side ^ 1]][:, far]
            corner, pair = np.nonzero(tail != head)
            found.append((tail[corner, pair], head[corner, pair], near[pair]))
        tails, heads, holders = (np.concatenate(column) for column in zip(*found, strict=True))
        return tails, heads, cells.conductance[axis, holders] / 2, holders


def _clusters(cells: TensorCells) -> Ints:
    """For each corner of each cell, which of the nodes at that vertex it uses: nearly always the only one, 0."""
    # Solids are of one kind if they conduct alike and have no contact. Kind 0 is the outside.
    solids, in_contact = cells.problem.solids, (cells.contact_between != NONE).any(axis=0)
    keys = [(max(solid.material.conductivity), (index + 1) * in_contact[index]) for index, solid in enumerate(solids)]
    kinds, example, kind_of = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    values, barred = np.append(0, kinds[:, 0]), np.pad(cells.contact_between[np.ix_(example, example)] != NONE, (1, 0))
    ranks = np.append(kind_of.ravel()[cells.owner] + 1, 0).astype(np.int16)[cells.padded_number]
    views = [
        tuple(slice(side, side + n - 1) for side, n in zip(sides, ranks.shape, strict=True)) for sides in CORNER_SIDES
    ]
    around = np.array([ranks[view] for view in views])
    # Only a vertex at which the material changes along two axes can hold solids that meet diagonally.
    changes = [(around[FACE_CORNERS[2 * axis]] != around[FACE_CORNERS[2 * axis + 1]]).any(axis=0) for axis in range(3)]
    suspect = np.sum(changes, axis=0) >= (2 - np.asarray(barred.any(axis=0))[around].any(axis=0) if barred.any() else 2)
    rows = np.ascontiguousarray(around[:, suspect].T)
    # Sorting each row as one string of bytes is far quicker than along an axis.
    _, first, pattern_of = np.unique(rows.view("V16").ravel(), return_index=True, return_inverse=True)
    patterns = rows[first]
    contacts = barred[patterns[:, :, np.newaxis], patterns[:, np.newaxis]].reshape(-1, 64).view("V64").ravel().tolist()
    split = np.array(list(map(_partition, map(tuple, values[patterns].tolist()), contacts))).reshape(-1, 8)[pattern_of]
    cluster = np.zeros((8, cells.count), dtype=np.int32)
    is_split = split.any(axis=1)
    split, vertices = split[is_split], tuple(own[is_split] for own in np.nonzero(suspect))
    for octant, view in enumerate(views):
        cell = cells.padded_number[view][vertices]
        cluster[7 - octant, cell[cell != NONE]] = split[cell != NONE, octant]
    return cluster


@lru_cache(maxsize=20_000)
def _partition(conductivity: tuple[float, ...], contacts: bytes) -> list[int]:
    """Group the eight cells around a vertex, best conductors first, into those that may share a node."""
    leader: dict[int, int] = {}
    barred = {divmod(at, 8) for at, is_barred in enumerate(contacts) if is_barred}

    def members(group: int) -> list[int]:
        return [member for member in leader if leader[member] == group]

    for octant in sorted((own for own in range(8) if conductivity[own]), key=lambda octant: -conductivity[octant]):
        beside = {leader[octant ^ bit] for bit in (1, 2, 4) if octant ^ bit in leader}
        beside = {group for group in beside if barred.isdisjoint(product([octant], members(group)))}
        strongest, *others = sorted(beside, key=lambda other: (-conductivity[other], other)) or [octant]
        leader[octant] = strongest
        for other in others:
            bridges = conductivity[octant] >= BRIDGING_RATIO * conductivity[other]
            if bridges and barred.isdisjoint(product(members(other), members(strongest))):
                leader |= dict.fromkeys(members(other), strongest)
    groups = sorted(set(leader.values()))
    return [groups.index(leader[octant]) if octant in leader else 0 for octant in range(8)]
