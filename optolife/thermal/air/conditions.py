"""How air meets the solids, as a problem states it. SI units; a direction is a face's name, such as "x+"."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from optolife.errors import InputError

SEA_LEVEL = 101325.0
#: The density at which fan curves are published.
_RATED_DENSITY = 1.2


@dataclass(frozen=True)
class Supply:
    """Air that is blown in: at a `speed` over the inlet, at a volume `flow`, or by a `fan`'s (flow, pressure) curve."""

    speed: float | None = None
    flow: float | None = None
    fan: tuple[tuple[float, float], ...] = ()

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
    """Correlations on the outer faces of one body: in still air, or in air that passes at `speed`."""

    speed: float = 0.0
    direction: str = "x+"


@dataclass(frozen=True)
class FinChannels:
    """`count` like channels between plate fins, in a duct that fits them closely. They begin at `start`.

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


@dataclass(frozen=True)
class Opening:
    """An inlet to an air region or, with no `supply`, an outlet to the surroundings."""

    supply: Supply | None = None


@dataclass(frozen=True)
class Symmetry:
    """A face along which air slides freely."""


@dataclass(frozen=True)
class AirRegion:
    """Transparent solids in which the flow is solved."""

    name: str
    solids: tuple[str, ...]
    buoyancy: bool = False


AirCondition = Convection | FinChannels | Opening | Symmetry
