"""A run as JSON and as CSV tables. Keys end in their unit."""

import csv
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from optolife.inputs.case import Case
from optolife.inputs.devices import Lane
from optolife.outputs.airflow import airflow_entry
from optolife.outputs.text import inert
from optolife.reliability.junction import OperatingPoint
from optolife.studies.equilibrium import CoolerPoint
from optolife.studies.results import Result, Run
from optolife.thermal.solution import Estimate
from optolife.version import __version__

FORMAT = 1
Document = dict[str, Any]
STAMP = {"format": FORMAT, "optolife": __version__}


def run_document(run: Run) -> Document:
    return {
        **heading(run.case.name, run.case.title),
        "accuracy": run.accuracy,
        "solver": run.solver,
        "understood": understood(run.case),
        "results": [_result(run, result) for result in run.results],
    }


def understood(case: Case) -> Document:
    return {path.name: lines for path, lines in case.understood.items() if lines}


def heading(name: str, title: str) -> Document:
    return {**STAMP, "case": name, "title": title}


def to_json(document: Document, ascii_only: bool = False) -> str:
    return json.dumps(document, indent=2, ensure_ascii=ascii_only, allow_nan=False) + "\n"


def both(value_key: str, error_key: str, estimate: Estimate | None) -> Document:
    return {value_key: estimate and estimate.value, error_key: estimate and estimate.error}


def _result(run: Run, result: Result) -> Document:
    thermal = result.thermal
    return {
        "variant": result.design.name,
        "environment": result.environment.name,
        "ambient_K": result.environment.ambient,
        "pi_e": result.environment.pi_e,
        **both("fit", "error_fit", result.fit),
        **both("mtbf_h", "mtbf_error_h", result.mtbf),
        "mtbf_ratio": run.mtbf_ratio(result),
        "upper_fit": result.upper_fit,
        "confidence": result.design.prediction.confidence,
        "first_year_fit": result.first_year_fit,
        "standard": result.design.prediction.name,
        "factors_source": result.design.prediction.standard.source,
        "module": (rating := result.rating)
        and {
            "form": rating.form,
            **both("case_K", "error_K", rating.case),
            "case_range_K": rating.case_range and list(rating.case_range),
            "power_W": rating.power,
            "power_class": rating.power_class,
        },
        "solids": _solids(result),
        "probes": {name: both("temperature_K", "error_K", at) for name, at in result.probes.items()},
        "boundaries": {
            name: both("heat_out_W", "error_W", heat) for name, heat in (thermal.heat_out if thermal else {}).items()
        },
        "parts": {name: _part(result, name) for name in result.parts},
        "lasers": {lane.name: _laser(result, lane) for lane in result.design.lasers},
        "coolers": {name: cooler_entry(point) for name, point in result.coolers.items()},
        "airflow": {name: airflow_entry(air) for name, air in (thermal.airflow if thermal else {}).items()},
        "grid": thermal and vars(thermal.checks) | {"shape": list(thermal.checks.shape)},
        "missed": result.missed,
        "warnings": result.warnings,
    }


def _solids(result: Result) -> Document:
    if not (result.thermal and result.design.problem):
        return {}
    margins, given = result.margins, {solid.name: solid for solid in result.design.problem.solids}
    return {
        name: {
            "material": given[name].material.name,
            "transparent": given[name].material.transparent,
            "power_W": solid.power,
            **both("mean_K", "error_K", solid.mean),
            **both("max_K", "max_error_K", solid.peak),
            "limit_K": given[name].limit,
            "margin_K": margins[name].value if name in margins else None,
            "radiated_W": solid.heat_out.radiation,
            "to_solids_W": solid.heat_out.neighbours,
            "to_boundaries_W": solid.heat_out.boundaries,
        }
        for name, solid in result.thermal.solids.items()
    }


def _part(result: Result, name: str) -> Document:
    line = result.parts[name]
    rate = line.part.rate
    return {
        **both("fit", "error_fit", line.fit),
        "share": result.share(line.fit.value),
        "solid": line.part.solid,
        **both("temperature_K", "error_K", line.temperature),
        "quantity": rate.quantity,
        "base_fit": rate.fit,
        "reference_temperature_K": rate.reference_temperature,
        "activation_energy_eV": rate.activation_energy,
        "pi_q": rate.pi_q,
        "pi_s": rate.pi_s,
        "pi_t": rate.pi_t(line.temperature.value),
        "pi_e": result.environment.pi_e,
        "pi_duty": rate.pi_duty,
        "pi_data": rate.pi_data,
        "std_fit": rate.spread and rate.spread * line.fit.value,
        "refers_to": line.part.refers_to,
        "reads": line.part.reads,
        "source": line.part.source,
    }


def _laser(result: Result, lane: Lane) -> Document:
    junction, fit = result.state.junction(lane.name), lane.quantity * lane.random_fit
    return {
        **laser_entry(result.lasers[lane.name], junction.error),
        "limit_K": lane.limit,
        "margin_K": lane.limit and lane.limit - junction.value,
        "solid": lane.solid,
        "quantity": lane.quantity,
        "random_fit": lane.random_fit,
        "fit": fit,
        "share": result.share(fit),
    }


def laser_entry(point: OperatingPoint, error: float) -> Document:
    return {
        "substrate_K": point.substrate,
        "junction_K": point.junction,
        "error_K": error,
        "current_mA": point.current * 1e3,
        "dissipation_mW": point.heat and point.heat * 1e3,
        "light_mW": point.light and point.light * 1e3,
        "thermal_resistance_K_per_W": point.thermal_resistance,
    }


def cooler_entry(point: CoolerPoint) -> Document:
    return {
        "current_A": point.current,
        "voltage_V": point.voltage,
        "power_W": point.power,
        "pumped_W": point.pumped,
        "cold_side_K": point.cold_side,
        "hot_side_K": point.hot_side,
        "controlled_K": point.controlled,
        "saturated": point.saturated,
    }


def run_tables(document: Document) -> dict[str, list[Document]]:
    """One tidy table for the results, and one for each kind of named entry that they hold."""
    tables = {"summary": [plain_values(result) for result in document["results"]]}
    for group in ("solids", "parts", "probes", "boundaries", "lasers", "coolers", "airflow"):
        tables[group] = [
            _which(result) | {"name": name} | plain_values(entry)
            for result in document["results"]
            for name, entry in result[group].items()
        ]
    tables["summary"] = [
        {key: value for key, value in row.items() if key not in ("grid", "module")} for row in tables["summary"]
    ]
    tables["module"] = [_which(each) | plain_values(each["module"]) for each in document["results"] if each["module"]]
    tables["surfaces"] = [
        _which(result) | {"airflow": name, "name": solid} | surface
        for result in document["results"]
        for name, air in result["airflow"].items()
        for solid, surface in air["surfaces"].items()
    ]
    solved = [result for result in document["results"] if result["grid"]]
    tables["heat_paths"] = [_which(result) | path for result in solved for path in _heat_paths(result["solids"])]
    tables["grid"] = [_which(result) | _balance(result) for result in solved]
    return {name: rows for name, rows in tables.items() if rows}


def _which(result: Document) -> Document:
    return {"variant": result["variant"], "environment": result["environment"]}


def _heat_paths(solids: Document) -> Iterator[Document]:
    for name, solid in solids.items():
        paths = [
            ("air" if solids[to]["transparent"] else "solid", to, heat) for to, heat in solid["to_solids_W"].items()
        ]
        paths += [("boundary", to, heat) for to, heat in solid["to_boundaries_W"].items()]
        paths += [("radiation", None, solid["radiated_W"])] * bool(solid["radiated_W"])
        yield from ({"name": name, "by": by, "to": to, "heat_out_W": heat} for by, to, heat in paths)


def _balance(result: Document) -> Document:
    return {
        "shape": " × ".join(map(str, result["grid"]["shape"])),
        **plain_values(result["grid"]),
        "power_W": sum(solid["power_W"] for solid in result["solids"].values()),
        "heat_out_W": sum(boundary["heat_out_W"] for boundary in result["boundaries"].values()),
    }


def plain_values(entry: Document) -> Document:
    return {key: value for key, value in entry.items() if not isinstance(value, dict | list)}


def write_csv(rows: list[Document], path: Path) -> None:
    # Without a byte-order mark Excel reads UTF-8 as the local code page.
    with path.open("w", newline="", encoding="utf-8-sig") as file:
        writer = csv.DictWriter(file, [*dict.fromkeys(key for row in rows for key in row), "format"])
        writer.writeheader()
        for row in rows:
            cells = {key: _cell(value) for key, value in row.items()}
            writer.writerow(cells | {"format": FORMAT})


def _cell(value: object) -> object:
    value = " ".join(value) if isinstance(value, list) else value
    return inert(value) if isinstance(value, str) else value
