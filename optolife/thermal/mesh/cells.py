"""The filled cells of a grid: their sizes, neighbours, materials and boundaries."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from optolife.arrays import Bools, Floats, Ints
from optolife.geometries.materials.properties import Law
from optolife.geometries.shapes.layout import OUTSIDE, Layout
from optolife.geometries.shapes.solids import FACES, Vector
from optolife.thermal.air_conditions import FinChannels
from optolife.thermal.problem import Boundary, Problem

NONE = -1
# A material that conducts less well than this beside another neither joins that one's nodes nor fixes them.
BRIDGING_RATIO = 0.1
# Corner c of a cell is on the high side of axis a if bit a of c is set.
CORNER_SIDES = np.array([[corner >> axis & 1 for axis in range(3)] for corner in range(8)])
HIGH_SIDE = np.arange(6)[:, np.newaxis] % 2 == 1
FACE_CORNERS = np.array([np.flatnonzero(CORNER_SIDES[:, face // 2] == face % 2) for face in range(6)])


def sum_by(group: Ints, values: Floats, groups: int) -> Floats:
    return np.asarray(np.bincount(group, values, groups), dtype=float)


@dataclass(frozen=True, eq=False)
class Faces:
    """A list of cell faces, each as the cell and the index of its side (see FACES)."""

    side: Ints
    cell: Ints

    @classmethod
    def where(cls, mask: Bools) -> "Faces":
        return cls(*np.nonzero(mask))

    def __getitem__(self, chosen: Bools | Ints) -> "Faces":
        return Faces(self.side[chosen], self.cell[chosen])

    def __len__(self) -> int:
        return len(self.cell)


class Cells:
    """Arrays over the filled cells. Those with a leading 3 are per axis, and those with a leading 6 per side."""

    def __init__(self, problem: Problem, layout: Layout) -> None:
        self.problem, self.layout = problem, layout
        filled = layout.owner != OUTSIDE
        self.position = np.array(np.nonzero(filled))
        self.count = self.position.shape[1]
        self.owner = layout.owner[filled]
        # A rim of outside cells spares every lookup a bounds check.
        self.padded_number = np.full(np.add(filled.shape, 2), NONE, dtype=np.int32)
        self.number = self.padded_number[1:-1, 1:-1, 1:-1]
        self.number[filled] = np.arange(self.count)
        self.neighbour = np.array(
            [np.roll(self.padded_number, 1 - 2 * (side % 2), side // 2)[1:-1, 1:-1, 1:-1][filled] for side in range(6)]
        )
        self.size = np.array([np.diff(planes)[at] for planes, at in zip(layout.planes, self.position, strict=True)])
        self.volume = self.size.prod(axis=0)
        self.solid_volume = np.bincount(self.owner, self.volume, len(problem.solids))

        materials = [solid.material for solid in problem.solids]
        self.laws: list[Law | None] = list(dict.fromkeys(material.law for material in materials))
        self.law = np.array([self.laws.index(material.law) for material in materials])[self.owner]
        self.transparent = np.array([material.transparent for material in materials])[self.owner]
        self.conductivity = np.array([material.conductivity for material in materials], dtype=float).T[:, self.owner]
        self.bulk_conductivity = self.conductivity.max(axis=0)
        #: Between opposite faces of a cell, in W/K, before the material's law is applied.
        self.conductance = self.conductivity * self.volume / self.size**2

    def area(self, faces: Faces) -> Floats:
        return self.volume[faces.cell] / self.size[faces.side // 2, faces.cell]

    def true_area(self, faces: Faces) -> Floats:
        """Less than `area` on the steps that stand for a curved surface."""
        surface = np.array([solid.surface for solid in self.problem.solids])
        owner, axis = self.owner[faces.cell], faces.side // 2
        factor = surface[owner, axis]
        for index, solid in enumerate(self.problem.solids):
            for along, places in enumerate(solid.flats):
                own = np.flatnonzero((owner == index) & (axis == along))
                offsets = self.centre(faces[own])[along, :, np.newaxis] - np.array(places)
                factor[own[(np.abs(offsets) <= self.layout.tolerance).any(axis=1)]] = 1
        return self.area(faces) * factor

    def low_corner(self, cells: Ints) -> Floats:
        return np.array([planes[at] for planes, at in zip(self.layout.planes, self.position[:, cells], strict=True)])

    def centre(self, faces: Faces) -> Floats:
        fraction = np.full((3, len(faces)), 0.5)
        fraction[faces.side // 2, np.arange(len(faces))] = faces.side % 2
        return self.low_corner(faces.cell) + fraction * self.size[:, faces.cell]

    def clearance(self, faces: Faces) -> Floats:
        """How far it is from each face, straight ahead, to the next filled cell; infinite if there is none."""
        found = np.full(len(faces), np.inf)
        for side in np.unique(faces.side):
            axis, own, sign = side // 2, faces.side == side, 1 if side % 2 else -1
            planes, position = sign * self.layout.planes[axis][::sign], self.position[:, faces.cell[own]]
            starts = np.where(np.moveaxis(self.number != NONE, axis, -1)[..., ::sign], planes[:-1], np.inf)
            ahead = np.minimum.accumulate(np.dstack([starts, np.full(starts.shape[:2], np.inf)])[..., ::-1], axis=2)
            slab = position[axis] if side % 2 else len(planes) - 2 - position[axis]
            found[own] = ahead[..., ::-1][(*np.delete(position, axis, 0), slab + 1)] - planes[slab + 1]
        return found

    def of_solids(self, names: tuple[str, ...]) -> Bools:
        return np.array([solid.name in names for solid in self.problem.solids])[self.owner]

    def solid_means(self, values: Floats) -> Floats:
        """The volume-weighted mean over each solid; zero for a solid with no cells."""
        totals = np.bincount(self.owner, values * self.volume, len(self.solid_volume))
        return totals / np.where(self.solid_volume > 0, self.solid_volume, 1)

    def spread(self, per_solid: Floats) -> Floats:
        """Each cell's share of an amount that is spread evenly over its solid."""
        return per_solid[self.owner] * self.volume / self.solid_volume[self.owner]

    def touching(self, point: Vector) -> Iterator[tuple[int, Floats]]:
        """Each cell that holds a point, with the point's place in it from 0 to 1 along each axis."""
        slack = self.layout.tolerance
        spans = [
            np.flatnonzero((planes[:-1] - slack <= x) & (x <= planes[1:] + slack))
            for planes, x in zip(self.layout.planes, point, strict=True)
        ]
        for cell in self.number[np.ix_(*spans)].ravel():
            if cell != NONE:
                yield int(cell), np.clip((point - self.low_corner(cell)) / self.size[:, cell], 0, 1)

    @cached_property
    def exposed(self) -> Faces:
        """The faces that border the outside."""
        return Faces.where(self.neighbour == NONE)

    @cached_property
    def exposed_boundary(self) -> Ints:
        """The index of the boundary that applies to each exposed face, or NONE."""
        chosen = np.full(len(self.exposed), NONE)
        for index, boundary in enumerate(self.problem.boundaries):
            chosen[self.picked_by(boundary)] = index
        return chosen

    @cached_property
    def walls(self) -> Faces:
        """The faces of opaque cells that look into a transparent one."""
        return Faces.where(~self.transparent & (self.neighbour != NONE) & self.transparent[self.neighbour])

    @cached_property
    def contact_between(self) -> Ints:
        """Solids × solids: the index of the contact between each pair, or NONE."""
        index = {solid.name: number for number, solid in enumerate(self.problem.solids)}
        table = np.full((len(index),) * 2, NONE, dtype=np.int16)
        for number, contact in enumerate(self.problem.contacts):
            one, other = ([index[name] for name in names] for names in (contact.one, contact.other))
            table[np.ix_(one, other)] = table[np.ix_(other, one)] = number
        np.fill_diagonal(table, NONE)
        return table

    @cached_property
    def contact(self) -> Ints:
        """The index of the contact on each side of each cell, or NONE."""
        if not self.problem.contacts:
            return np.broadcast_to(np.int16(NONE), self.neighbour.shape)
        return np.where(self.neighbour == NONE, NONE, self.contact_between[self.owner, self.owner[self.neighbour]])

    @cached_property
    def joints(self) -> tuple[Faces, Floats]:
        """The faces that have a contact, each once and from its lower side, with their conductances in W/K."""
        faces = Faces.where(HIGH_SIDE & (self.contact != NONE))
        opposite = Faces(faces.side ^ 1, self.neighbour[faces.side, faces.cell])
        area, which = np.minimum(self.true_area(faces), self.true_area(opposite)), self.contact[faces.side, faces.cell]
        contacts = self.problem.contacts
        whole = np.where([each.total for each in contacts], sum_by(which, area, len(contacts)), 1)
        return faces, area / (whole * [each.resistance for each in contacts])[which]

    def picked_by(self, boundary: Boundary) -> Bools:
        picked = np.ones(len(self.exposed), dtype=bool)
        if boundary.solids is not None:
            picked &= self.of_solids(boundary.solids)[self.exposed.cell]
        if boundary.faces is not None:
            picked &= np.array([face in boundary.faces for face in FACES])[self.exposed.side]
        if boundary.within is not None:
            centre, slack = self.centre(self.exposed).T, self.layout.tolerance
            if isinstance(boundary.air, FinChannels):
                # Only the faces that look into the duct are in its air.
                centre[np.arange(len(centre)), self.exposed.side // 2] += (self.exposed.side % 2 - 0.5) * 4 * slack
            picked &= ((centre + slack >= boundary.within.at) & (centre - slack <= boundary.within.end)).all(axis=1)
        return picked
