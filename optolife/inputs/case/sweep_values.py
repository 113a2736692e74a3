"""How a value varies in a sweep: over a list, over a range, or by a distribution."""

import math
import re
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from optolife.arrays import Floats
from optolife.errors import InputError, suggestion
from optolife.inputs import units
from optolife.inputs.case.parameters import Parameter

_STEPS, _MOST_STEPS = 7, 10_000
_PLUS_MINUS = re.compile(r"(?:±|\+/?-)\s*(.+)", re.DOTALL)
_RANGE = re.compile(r"(.+?)(?:\s+in\s+(\d{1,9})(?:\s+steps)?)?(\s+log)?", re.DOTALL)
_FORMS = {
    "normal": "normal(SD) or normal(MEAN, SD)",
    "uniform": "uniform(±WIDTH) or uniform(LOW, HIGH)",
    "lognormal": "lognormal(FACTOR) or lognormal(MEDIAN, FACTOR)",
    "triangular": "triangular(±WIDTH) or triangular(LOW, MODE, HIGH)",
    "draws": "draws(FIRST, SECOND, …)",
}


@dataclass(frozen=True)
class ValueList:
    values: tuple[object, ...]

    def at(self, shares: Floats) -> list[object]:
        return [self.values[int(share * len(self.values))] for share in shares]


@dataclass(frozen=True)
class ValueRange:
    low: float
    high: float
    steps: int
    log: bool

    @property
    def values(self) -> tuple[object, ...]:
        return tuple(float(f"{value:.10g}") for value in self.at(np.linspace(0, 1, self.steps)))

    def at(self, shares: Floats) -> Floats:
        return self.low * (self.high / self.low) ** shares if self.log else self.low + (self.high - self.low) * shares


@dataclass(frozen=True)
class Distribution:
    """`terms` are the mean and SD, the median and the factor of one SD, the ends with any mode between them, or
    the draws themselves.
    """

    name: str
    terms: tuple[float, ...]
    #: A normal or lognormal is cut off where the value would be impossible.
    bounds: tuple[float, float]

    @property
    def _kept(self) -> tuple[float, float]:
        middle, width = self.terms[:2]
        if self.name == "normal":
            low, high = ((end - middle) / width for end in self.bounds)
        else:
            low, high = (math.log(end / middle) / math.log(width) if end > 0 else -math.inf for end in self.bounds)
        return float(ndtr(low)), float(ndtr(high))

    @property
    def share_cut_off(self) -> float:
        return 1 - self._kept[1] + self._kept[0] if "normal" in self.name else 0.0

    def at(self, shares: Floats) -> Floats:
        if self.name == "draws":
            return np.array(self.terms)[(shares * len(self.terms)).astype(int)]
        if "normal" in self.name:
            (middle, width), (low, high) = self.terms, self._kept
            deviations = ndtri(low + (high - low) * shares)
            return middle + width * deviations if self.name == "normal" else middle * width**deviations
        low, high = self.terms[0], self.terms[-1]
        if self.name == "triangular":
            peak = (self.terms[1] - low) / (high - low)
            shares = np.where(shares < peak, np.sqrt(shares * peak), 1 - np.sqrt((1 - shares) * (1 - peak)))
        return low + (high - low) * shares


Spread = ValueList | ValueRange | Distribution


def is_drawn(spread: Spread) -> bool:
    """The draws of several values go together, first with first."""
    return isinstance(spread, Distribution) and spread.name == "draws"


def is_relative_to_nominal(given: object) -> bool:
    return isinstance(given, str) and bool(re.search(r"±|\+/?-|\([^,]*\)\s*$", given))


def sweep_values(given: object, parameter: Parameter) -> Spread:
    try:
        return _parsed(given, parameter)
    except (ValueError, OverflowError) as error:
        raise InputError(str(error)) from None


def _parsed(given: object, parameter: Parameter) -> Spread:
    if isinstance(given, np.ndarray | range):
        given = np.asarray(given).tolist()
    if isinstance(given, list | tuple):
        return _listed(list(given), parameter)
    if not isinstance(given, str):
        return _listed([given], parameter)
    text = given.strip()
    if not parameter.kind:
        return _listed([{"true": True, "false": False}.get(word, word) for word in _terms(text)], parameter)
    if called := re.fullmatch(r"([A-Za-z]\w*)\s*\((.*)\)", text, re.DOTALL):
        return _distribution(called[1].lower(), _terms(called[2]), parameter)
    found = _RANGE.fullmatch(text)
    if found and (".." in text or _PLUS_MINUS.match(text)):
        low, high = _ends(found[1].split(".."), parameter)
        steps = int(found[2] or _STEPS)
        if not 2 <= steps <= _MOST_STEPS:
            raise ValueError(f"a range takes 2 to {_MOST_STEPS:,} steps, not {steps:,}.")
        if found[3] and low <= 0:
            raise ValueError("a log range must lie above zero. Raise its lower end.")
        return ValueRange(low, high, steps, bool(found[3]))
    return _listed(list(_terms(text)), parameter)


def _terms(text: str) -> list[str]:
    if re.search(r"\d,\d", text) and re.search(r";|,\s|(?<![\d.])0,\d*[1-9].*(?<![\d.])0,|,0\d", text):
        raise ValueError(f"'{text}' is ambiguous. Use a point for decimals, and a comma and a space between values.")
    return [term.strip() for term in text.split(",") if term.strip()]


def _listed(terms: list[object], parameter: Parameter) -> ValueList:
    if not terms:
        raise ValueError('it has no values. Give some, as in "10, 20, 40", "10..40" or "normal(10 %)".')
    if not parameter.kind:
        if not all(isinstance(term, str | bool | int) for term in terms):
            raise ValueError("it takes names, not numbers or lists. List them.")
        return ValueList(tuple(dict.fromkeys(terms)))
    return ValueList(tuple(sorted(set(_values(terms, parameter)))))


def _values(terms: list[object] | list[str], parameter: Parameter) -> list[float]:
    """A unit on the last value alone serves them all."""
    assert parameter.kind
    own = [units.unit_of(term) for term in terms]
    if own[-1] and not any(own[:-1]):
        terms = [*(f"{term} {own[-1]}" for term in terms[:-1]), terms[-1]]
    values = [
        units.temperature(term) if parameter.kind == units.TEMPERATURE else _quantity(term, parameter.kind)
        for term in terms
    ]
    return _possible([float(f"{value:.12g}") for value in values], parameter)


def _quantity(term: object, kind: units.Kind) -> float:
    if kind.example:
        return units.stated(term, kind, kind.example) / kind.scale
    return units.quantity(term, kind) / kind.scale


def _possible(values: list[float], parameter: Parameter) -> list[float]:
    for value in values:
        if not parameter.low <= value <= parameter.high:
            end = f"below {parameter.low:g}" if value < parameter.low else f"above {parameter.high:g}"
            raise ValueError(f"{value:g} {parameter.unit} is {end}, which this key cannot be. Narrow the values.")
    return values


def _nominal(parameter: Parameter) -> float:
    if parameter.nominal is None:
        raise ValueError("the case gives it no value to vary about. Give the values in full.")
    return parameter.nominal


def _width(term: str, about: float, parameter: Parameter) -> float:
    """In the value's unit, or as a percentage of it."""
    assert parameter.kind
    is_temperature = parameter.kind == units.TEMPERATURE
    if units.is_logarithmic(term):
        raise ValueError(f"{term} is a level, and not a width. Give the width in mW or in %.")
    if units.unit_of(term).lower() in ("%", "percent", "pct"):
        if is_temperature:
            raise ValueError("a percentage of a temperature depends on its scale. Give the width in K.")
        width = abs(about) * units.quantity(term, units.RATIO)
    else:
        width = _quantity(term, units.RISE if is_temperature else parameter.kind)
    if width <= 0:
        raise ValueError(f"{term} about {about:g} is no spread. Give one above zero.")
    return width


def _ends(terms: list[str], parameter: Parameter) -> tuple[float, float]:
    found = _PLUS_MINUS.fullmatch(terms[0].strip()) if len(terms) == 1 else None
    if found:
        nominal = _nominal(parameter)
        width = _width(found[1], nominal, parameter)
        low, high = _possible([nominal - width, nominal + width], parameter)
    elif len(terms) == 2:
        low, high = sorted(_values(terms, parameter))
    else:
        raise ValueError('expected two ends, as in "10..40", or a width, as in "±20 %".')
    if low == high:
        raise ValueError("its two ends are the same. Part them.")
    return low, high


def _distribution(name: str, terms: list[str], parameter: Parameter) -> Distribution:
    if name not in _FORMS:
        raise ValueError(f"there is no distribution '{name}'. {suggestion(name, _FORMS)}")
    if name == "draws" and len(terms) > 1:
        return Distribution(name, tuple(_values(terms, parameter)), (parameter.low, parameter.high))
    if name == "draws" or len(terms) not in (1, 3 if name == "triangular" else 2):
        raise ValueError(f"write {_FORMS[name]}.")
    found: tuple[float, ...]
    if name == "uniform":
        found = _ends(terms, parameter)
    elif name == "triangular" and len(terms) == 1:
        low, high = _ends(terms, parameter)
        found = low, (low + high) / 2, high
    elif name == "triangular":
        found = tuple(_values(terms, parameter))
        if not (found[0] <= found[1] <= found[2] and found[0] < found[2]):
            raise ValueError(f"write {_FORMS[name]}, in rising order.")
    else:
        middle = _values(terms[:1], parameter)[0] if terms[1:] else _nominal(parameter)
        if name == "normal":
            unit = "" if units.unit_of(terms[-1].lstrip("±")) or not terms[1:] else units.unit_of(terms[0])
            found = middle, _width(f"{terms[-1].lstrip('±')} {unit}".strip(), middle, parameter)
        else:
            found = middle, units.quantity(terms[-1], units.RATIO)
            if middle <= 0 or not 1 < found[1] <= 100 or parameter.kind == units.TEMPERATURE:
                raise ValueError(
                    "a lognormal needs a median above zero that is no temperature, and the factor, over 1, of one "
                    "standard deviation, as in lognormal(1.5)."
                )
    return Distribution(name, found, (parameter.low, parameter.high))
