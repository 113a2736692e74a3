"""Peaks and probes from the hybrid scheme: each cell's mean and gradient, plus the curvature that its faces show."""

import numpy as np
from scipy import sparse

from optolife.arrays import Floats, Ints
from optolife.thermal.mesh.cells import NONE, sum_by
from optolife.thermal.mesh.polyhedral.partition import consecutive
from optolife.thermal.schemes.hybrid import Hybrid

_CANDIDATES = 6
#: Of the curvature in a cell, and of how far a reading goes beyond the cell's nodes, the share that may be wrong.
_UNSURE = 0.7


class HybridSampler:
    """Each reading comes with a row for either scheme, moved apart by what the cell cannot show."""

    def __init__(self, scheme: Hybrid) -> None:
        self._scheme, cells = scheme, scheme.cells
        points = np.array([probe.at for probe in cells.problem.probes]).reshape(-1, 3)
        self.probe_cells = np.array([cells.cell_of_probe(probe) for probe in cells.problem.probes], dtype=int)
        sides, row = self._sides(self.probe_cells)
        offset, stencil = points - cells.centroid[self.probe_cells], scheme.stencil
        place = (
            np.einsum("ijk,ik->ij", cells.axes[self.probe_cells], offset) / self._half_widths(self.probe_cells)
        ).clip(-1, 1)
        of_excess = (self._axis_shares(sides, row) * (1.5 * place**2 - 0.5)[row]).sum(axis=1)
        reach = offset - np.column_stack([sum_by(row, of_excess * each, len(points)) for each in stencil.arm[sides].T])
        of_rise = of_excess + np.einsum("ij,ij->i", stencil.weight[sides], reach[row])
        every = np.arange(len(points))
        entries = np.append(of_rise, 1 - sum_by(row, of_rise, len(points)))
        places = np.append(row, every), np.append(scheme.far_node[sides], self.probe_cells)
        #: Probes × nodes.
        self.probe_weights = sparse.csr_array((entries, places), shape=(len(points), scheme.size))
        for board in scheme.boards:
            own = np.flatnonzero(cells.owner[self.probe_cells] == board.solid)
            if len(own):
                weights = board.network.weights_at(board.network.board.placement.on_board(points[own])).tocoo()
                places = own[weights.row], weights.col + board.nodes.start
                others = sparse.diags_array(np.isin(every, own, invert=True).astype(float)) @ self.probe_weights
                self.probe_weights = others + sparse.csr_array((weights.data, places), shape=others.shape)

    def _sides(self, chosen: Ints) -> tuple[Ints, Ints]:
        """The sides of some cells, and which of those each is from."""
        first = self._scheme.cells.first_side
        counts = first[chosen + 1] - first[chosen]
        return consecutive(first[chosen], counts), np.repeat(np.arange(len(chosen)), counts)

    def _half_widths(self, chosen: Ints) -> Floats:
        cells = self._scheme.cells
        axes = cells.axes[chosen]
        return np.asarray(np.sqrt(3 * np.einsum("ijk,ikl,ijl->ij", axes, cells.covariance[chosen], axes).clip(1e-40)))

    def _axis_shares(self, sides: Ints, row: Ints) -> Floats:
        """Each side's share of those that close its cell along each axis."""
        cells = self._scheme.cells
        facing = np.einsum("ijk,ik->ij", cells.axes[cells.own[sides]], cells.side_vector[sides]) ** 2
        facing /= cells.face_area[cells.side_face[sides], np.newaxis]
        return np.asarray(facing / np.column_stack([np.bincount(row, each) for each in facing.T])[row].clip(1e-200))

    def _curvature(self, excesses: Floats, sides: Ints, row: Ints) -> Floats:
        """How far each cell's two ends along each axis stand above its linear field."""
        shares = self._axis_shares(sides, row)
        return np.column_stack([sum_by(row, each * excesses[sides], 0) for each in shares.T])

    def probes(self, fields: Floats, excesses: Floats) -> Floats:
        if not len(self.probe_cells):
            return np.zeros((2, 0))
        curvature = self._curvature(excesses, *self._sides(self.probe_cells))
        unsure = _UNSURE * np.abs(curvature).sum(axis=1) * ~self._scheme.cells.in_board[self.probe_cells]
        return _widened((self.probe_weights @ fields.T).T, unsure)

    def peaks(self, fields: Floats, gradients: Floats, excesses: Floats) -> tuple[Floats, Ints]:
        """Each solid's highest temperature, and the cell in which it lies."""
        scheme, cells, middle = self._scheme, self._scheme.cells, fields.mean(axis=0)
        at_nodes = np.maximum(
            np.maximum.reduceat(middle[scheme.far_node], cells.first_side[:-1]), middle[: cells.count]
        )
        order = np.lexsort((-at_nodes, cells.owner))
        near = order[np.arange(cells.count) - np.searchsorted(cells.owner[order], cells.owner[order]) < _CANDIDATES]
        half, curvature = self._half_widths(near), self._curvature(excesses, *self._sides(near))
        slope = np.abs(np.einsum("ijk,ik->ij", cells.axes[near], gradients[near])) * half
        place = np.minimum(slope / np.maximum(-3 * curvature, 1e-30), 1)
        in_box = middle[near] + (slope * place + curvature * (1.5 * place**2 - 0.5)).sum(axis=1)
        is_box = np.abs(cells.volume[near] / (2 * half).prod(axis=1) - 1) < 1e-3
        peak = np.where(is_box, np.maximum(in_box, at_nodes[near]), at_nodes[near])
        unsure = _UNSURE * np.where(
            is_box, peak - at_nodes[near], self._beyond_nodes(near, middle, gradients, at_nodes)
        )
        unsure += _UNSURE * np.abs(curvature).sum(axis=1) * np.where(is_box, 0.5, 1.5)
        # A solid that a neighbour heats peaks on their shared face, most often at its edge, where the field is steep.
        sides, row = self._sides(near)
        is_shared = (cells.neighbour[sides] != NONE) & (cells.owner[cells.neighbour[sides]] != cells.owner[near][row])
        is_warmed = sum_by(row, is_shared & (middle[scheme.far_node[sides]] >= at_nodes[near][row]), len(near)) > 0
        unsure += _UNSURE * is_warmed * (at_nodes[near] - middle[near])
        best = np.lexsort((-peak, cells.owner[near]))
        best = best[np.flatnonzero(np.diff(cells.owner[near[best]], prepend=-1))]
        values, where = np.zeros((2, len(cells.problem.solids))), np.zeros(len(cells.problem.solids), dtype=int)
        cell = near[best]
        values[:, cells.owner[cell]] = _widened(fields[:, cell] + peak[best] - middle[cell], unsure[best])
        where[cells.owner[cell]] = cell
        for board in scheme.boards:
            values[:, board.solid] = fields[:, board.nodes].max(axis=1)
        return values, where

    def _beyond_nodes(self, chosen: Ints, middle: Floats, gradients: Floats, at_nodes: Floats) -> Floats:
        """How much hotter than any node the edge of a face may be, by the gradient along it."""
        cells, (sides, row) = self._scheme.cells, self._sides(chosen)
        face, slope = cells.side_face[sides], gradients[cells.own[sides]]
        normal = cells.face_vector[face] / np.linalg.norm(cells.face_vector[face], axis=1, keepdims=True)
        slope = slope - normal * np.einsum("ij,ij->i", slope, normal)[:, np.newaxis]
        rise = np.sqrt(3 * np.einsum("ij,ijk,ik->i", slope, cells.face_covariance[face], slope).clip(0))
        edge = middle[self._scheme.far_node[sides]] + rise
        return np.asarray(
            (np.maximum.reduceat(edge, np.searchsorted(row, np.arange(len(chosen)))) - at_nodes[chosen]).clip(0) * 3
        )


def _widened(rows: Floats, by: Floats) -> Floats:
    return np.asarray(rows.mean(axis=0) + np.array([[1], [-1]]) * (np.abs(rows[0] - rows[1]) / 2 + by))
