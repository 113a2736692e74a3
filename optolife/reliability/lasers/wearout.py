"""Laser wear-out under one stress, and summed over a mission. Currents are in amperes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from optolife.errors import InputError
from optolife.reliability.distributions import Distribution
from optolife.reliability.fitting.uncertainty import Uncertainty
from optolife.reliability.lasers.junction import Laser
from optolife.reliability.rates.part_rate import FIT_HOURS, arrhenius

HOURS_PER_YEAR = 8766.0
#: Tested currents whose ratio is under this are one.
_ONE_CURRENT = 1.05
_substrate_under = lru_cache(maxsize=4096)(Laser.substrate_under)


@dataclass(frozen=True)
class WearOut:
    """When lasers wear out: life ∝ I^−n · exp(Ea / kTj). Its methods take junctions in K and currents in A.

    Attributes:
        distribution: A `Lognormal` or a `Weibull`.
        life: The hours until `fraction_failed` has worn out, at the reference.
        fraction_failed: That share: 0.5 for a median.
        reference_temperature: That of the junction, or of the oven if there is an `aged_laser`, in K.
        activation_energy: Ea, in eV.
        reference_current: In A.
        current_exponent: n.
        temperature_range: Where the model was tested, in K. It changes no value.
        current_range: Likewise, in A.
        uncertainty: How well it was fitted, if that is known.
        aged_laser: If the model's temperatures are the oven's, the laser whose self-heating they leave out.

    Examples:
        >>> from optolife.reliability import Lognormal
        >>> model = WearOut(Lognormal(0.5), 965, 0.5, 466.15, 1.18, reference_current=7.5e-3, current_exponent=1.64)
        >>> f"{model.life_at(425.85, 6e-3):.3g}"
        '2.24e+04'
    """

    distribution: Distribution
    life: float
    fraction_failed: float
    reference_temperature: float
    activation_energy: float
    reference_current: float = 1.0
    current_exponent: float = 0.0
    temperature_range: tuple[float, float] = (0.0, math.inf)
    current_range: tuple[float, float] = (0.0, math.inf)
    uncertainty: Uncertainty | None = None
    aged_laser: Laser | None = None

    def temperature_for(self, junction: float, current: float) -> float:
        """The model's own temperature in K: the junction's, or that of the oven that would give this junction."""
        if not self.aged_laser:
            return junction
        # Only a test at several currents has their different self-heating in its exponent.
        low, high = self.current_range
        in_oven = (low + high) / 2 if high < _ONE_CURRENT * low else current
        return _substrate_under(self.aged_laser, junction, in_oven)

    def scale(self, junction: float, current: float) -> float:
        """The distribution's scale in hours."""
        by_current = self.current_exponent * math.log(current / self.reference_current)
        if abs(by_current) > 200:
            raise InputError("the current is absurdly far from the wear-out model's reference. Check their units.")
        temperature = self.temperature_for(junction, current)
        acceleration = arrhenius(self.activation_energy, temperature, self.reference_temperature) * math.exp(by_current)
        return self.life / self.distribution.age_at(self.fraction_failed) / acceleration

    def life_at(self, junction: float, current: float, fraction_failed: float | None = None) -> float:
        """Hours until a share has failed: by default, the model's own."""
        return self.scale(junction, current) * self.distribution.age_at(fraction_failed or self.fraction_failed)

    def alternatives(self, count: int) -> list["WearOut"]:
        """Seeded models that its data allows, spread by their confidence; none if it has no `uncertainty`."""
        if not self.uncertainty:
            return []
        median = self.life * self.distribution.age_at(0.5) / self.distribution.age_at(self.fraction_failed)
        sigma = self.uncertainty.sigma
        return [
            replace(
                self,
                distribution=self.distribution.with_sigma(sigma + of_sigma),
                life=median * math.exp(of_life),
                fraction_failed=0.5,
                activation_energy=self.activation_energy + of_energy,
                current_exponent=self.current_exponent + of_exponent,
            )
            for of_life, of_energy, of_exponent, of_sigma in self.uncertainty.draws(count).clip(-100, 100).tolist()
        ]

    def over(self, hours: Sequence[float], junctions: Sequence[float], currents: Sequence[float]) -> "Ageing":
        """The damage of spending so many hours at each junction temperature and current."""
        scales = tuple(self.scale(*stress) for stress in zip(junctions, currents, strict=True))
        return Ageing(self.distribution, tuple(hours), scales)


@dataclass(frozen=True)
class Ageing:
    """A mission's bins, whose damage adds up in any order (Nelson's cumulative exposure)."""

    distribution: Distribution
    hours: tuple[float, ...]
    scales: tuple[float, ...]

    @property
    def damages(self) -> list[float]:
        return [hours / scale for hours, scale in zip(self.hours, self.scales, strict=True)]

    @property
    def age(self) -> float:
        """At the end of the mission, as a share of the distribution's scale."""
        return math.fsum(self.damages)

    @property
    def harshest(self) -> int:
        """The bin with the shortest life, among those in which any time is spent."""
        return min((bin for bin, hours in enumerate(self.hours) if hours), key=self.scales.__getitem__)

    @property
    def equivalent_hours(self) -> float:
        """The whole mission as hours in the harshest bin."""
        return self.age * self.scales[self.harshest]

    @property
    def peak_fit(self) -> float:
        """The hazard at the end of the mission, per hour spent in the harshest bin."""
        return FIT_HOURS * float(self.distribution.hazard(self.age)) / self.scales[self.harshest]

    @property
    def highest_fit(self) -> float:
        """`peak_fit`, unless the hazard was higher earlier in the mission."""
        return FIT_HOURS * self.distribution.highest_hazard(self.age) / self.scales[self.harshest]

    @property
    def failed(self) -> float:
        """The share that wears out during the mission."""
        return float(self.distribution.failed(self.age))

    @property
    def service_scale(self) -> float:
        """The distribution's scale in hours of service, with the bins mixed in their shares throughout."""
        return math.fsum(self.hours) / self.age

    def hours_to(self, fraction_failed: float) -> float:
        return self.service_scale * self.distribution.age_at(fraction_failed)
