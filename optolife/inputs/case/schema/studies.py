"""The tables of a case that steer `advise` and `sweep`. Variants cannot change them."""

from typing import Annotated, Any

from pydantic import Field

from optolife.inputs.case.schema import fields as f
from optolife.inputs.case.schema.boundaries import WithinTable
from optolife.inputs.case.schema.fields import Table

MAX_POINTS = 200_000


class AdviceTable(Table):
    pads: Annotated[f.Count, Field(ge=1, le=12)] = 2
    material: str = "gap_pad"
    thickness: f.Extent = 0.5e-3
    volume: f.Volume | None = None
    to: f.Names | None = None
    faces: f.Faces = ("z+", "z-")
    bosses: f.Flag = True
    wrap: f.Flag = True
    avoid: f.Names | None = None
    keep_out: tuple[WithinTable, ...] = ()


class SweepTable(Table):
    vary: dict[str, Any] = Field(default_factory=dict)
    samples: Annotated[f.Count, Field(ge=2, le=MAX_POINTS)] | None = None
    seed: f.Count = 0


class StudiesTable(Table):
    advice: AdviceTable | None = None
    sweep: SweepTable | None = None
