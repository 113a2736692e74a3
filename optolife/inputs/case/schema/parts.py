"""The tables of a case that describe parts, where their rates come from, and the method of prediction."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from optolife.inputs.case.schema import fields as f
from optolife.inputs.case.schema.fields import Table
from optolife.inputs.case.schema.handbook import HandbookTable

Side = Literal["top", "bottom"]
Refers = Literal["junction", "case", "board", "air", "ambient"]
Confidence = Annotated[f.Number, Field(gt=0, lt=1)]
#: Below this, in W, a part barely warms the board under it.
SMALL_POWER = 0.02
_NOT_WITH_HANDBOOK = (
    "reference_temperature",
    "activation_energy",
    "temperature_curve",
    "pi_s",
    "stress_curve",
    "fit_std",
)
#: The keys that give a part its rate.
RATED_BY = {"fit", "life_test", "handbook"}


class ExperienceTable(Table):
    device_hours: f.Hours
    """The number of devices times the hours for which each ran."""
    failures: f.Count
    """How many of them failed."""
    temperature: f.Temperature
    """The temperature at which they ran."""


class LifeTestTable(ExperienceTable):
    """A life test, whose chi-square upper bound is taken as the part's rate."""

    confidence: Confidence = 0.6
    """The one-sided confidence of the bound that is taken as the rate. The module's upper bound has its own."""


class DataTable(ExperienceTable):
    """Experience from the laboratory or the field, which updates the predicted rate."""

    pi_e: f.Factor = 1.0
    """The environment factor πE of the place where they ran."""


class JointTable(Table):
    """A part's solder joints, for their fatigue. Whatever is left out follows from its footprint."""

    style: Literal["chip", "leadless", "ball grid", "wafer level", "leaded", "none"] | None = None
    """The kind of package. `"none"` is for one that is not assessed, such as a through-hole or underfilled part."""
    reach: f.Extent | None = None
    """The distance from the part's centre to its farthest joint."""
    height: f.Extent | None = None
    """The height of that joint."""
    expansion_ppm: Annotated[f.Number, Field(ge=0.1, le=100)] | None = None
    """The part's expansion, in ppm/K."""
    lead_stiffness_N_per_mm: f.Factor | None = None
    """A lead's diagonal stiffness."""
    area_mm2: f.Factor | None = None
    """The area of a lead's joint."""
    factor: Annotated[f.Factor, Field(le=10)] | None = None
    """Engelmaier's F, by which you can match a test of your own. It is 1 by default."""
    shape: Annotated[f.Number, Field(ge=1, le=20)] | None = None
    """The Weibull shape of the lives: by default 3, or 2 with leads."""


class PartTable(Table):
    """One line of the failure-rate sum. Give `fit`, `life_test` or `handbook`. With none of `solid`, `temperature`,
    `position` and `region`, the part is the solid or the footprint of its name, or else it is at the board's mean.
    """

    fit: f.Rate | None = None
    """The base failure rate λG of one part, at `reference_temperature`."""
    life_test: LifeTestTable | None = None
    """A test from which to find the rate, in place of `fit`."""
    handbook: Annotated[HandbookTable, f.short_for("family")] | None = None
    """The rate of MIL-HDBK-217F, in place of `fit`: the part's family, or the keys below."""
    fit_std: f.Rate | None = None
    """The standard deviation of the base rate, for the module's upper bound."""
    source: str | None = None
    """A note of where the rate came from, which the results repeat."""
    reference_temperature: f.Temperature | None = None
    """The temperature at which `fit` holds. With a `temperature_curve` it is 40 °C by default."""
    activation_energy: f.Energy | None = None
    """Ea, for the temperature factor πT."""
    temperature_curve: f.Label | None = None
    """One of the standard's curves, 1 to 10, in place of `activation_energy`."""
    quantity: f.Count = 1
    """N, the number of such parts."""
    pi_q: f.Factor = 1.0
    """The quality factor πQ."""
    quality: f.Label | None = None
    """One of the standard's quality levels, 0, I, II or III, or one of its handbook family's, in place of `pi_q`."""
    pi_s: f.Factor = 1.0
    """The electrical stress factor πS."""
    stress_curve: f.Label | None = None
    """One of the standard's stress curves, A to K, in place of `pi_s`."""
    stress: Annotated[f.Number, Field(ge=0, le=1.5)] = 0.5
    """The electrical stress as a share of the part's rating. It goes with `stress_curve` or `handbook`."""
    duty_cycle: f.Fraction = 1.0
    """The share of the time for which the part is on. Temperatures stay those of full power."""
    dormant_ratio: f.Fraction = 0.0
    """The part's rate when it is off, over its rate when it is on."""
    data: tuple[DataTable, ...] = ()
    """Experience from the laboratory or the field, which updates the predicted rate."""

    refers_to: Refers | None = None
    """Which temperature the rate was stated for, and so which one is read. By default it is `"case"`, or that of its
    handbook family.
    """
    solid: str | None = None
    """The solid whose temperature the part reads."""
    temperature: f.Temperature | None = None
    """A temperature that you state for the part."""
    position: f.PlanePoint | None = None
    """The x and y of the part's centre on `board`. It needs no solid of its own."""
    region: str | None = None
    """A solid, or an entry of `regions`, in which the part lies."""
    board: str = "board"
    """The solid on which the part sits. If none is called `board`, it is the model's largest board."""
    side: Side = "top"
    """The side of the board on which the part sits."""
    power: f.Power = 0.0
    """The heat of each part. It goes into the part's solid or, if it has none, spreads over the whole board. If the
    solid of the part's name has a power, that is taken for the same heat, and is used instead.
    """
    thermal_resistance: f.ThermalResistance | None = None
    """From the junction to the place that is read. Times `power`, it gives the rise for `refers_to = "junction"`."""
    size: f.Size | None = None
    """With a `position`, makes a solid of the part's name with this extent."""
    material: str = "silicon"
    """The material of the solid that `size` makes."""
    limit: f.Temperature | None = None
    """The highest temperature allowed for the solid that `size` makes."""
    footprint: str | None = None
    """The name of its package, such as `"QFN-24_4x4mm"`, from which its solder joints are worked out."""
    joints: Annotated[JointTable, f.short_for("style")] | None = None
    """Those joints: their style, or the keys below."""

    @property
    def is_placed(self) -> bool:
        return bool(self.solid or self.temperature or self.position or self.region)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.exactly_one("fit", "life_test", "handbook")
        for key in _NOT_WITH_HANDBOOK if self.handbook else ():
            if key in self.model_fields_set:
                raise ValueError(
                    f"{key} is for a rate of your own, and this part has the handbook's. Add fit, or remove it."
                )
        if self.life_test and self.reference_temperature:
            raise ValueError("a life test has its own temperature. Remove reference_temperature.")
        if self.fit != 0 and not self.handbook:
            self.exactly_one("activation_energy", "temperature_curve")
            if not (self.reference_temperature or self.temperature_curve or self.life_test):
                raise ValueError("the key 'reference_temperature' is missing. Give that at which its rate holds.")
        for rivals in (("solid", "temperature", "position", "region"), ("pi_q", "quality"), ("pi_s", "stress_curve")):
            self.at_most_one(*rivals)
        if "stress" in self.model_fields_set and not (self.stress_curve or self.handbook):
            raise ValueError("stress has no effect without a stress_curve. Add one, or remove it.")
        if self.size and not self.position:
            raise ValueError("size needs a position on the board. Add it.")
        if self.limit and not self.size:
            raise ValueError("limit is for the solid that size makes. Add size, or set it on the part's solid.")
        return self


class RegionTable(Table):
    """A rectangle of a board's surface. Its temperature is read at nine points."""

    at: f.PlanePoint
    """The x and y of its lowest corner."""
    size: f.PlaneSize
    """Its extent along x and y."""
    board: str = "board"
    """The solid on which it lies."""
    side: Side = "top"
    """The side of that solid."""


class BurnInTable(Table):
    """One step of burn-in, which lowers the first year's failure rate."""

    hours: f.Hours
    """How long the step lasts."""
    temperature: f.Temperature
    """The temperature during it."""


class PredictionTable(Table):
    """The standard and the factors behind the failure rates."""

    standard: Literal["SR-332", "TR-332"] | None = None
    """Whose factors to use. It is needed for an environment by name, and for quality level III."""
    handbook_quality: Literal["commercial", "VITA 51.1"] = "commercial"
    """The quality factors of the handbook's rates: its own for commercial parts, or the far lower ones of VITA 51.1."""
    confidence: Confidence = 0.9
    """The one-sided confidence of the upper bound on the module's rate."""
    burn_in: tuple[BurnInTable, ...] = ()
    """The steps of burn-in before service."""
    qualities: dict[str, f.Factor] = Field(default_factory=dict)
    """Your own πQ for each named quality level."""
    environments: dict[str, f.Factor] = Field(default_factory=dict)
    """Your own πE for each named environment."""
    temperature_curves: dict[str, f.Energy] = Field(default_factory=dict)
    """Your own activation energy for each named temperature curve."""
    stress_curves: dict[str, Annotated[f.Number, Field(ge=0, le=1)]] = Field(default_factory=dict)
    """Your own m for each named stress curve, in πS = exp[m (stress in % − 50)]."""


class NamedFileTable(f.FileTable):
    """A table of data in another file, with the options that settle how it is read."""

    file: str
    """The table's file, relative to the case."""


class BomTable(f.FileTable):
    """A bill of materials (BOM). Each fitted designator in it becomes a part."""

    file: str
    """The BOM's file, relative to the case."""
    rates: Annotated[NamedFileTable, f.short_for("file")]
    """`"MIL-HDBK-217F"` for the built-in rates; or a table of your own: its file name, or the keys below."""
    fallback: Literal["MIL-HDBK-217F"] | None = None
    """Gives the built-in rate to each part that your own table lacks."""
    placement: Annotated[NamedFileTable, f.short_for("file")] | None = None
    """The pick-and-place file that gives the parts' positions: its file name, or the keys below."""
    origin: f.PlanePoint = (0.0, 0.0)
    """Where the origin of the parts' positions lies in the case. They are moved by this after they are turned."""
    turn: Literal[0, 90, 180, 270] = 0
    """Degrees by which the positions are turned anticlockwise."""
    bottom_x_negated: f.Flag | None = None
    """True if the placement file writes X negated for parts on the bottom side, as KiCad's old .pos files always do and
    new ones do by an option; false if it does not. If this is left out, the board's extent decides, and the case is
    refused where the parts fit either way.
    """
    board: str = "board"
    """The solid on which the parts sit. If none is called `board`, it is the model's largest board."""
    solid_from: f.Power = SMALL_POWER
    """A part that has a position and a size gets a solid of its own if its power is at least this."""
    leave_out: f.Names | None = None
    """Designators to pass over, as if they were not fitted."""
