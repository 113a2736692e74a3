"""Sections 9 to 11 and 19: resistors, capacitors, inductors and crystals."""

import math
from collections.abc import Callable

from optolife.reliability.handbook.models import COMMERCIAL, VITA, Family, Model, Parameters, product

_LEVELS = {COMMERCIAL: 10, "non-established": 3, "M": 1, "P": 0.3, "R": 0.1, "S": 0.03}
_OF_CAPACITORS = _LEVELS | {"L": 1.5, "C": 0.01, "D": 0.001}
#: Where the handbook's table of a resistor's dissipation begins, in W.
_LEAST_POWER = 1e-3
_SERIES = {0.1: 3.3, 0.2: 2.7, 0.4: 2.0, 0.6: 1.3, 0.8: 1.0, math.inf: 0.66}


def _resistor(base: float, energy: float, is_stressed: bool) -> Callable[[Parameters], Model]:
    def model(part: Parameters) -> Model:
        """Any two of the dissipation, the rating and the stress give the third. Of all three, the worse two hold."""
        has_power, has_stress = "power" in part.known, "stress" in part.known
        rated = part.get("rated_power", 0.1, is_guess=not has_power or (is_stressed and not has_stress))
        stress = part.get("stress", part.known["power"] / rated if has_power else 0.5, is_guess=not has_power)
        if has_power and "rated_power" in part.known:
            stress = part.used["stress"] = max(stress, part.known["power"] / rated)
        factors = {"λb": base, "πP": max(part.get("power", stress * rated, is_guess=False), _LEAST_POWER) ** 0.39}
        if stress > 1 and has_power:
            part.doubts.append("dissipate more than their rating")
        if is_stressed:
            factors["πS"] = 0.71 * math.exp(1.1 * min(stress, 1.5))
        return product(energy, factors)

    return model


def _capacitor(
    base: float, energy: float, by_size: float, by_stress: float, usual: float
) -> Callable[[Parameters], Model]:
    def model(part: Parameters) -> Model:
        size, stress = part.get("capacitance_uF", usual), part.stress(0.4)
        factors = {"λb": base, "πC": size**by_size, "πV": 1 + (stress / 0.6) ** by_stress}
        is_tantalum = by_stress == 17
        return product(energy, factors | ({"πSR": part.banded("ohms_per_volt", 0.1, _SERIES)} if is_tantalum else {}))

    return model


def _resistors(model: Callable[[Parameters], Model], by_vita: float) -> Family:
    return Family("9.1", "λb πT πP πS πQ πE", "case", (1, 4, 16), _LEVELS | {VITA: by_vita}, model, 150)


def _capacitors(model: Callable[[Parameters], Model], by_vita: float) -> Family:
    return Family("10.1", "λb πT πC πV πSR πQ πE", "case", (1, 10, 20), _OF_CAPACITORS | {VITA: by_vita}, model, 150)


def _wound(section: str, base: float) -> Family:
    qualities = {COMMERCIAL: 3, VITA: 3, "MIL": 1}
    return Family(section, "λb πT πQ πE", "case", (1, 6, 12), qualities, lambda _: product(0.11, {"λb": base}), 190)


def _crystal(part: Parameters) -> Model:
    return product(0, {"λb": 0.013 * part.get("frequency_MHz", 25) ** 0.23})


FAMILIES = {
    "resistor": _resistors(_resistor(0.0037, 0.08, True), 0.1),
    "resistor network": _resistors(_resistor(0.0019, 0.2, False), 0.1),
    "thermistor": _resistors(_resistor(0.0019, 0, False), 1),
    "ceramic": _capacitors(_capacitor(0.0020, 0.35, 0.09, 3, 0.1), 0.1),
    "leaded ceramic": _capacitors(_capacitor(0.00099, 0.35, 0.09, 3, 0.1), 0.1),
    "tantalum": _capacitors(_capacitor(0.00005, 0.15, 0.23, 17, 10), 0.1),
    "leaded tantalum": _capacitors(_capacitor(0.00040, 0.15, 0.23, 17, 10), 0.1),
    "aluminium": _capacitors(_capacitor(0.00012, 0.35, 0.23, 5, 100), 1),
    "film capacitor": _capacitors(_capacitor(0.00051, 0.15, 0.09, 5, 0.1), 1),
    "inductor": _wound("11.2", 0.000030),
    "transformer": _wound("11.1", 0.022),
    "crystal": Family("19.1", "λb πQ πE", "case", (1, 3, 10), {COMMERCIAL: 2.1, VITA: 1, "MIL": 1}, _crystal),
}
