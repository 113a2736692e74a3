"""Gauss and Newton's search: steps are taken on coarse grids, and corrected by full solves."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from optolife.arrays import Floats
from optolife.errors import ConvergenceError
from optolife.inputs.calibration.readings import Reading
from optolife.studies.calibrate.linear_fit import LinearFit
from optolife.studies.calibrate.scales import Guess
from optolife.studies.calibrate.trials import Figure, Results, Trials, figures_of

_MOST_ROUNDS, _MOST_STEPS, _MOST_HALVINGS = 15, 3, 4
#: A step that would lower χ² by less than this, or by this share of it, is not worth a solve.
_SETTLED, _SETTLED_SHARE = 0.05, 2e-3
#: Slopes hold while no unknown has moved further than this many of the steps that found them.
_SLOPES_REACH = 1.5
#: A grid's estimated error is about this many standard deviations.
_ERROR_IN_DEVIATIONS = 2.0


@dataclass(frozen=True, eq=False)
class Found:
    places: Floats
    #: The full solves there, and those at the case's own values.
    results: Results
    first_results: Results
    slopes: Callable[[Sequence[Figure]], Floats]
    fit: LinearFit


def sensors_of(readings: Sequence[Reading]) -> list[Figure]:
    return [(each.condition, "sensor", each.sensor) for each in readings]


def search(trials: Trials, readings: Sequence[Reading]) -> Found:
    conditions, sensors = sorted({each.condition for each in readings}), sensors_of(readings)
    measured, scales = np.array([each.temperature for each in readings]), trials.scales
    places = scales.guess.places
    first = trials.solve(None, conditions, full=True)
    results = first if scales.is_as_given else trials.solve(places, conditions, full=True)
    # Slopes hardly depend on the ambient, so for the first steps one environment of each variant stands for the rest.
    stand_ins = {each.variant: each for each in conditions}
    slopes, is_judged = trials.slopes(places, list(stand_ins.values())), False
    matrix = slopes([(stand_ins[condition.variant], kind, name) for condition, kind, name in sensors])
    sloped_at = places if len(stand_ins) == len(conditions) else None

    def coarse(at: Floats) -> Floats:
        return figures_of(trials.solve(at, conditions), sensors)[0]

    def is_near(at: Floats) -> bool:
        return sloped_at is not None and bool(
            (np.abs((at - sloped_at) / scales.steps(sloped_at)) <= _SLOPES_REACH).all()
        )

    for count in range(_MOST_ROUNDS):
        if count and not is_near(places):
            slopes, sloped_at = trials.slopes(places, conditions), places
            matrix = slopes(sensors)
        modelled, errors = figures_of(results, sensors)
        covariance = _covariance(readings, errors)
        fit = LinearFit(matrix, matrix @ places - (modelled - measured), covariance, scales.guess)
        moved = (
            descend(coarse, places, modelled - measured, matrix, covariance, scales.guess)
            if _gains(fit, places)
            else places
        )
        if moved is places and is_judged:
            return Found(places, results, first, slopes, fit)
        # The grids were chosen for the first guess, so they are judged again once the values are near.
        judges = not is_judged and (moved is places or is_near(moved))
        places, results = moved, trials.solve(moved, conditions, full=True, refine=judges)
        is_judged = is_judged or judges
    raise ConvergenceError("the calibration did not settle. Narrow the unknowns' ranges, or start from better values.")


def _covariance(readings: Sequence[Reading], errors: Floats) -> Floats:
    """A grid errs alike at one sensor in every condition, so more conditions do not average that away."""
    names = np.array([reading.sensor for reading in readings])
    of_grid = errors / _ERROR_IN_DEVIATIONS
    of_readings = np.diag([reading.uncertainty**2 for reading in readings])
    return np.asarray(of_readings + np.where(names[:, np.newaxis] == names, np.outer(of_grid, of_grid), 0))


def _gains(fit: LinearFit, places: Floats) -> bool:
    now = fit.misfit_at(places)
    return now - fit.misfit_at(fit.best) > max(_SETTLED, _SETTLED_SHARE * now)


def descend(
    coarse: Callable[[Floats], Floats],
    places: Floats,
    errors: Floats,
    slopes: Floats,
    covariance: Floats,
    guess: Guess,
    steps: int = _MOST_STEPS,
) -> Floats:
    """From places where the full model has these errors. The same array comes back if no step helps."""
    offset = errors - coarse(places)
    for _ in range(steps):
        fit = LinearFit(slopes, slopes @ places - errors, covariance, guess)
        if not _gains(fit, places):
            break
        for halvings in range(_MOST_HALVINGS):
            step = (fit.best - places) / 2**halvings
            try:
                reached = coarse(places + step) + offset
            except ConvergenceError:
                continue
            if fit.misfit(reached) < fit.misfit(errors):
                break
        else:
            break
        # Broyden's update.
        slopes = slopes + np.outer(reached - errors - slopes @ step, step) / (step @ step)
        places, errors = places + step, reached
    return places
