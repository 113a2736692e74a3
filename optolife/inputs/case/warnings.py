"""What is valid in a case but probably not meant."""

import json
import math
import re
from collections.abc import Iterator, Sequence

from optolife.errors import shortened
from optolife.geometries import Box
from optolife.inputs.case.build.lasers import build_cooler_model
from optolife.inputs.case.build.listed_lasers import has_known_place, left_to_lasers, settled_laser
from optolife.inputs.case.build.missions import Mission
from optolife.inputs.case.build.parts import Part, unrated_parts
from optolife.inputs.case.build.whereabouts import Whereabouts, is_own_solid, stated_powers
from optolife.inputs.case.design_files.findings import DesignFiles
from optolife.inputs.case.schema.design import DesignTable
from optolife.inputs.case.schema.lasers import LaserTable
from optolife.reliability import HandbookRate
from optolife.reliability.handbook.rates import FAMILIES
from optolife.thermal.problem import Problem

# No transceiver is designed for less or more; "25 K" is a slip for "25 °C".
_COLDEST_PLAUSIBLE_K, _HOTTEST_PLAUSIBLE_AMBIENT_K = 150, 498.15
_SPREAD_POWER = 0.05


def case_warnings(
    table: DesignTable, problem: Problem | None, found: DesignFiles, mission: Mission | None
) -> Iterator[str]:
    around = Whereabouts(table, problem.solids if problem else (), found.parts)
    yield from _entry_warnings(table, problem)
    yield from _cylinder_warnings(table, problem)
    yield from _place_warnings(around)
    yield from _part_warnings(around)
    yield from _device_warnings(around)
    yield from _mission_warnings(mission, problem)


def _entry_warnings(table: DesignTable, problem: Problem | None) -> Iterator[str]:
    for solid in problem.solids if problem else ():
        if solid.limit and solid.limit < _COLDEST_PLAUSIBLE_K:
            yield f"The limit of '{solid.name}' is {solid.limit:g} K. Did you mean °C?"
    names = {solid.name for solid in problem.solids} if problem else set()
    for name, boundary in table.boundaries.items():
        if boundary.convection == "natural" and "emissivity" not in boundary.model_fields_set:
            yield f"boundaries.{name} does not radiate, which in still air is often half the heat. Give its emissivity."
    host = table.host
    if host:
        if "shared" in host.model_fields_set and not host.stacked:
            yield "host.shared has no effect without stacked = true."
        if "cage" in names and "fin1" not in names and host.model_fields_set & {"shared", "top_gap", "side_gap"}:
            yield "With no heat sink there is no duct, so the host's shared, top_gap and side_gap have no effect."
    for name, environment in table.environments.items():
        if (environment.ambient or 0) > _HOTTEST_PLAUSIBLE_AMBIENT_K:
            yield f"environments.{name}.ambient is above 225 °C. Did you mean K?"
    for name, part in table.parts.items():
        if (part.activation_energy or 0) > 2:
            yield f"parts.{name}.activation_energy is {part.activation_energy:g} eV; real ones are below 2 eV."
    for group in ("environments", "parts"):
        for name, entry in getattr(table, group).items():
            for key in ("ambient", "temperature", "reference_temperature"):
                value = getattr(entry, key, None)
                if value and value < _COLDEST_PLAUSIBLE_K:
                    yield f"{group}.{name}.{key} is {value:g} K. Did you mean °C?"


def _cylinder_warnings(design: DesignTable, problem: Problem | None) -> Iterator[str]:
    solids = {solid.name: solid for solid in problem.solids} if problem else {}
    axes = {
        name: "xyz".index(table.cylinder)
        for name, table in design.solids.items()
        if table.cylinder and not table.rotate
    }
    for name, axis in axes.items():
        own = solids[name]
        if own.material.transparent:
            continue
        for other in (
            each
            for each in solids.values()
            if not (each.material.transparent or each.fills_gaps) and _tangent(own.box, axis, each.box)
        ):
            yield (
                f"Cylinder '{name}' lies on '{other.name}' along a line, so their contact depends on a flat "
                "that the case does not give. "
                "Sink it into a saddle or a pad of known size."
            )


def _tangent(cylinder: Box, axis: int, other: Box) -> bool:
    slack = 1e-6 * min(cylinder.size)
    shared = [min(cylinder.end[a], other.end[a]) - max(cylinder.at[a], other.at[a]) for a in range(3)]
    return shared[axis] > slack and abs(min(shared)) <= slack and sorted(shared)[1] > slack


def _place_warnings(around: Whereabouts) -> Iterator[str]:
    by_place: dict[str | None, list[str]] = {}
    for name, part in around.design.parts.items() if around.solids else ():
        can_fail = part.handbook.family in FAMILIES if part.handbook else part.fit != 0
        if can_fail and part.refers_to != "ambient" and not around.is_known(name, part):
            by_place.setdefault(around.located(name, part).region, []).append(name)
    for place, names in by_place.items():
        reads = f"the mean of '{place}'" if place else "ambient, as the model has no board"
        yield f"These parts have no position, region or solid, and read {reads}: {shortened(names)}."


def _part_warnings(around: Whereabouts) -> Iterator[str]:
    design = around.design
    powers = stated_powers(design)
    packages = [name for name, solid in (design.solids | design.components).items() if solid.theta_jc]
    found: dict[str, list[str]] = {}
    for name, given in design.parts.items():
        part = around.located(name, given)
        own, family = powers.get(part.solid or "", 0), FAMILIES.get(part.handbook.family if part.handbook else "")
        for applies, cause in (
            (part.power and own, "have a power that adds to their solid's own. If it is the same heat, remove one"),
            (
                given.power and own and is_own_solid(name, part) and not math.isclose(given.power * part.quantity, own),
                "have a power that differs from that of the solid of their name, which is the one that is used",
            ),
            (
                part.power > _SPREAD_POWER
                and not (part.solid or part.size)
                and (design.module or design.solids or design.boards),
                "have over 50 mW and no solid, so their heat is spread over the board and no hot "
                "spot shows. Give a size",
            ),
            (
                (part.refers_to or (family and family.refers_to)) == "junction"
                and part.thermal_resistance is None
                and (part.power or own)
                and part.solid not in packages,
                "refer to a junction but have no thermal_resistance, so none is added. Give 0 for a bare die",
            ),
            (
                part.refers_to == "junction" and part.temperature_curve and not part.reference_temperature,
                "refer to a junction, but a handbook's rate at 40 °C already allows for self-heating",
            ),
            (part.stress > 1, "are stressed beyond their rating, where no curve holds"),
        ):
            if applies:
                found.setdefault(cause, []).append(name)
    for cause, names in found.items():
        yield f"These parts {cause}: {shortened(names)}."


def unrated_warning(design: DesignTable) -> str:
    names = list(unrated_parts(design))
    key = names[0] if re.fullmatch(r"[A-Za-z\d_-]+", names[0]) else json.dumps(names[0], ensure_ascii=False)
    return (
        f"These parts have no rate, so the MTBF is only an upper bound: {shortened(names, 40)}. For each, add its "
        f'vendor\'s figures, as in parts.{key} = {{ fit = 10, reference_temperature = "55 °C", activation_energy = 0.7 '
        f'}}; or parts.{key}.handbook = "FAMILY", which is "none" if it cannot fail. A laser needs an entry of '
        "[lasers] with a random_fit, and with a quantity that counts it."
    )


def handbook_warnings(design: DesignTable, parts: Sequence[Part]) -> Iterator[str]:
    yield from [unrated_warning(design)] if unrated_parts(design) else []
    rates = {part.name: part.rate for part in parts if isinstance(part.rate, HandbookRate)}
    doubted: dict[str, list[str]] = {}
    for name, rate in rates.items():
        for doubt in rate.doubts:
            doubted.setdefault(doubt, []).append(name)
    yield from (f"These parts {doubt}: {shortened(names)}." for doubt, names in doubted.items())
    places = {f"environments.{name}": own for name, own in design.environments.items()} | {"mission": design.mission}
    for key, own in places.items() if rates else ():
        if own and own.pi_e not in (None, 1) and "handbook" not in own.model_fields_set:
            yield f"{key}.pi_e does not apply to the handbook's rates. Set {key}.handbook to GB, GF or GM."


def _mission_warnings(mission: Mission | None, problem: Problem | None) -> Iterator[str]:
    if mission and min(mission.ambients) < _COLDEST_PLAUSIBLE_K:
        yield f"mission.bins has an ambient of {min(mission.ambients):g} K. Did you mean °C?"
    if mission and mission.hours <= 50:
        yield f'The mission lasts {mission.hours:g} hours. For years, write "{mission.hours:g} years".'
    if mission and problem and all(b.sink_temperature(None) for b in problem.boundaries if b.is_sink):
        yield "Every boundary has its own ambient or temperature, so the mission's ambients do not reach the solids."


def _device_warnings(around: Whereabouts) -> Iterator[str]:
    design = around.design
    total = sum(band.share for band in design.mission.bins) if design.mission else 1
    if abs(total - 1) > 1e-6:
        yield f"The mission's shares sum to {total:.6g}, and were scaled to sum to 1."
    for name in design.lasers:
        laser = settled_laser(name, around)
        if not has_known_place(name, around):
            place = f"in '{laser.solid[0]}'" if laser.solid else "at ambient"
            yield f"lasers.{name} has no solid or substrate_rise, so its substrate is put {place}."
        for cause in _laser_warnings(laser, design):
            yield f"lasers.{name} {cause}"
    for name, table in design.coolers.items():
        implied = build_cooler_model(table).pumped(table.max_current, table.rated_hot_side, table.rated_hot_side)
        if table.max_heat and abs(implied / table.max_heat - 1) > 0.1:
            yield f"coolers.{name} has a max_heat of {table.max_heat:g} W, but its other ratings imply {implied:.3g} W."


def _laser_warnings(laser: LaserTable, design: DesignTable) -> Iterator[str]:
    if not (laser.self_heating or laser.thermal_resistance):
        yield "has no thermal_resistance or self_heating, so its junction is put at its substrate's temperature."
    if laser.solid and not (laser.dissipation or laser.liv or laser.diode):
        yield "has no dissipation, liv or diode, so it adds no heat to its solid."
    if (laser.aperture or 0) > 2e-4 or (laser.stripe and min(laser.stripe) > 5e-4):
        yield 'has a very large aperture or stripe. A bare number is in mm; write "7 µm" for micrometres.'
    if laser.thermal_resistance and 0 < laser.thermal_resistance.value < 10 and 0 < (laser.current or 0) < 0.03:
        yield 'has a very low thermal_resistance. A bare number is in K/W; write "2 K/mW" for that unit.'
    if laser.diode and laser.diode.slope_efficiency > 6:
        yield "has a slope_efficiency above any laser's. It is in W/A, not %."
    if laser.random_activation_energy > 2:
        yield f"has a random_activation_energy of {laser.random_activation_energy:g} eV; real ones are below 2 eV."
    if laser.random_reference_temperature and laser.random_reference_temperature < _COLDEST_PLAUSIBLE_K:
        yield f"has a random_reference_temperature of {laser.random_reference_temperature:g} K. Did you mean °C?"
    reference = laser.wearout and laser.wearout.reference_current
    if laser.current and reference and not 0.1 < laser.current / reference < 10:
        yield "has a current over ten times from its wear-out model's reference. A bare number is in mA."
    for name, power in stated_powers(design).items():
        if name in (laser.solid or ()) and power and (laser.dissipation or laser.liv or laser.diode):
            yield f"adds its heat to the power of '{name}'. If that power is the laser's, remove it."
    without_a_rate = left_to_lasers(design)
    for name, part in design.parts.items():
        if laser.random_fit and name not in without_a_rate and (part.solid or name) in (laser.solid or ()):
            yield f"shares its solid with parts.{name}. If that rate includes the laser, remove random_fit."
