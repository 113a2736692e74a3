"""The plots that `life` draws, with a colour for each variant."""

import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import cycle
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from optolife.outputs.common.figures import colours_of, figure
from optolife.outputs.common.text import printable, significant, temperature_scale
from optolife.reliability.lasers.wearout import HOURS_PER_YEAR
from optolife.studies.life import curves
from optolife.studies.life.results import CAUSES, LaserLife, Life, MissionResult

Line = tuple[MissionResult, LaserLife, str]
_OF_CAUSES = ("#9aa5b1", "#8e44ad", "#e6a117")
_LETTERS_ACROSS = 70


def draw_junctions(life: Life, path: Path, kelvin: bool) -> None:
    """Each of these four draws nothing if the case has nothing to show."""
    if lasers := _lines(life):
        with _panels(life, path, len(lasers)) as panels:
            for axes, (entry, lines) in zip(panels, lasers.items(), strict=True):
                _junction(axes, entry, lines, kelvin)


def draw_rates(life: Life, path: Path) -> None:
    ageing = {entry: [line for line in lines if line[1].ageing] for entry, lines in _lines(life).items()}
    wearing = {entry: lines for entry, lines in ageing.items() if lines}
    if wearing:
        with _panels(life, path, len(wearing)) as panels:
            for axes, (entry, lines) in zip(panels, wearing.items(), strict=True):
                _fit(axes, entry, lines)


def draw_bathtub(life: Life, path: Path) -> None:
    if any(result.constant_fit.value or result.survival.wearing for result in life.results):
        with _panels(life, path, 2) as panels:
            _bathtub(panels, life)


def draw_causes(life: Life, path: Path) -> None:
    results = [own for own in life.results if own.limited_by]
    if not any(own.survival.wearing for own in results):
        return
    with _panels(life, path, len(results)) as panels:
        top = max(own.failed_ppm.value for own in results) / 1e4
        for axes, result in zip(panels, results, strict=True):
            hours, *shares = result.survival.failed_by_cause(result.mission.hours)
            shown = [index for index, own in enumerate(shares) if own[-1]]
            axes.stackplot(
                hours / HOURS_PER_YEAR,
                [100 * shares[index] for index in shown],
                labels=[f"{CAUSES[index]}: {significant(100 * shares[index][-1])} %" for index in shown],
                colors=[_OF_CAUSES[index] for index in shown],
            )
            cause, part = result.limited_by or ("", "")
            axes.set_title(printable(f"{result.design.name}: limited by {cause}, most of all {part}"), fontsize=10)
            axes.set(xlabel="Years of service", ylabel="Modules failed, %", ylim=(0, 1.05 * top), xmargin=0)


def _coloured(life: Life) -> list[tuple[MissionResult, str]]:
    colours = colours_of(design.name for design in life.case.designs)
    return [(result, colours[result.design.name]) for result in life.results]


def _lines(life: Life) -> dict[str, list[Line]]:
    lasers: dict[str, list[Line]] = {}
    for result, colour in _coloured(life):
        for entry, worst in curves.worst_lanes(result).items():
            lasers.setdefault(entry, []).append((result, worst, colour))
    return lasers


@contextmanager
def _panels(life: Life, path: Path, count: int) -> Iterator[list[Axes]]:
    columns = min(count, 2)
    rows = -(-count // columns)
    with figure(path, 6.4 * columns, 4.2 * rows + 0.3) as drawing:
        panels = [drawing.add_subplot(rows, columns, index + 1) for index in range(count)]
        yield panels
        if path.suffix == ".png":
            # Matplotlib's own wrapping reads a pair of dollar signs as mathematics, whatever its settings.
            drawing.suptitle(textwrap.fill(printable(life.case.title), _LETTERS_ACROSS * columns), fontsize=11)
        for axes in panels:
            axes.grid(alpha=0.25)
            axes.spines[["top", "right"]].set_visible(False)
            for each in life.unsolved:
                axes.plot([], [], " ", label=f" {printable(each.variant)} {each.outcome}")
            # Matplotlib leaves out a label that starts with an underscore, so each is given a space in front.
            axes.legend(fontsize=8, edgecolor="none", framealpha=0.9)


def _label(result: MissionResult, more: str = "") -> str:
    return f" {printable(result.design.name)}{more}"


def _title(entry: str, lines: list[Line]) -> str:
    return printable(entry) + ("" if lines[0][1].lane.name == entry else ", hottest lane")


def _junction(axes: Axes, entry: str, lines: list[Line], kelvin: bool) -> None:
    unit, zero = temperature_scale(kelvin)
    for result, life, colour in lines:
        ambient, junction, shortcut = curves.junction_curve(result, life) - zero
        axes.plot(ambient, junction, color=colour, label=_label(result))
        if life.shortcut_points:
            axes.plot(ambient, shortcut, "--", color=colour, linewidth=1, label=_label(result, ", proportional rise"))
        axes.plot(np.array(result.mission.ambients) - zero, [p.junction - zero for p in life.points], "o", color=colour)
    for limit in {life.lane.limit for _, life, _ in lines if life.lane.limit}:
        axes.axhline(limit - zero, color="0.3", linestyle=":", label="junction limit")
    low, high = axes.get_ylim()
    spare = max(10 - (high - low), 0) / 2
    axes.set_ylim(low - spare, high + spare)
    axes.set(
        xlabel=f"Ambient, {unit}; dots are the mission's bins", ylabel=f"Junction, {unit}", title=_title(entry, lines)
    )


def _fit(axes: Axes, entry: str, lines: list[Line]) -> None:
    units = ["mW" if life.lane.laser.optical_power else "mA" for _, life, _ in lines]
    marked, drawn = [], []
    for (result, life, colour), unit in zip(lines, units, strict=True):
        drives, fits = curves.fit_curve(result, life)
        highest = life.limits and life.limits.drive
        verdict = f": at most {highest * 1e3:.4g} {unit}" if highest else ""
        verdict += "; no stable point past its end" if np.isnan(fits[-1]) else ""
        drawn += fits[np.isfinite(fits)].tolist()
        axes.plot(drives * 1e3, fits.clip(1e-30), color=colour, label=_label(result, verdict))
        marked.append(max(life.highest_fit, 1e-30))
        axes.plot(life.lane.laser.drive * 1e3, marked[-1], "o", color=colour)
        if highest and result.max_fit:
            axes.axvline(highest * 1e3, color=colour, linestyle=":", linewidth=1)
    for limit in {result.max_fit for result, _, _ in lines if result.max_fit}:
        axes.axhline(limit, color="0.3", linestyle="--", linewidth=1, label=f"limit, {limit:g} FIT")
        marked.append(limit)
    names = " or ".join({"mA": "current in mA", "mW": "optical power in mW"}[unit] for unit in dict.fromkeys(units))
    axes.set(yscale="log", ylabel="Peak wear-out plus random rate, FIT", title=_title(entry, lines))
    low, high = max(min(drawn + marked), min(marked) / 10), min(max(drawn + marked), max(marked) * 100)
    axes.set(xlabel=f"Drive: {names}; dots are the case's", ylim=(low / 1.5, high * 2))


def _bathtub(panels: list[Axes], life: Life) -> None:
    hazard, failed = panels
    for result, colour in _coloured(life):
        times, survival = curves.service_times(result), result.survival
        hazard.plot(times, survival.hazard_fit(times), color=colour, label=_label(result))
        failed.plot(times, 1e6 * survival.failed(times), color=colour, label=_label(result))
    for axes in panels:
        ends = dict.fromkeys(result.mission.hours for result in life.results)
        for hours, style in zip(ends, cycle((":", "--", "-."))):
            axes.axvline(hours, color="0.3", linestyle=style, linewidth=1, label=f"end of mission, {hours:,.0f} h")
        top = max(max(np.max(line.get_ydata()) for line in axes.lines[: len(life.results)]), 1e-30)
        least = min(np.min(line.get_ydata()) for line in axes.lines[: len(life.results)])
        axes.set(xscale="log", yscale="log", xlabel="Hours of service", ylim=(max(least, top * 1e-9) / 2, top * 2))
    hazard.set(ylabel="Hazard, FIT", title="Bathtub curve: constant rates and wear-out; no infant mortality")
    failed.set(ylabel="Modules failed, ppm", title="Share failed: one minus survival")
