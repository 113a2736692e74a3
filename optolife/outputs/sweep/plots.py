"""The pictures of a sweep."""

from itertools import cycle
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from optolife.arrays import Floats
from optolife.inputs.case.sweep_values import ValueRange
from optolife.outputs.common.figures import COLOURS, figure
from optolife.outputs.common.text import printable, significant, temperature_scale
from optolife.outputs.sweep.terminal import TITLES, by_risk, chance_text, shown_unit, value_text
from optolife.studies.sweep.analysis import HIGH, LOW, on_grid
from optolife.studies.sweep.points import Factor
from optolife.studies.sweep.results import Series, Sweep

_MOST_SERIES, _MOST_PANELS, _MOST_BARS, _MOST_DOTS = 6, 4, 12, 1500
Coloured = list[tuple[Series, str]]


def draw_sweep(sweep: Sweep, folder: Path, kelvin: bool) -> None:
    shown, title = list(zip(sweep.series[:_MOST_SERIES], cycle(COLOURS))), printable(sweep.case.title)
    _draw_response(shown, title, folder / "sweep-response.png", kelvin)
    ranked = [(series, colour) for series, colour in shown if series.ranking and len(series.ranking.influences) > 1]
    if ranked:
        _draw_ranking(ranked, title, folder / "sweep-ranking.png")
    derated = [(series, colour) for series, colour in shown if series.derating and len(series.derating.spans) > 1]
    if derated:
        _draw_derating(derated, title, folder / "sweep-derating.png", kelvin)
    uncertain = [(series, colour) for series, colour in shown if series.spreads]
    if uncertain:
        _draw_uncertainty(uncertain, title, folder / "sweep-uncertainty.png", kelvin)


def _label(series: Series) -> str:
    # Matplotlib leaves a label that starts with an underscore out of the legend.
    return f" {printable(series.points.label)}"


def _tidy(axes: Axes) -> None:
    axes.grid(alpha=0.25)
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)


def _axis_label(factor: Factor, kelvin: bool) -> str:
    return ", ".join(filter(None, [printable(factor.key), shown_unit(factor, kelvin)[0]]))


def _places(factor: Factor, values: object, kelvin: bool) -> np.ndarray:
    if factor.parameter.kind:
        return np.asarray(values, dtype=float) - shown_unit(factor, kelvin)[1]
    return np.array([printable(str(value)) for value in np.asarray(values, dtype=object)])


def _is_log(factor: Factor) -> bool:
    return isinstance(factor.spread, ValueRange) and factor.spread.log


def _figure_axis(key: str, kelvin: bool) -> tuple[str, float]:
    unit, zero = ("h", 0.0) if key.endswith("_h") else ("K", 0.0) if "margin" in key else temperature_scale(kelvin)
    name = TITLES.get(key, "least margin to a limit")
    return f"{name[0].upper()}{name[1:]}, {unit}", zero


def _draw_response(shown: Coloured, title: str, path: Path, kelvin: bool) -> None:
    first = shown[0][0]
    order = [influence.key for influence in first.ranking.influences] if first.ranking else list(first.values)
    axes_first = sorted(order, key=lambda key: key not in [axis.key for axis in first.points.axes])
    varied = axes_first[: min(len(first.points.axes), _MOST_PANELS) or _MOST_PANELS]
    keys = list(dict.fromkeys([first.headline, "least_margin_K" if "least_margin_K" in first.columns else "hottest_K"]))
    with figure(path, max(7, 3.6 * len(varied) + 1), 3.2 * len(keys) + 0.9) as drawing:
        grid = drawing.subplots(len(keys), len(varied), squeeze=False, sharey="row", sharex="col")
        for row, key in zip(grid, keys, strict=True):
            label, zero = _figure_axis(key, kelvin)
            row[0].set(ylabel=label, yscale="log" if key.endswith("_h") else "linear")
            for axes, name in zip(row, varied, strict=True):
                for series, colour in shown:
                    factor = next((factor for factor in series.points.factors if factor.key == name), None)
                    if factor and key in series.columns:
                        _plot(axes, series, factor, series.columns[key] - zero, colour, kelvin)
                        axes.set_xlabel(_axis_label(factor, kelvin) if key == keys[-1] else "")
                if "margin" in key:
                    axes.axhline(0, color="#b3300b", linewidth=1)
                _tidy(axes)
        drawing.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False)
        if len(first.points.axes) > 1:
            title += "\nOther axes are held nearest the case's own values."
        if first.spreads and first.points.axes:
            title += "\nMedians, with bands from the 5th to the 95th percentile."
        drawing.suptitle(title, fontsize=10)


def _plot(axes: Axes, series: Series, factor: Factor, column: Floats, colour: str, kelvin: bool) -> None:
    if _is_log(factor):
        axes.set_xscale("log")
    if not factor.levels:
        x = _places(factor, factor.values[:_MOST_DOTS], kelvin)
        size = 2 if len(x) > 200 else 5
        axes.plot(x, column[:_MOST_DOTS], "o", markersize=size, alpha=0.5, mew=0, color=colour, label=_label(series))
        return
    cut = tuple(
        slice(None) if axis is factor else (axis.levels or ()).index(axis.middle) for axis in series.points.axes
    )
    samples = [row[np.isfinite(row)] for row in on_grid(series.points, column)[cut]]
    low, middle, high = np.array(
        [np.quantile(row, [LOW, 0.5, HIGH]) if len(row) else [np.nan] * 3 for row in samples]
    ).T
    x = _places(factor, factor.levels, kelvin)
    style = "o"
    if factor.parameter.kind:
        style = "-o" if len(middle) < 40 else "-"
    axes.plot(x, middle, style, markersize=4, color=colour, label=_label(series))
    if series.spreads:
        axes.fill_between(x, low, high, color=colour, alpha=0.2, linewidth=0)


def _draw_ranking(shown: Coloured, title: str, path: Path) -> None:
    bars = min(_MOST_BARS, max(len(each.points.factors) for each, _ in shown)) + 1
    columns = min(len(shown), 2)
    rows = -(-len(shown) // columns)
    with figure(path, 7 * columns, rows * (0.28 * bars + 1.1) + 0.4) as drawing:
        for index, (series, colour) in enumerate(shown):
            assert series.ranking
            axes, ranking = drawing.add_subplot(rows, columns, index + 1), series.ranking
            top = ranking.influences[:_MOST_BARS]
            shares = [100 * each.share for each in top] + [100 * ranking.unexplained]
            drawn = axes.barh(range(len(shares)), shares, color=[colour] * len(top) + ["#aab2c0"])
            changes = [f"× {significant(each.change)}" if ranking.as_ratio else f"{each.change:+.1f} K" for each in top]
            axes.bar_label(drawn, [*changes, ""], padding=4, fontsize=8)
            axes.set_yticks(range(len(shares)), [*(printable(each.key) for each in top), "acting together"])
            axes.set(xlim=(0, 1.18 * max(shares)), xlabel=f"Share of the variance of the {TITLES[ranking.of]}, %")
            axes.invert_yaxis()
            axes.set_title(_label(series), loc="left")
            _tidy(axes)
        drawing.suptitle(f"{title}\nLabels give the change from a value's low end to its high end.", fontsize=10)


def _draw_derating(shown: Coloured, title: str, path: Path, kelvin: bool) -> None:
    """The region in which every requirement holds, against the first of the other axes."""
    with figure(path, 7.5, 5) as drawing:
        axes, held = drawing.subplots(), ""
        for series, colour in shown:
            assert series.derating
            along = next(axis for axis in series.points.axes if axis.key == series.derating.key)
            across, *others = (axis for axis in series.points.axes if axis is not along)
            spans = [s for s in series.derating.spans if all(s.where[axis.key] == axis.middle for axis in others)]
            x = _places(across, [span.where[across.key] for span in spans], kelvin)
            low, high = (
                _places(along, ends, kelvin) for ends in zip(*((s.lowest, s.highest) for s in spans), strict=True)
            )
            nowhere = ": nowhere" if np.isnan(high).all() else ""
            axes.fill_between(x, low, high, color=colour, alpha=0.18, linewidth=0, label=_label(series) + nowhere)
            for ends, causes in ((low, [s.lowest_set_by for s in spans]), (high, [s.highest_set_by for s in spans])):
                axes.plot(
                    x, np.where([bool(cause) for cause in causes], ends, np.nan), "o-", markersize=4, color=colour
                )
            axes.set(xlabel=_axis_label(across, kelvin), ylabel=_axis_label(along, kelvin))
            axes.set_ylim(*_places(along, [along.distinct[0], along.distinct[-1]], kelvin))
            axes.update_datalim([(at, axes.get_ylim()[0]) for at in axes.convert_xunits(x)])
            held = "".join(f"\n{printable(axis.key)} = {value_text(axis, axis.middle, kelvin)}" for axis in others)
        axes.autoscale_view(scaley=False)
        _tidy(axes)
        drawing.legend(loc="outside lower center", ncols=3, frameon=False)
        chance = " with a chance of 95 %" if shown[0][0].spreads else ""
        drawing.suptitle(f"{title}\nDerating: every requirement holds{chance} in the shaded region{held}", fontsize=10)


def _draw_uncertainty(shown: Coloured, title: str, path: Path, kelvin: bool) -> None:
    unit, zero = temperature_scale(kelvin)
    with figure(path, 12, 3.5 * len(shown) + 0.5) as drawing:
        for (left, right), (series, colour) in zip(drawing.subplots(len(shown), 2, squeeze=False), shown, strict=True):
            where = {axis.key: axis.middle for axis in series.points.axes}
            group = [spread.where for spread in series.spreads].index(where)
            spread = series.spreads[group]
            key = series.headline
            if key not in spread.intervals:
                continue
            label, origin = _figure_axis(key, kelvin)
            values = series.columns[key].reshape(-1, spread.samples)[group]
            values = values[np.isfinite(values)] - origin
            is_log = key.endswith("_h")
            ends = values.min() - 1e-6 * abs(values.min()), values.max() + 1e-6 * abs(values.max())
            left.hist(values, (np.geomspace if is_log else np.linspace)(*ends, 41), color=colour, alpha=0.7)
            for end, style in zip(spread.intervals[key], (":", "-", ":"), strict=True):
                left.axvline(end - origin, color="black", linewidth=0.9, linestyle=style)
            left.set(xscale="log" if is_log else "linear", xlabel=label, ylabel="Samples")
            at = "".join(f", {printable(a.key)} {value_text(a, a.middle, kelvin)}" for a in series.points.axes)
            left.set_title(_label(series) + at, loc="left")
            names = []
            for row, (name, column) in enumerate(list(by_risk(series, spread).items())[:_MOST_BARS]):
                low, middle, high = np.array(spread.intervals[column]) - zero
                right.errorbar(middle, row, xerr=[[middle - low], [high - middle]], fmt="o", color=colour, markersize=4)
                if margin := spread.intervals.get(f"{column.rpartition('.')[0]}.margin_K"):
                    right.plot(middle + margin[1], row, "|", color="#b3300b", markersize=12, mew=2)
                chance = spread.chances.get(name)
                names.append(printable(name) + (f": {chance_text(chance).partition(' (')[0]}" if chance else ""))
            right.set_yticks(range(len(names)), names)
            right.invert_yaxis()
            right.set_xlabel(f"Hottest point, {unit}")
            right.set_title("The chance of exceeding each limit (red)" if spread.chances else "", loc="left")
            _tidy(left)
            _tidy(right)
        drawing.suptitle(f"{title}\nLines mark the 5th percentile, the median and the 95th.", fontsize=10)
