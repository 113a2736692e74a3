"""Quadratic elements in scikit-fem, with PyAMG and CG.

Twenty-node bricks with smoothed aggregation beat 27-node bricks and tetrahedra, classical multigrid and SuperLU.
"""

import numpy as np
import pyamg
import skfem
from model import CONDUCTIVITY, DRIVER, FILM, grid, heat_density, report

planes, owner = grid()
widths = np.meshgrid(*map(np.diff, planes), indexing="ij", sparse=True)
density = heat_density(owner, widths[0] * widths[1] * widths[2])
mesh = skfem.MeshHex.init_tensor(*planes)
place = tuple(np.searchsorted(each, x) - 1 for each, x in zip(planes, mesh.p[:, mesh.t].mean(axis=1), strict=True))
kept = np.flatnonzero(owner[place] >= 0)
mesh, solid, heat = mesh.restrict(kept), owner[place][kept], density[place][kept]
element = skfem.ElementHexS2()
basis = skfem.Basis(mesh, element, intorder=4)
conductivity = CONDUCTIVITY[solid].T[:, :, np.newaxis]
matrix = skfem.BilinearForm(lambda u, v, _: (conductivity * u.grad * v.grad).sum(axis=0), nthreads=2).assemble(basis)
matrix += skfem.BilinearForm(lambda u, v, _: FILM * u * v).assemble(skfem.FacetBasis(mesh, element))
source, chip = (
    skfem.LinearForm(lambda v, _, q=q: q[:, np.newaxis] * v).assemble(basis) for q in (heat, solid == DRIVER)
)
solver = pyamg.smoothed_aggregation_solver(matrix.tocsr())
rise, failed = solver.solve(source, tol=1e-6, accel="cg", maxiter=3000, return_info=True)
assert not failed
report(chip @ rise / chip.sum(), basis.N)
