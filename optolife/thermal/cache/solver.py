"""A solver that answers from the cache where it can."""

import copy
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from optolife import cache_folder
from optolife.arrays import Floats
from optolife.thermal.cache.fingerprint import NotStorableError, code_fingerprint, fingerprint, members
from optolife.thermal.cache.records import Records
from optolife.thermal.problem import Problem
from optolife.thermal.solution import JointEffect, Solution
from optolife.thermal.solvers.grid_error import Accuracy, EngineName
from optolife.thermal.solvers.memory import stated_limit

if TYPE_CHECKING:
    from optolife.thermal.solver import Solver


class _Question(NamedTuple):
    """A method of `Solver`, with its arguments."""

    method: str
    arguments: tuple[Any, ...]

    def put_to(self, solver: "Solver") -> Any:
        return getattr(solver, self.method)(*self.arguments)


class CachingSolver:
    """An answer's key is the problem, the loads that its grid was refined for, and its own load.

    The grid is in the key because answers are compared with each other, and must not come from different grids.
    """

    def __init__(
        self, problem: Problem, accuracy: Accuracy, engine: EngineName, progress: Callable[[int], None]
    ) -> None:
        self.problem, self._options = problem, (accuracy, engine, progress)
        self._solver: Solver | None = None
        self._folder = cache_folder.chosen_folder()
        self._refined_for: list[_Question] = []
        self._last_solve: _Question | None = None
        self._problem_key = ""

    def solve(
        self, ambient: float | None = None, extra_power: Mapping[str, float] | None = None, refine: bool = True
    ) -> Solution:
        # A solver refines until it has errors to carry over.
        refine = refine or not (self._refined_for and self._refined_for[-1].method == "solve")
        question = _Question("solve", (ambient, dict(extra_power or {}), refine))
        solution: Solution = self._answer(question, refine)
        self._last_solve = question
        return solution

    def means(self, ambient: float | None, extra_power: Mapping[str, float], refine: bool = False) -> Floats:
        refine = refine or not self._refined_for
        means: Floats = self._answer(_Question("means", (ambient, dict(extra_power), refine)), refine)
        return means

    def response(self, solids: Sequence[str]) -> tuple[Floats, Floats]:
        response: tuple[Floats, Floats] = self._answer(_Question("response", (list(solids),)))
        return response

    def joints(self) -> dict[str, JointEffect]:
        joints: dict[str, JointEffect] = self._answer(_Question("joints", ()), about=self._last_solve)
        return joints

    def live(self) -> "Solver":
        """The real one, as the last solve left it. Nothing is kept after this, since the caller may change it."""
        self._folder = None
        return self._real()

    def coarser(self) -> "CachingSolver":
        """A live copy that keeps to the coarser of the last two grids."""
        solver = self.live().coarser()
        other = copy.copy(self)
        other._solver, other._refined_for = solver, list(self._refined_for)
        return other

    def _real(self) -> "Solver":
        """It makes the grid that the answers from the cache had."""
        from optolife.thermal.solver import Solver

        if not self._solver:
            self._solver = Solver(self.problem, *self._options)
            for question in self._refined_for:
                question.put_to(self._solver)
            if self._last_solve and self._last_solve not in self._refined_for:
                self._last_solve.put_to(self._solver)
        return self._solver

    def _answer(self, question: _Question, refines: bool = False, about: _Question | None = None) -> Any:
        key = self._key(question, about)
        # A solve that fails leaves the grids in no known state, so nothing is kept after one.
        folder, self._folder = self._folder, None
        answer = None
        if folder and not self._solver:
            arrays = cache_folder.read(folder, key)
            with suppress(LookupError, TypeError, ValueError):
                answer = self._records.decode(arrays) if arrays else None
        if answer is None:
            answer = question.put_to(self._real())
            if folder and not self._store(folder, key, answer, refines):
                folder = None
        self._folder = folder
        if refines:
            self._refined_for.append(question)
        return answer

    def _store(self, folder: Path, key: str, answer: object, refines: bool) -> bool:
        if self._real().is_cut_short:
            return False
        # Only the records that made the grid are sure to have been read before a later one.
        records = self._records if refines else self._records.copy()
        try:
            cache_folder.write(folder, key, records.encode(answer))
        except NotStorableError:
            return False
        return True

    def _key(self, question: _Question, about: _Question | None) -> str:
        if self._folder and not self._problem_key:
            # A limit's value changes no field, although having one does.
            solids = tuple(own if own.limit is None else replace(own, limit=1.0) for own in self.problem.solids)
            accuracy, engine, _ = self._options
            try:
                asked = replace(self.problem, solids=solids), accuracy, engine, stated_limit()
                self._problem_key = fingerprint(code_fingerprint(), *asked)
                self._records = Records(list(members(self.problem)))
            except NotStorableError:
                self._folder = None
        return fingerprint(self._problem_key, self._refined_for, about, question) if self._folder else ""
