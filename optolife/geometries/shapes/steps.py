"""Boxes that stand for a shape on a tensor grid, which resolved airflow and the FiPy engine need."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from optolife.arrays import Floats
from optolife.errors import InputError
from optolife.geometries.shapes.solids import Box, Solid

_MOST_FLATS, _MOST_BLOCKS, _USUAL_STEPS = 30, 400_000, 40


def with_steps(solid: Solid, resolution: float | None = None) -> Solid:
    """Flat faces along the axes are kept exactly, and the rest is stepped. A solid that has its steps keeps them."""
    if not solid.shape or solid.pieces:
        return solid
    if np.ptp(solid.material.conductivity) and not np.allclose(
        solid.conductivity_tensor, np.diag(solid.material.conductivity)
    ):
        raise InputError("its conductivity turns with it, which resolved airflow cannot follow. Use a correlation.")
    triangles = solid.shape.triangles
    low, high = triangles.min(axis=(0, 1)), triangles.max(axis=(0, 1))
    a, b, c = (triangles - low).transpose(1, 0, 2)
    normals = np.cross(b - a, c - a) / 2
    step = resolution or float((high - low).max()) / _USUAL_STEPS
    if ((high - low) / step).max() > _MOST_BLOCKS:
        raise InputError("its resolution is absurdly fine. Check its unit.")
    planes = [_planes(triangles, normals, axis, step) for axis in range(3)]
    if np.prod([len(along) - 1 for along in planes], dtype=float) > _MOST_BLOCKS:
        raise InputError(f"a resolution of {step * 1e3:.3g} mm gives over {_MOST_BLOCKS:,} blocks. Make it coarser.")
    inside = np.sum([_cast_rays(triangles, planes, axis) for axis in range(3)], axis=0) >= 2
    if not inside.any():
        raise InputError(f"its walls are all thinner than the resolution of {step * 1e3:.3g} mm. Make that finer.")
    widths = np.meshgrid(*map(np.diff, planes), indexing="ij", sparse=True)
    volumes = widths[0] * widths[1] * widths[2]
    flats, stepped = [], 0.0
    for axis, along in enumerate(planes):
        faces = np.diff(inside, axis=axis, prepend=False, append=False) * (volumes / widths[axis]).take([0], axis)
        by_plane, slack = np.moveaxis(faces, axis, 0).sum(axis=(1, 2)), 1e-4 * np.ptp(along)
        places = np.unique(triangles[np.ptp(triangles[:, :, axis], axis=1) <= slack / 10, 0, axis])
        is_flat = np.searchsorted(places, along + slack) > np.searchsorted(places, along - slack)
        flats.append(tuple(along[is_flat].tolist()))
        stepped += by_plane[~is_flat].sum()
    sloping = np.linalg.norm(normals[(np.ptp(triangles, axis=1) > 1e-5 * (high - low)).all(axis=1)], axis=1).sum()
    share = float(np.clip(sloping / stepped, 3**-0.5, 1)) if stepped else 1.0
    return replace(solid, pieces=_merged_boxes(inside, planes), surface=(share, share, share), flats=tuple(flats))


def _planes(triangles: Floats, normals: Floats, axis: int, step: float) -> Floats:
    along, areas = triangles[:, :, axis], np.linalg.norm(normals, axis=1)
    low, high = along.min(), along.max()
    slack = 1e-5 * (high - low)
    flat = np.ptp(along, axis=1) <= slack
    places, which = np.unique(along[flat, 0], return_inverse=True)
    kept = [low, high]
    for place in places[np.argsort(-np.bincount(which, areas[flat]), kind="stable")][: 10 * _MOST_FLATS]:
        if len(kept) < _MOST_FLATS and np.abs(np.array(kept) - place).min() > 10 * slack:
            kept.append(place)
    edges = np.sort(kept)
    # A facet needs steps along this axis if it leans that way, or if it is a flat that got no plane.
    leaning = (np.abs(normals[:, axis]) > 1e-4 * areas) & ~flat
    unplaced = flat & (np.abs(along[:, :1] - edges).min(axis=1) > 10 * slack)
    starts, ends = along[leaning | unplaced].min(axis=1), along[leaning | unplaced].max(axis=1)
    pieces = [edges[:1]]
    for start, end in pairwise(edges):
        stepped = ((starts < end - slack) & (ends > start + slack)).any()
        pieces.append(np.linspace(start, end, int(np.ceil((end - start) / step)) + 1 if stepped else 2)[1:])
    return np.concatenate(pieces)


def _cast_rays(triangles: Floats, planes: list[Floats], axis: int) -> np.ndarray:
    """Which centres are inside, by rays along an axis."""
    across = [other for other in range(3) if other != axis]
    # Just off the centres, so that no ray runs exactly along an edge.
    u, v = (
        planes[other][:-1] + np.diff(planes[other]) * (0.5 + off)
        for other, off in zip(across, (1.37e-5, 2.91e-5), strict=True)
    )
    flat = triangles[:, :, across]
    first = np.column_stack([np.searchsorted(at, flat[:, :, n].min(axis=1)) for n, at in enumerate((u, v))])
    spans = np.column_stack([np.searchsorted(at, flat[:, :, n].max(axis=1)) for n, at in enumerate((u, v))]) - first
    counts = spans.prod(axis=1)
    if counts.sum() > 50 * _MOST_BLOCKS:
        raise InputError("it is too intricate for this resolution. Simplify it, or make the resolution coarser.")
    facet = np.repeat(np.arange(len(counts)), counts)
    rows, columns = np.divmod(np.arange(len(facet)) - (np.cumsum(counts) - counts)[facet], spans[facet, 1])
    i, j = first[facet, 0] + rows, first[facet, 1] + columns
    x, y = flat[facet, :, 0] - u[i, np.newaxis], flat[facet, :, 1] - v[j, np.newaxis]
    weights = np.roll(x, -1, 1) * np.roll(y, 1, 1) - np.roll(y, -1, 1) * np.roll(x, 1, 1)
    hit = (weights > 0).all(axis=1) | (weights < 0).all(axis=1)
    depth = (weights[hit] * triangles[facet[hit], :, axis]).sum(axis=1) / weights[hit].sum(axis=1)
    order = np.lexsort((depth, j[hit], i[hit]))
    i, j, depth = i[hit][order], j[hit][order], depth[order]
    passed = np.searchsorted((planes[axis][1:] + planes[axis][:-1]) / 2, depth)
    crossings = np.zeros((len(u), len(v), len(planes[axis])), dtype=np.int32)
    np.add.at(crossings, (i, j, passed), 1)
    return np.moveaxis(np.cumsum(crossings, axis=2)[:, :, :-1] % 2 == 1, 2, axis)


def _merged_boxes(inside: np.ndarray, planes: list[Floats]) -> tuple[Box, ...]:
    left, found = inside.copy(), []
    for start in np.argwhere(inside).tolist():
        if not left[tuple(start)]:
            continue
        span = [slice(at, at + 1) for at in start]
        for axis in (2, 1, 0):
            end = span[axis].stop
            while end < left.shape[axis] and left[(*span[:axis], slice(end, end + 1), *span[axis + 1 :])].all():
                end += 1
            span[axis] = slice(start[axis], end)
        left[tuple(span)] = False
        ends = [(float(along[own.start]), float(along[own.stop])) for along, own in zip(planes, span, strict=True)]
        found.append(Box.between([low for low, _ in ends], [high for _, high in ends]))
    return tuple(found)
