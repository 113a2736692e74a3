"""A run as JSON. Keys end in their unit."""

from optolife.inputs.case.build.lasers import Lane
from optolife.outputs.common.documents import Document, heading, understood, unsolved_entries, value_and_error
from optolife.outputs.run.airflow import airflow_entry
from optolife.outputs.run.handbook import handbook_entry, rate_entry
from optolife.outputs.run.joints import joint_entry
from optolife.reliability import HandbookRate
from optolife.reliability.lasers.junction import OperatingPoint
from optolife.studies.coupling.devices import CoolerPoint
from optolife.studies.run.results import Result, Run


def run_document(run: Run) -> Document:
    return {
        **heading(run.case.name, run.case.title),
        "accuracy": run.accuracy,
        "solver": run.solver,
        "understood": understood(run.case),
        "results": [_result(run, result) for result in run.results],
        "unsolved": unsolved_entries(run.unsolved),
    }


def _module(result: Result) -> Document | None:
    rating = result.rating
    if not rating:
        return None
    return {
        "form": rating.form,
        **value_and_error("case_K", "error_K", rating.case),
        "case_range_K": rating.case_range and list(rating.case_range),
        "power_W": rating.power,
        "power_class": rating.power_class,
        "read_at": rating.read_at,
        "above_case": {name: value_and_error("rise_K", "error_K", rise) for name, rise in rating.rises.items()},
    }


def _result(run: Run, result: Result) -> Document:
    thermal = result.thermal
    return {
        "variant": result.design.name,
        "environment": result.environment.name,
        "ambient_K": result.environment.ambient,
        "pi_e": result.environment.pi_e,
        **value_and_error("fit", "error_fit", result.fit),
        **value_and_error("mtbf_h", "mtbf_error_h", result.mtbf),
        "mtbf_is_upper_bound": result.rated_share < 1,
        "rated_share": result.rated_share,
        "unrated": list(result.design.unrated),
        "handbook": handbook_entry(result),
        "mtbf_ratio": run.mtbf_ratio(result),
        "upper_fit": result.upper_fit,
        "confidence": result.design.prediction.confidence,
        "first_year_fit": result.first_year_fit,
        "standard": result.design.prediction.name,
        "factors_source": result.design.prediction.standard.source,
        "module": _module(result),
        "solids": _solids(result),
        "probes": {name: value_and_error("temperature_K", "error_K", at) for name, at in result.probes.items()},
        "boundaries": {
            name: value_and_error("heat_out_W", "error_W", heat)
            for name, heat in (thermal.heat_out if thermal else {}).items()
        },
        "joints": {name: joint_entry(joint) for name, joint in result.joints.items()},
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
            **value_and_error("mean_K", "error_K", solid.mean),
            **value_and_error("max_K", "max_error_K", solid.peak),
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
    entry: Document = {
        **value_and_error("fit", "error_fit", line.fit),
        "share": result.share(line.fit.value),
        "solid": line.part.solid,
        **value_and_error("temperature_K", "error_K", line.temperature),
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
        "handbook": None,
    }
    if isinstance(rate, HandbookRate):
        entry |= dict.fromkeys(("base_fit", "reference_temperature_K", "pi_s"))
        entry |= {"pi_e": rate.pi_e(result.environment.handbook), "handbook": rate_entry(rate)}
    return entry


def _laser(result: Result, lane: Lane) -> Document:
    junction, fit = result.state.junction(lane.name), result.state.random_fit(lane).value
    return {
        **laser_entry(result.lasers[lane.name], junction.error),
        "limit_K": lane.limit,
        "margin_K": lane.limit and lane.limit - junction.value,
        "solid": lane.solid,
        "quantity": lane.quantity,
        "random_fit": lane.random_rate.at(junction.value),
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
