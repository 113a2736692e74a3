"""A mission's results as JSON and as tables. Keys end in their unit."""

from collections import defaultdict
from functools import partial

from optolife.outputs.common.documents import Document, heading, plain_values, unsolved_entries, value_and_error
from optolife.outputs.life.wear import equivalence_entries, joint_entry
from optolife.outputs.run.json import cooler_entry, laser_entry
from optolife.reliability import mtbf
from optolife.reliability.lasers.wearout import HOURS_PER_YEAR, Ageing
from optolife.studies.life.curves import service_times
from optolife.studies.life.results import LaserLife, Life, MissionResult

CAUSE_KEYS = ("random_ppm", "laser_wearout_ppm", "solder_fatigue_ppm")


def life_document(life: Life) -> Document:
    return {
        **heading(life.case.name, life.case.title),
        "accuracy": life.accuracy,
        "results": [_variant(result, life.quantiles) for result in life.results],
        "unsolved": unsolved_entries(life.unsolved),
    }


def _variant(result: MissionResult, quantiles: tuple[float, ...]) -> Document:
    return {
        "variant": result.design.name,
        "mission_h": result.mission.hours,
        "reference_temperature_K": result.mission.reference_temperature,
        "pi_e": result.mission.pi_e,
        "max_fit": result.max_fit,
        "lasers": {name: _laser(result, life, quantiles) for name, life in result.lasers.items()},
        "coolers": {
            each.name: {
                "bins": [
                    {"ambient_K": state.ambient, **cooler_entry(state.operation.coolers[each.name])}
                    for state in result.states
                ]
            }
            for each in result.design.coolers
        },
        "solder": result.mission.cycling and result.mission.cycling.alloy,
        "joints": {name: joint_entry(own, result.mission.hours) for name, own in result.joints.items()},
        "joints_not_assessed": result.fatigue.unassessed if result.fatigue else [],
        **equivalence_entries(result),
        "module": _module(result, quantiles),
        "missed": result.missed,
        "warnings": result.warnings,
    }


def _laser(result: MissionResult, life: LaserLife, quantiles: tuple[float, ...]) -> Document:
    aged, limits, held_light = life.ageing, life.limits, life.lane.laser.optical_power
    return {
        "solid": life.lane.solid,
        "quantity": life.lane.quantity,
        "random_fit": life.random_fit.value,
        "highest_random_fit": life.highest_random_fit,
        "random_ppm": life.random_fit.value * result.mission.hours / 1e3,
        "equivalent_h": aged and aged.equivalent_hours,
        **value_and_error("peak_wearout_fit", "peak_wearout_error_fit", life.peak_fit),
        "highest_wearout_fit": aged and aged.highest_fit,
        **value_and_error("wearout_ppm", "wearout_error_ppm", life.wearout_ppm),
        **_ends("wearout_{}_ppm", life.bounds(lambda aged: 1e6 * aged.failed)),
        **_ends("peak_wearout_{}_fit", life.bounds(lambda aged: aged.peak_fit)),
        "ppm_at_peak_rate": life.ppm_at_peak_rate,
        "at_reference_h": life.hours_at_reference,
        "at_reference_years": life.hours_at_reference and life.hours_at_reference / HOURS_PER_YEAR,
        "shortcut_peak_wearout_fit": life.shortcut_ageing and life.shortcut_ageing.peak_fit,
        "shortcut_wearout_ppm": life.shortcut_ageing and 1e6 * life.shortcut_ageing.failed,
        "max_current_mA": limits and limits.current and limits.current * 1e3,
        "max_optical_power_mW": limits and held_light and limits.drive and limits.drive * 1e3,
        "max_ambient_K": limits and limits.ambient,
        "max_steady_ambient_K": limits and limits.steady_ambient,
        "quantiles": [
            each | _ends("{}_h", life.bounds(partial(Ageing.hours_to, fraction_failed=each["fraction_failed"])))
            for each in (_quantiles(aged, aged.service_scale, quantiles) if aged else [])
        ],
        "bins": [_bin(result, life, index, quantiles) for index in range(len(life.points))],
    }


def _ends(key: str, bounds: tuple[float, float] | None) -> Document:
    return {key.format("lower"): bounds and bounds[0], key.format("upper"): bounds and bounds[1]}


def _bin(result: MissionResult, life: LaserLife, index: int, quantiles: tuple[float, ...]) -> Document:
    aged, wearout, point, mission = life.ageing, life.lane.wearout, life.points[index], result.mission
    return {
        "ambient_K": mission.ambients[index],
        "share": mission.shares[index],
        "time_h": mission.shares[index] * mission.hours,
        **laser_entry(point, life.junction_errors[index]),
        "shortcut_junction_K": life.shortcut_points[index].junction if life.shortcut_points else None,
        "life_h": wearout and wearout.life_at(point.junction, point.current),
        "equivalent_h": aged and aged.damages[index] * aged.scales[aged.harshest],
        "damage_share": aged and aged.damages[index] / aged.age,
        "quantiles": _quantiles(aged, aged.scales[index], quantiles) if aged else [],
    }


def _quantiles(aged: Ageing, scale: float, quantiles: tuple[float, ...]) -> list[Document]:
    return [{"fraction_failed": share, "life_h": scale * aged.distribution.age_at(share)} for share in quantiles]


def _module(result: MissionResult, quantiles: tuple[float, ...]) -> Document:
    survival, hours, times, rate = result.survival, result.mission.hours, service_times(result), result.constant_fit
    return {
        **value_and_error("constant_fit", "error_fit", rate),
        "mtbf_h": mtbf(rate.value) if rate.value else None,
        "survival": float(survival.surviving(hours)),
        **value_and_error("failed_ppm", "failed_error_ppm", result.failed_ppm),
        **_ends("failed_{}_ppm", result.failed_ppm_bounds),
        **dict(zip(CAUSE_KEYS, result.causes.values(), strict=True)),
        **dict(zip(("limiting_cause", "limiting_part"), result.limited_by or (None, None), strict=True)),
        "rated_share": result.design.rated_share,
        "end_hazard_fit": float(survival.hazard_fit(hours)),
        "parts": {name: value_and_error("fit", "error_fit", fit) for name, fit in result.parts.items()},
        "quantiles": [{"fraction_failed": share, "life_h": survival.hours_to(share)} for share in quantiles],
        "by_cause": [
            {"time_h": time} | dict(zip(CAUSE_KEYS, (1e6 * own for own in shares), strict=True))
            for time, *shares in survival.failed_by_cause(hours).T[::10].tolist()
        ],
        "curve": [
            {"time_h": time, "survival": surviving, "failed_ppm": 1e6 * failed, "hazard_fit": hazard}
            for time, surviving, failed, hazard in zip(
                *(
                    column.tolist()
                    for column in (times, survival.surviving(times), survival.failed(times), survival.hazard_fit(times))
                ),
                strict=True,
            )
        ],
    }


def life_tables(document: Document) -> dict[str, list[Document]]:
    tables: dict[str, list[Document]] = defaultdict(list)
    for result in document["results"]:
        variant = {"variant": result["variant"]}
        tables["module"].append(variant | _flat(result["module"]))
        tables["survival"] += [variant | row for row in result["module"]["curve"]]
        for name, laser in result["lasers"].items():
            tables["lasers"].append(variant | {"name": name} | _flat(laser))
            tables["bins"] += [variant | {"name": name} | _flat(row) for row in laser["bins"]]
        tables["causes"] += [variant | row for row in result["module"]["by_cause"]]
        tables["joints"] += [variant | {"name": name} | plain_values(own) for name, own in result["joints"].items()]
        for test in ("cycling_test", "damp_test"):
            tables[test] += [variant | result[test]] if result[test] else []
        for name, cooler in result["coolers"].items():
            tables["coolers"] += [variant | {"name": name} | row for row in cooler["bins"]]
    tables["unsolved"] = document["unsolved"]
    return {name: rows for name, rows in tables.items() if rows}


def quantile_name(share: float) -> str:
    return "median" if share == 0.5 else f"B{share * 100:.6g}"


def _flat(entry: Document) -> Document:
    lives = {f"{quantile_name(each['fraction_failed'])}_h": each["life_h"] for each in entry["quantiles"]}
    return plain_values(entry) | lives
