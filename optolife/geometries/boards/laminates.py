"""The effective material of a layered board, and of a field of vias through one. Both lie normal to z."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from optolife.errors import InputError
from optolife.geometries.materials.properties import Material


@dataclass(frozen=True)
class Layer:
    """`material` takes the share `coverage` of its area, and the stack's filler the rest."""

    thickness: float
    material: Material
    coverage: float = 1.0


def laminate(name: str, layers: Sequence[Layer], filler: Material) -> Material:
    """Layers conduct in parallel along the board and in series through it.

    Copper is taken as continuous, so a layer of short, separate traces conducts less than its coverage says.
    """
    shares = np.array([layer.thickness for layer in layers]) / sum(layer.thickness for layer in layers)
    mixed = np.array([_mixed(layer.material, filler, layer.coverage) for layer in layers])
    x, y, _, capacity = (shares @ mixed).tolist()
    through = 1 / float(shares @ (1 / mixed[:, 2]))
    heat_capacity = None if math.isnan(capacity) else capacity
    return Material(name, (x, y, through), filler.emissivity, heat_capacity=heat_capacity, kind="laminate")


def with_vias(
    board: Material, pitch: float, diameter: float, plating: float, barrel: Material, fill: Material
) -> Material:
    """A square array of plated holes, each of this drilled `diameter`, in parallel with the board through z."""
    if not 2 * plating <= diameter < pitch:
        raise InputError("vias need a pitch above their diameter, and plating under half of it. Check them.")
    drilled, bore = (math.pi / 4 * (across / pitch) ** 2 for across in (diameter, diameter - 2 * plating))
    parts = ((board, 1 - drilled), (barrel, drilled - bore), (fill, bore))
    _, _, through, capacity = np.sum([share * _values(material) for material, share in parts], axis=0).tolist()
    return replace(
        board, conductivity=(*board.conductivity[:2], through), heat_capacity=None if math.isnan(capacity) else capacity
    )


def _values(material: Material) -> np.ndarray:
    return np.array([*material.conductivity, material.heat_capacity or math.nan])


def _mixed(material: Material, filler: Material, coverage: float) -> np.ndarray:
    return coverage * _values(material) + (1 - coverage) * _values(filler)
