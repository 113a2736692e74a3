"""The output folder that a case's commands share, in which nothing of an older version passes for current."""

import os
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from optolife.errors import InputError, OptolifeWarning, shortened
from optolife.inputs.case.loading import Case, load_case
from optolife.outputs.common.atomic_files import listed_files, move_in, read_index, scratch_in, seal, uninterrupted
from optolife.outputs.common.documents import Document
from optolife.version import __version__

INDEXES = {
    "run": "results.json",
    "life": "life.json",
    "advise": "advice.json",
    "transient": "transient.json",
    "sweep": "sweep.json",
    "envelope": "envelope.json",
    "calibrate": "calibration.json",
    "export": "export.json",
}
OUTDATED = "outdated"
#: Adds the last files to the stage, given the folder that they go to and the cautions about it.
Finish = Callable[[Path, Path, list[str]], None]


@contextmanager
def case_staging(
    folder: Path, study: str, document: Document, case: Case, finish: Finish | None = None
) -> Iterator[Path]:
    """As `staging`, but other commands' results for an older version of the case are moved aside.

    Only one command at a time is in `finish` and the move, so each sees the whole of what the others left.
    """
    with scratch_in(folder) as stage:
        yield stage
        cautions, newer = _changes_meanwhile(case)
        with _locked(folder):
            others = {own: read_index(folder / INDEXES[own]) for own in INDEXES}
            if newer and any(_is_of(index, newer) for index in others.values()):
                folder, others = folder / OUTDATED, {}
                folder.mkdir(exist_ok=True)
                cautions.append(f"They are in {folder}, so as not to replace newer ones.")
            others = {own: index for own, index in others.items() if index and own != study and not _is_of(index, case)}
            older = [own for own, index in others.items() if index.get("case") == case.name and "fingerprint" in index]
            cautions += [_not_of_the_case(own, index, case) for own, index in others.items() if own not in older]
            if finish:
                finish(stage, folder, cautions)
            seal(stage, folder, INDEXES[study], document | {"fingerprint": case.fingerprint}, case.inputs)
            with uninterrupted():
                for own in older:
                    _move_aside(folder / INDEXES[own], case)
                move_in(stage, folder, INDEXES[study], case.inputs)
    if older:
        cautions.append(
            f"The results of {_commands(older)} were for an earlier version of the case, of its files or of optolife, "
            f"so they were moved to {folder / OUTDATED}."
        )
    for message in cautions:
        warnings.warn(message, OptolifeWarning, stacklevel=5)


def holds_results(folder: Path, study: str, case: Case) -> bool:
    return _is_of(read_index(folder / INDEXES[study]), case)


def _is_of(index: Document, case: Case) -> bool:
    return bool(index) and (index["optolife"], index.get("fingerprint")) == (__version__, case.fingerprint)


def _commands(studies: list[str]) -> str:
    return " and ".join(f"`{study}`" for study in studies)


def _not_of_the_case(study: str, index: Document, case: Case) -> str:
    """Such files may well be current for something, so they stay."""
    files = f"{INDEXES[study]} and the other files of `{study}` in this folder"
    if index.get("case") != case.name:
        return f"{files} are of another case, '{index.get('case')}'. Give each case its own --out."
    return f"{files} are from an earlier optolife, and may be out of date. Run `{study}` again."


def _changes_meanwhile(case: Case) -> tuple[list[str], Case | None]:
    """A caution if the case was edited after it was read, and the case as it is now."""
    changed = case.changed_inputs()
    if not changed:
        return [], None
    now = None
    with suppress(InputError):
        now = load_case(case.path)
    if now and now.fingerprint == case.fingerprint:
        return [], None
    names = shortened(path.name for path in changed)
    return [f"These results are out of date: {names} changed after being read. Run the command again."], now


def _move_aside(index: Path, case: Case) -> None:
    """They may have taken hours, so they are not deleted. Each command's last such set is kept."""
    aside = index.parent / OUTDATED
    aside.mkdir(exist_ok=True)
    moved = [*listed_files(index, case.inputs), index]
    for path in listed_files(aside / index.name, case.inputs):
        # The report is in the lists of several commands, and may have just arrived with another's files.
        if path.stem != "report":
            path.unlink()
    for path in moved:
        os.replace(path, aside / path.name)


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """The system frees the lock if its holder dies."""
    from locket import lock_file

    with ExitStack() as stack:
        # Some network disks have no locks, which is no reason to lose the results.
        with suppress(OSError):
            stack.enter_context(lock_file(str(folder.resolve() / ".lock")))
        yield
