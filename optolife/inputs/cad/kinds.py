"""Which reader a file is for."""

import re
from contextlib import suppress
from pathlib import Path
from typing import Literal

from optolife.errors import InputError

STEP_SUFFIXES = (".step", ".stp", ".stpz", ".p21")
_BOARD = re.compile(r"\.(kicad_pcb|zip|pcbdoc|brd|pcb|epro|gbr|g[tb][lsop]|gko|drl|art|pho)$")
_NATIVE_CAD = re.compile(r"\.(sld(prt|asm)|(prt|asm)(\.\d+)?|ipt|iam|cat(part|product)|x_[tb]|ige?s|f3d|fcstd|sat|jt)$")
_TABLE = re.compile(r"\.(csv|tsv|xls[xm]?|ods|pos)$")


def kind_of(path: Path) -> Literal["step", "board", "ecxml"]:
    """ECXML files go by many names, so theirs is the kind of any file that is nothing else."""
    name = path.name.lower()
    if path.is_dir() or _BOARD.search(name):
        return "board"
    if name.endswith(STEP_SUFFIXES):
        return "step"
    with suppress(OSError), path.open("rb") as file:
        start = file.read(400).lstrip(b"\xef\xbb\xbf \t\r\n")
        if start.startswith(b"<"):
            return "ecxml"
        if start.startswith((b"ISO-10303-21", b"(kicad_pcb")):
            return "step" if start.startswith(b"ISO") else "board"
    for pattern, remedy in (
        (_NATIVE_CAD, "this CAD format cannot be read. Export the design as STEP."),
        (_TABLE, "this is a table. Give it with --powers, --bom or --placement."),
        (re.compile(r"\.kicad_(pro|sch)$"), "this is not the board. Give the .kicad_pcb file."),
        (re.compile(r"\.(stl|obj)$"), "a surface has no names or unit. Export STEP, or use it in a solid's mesh key."),
    ):
        if pattern.search(name):
            raise InputError(f"{path}: {remedy}")
    return "ecxml"
