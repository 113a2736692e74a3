"""Grouping radiating faces into patches, each of which is irradiated evenly."""

import numpy as np

from optolife.arrays import Floats, Ints
from optolife.thermal.mesh.cells import Cells, Faces

# Patches shrink near this many solids at most, those with the most power.
_MOST_NEIGHBOURS = 60


def patch_numbers(cells: Cells, faces: Faces, surface: Ints, budget: int) -> Ints:
    """Number the patches: faces of one surface that look one way, in squares that are smaller near small solids."""
    area, centre, (low, high) = cells.area(faces), cells.centre(faces), cells.bounds(faces)
    reach = _irradiation_length(cells, centre, surface)
    # Pitches go in powers of two, so that neighbouring faces mostly agree on their bins.
    octave = np.round(np.log2(reach / reach.min())).astype(np.int64)
    pitch = 2.0**octave * np.sqrt((area / 4.0**octave).sum() / budget)
    sheet = _sheets(cells, faces, surface, pitch)
    key = sheet * (octave.max() + 1) + octave
    for middle, starts, ends in zip(centre, low, high, strict=True):
        first, last = np.full(sheet.max() + 1, np.inf), np.full(sheet.max() + 1, -np.inf)
        np.minimum.at(first, sheet, starts)
        np.maximum.at(last, sheet, ends)
        width = (last - first)[sheet] + cells.tolerance * 1e-9
        bins = np.maximum(np.round(width / pitch), 1)
        # The nudge keeps a centre that lies on a bin's edge from changing bins with rounding.
        chosen = np.clip((middle - first[sheet]) / width * bins + 1e-9, 0, bins - 1).astype(np.int64)
        _, key = np.unique(key * (chosen.max() + 1) + chosen, return_inverse=True)
    return key


def _sheets(cells: Cells, faces: Faces, surface: Ints, pitch: Floats) -> Ints:
    sizes = np.array([max(solid.box.size) for solid in cells.problem.solids] + [np.inf])
    finest = np.full(surface.max() + 1, np.inf)
    np.minimum.at(finest, surface, pitch)
    is_small = sizes[np.minimum(surface, len(sizes) - 1)] < 2 * finest[surface]
    sheet = cells.sheets(faces, is_small)
    return np.unique(surface.astype(np.int64) * (sheet.max() + 1) + sheet, return_inverse=True)[1]


def _irradiation_length(cells: Cells, centre: Floats, surface: Ints) -> Floats:
    """The distance over which the irradiation of each face can change: that to a solid, plus half its width."""
    solids, reach = cells.problem.solids, np.full(len(surface), np.ptp(centre, axis=1).max() + cells.tolerance)
    facing = sorted(np.unique(surface[surface < len(solids)]).tolist(), key=lambda index: -solids[index].power)
    for index in facing[: _MOST_NEIGHBOURS if len(facing) <= _MOST_NEIGHBOURS else _MOST_NEIGHBOURS // 5]:
        box = solids[index].box
        outside = np.maximum(np.maximum(box.at - centre.T, centre.T - box.end), 0)
        width = sorted(box.size)[1]
        reach = np.minimum(reach, np.linalg.norm(outside, axis=1) + np.where(surface == index, width, width / 2))
    return reach
