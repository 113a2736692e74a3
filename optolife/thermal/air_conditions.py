"""How air meets the solids, as a problem states it. SI units; a direction is a face's name, such as "x+"."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from optolife.errors import InputError
from optolife.geometries.shapes.solids import Box

SEA_LEVEL = 101325.0
#: The density at which fan curves are published.
_RATED_DENSITY = 1.2


@dataclass(frozen=True)
class Supply:
    """Air that is blown in. Give one of the three.

    Attributes:
        speed: Over the inlet, in m/s.
        flow: A volume flow, in m³/s.
        fan: A fan's curve: pairs of flow in m³/s, rising, and pressure in Pa at 1.2 kg/m³.
    """

    speed: float | None = None
    flow: float | None = None
    fan: tuple[tuple[float, float], ...] = ()

    @property
    def description(self) -> str:
        if self.fan:
            return f"a fan of up to {self.fan[0][1]:.4g} Pa and {self.fan[-1][0]:.4g} m³/s"
        return f"{self.flow:.4g} m³/s" if self.flow else f"{self.speed:.4g} m/s"

    def rate(self, area: float, density: float, drop: Callable[[float], float]) -> float:
        """The volume flow through an inlet's `area`, given the pressure `drop` at any flow."""
        if not self.fan:
            return self.flow or (self.speed or 0.0) * area
        from scipy.optimize import brentq

        flows, pressures = np.array(self.fan).T

        def surplus(flow: float) -> float:
            return float(np.interp(flow, flows, pressures)) * density / _RATED_DENSITY - drop(flow)

        least = max(flows[0], 1e-9 * flows[-1])
        if surplus(least) < 0 or surplus(flows[-1]) > 0:
            end = "first" if surplus(least) < 0 else "last"
            raise InputError(f"the fan's operating point lies beyond the {end} point of its curve. Extend the curve.")
        return float(brentq(surplus, least, flows[-1], xtol=1e-12 * flows[-1]))


@dataclass(frozen=True)
class Convection:
    """A boundary's h from correlations, for outer faces.

    Attributes:
        speed: That of the passing air, in m/s; 0 for natural convection.
        direction: Where the air goes, such as `"x+"`.
    """

    speed: float = 0.0
    direction: str = "x+"

    @property
    def description(self) -> str:
        return (
            f"forced convection, {self.speed:.4g} m/s towards {self.direction}" if self.speed else "natural convection"
        )


@dataclass(frozen=True)
class Pins:
    """Round pins in line. They are drawn as squares of the same cross-section."""

    diameter: float
    rows: int
    #: Along the flow.
    pitch: float


@dataclass(frozen=True)
class FinChannels:
    """`count` like channels between plate fins or lines of pins, in a duct. They begin at `start`.

    With no `supply`, the boundary's own h applies to the same faces.
    """

    supply: Supply | None
    direction: str
    start: float
    length: float
    count: int
    gap: float
    height: float
    duct_area: float
    #: Whether the duct goes on beyond the fins, so that the air regains some of its pressure.
    recovers: bool = False
    #: The axis along which the fins stand.
    upright: int = 2
    pins: Pins | None = None
    #: The two sides of each passage by which air goes round the fins: any above, then any two beside.
    bypasses: tuple[tuple[float, float], ...] = ()
    #: The box around the fins, if there are such passages. `duct_area` is its cross-section.
    bundle: Box | None = None
    #: How many like sinks the air passes in a line, of which this is the last.
    in_series: int = 1
    #: Other heat that is in the air when it arrives, as a share of what this sink gives it.
    shared: float = 0.0

    @property
    def approach_area(self) -> float:
        return self.duct_area + sum(one * other for one, other in self.bypasses)

    @property
    def description(self) -> str:
        return f"duct, {self.supply.description} towards {self.direction}" if self.supply else "duct"


@dataclass(frozen=True)
class Opening:
    """A boundary through which air enters or leaves an air region.

    Attributes:
        supply: What blows the air in. With none, it is an outlet to the surroundings.
    """

    supply: Supply | None = None

    @property
    def description(self) -> str:
        return f"inlet, {self.supply.description}" if self.supply else "outlet"


@dataclass(frozen=True)
class Symmetry:
    """A face along which air slides freely."""

    description = "symmetry"


@dataclass(frozen=True)
class AirRegion:
    """Transparent solids in which the flow is solved.

    Attributes:
        name: Its key in the solution's `airflow`.
        solids: The names of the solids of air.
        buoyancy: Whether warm air rises.
    """

    name: str
    solids: tuple[str, ...]
    buoyancy: bool = False


AirCondition = Convection | FinChannels | Opening | Symmetry
