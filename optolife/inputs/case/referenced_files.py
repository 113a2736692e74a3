"""The files that a case refers to."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar

from optolife.inputs.case.schema.fields import FileTable
from optolife.inputs.messages import naming
from optolife.inputs.tables import Column, TableOptions, table_in
from optolife.inputs.text import read_bytes

Meaning = TypeVar("Meaning")


@dataclass
class ReferencedFiles:
    """Finds files beside a case, and keeps how each was understood."""

    folder: Path
    understood: dict[Path, list[str]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def path(self, file: str) -> Path:
        # A case written on Windows must work elsewhere too.
        path = self.folder / file.replace("\\", "/")
        self.understood.setdefault(path, [])
        return path

    def read(
        self,
        given: FileTable,
        columns: Mapping[str, Column],
        needed: Sequence[Collection[str]],
        interpret: Callable[..., Meaning],
        *arguments: object,
    ) -> Meaning:
        """What `interpret` makes of the table and the `arguments`. Errors name the file.

        Every variant, and every step of a sweep, gets the same object while the file's bytes stay the same. So
        `interpret` must depend on nothing else, and nobody may change what it returns.
        """
        path = self.path(given.file or "")
        options = TableOptions(given.columns, given.units, given.decimal, given.sheet, given.encoding, in_case=True)
        with naming(path.name):
            data = read_bytes(path)
            meaning, understood, warnings = _read(
                _Reading(data, interpret, repr((options, arguments)), columns, needed, options, arguments)
            )
        self.understood[path] = list(understood)
        self.warnings += [f"{path.name}: {message}" for message in warnings]
        return meaning


@dataclass(frozen=True)
class _Reading:
    data: bytes
    interpret: Callable[..., Any]
    #: The options and the arguments hold dictionaries, so their text stands for them in the cache.
    settings: str
    columns: Mapping[str, Column] = field(compare=False)
    needed: Sequence[Collection[str]] = field(compare=False)
    options: TableOptions = field(compare=False)
    arguments: tuple[object, ...] = field(compare=False)


@lru_cache(maxsize=32)
def _read(reading: _Reading) -> tuple[Any, list[str], list[str]]:
    table = table_in(reading.data, reading.columns, reading.needed, reading.options)
    return reading.interpret(table, *reading.arguments), table.understood, table.warnings_with_unused
