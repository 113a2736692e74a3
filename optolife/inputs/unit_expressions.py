"""A compound unit in any of the trade's spellings: W/mK, W/m-K, W m⁻¹ K⁻¹, BTU/(hr·ft·°F), watts per metre kelvin."""

import math
import re
from collections.abc import Iterator

from optolife.inputs.unit_names import Family, Unit

_TOKEN = re.compile(r'([^\W\d_]+|[%‰")])(?:\^?\(([-+]?\d)\)|\^?([-+]?\d)(?!\d))?|([(/])|[\s*·⋅∙•×._-]')
_WORDS = (
    (r"\*\*", "^"),
    (r"\s*\^\s*", "^"),
    ("^μ$", "um"),
    ("μ", "u"),
    ("′′|''|”", '"'),
    (r"(?i)(delta_?|Δ)?(°|deg(rees?)?)[ ._]*(?=[cfkr])|(?<![a-z])o(?=[cf](?![a-z]))", " "),
    (r"(?i)(?<![a-z])per(?![a-z])", "/"),
    (r"^1 ?/", "/"),
    (r"(?i)\b(?:sq\.? ?|square[ _])([a-z]+)", r"\1^2"),
    (r"(?i)\b(?:cu\.? ?(?=[fi])|cubic[ _])([a-z]+)", r"\1^3"),
    (r"(?i) squared\b", "^2"),
    (r"(?i) cubed\b", "^3"),
    (r"(?i)(1,?000|1e3|10\^3|thousand) ?(?=h)", "k"),
    (r"(?i)(1e6|10\^6|million) ?h(ours?|rs?)?", "megahour"),
    (r"(?i)(1e9|10\^9|billion) ?h(ours?|rs?)?", "gh"),
)


class MegaOrMilliError(ValueError):
    """A capital M, where the milli that was probably meant is a thousand million times less."""


def readings(text: str, known: Family) -> Iterator[Unit]:
    """What it could mean, built only of `known` units: by the rules of algebra, and as the trade means it."""
    for pattern, replacement in _WORDS:
        text = re.sub(pattern, replacement, text)
    shouted = text.isupper() and "Ω" not in text
    # Such as "in. H2O" and "electron volts".
    if whole := _named(re.sub(r"[ _.^]|-(?!\d)", "", text), known, shouted):
        yield whole
        return
    tokens = list(_TOKEN.finditer(text))
    if "".join(token[0] for token in tokens) == text:
        yield from filter(None, (_product(tokens, known, shouted, trade) for trade in (False, True)))


def _named(word: str, known: Family, shouted: bool) -> Unit | None:
    if re.fullmatch(r"M(?i:w|a|v|j|s|ev|ω|ohms?)", word) and (shouted or "M" + word[1:].lower() not in known):
        if word.lower() in known:
            raise MegaOrMilliError
        return None
    return known.get(word[:1] + word[1:].lower()) or known.get(word.lower())


def _run_together(word: str, known: Family, shouted: bool) -> list[Unit] | None:
    """The fewest units that spell it, so that cm is never a degree Celsius and a metre."""
    if unit := _named(word, known, shouted):
        return [unit]
    if len(word) > 8:
        return None
    ways = []
    for length in range(min(len(word) - 1, 4), 0, -1):
        head, tail = word[:length], word[length:]
        first = known.get(head.lower()) and _named(head, known, shouted)
        rest = _run_together(tail, known, shouted) if first else None
        if first and rest:
            ways.append([first, *rest])
    # No unit is squared by writing it twice: mmK is not m·m·K.
    return min((way for way in ways if len({unit.dimension for unit in way}) == len(way)), key=len, default=None)


def _product(tokens: list[re.Match[str]], known: Family, shouted: bool, trade: bool) -> Unit | None:
    """To the `trade`, all that follows a stroke is below it."""
    groups: list[list[tuple[Unit, int]]] = [[]]
    signs = [1]
    for token in tokens:
        word, power, mark = token[1], int(token[2] or token[3] or 1), token[4]
        if mark == "/":
            signs[-1] = -1
        elif mark == "(":
            groups.append([])
            signs.append(1)
        elif word:
            if word == ")" and len(groups) > 1:
                factors = [(unit, own * power) for unit, own in groups.pop()]
                signs.pop()
            elif units := _run_together(word, known, shouted):
                factors = [*((unit, 1) for unit in units[:-1]), (units[-1], power)]
            else:
                return None
            groups[-1] += [(unit, own * signs[-1]) for unit, own in factors]
            signs[-1] = signs[-1] if trade else 1
    if len(groups) > 1 or not groups[0]:
        return None
    powers = zip(*([power * each for each in unit.dimension] for unit, power in groups[0]), strict=True)
    # Shares have no dimension, so any power of one would pass.
    if [power for unit, power in groups[0] if not any(unit.dimension)] not in ([], [1]):
        return None
    return Unit(math.prod(unit.scale**power for unit, power in groups[0]), tuple(map(sum, powers)))
