"""A reduced model: a Gaussian process through a few solves, which picks each next solve where it is least sure."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import linalg
from scipy.spatial.distance import cdist

from optolife.arrays import Floats
from optolife.errors import ConvergenceError

#: It is accepted once this many checks in a row have been within the tolerance.
_CHECKS = 3
_LINEAR, _NUGGET = 30.0, 1e-9
_LENGTHS = (0.5, 1.0, 2.0, 4.0)


@dataclass(frozen=True, eq=False)
class Surface:
    """The readings at any inputs: a plane, and a bump around each solve."""

    #: A row for the constant, and one for each input.
    plane: Floats
    #: From the inputs to places, in which a bump is exp(−distance²).
    to_places: Floats
    centres: Floats
    bumps: Floats

    def at(self, inputs: Floats) -> Floats:
        nearness = np.exp(-cdist(inputs @ self.to_places, self.centres, "sqeuclidean"))
        return np.asarray(self.plane[0] + inputs @ self.plane[1:] + nearness @ self.bumps)


@dataclass(frozen=True, eq=False)
class Reduction:
    #: Points × readings.
    readings: Floats
    solves: int
    #: The worst temperature's error in each of the last checks, before the model took that solve in.
    checks: tuple[float, ...]
    surface: Surface


def reduce(inputs: Floats, solve: Callable[[int], Floats], judged: np.ndarray, is_load: np.ndarray) -> Reduction:
    """Predict the readings at every row of `inputs`, which lie between −1 and 1.

    `judged` marks the readings that are temperatures, and `is_load` the inputs that are powers or ambients.
    """
    tolerance = 0.2 if is_load.all() else 0.35
    most = 12 * inputs.shape[1] + 30
    own_curvature = np.where(is_load, 0.15, 1)
    chosen = _spanning(np.column_stack([np.ones(len(inputs)), inputs]))
    solved = np.array([solve(point) for point in chosen])
    checks: list[float] = []
    while True:
        surface, variance = _posterior(inputs, chosen, solved, judged, own_curvature)
        predicted = surface.at(inputs)
        predicted[chosen], variance[chosen] = solved, -np.inf
        if len(chosen) == len(inputs) or (len(checks) >= _CHECKS and max(checks[-_CHECKS:]) <= tolerance):
            return Reduction(
                predicted, len(chosen), tuple(checks[-_CHECKS:]) if len(chosen) < len(inputs) else (), surface
            )
        if len(chosen) >= most:
            raise ConvergenceError(f"after {most} solves it was still {max(checks[-_CHECKS:]):.2g} K out")
        point = int(variance.argmax())
        chosen.append(point)
        solved = np.vstack([solved, solve(point)])
        checks.append(float(np.abs(solved[-1] - predicted[point])[judged].max()))


def _spanning(rows: Floats) -> list[int]:
    """The fewest points that fix a plane, far apart: pivoted Gram–Schmidt."""
    chosen: list[int] = []
    while True:
        lengths = np.einsum("ij,ij->i", rows, rows)
        point = int(lengths.argmax())
        if not lengths[point] > 1e-10:
            return chosen
        chosen.append(point)
        rows = rows - np.outer(rows @ rows[point], rows[point] / lengths[point])


def _posterior(
    inputs: Floats, chosen: list[int], solved: Floats, judged: np.ndarray, own_curvature: Floats
) -> tuple[Surface, Floats]:
    """With its variance at every point, up to a factor."""
    plane = np.column_stack([np.ones(len(inputs)), inputs])
    slopes = linalg.lstsq(plane[chosen], solved[:, judged])[0][1:]
    # Radiation and k(T) bend the response through the temperatures alone, so points are near if those are alike.
    basis, strengths, _ = linalg.svd(slopes, full_matrices=False)
    own = own_curvature * np.linalg.norm(slopes, axis=1)
    to_places = np.hstack([basis * strengths, np.diag(own)])
    to_places /= np.linalg.norm(inputs @ to_places, axis=1).max() or 1
    places = inputs @ to_places
    distances, mean = cdist(places, places[chosen], "sqeuclidean"), solved.mean(axis=0)
    linear = _LINEAR * plane @ plane[chosen].T

    def factored(length: float) -> Floats:
        among = linear[chosen] + np.exp(-distances[chosen] / (2 * length**2))
        return np.asarray(linalg.cholesky(among + _NUGGET * np.eye(len(chosen)), lower=True))

    def left_out_error(length: float) -> float:
        inverse = linalg.cho_solve((factored(length), True), np.eye(len(chosen)))
        return float(np.square(inverse @ (solved - mean)[:, judged] / np.diag(inverse)[:, np.newaxis]).sum())

    length = min(_LENGTHS, key=left_out_error) if len(chosen) > plane.shape[1] + 2 else 2.0
    factor = factored(length)
    whitened = linalg.solve_triangular(factor, (linear + np.exp(-distances / (2 * length**2))).T, lower=True)
    variance = _LINEAR * np.square(plane).sum(axis=1) + 1 - np.square(whitened).sum(axis=0)
    bumps, scale = linalg.cho_solve((factor, True), solved - mean), 1 / (np.sqrt(2) * length)
    flat = _LINEAR * plane[chosen].T @ bumps + np.eye(plane.shape[1], 1) * mean
    return Surface(flat, scale * to_places, scale * places[chosen], bumps), variance
