"""A bill of materials, as KiCad, Altium, Eagle and spreadsheets give it."""

import re
from collections import Counter
from dataclasses import dataclass, replace

from optolife.errors import InputError, shortened
from optolife.inputs.bom.designators import designators
from optolife.inputs.bom.footers import drop_footer
from optolife.inputs.bom.not_fitted import not_fitted, refuse_marked_sections
from optolife.inputs.bom.odd_cells import settle_designator_column, take_quantities, take_unreadable, weigh_unreadable
from optolife.inputs.tables import Column, Table, column_units

MAX_PARTS = 20_000
DESIGNATORS = Column(
    "designators,designator,references,reference,reference(s),refs,ref,refdes,ref des,reference designator,"
    "reference designators,part reference,parts,part,位号,bezeichner,components,component,customer reference,"
    "customer ref,customer #,kundenreferenz",
    yields=True,
    enough=r"[^\W\d]{1,5}\d+([-,; ]+[^\W\d]{0,5}\d+)*,?",
)
_MAKERS_NUMBERS = ",".join(
    f"{maker} {number}"
    for number in ("part number", "part number 1", "part #", "product number", "pn", "part", "#", "number")
    for maker in ("manufacturer", "manufacturer's", "mfr", "mfg", "manf")
)
_ANY_NUMBERS = "part number,part no,pn,料号"
PART_NUMBER = Column(f"mpn,{_MAKERS_NUMBERS},hersteller-teilenummer,型号,{_ANY_NUMBERS}", yields=True)
CATEGORY = Column("category,part type,component type,type,class,family,类别", yields=True)
PLACES = {
    "x": Column(
        "x,posx,mid x,center-x,centre x,x pos,x position,x location,location x", column_units.LENGTH, "mm", True, True
    ),
    "y": Column(
        "y,posy,mid y,center-y,centre y,y pos,y position,y location,location y", column_units.LENGTH, "mm", True, True
    ),
    "side": Column("side,layer,tb,board side", yields=True),
    "rotation": Column("rotation,rot,angle,orientation", yields=True),
    "mirror": Column("mirror,mirrored"),
}
COLUMNS = {
    "designators": DESIGNATORS,
    "quantity": Column(
        "quantity,qty,qnty,quantity per pcb,qty per board,count,amount,数量,用量,menge,anzahl,pcs,pieces",
        yields=True,
        numeric=True,
        sums=True,
    ),
    "part_number": PART_NUMBER,
    "stock_number": Column("stock number", yields=True),
    "value": Column("value,val,designation,comment,cmp name,name,规格,wert", yields=True),
    "category": CATEGORY,
    "description": Column(
        "description,desc,描述,part description,item description,component description,beschreibung,bezeichnung",
        yields=True,
    ),
    "footprint": Column("footprint,package,pattern,封装", yields=True),
    "notes": Column("notes,note,remarks,remark,config,comments,备注", yields=True),
    "not_fitted": Column(
        "dnp,dnf,dni,dnm,do not populate,do not place,do not fit,do not install,not fitted,not "
        "populated,no stuff,nopop,"
        "nicht bestücken",
        yields=True,
    ),
    "not_on_board": Column("exclude from board"),
    "not_in_bom": Column("exclude from bom"),
    "status": Column("status", yields=True),
    "fitted": Column("fitted,populate,populated,mounted,mount,installed,assembled,assembly,place,stuff", yields=True),
    "power": Column("power,dissipation,power dissipation,dissipated power,pd,pdiss,功耗", column_units.POWER),
    "stress": Column("stress,electrical stress", column_units.RATIO),
    "duty_cycle": Column("duty cycle,duty", column_units.RATIO),
    "region": Column("region,zone"),
    "solid": Column("solid"),
    **PLACES,
    **{
        name: Column(f"{name},body {name}", column_units.LENGTH, "mm", doubtful=True)
        for name in ("length", "width", "height")
    },
}
NEEDED = [["designators", "part_number", "value", "description"], ["designators", "quantity"]]


@dataclass(frozen=True)
class Line:
    """`quantity` is for one board, and counts the fitted ones only. `row` indexes the table's rows."""

    row: int
    designators: tuple[str, ...]
    not_fitted: tuple[str, ...]
    quantity: int
    part_number: str
    value: str
    category: str
    description: str
    #: A distributor's or the company's own number, where `part_number` is the maker's.
    stock_number: str = ""

    @property
    def fitted(self) -> list[str]:
        return [name for name in self.designators if name not in self.not_fitted]

    @property
    def label(self) -> str:
        return self.part_number or self.value or self.description


def bom_lines(table: Table) -> list[Line]:
    """Each designator appears once. Notes and warnings are added to the table's."""
    drop_footer(table)
    _find_stock_numbers(table)
    unreadable = take_unreadable(table)
    counts = take_quantities(table)
    settle_designator_column(table, counts)
    texts = {role: table.texts(role) for role in COLUMNS}
    if "designators" not in table:
        # A remark cannot be told from a part whose quantity was forgotten.
        table.warnings += [note for note in table.notes if note.startswith("Passed over")]
    refuse_marked_sections(table)
    ticked = {text.lower() for text in texts["fitted"]} == {"x", ""}
    lines: list[Line] = []
    listed = 0
    for index, row in enumerate(table.rows):
        cell = {role: "" if column[index] in ("~", "-") else column[index] for role, column in texts.items()}
        cell["part_number"] = cell["part_number"] or cell["stock_number"]
        if DESIGNATORS.match(cell["designators"]):
            raise InputError(f"row {row.line}: a second table with other columns starts here. Keep one of the two.")
        try:
            names = designators(cell["designators"])
        except InputError as error:
            raise table.refusal(row, "designators", str(error)) from None
        listed += len(names)
        if listed > 2 * MAX_PARTS:
            raise InputError(f"it lists over {MAX_PARTS:,} parts, which is the limit. Check its ranges, or split it.")
        unnumbered = next((name for name in names if name.endswith("?")), None)
        if unnumbered:
            raise table.refusal(
                row, "designators", f"'{unnumbered}' has no number. Annotate the schematic, and export again."
            )
        if not (names or cell["part_number"] or cell["value"] or cell["description"]):
            weigh_unreadable(table, row, unreadable[index], is_part=False)
            said = table.warnings if counts[index] and "designators" not in table else table.notes
            said.append(f"Row {row.line} names no part, and is passed over.")
            continue
        filled_cells = sum(value != "" for value in row.cells) + len(unreadable[index])
        if lines and lines[-1].label and names and filled_cells == 1:
            raise InputError(f"row {row.line}: it has only designators. If it continues the row above, join the two.")
        parts = names or [""]
        absent = parts if counts[index] == 0 else not_fitted(table, row, cell, parts, ticked)
        if len(absent) < len(parts):
            weigh_unreadable(table, row, unreadable[index], is_part=True)
        words = (cell[role] for role in ("part_number", "value", "category", "description", "stock_number"))
        lines.append(Line(index, tuple(names), tuple(absent), len(names) - len(absent), *words))
    of_none = {index for index, count in enumerate(counts) if count == 0}
    return _once_each(table, _per_board(table, lines, counts), of_none)


def _find_stock_numbers(table: Table) -> None:
    """Beside the maker's number, a plain "Part Number" is someone else's. A table of rates may still use it."""
    for place in table.spare:
        if "stock_number" in table or table.options.columns.keys() & {"part_number", "stock_number"}:
            return
        if Column(_ANY_NUMBERS).match(table.headers[place]):
            table.places["stock_number"], table.units["stock_number"] = place, ""


def _per_board(table: Table, lines: list[Line], counts: list[float | None]) -> list[Line]:
    """Designators are trusted over quantities, which may be for a whole batch."""
    counted = [(counts[line.row], len(line.designators)) for line in lines]
    ratios = Counter(count / named for count, named in counted if count and named)
    usual = ratios.most_common(1)[0][0] if ratios else _stated_batch(table)
    batch = usual if usual >= 1 and usual == round(usual) else 1
    if batch > 1:
        table.notes.append(f"Quantities are for a batch of {batch:g} boards.")
    odd, settled = [], []
    for line in lines:
        count, row = counts[line.row], table.rows[line.row]
        if line.designators:
            if count not in (None, 0, batch * len(line.designators), batch * line.quantity):
                odd.append(str(row.line))
        elif line.not_fitted:
            line = replace(line, not_fitted=(), quantity=0)
        elif count is None or not 0 <= count < 1e9 or count % batch:
            raise InputError(
                f"row {row.line}: it has no designators, and no whole quantity for one board. Give either."
            )
        else:
            line = replace(line, quantity=round(count / batch))
        settled.append(line)
    if odd:
        table.warnings.append(
            f"The quantity differs from the designators in row {shortened(odd)}. The designators are counted."
        )
    return settled


def _stated_batch(table: Table) -> float:
    label = r"(?:board qty|(?:build|production|batch) (?:quantity|qty|size)|number of pcbs)"
    if re.search(rf"{label}[\s:]*(=…|#[A-Z])", table.title, re.IGNORECASE):
        raise InputError("the number of boards, above the header, is a formula with no value. Type the number.")
    found = re.search(rf"{label}\W*(\d+)", table.title, re.IGNORECASE)
    return int(found[1]) if found else 1


def _once_each(table: Table, lines: list[Line], unused: set[int]) -> list[Line]:
    first: dict[str, Line] = {}
    kept, repeats, seen = [], 0, set()
    # A line with a quantity of 0 may be an alternative to a fitted one, which then comes first.
    for line in sorted(lines, key=lambda line: line.row in unused):
        row, new = table.rows[line.row], []
        for name in dict.fromkeys(line.designators):
            earlier = first.setdefault(name.upper(), line)
            if earlier is line:
                new.append(name)
            elif (earlier.label, name in earlier.not_fitted) == (line.label, name in line.not_fitted):
                repeats += 1
            elif "*" not in name and line.row not in unused:
                raise InputError(
                    f"{name} is in row {table.rows[earlier.row].line} and in row {row.line}, as different parts. "
                    "Keep one, or give each its own designator."
                )
        if new:
            absent = tuple(name for name in new if name in line.not_fitted)
            kept.append(replace(line, designators=tuple(new), not_fitted=absent, quantity=len(new) - len(absent)))
        elif not line.designators and not (row.repeat and replace(line, row=0) in seen):
            kept.append(line)
            seen.add(replace(line, row=0))
    if repeats:
        table.notes.append(f"{repeats} designators are listed again, and are counted once.")
    if len(first) > MAX_PARTS:
        raise InputError(f"it lists over {MAX_PARTS:,} parts, which is the limit. Check its ranges, or split it.")
    return sorted(kept, key=lambda line: line.row)
