"""The steady incompressible equations on a staggered grid: speeds on faces, and pressure over density in cells."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from optolife.arrays import Floats, Ints
from optolife.thermal.air.advection import Advection, Lines
from optolife.thermal.air.passage import INLET, OPEN, OUTLET, SOLID, WALL, Passage
from optolife.thermal.mesh.cells import sum_by
from optolife.thermal.schemes.network import Links


class Staggered:
    """Each face's control volume is half of each cell of air beside it."""

    def __init__(self, passage: Passage) -> None:
        self.passage = passage
        position = np.array(np.nonzero(passage.air))
        self.cell_count = count = position.shape[1]
        live = [kinds != SOLID for kinds in passage.kinds]
        self.kind = np.concatenate([kinds[mask] for kinds, mask in zip(passage.kinds, live, strict=True)])
        self.area = np.concatenate([passage.areas(axis)[mask] for axis, mask in enumerate(live)])
        self.axis = np.repeat(np.arange(3), [mask.sum() for mask in live])
        self.size = size = len(self.kind)
        self.free = (self.kind == OPEN) | (self.kind == OUTLET)
        #: Each cell's face on each of its six sides.
        self.faces = faces = np.zeros((6, count), dtype=np.int32)
        for axis, mask in enumerate(live):
            number = np.cumsum(mask).reshape(mask.shape) - 1 + np.searchsorted(self.axis, axis)
            faces[2 * axis] = number[tuple(position)]
            faces[2 * axis + 1] = number[tuple(position + np.eye(3, dtype=int)[axis, :, np.newaxis])]
        width = np.array([np.diff(planes)[at] for planes, at in zip(passage.planes, position, strict=True)])
        self.cell_volume = width.prod(axis=0)
        cell, sign = np.tile(np.arange(count), 6), np.repeat([-1.0, 1.0] * 3, count)
        #: Cells × faces: the volume that leaves each cell.
        self.divergence = sparse.csr_array((sign * self.area[faces.ravel()], (cell, faces.ravel())), (count, size))
        #: Faces × cells: the volume that each cell gives to each face.
        self.halves = sparse.csr_array((self.cell_volume[cell] / 2, (faces.ravel(), cell)), (size, count))
        self.volume = self.halves.sum(axis=1)
        #: 1 where a positive speed leaves the region, −1 where it enters, and 0 inside.
        self.outward = sum_by(faces.ravel(), sign, size)
        self._link_up(width)

    def _link_up(self, width: Floats) -> None:
        faces, size, volume = self.faces, self.size, self.cell_volume
        above = np.zeros(size, dtype=np.int32)
        above[faces[0::2]] = np.arange(self.cell_count)
        links, carriers, drag, entering = [], [], np.zeros(size), []
        first = 0
        for axis in range(3):
            low, high = faces[2 * axis], faces[2 * axis + 1]
            numbers = first + np.arange(len(low))
            links.append((low, high, np.full(len(low), axis), width[axis], width[axis] / 2, volume / width[axis] ** 2))
            carriers += [(numbers, low), (numbers, high)]
            first += len(low)
            for across in (each for each in range(3) if each != axis):
                through = faces[2 * across + 1]
                near = np.flatnonzero(self.kind[through] == OPEN)
                far = above[through[near]]
                tail, head, near, far = (
                    np.append(low[near], high[near]),
                    np.append(low[far], high[far]),
                    *np.tile([near, far], 2),
                )
                # The two halves of a control volume's side make one link.
                tails, one, link = np.unique(tail, return_index=True, return_inverse=True)
                length = (width[across, near] + width[across, far]) / 2
                conductance = np.bincount(link, self.area[through[near]] / 2 / length, len(tails))
                to_face = width[across, near[one]] / 2
                links.append((tails, head[one], np.full(len(tails), across), length[one], to_face, conductance))
                carriers.append((first + link, through[near]))
                first += len(tails)
                for side in faces[2 * across : 2 * across + 2]:
                    gripping = (self.kind[side] == WALL) | (self.kind[side] >= INLET)
                    opening = self.kind[side] >= OUTLET
                    for own in (low, high):
                        drag += sum_by(own, gripping * volume / width[across] ** 2, size)
                        entering.append((own[opening], side[opening]))
        tail, head, axes, length, to_face, self._conductance = map(np.concatenate, zip(*links, strict=True))
        self._lines = Lines.of(size, tail, head, axes, length, to_face)
        self._flux, self._entering = self._half_areas(carriers, first), self._half_areas(entering, size)
        self.viscous = (Links(None, tail, head, self._conductance).laplacian(size) + sparse.diags_array(drag)).tocsr()

    def _half_areas(self, pairs: Sequence[tuple[Ints, Ints]], rows: int) -> sparse.csr_array:
        row, face = map(np.concatenate, zip(*pairs, strict=True))
        return sparse.csr_array((self.area[face] / 2, (row, face)), shape=(rows, self.size))

    def advection(self, speed: Floats, viscosity: float) -> Advection:
        return Advection(self._lines, self._flux @ speed, viscosity * self._conductance)

    def intake(self, speed: Floats) -> Floats:
        """The drag, per unit of speed, of air that comes in from rest or squarely through an opening."""
        inward = np.maximum(-self.outward * speed, 0)
        return self._entering @ inward + (self.kind == OUTLET) * self.area * inward / 2

    def on_grid(self, per_face: Floats) -> list[Floats]:
        """As one array for each axis, with zeros in the solids."""
        arrays = [np.zeros(kinds.shape) for kinds in self.passage.kinds]
        for axis, array in enumerate(arrays):
            array[self.passage.kinds[axis] != SOLID] = per_face[self.axis == axis]
        return arrays
