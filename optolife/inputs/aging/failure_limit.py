"""The limit at which a drifting unit has failed, and how far each reading has come towards it."""

import re

import numpy as np
import scipy

from optolife.arrays import Floats, Ints
from optolife.errors import InputError

_LIMIT = re.compile(r"\s*([-+−]?)\s*((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(%|dB)?\s*", re.IGNORECASE)
_CHANGE = re.compile(r"increase|decrease|change|delta|δ|drift|degrad|shift|loss|drop|rise|变化")
_RELATIVE = re.compile(r"normali[sz]ed|relative|ratio|/ ?\w+0\b")


def progress_to(
    limit: str, header: str, names: list[str], unit: Ints, hours: Floats, values: Floats
) -> tuple[Floats, str]:
    """Each reading as a share of the way from its unit's start to the limit, and that limit in words."""
    found = _LIMIT.fullmatch(limit)
    if not found:
        raise InputError(f"--limit: '{limit}' is not a limit. Write a number in the readings' unit, +20% or -1dB.")
    sign = {"": 0, "+": 1}.get(found[1], -1)
    size = float(found[2])
    suffix = (found[3] or "").lower()
    words = header.casefold()
    in_percent = bool(re.search("%|pct|percent", words))
    in_decibels = bool(re.search(r"(?<![a-z])dbm?\b", words))
    start = _starts(header, names, unit, hours, values, in_percent, in_decibels)
    change = values - start
    is_change = not start.any()
    drift = np.sign(np.median(change[hours > 0])) if (hours > 0).any() else 1
    if suffix == "%" and in_decibels:
        change = 100 * (10 ** (change / 10) - 1)
    elif suffix and not (in_decibels or (is_change and in_percent and suffix == "%")):
        if is_change or not start.all():
            raise InputError(
                f"--limit: '{header}' is a change, but not in {found[3]}. Give the limit as a bare number in its unit."
            )
        if in_percent and suffix == "%" and not sign:
            raise InputError(
                f"--limit: {limit} could be a level or a change of '{header}'. Leave out the %, or add a sign."
            )
        change = 100 * (values / start - 1) if suffix == "%" else 10 * np.log10((values / start).clip(1e-9))
    if is_change or sign or suffix:
        reach = np.full(len(values), (sign or drift or 1) * size)
        written_in = found[3] or ("%" if in_percent else "")
        meaning = f"a change of {reach[0]:+g} {written_in}".strip()
    else:
        reach = size - start
        meaning = f"a level of {size:g}"
    # Noise about the start has no direction to contradict a limit with.
    is_one_way = reach.all() and (np.sign(reach) == np.sign(reach[0])).all()
    if not is_one_way or (np.sign(reach[0]) == -drift and not _is_aimless(unit, hours, change / reach)):
        raise InputError(
            f"--limit: {meaning} is not ahead of every unit, as '{header}' {'rises' if drift > 0 else 'falls'}. "
            f"Write a change with its sign, as in {'+' if drift > 0 else '-'}{size or 10:g}."
        )
    return change / reach, meaning


def _is_aimless(unit: Ints, hours: Floats, progress: Floats) -> bool:
    """Whether the units go both ways, as by the toss of a coin."""
    later = hours > 0
    moves = np.bincount(unit[later], progress[later])
    forward, count = int((moves > 0).sum()), int((moves != 0).sum())
    return bool(0 < forward < count and scipy.special.bdtr(forward, count, 0.5) > 0.001)


def _starts(
    header: str, names: list[str], unit: Ints, hours: Floats, values: Floats, in_percent: bool, in_decibels: bool
) -> Floats:
    """For each reading; zeros if the readings are changes already."""
    looks = np.bincount(unit, hours == 0, len(names))
    starts = np.bincount(unit, values * (hours == 0), len(names)) / np.maximum(looks, 1)
    typical, words = float(np.median(values)), header.casefold()
    named_so = _CHANGE.search(words) or (in_percent and abs(typical) < 50)
    # A change that drifts no more than its noise starts about zero, but no nearer to it than it ends.
    off_zero = abs(starts.mean()) if named_so else np.abs(starts).max()
    if off_zero <= 0.2 * np.abs(values).max() and (named_so or (looks.any() and not in_decibels)):
        return 0 * values
    if not looks.any() and (_RELATIVE.search(words) or in_percent):
        return np.full(len(values), 100.0 if abs(typical) > 20 else 1.0)
    if not looks.all():
        raise InputError(
            f"unit '{names[looks.argmin()]}' has no reading at time 0 to measure its change from. Add it; or put "
            f"'change' in the header '{header}' if its readings start from 0, or 'relative' if they start from 1."
        )
    return starts[unit]
