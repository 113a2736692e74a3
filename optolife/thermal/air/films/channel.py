"""The fins of a heat sink in a duct."""

from collections.abc import Iterator

import numpy as np

from optolife.arrays import Floats, Ints
from optolife.errors import InputError
from optolife.geometries.shapes.solids import FACES
from optolife.thermal.air.films.grouped import Film, GroupCoupling
from optolife.thermal.air.properties import Air
from optolife.thermal.air.sinks.ducted import DuctedSink
from optolife.thermal.air_conditions import FinChannels
from optolife.thermal.mesh.cells import Faces
from optolife.thermal.schemes.network import Network

#: In W/(m²·K), for the bound on leakage: radiation, convection by a correlation, and a face that is held.
_BY_RADIATION, _BY_CONVECTION, _IF_HELD = 8.0, 30.0, 1e4
_STEEPEST_FALL = 0.3


class ChannelFilm(Film):
    """Each slab of the grid along the flow is a small heat exchanger that warms the air."""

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
        self._is_floor = facing // 2 == fins.upright
        kind = self._is_floor if fins.pins else -octave
        passage = _passages(fins, cells.centre(faces), facing, cells.tolerance)
        self._is_between = passage == 0
        super().__init__(network, boundary, faces, 3 * (16 * (3 * sign * slabs + order) + kind) + passage)
        self._kinds, self._passage = np.divmod(self.groups, 3)
        self.fins, least, area = fins, 1e-9 * fins.length, cells.true_area(faces)
        ends = np.array([np.bincount(self.group, area * each[axis]) / self.area for each in (low, high)])
        self._ends = np.clip(np.sort(sign * (ends - fins.start), axis=0), least, None)
        # The fins' ends, and any floor before them, get the mean h of the channels.
        self._ends[:, (self._ends[1] < 1e3 * least) | (self._kinds // 16 % 3 != 1)] = [[least], [fins.length]]
        self._faces_passage, self._upstream = passage, np.zeros(3)
        self._known: tuple[DuctedSink, Floats, Floats] | None = None

    def sink(self, ambient: float) -> DuctedSink:
        return self._exchanger(ambient)[0]

    def _exchanger(self, ambient: float) -> tuple[DuctedSink, Floats, Floats]:
        """With each slab's h, and the matrix that gives its air's mean rise from all the walls' rises."""
        if not self._known or self._known[0].air.temperature != ambient:
            try:
                sink = DuctedSink(Air(ambient, self.problem.pressure), self.fins)
            except InputError as error:
                raise InputError(f"duct '{self.name}': {error}") from None
            film, mixing = np.empty(len(self.groups)), np.zeros((len(self.groups),) * 2)
            for passage in np.unique(self._passage):
                own = self._passage == passage
                film[own] = sink.films(passage, self._ends[:, own], self._kinds[own] % 16 == 1)
                capacity = sink.rate_in(passage) * sink.air.heat_capacity
                units = (film * self.area)[own] / capacity
                self._upstream[passage] = self._heat_upstream(capacity, float(-np.expm1(-units.sum())))
                mixing[np.ix_(own, own)] = _mixing(units, float(self._upstream[passage]))
            self._known = sink, film, mixing
        return self._known

    def _heat_upstream(self, capacity: float, effectiveness: float) -> float:
        """As a multiple of this sink's. One further upstream is cooler, so less of its heat leaves by other ways."""
        leak = _most_leakage(self.network) if self.fins.in_series > 1 else 0.0
        fall = min(1 / (1 / effectiveness + capacity / leak), _STEEPEST_FALL) if leak else 0.0
        return self.fins.shared + sum((1 - fall) ** -ahead for ahead in range(1, self.fins.in_series))

    def heat_before(self, temperature: Floats, ambient: float) -> Floats:
        """What is in each passage's air when it arrives, in W."""
        return np.asarray(np.bincount(self._faces_passage, self.face_heat(temperature, ambient), 3) * self._upstream)

    def exchange(self, temperature: Floats, ambient: float) -> tuple[Floats, Floats]:
        _, film, mixing = self._exchanger(ambient)
        return film, ambient + mixing @ (self.means @ temperature - ambient)

    def changes(self, temperature: Floats, ambient: float) -> GroupCoupling:
        _, film, mixing = self._exchanger(ambient)
        coupling = -film[:, np.newaxis] * mixing
        return GroupCoupling(self.areas, coupling, self.means)

    def efficiency(self, temperature: Floats, ambient: float) -> float | None:
        """The fins' heat, over what it would be if they were everywhere as warm as the floor between them."""
        cells, (film, air) = self.network.cells, self.exchange(temperature, ambient)
        area = cells.true_area(self.faces) * ~cells.transparent[self.faces.cell] * self._is_between
        if not (area * self._is_floor).any():
            return None
        floor = np.average(temperature[self.network.face_nodes(self.faces)].mean(axis=0), weights=area * self._is_floor)
        ideal = (film[self.group] * area * (floor - air[self.group]))[~self._is_floor].sum()
        return (
            float(self.face_heat(temperature, ambient)[~self._is_floor & self._is_between].sum() / ideal)
            if abs(ideal) > 1e-9
            else None
        )

    def range_warnings(self, temperature: Floats, ambient: float) -> Iterator[str]:
        return (f"Duct '{self.name}': {reason}" for reason in self.sink(ambient).out_of_range())


def _most_leakage(network: Network) -> float:
    """The conductance to the surroundings of every face but the ducts', as if the model were all at one temperature."""
    cells = network.cells
    films = [
        0.0
        if isinstance(own.air, FinChannels)
        else own.h
        + _BY_RADIATION * (own.emissivity or 0)
        + _BY_CONVECTION * bool(own.air)
        + _IF_HELD * bool(own.temperature)
        for own in cells.problem.boundaries
    ]
    return float(cells.true_area(cells.exposed) @ np.array([*films, 0.0])[cells.exposed_boundary])


def _passages(fins: FinChannels, centres: Floats, facing: Ints, tolerance: float) -> Ints:
    """The passage whose air each face meets: 0 between the fins, 1 above them and 2 beside them."""
    if not fins.bundle:
        return np.zeros(len(facing), dtype=int)

    def is_beyond(axis: int) -> np.ndarray:
        assert fins.bundle
        outside = centres[axis] + 2 * tolerance * ((facing == 2 * axis + 1).astype(int) - (facing == 2 * axis))
        return np.asarray((outside < fins.bundle.at[axis] - tolerance) | (outside > fins.bundle.end[axis] + tolerance))

    return np.where(is_beyond(fins.upright), 1, 2 * is_beyond(3 - fins.upright - FACES.index(fins.direction) // 2))


def _mixing(units: Floats, upstream: float) -> Floats:
    """For stretches of wall in a line, each of so many transfer units: their air's mean rises, from their own."""
    mixing, leaving = np.eye(len(units)), np.zeros(len(units))
    for slab, own in enumerate(units):
        gain = -np.expm1(-own) * (mixing[slab] - leaving)
        mixing[slab] -= gain / own
        leaving = leaving + gain
    # The air arrives warmer by a multiple of what it gains here.
    arriving = upstream * leaving / (1 + upstream * leaving.sum())
    return np.asarray(mixing + np.outer(1 - mixing.sum(axis=1), arriving))
