"""The pieces of an imported case's text."""

import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from optolife.errors import InputError
from optolife.inputs import units
from optolife.inputs.options import option_value
from optolife.outputs.common.text import printable


class Cooling(NamedTuple):
    h: float | None
    #: As it was written, and in kelvin.
    ambient: str | None
    kelvin: float | None


def cooling_of(h: str | None, ambient: str | None) -> Cooling:
    if h is None and ambient is not None:
        raise InputError("--h and --ambient go together. Give --h too, or neither.")
    film = option_value(h, units.FILM, "--h", 0, 1e9) if h else None
    try:
        return Cooling(film, ambient, None if ambient is None else units.temperature(ambient))
    except ValueError as error:
        raise InputError(f"--ambient: {error}") from None


def refuse_existing(target: Path) -> None:
    if target.exists():
        raise InputError(f"{target} exists already. Name a new file with --out.")


def commented(title: str, notes: Sequence[str]) -> list[str]:
    if not notes:
        return []
    return ["#", f"# {title}:", *(f"# - {printable(note)}" for note in notes)]


def toml_key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else toml_value(name)


def toml_value(value: object, digits: int = 7) -> str:
    if isinstance(value, dict):
        return (
            "{ "
            + ", ".join(f"{key} = {toml_value(own, 12 if key in ('at', 'size') else 7)}" for key, own in value.items())
            + " }"
        )
    if isinstance(value, list):
        return "[" + ", ".join(toml_value(each, digits) for each in value) + "]"
    return (
        json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
        if isinstance(value, str | bool)
        else f"{value:.{digits}g}"
    )
