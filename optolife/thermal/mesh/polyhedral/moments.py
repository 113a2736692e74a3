"""Areas, volumes, centroids and extents of polygons and of convex cells. Compiled with Numba."""

import math

import numpy as np

from optolife.arrays import Floats, Ints
from optolife.compiled import compiled
from optolife.thermal.mesh.polyhedral.clipping import END, CellTree, Polygons


@compiled(inline="always")
def _triangle_area(points: Floats, a: int, b: int, c: int) -> float:
    ux, uy, uz = points[b, 0] - points[a, 0], points[b, 1] - points[a, 1], points[b, 2] - points[a, 2]
    vx, vy, vz = points[c, 0] - points[a, 0], points[c, 1] - points[a, 1], points[c, 2] - points[a, 2]
    return math.sqrt((uy * vz - uz * vy) ** 2 + (uz * vx - ux * vz) ** 2 + (ux * vy - uy * vx) ** 2) / 2


@compiled()
def polygon_centroids(polygons: Polygons) -> tuple[Floats, Floats]:
    """Each polygon's area and centroid."""
    start, size, points = polygons
    areas, centres = np.full(len(start), 1e-200), np.zeros((len(start), 3))
    for polygon in range(len(start)):
        a = start[polygon]
        for b in range(a + 1, a + size[polygon] - 1):
            area = _triangle_area(points, a, b, b + 1)
            areas[polygon] += area
            for axis in range(3):
                centres[polygon, axis] += area * (points[b, axis] + points[b + 1, axis] - 2 * points[a, axis]) / 3
        for axis in range(3):
            centres[polygon, axis] = points[a, axis] + centres[polygon, axis] / areas[polygon]
    return areas, centres


@compiled()
def second_moments(polygons: Polygons, group: Ints, about: Floats, weights: Floats) -> Floats:
    """For each group of polygons, the weighted sum of ∫ r rᵀ dA, with r measured from the group's point `about`."""
    start, size, points = polygons
    moments, r = np.zeros((len(about), 3, 3)), np.empty((4, 3))
    for polygon in range(len(start)):
        a, own = start[polygon], group[polygon]
        for b in range(a + 1, a + size[polygon] - 1):
            weight = weights[polygon] * _triangle_area(points, a, b, b + 1) / 12
            for i in range(3):
                r[0, i], r[1, i] = points[a, i] - about[own, i], points[b, i] - about[own, i]
                r[2, i] = points[b + 1, i] - about[own, i]
                r[3, i] = r[0, i] + r[1, i] + r[2, i]
            for i in range(3):
                for j in range(3):
                    products = r[0, i] * r[0, j] + r[1, i] * r[1, j] + r[2, i] * r[2, j] + r[3, i] * r[3, j]
                    moments[own, i, j] += weight * products
    return moments


@compiled()
def polygon_spans(polygons: Polygons, axes: Floats) -> tuple[Floats, Floats]:
    """The least and greatest coordinates of each polygon along the rows of `axes`."""
    start, size, points = polygons
    low, high = np.full((len(start), 3), np.inf), np.full((len(start), 3), -np.inf)
    for polygon in range(len(start)):
        for row in range(start[polygon], start[polygon] + size[polygon]):
            for a in range(3):
                x = points[row, 0] * axes[a, 0] + points[row, 1] * axes[a, 1] + points[row, 2] * axes[a, 2]
                low[polygon, a], high[polygon, a] = min(low[polygon, a], x), max(high[polygon, a], x)
    return low, high


@compiled(inline="always")
def _span(tree: CellTree, cell: int, x: float, y: float, z: float, near: float) -> tuple[float, float, float]:
    link, low, high, nearest, points = tree.first_link[cell], np.inf, -np.inf, np.inf, tree.points
    while link != END:
        face = link // 2
        for row in range(tree.start[face], tree.start[face] + tree.size[face]):
            at = points[row, 0] * x + points[row, 1] * y + points[row, 2] * z
            low, high = min(low, at), max(high, at)
            nearest = at if abs(at - near) < abs(nearest - near) else nearest
        link = tree.next_link[face, link % 2]
    return low, high, nearest


@compiled()
def cell_spans(tree: CellTree, cells: Ints, directions: Floats) -> tuple[Floats, Floats, Floats]:
    """Along each leaf's own direction: where it begins and ends, and its faces' corner that is nearest the middle."""
    low, high, nearest = np.empty(len(cells)), np.empty(len(cells)), np.empty(len(cells))
    for job in range(len(cells)):
        x, y, z = directions[job, 0], directions[job, 1], directions[job, 2]
        low[job], high[job], _ = _span(tree, cells[job], x, y, z, 0.0)
        nearest[job] = _span(tree, cells[job], x, y, z, (low[job] + high[job]) / 2)[2]
    return low, high, nearest


@compiled()
def cell_centroids(tree: CellTree, cells: Ints) -> tuple[Floats, Floats]:
    """Each leaf's volume and centroid."""
    volumes, centres, points = np.full(len(cells), 1e-200), np.zeros((len(cells), 3)), tree.points
    for job in range(len(cells)):
        link = tree.first_link[cells[job]]
        apex = tree.start[link // 2]
        while link != END:
            face = link // 2
            a, plane = tree.start[face], tree.planes[tree.face_plane[face]]
            depth = points[apex, 0] * plane[0] + points[apex, 1] * plane[1] + points[apex, 2] * plane[2] - plane[3]
            for b in range(a + 1, a + tree.size[face] - 1):
                volume = _triangle_area(points, a, b, b + 1) * abs(depth) / 3
                volumes[job] += volume
                for i in range(3):
                    centres[job, i] += (
                        volume * (points[a, i] + points[b, i] + points[b + 1, i] - 3 * points[apex, i]) / 4
                    )
            link = tree.next_link[face, link % 2]
        for i in range(3):
            centres[job, i] = points[apex, i] + centres[job, i] / volumes[job]
    return volumes, centres


@compiled(inline="always")
def _along(tensor: Floats, x: float, y: float, z: float) -> float:
    squares = tensor[0, 0] * x * x + tensor[1, 1] * y * y + tensor[2, 2] * z * z
    return squares + 2 * (tensor[0, 1] * x * y + tensor[0, 2] * x * z + tensor[1, 2] * y * z)


@compiled()
def imprints(tree: CellTree, cells: Ints, owner: Ints, conductivity: Floats) -> tuple[Floats, Floats]:
    """For each leaf, the edge between its neighbours that lies furthest inside one of its sides, as a plane across it.

    With it comes how far inside that is, over the leaf's depth, with lengths scaled so that it conducts alike each way.
    """
    ratios, planes, points = np.zeros(len(cells)), np.zeros((len(cells), 4)), tree.points
    for job in range(len(cells)):
        cell, link, faces = cells[job], tree.first_link[cells[job]], 0
        tensor = conductivity[owner[cell]]
        while link != END:
            face, beyond = link // 2, tree.face_cells[link // 2, 1 - link % 2]
            link, other, faces = tree.next_link[face, link % 2], tree.first_link[cell], 0
            while other != END and faces < 2:
                faces += tree.face_plane[other // 2] == tree.face_plane[face]
                other = tree.next_link[other // 2, other % 2]
            if faces < 2 or beyond < 0 or owner[beyond] < 0:
                continue
            nx, ny, nz, _ = tree.planes[tree.face_plane[face]]
            low, high, _ = _span(tree, cell, nx, ny, nz, 0.0)
            depth, start, size = (high - low) / math.sqrt(_along(tensor, nx, ny, nz)), tree.start[face], tree.size[face]
            for corner in range(size):
                a, b = start + corner, start + (corner + 1) % size
                ex, ey, ez = points[b, 0] - points[a, 0], points[b, 1] - points[a, 1], points[b, 2] - points[a, 2]
                length = math.sqrt(ex * ex + ey * ey + ez * ez)
                if length < 0.01 * (high - low):
                    continue
                x, y, z = (ey * nz - ez * ny) / length, (ez * nx - ex * nz) / length, (ex * ny - ey * nx) / length
                at = points[a, 0] * x + points[a, 1] * y + points[a, 2] * z
                first, last, _ = _span(tree, cell, x, y, z, 0.0)
                ratio = min(at - first, last - at) / math.sqrt(_along(tensor, x, y, z)) / depth
                if ratio > ratios[job] * (1 + 1e-6):
                    ratios[job] = ratio
                    planes[job, 0], planes[job, 1], planes[job, 2], planes[job, 3] = x, y, z, at
    return ratios, planes


@compiled()
def quadratic_forms(tensors: Floats, which: Ints, vectors: Floats) -> Floats:
    """vᵀ M v for each vector and its own symmetric tensor."""
    found = np.empty(len(which))
    for row in range(len(which)):
        found[row] = _along(tensors[which[row]], vectors[row, 0], vectors[row, 1], vectors[row, 2])
    return found
