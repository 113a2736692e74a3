"""The tables of a case that bring in the designer's own files: STEP assemblies and circuit boards."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from optolife.inputs.case.schema import fields as f
from optolife.inputs.case.schema.fields import Table
from optolife.inputs.case.schema.parts import NamedFileTable
from optolife.inputs.case.schema.solids import RotationTable

#: The widest gap between two bodies that is closed unless a case says otherwise, in m.
USUAL_GAP = 10e-6


class BodyTable(Table):
    """What the case says of one body."""

    material: str | None = None
    """Its material, in place of that from the patterns."""
    power: f.Power = 0.0
    """The heat that it gives off."""
    limit: f.Temperature | None = None
    """The highest temperature allowed at its hottest point."""


class AssemblyTable(Table):
    """A STEP file. Each of its bodies becomes a solid of the body's name.

    In a pattern, `*` stands for any text and `?` for one character, and capitals do not count. It is tried on a body's
    name, on its path, and on each assembly around it.
    """

    file: str
    """The STEP file, relative to the case."""
    materials: dict[str, str] = Field(default_factory=dict)
    """For each pattern, a material. Every body needs one, and the last pattern that matches holds."""
    bodies: dict[str, BodyTable] = Field(default_factory=dict)
    """Powers, limits and materials of single bodies, by name."""
    leave_out: f.Patterns = ()
    """Patterns for the bodies to pass over, such as screws and labels."""
    soft: f.Patterns = ()
    """Patterns for pads that are drawn uncompressed. They give way wherever they overlap another solid."""
    gap: Annotated[f.Length, Field(ge=0, le=2e-4)] = USUAL_GAP
    """Faces that are no further apart than this are made to touch."""
    joints: Literal["dry", "bonded"] = "dry"
    """If dry, two bodies of metal meet through 3.5 K·cm²/W, a board rests on one through 10, and a pad has 0.8 on
    each face. If bonded, all are joined perfectly. An entry of `contacts` wins over both.
    """
    air: f.Flag = True
    """If true, the space inside the assembly becomes the solid `inside_air`."""
    known: tuple[str, ...] | None = None
    """The bodies that the file had when you last looked. A warning names those that have come or gone since."""
    at: f.Point | None = None
    """Where the file's origin lies."""
    rotate: RotationTable | None = None
    """Turns the whole assembly, by default about its centre."""


class PackageTable(Table):
    """What is known of a part's package."""

    height: f.Extent | None = None
    """From the board to its top."""
    size: f.PlaneSize | None = None
    """The length and width of its body, before it is turned."""
    theta_jc: f.Theta | None = None
    """The datasheet's resistance from junction to case."""
    theta_jb: f.Theta | None = None
    """The datasheet's resistance from junction to board."""
    material: str | None = None
    """Makes it a plain block of this material, in place of a two-resistor package."""
    limit: f.Temperature | None = None
    """The highest temperature allowed: at the junction, for a two-resistor package."""


class BoardPartTable(PackageTable):
    """What is known of one part. One that has a limit, a material or a resistance here gets a solid."""

    power: f.Power = 0.0
    """The heat that it gives off."""


class BoardFileTable(Table):
    """A circuit board with its copper and its parts."""

    file: str
    """A `.kicad_pcb` file, or a folder or a `.zip` of Gerber and Excellon files, relative to the case."""
    replaces: str | None = None
    """The body of an assembly whose place it takes, or `"board"` for that of the `module`."""
    top: f.Face | None = None
    """The direction in which its top side faces. By default it is found from the body's outline, or else `"z+"`."""
    right: f.Face | None = None
    """The direction of the edge that is on the right in the board's editor. By default it is found from the body's
    outline, or else `"x+"`.
    """
    at: f.Point | None = None
    """The lowest corner of the box around it, in place of the one that `replaces` gives."""
    rotate: RotationTable | None = None
    """Turns it after it is placed, by default about its centre."""
    parts: dict[str, BoardPartTable] = Field(default_factory=dict)
    """By designator. These values come before the power budget's."""
    packages: dict[str, PackageTable] = Field(default_factory=dict)
    """By a pattern for the package's name, such as `"QFN-24*"`. The last that matches holds."""
    solid_from: f.Power = 1e-3
    """A part gets a solid if its power is at least this. The heat of the others is spread over the board."""
    limit: f.Temperature | None = None
    """The highest temperature allowed in the board."""
    conductor: str = "copper"
    """The material of its layers and of its holes' plating."""
    dielectric: str = "fr4"
    """The material between the layers, and of the solder mask."""
    fill: str = "air"
    """The material inside its vias, and inside the thermal vias of its footprints."""
    plating: Annotated[f.Extent, Field(le=2e-4)] | None = None
    """The thickness of the copper in its holes. By default it is 20 µm."""
    thickness: f.Extent | None = None
    """Its whole thickness, in place of that in its files."""
    copper: f.Extents = ()
    """The thickness of every copper layer, or a list from the top down, in place of those in its files."""
    dielectrics: f.Extents = ()
    """The thicknesses between the layers, from the top down."""
    layers: f.Patterns = ()
    """The names of the Gerber copper files from the top down, if their own names leave that in doubt."""
    outline: str | None = None
    """The name of the Gerber file that holds the outline."""
    drills: f.Patterns = ()
    """The names of the Excellon files of plated holes."""
    placement: Annotated[NamedFileTable, f.short_for("file")] | None = None
    """The pick-and-place file that gives a Gerber set its parts: its file name, or the keys below."""
    placement_origin: f.PlanePoint | None = None
    """Where that file's origin lies in the Gerber files. By default it is where that puts the parts on their lands."""
    bottom_x_negated: f.Flag | None = None
    """True if that file writes X negated for parts on the bottom side. By default the lands and the outline tell."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        given = sorted(self.model_fields_set & {"placement_origin", "bottom_x_negated"})
        if given and not self.placement:
            raise ValueError(f"{given[0]} goes with a placement file. Add one, or remove it.")
        return self


class PowersTable(NamedFileTable):
    """A power budget. Beside each power, a row may give a limit, a height, theta_jc and theta_jb."""

    names: dict[str, str] = Field(default_factory=dict)
    """For a row whose name is not a designator or a solid, the one that it means; or `""` to pass it over."""
