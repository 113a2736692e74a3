"""The cases of shapes.py in Gmsh and scikit-fem: exact geometry, curved quadratic tetrahedra, and the faster solver.

Run it as: python curved_elements.py CASE SIZE, with the elements' size in mm. Lengths are in mm throughout.
"""

import json
import math
import sys

import gmsh
import numpy as np
import pyamg
import skfem
from skfem.helpers import dot

SIGMA, AMBIENT = 5.670374419e-14, 300.0
gmsh.initialize()
gmsh.option.setNumber("General.Terminal", 0)
cad = gmsh.model.occ


def cylinder(radius, length):
    return cad.addCylinder(0, 0, 0, 0, 0, length, radius)


def strap():
    height, climb = 1 / math.cos(math.pi / 6), 22 * math.tan(math.pi / 6)
    corners = [cad.addPoint(x, y, 0) for x, y in ((0, 0), (22, climb), (22, climb + height), (0, height))]
    outline = cad.addCurveLoop([cad.addLine(corners[n - 1], corners[n]) for n in range(4)])
    return cad.extrude([(2, cad.addPlaneSurface([outline]))], 0, 0, 4)[1][1]


def around(points):
    return np.ptp(points[2], axis=0) > 1e-6


# Each has its solids with their conductivities, the last one's power, the cooled faces, h and the emissivity.
CASES = {
    "glued_can": lambda: (
        [(cylinder(4.5, 4), 113), (cylinder(2.85, 4), 0.3), (cylinder(2.8, 4), 17)],
        *(0.5, around, 3e3, 0),
    ),
    "sleeve": lambda: ([(cylinder(5.5, 10), 0.05), (cylinder(4.25, 10), 400)], 0.4, around, 8, 0.9),
    "ball": lambda: (
        [(cad.addSphere(0, 0, 0, 5), 0.1), (cad.addSphere(0, 0, 0, 4), 2e4)],
        *(0.3, lambda points: np.ones(points.shape[-1], dtype=bool), 200, 0),
    ),
    "strap": lambda: (
        [(strap(), 20), (cad.addBox(-2, -2, 0, 2, 5, 4), 1e6), (cad.addBox(22, 11, 0, 2, 5, 4), 1e6)],
        *(0.2, lambda points: points[0].max(axis=0) < -1.99, 1e9, 0),
    ),
}  # fmt: skip


def meshed(solids, size):
    """The mesh, and each element's solid."""
    _, pieces = cad.fragment([(3, tag) for tag, _ in solids], [])
    cad.synchronize()
    for option, value in {"MeshSizeMax": size, "ElementOrder": 2}.items():
        gmsh.option.setNumber(f"Mesh.{option}", value)
    gmsh.model.mesh.generate(3)
    tags, points, _ = gmsh.model.mesh.getNodes()
    owners = {tag: solid for solid, volumes in enumerate(pieces) for _, tag in volumes}
    blocks = [gmsh.model.mesh.getElementsByType(11, tag)[1].reshape(-1, 10) for tag in owners]
    order = np.argsort(tags)
    elements = order[np.searchsorted(tags[order], np.concatenate(blocks))][:, [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]]
    mesh = skfem.MeshTet2(points.reshape(-1, 3).T.copy(), elements.T.copy())
    return mesh, np.repeat(list(owners.values()), [len(block) for block in blocks])


solids, power, is_cooled, h, emissivity = CASES[sys.argv[1]]()
mesh, solid = meshed(solids, float(sys.argv[2]))
basis, outer = skfem.Basis(mesh, skfem.ElementTetP2(), intorder=3), mesh.boundary_facets()
skin = basis.boundary(outer[is_cooled(mesh.p[:, mesh.facets[:, outer]])])
conductivity = 1e-3 * np.array([k for _, k in solids])[solid, np.newaxis]
stiffness = skfem.BilinearForm(lambda u, v, _: conductivity * dot(u.grad, v.grad)).assemble(basis)
heated = skfem.LinearForm(lambda v, _: (solid == len(solids) - 1)[:, np.newaxis] * v).assemble(basis)
heated /= heated.sum()
rise, step = basis.zeros(), np.inf
while step > 1e-3 * rise.max():
    surface = AMBIENT + skin.interpolate(rise)
    slope = 1e-6 * h + 4 * emissivity * SIGMA * surface**3
    loss = 1e-6 * h * (surface - AMBIENT) + emissivity * SIGMA * (surface**4 - AMBIENT**4)
    matrix = stiffness + skfem.BilinearForm(lambda u, v, _, slope=slope: slope * u * v).assemble(skin)
    residual = power * heated - stiffness @ rise - skfem.LinearForm(lambda v, _, q=loss: q * v).assemble(skin)
    if basis.N < 10_000:
        change = skfem.solve(matrix, residual)
    else:
        change = pyamg.smoothed_aggregation_solver(matrix.tocsr()).solve(residual, tol=1e-6, accel="cg", maxiter=3000)
    rise, step = rise + change, np.abs(change).max() * bool(emissivity)
print(json.dumps({"rise": heated @ rise, "unknowns": int(basis.N)}))
