"""What the boundaries' stated values do: a film coefficient, a flux, radiation to the ambient, a fixed temperature."""

import numpy as np
from scipy import sparse

from optolife.arrays import Bools, Floats
from optolife.compiled import compiled
from optolife.thermal.load import Load
from optolife.thermal.schemes.network import Network
from optolife.thermal.terms.surface_areas import (
    Entries,
    add_emission_slope,
    emission,
    emission_slope,
    emit,
    on_boundaries,
)
from optolife.thermal.terms.term import Term


class StatedFilms(Term):
    """h A (T − ambient), less any flux that comes in."""

    is_linear = True

    def __init__(self, network: Network) -> None:
        cells = network.cells
        boundaries = cells.problem.boundaries
        area = cells.true_area(cells.exposed)
        #: Boundaries × nodes, in W/K.
        self.conductance = on_boundaries(network, area, [boundary.h for boundary in boundaries])
        if any(_is_held(network)):
            # A held face of air must not pin the edge of the metal next to it, so it reaches that node through the air.
            through_cell = ~network.can_hold(cells.exposed) * cells.half_conductance(cells.exposed)
            self.conductance = self.conductance + on_boundaries(network, through_cell, _is_held(network))
        flux = on_boundaries(network, area, [boundary.flux for boundary in boundaries])
        self._films = Entries.of(self.conductance)
        self._fluxes = Entries.of(flux)
        self._heat_in = flux.sum(axis=1)
        self._ones = np.ones(len(boundaries))
        self._total = float(self._films.value.sum())

    def add_heat(self, temperature: Floats, load: Load, gained: Floats, heat_out: Floats) -> None:
        _lose_through(self._films, temperature, load.sinks, gained, heat_out)
        self._fluxes.add_to_nodes(self._ones, gained)
        heat_out -= self._heat_in

    def add_diagonal(self, temperature: Floats, diagonal: Floats) -> None:
        self._films.add_to_nodes(self._ones, diagonal)

    def total_conductance(self, hottest: float) -> float:
        return self._total

    def products(self, temperature: Floats, load: Load, influence: Floats) -> Floats:
        """For each boundary, the heat through its film weighted by `influence`."""
        return self.conductance @ (temperature * influence) - load.sinks * (self.conductance @ influence)


class OpenRadiation(Term):
    """ε σ A (T⁴ − ambient⁴), from the outer faces that see no solid."""

    def __init__(self, network: Network, is_shaded: Bools) -> None:
        cells = network.cells
        self._emissivity = np.array([boundary.emissivity for boundary in cells.problem.boundaries], dtype=float)
        is_open = ~cells.transparent[cells.exposed.cell] & ~is_shaded
        areas = on_boundaries(network, is_open * cells.true_area(cells.exposed), (self._emissivity > 0).tolist())
        self._areas = Entries.of(areas)
        self._whole_area = areas.sum(axis=1)
        self.is_linear = not self._whole_area.any()

    def add_heat(self, temperature: Floats, load: Load, gained: Floats, heat_out: Floats) -> None:
        emitted = emit(self._areas, self._emissivity, temperature, load.reference, gained)
        arriving = emission(load.sinks, load.reference)
        self._areas.add_to_nodes(self._emissivity * arriving, gained)
        heat_out += self._emissivity * (emitted - self._whole_area * arriving)

    def add_diagonal(self, temperature: Floats, diagonal: Floats) -> None:
        add_emission_slope(self._areas, self._emissivity, temperature, diagonal)

    def total_conductance(self, hottest: float) -> float:
        return float(self._emissivity @ self._whole_area) * emission_slope(hottest)


class HeldNodes:
    """The nodes whose temperature a boundary fixes. Whatever heat reaches them leaves by that boundary."""

    def __init__(self, network: Network) -> None:
        cells = network.cells
        ties = sparse.csr_array((len(cells.problem.boundaries), network.size))
        if any(_is_held(network)):
            through_cell = network.can_hold(cells.exposed) * cells.half_conductance(cells.exposed)
            ties = on_boundaries(network, through_cell, _is_held(network))
        total = ties.sum(axis=0)
        self.mask = total > 0
        self.nodes = np.flatnonzero(self.mask)
        #: Boundaries × held nodes: the share that each has in holding each.
        self._shares = ties[:, self.nodes] @ sparse.diags_array(1 / total[self.nodes])
        # Transposing is free of copies, but on a small grid it takes longer than the product itself.
        self._to_nodes = self._shares.T

    def applied_to(self, temperature: Floats, load: Load) -> Floats:
        if len(self.nodes):
            temperature = temperature.copy()
            temperature[self.nodes] = self._to_nodes @ load.sinks
        return temperature

    def drain(self, gained: Floats, heat_out: Floats) -> None:
        if len(self.nodes):
            heat_out += self._shares @ gained[self.nodes]
            gained[self.nodes] = 0

    def has_jump(self, load: Load) -> bool:
        """Whether two different fixed temperatures meet, which makes the heat flow between them infinite."""
        rise = load.sinks - load.reference
        variance = self._to_nodes @ rise**2 - (self._to_nodes @ rise) ** 2
        return bool((variance > 1e-6).any())


def _is_held(network: Network) -> list[float]:
    return [float(boundary.temperature is not None) for boundary in network.cells.problem.boundaries]


@compiled()
def _lose_through(films: Entries, temperature: Floats, sinks: Floats, gained: Floats, heat_out: Floats) -> None:
    for entry in range(len(films.node)):
        lost = films.value[entry] * (temperature[films.node[entry]] - sinks[films.group[entry]])
        gained[films.node[entry]] -= lost
        heat_out[films.group[entry]] += lost
