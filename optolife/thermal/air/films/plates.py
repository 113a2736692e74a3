"""How a boundary's faces are divided into the plates that the correlations are for."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import ConvexHull

from optolife.arrays import Bools, Floats, Ints
from optolife.geometries.shapes.polyhedra import rotation_matrix, vector_areas
from optolife.geometries.shapes.ray_casting import first_fronts, triangle_tree
from optolife.geometries.shapes.solids import FACES
from optolife.thermal.air_conditions import Convection
from optolife.thermal.mesh.cells import Cells, Faces, sum_by

#: About the thickness of a boundary layer in still air, in m. Faces that are set further back than this share none.
_LAYER = 5e-3
#: A surface that is further ahead than this, in m, takes under 1 % from a plate's h. Nearer ones make a channel, and
#: channels whose widths differ by less than this ratio share one h.
_WIDEST_CHANNEL, _LIKE_WIDTHS = 40e-3, 1.2


@dataclass(frozen=True)
class Plate:
    #: The way that it looks, as an index into FACES.
    side: int
    #: Along gravity for a plate that stands, and area over perimeter for one that lies.
    natural_length: float
    forced_length: float
    #: 1 if it faces up, −1 if down, 0 if sideways.
    upward: int
    #: For the wall of a channel: its width, and whether air can rise straight through it.
    gap: float | None = None
    is_chimney: bool = False

    def facing(self, difference: float) -> str:
        return "sideways" if not self.upward else "up" if self.upward * difference > 0 else "down"


def plates_of(cells: Cells, faces: Faces, convection: Convection) -> tuple[list[Plate], Ints]:
    """With the plate that each face is in. A plate's faces are of one body, and look the same way."""
    plates, plate_of_face = _open_plates(cells, faces, convection)
    if convection.speed:
        return plates, plate_of_face
    gaps, is_chimney = _channels(cells, faces)
    width_class = np.where(gaps > 0, np.round(np.log(gaps.clip(1e-9)) / np.log(_LIKE_WIDTHS)), 0)
    keys = [plate_of_face, width_class, is_chimney]
    _, firsts, group = np.unique(keys, axis=1, return_index=True, return_inverse=True)
    group, area = group.ravel(), cells.area(faces)
    mean_gaps = np.bincount(group, gaps * area) / np.bincount(group, area)
    return [
        replace(plates[plate_of_face[face]], gap=gap or None, is_chimney=bool(is_chimney[face]))
        for face, gap in zip(firsts, mean_gaps.tolist(), strict=True)
    ], group


def _channels(cells: Cells, faces: Faces) -> tuple[Floats, Bools]:
    """For each face, the width of the channel that most of it is a wall of, or 0; and whether that is a chimney."""
    sights = cells.sights(faces)
    walled = np.flatnonzero((sights.distance < _WIDEST_CHANNEL) & (sights.squareness > 0.7))
    if not len(walled):
        return np.zeros(len(faces)), np.zeros(len(faces), dtype=bool)
    face, area, distance = sights.face[walled], sights.area[walled], sights.distance[walled]
    middles = sights.point[walled] + sights.normal[walled] * distance[:, np.newaxis] / 2
    vertical = np.tile(np.eye(3)[FACES.index(cells.problem.gravity) // 2], (len(walled), 1))
    surface = triangle_tree(cells.triangles(cells.exposed)[0])
    is_clear = np.isinf([first_fronts(surface, middles, way * vertical)[1] for way in (1, -1)]).all(axis=0)
    in_channel = sum_by(face, area, len(faces))
    is_wall = in_channel > sum_by(sights.face, sights.area, len(faces)) / 2
    gaps = sum_by(face, area * distance, len(faces)) / in_channel.clip(1e-200)
    return gaps * is_wall, is_wall & (sum_by(face, area * is_clear, len(faces)) > in_channel / 2)


def _open_plates(cells: Cells, faces: Faces, convection: Convection) -> tuple[list[Plate], Ints]:
    down, along = FACES.index(cells.problem.gravity), FACES.index(convection.direction) // 2
    body_of_face = _bodies(cells)[cells.owner[faces.cell]]
    plates, plate_of_face = list[Plate](), np.empty(len(faces), dtype=int)
    for body in np.unique(body_of_face):
        own = np.flatnonzero(body_of_face == body)
        triangles, face = cells.triangles(faces[own])
        if not convection.speed:
            # Still air has no direction but gravity's, so the body's own sides stand in for the model's axes.
            triangles = _squared_up(triangles, down // 2)
        side_of_face = _facing(triangles, face, down // 2)
        body_length = float(np.ptp(triangles[:, :, along]))
        for side in np.unique(side_of_face).tolist():
            looking = np.flatnonzero(side_of_face[face] == side)
            layer = np.zeros(len(looking), dtype=int) if convection.speed else _layers(triangles[looking, :, side // 2])
            for chosen in (looking[layer == each] for each in np.unique(layer)):
                plate_of_face[own[face[chosen]]] = len(plates)
                plates.append(_plate(triangles[chosen].reshape(-1, 3), side, down, along, body_length))
    return plates, plate_of_face


def _bodies(cells: Cells) -> Ints:
    """The same number for solids that are joined."""
    faces, count = cells.interfaces, len(cells.problem.solids)
    pairs = cells.owner[faces.cell], cells.owner[cells.neighbour[faces.index]]
    return np.asarray(connected_components(sparse.coo_array((np.ones(len(faces)), pairs), shape=(count, count)))[1])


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


def _layers(depths: Floats) -> Ints:
    """From the depths of triangles' corners: the same number for those that no wide step sets apart."""
    nearest, farthest = depths.min(axis=1), depths.max(axis=1)
    order = np.argsort(nearest)
    steps = nearest[order][1:] - np.maximum.accumulate(farthest[order])[:-1]
    layer = np.empty(len(order), dtype=int)
    layer[order] = np.append(0, np.cumsum(steps > _LAYER * (1 + 1e-6)))
    return layer


def _plate(corners: Floats, side: int, down: int, along: int, body_length: float) -> Plate:
    extent, outline = np.ptp(corners, axis=0), np.delete(corners, side // 2, axis=1)
    upward = 0 if side // 2 != down // 2 else -1 if side == down else 1
    natural = _area_over_perimeter(outline) if upward else extent[down // 2]
    # Ends that meet the stream squarely are small, and get the h of the faces beside them.
    forced = extent[along] if side // 2 != along else max(body_length, np.ptp(outline, axis=0).min())
    return Plate(side, float(natural), float(forced), upward)


def _area_over_perimeter(points: Floats) -> float:
    # In two dimensions a hull's volume is its area, and its area is its perimeter. The jog lets a sliver have one.
    hull = ConvexHull(points, qhull_options="QJ")
    return float(hull.volume / hull.area)
