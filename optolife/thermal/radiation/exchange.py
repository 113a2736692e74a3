"""Radiation between surfaces, as a term of the heat balance."""

import numpy as np

from optolife.arrays import Floats
from optolife.thermal.load import Load
from optolife.thermal.mesh.cells import NONE
from optolife.thermal.radiation.enclosure import Enclosure
from optolife.thermal.schemes.network import Network
from optolife.thermal.terms.surface_areas import (
    Entries,
    add_emission_slope,
    emission,
    emission_slope,
    emit,
)
from optolife.thermal.terms.term import Slope, Term


class RadiativeExchange(Term):
    """Each node on a wall emits at its own temperature, and absorbs what reaches its patch."""

    def __init__(self, network: Network, enclosure: Enclosure) -> None:
        self._enclosure = enclosure
        self._walls = Entries.of(network.areas(enclosure.walls, enclosure.wall_patch, enclosure.count))
        self._openings = np.flatnonzero(enclosure.boundary != NONE)
        self._emitting_area = float(enclosure.emissivity[self._walls.group] @ self._walls.value)
        #: For a linear model: the root of each node's slope, and the total of its conductances.
        self._conductances: tuple[Floats, Floats] | None = None

    def add_heat(self, temperature: Floats, load: Load, gained: Floats, heat_out: Floats) -> None:
        enclosure, openings = self._enclosure, self._openings
        emitted = emit(self._walls, enclosure.emissivity, temperature, load.reference, gained) / enclosure.area
        boundary = enclosure.boundary[openings]
        emitted[openings] = emission(load.sinks, load.reference)[boundary]
        arriving = enclosure.irradiation(emitted)
        self._walls.add_to_nodes(enclosure.emissivity * arriving, gained)
        escaping = enclosure.area[openings] * (arriving[openings] - emitted[openings])
        heat_out += np.bincount(boundary, escaping, len(heat_out))

    def add_diagonal(self, temperature: Floats, diagonal: Floats) -> None:
        if self._conductances:
            diagonal += self._conductances[1]
        else:
            add_emission_slope(self._walls, self._enclosure.emissivity, temperature, diagonal)

    def slope(self, temperature: Floats, sinks: Floats, transposed: bool) -> Slope:
        """Of the heat that comes back."""
        root = self._conductances[0] if self._conductances else None
        slope = emission_slope(temperature)

        def add_losses(step: Floats, lost: Floats) -> None:
            if root is not None:
                lost -= root * self._absorbed(root * step)
            elif transposed:
                lost -= slope * self._absorbed(step)
            else:
                lost -= self._absorbed(slope * step)

        return add_losses

    def total_conductance(self, hottest: float) -> float:
        return self._emitting_area * emission_slope(hottest)

    def make_linear(self, temperature: Floats) -> None:
        """Make the slope that of a fixed conductance between each two nodes. The enclosure must have no openings.

        Each goes as the geometric mean of its two ends' T³, and together they move this field's heat as radiation does.
        """
        root = np.sqrt(emission_slope(temperature))
        total = root * self._absorbed(root)
        rise = temperature - temperature[self._walls.node].mean()
        coolest = float(temperature.min())
        radiated = np.zeros(len(temperature))
        emit(self._walls, -self._enclosure.emissivity, temperature, coolest, radiated)
        true = rise @ (radiated - self._absorbed(emission(temperature, coolest)))
        linear = rise @ (total * rise - root * self._absorbed(root * rise))
        scale = float(np.clip(true / linear, 0.5, 2)) if linear > 1e-9 * total.sum() else 1.0
        self._conductances = root * scale**0.5, scale * total

    def _absorbed(self, black_body: Floats) -> Floats:
        """What comes back to the nodes from the enclosure, for their black-body emission."""
        enclosure = self._enclosure
        arriving = enclosure.irradiation(self._walls.summed(black_body, enclosure.count) / enclosure.area)
        absorbed = np.zeros(len(black_body))
        self._walls.add_to_nodes(enclosure.emissivity * arriving, absorbed)
        return absorbed
