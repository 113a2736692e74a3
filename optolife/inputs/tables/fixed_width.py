"""Lists whose columns are set apart by spaces, where a cell may be empty or hold a space itself."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from optolife.inputs.tables import numbers
from optolife.inputs.tables.cells import MAX_COLUMNS, Cell, Line, text_cell

#: Whether some words are a column's name.
Known = Callable[[str], bool]
_SAMPLE = 200
_WORD = re.compile(r'"(?:[^"]|"")*"(?!\S)|\S+')
#: Headings of free text, which may be empty in every row.
_PROSE = re.compile("comment|description|footprint", re.IGNORECASE)
# Eagle gives both coordinates in one column, as in (1950 400).
_POSITION, _PAIR = re.compile(r"Position (\(\w+\))"), re.compile(r"\( ?(\S+) (\S+) ?\)")


class _Span(NamedTuple):
    start: int
    end: int
    text: str


def lines(text: str) -> Iterator[Line]:
    """Each split into words, until the header is known."""
    for number, raw in enumerate(text.expandtabs().split("\n"), 1):
        # KiCad starts its header with #.
        raw = re.sub(r"^#\sRef\s", "Ref   ", raw).rstrip()
        yield Line(number, _cells(_words(raw)), raw)


def headings(line: Line, known: Known) -> list[Cell]:
    """What a line would name if it were the header."""
    named = _cells(_named(_words(line.raw)[: MAX_COLUMNS + 1], known))
    return _with_coordinates(named, named)


def in_columns(header: Line, below: Sequence[Line], known: Known) -> tuple[Line, list[Line]]:
    """A row is read by where its words stand, if the list is aligned, and else by their order."""
    rows = [_words(line.raw) for line in below]
    data = [words for words in rows if len(words) > 1 and not words[0].text.startswith(("#", "//"))]
    heads = _heads(_words(header.raw), data, known)
    aligned = _is_aligned(heads, data)
    placed = [_by_place(heads, words) if aligned else None for words in rows]
    sure = [cells for cells in placed if cells and sum(cell != "" for cell in cells) > 1]
    fixed = len(heads) - bool(_PROSE.fullmatch(heads[-1].text))
    sure = sure or [_cells(words) for words in data if fixed <= len(words) <= len(heads)]
    # A footprint such as 0402 only looks like a number.
    others = [at for at, head in enumerate(heads) if not _PROSE.fullmatch(head.text)]
    numeric = [at for at in others if sure and all(_is_number(cells[at]) for cells in sure)]
    names, found = _cells(heads), []
    for line, words, cells in zip(below, rows, placed, strict=True):
        cells = names if line.raw.split() == header.raw.split() else cells or _by_order(heads, words, numeric)
        found.append(line._replace(cells=_with_coordinates(names, cells)) if cells else line._replace(unsettled=True))
    return header._replace(cells=_with_coordinates(names, names)), found


def _words(raw: str) -> list[_Span]:
    return [_Span(*word.span(), word[0]) for word in _WORD.finditer(raw)]


def _cells(spans: Sequence[_Span]) -> list[Cell]:
    quoted = (re.fullmatch(r'"((?:[^"]|"")*)"', span.text) or span.text for span in spans)
    return [text_cell(each if isinstance(each, str) else each[1].replace('""', '"')) for each in quoted]


def _one(spans: Sequence[_Span]) -> _Span:
    return _Span(spans[0].start, spans[-1].end, " ".join(span.text for span in spans))


def _joined(spans: Sequence[_Span], belong: Callable[[_Span, _Span], object]) -> list[_Span]:
    """Only words that are one space apart can belong together."""
    groups = [[span] for span in spans[:1]]
    for one, other in pairwise(spans):
        if other.start - one.end == 1 and belong(one, other):
            groups[-1].append(other)
        else:
            groups.append([other])
    return [_one(group) for group in groups]


def _phrases(words: Sequence[_Span]) -> list[_Span]:
    return _joined(words, lambda one, other: '"' not in one.text[-1] + other.text[0])


def _named(words: list[_Span], known: Known) -> list[_Span]:
    """With the words of a known name joined, and a unit or an axis joined to the word before it."""
    axes = [word.text for word in words].count("X") > 1
    words = _joined(words, lambda _, other: other.text[0] in "([" or (axes and other.text in ("X", "Y")))
    found = []
    while words:
        runs = (words[:count] for count in (4, 3, 2) if len(_phrases(words[:count])) == 1)
        run = next((run for run in runs if known(_one(run).text)), words[:1])
        found.append(_one(run))
        words = words[len(run) :]
    return found


def _heads(words: list[_Span], data: list[list[_Span]], known: Known) -> list[_Span]:
    named = _named(words, known)
    if all(len(row) == len(named) for row in data):
        return named

    sample = data[:_SAMPLE]

    def belong(one: _Span, other: _Span) -> bool:
        """Two words head one column, unless the rows have something apart under each."""
        across = sum(any(word.start <= one.end < word.end for word in row) for row in sample)
        apart = sum(any(other.start <= word.start < other.end for word in row) for row in sample)
        under_first = any(_overlap(one, word) for row in sample for word in row)
        both_names = all(known(head.text) or _PROSE.fullmatch(head.text) for head in (one, other))
        return across > max(apart, len(sample) / 2) if both_names or (apart and under_first) else True

    by_rows = _joined(named, belong)
    if _is_aligned(by_rows, data):
        return by_rows

    def fitting(heads: list[_Span]) -> int:
        return sum(len(heads) in (len(row), len(_phrases(row))) for row in data)

    return max(named, _phrases(words), key=fitting)


def _overlap(one: _Span, other: _Span) -> bool:
    return one.start < other.end and other.start < one.end


def _is_aligned(heads: list[_Span], data: list[list[_Span]]) -> bool:
    sample = data[:_SAMPLE]
    rows = (_by_place(heads, row) for row in sample)
    placed = [cells for cells in rows if cells and sum(cell != "" for cell in cells) > 1]
    # Where every row has a word for each column, a few that line up do so by chance.
    least = 1 if all(len(row) == len(heads) for row in data) else 0.5
    return len(placed) >= least * len(sample)


def _by_place(heads: list[_Span], words: list[_Span]) -> list[Cell] | None:
    """None unless each cell starts, ends or is centred where its heading does."""
    groups: dict[int, list[_Span]] = {}
    at, end = -1, -2
    for word in words:
        under = [place for place, head in enumerate(heads) if _overlap(head, word)]
        if len(under) > 1:
            return None
        # A word in a gap goes on from the one before it, or else starts a cell that is flush right.
        ahead = next((place for place, head in enumerate(heads) if head.end > word.start), len(heads) - 1)
        at = under[0] if under else at if word.start - end == 1 else ahead
        groups.setdefault(at, []).append(word)
        end = word.end
    # A row with no padding at all is not aligned, wherever its words happen to fall.
    if len(_phrases(words)) == 1 < len(words) and len(groups) < max(len(words), len(heads)):
        return None
    cells: list[Cell] = [""] * len(heads)
    for at, group in groups.items():
        cell, head = _one(group), heads[at]
        centred = abs(cell.start + cell.end - head.start - head.end) <= 1
        whole = len(_phrases(group)) == 1 or at == len(heads) - 1
        if not (whole and (cell.start == head.start or cell.end == head.end or centred)):
            return None
        cells[at] = _cells([cell])[0]
    return cells


def _by_order(heads: list[_Span], words: list[_Span], numeric: list[int]) -> list[Cell] | None:
    """For a row that a long cell has pushed out of line. Its numbers must fall where the other rows have theirs."""
    last, phrases = len(heads) - 1, _phrases(words)
    ways = [_cells(spans) for spans in (phrases, words) if len(spans) == len(heads)]
    if _PROSE.fullmatch(heads[-1].text) and len(words) >= last and last - 1 in numeric:
        ways.append([*_cells(words[:last]), *(_cells([_one(words[last:])]) if words[last:] else [""])])
    fitting = (cells for cells in ways if all(_is_number(cells[at]) for at in numeric))
    # Where every word stands well apart there is no doubt, and a cell that is no number is refused by name later.
    return next(fitting, ways[0] if len(words) == len(phrases) == len(heads) else None)


def _is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(numbers.split_number(cell))


def _with_coordinates(names: list[Cell], cells: list[Cell]) -> list[Cell]:
    for at, name in enumerate(names):
        if unit := _POSITION.fullmatch(str(name)):
            pair = _PAIR.fullmatch(str(cells[at]))
            both = (f"X {unit[1]}", f"Y {unit[1]}") if cells is names else pair.groups() if pair else (cells[at],) * 2
            return [*cells[:at], *both, *cells[at + 1 :]]
    return cells
