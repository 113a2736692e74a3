"""An oven's log, turned so that its units run across and its readouts down."""

from dataclasses import dataclass, replace
from itertools import pairwise, zip_longest

from optolife.errors import InputError
from optolife.inputs.aging.wide.labels import STATISTIC, readout_time, role_of
from optolife.inputs.tables import TableOptions, numbers
from optolife.inputs.tables.cells import Cell, Line, text_of
from optolife.inputs.tables.header_search import Found
from optolife.inputs.tables.reader import unsettled_row


@dataclass(frozen=True)
class Log:
    """`cells` is a full rectangle. Its row `names` names the units, and its column `labels` says what each row is."""

    found: Found
    #: The file's lines, before any turning.
    lines: list[Line]
    cells: list[list[Cell]]
    names: int
    labels: int
    turned: bool
    #: Whether only the heading in the corner says which way it runs.
    doubtful: bool

    def line(self, row: int, column: int) -> Line:
        return self.lines[column if self.turned else row]

    def where(self, row: int, column: int) -> str:
        place = row if self.turned else column
        heading = "".join(map(text_of, self.found.header.cells[place : place + 1]))
        return f"row {self.line(row, column).number}, column " + (f"'{heading}'" if heading else str(place + 1))


def as_log(found: Found, options: TableOptions) -> Log | None:
    """None if it is not laid out as one."""
    found = _with_times_from_below(found, options)
    header = found.header.cells
    roles = header_roles(header, options)
    anchors = {role: place for place, (role, _) in reversed(roles.items()) if role in ("time", "unit")}
    if len(anchors) != 1:
        return None
    ((role, anchor),) = anchors.items()
    others = [cell for place, cell in enumerate(header) if place not in roles and cell != ""]
    below = [line.cells[anchor] for line in found.below if line.cells[anchor : anchor + 1] not in ([], [""])]
    across, down = _times(others, options), _times(below, options)
    if not (across or down) or len(others) < 2:
        return None
    evidence = _evidence(across) - _evidence(down) if across and down else 1 if across else -1
    turned = evidence > 0 or (not evidence and role == "unit")
    times = across if turned else down
    # Against the word in the corner, numbers that merely count up are units.
    if turned != (role == "unit") and not _evidence(times) and (role == "unit" or _counts_up(times)):
        return None
    if turned and any(numbers.is_date(text_of(cell)) for cell in below):
        return None
    doubtful = not evidence and not _counts_up(down if turned else across)
    lines = [*([] if turned else found.above), found.header, *found.below]
    _check_widths(found)
    width = max(len(line.cells) for line in lines)
    cells = [line.cells + [""] * (width - len(line.cells)) for line in lines]
    if turned:
        return Log(found, lines, [list(column) for column in zip(*cells, strict=True)], anchor, 0, True, doubtful)
    return Log(found, lines, cells, len(found.above), anchor, False, doubtful)


def _with_times_from_below(found: Found, options: TableOptions) -> Found:
    """The times may stand in a second row, under one heading for them all."""
    units = [place for place, (role, _) in header_roles(found.header.cells, options).items() if role == "unit"]
    pairs = list(zip_longest(found.header.cells, found.below[0].cells if found.below else [], fillvalue=""))
    times = _times([under for _, under in pairs if under != ""], options)
    if not (units and pairs[units[0]][1] == "" and times and len(set(times)) == len(times)):
        return found
    groups = {place: text_of(over) for place, (over, under) in enumerate(pairs) if over != "" and under != ""}
    if len({*groups.values()}) > 1:
        return found
    header = found.header._replace(cells=[over if under == "" else under for over, under in pairs])
    return replace(found, header=header, below=found.below[1:], groups=groups)


def header_roles(cells: list[Cell], options: TableOptions) -> dict[int, tuple[str, str]]:
    """By place. Among units that are called A, B and C, the H and the I are not hours and a current."""
    lettered = {"A", "B", "C"} <= {*cells}
    roles = {place: role_of(cell, options) for place, cell in enumerate(cells) if cell != ""}
    return {place: role for place, role in roles.items() if role and not (lettered and len(str(cells[place])) == 1)}


def _times(labels: list[Cell], options: TableOptions) -> list[str]:
    """Nothing unless these labels could be the times of readouts."""
    labels = [cell for cell in labels if not role_of(cell, options) and not _is_statistic(cell)]
    times = [text_of(time) for time in map(readout_time, labels) if time is not None]
    return times if len(times) > 1 and 2 * len(times) >= len(labels) else []


def _is_statistic(cell: Cell) -> bool:
    return readout_time(cell) is None and bool(STATISTIC.search(text_of(cell)))


def _evidence(times: list[str]) -> int:
    """Serial numbers can pass for times, but they have no unit, and start at 0 only to count up from it."""
    parts = [found for time in times if (found := numbers.split_number(time))]
    starts_at_zero = any(not digits.strip("0.,") for _, digits, _, _ in parts) and not _counts_up(times)
    return 2 * starts_at_zero + any(unit for *_, unit in parts)


def _counts_up(labels: list[str]) -> bool:
    return all(map(str.isdecimal, labels)) and all(int(b) - int(a) == 1 for a, b in pairwise(labels))


def _check_widths(found: Found) -> None:
    for line in found.below:
        if line.unsettled and any(numbers.split_number(text_of(cell)) for cell in line.cells[1:]):
            raise unsettled_row(line)
        if found.sheet.delimiter.strip(" ") and any(cell != "" for cell in line.cells[len(found.header.cells) :]):
            raise InputError(f"row {line.number}: it has more cells than the header. Check its separators and quotes.")
