"""The TOML files that users keep: cases, and the wear-out blocks that they refer to."""

import tomllib
from typing import Any

from optolife.errors import InputError, suggestion
from optolife.inputs.case.referenced_files import ReferencedFiles
from optolife.inputs.case.variants import merged
from optolife.inputs.messages import naming
from optolife.inputs.text import decode, read_bytes

FORMAT = 1
_FITTED = {"distribution", "sigma", "shape", "life", "fraction_failed", "activation_energy", "current_exponent"}


def parse(text: str, known: list[str]) -> dict[str, Any]:
    try:
        tables = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"not valid TOML: {error}. Check that line; text, and a number with its unit, go in straight quotes."
        ) from None
    version = tables.pop("format", None)
    if version is not None and (type(version) is not int or version != FORMAT):
        raise InputError(
            f"format: this version reads format = {FORMAT}, not {version!r}. Correct it, or upgrade optolife."
        )
    for key in tables:
        if key not in known:
            raise InputError(f"{key}: unknown key. {suggestion(key, ['format', *known])}")
    if version is None:
        raise InputError(f"format: this key is missing. Start the file with format = {FORMAT}.")
    return tables


def with_wearout_files(tables: dict[str, Any], files: ReferencedFiles) -> dict[str, Any]:
    """Each laser's `wearout = "FILE"` replaced by that file's block, under any keys that are given beside `file`."""
    lasers = dict(tables["lasers"]) if isinstance(tables.get("lasers"), dict) else {}
    for name, laser in lasers.items():
        given = laser.get("wearout") if isinstance(laser, dict) else None
        given = {"file": given} if isinstance(given, str) else given
        if not (isinstance(given, dict) and isinstance(given.get("file"), str)):
            continue
        path = files.path(given["file"])
        changes = {key: value for key, value in given.items() if key != "file"}
        with naming(f"lasers.{name}.wearout: {path.name}"):
            block = parse(decode(read_bytes(path)).text, ["wearout"]).get("wearout")
            if not isinstance(block, dict):
                raise InputError("it has no [wearout] table. Name the wearout.toml that `optolife fit` wrote.")
        changed = {key for key in changes if key in block and (key in _FITTED or key.startswith("reference"))}
        if changed and block.pop("uncertainty", None):
            files.warnings.append(f"lasers.{name} changes the fitted {min(changed)}, so its bounds are left out.")
        lasers[name] = laser | {"wearout": merged(block, changes, ("lasers", name, "wearout"))}
    return tables | {"lasers": lasers} if lasers else tables
