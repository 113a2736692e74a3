"""The case solved at trial values of its unknowns, on grids that are kept."""

import math
from collections.abc import Callable, Sequence
from itertools import groupby

import numpy as np

from optolife.arrays import Floats
from optolife.errors import InputError
from optolife.inputs.calibration.readings import Condition
from optolife.inputs.calibration.unknowns import Unknown, design_with
from optolife.inputs.case.design import Design
from optolife.inputs.case.loading import Case
from optolife.inputs.messages import naming
from optolife.studies.calibrate.scales import Scales
from optolife.studies.coupling.model import CoupledModel
from optolife.studies.run.rating import solve_in
from optolife.studies.run.results import Result
from optolife.thermal.solution import Estimate
from optolife.thermal.solvers.grid_error import Accuracy

Results = dict[Condition, Result]
#: A result's figure: a sensor's temperature, a solid's peak, a laser's junction, or the logarithm of the failure rate.
Figure = tuple[Condition, str, str]
_MOST_GRIDS = 6


def figures_of(results: Results, wanted: Sequence[Figure]) -> tuple[Floats, Floats]:
    """Their values and their grid errors."""
    found = [_figure(results[condition], kind, name) for condition, kind, name in wanted]
    return np.array([each.value for each in found]), np.array([each.error for each in found])


def _figure(result: Result, kind: str, name: str) -> Estimate:
    assert result.thermal
    if kind == "rate":
        assert result.fit
        return Estimate(math.log(result.fit.value), result.fit.error / result.fit.value)
    if kind == "junction":
        return result.state.junction(name)
    if kind == "sensor" and name in result.probes:
        return result.probes[name]
    if name not in result.thermal.solids:
        raise InputError(f"'{name}' is left out of the model, so it has no temperature. Name another sensor.")
    return result.thermal.solids[name].mean if kind == "sensor" else result.thermal.solids[name].peak


class Trials:
    def __init__(self, case: Case, unknowns: Sequence[Unknown], accuracy: Accuracy, report: Callable[[str], None]):
        self._case, self._unknowns, self._accuracy, self._report = case, unknowns, accuracy, report
        self.scales = Scales(unknowns)
        #: For each shape, the latest last: its full model and its coarse one.
        self._models: list[tuple[CoupledModel, CoupledModel]] = []
        #: The unknowns that change the model's shape, so that each of their trials needs a grid of its own.
        self.reshaping: set[str] = set()
        self._coarse: dict[tuple[bytes, Condition], Result] = {}

    def solve(
        self,
        places: Floats | None,
        conditions: Sequence[Condition],
        full: bool = False,
        refine: bool = False,
        keep: bool = True,
    ) -> Results:
        """On the coarse grids unless `full`, and with no `places` as the case is. `keep` saves solving these again."""
        results = {}
        key = b"" if places is None else places.tobytes()
        for variant, of_variant in groupby(conditions, key=lambda condition: condition.variant):
            design = self._case.design(variant) if places is None else self._design(places, variant)
            environments = {environment.name: environment for environment in design.environments}
            for condition in of_variant:
                if not full and (key, condition) in self._coarse:
                    results[condition] = self._coarse[key, condition]
                    continue
                self._report(condition.label)
                with naming(design.label):
                    model = self._models_for(design, condition)[not full]
                    results[condition] = solve_in(
                        model.changed_to(design), design, environments[condition.environment], refine
                    )
        if not full and keep:
            self._coarse = {(key, condition): result for condition, result in results.items()}
        return results

    def slopes(self, places: Floats, conditions: Sequence[Condition]) -> Callable[[Sequence[Figure]], Floats]:
        """For any figures of those conditions: figures × unknowns, from the coarse grids."""
        steps, here = self.scales.steps(places), self.solve(places, conditions)
        moved = [self.solve(places + step, conditions, keep=False) for step in np.diag(steps)]
        for unknown, results in zip(self._unknowns, moved, strict=True):
            if any(_shape(results[each].design) != _shape(here[each].design) for each in conditions):
                self.reshaping.add(unknown.name)

        def of(wanted: Sequence[Figure]) -> Floats:
            changes = [figures_of(results, wanted)[0] - figures_of(here, wanted)[0] for results in moved]
            return np.column_stack(changes) / steps

        return of

    def _design(self, places: Floats, variant: str) -> Design:
        values = self.scales.values(places).tolist()
        tried = ", ".join(f"{own.name} = {value:.4g}" for own, value in zip(self._unknowns, values, strict=True))
        with naming(f"with {tried}"):
            return design_with(self._case, self._unknowns, values, variant)

    def _models_for(self, design: Design, condition: Condition) -> tuple[CoupledModel, CoupledModel]:
        models = next((pair for pair in self._models if pair[0].can_serve(design)), None)
        if models:
            self._models.remove(models)
        else:
            model = CoupledModel(design, self._accuracy, "pyamg", self._report).uncached()
            solve_in(model, design, design.environment(condition.environment))
            models = model, model.coarser()
        self._models = [*self._models[1 - _MOST_GRIDS :], models]
        return models


def _shape(design: Design) -> object:
    return design.problem and design.problem.shape()
