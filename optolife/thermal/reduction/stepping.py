"""Steps through time on a reduced model. They are exact for heat that changes evenly within each."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from optolife.arrays import Floats, Ints
from optolife.thermal.reduction.projection import Modes

#: For a span of time: where the ports would be after it with no heat of their own, and their K/W if it is held.
Outlook = Callable[[float], tuple[Floats, Floats]]
_FOREVER, _SETTLING_STEPS = 1e30, 20


class Feedback(Protocol):
    """Whatever heats some solids according to their temperatures, such as lasers and coolers."""

    @property
    def ports(self) -> Sequence[str]: ...

    def heat(self, temperatures: Floats, span: float, outlook: Outlook) -> tuple[Floats, Floats]:
        """What each port gets over the next span, and any settings to be kept beside that."""


@dataclass(frozen=True, eq=False)
class Ports:
    feedback: Feedback
    #: A row for each: the projected heat of a watt, and its mean in each of the basis's fields.
    heating: Floats
    means: Floats
    #: Their temperatures at each time with every weight at zero.
    offsets: Floats


@dataclass(frozen=True, eq=False)
class Path:
    """A row for each time: the basis's weights and their rates, and the ports' heat and settings up to that time."""

    weights: Floats
    rates: Floats
    heat: Floats
    settings: Floats
    #: The weights at a share of the way through some of the steps.
    within: Callable[[Ints | slice, float], Floats]


def follow(
    modes: Modes, times: Floats, starts: Floats, ends: Floats, ports: Ports | None, before: Floats | None
) -> Path:
    """Under projected heat from `starts` to `ends` in each step: from zero, or from rest under the heat `before`."""
    spans, starts, ends = np.diff(times), modes.settled(starts), modes.settled(ends)
    held, grown = modes.shares(spans)
    gained, kept = held * starts + grown * (ends - starts), 1 - held
    amplitudes = np.zeros((len(times), len(modes.taus)), dtype=gained.dtype)
    heat, settings = np.zeros((2, len(times), 0))
    if before is not None:
        amplitudes[0] = modes.settled(before)
    if ports:
        heat, settings = _with_feedback(modes, ports, amplitudes, spans, gained, kept, ends, before is not None)
        of_ports = heat[1:] @ modes.settled(ports.heating)
        starts, ends = starts + of_ports, ends + of_ports
    else:
        for step in range(len(spans)):
            amplitudes[step + 1] = kept[step] * amplitudes[step] + gained[step]
    short, rise = starts - amplitudes[:-1], ends - starts
    rates = short * kept / modes.taus + rise * held / spans[:, np.newaxis]

    def within(steps: Ints | slice, share: float) -> Floats:
        gone, grown = modes.shares(share * spans[steps])
        return modes.weights(amplitudes[:-1][steps] + gone * short[steps] + grown * share * rise[steps])

    return Path(modes.weights(amplitudes), np.pad(modes.weights(rates), ((1, 0), (0, 0))), heat, settings, within)


def _with_feedback(
    modes: Modes,
    ports: Ports,
    amplitudes: np.ndarray,
    spans: Floats,
    gained: np.ndarray,
    kept: np.ndarray,
    ends: np.ndarray,
    is_settled: bool,
) -> tuple[Floats, Floats]:
    """It fills in the `amplitudes`. The ports' heat is held over each step."""
    per_watt, means = modes.settled(ports.heating), ports.means @ modes.shapes

    def advance(
        now: np.ndarray, unheated: np.ndarray, aim: np.ndarray, span: float, row: int
    ) -> tuple[np.ndarray, Floats, Floats]:
        def outlook(ahead: float) -> tuple[Floats, Floats]:
            later = unheated + modes.shares(ahead - span)[0] * (aim - unheated) if ahead > span else unheated
            return ports.offsets[row] + (means @ later).real, ((means * modes.shares(ahead)[0]) @ per_watt.T).real

        heat, settings = ports.feedback.heat(ports.offsets[row] + (means @ now).real, span, outlook)
        return unheated + modes.shares(span)[0] * (heat @ per_watt), heat, settings

    found, unheated = [], amplitudes[0].copy()
    for _ in range(_SETTLING_STEPS * is_settled):
        amplitudes[0], *first = advance(amplitudes[0], unheated, unheated, _FOREVER, 0)
    for step, span in enumerate(spans.tolist()):
        unheated = kept[step] * amplitudes[step] + gained[step]
        amplitudes[step + 1], *own = advance(amplitudes[step], unheated, ends[step], span, step + 1)
        found.append(own)
    rows = [first if is_settled else [0 * own for own in found[0]], *found]
    return np.array([own[0] for own in rows]), np.array([own[1] for own in rows])
