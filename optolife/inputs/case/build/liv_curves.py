"""Measured light-current-voltage data, from a file or from the case itself."""

from itertools import groupby, pairwise

from optolife.errors import InputError
from optolife.inputs import units
from optolife.inputs.case.referenced_files import ReferencedFiles
from optolife.inputs.case.schema.lasers import LivTable
from optolife.inputs.tables import Column, Table, column_units, common_columns
from optolife.reliability import LivCurve, MeasuredLiv

_COLUMNS = {
    "temperature": common_columns.TEMPERATURE,
    "current": Column(common_columns.CURRENT.names, column_units.CURRENT),
    "voltage": common_columns.VOLTAGE,
    "light": common_columns.LIGHT,
}


def read_liv(table: LivTable, files: ReferencedFiles) -> MeasuredLiv:
    rows: list[tuple[float, ...]] = [
        (curve.temperature, current * 1e-3, voltage, light * 1e-3)
        for curve in table.curves or ()
        for current, voltage, light in zip(curve.current_mA, curve.voltage_V, curve.light_mW, strict=True)
    ]
    if table.file is not None:
        rows = files.read(table, _COLUMNS, [[role] for role in _COLUMNS], _readings)
    if not rows:
        raise InputError("there are no readings. Add some.")
    curves = []
    for temperature, readings in groupby(sorted(rows), key=lambda row: row[0]):
        _, currents, voltages, lights = zip(*readings, strict=True)
        where = f"at {temperature - units.ZERO_CELSIUS:g} °C"
        if len(currents) < 2:
            raise InputError(f"there is one reading {where}. Give a sweep of currents at each nominal temperature.")
        repeated = [one for one, other in pairwise(currents) if one == other]
        if repeated:
            raise InputError(f"{repeated[0] * 1e3:g} mA is listed twice {where}. Keep one device's sweep.")
        for current, voltage, light in zip(currents, voltages, lights, strict=True):
            # A photodiode's dark reading may exceed a drive of zero.
            if current > 0 and light > current * voltage:
                raise InputError(f"{where} and {current * 1e3:g} mA the light exceeds I·V. Check the columns' units.")
        curves.append(LivCurve(temperature, currents, voltages, lights))
    return MeasuredLiv(tuple(curves))


def _readings(table: Table) -> list[tuple[float, ...]]:
    return list(zip(*map(table.numbers, _COLUMNS), strict=True))
