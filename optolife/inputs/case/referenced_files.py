"""The files that a case refers to."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from optolife.inputs.case.schema.fields import FileTable
from optolife.inputs.messages import naming
from optolife.inputs.tables import Column, Table, TableOptions, read_table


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

    @contextmanager
    def table(
        self, given: FileTable, columns: Mapping[str, Column], needed: Sequence[Collection[str]]
    ) -> Iterator[Table]:
        """Errors inside the block name the file."""
        path = self.path(given.file or "")
        options = TableOptions(given.columns, given.units, given.decimal, given.sheet, given.encoding, in_case=True)
        with naming(path.name):
            table = read_table(path, columns, needed, options)
            yield table
        self.understood[path] = table.understood
        self.warnings += [f"{path.name}: {message}" for message in table.warnings]
