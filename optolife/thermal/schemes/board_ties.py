"""How the mesh's nodes in and on a circuit board are tied to the board's own network.

A face may cover many of the board's nodes. Under air, heat crosses it almost evenly; under metal, it is almost at one
temperature. So each patch is joined to the face through the admittance of what lies beyond, as well as through its own
conductance, and the part of that admittance which the mesh already holds is taken out again. That leaves a link from
the face to each patch, and a tie to their weighted mean, which joins no two of them to each other.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from optolife.arrays import Floats, Ints
from optolife.thermal.mesh.cells import NONE, Faces, sum_by
from optolife.thermal.mesh.copper.network import CopperNetwork
from optolife.thermal.mesh.copper.surface import Patches, patches_under
from optolife.thermal.mesh.polyhedral.cells import PolyhedralCells
from optolife.thermal.schemes.rough_films import rough_films

# The admittance is only estimated, so the two schemes take it this share lower and higher.
_VARIATION = 0.75
# A node inside the board is tied this many times more tightly than its cell conducts.
_RIGID = 1e4
_LEAST_ADMITTANCE = 1e-3


@dataclass(frozen=True, eq=False)
class Ties:
    """Each of the mesh's `nodes` with its patches. `row` says whose each is, and `far` is its node in the board."""

    nodes: Ints
    row: Ints
    far: Ints
    #: For each patch, the conductance of its link and its weight in the mean; for each node, that of its tie.
    link: Floats
    weight: Floats
    tie: Floats

    def flows(self, field: Floats) -> Floats:
        """Into the board, through each patch."""
        drop = field[self.nodes][self.row] - field[self.far]
        mean = sum_by(self.row, self.weight * drop, len(self.nodes))
        return self.link * drop + self.weight * (self.tie * mean)[self.row]

    def losses(self, field: Floats) -> Floats:
        flows = self.flows(field)
        lost = -sum_by(self.far, flows, len(field))
        lost[self.nodes] += sum_by(self.row, flows, len(self.nodes))
        return lost

    def departures(self, field: Floats) -> Floats:
        """Of each patch from its face's mean."""
        return field[self.far] - sum_by(self.row, self.weight * field[self.far], len(self.nodes))[self.row]


class TiedBoard:
    """One board, whose nodes follow on from `first`. The first of the tied nodes are those of its outer `faces`."""

    def __init__(self, cells: PolyhedralCells, far_node: Ints, solid: int, network: CopperNetwork, first: int) -> None:
        self.solid, self.network, self.nodes = solid, network, slice(first, first + network.size)
        self.cells = np.flatnonzero(cells.owner == solid)
        is_own, is_inner = cells.owner[cells.own] == solid, np.append(cells.owner, NONE)[cells.neighbour] == solid
        self.faces = cells.faces_where(is_own & ~is_inner)
        inner = cells.faces_where(is_own & is_inner & cells.is_first_side)
        patches, admittance = patches_under(cells, self.faces, network), _admittances(cells, self.faces)
        row, node, weight = self._inside(cells, inner)
        nodes = np.concatenate([far_node[self.faces.side], self.cells, far_node[inner.side]])
        rigid = np.full(len(nodes) - len(self.faces), _RIGID * network.sheet.max())
        rows, far = np.append(patches.face, row + len(self.faces)), np.append(patches.node, node) + first

        def ties(factor: float) -> Ties:
            link, share, tie = _through_admittance(patches, admittance * factor)
            return Ties(nodes, rows, far, np.append(link, 0 * weight), np.append(share, weight), np.append(tie, rigid))

        self.softer, self.stiffer = ties(1 - _VARIATION), ties(1 + _VARIATION)

    def _inside(self, cells: PolyhedralCells, inner: Faces) -> tuple[Ints, Ints, Floats]:
        """The cells, and then the faces between them, as weighted means of the board's nodes."""
        network, placement = self.network, self.network.board.placement
        middles = (network.bounds[1:] + network.bounds[:-1]) / 2
        points = placement.in_model(np.column_stack([network.centre, middles[network.level]]))
        holder = cells.cell_of[cells.pieces.locate(points)]
        held = np.flatnonzero(np.append(cells.owner, NONE)[holder] == self.solid)
        centres = placement.on_board(np.vstack([cells.centroid[self.cells], cells.centre(inner).T]))
        # The node at its centre serves whatever is too small to hold any.
        row = np.append(np.searchsorted(self.cells, holder[held]), np.arange(len(centres)))
        weight = np.append(network.volume[held], np.full(len(centres), 1e-6 * network.volume.min()))
        return row, np.append(held, network.nodes_at(centres)), weight / np.bincount(row, weight)[row]

    def likeness(self, size: int) -> sparse.csr_array:
        """The ties as if they were plain links, which is right in the rows of the mesh's own nodes."""
        ties = self.softer
        conductance, near = ties.link + ties.weight * ties.tie[ties.row], ties.nodes[ties.row]
        joined = sparse.csr_array((conductance, (near, ties.far)), shape=(size, size))
        return sparse.diags_array(joined.sum(axis=0) + joined.sum(axis=1)) - joined - joined.T


def _through_admittance(patches: Patches, admittance: Floats) -> tuple[Floats, Floats, Floats]:
    """The inverse of diag(1/g + 1/κa) − 1/κA, by Sherman and Morrison's formula."""
    beyond, count = admittance[patches.face] * patches.area, len(admittance)
    link = patches.conductance * beyond / (patches.conductance + beyond)
    total = sum_by(patches.face, link, count)
    rest = sum_by(patches.face, beyond**2 / (patches.conductance + beyond), count)
    return link, link / total[patches.face], total**2 / rest.clip(1e-200)


def _admittances(cells: PolyhedralCells, faces: Faces) -> Floats:
    """In W/(m²·K): how much more heat leaves a part of each face that is warmer than the rest of it."""
    of_boundaries, glow = rough_films(cells.problem)
    found = np.zeros(len(cells.own))
    found[cells.exposed.side] = of_boundaries[cells.exposed_boundary]
    covered = faces[cells.neighbour[faces.side] != NONE]
    other, area = cells.opposite(covered), cells.area(covered)
    width = np.sqrt(6 * np.einsum("ijj->i", cells.face_covariance[cells.side_face[covered.side]])).clip(cells.tolerance)
    conducted = np.maximum(
        np.pi * cells.bulk_conductivity[other.cell] / width, cells.half_conductance(other) / area / 2
    )
    contact = np.zeros(len(cells.own))
    joints, across = cells.joints
    contact[joints.side] = contact[cells.opposite(joints).side] = cells.area(joints) / across
    radiated = cells.transparent[other.cell] * glow[cells.owner[covered.cell]]
    found[covered.side] = 1 / (1 / conducted + contact[covered.side]) + radiated
    return found[faces.side].clip(_LEAST_ADMITTANCE, 1e12)
