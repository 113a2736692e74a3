"""The `view` command."""

from pathlib import Path
from typing import Annotated

import typer

from optolife.cli import session


def view(
    target: Annotated[Path, typer.Argument(metavar="CASE|FIELD", help="A case, or a .vtu field that `run` wrote.")],
    variant: Annotated[
        str | None, typer.Option(metavar="NAME", help="The case's variant to show.", show_default="baseline")
    ] = None,
    clip: Annotated[
        str,
        typer.Option(
            metavar="PLANE",
            help="Where the cut starts: x, y or z, at a place such as y=6.5, or none. With no place, it goes "
            "through a case's densest heat source or a field's hottest point.",
        ),
    ] = "y",
    hide: Annotated[
        list[str] | None, typer.Option(metavar="SOLID", help="Leave a solid out; * matches any text.")
    ] = None,
    picture: Annotated[Path | None, typer.Option(metavar="FILE.png", help="Save the view, and open no window.")] = None,
    kelvin: session.KelvinOption = False,
) -> None:
    """Look inside a case's geometry or a stored field, without solving."""
    from optolife.outputs.scene.viewer import show
    from optolife.outputs.scene.viewer_models import open_model

    with session.reporting():
        show(open_model(target, variant, kelvin).without(hide or []), clip, picture)
    if picture:
        print(f"Wrote {picture}")
