"""Which solids are worth a row in a table or a label in a picture."""

from optolife.geometries import Solid
from optolife.studies.results import Result

_FEW = 12


def notable_solids(result: Result) -> list[Solid]:
    """The heated, the limited and the rated, and the shell. In a small model, every opaque solid."""
    if not (result.design.problem and result.thermal):
        return []
    solved = result.thermal.solids
    rated = {part.solid for part in result.design.parts} | {"shell"}
    solids = [solid for solid in result.design.problem.solids if solid.name in solved]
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


def temperature_range(results: list[Result]) -> tuple[float, float]:
    """One colour scale for all the results."""
    fields = [result.thermal.field.point_temperature for result in results if result.thermal]
    low, high = min(field.min() for field in fields), max(field.max() for field in fields)
    return float(low), float(max(high, low + 0.01))
