"""A solver that answers from the cache for as long as it is asked what it was asked before."""

import copy
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeVar

from optolife import cache_folder as folder
from optolife.arrays import Floats
from optolife.thermal.cache.fingerprint import NotStorableError, code_fingerprint, fingerprint, members
from optolife.thermal.cache.records import Records
from optolife.thermal.problem import Problem
from optolife.thermal.solution import JointEffect, Solution
from optolife.thermal.solvers.grid_error import Accuracy, EngineName
from optolife.thermal.solvers.memory import stated_limit

if TYPE_CHECKING:
    from optolife.thermal.solver import Solver

Answer = TypeVar("Answer")


class CachingSolver:
    """Each answer depends on the solves before it, so its key covers them all, and a miss first repeats them."""

    def __init__(
        self, problem: Problem, accuracy: Accuracy, engine: EngineName, progress: Callable[[int], None]
    ) -> None:
        self.problem, self._options = problem, (accuracy, engine, progress)
        self._solver: Solver | None = None
        self._skipped: list[Callable[[Solver], object]] = []
        self._folder, self._is_begun, self._key = folder.chosen_folder(), False, ""

    def solve(
        self, ambient: float | None = None, extra_power: Mapping[str, float] | None = None, refine: bool = True
    ) -> Solution:
        extra = dict(extra_power or {})
        return self._answer(("solve", ambient, extra, refine), lambda own: own.solve(ambient, extra, refine))

    def means(self, ambient: float | None, extra_power: Mapping[str, float], refine: bool = False) -> Floats:
        """Only those of the solids in `extra_power`."""

        def work(solver: "Solver") -> Floats:
            from optolife.thermal.solver import solid_means

            return solid_means(solver, ambient, extra, refine)

        extra = dict(extra_power)
        return self._answer(("means", ambient, extra, refine), work)

    def response(self, solids: Sequence[str]) -> tuple[Floats, Floats]:
        return self._answer(("response", list(solids)), lambda own: own.response(solids))

    def joints(self) -> dict[str, JointEffect]:
        return self._answer(("joints",), lambda own: own.joints())

    def live(self) -> "Solver":
        """The real one, with every solve so far done. Nothing is kept after this, since the caller may change it."""
        self._is_begun, self._key = True, ""
        return self._caught_up()

    def coarser(self) -> "CachingSolver":
        """A live copy that keeps to the coarser of the last two grids."""
        from optolife.thermal.solver import on_coarser_grid

        solver = on_coarser_grid(self.live())
        other = copy.copy(self)
        other._solver = solver
        return other

    def _caught_up(self) -> "Solver":
        from optolife.thermal.solver import Solver

        self._solver = self._solver or Solver(self.problem, *self._options)
        while self._skipped:
            self._skipped.pop(0)(self._solver)
        return self._solver

    def _begin(self) -> None:
        self._is_begun, (accuracy, engine, _) = True, self._options
        # A limit's value changes no field, although having one does.
        solids = tuple(own if own.limit is None else replace(own, limit=1.0) for own in self.problem.solids)
        with suppress(NotStorableError):
            asked = replace(self.problem, solids=solids), accuracy, engine, stated_limit()
            self._key, self._records = fingerprint(code_fingerprint(), *asked), Records(list(members(self.problem)))

    def _answer(self, question: tuple[Any, ...], work: Callable[["Solver"], Answer]) -> Answer:
        if self._folder and not self._is_begun:
            self._begin()
        if not (self._key and self._folder):
            return work(self._caught_up())
        # A solve that fails leaves the grids in no known state.
        key, self._key = fingerprint(self._key, question), ""
        if not self._solver and (arrays := folder.read(self._folder, key)):
            with suppress(LookupError, TypeError, ValueError):
                found: Answer = self._records.decode(arrays)
                self._key, self._skipped = key, [*self._skipped, work]
                return found
        found = work(solver := self._caught_up())
        with suppress(NotStorableError):
            if not solver.is_cut_short:
                folder.write(self._folder, key, self._records.encode(found, key))
                self._key = key
        return found
