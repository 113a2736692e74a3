"""What a network's boundaries and radiation add to its heat balance. Only the nodes on a surface take part."""

import numpy as np
from scipy import sparse

from optolife.arrays import Floats
from optolife.thermal.mesh.cells import NONE
from optolife.thermal.radiation.enclosure import STEFAN_BOLTZMANN, Enclosure
from optolife.thermal.schemes.network import Network


class Surfaces:
    """Temperatures and heats are those of `nodes`, and matrices are boundaries or patches × those nodes."""

    def __init__(self, network: Network, enclosure: Enclosure | None) -> None:
        self.enclosure, cells, boundaries = enclosure, network.cells, network.cells.problem.boundaries
        picked = cells.exposed_boundary != NONE
        faces, boundary, count = cells.exposed[picked], cells.exposed_boundary[picked], len(boundaries)
        is_on_surface = np.zeros(network.size, dtype=bool)
        for own in (faces, enclosure.walls) if enclosure else (faces,):
            is_on_surface[network.face_nodes(own)] = True
        self.nodes, number = np.flatnonzero(is_on_surface), np.cumsum(is_on_surface, dtype=np.int32) - 1

        def on_surface(matrix: sparse.csr_array) -> sparse.csr_array:
            matrix.eliminate_zeros()
            shape = matrix.shape[0], len(self.nodes)
            return sparse.csr_array((matrix.data, number[matrix.indices], matrix.indptr), shape)

        def over_faces(amount: Floats, factors: list[float]) -> sparse.csr_array:
            amount = amount * np.array(factors, dtype=float)[boundary]
            given = np.flatnonzero(np.atleast_2d(amount).any(axis=0))
            return on_surface(network.shared(faces[given], amount[..., given], boundary[given], count))

        area = cells.true_area(faces)
        unshaded = ~cells.transparent[faces.cell] & ~(enclosure.is_shaded[picked] if enclosure else np.False_)
        self.film = over_faces(area, [own.h for own in boundaries])
        self._glow = over_faces(unshaded * area, [own.emissivity for own in boundaries])
        self._flux = over_faces(area, [own.flux for own in boundaries])
        held = sparse.csr_array(self.film.shape)
        if any(is_held := [float(own.temperature is not None) for own in boundaries]):
            can_hold, half_cell = network.can_hold(faces), cells.half_conductance(faces)
            held = over_faces(can_hold * half_cell, is_held)
            # A held face of air must not pin the edge of the metal next to it, so it reaches that node through the air.
            self.film = self.film + over_faces(~can_hold * half_cell, is_held)
        self.fixed = held.sum(axis=0) > 0
        #: The share that each boundary has in holding each node.
        self.held = held @ sparse.diags_array(1 / np.where(self.fixed, held.sum(axis=0), 1))

        self._film_total, self._emitting, self._flux_total = (
            own.sum(axis=0) for own in (self.film, self._glow, self._flux)
        )
        self._of_boundaries = [own.sum(axis=1) for own in (self.film, self._glow, self._flux)]
        # Transposing is free of copies, but on a small grid it takes longer than the product itself.
        self._film_to_nodes, self._glow_to_nodes, self.held_to_nodes = self.film.T, self._glow.T, self.held.T
        if enclosure:
            self._walls = on_surface(network.areas(enclosure.walls, enclosure.wall_patch, enclosure.count))
            self._walls_to_nodes, self._openings = self._walls.T, np.flatnonzero(enclosure.boundary != NONE)
            self._emitting = self._emitting + enclosure.emissivity @ self._walls
        self.radiates = bool(self._emitting.any())

    def from_sinks(self, sinks: Floats, reference: float) -> tuple[Floats, Floats]:
        """The heat that each node gains, and that which leaves by each boundary, with every node at `reference`."""
        (film, glow, flux), rise, emission = self._of_boundaries, sinks - reference, _emission(sinks, reference)
        gained = self._flux_total + self._film_to_nodes @ rise + self._glow_to_nodes @ emission
        return gained, -film * rise - glow * emission - flux

    def from_rise(self, temperature: Floats, sinks: Floats, reference: float) -> tuple[Floats, Floats]:
        """What the nodes' temperatures add to `from_sinks`, and with it all that crosses the enclosure."""
        rise = temperature - reference
        gained, heat_out = -self._film_total * rise, self.film @ rise
        if not self.radiates:
            return gained, heat_out
        emission = _emission(temperature, reference)
        gained -= self._emitting * emission
        heat_out += self._glow @ emission
        if enclosure := self.enclosure:
            emitted, boundary = self._walls @ emission / enclosure.area, enclosure.boundary[self._openings]
            emitted[self._openings] = _emission(sinks, reference)[boundary]
            arriving = enclosure.irradiation(emitted)
            gained += self._walls_to_nodes @ (enclosure.emissivity * arriving)
            heat_out += np.bincount(boundary, (enclosure.area * (arriving - emitted))[self._openings], len(heat_out))
        return gained, heat_out

    def slope(self, temperature: Floats) -> Floats:
        """Of what each node gives off, before any of that comes back."""
        return np.asarray(self._film_total + self._emitting * emission_slope(temperature))

    def absorbed(self, emission: Floats) -> Floats:
        """What comes back to each node from the enclosure, for the nodes' black-body emission."""
        assert self.enclosure
        arriving = self.enclosure.irradiation(self._walls @ emission / self.enclosure.area)
        return np.asarray(self._walls_to_nodes @ (self.enclosure.emissivity * arriving))


def emission_slope(temperature: Floats) -> Floats:
    return 4 * STEFAN_BOLTZMANN * temperature * temperature * temperature


def _emission(temperature: Floats, reference: float) -> Floats:
    """σ (T⁴ − reference⁴), without cancellation."""
    return STEFAN_BOLTZMANN * (temperature - reference) * (temperature + reference) * (temperature**2 + reference**2)
