"""An output folder that changes only once every new file is complete."""

import json
import os
import signal
import tempfile
import threading
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from optolife.errors import InputError
from optolife.outputs.common.documents import Document, to_json


@contextmanager
def staging(folder: Path, index: str, document: Document, inputs: Collection[Path]) -> Iterator[Path]:
    """A scratch folder whose files move into `folder` when the block ends, with `document` last as `index`.

    The index lists the files, so that the next run can remove those that it does not replace.
    """
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".writing-", dir=folder) as scratch:
            stage = Path(scratch)
            yield stage
            names = sorted(path.name for path in stage.iterdir())
            (stage / index).write_text(to_json(document | {"files": names}), encoding="utf-8")
            protected = {path.resolve() for path in inputs}
            if clashes := [name for name in [*names, index] if (folder / name).resolve() in protected]:
                raise InputError(f"{folder}: a result would overwrite the input {clashes[0]}. Choose another --out.")
            stale = _earlier_files(folder / index) - {*names, *(path.name for path in inputs)}
            with _uninterrupted():
                for name in [*names, index]:
                    os.replace(stage / name, folder / name)
            for path in folder.iterdir():
                if path.name in stale and path.is_file():
                    path.unlink()
    except OSError as error:
        raise _unwritable(folder, error) from None


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Ctrl-C waits for the block, so that a folder never holds parts of two runs."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    pressed = []
    usual = signal.signal(signal.SIGINT, lambda *_: pressed.append(True))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
    if pressed:
        raise KeyboardInterrupt


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch file that becomes `path` when the block ends."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".writing-", dir=path.parent) as scratch:
            yield Path(scratch, path.name)
            os.replace(Path(scratch, path.name), path)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}. Choose another place.") from None


def check_writable(folder: Path) -> None:
    """Find out before a long solve, and without creating anything."""
    try:
        with tempfile.TemporaryFile(dir=next(path for path in (folder, *folder.absolute().parents) if path.exists())):
            pass
    except OSError as error:
        raise _unwritable(folder, error) from None


def _unwritable(folder: Path, error: OSError) -> InputError:
    return InputError(f"{folder}: cannot write results: {error.strerror or error}. Free it, or choose another --out.")


def _earlier_files(index: Path) -> set[str]:
    with suppress(OSError, ValueError, LookupError, TypeError):
        earlier = json.loads(index.read_text(encoding="utf-8"))
        if earlier["optolife"]:
            return set(earlier["files"])
    return set()
