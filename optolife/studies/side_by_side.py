"""Solving two small designs at once. One solve alone leaves the second core idle for a third of its time."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from threadpoolctl import threadpool_limits

from optolife.thermal.solution import Solution
from optolife.thermal.solvers.memory import room

Job = TypeVar("Job")
Found = TypeVar("Found")
# So much memory must be free that neither solve could have its grid cut short by the other.
_MOST_CELLS, _LEAST_ROOM = 200_000, 6e9


def side_by_side(work: Callable[[Job], Found], jobs: Sequence[Job], like: Solution | None) -> Iterator[Found]:
    """In the jobs' order. They go one at a time unless a solution that is `like` theirs is small."""
    if len(jobs) < 2 or not like or like.checks.cells > _MOST_CELLS or room().bytes < _LEAST_ROOM:
        yield from map(work, jobs)
        return
    # Each solve sets this limit and then restores what it found, which must not be the other's doing.
    with threadpool_limits(1), ThreadPoolExecutor(2) as cores:
        yield from cores.map(work, jobs)
