"""Temperatures and thermal impedances against time."""

from itertools import cycle
from pathlib import Path

import numpy as np

from optolife.outputs.common.text import printable, temperature_scale
from optolife.outputs.transient.terminal import notable_series
from optolife.studies.transient import TransientResult

_MOST_LINES = 7


def draw_history(result: TransientResult, title: str, path: Path, kelvin: bool) -> None:
    from optolife.outputs.common.figures import COLOURS, figure

    unit, zero = temperature_scale(kelvin)
    times = result.history.times
    impedances = result.impedances
    shown = list(zip(list(notable_series(result).items())[:_MOST_LINES], cycle(COLOURS)))
    with figure(path, 12, 4.4) as drawing:
        warming, second = drawing.subplots(1, 2)
        for (name, curve), colour in shown:
            warming.plot(times, curve.values - zero, color=colour, label=f" {printable(name)}")
            warming.fill_between(
                times,
                curve.values - curve.errors - zero,
                curve.values + curve.errors - zero,
                color=colour,
                alpha=0.2,
                linewidth=0,
            )
            if name in impedances:
                values = impedances[name].values
                # Before this the rise is too small to be resolved.
                resolved = (np.abs(values) > 3 * impedances[name].errors) & (values > 0)
                second.loglog(times[resolved], values[resolved], color=colour)
            elif not impedances and name in result.history.powers:
                second.plot(times, result.history.powers[name], color=colour)
        warming.set(xlabel="Time, s", ylabel=f"Temperature, {unit}")
        warming.legend(fontsize=8, frameon=False)
        second.set(xlabel="Time, s", ylabel="Thermal impedance, K/W" if impedances else "Power, W")
        second.set_visible(bool(second.lines))
        for axes in (warming, second):
            axes.grid(alpha=0.25)
            axes.spines[["top", "right"]].set_visible(False)
        drawing.suptitle(printable(title), fontsize=11)
