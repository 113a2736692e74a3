"""The totals and signatures that a template puts under a bill of materials."""

import re

from optolife.errors import shortened
from optolife.inputs.tables import Row, Table
from optolife.inputs.tables.cells import Unreadable, text_of
from optolife.inputs.tables.table import is_number

_NAMING = ("part_number", "value", "description")
_WORDS = (
    r"(approved|checked|reviewed|prepared|created|drawn|released|verified|signed|authori[sz]ed)( (by|on)\b.*)?"
    r"|approvals?|signatures?|notes?|date|(grand |sub-? ?)?total( (price|cost|qty|quantity|number|parts|comp).*)?"
    r"|pcs|geprüft|freigegeben|erstellt|批准|审核|编制|制表"
)
_KNOWN_LABEL = re.compile(f"({_WORDS}) ?[:：]?", re.IGNORECASE)
_LABEL = re.compile(f"{_WORDS}|.*[:：]", re.IGNORECASE)


def drop_footer(table: Table) -> None:
    """It lies under the last sure part, and starts at a label, or else after a total, a remark or a blank row."""
    last = max((index for index, row in enumerate(table.rows) if _is_part(table, row)), default=None)
    if last is None:
        return
    previous = table.rows[last].line
    is_known = is_labelled = is_apart = False
    kept, footer, doubtful = table.rows[: last + 1], [], []
    for row in table.rows[last + 1 :]:
        above = (text for line in range(previous + 1, row.line) if (text := table.remarks.get(line)))
        starts = [*above, *_words(row)[:1]]
        is_known = is_known or any(map(_KNOWN_LABEL.fullmatch, starts))
        is_labelled = is_labelled or any(map(_LABEL.fullmatch, starts))
        is_named = any(_cell(table, row, role) for role in (*_NAMING, "designators"))
        is_apart = is_apart or row.line > previous + 1 or not is_named
        previous = row.line
        if is_labelled or (is_apart and is_named and not _cell(table, row, "designators")):
            footer.append(row)
            if not is_known:
                doubtful.append(row)
        else:
            kept.append(row)
    table.rows = kept
    table.remarks |= {row.line: " ".join(_words(row)) for row in footer}
    if footer:
        table.notes.append(f"The totals and signatures under the table are left out: row {_listed(footer)}.")
    if doubtful:
        table.warnings.append(
            f"Rows under the table are taken for its footer, and left out: row {_listed(doubtful)}. "
            "If one is a part, give it a designator."
        )


def _is_part(table: Table, row: Row) -> bool:
    designators, quantity = (_cell(table, row, role) for role in ("designators", "quantity"))
    if isinstance(designators, Unreadable):
        return True
    is_labelled = any(map(_LABEL.fullmatch, _words(row)[:1]))
    naming_cells = [_cell(table, row, role) for role in _NAMING]
    names = [name for name in naming_cells if name and not _LABEL.fullmatch(name)]
    is_signed = any(map(_KNOWN_LABEL.fullmatch, _words(row)[:1]))
    if re.match(r"[^\W\d]\S*[\d?*]", designators) and (names or not is_signed):
        return True
    if not (quantity and is_number(row.cells[table.places["quantity"]])):
        return False
    # A first column of its own may say "Approved" of a part.
    first = next(place for place, cell in enumerate(row.cells) if cell != "")
    if is_labelled and (first in table.places.values() or table.rows[0].cells[first] == ""):
        return bool(names) and table.places.get("status") == first
    return bool(names or (designators and not _LABEL.fullmatch(designators)))


def _cell(table: Table, row: Row, role: str) -> str:
    return text_of(row.cells[table.places[role]]) if role in table else ""


def _words(row: Row) -> list[str]:
    return [text_of(cell) for cell in row.cells if cell != ""]


def _listed(rows: list[Row]) -> str:
    return shortened(f"{row.line} ('{_words(row)[0][:20]}')" for row in rows)
