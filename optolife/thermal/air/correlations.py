"""Film coefficients of plates in open air, in W/(m²·K), from published correlations."""

import math

from optolife.thermal.air.properties import Air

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


def between_walls(air: Air, difference: float, film: float, gap: float, chimney_height: float | None) -> float:
    """The `film` of an isolated plate, once another faces it across a `gap`.

    In a narrow channel the air leaves as warm as the walls, and the Nusselt number on the gap S is Ra_S S / 24 H if the
    air rises through a height H (Bar-Cohen and Rohsenow, 1984). With a floor it is Ra_S / 1500 (Jones and Smith, 1970).
    Both blend that with the wide limit by inverse squares.

    >>> round(between_walls(Air(315, 101325), 30, 5.6, 0.006, 0.1), 1)
    3.9
    """
    rayleigh = max(air.rayleigh(difference, gap), 1e-9)
    nusselt = rayleigh * gap / (24 * chimney_height) if chimney_height else rayleigh / 1500
    return float((film**-2 + (nusselt * air.conductivity / gap) ** -2) ** -0.5)


def forced_film(air: Air, speed: float, length: float) -> float:
    """The mean over a flat plate in a laminar stream: Nu = 0.664 Re^½ Pr^⅓."""
    import ht

    return float(ht.Nu_horizontal_plate_laminar_Baehr(speed * length / air.viscosity, air.prandtl)) * (
        air.conductivity / length
    )
