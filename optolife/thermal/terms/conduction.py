"""Conduction through solids, contacts and a board's copper."""

import numpy as np

from optolife.arrays import Floats
from optolife.thermal.load import Load
from optolife.thermal.numerics.pairs import Pairs
from optolife.thermal.schemes.network import Network
from optolife.thermal.terms.term import Slope, Term


class Conduction(Term):
    """Where conductivity follows a law, heat is linear in that law's potential (Kirchhoff's transform)."""

    def __init__(self, network: Network) -> None:
        self._links = network.links
        self._conductors = network.conductors()
        self._total = 2 * sum(float(links.conductance.sum()) for links in network.links)
        self.is_linear = not any(network.cells.laws)

    def add_heat(self, temperature: Floats, load: Load, gained: Floats, heat_out: Floats) -> None:
        reference = np.array([load.reference])
        for law, losses, nodes in self._conductors:
            if law:
                gained[nodes] -= losses(law.potential(temperature[nodes]) - law.potential(reference))
            else:
                gained[nodes] -= losses(temperature[nodes] - reference)

    def slope(self, temperature: Floats, sinks: Floats, transposed: bool) -> Slope:
        """A symmetric matrix times each law's factor, which the transpose moves to its other side."""
        factors = [law.factor(temperature[nodes]) if law else None for law, _, nodes in self._conductors]

        def add_losses(step: Floats, lost: Floats) -> None:
            for factor, (_, losses, nodes) in zip(factors, self._conductors, strict=True):
                if factor is None:
                    lost[nodes] += losses(step[nodes])
                elif transposed:
                    lost[nodes] += factor * losses(step[nodes])
                else:
                    lost[nodes] += losses(factor * step[nodes])

        return add_losses

    def likeness(self, temperature: Floats, sinks: Floats) -> list[Pairs]:
        # Single precision is far quicker, and good enough here.
        rough = temperature.astype(np.float32)
        matrices = []
        for links in self._links:
            conductance = links.conductance
            if links.law:
                conductance = conductance * links.law.factor(rough[links.tail] / 2 + rough[links.head] / 2)
            matrices.append(Pairs(links.tail, links.head, conductance, conductance, np.zeros(0)))
        return matrices

    def total_conductance(self, hottest: float) -> float:
        return self._total
