"""Which of a board's lands belong to which part, and the shifts that may put parts on them. Lengths are in metres."""

from dataclasses import replace

import numpy as np
import shapely
from scipy.spatial import KDTree

from optolife.arrays import Floats
from optolife.geometries.boards.layouts import BoardLayout, Footprint
from optolife.geometries.boards.packages import size_in_name
from optolife.geometries.boards.parts import part_of
from optolife.inputs.boards.shapes import centres_of

# How far a land's middle may lie from its part's body, and from the middle of a part whose size is not known.
_BEYOND_BODY, _BEYOND_MIDDLE = 1e-3, 5e-3
_OFF_MIDDLE, _CENTRED = 0.15e-3, 0.06e-3
_NEIGHBOURS, _SAMPLE, _ANCHORS, _MOST_SHIFTS = 8, 40, 8, 12


def is_on_its_lands(part: Footprint) -> bool:
    if not part.pads:
        return False
    around = shapely.GeometryCollection(part.pads).envelope
    return bool(around.centroid.distance(shapely.Point(part.x, part.y)) <= _OFF_MIDDLE + 0.03 * around.length)


def likely_shifts(layout: BoardLayout, parts: list[Footprint]) -> list[tuple[float, float]]:
    """Those that put most parts on the middle of a land, or midway between two like ones."""
    middles = {
        side: KDTree(_middles(lands)) for side, lands in zip(("top", "bottom"), layout.lands, strict=True) if lands
    }
    sample = [part for part in parts if part.side in middles]
    sample = sample[:: len(sample) // _SAMPLE + 1]
    if not sample:
        return []
    anchors = sample[:: len(sample) // _ANCHORS + 1]
    shifts = np.vstack([middles[part.side].data - (part.x, part.y) for part in anchors])
    hits = np.zeros(len(shifts))
    for tried, part in enumerate(sample, 1):
        distance, _ = middles[part.side].query(shifts + np.array([part.x, part.y]), distance_upper_bound=_CENTRED)
        hits += distance <= _CENTRED
        is_hopeful = hits >= hits.max() - 3 - 0.2 * tried
        shifts, hits = shifts[is_hopeful], hits[is_hopeful]
    is_likely = hits >= 0.7 * hits.max()
    shifts, hits = shifts[is_likely], hits[is_likely]
    found: list[tuple[float, float]] = []
    while len(shifts) and len(found) < _MOST_SHIFTS:
        is_near = np.linalg.norm(shifts - shifts[hits.argmax()], axis=1) < 3 * _OFF_MIDDLE
        x, y = np.median(shifts[is_near & (hits == hits.max())], axis=0).round(7).tolist()
        found.append((x, y))
        shifts, hits = shifts[~is_near], hits[~is_near]
    return found


def _middles(lands: tuple[shapely.Polygon, ...]) -> Floats:
    centres, areas = centres_of(lands), shapely.area(lands)
    _, near = KDTree(centres).query(centres, list(range(1, min(_NEIGHBOURS, len(lands)) + 1)))
    is_alike = np.isclose(areas[near], areas[:, np.newaxis], rtol=0.02, atol=0)
    return np.unique(((centres[near] + centres[:, np.newaxis]) / 2)[is_alike].round(7), axis=0)


def with_lands(parts: list[Footprint], lands: tuple[shapely.Polygon, ...]) -> list[Footprint]:
    """Each land goes to the part whose body is nearest."""
    if not (parts and lands):
        return parts
    is_sized = [bool(size_in_name(part.package)) for part in parts]
    bodies = [
        part_of("", part, {}).outline if sized else shapely.Point(part.x, part.y)
        for part, sized in zip(parts, is_sized, strict=True)
    ]
    middles, owner = shapely.centroid(lands), np.full(len(lands), -1)
    for chosen, reach in ((np.array(is_sized), _BEYOND_BODY / 4), (np.ones(len(parts), dtype=bool), _BEYOND_MIDDLE)):
        among, free = np.flatnonzero(chosen), np.flatnonzero(owner < 0)
        tree = shapely.STRtree([bodies[index] for index in among])
        (land, part), distance = tree.query_nearest(middles[free], reach, return_distance=True, all_matches=False)
        is_near = ~np.array(is_sized)[among[part]] | (distance < _BEYOND_BODY)
        owner[free[land[is_near]]] = among[part[is_near]]
    # A power package's tab often lies on an opening far larger than itself.
    places = shapely.points([(part.x, part.y) for part in parts])
    part, land = shapely.STRtree(lands).query(places, "within")
    is_bare = ~np.isin(part, owner) | (owner[land] < 0)
    owner[land[is_bare]] = part[is_bare]
    return [replace(part, pads=tuple(lands[at] for at in np.flatnonzero(owner == n))) for n, part in enumerate(parts)]
