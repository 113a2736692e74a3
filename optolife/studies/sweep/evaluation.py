"""Every point of one series: its temperatures by the reduced model or by full solves, and then its rates."""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from optolife.arrays import Floats
from optolife.errors import ConvergenceError, InputError
from optolife.inputs.case.design import Design
from optolife.studies.coupling.model import CoupledModel
from optolife.studies.run.rating import solve_in
from optolife.studies.sweep.checkpoint import Checkpoint
from optolife.studies.sweep.cluster import SolverPool
from optolife.studies.sweep.factor_effects import Effect, EffectScope
from optolife.studies.sweep.failure_rates import Columns, RateTerms
from optolife.studies.sweep.point_solve import PointSolution, attempt, solve_point
from optolife.studies.sweep.points import Points
from optolife.studies.sweep.reduced_model import reduce
from optolife.thermal.solvers.grid_error import Accuracy

Method = Literal["auto", "reduced", "full"]
PROMISED_K = 0.5
_WORTH_REDUCING, _MOST_UNASKED, _MOST_VALUES, _SPOT_CHECKS = 50, 300, 100_000_000, 6


@dataclass(frozen=True)
class Evidence:
    """How a series' temperatures were found."""

    method: Literal["reduced", "full"]
    solves: int
    #: The reduced model's largest error in its last checks, against solves on its own grid.
    checked: float | None = None
    #: Its largest difference from a solve of its hottest point as `run` would do it, on a grid of that point's own.
    independent: float | None = None


@dataclass
class Evaluation:
    points: Points
    centre: Design | None
    effects: list[Effect]
    accuracy: Accuracy
    #: Told how many solves are done, of how many, and what is being worked on.
    report: Callable[[int, int, str], None]
    errors: dict[int, str] = field(default_factory=dict)
    #: One of each kind, though their numbers differ from point to point.
    warnings: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        factors = zip(self.points.factors, self.effects, strict=True)
        self._thermal = {factor: effect.reach for factor, effect in factors if effect.reach >= EffectScope.LOADS}
        codes = [
            np.unique(f.values if f.parameter.kind else f.values.astype(str), return_inverse=True)[1]
            for f in self._thermal
        ]
        rows = np.column_stack([np.zeros(self.points.count, dtype=int), *codes])
        #: Points that differ only in their rates share a solve: the first point of each, and each point's solve.
        _, self._first, self._solve_of = np.unique(rows, axis=0, return_index=True, return_inverse=True)

    def temperatures(self, method: Method, solvers: SolverPool, journal: Checkpoint) -> tuple[Columns, Evidence]:
        if self._may_reduce(method):
            try:
                return self._reduced()
            except ConvergenceError as error:
                if method == "reduced" or len(self._first) > _MOST_UNASKED:
                    raise ConvergenceError(
                        f"the reduced model failed: {error}. Narrow the values, or use --method full for "
                        f"{len(self._first):,} full solves."
                    ) from None
                self.warnings["reduced"] = f"The reduced model was given up for full solves: {error}."
        return self._full(solvers, journal)

    def _may_reduce(self, method: Method) -> bool:
        reach = max(effect.reach for effect in self.effects)
        if method == "full" or len(self._first) == 1 or (self.centre and not self.centre.problem):
            return False
        if reach == EffectScope.SHAPE or not self.centre or self.centre.coolers:
            if method == "reduced":
                raise InputError(
                    "a reduced model cannot follow a change of shape or of a name, a cooler, or a value at whose "
                    "ends the case cannot be built. Use --method full."
                )
            return False
        return method == "reduced" or reach == EffectScope.LOADS or len(self._first) > _WORTH_REDUCING

    def _design(self, solve: int) -> Design:
        return self.points.design(self.points.values_at(int(self._first[solve])))

    def _note(self, outcome: PointSolution) -> None:
        for message in outcome.warnings:
            self.warnings.setdefault(re.sub(r"(?<![\w'])[\d.,]+", "", message), message)

    def _full(self, solvers: SolverPool, journal: Checkpoint) -> tuple[Columns, Evidence]:
        count = len(self._first)
        outcomes: dict[int, PointSolution] = {}
        has_field = not self.centre or bool(self.centre.problem)

        def name(solve: int) -> str:
            keys, values = [f.key for f in self.points.factors], self.points.values_at(int(self._first[solve]))
            return json.dumps([self.points.variant, self.points.environment, keys, values])

        def jobs(solves: list[int]) -> Iterator[tuple[int, Design]]:
            for solve in solves:
                try:
                    yield solve, self._design(solve)
                except InputError as error:
                    outcomes[solve] = PointSolution(error=str(error))

        def report(doing: str = "full solves") -> None:
            self.report(len(outcomes), count, doing)

        outcomes |= {solve: known for solve in range(count) if (known := journal.recall(name(solve)))}
        left = [solve for solve in range(count) if solve not in outcomes]
        report()
        here = ((solve, solve_point(design, self.accuracy)) for solve, design in jobs(left))
        for solve, outcome in solvers.solve(jobs(left), len(left), report) if has_field else here:
            outcomes[solve] = outcome
            if has_field:
                journal.keep(name(solve), outcome)
            report()
        ordered = [outcomes[solve] for solve in range(count)]
        for outcome in ordered:
            self._note(outcome)
        self.errors |= {point: error for point, solve in enumerate(self._solve_of) if (error := ordered[solve].error)}
        keys = list(dict.fromkeys(key for outcome in ordered for key in outcome.readings))
        self._check_size(keys)
        readings = {key: np.array([each.readings.get(key, np.nan) for each in ordered])[self._solve_of] for key in keys}
        return readings, Evidence("full", count)

    def _check_size(self, keys: list[str]) -> None:
        if len(keys) * self.points.count > _MOST_VALUES:
            raise InputError(f"{self.points.count:,} points of {len(keys):,} readings are too many. Use fewer points.")

    def _reduced(self) -> tuple[Columns, Evidence]:
        assert self.centre
        model = CoupledModel(self.centre, self.accuracy, "pyamg", lambda _: None).uncached()
        done: list[int] = []
        inputs = np.column_stack([_input(factor.values[self._first], reach) for factor, reach in self._thermal.items()])

        def on_kept_grid(design: Design, refine: bool = False) -> dict[str, float]:
            self.report(len(done), 0, "solves for the reduced model")
            outcome = attempt(lambda: solve_in(model.changed_to(design), design, design.environments[0], refine))
            if outcome.error:
                raise ConvergenceError(f"a point has no solution: {outcome.error.rstrip('.')}")
            self._note(outcome)
            done.append(1)
            return outcome.readings

        def solve(index: int, refine: bool = False) -> Floats:
            try:
                readings = on_kept_grid(self._design(index), refine)
            except InputError as error:
                raise ConvergenceError(f"a point cannot be built: {str(error).rstrip('.')}") from None
            return np.array([readings[key] for key in keys])

        # Where nothing is heated, a surface has no h.
        keys = [key for key in on_kept_grid(self.centre, refine=True) if not key.endswith("h_W_per_m2K")]
        self._check_size(keys)
        solve(int(inputs.sum(axis=1).argmax()), refine=True)
        judged = np.array([key.endswith("_K") and not key.endswith("error_K") for key in keys])
        found = reduce(inputs, solve, judged, np.array([*self._thermal.values()]) == EffectScope.LOADS)

        self.report(len(done), 0, "an independent check")
        hottest = int(found.readings[:, judged].max(axis=1).argmax())
        independent = self._difference(dict(zip(keys, found.readings[hottest], strict=True)), self._design(hottest))
        readings = {key: column[self._solve_of] for key, column in zip(keys, found.readings.T, strict=True)}
        return readings, Evidence("reduced", len(done) + 1, max(found.checks, default=0.0), independent)

    def _difference(self, predicted: dict[str, float], design: Design) -> float:
        solved = solve_point(design, self.accuracy)
        if solved.error:
            raise ConvergenceError(f"a point has no solution: {solved.error.rstrip('.')}")
        opaque = [each for each in design.problem.solids if not each.material.transparent] if design.problem else []
        entries = [f"solids.{each.name}.mean_K" for each in opaque]
        entries += [f"solids.{each.name}.max_K" for each in opaque if each.power or each.limit]
        entries += [key for key in predicted if key.endswith(("temperature_K", "junction_K"))]
        worst = 0.0
        for key in (key for key in entries if key in predicted):
            error_key, difference = f"{key.rpartition('.')[0]}.error_K", abs(predicted[key] - solved.readings[key])
            if difference > PROMISED_K + predicted[error_key] + solved.readings[error_key]:
                raise ConvergenceError(f"{key} is {difference:.2g} K from an independent solve")
            worst = max(worst, difference)
        if worst > PROMISED_K:
            self.warnings["independent"] = (
                f"The reduced model is {worst:.2g} K from a solve of its hottest point on another grid. That is "
                "within the two grids' errors; a higher --accuracy narrows it."
            )
        return float(worst)

    def figures(self, readings: Columns) -> Columns:
        count = self.points.count
        if terms := self._terms_in_proportion():
            return terms.judge(readings, count)
        found: Columns = {}
        for point in (point for point in range(count) if point not in self.errors):
            self.report(point, count, "failure rates")
            try:
                terms = RateTerms.of(self.points.design(self.points.values_at(point)))
                own = terms.judge({key: column[point : point + 1] for key, column in readings.items()}, 1)
            except InputError as error:
                self.errors[point] = str(error)
                continue
            for key, value in own.items():
                if key not in found:
                    found[key] = np.full(count, np.nan)
                found[key][point] = value[0]
        return found

    def _terms_in_proportion(self) -> RateTerms | None:
        """Every point's terms without building its design, if some designs that are built bear that out."""
        if not self.centre:
            return None
        centre, moves = RateTerms.of(self.centre), []
        for factor, effect in zip(self.points.factors, self.effects, strict=True):
            if not (effect.ends and all(end.has_form_of(centre) for end in effect.ends)):
                return None
            moves.append((*effect.ends, (factor.values - factor.middle) / (np.ptp(factor.values) or 1)))
        terms = centre.carried(moves, self.points.count)
        with suppress(InputError):
            spots = np.random.default_rng(0).permutation(self.points.count)[:_SPOT_CHECKS].tolist()
            spots += [
                int(extreme(factor.values)) for factor in self.points.factors[:8] for extreme in (np.argmin, np.argmax)
            ]
            built = ((spot, RateTerms.of(self.points.design(self.points.values_at(spot)))) for spot in set(spots))
            if all(own.matches(terms.at(spot), 1e-9) for spot, own in built):
                return terms
        return None


def _input(values: Floats, reach: EffectScope) -> Floats:
    """From −1 to 1. A rise is nearly straight in a power, and in the logarithm of a conductance."""
    values = np.log(values) if reach == EffectScope.EQUATIONS and values.min() > 0 else values
    return 2 * (values - values.min()) / (np.ptp(values) or 1) - 1
