"""The figures read off the two schemes' fields on one grid."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np

from optolife.arrays import Floats, Ints
from optolife.thermal.mesh.cells import sum_by
from optolife.thermal.mesh.tensor_cells import CORNER_SIDES, TensorCells
from optolife.thermal.problem import Probe
from optolife.thermal.schemes.cell_centred import CellCentred
from optolife.thermal.schemes.node_centred import NodeCentred

_SEARCHED = 8
_LATTICE = np.array(list(product(np.linspace(0, 1, 5), repeat=3)))


@dataclass(frozen=True, eq=False)
class Readings:
    """Each array has a row for the upper scheme and one for the lower; the answer is their mean."""

    means: Floats
    peaks: Floats
    probes: Floats
    heat_out: Floats
    #: The cell that holds each solid's peak, then each probe.
    point_cells: Ints
    #: The shares of half the gap between the rows, and of their mean's last change, that make up its error.
    error_shares: tuple[float, float] = (0.18, 0.7)
    #: No reading's error is put below this share of the worst one's.
    share_of_worst: float = 0.8
    #: Whether the two rows lie about evenly on either side of a heated solid's peak.
    brackets_peaks: bool = True

    @property
    def midway_means(self) -> Floats:
        return np.asarray(self.means.mean(axis=0))

    @property
    def temperatures(self) -> Floats:
        return np.hstack([self.means, self.peaks, self.probes])


def at_vertices(lower: NodeCentred, temperature: Floats, drops: Floats) -> Floats:
    """The cell-centred field carried to the vertices, trusting most the cells across which it changes least."""
    weight, (x, y, z) = _vertex_weights(drops), drops.reshape(3, 2, -1)
    corners = ((temperature[: len(weight)] - z)[:, np.newaxis] - y)[:, :, np.newaxis] - x
    corners *= weight
    return sum_by(lower.cell_nodes.ravel(), corners.ravel(), lower.size) / lower.summed_at_corners(weight)


def _vertex_weights(drops: Floats) -> Floats:
    change = np.abs(drops).sum(axis=0)
    return 1 / np.square(change + 1e-6 * change.max() + 1e-12)


def probe_weights(
    upper: CellCentred, lower: NodeCentred, temperature: Floats, probes: Mapping[str, float]
) -> tuple[Floats, Floats]:
    """A weighted sum of probes as weights on each scheme's nodes: the transpose of how `Sampler` reads them."""
    cells = upper.cells
    on_vertices, on_drops = np.zeros(lower.size), np.zeros((6, cells.count))
    for probe in cells.problem.probes:
        weight = probes.get(probe.name)
        if weight:
            cell, place = _cell_at(cells, probe)
            np.add.at(on_vertices, lower.cell_nodes[:, cell], weight * _trilinear(place[np.newaxis])[:, 0])
            # Both schemes' readings take their curvature from this one.
            on_drops[:, cell] += 2 * weight * np.repeat(place * (1 - place), 2)
    trust = _vertex_weights(upper.drops(temperature))
    on_corners = trust * (on_vertices / lower.summed_at_corners(trust))[lower.cell_nodes]
    for share, sides in zip(on_corners, CORNER_SIDES, strict=True):
        on_drops[2 * np.arange(3) + sides] -= share
    return upper.weights_of_drops(on_drops) + upper.lump(on_corners.sum(axis=0)), on_vertices


def _cell_at(cells: TensorCells, probe: Probe) -> tuple[int, Floats]:
    cell = cells.cell_of_probe(probe)
    return cell, cells.place_in(cell, probe.at)


def _trilinear(places: Floats) -> Floats:
    return np.where(CORNER_SIDES[:, np.newaxis], places, 1 - places).prod(axis=2)


_LATTICE_WEIGHTS = _trilinear(_LATTICE)


def curvature_terms(drops: Floats) -> Floats:
    """−h² T″ / 2 along each axis of each cell: how far the field is from straight."""
    return drops[0::2] + drops[1::2]


def _hottest(cells: Ints, temperatures: Floats) -> Ints:
    """Always as many of them, with some repeated if there are too few."""
    own = temperatures[cells]
    if len(own) > _SEARCHED:
        cells = cells[own >= np.partition(own, -_SEARCHED)[-_SEARCHED]]
    return cells[(-temperatures[cells]).argsort(kind="stable")].take(range(_SEARCHED), mode="clip")


class Sampler:
    """Both schemes' temperatures at any place in a cell: trilinear, plus the curvature that the fluxes show."""

    def __init__(self, lower: NodeCentred, vertex_fields: Floats, bulge: Floats) -> None:
        self._cool, self._fields, self._bulge = lower, vertex_fields, bulge

    def peaks(self, powers: Floats) -> tuple[Floats, Ints]:
        """Each solid's highest temperature, and the cell in which it lies."""
        cells = self._cool.cells
        hottest_corner = self._fields.sum(axis=0)[self._cool.cell_nodes].max(axis=0)
        values, where = np.zeros((2, len(powers))), np.zeros(len(powers), dtype=int)
        solids = [solid for solid, own in enumerate(cells.of_each_solid) if len(own)]
        near = np.array([_hottest(cells.of_each_solid[solid], hottest_corner) for solid in solids])
        samples = self._fields[:, np.moveaxis(self._cool.cell_nodes[:, near], 0, -1)] @ _LATTICE_WEIGHTS
        bulges = np.moveaxis(self._bulge[:, near], 0, -1)
        samples = (samples + bulges @ (_LATTICE * (1 - _LATTICE)).T).reshape(2, len(solids), -1)
        rows, best = np.arange(len(solids)), samples.sum(axis=0).argmax(axis=1)
        values[:, solids], where[solids] = samples[:, rows, best], near[rows, best // len(_LATTICE)]
        # Heat does not flow uphill, so an unheated solid is nowhere hotter than the hottest source or vertex.
        hottest = max(self._fields.mean(axis=0).max(), values.mean(axis=0)[powers > 0].max(initial=0))
        return values - (values.mean(axis=0) - hottest).clip(0), where

    def probes(self) -> tuple[Floats, Ints]:
        cells = self._cool.cells
        values, where = np.zeros((2, len(cells.problem.probes))), np.zeros(len(cells.problem.probes), dtype=int)
        for index, probe in enumerate(cells.problem.probes):
            cell, place = _cell_at(cells, probe)
            values[:, index], where[index] = self._sample(cell, place[np.newaxis])[:, 0], cell
        return values, where

    def _sample(self, cell: int, places: Floats) -> Floats:
        straight = self._fields[:, self._cool.cell_nodes[:, cell]] @ _trilinear(places)
        return straight + (places * (1 - places)) @ self._bulge[:, cell]
