"""The conductances among a board's nodes, and which nodes stand for a place. Places are in the board's own axes."""

import math
from functools import lru_cache

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from optolife.arrays import Floats, Ints
from optolife.geometries.boards.artwork import FULL, artwork_of
from optolife.geometries.boards.printed import PrintedBoard
from optolife.thermal.mesh.cells import NONE, sum_by
from optolife.thermal.mesh.copper.levels import holes_between, levels_of

#: In thicknesses of the plating. The corner of a bent strip resists as about 0.6 squares do.
_REACH_INTO_FOIL = 0.65
# Set against resolved islands of copper. Cohn's (1955) coupled strips over a plane give 2.7 and 0.5 for a long edge.
_CLOSE_FRINGE, _OPEN_FRINGE = 2.0, 0.75
_AROUND = np.array([(math.cos(angle), math.sin(angle)) for angle in np.arange(0.5, 8) * math.pi / 4])


class CopperNetwork:
    """Each node is a piece of copper or of laminate on one level, with the dielectric half way to the next levels."""

    def __init__(self, board: PrintedBoard, tile: int) -> None:
        self.board, stack = board, levels_of(board.layout, tile)
        self.grid, self.levels, self.tile = stack.grid, stack.levels, tile * stack.grid.pitch[0]
        self.heights, foils = np.array([(level.height, level.foil) for level in self.levels]).T
        mask = board.layout.mask_thickness
        #: The thickness that each level stands for, and the heights at which those meet, from the top.
        beside = np.array([np.append(mask, stack.gaps / 2), np.append(stack.gaps / 2, mask)])
        self.shares = foils + beside.sum(axis=0)
        self.bounds = board.layout.thickness - np.append(0, np.cumsum(self.shares))
        self.level = np.repeat(np.arange(len(foils)), [len(level.pieces.area) for level in self.levels])
        self.is_copper = np.concatenate([level.pieces.is_copper for level in self.levels])
        self.centre = np.concatenate([level.pieces.centre for level in self.levels]) + self.grid.low
        self.volume = np.concatenate([level.pieces.area for level in self.levels]) * self.shares[self.level]
        self.size = len(self.level)
        copper, laminate = board.conductor.conductivity[0], float(np.mean(board.dielectric.conductivity[:2]))
        metal = np.where(foils > 0, foils, 0.25 * self.shares)[self.level] * self.is_copper
        #: Conductivity times thickness, along the board.
        self.sheet = copper * metal + laminate * (self.shares[self.level] - metal)
        #: From each node to where its copper layer ends above or below, in m²·K/W.
        self.half_foil = foils[self.level] / 2 / np.where(self.is_copper, copper, board.dielectric.conductivity[2])

        through, facing_copper = [], np.zeros((2, self.size))
        for upper, (gap, (pairs, pixels)) in enumerate(zip(stack.gaps, stack.overlaps, strict=True)):
            ends = pairs + np.array([[self.levels[upper].first], [self.levels[upper + 1].first]])
            area = pixels * math.prod(self.grid.pitch)
            resistance = gap / board.dielectric.conductivity[2] + self.half_foil[ends].sum(axis=0)
            through += [(ends, area / resistance), self._barrels(upper, gap)]
            for side, (near, far) in enumerate((ends[::-1], ends)):
                facing_copper[side] += sum_by(near, area * self.is_copper[far], self.size)
        facing_copper *= self.shares[self.level] / self.volume

        along = np.hstack([level.pieces.pairs + level.first for level in self.levels])
        squares = np.hstack([level.pieces.squares for level in self.levels])
        sheets, clearance = self.sheet[along], np.concatenate([level.pieces.clearance for level in self.levels])
        edges = np.flatnonzero(np.isfinite(clearance) & (foils[self.level[along[0]]] > 0))
        end = self.is_copper[along[0, edges]].astype(int)
        bare = along[end, edges]
        # Heat dips less deeply into a laminate that conducts better along itself than through.
        dip = math.sqrt(board.dielectric.conductivity[2] / laminate)
        fringe = _fringe(beside[:, self.level[bare]], dip * clearance[edges], facing_copper[:, bare])
        sheets[end, edges] = laminate * (foils[self.level[bare]] + fringe.sum(axis=0))
        links = [(along, 1 / (squares / sheets).sum(axis=0)), *through]
        #: Two rows of nodes. The first `level_links` of the links run along the board.
        self.ends = np.hstack([ends for ends, _ in links]).astype(np.int32)
        self.conductance, self.level_links = np.concatenate([each for _, each in links]), along.shape[1]

    def _barrels(self, upper: int, gap: float) -> tuple[Ints, Floats]:
        """From a level to the next, each hole in several sectors, since it may lie across the edges of tiles."""
        board, layer = self.board, self.levels[upper].layer
        holes = [board.layout.holes[index] for index in holes_between(board.layout, layer, layer + 1)]
        rows = [(own.x, own.y, own.diameter, own.takes_fill) for own in holes]
        x, y, diameter, takes_fill = np.reshape(rows, (-1, 4)).T
        whole, bore = (math.pi / 4 * across.clip(0) ** 2 for across in (diameter, diameter - 2 * board.plating))
        added = board.conductor.conductivity[2] * (whole - bore)
        added += takes_fill * bore * max(board.fill.conductivity[2] - board.dielectric.conductivity[2], 0)
        radius = (diameter / 2 - self.grid.pitch[0]).clip(0).reshape(-1, 1, 1)
        points = (np.column_stack([x, y])[:, np.newaxis] + radius * _AROUND).reshape(-1, 2)
        ends = np.array([self.nodes_on(level, points) for level in (upper, upper + 1)])
        beside = self.grid.pixels_at(np.column_stack([x + diameter / 2 + self.grid.pitch[0], y]))
        length, reach = np.full(len(x), gap), _REACH_INTO_FOIL * board.plating
        for own in self.levels[upper : upper + 2]:
            # The plating alone carries the heat through a layer that has no pad, and some way into one that has.
            padded = artwork_of(board.layout).copper[own.layer][beside] / FULL
            length += (1 - padded) * own.foil / 2 + padded * reach * math.tanh(own.foil / 2 / reach)
        return ends, np.repeat(added / length / len(_AROUND), len(_AROUND))

    @property
    def places(self) -> Floats:
        """Of the nodes, in the model."""
        return self.board.placement.in_model(np.column_stack([self.centre, self.heights[self.level]]))

    def nodes_on(self, level: Ints | int, points: Floats) -> Ints:
        """The node at each x and y on its level, or the nearest one for a point just off the board."""
        rows, columns = self.grid.pixels_at(points)
        level, found = np.broadcast_to(level, rows.shape), np.empty(len(rows), dtype=int)
        for index in np.flatnonzero(np.bincount(level)):
            own, pieces = np.flatnonzero(level == index), self.levels[index].pieces
            piece = pieces.label[rows[own], columns[own]]
            off = piece == NONE
            if off.any():
                centres = KDTree(pieces.centre + self.grid.low, balanced_tree=False, compact_nodes=False)
                piece[off] = centres.query(points[own[off], :2])[1]
            found[own] = self.levels[index].first + piece
        return found

    def nodes_at(self, points: Floats) -> Ints:
        return self.nodes_on(np.searchsorted(-self.bounds[1:-1], -points[:, 2]), points)

    def between_levels(self, points: Floats) -> tuple[Ints, Floats]:
        """Two rows of the nodes above and below each point, and of their weights."""
        place = np.interp(-points[:, 2], -self.heights, np.arange(len(self.heights)))
        upper = np.minimum(place.astype(int), len(self.heights) - 2)
        nodes = np.array([self.nodes_on(level, points) for level in (upper, upper + 1)])
        return nodes, np.array([upper + 1 - place, place - upper])

    def weights_at(self, points: Floats) -> sparse.csr_array:
        """Points × nodes: linear between the levels, and along them by the gradient that each node's links show."""
        rows_of_nodes, rows_of_weights = self.between_levels(points)
        nodes, weights = rows_of_nodes.ravel(), rows_of_weights.ravel()
        point = np.tile(np.arange(len(points)), 2)
        level = slice(self.level_links)
        links = sparse.csr_array((self.conductance[level], tuple(self.ends[:, level])), shape=(self.size,) * 2)
        near = (links + links.T)[nodes].tocoo()
        arm = self.centre[near.col] - self.centre[nodes[near.row]]
        spread = np.zeros((len(nodes), 2, 2))
        np.add.at(spread, near.row, np.einsum("i,ij,ik->ijk", near.data, arm, arm))
        # Across a track there is no neighbour to show a gradient.
        spread += (0.01 * np.einsum("ijj->i", spread) + 1e-30).reshape(-1, 1, 1) * np.eye(2)
        offsets = np.tile(points[:, :2], (2, 1)) - self.centre[nodes]
        reach = np.einsum("ijk,ik->ij", np.linalg.inv(spread), offsets)
        of_near = weights[near.row] * near.data * (arm * reach[near.row]).sum(axis=1)
        entries = np.append(weights - sum_by(near.row, of_near, len(nodes)), of_near)
        places = np.append(point, point[near.row]), np.append(nodes, near.col)
        return sparse.csr_array((entries, places), shape=(len(points), self.size))


def _fringe(dielectric: Floats, clearance: Floats, facing_copper: Floats) -> Floats:
    """The thickness of dielectric that in effect conducts from the copper's edge to the laminate's node.

    Heat dips only so far into it across a narrow clearance, and fans out to a plane that lies close by.
    """
    close = np.arcsinh(_CLOSE_FRINGE * dielectric / clearance) / _CLOSE_FRINGE
    return np.asarray(clearance * (close + facing_copper * (_OPEN_FRINGE - close).clip(0)))


@lru_cache(maxsize=2)
def network_of(board: PrintedBoard, tile: int) -> CopperNetwork:
    return CopperNetwork(board, tile)
