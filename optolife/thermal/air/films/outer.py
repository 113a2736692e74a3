"""Natural and forced convection from the outer faces of a body."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse

from optolife.arrays import Floats
from optolife.geometries.shapes.solids import FACES
from optolife.thermal.air import correlations
from optolife.thermal.air.films.grouped import Film, GroupCoupling
from optolife.thermal.air.films.plates import Plate, plates_of
from optolife.thermal.air.properties import Air
from optolife.thermal.air_conditions import Convection
from optolife.thermal.mesh.cells import Faces
from optolife.thermal.schemes.network import Network

#: A correlation that is out of its range is warned of once its faces carry this share of their boundary's heat.
_NOTABLE_SHARE = 0.1
#: A plate whose rise is under this, in K, is taken for an even one.
_COLD = 0.05


class OuterFilm(Film):
    """Natural and forced convection, with one h for each plate."""

    def __init__(self, network: Network, boundary: int, faces: Faces, convection: Convection) -> None:
        self._plates, plate_of_face = plates_of(network.cells, faces, convection)
        super().__init__(network, boundary, faces, plate_of_face)
        self.convection = convection

    def _moments(self, temperature: Floats, ambient: float) -> Floats:
        """Rows of each plate's mean rise, the mean of that rise's size, and its mean square."""
        rise = temperature - ambient
        return np.array([self.means @ rise, self.means @ np.abs(rise), self.means @ rise**2])

    def _warm_regions(self, moments: Floats, ambient: float) -> list[tuple[Plate, float]]:
        """For each plate, the even patch that has the same first two moments of the rise, and its temperature."""
        mean, size, square = moments
        share = _warm_shares(size, square)
        return [
            (replace(plate, natural_length=plate.natural_length * own**0.5), ambient + np.copysign(rise / own, sign))
            for plate, own, rise, sign in zip(self._plates, share, size, mean, strict=True)
        ]

    def _parts(self, plate: Plate, wall: float, ambient: float) -> tuple[Air, float, float]:
        air, speed = Air((wall + ambient) / 2, self.problem.pressure), self.convection.speed
        natural = correlations.natural_film(air, wall - ambient, plate.natural_length, plate.facing(wall - ambient))
        if plate.gap:
            height = plate.natural_length if plate.is_chimney else None
            natural = correlations.between_walls(air, wall - ambient, natural, plate.gap, height)
        return air, natural, correlations.forced_film(air, speed, plate.forced_length) if speed else 0.0

    def _films(self, moments: Floats, ambient: float) -> Floats:
        parts = [self._parts(*region, ambient)[1:] for region in self._warm_regions(moments, ambient)]
        return np.asarray(np.cbrt((np.array(parts) ** 3).sum(axis=1)))

    def exchange(self, temperature: Floats, ambient: float) -> tuple[Floats, Floats]:
        return self._films(self._moments(temperature, ambient), ambient), np.full(len(self.groups), ambient)

    def changes(self, temperature: Floats, ambient: float) -> GroupCoupling:
        moments, rise = self._moments(temperature, ambient), temperature - ambient
        films, steps = self._films(moments, ambient), 1e-4 * moments + np.where(moments < 0, -1e-6, 1e-6)
        gradients = {1: np.sign(rise), 2: 2 * rise}
        growth = [
            np.diag((self._films(moments + steps * (np.arange(3) == row)[:, np.newaxis], ambient) - films) / steps[row])
            for row in gradients
        ]
        gather = sparse.vstack([self.means @ sparse.diags_array(each) for each in gradients.values()], format="csr")
        spread = (self.areas @ sparse.diags_array(rise)).tocsr()
        return GroupCoupling(spread, np.hstack(growth), gather)

    def range_warnings(self, temperature: Floats, ambient: float) -> Iterator[str]:
        moments = self._moments(temperature, ambient)
        heat = np.abs(np.bincount(self.group, self.face_heat(temperature, ambient)))
        for (plate, wall), own in zip(self._warm_regions(moments, ambient), heat, strict=True):
            if own <= _NOTABLE_SHARE * heat.sum():
                continue
            air, natural, forced = self._parts(plate, wall, ambient)
            low: float
            if forced > natural:
                number, value = "Reynolds", self.convection.speed * plate.forced_length / air.viscosity
                low, high = correlations.FLAT_PLATE_REYNOLDS
            else:
                number, value = "Rayleigh", air.rayleigh(wall - ambient, plate.natural_length)
                low, high = correlations.RAYLEIGH_RANGES[plate.facing(wall - ambient)]
            if not low <= value <= high:
                yield (
                    f"Boundary '{self.name}': its {FACES[plate.side]} faces have a {number} number of {value:.3g}, "
                    f"outside the correlation's {low:g} to {high:g}, so their h is extrapolated."
                )
        if not self.convection.speed:
            return
        crowded, layer = self._crowded(Air(ambient, self.problem.pressure), self._films(moments, ambient))
        if crowded > _NOTABLE_SHARE:
            yield (
                f"Boundary '{self.name}': {crowded:.0%} of its area faces another solid across less than two boundary "
                f"layers (about {2e3 * layer:.2g} mm), so its plate correlations overstate the cooling. Use a duct for "
                "fins, or resolve the air between them."
            )

    def _crowded(self, air: Air, films: Floats) -> tuple[float, float]:
        """The share of the area that has a solid within two boundary layers, and their mean thickness."""
        sights, layers = self.network.cells.sights(self.faces), 2 * air.conductivity / films[self.group]
        is_crowded = sights.distance < 2 * layers[sights.face]
        return float(sights.area[is_crowded].sum() / sights.area.sum()), float(np.mean(layers))


def _warm_shares(size: Floats, square: Floats) -> Floats:
    return np.asarray(((size**2 + _COLD**2) / (square + _COLD**2)).clip(1e-4, 1))
