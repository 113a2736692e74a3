"""The holes of an Excellon file, and the ways in which its numbers could be meant.

Gerbonara 1.5 refuses slots and many headers, guesses a number format, and drops the holes that follow a routed path.
"""

import re
from dataclasses import dataclass

import numpy as np

from optolife.arrays import Floats
from optolife.errors import InputError
from optolife.inputs.boards.gerber.routes import Cut, Move, as_rows, cuts_of
from optolife.inputs.boards.limits import MAX_HOLES, check_count

INCH = 25.4
_REMEDY = "Export it again as Excellon, with decimal points."
_VALUE = r"[-+]?(?:\d{1,12}\.?\d{0,12}|\.\d{1,12})"
_PLACE = rf"(?:[XY]{_VALUE}){{1,2}}"
_MOVE = re.compile(rf"(G0[0-35]|G81|M1[5-7]|R\d{{1,9}})?((?:[XYAIJ]{_VALUE}){{0,5}})(?:G85({_PLACE}))?(?:F\d+)?")
_LISTED_TOOL = re.compile(r"Holesize +(\d+)\. *= *(\d+\.?\d*) .*?(NON_PLATED|PLATED|OPTIONAL) +(MILS|MM)")
_NO_EFFECT = re.compile(
    r"%|M(48|95|06|47.*|7[12]|0[12])|G(90|4[012]|80|93X0*Y0*)|(INCH|METRIC|FMAT|VER|DETECT|ATC|TCST|AFS|BLKD|SBK).*|"
    r"ICI,OFF|[FS]\d+|R,[A-Z]+|/?"
)


@dataclass(frozen=True)
class Tool:
    diameter: float
    #: Millimetres in the diameter's unit, if it is not the file's.
    unit: float | None = None
    is_plated: bool | None = None
    is_via: bool | None = None


@dataclass(frozen=True, eq=False)
class Reading:
    """One meaning of the numbers."""

    name: str
    #: For each hole, in millimetres: the x and y of one end, those of the other, and the diameter.
    rows: Floats
    #: Whether it agrees with all that the file states.
    is_stated: bool
    #: By their rows, the paths of the slots that are not straight.
    bends: dict[int, Floats]


@dataclass(frozen=True, eq=False)
class Drilling:
    tools: list[Tool]
    readings: list[Reading]


def drilling_of(text: str) -> Drilling:
    text = _up_to_end(text)
    tools, moves = _tools_and_moves(text)
    numbers = [number for move in moves for number in re.findall(r"[\d.]+", move.values) if number.strip("0.")]
    has_points = any("." in number for number in numbers)
    units = _units(text)
    digits, keeps_leading = _stated_format(text)
    cuts = cuts_of(moves, float)
    used, whole = [tools[cut.tool] for cut in cuts], _unscaled(cuts)

    def reading(places: Reading, scale: float, unit: float, name: str, is_stated: bool) -> Reading:
        rows = np.c_[places.rows * scale * unit, [tool.diameter * (tool.unit or unit) for tool in used]]
        bends = {row: path * scale * unit for row, path in places.bends.items()}
        return Reading(f"{'inches' if unit == INCH else 'mm'}{name}", rows, is_stated, bends)

    if has_points or not numbers:
        return Drilling(used, [reading(whole, 1, unit, "", True) for unit in units])
    # Any format is a scale of the numbers read as whole ones, or of them read as fractions.
    fractions, readings = _unscaled(cuts_of(moves, _as_fraction)), []
    for unit in units:
        for count in range(2, 7):
            is_stated = keeps_leading is not True and (not digits or digits[1] == count)
            readings.append(reading(whole, 1 / 10**count, unit, f" with {count} decimals", is_stated))
        for count in range(1, 6):
            is_stated = keeps_leading is not False and (not digits or digits[0] == count)
            readings.append(reading(fractions, 10**count, unit, f" with {count} digits before the point", is_stated))
    return Drilling(used, readings)


def _as_fraction(number: str) -> float:
    return float(number) / 10 ** len(number.lstrip("+-"))


def _unscaled(cuts: list[Cut]) -> Reading:
    """Without the diameters."""
    ends = as_rows([cut.points[end] for cut in cuts for end in (0, -1)]).reshape(-1, 4)
    return Reading("", ends, True, {row: as_rows(cut.points) for row, cut in enumerate(cuts) if len(cut.points) > 2})


def _up_to_end(text: str) -> str:
    ends = list(re.finditer(r"^[ \t]*M(30|00|02)", text, re.M))
    # M00 and M02 also stand between holes.
    if not ends or (ends[-1][1] != "30" and re.search(_PLACE, text[ends[-1].end() :])):
        raise InputError("is cut short: it lacks the closing M30. Copy or export it again.")
    return text[: ends[-1].end()]


def _units(text: str) -> list[float]:
    if stated := re.findall(r"^\s*(INCH|METRIC|M71|M72)", text, re.M):
        return [INCH if stated[-1] in ("INCH", "M72") else 1.0]
    return [INCH, 1.0]


def _stated_format(text: str) -> tuple[tuple[int, int] | None, bool | None]:
    """The digits before and after the point, and whether the leading zeros are the ones that are kept."""
    zeros = re.search(r"^\s*(?:INCH|METRIC).*,([LT])Z", text, re.M)
    keeps_leading = zeros[1] == "L" if zeros else None
    if found := re.search(r"FORMAT\s*[=:]\s*\{?(\d)[:.](\d)", text, re.I):
        return (int(found[1]), int(found[2])), keeps_leading
    if found := re.search(r"^\s*(?:INCH|METRIC).*,(0+)\.(0+)", text, re.M):
        return (len(found[1]), len(found[2])), keeps_leading
    return None, keeps_leading


def _tools_and_moves(text: str) -> tuple[dict[int, Tool], list[Move]]:
    tools: dict[int, Tool] = {}
    moves: list[Move] = []
    is_plated = is_via = None
    is_listed_only, selected, count = not re.search(r"^\s*T\d", text, re.M), 1, 0
    for index, whole_line in enumerate(text.split("\n"), 1):
        line, _, comment = whole_line.partition(";")
        line = "".join(line.split()).strip("\x1a*")
        if listed := _LISTED_TOOL.search(comment):
            unit = INCH / 1000 if listed[4] == "MILS" else 1.0
            tools[int(listed[1])] = Tool(float(listed[2]), unit, listed[3] != "NON_PLATED")
        elif found := re.search(r"(?:TYPE=|TA\.AperFunction,)(NON_?PLATED|PLATED)(.*)", comment, re.I):
            is_plated = found[1].upper() == "PLATED"
            is_via = "ViaDrill" in found[2] if "Drill" in found[2] else None
        if found := re.fullmatch(r"T(\d{1,6})(?:[BFHSZ][-\d.]+|C(\d*\.\d+|\d\d?\.?)|[A-Z])*", line):
            selected = int(found[1])
            if found[2] and not (selected in tools and tools[selected].unit):
                tools[selected] = Tool(float(found[2]), None, is_plated, is_via)
        elif (move := _MOVE.fullmatch(line)) and (move[2] or (move[1] and not move[3])):
            code, values, slot_end = move.groups("")
            if (values or code == "M15") and selected not in tools:
                raise InputError(f"line {index} drills with a tool that has no size. Export it with its tool list.")
            count += int(code[1:]) if code.startswith("R") else bool(values)
            check_count(count, MAX_HOLES, "holes")
            if slot_end:
                moves += [Move(index, selected, "G05", values), Move(index, selected, "G85", slot_end)]
            else:
                moves.append(Move(index, selected, code, values))
        elif line == "M00" and is_listed_only:
            selected += 1
        elif line not in ("M30", "M00") and not _NO_EFFECT.fullmatch(line):
            raise InputError(f"line {index}, '{line[:40]}', cannot be used. {_REMEDY}")
    return tools, moves
