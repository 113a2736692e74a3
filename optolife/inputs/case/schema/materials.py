"""The tables of a case that describe materials."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from optolife.inputs.case.schema import fields as f
from optolife.inputs.case.schema.fields import Table


class LayerTable(Table):
    """One layer of a circuit board, or several like ones."""

    thickness: f.Extent
    """The thickness of one layer. Copper may be given by weight, as `"1 oz"`."""
    material: str = "copper"
    """The layer's material."""
    coverage: f.Fraction = 1.0
    """The share of the layer's area that its material covers. The board's `filler` takes the rest."""
    count: Annotated[f.Count, Field(ge=1)] = 1
    """How many such layers there are."""


class ViasTable(Table):
    """An array of plated holes, which conduct through z in parallel with the board."""

    pitch: f.Extent
    """The distance between the centres of neighbouring holes."""
    diameter: f.Extent
    """The drilled diameter."""
    plating: f.Extent
    """The thickness of the plating."""
    material: str = "copper"
    """The plating's material."""
    fill: str = "air"
    """What fills the holes."""


class MaterialTable(Table):
    """A material. It adds to the library, or replaces the values of the built-in one of the same name."""

    based_on: str | None = None
    """A built-in or earlier material from which every key that is not given here is taken."""
    conductivity: f.Conductivities | None = None
    """The thermal conductivity: one value, or one along each of x, y and z."""
    temperature_exponent: Annotated[f.Number, Field(ge=-5, le=5)] | None = None
    """Makes the conductivity vary: k(T) = conductivity × (T / reference_temperature)^exponent."""
    reference_temperature: f.Temperature | None = None
    """The temperature at which `conductivity` holds. It goes with `temperature_exponent`."""
    conductivity_table: Annotated[tuple[f.ConductivityRow, ...], Field(min_length=2)] | None = None
    """`[temperature, conductivity]` rows, in place of `conductivity`. It is linear between rows, and constant beyond
    them, with a warning.
    """
    emissivity: f.Fraction | None = None
    """That of the surfaces which face a transparent material. If it is needed and missing, 0.8 is used, with a warning.
    """
    transparent: f.Flag | None = None
    """If true, radiation crosses the material, as it does air. By default that is as for `based_on`, or for the
    built-in material of the same name.
    """
    kind: Literal["metal", "pad", "other"] | None = None
    """What is assumed of an assembly's bodies that are made of it: two of metal meet through a dry joint, and a pad has
    contact resistance. By default it is that of `based_on`, or of the built-in material of the same name.
    """
    source: str | None = None
    """A note of where the values came from."""
    density: f.Density | None = None
    """Needed only for a transient, with `specific_heat`."""
    specific_heat: f.SpecificHeat | None = None
    """Needed only for a transient, with `density`."""
    layers: Annotated[tuple[LayerTable, ...], Field(min_length=1, max_length=200)] | None = None
    """Makes the material a circuit board of these layers, in place of `conductivity`."""
    filler: str = "fr4"
    """The material of whatever the `layers` do not cover."""
    vias: ViasTable | None = None
    """Adds an array of plated holes to the material."""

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
