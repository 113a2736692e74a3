"""The hybrid scheme, with each circuit board's own network in place of the cells that the board fills."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from optolife.arrays import Bools, Floats
from optolife.thermal.mesh.cells import NONE, sum_by
from optolife.thermal.mesh.copper.network import CopperNetwork, network_of
from optolife.thermal.mesh.polyhedral.cells import PolyhedralCells
from optolife.thermal.schemes.board_ties import TiedBoard
from optolife.thermal.schemes.hybrid import Hybrid
from optolife.thermal.schemes.network import Conductor, Links


@dataclass(frozen=True, eq=False)
class CopperField:
    """The temperature at each node of a board."""

    network: CopperNetwork
    temperature: Floats

    def at(self, points: Floats) -> Floats:
        nodes, weights = self.network.between_levels(self.network.board.placement.on_board(points))
        return np.asarray((self.temperature[nodes] * weights).sum(axis=0))


class HybridWithBoards(Hybrid):
    """The boards' nodes come last. The cells in a board, and their faces, only follow those."""

    def __init__(self, cells: PolyhedralCells, tiles: Sequence[int]) -> None:
        super().__init__(cells)
        self._of_mesh, self.boards = self.size, []
        printed = [(index, solid.board) for index, solid in enumerate(cells.problem.solids) if solid.board]
        for (index, board), tile in zip(printed, tiles, strict=True):
            if cells.solid_volume[index]:
                self.boards.append(TiedBoard(cells, self.far_node, index, network_of(board, tile), self.size))
                self.size = self.boards[-1].nodes.stop
        self._ties = [board.softer for board in self.boards]
        self._board_links = [
            Links(
                None,
                board.network.ends[0] + board.nodes.start,
                board.network.ends[1] + board.nodes.start,
                board.network.conductance,
            )
            for board in self.boards
        ]
        self._in_boards = sum(
            (links.laplacian(self.size) for links in self._board_links), sparse.csr_array((self.size,) * 2)
        )

    def stiffer(self) -> "HybridWithBoards":
        other = super().stiffer()
        assert isinstance(other, HybridWithBoards)
        other._ties = [board.stiffer for board in self.boards]
        return other

    def conductors(self) -> list[Conductor]:
        of_boards = [self._in_boards.dot, *(ties.losses for ties in self._ties)]
        return super().conductors() + [Conductor(None, losses) for losses in of_boards]

    def _besides_links(self) -> tuple[sparse.csr_array, Bools]:
        ties = (board.likeness(self.size) for board in self.boards)
        return sum(ties, self._in_boards), np.arange(self.size) >= self._of_mesh

    def with_face_nodes(self, per_cell: Floats) -> Floats:
        if len(per_cell) == self.size:
            return per_cell
        guess = np.append(super().with_face_nodes(per_cell), np.zeros(self.size - self._of_mesh))
        for board in self.boards:
            guess[board.nodes] = per_cell[board.cells].mean()
        return guess

    def outflows(self, temperature: Floats) -> Floats:
        flows = super().outflows(temperature)
        for board, ties in zip(self.boards, self._ties, strict=True):
            flows[board.faces.side] = -np.bincount(ties.row, ties.flows(temperature))[: len(board.faces)]
        return flows

    def flow_products(self, temperature: Floats, influence: Floats) -> Floats:
        """A board's are spread evenly over it."""
        products = super().flow_products(temperature, influence)
        for board, links in zip(self.boards, self._board_links, strict=True):
            each = links.conductance * links.drops(temperature) * links.drops(influence)
            along, through = (part.sum() for part in np.split(each, [board.network.level_links]))
            volume = self.cells.volume[board.cells]
            products[:, board.cells] = np.outer([along / 2, along / 2, through], volume / volume.sum())
        return products

    def tie_products(self, field: Floats, influence: Floats) -> Floats:
        """As `varied_products`, for the ties. Each face's goes to the cell beyond, along the axes that split it."""
        cells, found = self.cells, np.zeros((self.cells.count, 3))
        for board in self.boards:
            ties, faces = board.stiffer, board.faces
            varied = (ties.link - board.softer.link) / 2 * ties.departures(field) * ties.departures(influence)
            beyond = cells.neighbour[faces.side]
            cell, spread = (
                np.where(beyond == NONE, faces.cell, beyond),
                cells.face_covariance[cells.side_face[faces.side]],
            )
            widths = np.einsum("ijk,ikl,ijl->ij", cells.axes[cell], spread, cells.axes[cell]).clip(1e-40)
            amount = np.abs(sum_by(ties.row, varied, len(faces))[: len(faces)]) / widths.sum(axis=1)
            np.add.at(found, cell, amount[:, np.newaxis] * widths)
        return found

    def copper_fields(self, temperature: Floats) -> dict[int, CopperField]:
        return {board.solid: CopperField(board.network, temperature[board.nodes]) for board in self.boards}
