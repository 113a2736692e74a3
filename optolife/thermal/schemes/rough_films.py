"""Film coefficients that are good enough for correcting a scheme's error."""

import numpy as np

from optolife.arrays import Floats
from optolife.geometries.materials.properties import DEFAULT_EMISSIVITY
from optolife.thermal.problem import Boundary, Problem

#: In W/(m²·K): of black radiation, of moving air, and of a fixed temperature.
_RADIANT_FILM, _AIR_FILM, _HELD = 7.0, 30.0, 1e30


def rough_films(problem: Problem) -> tuple[Floats, Floats]:
    """The film coefficient of each boundary, with a last 0 for none; and that of each solid's radiation."""
    stated = [solid.material.emissivity for solid in problem.solids]
    emissivities = np.array([DEFAULT_EMISSIVITY if each is None else each for each in stated])
    return np.array([*map(_film, problem.boundaries), 0]), _RADIANT_FILM * emissivities


def _film(boundary: Boundary) -> float:
    if boundary.temperature:
        return _HELD
    return boundary.h + _RADIANT_FILM * boundary.emissivity + (_AIR_FILM if boundary.air else 0.0)
