"""Text and tables for the terminal, in which users' names stay text."""

from collections.abc import Iterable

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from optolife.outputs.common.text import printable
from optolife.studies.unsolved import Unsolved


def plain(text: str, style: str = "") -> Text:
    """Text that Rich reads no markup in."""
    return Text(printable(text), style)


def new_table(*headings: str | Text) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for index, heading in enumerate(headings):
        table.add_column(heading, justify="right" if index else "left", overflow="fold")
    return table


def print_unsolved(console: Console, unsolved: Iterable[Unsolved]) -> None:
    for each in unsolved:
        console.print(plain(f"{each.label} has NO SOLUTION: {each.message}", "bold red"))


def print_table(console: Console, title: str, headings: list[str], rows: list[list[str]]) -> None:
    """Headings may run over two lines."""
    table = new_table(*(Text("\n").join(map(plain, heading.split("\n"))) for heading in headings))
    for row in rows:
        table.add_row(*map(plain, row))
    console.print()
    console.print(plain(title, "bold"))
    console.print(table)
