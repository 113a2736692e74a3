"""How much memory a solve may still take, and how much a mesh will need."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from optolife.errors import InputError

#: Held in the environment, so that the processes of a sweep inherit it.
LIMIT_VARIABLE = "OPTOLIFE_MEMORY_BYTES"
# The dense matrix of the patches' reflections, its sparse original, and the rays' counts.
_BYTES_PER_PATCH_PAIR = 32
# Libraries that are loaded on the way, and the address space that new threads reserve.
_SPARE, _SPARE_ADDRESSES = 60e6, 500e6
_CONTAINERS = (
    ("/sys/fs/cgroup", "memory.max", "memory.current", "inactive_file"),
    ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
)


class Room(NamedTuple):
    bytes: float
    #: What sets it, in words.
    cause: str

    def __str__(self) -> str:
        return f"{self.cause} leaves {max(self.bytes, 0) / 1e9:.2g} GB"


@contextmanager
def memory_limit(most_bytes: float | None) -> Iterator[None]:
    """Keep the solves inside the block within so much memory, as `--memory` does.

    A solve that cannot reach its accuracy within it returns the best answer that fits, with its larger error and a
    warning. One that cannot start raises InputError.

    Args:
        most_bytes: For the whole process. With None, only the machine or its container sets a limit.
    """
    if most_bytes is not None and not most_bytes > 0:
        raise InputError("the memory limit must be above zero.")
    before = os.environ.get(LIMIT_VARIABLE, "")
    os.environ[LIMIT_VARIABLE] = before if most_bytes is None else repr(float(most_bytes))
    try:
        yield
    finally:
        os.environ[LIMIT_VARIABLE] = before


def stated_limit() -> float | None:
    try:
        return float(os.environ.get(LIMIT_VARIABLE, ""))
    except ValueError:
        return None


def room() -> Room:
    """The least that any limit leaves."""
    import psutil

    used = psutil.Process().memory_info()
    rooms = [Room(psutil.virtual_memory().available, "the machine's free memory"), *_container_rooms()]
    limit = stated_limit()
    if limit:
        rooms.append(Room(limit - used.rss, f"the memory limit of {limit / 1e9:.3g} GB"))
    if sys.platform == "linux":
        import resource

        addresses = resource.getrlimit(resource.RLIMIT_AS)[0]
        if addresses != resource.RLIM_INFINITY:
            rooms.append(Room(addresses - used.vms - _SPARE_ADDRESSES, "ulimit -v"))
    least = min(rooms)
    return least._replace(bytes=least.bytes - _SPARE)


def _container_rooms() -> Iterator[Room]:
    for folder, limit, usage, reclaimable in _CONTAINERS:
        # An unlimited container says "max".
        with suppress(OSError, ValueError, KeyError):
            most, used, statistics = (Path(folder, name).read_text() for name in (limit, usage, "memory.stat"))
            cached = int(dict(line.split() for line in statistics.splitlines())[reclaimable])
            yield Room(int(most) - int(used) + cached, "the container's memory limit")


def radiation_bytes(patches: int) -> float:
    return _BYTES_PER_PATCH_PAIR * patches**2


def refuse_unless_room(needed: float, cells: int) -> None:
    free = room()
    if needed > free.bytes:
        raise InputError(
            f"even a coarse mesh of {cells:,} cells needs {needed / 1e9:.2g} GB, and {free}. "
            f"Allow at least {(needed - free.bytes) / 1e9:.2g} GB more, or use fewer or simpler solids."
        )
