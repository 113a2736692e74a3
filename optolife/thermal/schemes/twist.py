"""The heat that the hybrid scheme misses by taking each face's flux as even.

Two cells' linear fields agree at the middle of their face, and part towards its edges by the difference of their
gradients. That drives heat in through one end of the face and out through the other. It is the scheme's leading error.

A flat cell gives way to that pull almost for free, yet a cell so flat hides a boundary layer at each of its ends, about
as wide as it is thick. Its heat is the geometric mean of what the cell would carry if it gave way and if it did not.
"""

import numpy as np

from optolife.arrays import Floats, Ints
from optolife.compiled import compiled
from optolife.geometries.materials.properties import DEFAULT_EMISSIVITY
from optolife.thermal.mesh.cells import NONE, sum_by
from optolife.thermal.mesh.polyhedral.moments import quadratic_forms
from optolife.thermal.problem import Problem
from optolife.thermal.schemes.hybrid import Hybrid

# Film coefficients, in W/(m²·K), that are good enough for a correction: of black radiation, and of moving air.
_RADIANT_FILM, _AIR_FILM = 7.0, 30.0
# The share of a cell's conduction that a curved face's false twist may reach.
_FALSE_TWIST = 1e-3
_SWEEPS = 6
# From the step in temperature on top of a slab that is held below, which draws an extra (2 ln 2 / π) k per unit length.
_LAYER = 5.0
_MOST_OF_SPAN = 0.5


def rough_films(problem: Problem) -> tuple[Floats, Floats]:
    """The film coefficient of each boundary, with a last 0 for none; and that of each solid's radiation."""
    films = [
        1e30 if each.temperature else each.h + _RADIANT_FILM * each.emissivity + _AIR_FILM * bool(each.air)
        for each in problem.boundaries
    ]
    stated = [solid.material.emissivity for solid in problem.solids]
    return np.array([*films, 0]), _RADIANT_FILM * np.array([DEFAULT_EMISSIVITY if e is None else e for e in stated])


class Twist:
    """A term for each face between two cells, and for each that loses heat to a boundary or by radiation."""

    def __init__(self, scheme: Hybrid) -> None:
        self._scheme, cells = scheme, scheme.cells
        # A board's ties have their own way with an uneven flux.
        beside_board = cells.in_board[cells.own] | cells.in_board[cells.neighbour]
        inner = cells.faces_where(cells.is_first_side & (cells.neighbour != NONE) & ~beside_board)
        near, far = (1 / cells.half_conductance(each) for each in (inner, cells.opposite(inner)))
        in_contact = np.zeros(len(cells.own))
        in_contact[cells.joints[0].side] = 1 / cells.joints[1]
        films, glow = rough_films(cells.problem)
        outer = cells.exposed + cells.walls
        film = (
            np.append(films[cells.exposed_boundary], glow[cells.owner[cells.walls.cell]]) * ~cells.in_board[outer.cell]
        )
        outer, film = outer[film > 0], film[film > 0]
        faces, inside = inner + outer, 1 / cells.half_conductance(outer)
        #: The cells on either side of each term. The one after the last stands for surroundings at one temperature.
        self._cells = np.column_stack(
            [faces.cell, np.append(cells.neighbour[inner.side], np.full(len(outer), cells.count))]
        )
        conductance = 1 / np.append(near + far + in_contact[inner.side], inside + 1 / (film * cells.area(outer)))
        face = cells.side_face[faces.side]
        # Across a thin curved layer the steep gradients differ in direction, which is no twist.
        bend = np.append(cells.bend.sum(axis=1) / (cells.volume * cells.bulk_conductivity), 0)[self._cells].max(axis=1)
        false = conductance * np.einsum("ijj->i", cells.face_covariance)[face] * bend
        #: For each term, the first moment of its heat about the middle of its face per difference of gradients.
        self._couplings = _couplings(
            cells.face_vector, cells.face_covariance, face, conductance / (1 + false / _FALSE_TWIST)
        )
        self._own = scheme.stencil.tensors[scheme.stencil.owner] * cells.volume[:, np.newaxis, np.newaxis]
        pulls = _sums(self._cells, self._couplings, cells.count)
        self._inverse = np.linalg.inv(self._own + pulls)
        #: The directions in which each cell is long and thin.
        self._axes, askew = cells.axes.copy(), scheme.irregularity > 0.01
        self._axes[askew] = np.linalg.eigh(cells.covariance[askew])[1].transpose(0, 2, 1)
        own, pulls = (((self._axes @ each) * self._axes).sum(axis=2).clip(1e-200) for each in (self._own, pulls))
        #: Along each of those, what the cell's boundary layers carry per gradient that it gives up.
        self._layers = _LAYER * np.sqrt(own * pulls) * pulls / (pulls + 4 * own)
        is_held = np.array([bool(each.temperature) for each in cells.problem.boundaries] + [False])
        half = cells.half_conductance(cells.faces_where(cells.own >= 0))
        self._of_node = sum_by(scheme.far_node, half, scheme.size)[scheme.far_node]
        self._to_cell = half / self._of_node
        self._of_cells = (
            1 / sum_by(scheme.far_node, self._to_cell / sum_by(cells.own, half, 0)[cells.own], 0)[scheme.far_node]
        )
        self._to_cell[cells.exposed.side[is_held[cells.exposed_boundary]]] = 0
        self._near_share = np.append(near / (near + far), np.ones(len(outer)))

    def relaxed(self, gradients: Floats) -> Floats:
        """The gradients once the terms have pulled on them. A sliver follows its neighbours, so cannot overshoot."""
        pull = np.einsum("ijk,ik->ij", self._own, gradients)
        return _relaxed(self._cells, self._couplings, self._inverse, pull, gradients, _SWEEPS)

    def losses(self, field: Floats, trust: Floats) -> Floats:
        """The heat that each node loses by it, with each cell's part scaled by its `trust`.

        It only moves heat between a cell and its faces, and so makes none.
        """
        scheme, cells = self._scheme, self._scheme.cells
        gradients = scheme.slopes(field)[0]
        given_up = gradients - self.relaxed(gradients)[:-1]
        pull = np.einsum("ij,ijk->ik", self._layers * np.einsum("ijk,ik->ij", self._axes, given_up), self._axes)
        passed_on = _relaxed(self._cells, self._couplings, self._inverse, pull, 0 * pull, _SWEEPS)[:-1]
        span = np.maximum.reduceat(np.abs(field[scheme.far_node] - field[cells.own]), cells.first_side[:-1])[cells.own]
        in_layers = self._node_losses(
            (pull - np.einsum("ijk,ik->ij", self._own, passed_on)) * trust[:, np.newaxis], span * self._of_cells
        )
        # The end of a flat cell is tied too weakly to take a layer's heat, so that goes to the cells beside it.
        moved = self._to_cell * in_layers[scheme.far_node]
        in_layers += sum_by(cells.own, moved, scheme.size) - sum_by(scheme.far_node, moved, scheme.size)
        tilt = np.sqrt(3 * quadratic_forms(cells.covariance, np.arange(cells.count), given_up).clip(1e-200))
        given_up *= (
            np.minimum(_MOST_OF_SPAN * span[cells.first_side[:-1]] / tilt, 1)[:, np.newaxis] * trust[:, np.newaxis]
        )
        return self._node_losses(np.einsum("ijk,ik->ij", self._own, given_up), span * self._of_node) + in_layers

    def _node_losses(self, moments: Floats, most: Floats) -> Floats:
        """No side may carry more than its `most`, which keeps a misshapen cell from making a new extreme."""
        scheme, cells = self._scheme, self._scheme.cells
        flows = np.einsum("ij,ij->i", scheme.stencil.weight, moments[cells.own])
        flows /= np.maximum.reduceat(np.abs(flows) / (_MOST_OF_SPAN * most + 1e-200), cells.first_side[:-1]).clip(1)[
            cells.own
        ]
        return sum_by(scheme.far_node, flows, scheme.size) - sum_by(cells.own, flows, scheme.size)

    def products(self, gradients: Floats, influence_gradients: Floats) -> Floats:
        """For each cell and each of its axes, its share of the heat times the drop in an influence function."""
        axes, given = self._scheme.cells.axes, (gradients, influence_gradients)
        relaxed = [self.relaxed(each) for each in given]
        one, other = (np.einsum("ijk,ik->ij", self._axes, a - b[:-1]) for a, b in zip(given, relaxed, strict=True))
        in_layers = np.einsum(
            "ijk,ik->ij", (axes @ self._axes.transpose(0, 2, 1)) ** 2, self._layers * np.abs(one * other)
        )
        return np.asarray(_products(self._cells, self._couplings, self._near_share, axes, *relaxed) + in_layers)


@compiled(fastmath=True)
def _couplings(vectors: Floats, covariances: Floats, face: Ints, conductance: Floats) -> Floats:
    """Each face's covariance, flattened into its mean plane, times its conductance."""
    found, along = np.empty((len(face), 3, 3)), np.empty(3)
    for term in range(len(face)):
        v, c = vectors[face[term]], covariances[face[term]]
        square = v[0] * v[0] + v[1] * v[1] + v[2] * v[2]
        for i in range(3):
            along[i] = (c[i, 0] * v[0] + c[i, 1] * v[1] + c[i, 2] * v[2]) / square
        normal = (along[0] * v[0] + along[1] * v[1] + along[2] * v[2]) / square
        for i in range(3):
            for j in range(3):
                flat = c[i, j] - along[i] * v[j] - v[i] * along[j] + normal * v[i] * v[j]
                found[term, i, j] = conductance[term] * flat
    return found


@compiled(fastmath=True)
def _sums(cells: Ints, couplings: Floats, count: int) -> Floats:
    found = np.zeros((count + 1, 3, 3))
    for term in range(len(cells)):
        for i in range(3):
            for j in range(3):
                found[cells[term, 0], i, j] += couplings[term, i, j]
                found[cells[term, 1], i, j] += couplings[term, i, j]
    return found[:-1]


@compiled(fastmath=True)
def _relaxed(cells: Ints, couplings: Floats, inverse: Floats, pull: Floats, start: Floats, sweeps: int) -> Floats:
    """Jacobi's sweeps."""
    found, total = np.zeros((len(pull) + 1, 3)), np.zeros((len(pull) + 1, 3))
    for cell in range(len(pull)):
        for i in range(3):
            found[cell, i] = start[cell, i]
    for _ in range(sweeps):
        for term in range(len(cells)):
            near, far = cells[term, 0], cells[term, 1]
            for i in range(3):
                for j in range(3):
                    total[near, i] += couplings[term, i, j] * found[far, j]
                    total[far, i] += couplings[term, i, j] * found[near, j]
        for cell in range(len(pull)):
            x, y, z = total[cell, 0] + pull[cell, 0], total[cell, 1] + pull[cell, 1], total[cell, 2] + pull[cell, 2]
            for i in range(3):
                found[cell, i] = inverse[cell, i, 0] * x + inverse[cell, i, 1] * y + inverse[cell, i, 2] * z
                total[cell, i] = 0.0
    return found


@compiled(fastmath=True)
def _products(cells: Ints, couplings: Floats, near_share: Floats, axes: Floats, one: Floats, other: Floats) -> Floats:
    found = np.zeros((len(axes), 3))
    for term in range(len(cells)):
        near, far = cells[term, 0], cells[term, 1]
        # The cell that holds the resistance is the one that twists.
        for cell, share in ((near, near_share[term]), (far, 1 - near_share[term])):
            for a in range(3 if cell < len(axes) else 0):
                moment = pull = 0.0
                for i in range(3):
                    pull += axes[cell, a, i] * (other[near, i] - other[far, i])
                    for j in range(3):
                        moment += axes[cell, a, i] * couplings[term, i, j] * (one[near, j] - one[far, j])
                found[cell, a] += share * abs(moment * pull)
    return found
