"""What a solve returns. Temperatures are in kelvin and heat in watts; each `error` is an estimated grid error."""

import dataclasses
from dataclasses import dataclass
from typing import Literal

from optolife.thermal.fields.field import Field


@dataclass(frozen=True)
class Estimate:
    """A figure with its estimated grid error.

    Attributes:
        value: The figure.
        error: How far the grid may have moved it either way, in the same unit. It is an estimate, not a bound.
    """

    value: float
    error: float


@dataclass(frozen=True)
class HeatPaths:
    """The net heat that leaves a solid by each path, from the cell-centred scheme's fluxes."""

    #: By conduction into each solid that it touches, transparent ones included.
    neighbours: dict[str, float]
    boundaries: dict[str, float]
    radiation: float


@dataclass(frozen=True)
class SolidTemperature:
    """One solid in a solution.

    Attributes:
        mean: Its mean temperature, in K.
        peak: That of its hottest point, in K.
        power: The heat that it gives off, in W.
        heat_out: The net watts that leave it: to its `neighbours` and `boundaries` by name, and by `radiation`.
    """

    mean: Estimate
    peak: Estimate
    power: float
    heat_out: HeatPaths


@dataclass(frozen=True)
class JointEffect:
    """A contact in a solution.

    Attributes:
        impedance: Its resistance times its area, in m²·K/W.
        area: In m².
        heat: The watts that cross it. A pad's heat crosses two of its faces, and counts for each.
        step: The jump in temperature that this heat meets there on average, in K.
        rise: The kelvins that depend on it: to first order, what `solid` would gain if the resistance doubled.
        solid: The heated or limited solid that it moves most. None for a lesser joint, whose `rise` is its `step`.
        assumed: Whether its resistance is a default.
    """

    impedance: float
    area: float
    heat: float
    step: float
    rise: float
    solid: str | None
    assumed: bool


@dataclass(frozen=True)
class Surface:
    """What a surface gives to moving air by convection."""

    area: float
    temperature: float
    heat: float
    #: Against the `Airflow`'s temperature; None where the surface is too close to that for an h to mean anything.
    h: float | None


@dataclass(frozen=True)
class Airflow:
    """A duct, an air region, or a boundary with correlations. What does not apply to it is None."""

    level: Literal["correlation", "resolved"]
    #: That of the air which comes in or, in a sealed region, its mean.
    temperature: float
    whole: Surface
    surfaces: dict[str, Surface]
    #: In m³/s, and in m/s over the inlet.
    flow: float | None = None
    speed: float | None = None
    pressure_drop: Estimate | None = None
    outlet: float | None = None
    reynolds: float | None = None
    rayleigh: float | None = None
    #: Of a resolved flow: its fastest speed, its grid, and the share of its flow that the cells gain or lose.
    peak_speed: float | None = None
    cells: int | None = None
    mass_imbalance: float | None = None
    #: Of a duct's correlation: the share of its air that goes round the fins, and by how many K other ports have warmed
    #: the rest.
    bypass: float | None = None
    preheat: float | None = None
    fin_efficiency: float | None = None


@dataclass(frozen=True)
class Checks:
    """The evidence that a solve converged. The last two are shares of the heat that flows, in the worse scheme."""

    cells: int
    shape: tuple[int, ...]
    radiation_patches: int
    accuracy_met: bool
    residual: float
    imbalance: float


@dataclass(frozen=True)
class Solution:
    """A steady temperature field, and what is read from it.

    Attributes:
        solids: Each solid's temperatures, by name.
        probes: Each probe's temperature, in K.
        heat_out: The heat that leaves through each boundary, in W.
        field: The temperature on the final grid.
        checks: The evidence that the solve converged: `cells`, `accuracy_met`, `residual` and `imbalance`.
        warnings: The reservations about it.
        airflow: The figures of each duct, air region and boundary with correlations.
    """

    solids: dict[str, SolidTemperature]
    probes: dict[str, Estimate]
    heat_out: dict[str, Estimate]
    field: Field = dataclasses.field(repr=False)
    checks: Checks
    warnings: tuple[str, ...]
    airflow: dict[str, Airflow] = dataclasses.field(default_factory=dict)
