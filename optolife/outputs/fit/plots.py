"""The probability, Arrhenius and path plots of a fit."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import cycle
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from scipy.special import ndtri

from optolife.outputs.common.figures import COLOURS, figure
from optolife.outputs.common.text import printable, temperature_scale
from optolife.outputs.fit.json import conditions, fit_document, level_uses
from optolife.outputs.fit.terminal import described
from optolife.reliability.fitting.life_fit import varies
from optolife.reliability.fitting.stress_levels import turnbull_points
from optolife.studies.fit.results import Fit, Use

_SHARES = (1e-4, 1e-3, 0.01, 0.05, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99)
_SLICES = 25


def draw_fit(fit: Fit, folder: Path, kelvin: bool) -> None:
    title = f"{fit.model.family} probability plot"
    if np.median(_life_errors(fit)) > fit.model.uncertainty.sigma / 2:
        title += "\nThe readings are noisy, so the points lean on the model and do not test it"
    with _plot(fit, folder / "fit-probability.png", title) as axes:
        _probability(axes, fit, kelvin)
    by_temperature, by_stress = varies(fit.data.temperature, fit.data.stress)
    if by_temperature:
        with _plot(fit, folder / "fit-arrhenius.png", "Arrhenius plot") as axes:
            _acceleration(axes, fit, True, kelvin)
    if by_stress:
        with _plot(fit, folder / "fit-stress.png", f"life against {fit.stress_kind}") as axes:
            _acceleration(axes, fit, False, kelvin)
    if fit.degradation:
        with _plot(fit, folder / "fit-paths.png", f"{fit.degradation.paths.path} paths") as axes:
            _paths(axes, fit, kelvin)


@contextmanager
def _plot(fit: Fit, path: Path, title: str) -> Iterator[Axes]:
    with figure(path, 8.6, 5) as drawing:
        axes = drawing.add_subplot()
        yield axes
        axes.set_title(f"{printable(fit.path.name)}: {title}", loc="left")
        axes.grid(alpha=0.25)
        axes.spines[["top", "right"]].set_visible(False)
        drawing.legend(loc="outside right upper", fontsize=8, frameon=False)


def _reference(fit: Fit) -> Use:
    return fit.use or Use(None, fit.model.reference_temperature, fit.model.reference_stress)


def _moved(fit: Fit, to: Use, temperature: bool = True, stress: bool = True) -> np.ndarray:
    """What each row's times are multiplied by to stand for another condition."""
    model, data, logs = fit.model, fit.data, np.zeros(len(fit.data.count))
    if temperature and to.junction and data.junction is not None:
        logs += np.log([model.life(0.5, to.junction).value]) - _log_median(fit, data.junction)
    if stress and to.stress and data.stress is not None:
        logs += (model.stress_exponent or 0) * np.log(data.stress / to.stress)
    return np.exp(logs)


def _log_median(fit: Fit, junctions: np.ndarray) -> np.ndarray:
    distinct, which = np.unique(junctions, return_inverse=True)
    return np.log([fit.model.life(0.5, junction).value for junction in distinct])[which]


def _life_errors(fit: Fit) -> np.ndarray:
    """Of each row's ln(life). Only a life that is estimated from a path has one."""
    errors = fit.degradation.paths.life_errors if fit.degradation else np.zeros(0)
    return np.pad(errors, (0, len(fit.data.count) - len(errors)))


def _times_seen(fit: Fit, rows: np.ndarray, by: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Noisy units' estimates scatter less than their lives, so they give way to quantiles of all that those may be."""
    lower, upper, errors = (fit.data.lower * by)[rows], (fit.data.upper * by)[rows], _life_errors(fit)[rows]
    estimated = errors > 0
    scores = ndtri((np.arange(_SLICES) + 0.5) / _SLICES)
    possible = np.log(lower[estimated, np.newaxis]) + np.outer(errors[estimated], scores / scores.std())
    lower[estimated] = upper[estimated] = np.exp(np.sort(possible, axis=None).reshape(-1, _SLICES).mean(axis=1))
    return lower, upper


def _probability(axes: Axes, fit: Fit, kelvin: bool) -> None:
    data, ages = fit.data, np.vectorize(fit.model.distribution.age_at, otypes=[float])
    groups = [
        (rows, use, described(at, kelvin), np.ones(len(rows)))
        for (rows, use), at in zip(level_uses(fit), conditions(fit), strict=True)
        if data.failed[rows].any()
    ]
    if len(groups) > len(COLOURS):
        groups = [(data.count > 0, _reference(fit), "all, scaled to one condition", _moved(fit, _reference(fit)))]
    points = [turnbull_points(*_times_seen(fit, rows, by), data.count[rows]) for rows, *_, by in groups]
    least = min([0.01, *(shares.min() / 2 for _, shares in points if len(shares))])
    most = max([0.6, *((1 + shares.max()) / 2 for _, shares in points if len(shares))])
    shares = np.unique(np.concatenate([np.geomspace(least, most, 15), 1 - np.geomspace(1 - most, 0.5, 6)]))
    for (_, use, label, _), (times, seen), colour in zip(groups, points, COLOURS, strict=False):
        axes.plot(times, np.log(ages(seen)), "o", color=colour, markersize=4, label=label)
        line = [fit.model.life(share, use.junction, use.stress).value for share in (least, most)]
        axes.plot(line, np.log(ages([least, most])), color=colour, linewidth=1)
    if fit.use:
        hours, _, low, high = np.array(
            [fit.model.life(share, fit.use.junction, fit.use.stress, fit.confidence) for share in shares]
        ).T
        label = f"{100 * fit.confidence:g} % bounds at\n{described(fit_document(fit)['at'], kelvin)}"
        axes.plot(hours, np.log(ages(shares)), "--", color="0.3", linewidth=1)
        axes.fill_betweenx(
            np.log(ages(shares)), low.clip(hours / 1e3), high.clip(0, hours * 1e3), color="0.5", alpha=0.2, label=label
        )
    ticks = [share for share in _SHARES if least <= share <= most]
    axes.set_yticks(np.log(ages(ticks)), [f"{100 * share:g}" for share in ticks])
    axes.set(xscale="log", xlabel="Hours", ylabel="Failed, %")


def _acceleration(axes: Axes, fit: Fit, of_temperature: bool, kelvin: bool) -> None:
    data, to = fit.data, _reference(fit)
    tested, wanted = (data.junction, to.junction) if of_temperature else (data.stress, to.stress)
    assert tested is not None
    unit, zero = temperature_scale(kelvin)
    per_unit = 1e3 if fit.stress_kind == "current" else 1

    def place(values: np.ndarray) -> np.ndarray:
        return -1 / values if of_temperature else values * per_unit

    by = _moved(fit, to, temperature=not of_temperature, stress=of_temperature)
    times = by * np.where(
        data.failed & (data.lower > 0),
        np.sqrt(data.lower * np.where(data.failed, data.upper, 1)),
        np.where(data.failed, data.upper, data.lower),
    )
    if fit.degradation:
        reach = np.exp(ndtri((1 + fit.confidence) / 2) * _life_errors(fit))
        axes.vlines(place(tested), times / reach, times * reach, color=COLOURS[0], linewidth=0.8, alpha=0.4)
    ended = "each unit's estimate" if fit.degradation else "failed"
    for rows, marker, label in ((data.failed, "o", ended), (~data.failed, "^", "still working")):
        if rows.any():
            axes.plot(place(tested[rows]), times[rows], marker, color=COLOURS[marker == "^"], markersize=4, label=label)
    span = np.geomspace(min(tested.min(), wanted or np.inf), max(tested.max(), wanted or 0), 25)
    for share, style, label in ((0.5, "-", "median"), (0.01, "--", "1 % failed")):
        conditions_along = [(x, to.stress) if of_temperature else (to.junction, x) for x in span]
        hours, _, low, high = np.array(
            [fit.model.life(share, hot, hard, fit.confidence) for hot, hard in conditions_along]
        ).T
        axes.plot(place(span), hours, style, color="0.15", linewidth=1.2, label=label)
        axes.fill_between(
            place(span),
            low.clip(hours / 1e3),
            high.clip(0, hours * 1e3),
            color="0.5",
            alpha=0.15,
            label=f"{100 * fit.confidence:g} % bounds" if share < 0.5 else "",
        )
    if fit.use and wanted:
        axes.axvline(float(place(np.array(wanted))), color=COLOURS[2], linestyle=":", label="use")
    ylabel = "Hours"
    if np.ptp(by) > 0.01 * by.max():
        ylabel += f", scaled to one {fit.stress_kind if of_temperature else 'temperature'}"
    axes.set(yscale="log", ylabel=ylabel)
    if of_temperature:
        ticks = np.asarray(MaxNLocator(8).tick_values(*span[[0, -1]] - zero))
        ticks = ticks[(span[0] - 1 <= ticks + zero) & (ticks + zero <= span[-1] + 1)]
        axes.set_xticks(place(ticks + zero), [f"{tick:g}" for tick in ticks])
        axes.set_xlabel(f"{'Junction' if fit.at_junction else 'Oven'} temperature, {unit}, on a scale of 1/T")
    else:
        axes.set(xscale="log", xlabel="Current, mA" if fit.stress_kind == "current" else "Voltage, V")


def _paths(axes: Axes, fit: Fit, kelvin: bool) -> None:
    assert fit.degradation
    readings, paths = fit.degradation.readings, fit.degradation.paths
    hours = 1.25 * paths.last.max() * np.linspace(0, 1, 60) ** 2
    for (units, _), at, colour in zip(level_uses(fit), conditions(fit), cycle(COLOURS)):
        rows = units[readings.unit]
        axes.plot(
            readings.hours[rows],
            100 * readings.progress[rows],
            "o",
            color=colour,
            markersize=2.5,
            label=described(at, kelvin),
        )
        for unit in np.flatnonzero(units[: len(paths.last)])[:60]:
            axes.plot(hours, 100 * paths.at(unit, hours), color=colour, linewidth=0.6, alpha=0.6)
    if readings.progress.max() > 0.4:
        axes.axhline(100, color="0.3", linestyle="--", linewidth=1, label="limit")
    axes.set(xlabel="Hours", ylabel=f"{printable(readings.name)}: % of the way to {readings.limit}")
