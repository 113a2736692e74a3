"""An ECXML model as a case."""

from pathlib import Path

from optolife.errors import InputError
from optolife.inputs import units
from optolife.inputs.cad.ecxml.imported import Imported, Keys
from optolife.inputs.cad.ecxml.model import read_ecxml
from optolife.inputs.case.loading import load_case
from optolife.inputs.case.toml_files import FORMAT
from optolife.inputs.messages import naming
from optolife.outputs.common.atomic_files import replacing
from optolife.outputs.common.documents import STAMP, Document
from optolife.outputs.common.text import printable
from optolife.outputs.imported.case_text import commented, cooling_of, refuse_existing, toml_key, toml_value

_NOT_HELD = "ECXML holds no film coefficients or fixed temperatures."


def import_ecxml(source: Path, target: Path, h: str | None, ambient: str | None, beyond_domain: bool) -> Document:
    """Write the case, and say what it lacks."""
    refuse_existing(target)
    film, ambient, kelvin = cooling_of(h, ambient)
    with naming(source):
        found = read_ecxml(source, beyond_domain)
    if found.ambient and kelvin and abs(kelvin - found.ambient) > 0.05:
        found.changed.append(f"the ambient is {ambient}, from --ambient, and not the file's {found.ambient:g} K")
    elif found.ambient and not kelvin:
        kelvin, ambient = found.ambient, f"{round(found.ambient - units.ZERO_CELSIUS, 3):g} °C"
    if film and not ambient:
        raise InputError(f"{source} gives no ambient, so --h and --ambient go together. Give both or neither.")
    to_give = f"{_NOT_HELD} Give the boundaries{'' if ambient else ' and the ambient'}, at the case's end."
    missing, warnings = [], []
    with replacing(target) as scratch:
        scratch.write_text(_case_text(found, source.name, film or 10, ambient or "25 °C"), encoding="utf-8")
        try:
            warnings = list(load_case(scratch).designs[0].warnings)
        except InputError as error:
            missing.append(str(error).removeprefix(f"{scratch}: "))
        if not film:
            missing.append(to_give)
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
        "missing": missing,
        "to_do": [*warnings, *missing],
    }


def _case_text(found: Imported, source: str, h: float | None, ambient: str | None) -> str:
    lines = [f"# Imported from {printable(source)}. Lengths are in mm; where solids overlap, the later wins."]
    lines += commented("Left out", found.left_out) + commented("Changed", found.changed)
    lines += [f"format = {FORMAT}", f"title = {toml_value(found.title)}"]
    tables: dict[str, dict[str, Keys]] = {
        "materials": found.materials,
        "solids": {
            name: {"at": _mm(box.at), "size": _mm(box.size)} | keys for name, (box, keys) in found.solids.items()
        },
        "probes": {name: {"at": _mm(at)} for name, at in found.probes.items()},
    }
    for title, entries in tables.items():
        if entries:
            lines += [
                "",
                f"[{title}]",
                *(f"{toml_key(name)} = {toml_value(keys)}" for name, keys in entries.items()),
            ]
    boundary = ["[boundaries.outside]", f"h = {h or 10:g}"]
    room = ["[environments.room]", f"ambient = {toml_value(ambient or '25 °C')}"]
    lines.append("")
    if not h:
        lines.append(f"# {_NOT_HELD} Put in your own, and take the # away.")
    lines += [*(line if h else f"# {line}" for line in boundary), "" if ambient else "#"]
    return "\n".join([*lines, *(line if ambient else f"# {line}" for line in room), ""])


def _mm(metres: tuple[float, ...] | list[float]) -> list[str | float]:
    return [round(1e3 * each, 9) for each in metres]
