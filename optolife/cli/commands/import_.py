"""The `import` command."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from optolife.cli import session
from optolife.errors import InputError

if TYPE_CHECKING:
    from optolife.outputs.common.documents import Document

_TABLES, _BOARDS = "Tables", "Boards"


def _table(what: str) -> Any:
    return typer.Option(metavar="TABLE", help=what, rich_help_panel=_TABLES)


def _of_board(metavar: str, what: str) -> Any:
    return typer.Option(metavar=metavar, help=what, rich_help_panel=_BOARDS)


def import_(
    file: Annotated[
        list[Path],
        typer.Argument(
            help="STEP assemblies and boards (.kicad_pcb, or a folder or .zip of Gerber files); or one JEDEC ECXML "
            "file from Flotherm or Icepak."
        ),
    ],
    out: Annotated[
        Path | None, typer.Option(metavar="CASE", help="The new case.", show_default="<file name>.toml")
    ] = None,
    material: Annotated[
        list[str] | None,
        typer.Option(metavar="PATTERN=NAME", help="A material for some bodies, such as 'shell*=zamak3'. Repeat it."),
    ] = None,
    h: Annotated[
        str | None, typer.Option("--h", metavar="FILM", help="A film coefficient for every outer face.")
    ] = None,
    ambient: Annotated[
        str | None, typer.Option(metavar="TEMPERATURE", help='With --h, such as "25 °C".', show_default="the file's")
    ] = None,
    beyond_domain: Annotated[
        bool, typer.Option("--all", help="Keep ECXML objects outside the solution domain.")
    ] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON document.")] = False,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 1 if the new case will not run yet.")] = False,
    powers: Annotated[Path | None, _table("A power budget, by designator or by body.")] = None,
    bom: Annotated[Path | None, _table("A bill of materials, for failure rates.")] = None,
    rates: Annotated[Path | None, _table("The failure rates that go with --bom: a table, or MIL-HDBK-217F.")] = None,
    placement: Annotated[Path | None, _table("The pick-and-place file that goes with Gerber files.")] = None,
    form: Annotated[
        str | None, _of_board("NAME", "With no STEP file, a form factor to put the board in, such as sfp+.")
    ] = None,
    thickness: Annotated[
        str | None, _of_board("LENGTH", "The board's thickness, in place of that in its files.")
    ] = None,
    layers: Annotated[
        list[str] | None, _of_board("FILE", "A Gerber copper file. Repeat it, from the top down.")
    ] = None,
    outline: Annotated[str | None, _of_board("FILE", "The Gerber file that holds the outline.")] = None,
    drills: Annotated[
        list[str] | None, _of_board("FILE", "An Excellon file of plated holes. Repeat it for each.")
    ] = None,
) -> None:
    """Turn CAD and board files, or an ECXML model, into a case file."""
    from optolife.inputs.cad.kinds import kind_of
    from optolife.outputs.common.documents import to_json
    from optolife.outputs.imported.terminal import print_import

    of_boards = {"thickness": thickness, "layers": layers, "outline": outline, "drills": drills}
    given: dict[str, Any] = {"powers": powers, "bom": bom, "rates": rates, "placement": placement, "form": form}
    target = out or Path(f"{file[0].resolve().stem if file[0].is_dir() else file[0].stem}.toml")
    with session.reporting():
        if "ecxml" in [kind_of(path) for path in file]:
            from optolife.outputs.imported.ecxml import import_ecxml

            if len(file) > 1:
                raise InputError("an ECXML file is a whole model. Import it by itself.")
            if unused := [name for name, value in (given | of_boards | {"material": material}).items() if value]:
                raise InputError(f"--{unused[0]} is for STEP files and boards, and not for ECXML. Remove it.")
            found = import_ecxml(file[0], target, h, ambient, beyond_domain)
        else:
            given |= {"designs": file, "of_boards": {key: value for key, value in of_boards.items() if value}}
            found = _import_design_files(given, material or [], target, h, ambient, bool(out or not as_json))
    if as_json:
        sys.stdout.write(to_json(found, ascii_only=True))
    else:
        print_import(found)
    session.conclude((), found["missing"], strict)


def _import_design_files(
    given: dict[str, Any], materials: list[str], target: Path, h: str | None, ambient: str | None, writes: bool
) -> "Document":
    from optolife.inputs.cad.drafts.draft import Sources
    from optolife.outputs.imported.case_text import cooling_of
    from optolife.outputs.imported.design_files import import_design_files

    pairs = [text.rpartition("=")[::2] for text in materials]
    if not all(pattern and name for pattern, name in pairs):
        raise InputError("--material takes a pattern and a name, such as 'shell*=zamak3'. Correct it.")
    sources = Sources(materials={pattern.strip(): name.strip() for pattern, name in pairs}, **given)
    return import_design_files(sources, target, cooling_of(h, ambient), writes)
