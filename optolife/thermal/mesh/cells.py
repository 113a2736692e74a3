"""The cells of any mesh: their neighbours, materials and boundaries."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from optolife.arrays import Bools, Floats, Ints
from optolife.geometries.materials.properties import Law
from optolife.geometries.shapes.solids import FACES, Box, Vector
from optolife.thermal.air_conditions import FinChannels
from optolife.thermal.problem import Boundary, Probe, Problem

NONE = -1
# A material that conducts less well than this beside another neither joins that one's nodes nor fixes them.
BRIDGING_RATIO = 0.1


def sum_by(group: Ints, values: Floats, groups: int) -> Floats:
    return np.asarray(np.bincount(group, values, groups), dtype=float)


@dataclass(frozen=True, eq=False)
class Faces:
    """Cell faces, each as its cell and one of that cell's sides. A face between two cells is a side of both."""

    side: Ints
    cell: Ints

    @classmethod
    def where(cls, mask: Bools) -> "Faces":
        return cls(*np.divmod(np.flatnonzero(mask), mask.shape[1]))

    @property
    def index(self) -> tuple[Ints, ...]:
        """Into an array that has a value for each side of each cell."""
        return self.side, self.cell

    def __getitem__(self, chosen: Bools | Ints) -> Self:
        return type(self)(self.side[chosen], self.cell[chosen])

    def __add__(self, other: Self) -> Self:
        return type(self)(np.concatenate([self.side, other.side]), np.concatenate([self.cell, other.cell]))

    def __len__(self) -> int:
        return len(self.cell)


class Sights(NamedTuple):
    """What lies straight ahead of points on some outer faces. Each point stands for an `area` of its `face`."""

    face: Ints
    point: Floats
    normal: Floats
    area: Floats
    #: To the next cell, and that cell; or infinity and NONE.
    distance: Floats
    ahead: Ints
    #: The cosine of the angle at which that cell's surface is met.
    squareness: Floats


class Gap(NamedTuple):
    """Where a pad would go, along an axis. `box` holds the `pad` and any boss beyond it."""

    pad: Box
    box: Box
    axis: int

    def clear_level(self, slack: float) -> float:
        """Every column is clear where the pad ends, so both ways are looked along from there."""
        is_boss_below = self.box.at[self.axis] < self.pad.at[self.axis]
        return self.pad.at[self.axis] + 2 * slack if is_boss_below else self.pad.end[self.axis] - 2 * slack


class Columns(NamedTuple):
    """Straight ways across a gap, each from a face of a solid at `start` to one at `stop`."""

    floor: Faces
    ceiling: Faces
    start: Floats
    stop: Floats
    area: Floats


def picks(boundary: Boundary, named: Bools, direction: Ints, centre: Floats, slack: float) -> Bools:
    """Which outer faces a boundary applies to. `named` says which are on its solids, and `centre` has a row a face."""
    picked = named.copy()
    if boundary.faces is not None:
        picked &= np.array([face in boundary.faces for face in FACES])[direction]
    if boundary.within is not None:
        if isinstance(boundary.air, FinChannels):
            # Only the faces that look into the duct are in its air.
            centre = centre + np.eye(3)[direction // 2] * (direction % 2 - 0.5)[:, np.newaxis] * 4 * slack
        picked &= ((centre + slack >= boundary.within.at) & (centre - slack <= boundary.within.end)).all(axis=1)
    return picked


class Cells(ABC):
    """Arrays over the cells that a solid fills."""

    #: For each side of each cell: that cell, the cell beyond or NONE, and whether it stands for their shared face.
    own: Ints
    neighbour: Ints
    is_first_side: Bools
    #: The faces that border the outside, and the index of the boundary that applies to each, or NONE.
    exposed: Faces
    exposed_boundary: Ints
    #: Whether each boundary picks any face, even if later ones take them all.
    picks_a_face: list[bool]
    #: Of each solid, the volume that has no path to a sink and so has no cells; and whether a flux enters that.
    stranded_volume: Floats
    is_stranded_and_fed: Bools

    def __init__(self, problem: Problem, owner: Ints, volume: Floats, tolerance: float) -> None:
        self.problem, self.owner, self.volume, self.tolerance = problem, owner, volume, tolerance
        self.count = len(owner)
        self.solid_volume = sum_by(owner, volume, len(problem.solids))
        materials = [solid.material for solid in problem.solids]
        self.laws: list[Law | None] = list(dict.fromkeys(material.law for material in materials))
        self.law = np.array([self.laws.index(material.law) for material in materials], dtype=np.int16)[owner]
        self.transparent = np.array([material.transparent for material in materials])[owner]
        self._solid_conductivity = np.array([material.conductivity for material in materials], dtype=float).T
        self.bulk_conductivity = self._solid_conductivity.max(axis=0)[owner]

    @property
    def conductivity(self) -> Floats:
        """Along each of the material's own axes."""
        return self._solid_conductivity[:, self.owner] * self.rim_factor

    @property
    @abstractmethod
    def rim_factor(self) -> Floats:
        """Under 1 for the cells of a filler that lie at a contact's rim."""

    @abstractmethod
    def faces_where(self, mask: Bools) -> Faces: ...

    @abstractmethod
    def opposite(self, faces: Faces) -> Faces:
        """The same faces, as sides of the cells beyond."""

    @abstractmethod
    def area(self, faces: Faces) -> Floats: ...

    def true_area(self, faces: Faces) -> Floats:
        """Less than `area` on steps that stand for a curved surface."""
        return self.area(faces)

    @abstractmethod
    def centre(self, faces: Faces) -> Floats:
        """With a row for each axis."""

    @abstractmethod
    def bounds(self, faces: Faces) -> tuple[Floats, Floats]:
        """Each face's lowest and highest corner, with a row for each axis."""

    @abstractmethod
    def direction(self, faces: Faces) -> Ints:
        """The index in FACES of the largest component of each outward normal."""

    @abstractmethod
    def triangles(self, faces: Faces) -> tuple[Floats, Ints]:
        """Faces on a solid's surface as triangles that look outwards, and the face that each is from."""

    @abstractmethod
    def half_conductance(self, faces: Faces) -> Floats:
        """From each face to the middle of its cell, in W/K."""

    @abstractmethod
    def sights(self, faces: Faces) -> Sights: ...

    @abstractmethod
    def centres_of(self, cells: Ints) -> Floats:
        """With a row for each cell."""

    @abstractmethod
    def cells_at(self, points: Floats) -> Ints:
        """The cell that holds each point, or NONE."""

    @abstractmethod
    def is_recessed(self, faces: Faces) -> Bools:
        """Whether any solid reaches beyond the plane of each outer face, so that the face may see it."""

    @abstractmethod
    def touching(self, point: Vector) -> list[int]:
        """The cells that hold a point, which may lie on their faces."""

    @abstractmethod
    def slab_planes(self, axis: int, low: float, high: float) -> Floats:
        """Planes across an axis that take in a stretch of it, about as closely spaced as the cells are."""

    @abstractmethod
    def sheets(self, faces: Faces, is_small: Bools) -> Ints:
        """A number that faces of one surface share if they may be one radiating patch. Some are on small solids."""

    @abstractmethod
    def columns_across(self, gap: Gap) -> Columns: ...

    def edge_contacts(self) -> list[tuple[int, ...]]:
        """The pairs of solids that meet along an edge inside a far poorer conductor, if that upsets this mesh."""
        return []

    def covered(self) -> tuple[Ints, Ints, Floats]:
        """For pieces of space: a solid whose shape holds each, the solid that has it, and its volume."""
        raise NotImplementedError

    def candidates_for(self, probe: Probe) -> list[int]:
        """The cells that hold a probe, on the side that it names if that is there."""
        solids = self.problem.solids
        holding = self.touching(probe.at)
        return [cell for cell in holding if solids[self.owner[cell]].name in probe.solids] or holding

    def cell_of_probe(self, probe: Probe) -> int:
        """On an interface the better conductor's field is the smoother."""
        return max(self.candidates_for(probe), key=lambda cell: self._solid_conductivity[:, self.owner[cell]].prod())

    def of_solids(self, names: tuple[str, ...]) -> Bools:
        return np.array([solid.name in names for solid in self.problem.solids])[self.owner]

    def solid_means(self, values: Floats) -> Floats:
        """The volume-weighted mean over each solid; zero for a solid with no cells."""
        totals = np.bincount(self.owner, values * self.volume, len(self.solid_volume))
        return totals / np.where(self.solid_volume > 0, self.solid_volume, 1)

    def law_factors(self, temperature: Floats) -> Floats:
        """Each cell's conductivity at its temperature, over the stated one."""
        factors = np.ones(self.count)
        for index, law in enumerate(self.laws):
            if law:
                factors[self.law == index] = law.factor(temperature[self.law == index])
        return factors

    def spread(self, per_solid: Floats) -> Floats:
        """Each cell's share of an amount that is spread evenly over its solid."""
        return per_solid[self.owner] * self.volume / self.solid_volume[self.owner]

    @cached_property
    def of_each_solid(self) -> list[Ints]:
        order = np.argsort(self.owner, kind="stable").astype(np.int32)
        return np.split(order, np.searchsorted(self.owner[order], np.arange(1, len(self.solid_volume))))

    @cached_property
    def interfaces(self) -> Faces:
        """The faces between two solids, from both sides."""
        return self.faces_where((self.neighbour != NONE) & (self.owner[self.neighbour] != self.owner[self.own]))

    @cached_property
    def walls(self) -> Faces:
        """The faces of opaque cells that look into a transparent one."""
        faces = self.interfaces
        return faces[~self.transparent[faces.cell] & self.transparent[self.neighbour[faces.index]]]

    @cached_property
    def stated_between(self) -> Ints:
        """Solids × solids: the index of the contact between each pair, or NONE."""
        index = {solid.name: number for number, solid in enumerate(self.problem.solids)}
        table = np.full((len(index),) * 2, NONE, dtype=np.int16)
        for number, contact in enumerate(self.problem.all_contacts):
            one, other = ([index[name] for name in names] for names in (contact.one, contact.other))
            table[np.ix_(one, other)] = table[np.ix_(other, one)] = number
        np.fill_diagonal(table, NONE)
        return table

    @cached_property
    def contact_between(self) -> Ints:
        """The same, less the perfect ones."""
        resists = np.array([contact.resistance > 0 for contact in self.problem.all_contacts] + [False])
        return np.where(resists[self.stated_between], self.stated_between, NONE)

    @cached_property
    def contact(self) -> Ints:
        """The index of the contact on each side of each cell, or NONE."""
        if not self.problem.all_contacts:
            return np.broadcast_to(np.int16(NONE), self.neighbour.shape)
        return np.where(
            self.neighbour == NONE, NONE, self.contact_between[self.owner[self.own], self.owner[self.neighbour]]
        )

    @cached_property
    def joints(self) -> tuple[Faces, Floats]:
        """The faces that have a contact, each once, with their conductances in W/K."""
        faces = self.faces_where(self.is_first_side & (self.contact != NONE))
        area, which = np.minimum(self.true_area(faces), self.true_area(self.opposite(faces))), self.contact[faces.index]
        contacts = self.problem.all_contacts
        whole = np.where([each.total for each in contacts], sum_by(which, area, len(contacts)), 1)
        return faces, area / (whole * [each.resistance for each in contacts])[which]
