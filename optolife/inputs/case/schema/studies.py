"""The tables of a case that steer `advise`, `sweep` and `calibrate`. Variants cannot change them."""

from typing import Annotated, Any

from pydantic import Field

from optolife.geometries.materials.joints import PAD_CONTACT
from optolife.inputs.case.schema import fields as f
from optolife.inputs.case.schema.boundaries import WithinTable
from optolife.inputs.case.schema.fields import Table
from optolife.inputs.case.schema.parts import NamedFileTable

MAX_POINTS = 200_000


class AdviceTable(Table):
    """The rules that `optolife advise` keeps to."""

    pads: Annotated[f.Count, Field(ge=1, le=12)] = 2
    """The most pads to add, up to 12."""
    material: str = "gap_pad"
    """The pads' material."""
    contact_resistance: f.ImpedanceOrZero = PAD_CONTACT
    """That of a pad's two faces together. The default is assumed, as for any pad. Give `"0 K·cm²/W"` if the material's
    conductivity already includes it.
    """
    thickness: f.Extent = 0.5e-3
    """A pad's compressed thickness. A boss fills the rest of the gap, unless that is 0.2 mm or less. A narrower gap
    gets no pad.
    """
    volume: f.Volume | None = None
    """The most pad material to use in all. Bosses do not count."""
    to: f.Names | None = None
    """The solids that pads may reach. By default that is `shell` or, without the module builder, the four solids that
    lose most heat to the outside.
    """
    faces: f.Faces = ("z+", "z-")
    """The faces of a part on which a pad may sit."""
    bosses: f.Flag = True
    """If false, pads alone fill the gaps, of up to 6 mm."""
    wrap: f.Flag = True
    """If false, no pad may press down around a part on to the board."""
    avoid: f.Names | None = None
    """Solids that no pad or boss may touch. A laser's solid of under 3 mm is taken for a bare die, and is always
    avoided.
    """
    keep_out: tuple[WithinTable, ...] = ()
    """Boxes that no pad or boss may enter."""


class SweepTable(Table):
    """What `optolife sweep` varies, unless `--vary` is given."""

    vary: dict[str, Any] = Field(default_factory=dict)
    """For each key to vary, its values: a list, a range or a distribution."""
    samples: Annotated[f.Count, Field(ge=2, le=MAX_POINTS)] | None = None
    """How many samples of the distributions to take at each point of the grid; 1,000 by default. With no distribution,
    this many samples replace the grid.
    """
    seed: f.Count = 0
    """The seed of the samples."""


class UnknownTable(Table):
    """A value of the case that the readings should fix."""

    key: str
    """Its path in the case, as a sweep names it, such as `"contacts.joint.h"`."""
    range: Annotated[tuple[Any, ...], Field(min_length=2, max_length=2)]
    """The least and the most that it could be, written as that key takes them."""


class CalibrationTable(Table):
    """What `optolife calibrate` fits, and to what."""

    readings: Annotated[NamedFileTable, f.short_for("file")]
    """A table of measured temperatures: its file name, or the keys below."""
    unknowns: Annotated[dict[str, UnknownTable], Field(min_length=1, max_length=12)]
    """The values to fit, by name; up to 12."""
    uncertainty: Annotated[f.Rise, f.POSITIVE] = 0.5
    """The standard deviation of each reading that has none of its own."""


class StudiesTable(Table):
    advice: AdviceTable | None = None
    """The rules that `optolife advise` keeps to."""
    sweep: SweepTable | None = None
    """What `optolife sweep` varies."""
    calibration: CalibrationTable | None = None
    """What `optolife calibrate` fits."""
