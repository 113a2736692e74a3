"""Scratch folders, in which files are made whole before they move into place."""

import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from locket import LockError, lock_file

_PREFIX, _LOCK = ".writing-", "in-use"
#: One that has no lock is taken to be abandoned after this many seconds. It may be new, or on a disk with no locks.
_UNLOCKED_FOR = 24 * 3600


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    """An empty one, on the same disk as `parent`. Those that killed commands left there are removed first."""
    for leftover in parent.glob(f"{_PREFIX}*"):
        with suppress(OSError, LockError):
            _remove_if_abandoned(leftover)
    with tempfile.TemporaryDirectory(prefix=_PREFIX, dir=parent) as made, ExitStack() as held:
        # The system frees a lock when its holder dies. The mark says that it has been taken at all.
        with suppress(OSError):
            held.enter_context(lock_file(str(Path(made, _LOCK))))
            Path(made, f"{_LOCK}.held").touch()
        files = Path(made, "files")
        files.mkdir()
        yield files


def _remove_if_abandoned(leftover: Path) -> None:
    if (leftover / f"{_LOCK}.held").exists():
        with lock_file(str(leftover / _LOCK), timeout=0):
            pass
    elif time.time() - leftover.stat().st_mtime < _UNLOCKED_FOR:
        return
    if leftover.is_dir():
        shutil.rmtree(leftover)
    else:
        leftover.unlink()
