"""The order of the copper files, where it is beyond doubt."""

from pathlib import PurePosixPath

from optolife.errors import InputError, shortened
from optolife.inputs.boards.gerber.names import PHYSICAL, PLAIN_EXTENSIONS, STATED, Role

_REMEDY = "List the copper files, top first, in `layers` (--layers A,B,C)."
EAGLE_BOTTOM = 16


def copper_order(roles: dict[str, Role], stated_count: int | None) -> list[str]:
    copper = {name: role for name, role in roles.items() if role.kind == "copper"}
    if unknown := [name for name in _unknown(roles) if _may_be_copper(name, copper, stated_count)]:
        raise InputError(f"it is not clear whether there is copper in {shortened(unknown)}. {_REMEDY}")
    if not copper:
        raise InputError(f"none of {shortened(roles)} is named as a copper layer. {_REMEDY}")
    tops, inner, bottoms = ([name for name in copper if copper[name].side == side] for side in ("top", "", "bottom"))
    for names, side in ((tops, "top"), (bottoms, "bottom")):
        if len(names) > 1:
            raise InputError(f"each of {shortened(names)} seems to be the {side} copper. {_REMEDY}")
    inner.sort(key=lambda name: copper[name].number or 0)
    order = tops + inner + bottoms
    if not _is_whole([copper[name] for name in order]):
        raise InputError(f"the order of {shortened(order)} is not clear, or a layer is missing. {_REMEDY}")
    if stated_count and stated_count != len(order) and (len(order), stated_count) != (1, 2):
        raise InputError(
            f"the files speak of {stated_count} copper layers, but {len(order)} were found: {shortened(order)}. "
            f"Add those that are missing. Or: {_REMEDY}"
        )
    return order


def order_warnings(roles: dict[str, Role], order: list[str]) -> list[str]:
    warnings, last = [], roles[order[-1]]
    unknown = _unknown(roles)
    if unknown and last.series != STATED:
        warnings.append(f"It is not clear what {shortened(unknown)} may show. If any is copper: {_REMEDY}")
    if last.series == PHYSICAL and len(order) > 1 and last.number != len(order):
        warnings.append(
            f"{order[-1]} calls itself layer {last.number}, but there are {len(order)} copper files. "
            "If the board has more layers, add theirs."
        )
    return warnings


def _unknown(roles: dict[str, Role]) -> list[str]:
    return [name for name, role in roles.items() if role.kind == "unknown"]


def _may_be_copper(name: str, copper: dict[str, Role], stated_count: int | None) -> bool:
    """It is not if the stack is complete without it, or if its extension is foreign to a set that goes by them."""
    count = len(copper)
    is_closed = any(role.side == "bottom" and role.number == count for role in copper.values())
    is_counted = count > 2 and {role.number for role in copper.values()} == set(range(1, count + 1))
    by_extension = any(own.lower().endswith(".gtl") for own in copper)
    is_foreign = by_extension and PurePosixPath(name.lower()).suffix not in PLAIN_EXTENSIONS
    return not (stated_count == count or is_closed or is_counted or is_foreign)


def _is_whole(stack: list[Role]) -> bool:
    count, numbers = len(stack), [role.number for role in stack]
    if count == 1:
        return bool(stack[0].side) and (numbers[0] or 1) <= 2
    if numbers == list(range(1, count + 1)) and len({role.series for role in stack}) == 1:
        return stack[-1].side == "bottom" or stack[-1].series not in (STATED, PHYSICAL) or not stack[0].side
    if all(role.series == PHYSICAL for role in stack):
        return (stack[0].side, stack[-1].side) == ("top", "bottom") and len(set(numbers)) == count
    if (stack[0].side, stack[-1].side) != ("top", "bottom") or numbers[-1] not in (None, count, EAGLE_BOTTOM):
        return False
    inner = numbers[1:-1]
    # Eagle numbers its layers from both faces inwards, as 1, 2, 15 and 16.
    half = len(inner) // 2
    from_both_faces = [*range(2, 2 + half), *range(EAGLE_BOTTOM - half, EAGLE_BOTTOM)]
    series = {role.series for role in stack[1:-1]}
    if inner == list(range(1, count - 1)):
        return len(series) <= 1
    return inner in (list(range(2, count)), from_both_faces) and not {"g", "gp"} <= series
