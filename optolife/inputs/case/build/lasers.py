"""From a design's tables to its lasers and coolers."""

import math
from dataclasses import dataclass

from optolife.errors import InputError
from optolife.geometries.modules.coolers import plate_names
from optolife.inputs.case.build.listed_lasers import left_to_lasers, settled_laser
from optolife.inputs.case.build.liv_curves import read_liv
from optolife.inputs.case.build.whereabouts import Whereabouts
from optolife.inputs.case.referenced_files import ReferencedFiles
from optolife.inputs.case.schema.design import DesignTable
from optolife.inputs.case.schema.lasers import CoolerTable, LaserTable, WearOutTable
from optolife.inputs.messages import naming
from optolife.reliability import (
    Cooler,
    Diode,
    Laser,
    Lognormal,
    PartRate,
    Polynomial,
    ProportionalRise,
    ThermalResistance,
    WearOut,
    Weibull,
)
from optolife.reliability.fitting.uncertainty import Uncertainty
from optolife.reliability.lasers.emitters import Emitter
from optolife.reliability.rates.telcordia import REFERENCE_TEMPERATURE
from optolife.thermal.problem import Problem

_OF_EACH_LANE = {
    "substrate_rise",
    "quantity",
    "limit",
    "current_range",
    "random_fit",
    "random_activation_energy",
    "random_reference_temperature",
}


@dataclass(frozen=True)
class Lane:
    """`quantity` identical lasers in one place. The lanes of one `entry` of the case are driven alike."""

    name: str
    entry: str
    laser: Laser
    wearout: WearOut | None
    solid: str | None
    substrate_rise: float
    quantity: int
    random_fit: float
    limit: float | None
    current_range: tuple[float, float] | None
    random_activation_energy: float = 0.0
    random_reference_temperature: float | None = None

    @property
    def random_rate(self) -> PartRate:
        """That of one laser, against its junction's temperature."""
        reference = self.random_reference_temperature or REFERENCE_TEMPERATURE
        return PartRate(self.random_fit, reference, self.random_activation_energy)


@dataclass(frozen=True)
class Thermostat:
    """A cooler, with the loop that drives it to hold the mean of the solid `controls` at `set_point`."""

    name: str
    cooler: Cooler
    cold: str
    hot: str
    controls: str
    set_point: float
    current_limit: float
    rated_hot_side: float


def build_lanes(design: DesignTable, problem: Problem | None, files: ReferencedFiles) -> tuple[Lane, ...]:
    lanes: dict[str, Lane] = {}
    around = Whereabouts(design, problem.solids if problem else ())
    for entry in design.lasers:
        table = settled_laser(entry, around)
        with naming(f"lasers.{entry}"):
            if table.random_fit and entry in design.parts and entry not in left_to_lasers(design):
                raise InputError(
                    f"parts.{entry} would count its random failures again. Remove that part, or random_fit."
                )
            laser = _laser(table, files)
            wearout = _wearout(table.wearout, table, laser) if table.wearout else None
            solids = table.solid or (None,)
            for number, solid in enumerate(solids, 1):
                name = f"{entry}_{number}" if len(solids) > 1 else entry
                if name in lanes:
                    raise InputError(f"there is already a laser '{name}'. Rename one of them.")
                lanes[name] = Lane(name, entry, laser, wearout, solid, **table.model_dump(include=_OF_EACH_LANE))
    return tuple(lanes.values())


def build_cooler_model(table: CoolerTable) -> Cooler:
    return Cooler.from_datasheet(table.max_current, table.max_voltage, table.max_difference, table.rated_hot_side)


def build_thermostats(design: DesignTable) -> tuple[Thermostat, ...]:
    return tuple(
        Thermostat(
            name,
            build_cooler_model(table),
            *plate_names(name),
            table.controls or plate_names(name)[0],
            table.set_point,
            table.current_limit or table.max_current,
            table.rated_hot_side,
        )
        for name, table in design.coolers.items()
    )


def _laser(table: LaserTable, files: ReferencedFiles) -> Laser:
    emitter: Emitter | None = None
    if table.dissipation:
        emitter = Polynomial(tuple((int(key[1]), int(key[2]), value) for key, value in table.dissipation.items()))
    elif table.diode:
        emitter = Diode(**table.diode.given())
    elif table.liv:
        with naming("liv"):
            emitter = read_liv(table.liv, files)
    return Laser(
        table.current,
        table.optical_power,
        emitter,
        ThermalResistance(**table.thermal_resistance.given()) if table.thermal_resistance else None,
        ProportionalRise(**table.self_heating.given()) if table.self_heating else None,
    )


def _wearout(table: WearOutTable, laser: LaserTable, built: Laser) -> WearOut:
    given = table.model_dump(
        exclude={"distribution", "sigma", "shape", "reference_current_density", "temperature_of"}, exclude_none=True
    )
    if table.temperature_of == "oven":
        given["aged_laser"] = built
    if table.uncertainty:
        given["uncertainty"] = Uncertainty(table.sigma or 1 / (table.shape or 1), **table.uncertainty.given())
    density = table.reference_current_density
    if density:
        area = math.prod(laser.stripe) if laser.stripe else math.pi * (laser.aperture or 0) ** 2 / 4
        given["reference_current"] = density * area
    return WearOut(Lognormal(table.sigma) if table.sigma else Weibull(table.shape or 1), **given)
