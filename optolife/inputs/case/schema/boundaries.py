"""The tables of a case that describe boundary conditions, probes and transients."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from optolife.inputs.case.schema import fields as f
from optolife.inputs.case.schema.air import SupplyKeys
from optolife.inputs.case.schema.fields import Table


class TransientTable(Table):
    duration: Annotated[f.Seconds, f.POSITIVE]
    initial: f.Temperature | None = None
    steady: f.Flag = False
    powers: dict[str, f.PowerSchedule] = Field(default_factory=dict)
    temperatures: dict[str, f.TemperatureSchedule] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _one_start(self) -> Self:
        if self.steady and self.initial:
            raise ValueError("it has both initial and steady. Remove one of them.")
        return self


class WithinTable(Table):
    at: f.Point
    size: f.FlatSize


class BoundaryTable(SupplyKeys):
    solids: f.Names | None = None
    faces: f.Faces | None = None
    within: WithinTable | None = None
    h: f.Film = 0.0
    emissivity: f.Fraction = 0.0
    flux: f.Flux = 0.0
    ambient: f.Temperature | None = None
    temperature: f.Temperature | None = None
    convection: Literal["natural", "forced"] | None = None
    direction: f.Face = "x+"
    opening: Literal["inlet", "outlet"] | None = None
    symmetry: f.Flag = False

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
    at: f.Point
