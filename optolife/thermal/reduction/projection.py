"""A basis of fields, and the modes of a heat balance that is projected on it."""

import numpy as np
from scipy import linalg

from optolife.arrays import Floats
from optolife.thermal.numerics.multigrid import Operator

_DEPENDENT = 1e-9


class Projection:
    """Galerkin's: with orthonormal rows V, the capacity is V C Vᵀ and the conductance V J Vᵀ."""

    def __init__(self, capacities: Floats, conduct: Operator, room: int = 16) -> None:
        """It has `room` for so many fields before it must move them."""
        self._capacities, self._conduct = capacities, conduct
        self._rows, self._losses, self.size = *np.empty((2, room, len(capacities))), 0
        self.capacity, self.conductance = np.zeros((2, 0, 0))

    @property
    def fields(self) -> Floats:
        return self._rows[: self.size]

    def add(self, field: Floats) -> None:
        length = np.linalg.norm(field)
        for _ in range(2):
            field = field - (self.fields @ field) @ self.fields
        left = np.linalg.norm(field)
        if not left > _DEPENDENT * length:
            return
        if self.size == len(self._rows):
            self._rows, self._losses = (
                np.vstack([own, np.empty_like(own[: self.size // 2])]) for own in (self._rows, self._losses)
            )
        self._rows[self.size] = field = field / left
        self._losses[self.size], self.size = self._conduct(field), self.size + 1
        self.capacity, self.conductance = np.pad(self.capacity, (0, 1)), np.pad(self.conductance, (0, 1))
        self.capacity[-1] = self.capacity[:, -1] = self.fields @ (self._capacities * field)
        self.conductance[-1], self.conductance[:, -1] = (
            self._losses[: self.size] @ field,
            self.fields @ self._losses[self.size - 1],
        )

    def conduct_by(self, conduct: Operator) -> None:
        self._conduct = conduct
        for row, field in enumerate(self.fields):
            self._losses[row] = conduct(field)
        self.conductance = self.fields @ self._losses[: self.size].T

    def losses(self, weights: np.ndarray) -> Floats:
        """The heat that the nodes conduct away from the fields with these weights."""
        return np.asarray(weights @ self._losses[: self.size])

    def response(self, heat: Floats, shift: float) -> tuple[Floats, Floats]:
        """The best field that the basis has for (J + shift C) T = heat, and the heat that it leaves unbalanced."""
        weights = np.linalg.solve(self.conductance + shift * self.capacity, self.fields @ heat)
        field = weights @ self.fields
        return field, heat - self.losses(weights) - shift * self._capacities * field


class Modes:
    """τ ẏ + y = g for each mode, where g is where the heat would settle it. Moving air makes some of them complex."""

    def __init__(self, capacity: Floats, conductance: Floats, shortest: float) -> None:
        taus, self.shapes = linalg.eig(np.linalg.solve(conductance, capacity))
        self._from_heat = np.linalg.solve(conductance @ self.shapes, np.eye(len(taus)))
        # Faces have no capacity, so rounding may put their modes on either side of zero.
        self.taus = np.where(taus.real > shortest, taus, shortest)
        if not (self.taus.imag.any() or np.iscomplexobj(self.shapes)):
            self.taus = self.taus.real

    def settled(self, heat: Floats) -> np.ndarray:
        """For rows of projected heat."""
        return np.asarray(heat @ self._from_heat.T)

    def weights(self, amplitudes: np.ndarray) -> Floats:
        """Of the basis's fields."""
        return np.asarray((amplitudes @ self.shapes.T).real)

    def shares(self, spans: Floats | float) -> tuple[np.ndarray, np.ndarray]:
        """How far each mode goes in each span: towards a g that is held, and after a g that grows evenly from zero."""
        lengths = np.asarray(spans)[..., np.newaxis] / self.taus
        held = -np.expm1(-lengths)
        return held, np.where(np.abs(lengths) > 1e-5, 1 - held / lengths, lengths / 2)
