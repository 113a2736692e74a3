"""The tables of a case that describe solids, and the pads and contacts between them."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from optolife.inputs.case.schema import fields as f
from optolife.inputs.case.schema.fields import Table


class PackageKeys(Table):
    theta_jc: f.Theta | None = None
    theta_jb: f.Theta | None = None

    @model_validator(mode="after")
    def _both_resistors(self) -> Self:
        if (self.theta_jc is None) != (self.theta_jb is None):
            raise ValueError("theta_jc and theta_jb go together. Give both or neither.")
        return self


class MeshTable(Table):
    file: str
    unit: Literal["mm", "cm", "m", "µm", "um", "in", "mil"]
    resolution: f.Extent | None = None


class SolidTable(PackageKeys):
    at: f.Point | None = None
    size: f.Size | None = None
    material: str
    power: f.Power = 0.0
    limit: f.Temperature | None = None
    case_face: f.Face = "z+"
    cylinder: Literal["x", "y", "z"] | None = None
    steps: Annotated[f.Count, Field(ge=1, le=32)] = 4
    mesh: MeshTable | None = None

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        self.at_most_one("cylinder", "mesh", "theta_jc")
        self.at_most_one("size", "mesh")
        if not self.mesh and not (self.at and self.size):
            raise ValueError(f"the key '{'size' if self.at else 'at'}' is missing. Add it.")
        return self


class ContactTable(Table):
    between: f.SolidPair
    impedance: f.Impedance | None = None
    resistance: f.Theta | None = None
    h: Annotated[f.Film, f.POSITIVE] | None = None
    thickness: f.Extent | None = None
    material: str | None = None

    @model_validator(mode="after")
    def _one_value(self) -> Self:
        self.exactly_one("impedance", "resistance", "h", "thickness")
        if (self.thickness is None) != (self.material is None):
            raise ValueError("a layer's thickness and material go together. Give both or neither.")
        return self


class PadTable(Table):
    part: str = Field(alias="from")
    to: str = "shell"
    face: f.Face | None = None
    thickness: f.Extent | None = None
    margin: f.Length = 0.0
    wrap: f.Flag = False
    material: str | None = None
    impedance: f.Impedances | None = None
    free_thickness: f.Extent | None = None
    compression: f.Compression | None = None
    at: f.PlanePoint | None = None
    size: f.PlaneSize | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.at is None) != (self.size is None):
            raise ValueError("at and size go together. Give both or neither.")
        self.at_most_one("size", "margin")
        self.at_most_one("thickness", "compression")
        if not self.free_thickness and (self.compression is not None or len(self.impedance or ()) > 1):
            raise ValueError("a compression is measured from the pad's free_thickness. Add that.")
        return self
