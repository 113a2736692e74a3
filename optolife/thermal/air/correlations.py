"""Film coefficients, in W/(m²·K), and pressure drops from published correlations."""

import math

import numpy as np

from optolife.arrays import Floats
from optolife.thermal.air.properties import Air
from optolife.thermal.air_conditions import FinChannels

LAMINAR_DUCT_REYNOLDS = 2300
FLAT_PLATE_REYNOLDS = (100, 5e5)
#: Where each natural correlation holds, by the way that a warm surface faces.
RAYLEIGH_RANGES = {"sideways": (0.1, 1e12), "up": (1, 1e10), "down": (1e3, 1e10)}


def natural_film(air: Air, difference: float, length: float, facing: str) -> float:
    """An isolated plate that is `difference` warmer than still air, with `air` at their mean temperature.

    Facing sideways, `length` is its height (Churchill and Chu, 1975). Facing up or down it is area over perimeter
    (Raithby and Hollands, 1998).

    >>> round(natural_film(Air(315, 101325), 30, 0.1, "sideways"), 1)
    5.6
    """
    import ht

    prandtl, rayleigh = air.prandtl, max(air.rayleigh(difference, length), 1e-3)
    if facing == "sideways":
        nusselt = ht.Nu_vertical_plate_Churchill(prandtl, rayleigh / prandtl)
    elif facing == "down":
        nusselt = ht.Nu_horizontal_plate_Rohsenow(prandtl, rayleigh / prandtl, buoyancy=False)
    else:
        # ht 1.2 has this one too, but with a laminar coefficient near 0.03 in place of 0.515.
        thin = 0.835 * 0.671 / (1 + (0.492 / prandtl) ** (9 / 16)) ** (4 / 9) * rayleigh**0.25
        nusselt = ((1.4 / math.log1p(1.4 / thin)) ** 10 + (0.14 * rayleigh ** (1 / 3)) ** 10) ** 0.1
    return float(nusselt) * air.conductivity / length


def forced_film(air: Air, speed: float, length: float) -> float:
    """The mean over a flat plate in a laminar stream: Nu = 0.664 Re^½ Pr^⅓."""
    import ht

    return float(ht.Nu_horizontal_plate_laminar_Baehr(speed * length / air.viscosity, air.prandtl)) * (
        air.conductivity / length
    )


def channel_reynolds(air: Air, fins: FinChannels, flow: float) -> float:
    """On the hydraulic diameter."""
    return 2 * flow / fins.count / (fins.gap + fins.height) / air.viscosity


def channel_film(air: Air, fins: FinChannels, flow: float, distance: Floats) -> Floats:
    """The mean over each `distance` from the entrance, against the local bulk temperature.

    Laminar flow that develops in a rectangular duct with isothermal walls, within 15 % (Muzychka and Yovanovich, 2004).
    """
    aspect, prandtl = _aspect(fins), air.prandtl
    friction, graetz = _developed_friction(aspect), flow / fins.count * prandtl / air.viscosity / distance
    plate = 2 * 0.564 / (1 + (1.664 * prandtl ** (1 / 6)) ** 4.5) ** (2 / 9) * np.sqrt(graetz)
    entrance = 1.5 * 0.409 * np.cbrt(friction * graetz)
    developed = 3.24 * friction / (8 * math.sqrt(math.pi) * aspect**0.1)
    blend = 2.27 + 1.65 * prandtl ** (1 / 3)
    nusselt = (plate**blend + (entrance**5 + developed**5) ** (blend / 5)) ** (1 / blend)
    return np.asarray(nusselt * air.conductivity / math.sqrt(fins.gap * fins.height))


def channel_pressure_drop(air: Air, fins: FinChannels, flow: float) -> float:
    """In Pa: the contraction, the same authors' developing friction, and any recovery behind the fins."""
    area = fins.gap * fins.height
    speed, open_share = flow / (fins.count * area), fins.count * area / fins.duct_area
    reynolds = speed * math.sqrt(area) / air.viscosity
    entry = 3.44 * math.sqrt(math.sqrt(area) * reynolds / fins.length)
    fanning = math.hypot(_developed_friction(_aspect(fins)), entry) / reynolds
    heads = 1.42 * (1 - open_share**2) + fanning * 2 * (fins.gap + fins.height) * fins.length / area
    return (heads - fins.recovers * 2 * open_share * (1 - open_share)) * air.density * speed**2 / 2


def _aspect(fins: FinChannels) -> float:
    return min(fins.gap / fins.height, fins.height / fins.gap)


def _developed_friction(aspect: float) -> float:
    """Fanning's f times Re, on the square root of the area."""
    return 12 / (math.sqrt(aspect) * (1 + aspect) * (1 - 192 * aspect / math.pi**5 * math.tanh(math.pi / 2 / aspect)))
