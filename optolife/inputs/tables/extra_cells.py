"""Rows with more cells than the header: a column that the export did not name, or a separator that split a cell."""

import re
from collections.abc import Sequence
from itertools import pairwise

from optolife.errors import InputError
from optolife.inputs.tables import numbers
from optolife.inputs.tables.cells import Line, text_of
from optolife.inputs.tables.headers import Column


def refuse_shifted(header: Line, lines: Sequence[Line], columns: dict[int, Column], delimiter: str) -> None:
    """`columns` has those with a role, by their place."""
    width = len(header.cells)
    # An export gives every row the same cells, and nobody types a tab inside one.
    even = len({len(line.cells) for line in lines}) == 1
    for line in lines:
        if len(line.cells) <= width:
            continue
        cells, bare = [text_of(cell) for cell in line.cells], _unquoted(line.raw, delimiter)
        joints = [at for at, pair in enumerate(pairwise(bare)) if all(pair)]
        split = any(_is_one_cell(cells[at], cells[at + 1], columns.get(at), delimiter) for at in joints if at < width)
        if not any(cells[width:]):
            shifted = split and not even and len(cells) > min(len(other.cells) for other in lines[:200])
        else:
            spaced = f"{delimiter} " not in header.raw and any(bare[at + 1].startswith(" ") for at in joints)
            last, extras = columns.get(width - 1), cells[width:]
            pushed_out = any(_suits(extra, last) for extra in extras)
            regular = (even and len(lines) > 1) or delimiter == "\t" or _suits(cells[width - 1], last)
            shifted = any(at < width for at in joints) and (split or spaced or pushed_out or not regular)
        if shifted:
            raise InputError(
                f"row {line.number}: it has more cells than the header, so a separator inside a cell may have shifted "
                "the columns. Put that cell in quotes, or give the last column a heading."
            )


def _unquoted(raw: str, delimiter: str) -> list[str]:
    """Each cell as it is written, or nothing for one that is in quotes."""
    mark = re.escape(delimiter)
    return re.findall(rf'(?: *"(?:[^"]|"")*"[^{mark}]*|([^{mark}]*)){mark}', raw + delimiter)


def _is_one_cell(one: str, other: str, column: Column | None, delimiter: str) -> bool:
    """Whether two cells look like a number that was split at its comma, or a list of designators."""
    if column and column.enough and all(re.fullmatch(column.enough, cell) for cell in (one, other)):
        # C0402 is a footprint.
        return re.split(r"\d", one)[0] == re.split(r"\d", other)[0] and not re.fullmatch(r"\D+(0\d|1[2-8])\d\d", other)
    second = r"\d{3}" if column and column.sums else r"\d+(\.\d*)? ?[^\d\s]{0,3}"
    return delimiter == "," and bool(re.fullmatch(r"[-+]?\d+", one) and re.fullmatch(second, other))


def _suits(cell: str, column: Column | None) -> bool:
    if column and (column.units or column.numeric):
        found = numbers.split_number(cell)
        return bool(found and len(found[3]) <= 5)
    return bool(column and column.enough and re.fullmatch(column.enough, cell))
