"""The hybrid finite-volume scheme (Eymard, Gallouët and Herbin, 2010), which is exact for a linear field on any cell.

It has a node in each cell and one on each face. On a box it is the lowest-order Raviart–Thomas method.
"""

import copy
from collections.abc import Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from optolife.arrays import Bools, Floats, Ints
from optolife.thermal.mesh.cells import NONE, Faces, sum_by
from optolife.thermal.mesh.polyhedral.cells import PolyhedralCells
from optolife.thermal.mesh.polyhedral.moments import quadratic_forms
from optolife.thermal.numerics.condensation import CondensedMultigrid
from optolife.thermal.numerics.multigrid import Operator
from optolife.thermal.numerics.pairs import Pairs
from optolife.thermal.schemes import hybrid_fluxes
from optolife.thermal.schemes.hybrid_fluxes import Stencil
from optolife.thermal.schemes.network import Conductor, FaceNetwork, Links

if TYPE_CHECKING:
    from optolife.thermal.schemes.board_ties import TiedBoard

# With this many times a half-cell's conductance, the mean of a heated slab is exact.
_STIFFNESS = 3.0
# How far the two variants move what the scheme only approximates: the response to curvature in a box, that in any
# other cell, and the conductivity beside a curved face, per unit variance of its normal.
_BOX_VARIATION, _SHAPE_VARIATION, _BEND_VARIATION = 0.2, 0.4, 1.0
# Two-point links are a poor likeness of a cell that is this distorted, so the preconditioner solves it directly.
_DISTORTED, _MOST_DIRECT_SIDES = 3.0, 300_000
# A wedge between conductors is at least this distorted, and may carry this share of what they do along it.
_CUSP, _PINNING = 8.0, 0.01


def _with_own_tensors(owner: Ints, tensors: Floats, chosen: Ints, own: Floats) -> tuple[Ints, Floats]:
    """Each cell's index into the tensors, and those, once the `chosen` cells have their `own`."""
    owner = owner.copy()
    owner[chosen] = len(tensors) + np.arange(len(chosen))
    return owner, np.concatenate([tensors, own])


def _tensors(cells: PolyhedralCells) -> tuple[Ints, Floats]:
    at_rims = np.flatnonzero(cells.rim_factor < 1)
    own = cells.tensors[cells.owner[at_rims]] * cells.rim_factor[at_rims, np.newaxis, np.newaxis]
    return _with_own_tensors(cells.owner, cells.tensors, at_rims, own)


class Hybrid(FaceNetwork):
    """The variant that errs on the hot side; `stiffer` gives the other. Its `links` serve only the preconditioner."""

    cells: PolyhedralCells
    boards: Sequence["TiedBoard"] = ()

    def __init__(self, cells: PolyhedralCells) -> None:
        self.cells, self.cell_nodes = cells, np.arange(cells.count)[np.newaxis]
        joints, across_joints = cells.joints
        self.size = cells.count + len(cells.face_area) + len(joints)
        # A face with a contact has one on either side of it.
        self.far_node = (cells.count + cells.side_face).astype(np.int32)
        self.far_node[cells.opposite(joints).side] = second = np.arange(self.size - len(joints), self.size)
        self._half = cells.half_conductance(cells.faces_where(cells.own >= 0))
        self._of_law = [np.flatnonzero(cells.law == index) for index in range(len(cells.laws))]
        like_a_box = cells.volume / np.sqrt(np.linalg.det(12 * cells.covariance).clip(1e-200))
        #: From 0 for a box to 1 for any shape that is far from one.
        self.irregularity = (20 * np.abs(like_a_box - 1)).clip(0, 1)
        self.stencil = Stencil(
            cells.first_side,
            self.far_node,
            cells.side_vector / cells.volume[cells.own, np.newaxis],
            cells.face_centre[cells.side_face] - cells.centroid[cells.own],
            _STIFFNESS * self._half,
            *_tensors(cells),
            self._factors(1),
        )
        self._most_sides = int(np.diff(cells.first_side).max())
        self._pin_cusps(self._likeness()[1])
        weak, self._distortion = self._likeness()
        self._distortion[cells.in_board] = 0
        self._two_point = 1.5 * self._half * (weak * ~cells.in_board)[cells.own]
        self.links = [
            Links(law, cells.own[own], self.far_node[own], self._two_point[own])
            for index, law in enumerate(cells.laws)
            for own in [cells.law[cells.own] == index]
        ]
        if len(joints):
            self.links.append(Links(None, self.far_node[joints.side], second, across_joints))

    def _pin_cusps(self, distortion: Floats) -> None:
        """Where two conductors meet at a shallow angle, make the wedge between them conduct well along them.

        Its two faces' centres are further apart sideways than across, so the least gradient that fits their
        temperatures would run sideways, although the conductors allow none.
        """
        cells, bulk = self.cells, self.cells.bulk_conductivity
        is_pinned = (
            (distortion[cells.own] > _CUSP) & (cells.neighbour != NONE) & (bulk[cells.neighbour] > 3 * bulk[cells.own])
        )
        sides = np.flatnonzero(is_pinned)
        if not len(sides):
            return
        face, beyond = cells.side_face[sides], cells.neighbour[sides]
        normal = cells.face_vector[face] / np.linalg.norm(cells.face_vector[face], axis=1, keepdims=True)
        flat = np.eye(3) - np.einsum("ij,ik->ijk", normal, normal)
        pulls = flat @ cells.face_covariance[face] @ flat * self._half[sides, np.newaxis, np.newaxis]
        # It must stay far below what the conductor itself carries that way.
        most = _PINNING * (cells.conductivity.min(axis=0) * cells.volume)[beyond]
        pulls *= np.minimum(most / np.einsum("ijj->i", pulls).clip(1e-200), 1)[:, np.newaxis, np.newaxis]
        cusps, which = np.unique(cells.own[sides], return_inverse=True)
        stencil = self.stencil
        tensors = stencil.tensors[stencil.owner[cusps]]
        np.add.at(tensors, which, pulls / cells.volume[cusps[which], np.newaxis, np.newaxis])
        owner, tensors = _with_own_tensors(stencil.owner, stencil.tensors, cusps, tensors)
        self.stencil = stencil._replace(owner=owner, tensors=tensors)

    def stiffer(self) -> "Hybrid":
        other = copy.copy(self)
        other.stencil = self.stencil._replace(factors=self._factors(-1))
        return other

    @cached_property
    def variations(self) -> Floats:
        """For each cell, the shares by which the variants move its three resistances (see `Stencil.factors`)."""
        shape = _SHAPE_VARIATION * self.irregularity
        return np.column_stack(
            [(_BEND_VARIATION * self.cells.bend.sum(axis=1)).clip(0, 0.5), shape, _BOX_VARIATION + shape]
        )

    def _factors(self, sign: int) -> Floats:
        factors = 1 / (1 + sign * self.variations)
        factors[:, 0] *= self.cells.volume
        factors[self.cells.in_board] = 0
        return factors

    def _likeness(self) -> tuple[Floats, Floats]:
        """By how much each cell's two-point links are too weak for some field, and then too strong for another."""
        cells, stencil = self.cells, self.stencil
        solid = stencil.owner[cells.own]
        weak = sum_by(cells.own, quadratic_forms(stencil.tensors, solid, stencil.weight) / self._half, cells.count)
        strong = sum_by(
            cells.own, quadratic_forms(np.linalg.inv(stencil.tensors), solid, stencil.arm) * self._half, cells.count
        )
        weak = np.maximum(weak * cells.volume / 3, 1)
        return weak, weak * strong / (3 * cells.volume)

    def can_hold(self, faces: Faces) -> Bools:
        return np.ones((1, len(faces)), dtype=bool)

    def conductors(self) -> list[Conductor]:
        through = [
            Conductor(law, partial(self._losses, own)) for law, own in zip(self.cells.laws, self._of_law, strict=True)
        ]
        return through + [links.conductor(self.size) for links in self.links[len(through) :]]

    def _losses(self, cells: Ints, field: Floats) -> Floats:
        return hybrid_fluxes.node_losses(self.stencil, cells, np.ascontiguousarray(field), self._most_sides)

    def preconditioner(self, pairs: Pairs, losses: Floats, fixed: Bools) -> Operator:
        cells, matrix = self.cells, pairs.matrix()
        worst = np.argsort(-self._distortion)[: np.count_nonzero(self._distortion > _DISTORTED)]
        worst = worst[np.cumsum(np.diff(cells.first_side)[worst]) <= _MOST_DIRECT_SIDES]
        is_kept = np.ones(self.size, dtype=bool)
        is_kept[cells.count : cells.count + len(cells.face_area)] = False
        is_kept[np.flatnonzero(cells.in_board)] = False
        besides, is_apart = self._besides_links()
        if besides.nnz:
            free = sparse.diags_array(1.0 * ~fixed)
            matrix = (matrix + free @ besides @ free).tocsr()
        if not len(worst):
            return CondensedMultigrid(matrix, is_kept, is_apart)
        sides = np.isin(cells.own, worst)
        around = np.union1d(worst, np.setdiff1d(cells.neighbour[sides], [NONE]))
        values, rows, columns = hybrid_fluxes.cell_matrices(self.stencil, around, self.size)
        exact = sparse.csr_array((values, (rows, columns)), shape=matrix.shape) + sparse.diags_array(losses) + besides
        for links in self.links[len(cells.laws) :]:
            exact = exact + links.laplacian(self.size)
        nodes = np.setdiff1d(np.append(worst, self.far_node[sides]), np.flatnonzero(fixed))
        return CondensedMultigrid(
            matrix, is_kept, is_apart, (nodes, exact.tocsr()[nodes] @ sparse.diags_array(1.0 * ~fixed))
        )

    def _besides_links(self) -> tuple[sparse.csr_array, Bools]:
        """A likeness of whatever else conducts, and the nodes that it ties only to a mean of them."""
        return sparse.csr_array((self.size, self.size)), np.zeros(self.size, dtype=bool)

    def slopes(self, field: Floats) -> tuple[Floats, Floats]:
        """Each cell's gradient, and how far each side is above the cell's linear field."""
        return hybrid_fluxes.gradients_and_excesses(self.stencil, np.ascontiguousarray(field))

    def varied_products(self, field: tuple[Floats, Floats], influence: tuple[Floats, Floats]) -> Floats:
        """For each cell and each of its axes, how far the `variations` move the heat times the drop in an influence.

        Both are given by their `slopes`.
        """
        cells, stiffness = self.cells, self.stencil.stiffness
        total = sum_by(cells.own, stiffness, cells.count)
        means = [sum_by(cells.own, stiffness * excess, cells.count) / total for _, excess in (field, influence)]
        rest = stiffness * np.abs((field[1] - means[0][cells.own]) * (influence[1] - means[1][cells.own]))
        shares = self.variations
        by_side = rest * shares[cells.own, 2] + stiffness * (np.abs(means[0] * means[1]) * shares[:, 1])[cells.own]
        pulled = np.einsum("ijk,ik->ij", cells.tensors[cells.owner], influence[0])
        through = cells.volume * np.abs(np.einsum("ij,ij->i", field[0], pulled))
        found = hybrid_fluxes.shared_among_axes(self.stencil, cells.axes, cells.covariance, by_side)
        found += _BEND_VARIATION * cells.bend * through[:, np.newaxis]
        return np.asarray(found * ~cells.in_board[:, np.newaxis])

    def outflows(self, temperature: Floats) -> Floats:
        flows = np.zeros(len(self.far_node))
        for law, own in zip(self.cells.laws, self._of_law, strict=True):
            hybrid_fluxes.side_inflows(self.stencil, own, law.potential(temperature) if law else temperature, flows)
        return -flows

    def flow_products(self, temperature: Floats, influence: Floats) -> Floats:
        cells = self.cells
        rise = influence[self.far_node] - influence[cells.own]
        whole = -sum_by(cells.own, self.outflows(temperature) * rise, cells.count)
        axes = np.array([solid.shape.axes if solid.shape else np.eye(3) for solid in cells.problem.solids])[cells.owner]
        heat, pull = (np.einsum("ijk,ik->ji", axes, self.slopes(each)[0]) for each in (temperature, influence))
        linear = cells.conductivity * cells.volume * heat * pull * cells.law_factors(temperature[: cells.count])
        # The rest is carried by the field's curvature, most of it across the thinnest way through the cell.
        ease = cells.conductivity / np.einsum("ijk,ikl,ijl->ji", axes, cells.covariance, axes).clip(1e-40)
        return np.asarray(linear + (whole - linear.sum(axis=0)) * ease / ease.sum(axis=0))
