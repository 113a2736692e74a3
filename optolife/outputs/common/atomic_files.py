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
from optolife.scratch import scratch_folder


@contextmanager
def staging(folder: Path, index: str, document: Document, inputs: Collection[Path]) -> Iterator[Path]:
    """A scratch folder whose files move into `folder` when the block ends, with `document` last as `index`."""
    with scratch_in(folder) as stage:
        yield stage
        seal(stage, folder, index, document, inputs)
        with uninterrupted():
            move_in(stage, folder, index, inputs)


@contextmanager
def scratch_in(folder: Path) -> Iterator[Path]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with scratch_folder(folder) as scratch:
            yield scratch
    except OSError as error:
        raise _unwritable(folder, error) from None


def seal(stage: Path, folder: Path, index: str, document: Document, inputs: Collection[Path]) -> None:
    """Add the index. It lists the files, so that the next run can remove those that it does not replace."""
    names = sorted(path.name for path in stage.iterdir())
    (stage / index).write_text(to_json(document | {"files": names}), encoding="utf-8")
    protected = {path.resolve() for path in inputs}
    clashes = [name for name in [*names, index] if (folder / name).resolve() in protected]
    if clashes:
        raise InputError(f"{folder}: a result would overwrite the input {clashes[0]}. Choose another --out.")


def move_in(stage: Path, folder: Path, index: str, inputs: Collection[Path]) -> None:
    """Put a sealed stage's files in the place of those that the folder's own `index` lists."""
    names = sorted((path.name for path in stage.iterdir()), key=lambda name: name == index)
    stale = [path for path in listed_files(folder / index, inputs) if path.name not in names]
    for name in names:
        os.replace(stage / name, folder / name)
    for path in stale:
        path.unlink(missing_ok=True)


def read_index(index: Path) -> Document:
    """Empty unless optolife wrote it and it is whole."""
    with suppress(OSError, ValueError, LookupError, TypeError, RecursionError):
        document = json.loads(index.read_text(encoding="utf-8"))
        if document["optolife"] and isinstance(document["files"], list):
            return dict(document)
    return {}


def listed_files(index: Path, inputs: Collection[Path]) -> list[Path]:
    """The files beside an index that it lists, other than any that have since become inputs."""
    names, kept = read_index(index).get("files", []), {path.name for path in inputs}
    return [path for path in index.parent.iterdir() if path.name in names and path.name not in kept and path.is_file()]


@contextmanager
def uninterrupted() -> Iterator[None]:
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
        with scratch_folder(path.parent) as scratch:
            yield scratch / path.name
            os.replace(scratch / path.name, path)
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
