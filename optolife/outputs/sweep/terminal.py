"""What `sweep` prints."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from rich.console import Console

from optolife.inputs.case.sweep_values import is_drawn
from optolife.inputs.units import TEMPERATURE
from optolife.outputs.common.console import plain, print_table, print_unsolved
from optolife.outputs.common.text import MTBF_NOTE, significant, temperature_scale
from optolife.studies.sweep.analysis import Chance, Spread
from optolife.studies.sweep.points import Factor
from optolife.studies.sweep.results import Series, Sweep

_MOST_ROWS, _MOST_RANKED = 24, 10
TITLES = {"mtbf_h": "MTBF", "shortest_life_h": "shortest laser life", "hottest_K": "hottest point"}


def shown_unit(factor: Factor, kelvin: bool) -> tuple[str, float]:
    """The unit in which a varied value is shown, and its zero."""
    return temperature_scale(kelvin) if factor.parameter.kind == TEMPERATURE else (factor.parameter.unit, 0.0)


def value_text(factor: Factor, value: Any, kelvin: bool) -> str:
    unit, zero = shown_unit(factor, kelvin)
    return f"{round(value - zero, 9):z.4g} {unit}".strip() if factor.parameter.kind else str(value)


def chance_text(chance: Chance) -> str:
    if chance.value in (0, 1):
        return f"over {100 * chance.lower:.1f} %" if chance.value else f"under {100 * chance.upper:.2g} %"
    return f"{100 * chance.value:.3g} % ({100 * chance.lower:.3g} to {100 * chance.upper:.3g})"


def limited_readings(series: Series) -> dict[str, str]:
    """The column that each limit applies to, by its name; with no limits, every temperature's."""
    entries = [key.removesuffix(".margin_K") for key in series.columns if key.endswith(".margin_K")]
    endings = (".max_K", ".junction_K", ".temperature_K")
    keys = [
        key for key in series.columns if key.endswith(endings) and (not entries or key.rpartition(".")[0] in entries)
    ]
    columns = {}
    for key in keys:
        name = key.partition(".")[2].rpartition(".")[0]
        columns[f"laser {name}" if key.startswith("lasers.") else name] = key
    return columns


def print_sweep(console: Console, sweep: Sweep, kelvin: bool = False) -> None:
    console.print(plain(sweep.case.title, "bold"))
    print_unsolved(console, sweep.unsolved)
    for series in sweep.series:
        console.print()
        console.print(plain(f"{series.points.label}: {_method(series)}", "bold"))
        for title, rows in _tables(series, kelvin):
            if len(rows) > _MOST_ROWS + 1:
                title += f", the first {_MOST_ROWS} of {len(rows) - 1:,}"
            print_table(console, title, rows[0], rows[1 : _MOST_ROWS + 1])
    console.print()
    notes = []
    if sweep.resumed:
        notes.append(f"{sweep.resumed:,} solves were taken from the interrupted sweep.")
    if any(series.spreads for series in sweep.series):
        is_joint = any(is_drawn(factor.spread) for series in sweep.series for factor in series.points.factors)
        taken = "with the draws together and the rest independent" if is_joint else "taken as independent"
        notes.append(f"Intervals and chances follow from the distributions given, {taken}; seed {sweep.seed}.")
        notes.append("A chance comes with the 90 % interval of its sampling.")
    if any("mtbf_h" in series.columns for series in sweep.series):
        notes.append(MTBF_NOTE)
    for note in notes:
        console.print(plain(note, "dim"))


def _method(series: Series) -> str:
    evidence, count = series.evidence, series.points.count
    text = f"{count:,} {'points' if count > 1 else 'point'}"
    if series.errors:
        text += f", of which {len(series.errors):,} failed"
    if evidence.method == "full":
        return f"{text}, from {evidence.solves:,} full {'solves' if evidence.solves > 1 else 'solve'}"
    how = f"by a reduced model, last checked within {evidence.checked:.2f} K" if evidence.checked else "on one grid"
    return f"{text}, {how}, from {evidence.solves} solves"


def _tables(series: Series, kelvin: bool) -> Iterator[tuple[str, list[list[str]]]]:
    factors = {factor.key: factor for factor in series.points.factors}

    def place(where: dict[str, Any]) -> list[str]:
        return [value_text(factors[key], value, kelvin) for key, value in where.items()]

    if len(series.spreads) == 1:
        yield "Uncertainty", _interval_rows(series, series.spreads[0], kelvin)
    elif series.spreads:
        key = series.headline
        rows = []
        for spread in series.spreads:
            figures = [_figure(key, value, kelvin) for value in spread.intervals.get(key, (np.nan,) * 3)]
            chance = chance_text(spread.chance_of_any) if spread.chance_of_any else ""
            rows.append([*place(spread.where), *figures, chance])
        headings = [
            *series.spreads[0].where,
            "5 %",
            "median",
            "95 %",
            "chance of a miss" if series.requirements else "",
        ]
        yield f"Uncertainty of the {_title(key, kelvin)}", [headings, *rows]
    elif series.points.count <= _MOST_ROWS:
        yield "Points", _point_rows(series, kelvin)
    else:
        keys = [key for key in (*TITLES, "least_margin_K") if key in series.columns]
        ends = [[_figure(key, end(series.columns[key]), kelvin) for end in (np.nanmin, np.nanmax)] for key in keys]
        rows = [[_title(key, kelvin), *cells] for key, cells in zip(keys, ends, strict=True)]
        yield "Over all points", [["", "lowest", "highest"], *rows]

    ranking = series.ranking
    if ranking and len(ranking.influences) > 1:
        rows = [
            [
                influence.key,
                f"{influence.share:.1%}",
                " to ".join(value_text(factors[influence.key], end, kelvin) for end in (influence.low, influence.high)),
                f"× {significant(influence.change)}" if ranking.as_ratio else f"{influence.change:+.1f} K",
            ]
            for influence in ranking.influences[:_MOST_RANKED]
        ]
        rows.append(["acting together", f"{ranking.unexplained:.1%}", "", ""])
        yield f"What matters to the {TITLES[ranking.of]}", [["", "share of\nvariance", "from", "change"], *rows]

    derating = series.derating
    if derating:
        along = factors[derating.key]
        rows = []
        for span in derating.spans:
            limits = (span.lowest, span.lowest_set_by), (span.highest, span.highest_set_by)
            texts = [f"{value_text(along, at, kelvin)} ({by or 'end of sweep'})" for at, by in limits if at is not None]
            rows.append([*place(span.where), *(texts or ["nowhere", ""])])
        title = "Where every requirement holds" + (" with a chance of 95 %" if series.spreads else "")
        yield title, [[*derating.spans[0].where, f"{derating.key} from", "to"], *rows]


def _title(key: str, kelvin: bool) -> str:
    if key == "least_margin_K":
        return "least margin, K"
    return f"{TITLES[key]}, {'h' if key.endswith('_h') else temperature_scale(kelvin)[0]}"


def _figure(key: str, value: float, kelvin: bool) -> str:
    if not np.isfinite(value):
        return "–"
    if key.endswith("margin_K"):
        return f"{value:+.1f}"
    return f"{value - temperature_scale(kelvin)[1]:z.1f}" if key.endswith("_K") else significant(value)


def _point_rows(series: Series, kelvin: bool) -> list[list[str]]:
    points = series.points
    keys = [key for key in (*TITLES, "least_margin_K") if key in series.columns]
    last_heading = "missed" if series.requirements or series.errors else ""
    rows = [[*series.values, *(_title(key, kelvin) for key in keys), last_heading]]
    for point in range(points.count):
        values = [value_text(*pair, kelvin) for pair in zip(points.factors, points.values_at(point), strict=True)]
        missed = "failed" if point in series.errors else str(series.missed[point] or "")
        rows.append([*values, *(_figure(key, series.columns[key][point], kelvin) for key in keys), missed])
    return rows


def _interval_rows(series: Series, spread: Spread, kelvin: bool) -> list[list[str]]:
    def row(title: str, key: str, chance: Chance | None) -> list[str]:
        return [
            title,
            *(_figure(key, end, kelvin) for end in spread.intervals[key]),
            chance_text(chance) if chance else "",
        ]

    rows = [["", "5 %", "median", "95 %", "chance of a miss" if spread.chances else ""]]
    for key in ("mtbf_h", "shortest_life_h"):
        if key in spread.intervals:
            rows.append(row(_title(key, kelvin), key, spread.chances.get("the MTBF") if key == "mtbf_h" else None))
    if spread.chance_of_any:
        rows.append(["any requirement", "", "", "", chance_text(spread.chance_of_any)])
    for name, key in by_risk(series, spread).items():
        rows.append(row(f"{name}, {temperature_scale(kelvin)[0]}", key, spread.chances.get(name)))
    return rows


def by_risk(series: Series, spread: Spread) -> dict[str, str]:
    """The limited readings, with the least margin first."""

    def margin(key: str) -> float:
        own = spread.intervals.get(f"{key.rpartition('.')[0]}.margin_K")
        return own[0] if own else -spread.intervals[key][2]

    known = {name: key for name, key in limited_readings(series).items() if key in spread.intervals}
    return dict(sorted(known.items(), key=lambda item: margin(item[1])))
