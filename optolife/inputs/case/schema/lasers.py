"""The tables of a case that describe lasers and coolers."""

import re
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from optolife.inputs.case.schema import fields as f
from optolife.inputs.case.schema.fields import Table, UnknownKeyError


class SelfHeatingTable(Table):
    """The shortcut for a junction's rise: in proportion to current, and the same at every temperature."""

    rise: f.Rise
    """The junction's rise above the substrate at `current`."""
    current: f.Current
    """The current at which `rise` holds."""


class ThermalResistanceTable(Table):
    """From junction to substrate: Rth = value · (Ts/Tref)^exponent · (c0 + c1·I + …), where Ts is the substrate's
    temperature.
    """

    value: f.ThermalResistance
    """The resistance, before the factors for temperature and current."""
    reference_temperature: f.Temperature | None = None
    """Tref. It is needed with `temperature_exponent`."""
    temperature_exponent: Annotated[f.Number, Field(ge=-5, le=5)] = 0.0
    """The power of Ts/Tref, with both in kelvin."""
    current_factor: Annotated[tuple[f.Number, ...], Field(min_length=1, max_length=6)] = (1.0,)
    """The coefficients c0, c1, …, for the current I in mA."""

    @model_validator(mode="after")
    def _referenced(self) -> Self:
        if self.temperature_exponent and not self.reference_temperature:
            raise ValueError("temperature_exponent needs a reference_temperature. Add it.")
        return self


class DiodeTable(Table):
    """A laser's light and voltage from a few figures: light = η (I − Ith), and V = voltage + I · series_resistance."""

    threshold_current: f.Current
    """Ith at `reference_temperature`."""
    slope_efficiency: f.SlopeEfficiency
    """η at `reference_temperature`."""
    reference_temperature: f.Temperature
    """The junction temperature at which Ith and η hold."""
    voltage: f.Voltage
    """The forward voltage, without the drop across `series_resistance`."""
    series_resistance: f.Resistance = 0.0
    """The electrical resistance in series with the junction."""
    t0: Annotated[f.Rise, f.POSITIVE] | None = None
    """The threshold's characteristic temperature: Ith ∝ exp(Tj/t0). Without it, Ith is constant."""
    t1: Annotated[f.Rise, f.POSITIVE] | None = None
    """The slope's characteristic temperature: η ∝ exp(−Tj/t1). Without it, η is constant."""


class LivCurveTable(Table):
    """Light and voltage against current, at one temperature."""

    temperature: f.Temperature
    """The substrate's temperature during the measurement."""
    current_mA: tuple[f.Number, ...]
    """The currents, in mA."""
    voltage_V: tuple[f.Number, ...]
    """The voltage at each current, in V."""
    light_mW: tuple[f.Number, ...]
    """The light at each current, in mW."""

    @model_validator(mode="after")
    def _aligned(self) -> Self:
        if not len(self.current_mA) == len(self.voltage_V) == len(self.light_mW):
            raise ValueError("its three lists differ in length. Give a voltage and a light for every current.")
        return self


class LivTable(f.FileTable):
    """Measured light, current and voltage (LIV). Give `file` or `curves`."""

    curves: Annotated[tuple[LivCurveTable, ...], Field(min_length=1)] | None = None
    """The curves, written in the case in place of a `file`."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        self.exactly_one("file", "curves")
        return self


_Row = tuple[f.Number, f.Number, f.Number, f.Number]


class UncertaintyTable(Table):
    """How well a wear-out model is known. `optolife fit` writes it; it is not meant to be edited."""

    failures: Annotated[f.Number, f.POSITIVE]
    """The number of failures behind the fit."""
    covariance: tuple[_Row, _Row, _Row, _Row]
    """The 4 × 4 covariance of ln(median life), the activation energy, the current exponent and the scale of the
    log-life.
    """

    @model_validator(mode="after")
    def _possible(self) -> Self:
        matrix = np.array(self.covariance)
        if not np.allclose(matrix, matrix.T) or np.linalg.eigvalsh(matrix)[0] < -1e-9 * np.abs(matrix).max():
            raise ValueError("this is not a covariance. Write it again with `optolife fit`, or remove it.")
        return self


class WearOutTable(Table):
    """When lasers wear out: life ∝ I^−n · exp(Ea / kTj), where Tj is the junction's temperature."""

    distribution: Literal["lognormal", "weibull"]
    """How lives scatter. A lognormal takes `sigma`, and a Weibull takes `shape`."""
    sigma: Annotated[f.Number, Field(ge=0.01, le=10)] | None = None
    """The lognormal's standard deviation of ln(life)."""
    shape: Annotated[f.Number, Field(ge=0.1, le=100)] | None = None
    """The Weibull's shape, β."""
    life: f.Hours
    """The time by which `fraction_failed` has worn out, at the reference temperature and current."""
    fraction_failed: Annotated[f.Number, Field(gt=0, lt=1)]
    """The share that has worn out at `life`: 0.5 for a median."""
    reference_temperature: f.Temperature
    """The temperature at which `life` holds: the junction's, unless `temperature_of` says otherwise."""
    activation_energy: f.Energy
    """Ea, which says how quickly life shortens as the junction warms."""
    current_exponent: Annotated[f.Number, Field(ge=0, le=50)] = 0.0
    """n, which says how quickly life shortens as the current rises. Give it with a reference current or current
    density.
    """
    reference_current: f.Current | None = None
    """The current at which `life` holds."""
    reference_current_density: f.CurrentDensity | None = None
    """The current density at which `life` holds, in place of `reference_current`. The laser then needs `aperture` or
    `stripe`.
    """
    temperature_range: f.TemperatureRange | None = None
    """The lowest and highest temperatures at which the model was tested. Outside them there is a warning."""
    current_range: f.CurrentRange | None = None
    """The lowest and highest currents at which the model was tested. Outside them there is a warning."""
    temperature_of: Literal["junction", "oven"] = "junction"
    """Whose temperatures the model is in. One in the oven's already includes the laser's self-heating, which is then
    not added again.
    """
    uncertainty: UncertaintyTable | None = None
    """The fit's uncertainty, from which `life` gives 90 % bounds."""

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
    """A laser, or several like lanes. Give `current` or `optical_power`, and at most one of `dissipation`, `liv` and
    `diode` for its heat.
    """

    current: f.Current | None = None
    """The drive current, if that is held constant."""
    optical_power: f.OpticalPower | None = None
    """The light, in mW or dBm, if that is held constant. It needs `liv` or `diode`."""
    current_range: f.CurrentRange | None = None
    """The lowest and highest currents at which the laser's models hold. Outside them there is a warning."""
    solid: Annotated[f.Names, Field(max_length=64)] | None = None
    """The solid whose mean temperature is the substrate's, and which takes the laser's heat. A list of solids makes the
    lanes `NAME_1`, `NAME_2` and so on. By default it is the solid of the laser's name or of the BOM's lasers, or else
    the module's transmitter or the board.
    """
    substrate_rise: f.Rise = 0.0
    """How far the substrate is above ambient, in place of `solid`."""
    quantity: Annotated[f.Count, Field(ge=1)] = 1
    """The number of identical lasers in each place. Their heat adds. By default it counts all the lasers of the BOM,
    if this is the only entry.
    """
    random_fit: f.Rate = 0.0
    """The rate of each laser's failures that are not wear-out, to which πE is not applied. `run` and `life` add it
    once, so do not list the laser as a part too.
    """
    random_activation_energy: f.Energy = 0.0
    """Ea, by which `random_fit` follows the junction's temperature. Without it the rate is constant."""
    random_reference_temperature: f.Temperature | None = None
    """The junction temperature at which `random_fit` holds. It goes with `random_activation_energy`."""
    limit: f.Temperature | None = None
    """The highest junction temperature allowed."""
    aperture: f.Extent | None = None
    """The diameter of a round active area, for the current density."""
    stripe: f.PlaneSize | None = None
    """The length and width of a stripe's active area, in place of `aperture`."""
    self_heating: SelfHeatingTable | None = None
    """The junction's rise by the shortcut. If `thermal_resistance` is given too, that is used, and the shortcut is
    reported beside it.
    """
    thermal_resistance: Annotated[ThermalResistanceTable, f.short_for("value")] | None = None
    """From the junction to the substrate: one number, or a table that makes it vary."""
    dissipation: Annotated[dict[str, f.Number], BeforeValidator(_polynomial)] | None = None
    """The heat as a polynomial, with keys `pIJ`: in mW, the sum of pIJ · (current in mA)^I · (substrate in °C)^J."""
    liv: Annotated[LivTable, f.short_for("file")] | None = None
    """The heat from measured curves, as I·V less the light: a table's file name, or the keys below."""
    diode: DiodeTable | None = None
    """The heat from a threshold current and a slope efficiency."""
    wearout: WearOutTable | None = None
    """The wear-out model: the name of a `wearout.toml` from `optolife fit`, or the keys below."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.exactly_one("current", "optical_power")
        for rivals in (("solid", "substrate_rise"), ("dissipation", "liv", "diode"), ("aperture", "stripe")):
            self.at_most_one(*rivals)
        if self.wearout and self.wearout.reference_current_density and not (self.aperture or self.stripe):
            raise ValueError("reference_current_density needs the laser's area. Add aperture or stripe.")
        if self.random_activation_energy and not self.random_reference_temperature:
            raise ValueError(
                "random_activation_energy needs the junction temperature at which random_fit holds. "
                "Add random_reference_temperature."
            )
        if (
            self.random_reference_temperature
            and not {"random_fit", "random_activation_energy"} <= self.model_fields_set
        ):
            raise ValueError(
                "random_reference_temperature needs random_fit and random_activation_energy. Add them, or remove it."
            )
        if self.solid and len(set(self.solid)) < len(self.solid):
            raise ValueError("solid lists a name twice. Use quantity for several lasers on one solid.")
        return self


class CoolerTable(Table):
    """A thermoelectric cooler. It makes the solids `NAME_hot`, `NAME` and `NAME_cold`, and is driven to hold a
    temperature.
    """

    at: f.Point
    """The cooler's lowest corner."""
    size: f.Size
    """Its extent along x, y and z."""
    cold_face: f.Face = "z+"
    """Its cold side."""
    set_point: f.Temperature
    """The mean temperature to hold."""
    controls: str | None = None
    """The solid that is held at `set_point`; `NAME_cold` by default."""
    max_current: f.CoolerCurrent
    """The datasheet's Imax."""
    max_voltage: f.Voltage
    """The datasheet's Vmax."""
    max_difference: Annotated[f.Rise, f.POSITIVE]
    """The datasheet's ΔTmax."""
    rated_hot_side: f.Temperature
    """The hot side's temperature at which the datasheet gives those ratings."""
    max_heat: f.Power | None = None
    """The datasheet's Qmax, as a check. There is a warning if the other ratings imply a value over 10 % away."""
    current_limit: f.CoolerCurrent | None = None
    """The most current that the controller supplies; `max_current` by default."""

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.max_difference >= self.rated_hot_side:
            raise ValueError("max_difference would put the cold side below absolute zero. Check it and rated_hot_side.")
        if self.current_limit and self.current_limit > self.max_current:
            raise ValueError("current_limit is above max_current. Lower it.")
        return self
