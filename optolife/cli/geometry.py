"""The commands that bring geometry in, and look at it."""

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
    ambient: Annotated[str | None, typer.Option(metavar="TEMPERATURE", help='With --h, such as "25 °C".')] = None,
    beyond_domain: Annotated[bool, typer.Option("--all", help="Keep objects outside the solution domain.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON document.")] = False,
) -> None:
    """Turn an ECXML model into a case file."""
    from optolife.outputs.documents import to_json
    from optolife.outputs.imported_case import import_case
    from optolife.outputs.text import printable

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


def view(
    target: Annotated[Path, typer.Argument(metavar="CASE|FIELD", help="A case, or a .vtu field that `run` wrote.")],
    variant: Annotated[str | None, typer.Option(metavar="NAME", help="The case's variant to show.")] = None,
    clip: Annotated[
        str, typer.Option(metavar="PLANE", help="Where the cut starts: x, y or z, at a place such as y=6.5, or none.")
    ] = "y",
    hide: Annotated[list[str] | None, typer.Option(metavar="SOLID", help="Leave a solid out; * matches any.")] = None,
    picture: Annotated[Path | None, typer.Option(metavar="FILE.png", help="Save this, and open no window.")] = None,
    kelvin: session.KelvinOption = False,
) -> None:
    """Look inside a case's geometry or a stored field, without solving."""
    from optolife.outputs.viewer import show
    from optolife.outputs.viewer_models import open_model

    with session.reporting():
        show(open_model(target, variant, kelvin).without(hide or []), clip, picture)
    if picture:
        print(f"Wrote {picture}")
