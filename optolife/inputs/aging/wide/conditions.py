"""The temperature and the stress of each unit in an oven's log, wherever the log gives them."""

from collections.abc import Collection
from typing import NamedTuple

from optolife.errors import InputError
from optolife.inputs.aging.wide.labels import conditions_in, readout_time
from optolife.inputs.aging.wide.log import Log
from optolife.inputs.tables import Table
from optolife.inputs.tables.cells import Cell, text_of


class Given(NamedTuple):
    """A role's heading and unit, and the place in the log and the cell for each unit's column, or for each row."""

    heading: str
    unit: str
    cells: dict[int, tuple[tuple[int, int], Cell]]
    by_row: bool = False


def from_row(log: Log, table: Table, row: int, units: list[int], heading: str, unit: str, spread: bool) -> Given:
    """If `spread`, a value holds up to the next, which is how a merged cell is saved as text."""
    cells, given = log.cells[row], {}
    own = [at for at in range(len(cells)) if cells[at] != "" and text_of(cells[at]) != heading]
    for column in units:
        before = [at for at in own if at <= column]
        source = before[-1] if spread and before else column
        given[column] = (row, source), cells[source]
    if len(own) > 1 and any(place[1] != column for column, (place, _) in given.items()):
        table.warnings.append(f"Where '{heading}' is blank, the unit before's value is taken. Fill it in to be sure.")
    return Given(heading, unit, given)


def from_labels(log: Log, units: list[int], rows: list[int], known: Collection[str]) -> dict[str, Given]:
    """Those that are written with their unit: in a unit's name, over a group of units, or in an unlabelled row."""
    found: dict[str, dict[int, tuple[tuple[int, int], Cell]]] = {}

    def take(column: int, place: tuple[int, int], label: Cell) -> None:
        for role, value in conditions_in(label).items():
            if role not in known:
                found.setdefault(role, {})[column] = place, value

    for row in (*rows, log.names):
        group = None
        for column, cell in enumerate(log.cells[row]):
            if column not in units or row != log.names:
                # In the row of names, a group is a title between the units.
                group = column if cell != "" and (conditions_in(cell) or row != log.names) else group
            if column in units and group is not None:
                take(column, (row, group), log.cells[row][group])
    for column in units:
        name = log.cells[log.names][column]
        take(column, (log.names, column), "" if log.turned else log.found.groups.get(column, ""))
        # 101C and 12V could be serial numbers.
        take(column, (log.names, column), "" if text_of(name).isalnum() else name)
    for role, by_column in found.items():
        lacking = [column for column in units if column not in by_column]
        if lacking:
            raise InputError(
                f"{log.where(log.names, lacking[0])}: the {role} is given for other units, and not for this one. "
                f"Give each unit's in a {'column' if log.turned else 'row'} headed '{role}'."
            )
    return {role: Given(role, "", by_column) for role, by_column in found.items()}


def from_times(log: Log, rows: list[int]) -> Given:
    cells = {row: ((row, log.labels), readout_time(log.cells[row][log.labels]) or 0.0) for row in rows}
    return Given("time", "", cells, by_row=True)
