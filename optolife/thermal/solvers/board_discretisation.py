"""A polyhedral mesh around circuit boards that have networks of their own."""

from dataclasses import replace
from typing import Self

import numpy as np

from optolife.arrays import Floats
from optolife.geometries.modules.packages import node_names
from optolife.thermal.fields.polyhedral import PolyhedralField
from optolife.thermal.mesh.polyhedral.mesh import PolyhedralMesh
from optolife.thermal.schemes.hybrid_with_boards import HybridWithBoards
from optolife.thermal.solvers.discretisation import GridSolution
from optolife.thermal.solvers.polyhedral_discretisation import PolyhedralDiscretisation

#: The share of a part's rise over its board that is in doubt if it is no wider than a tile.
_UNDER_ONE_TILE = 0.075


class BoardDiscretisation(PolyhedralDiscretisation):
    mesh: PolyhedralMesh
    upper: HybridWithBoards

    def _scheme(self) -> HybridWithBoards:
        return HybridWithBoards(self.cells, self.mesh.tiles)

    def _products(self, field: Floats, influence: Floats) -> Floats:
        return super()._products(field, influence) + self.upper.tie_products(field, influence)

    def guess_for(self, finer: Self, solved: GridSolution) -> Floats:
        """For every node, and not only the cells, since the copper's own field is what takes longest to find."""
        guess = finer.upper.with_face_nodes(super().guess_for(finer, solved))
        if finer.mesh.blocks is self.mesh.blocks and self.upper.boards:
            guess[: self.upper.boards[0].nodes.start] = solved.upper.temperature[: self.upper.boards[0].nodes.start]
        fields = self.upper.copper_fields(solved.upper.temperature)
        for board in finer.upper.boards:
            guess[board.nodes] = fields[board.solid].at(board.network.places)
        return guess

    def unseen_errors(self, solved: GridSolution) -> Floats:
        """Under a part that is few tiles wide, two tilings often agree although both are out."""
        problem, means = self.cells.problem, solved.readings.midway_means
        index = {solid.name: number for number, solid in enumerate(problem.solids)}
        errors = np.zeros(len(means))
        for board in self.upper.boards:
            for mount in board.network.board.mounts:
                width = np.sqrt(sum(pad.area for pad in mount.pads))
                lift = abs(means[index[mount.solid]] - means[board.solid])
                package = [mount.solid, *node_names(mount.solid.removesuffix("_base"))]
                solids = [index[name] for name in package if name in index]
                errors[solids] = _UNDER_ONE_TILE * np.sqrt(min(board.network.tile / width, 1)) * lift
        return np.concatenate([errors, errors, np.zeros(len(problem.probes))])

    def field(self, solved: GridSolution) -> PolyhedralField:
        return replace(super().field(solved), boards=self.upper.copper_fields(solved.node_temperature))
