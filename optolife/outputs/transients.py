"""What `transient` prints, stores and draws."""

from itertools import cycle
from pathlib import Path

import numpy as np
from rich.console import Console

from optolife.outputs.documents import Document, heading, write_csv
from optolife.outputs.folder import staging
from optolife.outputs.terminal import plain, print_table
from optolife.outputs.text import file_stems, printable, scale, significant, with_error
from optolife.studies.transient import Transient, TransientResult
from optolife.thermal.solution import Estimate
from optolife.thermal.transient import Series

_MOST_LINES = 7


def transient_document(done: Transient) -> Document:
    return {
        **heading(done.case.name, done.case.title),
        "accuracy": done.accuracy,
        "results": list(map(_result, done.results)),
    }


def _lists(value_key: str, error_key: str, series: Series | None) -> Document:
    return {value_key: series and series.values.tolist(), error_key: series and series.errors.tolist()}


def _result(result: TransientResult) -> Document:
    history, impedances = result.history, result.impedances
    return {
        "variant": result.design.name,
        "environment": result.environment.name,
        "time_s": history.times.tolist(),
        "solids": {
            name: {
                "power_W": history.powers[name].tolist(),
                **_lists("mean_K", "error_K", mean),
                **_lists("max_K", "max_error_K", history.peaks[name]),
                **_lists("impedance_K_per_W", "impedance_error_K_per_W", impedances.get(name)),
            }
            for name, mean in history.means.items()
        },
        "probes": {name: _lists("temperature_K", "error_K", own) for name, own in history.probes.items()},
        "grid": {"cells": history.cells, "accuracy_met": history.accuracy_met},
        "missed": result.missed,
        "warnings": list(history.warnings),
    }


def _notable(result: TransientResult) -> dict[str, Series]:
    """The probes, and then the heated or limited solids, hottest first."""
    history = result.history
    assert result.design.problem
    solids = [
        each for each in result.design.problem.solids if each.name in history.means and not each.material.transparent
    ]
    names = [each.name for each in solids if each.limit or history.powers[each.name].any()] or [
        each.name for each in solids
    ]
    names.sort(key=lambda name: -history.means[name].values.max())
    return {f"{name} (probe)": own for name, own in history.probes.items()} | {
        name: history.means[name] for name in names
    }


def print_transient(console: Console, done: Transient, kelvin: bool = False) -> None:
    unit, zero = scale(kelvin)
    console.print(plain(done.case.title, "bold"))
    for result in done.results:
        times, rows = result.history.times, []
        for name, own in list(_notable(result).items())[:20]:
            top = int(own.values.argmax())
            at = [with_error(Estimate(own.values[index], own.errors[index]), zero) for index in (0, -1, top)]
            impedance = result.impedances.get(name)
            rows.append([name, *at, significant(times[top]), significant(impedance.values[-1]) if impedance else ""])
        headings = [
            "",
            f"start, {unit}",
            f"end, {unit}",
            f"highest, {unit}",
            "at, s",
            "end, K/W" * bool(result.impedances),
        ]
        print_table(console, f"{result.label}: {times[-1]:g} s in {len(times) - 1} steps", headings, rows)
        for miss in result.missed:
            console.print(plain(miss, "bold red"))
    console.print(
        plain("A solid's temperature is its mean. ± is the estimated error of the grid and the steps.", "dim")
    )


def save_transient(done: Transient, folder: Path, pictures: bool, kelvin: bool) -> None:
    from optolife.outputs.vtu import write_series

    document = transient_document(done)
    stems = file_stems(f"{result.design.name}-{result.environment.name}" for result in done.results)
    with staging(folder, "transient.json", document, done.inputs) as stage:
        for group in ("solids", "probes"):
            rows = [
                {"variant": result["variant"], "environment": result["environment"], "name": name, "time_s": time}
                | {key: values and values[index] for key, values in own.items()}
                for result in document["results"]
                for name, own in result[group].items()
                for index, time in enumerate(result["time_s"])
            ]
            if rows:
                write_csv(rows, stage / f"transient-{group}.csv")
        for result, stem in zip(done.results, stems, strict=True):
            write_series(result.history.fields, stage / f"transient-{stem}.pvd")
            if pictures:
                _draw(result, f"{done.case.title}: {result.label}", stage / f"transient-{stem}.png", kelvin)


def _draw(result: TransientResult, title: str, path: Path, kelvin: bool) -> None:
    from optolife.outputs.figures import COLOURS, figure

    (unit, zero), times, impedances = scale(kelvin), result.history.times, result.impedances
    shown = list(zip(list(_notable(result).items())[:_MOST_LINES], cycle(COLOURS)))
    with figure(path, 12, 4.4) as drawing:
        warming, second = drawing.subplots(1, 2)
        for (name, own), colour in shown:
            warming.plot(times, own.values - zero, color=colour, label=f" {printable(name)}")
            warming.fill_between(
                times,
                own.values - own.errors - zero,
                own.values + own.errors - zero,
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
