"""The tables of a case that describe boundary conditions, probes and transients."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from optolife.inputs.case.schema import fields as f
from optolife.inputs.case.schema.air import SupplyKeys
from optolife.inputs.case.schema.fields import Table


class TransientTable(Table):
    """What `optolife transient` follows in time."""

    duration: Annotated[f.Seconds, f.POSITIVE]
    """How long to follow the temperatures for."""
    initial: f.Temperature | None = None
    """One starting temperature for the whole model. By default it is that of the coolest boundary."""
    steady: f.Flag = False
    """If true, start from the steady state under the first values of the schedules, in place of `initial`."""
    powers: dict[str, f.PowerSchedule] = Field(default_factory=dict)
    """For each named solid, `[time, power]` pairs. They are joined by straight lines and held beyond their ends. A time
    that is given twice is a step.
    """
    temperatures: dict[str, f.TemperatureSchedule] = Field(default_factory=dict)
    """For each named boundary, `[time, temperature]` pairs, read like `powers`. They set its ambient or its fixed
    temperature; its `h` and `flux` stay as they are.
    """
    cooler_response: Annotated[f.Seconds, Field(ge=0.01)] = 0.5
    """The time in which a cooler's controller aims to be back at its set point."""

    @model_validator(mode="after")
    def _one_start(self) -> Self:
        if self.steady and self.initial:
            raise ValueError("it has both initial and steady. Remove one of them.")
        return self


class WithinTable(Table):
    """A box, which may be flat."""

    at: f.Point
    """The box's lowest corner."""
    size: f.FlatSize
    """Its extent along x, y and z. An extent may be 0."""


class BoundaryTable(SupplyKeys):
    """A condition on the faces that border the outside. It applies to those that match every one of `solids`, `faces`
    and `within` that is given.
    """

    solids: f.Names | None = None
    """Pick only faces of these solids."""
    faces: f.Faces | None = None
    """Pick only faces that look in these directions."""
    within: WithinTable | None = None
    """Pick only faces inside this box or on its surface. The grid follows its edges."""
    h: f.Film = 0.0
    """The film coefficient to `ambient`, at most 10⁹. `h = 0` insulates."""
    emissivity: f.Fraction = 0.0
    """Adds radiation to surroundings at `ambient`. Faces that see each other, as fins do, shade each other."""
    flux: f.Flux = 0.0
    """Heat that is put in, per area. A negative value draws heat out."""
    ambient: f.Temperature | None = None
    """The temperature of the surroundings. By default it is the environment's."""
    temperature: f.Temperature | None = None
    """Hold the faces at this temperature. It excludes `h`, `emissivity`, `flux` and `ambient`, which may be combined
    with each other.
    """
    convection: Literal["natural", "forced"] | None = None
    """Find h from a correlation, in place of `h`. Forced convection needs `speed`."""
    direction: f.Face = "x+"
    """Where the air goes, for forced convection."""
    opening: Literal["inlet", "outlet"] | None = None
    """Make the faces an opening of a resolved flow. At an inlet, air comes in evenly and squarely at `ambient`, by
    `speed`, `flow` or `fan`. At an outlet it leaves at the surroundings' pressure, and any that is drawn in is at
    `ambient`.
    """
    symmetry: f.Flag = False
    """If true, resolved air slides along the faces, and no heat crosses them."""

    @model_validator(mode="after")
    def _one_air(self) -> Self:
        for key in ("h", "temperature"):
            self.at_most_one(key, "convection", "opening", "symmetry")
        for key in ("emissivity", "flux"):
            self.at_most_one(key, "opening", "symmetry")
        if self.opening == "inlet":
            self.exactly_one("speed", "flow", "fan")
        if self.convection == "forced" and not self.speed:
            raise ValueError("forced convection needs the air's speed. Add it.")
        takes = {"forced": {"speed", "direction"}, "inlet": {"speed", "flow", "fan"}}
        allowed = takes.get(self.convection or self.opening or "", set())
        for key in sorted(self.model_fields_set & {"speed", "direction", "flow", "fan"} - allowed):
            needs = [
                f'{"opening" if kind == "inlet" else "convection"} = "{kind}"' for kind in takes if key in takes[kind]
            ]
            raise ValueError(f"{key} goes with {' or '.join(needs)}. Add that, or remove it.")
        return self

    @model_validator(mode="after")
    def _one_condition(self) -> Self:
        if self.convection or self.opening or self.symmetry:
            return self
        exchange = sorted(self.model_fields_set & {"h", "emissivity", "flux", "ambient"})
        if self.temperature and exchange:
            raise ValueError(f"a fixed temperature leaves no room for {exchange[0]}. Remove one of them.")
        if not self.temperature and exchange in ([], ["ambient"]):
            raise ValueError(
                "it sets no condition. Give h, convection, emissivity, temperature or flux; h = 0 insulates."
            )
        return self


class ProbeTable(Table):
    """A point whose temperature is reported."""

    at: f.Point
    """The point. It may lie on a surface, an edge or a corner."""
    solid: str | None = None
    """For a point on a contact, across which the temperature jumps: the solid whose side is read."""
