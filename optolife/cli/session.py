"""What every command shares: its options, standard error, the progress bar and the exit status."""

import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, TypeVar

import typer

from optolife.errors import ConvergenceError, InputError, OptolifeWarning

if TYPE_CHECKING:
    from rich.console import Console

    from optolife.inputs.case import Case
    from optolife.studies.life_results import Life
    from optolife.studies.results import Run

Results = TypeVar("Results", "Run", "Life")
MISSED, BAD_INPUT, NO_SOLUTION = 1, 2, 3

CaseArgument = Annotated[Path, typer.Argument(metavar="CASE", help="The case file (TOML).", show_default=False)]
AccuracyOption = Annotated[
    Literal["draft", "normal", "fine"], typer.Option(help="Refine until each rise is within about 3, 1 or 0.3 %.")
]
OutOption = Annotated[Path | None, typer.Option(metavar="DIR", help="Where files go.", show_default="out/<case>/")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON document; write files only with --out.")]
StrictOption = Annotated[bool, typer.Option("--strict", help="Exit with 1 if a limit or requirement is missed.")]
KelvinOption = Annotated[bool, typer.Option("--kelvin", help="Show temperatures in K instead of °C.")]
PicturesOption = Annotated[bool, typer.Option(help="Draw the pictures and write the report.")]


def say(kind: str, message: str) -> None:
    from optolife.outputs.text import printable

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
        say("error", "the grid does not fit in memory. Use --accuracy draft, or fewer solids.")
        raise typer.Exit(NO_SOLUTION) from None
    for message in dict.fromkeys(str(warning.message) for warning in caught):
        say("warning", message)


@contextmanager
def _progress_bar() -> Iterator[Callable[[int, int, str], None]]:
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    from optolife.outputs.text import printable

    console = Console(stderr=True)
    columns = BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total, doing: bar.update(task, completed=done, total=total, description=printable(doing))


def _output_folder(case: Path, out: Path | None, as_json: bool) -> Path | None:
    from optolife.outputs.folder import check_writable

    folder = out or (None if as_json else Path("out", case.stem.strip(". ") or "case"))
    if folder:
        check_writable(folder)
    return folder


def study(
    case: Path,
    work: Callable[["Case", Callable[[int, int, str], None]], Results],
    show: Callable[["Console", Results, bool], None],
    out: Path | None,
    as_json: bool,
    kelvin: bool,
    pictures: bool,
) -> Results:
    """Load a case, work on it behind a progress bar, then write and print the results."""
    from rich.console import Console

    import optolife
    from optolife.outputs.documents import to_json
    from optolife.outputs.terminal import plain

    with reporting():
        loaded, folder = optolife.load_case(case), _output_folder(case, out, as_json)
        with _progress_bar() as progress:
            results = work(loaded, progress)
            if folder:
                progress(len(results.results), len(results.results), "writing files")
                optolife.save(results, folder, pictures, kelvin)
        if as_json:
            sys.stdout.write(to_json(optolife.as_dict(results), ascii_only=True))
        else:
            console = Console()
            show(console, results, kelvin)
            report = "; open report.html first" * pictures
            console.print(plain(f"Files are in {folder}{report}"), soft_wrap=True)
    return results


def exit_if_missed(missed: list[str]) -> None:
    for message in missed:
        say("missed", message)
    if missed:
        raise typer.Exit(MISSED)
