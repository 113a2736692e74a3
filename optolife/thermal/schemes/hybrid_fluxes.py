"""The heat through every side of every polyhedral cell, without a matrix. Compiled with Numba."""

from typing import NamedTuple

import numpy as np

from optolife.arrays import Floats, Ints
from optolife.compiled import compiled


class Stencil(NamedTuple):
    """Node n is the mean of cell n, whose sides are rows `first_side[n]` to `first_side[n + 1]` of the next four."""

    first_side: Ints
    node: Ints
    #: The side's vector area over the cell's volume, and its centre less the cell's.
    weight: Floats
    arm: Floats
    #: The conductance that acts on what a side has beyond the cell's linear field.
    stiffness: Floats
    #: Each cell's index into the conductivity tensors.
    owner: Ints
    tensors: Floats
    #: For each cell: its volume, and the factors on the mean of its sides' excesses and on the rest of them.
    factors: Floats


@compiled(fastmath=True, inline="always")
def _gradient(stencil: Stencil, cell: int, field: Floats) -> tuple[float, float, float]:
    x = y = z = 0.0
    for side in range(stencil.first_side[cell], stencil.first_side[cell + 1]):
        rise = field[stencil.node[side]] - field[cell]
        x += stencil.weight[side, 0] * rise
        y += stencil.weight[side, 1] * rise
        z += stencil.weight[side, 2] * rise
    return x, y, z


@compiled(fastmath=True, inline="always")
def _inflows(stencil: Stencil, cell: int, field: Floats, out: Floats) -> None:
    """Write the heat that enters by each side into the start of `out`."""
    first, last = stencil.first_side[cell], stencil.first_side[cell + 1]
    arm, stiffness, k, solid = stencil.arm, stencil.stiffness, stencil.tensors, stencil.owner[cell]
    x, y, z = _gradient(stencil, cell, field)
    mean = total = 0.0
    for side in range(first, last):
        out[side - first] = (
            field[stencil.node[side]] - field[cell] - x * arm[side, 0] - y * arm[side, 1] - z * arm[side, 2]
        )
        mean += stiffness[side] * out[side - first]
        total += stiffness[side]
    mean /= total
    volume, of_mean, of_rest = stencil.factors[cell, 0], stencil.factors[cell, 1], stencil.factors[cell, 2]
    qx = volume * (k[solid, 0, 0] * x + k[solid, 0, 1] * y + k[solid, 0, 2] * z)
    qy = volume * (k[solid, 1, 0] * x + k[solid, 1, 1] * y + k[solid, 1, 2] * z)
    qz = volume * (k[solid, 2, 0] * x + k[solid, 2, 1] * y + k[solid, 2, 2] * z)
    for side in range(first, last):
        heat = stiffness[side] * (of_mean * mean + of_rest * (out[side - first] - mean))
        out[side - first] = heat
        qx, qy, qz = qx - heat * arm[side, 0], qy - heat * arm[side, 1], qz - heat * arm[side, 2]
    for side in range(first, last):
        out[side - first] += stencil.weight[side, 0] * qx + stencil.weight[side, 1] * qy + stencil.weight[side, 2] * qz


@compiled(fastmath=True)
def node_losses(stencil: Stencil, cells: Ints, field: Floats, most_sides: int) -> Floats:
    """The heat that each node loses by conduction through these cells."""
    lost, scratch = np.zeros(len(field)), np.empty(most_sides)
    for cell in cells:
        _inflows(stencil, cell, field, scratch)
        first = stencil.first_side[cell]
        for side in range(first, stencil.first_side[cell + 1]):
            lost[stencil.node[side]] += scratch[side - first]
            lost[cell] -= scratch[side - first]
    return lost


@compiled(fastmath=True)
def side_inflows(stencil: Stencil, cells: Ints, field: Floats, out: Floats) -> None:
    for cell in cells:
        _inflows(stencil, cell, field, out[stencil.first_side[cell] :])


@compiled(fastmath=True)
def gradients_and_excesses(stencil: Stencil, field: Floats) -> tuple[Floats, Floats]:
    """Each cell's gradient, and how far each side is above the cell's linear field."""
    gradients, excesses, arm = np.empty((len(stencil.owner), 3)), np.empty(len(stencil.node)), stencil.arm
    for cell in range(len(gradients)):
        x, y, z = _gradient(stencil, cell, field)
        gradients[cell, 0], gradients[cell, 1], gradients[cell, 2] = x, y, z
        for side in range(stencil.first_side[cell], stencil.first_side[cell + 1]):
            linear = field[cell] + x * arm[side, 0] + y * arm[side, 1] + z * arm[side, 2]
            excesses[side] = field[stencil.node[side]] - linear
    return gradients, excesses


@compiled()
def cell_matrices(stencil: Stencil, cells: Ints, size: int) -> tuple[Floats, Ints, Ints]:
    """The conduction through these cells as the values, rows and columns of a matrix."""
    counts = stencil.first_side[cells + 1] - stencil.first_side[cells]
    entries = ((counts + 1) ** 2).sum()
    values, rows, columns = np.empty(entries), np.empty(entries, np.int32), np.empty(entries, np.int32)
    field, scratch, at = np.zeros(size), np.empty(counts.max() + 1), 0
    for cell in cells:
        first, count = stencil.first_side[cell], stencil.first_side[cell + 1] - stencil.first_side[cell]
        for column in range(count + 1):
            source = stencil.node[first + column] if column < count else cell
            field[source] = 1.0
            _inflows(stencil, cell, field, scratch)
            field[source], scratch[count] = 0.0, -scratch[:count].sum()
            for row in range(count + 1):
                values[at], rows[at], columns[at] = (
                    scratch[row],
                    stencil.node[first + row] if row < count else cell,
                    source,
                )
                at += 1
    return values, rows, columns


@compiled(fastmath=True)
def shared_among_axes(stencil: Stencil, axes: Floats, covariance: Floats, by_side: Floats) -> Floats:
    """Each side's amount, given to the axes along which it lies away from its cell's middle."""
    found, shares = np.zeros((len(axes), 3)), np.empty(3)
    for cell in range(len(axes)):
        for side in range(stencil.first_side[cell], stencil.first_side[cell + 1]):
            for a in range(3):
                away = width = 0.0
                for i in range(3):
                    away += axes[cell, a, i] * stencil.arm[side, i]
                    for j in range(3):
                        width += axes[cell, a, i] * covariance[cell, i, j] * axes[cell, a, j]
                shares[a] = away * away / max(width, 1e-40) + 1e-6
            for a in range(3):
                found[cell, a] += by_side[side] * shares[a] / (shares[0] + shares[1] + shares[2])
    return found
