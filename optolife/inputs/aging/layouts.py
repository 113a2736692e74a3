"""Which way a file of aging data is laid out."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from optolife.errors import InputError
from optolife.inputs.aging.censoring import STATE_COLUMNS
from optolife.inputs.aging.degradation import READING_COLUMNS
from optolife.inputs.aging.failure_times import FAILURE_COLUMNS, TIMES
from optolife.inputs.aging.wide.labels import readout_time
from optolife.inputs.aging.wide.log import Log, as_log
from optolife.inputs.aging.wide.unstacking import unstacked
from optolife.inputs.tables import Table, TableOptions, table_in
from optolife.inputs.tables.header_search import find_header
from optolife.inputs.text import read_bytes

_NEEDS_LIMIT = "it looks like a log of readings, with several for each unit. Give their limit with --limit."


def read_readings(path: Path, options: TableOptions) -> Table:
    """With a row for each reading, however the file has them."""
    data = read_bytes(path)
    try:
        table = table_in(data, READING_COLUMNS, [["time"], ["unit"]], options)
    except InputError:
        log = _log(data, options)
        if not log:
            raise
    else:
        # A column headed "t = 250 h" is one readout, and a first row with no unit may hold the times.
        plain = readout_time(table.header("time")) is None and table.rows[0].cells[table.places["unit"]] != ""
        log = None if plain else _log(data, options)
        if not log:
            return table
    return unstacked(log, options)


def read_failures(path: Path, options: TableOptions) -> Table:
    """A log's readout times would pass for times to failure, so a log is refused."""
    data = read_bytes(path)
    try:
        table = table_in(data, FAILURE_COLUMNS, [TIMES], options)
    except InputError:
        if _has_readings(data, options):
            raise InputError(_NEEDS_LIMIT) from None
        raise
    says_which_failed = {*STATE_COLUMNS, "failures", "upper", "count"} & table.places.keys()
    if not (says_which_failed or options.columns) and _has_readings(data, options):
        remedy = options.spelt("column", table.header("time"), "time") if "time" in table else "--column time=HEADER"
        raise InputError(f"{_NEEDS_LIMIT} If these are times to failure, set {remedy}.")
    return table


def _log(data: bytes, options: TableOptions) -> Log | None:
    # What the user points to may label a row, and not a column.
    anchors = {role: header for role, header in options.columns.items() if role in ("time", "unit")}
    headers = []
    for role in ("time", "unit"):
        with suppress(InputError):
            headers.append(find_header(data, READING_COLUMNS, [[role]], replace(options, columns=anchors)))
    # A title or a row of units may name the time or the device too, but it has fewer different cells.
    header = max(
        headers, key=lambda found: (found.sheet.delimiter != " ", len({*found.header.cells} - {""})), default=None
    )
    return as_log(header, options) if header else None


def _has_readings(data: bytes, options: TableOptions) -> bool:
    plain = replace(options, columns={}, units={})
    with suppress(InputError):
        log = _log(data, plain)
        return bool(log and unstacked(log, plain))
    return False
