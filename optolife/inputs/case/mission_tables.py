"""A mission's bins from a table, and a log of its ambient."""

import math
from typing import Any, NamedTuple

import numpy as np

from optolife.arrays import Floats
from optolife.errors import InputError
from optolife.inputs.case.referenced_files import ReferencedFiles
from optolife.inputs.case.schema.parts import NamedFileTable
from optolife.inputs.messages import naming, validated
from optolife.inputs.tables import Column, Row, Table, column_units, common_columns
from optolife.inputs.tables.dates import dated_hours
from optolife.inputs.tables.numbers import is_date
from optolife.inputs.tables.table import is_blank
from optolife.reliability.fatigue.cycles import counted, log_length

_COLUMNS = {
    "ambient": common_columns.TEMPERATURE,
    "hours": Column("hours=h,time,duration,operating time,years=years,时间,小时=h", column_units.TIME),
    "share": Column(
        "share,fraction=fraction,percent=%,percentage=%,%=%,distribution,time %=%,time share,占比",
        column_units.RATIO,
        "fraction",
    ),
    "humidity": Column("humidity,relative humidity,rh,%rh=%,湿度", column_units.RATIO),
}
_OF_LOG = {
    "time": Column(
        "time,elapsed,elapsed time,hours=h,minutes=min,seconds=s,days=d,timestamp,date,datetime,date time,时间",
        column_units.TIME,
    ),
    "ambient": common_columns.TEMPERATURE,
}
_BIN_WIDTH, _LONG_GAP = 5.0, 20
_LEAST_BEATS, _COLDEST = 24, 173.15


class Log(NamedTuple):
    hours: float
    #: As `counted` gives them.
    cycles: list[tuple[float, float, float, float]]
    #: Each ambient with its share.
    bins: list[tuple[float, float]]


def read_log(file: NamedFileTable, files: ReferencedFiles) -> Log:
    return files.read(file, _OF_LOG, [["time"], ["ambient"]], _log)


def _log(table: Table) -> Log:
    temperatures = zip(table.rows, table.optional_numbers("ambient"), strict=True)
    rows = [(row, ambient) for row, ambient in temperatures if ambient is not None]
    skipped = len(table.rows) - len(rows)
    if skipped:
        table.warnings.append(f"{skipped} rows have no temperature, and are passed over.")
    readings: dict[float, float] = {}
    for (row, ambient), time in zip(rows, _hours(table, [row for row, _ in rows]), strict=True):
        if ambient < _COLDEST:
            raise table.refusal(row, "ambient", "this is below -100 °C. Check its unit, or remove a sensor's dropout.")
        if readings.setdefault(time, ambient) != ambient:
            raise table.refusal(row, "time", "an earlier row has the same time. Log one sensor, with the time of day.")
    if len(readings) < 2:
        raise InputError("it has under two readings. Add some.")
    hours, ambients = np.array(sorted(readings.items())).T
    hours = _without_gaps(hours, table)
    length = log_length(hours.tolist())
    steps = np.diff(hours, append=hours[0] + length)
    weights = (steps + np.roll(steps, 1)) / 2 / length
    _, band = np.unique(ambients // _BIN_WIDTH, return_inverse=True)
    shares = np.bincount(band, weights)
    bins = zip((np.bincount(band, weights * ambients) / shares).round(2).tolist(), shares.tolist(), strict=True)
    cycles = counted(hours.tolist(), ambients.tolist())
    table.notes.append(f"It lasts {length:.6g} h, and has {sum(times for _, _, times, _ in cycles):g} cycles.")
    return Log(length, cycles, list(bins))


def _without_gaps(hours: Floats, table: Table) -> Floats:
    """A logger that keeps a steady beat was off during a gap. Any other table's long step may be a real hold."""
    steps = np.diff(hours)
    usual = np.median(steps)
    is_gap = steps > _LONG_GAP * usual
    if not is_gap.any():
        return hours
    if len(steps) >= _LEAST_BEATS and np.mean(np.abs(steps / usual - 1) < 0.5) > 0.8:
        table.warnings.append(
            f"It has no readings for {steps[is_gap].sum():.3g} h. That time is left out, and the rest stands for it."
        )
        return np.r_[0, np.cumsum(np.where(is_gap, usual, steps))]
    if steps.max() > 0.02 * np.ptp(hours):
        table.warnings.append(
            f"It has a gap of {steps.max():.3g} h, which counts as service without cycles. If it is not, close it up."
        )
    return hours


def _hours(table: Table, rows: list[Row]) -> list[float]:
    blank = next((row for row in rows if is_blank(table.text(row, "time"))), None)
    if blank:
        raise table.refusal(blank, "time", "this reading has no time. Add it, or remove the row.")
    if any(is_date(table.text(row, "time")) for row in rows):
        return dated_hours(table, rows, "time")
    return [table.number(row, "time") or 0.0 for row in rows]


def with_bin_table(tables: dict[str, Any], files: ReferencedFiles) -> dict[str, Any]:
    """`mission.bins = "FILE"` replaced by that table's rows. Hours in it also give the mission's, if that has none."""
    mission = tables.get("mission")
    if not isinstance(mission, dict):
        return tables
    log = None if "bins" in mission else _only_log(mission, files)
    if log:
        logged = [{"ambient": f"{at!r} K", "share": share} for at, share in log.bins]
        return tables | {"mission": mission | {"bins": logged}}
    given = mission.get("bins")
    if not isinstance(given, str | dict):
        return tables
    file = validated(NamedFileTable, {"file": given} if isinstance(given, str) else given, "mission.bins")
    with naming("mission.bins"):
        shares, hours = files.read(file, _COLUMNS, [["ambient"], ["share", "hours"]], _shares)
    if hours and "hours" in mission:
        files.warnings.append(f"{file.file} totals {hours:,.6g} h, and gives only the shares of mission.hours.")
    bins = [
        {"ambient": f"{at!r} K", "share": share} | ({"humidity": damp} if damp else {}) for at, share, damp in shares
    ]
    return tables | {"mission": ({"hours": hours} if hours else {}) | mission | {"bins": bins}}


def _only_log(mission: dict[str, Any], files: ReferencedFiles) -> Log | None:
    cycles = mission["cycles"] if isinstance(mission.get("cycles"), dict) else {}
    logs = {name: own["log"] for name, own in cycles.items() if isinstance(own, dict) and "log" in own}
    if len(logs) != 1:
        return None
    ((name, given),) = logs.items()
    file = validated(NamedFileTable, {"file": given} if isinstance(given, str) else given, f"mission.cycles.{name}.log")
    with naming(f"mission.cycles.{name}"):
        return read_log(file, files)


def _shares(table: Table) -> tuple[list[tuple[float, float, float | None]], float | None]:
    """Each ambient with its share and its humidity, and the hours in all if the table gives hours."""
    if "hours" in table:
        table.places.pop("share", None)
    ambients, weights = table.numbers("ambient"), table.numbers("hours" if "hours" in table else "share")
    total = math.fsum(weights)
    if min(weights) < 0 or not total:
        raise InputError("its times are negative, or all zero. Correct them.")
    if "hours" not in table and total > 1.5:
        raise InputError(
            f"its shares sum to {total:g}. If they are in %, set {table.options.spelt('unit', '%', 'share')}."
        )
    hours = total if "hours" in table else None
    rows = zip(ambients, weights, table.optional_numbers("humidity"), strict=True)
    return [(at, weight / (hours or 1), humidity) for at, weight, humidity in rows], hours
