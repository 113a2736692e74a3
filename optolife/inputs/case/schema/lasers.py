"""The tables of a case that describe lasers, coolers and the mission."""

import re
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from optolife.inputs.case.schema import fields as f
from optolife.inputs.case.schema.fields import Table, UnknownKeyError

# Three thirds, written as 0.333 each, must pass.
SHARE_SLACK = 0.0015


class BinTable(Table):
    ambient: f.Temperature
    share: Annotated[f.Number, f.NOT_NEGATIVE]


class MissionTable(Table):
    hours: f.Hours
    bins: Annotated[tuple[BinTable, ...], Field(min_length=1, max_length=1000)]
    pi_e: f.Factor | None = None
    reference_temperature: f.Temperature = 343.15

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if abs((total := sum(each.share for each in self.bins)) - 1) > SHARE_SLACK:
            raise ValueError(
                f'the bins\' shares sum to {total:.6g}, not 1. Write each as 0.2 or "20 %", and list them all.'
            )
        return self


class SelfHeatingTable(Table):
    rise: f.Rise
    current: f.Current


class ThermalResistanceTable(Table):
    value: f.ThermalResistance
    reference_temperature: f.Temperature | None = None
    temperature_exponent: Annotated[f.Number, Field(ge=-5, le=5)] = 0.0
    current_factor: Annotated[tuple[f.Number, ...], Field(min_length=1, max_length=6)] = (1.0,)

    @model_validator(mode="after")
    def _referenced(self) -> Self:
        if self.temperature_exponent and not self.reference_temperature:
            raise ValueError("temperature_exponent needs a reference_temperature. Add it.")
        return self


class DiodeTable(Table):
    threshold_current: f.Current
    slope_efficiency: f.SlopeEfficiency
    reference_temperature: f.Temperature
    voltage: f.Voltage
    series_resistance: f.Resistance = 0.0
    t0: Annotated[f.Rise, f.POSITIVE] | None = None
    t1: Annotated[f.Rise, f.POSITIVE] | None = None


class LivCurveTable(Table):
    temperature: f.Temperature
    current_mA: tuple[f.Number, ...]
    voltage_V: tuple[f.Number, ...]
    light_mW: tuple[f.Number, ...]

    @model_validator(mode="after")
    def _aligned(self) -> Self:
        if not len(self.current_mA) == len(self.voltage_V) == len(self.light_mW):
            raise ValueError("its three lists differ in length. Give a voltage and a light for every current.")
        return self


class LivTable(f.FileTable):
    curves: Annotated[tuple[LivCurveTable, ...], Field(min_length=1)] | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        self.exactly_one("file", "curves")
        return self


_Row = tuple[f.Number, f.Number, f.Number, f.Number]


class UncertaintyTable(Table):
    failures: Annotated[f.Number, f.POSITIVE]
    covariance: tuple[_Row, _Row, _Row, _Row]

    @model_validator(mode="after")
    def _possible(self) -> Self:
        matrix = np.array(self.covariance)
        if not np.allclose(matrix, matrix.T) or np.linalg.eigvalsh(matrix)[0] < -1e-9 * np.abs(matrix).max():
            raise ValueError("this is not a covariance. Write it again with `optolife fit`, or remove it.")
        return self


class WearOutTable(Table):
    distribution: Literal["lognormal", "weibull"]
    sigma: Annotated[f.Number, Field(ge=0.01, le=10)] | None = None
    shape: Annotated[f.Number, Field(ge=0.1, le=100)] | None = None
    life: f.Hours
    fraction_failed: Annotated[f.Number, Field(gt=0, lt=1)]
    reference_temperature: f.Temperature
    activation_energy: f.Energy
    current_exponent: Annotated[f.Number, Field(ge=0, le=50)] = 0.0
    reference_current: f.Current | None = None
    reference_current_density: f.CurrentDensity | None = None
    temperature_range: f.TemperatureRange | None = None
    current_range: f.CurrentRange | None = None
    temperature_of: Literal["junction", "oven"] = "junction"
    uncertainty: UncertaintyTable | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        needed, other = ("sigma", "shape") if self.distribution == "lognormal" else ("shape", "sigma")
        if not getattr(self, needed) or getattr(self, other):
            raise ValueError(f"a {self.distribution} distribution takes {needed}, and no {other}.")
        if self.uncertainty and self.fraction_failed != 0.5:
            raise ValueError("uncertainty is that of a median. Set fraction_failed = 0.5, or remove it.")
        if self.current_exponent or self.reference_current or self.reference_current_density:
            self.exactly_one("reference_current", "reference_current_density")
            if "current_exponent" not in self.model_fields_set:
                raise ValueError("the key 'current_exponent' is missing. Give it, or 0 if current does not matter.")
        return self


def _polynomial(given: Any) -> Any:
    if not isinstance(given, dict) or not given:
        raise ValueError("must be a table of coefficients in mW, such as { p10 = 1.3, p20 = 0.06 }.")
    for key in given:
        if not re.fullmatch(r"p[0-9][0-9]", key):
            raise UnknownKeyError(key, "Write pIJ, for the term in current^I and temperature^J.")
    return given


class LaserTable(Table):
    current: f.Current | None = None
    optical_power: f.OpticalPower | None = None
    current_range: f.CurrentRange | None = None
    solid: Annotated[f.Names, Field(max_length=64)] | None = None
    substrate_rise: f.Rise = 0.0
    quantity: Annotated[f.Count, Field(ge=1)] = 1
    random_fit: f.Rate = 0.0
    limit: f.Temperature | None = None
    aperture: f.Extent | None = None
    stripe: f.PlaneSize | None = None
    self_heating: SelfHeatingTable | None = None
    thermal_resistance: Annotated[ThermalResistanceTable, f.short_for("value")] | None = None
    dissipation: Annotated[dict[str, f.Number], BeforeValidator(_polynomial)] | None = None
    liv: Annotated[LivTable, f.short_for("file")] | None = None
    diode: DiodeTable | None = None
    wearout: WearOutTable | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.exactly_one("current", "optical_power")
        for rivals in (("solid", "substrate_rise"), ("dissipation", "liv", "diode"), ("aperture", "stripe")):
            self.at_most_one(*rivals)
        if self.wearout and self.wearout.reference_current_density and not (self.aperture or self.stripe):
            raise ValueError("reference_current_density needs the laser's area. Add aperture or stripe.")
        if self.solid and len(set(self.solid)) < len(self.solid):
            raise ValueError("solid lists a name twice. Use quantity for several lasers on one solid.")
        return self


class CoolerTable(Table):
    at: f.Point
    size: f.Size
    cold_face: f.Face = "z+"
    set_point: f.Temperature
    controls: str | None = None
    max_current: f.CoolerCurrent
    max_voltage: f.Voltage
    max_difference: Annotated[f.Rise, f.POSITIVE]
    rated_hot_side: f.Temperature
    max_heat: f.Power | None = None
    current_limit: f.CoolerCurrent | None = None

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.max_difference >= self.rated_hot_side:
            raise ValueError("max_difference would put the cold side below absolute zero. Check it and rated_hot_side.")
        if self.current_limit and self.current_limit > self.max_current:
            raise ValueError("current_limit is above max_current. Lower it.")
        return self
