"""FiPy with harmonic faces, and its CG preconditioned by PyAMG. Its mesh is a whole box, so the outside is held."""

import fipy
import numpy as np
import pyamg
from fipy.solvers.scipy import LinearPCGSolver
from fipy.solvers.scipy.preconditioners.scipyPreconditioner import ScipyPreconditioner
from model import CONDUCTIVITY, DRIVER, FILM, grid, heat_density, report


class Multigrid(ScipyPreconditioner):
    def _applyToMatrix(self, matrix):
        return pyamg.ruge_stuben_solver(matrix.tocsr()).aspreconditioner(), matrix


planes, owner = grid()
mesh, owner = fipy.Grid3D(*map(np.diff, planes)), owner.ravel(order="F")
volume, normal = np.asarray(mesh.cellVolumes), np.abs(np.asarray(mesh.faceNormals))
harmonic = sum(
    normal[axis] * fipy.CellVariable(mesh=mesh, value=CONDUCTIVITY[owner, axis]).harmonicFaceValue.value
    for axis in range(3)
)
beside, beyond = np.ma.filled(mesh.faceCellIDs, 0), np.ma.getmaskarray(mesh.faceCellIDs)
solid = (owner[beside] >= 0) & ~beyond
side, face = np.nonzero(solid & ~solid[::-1])
cell, axis = beside[side, face], normal[:, face].argmax(axis=0)
half = np.abs(mesh.faceCenters.value[axis, face] - mesh.cellCenters.value[axis, cell])
film = np.bincount(
    cell, np.asarray(mesh._faceAreas)[face] / (1 / FILM + half / CONDUCTIVITY[owner[cell], axis]), len(owner)
)
loss = fipy.CellVariable(mesh=mesh, value=np.where(owner < 0, 1e6, film / volume))
source = fipy.CellVariable(mesh=mesh, value=heat_density(owner, volume))
rise, solver = fipy.CellVariable(mesh=mesh), LinearPCGSolver(1e-6, criterion="RHS", iterations=300, precon=Multigrid())
equation = fipy.ImplicitSourceTerm(loss) - fipy.DiffusionTerm(fipy.FaceVariable(mesh=mesh, value=harmonic)) == source
equation.solve(rise, solver=solver)
assert solver.convergence.status_code == 0
report(np.average(rise.value[owner == DRIVER], weights=volume[owner == DRIVER]), (owner >= 0).sum())
