"""Temperatures, FIT and MTBF of every variant in every environment."""

import os
from collections.abc import Callable, Iterator
from dataclasses import replace

from optolife.errors import OptolifeError, warn_of
from optolife.inputs.case.design import Design
from optolife.inputs.case.loading import Case, load_case
from optolife.inputs.messages import naming
from optolife.studies.common import Progress
from optolife.studies.coupling.model import CoupledModel
from optolife.studies.run.rating import solve_in
from optolife.studies.run.results import Result, Run
from optolife.studies.run.sliders import WhatIf
from optolife.studies.side_by_side import Report, are_plain, side_by_side
from optolife.studies.unsolved import Unsolved, error_of, set_aside
from optolife.thermal.solvers.grid_error import Accuracy, EngineName


def run(
    case: Case | str | os.PathLike[str],
    accuracy: Accuracy = "normal",
    solver: EngineName = "pyamg",
    progress: Progress | None = None,
    what_if: bool = False,
) -> Run:
    """Temperatures, FIT and MTBF of every variant in every environment, as from `optolife run`.

    Args:
        case: A case, or the name of its file.
        accuracy: `"draft"`, `"normal"` or `"fine"`, for grid errors within 3, 1 or 0.3 % of each rise.
        solver: `"pyamg"` for optolife's own, or `"fipy"` for a slower cross-check of plain boxes in still air.
        progress: Called with the steps done, their total, and a few words on the present one.
        what_if: Whether the report gets sliders for each variant's powers, ambient and cooling. It takes some tens of
            solves for each.

    Returns:
        A result for each variant and environment, looked up as `results["baseline", "rack"]`.

    Raises:
        InputError: The case cannot be used.
        ConvergenceError: Some variant has no converged or stable solution in some environment. The rest are solved
            first, and are in the error's `results`.
    """
    case = case if isinstance(case, Case) else load_case(case)
    total = sum(len(design.environments) for design in case.designs)
    results: list[Result] = []
    unsolved: list[Unsolved] = []
    panels: dict[str, WhatIf | str] = {}
    finished: list[Result] = []

    def report(doing: str) -> None:
        if progress:
            progress(len(finished) + len(unsolved), total, doing)

    def solved(design: Design, report: Report) -> tuple[list[Result], list[Unsolved], WhatIf | str | None]:
        with naming(case.path), naming(design.label):
            model, found, failed = CoupledModel(design, accuracy, solver, report), list[Result](), list[Unsolved]()
            for result in solve_environments(design, accuracy, solver, report, failed, model):
                found.append(result)
                finished.append(result)
            has_panel = what_if and design.problem
            return found, failed, _panel(model, found, len(design.environments), report) if has_panel else None

    may_pair = solver == "pyamg" and not what_if and are_plain(case.designs)
    outcomes = side_by_side(solved, case.designs, report, accuracy, may_pair)
    for design, (found, failed, panel) in zip(case.designs, outcomes, strict=True):
        results += found
        unsolved += failed
        panels |= {design.name: panel} if panel else {}
    done = Run(case, accuracy, solver, tuple(results), tuple(unsolved), panels)
    warn_of(done.warnings)
    if done.unsolved:
        raise error_of(done.unsolved, case.path, done)
    return done


def _panel(model: CoupledModel, results: list[Result], wanted: int, report: Callable[[str], None]) -> WhatIf | str:
    """About the warmest environment; or else why there is none."""
    from optolife.studies.what_if import what_if

    if len(results) < wanted:
        return "it has no solution in some environment."
    try:
        return what_if(model, max(results, key=lambda own: own.environment.ambient or 0), report)
    except OptolifeError as error:
        return str(error)


def solve_environments(
    design: Design,
    accuracy: Accuracy,
    engine: EngineName,
    report: Callable[[str], None],
    unsolved: list[Unsolved],
    model: CoupledModel | None = None,
) -> Iterator[Result]:
    """An environment with no solution is added to `unsolved` instead. `model` serves until there is one."""
    for environment in design.environments:
        report(f"{design.name}/{environment.name}")
        result = None
        place = f"environment '{environment.name}'" if len(design.environments) > 1 else ""
        with naming(place), set_aside(unsolved, design.name, environment.name):
            model = model or CoupledModel(design, accuracy, engine, report)
            result = replace(solve_in(model, design, environment), joints=model.joints())
        if result:
            yield result
        else:
            # The next solve would start from wherever the failed one left the grid and the devices.
            model = None
