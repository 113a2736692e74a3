"""Where solved fields are kept, and how that folder is held to its size."""

import os
import re
import sys
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from optolife.scratch import scratch_folder

if TYPE_CHECKING:
    import numpy as np

#: It names the folder. While it is unset or `off`, nothing is kept.
FOLDER_VARIABLE = "OPTOLIFE_CACHE"
MOST_BYTES = 3e9
_OURS = re.compile(r"[0-9a-f]{64}\.npz")


def usual_folder() -> Path:
    if sys.platform == "darwin":
        return Path.home() / "Library/Caches/optolife"
    stated = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME")
    return Path(stated or Path.home() / ".cache", "optolife")


def chosen_folder() -> Path | None:
    stated = os.environ.get(FOLDER_VARIABLE, "")
    return None if stated.lower() in ("", "off") else Path(stated)


def read(folder: Path, key: str) -> dict[str, "np.ndarray"] | None:
    """None if it is missing, or fails its checksums."""
    import numpy as np

    path = folder / f"{key}.npz"
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
            # An array's checksum is only tried if all of it is read, which a damaged shape would prevent.
            arrays = None if stored.zip.testzip() else dict(stored)
    except Exception:  # Damage can fail anywhere in the readers of zip files and of arrays' headers.
        return None
    with suppress(OSError):
        path.touch()
    return arrays


def write(folder: Path, key: str, arrays: Mapping[str, "np.ndarray"]) -> None:
    """A folder that is full or read-only only makes the next run slower."""
    import numpy as np

    with suppress(OSError):
        folder.mkdir(0o700, parents=True, exist_ok=True)
        with scratch_folder(folder) as scratch:
            np.savez(scratch / "field.npz", allow_pickle=False, **arrays)
            os.replace(scratch / "field.npz", folder / f"{key}.npz")
        _trim(folder)


def _trim(folder: Path) -> None:
    """Those that were used longest ago go first. Any other file is left alone."""
    ours = {path: path.stat() for path in folder.iterdir() if _OURS.fullmatch(path.name)}
    total = 0
    for path in sorted(ours, key=lambda path: -ours[path].st_mtime):
        total += ours[path].st_size
        if total > MOST_BYTES:
            path.unlink(missing_ok=True)
