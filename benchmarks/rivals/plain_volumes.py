"""Cell-centred finite volumes, with PyAMG's classical multigrid and CG."""

import numpy as np
import pyamg
from model import CONDUCTIVITY, DRIVER, FILM, grid, heat_density, report
from scipy import sparse

planes, owner = grid()
filled, widths = owner >= 0, np.meshgrid(*map(np.diff, planes), indexing="ij", sparse=True)
volume, count = widths[0] * widths[1] * widths[2], int(filled.sum())
number = np.pad(
    np.where(filled, np.cumsum(filled).reshape(filled.shape) - 1, -1).astype(np.int32), 1, constant_values=-1
)
diagonal, rows, columns, values = np.zeros(count), [], [], []
for axis in range(3):
    area = (volume / widths[axis])[filled]
    half = np.broadcast_to(widths[axis], owner.shape)[filled] / 2 / CONDUCTIVITY[owner[filled], axis]
    for shift in (1, -1):
        neighbour = np.roll(number, shift, axis)[1:-1, 1:-1, 1:-1][filled]
        conductance = area / (half + np.where(neighbour < 0, 1 / FILM, half[neighbour]))
        diagonal += conductance
        inner = np.flatnonzero(neighbour >= 0).astype(np.int32)
        rows.append(inner), columns.append(neighbour[inner]), values.append(-conductance[inner])
matrix = sparse.csr_matrix((np.concatenate(values), (np.concatenate(rows), np.concatenate(columns))), (count, count))
matrix = (matrix + sparse.diags(diagonal)).tocsr()
heat = (heat_density(owner, volume) * volume)[filled]
rise, failed = pyamg.ruge_stuben_solver(matrix).solve(heat, tol=1e-6, accel="cg", maxiter=300, return_info=True)
assert not failed
chip = owner[filled] == DRIVER
report(np.average(rise[chip], weights=volume[filled][chip]), count)
