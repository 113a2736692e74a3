"""What every command shares: its options, standard error, the progress bar and the exit status."""

import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, NamedTuple, TypeVar, cast

import typer

import optolife
from optolife.errors import ConvergenceError, InputError, OptolifeWarning
from optolife.studies.common import Progress, StudyResults
from optolife.studies.unsolved import NO_MEMORY, Unsolved

if TYPE_CHECKING:
    from rich.console import Console


Confidence = Annotated[str, typer.Option(metavar="SHARE", help='The confidence of the bounds, as 0.9 or "90%".')]


def condition_option(text: str) -> Any:
    return typer.Option(metavar="CONDITION", help=text)


Results = TypeVar("Results", bound=StudyResults)
MISSED, BAD_INPUT, NO_SOLUTION = 1, 2, 3

CaseArgument = Annotated[Path, typer.Argument(metavar="CASE", help="The case file (TOML).", show_default=False)]
AccuracyOption = Annotated[
    Literal["draft", "normal", "fine"],
    typer.Option(help="Refine the grid until each estimated error is within 3, 1 or 0.3 % of its rise."),
]
OutOption = Annotated[Path | None, typer.Option(metavar="DIR", help="Where files go.", show_default="out/<file name>/")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON document; write files only with --out.")]
MemoryOption = Annotated[
    str | None,
    typer.Option(metavar="SIZE", help='Use at most this much, such as "4 GB".', show_default="what is free"),
]
StrictOption = Annotated[bool, typer.Option("--strict", help="Exit with 1 if a limit or requirement is missed.")]
KelvinOption = Annotated[bool, typer.Option("--kelvin", help="Show temperatures in K instead of °C.")]
PicturesOption = Annotated[bool, typer.Option(help="Draw the pictures.")]
ReportPicturesOption = Annotated[bool, typer.Option(help="Draw the pictures. The report is written either way.")]
QuantileOption = Annotated[
    list[str] | None, typer.Option(metavar="SHARE", help="Also report the life to this share failed: B0.1, 160ppm.")
]


def say(kind: str, message: str) -> None:
    from optolife.outputs.common.text import printable

    print(f"{kind}: " + "\n".join(map(printable, message.split("\n"))), file=sys.stderr)


@contextmanager
def reporting() -> Iterator[None]:
    """Print optolife's warnings when the block ends, and turn its errors into a message and an exit status."""
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", OptolifeWarning)
            yield
    except (InputError, ConvergenceError) as error:
        say("error", str(error))
        raise typer.Exit(BAD_INPUT if isinstance(error, InputError) else NO_SOLUTION) from None
    except MemoryError:
        say("error", NO_MEMORY)
        raise typer.Exit(NO_SOLUTION) from None
    for message in dict.fromkeys(str(warning.message) for warning in caught):
        say("warning", message)


@contextmanager
def _progress_bar() -> Iterator[Progress]:
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    from optolife.outputs.common.text import printable

    console = Console(stderr=True)
    columns = BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total, doing: bar.update(task, completed=done, total=total, description=printable(doing))


class Output(NamedTuple):
    """With no `out`, files go to a folder named after `source`; with neither, none are written."""

    source: Path | None
    out: Path | None
    as_json: bool
    kelvin: bool = False
    pictures: bool = True

    @property
    def folder(self) -> Path | None:
        if self.out or self.as_json or not self.source:
            return self.out
        return Path("out", self.source.stem.strip(". ") or "case")


def present(
    work: Callable[[Progress], Results],
    show: Callable[["Console", Results, bool], None],
    output: Output,
    memory: str | None = None,
) -> Results:
    """Work behind a progress bar, then write and print the results."""
    from rich.console import Console

    from optolife.outputs.common.atomic_files import check_writable
    from optolife.outputs.common.console import plain
    from optolife.outputs.common.documents import to_json

    with reporting():
        folder = output.folder
        if folder:
            check_writable(folder)
        with _within(memory), _progress_bar() as progress:
            results = _as_far_as_solved(work, progress)
            if folder:
                progress(1, 1, "writing files")
                optolife.save(results, folder, output.pictures, output.kelvin)
        if output.as_json:
            sys.stdout.write(to_json(optolife.as_dict(results), ascii_only=True))
            return results
        console = Console()
        show(console, results, output.kelvin)
        if folder:
            report = "; open report.html first" if results.has_report else ""
            console.print(plain(f"Files are in {folder}{report}"), soft_wrap=True)
    return results


def _within(memory: str | None) -> AbstractContextManager[None]:
    if memory is None:
        return nullcontext()
    from optolife.inputs.options import memory_size
    from optolife.thermal import memory_limit

    return memory_limit(memory_size(memory))


def _as_far_as_solved(work: Callable[[Progress], Results], progress: Progress) -> Results:
    """`conclude` then reports what is unsolved."""
    try:
        return work(progress)
    except ConvergenceError as error:
        if error.results is None:
            raise
        return cast(Results, error.results)


def shares(quantiles: list[str] | None) -> list[float]:
    from optolife.inputs.units import share

    try:
        return [share(text) for text in quantiles or ()]
    except ValueError as error:
        raise typer.BadParameter(str(error), param_hint="--quantile") from None


def conclude(unsolved: tuple[Unsolved, ...], missed: list[str], strict: bool) -> None:
    """End with the status that the results call for. Having no solution outranks missing a requirement."""
    for message in missed if strict else ():
        say("missed", message)
    for each in unsolved:
        say("error", f"{each.label}: {each.message}")
    if unsolved or (strict and missed):
        raise typer.Exit(NO_SOLUTION if unsolved else MISSED)
