"""Variants with no solution, which are set aside so that a study can finish the others."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal

from optolife.errors import ConvergenceError, GridMemoryError, RunawayError

Status = Literal["runaway", "not_converged", "out_of_memory"]
NO_MEMORY = "the grid does not fit in memory. Use --accuracy draft, or fewer solids."
_ERRORS = {"runaway": RunawayError, "not_converged": ConvergenceError, "out_of_memory": GridMemoryError}
_WORDS = {"runaway": "runs away", "not_converged": "does not converge", "out_of_memory": "does not fit in memory"}


@dataclass(frozen=True)
class Unsolved:
    """A variant that has no solution, in one environment or over its mission.

    Attributes:
        variant: Its name.
        environment: Where it has none; None for the mission.
        status: `"runaway"`, `"not_converged"` or `"out_of_memory"`.
        message: The cause, and what to try.
    """

    variant: str
    environment: str | None
    status: Status
    message: str

    @property
    def label(self) -> str:
        return self.variant if self.environment is None else f"{self.variant}/{self.environment}"

    @property
    def outcome(self) -> str:
        """The status, as words that follow the variant's name."""
        return _WORDS[self.status]


@contextmanager
def set_aside(unsolved: list[Unsolved], variant: str, environment: str | None = None) -> Iterator[None]:
    """If the block finds no solution, add that to `unsolved` and carry on after it."""
    try:
        yield
    except MemoryError:
        unsolved.append(Unsolved(variant, environment, "out_of_memory", NO_MEMORY))
    except ConvergenceError as error:
        status: Status = "runaway" if isinstance(error, RunawayError) else "not_converged"
        unsolved.append(Unsolved(variant, environment, status, str(error)))


def error_of(unsolved: tuple[Unsolved, ...], place: object = None, results: object = None) -> ConvergenceError:
    """One error for them all, of the first one's kind, that carries whatever was finished."""
    lines = "\n  ".join(f"{each.label}: {each.message}" for each in unsolved)
    error = _ERRORS[unsolved[0].status](f"{place}: {lines}" if place else lines)
    error.results = results
    return error
