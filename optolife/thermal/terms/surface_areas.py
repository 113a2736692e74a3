"""The areas that nodes stand for on groups of faces, and what such areas emit."""

from typing import NamedTuple, TypeVar

import numpy as np
from scipy import sparse

from optolife.arrays import Floats, Ints
from optolife.compiled import compiled
from optolife.thermal.mesh.cells import NONE
from optolife.thermal.numerics.pairs import unsigned
from optolife.thermal.schemes.network import Network

STEFAN_BOLTZMANN = 5.670374419e-8
Temperature = TypeVar("Temperature", float, Floats)


class Entries(NamedTuple):
    """Those of a groups × nodes matrix. Few nodes are on a surface, so a loop over these beats a product with it."""

    group: Ints
    node: Ints
    value: Floats

    @classmethod
    def of(cls, matrix: sparse.csr_array) -> "Entries":
        matrix.eliminate_zeros()
        entries = matrix.tocoo()
        return cls(unsigned(entries.row), unsigned(entries.col), entries.data.astype(float, copy=False))

    def add_to_nodes(self, per_group: Floats, per_node: Floats) -> None:
        _add_products(self.node, self.group, self.value, per_group, per_node)

    def summed(self, per_node: Floats, groups: int) -> Floats:
        per_group = np.zeros(groups)
        _add_products(self.group, self.node, self.value, per_node, per_group)
        return per_group


def on_boundaries(network: Network, per_face: Floats, per_boundary: list[float]) -> sparse.csr_array:
    """Boundaries × nodes: an amount on each outer face, or on each of its nodes, times its boundary's factor."""
    cells = network.cells
    amount = per_face * np.array([*per_boundary, 0], dtype=float)[cells.exposed_boundary]
    given = np.flatnonzero(np.atleast_2d(amount).any(axis=0) & (cells.exposed_boundary != NONE))
    return network.shared(cells.exposed[given], amount[..., given], cells.exposed_boundary[given], len(per_boundary))


def emission(temperature: Floats, reference: float) -> Floats:
    """σ (T⁴ − reference⁴), without cancellation."""
    return STEFAN_BOLTZMANN * (temperature - reference) * (temperature + reference) * (temperature**2 + reference**2)


def emission_slope(temperature: Temperature) -> Temperature:
    return 4 * STEFAN_BOLTZMANN * temperature * temperature * temperature


_emission_at = compiled(inline="always")(emission)
_emission_slope_at = compiled(inline="always")(emission_slope)


@compiled()
def emit(areas: Entries, emissivity: Floats, temperature: Floats, reference: float, gained: Floats) -> Floats:
    """Take what each node emits out of `gained`, and return what each group would emit if it were black."""
    black = np.zeros(len(emissivity))
    for entry in range(len(areas.node)):
        lost = areas.value[entry] * _emission_at(temperature[areas.node[entry]], reference)
        gained[areas.node[entry]] -= emissivity[areas.group[entry]] * lost
        black[areas.group[entry]] += lost
    return black


@compiled()
def add_emission_slope(areas: Entries, emissivity: Floats, temperature: Floats, diagonal: Floats) -> None:
    for entry in range(len(areas.node)):
        node = areas.node[entry]
        diagonal[node] += emissivity[areas.group[entry]] * areas.value[entry] * _emission_slope_at(temperature[node])


@compiled()
def _add_products(rows: Ints, columns: Ints, values: Floats, vector: Floats, total: Floats) -> None:
    for entry in range(len(rows)):
        total[rows[entry]] += values[entry] * vector[columns[entry]]
