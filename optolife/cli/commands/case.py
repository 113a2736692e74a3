"""The commands that start and check a case: `init`, `check` and `schema`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from optolife.cli import session


def init(
    name: Annotated[str | None, typer.Argument(help="The case or table to copy. Leave it out to list them.")] = None,
    to: Annotated[Path | None, typer.Argument(help="The new file or its folder.", show_default="its own name")] = None,
) -> None:
    """List the shipped cases and example tables, or copy one to start from. It never overwrites a file."""
    from optolife.inputs.case.templates import copy_shipped, next_step, shipped, title_of

    known = shipped()
    if name is None:
        for each, path in known.items():
            print(f"{each:<{max(map(len, known))}}  {title_of(path)}")
        print("\nCopy one with: optolife init NAME")
        return
    with session.reporting():
        written = copy_shipped(name, to)
    print(f"Wrote {', '.join(map(str, written))}. Next: {next_step(written[0])}")


def check(
    case: session.CaseArgument,
    as_json: Annotated[
        bool,
        typer.Option(
            "--json", help="Print one JSON document, which lists every solid. No file is written, so there is no --out."
        ),
    ] = False,
) -> None:
    """Validate and summarise a case without solving it."""
    from rich.console import Console

    from optolife.inputs.case.loading import load_case
    from optolife.outputs.check import check_document, print_check
    from optolife.outputs.common.documents import to_json
    from optolife.studies.common import pooled_warnings

    with session.reporting():
        document = check_document(load_case(case))
    if as_json:
        sys.stdout.write(to_json(document, ascii_only=True))
    else:
        print_check(Console(), document)
    for message in pooled_warnings({variant["variant"]: variant["warnings"] for variant in document["variants"]}):
        session.say("warning", message)


def schema() -> None:
    """Print the JSON Schema of case files, for an editor."""
    from optolife.inputs.case.json_schema import schema_text

    sys.stdout.write(schema_text())
