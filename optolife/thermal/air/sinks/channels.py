"""Heat transfer and friction where air enters a rectangular channel."""

import math
from dataclasses import dataclass

import numpy as np

from optolife.arrays import Floats
from optolife.thermal.air.properties import Air

LAMINAR_REYNOLDS, TURBULENT_REYNOLDS, HIGHEST_REYNOLDS = 2300, 10_000, 28_000


@dataclass(frozen=True)
class Channel:
    """Its laws pass linearly from laminar at Re 2,300 to turbulent at 10,000 (Gnielinski, 1995)."""

    gap: float
    height: float

    @property
    def area(self) -> float:
        return self.gap * self.height

    @property
    def diameter(self) -> float:
        return 2 * self.area / (self.gap + self.height)

    def reynolds(self, air: Air, speed: float) -> float:
        return speed * self.diameter / air.viscosity

    def film(self, air: Air, speed: float, distance: Floats) -> Floats:
        """In W/(m²·K): the mean over each `distance` from the entrance, against the local bulk temperature."""
        laminar, reynolds = self._laminar_film(air, speed, distance), self.reynolds(air, speed)
        share = self._turbulent_share(reynolds)
        if not share:
            return laminar
        last_laminar = self._laminar_film(air, speed * LAMINAR_REYNOLDS / reynolds, distance)
        turbulent = self._turbulent_film(air, max(reynolds, TURBULENT_REYNOLDS), distance)
        return np.maximum(laminar, (1 - share) * last_laminar + share * turbulent)

    def heads(self, air: Air, speed: float, length: float) -> float:
        """The pressure that friction takes over a `length` from the entrance, in velocity heads."""
        reynolds = self.reynolds(air, speed)
        fanning = self._laminar_friction(reynolds, length)
        share = self._turbulent_share(reynolds)
        if share:
            # Phillips's (1987) apparent friction factor.
            slender = length / self.diameter
            turbulent = (0.0929 + 1.01612 / slender) * max(reynolds, TURBULENT_REYNOLDS) ** (-0.268 - 0.3193 / slender)
            fanning = max(fanning, (1 - share) * self._laminar_friction(LAMINAR_REYNOLDS, length) + share * turbulent)
        return 4 * fanning * length / self.diameter

    def _turbulent_share(self, reynolds: float) -> float:
        share = (reynolds - LAMINAR_REYNOLDS) / (TURBULENT_REYNOLDS - LAMINAR_REYNOLDS)
        return min(max(share, 0.0), 1.0)

    def _laminar_film(self, air: Air, speed: float, distance: Floats) -> Floats:
        """For isothermal walls, within 15 % (Muzychka and Yovanovich, 2004)."""
        prandtl, friction = air.prandtl, self._developed_friction
        graetz = speed * self.area * prandtl / air.viscosity / distance
        plate = 2 * 0.564 / (1 + (1.664 * prandtl ** (1 / 6)) ** 4.5) ** (2 / 9) * np.sqrt(graetz)
        entrance = 1.5 * 0.409 * np.cbrt(friction * graetz)
        developed = 3.24 * friction / (8 * math.sqrt(math.pi) * self._aspect**0.1)
        blend = 2.27 + 1.65 * prandtl ** (1 / 3)
        nusselt = (plate**blend + (entrance**5 + developed**5) ** (blend / 5)) ** (1 / blend)
        return np.asarray(nusselt * air.conductivity / math.sqrt(self.area))

    def _turbulent_film(self, air: Air, reynolds: float, distance: Floats) -> Floats:
        """Gnielinski (1976), with his factor for the entrance."""
        import fluids
        import ht

        nusselt = ht.turbulent_Gnielinski(reynolds, air.prandtl, fluids.friction_factor(reynolds))
        return np.asarray(nusselt * (1 + (self.diameter / distance) ** (2 / 3)) * air.conductivity / self.diameter)

    def _laminar_friction(self, reynolds: float, length: float) -> float:
        """Fanning's apparent factor, by the same authors as the laminar film."""
        on_root = reynolds * math.sqrt(self.area) / self.diameter
        return math.hypot(self._developed_friction, 3.44 * math.sqrt(math.sqrt(self.area) * on_root / length)) / on_root

    @property
    def _aspect(self) -> float:
        return min(self.gap / self.height, self.height / self.gap)

    @property
    def _developed_friction(self) -> float:
        """Fanning's f times Re, on the square root of the area."""
        aspect = self._aspect
        series = 1 - 192 * aspect / math.pi**5 * math.tanh(math.pi / 2 / aspect)
        return 12 / (math.sqrt(aspect) * (1 + aspect) * series)
