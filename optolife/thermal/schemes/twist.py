"""The heat that the hybrid scheme misses by taking each face's flux as even.

Two cells' linear fields agree at the middle of their face, and part towards its edges by the difference of their
gradients. That drives heat in through one end of the face and out through the other. It is the scheme's leading error.

A flat cell gives way to that pull almost for free, yet a cell so flat hides a boundary layer at each of its ends, about
as wide as it is thick. Its heat is the geometric mean of what the cell would carry if it gave way and if it did not.
"""

from typing import NamedTuple

import numpy as np

from optolife.arrays import Floats, Ints
from optolife.compiled import compiled
from optolife.thermal.mesh.cells import NONE, sum_by
from optolife.thermal.mesh.polyhedral.cells import PolyhedralCells
from optolife.thermal.mesh.polyhedral.moments import quadratic_forms
from optolife.thermal.schemes.hybrid import Hybrid
from optolife.thermal.schemes.rough_films import rough_films

# The share of a cell's conduction that a curved face's false twist may reach.
_FALSE_TWIST = 1e-3
_SWEEPS = 6
# From the step in temperature on top of a slab that is held below, which draws an extra (2 ln 2 / π) k per unit length.
_LAYER = 5.0
_MOST_OF_SPAN = 0.5


class _TwistedFaces(NamedTuple):
    """Those between two cells, and those that lose heat to a boundary or by radiation."""

    face: Ints
    #: The cells on either side. The one after the last stands for surroundings at one temperature.
    cells: Ints
    conductance: Floats
    #: The share of the resistance that lies in the first cell.
    near_share: Floats


def _twisted_faces(cells: PolyhedralCells) -> _TwistedFaces:
    # A board's ties have their own way with an uneven flux.
    is_beside_board = cells.in_board[cells.own] | cells.in_board[cells.neighbour]
    inner = cells.faces_where(cells.is_first_side & (cells.neighbour != NONE) & ~is_beside_board)
    near = 1 / cells.half_conductance(inner)
    far = 1 / cells.half_conductance(cells.opposite(inner))
    joints, across_joints = cells.joints
    in_contact = np.zeros(len(cells.own))
    in_contact[joints.side] = 1 / across_joints
    of_inner = near + far + in_contact[inner.side]

    of_boundaries, of_radiation = rough_films(cells.problem)
    outer = cells.exposed + cells.walls
    film = np.append(of_boundaries[cells.exposed_boundary], of_radiation[cells.owner[cells.walls.cell]])
    is_cooled = (film > 0) & ~cells.in_board[outer.cell]
    outer, film = outer[is_cooled], film[is_cooled]
    of_outer = 1 / cells.half_conductance(outer) + 1 / (film * cells.area(outer))

    faces = inner + outer
    beyond = np.append(cells.neighbour[inner.side], np.full(len(outer), cells.count))
    return _TwistedFaces(
        face=cells.side_face[faces.side],
        cells=np.column_stack([faces.cell, beyond]),
        conductance=1 / np.append(of_inner, of_outer),
        near_share=np.append(near / (near + far), np.ones(len(outer))),
    )


def _times(matrices: Floats, vectors: Floats) -> Floats:
    """Each cell's matrix times its vector."""
    return np.asarray(np.einsum("ijk,ik->ij", matrices, vectors))


class Twist:
    def __init__(self, scheme: Hybrid) -> None:
        self._scheme, cells = scheme, scheme.cells
        faces = _twisted_faces(cells)
        self._beside, self._near_share = faces.cells, faces.near_share
        #: For each face, the first moment of its heat about its middle, per difference of gradients.
        self._couplings = _couplings(cells.face_vector, cells.face_covariance, faces.face, self._softened(faces))
        #: Each cell's conductivity times its volume, which is how firmly it keeps its own gradient.
        self._stiffness = scheme.stencil.tensors[scheme.stencil.owner] * cells.volume[:, np.newaxis, np.newaxis]
        pulls = _sums(self._beside, self._couplings, cells.count)
        self._inverse = np.linalg.inv(self._stiffness + pulls)
        self._find_layers(pulls)
        self._find_ties()

    def _softened(self, faces: _TwistedFaces) -> Floats:
        """Their conductances. Across a thin curved layer the steep gradients differ in direction, which is no twist."""
        cells = self._scheme.cells
        bend_of_cell = np.append(cells.bend.sum(axis=1) / (cells.volume * cells.bulk_conductivity), 0)
        spread = np.einsum("ijj->i", cells.face_covariance)[faces.face]
        false_twist = faces.conductance * spread * bend_of_cell[faces.cells].max(axis=1)
        return np.asarray(faces.conductance / (1 + false_twist / _FALSE_TWIST))

    def _find_layers(self, pulls: Floats) -> None:
        cells = self._scheme.cells
        #: The directions in which each cell is long and thin.
        self._axes = cells.axes.copy()
        is_askew = self._scheme.irregularity > 0.01
        self._axes[is_askew] = np.linalg.eigh(cells.covariance[is_askew]).eigenvectors.transpose(0, 2, 1)

        def along_axes(tensors: Floats) -> Floats:
            return np.asarray(((self._axes @ tensors) * self._axes).sum(axis=2).clip(1e-200))

        stiffness, pull = along_axes(self._stiffness), along_axes(pulls)
        #: Along each of those, what the cell's boundary layers carry per gradient that it gives up.
        self._layers = _LAYER * np.sqrt(stiffness * pull) * pull / (pull + 4 * stiffness)

    def _find_ties(self) -> None:
        """For each side of each cell, how the node on it is held."""
        scheme, cells = self._scheme, self._scheme.cells
        half = cells.half_conductance(cells.faces_where(cells.own >= 0))
        #: Its conductance to the cells beside it, and this cell's share of that.
        self._node_tie = sum_by(scheme.far_node, half, scheme.size)[scheme.far_node]
        self._cell_share = half / self._node_tie
        #: The conductance of those cells to all their own faces.
        of_cell = sum_by(cells.own, half, cells.count)[cells.own]
        self._cells_tie = 1 / sum_by(scheme.far_node, self._cell_share / of_cell, scheme.size)[scheme.far_node]
        is_held = np.array([bool(boundary.temperature) for boundary in cells.problem.boundaries] + [False])
        self._cell_share[cells.exposed.side[is_held[cells.exposed_boundary]]] = 0

    def losses(self, field: Floats, trust: Floats) -> Floats:
        """The heat that each node loses by it, with each cell's part scaled by its `trust`.

        It only moves heat between a cell and its faces, and so makes none.
        """
        scheme, cells = self._scheme, self._scheme.cells
        gradients, _ = scheme.slopes(field)
        given_up = gradients - self._relaxed(gradients)[:-1]
        # How far each cell's faces are from its own temperature, at most.
        span = np.maximum.reduceat(np.abs(field[scheme.far_node] - field[cells.own]), cells.first_side[:-1])
        return self._by_giving_way(given_up, span, trust) + self._in_layers(given_up, span, trust)

    def _by_giving_way(self, given_up: Floats, span: Floats, trust: Floats) -> Floats:
        cells = self._scheme.cells
        tilt = np.sqrt(3 * quadratic_forms(cells.covariance, np.arange(cells.count), given_up).clip(1e-200))
        kept = np.minimum(_MOST_OF_SPAN * span / tilt, 1) * trust
        moments = _times(self._stiffness, given_up * kept[:, np.newaxis])
        return self._node_losses(moments, span[cells.own] * self._node_tie)

    def _in_layers(self, given_up: Floats, span: Floats, trust: Floats) -> Floats:
        scheme, cells = self._scheme, self._scheme.cells
        pull = np.einsum("ij,ijk->ik", self._layers * _times(self._axes, given_up), self._axes)
        passed_on = _swept(self._beside, self._couplings, self._inverse, pull, np.zeros_like(pull), _SWEEPS)[:-1]
        moments = (pull - _times(self._stiffness, passed_on)) * trust[:, np.newaxis]
        losses = self._node_losses(moments, span[cells.own] * self._cells_tie)
        # The end of a flat cell is tied too weakly to take a layer's heat, so that goes to the cells beside it.
        return losses - self._from_faces_to_cells(self._cell_share * losses[scheme.far_node])

    def _node_losses(self, moments: Floats, most: Floats) -> Floats:
        """No side may carry more than a share of its `most`, which keeps a misshapen cell from making a new extreme."""
        cells = self._scheme.cells
        flows = np.einsum("ij,ij->i", self._scheme.stencil.weight, moments[cells.own])
        excess = np.maximum.reduceat(np.abs(flows) / (_MOST_OF_SPAN * most + 1e-200), cells.first_side[:-1])
        return self._from_faces_to_cells(flows / excess.clip(1)[cells.own])

    def _from_faces_to_cells(self, flows: Floats) -> Floats:
        """What each node loses when so much flows in through each side."""
        scheme = self._scheme
        return sum_by(scheme.far_node, flows, scheme.size) - sum_by(scheme.cells.own, flows, scheme.size)

    def _relaxed(self, gradients: Floats) -> Floats:
        """The gradients once the faces have pulled on them. A sliver follows its neighbours, so cannot overshoot."""
        pull = _times(self._stiffness, gradients)
        return _swept(self._beside, self._couplings, self._inverse, pull, gradients, _SWEEPS)

    def products(self, gradients: Floats, influence: Floats) -> Floats:
        """For each cell and each of its axes, its share of the heat times the drop in an influence function.

        Both fields are given by their gradients.
        """
        axes = self._scheme.cells.axes
        relaxed, relaxed_influence = self._relaxed(gradients), self._relaxed(influence)
        at_faces = _products(self._beside, self._couplings, self._near_share, axes, relaxed, relaxed_influence)
        given_up = _times(self._axes, gradients - relaxed[:-1])
        influence_given_up = _times(self._axes, influence - relaxed_influence[:-1])
        squared_cosines = (axes @ self._axes.transpose(0, 2, 1)) ** 2
        return at_faces + _times(squared_cosines, self._layers * np.abs(given_up * influence_given_up))


@compiled(fastmath=True)
def _couplings(vectors: Floats, covariances: Floats, faces: Ints, conductance: Floats) -> Floats:
    """Each face's covariance, flattened into its mean plane, times its conductance."""
    found, along = np.empty((len(faces), 3, 3)), np.empty(3)
    for face in range(len(faces)):
        v, c = vectors[faces[face]], covariances[faces[face]]
        square = v[0] * v[0] + v[1] * v[1] + v[2] * v[2]
        for i in range(3):
            along[i] = (c[i, 0] * v[0] + c[i, 1] * v[1] + c[i, 2] * v[2]) / square
        normal = (along[0] * v[0] + along[1] * v[1] + along[2] * v[2]) / square
        for i in range(3):
            for j in range(3):
                flat = c[i, j] - along[i] * v[j] - v[i] * along[j] + normal * v[i] * v[j]
                found[face, i, j] = conductance[face] * flat
    return found


@compiled(fastmath=True)
def _sums(cells: Ints, couplings: Floats, count: int) -> Floats:
    found = np.zeros((count + 1, 3, 3))
    for face in range(len(cells)):
        for i in range(3):
            for j in range(3):
                found[cells[face, 0], i, j] += couplings[face, i, j]
                found[cells[face, 1], i, j] += couplings[face, i, j]
    return found[:-1]


@compiled(fastmath=True)
def _swept(cells: Ints, couplings: Floats, inverse: Floats, pull: Floats, start: Floats, sweeps: int) -> Floats:
    """Jacobi's sweeps."""
    found, total = np.zeros((len(pull) + 1, 3)), np.zeros((len(pull) + 1, 3))
    for cell in range(len(pull)):
        for i in range(3):
            found[cell, i] = start[cell, i]
    for _ in range(sweeps):
        for face in range(len(cells)):
            near, far = cells[face, 0], cells[face, 1]
            for i in range(3):
                for j in range(3):
                    total[near, i] += couplings[face, i, j] * found[far, j]
                    total[far, i] += couplings[face, i, j] * found[near, j]
        for cell in range(len(pull)):
            x, y, z = total[cell, 0] + pull[cell, 0], total[cell, 1] + pull[cell, 1], total[cell, 2] + pull[cell, 2]
            for i in range(3):
                found[cell, i] = inverse[cell, i, 0] * x + inverse[cell, i, 1] * y + inverse[cell, i, 2] * z
                total[cell, i] = 0.0
    return found


@compiled(fastmath=True)
def _products(cells: Ints, couplings: Floats, near_share: Floats, axes: Floats, one: Floats, other: Floats) -> Floats:
    found = np.zeros((len(axes), 3))
    for face in range(len(cells)):
        near, far = cells[face, 0], cells[face, 1]
        # The cell that holds the resistance is the one that twists.
        for cell, share in ((near, near_share[face]), (far, 1 - near_share[face])):
            for a in range(3 if cell < len(axes) else 0):
                moment = pull = 0.0
                for i in range(3):
                    pull += axes[cell, a, i] * (other[near, i] - other[far, i])
                    for j in range(3):
                        moment += axes[cell, a, i] * couplings[face, i, j] * (one[near, j] - one[far, j])
                found[cell, a] += share * abs(moment * pull)
    return found
