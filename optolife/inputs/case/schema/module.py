"""The tables of a case that describe a pluggable module and its components."""

from typing import Annotated, Literal

from pydantic import Field

from optolife.inputs.case.schema import fields as f
from optolife.inputs.case.schema.fields import Table
from optolife.inputs.case.schema.solids import PackageKeys


class _Body(Table):
    material: str | None = None
    limit: f.Temperature | None = None


class ShellTable(_Body):
    size: f.Size | None = None
    wall: f.Extent | None = None
    nose: f.Extent | None = None


class CavityTable(Table):
    material: str | None = None


class InsertTable(CavityTable):
    length: f.Extent | None = None


class SubassemblyTable(_Body):
    size: f.Size | None = None
    y: f.Length | None = None
    grip: f.Length | None = None
    power: f.Power = 0.0


class BoardTable(_Body):
    at: f.Point | None = None
    size: f.Size | None = None


class SinkTable(CavityTable):
    fitted: f.Flag = True
    x: f.Length | None = None
    length: f.Extent | None = None
    base: f.Extent | None = None
    fins: Annotated[f.Count, Field(le=200)] | None = None
    fin_height: f.Extent | None = None
    fin_thickness: f.Extent | None = None
    contact_resistance: f.Impedance | None = None


class CageTable(CavityTable):
    fitted: f.Flag = True
    x: f.Length | None = None
    gap: f.Extent | None = None
    thickness: f.Extent | None = None


class ModuleTable(Table):
    form: Literal["xfp", "sfp+", "qsfp28", "qsfp-dd", "osfp"]
    case_range: Literal["commercial", "extended", "industrial"] | None = None
    shell: ShellTable | None = None
    cavity: CavityTable | None = None
    connector: InsertTable | None = None
    holder: InsertTable | None = None
    transmitter: SubassemblyTable | None = None
    receiver: SubassemblyTable | None = None
    board: BoardTable | None = None
    sink: SinkTable | None = None
    cage: CageTable | None = None


class ComponentTable(_Body, PackageKeys):
    at: f.PlanePoint
    size: f.Size
    side: Literal["top", "bottom"] = "top"
    power: f.Power = 0.0
