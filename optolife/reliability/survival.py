"""A whole module: a constant rate in series with lasers and solder joints that wear out."""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from optolife.arrays import Floats
from optolife.reliability.lasers.wearout import Ageing
from optolife.reliability.rates.part_rate import FIT_HOURS


@dataclass(frozen=True)
class Survival:
    """A module that fails when any one thing in it does, each independently. Times are hours of service.

    Attributes:
        constant_fit: The sum of the constant rates, in FIT.
        lasers: For each kind of laser, its ageing from `WearOut.over`, and how many there are.
        joints: The same for solder joints.
    """

    constant_fit: float
    lasers: tuple[tuple[Ageing, int], ...] = ()
    joints: tuple[tuple[Ageing, int], ...] = ()

    @property
    def wearing(self) -> tuple[tuple[Ageing, int], ...]:
        return self.lasers + self.joints

    def cumulative_hazard(self, hours: ArrayLike) -> Floats:
        time = np.asarray(hours, dtype=float)
        total = self.constant_fit / FIT_HOURS * time
        for ageing, count in self.wearing:
            total = total + count * ageing.distribution.cumulative_hazard(time / ageing.service_scale)
        return total

    def surviving(self, hours: ArrayLike) -> Floats:
        """The share of modules that still work."""
        return np.exp(-self.cumulative_hazard(hours))

    def failed(self, hours: ArrayLike) -> Floats:
        """The share of modules that have failed."""
        return -np.expm1(-self.cumulative_hazard(hours))

    def hazard_fit(self, hours: ArrayLike) -> Floats:
        """The failure rate of the survivors in FIT, averaged over the mission's bins."""
        time = np.asarray(hours, dtype=float)
        total = np.full_like(time, self.constant_fit)
        for ageing, count in self.wearing:
            total += count * FIT_HOURS * ageing.distribution.hazard(time / ageing.service_scale) / ageing.service_scale
        return total

    def failed_by_cause(self, hours: float, steps: int = 200) -> Floats:
        """Rows of even times up to `hours`, and of the shares that constant rates, lasers and joints end first."""
        times = np.linspace(0, hours, steps + 1)
        alone = Survival(self.constant_fit), Survival(0, self.lasers), Survival(0, joints=self.joints)
        added = np.diff([own.cumulative_hazard(times[1:]) for own in alone], prepend=0)
        lost = np.diff(self.failed(times[1:]), prepend=0) * added / np.maximum(added.sum(axis=0), 1e-300)
        return np.vstack([times, np.pad(lost.cumsum(axis=1), ((0, 0), (1, 0)))])

    def hours_to(self, fraction_failed: float) -> float | None:
        """The hours until a share has failed; None if nothing in the module ever fails."""
        if not (self.constant_fit or self.wearing):
            return None
        wanted = -np.log1p(-fraction_failed)
        alone = [ageing.hours_to(fraction_failed) for ageing, _ in self.wearing]
        latest = np.log(min(alone + ([wanted * FIT_HOURS / self.constant_fit] if self.constant_fit else [])))

        def excess(log_hours: float) -> float:
            return float(self.cumulative_hazard(np.exp(log_hours))) - wanted

        return float(np.exp(scipy.optimize.brentq(excess, latest - 200, latest + 1, xtol=1e-14)))
