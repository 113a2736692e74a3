"""From a part's keys to its rate, with the factors of the case's standard looked up by name."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from optolife.errors import InputError, suggestion
from optolife.inputs.case.schema.handbook import LASER, NO_RATE
from optolife.inputs.case.schema.parts import PartTable, PredictionTable
from optolife.inputs.messages import naming
from optolife.inputs.tables.column_units import normalised
from optolife.reliability import PartRate, fit_bound
from optolife.reliability.handbook.models import COMMERCIAL, VITA
from optolife.reliability.handbook.rates import FAMILIES, HANDBOOK, handbook_rate, taken_by
from optolife.reliability.rates.part_rate import FIT_HOURS
from optolife.reliability.rates.telcordia import (
    PREDICTION_SHAPE,
    REFERENCE_TEMPERATURE,
    STANDARDS,
    Standard,
    updated_fit,
)

_WITHOUT_A_RATE = {NO_RATE: "it needs no rate", LASER: "it is counted among the lasers"}
#: The handbook's environment for each of Telcordia's that has one.
_HANDBOOK_ENVIRONMENTS = {"controlled": "GB", "limited": "GF", "uncontrolled": "GF", "mobile": "GM"}
_cached_rate = lru_cache(maxsize=4096)(handbook_rate)


@dataclass(frozen=True)
class Prediction:
    """`burn_in` holds each step's hours and temperature."""

    name: str | None
    standard: Standard
    confidence: float
    burn_in: tuple[tuple[float, float], ...]
    #: Whether the case has the table, and so asks for the figures that follow from it.
    stated: bool
    handbook_quality: str = COMMERCIAL


def build_prediction(given: PredictionTable | None) -> Prediction:
    table = given or PredictionTable()
    standard = STANDARDS[table.standard or "SR-332"]
    if not table.standard:
        # With no standard named, only what both agree on is known.
        agreed = {level: value for level, value in standard.qualities.items() if level != "III"}
        standard = Standard("the curves and levels that TR-332 and SR-332 share, second-hand", agreed, {})
    stated = {key: getattr(table, key) for key in vars(standard) if key != "source" and getattr(table, key)}
    changed = {
        key: {normalised(k): v for k, v in (getattr(standard, key) | values).items()} for key, values in stated.items()
    }
    source = standard.source + "".join(f"; the case's own {key} {', '.join(values)}" for key, values in stated.items())
    burn_in = tuple((step.hours, step.temperature) for step in table.burn_in)
    is_stated = given is not None and table.model_fields_set != {"handbook_quality"}
    own_standard = replace(standard, source=source, **changed)
    return Prediction(table.standard, own_standard, table.confidence, burn_in, is_stated, table.handbook_quality)


def with_named_environments(tables: dict[str, Any], prediction: Prediction) -> dict[str, Any]:
    """Each pi_e that is a name replaced by its value, with the handbook's environment of that kind."""

    def resolved(entry: Any, key: str) -> Any:
        name = entry.get("pi_e") if isinstance(entry, dict) else None
        if not (isinstance(name, str) and re.match(r"[^\W\d]", name)):
            return entry
        found = entry | {"pi_e": _look_up(f"{key}.pi_e", name, prediction.standard.environments, prediction)}
        if normalised(name) in _HANDBOOK_ENVIRONMENTS:
            found.setdefault("handbook", _HANDBOOK_ENVIRONMENTS[normalised(name)])
        return found

    changes = {"mission": resolved(tables["mission"], "mission")} if "mission" in tables else {}
    environments = tables.get("environments")
    if isinstance(environments, dict):
        changes["environments"] = {name: resolved(keys, f"environments.{name}") for name, keys in environments.items()}
    return tables | changes


def _look_up(key: str, name: str, values: Mapping[str, float], prediction: Prediction) -> float:
    by_spelling = {normalised(known): value for known, value in values.items()}
    spelt = normalised(re.sub(r"[.,]0+$", "", name)).removeprefix("level").removeprefix("curve")
    if spelt in by_spelling:
        return by_spelling[spelt]
    if not prediction.name and (spelt == "iii" or key.endswith("pi_e")):
        raise InputError(f'{key}: \'{name}\' depends on the standard. Add prediction.standard = "SR-332" or "TR-332".')
    raise InputError(f"{key}: there is no '{name}'. {suggestion(name, values)}")


def build_rate(part: PartTable, prediction: Prediction) -> PartRate:
    rate = _own_rate(part, prediction) if not part.handbook else _handbook_rate(part, prediction.handbook_quality)
    if rate.fit and (part.data or part.life_test):
        rate = _with_experience(rate, part)
    pi_duty = part.duty_cycle + (1 - part.duty_cycle) * part.dormant_ratio
    return replace(rate, quantity=part.quantity, pi_duty=pi_duty)


def _with_experience(rate: PartRate, part: PartTable) -> PartRate:
    """`data` updates a predicted rate, and is pooled with a life test."""
    failures = sum(each.failures for each in part.data)
    hours = sum(each.device_hours * each.pi_e * rate.at(each.temperature) / rate.fit for each in part.data)
    test = part.life_test
    if not test:
        pi_data = updated_fit(rate.fit, failures, hours) / rate.fit
        return replace(rate, pi_data=pi_data, spread=(PREDICTION_SHAPE + failures) ** -0.5)
    failures, hours = failures + test.failures, hours + test.device_hours
    bound = fit_bound(hours, failures, test.confidence)
    # The chi-square bounds are the quantiles of a gamma distribution of shape f + 1 and this scale.
    scale = FIT_HOURS / hours / bound
    spread = max(scale * math.sqrt(failures + 1), rate.spread or 0)
    return replace(rate, pi_data=bound / rate.fit, mean=scale * (failures + 1), spread=spread)


def _handbook_rate(part: PartTable, quality: str) -> PartRate:
    assert part.handbook
    family, given = part.handbook.family, part.handbook.given()
    if family not in FAMILIES:
        return PartRate(0.0, REFERENCE_TEMPERATURE, 0.0)
    stated = part.model_fields_set
    own = taken_by(family, {"stress": part.stress if "stress" in stated else None, "power": part.power or None})
    keys = {key: value for key, value in given.items() if key not in ("family", "assumed")} | own
    level = part.pi_q if "pi_q" in stated else part.quality or quality
    with naming("handbook"):
        # A part's own πQ changes none of the other values that VITA 51.1 sets.
        rate = _cached_rate(family, level if level in (COMMERCIAL, VITA) else quality, **keys)
        rate = replace(rate, pi_q=_cached_rate(family, level, **keys).pi_q)
    return replace(rate, assumed=(*(name for name in part.handbook.assumed if name not in own), *rate.assumed))


def _own_rate(part: PartTable, prediction: Prediction) -> PartRate:
    standard, energy, pi_q, pi_s = prediction.standard, part.activation_energy or 0.0, part.pi_q, part.pi_s
    if part.temperature_curve:
        energy = _look_up("temperature_curve", part.temperature_curve, standard.temperature_curves, prediction)
    if part.quality:
        pi_q = _look_up("quality", part.quality, standard.qualities, prediction)
    if part.stress_curve:
        slope = _look_up("stress_curve", part.stress_curve, standard.stress_curves, prediction)
        pi_s = math.exp(slope * (100 * part.stress - 50))
    fit, reference = part.fit or 0.0, part.reference_temperature or REFERENCE_TEMPERATURE
    test = part.life_test
    if test:
        fit, reference = fit_bound(test.device_hours, test.failures, test.confidence), test.temperature
    spread = part.fit_std / fit if fit and part.fit_std is not None else None
    return PartRate(fit, reference, energy, pi_q=pi_q, pi_s=pi_s, spread=spread)


def rate_source(part: PartTable) -> str:
    family = part.handbook.family if part.handbook else ""
    by_handbook = f"{HANDBOOK} section {FAMILIES[family].section}, {family}" if family in FAMILIES else None
    words = [part.source or by_handbook or _WITHOUT_A_RATE.get(family, "the case")]
    test = part.life_test
    if test:
        words.append(
            f"a life test's {100 * test.confidence:g} % bound, with {test.failures} failed in "
            f"{test.device_hours:,.0f} h"
        )
    if part.data:
        words.append(f"updated by {sum(record.failures for record in part.data)} failures in test or field data")
    return "; ".join(words)
