"""The ways in which a bill of materials says that a part is not fitted."""

import re

from optolife.errors import InputError
from optolife.inputs.bom.designators import designators
from optolife.inputs.tables import Row, Table
from optolife.inputs.tables.column_units import normalised

_MARK = re.compile(
    r"(?<![^\W_])(D\.?N\.?[PFIMSL]|NO[-_ ]?(POP|STUFF|FIT|LOAD)"
    r"|DO[-_ ]NOT[-_ ](POPULATE|PLACE|FIT|INSTALL|MOUNT|STUFF|LOAD)"
    r"|NOT[-_ ](FITTED|POPULATED|MOUNTED|INSTALLED|PLACED|ASSEMBLED))(?![^\W_])|不贴|不焊|空贴|nicht bestück",
    re.IGNORECASE,
)
# These are also nanofarads, "normally closed" and the starts of part numbers, so they must stand apart.
_SHORT_MARK = re.compile(r"(N\.?[ACFMP]\.?|N/C)\s*($|[(/_])|(?!.*NO/NC).*([/_]N[CM]|\d\S* N[CM]|\(N[CFM]\))$")
_YES = {"y", "yes", "true", "1", "x", "ja", "是"}
_NO = {"n", "no", "false", "0", "nein", "否"}
_FITTED = {"fitted", "fit", "populate", "populated", "mounted", "installed", "smd", "smt", "tht", "th", "top", "bottom"}


def refuse_marked_sections(table: Table) -> None:
    heading = next(filter(_MARK.search, table.remarks.values()), None)
    if heading:
        raise InputError(
            f"it is not clear which rows the heading '{heading}' covers. Mark each in a DNP column instead."
        )


def not_fitted(table: Table, row: Row, cell: dict[str, str], names: list[str], ticked: bool) -> list[str]:
    """Which of a row's `names` are not fitted. If the table is `ticked`, a blank in its fitted column means no."""
    text, word = cell["not_fitted"], normalised(cell["not_fitted"].removesuffix(".0"))
    if text and word not in _NO | _FITTED:
        named = [name for name in names if name in designators(text)]
        if named:
            return named
        if not (_MARK.search(text) or word in _YES | {"nf", "nc", "nm"} or "exclude" in word):
            raise table.refusal(
                row, "not_fitted", f"'{text}' is neither a mark nor this row's designators. Write DNP, or nothing."
            )
        return names
    text, word = cell["fitted"], normalised(cell["fitted"].removesuffix(".0"))
    if _MARK.search(text) or word in _NO | {"nf", "nc", "nm"} or (ticked and not text):
        return names
    if text and word not in _YES | _FITTED:
        raise table.refusal(row, "fitted", f"'{text}' does not say whether it is fitted. Write yes or no.")
    excluded = any(cell[role] and normalised(cell[role]) not in _NO for role in ("not_on_board", "not_in_bom"))
    marked = any(_MARK.search(cell[role]) for role in ("value", "part_number", "stock_number", "quantity"))
    remarks = [cell[role] for role in ("description", "notes", "status")]
    remarks += [
        text for header, text in zip(table.headers, row.cells, strict=True) if not header and isinstance(text, str)
    ]
    said = any(
        _MARK.match(text.lstrip("([*+ ")) or _MARK.fullmatch(text.rpartition("(")[2].rstrip(")")) for text in remarks
    )
    if excluded or marked or said or _SHORT_MARK.match(cell["value"]):
        return names
    remark = next(filter(_MARK.search, remarks), None)
    if remark:
        table.warnings.append(
            f"Row {row.line} says '{remark[:40]}', and is counted as fitted. If it is not, use a DNP column."
        )
    return []
