"""One point's solve, reduced to plain numbers that can cross a network and go in a file."""

from collections.abc import Callable
from dataclasses import dataclass, field

from optolife.errors import OptolifeError
from optolife.inputs.case.design import Design
from optolife.studies.coupling.model import CoupledModel
from optolife.studies.run.rating import solve_in
from optolife.studies.run.results import Result
from optolife.thermal.solvers.grid_error import Accuracy


@dataclass(frozen=True)
class PointSolution:
    """`readings` are keyed as in the JSON of `run`, such as solids.NAME.mean_K. A failed solve has only an `error`."""

    readings: dict[str, float] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    error: str | None = None
    #: Whether it failed through no fault of the point's, so that another try may succeed.
    worth_retrying: bool = False


def solve_point(design: Design, accuracy: Accuracy) -> PointSolution:
    """From nothing, exactly as `run` would."""
    return attempt(
        lambda: solve_in(
            CoupledModel(design, accuracy, "pyamg", lambda _: None).uncached(), design, design.environments[0]
        )
    )


def attempt(solve: Callable[[], Result]) -> PointSolution:
    try:
        result = solve()
    except OptolifeError as error:
        return PointSolution(error=str(error))
    except MemoryError:
        return PointSolution(error="the grid does not fit in memory.", worth_retrying=True)
    return PointSolution(_readings(result), tuple(dict.fromkeys([*result.design.warnings, *result.state.warnings])))


def _readings(result: Result) -> dict[str, float]:
    found: dict[str, dict[str, float]] = {}
    problem = result.design.problem
    for solid in problem.solids if problem else ():
        solved = result.thermal.solids.get(solid.name) if result.thermal else None
        if solved:
            found[f"solids.{solid.name}"] = {
                "mean_K": solved.mean.value,
                "max_K": solved.peak.value,
                "error_K": solved.mean.error,
                "power_W": solved.power,
            }
    found |= {f"probes.{name}": {"temperature_K": at.value, "error_K": at.error} for name, at in result.probes.items()}
    for name, line in result.parts.items():
        found[f"parts.{name}"] = {"temperature_K": line.temperature.value, "error_K": line.temperature.error}
    for name, point in result.lasers.items():
        error = result.state.junction(name).error
        found[f"lasers.{name}"] = {"junction_K": point.junction, "error_K": error, "current_mA": point.current * 1e3}
    for name, cooler in result.coolers.items():
        found[f"coolers.{name}"] = {"power_W": cooler.power, "saturated": cooler.saturated}
    for name, air in result.thermal.airflow.items() if result.thermal else ():
        drop = air.pressure_drop.value if air.pressure_drop else None
        figures = {
            "speed_m_per_s": air.speed,
            "pressure_drop_Pa": drop,
            "outlet_K": air.outlet,
            "h_W_per_m2K": air.whole.h,
        }
        found[f"airflow.{name}"] = {key: value for key, value in figures.items() if value is not None}
    return {f"{entry}.{key}": float(value) for entry, values in found.items() for key, value in values.items()}
