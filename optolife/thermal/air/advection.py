"""Bounded second-order advection along the links of any control volumes: of momentum, and of heat.

A link carries its upwind value plus an increment. That is the central one as far as diffusion keeps it bounded, and
beyond that van Albada's limiter. More compressive limiters, such as van Leer's, leave cycles at a fin's leading edge.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from optolife.arrays import Floats, Ints
from optolife.compiled import compiled

# The limiter overshoots the central increment by up to 21 %, and must not pass the downwind value.
_FURTHEST = 0.82


@dataclass(frozen=True, eq=False)
class Lines:
    """Links that point up their axes, each with the nodes before and after it in line, or else its own."""

    size: int
    #: Before, tail, head and after.
    nodes: Ints
    #: How far along the link its face lies, and its length over those of the links before and after it.
    shape: Floats

    @classmethod
    def of(cls, size: int, tail: Ints, head: Ints, axis: Ints, length: Floats, to_face: Floats) -> "Lines":
        link = np.arange(len(tail))
        arriving, leaving = np.full((2, 3, size), -1)
        arriving[axis, head], leaving[axis, tail] = link, link
        before, after = arriving[axis, tail], leaving[axis, head]
        nodes = [np.where(before < 0, tail, tail[before]), tail, head, np.where(after < 0, head, head[after])]
        shape = [to_face / length, length / length[before], length / length[after]]
        return cls(size, np.column_stack(nodes).astype(np.int32), np.column_stack(shape))


@dataclass(frozen=True, eq=False)
class Advection:
    """`flux` runs from tail to head and has no divergence. `diffusion` is each link's conductance, in its units."""

    lines: Lines
    flux: Floats
    diffusion: Floats

    def outflow(self, field: Floats) -> Floats:
        """What each node loses, counting what crosses a face from the node's own value."""
        lost = np.zeros(self.lines.size)
        _add_outflow(self.lines.nodes, self.lines.shape, self.flux, self.diffusion, field, lost)
        return lost

    def jacobian(self, field: Floats) -> sparse.csr_array:
        behind, ahead = np.zeros((2, len(self.flux)))
        _fill_weights(self.lines.nodes, self.lines.shape, self.flux, self.diffusion, field, behind, ahead)
        far, up, down, _ = np.where(self.flux >= 0, self.lines.nodes.T, self.lines.nodes.T[::-1])
        increment = np.abs(self.flux) * np.array([-behind, behind - ahead, ahead])
        rows, columns = np.concatenate([up] * 3 + [down] * 3), np.concatenate([far, up, down] * 2)
        values = np.concatenate([increment, -increment]).ravel()
        return self.upwind() + sparse.csr_array((values, (rows, columns)), shape=(self.lines.size,) * 2)

    def upwind(self) -> sparse.csr_array:
        _, up, down, _ = np.where(self.flux >= 0, self.lines.nodes.T, self.lines.nodes.T[::-1])
        values = np.concatenate([np.abs(self.flux), -np.abs(self.flux)])
        return sparse.csr_array((values, (np.tile(down, 2), np.append(down, up))), shape=(self.lines.size,) * 2)


@compiled(error_model="numpy", inline="always")
def _face(
    nodes: Ints, shape: Floats, flux: float, diffusion: float, field: Floats, link: int
) -> tuple[int, int, float, float, float]:
    """The upwind and downwind nodes, the increment, and its weights on the differences behind and ahead."""
    if flux >= 0:
        far, up, down, share, ratio = nodes[link, 0], nodes[link, 1], nodes[link, 2], shape[link, 0], shape[link, 1]
    else:
        far, up, down, share, ratio = nodes[link, 3], nodes[link, 2], nodes[link, 1], 1 - shape[link, 0], shape[link, 2]
    behind, ahead = field[up] - field[far], field[down] - field[up]
    central = min(1.0, diffusion / (abs(flux) * share + 1e-300))
    on_behind, on_ahead = 0.0, central * share
    if central < 1 and behind * ahead > 0:
        back = ratio * behind / (ratio * behind + ahead)
        fore = 1 - back
        weight = (1 - central) * min(share, _FURTHEST) / (back**2 + fore**2) ** 2
        on_behind = weight * ratio * fore**2 * (1 - 2 * back**2)
        on_ahead += weight * back**2 * (1 - 2 * fore**2)
    return up, down, on_behind * behind + on_ahead * ahead, on_behind, on_ahead


@compiled(error_model="numpy")
def _add_outflow(nodes: Ints, shape: Floats, flux: Floats, diffusion: Floats, field: Floats, lost: Floats) -> None:
    for link in range(len(flux)):
        up, down, increment, _, _ = _face(nodes, shape, flux[link], diffusion[link], field, link)
        lost[up] += abs(flux[link]) * increment
        lost[down] += abs(flux[link]) * (field[down] - field[up] - increment)


@compiled(error_model="numpy")
def _fill_weights(
    nodes: Ints, shape: Floats, flux: Floats, diffusion: Floats, field: Floats, behind: Floats, ahead: Floats
) -> None:
    for link in range(len(flux)):
        _, _, _, behind[link], ahead[link] = _face(nodes, shape, flux[link], diffusion[link], field, link)
