"""The table that gives a part the rate of MIL-HDBK-217F."""

from typing import Annotated, Literal

from pydantic import Field, field_validator

from optolife.errors import suggestion
from optolife.inputs.case.schema import fields as f
from optolife.inputs.case.schema.fields import Table
from optolife.inputs.units import RATIO
from optolife.reliability.handbook.rates import FAMILIES

#: What stands for a family where the handbook gives no rate: it cannot fail, is not recognised, or is one of `lasers`.
NO_RATE, UNKNOWN, LASER = "none", "unknown", "laser"
HANDBOOK_LASERS = ("GaAs laser", "InGaAsP laser")
HandbookEnvironment = Literal["GB", "GF", "GM"]
_Size = Annotated[f.Count, Field(ge=1)]


class HandbookTable(Table):
    """What the handbook's model needs to know of a part. Each family takes a few of these keys, and whatever is left
    out is assumed and listed in the results.
    """

    family: str
    """The kind of part, such as `"ceramic"` or `"linear"`; `"none"` for one that cannot fail; or `"laser"` for one that
    `lasers` counts.
    """
    devices: _Size | None = None
    """How many like devices the package holds, as in a dual transistor or an array of lasers."""
    stress: Annotated[f.Number, Field(ge=0, le=1.5)] | None = None
    """The applied voltage, power or current over the rated one. The part's own `stress` comes first."""
    pins: _Size | None = None
    """A microcircuit's number of pins."""
    package: Literal["plastic", "hermetic", "glass DIP", "flatpack", "can"] | None = None
    """A microcircuit's kind of package."""
    transistors: _Size | None = None
    """The size of a linear or GaAs circuit."""
    gates: _Size | None = None
    """The size of a logic circuit."""
    bits: Annotated[int, Field(ge=1), f.quantity_of(RATIO)] | None = None
    """A processor's word length, or a memory's size."""
    write_cycles: f.Count | None = None
    """How often an EEPROM or a flash memory is written in its life."""
    error_correction: f.Flag | None = None
    """Whether that memory has a Hamming code."""
    years_in_production: Annotated[f.Number, f.NOT_NEGATIVE] | None = None
    """For a microcircuit's learning factor, which is 1 from two years on."""
    application: Literal["linear", "switching", "driver", "low noise"] | None = None
    """A transistor's use, which is linear or switching; or that of a GaAs MMIC."""
    rated_power: Annotated[f.Power, f.POSITIVE] | None = None
    """A resistor's or a transistor's rating."""
    bonded: f.Flag | None = None
    """Whether a diode's contacts are metallurgically bonded."""
    capacitance_uF: f.Factor | None = None
    """The capacitance, in µF."""
    ohms_per_volt: Annotated[f.Number, f.NOT_NEGATIVE] | None = None
    """The resistance in series with a tantalum capacitor, over its voltage."""
    frequency_MHz: f.Factor | None = None
    """A crystal's frequency, in MHz."""
    contacts: Literal["SPST", "DPST", "SPDT", "DPDT", "3PDT", "4PDT"] | None = None
    """The form of a relay or a switch."""
    mated: f.Flag | None = None
    """If true, the rate is that of both halves of a connector."""
    matings_per_kh: Annotated[f.Number, f.NOT_NEGATIVE] | None = None
    """How often a connector is mated in 1,000 hours."""
    holes: f.Count | None = None
    """A board's plated holes that are soldered by machine."""
    hand_soldered_holes: f.Count | None = None
    """Those that are soldered by hand."""
    planes: Annotated[f.Count, Field(ge=1, le=18)] | None = None
    """That board's number of copper layers."""
    current: f.Current | None = None
    """A laser's peak current."""
    pulse_duty: Annotated[f.Fraction, f.POSITIVE] | None = None
    """A pulsed laser's duty cycle."""
    light_share: Annotated[f.Number, Field(ge=0, le=0.95)] | None = None
    """The light that a laser must give, over its rated light."""
    assumed: f.Patterns = ()
    """Which of these keys are guesses, for the results to say so."""

    @field_validator("family")
    @classmethod
    def _known(cls, given: str) -> str:
        found = spelt_family(given)
        if not found:
            raise ValueError(f"there is no family '{given}'. {suggestion(given, [*FAMILIES, NO_RATE, LASER])}")
        return found


_BY_SPELLING = {name.casefold(): name for name in (*FAMILIES, NO_RATE, UNKNOWN, LASER)} | {
    "aluminum": "aluminium",
    "fiber connector": "fibre connector",
}


def spelt_family(given: object) -> str | None:
    return _BY_SPELLING.get(given.casefold().replace("_", " ")) if isinstance(given, str) else None
