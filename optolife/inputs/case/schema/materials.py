"""The tables of a case that describe materials."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from optolife.inputs.case.schema import fields as f
from optolife.inputs.case.schema.fields import Table


class LayerTable(Table):
    thickness: f.Extent
    material: str = "copper"
    coverage: f.Fraction = 1.0
    count: Annotated[f.Count, Field(ge=1)] = 1


class ViasTable(Table):
    pitch: f.Extent
    diameter: f.Extent
    plating: f.Extent
    material: str = "copper"
    fill: str = "air"


class MaterialTable(Table):
    based_on: str | None = None
    conductivity: f.Conductivities | None = None
    temperature_exponent: Annotated[f.Number, Field(ge=-5, le=5)] | None = None
    reference_temperature: f.Temperature | None = None
    conductivity_table: Annotated[tuple[f.ConductivityRow, ...], Field(min_length=2)] | None = None
    emissivity: f.Fraction | None = None
    transparent: f.Flag | None = None
    source: str | None = None
    density: f.Density | None = None
    specific_heat: f.SpecificHeat | None = None
    layers: Annotated[tuple[LayerTable, ...], Field(min_length=1, max_length=200)] | None = None
    filler: str = "fr4"
    vias: ViasTable | None = None

    @model_validator(mode="after")
    def _one_conductivity(self) -> Self:
        for rival in ("based_on", "conductivity", "conductivity_table"):
            self.at_most_one("layers", rival)
        if (self.density is None) != (self.specific_heat is None):
            raise ValueError("density and specific_heat go together. Give both or neither.")
        if not (self.based_on or self.conductivity or self.conductivity_table or self.layers):
            raise ValueError("the key 'conductivity' is missing. Give it, or name a built-in material in 'based_on'.")
        if (self.temperature_exponent is None) != (self.reference_temperature is None):
            raise ValueError("temperature_exponent and reference_temperature go together. Give both or neither.")
        if self.conductivity_table and (self.conductivity or self.reference_temperature):
            raise ValueError(
                "conductivity_table replaces conductivity and temperature_exponent. Give one or the other."
            )
        if any(one[0] == other[0] for one, other in pairwise(sorted(self.conductivity_table or ()))):
            raise ValueError("conductivity_table lists a temperature twice. Remove one row.")
        return self
