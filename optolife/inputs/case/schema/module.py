"""The tables of a case that describe a pluggable module and its components."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from optolife.inputs.case.schema import fields as f
from optolife.inputs.case.schema.fields import Table
from optolife.inputs.case.schema.solids import PackageKeys


class _Body(Table):
    material: str | None = None
    """The name of a material, in place of the usual one."""
    limit: f.Temperature | None = None
    """The highest temperature allowed at its hottest point."""


class ShellTable(_Body):
    """The module's housing."""

    size: f.Size | None = None
    """Its outline along x, y and z."""
    wall: f.Extent | None = None
    """The thickness of its wall around the cavity."""
    nose: f.Extent | None = None
    """The length of its front, ahead of the cavity."""


class CavityTable(Table):
    """The space inside the shell, behind the nose."""

    material: str | None = None
    """The name of a material, in place of the usual one."""


class InsertTable(CavityTable):
    """A plastic piece that fills the inside of the shell over its length."""

    length: f.Extent | None = None
    """Its length along x."""


class SubassemblyTable(_Body):
    """An optical subassembly, level with the middle of the cavity."""

    size: f.Size | None = None
    """Its extent along x, y and z."""
    y: f.Length | None = None
    """The y of its lowest corner."""
    grip: f.Length | None = None
    """The length of it that lies inside the holder."""
    power: f.Power = 0.0
    """The heat that it gives off."""


class BoardTable(_Body):
    """The module's circuit board. Without `rails`, nothing but the air holds it."""

    at: f.Point | None = None
    """Its lowest corner."""
    size: f.Size | None = None
    """Its extent along x, y and z."""


class SinkTable(CavityTable):
    """A heat sink as wide as the shell, with fins `fin1`, `fin2` and so on along x. Over a cage it rides on a foot."""

    fitted: f.Flag = True
    """If false, there is no heat sink."""
    x: f.Length | None = None
    """Where it starts along x."""
    length: f.Extent | None = None
    """Its length along x."""
    base: f.Extent | None = None
    """The thickness of its base."""
    fins: Annotated[f.Count, Field(le=200)] | None = None
    """The number of fins."""
    fin_height: f.Extent | None = None
    """The height of the fins above the base."""
    fin_thickness: f.Extent | None = None
    """The thickness of each fin."""
    pins: f.PinCounts | None = None
    """Round pins in place of plate fins: how many along x, and how many across."""
    pin_diameter: f.Extent | None = None
    """The diameter of each pin; 1.4 mm by default."""
    contact_resistance: f.ImpedanceOrZero | None = None
    """The thermal impedance between it and the shell. By default the contact is dry, and this is worked out."""
    force: f.Force | None = None
    """The force of its spring, which presses a dry contact together; 10 N by default."""
    roughness: Annotated[f.Extent, Field(le=2e-5)] | None = None
    """Ra of each of the two faces of a dry contact; 0.8 µm by default."""
    flatness: Annotated[f.Width, Field(le=1e-3)] | None = None
    """The widest gap that the bow of those faces leaves; 0.05 mm by default."""
    integrated: f.Flag | None = None
    """If true, the fins are part of the shell and lie inside the cage, with no base. An OSFP's are, in a host."""

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        for key in ("force", "roughness", "flatness"):
            self.at_most_one("contact_resistance", key)
        for key in ("fins", "fin_thickness"):
            self.at_most_one("pins", key)
        return self


class RailsTable(Table):
    """Two ledges of the shell on which the board's long edges rest."""

    fitted: f.Flag = True
    """If false, there are none."""
    width: f.Extent | None = None
    """How far each reaches under the board; 0.8 mm by default."""
    contact_resistance: f.Impedance | None = None
    """The thermal impedance between them and the board; 10 K·cm²/W by default."""


class CageTable(CavityTable):
    """The host's cage. A solid of air, `cage_gap`, parts it from the shell and the sink."""

    fitted: f.Flag = True
    """If false, there is no cage."""
    x: f.Length | None = None
    """Where it starts along x."""
    gap: f.Extent | None = None
    """The thickness of the air between it and the shell."""
    thickness: f.Extent | None = None
    """The thickness of its sheet."""


class ModuleTable(Table):
    """A whole pluggable module. Each piece is a solid of its name, and the form gives every value that is left out."""

    form: Literal["xfp", "sfp+", "qsfp28", "qsfp-dd", "osfp"]
    """The form factor."""
    case_range: Literal["commercial", "extended", "industrial"] | None = None
    """The rated range of case temperature, which also sets the limit of the monitor point, or else of the shell:
    commercial is 0 to 70 °C, extended −5 to 85 °C and industrial −40 to 85 °C.
    """
    monitor: f.PlanePoint | None = None
    """The x and y on the shell's top at which the case temperature is read. By default it is the hottest point."""
    case_temperature: f.Temperature | None = None
    """Holds the shell's top at this temperature where a heat sink would lie, in place of any sink, cage and host."""
    shell: ShellTable | None = None
    """The housing."""
    cavity: CavityTable | None = None
    """The space inside the shell, behind the nose."""
    connector: InsertTable | None = None
    """The optical connector, which fills the nose from the front."""
    holder: InsertTable | None = None
    """The piece across the front of the cavity that grips the optics."""
    transmitter: SubassemblyTable | None = None
    """The transmitting optical subassembly."""
    receiver: SubassemblyTable | None = None
    """The receiving optical subassembly."""
    board: BoardTable | None = None
    """The circuit board."""
    rails: RailsTable | None = None
    """What holds the board. A module has them if this or `host` is given."""
    sink: SinkTable | None = None
    """The heat sink."""
    cage: CageTable | None = None
    """The host's cage. An XFP has one only if this is given."""


class ComponentTable(_Body, PackageKeys):
    """A solid on the module's board. Its usual material is silicon."""

    at: f.PlanePoint
    """The x and y of its lowest corner, from the shell's corner."""
    size: f.Size
    """Its extent along x, y and z."""
    side: Literal["top", "bottom"] = "top"
    """The side of the board on which it sits."""
    power: f.Power = 0.0
    """The heat that it gives off."""
