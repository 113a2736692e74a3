"""How much of a laser's drive becomes heat and light. Amperes, volts, watts and kelvin."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from optolife.arrays import Floats
from optolife.errors import RunawayError

_ZERO_CELSIUS = 273.15


@dataclass(frozen=True)
class Polynomial:
    """A laser's heat as vendors fit it: in mW, Σ p · (current in mA)^i · (substrate in °C)^j.

    Attributes:
        terms: Each term's (i, j, p).
    """

    terms: tuple[tuple[int, int, float], ...]

    def heat(self, current: float, substrate: float, junction: float) -> float:
        return 1e-3 * sum(p * (current * 1e3) ** i * (substrate - _ZERO_CELSIUS) ** j for i, j, p in self.terms)


@dataclass(frozen=True)
class Diode:
    """A laser's light and heat from a few figures: light = η (I − Ith), and V = voltage + I R.

    Attributes:
        threshold_current: Ith at the reference, in A.
        slope_efficiency: η at the reference, in W/A.
        reference_temperature: That of the junction, in K.
        voltage: In V.
        series_resistance: R, in ohms.
        t0: In K, for Ith ∝ exp(Tj / t0).
        t1: In K, for η ∝ exp(−Tj / t1).
    """

    threshold_current: float
    slope_efficiency: float
    reference_temperature: float
    voltage: float
    series_resistance: float = 0.0
    t0: float = math.inf
    t1: float = math.inf

    def light(self, current: float, substrate: float, junction: float) -> float:
        threshold, slope = self.at(junction)
        return slope * max(current - threshold, 0)

    def heat(self, current: float, substrate: float, junction: float) -> float:
        return current * (self.voltage + current * self.series_resistance) - self.light(current, substrate, junction)

    def current_for(self, light: float, substrate: float, junction: float) -> float:
        threshold, slope = self.at(junction)
        return threshold + light / slope

    def at(self, junction: float) -> tuple[float, float]:
        """The threshold current and the slope efficiency."""
        warmer = junction - self.reference_temperature
        threshold = self.threshold_current * math.exp(min(warmer / self.t0, 100))
        return threshold, self.slope_efficiency * math.exp(-min(warmer / self.t1, 100))


@dataclass(frozen=True)
class LivCurve:
    """Light and voltage against current, measured at one temperature.

    Attributes:
        temperature: That of the substrate, in K.
        currents: In A, rising.
        voltages: In V, at each current.
        lights: In W, at each current.
    """

    temperature: float
    currents: tuple[float, ...]
    voltages: tuple[float, ...]
    lights: tuple[float, ...]


@dataclass(frozen=True)
class MeasuredLiv:
    """A laser's heat from measured curves, as I·V less the light. It is linear between the readings and beyond them.

    Attributes:
        curves: In order of temperature.
    """

    curves: tuple[LivCurve, ...]

    def light(self, current: float, substrate: float, junction: float) -> float:
        return max(float(interpolate(current, self._currents, self._curve(substrate)[1])), 0)

    def heat(self, current: float, substrate: float, junction: float) -> float:
        voltage = float(interpolate(current, self._currents, self._curve(substrate)[0]))
        return current * voltage - self.light(current, substrate, junction)

    def current_for(self, light: float, substrate: float, junction: float) -> float:
        """The lowest current that gives this light, which is the one below roll-over."""
        lights = self._curve(substrate)[1]
        reached = np.flatnonzero(lights >= light)
        upper = max(reached[0], 1) if len(reached) else len(lights) - 1
        if lights[upper] <= lights[upper - 1]:
            raise RunawayError(f"its light rolls over at {max(lights.max(), 0) * 1e3:.3g} mW")
        span = slice(upper - 1, upper + 1)
        return float(interpolate(light, lights[span], self._currents[span]))

    def outside(self, current: float, substrate: float) -> Iterator[str]:
        """What lies beyond the data."""
        temperatures = [curve.temperature for curve in self.curves]
        upper = int(np.clip(np.searchsorted(temperatures, substrate), 1, len(temperatures)))
        near = self.curves[upper - 1 : upper + 1] if upper < len(temperatures) else self.curves[-2:]
        low, high = max(curve.currents[0] for curve in near), min(curve.currents[-1] for curve in near)
        if not low * (1 - 1e-9) <= current <= high * (1 + 1e-9):
            yield f"its current leaves the {low * 1e3:g} to {high * 1e3:g} mA of its LIV data"
        if not temperatures[0] - 0.5 <= substrate <= temperatures[-1] + 0.5:
            first, last = temperatures[0] - _ZERO_CELSIUS, temperatures[-1] - _ZERO_CELSIUS
            yield f"its substrate leaves the {first:g} to {last:g} °C of its LIV data"

    @cached_property
    def _currents(self) -> Floats:
        return np.unique(np.concatenate([curve.currents for curve in self.curves]))

    @cached_property
    def _table(self) -> Floats:
        """Temperatures × (voltage, light) × currents."""
        return np.array(
            [
                [
                    [interpolate(at, curve.currents, values) for at in self._currents]
                    for values in (curve.voltages, curve.lights)
                ]
                for curve in self.curves
            ]
        )

    def _curve(self, substrate: float) -> Floats:
        return interpolate(substrate, [curve.temperature for curve in self.curves], self._table)


Emitter = Polynomial | Diode | MeasuredLiv


def interpolate(x: float, knots: Sequence[float] | Floats, values: Sequence[float] | Floats) -> Floats:
    """Linear between rising knots and beyond them; constant if there is only one."""
    if len(knots) == 1:
        return np.asarray(values[0])
    upper = min(max(int(np.searchsorted(knots, x)), 1), len(knots) - 1)
    share = (x - knots[upper - 1]) / (knots[upper] - knots[upper - 1])
    return np.asarray((1 - share) * values[upper - 1] + share * values[upper])
