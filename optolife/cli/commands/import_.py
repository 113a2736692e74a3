"""The `import` command."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from optolife.cli import session


def import_(
    file: Annotated[Path, typer.Argument(help="A JEDEC ECXML file, from Flotherm or Icepak.")],
    out: Annotated[
        Path | None, typer.Option(metavar="CASE", help="The new case.", show_default="<file name>.toml")
    ] = None,
    h: Annotated[
        str | None, typer.Option("--h", metavar="FILM", help="A film coefficient for every outer face.")
    ] = None,
    ambient: Annotated[
        str | None, typer.Option(metavar="TEMPERATURE", help='With --h, such as "25 °C".', show_default="the file's")
    ] = None,
    beyond_domain: Annotated[bool, typer.Option("--all", help="Keep objects outside the solution domain.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON document.")] = False,
) -> None:
    """Turn an ECXML model into a case file."""
    from optolife.outputs.common.documents import to_json
    from optolife.outputs.common.text import printable
    from optolife.outputs.imported_case import import_case

    with session.reporting():
        found = import_case(file, out or Path(f"{file.stem}.toml"), h, ambient, beyond_domain)
    if as_json:
        sys.stdout.write(to_json(found, ascii_only=True))
        return
    print(
        printable(
            f"Wrote {found['case']}: {found['solids']} solids with {found['power_W']:g} W; probes: {found['probes']}."
        )
    )
    for title, key in (("Left out", "left_out"), ("Changed", "changed"), ("Still to do", "to_do")):
        notes = found[key][:15] + [f"and {len(found[key]) - 15} more, listed in the case"] * (len(found[key]) > 15)
        print(f"\n{title}:\n" * bool(notes) + "".join(f"- {printable(note)}\n" for note in notes), end="")
