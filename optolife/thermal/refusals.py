"""The few features of a problem that some ways of solving it cannot follow. Every other pair works."""

from collections.abc import Callable
from typing import Literal

from optolife.errors import InputError
from optolife.thermal.problem import Problem

Use = Literal["flow", "fipy", "transient", "what_if"]


def _flows(problem: Problem) -> list[str]:
    return [region.name for region in problem.regions]


def _air(problem: Problem) -> list[str]:
    return _flows(problem) + [boundary.name for boundary in problem.boundaries if boundary.air]


def _boards(problem: Problem) -> list[str]:
    return [solid.name for solid in problem.solids if solid.board]


def _other_than_boxes(problem: Problem) -> list[str]:
    return [solid.name for solid in problem.solids if solid.cut or (solid.shape and not solid.shape.is_upright)]


def _shapes_without_steps(problem: Problem) -> list[str]:
    return [solid.name for solid in problem.solids if solid.shape and not solid.pieces]


def _boundaries_on_cuts(problem: Problem) -> list[str]:
    cuts = {solid.name for solid in problem.solids if solid.cut}
    return [boundary.name for boundary in problem.boundaries if cuts.intersection(boundary.solids or ())]


#: For each use: what finds the names of a feature that it refuses, and what to say of the first of them.
_REFUSED: dict[Use, dict[Callable[[Problem], list[str]], str]] = {
    "flow": {
        _boundaries_on_cuts: "boundary '{}' picks a cut, which resolved airflow cannot follow. Use within.",
        _boards: "board '{}' has its copper, which resolved airflow cannot follow. Use a correlation.",
        _shapes_without_steps: "solid '{}' has no steps, which resolved airflow needs. Give it pieces.",
    },
    "fipy": {
        _air: "the FiPy engine has no airflow or correlations. Use the default solver.",
        _boards: "the FiPy engine cannot follow a board's copper. Use the default solver.",
        _other_than_boxes: "the FiPy engine has no curved surfaces, nor tilted or cut solids. Use the default solver.",
    },
    "transient": {
        _flows: "flow '{}' is resolved, which only a steady solve can do. "
        "Use a correlation, or the h that `optolife run` reports for it."
    },
    "what_if": {_flows: "resolved airflow is too slow for it. Use a correlation, or `optolife sweep`."},
}


def reason_to_refuse(problem: Problem, use: Use) -> str | None:
    for find, message in _REFUSED[use].items():
        names = find(problem)
        if names:
            return message.format(names[0])
    return None


def refuse_unsupported(problem: Problem, use: Use) -> None:
    reason = reason_to_refuse(problem, use)
    if reason:
        raise InputError(reason)
