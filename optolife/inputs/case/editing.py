"""A changed copy of a case's text, with its comments and layout kept wherever they can be."""

import os
import tomllib
from collections.abc import Mapping, MutableMapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import tomlkit

from optolife.inputs.case.variants import FILES
from optolife.reliability.handbook.rates import is_handbook

_NAMED_BY_USERS = ("columns", "units", "materials", "names")


def rewritten(text: str, tables: dict[str, Any]) -> str:
    """`text`, edited until it reads as `tables`."""
    # Dotted keys and scattered tables can defeat the editor, so what it gives is read back.
    with suppress(Exception):
        document = tomlkit.parse(text)
        _edit(document, tomllib.loads(text), tables)
        edited = tomlkit.dumps(document)
        if _in_order(tomllib.loads(edited)) == _in_order(tables):
            return edited
    return tomlkit.dumps(tables)


def _edit(document: MutableMapping[str, Any], old: Mapping[str, Any], new: Mapping[str, Any]) -> None:
    for key in old.keys() - new.keys():
        del document[key]
    for key, value in new.items():
        if isinstance(value, dict) and isinstance(old.get(key), dict):
            _edit(document[key], old[key], value)
        elif key not in old or old[key] != value:
            document[key] = value


def _in_order(tables: dict[str, Any]) -> tuple[object, ...]:
    """The later of two entries wins, so their order is part of what a case says."""
    return tables, {key: list(entries) for key, entries in tables.items() if isinstance(entries, dict)}


def with_paths_moved(text: str, old_folder: Path, new_folder: Path) -> str:
    """For a case that is saved in another folder than the files that it names."""

    def refer(value: Any, key: str) -> Any:
        if isinstance(value, dict):
            return {own: each if own in _NAMED_BY_USERS else refer(each, own) for own, each in value.items()}
        if not (isinstance(value, str) and key in ("file", *FILES)) or is_handbook(value):
            return value
        path = (old_folder / value.replace("\\", "/")).resolve()
        with suppress(ValueError):
            path = Path(os.path.relpath(path, new_folder.resolve()))
        return path.as_posix()

    return rewritten(text, refer(tomllib.loads(text), ""))


def inline_table(name: str, keys: dict[str, Any]) -> str:
    """A named table on one line."""
    table = tomlkit.inline_table()
    table.update(keys)
    return f"{tomlkit.key(name).as_string()} = {{ {table.as_string()[1:-1]} }}"
