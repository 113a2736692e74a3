"""Lognormal or Weibull life with Arrhenius and a power law in one other stress, fitted to censored times."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from optolife.arrays import Floats
from optolife.errors import InputError, suggestion
from optolife.reliability.distributions import Distribution, Lognormal, Weibull
from optolife.reliability.fitting.likelihood import Family, NoOptimumError, Optimum, maximise
from optolife.reliability.fitting.uncertainty import Uncertainty
from optolife.reliability.lasers.wearout import WearOut
from optolife.reliability.rates.part_rate import BOLTZMANN_EV

#: Readings that differ by less than this, in K and as a share, are one level that an oven or a supply wandered about.
SAME_TEMPERATURE, SAME_STRESS = 3.0, 0.02


class Bounded(NamedTuple):
    """An estimate with its two-sided confidence bounds.

    Attributes:
        value: The estimate.
        std_error: Its standard error.
        lower: Its lower bound.
        upper: Its upper bound.
    """

    value: float
    std_error: float
    lower: float
    upper: float


@dataclass(frozen=True, eq=False)
class LifeData:
    """The outcome of a life test, as arrays with an item for each row: `count` units failed between two times.

    Attributes:
        lower: In hours. It is 0 for units that were found failed at the first look.
        upper: In hours. It equals `lower` for a known time, and is infinite for survivors.
        count: The number of units that the row stands for.
        temperature: The test's temperature, in K.
        stress: Its current in A, or its voltage in V.
        self_heating: In K. It adds to the temperature, but does not count as varying it.
    """

    lower: Floats
    upper: Floats
    count: Floats
    temperature: Floats | None = None
    stress: Floats | None = None
    self_heating: Floats | float = 0.0

    @property
    def failed(self) -> np.ndarray:
        return np.isfinite(self.upper) & (self.count > 0)

    @property
    def junction(self) -> Floats | None:
        return None if self.temperature is None else self.temperature + self.self_heating


@dataclass(frozen=True, eq=False)
class LifeFit:
    """A fitted life model: ln(life) = ln(median) + (Ea/k)(1/T − 1/T0) − n·ln(S/S0) + scatter.

    What the data does not vary is None.

    Attributes:
        family: `"lognormal"` or `"weibull"`.
        median: The median life at the reference, in hours.
        reference_temperature: T0, in K.
        reference_stress: S0, in A or V.
        activation_energy: Ea, in eV.
        stress_exponent: n.
        uncertainty: The covariance of the estimates.
        log_likelihood: That of the times in hours, as R's survreg gives it; or of degradation readings, as shares of
            their limit.
    """

    family: Family
    median: float
    reference_temperature: float | None
    reference_stress: float | None
    activation_energy: float | None
    stress_exponent: float | None
    uncertainty: Uncertainty
    log_likelihood: float

    @cached_property
    def distribution(self) -> Distribution:
        sigma = self.uncertainty.sigma
        return Lognormal(sigma) if self.family == "lognormal" else Weibull(1 / sigma)

    def parameters(self, confidence: float = 0.9) -> dict[str, Bounded]:
        """By name: activation_energy, stress_exponent, and sigma or shape. A fixed one has no error."""
        values = {"activation_energy": self.activation_energy, "stress_exponent": self.stress_exponent}
        found = {
            name: self._bounded(value, np.eye(4)[index], confidence)
            for index, (name, value) in enumerate((values | {"sigma": self.uncertainty.sigma}).items(), 1)
            if value is not None
        }
        if self.family == "weibull":
            sigma, error, low, high = found.pop("sigma")
            found["shape"] = Bounded(1 / sigma, error / sigma**2, 1 / high, 1 / low)
        return found

    def life(
        self,
        fraction_failed: float = 0.5,
        temperature: float | None = None,
        stress: float | None = None,
        confidence: float = 0.9,
    ) -> Bounded:
        """The hours until a share has failed, with two-sided bounds.

        The temperature is in K and the stress in A or V. Whichever is left out is taken at the reference.
        """
        sigma, ages = self.uncertainty.sigma, self.distribution.age_at
        covariates = _covariates(temperature, stress, self.reference_temperature, self.reference_stress)
        weights = np.array([1, *covariates, math.log(ages(fraction_failed) / ages(0.5)) / sigma], dtype=float)
        values = [math.log(self.median), self.activation_energy or 0, self.stress_exponent or 0, sigma]
        log = self._bounded(float(weights @ values), weights, confidence)
        if abs(log.value) > 200:
            raise InputError("the life at that condition is absurd. Check its units, and those of the data.")
        low, high = np.exp(np.clip([log.lower, log.upper], -600, 600)).tolist()
        return Bounded(math.exp(log.value), math.exp(log.value) * log.std_error, low, high)

    def wearout(self) -> WearOut:
        """For a fit whose stress, if any, is a current in amperes."""
        if self.activation_energy is None or self.reference_temperature is None:
            raise InputError("a wear-out model needs an activation energy. Test at more temperatures, or fix it.")
        return WearOut(
            self.distribution,
            self.median,
            0.5,
            self.reference_temperature,
            self.activation_energy,
            self.reference_stress or 1.0,
            self.stress_exponent or 0.0,
            uncertainty=self.uncertainty,
        )

    def _bounded(self, value: float, weights: Floats, confidence: float) -> Bounded:
        low, high = self.uncertainty.margins(weights, confidence)
        return Bounded(value, self.uncertainty.std_error(weights), value + low, value + high)


def fit_life(
    data: LifeData,
    distribution: Family = "lognormal",
    activation_energy: float | None = None,
    stress_exponent: float | None = None,
    sigma: float | None = None,
) -> LifeFit:
    """Fit an accelerated life model by maximum likelihood.

    Args:
        data: The failures and survivors, with their conditions.
        distribution: `"lognormal"` or `"weibull"`.
        activation_energy: Hold Ea at this, in eV.
        stress_exponent: Hold n at this.
        sigma: Hold the scale of the log-life at this. A Weibull's is 1 / shape.

    Returns:
        The model, with its uncertainty.

    Raises:
        InputError: The data cannot identify the model. The message says why.
    """
    if not ((data.lower >= 0) & (data.lower <= data.upper) & (data.upper > 0) & (data.count >= 0)).all():
        raise InputError("times must be above zero and in order, and counts not negative. Check them.")
    if not data.failed.any():
        raise InputError("no unit failed, so no life can be fitted. A chi-square bound on the rate is possible.")
    law = Regression(data, distribution, activation_energy, stress_exponent)
    used = (data.count > 0) & ((data.lower > 0) | data.failed)
    with np.errstate(divide="ignore"):
        lower, upper = np.log(data.lower) - law.offset, np.log(data.upper) - law.offset
    try:
        best = maximise(distribution, law.x[used], lower[used], upper[used], data.count[used], sigma)
    except NoOptimumError as error:
        raise InputError(_why_no_optimum(error, distribution)) from None
    exact = data.lower == data.upper
    of_hours = best.log_likelihood - float(data.count[exact] @ np.log(data.upper[exact]))
    return law.model(replace(best, log_likelihood=of_hours))


class Regression:
    """The life model as a line: each row's ln(life) is `offset` + `x`·β + scatter. What is held is in the offset."""

    def __init__(
        self, data: LifeData, family: Family, activation_energy: float | None, stress_exponent: float | None
    ) -> None:
        if family not in ("lognormal", "weibull"):
            raise InputError(f"there is no distribution '{family}'. {suggestion(family, ['lognormal', 'weibull'])}")
        self._family, self._given = family, (activation_energy, stress_exponent)
        self._free, self._failures = _free_terms(data, self._given), data.count * data.failed
        junction, stress = data.junction, data.stress
        self._references = (
            None if junction is None else float(1 / np.average(1 / junction, weights=self._failures)),
            None if stress is None else float(np.exp(np.average(np.log(stress), weights=self._failures))),
        )
        terms = [np.broadcast_to(term, data.count.shape) for term in _covariates(junction, stress, *self._references)]
        self.offset: Floats = (activation_energy or 0) * terms[0] + (stress_exponent or 0) * terms[1]
        self.x = np.column_stack([np.ones(len(data.count)), *(terms[index] for index in self._free)])

    def model(self, best: Optimum) -> LifeFit:
        values: list[float | None] = list(self._given)
        for index, value in zip(self._free, best.beta[1:].tolist(), strict=True):
            values[index] = value
        to_four = np.eye(4)[:, [0, *(index + 1 for index in self._free), 3]]
        # The fitted location is the median of a lognormal, but the 63rd percentile of a Weibull.
        to_four[0, -1] = to_median = 0 if self._family == "lognormal" else math.log(math.log(2))
        covariance = tuple(map(tuple, (to_four @ best.covariance @ to_four.T).tolist()))
        return LifeFit(
            self._family,
            math.exp(best.beta[0] + to_median * best.sigma),
            *self._references,
            values[0],
            values[1],
            Uncertainty(best.sigma, covariance, float(self._failures.sum())),
            best.log_likelihood,
        )


def varies(temperature: Floats | None, stress: Floats | None) -> tuple[bool, bool]:
    return (
        temperature is not None and bool(np.ptp(temperature) > SAME_TEMPERATURE),
        stress is not None and bool(np.ptp(np.log(stress)) > SAME_STRESS),
    )


def _covariates(
    temperature: ArrayLike | None,
    stress: ArrayLike | None,
    reference_temperature: float | None,
    reference: float | None,
) -> tuple[ArrayLike, ArrayLike]:
    hot = temperature is not None and reference_temperature
    return (
        (1 / np.asarray(temperature) - 1 / (reference_temperature or 1)) / BOLTZMANN_EV if hot else 0.0,
        -np.log(np.asarray(stress) / reference) if stress is not None and reference else 0.0,
    )


def _free_terms(data: LifeData, given: tuple[float | None, float | None]) -> list[int]:
    """Which of Ea and the exponent to fit: those that the test varies, provided that its failures vary them too."""
    levels = (data.temperature, data.stress)
    names = (("temperature", "activation energy"), ("current or voltage", "stress exponent"))
    for level, value, (what, parameter) in zip(levels, given, names, strict=True):
        if level is None and value is not None:
            raise InputError(f"the {parameter} is fixed, but the data gives no {what}. Add that column.")
    tested = varies(*(None if level is None else level[data.count > 0] for level in levels))
    failing = [None if level is None else level[data.failed] for level in levels]
    free = [index for index in (0, 1) if tested[index] and given[index] is None]
    for index in free:
        if not varies(*failing)[index]:
            what, parameter = names[index]
            raise InputError(
                f"units failed at one {what} only, so the {parameter} cannot be identified. "
                f"Test until some fail at another, or fix the {parameter}."
            )
    if np.ptp(data.self_heating) > SAME_TEMPERATURE and 0 not in free and given[0] is None:
        raise InputError(
            "self-heating alone varies the temperature, in step with the current. Fix the activation energy."
        )
    if len(free) == 2:
        assert failing[0] is not None
        assert failing[1] is not None
        inverse, logs = 1 / failing[0], np.log(failing[1])
        if np.ptp(logs - np.polynomial.Polynomial.fit(inverse, logs, 1)(inverse)) < SAME_STRESS:
            raise InputError(
                "temperature and stress change in step among the failures, so their effects cannot be told apart. "
                "Add a condition that changes one alone, or fix one of the two parameters."
            )
    return free


def _why_no_optimum(error: NoOptimumError, family: Family) -> str:
    if not error.of_scatter:
        return (
            "at some condition every unit had failed by the first look, so the life there has no lower end. "
            "Inspect earlier, or fix the activation energy or the exponent."
        )
    name = "sigma" if family == "lognormal" else "shape"
    return f"the failures are too few or too coarsely timed to identify {name}. Add more of them, or fix {name}."
