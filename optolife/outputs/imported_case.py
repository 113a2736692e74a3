"""An imported model as a case file that a person can read and finish."""

import json
import re
from pathlib import Path

from optolife.errors import InputError
from optolife.inputs import units
from optolife.inputs.cad.ecxml.imported import Imported, Keys
from optolife.inputs.cad.ecxml.model import read_ecxml
from optolife.inputs.case.loading import load_case
from optolife.inputs.case.toml_files import FORMAT
from optolife.inputs.messages import naming
from optolife.inputs.options import option_value
from optolife.outputs.common.atomic_files import replacing
from optolife.outputs.common.documents import STAMP, Document
from optolife.outputs.common.text import printable

_NOT_HELD = "ECXML holds no film coefficients or fixed temperatures."


def import_case(source: Path, target: Path, h: str | None, ambient: str | None, beyond_domain: bool) -> Document:
    """Write the case, and say what it lacks."""
    if target.exists():
        raise InputError(f"{target} exists already. Name a new file with --out.")
    if h is None and ambient is not None:
        raise InputError("--h and --ambient go together. Give --h too, or neither.")
    film = option_value(h, units.FILM, "--h", 0, 1e9) if h else None
    try:
        kelvin = None if ambient is None else units.temperature(ambient)
    except ValueError as error:
        raise InputError(f"--ambient: {error}") from None
    with naming(source):
        found = read_ecxml(source, beyond_domain)
    if found.ambient and kelvin and abs(kelvin - found.ambient) > 0.05:
        found.changed.append(f"the ambient is {ambient}, from --ambient, and not the file's {found.ambient:g} K")
    elif found.ambient and not kelvin:
        kelvin, ambient = found.ambient, f"{round(found.ambient - units.ZERO_CELSIUS, 3):g} °C"
    if film and not ambient:
        raise InputError(f"{source} gives no ambient, so --h and --ambient go together. Give both or neither.")
    to_give = f"{_NOT_HELD} Give the boundaries{' and the ambient' * (not ambient)}, at the case's end."
    with replacing(target) as scratch:
        scratch.write_text(_case_text(found, source.name, film or 10, ambient or "25 °C"), encoding="utf-8")
        try:
            problems = list(load_case(scratch).designs[0].warnings)
        except InputError as error:
            problems = [str(error).removeprefix(f"{scratch}: ")]
        if not film:
            scratch.write_text(_case_text(found, source.name, None, ambient), encoding="utf-8")
    return {
        **STAMP,
        "case": str(target),
        "solids": len(found.solids),
        "probes": len(found.probes),
        "power_W": sum(keys.get("power", 0) for _, keys in found.solids.values()),
        "ambient_K": kelvin,
        "left_out": found.left_out,
        "changed": found.changed,
        "to_do": [*problems, *([] if film else [to_give])],
    }


def _case_text(found: Imported, source: str, h: float | None, ambient: str | None) -> str:
    lines = [f"# Imported from {printable(source)}. Lengths are in mm; where solids overlap, the later wins."]
    for title, notes in (("Left out", found.left_out), ("Changed", found.changed)):
        lines += ["#", f"# {title}:", *(f"# - {printable(note)}" for note in notes)] * bool(notes)
    lines += [f"format = {FORMAT}", f"title = {_value(found.title)}"]
    tables: dict[str, dict[str, Keys]] = {
        "materials": found.materials,
        "solids": {
            name: {"at": _mm(box.at), "size": _mm(box.size)} | keys for name, (box, keys) in found.solids.items()
        },
        "probes": {name: {"at": _mm(at)} for name, at in found.probes.items()},
    }
    for title, entries in tables.items():
        lines += ["", f"[{title}]", *(f"{_key(name)} = {_value(keys)}" for name, keys in entries.items())] * bool(
            entries
        )
    boundary = ["[boundaries.outside]", f"h = {h or 10:g}"]
    room = ["[environments.room]", f"ambient = {_value(ambient or '25 °C')}"]
    lines += ["", *[f"# {_NOT_HELD} Put in your own, and take the # away."] * (not h)]
    lines += [*(line if h else f"# {line}" for line in boundary), "" if ambient else "#"]
    return "\n".join([*lines, *(line if ambient else f"# {line}" for line in room), ""])


def _mm(metres: tuple[float, ...] | list[float]) -> list[str | float]:
    return [round(1e3 * each, 9) for each in metres]


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _value(name)


def _value(value: object, digits: int = 7) -> str:
    if isinstance(value, dict):
        return (
            "{ "
            + ", ".join(f"{key} = {_value(own, 12 if key in ('at', 'size') else 7)}" for key, own in value.items())
            + " }"
        )
    if isinstance(value, list):
        return "[" + ", ".join(_value(each, digits) for each in value) + "]"
    return (
        json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
        if isinstance(value, str)
        else f"{value:.{digits}g}"
    )
