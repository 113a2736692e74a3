"""Heat that leaves outer faces by a correlation, as terms of the balance."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from optolife.arrays import Floats, Ints
from optolife.errors import InputError
from optolife.geometries.shapes.solids import FACES
from optolife.thermal.air import correlations
from optolife.thermal.air.balance_terms import TermJacobian
from optolife.thermal.air.properties import Air
from optolife.thermal.air_conditions import Convection, FinChannels
from optolife.thermal.mesh.cells import Faces
from optolife.thermal.schemes.network import Network

#: A correlation that is out of its range is warned of once its faces carry this share of their boundary's heat.
_NOTABLE_SHARE = 0.1


class _Film:
    """A boundary's faces in groups, each with one film coefficient and one air temperature."""

    def __init__(self, network: Network, boundary: int, faces: Faces, group: Ints) -> None:
        self.network, self.boundary, self.faces = network, boundary, faces
        self.problem = network.cells.problem
        self.name = self.problem.boundaries[boundary].name
        self.groups, self.group = np.unique(group, return_inverse=True)
        self.areas = network.shared(faces, network.cells.true_area(faces), self.group, len(self.groups))
        self.area = self.areas.sum(axis=1)
        self.means = (sparse.diags_array(1 / self.area) @ self.areas).tocsr()

    def exchange(self, walls: Floats, ambient: float) -> tuple[Floats, Floats]:
        """Each group's h and air temperature, given its mean temperature."""
        raise NotImplementedError

    def losses(self, temperature: Floats, sinks: Floats) -> tuple[Floats, Floats]:
        ambient = sinks[self.boundary]
        film, air = self.exchange(self.means @ temperature, ambient)
        lost = (film @ self.areas) * (temperature - ambient) - (film * (air - ambient)) @ self.areas
        return lost, lost.sum() * (np.arange(len(sinks)) == self.boundary)

    def approximate_slope(self, temperature: Floats, sinks: Floats) -> sparse.csr_array:
        film, _ = self.exchange(self.means @ temperature, sinks[self.boundary])
        return sparse.diags_array(film @ self.areas).tocsr()

    def face_heat(self, temperature: Floats, ambient: float) -> Floats:
        film, air = self.exchange(self.means @ temperature, ambient)
        at_faces = temperature[self.network.face_nodes(self.faces)].mean(axis=0)
        return film[self.group] * self.network.cells.true_area(self.faces) * (at_faces - air[self.group])


@dataclass(frozen=True)
class _Plate:
    #: Along gravity for a plate that stands, and area over perimeter for one that lies.
    natural_length: float
    forced_length: float
    #: 1 if it faces up, −1 if down, 0 if sideways.
    upward: int

    def facing(self, difference: float) -> str:
        return "sideways" if not self.upward else "up" if self.upward * difference > 0 else "down"


class OuterFilm(_Film):
    """Natural and forced convection from one body. The faces that look each way make one plate."""

    def __init__(self, network: Network, boundary: int, faces: Faces, convection: Convection) -> None:
        super().__init__(network, boundary, faces, facing := network.cells.direction(faces))
        self.convection, down = convection, FACES.index(self.problem.gravity)
        low, high = network.cells.bounds(faces)
        along = FACES.index(convection.direction) // 2
        self._plates = []
        for side in self.groups:
            extent = high[:, facing == side].max(axis=1) - low[:, facing == side].min(axis=1)
            one, other = np.delete(extent, side // 2)
            upward = 0 if side // 2 != down // 2 else -1 if side == down else 1
            natural = one * other / (2 * (one + other)) if upward else extent[down // 2]
            whole = high[along].max() - low[along].min()
            # Ends that meet the stream squarely are small, and get the h of the faces beside them.
            forced = extent[along] if side // 2 != along else max(whole, min(one, other))
            self._plates.append(_Plate(float(natural), float(forced), upward))

    def _parts(self, plate: _Plate, wall: float, ambient: float) -> tuple[Air, float, float]:
        air, speed = Air((wall + ambient) / 2, self.problem.pressure), self.convection.speed
        natural = correlations.natural_film(air, wall - ambient, plate.natural_length, plate.facing(wall - ambient))
        return air, natural, correlations.forced_film(air, speed, plate.forced_length) if speed else 0.0

    def exchange(self, walls: Floats, ambient: float) -> tuple[Floats, Floats]:
        parts = [self._parts(plate, wall, ambient)[1:] for plate, wall in zip(self._plates, walls, strict=True)]
        return np.cbrt((np.array(parts) ** 3).sum(axis=1)), np.full(len(walls), ambient)

    def slope(self, temperature: Floats, sinks: Floats) -> TermJacobian:
        ambient, walls = sinks[self.boundary], self.means @ temperature
        step = 1e-4 * (walls - ambient) + np.where(walls < ambient, -1e-6, 1e-6)
        growth = (self.exchange(walls + step, ambient)[0] - self.exchange(walls, ambient)[0]) / step
        spread = (self.areas @ sparse.diags_array(temperature - ambient)).tocsr()
        return TermJacobian(self.approximate_slope(temperature, sinks), (spread, np.diag(growth), self.means))

    def range_warnings(self, temperature: Floats, ambient: float) -> Iterator[str]:
        walls = self.means @ temperature
        heat = np.abs(np.bincount(self.group, self.face_heat(temperature, ambient)))
        for side, plate, wall, own in zip(self.groups, self._plates, walls, heat, strict=True):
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
        crowded, layer = self._crowded(Air(ambient, self.problem.pressure), self.exchange(walls, ambient)[0])
        if crowded > _NOTABLE_SHARE:
            yield (
                f"Boundary '{self.name}': {crowded:.0%} of its area faces another solid across less than two boundary "
                f"layers (about {2e3 * layer:.2g} mm), so its plate correlations overstate the cooling. Use a duct for "
                "fins, or resolve the air between them."
            )

    def _crowded(self, air: Air, films: Floats) -> tuple[float, float]:
        """The share of the area that has a solid within two boundary layers, and their mean thickness."""
        cells, layers = self.network.cells, 2 * air.conductivity / films[self.group]
        area = cells.area(self.faces)
        return float(area[cells.clearance(self.faces)[0] < 2 * layers].sum() / area.sum()), float(np.mean(layers))


class ChannelFilm(_Film):
    """Plate fins in a duct. Each slab of the grid along the flow is a small heat exchanger that warms the air."""

    def __init__(self, network: Network, boundary: int, faces: Faces, fins: FinChannels) -> None:
        cells, direction = network.cells, FACES.index(fins.direction)
        axis, sign = direction // 2, 1 if direction % 2 else -1
        # In the order that the air meets them: a slab's upstream ends, its sides, and its downstream ends.
        facing, (low, high) = cells.direction(faces), cells.bounds(faces)
        order = 1 + (facing == direction).astype(int) - (facing == direction ^ 1)
        planes = cells.slab_planes(axis, low[axis].min(), high[axis].max())
        inside = cells.centre(faces)[axis] - sign * (order - 1) * cells.tolerance
        slabs = (np.searchsorted(planes, inside) - 1).clip(0, len(planes) - 2)
        # Faces that begin together but differ in length have different mean film coefficients.
        octave = np.log2((high - low)[axis].clip(1e-4 * fins.length) / fins.length).clip(-15, 0).round().astype(int)
        super().__init__(network, boundary, faces, 16 * (3 * sign * slabs + order) - octave)
        self.fins, least, area = fins, 1e-9 * fins.length, cells.true_area(faces)
        ends = np.array([np.bincount(self.group, area * each[axis]) / self.area for each in (low, high)])
        self._ends = np.clip(np.sort(sign * (ends - fins.start), axis=0), least, None)
        # The fins' ends, and any floor before them, get the mean h of the channels.
        self._ends[:, (self._ends[1] < 1e3 * least) | (self.groups // 16 % 3 != 1)] = [[least], [fins.length]]
        self._known: tuple[float, Floats, Floats] | None = None

    def air(self, ambient: float) -> Air:
        return Air(ambient, self.problem.pressure)

    def flow(self, ambient: float) -> float:
        air, fins = self.air(ambient), self.fins
        assert fins.supply
        try:
            return fins.supply.rate(
                fins.duct_area, air.density, lambda flow: correlations.channel_pressure_drop(air, fins, flow)
            )
        except InputError as error:
            raise InputError(f"duct '{self.name}': {error}") from None

    def _exchanger(self, ambient: float) -> tuple[Floats, Floats]:
        """Each slab's h, and the matrix that gives its air's mean rise from all the walls' rises."""
        if not self._known or self._known[0] != ambient:
            air, flow = self.air(ambient), self.flow(ambient)
            up_to = self._ends * correlations.channel_film(air, self.fins, flow, self._ends)
            film = (up_to[1] - up_to[0]) / (self._ends[1] - self._ends[0])
            units = film * self.area / (flow * air.heat_capacity)
            mixing, entering = np.eye(len(film)), np.zeros(len(film))
            for slab, own in enumerate(units):
                gain = -np.expm1(-own) * (mixing[slab] - entering)
                mixing[slab] -= gain / own
                entering = entering + gain
            self._known = ambient, film, mixing
        return self._known[1:]

    def exchange(self, walls: Floats, ambient: float) -> tuple[Floats, Floats]:
        film, mixing = self._exchanger(ambient)
        return film, ambient + mixing @ (walls - ambient)

    def slope(self, temperature: Floats, sinks: Floats) -> TermJacobian:
        film, mixing = self._exchanger(sinks[self.boundary])
        coupling = -film[:, np.newaxis] * mixing
        return TermJacobian(self.approximate_slope(temperature, sinks), (self.areas, coupling, self.means))

    def range_warnings(self, temperature: Floats, ambient: float) -> Iterator[str]:
        reynolds = correlations.channel_reynolds(self.air(ambient), self.fins, self.flow(ambient))
        if reynolds > correlations.LAMINAR_DUCT_REYNOLDS:
            yield (
                f"Duct '{self.name}': the Reynolds number between its fins is {reynolds:,.0f}, over the laminar limit "
                f"of {correlations.LAMINAR_DUCT_REYNOLDS:,}. The real h and pressure drop are probably higher."
            )


def films_of(network: Network) -> list[OuterFilm | ChannelFilm]:
    cells, films = network.cells, list[OuterFilm | ChannelFilm]()
    for index, boundary in enumerate(cells.problem.boundaries):
        if boundary.air and len(faces := cells.exposed[cells.exposed_boundary == index]):
            if isinstance(boundary.air, Convection):
                films.append(OuterFilm(network, index, faces, boundary.air))
            elif isinstance(boundary.air, FinChannels) and boundary.air.supply:
                films.append(ChannelFilm(network, index, faces, boundary.air))
    return films
