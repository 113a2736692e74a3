"""The columns and conditions that tables of failure times and of readings share."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from optolife.arrays import Floats
from optolife.errors import InputError
from optolife.inputs.tables import Column, Table, column_units, common_columns
from optolife.reliability.fitting.life_fit import varies

StressKind = Literal["current", "voltage"]


def time_column(names: str, by_unit: bool = False) -> Column:
    return Column(names, column_units.TIME, "h", doubtful=True, by_unit=by_unit)


CONDITIONS = {
    "temperature": common_columns.TEMPERATURE,
    "junction": Column(common_columns.JUNCTION_NAMES, column_units.TEMPERATURE),
    "current": common_columns.CURRENT,
    "voltage": common_columns.VOLTAGE,
}
TIME = time_column(
    "time,hours=h,hour=h,hrs=h,hr=h,h=h,days=days,years=years,weeks=weeks,minutes=min,seconds=s,khours=kh,t,life,"
    "lifetime,ttf,time to failure,hours to failure=h,failure time,fail time,aging time,age,"
    "elapsed time,elapsed,days on test=days,hours on test=h,state end time,median life,zeit,stunden=h,时间,小时=h,寿命",
    by_unit=True,
)
UNIT = Column(
    "unit,device,serial,serial number,serial no,sn,id,unit id,device id,sample,sample id,dut,laser,specimen,part,"
    "unit no,unit number,device no,device number,编号,样品",
    yields=True,
)


@dataclass(frozen=True, eq=False)
class Stresses:
    """Each row's conditions, in kelvin and in amperes or volts."""

    temperature: Floats | None
    stress: Floats | None
    kind: StressKind | None
    at_junction: bool
    #: The stresses that were off throughout, as in a storage test.
    off: tuple[StressKind, ...] = ()


def stresses(table: Table) -> Stresses:
    at_junction = "junction" in table
    if at_junction and "temperature" in table:
        table.notes.append(f"The junction's temperature is used, and not '{table.header('temperature')}'.")
    role = "junction" if at_junction else "temperature"
    temperature = np.array(table.numbers(role)) if role in table else None
    if temperature is not None and not 150 < temperature.min() <= temperature.max() < 650:
        table.warnings.append(
            f"The temperatures run from {temperature.min():.0f} to {temperature.max():.0f} K. Check their unit."
        )
    kinds: tuple[StressKind, ...] = ("current", "voltage")
    # A power law has no value at or below zero, and a stress that never changes needs none.
    columns = {kind: table.numbers(kind) for kind in kinds if kind in table}
    held = {kind: values[0] for kind, values in columns.items() if max(values) == min(values) <= 0}
    table.notes += [f"'{table.header(kind)}' never changes, so the model has no {kind} in it." for kind in held]
    remedy = "Give a reverse bias by its size, and fit units that had none on their own."
    given = {kind: positive(table, kind, remedy) for kind in columns if kind not in held}
    varied = [kind for kind, values in given.items() if varies(None, values)[1]]
    if len(varied) > 1:
        raise InputError(
            "both current and voltage vary, and the model takes one. "
            f"Leave the other out, as in {table.options.spelt('column', '', 'voltage')}."
        )
    kind = next(iter(varied or given), None)
    return Stresses(
        temperature, given[kind] if kind else None, kind, at_junction, tuple(off for off in held if not held[off])
    )


def positive(table: Table, role: str, remedy: str = "Correct it, or remove the row.") -> Floats:
    values = np.array(table.numbers(role))
    if values.min() <= 0:
        raise table.refusal(table.rows[values.argmin()], role, f"it must be above zero. {remedy}")
    return values
