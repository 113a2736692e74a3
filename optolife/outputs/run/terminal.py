"""The comparison that `run` prints."""

from collections.abc import Iterator

from rich.console import Console
from rich.table import Table
from rich.text import Text

from optolife.outputs.common.console import new_table, plain, print_table, print_unsolved
from optolife.outputs.common.text import (
    MTBF_NOTE,
    significant,
    temperature_scale,
    with_error,
    with_relative_error,
)
from optolife.outputs.run.airflow import airflow_rows
from optolife.outputs.run.handbook import HANDBOOK_NOTE, handbook_rows
from optolife.outputs.run.highlights import prediction_rows, rating_rows, readings, rise_rows
from optolife.outputs.run.joints import JOINTS_NOTE, JOINTS_TITLE, joint_rows
from optolife.reliability.handbook.rates import HANDBOOK
from optolife.studies.run.results import Result, Run
from optolife.thermal.solution import Estimate

_NAME_WIDTH, _VARIANT_WIDTH = 16, 30


def print_run(console: Console, run: Run, kelvin: bool = False) -> None:
    unit, zero = temperature_scale(kelvin)
    console.print(plain(run.case.title, "bold"))
    side_by_side = max(1, (console.width - _NAME_WIDTH) // _VARIANT_WIDTH)
    for name, results in run.by_environment.items():
        temperatures = (result.environment.ambient for result in results)
        ambients = [f"{at - zero:.5g} {unit}" if at else "none" for at in temperatures]
        if len(set(ambients)) > 1:
            ambients = [", ".join(f"{at} for {r.design.name}" for at, r in zip(ambients, results, strict=True))]
        console.print()
        console.print(plain(name + ("" if ambients[0] == "none" else f", ambient {ambients[0]}"), "bold"))
        for first in range(0, len(results), side_by_side):
            console.print(_comparison(results[first : first + side_by_side], unit, zero))
        for result in results:
            for line in _heat_lines(result):
                console.print(plain(f"{result.design.name}: {line}"))
        print_unsolved(console, run.unsolved_in(name))
    nowhere_solved = [unsolved for unsolved in run.unsolved if unsolved.environment not in run.by_environment]
    if nowhere_solved:
        console.print()
        print_unsolved(console, nowhere_solved)
    if any(result.fit or result.margins for result in run.results):
        console.print()
        console.print(_totals(run))
    tables = {
        f"{HANDBOOK}: the choice of quality factors, prediction.handbook_quality": handbook_rows(run),
        "Module": rating_rows(run, kelvin),
        "Hottest points above the case, K": rise_rows(run),
        JOINTS_TITLE: joint_rows(run),
        "Airflow": airflow_rows(run, kelvin),
        "Prediction": prediction_rows(run),
    }
    for title, rows in tables.items():
        if rows:
            print_table(console, title, rows[0], rows[1:])
    console.print()
    for note in _notes(run):
        console.print(plain(note, "dim"))


def _heat_lines(result: Result) -> Iterator[str]:
    if result.thermal and len(result.thermal.heat_out) > 1:
        flows = {name: heat.value for name, heat in result.thermal.heat_out.items() if heat.value or heat.error}
        yield "heat out " + (", ".join(f"{name} {heat:.4g} W" for name, heat in flows.items()) or "none")
    for name, point in result.coolers.items():
        state = "is SATURATED at" if point.saturated else "holds its set point with"
        yield f"cooler {name} {state} {point.current:.3g} A, taking {point.power:.3g} W"


def _comparison(results: list[Result], unit: str, zero: float) -> Table:
    rows = [readings(result, results) for result in results]
    shown = [
        0,
        *(column for column in (1, 2) if any(row[column + 1] is not None for own in rows for row in own.values())),
    ]
    headings = []
    for result in results:
        titles = (Text.assemble(plain(result.design.name), f"\n{unit}"), "margin K", "of FIT")
        headings += [titles[column] for column in shown]
    table = new_table("", *headings)
    for key in dict.fromkeys(key for own in rows for key in own):
        cells = []
        for own in rows:
            texts = [Text()] * 3
            if key in own:
                temperature, _, margin, share = own[key]
                texts = [Text(with_error(temperature, zero)), margin_text(margin), Text(_percent(share))]
            cells += [texts[column] for column in shown]
        table.add_row(plain(f"{key[1]} ({key[0]})" if key[0] else key[1]), *cells)
    return table


def margin_text(margin: Estimate | None) -> Text:
    return Text(f"{margin.value:+.1f}", "bold red" if margin.value < 0 else "") if margin else Text()


def _percent(share: float | None) -> str:
    return "" if share is None else f"{share:.1%}"


def _totals(run: Run) -> Table:
    rated = any(result.fit for result in run.results)
    limited = any(result.margins for result in run.results)
    headings = ["", "FIT", "MTBF h", "× baseline"] if rated else [""]
    if limited:
        headings.append("over limit")
    table = new_table(*headings)
    for results in run.by_environment.values():
        for result in results:
            cells: list[str | Text] = [plain(result.label)]
            if rated:
                mtbf = ("under " if result.rated_share < 1 else "") + with_relative_error(result.mtbf)
                ratio = run.mtbf_ratio(result)
                cells += [with_relative_error(result.fit), mtbf, significant(ratio) if ratio else "–"]
            if limited:
                over = sum(margin.value < 0 for margin in result.margins.values())
                cells.append(Text(f"{over} of {len(result.margins)}", "bold red" if over else ""))
            table.add_row(*cells)
    for unsolved in run.unsolved:
        table.add_row(plain(unsolved.label, "bold red"), Text(unsolved.outcome, "bold red"))
    return table


def _notes(run: Run) -> Iterator[str]:
    if any(len(result.parts) > len(readings(result)) for result in run.results):
        yield f"Of {len(run.results[0].parts):,} parts, those with the highest rates are shown; parts.csv has them all."
    for result in run.results:
        required = result.design.required_mtbf
        if required and result.mtbf:
            verdict = "misses" if result.mtbf.value < required else "may miss" if result.rated_share < 1 else "meets"
            yield f"{result.label} {verdict} the required MTBF of {required:,.0f} h."
    if any(result.thermal for result in run.results):
        yield "A solid's temperature is its mean, and a two-resistor package's is that of its junction."
        yield f"± is the estimated grid error ({run.accuracy} accuracy), not the error of the inputs."
    if joint_rows(run):
        yield JOINTS_NOTE
    levels = {air.level for result in run.results if result.thermal for air in result.thermal.airflow.values()}
    if levels:
        yield "h is against the air that comes in, or the mean of sealed air; surfaces.csv has each surface's."
        if "correlation" in levels:
            yield "± leaves out the error of a correlation, about 15 % of h."
    if any(result.margins for result in run.results):
        yield "A margin is the limit minus the solid's hottest point."
    if any(result.lasers for result in run.results):
        yield "FIT holds the lasers' random rates; `optolife life` adds their wear-out."
    if any(result.handbook for result in run.results):
        yield f"{HANDBOOK_NOTE} handbook.csv has each part's factors, and what was assumed."
    if any(result.fit for result in run.results):
        yield MTBF_NOTE
