"""What bodies are called, and which one a name means."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence

from optolife.errors import InputError, shortened, suggestion
from optolife.geometries.shapes.bodies import Assembly, Body

#: What exporters write where nobody gave a name.
_MEANINGLESS = re.compile(
    r"|(?i:none|unknown|unnamed|next assembly (relationship|usage occurrence))|Open CASCADE STEP translator.*"
    r"|SOLID|COMPOUND|COMPSOLID|SHELL|FACE|ASSEMBLY|NAUO\d+|=>.*"
)


def first_meaningful(*names: str) -> str:
    return next((name for name in names if not _MEANINGLESS.fullmatch(name)), "")


def numbered(names: Sequence[str]) -> list[str]:
    """With like names told apart.

    >>> numbered(["pin", "lid", "pin"])
    ['pin#1', 'lid', 'pin#2']
    """
    counts, last, distinct = Counter(names), Counter[str](), []
    for name in names:
        new = name
        while counts[name] > 1 and new in counts:
            last[name] += 1
            new = f"{name}#{last[name]}"
        distinct.append(new)
    return distinct


def shortest_ends(paths: Sequence[tuple[str, ...]]) -> list[str]:
    """For each path, the shortest end that no other has."""
    ends = [["/".join(path[start:]) for start in reversed(range(len(path)))] for path in paths]
    counts = Counter(end for each in ends for end in each)
    return numbered([next((end for end in each if counts[end] == 1), each[-1]) for each in ends])


def find_body(assembly: Assembly, name: str) -> Body:
    """By its name, or by any end of its path. A step is a product's name, with or without #n, or an instance's."""
    for form in (_exact, _any_case):
        wanted = form(name)
        found = [body for body in assembly.bodies if form(body.name) == wanted]
        lost = [other for other in assembly.unusable if form(other) == wanted]
        if not (found or lost):
            found = [body for body in assembly.bodies if _ends_in(body.path, body.instances, wanted, form)]
            lost = [other for other in assembly.unusable if _may_mean(other, wanted, form, bool(found))]
        if len(found) + len(lost) > 1 and found:
            candidates = shortened([*(body.name for body in found), *lost], 24)
            raise InputError(f"'{name}' could be any of {len(found) + len(lost)} bodies. Choose from: {candidates}.")
        if found:
            return found[0]
        if lost:
            raise InputError(f"'{lost[0]}' cannot be used as a body: {assembly.unusable[lost[0]]}.")
    inside = [body.name for body in assembly.bodies if _any_case(name) in _spellings(body.path[:-1])]
    if inside:
        raise InputError(f"'{name}' is a group of bodies. Choose from: {shortened(inside, 24)}.")
    raise InputError(f"there is no body '{name}'. {suggestion(name, (body.name for body in assembly.bodies))}")


def _exact(name: str) -> str:
    return unicodedata.normalize("NFC", " ".join(name.split()))


def _any_case(name: str) -> str:
    return unicodedata.normalize("NFKC", _exact(name)).casefold()


def _unnumbered(step: str) -> str:
    return re.sub(r"#\d+$", "", step)


def _spellings(steps: Sequence[str]) -> set[str]:
    return {_any_case(spelling) for step in steps for spelling in (step, _unnumbered(step))}


def _ends_in(path: Sequence[str], instances: Sequence[str], wanted: str, form: Callable[[str], str]) -> bool:
    """The name is not split at its slashes, since a step may have one of its own."""
    if not path:
        return False
    for step in {form(spelling) for spelling in (path[-1], _unnumbered(path[-1]), *instances[-1:]) if spelling}:
        if wanted == step:
            return True
        if wanted.endswith(f"/{step}") and _ends_in(path[:-1], instances[:-1], wanted[: -len(step) - 1], form):
            return True
    return False


def _may_mean(unusable: str, wanted: str, form: Callable[[str], str], is_taken: bool) -> bool:
    """Only the end of its path is known, so a longer name may mean it too, unless that is a body's."""
    steps = unusable.split("/")
    return _ends_in(steps, (), wanted, form) or (not is_taken and wanted.endswith(f"/{form(unusable)}"))
