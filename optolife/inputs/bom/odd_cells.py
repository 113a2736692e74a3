"""Cells of a bill of materials that are not what their column's heading promises."""

import re
from collections import Counter

from optolife.errors import InputError
from optolife.inputs.bom.designators import designators
from optolife.inputs.tables import Row, Table
from optolife.inputs.tables.cells import Unreadable
from optolife.inputs.tables.column_units import normalised

_NAMING = ("part_number", "value", "description")
#: Headings that stand over designators in one tool, and over what the part is in another.
_VAGUE = ("part", "parts", "component", "components")
#: A distributor's column for the buyer's own words, which may be designators or an order's name.
_FREE_TEXT = ("customerreference", "customerref", "customerno", "kundenreferenz")


def take_unreadable(table: Table) -> list[dict[str, Unreadable]]:
    """Each row's failed formulas, by role. They are left blank until it is known whether the part is fitted."""
    found: list[dict[str, Unreadable]] = []
    for row in table.rows:
        cells = {role: row.cells[place] for role, place in table.places.items()}
        unreadable = {role: cell for role, cell in cells.items() if isinstance(cell, Unreadable)}
        for role, cell in unreadable.items():
            if role in ("designators", "fitted"):
                raise table.refusal(row, role, cell.cause)
            row.cells[table.places[role]] = ""
        found.append(unreadable)
    return found


def weigh_unreadable(table: Table, row: Row, unreadable: dict[str, Unreadable], is_part: bool) -> None:
    """Refuse those that would change the result. In a row that names no part, only a lost name would."""
    labelled = table.text(row, "part_number") or table.text(row, "value")
    for role, cell in unreadable.items():
        if role in ("footprint", "stock_number") or not (is_part or role in _NAMING):
            continue
        if role == "notes" or (role == "description" and is_part and (labelled or table.text(row, "designators"))):
            table.warnings.append(f"Taken as blank: {table.refusal(row, role, cell.cause)}")
        else:
            raise table.refusal(row, role, cell.cause)


def take_quantities(table: Table) -> list[float | None]:
    if "quantity" not in table:
        return [None] * len(table.rows)
    place = table.places["quantity"]
    counts: list[float | None] = []
    for row in table.rows:
        # KiBoM writes a mark after the number.
        cells = [re.sub(r"(?<=\d) *\(.*\)$", "", cell) if isinstance(cell, str) else cell for cell in row.cells]
        row = row._replace(cells=cells)
        if place in row.merged and counts and table.text(row, "designators"):
            # It is the sum of rows whose designators are counted anyway.
            counts[-1:] = [0 if counts[-1] == 0 else None] * 2
        else:
            counts.append(table.number(row, "quantity"))
    return counts


def settle_designator_column(table: Table, counts: list[float | None]) -> None:
    """A column headed "Part" may hold "10k resistor" or "LM358", and then the quantities count the parts."""
    if "designators" not in table or "designators" in table.options.columns or not any(counts):
        return
    header = table.header("designators")
    if normalised(header) not in _VAGUE + _FREE_TEXT:
        return
    listed = [(text, count) for text, count in zip(table.texts("designators"), counts, strict=True) if text and count]
    ratios = Counter(_per_designator(text, count) for text, count in listed)
    # Designators agree with their quantities, but for the size of the batch. Part numbers look alike, and do not.
    agreeing = max((rows for ratio, rows in ratios.items() if ratio), default=0)
    is_free_text = normalised(header) in _FREE_TEXT
    is_one_name = is_free_text and len({text for text, _ in listed}) < len(listed)
    if not is_one_name and (agreeing >= 0.9 * len(listed) or _are_short(listed)):
        return
    place = table.places.pop("designators")
    numbers_the_lines = all(text.isdigit() for text in table.texts_at(place)) and {*_NAMING} & table.places.keys()
    free = [role for role in ("value", "part_number", "description") if role not in table]
    if free and not (numbers_the_lines or is_free_text):
        table.places[free[0]], table.units[free[0]] = place, ""
    table.warnings.append(
        f"The column '{header}' does not seem to hold designators, so the quantities are counted. "
        f"If it does, set {table.options.spelt('column', header, 'designators')}."
    )


def _are_short(listed: list[tuple[str, float]]) -> bool:
    """Whether most are like R1 or IC12, as no part number is."""
    return 2 * sum(bool(re.match(r"([A-Z]{1,2}\d\d?|[RCLU]\d{3})\b", text)) for text, _ in listed) > len(listed)


def _per_designator(text: str, count: float) -> float | None:
    """None if these are no designators."""
    try:
        names = designators(text)
    except InputError:
        return None
    plausible = names and all(re.fullmatch(r"[^\W\d][^\d\s]{0,9}\d{1,4}[A-Za-z]?([-_.]\w+)?", name) for name in names)
    return count / len(names) if plausible and count % len(names) == 0 else None
