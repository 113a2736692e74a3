"""How a bill of materials reads, on its own."""

import os
from dataclasses import dataclass
from pathlib import Path

from optolife.errors import warn_of
from optolife.inputs.bom.lines import COLUMNS, NEEDED, Line, bom_lines
from optolife.inputs.messages import naming
from optolife.inputs.tables import TableOptions, read_table
from optolife.studies.common import StudyResults


@dataclass(frozen=True)
class Bom(StudyResults):
    """What `read_bom` returns. `optolife.as_dict` gives its counts.

    Attributes:
        lines: Each line of the BOM, after the number of its row in the file.
        understood: How the table's columns and units were read.
        warnings: The reservations about that reading.
    """

    study = "bom"

    path: Path
    lines: list[tuple[int, Line]]
    understood: list[str]
    warnings: list[str]

    @property
    def inputs(self) -> set[Path]:
        return {self.path}


def read_bom(table: str | os.PathLike[str], *, reading: TableOptions | None = None) -> Bom:
    """Read a bill of materials on its own, as `optolife bom` does.

    Args:
        table: The BOM's file.
        reading: How to read the table, where that is ambiguous.

    Returns:
        Its lines, and how its columns were understood.
    """
    with naming(table):
        read = read_table(Path(table), COLUMNS, NEEDED, reading or TableOptions())
        lines = [(read.rows[line.row].line, line) for line in bom_lines(read)]
    warn_of(read.warnings)
    return Bom(Path(table), lines, read.understood, read.warnings)
