"""The cuts that an Excellon file's moves make."""

import math
import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from optolife.arrays import Floats
from optolife.errors import InputError
from optolife.inputs.boards.shapes import arc_between

_VALUE = re.compile(r"([XYAIJ])([-+]?[\d.]+)")


class Move(NamedTuple):
    line: int
    tool: int
    #: Such as G01, M15 or R4, or nothing.
    code: str
    #: Such as X1.5Y2A0.5, or nothing.
    values: str


class Cut(NamedTuple):
    tool: int
    #: The path of the tool's centre. That of a round hole is one point.
    points: list[complex]


def cuts_of(moves: list[Move], number: Callable[[str], float]) -> list[Cut]:
    """A bare place is a hole whenever the tool is up, since many files never say that their routing has ended."""
    cuts: list[Cut] = []
    at, mode, radius, is_down, was_bare = 0j, "G05", 0.0, False, False
    states_plunges = any(move.code == "M15" for move in moves)
    for move in moves:
        values = {letter: number(text) for letter, text in _VALUE.findall(move.values)}
        place = complex(values.get("X", at.real), values.get("Y", at.imag))
        radius = values.get("A", radius)
        is_down = is_down and move.code not in ("G00", "G05", "G81", "M16", "M17") and move.tool == cuts[-1].tool
        mode = move.code if move.code.startswith("G") else mode
        if move.code == "M15":
            # A bare place just before a plunge was where it starts.
            if not (was_bare or is_down):
                cuts.append(Cut(move.tool, [at]))
            is_down = True
        elif move.code.startswith("R"):
            step = complex(values.get("X", 0), values.get("Y", 0))
            count = int(move.code[1:])
            cuts += [Cut(move.tool, [at + step * index]) for index in range(1, count + 1)]
            place = at + step * count
        elif move.code == "G85":
            cuts[-1].points.append(place)
        elif values and (is_down or (move.code in ("G01", "G02", "G03") and not states_plunges)):
            if not is_down:
                cuts.append(Cut(move.tool, [at]))
            is_down = True
            is_arc = mode in ("G02", "G03")
            cuts[-1].points.extend(_arc(move, at, place, radius, values, mode == "G02") if is_arc else [place])
        elif values and move.code in ("", "G05", "G81"):
            cuts.append(Cut(move.tool, [place]))
        at, was_bare = place, bool(values) and not move.code
    return cuts


def _arc(
    move: Move, start: complex, end: complex, radius: float, values: dict[str, float], is_clockwise: bool
) -> list[complex]:
    if values.keys() & {"I", "J"}:
        given = complex(values.get("I", 0), values.get("J", 0))
        # Tools differ over where they measure the centre from. It is as far from one end as from the other.
        centres = start + given, start - given, given
        centre = min(centres, key=lambda own: round(abs(abs(start - own) - abs(end - own)) / (abs(given) or 1), 2))
    elif radius and start != end:
        half = (end - start) / 2
        rise = math.copysign(math.sqrt(max(radius**2 - abs(half) ** 2, 0)), radius)
        centre = start + half + rise * half / abs(half) * (-1j if is_clockwise else 1j)
    else:
        raise InputError(f"line {move.line} routes an arc whose centre is not known. Export the slots as Gerber X2.")
    middle, first, last = as_rows([centre, start, end])
    return [complex(x, y) for x, y in arc_between(middle, first, last, is_clockwise)[1:]]


def as_rows(points: list[complex]) -> Floats:
    return np.column_stack([np.real(points), np.imag(points)])
