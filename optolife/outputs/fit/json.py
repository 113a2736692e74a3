"""A fit as JSON, as tables, and as a wear-out block that a case can refer to."""

import json

import numpy as np

from optolife.inputs.units import ZERO_CELSIUS
from optolife.outputs.common.documents import FORMAT, STAMP, Document
from optolife.reliability.fitting.stress_levels import level_numbers
from optolife.studies.fit.results import Degradation, Fit, RateBound, Use
from optolife.version import __version__


def fit_document(fit: Fit) -> Document:
    model, data = fit.model, fit.data
    found = {name: each._asdict() for name, each in model.parameters(fit.confidence).items()}
    scatter = "sigma" if model.family == "lognormal" else "shape"
    return {
        **_heading(fit),
        "distribution": model.family,
        "confidence": fit.confidence,
        "units": int(data.count.sum()),
        "failures": int(model.uncertainty.failures),
        "temperature_of": None if data.temperature is None else "junction" if fit.at_junction else "oven",
        "stress": fit.stress_kind,
        "activation_energy_eV": found.get("activation_energy"),
        "stress_exponent": found.get("stress_exponent"),
        scatter: found[scatter],
        "log_likelihood": model.log_likelihood,
        "other_distribution_log_likelihood": fit.rival_log_likelihood,
        "at": fit.use and _use(fit.use, fit.stress_kind),
        "median_h": fit.lives[0.5].value if fit.use else None,
        "quantiles": [
            {"fraction_failed": share, "life_h": life.value, "lower_h": life.lower, "upper_h": life.upper}
            for share, life in fit.lives.items()
        ],
        "conditions": conditions(fit),
        "degradation": fit.degradation and _degradation(fit, fit.degradation),
        "understood": fit.understood,
        "warnings": fit.warnings,
    }


def bound_document(bound: RateBound) -> Document:
    return {
        **_heading(bound),
        "confidence": bound.confidence,
        "units": bound.units,
        "failures": bound.failures,
        "at": _use(bound.use, bound.stress_kind),
        "equivalent_device_h": bound.device_hours,
        "upper_fit": bound.fit,
        "understood": bound.understood,
        "warnings": bound.warnings,
    }


def _heading(result: Fit | RateBound) -> Document:
    return {**STAMP, "table": result.path.name}


def _use(use: Use, kind: str | None) -> Document:
    return {
        "temperature_K": use.temperature,
        "model_temperature_K": use.junction,
        "current_mA": use.stress * 1e3 if use.stress and kind == "current" else None,
        "voltage_V": use.stress if kind == "voltage" else None,
    }


def level_uses(fit: Fit) -> list[tuple[np.ndarray, Use]]:
    """Each test condition's rows, and their mean."""
    data, level = fit.data, level_numbers(fit.data)
    columns = (data.temperature, data.junction, data.stress)
    return [
        (rows, Use(*(None if each is None else float(each[rows].mean()) for each in columns)))
        for rows in (level == number for number in range(level.max() + 1))
    ]


def conditions(fit: Fit) -> list[Document]:
    return [
        {
            **_use(use, fit.stress_kind),
            "units": int(fit.data.count[rows].sum()),
            "failures": int(fit.data.count[rows & fit.data.failed].sum()),
            "median_h": fit.model.life(0.5, use.junction, use.stress).value,
        }
        for rows, use in level_uses(fit)
    ]


def _degradation(fit: Fit, degradation: Degradation) -> Document:
    paths = degradation.paths
    arrived = fit.data.failed[: len(paths.last)]
    reach = paths.lives[arrived] / paths.last[arrived]
    return {
        "reading": degradation.readings.name,
        "limit": degradation.readings.limit,
        "path": paths.path,
        "exponent": None if paths.path == "free" else float(paths.exponents[0]),
        "noise_share_of_limit": paths.noise,
        "median_extrapolation": float(np.median(reach)),
        "max_extrapolation": float(reach.max()),
        "units": [
            {"unit": name, "exponent": exponent, "last_h": last, "life_h": life if there else None}
            for name, exponent, last, life, there in zip(
                degradation.readings.units[: len(arrived)],
                *(each.tolist() for each in (paths.exponents, paths.last, paths.lives, arrived)),
                strict=True,
            )
        ],
        "sudden": [
            {"unit": name, "lower_h": lower, "upper_h": upper}
            for name, (lower, upper) in zip(
                degradation.readings.units[len(arrived) :], degradation.readings.sudden, strict=True
            )
        ],
        "paths": [
            {
                "path": name,
                "median_exponent": float(np.median(own.exponents)),
                "rms_share_of_limit": own.scatter,
                "activation_energy_eV": model.activation_energy,
                "median_h": fit.use and model.life(0.5, fit.use.junction, fit.use.stress).value,
            }
            for name, (own, model) in degradation.by_path.items()
        ],
    }


def why_no_wearout(fit: Fit) -> str:
    model = fit.model
    if model.activation_energy is None:
        return "it has no activation energy. Fix one, as in --fix Ea=0.4"
    if fit.stress_kind == "voltage" and model.stress_exponent is not None:
        return "a laser's wear-out follows current, and this follows voltage"
    if min(model.activation_energy, model.stress_exponent or 0) < 0:
        return "its life grows with stress"
    return ""


def wearout_block(fit: Fit) -> str:
    model, data, failed = fit.model, fit.data, fit.data.failed
    assert model.reference_temperature
    assert data.junction is not None
    sigma, tested = model.uncertainty.sigma, data.junction[failed]
    keys: Document = {
        "distribution": model.family,
        **({"sigma": sigma} if model.family == "lognormal" else {"shape": 1 / sigma}),
        "life": model.median,
        "fraction_failed": 0.5,
        "reference_temperature": f"{model.reference_temperature!r} K",
        "temperature_of": "junction" if fit.at_junction else "oven",
        "activation_energy": model.activation_energy,
        "temperature_range": [f"{end - ZERO_CELSIUS:.1f} °C" for end in (tested.min() - 1, tested.max() + 1)],
    }
    if model.reference_stress and data.stress is not None and fit.stress_kind == "current":
        keys["reference_current"] = model.reference_stress * 1e3
        keys["current_range"] = [
            round(990 * float(data.stress[failed].min()), 4),
            round(1010 * float(data.stress[failed].max()), 4),
        ]
        keys |= {} if model.stress_exponent is None else {"current_exponent": model.stress_exponent}
    lines = [f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in keys.items()]
    rows = "".join(f"  {json.dumps(row)},\n" for row in model.uncertainty.covariance)
    return (
        f'# Fitted by optolife {__version__} to {json.dumps(fit.path.name)}. In a laser\'s table: wearout = "FILE"\n'
        f"format = {FORMAT}\n\n[wearout]\n" + "\n".join(lines) + "\n\n[wearout.uncertainty]\n"
        f"failures = {model.uncertainty.failures:.0f}\n"
        f"# Of ln(life), activation_energy, current_exponent, and sigma or 1 / shape.\ncovariance = [\n{rows}]\n"
    )
