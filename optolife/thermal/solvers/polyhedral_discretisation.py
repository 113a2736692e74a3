"""The hybrid scheme on one polyhedral mesh: as it is, and corrected by twice its leading error."""

from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Self

import numpy as np

from optolife.arrays import Bools, Floats
from optolife.thermal.fields.polyhedral import PolyhedralField
from optolife.thermal.load import Load
from optolife.thermal.mesh.cells import sum_by
from optolife.thermal.mesh.polyhedral.cells import PolyhedralCells
from optolife.thermal.radiation.enclosure import Enclosure
from optolife.thermal.schemes.hybrid import Hybrid
from optolife.thermal.schemes.hybrid_readings import HybridSampler
from optolife.thermal.schemes.readings import Readings
from optolife.thermal.schemes.twist import Twist
from optolife.thermal.solvers.discretisation import Discretisation, Engine, GridSolution, NodeFields
from optolife.thermal.solvers.heat_balance import HeatBalance
from optolife.thermal.solvers.newton import BalanceSolution, linear_response, solve_balance
from optolife.thermal.terms.sources import Correction

# Set against exact answers, and checked on other problems by benchmarks/accuracy/shape_coverage.py.
_ERROR_SHARES, _SHARE_OF_WORST = (0.6, 0.7), 1.0
_TWIST = 2.0
# As a share of the largest rise.
_MOST_CORRECTION, _MOST_CUTS = 0.5, 6
_NEAR_PEAK = 0.01
# The share of a peak's or a probe's doubt that is put down to each axis of its own cell.
_IN_OWN_CELL = 0.05


class PolyhedralDiscretisation(Discretisation):
    cells: PolyhedralCells
    upper: Hybrid
    lower: Hybrid
    cell_cost = 4
    fewest_trusted_cells = 400

    def _assemble(self, enclosure: Callable[[], Enclosure | None]) -> None:
        with ThreadPoolExecutor(1) as second_core:
            radiation = second_core.submit(enclosure)
            self.upper = self._scheme()
            self.lower, self._twist, self._sampler = self.upper.stiffer(), Twist(self.upper), HybridSampler(self.upper)
            self.enclosure = radiation.result()
        self._trust, self._is_trust_settled = np.ones(self.cells.count), False
        self.upper_balance = HeatBalance(self.upper, self.enclosure)
        self._correction = Correction()
        self.lower_balance = self.upper_balance.variant(self.lower, self._correction)

    def _scheme(self) -> Hybrid:
        return Hybrid(self.cells)

    def balanced(
        self, load: Load, start: NodeFields | Floats, tolerance: float, engine: Engine = solve_balance
    ) -> tuple[BalanceSolution, BalanceSolution]:
        if isinstance(start, NodeFields):
            guess, gap = start.shifted_to(load.reference).upper, start.upper - start.lower
        else:
            guess = self.upper.with_face_nodes(start)
        upper = engine(self.upper_balance, load, guess, tolerance)
        if not (self._is_trust_settled and isinstance(start, NodeFields)):
            gap, self._is_trust_settled = self._settle_trust(load, upper.temperature), True
        self.correct_lower(upper.temperature - load.reference)
        lower = engine(self.lower_balance, load, np.maximum(upper.temperature - gap, upper.temperature / 2), tolerance)
        return upper, lower

    def lower_correction(self, upper_rise: Floats) -> Floats:
        return _TWIST * self._twist.losses(upper_rise, self._trust)

    def correct_lower(self, upper_rise: Floats) -> None:
        self._correction.lost = self.lower_correction(upper_rise)

    def _settle_trust(self, load: Load, upper: Floats) -> Floats:
        """The correction is of first order, so it is cut back where it would rival the field. Returns its effect."""
        cells, rise = self.cells, upper - load.reference
        allowed = np.minimum(_MOST_CORRECTION * np.abs(rise).max(), upper / 3) + 1e-6
        for _ in range(_MOST_CUTS):
            gap = linear_response(self.upper_balance, upper, self.lower_correction(rise), 3e-2)[0]
            excess = np.abs(gap) / allowed
            if excess.max() <= 1:
                break
            near = np.maximum(
                np.maximum.reduceat(excess[self.upper.far_node], cells.first_side[:-1]), excess[: cells.count]
            )
            worst = np.maximum(near, np.maximum.reduceat(np.append(near, 0)[cells.neighbour], cells.first_side[:-1]))
            self._trust /= np.where(worst > 1, 2 * worst, 1)
        return gap

    def read_off(self, load: Load, upper: BalanceSolution, lower: BalanceSolution) -> GridSolution:
        fields, count = np.array([upper.temperature, lower.temperature]), self.cells.count
        middle = fields.mean(axis=0)
        gradients, excesses = self.upper.slopes(middle)
        peaks, peak_cells = self._sampler.peaks(fields, gradients, excesses)
        # Heat does not flow uphill, so an unheated solid is nowhere hotter than the hottest source or face.
        hottest = max(upper.temperature.max(), peaks.mean(axis=0)[load.powers > 0].max(initial=0))
        peaks -= (peaks.mean(axis=0) - hottest).clip(0)
        readings = Readings(
            means=np.array([self.cells.solid_means(field[:count]) for field in fields]),
            peaks=peaks,
            probes=self._sampler.probes(fields, excesses),
            heat_out=np.array([upper.budget.heat_out, lower.budget.heat_out]),
            point_cells=np.concatenate([peak_cells, self._sampler.probe_cells]),
            error_shares=_ERROR_SHARES,
            share_of_worst=_SHARE_OF_WORST,
            brackets_peaks=False,
        )
        return GridSolution(
            load, upper, lower, middle, middle[:count], readings, self.upper_balance.held.has_jump(load)
        )

    def guess_for(self, finer: Self, solved: GridSolution) -> Floats:
        guess = self.field(solved).at(finer.cells.centroid)[0]
        return np.where(np.isnan(guess), solved.cell_temperature.mean(), guess)

    def error_indicators(self, solved: GridSolution, weights: Floats, flow_weight: float) -> list[Floats]:
        """For each block. A cell's error is what parts the two schemes there."""
        cells, field = self.cells, solved.upper.temperature
        of_readings, of_flows = (self._products(field, other) for other in (self._influence(solved, weights), field))
        solids, readings = len(cells.problem.solids), solved.readings
        unsure = weights[solids:] * np.abs(np.diff(readings.temperatures[:, solids:], axis=0)[0]) / 2
        of_readings += _IN_OWN_CELL * sum_by(readings.point_cells, unsure, cells.count)[:, np.newaxis]
        # Boundary heat flows converge with the field's own energy.
        errors = of_readings / (of_readings.sum() or 1) + flow_weight * of_flows / (of_flows.sum() or 1)
        return [sum_by(cells.block, along, len(cells.blocks.partition.labels)) for along in errors.T]

    def _products(self, field: Floats, influence: Floats) -> Floats:
        one, other = self.upper.slopes(field), self.upper.slopes(influence)
        return self._twist.products(one[0], other[0]) + self.upper.varied_products(one, other)

    def _reading_weights(self, solved: GridSolution, weights: Floats) -> Floats:
        """A peak's weight goes to every cell that may hold it. Refining one alone only moves the peak to the next."""
        cells, solids, temperature = self.cells, len(self.cells.problem.solids), solved.node_temperature
        reach = temperature[self.upper.far_node] + np.abs(self.upper.slopes(temperature)[1])
        peak, of_peaks = solved.readings.peaks.mean(axis=0)[cells.owner], weights[solids : 2 * solids]
        is_near = np.maximum.reduceat(reach, cells.first_side[:-1]) > peak - _NEAR_PEAK * (peak - solved.load.reference)
        share = np.sqrt(cells.volume) * is_near
        share /= sum_by(cells.owner, share, solids).clip(1e-200)[cells.owner]
        others = np.concatenate([weights[:solids], 0.1 * of_peaks, weights[2 * solids :]])
        return super()._reading_weights(solved, others) + 0.9 * share * of_peaks[cells.owner]

    def probe_weights(self, solved: GridSolution, probes: Mapping[str, float]) -> tuple[Floats, Floats]:
        weights = (
            np.array([probes.get(probe.name, 0.0) for probe in self.cells.problem.probes]) @ self._sampler.probe_weights
        )
        return weights, weights

    def temperatures_in(self, solved: GridSolution, chosen: Bools) -> Floats:
        # A misshapen cell's smallest faces carry no heat to speak of, and can be far out.
        sound = (chosen & (self.upper.irregularity < 0.01))[self.cells.own]
        return np.append(solved.node_temperature[self.upper.far_node[sound]], solved.cell_temperature[chosen])

    def field(self, solved: GridSolution) -> PolyhedralField:
        cells, temperature = self.cells, solved.node_temperature
        around = temperature[self.upper.far_node]
        low, high = (each.reduceat(around, cells.first_side[:-1]) for each in (np.minimum, np.maximum))
        low, high = np.minimum(low, solved.cell_temperature), np.maximum(high, solved.cell_temperature)
        peak = solved.readings.peaks.mean(axis=0)[cells.owner]
        bounds = np.array(
            [
                np.maximum(1.5 * low - high / 2, min(solved.cell_temperature.min(), np.quantile(temperature, 0.01))),
                np.minimum(1.5 * high - low / 2, peak),
            ]
        )
        return PolyhedralField(
            solids=cells.problem.solids,
            cell_temperature=solved.cell_temperature,
            shapes=cells.geometry,
            gradient=self.upper.slopes(temperature)[0],
            bounds=bounds,
        )
