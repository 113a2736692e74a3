"""How the air in a duct divides between a heat sink and the passages round it, and what pressure that takes."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from optolife.arrays import Floats
from optolife.errors import ConvergenceError
from optolife.thermal.air.correlations import forced_film
from optolife.thermal.air.properties import Air
from optolife.thermal.air.sinks import channels, pin_banks
from optolife.thermal.air.sinks.channels import Channel
from optolife.thermal.air_conditions import FinChannels

_CONTRACTION, _MOST_ROUNDS = 0.42, 200
#: The speed round the fins, over that between them, up to which the balance agrees with resolved flow.
_FASTEST_BYPASS = 1.5


class DuctedSink:
    """Every passage starts from one total pressure and ends at one static pressure (Lee, 1995)."""

    def __init__(self, air: Air, fins: FinChannels) -> None:
        assert fins.supply
        self.air, self.fins = air, fins
        self._channel = Channel(fins.gap, fins.height)
        self._bypasses = [Channel(*sides) for sides in fins.bypasses]
        self._areas = np.array([fins.count * self._channel.area, *(each.area for each in self._bypasses)])
        #: In m³/s, in the whole duct and between the fins; and in Pa.
        self.flow = fins.supply.rate(fins.approach_area, air.density, lambda flow: self._divided(flow)[1])
        self._speeds, self.drop = self._divided(self.flow)
        self.through = float(self._speeds[0] * self._areas[0])

    @property
    def reynolds(self) -> float:
        pins = self.fins.pins
        if pins:
            return pin_banks.pin_reynolds(self.air, pins, self._speeds[0])
        return self._channel.reynolds(self.air, self._speeds[0])

    def rate_in(self, passage: int) -> float:
        """In m³/s: between the fins for 0, above them for 1, and on both sides of them for 2."""
        own = self._indices[passage]
        return float(self._speeds[own] @ self._areas[own])

    @property
    def _indices(self) -> list[list[int]]:
        above = len(self._bypasses) % 2
        return [[0], [1] * above, list(range(1 + above, len(self._areas)))]

    def films(self, passage: int, ends: Floats, is_floor: np.ndarray) -> Floats:
        """For stretches of a passage's wall, whose two `ends` are distances from the entrance."""
        fins, index = self.fins, self._indices[passage][0]
        speed = float(self._speeds[index])
        if fins.pins and not passage:
            of_square = math.sqrt(math.pi) / 2 * pin_banks.pin_film(self.air, fins.pins, fins.gap, speed)
            return np.where(is_floor, forced_film(self.air, speed, fins.length), of_square)
        up_to = ends * [self._channel, *self._bypasses][index].film(self.air, speed, ends)
        return np.asarray((up_to[1] - up_to[0]) / (ends[1] - ends[0]))

    def _heads(self, speeds: Floats) -> Floats:
        """Each passage's total pressure at its entrance over the static pressure at its exit, in velocity heads."""
        fins, length, open_share = self.fins, self.fins.length * self.fins.in_series, self._open_share
        if fins.pins:
            line = replace(fins.pins, rows=fins.pins.rows * fins.in_series)
            of_sink = open_share**2 + pin_banks.pin_heads(self.air, line, fins.gap, speeds[0])
        else:
            of_sink = 1 + _CONTRACTION * (1 - open_share**2) + self._channel.heads(self.air, speeds[0], length)
        round_it = (
            1 + own.heads(self.air, speed, length) for own, speed in zip(self._bypasses, speeds[1:], strict=True)
        )
        return np.array([of_sink, *round_it])

    @property
    def _open_share(self) -> float:
        return float(self._areas[0] / self.fins.duct_area)

    def _divided(self, flow: float) -> tuple[Floats, float]:
        """The speed in each passage, and the drop in static pressure."""
        speeds = np.full(len(self._areas), flow / self._areas.sum())
        for _ in range(_MOST_ROUNDS):
            totals = self._heads(speeds) * speeds**2
            if np.ptp(totals) <= 1e-10 * totals[0]:
                break
            speeds *= totals**-0.6
            speeds *= flow / (speeds @ self._areas)
        else:
            raise ConvergenceError("the air round a heat sink found no balance. Check the duct's gaps.")
        approach, leaving = flow / self.fins.approach_area, speeds.copy()
        leaving[0] *= self._open_share if self.fins.pins else 1
        regained = 2 * (leaving * speeds) @ self._areas / self.fins.approach_area - 2 * approach**2
        return speeds, float(self.air.density / 2 * (totals[0] - approach**2 - self.fins.recovers * regained))

    def out_of_range(self) -> Iterator[str]:
        fins, reynolds = self.fins, self.reynolds
        pins = fins.pins
        if pins:
            pitches = 1 + fins.gap / pins.diameter, pins.pitch / pins.diameter
            for what, values, (low, high) in (
                ("Reynolds number", [reynolds], pin_banks.REYNOLDS_RANGE),
                ("pitch, in diameters,", pitches, pin_banks.PITCH_RANGE),
                ("height, in diameters,", [fins.height / pins.diameter], (pin_banks.LEAST_HEIGHT, math.inf)),
            ):
                for value in [each for each in values if not low <= each <= high][:1]:
                    bound = f"under {low:g}" if value < low else f"over {high:,g}"
                    yield f"its pins' {what} is {value:.3g}, which is {bound}, so their correlations are extrapolated."
        elif reynolds > channels.HIGHEST_REYNOLDS:
            yield f"the Reynolds number between its fins is {reynolds:,.0f}, so its pressure drop is extrapolated."
        ratio = self._speeds.max() / self._speeds[0]
        if ratio > _FASTEST_BYPASS:
            yield (
                f"its air goes {ratio:.1f} times as fast round the fins as between them. The two streams then mix, "
                "which the pressure balance leaves out, so the sink's rise may be 20 to 45 % too high. "
                'Narrow the gaps, or resolve the flow in a duct of your own, with level = "resolved".'
            )
