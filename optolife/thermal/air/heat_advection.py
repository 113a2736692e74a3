"""The heat that resolved flows carry, as a term of either scheme's balance."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from optolife.arrays import Floats, Ints
from optolife.thermal.air.advection import Advection, Lines
from optolife.thermal.load import Load
from optolife.thermal.mesh.cells import NONE, Faces
from optolife.thermal.mesh.tensor_cells import FACE_CORNERS, as_tensor_cells
from optolife.thermal.numerics.pairs import Pairs
from optolife.thermal.schemes.network import Network
from optolife.thermal.terms.term import Slope, Term

if TYPE_CHECKING:
    from optolife.thermal.air.streams import Stream

# Cold air conducts less well than its stated conductivity, and central differences must stay bounded in it.
_CONDUCTION_MARGIN = 0.8


class HeatAdvection(Term):
    """Heat enters at an opening's ambient and leaves at the air's own temperature. None is conducted through one.

    `set_flows` must be called before any other method.
    """

    def __init__(self, network: Network) -> None:
        cells = as_tensor_cells(network.cells)
        self.network, self.cells = network, cells
        self._noted_fluxes = np.zeros(1)
        self._own = [cells.of_solids(region.solids) for region in cells.problem.regions]
        region = np.full(cells.count + 1, NONE)
        for index, own in enumerate(self._own):
            region[:-1][own] = index
        self._air = np.flatnonzero(region != NONE)
        self._open = cells.exposed[region[cells.exposed.cell] != NONE]
        self._open_boundary = cells.exposed_boundary[region[cells.exposed.cell] != NONE]
        axis, low = np.nonzero((region[cells.neighbour[1::2]] == region[:-1]) & (region[:-1] != NONE))
        shared = Faces(2 * axis + 1, low)
        if len(network.cell_nodes) == 1:
            self._between_cells(shared)
        else:
            self._along_edges(shared)

    def _between_cells(self, shared: Faces) -> None:
        cells, axis, low = self.cells, shared.side // 2, shared.cell
        high = cells.neighbour[shared.side, low]
        near, far = cells.size[axis, low] / 2, cells.size[axis, high] / 2
        self._lines = Lines.of(self.network.size, low, high, axis, near + far, near)
        self._diffusion = 2 / (1 / cells.conductance[axis, low] + 1 / cells.conductance[axis, high])
        self._gather = self._from_sides(np.arange(len(low)), shared, 1.0, len(low))
        self._seams = np.zeros((2, 0), dtype=int), shared[np.arange(0)]

    def _along_edges(self, shared: Faces) -> None:
        """Each edge of a cell carries a quarter of what crosses the cell's middle."""
        network, cells = self.network, self.cells
        axis, cell = np.repeat(np.arange(3), 4 * len(self._air)), np.tile(self._air, 12)
        tail, head = (network.cell_nodes[FACE_CORNERS[end::2].ravel()][:, self._air].ravel() for end in (0, 1))
        _, one, link = np.unique(tail.astype(np.int64) * network.size + head, return_index=True, return_inverse=True)
        length = cells.size[axis[one], cell[one]]
        self._lines = Lines.of(network.size, tail[one], head[one], axis[one], length, length / 2)
        self._diffusion = np.bincount(link, cells.conductance[axis, cell] / 4).astype(float)
        sides = Faces(np.append(2 * axis, 2 * axis + 1), np.tile(cell, 2))
        self._gather = self._from_sides(np.tile(link, 2), sides, 1 / 8, len(one))
        # Beside a contact, two cells of air can have different nodes at one vertex.
        opposite = Faces(shared.side ^ 1, cells.neighbour[shared.side, shared.cell])
        ends = np.array([network.face_nodes(shared), network.face_nodes(opposite)])
        corner, face = np.nonzero(ends[0] != ends[1])
        self._seams = ends[:, corner, face], shared[face]

    def _from_sides(self, link: Ints, sides: Faces, share: float, links: int) -> sparse.csr_array:
        count = self.cells.count
        return sparse.csr_array(
            (np.full(len(link), share), (link, sides.side * count + sides.cell)), (links, 6 * count)
        )

    def fluxes_of(self, streams: Sequence["Stream"]) -> list[Floats]:
        return [stream.fluxes(self.cells, own) for stream, own in zip(streams, self._own, strict=True)]

    def set_flows(self, streams: Sequence["Stream"], fluxes: Sequence[Floats]) -> bool:
        """It returns whether they have moved by over a fifth since it last said so."""
        network, boundaries = self.network, len(self.cells.problem.boundaries)
        #: In W/K, up the axis through each side of each cell.
        self.rates = np.zeros((6, network.cells.count))
        #: For each boundary, the one whose ambient its heat is counted from.
        self._datum = np.arange(boundaries)
        for stream, flux, own in zip(streams, fluxes, self._own, strict=True):
            self.rates[:, own] = stream.air.heat_capacity * flux
            self._datum[list(stream.openings)] = stream.openings[:1]
        self._advection = Advection(
            self._lines, self._gather @ self.rates.ravel(), _CONDUCTION_MARGIN * self._diffusion
        )
        is_opening = np.isin(self._open_boundary, [index for stream in streams for index in stream.openings])
        faces, boundary = self._open[is_opening], self._open_boundary[is_opening]
        outward = self.rates[faces.side, faces.cell] * np.where(faces.side % 2, 1, -1)
        self._entering, self._leaving = (
            self._at_openings(faces, np.maximum(sign * outward, 0), boundary, boundaries) for sign in (-1, 1)
        )
        ends, seams = self._seams
        across = self.rates[seams.side, seams.cell] / 4
        up, down = np.where(across >= 0, ends, ends[::-1])
        self._upwind_only = sparse.diags_array(self._entering.sum(axis=0)) + sparse.csr_array(
            (np.append(np.abs(across), -np.abs(across)), (np.tile(down, 2), np.append(down, up))), (network.size,) * 2
        )
        every_flux = np.concatenate(fluxes, axis=None)
        has_moved = bool(np.linalg.norm(every_flux - self._noted_fluxes) > 0.2 * np.linalg.norm(every_flux))
        if has_moved:
            self._noted_fluxes = every_flux
        return has_moved

    def _at_openings(self, faces: Faces, rate: Floats, boundary: Ints, boundaries: int) -> sparse.csr_array:
        network = self.network
        if len(network.cell_nodes) > 1:
            return network.shared(faces, rate, boundary, boundaries)
        return sparse.csr_array((rate, (boundary, faces.cell)), (boundaries, network.size))

    def add_heat(self, temperature: Floats, load: Load, gained: Floats, heat_out: Floats) -> None:
        rise, ambient = temperature - load.reference, load.sinks - load.reference
        gained -= self._advection.outflow(rise) + self._upwind_only @ rise - ambient @ self._entering
        datum = ambient[self._datum]
        heat_out += self._leaving @ rise - self._leaving.sum(axis=1) * datum
        heat_out -= self._entering.sum(axis=1) * (ambient - datum)

    def slope(self, temperature: Floats, sinks: Floats, transposed: bool) -> Slope:
        matrix = (self._advection.jacobian(temperature) + self._upwind_only).tocsr()

        def add_losses(step: Floats, lost: Floats) -> None:
            lost += step @ matrix if transposed else matrix @ step

        return add_losses

    def likeness(self, temperature: Floats, sinks: Floats) -> list[Pairs]:
        return [Pairs.of((self._advection.upwind() + self._upwind_only).tocsr())]

    def mixed(self, openings: Sequence[int], temperature: Floats) -> tuple[float, float]:
        """The W/K that leave by some openings, and their mixed temperature."""
        leaving = self._leaving[list(openings)].sum(axis=0)
        return float(leaving.sum()), float(leaving @ temperature / (leaving.sum() or np.inf))
