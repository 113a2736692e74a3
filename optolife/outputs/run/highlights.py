"""Which solids are worth a row in a table or a label in a picture."""

from collections.abc import Sequence
from typing import NamedTuple

from optolife.geometries import Solid
from optolife.geometries.modules.packages import node_names
from optolife.outputs.common.text import significant, temperature_scale, with_error
from optolife.studies.run.results import Result, Run
from optolife.thermal.solution import Estimate

_FEW = _MOST_PARTS = 12


class Reading(NamedTuple):
    """A solid's `temperature` is its mean. `share` is of the module's failure rate."""

    temperature: Estimate
    peak: Estimate
    margin: Estimate | None = None
    share: float | None = None


def readings(result: Result, others: Sequence[Result] = ()) -> dict[tuple[str, str], Reading]:
    """The rows of a comparison, by kind and name. A part shares a row with the solid of its name, if it reads that.

    Of many parts, only those with the highest rates, here or in the `others`, get one.
    """
    rows, margins = {}, result.margins
    thermal = result.thermal
    if thermal:
        for name in (solid.name for solid in notable_solids(result)):
            rows["", name] = Reading(thermal.solids[name].mean, thermal.solids[name].peak, margins.get(name))
        rows |= {("probe", name): Reading(reading, reading) for name, reading in result.probes.items()}
    ranked = (sorted(other.parts.values(), key=lambda line: -line.fit.value) for other in (result, *others))
    largest = {line.part.name for lines in ranked for line in lines[:_MOST_PARTS]}
    for name, line in result.parts.items():
        is_solid = line.part.solid == name and not (line.part.probes or line.part.rise)
        key = (
            (line.part.refers_to if line.part.solid == name else "part") if ("", name) in rows and not is_solid else "",
            name,
        )
        if key not in rows and name not in largest and len(result.parts) > 2 * _MOST_PARTS:
            continue
        row = rows.get(key) or Reading(line.temperature, line.temperature)
        rows[key] = row._replace(share=result.share(line.fit.value))
    for lane in result.design.lasers:
        junction = result.state.junction(lane.name)
        share = result.share(result.state.random_fit(lane).value) if lane.random_fit else None
        rows["junction", lane.name] = Reading(junction, junction, margins.get(f"laser {lane.name}"), share)
    return rows


def notable_solids(result: Result) -> list[Solid]:
    """The heated, the limited and the rated, and the shell. In a small model, every opaque solid."""
    if not (result.design.problem and result.thermal):
        return []
    solved = result.thermal.solids
    rated = {part.solid for part in result.design.parts} | {"shell"}
    rated |= {board.name for board in result.design.from_files.boards}
    nodes = {node for name in result.design.from_files.parts for node in node_names(name)[::2]}
    solids = [solid for solid in result.design.problem.solids if solid.name in solved and solid.name not in nodes]
    chosen = [solid for solid in solids if solved[solid.name].power or solid.limit or solid.name in rated]
    if len(solids) <= _FEW or not chosen:
        return [solid for solid in solids if solid in chosen or not solid.material.transparent]
    return chosen


def hottest_solid(result: Result) -> Solid:
    assert result.design.problem
    assert result.thermal
    solved = result.thermal.solids
    return max(
        notable_solids(result) or result.design.problem.solids[-1:], key=lambda solid: solved[solid.name].mean.value
    )


def solved_by_environment(run: Run) -> dict[str, list[Result]]:
    """The results that have a field."""
    groups = {name: [result for result in results if result.thermal] for name, results in run.by_environment.items()}
    return {name: results for name, results in groups.items() if results}


def temperature_range(results: list[Result]) -> tuple[float, float]:
    """One colour scale for all the results. Cold air that is blown in would waste most of it."""
    fields = [result.thermal.field for result in results if result.thermal]
    lows, highs = zip(*(field.temperature_range(with_moving_air=False) for field in fields), strict=True)
    return min(lows), max(*highs, min(lows) + 0.01)


def prediction_rows(run: Run) -> list[list[str]]:
    """Headings, and each result's upper bound and first year; nothing unless the case asks for either."""
    rows = []
    for result in run.results:
        first = result.first_year_fit if result.fit else None
        if not (result.fit and first):
            continue
        steady, upper, prediction = result.fit.value, result.upper_fit, result.design.prediction
        if upper or prediction.stated:
            bound = f"{significant(upper)} at {100 * prediction.confidence:g} %" if upper else "–"
            rows.append([result.label, significant(steady), bound, significant(first), significant(first / steady)])
    return [["", "steady FIT", "upper bound", "first-year FIT", "multiplier"], *rows] if rows else []


def rating_rows(run: Run, kelvin: bool) -> list[list[str]]:
    """Headings, and each module's case temperature and power class."""
    unit, zero = temperature_scale(kelvin)
    rows = []
    for result in run.results:
        rating = result.rating
        if rating:
            ends, case = rating.case_range, rating.case.value
            verdict = "" if not ends else "over" if case > ends[1] else "under" if case < ends[0] else "within"
            rated = f"{verdict} {ends[0] - zero:g} to {ends[1] - zero:g}" if ends else "not given"
            power_class = (
                f"{rating.form} class {rating.power_class}"
                if rating.power_class
                else f"above every {rating.form} class"
            )
            rows.append(
                [result.label, with_error(rating.case, zero), rating.read_at, rated, f"{rating.power:.4g}", power_class]
            )
    return [["", f"case, {unit}", "point", "rated range", "W", "power class"], *rows] if rows else []


def rise_rows(run: Run) -> list[list[str]]:
    """Headings, and the parts furthest above the case temperature, where a monitor point or a hold gives it."""
    rises = {own.label: own.rating.rises for own in run.results if own.rating and own.rating.read_at != "hottest"}
    highest = (sorted(own, key=lambda name: -own[name].value)[:_MOST_PARTS] for own in rises.values())
    rows = [
        [name, *(f"{own[name].value:.1f}" if name in own else "" for own in rises.values())]
        for name in dict.fromkeys(name for names in highest for name in names)
    ]
    return [["", *(label.replace("/", "\n", 1) for label in rises)], *rows] if rows else []
