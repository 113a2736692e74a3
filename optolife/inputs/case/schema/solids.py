"""The tables of a case that describe solids, and the pads and contacts between them."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from optolife.geometries.materials.joints import PAD_CONTACT
from optolife.inputs.cad.kinds import STEP_SUFFIXES
from optolife.inputs.case.schema import fields as f
from optolife.inputs.case.schema.fields import Table


class PackageKeys(Table):
    theta_jc: f.Theta | None = None
    """The datasheet's resistance from junction to case. With `theta_jb` it makes the solid a two-resistor package."""
    theta_jb: f.Theta | None = None
    """The datasheet's resistance from junction to board. It goes with `theta_jc`."""

    @model_validator(mode="after")
    def _both_resistors(self) -> Self:
        if (self.theta_jc is None) != (self.theta_jb is None):
            raise ValueError("theta_jc and theta_jb go together. Give both or neither.")
        return self


class MeshTable(Table):
    """A closed surface from CAD."""

    file: str
    """A STEP file, an STL file, or another that meshio reads, relative to the case."""
    body: str | None = None
    """Which body of a STEP file: its name, or its path where names repeat. A file with one body needs none."""
    unit: Literal["mm", "cm", "m", "µm", "um", "in", "mil"] | None = None
    """The unit of the file's coordinates. A STEP file states its own, and every other kind needs this."""
    resolution: f.Extent | None = None
    """Only for a case with resolved airflow: the size of the steps that stand for slopes and curves there."""

    @property
    def is_step(self) -> bool:
        return self.file.lower().endswith(STEP_SUFFIXES)

    @model_validator(mode="after")
    def _suits_its_file(self) -> Self:
        if self.is_step and self.unit:
            raise ValueError("a STEP file states its own unit. Remove unit.")
        if not self.is_step and self.body:
            raise ValueError("only a STEP file has bodies by name. Remove body.")
        if not (self.is_step or self.unit):
            raise ValueError("the key 'unit' is missing. Add it.")
        return self


class RotationTable(Table):
    """A turn about an axis."""

    axis: f.Direction
    """The direction of the axis: `"x"`, `"y"`, `"z"`, or three numbers."""
    angle: f.Angle
    """By the right-hand rule: a positive turn about z takes x towards y."""
    about: f.Point | None = None
    """A point of the axis; by default the solid's centre."""


class SolidTable(PackageKeys):
    """A piece of material: a box, unless it has `cylinder` or `mesh`. Where solids overlap, the later one wins."""

    at: f.Point | None = None
    """The lowest corner. With `mesh`, it moves the file's origin instead."""
    size: f.Size | None = None
    """The extent along x, y and z."""
    material: str | None = None
    """A name from `materials` or from the built-in library. Every solid but a cut needs one."""
    power: f.Power = 0.0
    """The heat that it gives off, spread evenly over what later solids leave of it."""
    limit: f.Temperature | None = None
    """The highest temperature allowed. The margin is measured from the solid's hottest point."""
    case_face: f.Face = "z+"
    """For a two-resistor package, the direction in which its case faces."""
    cylinder: Literal["x", "y", "z"] | None = None
    """Makes the solid the cylinder that fills its box, along this axis."""
    steps: Annotated[f.Count, Field(ge=1, le=32)] = 4
    """Only for a case with resolved airflow: the number of boxes that stand for a cylinder there."""
    mesh: MeshTable | None = None
    """Takes the shape from a CAD surface, in place of `size`."""
    rotate: RotationTable | None = None
    """Turns the solid about an axis. Its material's x, y and z turn with it."""
    cut: f.Flag = False
    """Makes it a hole: it has no material, and takes its shape out of the earlier solids."""

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        self.at_most_one("cylinder", "mesh", "theta_jc")
        self.at_most_one("size", "mesh")
        given = [key for key in ("power", "limit", "theta_jc") if getattr(self, key)]
        if self.cut and given:
            raise ValueError(f"a cut has no material, and so no {given[0]}. Remove one of them.")
        if not (self.cut or self.material):
            raise ValueError("the key 'material' is missing. Add it.")
        if not self.mesh and not (self.at and self.size):
            raise ValueError(f"the key '{'size' if self.at else 'at'}' is missing. Add it.")
        return self


class ContactTable(Table):
    """A thermal resistance where solids touch. Give one of `impedance`, `resistance`, `h` and `thickness`."""

    between: f.SolidPair
    """The two solids, or two lists of solids. A name may be a pattern, such as `"shell_*"`."""
    impedance: f.ImpedanceOrZero | None = None
    """Resistance times area, such as `"2 K·cm²/W"` or `"0.3 °C-in2/W"`. With 0 the joint is perfect."""
    resistance: f.ThermalResistance | None = None
    """The resistance of the whole joint."""
    h: Annotated[f.Film, f.POSITIVE] | None = None
    """The conductance per area."""
    thickness: f.Extent | None = None
    """The thickness of a thin layer, which conducts only across itself and stores no heat."""
    material: str | None = None
    """The material of that layer."""

    @model_validator(mode="after")
    def _one_value(self) -> Self:
        self.exactly_one("impedance", "resistance", "h", "thickness")
        if (self.thickness is None) != (self.material is None):
            raise ValueError("a layer's thickness and material go together. Give both or neither.")
        return self


class PadTable(Table):
    """A thermal pad from a part to another solid. It takes only empty space and transparent material."""

    part: str = Field(alias="from")
    """The solid to cool."""
    to: str = "shell"
    """The solid to reach."""
    face: f.Face | None = None
    """The part's face on which the pad sits. By default it is the top or the bottom, whichever has the shorter clear
    way.
    """
    thickness: f.Extent | None = None
    """The compressed thickness. A boss, `NAME_boss`, of the material of `to` fills the rest of the gap. With no
    thickness, the pad fills the gap.
    """
    margin: f.Length = 0.0
    """Widens the footprint by this on every side. A negative value narrows it."""
    wrap: f.Flag = False
    """If true, a footprint that is wider than the part reaches down around it, to the board on which it stands."""
    material: str | None = None
    """The pad's material; `gap_pad` by default."""
    impedance: f.Impedances | None = None
    """The datasheet's thermal impedance, which includes the pad's contacts and replaces the material's conductivity:
    one value, or pairs such as `["20 %", "3 K·cm²/W"]` for several compressions.
    """
    contact_resistance: f.ImpedanceOrZero = PAD_CONTACT
    """That of both of its faces together. Half of it lies wherever the pad touches another solid. The default is
    assumed, and does not apply beside `impedance`.
    """
    free_thickness: f.Extent | None = None
    """The datasheet's thickness, before compression."""
    compression: f.Compression | None = None
    """The share by which `free_thickness` is squeezed, in place of `thickness`. With neither, the gap sets it."""
    at: f.PlanePoint | None = None
    """The footprint's lowest corner along the face's two axes, such as for a patch of the board. It goes with `size`,
    in place of `margin`.
    """
    size: f.PlaneSize | None = None
    """The footprint's extent along the face's two axes."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.at is None) != (self.size is None):
            raise ValueError("at and size go together. Give both or neither.")
        self.at_most_one("size", "margin")
        self.at_most_one("impedance", "contact_resistance")
        self.at_most_one("thickness", "compression")
        if not self.free_thickness and (self.compression is not None or len(self.impedance or ()) > 1):
            raise ValueError("a compression is measured from the pad's free_thickness. Add that.")
        return self
