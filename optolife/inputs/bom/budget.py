"""A power budget: a table with the heat of each part, and perhaps its limit, height and resistances."""

import math
import re
from contextlib import suppress
from typing import NamedTuple

from optolife.errors import InputError
from optolife.inputs.bom import lines
from optolife.inputs.tables import Column, Row, Table, column_units, common_columns
from optolife.inputs.tables.column_units import normalised

_POWERS = "power,dissipation,power dissipation,dissipated power,heat,pd,pdiss,p,power consumption,功耗"
_EACH = "power each,power per part,power per device,power per unit,power per piece,unit power,dissipation each"
_LIMITS = ",".join(
    f"{temperature} {bound},{bound} {temperature}"
    for temperature in ("temperature", "temp", "t", "tj", "junction", "junction temperature", "junction temp", "tj op")
    for bound in ("limit", "max", "maximum", "lim", "max limit", "max allowed", "allowed", "rating", "rated")
)
COLUMNS = {
    "designators": Column(
        f"{lines.DESIGNATORS.names},solid,body,name,device", yields=True, enough=lines.DESIGNATORS.enough
    ),
    "power": Column(
        f"{_POWERS},{_EACH},total power,power total,total dissipation,max power,maximum power,power max,pmax,"
        "typical power,typ power,power typ",
        column_units.POWER,
        keeps_totals=True,
    ),
    "quantity": Column(
        f"{lines.COLUMNS['quantity'].names},number of parts,no of parts,instances", numeric=True, sums=True
    ),
    "limit": Column(f"limit,{_LIMITS},grenztemperatur,最高温度,最高结温", column_units.TEMPERATURE),
    "theta_jc": Column("theta jc,θjc,rθjc,rthjc,rjc,theta jc top,θjc top", column_units.THERMAL_RESISTANCE, "K/W"),
    "theta_jb": Column("theta jb,θjb,rθjb,rthjb,rjb", column_units.THERMAL_RESISTANCE, "K/W"),
    "height": lines.COLUMNS["height"],
}
NEEDED = [["designators"], ["power"]]
_SUM = re.compile(r"\b(sub|grand)?-?totals?\b|^sum\b|^summe|^gesamt|[合总小]计", re.IGNORECASE)
_ROUNDING = 0.01
_JUNCTION = Column(common_columns.JUNCTION_NAMES, column_units.TEMPERATURE)
_BOUND = re.compile(r"max|lim|rated|rating|allow|crit|spec|grenz|上限|最高", re.IGNORECASE)
_OF_TEMPERATURE = re.compile(r"temp|junction|[°º℃温]|deg|(?<![a-z])(t_?[jca]?(max|lim)?|[ck])(?![a-z/])", re.IGNORECASE)


class BudgetRow(NamedTuple):
    line: int
    names: str
    #: By role, in SI units and kelvin.
    values: dict[str, float]
    #: How many parts the row stands for, if it says.
    quantity: int | None = None


class Budget(NamedTuple):
    rows: tuple[BudgetRow, ...]
    #: Whether a row that names several parts gives their sum; None if the header does not say.
    is_summed: bool | None


def read_budget(table: Table) -> Budget:
    _refuse_unread_limits(table)
    header = normalised(table.header("power"))
    is_summed = "total" in header if re.search("total|each|per(part|device|piece)|unit", header) else None
    rows: list[BudgetRow] = []
    # Of the whole table and since the last total, each without the quantities and with them.
    sums = [0.0] * 4
    for row in table.rows:
        names = table.text(row, "designators")
        if _SUM.search(names) or (not names and any(_SUM.search(str(cell)) for cell in row.cells)):
            # Nothing depends on a total, so it may be a formula with no saved value.
            with suppress(InputError):
                total = table.number(row, "power")
                if total and not _is_among(total, sums):
                    table.warnings.append(f"Row {row.line} is a total, but the rows above add up to {sums[1]:.4g} W.")
            sums[2:] = 0.0, 0.0
            continue
        values = _values(table, row)
        if not names and values.get("power") and table.places["designators"] in row.merged and rows:
            names = rows[-1].names
        power = values.get("power", 0)
        if names:
            quantity = _quantity(table, row, power, is_summed)
            rows.append(BudgetRow(row.line, names, values, quantity))
            in_all = power if is_summed or quantity is None else power * quantity
            sums = [total + more for total, more in zip(sums, (power, in_all, power, in_all), strict=True)]
        elif power and not (_is_among(power, sums) and row is table.rows[-1] and len(rows) > 1):
            raise table.refusal(row, "designators", "this power belongs to no part. Name one, or call the row Total.")
    return Budget(tuple(rows), is_summed)


def _refuse_unread_limits(table: Table) -> None:
    """A limit that is passed over would let a part that is too hot pass."""
    if "limit" in table or "limit" in table.options.columns:
        return
    for place in filter(table.is_numeric, table.spare):
        header = table.headers[place]
        is_bound = _BOUND.search(header) and _OF_TEMPERATURE.search(" ".join([header, *table.texts_at(place)]))
        if is_bound or _JUNCTION.match(header):
            raise InputError(
                f"the column '{header}' seems to give each part's temperature limit. "
                f'If it does, set {table.options.spelt("column", header, "limit")}; if not, set it to "".'
            )


def _quantity(table: Table, row: Row, power: float, is_summed: bool | None) -> int | None:
    quantity = table.number(row, "quantity") if power else None
    if quantity is None:
        return None
    if quantity < 0 or quantity != round(quantity):
        raise table.refusal(row, "quantity", "it must be a whole number of parts. Correct it.")
    if quantity != 1 and is_summed is None:
        raise table.refusal(
            row,
            "quantity",
            f"'{table.header('power')}' could be that of each of {quantity:g} parts or their sum. "
            "Head that column 'power each' or 'total power'.",
        )
    if quantity == 0 and is_summed:
        raise table.refusal(row, "quantity", "there are no parts, and yet they have a power. Correct one of the two.")
    return round(quantity)


def _is_among(power: float, sums: list[float]) -> bool:
    return any(math.isclose(power, total, rel_tol=_ROUNDING) for total in sums)


def _values(table: Table, row: Row) -> dict[str, float]:
    given = {role: table.number(row, role) for role in COLUMNS if role not in ("designators", "quantity")}
    values = {role: value for role, value in given.items() if value is not None}
    for role, value in values.items():
        if value < 0 or (value == 0 and role != "power"):
            raise table.refusal(row, role, f"it must be {'at least' if role == 'power' else 'above'} 0. Correct it.")
    if table.places["power"] in row.merged:
        raise table.refusal(row, "power", "a merged cell could be each row's power or their sum. Give each its own.")
    return values
