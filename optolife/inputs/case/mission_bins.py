"""A mission's bins from a table."""

import math
from typing import Any

from optolife.errors import InputError
from optolife.inputs.case.referenced_files import ReferencedFiles
from optolife.inputs.case.schema.parts import NamedFileTable
from optolife.inputs.messages import naming, validated
from optolife.inputs.tables import Column, Table, column_units, common_columns

_COLUMNS = {
    "ambient": common_columns.TEMPERATURE,
    "hours": Column("hours=h,time,duration,operating time,years=years,时间,小时=h", column_units.TIME),
    "share": Column(
        "share,fraction=fraction,percent=%,percentage=%,%=%,distribution,time %=%,time share,占比",
        column_units.RATIO,
        "fraction",
    ),
}


def with_bin_table(tables: dict[str, Any], files: ReferencedFiles) -> dict[str, Any]:
    """`mission.bins = "FILE"` replaced by that table's rows. Hours in it also give the mission's, if that has none."""
    mission = tables.get("mission")
    if not (isinstance(mission, dict) and isinstance(given := mission.get("bins"), str | dict)):
        return tables
    file = validated(NamedFileTable, {"file": given} if isinstance(given, str) else given, "mission.bins")
    with naming("mission.bins"):
        shares, hours = files.read(file, _COLUMNS, [["ambient"], ["share", "hours"]], _shares)
    if hours and "hours" in mission:
        files.warnings.append(f"{file.file} totals {hours:,.6g} h, and gives only the shares of mission.hours.")
    bins = [{"ambient": f"{at!r} K", "share": share} for at, share in shares]
    return tables | {"mission": ({"hours": hours} if hours else {}) | mission | {"bins": bins}}


def _shares(table: Table) -> tuple[list[tuple[float, float]], float | None]:
    """Each ambient with its share, and the hours in all if the table gives hours."""
    ambients, weights = table.numbers("ambient"), table.numbers("hours" if "hours" in table else "share")
    if min(weights) < 0 or not (total := math.fsum(weights)):
        raise InputError("its times are negative, or all zero. Correct them.")
    if "hours" not in table and total > 1.5:
        raise InputError(
            f"its shares sum to {total:g}. If they are in %, set {table.options.spelt('unit', '%', 'share')}."
        )
    hours = total if "hours" in table else None
    return [(at, weight / (hours or 1)) for at, weight in zip(ambients, weights, strict=True)], hours
