"""Natural and forced convection from the outer faces of a body."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from optolife.arrays import Floats, Ints
from optolife.geometries.shapes.polyhedra import rotation_matrix, vector_areas
from optolife.geometries.shapes.solids import FACES
from optolife.thermal.air import correlations
from optolife.thermal.air.balance_terms import TermJacobian
from optolife.thermal.air.films.grouped import Film
from optolife.thermal.air.properties import Air
from optolife.thermal.air_conditions import Convection
from optolife.thermal.mesh.cells import Faces
from optolife.thermal.schemes.network import Network

#: A correlation that is out of its range is warned of once its faces carry this share of their boundary's heat.
_NOTABLE_SHARE = 0.1
#: A plate whose rise is under this, in K, is taken for an even one.
_COLD = 0.05


@dataclass(frozen=True)
class _Plate:
    #: Along gravity for a plate that stands, and area over perimeter for one that lies.
    natural_length: float
    forced_length: float
    #: 1 if it faces up, −1 if down, 0 if sideways.
    upward: int

    def facing(self, difference: float) -> str:
        return "sideways" if not self.upward else "up" if self.upward * difference > 0 else "down"


class OuterFilm(Film):
    """Natural and forced convection from one body. The faces that look each way make one plate."""

    def __init__(self, network: Network, boundary: int, faces: Faces, convection: Convection) -> None:
        cells, down = network.cells, FACES.index(network.cells.problem.gravity)
        triangles, face = cells.triangles(faces)
        if not convection.speed:
            # Still air has no direction but gravity's, so the body's own sides stand in for the model's axes.
            triangles = _squared_up(triangles, down // 2)
        facing = _facing(triangles, face, down // 2)
        super().__init__(network, boundary, faces, facing)
        self.convection = convection
        along = FACES.index(convection.direction) // 2
        whole_length = np.ptp(triangles[:, :, along])
        self._plates = []
        for side in self.groups:
            corners = triangles[facing[face] == side].reshape(-1, 3)
            extent, outline = np.ptp(corners, axis=0), np.delete(corners, side // 2, axis=1)
            upward = 0 if side // 2 != down // 2 else -1 if side == down else 1
            natural = _area_over_perimeter(outline) if upward else extent[down // 2]
            # Ends that meet the stream squarely are small, and get the h of the faces beside them.
            forced = extent[along] if side // 2 != along else max(whole_length, np.ptp(outline, axis=0).min())
            self._plates.append(_Plate(float(natural), float(forced), upward))

    def _moments(self, temperature: Floats, ambient: float) -> Floats:
        """Rows of each plate's mean rise, the mean of that rise's size, and its mean square."""
        rise = temperature - ambient
        return np.array([self.means @ rise, self.means @ np.abs(rise), self.means @ rise**2])

    def _warm_regions(self, moments: Floats, ambient: float) -> list[tuple[_Plate, float]]:
        """For each plate, the even patch that has the same first two moments of the rise, and its temperature."""
        mean, size, square = moments
        share = _warm_shares(size, square)
        return [
            (replace(plate, natural_length=plate.natural_length * own**0.5), ambient + np.copysign(rise / own, sign))
            for plate, own, rise, sign in zip(self._plates, share, size, mean, strict=True)
        ]

    def _parts(self, plate: _Plate, wall: float, ambient: float) -> tuple[Air, float, float]:
        air, speed = Air((wall + ambient) / 2, self.problem.pressure), self.convection.speed
        natural = correlations.natural_film(air, wall - ambient, plate.natural_length, plate.facing(wall - ambient))
        return air, natural, correlations.forced_film(air, speed, plate.forced_length) if speed else 0.0

    def _films(self, moments: Floats, ambient: float) -> Floats:
        parts = [self._parts(*region, ambient)[1:] for region in self._warm_regions(moments, ambient)]
        return np.asarray(np.cbrt((np.array(parts) ** 3).sum(axis=1)))

    def exchange(self, temperature: Floats, ambient: float) -> tuple[Floats, Floats]:
        return self._films(self._moments(temperature, ambient), ambient), np.full(len(self.groups), ambient)

    def slope(self, temperature: Floats, sinks: Floats) -> TermJacobian:
        ambient = sinks[self.boundary]
        moments, rise = self._moments(temperature, ambient), temperature - ambient
        films, steps = self._films(moments, ambient), 1e-4 * moments + np.where(moments < 0, -1e-6, 1e-6)
        gradients = {1: np.sign(rise), 2: 2 * rise}
        growth = [
            np.diag((self._films(moments + steps * (np.arange(3) == row)[:, np.newaxis], ambient) - films) / steps[row])
            for row in gradients
        ]
        gather = sparse.vstack([self.means @ sparse.diags_array(each) for each in gradients.values()], format="csr")
        spread = (self.areas @ sparse.diags_array(rise)).tocsr()
        return TermJacobian(self.approximate_slope(temperature, sinks), (spread, np.hstack(growth), gather))

    def range_warnings(self, temperature: Floats, ambient: float) -> Iterator[str]:
        moments = self._moments(temperature, ambient)
        heat = np.abs(np.bincount(self.group, self.face_heat(temperature, ambient)))
        for side, (plate, wall), own in zip(self.groups, self._warm_regions(moments, ambient), heat, strict=True):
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
                    f"Boundary '{self.name}': its {FACES[side]} faces have a {number} number of {value:.3g}, outside "
                    f"the correlation's {low:g} to {high:g}, so their h is extrapolated."
                )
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


def _squared_up(triangles: Floats, vertical: int) -> Floats:
    """Turned about the vertical axis, by under 45°, until their sides lie as squarely to the other axes as they can."""
    vectors = vector_areas(triangles)
    level = vectors[:, (vertical + 1) % 3] + 1j * vectors[:, (vertical + 2) % 3]
    # The four sides of a box all give the same fourth harmonic. A round body gives none, and needs no turn.
    harmonic = np.sum(np.abs(level) * np.exp(4j * np.angle(level)))
    if abs(harmonic) <= 1e-6 * np.abs(level).sum():
        return triangles
    return np.asarray(triangles @ rotation_matrix(np.eye(3)[vertical], np.degrees(np.angle(harmonic)) / 4))


def _facing(triangles: Floats, face: Ints, vertical: int) -> Ints:
    """The index in FACES of the way that each face looks. One that is nearer level than upright looks up or down."""
    vectors = np.column_stack([np.bincount(face, along) for along in vector_areas(triangles).T])
    sizes = np.abs(vectors)
    is_level = 2 * sizes[:, vertical] ** 2 >= (1 - 1e-6) * (sizes**2).sum(axis=1)
    sizes[:, vertical] = np.where(is_level, np.inf, 0)
    axis = sizes.argmax(axis=1)
    return np.asarray(2 * axis + (vectors[np.arange(len(axis)), axis] > 0))


def _area_over_perimeter(points: Floats) -> float:
    from scipy.spatial import ConvexHull

    # In two dimensions a hull's volume is its area, and its area is its perimeter.
    hull = ConvexHull(points)
    return float(hull.volume / hull.area)


def _warm_shares(size: Floats, square: Floats) -> Floats:
    return np.asarray(((size**2 + _COLD**2) / (square + _COLD**2)).clip(1e-4, 1))
