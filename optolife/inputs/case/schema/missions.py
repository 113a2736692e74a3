"""The tables of a case that describe its service: its ambients, cycles and damp, and the tests that stand for them."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from optolife.inputs.case.schema import fields as f
from optolife.inputs.case.schema.fields import Table
from optolife.inputs.case.schema.handbook import HandbookEnvironment
from optolife.inputs.case.schema.parts import NamedFileTable

# Three thirds, written as 0.333 each, must pass.
SHARE_SLACK = 0.0015
_Humidity = Annotated[f.Fraction, f.POSITIVE]
_Exponent = Annotated[f.Number, Field(ge=0, le=10)]
_Energy = Annotated[f.Energy, Field(le=3)]


class BinTable(Table):
    """A share of the mission that is spent at one ambient."""

    ambient: f.Temperature
    """The temperature of the surroundings."""
    share: Annotated[f.Number, f.NOT_NEGATIVE]
    """The share of the mission's hours. A bin with no share is solved and shown, but counts towards no limit."""
    humidity: _Humidity | None = None
    """The air's relative humidity, in place of the mission's."""


class CycleTable(Table):
    """One kind of temperature cycle. Give `power`, `between` or both, with `per_day` or `count`; or give a `log`."""

    power: f.Flag = False
    """If true, the module is off at the cool end. Without `between`, that happens in each of the mission's bins."""
    between: f.CycleEnds | None = None
    """The ambients at the cool end and at the warm end."""
    per_day: Annotated[f.Factor, Field(le=86_400)] | None = None
    """How many there are in a day."""
    count: Annotated[f.Factor, Field(le=1e9)] | None = None
    """How many there are in the whole mission."""
    dwell: f.Duration | None = None
    """The time at each end. By default it is half of the time from one cycle to the next. In a power cycle the
    module is off for one `dwell`, and on for the rest.
    """
    log: Annotated[NamedFileTable, f.short_for("file")] | None = None
    """A table of `time` and `ambient`, which repeats throughout the mission: its file name, or these keys."""

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        self.exactly_one("per_day", "count", "log")
        if self.log and (self.power or self.between or self.dwell):
            raise ValueError("a log has its own temperatures and times. Give power cycles an entry of their own.")
        if not (self.log or self.power or (self.between and self.between[0] < self.between[1])):
            raise ValueError('nothing changes in it. Add power = true, or between = ["20 °C", "45 °C"].')
        return self


class SolderTable(Table):
    """The solder and the board. The constants are those of Engelmaier's model, and each alloy has its own."""

    alloy: Literal["SAC305", "SnPb", "SnAg"] = "SAC305"
    """The solder."""
    board_expansion_ppm: Annotated[f.Number, Field(ge=1, le=100)] = 16.0
    """The board's expansion in its plane, in ppm/K."""
    ductility: Annotated[f.Factor, Field(le=5)] | None = None
    """εf."""
    c0: Annotated[f.Number, Field(ge=0.2, le=1)] | None = None
    """The constant term of the exponent m."""
    c1: Annotated[f.Number, Field(ge=-0.01, le=0.01)] | None = None
    """Its term for the joint's mean temperature in °C."""
    c2: Annotated[f.Number, Field(ge=-0.1, le=0)] | None = None
    """Its term for the dwell."""
    t0: f.Duration | None = None
    """The dwell in which the solder relaxes."""


class CyclingTestTable(Table):
    """A temperature-cycling test of unpowered modules, and the law that converts it. By default it is like GR-468's."""

    cycles: f.Factor = 500.0
    """How many cycles the modules pass."""
    between: f.TemperatureRange = (233.15, 358.15)
    """The temperatures at its ends."""
    dwell: f.Duration = 0.5
    """The time at each end."""
    per_day: Annotated[f.Factor, Field(le=1440)] | None = None
    """The cycles in a day. By default the ramps are at 10 K/min."""
    law: Literal["Norris-Landzberg", "Pan"] | None = None
    """Whose constants to use. By default they are Norris and Landzberg's for SnPb, and Pan's for other solders."""
    swing_exponent: Annotated[_Exponent, f.POSITIVE] | None = None
    """The power of the ratio of the swings."""
    frequency_exponent: _Exponent | None = None
    """The power of the ratio of the frequencies."""
    dwell_exponent: _Exponent | None = None
    """The power of the ratio of the dwells."""
    activation_energy: _Energy | None = None
    """For the warm end's temperature."""
    least_per_day: f.Factor | None = None
    """Slower cycles in the field count as this frequent. Many use 6; by default there is no such floor."""


class DampTestTable(Table):
    """A damp-heat test of unpowered modules, and the constants of Peck's law, which are Hallberg and Peck's (1991)."""

    hours: f.Hours = 1000.0
    """How long the modules survive in it."""
    temperature: f.Temperature = 358.15
    """Its temperature."""
    humidity: _Humidity = 0.85
    """Its relative humidity."""
    humidity_exponent: _Exponent = 3.0
    """The power of the ratio of the humidities."""
    activation_energy: _Energy = 0.9
    """For the part's temperature."""


class MissionTable(Table):
    """The service life, and the ambients, cycles and damp in which it is spent."""

    hours: f.Hours
    """The length of the service life."""
    bins: Annotated[tuple[BinTable, ...], Field(min_length=1, max_length=1000)]
    """The ambients and their shares, in any order. The shares must sum to 1 within 0.0015. It may instead name a table
    file with the columns `ambient`, and `share` or `hours`. If one of `cycles` has a log, it may be left out.
    """
    pi_e: f.Factor | None = None
    """The environment factor πE for the parts during the mission. It is needed only if the environments differ in it.
    """
    handbook: HandbookEnvironment | None = None
    """The same for parts with the handbook's rates."""
    reference_temperature: f.Temperature = 343.15
    """The substrate temperature at which the mission's equivalent years are counted."""
    cycles: Annotated[dict[str, CycleTable], Field(max_length=50)] = Field(default_factory=dict)
    """The temperature cycles that wear the solder joints, by name."""
    solder: Annotated[SolderTable, f.short_for("alloy")] | None = None
    """The solder: its alloy, or the keys below."""
    humidity: _Humidity | None = None
    """The air's relative humidity, in every bin that has none of its own."""
    dew_point: f.Temperature | None = None
    """In place of `humidity`, for air that holds the same water at every ambient."""
    unpowered: f.Fraction = 0.0
    """The share of the time for which the module is off. It counts only for damp, which is worst then."""
    cycling_test: CyclingTestTable | None = None
    """The test with which the cycles are compared."""
    damp_test: DampTestTable | None = None
    """The test with which the damp is compared."""

    @model_validator(mode="after")
    def _whole(self) -> Self:
        total = sum(band.share for band in self.bins)
        if abs(total - 1) > SHARE_SLACK:
            raise ValueError(
                f'the bins\' shares sum to {total:.6g}, not 1. Write each as 0.2 or "20 %", and list them all.'
            )
        self.at_most_one("humidity", "dew_point")
        is_damp = [self.humidity or self.dew_point or band.humidity for band in self.bins]
        if not all(is_damp) and (any(is_damp) or self.damp_test or self.unpowered):
            raise ValueError('damp needs the humidity of every bin. Add humidity = "50 %", or a dew_point.')
        if self.cycling_test and not self.cycles:
            raise ValueError("cycling_test has no cycles to be compared with. Add some, or remove it.")
        return self
