"""How much heat goes round a contact's rim, through a filler that touches both of its sides.

A contact has no thickness, so that way round would be infinitely short, and would carry more heat on every finer grid.
A real joint is a layer, of thickness t. Round its rim, a filler that spans an angle θ out to a distance L conducts
(k/θ) [ln(L θ / π t) + 3/2] for each unit of length. A filler whose conductivity falls linearly to nothing within a
distance (π/θ) t / √e of a rim with no thickness conducts just the same, and needs no cells of its own.

A cell that touches the rim holds that whole fall. It gets the conductivity at which it carries what the filler within
it should, so that a grid need not be finer than the layer to be right.
"""

import math
from typing import NamedTuple

import numpy as np

from optolife.arrays import Floats, Ints
from optolife.geometries.shapes.polyhedra import normals_and_areas
from optolife.thermal.mesh.cells import Cells

#: Of a joint that states none: a bond line, or the bow of two dry faces.
_USUAL_THICKNESS = 50e-6
#: In W/(m·K). No layer conducts better than solder, so a very good joint must be a thinner one.
_BEST_LAYER = 50.0
#: In m: the pieces of rim round which cells are looked for, and the spacing of the points that find those on it.
_SEARCHED_PIECE, _PROBED_PIECE, _MOST_PIECES = 400e-6, 25e-6, 200_000
#: The mean of the two schemes passes this many times k/θ through the cells at a rim, as if they were whole filler from
#: a 27th of their width outwards.
_THROUGH_RIM_CELLS = 3.3


class _Rims(NamedTuple):
    """Straight pieces of rim. Each is listed once for each side on which a filler lies."""

    start: Floats
    end: Floats
    #: From the rim to a point just inside the filler.
    into_filler: Floats
    filler: Ints
    reach: Floats


def rim_factors(cells: Cells) -> Floats:
    """For each cell, the share of its conductivity that it keeps."""
    if not (cells.problem.all_contacts and len(cells.joints[0])):
        return np.broadcast_to(1.0, cells.count)
    factors = np.ones(cells.count)
    rims = _rims(cells)
    if not len(rims.filler):
        return factors
    for cell, factor in (_near_rims(cells, rims), _on_rims(cells, rims)):
        np.minimum.at(factors, cell, factor)
    return factors


def _near_rims(cells: Cells, rims: _Rims) -> tuple[Ints, Floats]:
    from scipy.spatial import KDTree

    rims = _in_pieces(rims, _SEARCHED_PIECE)
    candidates = np.flatnonzero(np.isin(cells.owner, rims.filler))
    centres = cells.centres_of(candidates)
    radii = rims.reach + np.linalg.norm(rims.end - rims.start, axis=1) / 2
    nearby = KDTree(centres, balanced_tree=False).query_ball_point((rims.start + rims.end) / 2, radii)
    piece = np.repeat(np.arange(len(nearby)), [len(own) for own in nearby])
    near = np.concatenate(nearby).astype(int)
    is_filler = cells.owner[candidates[near]] == rims.filler[piece]
    piece, near = piece[is_filler], near[is_filler]
    return candidates[near], _distances(centres[near], rims.start[piece], rims.end[piece]) / rims.reach[piece]


def _on_rims(cells: Cells, rims: _Rims) -> tuple[Ints, Floats]:
    rims = _in_pieces(rims, _PROBED_PIECE)
    cell = cells.cells_at((rims.start + rims.end) / 2 + rims.into_filler)
    piece = np.flatnonzero((cell >= 0) & (cells.owner[cell] == rims.filler))
    along = (rims.end - rims.start)[piece]
    arm = np.cross(cells.centres_of(cell[piece]) - rims.start[piece], along)
    width = math.sqrt(2) * np.linalg.norm(arm, axis=1) / np.linalg.norm(along, axis=1)
    in_reaches = width / rims.reach[piece]
    within_width = np.where(in_reaches < 1, in_reaches, 1 + np.log(in_reaches.clip(1)))
    return cell[piece], within_width / _THROUGH_RIM_CELLS


def _rims(cells: Cells) -> _Rims:
    faces, conductance = cells.joints
    triangles, face = cells.triangles(faces)
    start, end = triangles.reshape(-1, 3), np.roll(triangles, -1, axis=1).reshape(-1, 3)
    normal, face = normals_and_areas(triangles)[0].repeat(3, axis=0), face.repeat(3)
    outward = np.cross(end - start, normal)
    outward /= np.linalg.norm(outward, axis=1, keepdims=True).clip(1e-200)

    # The way round leads from the near solid, past the edge on its own side and then on the other, to the far solid.
    offsets = 3 * cells.tolerance * np.array([outward - normal, outward + normal])
    past_edge = [cells.cells_at((start + end) / 2 + offset) for offset in offsets]
    way = np.append(cells.owner, -1)[[faces.cell[face], *past_edge, cells.neighbour[faces.index][face]]]
    is_open = (way >= 0).all(axis=0) & (cells.contact_between[way[:-1], way[1:]] < 0).all(axis=0)

    # Where the third solid is not the poorest conductor, the way round has a finite conductance as it is.
    conductivity = np.array([np.prod(solid.material.conductivity) for solid in cells.problem.solids])[way]
    is_filler = is_open & (conductivity[1:3] < np.minimum(conductivity[0], conductivity[3]))
    side, edge = np.nonzero(is_filler)
    right_angles = is_filler.sum(axis=0)[edge]

    stated = np.array([each.thickness or 0.0 for each in cells.problem.all_contacts])[cells.contact[faces.index]]
    assumed = np.minimum(_USUAL_THICKNESS, _BEST_LAYER * cells.area(faces) / conductance)
    thickness = np.where(stated > 0, stated, assumed)[face[edge]]
    reach = 2 / right_angles * thickness / math.sqrt(math.e)
    return _Rims(start[edge], end[edge], offsets[side, edge], way[1 + side, edge], reach)


def _in_pieces(rims: _Rims, length: float) -> _Rims:
    along = rims.end - rims.start
    lengths = np.linalg.norm(along, axis=1)
    counts = np.ceil(lengths / max(length, lengths.sum() / _MOST_PIECES)).astype(int).clip(1)
    whole = np.repeat(np.arange(len(counts)), counts)
    number = np.arange(len(whole)) - (np.cumsum(counts) - counts)[whole]
    stride = (along / counts[:, np.newaxis])[whole]
    start = rims.start[whole] + number[:, np.newaxis] * stride
    return _Rims(start, start + stride, rims.into_filler[whole], rims.filler[whole], rims.reach[whole])


def _distances(points: Floats, start: Floats, end: Floats) -> Floats:
    along = end - start
    share = np.einsum("ij,ij->i", points - start, along) / np.einsum("ij,ij->i", along, along).clip(1e-200)
    return np.asarray(np.linalg.norm(points - start - share.clip(0, 1)[:, np.newaxis] * along, axis=1))
