"""Carrying a flow, or a mean over cells, from one grid to another."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy.interpolate import make_interp_spline

from optolife.arrays import Floats


class GridTransfer:
    """Between two grids that both have the `required` planes, and reach no further.

    Fluxes across an axis are summed along it, interpolated by a cubic spline between each two required planes, and
    differenced again. That commutes with the divergence, so a flow conserves mass on any grid and never enters a wall.
    """

    def __init__(self, required: Sequence[Floats], old: Sequence[Floats], new: Sequence[Floats]) -> None:
        self._at_planes = [_interpolation(*each) for each in zip(required, old, new, strict=True)]
        self._over_slabs = [np.diff(np.cumsum(each[:, :0:-1], axis=1)[:, ::-1], axis=0) for each in self._at_planes]

    def fluxes(self, by_axis: Sequence[Floats]) -> list[Floats]:
        return [
            _applied([self._at_planes[each] if each == axis else self._over_slabs[each] for each in range(3)], flux)
            for axis, flux in enumerate(by_axis)
        ]

    def amounts(self, per_cell: Floats) -> Floats:
        """Keeps the total in each block between required planes."""
        return _applied(self._over_slabs, per_cell)


def _applied(matrices: Sequence[Floats], array: Floats) -> Floats:
    for matrix in matrices:
        array = np.tensordot(array, matrix, axes=(0, 1))
    return array


def _interpolation(required: Floats, old: Floats, new: Floats) -> Floats:
    matrix = np.zeros((len(new), len(old)))
    in_old, in_new = (np.abs(planes[:, np.newaxis] - required).argmin(axis=0) for planes in (old, new))
    for (start, stop), (first, last) in zip(pairwise(in_old), pairwise(in_new), strict=True):
        spline = make_interp_spline(old[start : stop + 1], np.eye(stop - start + 1), min(3, stop - start))
        matrix[first + 1 : last, start : stop + 1] = spline(new[first + 1 : last])
    matrix[in_new, in_old] = 1
    return matrix
