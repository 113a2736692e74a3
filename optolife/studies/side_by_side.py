"""Solving two small designs at once. One solve alone leaves the second core idle for a third of its time."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from optolife.inputs.case.design import Design
from optolife.thermal.solution import Solution
from optolife.thermal.solvers.grid_error import TARGETS, Accuracy
from optolife.thermal.solvers.memory import radiation_bytes, room

Job = TypeVar("Job")
Found = TypeVar("Found")
Report = Callable[[str], None]
_MOST_CELLS = 200_000


def are_plain(designs: Sequence[Design]) -> bool:
    """Whether they are all boxes in still air, whose solves are short and load no further libraries."""
    from optolife.thermal.mesh.choice import suits_tensor_grid

    return all(
        own.problem
        and suits_tensor_grid(own.problem)
        and not any(each.air for each in own.problem.boundaries)
        and not own.problem.regions
        for own in designs
    )


def is_small(solved: Solution | None) -> bool:
    return bool(solved and solved.checks.cells <= _MOST_CELLS)


def side_by_side(
    work: Callable[[Job, Report], Found], jobs: Sequence[Job], report: Report, accuracy: Accuracy, may_pair: bool
) -> Iterator[Found]:
    """In the jobs' order, and with `report` called only from the caller's thread."""
    if not (may_pair and len(jobs) > 1 and _has_room_for_two(accuracy)):
        yield from (work(job, report) for job in jobs)
        return
    from threadpoolctl import threadpool_limits

    said: list[list[str]] = [[] for _ in jobs]
    # Each solve sets this limit and then restores what it found, which must not be the other's doing.
    with threadpool_limits(1), ThreadPoolExecutor(1) as helper:
        # The helper works back from the last job, and the caller takes over any that it has not begun.
        begun = {index: helper.submit(work, jobs[index], said[index].append) for index in range(len(jobs) - 1, 0, -1)}
        try:
            for index, job in enumerate(jobs):
                pending = begun.pop(index, None)
                if pending is None or pending.cancel():
                    yield work(job, report)
                    continue
                found = pending.result()
                for doing in said[index]:
                    report(doing)
                yield found
        finally:
            helper.shutdown(cancel_futures=True)


def _has_room_for_two(accuracy: Accuracy) -> bool:
    """Even for the largest grids, so that neither solve can be cut short by the other."""
    from optolife.thermal.mesh.grading import BYTES_PER_CELL

    target = TARGETS[accuracy]
    return room().bytes > 2 * (BYTES_PER_CELL * target.max_cells + radiation_bytes(target.max_patches))
