"""The errors and the warning that optolife raises on purpose."""

import difflib
import warnings
from collections.abc import Iterable
from typing import Any


class OptolifeError(Exception):
    """Base of every error whose message is written for the user."""


class InputError(OptolifeError):
    """The input cannot be used as it stands."""


class ConvergenceError(OptolifeError):
    """There is no converged or stable solution.

    Attributes:
        results: What the study would have returned, with the variants that were solved in its `results` and the rest
            in its `unsolved`. `save` and `as_dict` take it. It is None if the study has nothing to show.
    """

    results: Any = None


class RunawayError(ConvergenceError):
    """Heat grows with temperature faster than it can leave, so no point is stable."""


class GridMemoryError(ConvergenceError, MemoryError):
    """A grid is too large for the machine."""


class OptolifeWarning(UserWarning):
    """A result holds, with a reservation that the user should read."""


def warn_of(messages: Iterable[str]) -> None:
    """Issue a study's warnings, as from the line that called the study."""
    for message in messages:
        warnings.warn(message, OptolifeWarning, stacklevel=3)


def suggestion(word: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name: the nearest known one, or else the choices."""
    names = list(known)
    by_lower_case = {name.lower(): name for name in names}
    if nearest := difflib.get_close_matches(word.lower(), by_lower_case, n=1):
        return f"Did you mean '{by_lower_case[nearest[0]]}'?"
    if not names:
        return "The case defines none."
    return f"Choose from: {shortened(names, 24)}."


def shortened(names: Iterable[str], most: int = 8) -> str:
    """A list for a message.

    >>> shortened("abcde", 3)
    'a, b, c and 2 more'
    """
    listed = list(names)
    shown = ", ".join(listed[:most])
    return f"{shown} and {len(listed) - most:,} more" if len(listed) > most else shown
