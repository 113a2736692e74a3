"""Grey, diffuse radiation between surfaces that face transparent material, and outer ones that see each other."""

from functools import reduce
from operator import add

import numpy as np

from optolife.arrays import Bools, Floats
from optolife.thermal.mesh.cells import Cells
from optolife.thermal.radiation.reflections import Reflections
from optolife.thermal.radiation.view_factors import Patches, inner_patches, outer_patches, shaded_faces

# A perfect mirror all round would leave the radiosities undetermined.
_LEAST_EMISSIVITY = 1e-9


class Enclosure:
    """Sets of `Patches` that do not see each other, numbered as one, and the radiation that reaches each patch."""

    def __init__(self, sets: list[Patches], is_shaded: Bools) -> None:
        #: Which of the outer faces are among the patches, and so do not simply radiate to their ambient.
        self.is_shaded = is_shaded
        self._starts = np.cumsum([0, *(len(each.area) for each in sets)])
        self.count, self.walls = int(self._starts[-1]), reduce(add, (each.walls for each in sets))
        self.wall_patch = np.concatenate(
            [each.wall_patch + start for each, start in zip(sets, self._starts, strict=False)]
        )
        self.area, self.boundary = (
            np.concatenate([getattr(each, name) for each in sets]) for name in ("area", "boundary")
        )
        self.emissivity = np.concatenate([each.emissivity for each in sets]).clip(_LEAST_EMISSIVITY)
        self._reflections = [
            Reflections(own.exchange, own.area, own.emissivity.clip(_LEAST_EMISSIVITY)) for own in sets
        ]

    def irradiation(self, emissive_power: Floats) -> Floats:
        """What reaches each patch after every reflection, given each patch's black-body emission. Both in W/m²."""
        if len(self._reflections) == 1:
            return self._reflections[0].irradiation(emissive_power)
        sets = zip(self._reflections, self._starts, self._starts[1:], strict=False)
        return np.concatenate([own.irradiation(emissive_power[start:stop]) for own, start, stop in sets])


def enclosure_of(cells: Cells, patch_budget: int) -> Enclosure | None:
    shaded = shaded_faces(cells)
    sets = [inner_patches(cells, patch_budget)] if len(cells.walls) else []
    sets += [outer_patches(cells, shaded, patch_budget)] if shaded.any() else []
    return Enclosure(sets, shaded) if sets else None
