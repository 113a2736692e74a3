"""A sweep as JSON and as CSV tables."""

from collections.abc import Iterator

import numpy as np

from optolife.outputs.common.documents import Document, heading, unsolved_entries
from optolife.studies.sweep.analysis import Spread
from optolife.studies.sweep.results import Series, Sweep


def sweep_document(sweep: Sweep, with_points: bool = True) -> Document:
    return {
        **heading(sweep.case.name, sweep.case.title),
        "accuracy": sweep.accuracy,
        "seed": sweep.seed,
        "resumed": sweep.resumed,
        "results": [_series(each) | ({"points": _points(each)} if with_points else {}) for each in sweep.series],
        "unsolved": unsolved_entries(sweep.unsolved),
        "warnings": sweep.warnings,
    }


def _series(series: Series) -> Document:
    points, evidence, ranking, derating = series.points, series.evidence, series.ranking, series.derating
    return {
        "variant": points.variant,
        "environment": points.environment,
        "varied": {
            each.key: {"unit": each.parameter.unit, "in_case": each.parameter.nominal, "uncertain": each.is_uncertain}
            for each in points.factors
        },
        "count": points.count,
        "failed": len(series.errors),
        "method": evidence.method,
        "solves": evidence.solves,
        "checked_error_K": evidence.checked,
        "independent_error_K": evidence.independent,
        "ranking": ranking and vars(ranking) | {"influences": [vars(each) for each in ranking.influences]},
        "derating": derating and {"key": derating.key, "spans": [vars(span) for span in derating.spans]},
        "uncertainty": [_spread(each) for each in series.spreads],
    }


def _spread(spread: Spread) -> Document:
    return {
        "where": spread.where,
        "samples": spread.samples,
        "failed": spread.failed,
        "intervals": {key: dict(zip(("p5", "p50", "p95"), own, strict=True)) for key, own in spread.intervals.items()},
        "chance_of_miss": {name: vars(chance) for name, chance in spread.chances.items()},
        "chance_of_any_miss": spread.chance_of_any and vars(spread.chance_of_any),
    }


def _points(series: Series) -> Document:
    """A list for each column."""
    count = series.points.count
    figures = {key: np.where(np.isfinite(own), _rounded(own), None) for key, own in series.columns.items()}  # type: ignore[call-overload]
    return {
        "values": {key: own.tolist() for key, own in series.values.items()},
        "error": [series.errors.get(point) for point in range(count)],
        "missed": [None if failed else int(own) for failed, own in zip(series.failed, series.missed, strict=True)],
        **{key: own.tolist() for key, own in figures.items()},
    }


def _rounded(values: np.ndarray) -> np.ndarray:
    """To eight digits or more, which is beyond any solve's and halves the size of a file."""
    least = np.abs(values[np.isfinite(values) & (values != 0)]).min(initial=1e7)
    return values.round(min(7 - int(np.log10(least)), 15))


def point_rows(series: Series) -> Iterator[Document]:
    columns = _points(series)
    units = {each.key: each.parameter.unit for each in series.points.factors}
    values = {f"{key} [{units[key]}]" if units[key] else key: own for key, own in columns.pop("values").items()}
    columns = {"point": range(1, series.points.count + 1), **values, **columns}
    which = {"variant": series.points.variant, "environment": series.points.environment}
    return (which | dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))


def summary_tables(document: Document) -> dict[str, list[Document]]:
    tables: dict[str, list[Document]] = {"ranking": [], "derating": [], "intervals": [], "chances": []}
    for each in document["results"]:
        which = {"variant": each["variant"], "environment": each["environment"]}
        if ranking := each["ranking"]:
            tables["ranking"] += [which | {"of": ranking["of"]} | own for own in ranking["influences"]]
        if derating := each["derating"]:
            tables["derating"] += [
                which | span["where"] | {"key": derating["key"]} | {k: v for k, v in span.items() if k != "where"}
                for span in derating["spans"]
            ]
        for spread in each["uncertainty"]:
            place = which | spread["where"]
            tables["intervals"] += [place | {"figure": key} | own for key, own in spread["intervals"].items()]
            chances = [*spread["chance_of_miss"].items(), (None, spread["chance_of_any_miss"])]
            tables["chances"] += [place | {"requirement": name or "(any)"} | own for name, own in chances if own]
    tables["unsolved"] = document["unsolved"]
    return {name: rows for name, rows in tables.items() if rows}
