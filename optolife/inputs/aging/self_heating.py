"""How far a junction is above its oven, as `fit` is told it."""

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from optolife.errors import InputError, suggestion
from optolife.inputs import units
from optolife.inputs.options import condition, option_value

#: The rise in K at an oven temperature and a current, which is None if the data gives none.
Rise = Callable[[float, float | None], float]


def self_heating(given: str | os.PathLike[str], laser: str | None = None) -> tuple[Rise, set[Path]]:
    """From "14 K", from "25 K at 7.5 mA", or from a laser in a case; with the files that were read."""
    text = os.fspath(given)
    if text.lower().endswith(".toml"):
        return _of_laser(Path(text), laser)
    first, _, at = text.replace("@", " at ").partition(" at ")
    rise = option_value(first, units.RISE, "--self-heating", -1e-9, 300)
    if not at:
        return lambda temperature, current: rise, set()
    reference = condition(at, "--self-heating", ("current",)).current or 1
    return lambda temperature, current: rise * _needed(current) / reference, set()


def _of_laser(path: Path, name: str | None) -> tuple[Rise, set[Path]]:
    from optolife.inputs.case.loading import load_case

    case = load_case(path)
    lasers = {lane.entry: lane.laser for lane in case.designs[0].lasers}
    if name not in lasers and (name or len(lasers) != 1):
        raise InputError(f"{path}: say which of its lasers was tested, with --laser. {suggestion(name or '', lasers)}")
    laser = lasers[name] if name else next(iter(lasers.values()))

    def rise(temperature: float, current: float | None) -> float:
        return replace(laser, current=_needed(current), optical_power=None).operate(temperature).junction - temperature

    return rise, case.inputs


def _needed(current: float | None) -> float:
    if current is None:
        raise InputError('this self-heating follows the current, and none is given. Add it, or give one rise: "14 K".')
    return current
