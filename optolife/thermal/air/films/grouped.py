"""What every film shares."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from optolife.arrays import Floats, Ints
from optolife.thermal.load import Load
from optolife.thermal.mesh.cells import Faces
from optolife.thermal.numerics.pairs import Pairs
from optolife.thermal.schemes.network import Network
from optolife.thermal.terms.term import Slope, Term


class GroupCoupling(NamedTuple):
    """The matrix `spread`ᵀ `coupling` `gather`, whose middle is small and dense."""

    spread: sparse.csr_array
    coupling: Floats
    gather: sparse.csr_array


class Film(Term):
    """A boundary's faces in groups, each with one film coefficient and one air temperature."""

    def __init__(self, network: Network, boundary: int, faces: Faces, group: Ints) -> None:
        self.network, self.boundary, self.faces = network, boundary, faces
        self.problem = network.cells.problem
        self.name = self.problem.boundaries[boundary].name
        self.groups, self.group = np.unique(group, return_inverse=True)
        self.areas = network.shared(faces, network.cells.true_area(faces), self.group, len(self.groups))
        self.area = self.areas.sum(axis=1)
        self.means = (sparse.diags_array(1 / self.area) @ self.areas).tocsr()

    @abstractmethod
    def exchange(self, temperature: Floats, ambient: float) -> tuple[Floats, Floats]:
        """Each group's h and air temperature."""

    @abstractmethod
    def changes(self, temperature: Floats, ambient: float) -> GroupCoupling:
        """What the slope gains because each group's h or air temperature moves with the field."""

    @abstractmethod
    def range_warnings(self, temperature: Floats, ambient: float) -> Iterator[str]: ...

    def add_heat(self, temperature: Floats, load: Load, gained: Floats, heat_out: Floats) -> None:
        ambient = load.sinks[self.boundary]
        film, air = self.exchange(temperature, ambient)
        lost = (film @ self.areas) * (temperature - ambient) - (film * (air - ambient)) @ self.areas
        gained -= lost
        heat_out[self.boundary] += lost.sum()

    def slope(self, temperature: Floats, sinks: Floats, transposed: bool) -> Slope:
        conductance = self._conductance(temperature, sinks)
        spread, coupling, gather = self.changes(temperature, sinks[self.boundary])

        def add_losses(step: Floats, lost: Floats) -> None:
            lost += conductance * step
            lost += (spread @ step) @ coupling @ gather if transposed else coupling @ (gather @ step) @ spread

        return add_losses

    def likeness(self, temperature: Floats, sinks: Floats) -> list[Pairs]:
        return [Pairs.of(sparse.diags_array(self._conductance(temperature, sinks)).tocsr())]

    def _conductance(self, temperature: Floats, sinks: Floats) -> Floats:
        film, _ = self.exchange(temperature, sinks[self.boundary])
        return np.asarray(film @ self.areas)

    def face_heat(self, temperature: Floats, ambient: float) -> Floats:
        film, air = self.exchange(temperature, ambient)
        at_faces = temperature[self.network.face_nodes(self.faces)].mean(axis=0)
        return film[self.group] * self.network.cells.true_area(self.faces) * (at_faces - air[self.group])
