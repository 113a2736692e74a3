"""From a part's keys to its rate, with the factors of the case's standard looked up by name."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from optolife.errors import InputError, suggestion
from optolife.inputs.case.schema.parts import PartTable, PredictionTable
from optolife.inputs.tables.column_units import normalised
from optolife.reliability import PartRate, fit_bound
from optolife.reliability.rates.telcordia import REFERENCE_TEMPERATURE, STANDARDS, Standard, updated_fit


@dataclass(frozen=True)
class Prediction:
    """`burn_in` holds each step's hours and temperature."""

    name: str | None
    standard: Standard
    confidence: float
    burn_in: tuple[tuple[float, float], ...]
    #: Whether the case has the table, and so asks for the figures that follow from it.
    stated: bool


def build_prediction(given: PredictionTable | None) -> Prediction:
    table = given or PredictionTable()
    standard = STANDARDS[table.standard or "SR-332"]
    if not table.standard:
        # With no standard named, only what both agree on is known.
        agreed = {level: value for level, value in standard.qualities.items() if level != "III"}
        standard = Standard("the curves and levels that TR-332 and SR-332 share, second-hand", agreed, {})
    own = {key: values for key in vars(standard) if key != "source" and (values := getattr(table, key))}
    changed = {
        key: {normalised(k): v for k, v in (getattr(standard, key) | values).items()} for key, values in own.items()
    }
    source = standard.source + "".join(f"; the case's own {key} {', '.join(values)}" for key, values in own.items())
    burn_in = tuple((step.hours, step.temperature) for step in table.burn_in)
    return Prediction(
        table.standard, replace(standard, source=source, **changed), table.confidence, burn_in, bool(given)
    )


def with_named_environments(tables: dict[str, Any], prediction: Prediction) -> dict[str, Any]:
    """Each pi_e that is a name replaced by its value."""

    def resolved(entry: Any, key: str) -> Any:
        if not (isinstance(entry, dict) and isinstance(name := entry.get("pi_e"), str) and re.match(r"[^\W\d]", name)):
            return entry
        return entry | {"pi_e": _look_up(f"{key}.pi_e", name, prediction.standard.environments, prediction)}

    changes = {"mission": resolved(tables["mission"], "mission")} if "mission" in tables else {}
    if isinstance(environments := tables.get("environments"), dict):
        changes["environments"] = {name: resolved(own, f"environments.{name}") for name, own in environments.items()}
    return tables | changes


def _look_up(key: str, name: str, values: Mapping[str, float], prediction: Prediction) -> float:
    by_spelling = {normalised(known): value for known, value in values.items()}
    if (spelt := normalised(re.sub(r"[.,]0+$", "", name)).removeprefix("level").removeprefix("curve")) in by_spelling:
        return by_spelling[spelt]
    if not prediction.name and (spelt == "iii" or key.endswith("pi_e")):
        raise InputError(f'{key}: \'{name}\' depends on the standard. Add prediction.standard = "SR-332" or "TR-332".')
    raise InputError(f"{key}: there is no '{name}'. {suggestion(name, values)}")


def build_rate(part: PartTable, prediction: Prediction) -> PartRate:
    standard, energy, pi_q, pi_s = prediction.standard, part.activation_energy or 0.0, part.pi_q, part.pi_s
    if part.temperature_curve:
        energy = _look_up("temperature_curve", part.temperature_curve, standard.temperature_curves, prediction)
    if part.quality:
        pi_q = _look_up("quality", part.quality, standard.qualities, prediction)
    if part.stress_curve:
        slope = _look_up("stress_curve", part.stress_curve, standard.stress_curves, prediction)
        pi_s = math.exp(slope * (100 * part.stress - 50))
    fit, reference = part.fit or 0.0, part.reference_temperature or REFERENCE_TEMPERATURE
    if test := part.life_test:
        fit, reference = fit_bound(test.device_hours, test.failures, test.confidence), test.temperature
    pi_duty = part.duty_cycle + (1 - part.duty_cycle) * part.dormant_ratio
    spread = (test.failures + 1) ** -0.5 if test else None
    spread = part.fit_std / fit if fit and part.fit_std is not None else spread
    rate = PartRate(fit, reference, energy, part.quantity, pi_q, pi_s, pi_duty, spread=spread)
    if not (part.data and fit):
        return rate
    failures, predicted = sum(each.failures for each in part.data), fit * pi_q * pi_s
    hours = sum(each.device_hours * each.pi_e * rate.pi_t(each.temperature) for each in part.data)
    return replace(rate, pi_data=updated_fit(predicted, failures, hours) / predicted, spread=(2 + failures) ** -0.5)


def rate_source(part: PartTable) -> str:
    words = [part.source or "the case"]
    if test := part.life_test:
        words.append(
            f"a life test's {100 * test.confidence:g} % bound, with {test.failures} failed in "
            f"{test.device_hours:,.0f} h"
        )
    if part.data:
        words.append(f"updated by {sum(each.failures for each in part.data)} failures in test or field data")
    return "; ".join(words)
