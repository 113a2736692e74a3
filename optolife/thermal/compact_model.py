"""A linear model of a body that holds for any film coefficient on each patch of its surface."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from optolife.arrays import Floats
from optolife.errors import InputError, suggestion

#: The film coefficients for which a model is built and checked, in W/(m²·K).
FILM_RANGE = (5.0, 10_000.0)


@dataclass(frozen=True, eq=False)
class CompactModel:
    """With states x, powers p, and a film coefficient h and an ambient a on each patch j,

    `capacity ẋ = −(conductance + Σ hⱼ films[j]) x + heating p + Σ hⱼ aⱼ surfaces[j]`.

    The ports' temperatures are `heatingᵀ x`. Temperatures may be in K or in °C throughout.

    Attributes:
        ports: The names of the solids that take a power and give their mean temperature.
        patches: The names of the patches.
        areas: Each patch's, in m². Its mean temperature is `surfaces[j] x / areas[j]`.
    """

    ports: tuple[str, ...]
    patches: tuple[str, ...]
    areas: Floats = field(repr=False)
    capacity: Floats = field(repr=False)
    conductance: Floats = field(repr=False)
    films: Floats = field(repr=False)
    heating: Floats = field(repr=False)
    surfaces: Floats = field(repr=False)

    def steady(
        self, powers: Mapping[str, float], h: float | Mapping[str, float], ambient: float | Mapping[str, float]
    ) -> dict[str, float]:
        """Each port's temperature. `h` and `ambient` are one value, or one for each patch."""
        films, watts = _listed(h, self.patches), _listed(dict.fromkeys(self.ports, 0.0) | dict(powers), self.ports)
        heat = self.heating @ watts + (films * _listed(ambient, self.patches)) @ self.surfaces
        state = np.linalg.solve(self.conductance + np.tensordot(films, self.films, 1), heat)
        return dict(zip(self.ports, (state @ self.heating).tolist(), strict=True))

    def state_space(self, h: float | Mapping[str, float]) -> tuple[Floats, Floats, Floats, Floats]:
        """A, B, C and D. The inputs are the ports' powers and then the patches' ambients, and the outputs the ports'
        temperatures.
        """
        films = _listed(h, self.patches)
        inputs = np.hstack([self.heating, self.surfaces.T * films])
        losses = self.conductance + np.tensordot(films, self.films, 1)
        a, b = (np.asarray(np.linalg.solve(self.capacity, own), dtype=float) for own in (-losses, inputs))
        return a, b, self.heating.T, np.zeros((len(self.ports), inputs.shape[1]))


def _listed(given: float | Mapping[str, float], names: tuple[str, ...]) -> Floats:
    if not isinstance(given, Mapping):
        return np.full(len(names), float(given))
    unknown = [name for name in given if name not in names]
    if unknown:
        raise InputError(f"the model has no '{unknown[0]}'. {suggestion(unknown[0], names)}")
    missing = [name for name in names if name not in given]
    if missing:
        raise InputError(f"patch '{missing[0]}' has no value. Give one for every patch.")
    return np.array([given[name] for name in names], dtype=float)
