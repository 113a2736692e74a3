"""The tables of a case that describe parts, where their rates come from, and the method of prediction."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from optolife.inputs.case.schema import fields as f
from optolife.inputs.case.schema.fields import Table

Side = Literal["top", "bottom"]
Refers = Literal["junction", "case", "board", "air"]
Confidence = Annotated[f.Number, Field(gt=0, lt=1)]
#: Below this, in W, a part barely warms the board under it.
SMALL_POWER = 0.02


class ExperienceTable(Table):
    device_hours: f.Hours
    failures: f.Count
    temperature: f.Temperature


class LifeTestTable(ExperienceTable):
    confidence: Confidence = 0.6


class DataTable(ExperienceTable):
    pi_e: f.Factor = 1.0


class PartTable(Table):
    fit: f.Rate | None = None
    life_test: LifeTestTable | None = None
    fit_std: f.Rate | None = None
    source: str | None = None
    reference_temperature: f.Temperature | None = None
    activation_energy: f.Energy | None = None
    temperature_curve: f.Label | None = None
    quantity: f.Count = 1
    pi_q: f.Factor = 1.0
    quality: f.Label | None = None
    pi_s: f.Factor = 1.0
    stress_curve: f.Label | None = None
    stress: Annotated[f.Number, Field(ge=0, le=1.5)] = 0.5
    duty_cycle: f.Fraction = 1.0
    dormant_ratio: f.Fraction = 0.0
    data: tuple[DataTable, ...] = ()

    refers_to: Refers | None = None
    solid: str | None = None
    temperature: f.Temperature | None = None
    position: f.PlanePoint | None = None
    region: str | None = None
    board: str = "board"
    side: Side = "top"
    power: f.Power = 0.0
    thermal_resistance: f.ThermalResistance | None = None
    size: f.Size | None = None
    material: str = "silicon"
    limit: f.Temperature | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.exactly_one("fit", "life_test")
        if self.life_test and self.reference_temperature:
            raise ValueError("a life test has its own temperature. Remove reference_temperature.")
        if self.fit != 0:
            self.exactly_one("activation_energy", "temperature_curve")
            if not (self.reference_temperature or self.temperature_curve or self.life_test):
                raise ValueError("the key 'reference_temperature' is missing. Give that at which its rate holds.")
        for rivals in (("solid", "temperature", "position", "region"), ("pi_q", "quality"), ("pi_s", "stress_curve")):
            self.at_most_one(*rivals)
        if "stress" in self.model_fields_set and not self.stress_curve:
            raise ValueError("stress has no effect without a stress_curve. Add one, or remove it.")
        if self.size and not self.position:
            raise ValueError("size needs a position on the board. Add it.")
        if self.limit and not self.size:
            raise ValueError("limit is for the solid that size makes. Add size, or set it on the part's solid.")
        return self


class RegionTable(Table):
    at: f.PlanePoint
    size: f.PlaneSize
    board: str = "board"
    side: Side = "top"


class BurnInTable(Table):
    hours: f.Hours
    temperature: f.Temperature


class PredictionTable(Table):
    standard: Literal["SR-332", "TR-332"] | None = None
    confidence: Confidence = 0.9
    burn_in: tuple[BurnInTable, ...] = ()
    qualities: dict[str, f.Factor] = Field(default_factory=dict)
    environments: dict[str, f.Factor] = Field(default_factory=dict)
    temperature_curves: dict[str, f.Energy] = Field(default_factory=dict)
    stress_curves: dict[str, Annotated[f.Number, Field(ge=0, le=1)]] = Field(default_factory=dict)


class NamedFileTable(f.FileTable):
    file: str


class BomTable(f.FileTable):
    file: str
    rates: Annotated[NamedFileTable, f.short_for("file")]
    placement: Annotated[NamedFileTable, f.short_for("file")] | None = None
    origin: f.PlanePoint = (0.0, 0.0)
    turn: Literal[0, 90, 180, 270] = 0
    bottom_x_negated: f.Flag | None = None
    board: str = "board"
    solid_from: f.Power = SMALL_POWER
    leave_out: f.Names | None = None
