"""Fitting a case's uncertain values to measured temperatures."""

import math
import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import count

import numpy as np
from scipy import stats

from optolife.arrays import Floats
from optolife.errors import InputError, shortened, warn_of
from optolife.inputs.calibration.readings import Condition, readings_of
from optolife.inputs.calibration.unknowns import Unknown, unknowns_of, with_unknowns
from optolife.inputs.case.design import BASELINE
from optolife.inputs.case.editing import rewritten
from optolife.inputs.case.loading import Case, case_from, load_case
from optolife.inputs.case.referenced_files import ReferencedFiles
from optolife.inputs.case.schema.studies import StudiesTable
from optolife.inputs.messages import naming, validated
from optolife.inputs.options import option_value
from optolife.inputs.units import RATIO
from optolife.studies.calibrate.forecasts import forecasts
from optolife.studies.calibrate.linear_fit import LinearFit
from optolife.studies.calibrate.results import Calibration, Comparison, FittedValue, Forecast
from optolife.studies.calibrate.ridges import curved_draws
from optolife.studies.calibrate.scales import Scales
from optolife.studies.calibrate.search import Found, search, sensors_of
from optolife.studies.calibrate.trials import Figure, Results, Trials, figures_of
from optolife.studies.common import Progress, pooled_warnings
from optolife.studies.sweep.points import flat_keys
from optolife.thermal.solvers.grid_error import Accuracy

#: Errors that the readings' uncertainties would give less often than this mean that the model does not fit.
_LEAST_CHANCE = 1e-3
#: An unknown is identified if its interval holds less than this share of its range and reaches neither end, even when
#: the other unknowns may go this many of their ranges' lengths beyond them.
_WIDEST_SHARE, _BEYOND = 0.5, 3.0
_DRAWS, _STORED_DRAWS = 2000, 200
_CALIBRATED = "# Calibrated against the readings:"
_NOT_IDENTIFIED = "# Not identified, and only one of the sets that fit:"


def calibrate(
    case: Case | str | os.PathLike[str],
    accuracy: Accuracy = "normal",
    confidence: float | str = 0.95,
    progress: Progress | None = None,
) -> Calibration:
    """Fit the unknowns of the case's `calibration` table to its readings, as `optolife calibrate` does.

    Args:
        case: A case, or the name of its file.
        accuracy: `"draft"`, `"normal"` or `"fine"`, for grid errors within 3, 1 or 0.3 % of each rise.
        confidence: That of every interval.
        progress: Called with the steps done, their total, and a few words on the present one.

    Returns:
        The fitted values with their intervals, each reading's error, and the calibrated case.

    Raises:
        InputError: The case or its readings cannot be used.
        ConvergenceError: The case has no solution at its own values, or the fit does not settle.
    """
    case = case if isinstance(case, Case) else load_case(case)
    level = option_value(confidence, RATIO, "--confidence", 0.5, 1)
    solves = count()

    def report(doing: str) -> None:
        if progress:
            done = next(solves)
            progress(done, max(done + 10, 60), doing)

    with naming(case.path):
        table = validated(StudiesTable, case.studies).calibration
        if not table:
            raise InputError("there is nothing to fit. Add [calibration] with readings and unknowns.")
        files = ReferencedFiles(case.path.parent)
        unknowns = unknowns_of(case, table)
        readings = readings_of(case, table, files)
        trials = Trials(case, unknowns, accuracy, report)
        found = search(trials, readings)
        fit, scales = found.fit, trials.scales
        sensors = sensors_of(readings)
        measured = np.array([reading.temperature for reading in readings])
        before, fitted = (figures_of(results, sensors)[0] for results in (found.first_results, found.results))
        compared = tuple(
            map(Comparison, readings, before.tolist(), fitted.tolist(), (measured + fit.left_out()).tolist())
        )
        misfit, freedom = fit.misfit(fitted - measured), fit.freedom
        fits = bool(stats.chi2.sf(misfit, max(freedom, 1)) >= _LEAST_CHANCE)
        # Scatter beyond the stated uncertainties widens the intervals.
        widening = math.sqrt(max(misfit / max(freedom, 1), 1))
        allowed = (widening * float(stats.norm.ppf((1 + level) / 2))) ** 2
        values = {
            unknown.name: _fitted(at, unknowns, scales, found, allowed, fits) for at, unknown in enumerate(unknowns)
        }
        calibrated = None
        predicted: tuple[Forecast, ...] = ()
        if fits:
            draws = fit.draws(_DRAWS, widening, scales.log_prior)
            free = [at for at, fitted_value in enumerate(values.values()) if not fitted_value.identified]
            curved = curved_draws(trials, found, readings, draws, free)
            if curved is not None:
                draws = curved
                values |= {unknowns[at].name: _unbounded(values[unknowns[at].name], unknowns[at]) for at in free}
            calibrated = _calibrated(case, unknowns, values, scales.values(draws[:_STORED_DRAWS]))
            predicted = _forecasts(case, trials, found, draws, curved is not None, level)
    warnings = (
        *files.warnings,
        *pooled_warnings({condition.label: result.warnings for condition, result in found.results.items()}),
        *_fit_warnings(values, compared, fits, freedom, trials.reshaping),
    )
    warn_of(list(warnings))
    with_readings = replace(case, understood=case.understood | files.understood)
    return Calibration(
        with_readings, calibrated, accuracy, level, values, compared, predicted, misfit, freedom, fits, warnings
    )


def _fitted(
    index: int, unknowns: Sequence[Unknown], scales: Scales, found: Found, allowed: float, fits: bool
) -> FittedValue:
    place = float(found.places[index])
    low, high = found.fit.interval(index, allowed)
    places = np.tile(np.array([place, min(low, place), max(high, place)])[:, np.newaxis], len(unknowns))
    value, lower, upper = scales.values(places)[:, index].tolist()
    reason = _doubt(index, unknowns, scales, found.fit, allowed) if fits else "no values fit the readings"
    parameter = unknowns[index].parameter
    return FittedValue(parameter.key, parameter.unit, value, lower, upper, not reason, reason)


def _doubt(index: int, unknowns: Sequence[Unknown], scales: Scales, fit: LinearFit, allowed: float) -> str | None:
    def share(low: float, high: float) -> float:
        return float(np.ptp(scales.shares(np.tile([[low], [high]], len(unknowns)))[:, index]))

    low, high = fit.interval(index, allowed, _BEYOND)
    if low > 0 and high < 1 and share(low, high) < _WIDEST_SHARE:
        return None
    place, alone = float(fit.best[index]), fit.lone_width(index, allowed) / 2
    if alone > 0.5 or share(place - alone, place + alone) > _WIDEST_SHARE:
        return "the readings hardly depend on it"
    partners = [own.name for own, likeness in zip(unknowns, fit.likeness(index), strict=True) if likeness > 0.2]
    if partners and high - low > 4 * alone:
        return f"the readings cannot tell it from {shortened(partners)}"
    return "its interval reaches an end of its range, and it may lie beyond"


def _unbounded(value: FittedValue, unknown: Unknown) -> FittedValue:
    reason = f"{value.reason}; the values that fit lie along a curve, so its interval is given as its whole range"
    return replace(value, lower=unknown.low, upper=unknown.high, reason=reason)


def _forecasts(
    case: Case, trials: Trials, found: Found, draws: Floats, is_curved: bool, level: float
) -> tuple[Forecast, ...]:
    """For the baseline and the variants that were measured, in every environment."""
    variants = {BASELINE, *(condition.variant for condition in found.results)}
    every = [
        Condition(design.name, place.name)
        for design in case.designs
        if design.name in variants
        for place in design.environments
    ]

    def forecast(results: Results, slopes: Callable[[Sequence[Figure]], Floats] | None) -> dict[Condition, Forecast]:
        if is_curved:
            here, *moved = (trials.solve(at, list(results)) for at in (found.places, *draws))
        else:
            slopes = slopes or trials.slopes(found.places, list(results))

        def changes(figures: Sequence[Figure]) -> Floats:
            if slopes and not is_curved:
                return np.asarray((draws - found.places) @ slopes(figures).T)
            return np.array([figures_of(own, figures)[0] for own in moved]) - figures_of(here, figures)[0]

        return {forecast.condition: forecast for forecast in forecasts(results, changes, level)}

    by_condition = forecast(found.results, found.slopes)
    others = [
        condition for condition in every if condition not in found.results and case.design(condition.variant).problem
    ]
    if others:
        by_condition |= forecast(trials.solve(found.places, others, full=True, refine=True), None)
    return tuple(by_condition[condition] for condition in every if condition in by_condition)


def _calibrated(case: Case, unknowns: Sequence[Unknown], values: dict[str, FittedValue], draws: Floats) -> Case:
    """Its sweep draws the values together, as the readings allow them."""
    tables = with_unknowns(case, unknowns, [_rounded(values[unknown.name].value, unknown) for unknown in unknowns])
    sweep = tables.get("sweep", {})
    drawn = {
        unknown.parameter.key: _draws_text([_rounded(draw, unknown) for draw in column], unknown.parameter.unit)
        for unknown, column in zip(unknowns, draws.T.tolist(), strict=True)
    }
    tables["sweep"] = {"samples": _STORED_DRAWS} | sweep | {"vary": flat_keys(sweep.get("vary", {})) | drawn}
    fixed = [value.key for value in values.values() if value.identified]
    free = [value.key for value in values.values() if not value.identified]
    comments = [
        f"{label} {', '.join(keys)}." for label, keys in ((_CALIBRATED, fixed), (_NOT_IDENTIFIED, free)) if keys
    ]
    heading = "".join(" ".join(comment.split()) + "\n" for comment in comments)
    lines = rewritten(case.text, tables).splitlines(True)
    body = "".join(line for line in lines if not line.startswith((_CALIBRATED, _NOT_IDENTIFIED)))
    return case_from(case.path, heading + body)


def _draws_text(values: list[float], unit: str) -> str:
    return f"draws({', '.join(map(repr, values))} {unit}".strip() + ")"


def _rounded(value: float, unknown: Unknown) -> float:
    return min(max(float(f"{value:.6g}"), unknown.low), unknown.high)


def _fit_warnings(
    values: dict[str, FittedValue], compared: Sequence[Comparison], fits: bool, freedom: int, reshaping: set[str]
) -> Iterator[str]:
    if not fits:
        worst = max(compared, key=lambda own: abs(own.left_out - own.reading.temperature) / own.reading.uncertainty)
        yield (
            "No values in the ranges fit the readings, so no case is written. The worst is row "
            f"{worst.reading.line}, '{worst.reading.sensor}', which is "
            f"{worst.reading.temperature - worst.fitted:+.2f} K from the model. Check that reading, the powers and the "
            "uncertainties; widen a range; or add the unknown that is missing."
        )
        return
    for name, own in values.items():
        if not own.identified:
            yield f"'{name}' is not identified: {own.reason}. Add a sensor that shows it, or change its range."
    if freedom < 1:
        yield "There are no more readings than values fitted, so nothing tests the model. Add a sensor or a condition."
    if reshaping:
        yield (
            f"These unknowns change the model's shape, so their slopes are from separate grids and their intervals are "
            f"rough: {shortened(sorted(reshaping))}."
        )
