"""Draws that fit the readings where the values that fit lie along a curve, as those of a power and a resistance do."""

from collections.abc import Sequence

import numpy as np

from optolife.arrays import Floats
from optolife.errors import ConvergenceError
from optolife.inputs.calibration.readings import Reading
from optolife.studies.calibrate.scales import Guess
from optolife.studies.calibrate.search import Found, descend, sensors_of
from optolife.studies.calibrate.trials import Trials, figures_of

#: A draw holds if the model differs from its linear form there by less than this χ².
_STRAIGHT, _MOST_STEPS = 2.0, 15
_MOST_TRIED, _WANTED, _FEWEST = 80, 40, 10


def curved_draws(
    trials: Trials, found: Found, readings: Sequence[Reading], draws: Floats, free: Sequence[int]
) -> Floats | None:
    """Some of the linear model's draws, moved until they fit. None if they do so already at the ends of the `free`."""
    conditions = sorted({reading.condition for reading in readings})
    sensors = sensors_of(readings)
    slopes, fit = found.slopes(sensors), found.fit

    def coarse(at: Floats) -> Floats:
        return figures_of(trials.solve(at, conditions), sensors)[0]

    here = coarse(found.places) if free else np.zeros(len(sensors))

    def astray(at: Floats, draw: Floats) -> Floats:
        return coarse(at) - here - slopes @ (draw - found.places)

    ends = {int(np.argsort(draws[:, column])[int(share * len(draws))]) for column in free for share in (0.02, 0.98)}
    if all(fit.misfit(astray(draws[row], draws[row])) < _STRAIGHT for row in ends):
        return None
    kept: list[Floats] = []
    for draw in draws[:_MOST_TRIED]:
        near = Guess(draw, trials.scales.guess.pull)
        moved = descend(coarse, draw, astray(draw, draw), slopes, fit.covariance, near, _MOST_STEPS)
        if fit.misfit(astray(moved, draw)) < _STRAIGHT / 4:
            kept.append(moved)
        if len(kept) == _WANTED:
            break
    if len(kept) < _FEWEST:
        raise ConvergenceError(
            "too many sets of values fit the readings to be traced. Hold an unknown, or narrow its range."
        )
    return np.array(kept)
