"""What a network's boundaries and radiation add to its heat balance. Only the nodes on a surface take part."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from optolife.arrays import Floats, Ints
from optolife.compiled import compiled
from optolife.thermal.mesh.cells import NONE
from optolife.thermal.numerics.multigrid import Operator
from optolife.thermal.numerics.pairs import unsigned
from optolife.thermal.radiation.enclosure import STEFAN_BOLTZMANN, Enclosure
from optolife.thermal.schemes.network import Network


class _Entries(NamedTuple):
    """A matrix's entries, which a compiled loop goes through faster than its rows."""

    group: Ints
    node: Ints
    value: Floats

    @classmethod
    def of(cls, matrix: sparse.csr_array, nodes: Ints) -> "_Entries":
        entries = matrix.tocoo()
        return cls(unsigned(entries.row), unsigned(nodes[entries.col]), entries.data.astype(float, copy=False))


class Surfaces:
    """Unless they are said to be of all the nodes, temperatures, heats and matrices' columns are those of `nodes`."""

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
        glow = over_faces(unshaded * area, [own.emissivity for own in boundaries])
        flux = over_faces(area, [own.flux for own in boundaries])
        held = sparse.csr_array(self.film.shape)
        if any(is_held := [float(own.temperature is not None) for own in boundaries]):
            can_hold, half_cell = network.can_hold(faces), cells.half_conductance(faces)
            held = over_faces(can_hold * half_cell, is_held)
            # A held face of air must not pin the edge of the metal next to it, so it reaches that node through the air.
            self.film = self.film + over_faces(~can_hold * half_cell, is_held)
        self.fixed = held.sum(axis=0) > 0
        #: The share that each boundary has in holding each node.
        self.held = held @ sparse.diags_array(1 / np.where(self.fixed, held.sum(axis=0), 1))

        self._film_total, self._emitting, self._flux_total = (own.sum(axis=0) for own in (self.film, glow, flux))
        self._of_boundaries = [own.sum(axis=1) for own in (self.film, glow, flux)]
        # Transposing is free of copies, but on a small grid it takes longer than the product itself.
        self._film_to_nodes, self._glow_to_nodes, self.held_to_nodes = self.film.T, glow.T, self.held.T
        self._laws = _Entries.of(self.film, self.nodes), _Entries.of(glow, self.nodes)
        if enclosure:
            walls = on_surface(network.areas(enclosure.walls, enclosure.wall_patch, enclosure.count))
            self._walls, self._openings = _Entries.of(walls, self.nodes), np.flatnonzero(enclosure.boundary != NONE)
            self._emitting = self._emitting + enclosure.emissivity @ walls
        self._totals = float(self._film_total.sum()), float(self._emitting.sum())
        self.radiates = self._totals[1] > 0
        self._as_conductances: tuple[Floats, Floats] | None = None

    def from_sinks(self, sinks: Floats, reference: float) -> tuple[Floats, Floats]:
        """The heat that each node gains, and that which leaves by each boundary, with every node at `reference`."""
        (film, glow, flux), rise, emission = self._of_boundaries, sinks - reference, _emission(sinks, reference)
        gained = self._flux_total + self._film_to_nodes @ rise + self._glow_to_nodes @ emission
        return gained, -film * rise - glow * emission - flux

    def exchange(self, temperature: Floats, sinks: Floats, reference: float, net: Floats) -> Floats:
        """Add to all the nodes' `net` heat what `from_sinks` leaves out, and return the boundaries' share of that."""
        heat_out = _lose_outside(*self._laws, temperature, reference, len(sinks), net)
        if enclosure := self.enclosure:
            emitted = _emit(self._walls, enclosure.emissivity, temperature, reference, net) / enclosure.area
            if has_openings := len(self._openings):
                boundary = enclosure.boundary[self._openings]
                emitted[self._openings] = _emission(sinks, reference)[boundary]
            arriving = enclosure.irradiation(emitted)
            _add_products(self._walls.node, self._walls.group, self._walls.value, enclosure.emissivity * arriving, net)
            if has_openings:
                heat_out += np.bincount(boundary, (enclosure.area * (arriving - emitted))[self._openings], len(sinks))
        return heat_out

    def most_slope(self, hottest: float) -> float:
        """A bound on the total of `slope`."""
        return self._totals[0] + self._totals[1] * 4 * STEFAN_BOLTZMANN * hottest * hottest * hottest

    def slope(self, temperature: Floats) -> Floats:
        """Of what each node gives off, before any of that comes back."""
        radiated = self._as_conductances[1] if self._as_conductances else self._emitting * _emission_slope(temperature)
        return np.asarray(self._film_total + radiated)

    def returned(self, temperature: Floats, transposed: bool) -> Operator:
        """For all the nodes: the heat that comes back from the enclosure, for a small step from these temperatures."""
        if self._as_conductances:
            root = self._as_conductances[0]
            return lambda step: root * self._absorbed(root * step)
        slope = _emission_slope(temperature)
        return lambda step: slope * self._absorbed(step) if transposed else self._absorbed(slope * step)

    def radiate_as_conductances(self, temperature: Floats) -> None:
        """Make the slopes those of a fixed conductance between each two nodes of an enclosure that has no openings.

        Each goes as the geometric mean of its two ends' T³, and together they move this field's heat as radiation does.
        """
        root, rise = np.sqrt(_emission_slope(temperature)), temperature - temperature[self.nodes].mean()
        emission, total = _emission(temperature, float(temperature.min())), root * self._absorbed(root)
        true = rise[self.nodes] @ (self._emitting * emission[self.nodes]) - rise @ self._absorbed(emission)
        linear = rise @ (total * rise - root * self._absorbed(root * rise))
        scale = float(np.clip(true / linear, 0.5, 2)) if linear > 1e-9 * total.sum() else 1.0
        self._as_conductances = root * scale**0.5, scale * total[self.nodes]

    def _absorbed(self, emission: Floats) -> Floats:
        """What comes back to all the nodes from the enclosure, for their black-body emission."""
        assert self.enclosure
        (patch, node, area), emitted, gained = self._walls, np.zeros(self.enclosure.count), np.zeros(len(emission))
        _add_products(patch, node, area, emission, emitted)
        arriving = self.enclosure.irradiation(emitted / self.enclosure.area)
        _add_products(node, patch, area, self.enclosure.emissivity * arriving, gained)
        return gained


def _emission_slope(temperature: Floats) -> Floats:
    return 4 * STEFAN_BOLTZMANN * temperature * temperature * temperature


def _emission(temperature: Floats, reference: float) -> Floats:
    """σ (T⁴ − reference⁴), without cancellation."""
    return STEFAN_BOLTZMANN * (temperature - reference) * (temperature + reference) * (temperature**2 + reference**2)


_emission_at = compiled(inline="always")(_emission)


@compiled()
def _lose_outside(
    film: _Entries, glow: _Entries, temperature: Floats, reference: float, boundaries: int, net: Floats
) -> Floats:
    heat_out = np.zeros(boundaries)
    for entry in range(len(film.node)):
        lost = film.value[entry] * (temperature[film.node[entry]] - reference)
        net[film.node[entry]] -= lost
        heat_out[film.group[entry]] += lost
    for entry in range(len(glow.node)):
        lost = glow.value[entry] * _emission_at(temperature[glow.node[entry]], reference)
        net[glow.node[entry]] -= lost
        heat_out[glow.group[entry]] += lost
    return heat_out


@compiled()
def _emit(walls: _Entries, emissivity: Floats, temperature: Floats, reference: float, net: Floats) -> Floats:
    """It returns what each patch would give off if it were black."""
    black = np.zeros(len(emissivity))
    for entry in range(len(walls.node)):
        lost = walls.value[entry] * _emission_at(temperature[walls.node[entry]], reference)
        net[walls.node[entry]] -= emissivity[walls.group[entry]] * lost
        black[walls.group[entry]] += lost
    return black


@compiled()
def _add_products(rows: Ints, columns: Ints, values: Floats, vector: Floats, total: Floats) -> None:
    for entry in range(len(rows)):
        total[rows[entry]] += values[entry] * vector[columns[entry]]
